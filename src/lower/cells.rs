//! What is asked of the elements of a sequence or a range, asked of its indices. That spares an image.

use super::names::Step;
use super::{Lowering, Range};
use crate::rewrite::Input;
use crate::term::{Op, SortId, TermId, Terms};

impl Lowering {
    /// The sequence whose bag this is.
    pub(super) fn sequence_in(&self, t: &Terms, bag: TermId) -> Option<TermId> {
        let (Op::VecBagOf, &[sequence]) = (t.op(bag), t.args(bag)) else { return None };
        t.is_sequence(t.sort(sequence)).then_some(sequence)
    }

    /// `term`, which is `all` or `some` of a bag, when that is made of the cells of sequences.
    pub(super) fn of_parts(
        &mut self,
        t: &mut Terms,
        term: TermId,
        predicate: TermId,
        bag: TermId,
    ) -> Option<TermId> {
        if !self.traits.has_sequences {
            return None;
        }
        let (op, bag) = (t.op(term), self.rewriting.resolve(t, bag));
        if matches!(t.op(bag), Op::UnionDisjoint | Op::Union | Op::Support) {
            let inners = t.args(bag).to_vec();
            let part = |inner: TermId| {
                let part = t.make(op, &[predicate, inner], SortId::BOOL);
                self.at(t, part, &[])
            };
            let parts: Vec<TermId> = inners.into_iter().map(part).collect();
            return Some(if op == Op::All { t.and(&parts) } else { t.or(&parts) });
        }
        let sequence = self.sequence_in(t, bag)?;
        let (x, end) = (t.variable(SortId::INT, &[]), self.length_of(t, sequence));
        let holds = self.holds_of_cell(t, predicate, sequence, x);
        let claim = if op == Op::All { holds } else { t.not(holds) };
        let always = self.throughout(t, x, (TermId::ZERO, end), claim);
        Some(if op == Op::All { always } else { t.not(always) })
    }

    /// An index at which a range of numbers has its least or greatest cell, if it has any.
    pub(super) fn extreme_place(
        &mut self,
        t: &mut Terms,
        cells: TermId,
        (lo, hi): Range,
        greatest: bool,
    ) -> TermId {
        let x = t.variable(SortId::INT, &[]);
        let w = t.variable(SortId::INT, &[x]);
        let (any, best) = (self.at(t, cells, &[Step::At(x)]), self.at(t, cells, &[Step::At(w)]));
        let beats = if greatest { t.le(any, best) } else { t.le(best, any) };
        let (inhabited, inside) = (t.lt(lo, hi), t.within(lo, w, hi));
        let parts = [t.implies(inhabited, inside), self.throughout(t, x, (lo, hi), beats)];
        let body = t.and(&parts);
        let law = if greatest { "greatest-cell" } else { "least-cell" };
        let mut arguments = [cells, Input::of_kernel(t, lo).0, Input::of_kernel(t, hi).0];
        if t.is_sequence(t.sort(cells)) {
            let cell = t.make(Op::VecGet, &[cells, x], t.sort(any));
            arguments[0] = t.lambda(&[x], cell);
        }
        self.noted(t.make(Op::Choice, &[w, body], SortId::INT), law, &arguments)
    }
}
