//! Strong induction along a function that a universal says gets smaller, such as a depth or a distance.

use super::Least;
use crate::check::Rule;
use crate::rules::{Argument, is_constant};
use crate::term::{Op, OrderedSet, SortId, TermId, Terms};
use crate::tuning::MOST_INDUCTION_INDICES;

/// For each value that the goal speaks of and that has a rank: further facts, and the terms to hide.
pub fn inductions(
    t: &mut Terms,
    argument: &mut Argument,
    known: &[TermId],
) -> Vec<(Vec<TermId>, Vec<TermId>)> {
    let (universals, ground): (Vec<TermId>, Vec<TermId>) =
        known.iter().partition(|&&formula| t.op(formula) == Op::Forall);
    let (mut places, mut found) = (OrderedSet::default(), Vec::new());
    for &universal in &universals {
        let parts = t.post_order(&[universal], |_| true);
        for (rank, moving) in parts.iter().filter_map(|&part| falling(t, part)) {
            // A read that the universal makes at the same variables tells where the goal has them.
            let (variables, all) = (indices(t, rank), t.post_order(&ground, |x| !t.op(x).binds()));
            let twins = parts.iter().filter(|&&part| indices(t, part) == variables);
            for &twin in twins {
                let uses = all
                    .iter()
                    .filter(|&&own| t.op(own) == t.op(twin) && !indices(t, own).is_empty());
                places.extend(uses.map(|&own| (rank, moving, own)));
            }
        }
    }
    for (rank, moving, place) in places.into_iter().take(MOST_INDUCTION_INDICES) {
        let (variables, values) = (indices(t, rank).to_vec(), indices(t, place).to_vec());
        if !variables.iter().map(|&x| t.sort(x)).eq(values.iter().map(|&value| t.sort(value))) {
            continue;
        }
        let (x, value) = (t.fresh_variable(t.sort(values[moving])), values[moving]);
        let mut open = values.clone();
        open[moving] = x;
        let rank = t.substitute(rank, &Vec::from_iter(variables.into_iter().zip(open.clone())));
        let mut claims = Vec::new();
        if is_constant(t, value) {
            let moved = |&formula: &TermId| {
                t.rewrite(formula, Terms::make, |_, part| (part == value).then_some(x))
            };
            let about = Vec::from_iter(ground.iter().map(moved));
            let all = t.and(&about);
            claims.push(t.not(all));
        }
        // What each edge satisfies, each path may.
        for &universal in universals.iter().filter(|_| open.len() == 2) {
            if let &[from, to, rule] = t.args(universal)
                && let (Op::Implies, &[edge, holds]) = (t.op(rule), t.args(rule))
                && [from, to].map(|own| t.sort(own)) == [open[0], open[1]].map(|own| t.sort(own))
                && t.op(edge) != t.op(place)
                && t.op(holds) != t.op(place)
                && t.sort(place) == SortId::BOOL
                && matches!(t.op(place), Op::App(_))
            {
                let path = t.make(t.op(place), &open, SortId::BOOL);
                let holds = t.substitute(holds, &[(from, open[0]), (to, open[1])]);
                claims.push(t.implies(path, holds));
            }
        }
        for claim in claims.into_iter().take(MOST_INDUCTION_INDICES + 1) {
            let n = t.fresh_variable(SortId::INT);
            let has_rank = t.eq(rank, n);
            let body = t.implies(has_rank, claim);
            let all = t.make(Op::Forall, &[x, body], SortId::BOOL);
            let (property, own) = (t.lambda(&[n], all), t.substitute(rank, &[(x, value)]));
            found.extend(Least::of(t, argument, property).and_then(|least| {
                let (mut facts, of_rank) = (least.facts, t.select(property, own));
                for (universal, at) in [(least.always, own), (of_rank, value)] {
                    facts.extend(argument.step(t, (Rule::Instance, universal), &[at], &[])?.facts);
                }
                Some((facts, vec![least.always, of_rank]))
            }));
        }
    }
    found
}

/// The arguments of a call, or the index of a read.
fn indices(t: &Terms, read: TermId) -> &[TermId] {
    match t.op(read) {
        Op::App(_) => t.args(read),
        Op::Select => &t.args(read)[1..],
        _ => &[],
    }
}

/// Of `rank(next(x)) < rank(x)`, or `rank(x) = rank(next(x)) + 1`: `rank(x)`, and the position of `x`.
fn falling(t: &Terms, atom: TermId) -> Option<(TermId, usize)> {
    let (Op::Lt | Op::Eq, &[a, b]) = (t.op(atom), t.args(atom)) else { return None };
    let less = |sum: TermId| match (t.op(atom), t.op(sum), t.args(sum)) {
        (Op::Lt, ..) => Some(sum),
        (_, Op::Add, &[less, TermId::ONE] | &[TermId::ONE, less]) => Some(less),
        _ => None,
    };
    let (smaller, rank) = less(a).map(|own| (own, b)).or(less(b).map(|own| (own, a)))?;
    let (next, own) = (indices(t, smaller), indices(t, rank));
    let is_rank = t.op(smaller) == t.op(rank)
        && t.sort(rank) == SortId::INT
        && own.iter().all(|&x| matches!(t.op(x), Op::Var(_)));
    is_rank.then(|| own.iter().zip(next).position(|(x, moved)| x != moved))?.map(|at| (rank, at))
}
