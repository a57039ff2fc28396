//! What one pass of a loop does at its counter, said of all passes.

use super::loops::{Walk, Walks, branches, counters, read_through, solve_for};
use super::view::View;
use super::words::{
    Kind, Words, accesses, add_summand, claim, is_atom, point, reads, replaced, summed,
};
use crate::clauses::{Atom, Clause, bundle, rebuild};
use crate::term::{Int, Linear, Op, OrderedSet, SortId, SortKind, TermId, Terms};

struct Pass<'a> {
    t: &'a mut Terms,
    words: &'a mut Words,
    clause: &'a Clause,
    counter: TermId,
    walk: &'a Walk,
    /// The arrays and indices that move with the counter.
    moving: Vec<(TermId, TermId)>,
    /// What holds of the counter in every pass.
    range: Vec<TermId>,
}

pub fn harvest(t: &mut Terms, clause: &Clause, views: &[View], walks: &Walks, words: &mut Words) {
    let (counters, all) = (counters(t, clause, views, walks), accesses(t, &clause.terms()));
    for (&counter, walk) in &counters {
        words.add(Kind::Counter, counter);
        let Some(head) = &clause.head else { continue };
        let moves = |own: &(TermId, TermId)| t.mentions(own.1, counter) && !reads(t, own.1);
        let moving = all.iter().copied().filter(moves).collect();
        let is_stable =
            |own: TermId| t.free(own).iter().all(|y| *y == counter || !counters.contains_key(y));
        let bounds = Vec::from_iter(clause.constraints.iter().copied().filter(|&own| {
            t.mentions(own, counter) && !reads(t, own) && views[0].sees(t, own) && is_stable(own)
        }));
        let range = [vec![walk.has_begun(t, counter)], bounds].concat();
        let mut pass = Pass { t, words, clause, counter, walk, moving, range };
        pass.stride();
        pass.edges(head);
        let Some(first) = clause.body.first().filter(|first| first.predicate == head.predicate)
        else {
            continue;
        };
        for (&old, &new) in
            first.arguments.iter().zip(&head.arguments).filter(|(old, new)| old != new)
        {
            match pass.t.kind(pass.t.sort(old)) {
                SortKind::Array(..) => pass.writes(old, new),
                SortKind::Int => pass.additions(old, new),
                _ => {}
            }
        }
        pass.tests();
    }
}

impl Pass<'_> {
    fn stride(&mut self) {
        let (t, stride) = (&mut *self.t, &self.walk.step * self.walk.step.signum());
        if let Some(start) = self.walk.start.filter(|_| stride > Int::ONE) {
            let sides = [t.minus(self.counter, start), t.int(stride)];
            let rest = t.simplify(Op::Mod, &sides, SortId::INT);
            self.words.add(Kind::Fact, t.eq(rest, TermId::ZERO));
        }
    }

    /// Where the loop stands in each array, and the range that it goes through.
    fn edges(&mut self, head: &Atom) {
        let (t, counter, walk) = (&mut *self.t, self.counter, self.walk);
        let end = walk.end(t, counter, &self.clause.constraints);
        let writes = t
            .post_order(&head.arguments, |_| true)
            .into_iter()
            .filter(|&own| t.op(own) == Op::Store);
        let written = Vec::from_iter(writes.map(|own| t.args(own)[1]));
        for &(array, index) in &self.moving {
            let Some(slope) = Linear::difference(t, index, TermId::ZERO).take(counter) else {
                continue;
            };
            let rises = (slope > Int::ZERO) == walk.rises();
            let is_first = self.moving.iter().filter(|own| own.0 == array).all(|&(_, other)| {
                (if rises { t.lt(other, index) } else { t.lt(index, other) }) != TermId::TRUE
            });
            let edge = if rises { index } else { t.offset(index, 1) };
            if is_first || written.contains(&index) && self.moving.len() <= 3 {
                self.words
                    .add(if rises { Kind::Below } else { Kind::From }, bundle(t, &[array, edge]));
            }
            if is_first && (walk.start.is_some() || end.is_some()) {
                let [first, last] =
                    [walk.start, end].map(|own| replaced(t, edge, counter, own.unwrap_or(counter)));
                let span = if rises { [array, first, last] } else { [array, last, first] };
                self.words.add(Kind::Span, bundle(t, &span));
            }
        }
    }

    /// A formula about this pass, as a claim about each cell that an index goes through.
    fn state(&mut self, kind: Kind, index: TermId, body: TermId) {
        let (x, t) = (point(self.t, SortId::INT, 0), &mut *self.t);
        let at = solve_for(t, self.counter, index, x).unwrap_or(x);
        let guard =
            Vec::from_iter(self.range.iter().map(|&own| replaced(t, own, self.counter, at)));
        let body = replaced(t, body, self.counter, at);
        self.words.add(kind, claim(t, &guard, body));
    }

    fn writes(&mut self, old: TermId, new: TermId) {
        for (_, index) in self.moving.clone().into_iter().filter(|own| own.0 == old) {
            let cell = self.t.select(old, index);
            let written = read_through(self.t, Op::Select, &[new, index], self.t.sort(cell));
            if !self.t.post_order(&[written], |_| true).contains(&cell) {
                let same = self.t.eq(cell, written);
                self.state(Kind::Effect, index, same);
            }
        }
    }

    /// What is added to a number is a summand, and may have a sign.
    fn additions(&mut self, old: TermId, new: TermId) {
        let counter = self.counter;
        for (mut tests, value) in branches(self.t, new) {
            let (added, t) = (self.t.minus(value, old), &mut *self.t);
            tests.extend(
                self.clause
                    .constraints
                    .iter()
                    .filter(|&&own| reads(t, own) && t.mentions(own, counter)),
            );
            let test = t.and(&tests);
            let (part, k) = (t.when(test, added), summed(t, SortId::INT));
            if t.mentions(part, old) || !reads(t, part) || !t.mentions(part, counter) {
                continue;
            }
            let mut indices = accesses(t, &[part]).into_iter().map(|own| own.1);
            let index = indices.find(|&own| t.mentions(own, counter)).unwrap_or(counter);
            let at = solve_for(t, counter, index, k).unwrap_or(k);
            add_summand(t, self.words, Kind::Walked, (counter, at), part);
            if reads(t, added) {
                let signs = [t.le(TermId::ZERO, added), t.le(added, TermId::ZERO)];
                signs.into_iter().for_each(|sign| self.state(Kind::Wish, index, sign));
            }
        }
    }

    /// What the pass tests may have come out the same way in all.
    fn tests(&mut self) {
        let mut atoms = self.t.post_order(&self.clause.terms(), |part| !self.t.op(part).binds());
        atoms.retain(|&own| is_atom(self.t, own) && self.t.mentions(own, self.counter));
        for atom in atoms {
            let mut indices =
                OrderedSet::from_iter(accesses(self.t, &[atom]).into_iter().map(|own| own.1));
            let compares_cells = indices.len() > 1;
            indices.retain(|&own| self.t.mentions(own, self.counter));
            for index in indices {
                outcomes(self.t, atom)
                    .into_iter()
                    .for_each(|own| self.state(Kind::Effect, index, own));
                if compares_cells && self.t.sort(index) == SortId::INT {
                    self.compare_with_all(atom, index);
                }
            }
        }
    }

    /// A comparison of two cells, with any earlier cell in the place of the one at an index.
    fn compare_with_all(&mut self, atom: TermId, index: TermId) {
        let x = point(self.t, SortId::INT, 0);
        let (t, walk) = (&mut *self.t, self.walk);
        let general = t.rewrite(atom, rebuild, |t, read| {
            let is_it = matches!(t.op(read), Op::Select | Op::VecGet) && t.args(read)[1] == index;
            is_it.then(|| t.make(t.op(read), &[t.args(read)[0], x], t.sort(read)))
        });
        // A scan for the best cell takes the one before its start for that.
        let next = t.offset(x, if walk.rises() { 1 } else { -1 });
        let next = walk.start.filter(|&start| start != TermId::ZERO).map(|_| next);
        for body in outcomes(t, general) {
            for value in [x].into_iter().chain(next) {
                let guard = walk.has_begun(t, value);
                self.words.add(Kind::Effect, claim(t, &[guard], body));
            }
        }
    }
}

fn outcomes(t: &mut Terms, atom: TermId) -> Vec<TermId> {
    let mut forms = vec![atom, t.not(atom)];
    if let (Op::Le, &[a, b]) = (t.op(atom), t.args(atom)) {
        forms.push(t.le(b, a));
    }
    forms
}
