//! A table as a term: a balanced tree of `ite` on the position of its key. Printing and the oracle
//! both need one, and differ in what they put at the leaves.

use super::datum::Datum;
use super::evaluator::{Evaluator, Outcome};
use super::table::Span;
use crate::term::{BvOp, Int, Op, SortId, TermId};

pub enum Branches {
    Cell(Datum),
    /// The value of the sort with the rank that the term gives.
    Ranked(TermId, SortId),
    Ite(TermId, Box<[Branches; 2]>),
}

impl Evaluator<'_> {
    pub(super) fn make(&mut self, op: Op, args: &[TermId], sort: SortId) -> Outcome<TermId> {
        Ok(self.terms.edit()?.make(op, args, sort))
    }

    pub(super) fn numeral(&mut self, number: Int, sort: SortId) -> Outcome<TermId> {
        Ok(self.terms.edit()?.numeral(number, sort))
    }

    pub(super) fn ite(&mut self, test: TermId, then: TermId, otherwise: TermId) -> Outcome<TermId> {
        match (then, otherwise) {
            _ if then == otherwise => Ok(then),
            (TermId::TRUE, TermId::FALSE) => Ok(test),
            _ => self.make(Op::Ite, &[test, then, otherwise], self.terms.sort(then)),
        }
    }

    /// `position < bound`, for an integer or a bit-vector.
    pub(super) fn below(&mut self, position: TermId, bound: Int) -> Outcome<TermId> {
        let sort = self.terms.sort(position);
        let bound = self.numeral(bound, sort)?;
        let less = if sort == SortId::INT { Op::Lt } else { Op::Bv(BvOp::Ult) };
        self.make(less, &[position, bound], SortId::BOOL)
    }

    pub(super) fn with_constant(&mut self, op: Op, term: TermId, constant: Int) -> Outcome<TermId> {
        let neutral = if op == Op::Add { Int::ZERO } else { Int::ONE };
        if constant == neutral {
            return Ok(term);
        }
        let constant = self.numeral(constant, SortId::INT)?;
        let args = if op == Op::Mul { [constant, term] } else { [term, constant] };
        self.make(op, &args, SortId::INT)
    }

    /// The cell at `position`, an integer or a bit-vector that lies in one of the spans.
    pub(super) fn branches(&mut self, spans: &[Span], mut position: TermId) -> Outcome<Branches> {
        if let (before @ [_, ..], after) = spans.split_at(spans.len() / 2) {
            let test = self.below(position, after[0].start.clone().unwrap_or_default())?;
            let sides = [self.branches(before, position)?, self.branches(after, position)?];
            return Ok(Branches::Ite(test, Box::new(sides)));
        }
        if let Some(cell) = spans[0].pattern.constant() {
            return Ok(Branches::Cell(cell.clone()));
        }
        if self.terms.sort(position) != SortId::INT {
            position = self.make(Op::Bv(BvOp::ToNat), &[position], SortId::INT)?;
        }
        let cells = spans[0].pattern.cells();
        let turn = self.with_constant(Op::Div, position, cells.len().into())?;
        let phase = self.with_constant(Op::Mod, position, cells.len().into())?;
        self.by_phase(cells, 0, turn, phase)
    }

    fn by_phase(
        &mut self,
        cells: &[Datum],
        first: usize,
        turn: TermId,
        phase: TermId,
    ) -> Outcome<Branches> {
        match cells {
            [Datum::Ranked(form, sort)] => {
                let rise = self.with_constant(Op::Mul, turn, form.split(0).0)?;
                Ok(Branches::Ranked(
                    self.with_constant(Op::Add, rise, form.constant.clone())?,
                    *sort,
                ))
            }
            [cell, rest @ ..] if rest.iter().all(|other| other == cell) && !self.varies(cell) => {
                Ok(Branches::Cell(cell.clone()))
            }
            _ => {
                let (before, after) = cells.split_at(cells.len() / 2);
                let middle = first + before.len();
                let test = self.below(phase, middle.into())?;
                let before = self.by_phase(before, first, turn, phase)?;
                Ok(Branches::Ite(
                    test,
                    Box::new([before, self.by_phase(after, middle, turn, phase)?]),
                ))
            }
        }
    }
}
