//! Folds. A short one is run step by step. A long one is a total if each step only adds to the result,
//! and otherwise is run stretch by stretch, skipping ahead where the result comes round again.

use super::datum::Datum;
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::regular::iterate;
use super::sweep::{BRIEF, Range, THOROUGH};
use crate::term::{Int, Op, SortId, TermId};

const TOO_LONG: Halt = Halt::Stuck("a fold has too many different steps");

struct Fold {
    function: Datum,
    is_result_first: bool,
}

impl Evaluator<'_> {
    pub(super) fn fold(&mut self, term: TermId, args: &[TermId]) -> Outcome<Datum> {
        let is_result_first = self.terms.op(term) == Op::SeqFold;
        let fold = Fold { function: self.function(args[0])?, is_result_first };
        let (start, source) = (self.eval(args[1])?, self.eval(args[2])?);
        let length = match is_result_first {
            true => self.vector(&source)?.end,
            false => self.finite_sum(&source, None)?,
        };
        let is_short = length.as_constant().is_some_and(|length| *length <= BRIEF.into());
        if !is_short && self.terms.sort(term) == SortId::INT {
            match self.increments(&fold, &source) {
                Ok(total) => return Ok(Datum::integer(start.number()? + &total)),
                Err(Halt::Stuck(_)) => {}
                Err(halt) => return Err(halt),
            }
        }
        let source = self.settle(&source)?;
        let stretches = match is_result_first {
            true => self.apart(|this| this.stretches(&source))?,
            false => self.apart(|this| this.members(&source))?,
        };
        let mut steps_left = THOROUGH;
        stretches.into_iter().try_fold(start, |result, (element, times)| {
            iterate(result, &times, |result| {
                steps_left = steps_left.checked_sub(1).ok_or(TOO_LONG)?;
                self.step(&fold, &element, result).and_then(|next| self.compact(next))
            })
        })
    }

    fn step(&mut self, fold: &Fold, element: &Datum, result: &Datum) -> Outcome<Datum> {
        let mut args = [element.clone(), result.clone()];
        if fold.is_result_first {
            args.reverse();
        }
        self.apply(fold.function.clone(), &args)
    }

    /// What all the steps add, if each adds the same whatever the result so far.
    fn increments(&mut self, fold: &Fold, source: &Datum) -> Outcome<Linear> {
        let mut increment = |this: &mut Self, element: &Datum| {
            let added = this.step(fold, element, &Datum::int(0))?.number()?;
            let only_adds = this.all(SortId::INT, Range::default(), &mut |this, result| {
                let next = this.step(fold, element, result)?.number()?;
                this.same_number(&next, &(result.number()? + &added))
            })?;
            if only_adds { Ok(added) } else { Err(TOO_LONG) }
        };
        if !fold.is_result_first {
            return self.weighted_sum(source, &mut increment);
        }
        let sequence = self.vector(source)?;
        self.finite_total(SortId::INT, sequence.range(), &mut |this, index| {
            this.read(&sequence.cells, index).and_then(|cell| increment(this, &cell))
        })
    }

    /// The cells of a sequence in order, each with how often it is repeated.
    fn stretches(&mut self, sequence: &Datum) -> Outcome<Vec<(Datum, Int)>> {
        let (sequence, mut stretches) = (self.vector(sequence)?, Vec::new());
        if sequence.end.constant.is_zero() {
            return Ok(stretches);
        }
        let table = self.table_on(&sequence.cells, sequence.range(), THOROUGH)?;
        for span in table.runs().spans(Some(&Int::ZERO), Some(&sequence.end.constant)) {
            if let (Some(cell), Some(length)) = (span.pattern.constant(), span.length()) {
                stretches.push((cell.clone(), length));
                continue;
            }
            for position in
                span.positions(THOROUGH.saturating_sub(stretches.len())).ok_or(TOO_LONG)?
            {
                stretches.push((self.cell(span.pattern, &Linear::of(position))?, Int::ONE));
            }
        }
        Ok(stretches)
    }

    /// The elements of a set or bag that does not vary, with their counts, in an order that depends
    /// on nothing else.
    pub(super) fn members(&mut self, collection: &Datum) -> Outcome<Vec<(Datum, Int)>> {
        let (table, mut members) = (self.table(collection)?, Vec::new());
        let (index, mut unranked) = (table.index(), Vec::new());
        for span in self.spans(&table) {
            if span
                .pattern
                .cells()
                .iter()
                .all(|cell| cell.number().is_ok_and(|n| n == Linear::of(0)))
            {
                continue;
            }
            for position in
                span.positions(THOROUGH.saturating_sub(members.len())).ok_or(TOO_LONG)?
            {
                let count =
                    self.cell(span.pattern, &Linear::of(position.clone()))?.number()?.constant;
                let member = self.nth(index, &position)?;
                match position < Int::ZERO && index != SortId::INT {
                    _ if count.is_zero() => {}
                    true => unranked.push((self.export(&member, index)?, member, count)),
                    false => members.push((member, count)),
                }
            }
        }
        // Negative positions depend on the order of evaluation.
        unranked.sort_by(|a, b| a.0.cmp(&b.0));
        members.extend(unranked.into_iter().map(|(_, member, count)| (member, count)));
        Ok(members)
    }
}
