//! A sequence is a vector that starts at 0. Its operators move cells, so a read of one is a read of a
//! leaf at a shifted index; `shift.rs` takes it from there.

use super::Lowering;
use super::names::{Key, Step};
use super::read::View;
use crate::term::{Op, SortId, TermId, Terms};
use crate::tuning::{LONGEST_LITERAL, SHORT_RANGE};

/// The cells of a sequence from some index on.
#[derive(Clone, Copy)]
pub struct Tail<'v> {
    pub of: &'v View,
    pub from: TermId,
}

impl Lowering {
    pub(super) fn length_of(&mut self, t: &mut Terms, sequence: TermId) -> TermId {
        self.at(t, sequence, &[Step::End])
    }

    /// `None` if the operator is not one that builds a sequence.
    pub(super) fn of_sequence(
        &mut self,
        t: &mut Terms,
        term: TermId,
        path: &[Step],
    ) -> Option<TermId> {
        match *path {
            _ if !t.is_sequence(t.sort(term)) => None,
            [Step::Fst] => Some(TermId::ZERO),
            [Step::End] => self.sequence_length(t, term),
            [Step::At(index), ref rest @ ..] => self.sequence_cell(t, term, index, rest),
            _ => None,
        }
    }

    fn sequence_length(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let args = t.args(term).to_vec();
        Some(match (t.op(term), &args[..]) {
            (Op::SeqEmpty, _) => TermId::ZERO,
            (Op::SeqUnit, _) => TermId::ONE,
            (Op::SeqConcat, parts) => {
                let lengths: Vec<TermId> =
                    parts.iter().map(|&part| self.length_of(t, part)).collect();
                t.sum(&lengths)
            }
            (Op::SeqExtract, &[whole, start, wanted]) => {
                let (whole, (start, wanted)) =
                    (self.length_of(t, whole), self.range(t, start, wanted));
                let left = t.minus(whole, start);
                let taken = self.in_order(t, wanted, left).0;
                let conditions = [start, taken].map(|number| self.at_most(t, TermId::ZERO, number));
                let is_proper = t.and(&conditions);
                t.when(is_proper, taken)
            }
            (Op::SeqUpdate | Op::SeqRev, &[inner, ..]) => self.length_of(t, inner),
            (Op::SeqOfArray, &[_, lo, hi]) => {
                let (lo, hi) = self.range(t, lo, hi);
                let (ordered, distance) = (self.at_most(t, lo, hi), t.minus(hi, lo));
                t.when(ordered, distance)
            }
            (Op::SeqFilter, &[predicate, inner]) => {
                let end = self.length_of(t, inner);
                self.kept_before(t, predicate, inner, end)
            }
            _ => return None,
        })
    }

    /// Outside the sequence the result does not matter.
    fn sequence_cell(
        &mut self,
        t: &mut Terms,
        term: TermId,
        index: TermId,
        rest: &[Step],
    ) -> Option<TermId> {
        let args = t.args(term).to_vec();
        let read = |this: &mut Self, t: &mut Terms, inner: TermId, index: TermId| {
            this.at(t, inner, &[&[Step::At(index)], rest].concat())
        };
        Some(match (t.op(term), &args[..]) {
            (Op::SeqEmpty, _) => {
                let (_, sort) = t.index_and_cell(t.sort(term))?;
                let anything = self.names.constant(t, Key::Any(sort), sort);
                self.content(t, anything, rest)
            }
            (Op::SeqUnit, &[value]) => self.at(t, value, rest),
            (Op::SeqConcat, parts) => {
                let (mut start, mut cases) = (TermId::ZERO, Vec::new());
                for &part in parts {
                    let length = self.length_of(t, part);
                    let end = t.sum(&[start, length]);
                    let is_past = if t.is_closed(index) {
                        self.at_most(t, end, index)
                    } else {
                        t.le(end, index)
                    };
                    if is_past != TermId::TRUE && length != TermId::ZERO {
                        cases.push((is_past, part, t.minus(index, start)));
                        if is_past == TermId::FALSE {
                            break;
                        }
                    }
                    start = end;
                }
                let (_, last, at) = cases.pop().unwrap_or((TermId::TRUE, parts[0], index));
                let last = read(self, t, last, at);
                cases.into_iter().rfold(last, |later, (is_past, part, at)| {
                    let own = read(self, t, part, at);
                    t.ite(is_past, later, own)
                })
            }
            (Op::SeqExtract | Op::SeqOfArray, &[inner, start, _]) => {
                let start = self.at(t, start, &[]);
                let moved = t.sum(&[index, start]);
                read(self, t, inner, moved)
            }
            (Op::SeqUpdate, &[inner, start, patch]) => {
                let (start, length) = (self.at(t, start, &[]), self.length_of(t, patch));
                let (end, moved) = (t.sum(&[start, length]), t.minus(index, start));
                let conditions =
                    [self.at_most(t, TermId::ZERO, start), t.within(start, index, end)];
                let is_patched = t.and(&conditions);
                let (new, old) = (read(self, t, patch, moved), read(self, t, inner, index));
                t.ite(is_patched, new, old)
            }
            (Op::SeqRev, &[inner]) => {
                let length = self.length_of(t, inner);
                let last = t.offset(length, -1);
                let mirrored = t.minus(last, index);
                read(self, t, inner, mirrored)
            }
            (Op::SeqFilter, &[predicate, inner]) => {
                let (length, end) = (self.length_of(t, term), self.length_of(t, inner));
                let place = t.variable(SortId::INT, &[index]);
                let rank = self.kept_before(t, predicate, inner, place);
                let facts = [
                    t.within(TermId::ZERO, place, end),
                    self.holds_of_cell(t, predicate, inner, place),
                    t.eq(rank, index),
                ];
                let (inside, facts) = (t.within(TermId::ZERO, index, length), t.and(&facts));
                let body = t.implies(inside, facts);
                let place = t.make(Op::Choice, &[place, body], SortId::INT);
                read(self, t, inner, place)
            }
            _ => return None,
        })
    }

    pub(super) fn holds_of_cell(
        &mut self,
        t: &mut Terms,
        predicate: TermId,
        sequence: TermId,
        index: TermId,
    ) -> TermId {
        let cell = self.key(t, &View::of(t, sequence).cell(t, index));
        self.at(t, predicate, &[Step::At(cell)])
    }

    /// How many cells before `end` satisfy the predicate.
    fn kept_before(
        &mut self,
        t: &mut Terms,
        predicate: TermId,
        sequence: TermId,
        end: TermId,
    ) -> TermId {
        let x = t.variable(SortId::INT, &[end]);
        let is_kept = self.holds_of_cell(t, predicate, sequence, x);
        let summand = t.indicator(is_kept);
        self.total(t, x, Some((TermId::ZERO, end)), summand).value
    }

    /// A handle for the unspecified value of a read that is not `inside`. It holds the sequence only
    /// if some such read does fall outside, which spares a universal for each sequence that is read.
    pub(super) fn handle_if_outside(
        &mut self,
        t: &mut Terms,
        sequence: TermId,
        inside: TermId,
    ) -> TermId {
        let sequence = self.rewriting.definitions.resolve(t, sequence);
        let handle = self.key_of(t, sequence);
        let (Op::Choice, &[variable, holds]) = (t.op(handle), t.args(handle)) else {
            return handle;
        };
        // The choice of a member is not there to be weakened.
        if !t.is_closed(inside) || !t.is_closed(handle) || t.op(sequence) == Op::Choose {
            return handle;
        }
        // A cell that is a collection is also read within totals, which would have the other handle.
        if super::is_composite(t, t.signature_of(sequence).1) {
            return handle;
        }
        let needed = self.names.constant(t, Key::Needed(handle), SortId::BOOL);
        let either = t.or(&[inside, needed]);
        self.side_conditions.push(either);
        let body = t.implies(needed, holds);
        self.noted(t.make(Op::Choice, &[variable, body], t.sort(sequence)), "named", &[sequence])
    }

    pub(super) fn equal_sequences(&mut self, t: &mut Terms, a: &View, b: &View) -> TermId {
        let [own, other] = [a, b].map(|view| self.part(t, view, Step::End));
        let same_length = t.eq(own, other);
        if same_length == TermId::FALSE {
            return same_length;
        }
        let length =
            if longest(t, other).is_some() && t.as_int(own).is_none() { other } else { own };
        let [a, b] = [a, b].map(|of| Tail { of, from: TermId::ZERO });
        let same_cells = self.agree(t, a, b, length);
        t.and(&[same_length, same_cells])
    }

    /// That two sequences have the same cells for some length.
    pub(super) fn agree(&mut self, t: &mut Terms, a: Tail, b: Tail, length: TermId) -> TermId {
        let same_at = |this: &mut Self, t: &mut Terms, step: TermId| {
            let [a, b] = [a, b].map(|tail| {
                let index = t.sum(&[tail.from, step]);
                tail.of.cell(t, index)
            });
            crate::term::deep(|| this.equal(t, &a, &b))
        };
        let Some(most) = longest(t, length) else {
            let context = [a.of.context(), b.of.context(), vec![a.from, b.from, length]].concat();
            let x = t.variable(SortId::INT, &context);
            let same = same_at(self, t, x);
            return self.throughout(t, x, (TermId::ZERO, length), same);
        };
        let cell = |step: u32| {
            let step = t.int(step);
            let (exists, same) = (t.lt(step, length), same_at(self, t, step));
            t.implies(exists, same)
        };
        let cells: Vec<TermId> = (0..most).map(cell).collect();
        t.and(&cells)
    }
}

/// A bound on a length, if it is short enough for the cells to be written out.
pub fn longest(t: &Terms, length: TermId) -> Option<u32> {
    let number = |term: TermId, most: u32| {
        t.as_int(term).and_then(|n| u32::try_from(n).ok()).filter(|&n| n <= most)
    };
    let (Op::Ite, &[condition, yes, no]) = (t.op(length), t.args(length)) else {
        return number(length, LONGEST_LITERAL);
    };
    match (t.op(condition), t.args(condition), no) {
        (Op::Le, &[a, b], _) if (a, b) == (yes, no) => {
            number(a, SHORT_RANGE).or(number(b, SHORT_RANGE))
        }
        (.., TermId::ZERO) => crate::term::deep(|| longest(t, yes)).filter(|&n| n <= SHORT_RANGE),
        _ => None,
    }
}
