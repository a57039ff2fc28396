//! Matches terms against the left side of an equation, and sorts against those of a law's parameters.

use super::Resolve;
use super::library::Law;
use crate::smtlib::{Sexp, operator};
use crate::term::{Op, Size, SortId, SortKind, TermId, Terms};

pub struct Match {
    /// One for each parameter.
    pub arguments: Vec<TermId>,
    /// The sort of each operator of the pattern, and what `as` says of it.
    pub nodes: Vec<(SortId, Option<Sexp<'static>>)>,
}

pub enum Pattern {
    /// By its position. Each occurs once.
    Parameter(usize),
    /// With what `as` says of its sort.
    Operator(Op, Option<Sexp<'static>>, Vec<Pattern>),
}

impl Pattern {
    pub fn of(text: Sexp<'static>, parameters: &[&str]) -> Option<Pattern> {
        if let Some(position) = parameters.iter().position(|name| text.is(name)) {
            return Some(Pattern::Parameter(position));
        }
        let members = text.members();
        let (mut head, parts) = match members.split_first() {
            Some((&head, parts)) if !head.is("as") => (head, parts),
            _ => (text, &[][..]),
        };
        let mut written = None;
        if let [_, name, sort] = head.members()[..] {
            (head, written) = (name, Some(sort));
        }
        let parts = parts.iter().map(|&part| Pattern::of(part, parameters)).collect::<Option<_>>();
        Some(Pattern::Operator(operator(head.as_symbol()?)?, written, parts?))
    }
}

impl Match {
    pub fn of(
        t: &mut Terms,
        law: &'static Law,
        term: TermId,
        resolve: &mut Resolve,
    ) -> Option<Match> {
        let (mut bound, mut nodes, mut next) =
            (Vec::new(), Vec::new(), vec![(law.pattern()?, term)]);
        while let Some((pattern, part)) = next.pop() {
            match pattern {
                Pattern::Parameter(position) => bound.push((position, part)),
                Pattern::Operator(op, written, parts) => {
                    let part = if nodes.is_empty() { part } else { resolve(t, part) };
                    (t.op(part) == *op).then_some(())?;
                    nodes.push((t.sort(part), *written));
                    let args = halves(t, part).map_or_else(|| t.args(part).to_vec(), Vec::from);
                    (args.len() == parts.len()).then_some(())?;
                    next.extend(parts.iter().zip(args).rev());
                }
            }
        }
        bound.sort_unstable();
        Some(Match { arguments: bound.into_iter().map(|(_, part)| part).collect(), nodes })
    }

    pub fn sorts(&self, t: &Terms) -> Vec<SortId> {
        let arguments = self.arguments.iter().map(|&argument| t.sort(argument));
        arguments.chain(self.nodes.iter().map(|&(sort, _)| sort)).collect()
    }

    /// What each sort parameter stands for, if the sorts fit.
    pub fn sort_parameters(
        &self,
        t: &Terms,
        law: &'static Law,
    ) -> Option<Vec<(&'static str, SortId)>> {
        let (parameters, mut bound) = (law.parameters(), Vec::new());
        let written = parameters.iter().map(|&(_, sort)| Some(sort));
        let written = written.chain(self.nodes.iter().map(|&(_, written)| written));
        let mut pairs = written.zip(self.sorts(t));
        let fits = parameters.len() == self.arguments.len()
            && pairs.all(|(own, sort)| own.is_none_or(|own| unify(t, own, sort, &mut bound)));
        fits.then_some(bound)
    }
}

/// An operator that takes any number of collections is read as taking two.
pub fn halves(t: &mut Terms, term: TermId) -> Option<[TermId; 2]> {
    let (op, sort, args) = (t.op(term), t.sort(term), t.args(term).to_vec());
    let cut = match op {
        _ if args.len() <= 2 => return None,
        Op::Union | Op::Inter | Op::UnionDisjoint | Op::SeqConcat => args.len() / 2,
        Op::Minus | Op::Remove => args.len() - 1,
        _ => return None,
    };
    let joined = |parts: &[TermId]| match *parts {
        [only] => only,
        _ => t.make(op, parts, sort),
    };
    Some([&args[..cut], &args[cut..]].map(joined))
}

/// One capital letter is a parameter: `N` is `Int` or `Real`, and `I` has infinitely many values.
fn unify<'a>(t: &Terms, own: Sexp<'a>, sort: SortId, bound: &mut Vec<(&'a str, SortId)>) -> bool {
    let members = own.members();
    let name = members.first().unwrap_or(&own).text();
    match (name, t.kind(sort), &members[members.len().min(1)..]) {
        ("Int", SortKind::Int, []) | ("Real", SortKind::Real, []) => true,
        ("Bool", SortKind::Bool, []) | ("ExtInt", SortKind::ExtInt, []) => true,
        ("Array", SortKind::Array(a, b), &[index, cell]) => {
            unify(t, index, a, bound) && unify(t, cell, b, bound)
        }
        ("Set", SortKind::Set(inner), &[part])
        | ("Bag", SortKind::Bag(inner), &[part])
        | ("Vec", SortKind::Vec(inner), &[part])
        | ("Seq", SortKind::Seq(inner), &[part])
        | ("Tree", SortKind::Tree(inner), &[part]) => unify(t, part, inner, bound),
        ("Tuple", _, parts) => t.columns(sort).is_some_and(|columns| {
            columns.len() == parts.len()
                && parts.iter().zip(columns).all(|(&part, &own)| unify(t, part, own, bound))
        }),
        ("N", kind, _) if !matches!(kind, SortKind::Int | SortKind::Real) => false,
        ("I", ..) if t.size(sort) != Size::Infinite => false,
        (_, _, []) if name.len() == 1 && sort.is_element() => {
            bound.push((name, sort));
            bound.iter().all(|&(other, meant)| other != name || meant == sort)
        }
        _ => false,
    }
}
