//! Sets and bags as functions: membership and counts through each operator, and extreme elements.

use super::Lowering;
use super::names::{Owner, Step};
use crate::term::{Op, Set, SortId, TermId, Terms, deep};

/// The least or greatest element of a collection of integers.
#[derive(Clone, Copy, Debug)]
pub struct Extreme {
    pub exists: TermId,
    pub value: TermId,
}

impl Lowering {
    /// A variable for the elements of a collection.
    pub(super) fn element(&self, t: &mut Terms, collection: TermId, avoid: &[TermId]) -> TermId {
        let sort = t.index_and_cell(t.sort(collection)).map_or(SortId::INT, |(index, _)| index);
        t.variable(sort, avoid)
    }

    pub(super) fn member(&mut self, t: &mut Terms, collection: TermId, x: TermId) -> TermId {
        if t.is_set(collection) {
            return self.at(t, collection, &[Step::At(x)]);
        }
        let collection = self.rewriting.resolve(t, collection);
        if let Some(&known) = self.members.get(&(collection, x)) {
            return known;
        }
        let member = match t.op(collection) {
            Op::Union | Op::UnionDisjoint | Op::Inter | Op::Remove | Op::Support | Op::Filter => {
                deep(|| self.push_member(t, collection, x))
            }
            _ => {
                let count = self.count(t, collection, x);
                t.le(TermId::ONE, count)
            }
        };
        self.members.insert((collection, x), member);
        member
    }

    pub(super) fn count(&mut self, t: &mut Terms, collection: TermId, x: TermId) -> TermId {
        let cell = self.at(t, collection, &[Step::At(x)]);
        if t.is_set(collection) { t.indicator(cell) } else { cell }
    }

    /// Whether an input term, which may be an `ExtInt` among integers, is the element `x`.
    fn is_element(&mut self, t: &mut Terms, term: TermId, x: TermId) -> TermId {
        let (finite, key) = self.as_element(t, term, t.sort(x));
        let same = t.eq(x, key);
        t.and(&[finite, same])
    }

    /// Whether `term` is a value of the sort `element`, and which.
    pub(super) fn as_element(
        &mut self,
        t: &mut Terms,
        term: TermId,
        element: SortId,
    ) -> (TermId, TermId) {
        match t.sort(term) == element {
            true => (TermId::TRUE, self.key_of(t, term)),
            false => (self.at(t, term, &[Step::IsFinite]), self.at(t, term, &[Step::Number])),
        }
    }

    pub(super) fn push_member(&mut self, t: &mut Terms, term: TermId, x: TermId) -> TermId {
        let args = t.args(term).to_vec();
        match (t.op(term), &args[..]) {
            (Op::Empty, _) => TermId::FALSE,
            (Op::Singleton, &[element]) => self.is_element(t, element, x),
            (Op::Universe, _) => {
                self.names.read(t, Owner::Universe(t.sort(term)), &[], t.sort(term), &[Step::At(x)])
            }
            (Op::Support, &[inner]) => self.member(t, inner, x),
            (Op::Filter, &[predicate, inner]) => {
                let parts = [self.member(t, inner, x), self.at(t, predicate, &[Step::At(x)])];
                t.and(&parts)
            }
            (op @ (Op::Union | Op::UnionDisjoint | Op::Inter | Op::Minus | Op::Remove), _) => {
                let mut parts: Vec<TermId> =
                    args.iter().map(|&arg| self.member(t, arg, x)).collect();
                if matches!(op, Op::Minus | Op::Remove) {
                    parts.iter_mut().skip(1).for_each(|part| *part = t.not(*part));
                }
                if matches!(op, Op::Union | Op::UnionDisjoint) {
                    t.or(&parts)
                } else {
                    t.and(&parts)
                }
            }
            _ => {
                let count = self.image_count(t, term, x);
                t.le(TermId::ONE, count)
            }
        }
    }

    pub(super) fn push_count(&mut self, t: &mut Terms, term: TermId, x: TermId) -> TermId {
        let args = t.args(term).to_vec();
        match (t.op(term), &args[..]) {
            (Op::Empty | Op::Singleton | Op::Support, _) => {
                let member = self.push_member(t, term, x);
                t.indicator(member)
            }
            (Op::Copies, &[element, copies]) => {
                let (hit, copies) = (self.is_element(t, element, x), self.at(t, copies, &[]));
                let copies = t.length(TermId::ZERO, copies);
                t.when(hit, copies)
            }
            (op @ (Op::Union | Op::Inter), _) => {
                // In one order and without repeats, so that regrouped unions are one term.
                let operands = self.operands(t, term, |inner| inner == op);
                let mut counts: Vec<TermId> =
                    operands.into_iter().map(|part| self.count(t, part, x)).collect();
                counts.sort_unstable();
                counts.dedup();
                let combine = |a: TermId, b: TermId| match (op, a) {
                    (Op::Union, TermId::ZERO) => b,
                    (Op::Union, _) => t.greater_of(a, b),
                    (_, TermId::ZERO) => a,
                    _ => t.lesser_of(a, b),
                };
                counts.into_iter().reduce(combine).unwrap_or(TermId::ZERO)
            }
            (op @ (Op::UnionDisjoint | Op::Minus | Op::Remove), &[first, ref others @ ..]) => {
                let first = self.count(t, first, x);
                others.iter().fold(first, |kept, &other| {
                    let other = self.count(t, other, x);
                    match op {
                        Op::UnionDisjoint => t.sum(&[kept, other]),
                        Op::Minus => t.length(other, kept),
                        _ => {
                            let absent = t.le(other, TermId::ZERO);
                            t.when(absent, kept)
                        }
                    }
                })
            }
            _ => self.image_count(t, term, x),
        }
    }

    /// The distinct operands below a tree of the operators that `joins` accepts.
    fn operands(&mut self, t: &mut Terms, term: TermId, joins: impl Fn(Op) -> bool) -> Vec<TermId> {
        let (mut operands, mut seen, mut stack) = (Vec::new(), Set::default(), vec![term]);
        while let Some(next) = stack.pop() {
            let next = self.rewriting.resolve(t, next);
            if !seen.insert(next) {
            } else if joins(t.op(next)) {
                stack.extend(t.args(next).iter().rev());
            } else {
                operands.push(next);
            }
        }
        operands
    }

    pub(super) fn is_empty(&mut self, t: &mut Terms, collection: TermId) -> TermId {
        let x = self.element(t, collection, &[]);
        let member = self.member(t, collection, x);
        let absent = t.not(member);
        t.forall(&[x], absent)
    }

    /// An element `w` with `also(w)` that is a member if anything is, and then has `beats(w, y)` for
    /// every member `y`.
    pub(super) fn pick(
        &mut self,
        t: &mut Terms,
        collection: TermId,
        also: impl FnOnce(&mut Terms, TermId) -> TermId,
        beats: impl FnOnce(&mut Terms, TermId, TermId) -> TermId,
    ) -> TermId {
        let y = self.element(t, collection, &[]);
        let w = self.element(t, collection, &[y]);
        let (any, best) =
            (self.member(t, collection, y), [self.member(t, collection, w), beats(t, w, y)]);
        let best = t.and(&best);
        let body = t.implies(any, best);
        let parts = [t.forall(&[y], body), also(t, w)];
        let body = t.and(&parts);
        t.make(Op::Choice, &[w, body], t.sort(w))
    }

    /// The extreme elements of the parts of a union: order between unions is order between parts.
    pub(super) fn extremes(
        &mut self,
        t: &mut Terms,
        collection: TermId,
        greatest: bool,
    ) -> Vec<Extreme> {
        let parts = self.operands(t, collection, |op| {
            matches!(op, Op::Union | Op::UnionDisjoint | Op::Support)
        });
        let extreme = |part: TermId| {
            if let Some(sequence) = self.sequence_in(t, part) {
                let end = self.length_of(t, sequence);
                let place = self.extreme_place(t, sequence, (TermId::ZERO, end), greatest);
                let value = self.at(t, sequence, &[Step::At(place)]);
                return Extreme { exists: t.lt(TermId::ZERO, end), value };
            }
            let value = match (t.op(part), t.args(part)) {
                (Op::Empty, _) => TermId::ZERO,
                (Op::Singleton | Op::Copies, &[element, ..]) => {
                    self.as_element(t, element, SortId::INT).1
                }
                (Op::Range, &[lo, hi]) => self.at(t, if greatest { hi } else { lo }, &[]),
                _ => {
                    let choice = self.pick(
                        t,
                        part,
                        |_, _| TermId::TRUE,
                        |t, w, y| if greatest { t.le(y, w) } else { t.le(w, y) },
                    );
                    self.noted(
                        choice,
                        if greatest { "greatest-member" } else { "least-member" },
                        &[part],
                    )
                }
            };
            Extreme { exists: self.member(t, part, value), value }
        };
        parts.into_iter().map(extreme).collect()
    }

    pub(super) fn extreme(&mut self, t: &mut Terms, collection: TermId, greatest: bool) -> Extreme {
        let none = Extreme { exists: TermId::FALSE, value: TermId::ZERO };
        self.extremes(t, collection, greatest).into_iter().fold(none, |a, b| {
            let better = if greatest { t.le(b.value, a.value) } else { t.le(a.value, b.value) };
            let unbeaten = t.implies(b.exists, better);
            let wins = t.and(&[a.exists, unbeaten]);
            Extreme { exists: t.or(&[a.exists, b.exists]), value: t.ite(wins, a.value, b.value) }
        })
    }

    pub(super) fn extended_part(&mut self, t: &mut Terms, term: TermId, step: Step) -> TermId {
        let op = t.op(term);
        let Extreme { exists, value } = match (op, t.args(term)) {
            (Op::ExtFinite, &[number]) => {
                Extreme { exists: TermId::TRUE, value: self.at(t, number, &[]) }
            }
            (Op::Inf | Op::Sup, &[bag]) => self.extreme(t, bag, op == Op::Sup),
            _ => Extreme { exists: TermId::FALSE, value: TermId::ZERO },
        };
        match step {
            Step::IsFinite => exists,
            Step::IsTop => TermId::of_bool(matches!(op, Op::ExtTop | Op::Inf)),
            _ => value,
        }
    }

    /// `a < b` or `a <= b`, on collections of integers.
    pub(super) fn order(&mut self, t: &mut Terms, a: TermId, b: TermId, strict: bool) -> TermId {
        let (tops, bottoms) = (self.extremes(t, a, true), self.extremes(t, b, false));
        let mut pairs = Vec::new();
        for (top, bottom) in
            tops.iter().flat_map(|top| bottoms.iter().map(move |bottom| (top, bottom)))
        {
            let ordered =
                if strict { t.lt(top.value, bottom.value) } else { t.le(top.value, bottom.value) };
            let clause = [t.not(top.exists), t.not(bottom.exists), ordered];
            pairs.push(t.or(&clause));
        }
        t.and(&pairs)
    }
}
