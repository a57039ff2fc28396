//! Counters, the ranges that they walk, and what a loop leaves behind in them.

use super::view::View;
use super::words::{
    Kind, Words, accesses, add_summand, claim, is_atom, point, reads, replaced, summed,
};
use crate::clauses::{Clause, System, bundle, rebuild};
use crate::simplify::Guard;
use crate::term::{
    Int, Linear, Map, Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms, deep,
};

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
    fn rises(&self) -> bool {
        self.step > Int::ZERO
    }

    /// That the counter has been or will be at a value, as far as its start tells.
    pub fn has_begun(&self, t: &mut Terms, value: TermId) -> TermId {
        self.start.map_or(TermId::TRUE, |start| {
            if self.rises() { t.le(start, value) } else { t.le(value, start) }
        })
    }

    /// The value at which a constraint stops the counter.
    fn end(&self, t: &mut Terms, counter: TermId, constraints: &[TermId]) -> Option<TermId> {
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

pub fn harvest(t: &mut Terms, clause: &Clause, views: &[View], walks: &Walks, words: &mut Words) {
    let counters = counters(t, clause, views, walks);
    let (terms, x) = (clause.terms(), point(t, SortId::INT, 0));
    let all = accesses(t, &terms);
    for (&counter, walk) in &counters {
        words.add(Kind::Counter, counter);
        let Some(head) = &clause.head else { continue };
        let end = walk.end(t, counter, &clause.constraints);
        if let (Some(start), true) = (walk.start, walk.step > Int::ONE || walk.step < Int::NEG_ONE)
        {
            let sides = [t.minus(counter, start), t.int(&walk.step * walk.step.signum())];
            let rest = t.simplify(Op::Mod, &sides, SortId::INT);
            words.add(Kind::Fact, t.eq(rest, TermId::ZERO));
        }
        let moving = Vec::from_iter(
            all.iter().copied().filter(|own| t.mentions(own.1, counter) && !reads(t, own.1)),
        );
        for &(array, index) in &moving {
            let Some(slope) = Linear::difference(t, index, TermId::ZERO).take(counter) else {
                continue;
            };
            let rises = (slope > Int::ZERO) == walk.rises();
            let is_first = moving.iter().filter(|own| own.0 == array).all(|&(_, other)| {
                t.lt(if rises { other } else { index }, if rises { index } else { other })
                    != TermId::TRUE
            });
            let edge = if rises { index } else { t.offset(index, 1) };
            let is_written = t
                .post_order(&head.arguments, |_| true)
                .into_iter()
                .any(|own| t.op(own) == Op::Store && t.args(own)[1] == index);
            if is_first || is_written && moving.len() <= 3 {
                words.add(if rises { Kind::Below } else { Kind::From }, bundle(t, &[array, edge]));
            }
            if is_first && (walk.start.is_some() || end.is_some()) {
                let [first, last] =
                    [walk.start, end].map(|own| replaced(t, edge, counter, own.unwrap_or(counter)));
                words.add(
                    Kind::Span,
                    bundle(t, &if rises { [array, first, last] } else { [array, last, first] }),
                );
            }
        }
        let Some(first) = clause.body.first().filter(|first| first.predicate == head.predicate)
        else {
            continue;
        };
        let is_stable = |t: &Terms, own: TermId| {
            t.free(own).iter().all(|y| *y == counter || !counters.contains_key(y))
        };
        let mut range = vec![walk.has_begun(t, counter)];
        range.extend(clause.constraints.iter().filter(|&&own| {
            t.mentions(own, counter) && !reads(t, own) && views[0].sees(t, own) && is_stable(t, own)
        }));
        // A claim about the pass in which the counter has its present value, as one about the cell at an index.
        let mut state =
            |t: &mut Terms, kind: Kind, index: TermId, body: TermId, is_general: bool| {
                let at = solve_for(t, counter, index, x).unwrap_or(x);
                let guard = match is_general {
                    true => vec![walk.has_begun(t, x)],
                    false => range.iter().map(|&own| replaced(t, own, counter, at)).collect(),
                };
                let body = if is_general { body } else { replaced(t, body, counter, at) };
                words.add(kind, claim(t, &guard, body));
                // A scan for the best cell takes the one before its start for that.
                if is_general && walk.start.is_some_and(|start| start != TermId::ZERO) {
                    let next = t.offset(x, if walk.rises() { 1 } else { -1 });
                    let guard = walk.has_begun(t, next);
                    words.add(kind, claim(t, &[guard], body));
                }
            };
        let mut summands = Vec::new();
        for (&old, &new) in
            first.arguments.iter().zip(&head.arguments).filter(|(old, new)| old != new)
        {
            for &(_, index) in moving
                .iter()
                .filter(|own| own.0 == old && matches!(t.kind(t.sort(old)), SortKind::Array(..)))
                .collect::<Vec<_>>()
            {
                let (cell, written) = (
                    t.select(old, index),
                    read_through(t, Op::Select, &[new, index], t.signature_of(old).1),
                );
                let accumulates = t.post_order(&[written], |_| true).contains(&cell);
                if !accumulates {
                    let same = t.eq(cell, written);
                    state(t, Kind::Effect, index, same, false);
                }
            }
            if t.sort(old) != SortId::INT {
                continue;
            }
            for (mut tests, value) in branches(t, new) {
                let added = t.minus(value, old);
                tests.extend(
                    clause
                        .constraints
                        .iter()
                        .filter(|&&own| reads(t, own) && t.mentions(own, counter)),
                );
                let test = t.and(&tests);
                let part = t.when(test, added);
                if !t.mentions(part, old) && reads(t, part) && t.mentions(part, counter) {
                    summands.push(part);
                    let index = accesses(t, &[part]).first().map_or(counter, |own| own.1);
                    for sign in [t.le(TermId::ZERO, added), t.le(added, TermId::ZERO)]
                        .into_iter()
                        .filter(|&own| reads(t, own))
                        .collect::<Vec<_>>()
                    {
                        state(t, Kind::Wish, index, sign, false);
                    }
                }
            }
        }
        let atoms = t.post_order(&terms, |part| !t.op(part).binds());
        for atom in atoms
            .into_iter()
            .filter(|&own| is_atom(t, own) && t.mentions(own, counter))
            .collect::<Vec<_>>()
        {
            let indices = OrderedSet::from_iter(accesses(t, &[atom]).into_iter().map(|own| own.1));
            for &index in
                indices.iter().filter(|&&own| t.mentions(own, counter)).collect::<Vec<_>>()
            {
                // At the pass of that cell, and also with the other reads left where they are.
                let alone = t.rewrite(atom, rebuild, |t, read| {
                    let is_it =
                        matches!(t.op(read), Op::Select | Op::VecGet) && t.args(read)[1] == index;
                    is_it.then(|| t.make(t.op(read), &[t.args(read)[0], x], t.sort(read)))
                });
                for (own, is_alone) in [(atom, false), (alone, true)] {
                    let mut forms = vec![own, t.not(own)];
                    if let (Op::Le, &[a, b]) = (t.op(own), t.args(own)) {
                        forms.push(t.le(b, a));
                    }
                    for form in forms
                        .into_iter()
                        .filter(|_| !is_alone || t.sort(index) == SortId::INT && indices.len() > 1)
                        .collect::<Vec<_>>()
                    {
                        state(t, Kind::Effect, index, form, is_alone);
                    }
                }
            }
        }
        let k = summed(t, SortId::INT);
        for part in summands {
            let index = accesses(t, &[part])
                .into_iter()
                .map(|own| own.1)
                .find(|&own| t.mentions(own, counter));
            let at = index.and_then(|index| solve_for(t, counter, index, k)).unwrap_or(k);
            add_summand(t, words, Kind::Walked, (counter, at), part);
        }
    }
}
