//! Counters, and how to read an array after a loop has written it.

use super::view::View;
use super::words::reads;
use crate::clauses::{Clause, System, rebuild};
use crate::simplify::Guard;
use crate::term::{Int, Linear, Map, Op, OrderedMap, OrderedSet, SortId, TermId, Terms, deep};

/// How a parameter moves. Its terms are over the parameters, or over the variables of a clause.
#[derive(Clone)]
pub struct Walk {
    pub step: Int,
    pub start: Option<TermId>,
}

pub type Walks = Map<(usize, TermId), Walk>;

/// The cases of a term, each with the tests that lead to it.
pub fn branches(t: &mut Terms, term: TermId) -> Vec<(Vec<TermId>, TermId)> {
    let (mut found, mut stack) = (Vec::new(), vec![(Vec::new(), term)]);
    while let Some((tests, term)) = stack.pop() {
        match (t.op(term), t.args(term)) {
            (Op::Ite, &[test, yes, no]) if tests.len() < 3 => {
                let with = |own: TermId| [&tests[..], &[own]].concat();
                stack.extend([(with(t.not(test)), no), (with(test), yes)]);
            }
            _ => found.push((tests, term)),
        }
    }
    found
}

pub fn walks(t: &mut Terms, system: &System, views: &[Vec<View>]) -> Walks {
    let (mut walks, mut starts) = (Walks::default(), Map::<_, Vec<TermId>>::default());
    let mut changed = OrderedSet::default();
    for (clause, views) in system.clauses.iter().zip(views) {
        let (Some(head), Some(view)) = (&clause.head, views.last()) else { continue };
        let looping = clause.body.first().filter(|first| first.predicate == head.predicate);
        for (at, &parameter) in system.predicates[head.predicate].parameters.iter().enumerate() {
            let (key, new) = ((head.predicate, parameter), head.arguments[at]);
            if t.sort(new) != SortId::INT {
                continue;
            }
            for (_, value) in branches(t, new) {
                let form = Linear::difference(t, value, TermId::ZERO);
                let is_own = |old: TermId| match looping {
                    Some(first) => first.arguments[at] == old,
                    // An outer loop, whose counter has gone through an inner one.
                    None => !clause.body.is_empty() && views[0].has(old) && !view.has(old),
                };
                if matches!(&form.monomials[..], [(old, one)] if one.is_one() && is_own(*old))
                    && !form.constant.is_zero()
                {
                    walks.entry(key).or_insert(Walk { step: form.constant, start: None });
                }
            }
            match looping {
                Some(first) => changed.extend((first.arguments[at] != new).then_some(parameter)),
                None => starts.entry(key).or_default().extend(view.take(t, new)),
            }
        }
    }
    for (key, walk) in &mut walks {
        let is_fixed =
            |&own: &TermId| t.free(own).iter().all(|x| *x != key.1 && !changed.contains(x));
        walk.start = starts.get(key).into_iter().flatten().copied().find(is_fixed);
    }
    walks
}

/// The counters of a clause's first atom.
pub fn counters(
    t: &mut Terms,
    clause: &Clause,
    views: &[View],
    walks: &Walks,
) -> OrderedMap<TermId, Walk> {
    let mut found = OrderedMap::default();
    for &x in clause.body.iter().take(1).flat_map(|first| &first.arguments) {
        let parameter = views[0].take(t, x).pop().filter(|_| matches!(t.op(x), Op::Var(_)));
        if let Some(walk) = parameter.and_then(|own| walks.get(&(views[0].predicate, own))) {
            let start = walk.start.and_then(|start| views[0].give(t, start));
            found.insert(x, Walk { start, ..walk.clone() });
        }
    }
    found
}

impl Walk {
    pub fn rises(&self) -> bool {
        self.step > Int::ZERO
    }

    /// That the counter has been or will be at a value, as far as its start tells.
    pub fn has_begun(&self, t: &mut Terms, value: TermId) -> TermId {
        self.start.map_or(TermId::TRUE, |start| {
            if self.rises() { t.le(start, value) } else { t.le(value, start) }
        })
    }

    /// The value at which a constraint stops the counter.
    pub fn end(&self, t: &mut Terms, counter: TermId, constraints: &[TermId]) -> Option<TermId> {
        constraints.iter().find_map(|&own| {
            match t.guard_on(counter, own).filter(|_| !reads(t, own))? {
                Guard::Below(end) if self.rises() => Some(end),
                Guard::AtLeast(last) if !self.rises() => Some(t.offset(last, -1)),
                _ => None,
            }
        })
    }
}

/// A read, with the writes and choices above the array turned into cases.
pub fn read_through(t: &mut Terms, op: Op, args: &[TermId], sort: SortId) -> TermId {
    let term = rebuild(t, op, args, sort);
    let (Op::Select, &[array, at]) = (t.op(term), t.args(term)) else { return term };
    let read = |t: &mut Terms, below| deep(|| read_through(t, Op::Select, &[below, at], sort));
    let (test, yes, no) = match (t.op(array), t.args(array)) {
        (Op::Ite, &[test, yes, no]) => (test, read(t, yes), no),
        (Op::Store, &[below, written, cell]) => (t.eq(at, written), cell, below),
        _ => return term,
    };
    let no = read(t, no);
    t.ite(test, yes, no)
}

/// What the counter is when an index has some value, if the index moves with it cell by cell.
pub fn solve_for(t: &mut Terms, counter: TermId, index: TermId, value: TermId) -> Option<TermId> {
    let same = (t.sort(index) == t.sort(value)).then(|| t.eq(index, value))?;
    match t.guard_on(counter, same)? {
        Guard::Is(own) => Some(own),
        _ => None,
    }
}
