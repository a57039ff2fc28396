//! Sums and extremes of `Real` cells. On each piece of a sweep such a cell is one number, or a natural
//! number that is linear in the variable.

use std::sync::Arc;

use super::datum::{Datum, ILL_SORTED};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::Range;
use crate::model::Value;
use crate::term::{Int, Op, Rational, SortId, TermId};

fn real(number: Rational) -> Datum {
    Datum::Scalar(Value::Real(Arc::new(number)))
}

impl Evaluator<'_> {
    /// `None` when the term is no sum or extreme of `Real` cells.
    pub(super) fn on_real_cells(
        &mut self,
        term: TermId,
        op: Op,
        args: &[TermId],
    ) -> Outcome<Option<Datum>> {
        let amount = if op == Op::HasSum { args[1] } else { term };
        if self.terms.sort(amount) != SortId::REAL {
            return Ok(None);
        }
        let (cells, range, weights) = match op {
            Op::HasSum => (self.function(args[0])?, None, None),
            Op::Sum => (self.function(args[0])?, None, Some(self.eval(args[1])?)),
            Op::VecSum => {
                self.vector_of(args[0]).map(|v| (v.cells.clone(), Some(v.range()), None))?
            }
            Op::ArraySum | Op::ArrayMin | Op::ArrayMax => {
                (self.function(args[0])?, Some(self.range(args[1], args[2])?), None)
            }
            _ => return Ok(None),
        };
        let index = self.index_sort(&cells)?;
        let range = range.unwrap_or_else(|| self.domain(index));
        if matches!(op, Op::ArrayMin | Op::ArrayMax) {
            return match self.real_extreme(&cells, range, op == Op::ArrayMax)? {
                None => {
                    self.eval_all(args).and_then(|args| self.unspecified(term, &args)).map(Some)
                }
                extreme => Ok(extreme),
            };
        }
        Ok(Some(match (op, self.real_sum(&cells, range, weights.as_ref())?) {
            (Op::HasSum, None) => Datum::bool(false),
            (Op::HasSum, Some(sum)) => {
                Datum::bool(self.eval(amount).and_then(|s| self.equal(&sum, &s))?)
            }
            (_, sum) => sum.ok_or(Halt::Stuck("a sum is infinite"))?,
        }))
    }

    /// A cell as a number times a linear form.
    fn factors(&mut self, cells: &Datum, key: &Datum) -> Outcome<(Rational, Linear)> {
        match self.read(cells, key)? {
            Datum::Ranked(rank, _) if self.non_negative(&rank)? => {
                Ok((Rational::ONE, (*rank).clone()))
            }
            cell => match self.settle(&cell)? {
                Datum::Scalar(Value::Real(number)) => {
                    Ok(((*number).clone(), Linear::of(!number.is_zero())))
                }
                _ => Err(ILL_SORTED),
            },
        }
    }

    /// `None` when infinitely many summands are not zero.
    fn real_sum(
        &mut self,
        cells: &Datum,
        range: Range,
        weights: Option<&Datum>,
    ) -> Outcome<Option<Datum>> {
        let index = self.index_sort(cells)?;
        let pieces = self.visit(index, range, &mut |this, key| {
            let weight = weights.map_or(Ok(Linear::of(1)), |weights| this.count(weights, key))?;
            if this.is_zero(&weight)? {
                return Ok((Rational::ZERO, Linear::default()));
            }
            let (number, form) = this.factors(cells, key)?;
            Ok((number, this.product(&weight, &form)?))
        })?;
        let mut sum = Rational::ZERO;
        for (range, (number, form)) in pieces {
            match self.sum_on(&range, &form)? {
                Some(times) => sum += number * self.pin(&times)?,
                None if self.is_vast(index) => {
                    return Err(Halt::Stuck("a sort has too many values to count"));
                }
                None => return Ok(None),
            }
        }
        Ok(Some(real(sum)))
    }

    /// `None` when the range is empty, or its cells have no bound.
    pub(super) fn real_extreme(
        &mut self,
        cells: &Datum,
        range: Range,
        largest: bool,
    ) -> Outcome<Option<Datum>> {
        let (index, mut candidates) = (self.index_sort(cells)?, Vec::new());
        for (range, (number, mut form)) in
            self.visit(index, range, &mut |this, key| this.factors(cells, key))?
        {
            let (slope, _) = form.split(self.levels.len());
            if !slope.is_zero() {
                let place = if (slope > Int::ZERO) == largest { range.last() } else { range.start };
                let Some(place) = place else { return Ok(None) };
                form = form.at(&place);
            }
            candidates.push(number * self.pin(&form)?);
        }
        Ok(if largest { candidates.into_iter().max() } else { candidates.into_iter().min() }
            .map(real))
    }
}
