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

struct Matcher<'a, 'r> {
    t: &'a mut Terms,
    resolve: &'a mut Resolve<'r>,
    bound: Vec<(&'static str, TermId)>,
    nodes: Vec<(SortId, Option<Sexp<'static>>)>,
}

impl Match {
    pub fn of(
        t: &mut Terms,
        law: &'static Law,
        term: TermId,
        resolve: &mut Resolve,
    ) -> Option<Match> {
        let mut matcher = Matcher { t, resolve, bound: Vec::new(), nodes: Vec::new() };
        matcher.operator(*law.parts().first()?, term)?;
        let argument = |(name, _): (Sexp, Sexp)| {
            matcher.bound.iter().find(|(own, _)| name.is(own)).map(|&(_, term)| term)
        };
        let arguments = law.parameters().into_iter().map(argument).collect::<Option<_>>()?;
        Some(Match { arguments, nodes: matcher.nodes })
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

impl Matcher<'_, '_> {
    /// No parameter occurs twice in a pattern.
    fn part(&mut self, pattern: Sexp<'static>, term: TermId) -> Option<()> {
        match pattern.as_symbol().filter(|name| !name.contains('.')) {
            Some(parameter) => self.bound.push((parameter, term)),
            None => {
                let term = (self.resolve)(self.t, term);
                self.operator(pattern, term)?
            }
        }
        Some(())
    }

    fn operator(&mut self, pattern: Sexp<'static>, term: TermId) -> Option<()> {
        let members = pattern.members();
        let (mut head, parts) = match members.split_first() {
            Some((&head, parts)) if !head.is("as") => (head, parts),
            _ => (pattern, &[][..]),
        };
        let mut written = None;
        if let [_, name, sort] = head.members()[..] {
            (head, written) = (name, Some(sort));
        }
        (operator(head.as_symbol()?)? == self.t.op(term)).then_some(())?;
        self.nodes.push((self.t.sort(term), written));
        let args = halves(self.t, term).map_or_else(|| self.t.args(term).to_vec(), Vec::from);
        (args.len() == parts.len()).then_some(())?;
        parts.iter().zip(args).try_for_each(|(&part, arg)| self.part(part, arg))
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
