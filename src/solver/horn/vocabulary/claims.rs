//! What a goal wants, and what that asks of the states before: of the cells that a loop is yet to write, and of
//! earlier loops.

use super::loops::{Walk, Walks, counters, read_through, solve_for};
use super::view::{View, root};
use super::words::{
    Kind, POINTS, Words, access, accesses, claim, is_point, point, points_of, reads, replaced,
};
use crate::clauses::{Atom, Clause, Predicate, System, bundle, rebuild};
use crate::simplify::Guard;
use crate::term::{Op, OrderedMap, OrderedSet, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::LARGEST_CLAIM;

/// The same, and with each bound that a loop has reached replaced by its counter.
fn with_counters(
    t: &mut Terms,
    word: TermId,
    constraints: &[TermId],
    counters: &OrderedMap<TermId, Walk>,
) -> Vec<TermId> {
    let (mut ways, guard, body) = (vec![word], t.args(word)[0], t.args(word)[1]);
    for &exit in constraints
        .iter()
        .filter(|&&own| !reads(t, own) && t.free(own).len() == 2)
        .collect::<Vec<_>>()
    {
        let (a, b) = (t.free(exit)[0], t.free(exit)[1]);
        for (counter, bound) in [(a, b), (b, a)] {
            let value = match t.guard_on(bound, exit).filter(|_| counters.contains_key(&counter)) {
                Some(Guard::Below(end)) => t.offset(end, -1),
                Some(Guard::AtLeast(value) | Guard::Is(value)) => value,
                None => continue,
            };
            let moved = replaced(t, body, bound, value);
            ways.extend(
                (moved != body && accesses(t, &[moved]) == accesses(t, &[body]))
                    .then(|| bundle(t, &[guard, moved])),
            );
        }
    }
    ways
}

/// The opposite of a goal, for all values of its own variables.
pub fn wishes(
    t: &mut Terms,
    goal: &Clause,
    view: &View,
    counters: &OrderedMap<TermId, Walk>,
    words: &mut Words,
) {
    let all = t.and(&goal.constraints);
    let mut general = Vec::from_iter(t.free(all).iter().copied().filter(|&x| !view.has(x)));
    let indices = Vec::from_iter(accesses(t, &[all]).into_iter().map(|own| own.1));
    let own_count = general.len();
    // A loop that checks each cell in turn wants all of them.
    general.extend(
        counters.keys().filter(|&&counter| indices.iter().any(|&own| t.mentions(own, counter))),
    );
    for general in OrderedSet::from_iter([&general[..own_count], &general[..]]) {
        if general.len() > POINTS as usize
            || general.iter().any(|&x| t.index_and_cell(t.sort(x)).is_some())
        {
            continue;
        }
        let pairs =
            Vec::from_iter(general.iter().enumerate().map(|(at, &x)| (x, point(t, t.sort(x), at))));
        let (mut guard, mut failure, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for &constraint in &goal.constraints {
            let own = t.substitute_with(constraint, &pairs, rebuild);
            let is_general = t.free(own).iter().any(|&x| is_point(t, x));
            (if reads(t, own) {
                &mut failure
            } else if is_general {
                &mut guard
            } else {
                &mut others
            })
            .push(own);
        }
        guard.extend(pairs.iter().filter_map(|(x, at)| Some(counters.get(x)?.has_begun(t, *at))));
        // That a loop has ended is no condition of what it keeps.
        others.retain(|&own| {
            !t.free(own).iter().any(|x| counters.contains_key(x))
                && t.free(own).iter().all(|&x| view.has(x))
        });
        for failure in [failure.clone(), [failure, others].concat()] {
            let fails = t.and(&failure);
            let body = t.not(fails);
            let word = claim(t, &guard, body);
            let mut ways = with_counters(t, word, &goal.constraints, counters);
            if let Some(general) = spread(t, word) {
                // Order is transitive, so the general claim is true if that about neighbours is.
                let atom = if t.op(body) == Op::Not { t.args(body)[0] } else { body };
                if t.op(atom) == Op::Le && t.args(atom).iter().all(|&own| access(t, own).is_some())
                {
                    words.add(Kind::Afterthought, ways.remove(0));
                    words.add(Kind::Wish, general);
                    continue;
                }
                ways.push(general);
            }
            ways.insert(0, from_any_start(t, word, &goal.constraints));
            ways.into_iter()
                .filter(|_| fails != TermId::TRUE)
                .for_each(|way| _ = words.add(Kind::Wish, way));
        }
    }
}

/// What is asked of a call on a range from a number, asked of a call from anywhere.
fn from_any_start(t: &mut Terms, word: TermId, constraints: &[TermId]) -> TermId {
    t.rewrite(word, rebuild, |t, range| {
        let (op, mut args) = (t.op(range), t.args(range).to_vec());
        let place = match op {
            Op::ArraySum | Op::ArrayCount | Op::ArrayMin | Op::ArrayMax | Op::ArrayBagOf => 1,
            Op::Le if is_point(t, args[1]) => 0,
            _ => return None,
        };
        let lo = args[place];
        let named = constraints
            .iter()
            .find(|&&own| t.op(own) == Op::Eq && t.args(own).contains(&lo) && t.is_closed(lo))?;
        args[place] =
            t.args(*named).iter().copied().find(|&own| matches!(t.op(own), Op::Var(_)))?;
        Some(t.make(op, &args, t.sort(range)))
    })
}

/// What is said of neighbours, said of any two cells in that order.
fn spread(t: &mut Terms, word: TermId) -> Option<TermId> {
    let (x, y) = (point(t, SortId::INT, 0), point(t, SortId::INT, 1));
    let indices = Vec::from_iter(accesses(t, &[word]).into_iter().map(|own| own.1));
    let step = [1, -1].into_iter().find(|&step| indices.contains(&t.offset(x, step)))?;
    let neighbour = t.offset(x, step);
    let general =
        (indices.contains(&x) && !t.mentions(word, y)).then(|| replaced(t, word, neighbour, y))?;
    let order = if step > 0 { t.lt(x, y) } else { t.lt(y, x) };
    let &[guard, body] = t.args(general) else { return None };
    Some(claim(t, &[guard, order], body))
}

/// A term with each variable that the body lacks at a bound that the constraints give it.
fn at_bounds(
    t: &mut Terms,
    mut term: TermId,
    constraints: &[TermId],
    view: &View,
) -> Option<TermId> {
    for x in t
        .free(term)
        .to_vec()
        .into_iter()
        .filter(|&x| !view.has(x) && !is_point(t, x))
        .collect::<Vec<_>>()
    {
        let value = constraints.iter().find_map(|&own| match t.guard_on(x, own)? {
            Guard::Below(end) => Some(t.offset(end, -1)),
            Guard::AtLeast(value) | Guard::Is(value) => Some(value),
        });
        term = value.map_or(term, |value| replaced(t, term, x, value));
    }
    view.sees(t, term).then_some(term)
}

/// What must hold of a cell before the pass that writes it, for a claim to hold after.
fn before_writing(
    t: &mut Terms,
    word: TermId,
    after: TermId,
    clause: &Clause,
    view: &View,
    counters: &OrderedMap<TermId, Walk>,
) -> Vec<TermId> {
    let arguments = clause.head.as_ref().map_or(&[][..], |head| &head.arguments);
    let writes =
        t.post_order(arguments, |_| true).into_iter().filter(|&own| t.op(own) == Op::Store);
    let writes = Vec::from_iter(writes.filter_map(|own| access(t, own)));
    let mut found = Vec::new();
    for (array, index) in accesses(t, &[word]) {
        for &(_, written) in writes.iter().filter(|own| own.0 == array) {
            let Some(&counter) = counters.keys().find(|&&own| t.mentions(written, own)) else {
                continue;
            };
            let Some(pass) = solve_for(t, counter, written, index) else { continue };
            let Some(body) = at_bounds(t, t.args(after)[1], &clause.constraints, view) else {
                continue;
            };
            let body = replaced(t, body, counter, pass);
            let body = t.rewrite(body, read_through, |_, _| None);
            found.extend((!t.is_closed(body)).then(|| bundle(t, &[t.args(word)[0], body])));
        }
    }
    found
}

/// What a claim about several cells asks of a value that a pass is about to write to one of them.
fn of_next_value(t: &mut Terms, word: TermId, clause: &Clause) -> Vec<TermId> {
    let arguments = clause.head.iter().flat_map(|head| &head.arguments);
    let tests = Vec::from_iter(clause.constraints.iter().copied().filter(|&own| !reads(t, own)));
    let (points, mut found) = (points_of(t, word), Vec::new());
    for &new in arguments.filter(|_| points.len() > 1) {
        let (Op::Store, &[array, index, value]) = (t.op(new), t.args(new)) else { continue };
        if t.op(array) == Op::Store || t.mentions(value, array) {
            continue;
        }
        for &x in points.iter().filter(|&&x| t.sort(x) == t.sort(index)).collect::<Vec<_>>() {
            let cell = t.select(array, x);
            let written = replaced(t, word, cell, value);
            let own = replaced(t, written, x, index);
            if let (&[guard, body], true) = (t.args(own), written != word) {
                found.push(claim(t, &[&[guard], &tests[..]].concat(), body));
            }
        }
    }
    found
}

/// An argument that starts as a function of others may stay so, and two arrays that start as one stay alike where
/// no loop has been.
pub fn at_the_start(
    t: &mut Terms,
    predicate: &Predicate,
    head: &Atom,
    view: &View,
    words: &mut Words,
) {
    let (parameters, x) = (&predicate.parameters, point(t, SortId::INT, 0));
    for (at, &argument) in head.arguments.iter().enumerate() {
        let first = head.arguments[..at].iter().position(|&own| own == argument);
        match (first, t.kind(t.sort(argument))) {
            (Some(first), SortKind::Array(SortId::INT, _)) if !t.is_closed(argument) => {
                let [a, b] = [first, at].map(|own| t.select(parameters[own], x));
                let same = t.eq(a, b);
                words.add(Kind::Effect, claim(t, &[], same));
            }
            _ if t.op(argument) == Op::ConstArray => _ = words.add(Kind::Blank, parameters[at]),
            (_, SortKind::Int) if reads(t, argument) => {
                for value in view.take(t, argument) {
                    words.add(Kind::Fact, t.eq(parameters[at], value));
                }
            }
            _ => {}
        }
    }
}

pub fn carry_back(
    t: &mut Terms,
    system: &System,
    views: &[Vec<View>],
    walks: &Walks,
    all: &mut [Words],
) {
    let mut waiting = std::collections::VecDeque::new();
    for (predicate, words) in all.iter().enumerate() {
        waiting.extend(words.of(Kind::Wish).into_iter().map(|word| (vec![predicate], word)));
    }
    // Those that a loop of their own predicate has given.
    let mut derived = Set::default();
    // Each with the predicates that it has come through, since each trip round a cycle would shift it anew.
    while let Some((path, word)) = waiting.pop_front() {
        let predicate = path[path.len() - 1];
        let mut deriving =
            Vec::from_iter(system.clauses.iter().zip(views).filter(|own| own.0.derives(predicate)));
        deriving.sort_by_key(|own| !own.0.uses(predicate));
        for (clause, views) in deriving {
            let (Some(head), Some(first)) = (&clause.head, clause.body.first()) else { continue };
            let (view, counters) = (&views[0], counters(t, clause, views, walks));
            let after = system.predicates[predicate].at(t, word, head);
            let earlier = if first.predicate != predicate {
                if path.contains(&first.predicate) {
                    continue;
                }
                let mut own = at_bounds(t, after, &clause.constraints, view);
                // A write on the way out of a loop mostly keeps a claim about cells, and seldom one about totals.
                let has_write = t
                    .post_order(&[after], |_| true)
                    .into_iter()
                    .any(|part| t.op(part) == Op::Store);
                if let Some(written) = own.take_if(|_| has_write) {
                    let kind = if points_of(t, written).is_empty() {
                        Kind::Wish
                    } else {
                        Kind::Afterthought
                    };
                    view.take(t, written)
                        .into_iter()
                        .for_each(|late| _ = all[first.predicate].add(kind, late));
                }
                let own = own.or_else(|| {
                    let same = head
                        .arguments
                        .iter()
                        .map(|&argument| root(t, argument).unwrap_or(argument));
                    let same = Atom { predicate, arguments: same.collect() };
                    let unwritten = system.predicates[predicate].at(t, word, &same);
                    at_bounds(t, unwritten, &clause.constraints, view)
                });
                own.map_or(Vec::new(), |own| with_counters(t, own, &clause.constraints, &counters))
            } else if derived.contains(&(predicate, word)) {
                continue;
            } else {
                let word = system.predicates[predicate].at(t, word, first);
                [
                    before_writing(t, word, after, clause, view, &counters),
                    of_next_value(t, word, clause),
                ]
                .concat()
            };
            for own in earlier
                .into_iter()
                .filter_map(|own| view.take(t, own).into_iter().next())
                .collect::<Vec<_>>()
            {
                let is_plain = t.args(own)[1] != TermId::TRUE
                    && t.post_order(&[own], |_| true).len() <= LARGEST_CLAIM;
                if is_plain && all[first.predicate].add(Kind::Wish, own) {
                    if first.predicate == predicate {
                        derived.insert((predicate, own));
                        waiting.push_front((path.clone(), own));
                    } else {
                        waiting.push_back(([&path[..], &[first.predicate]].concat(), own));
                    }
                }
            }
        }
    }
}
