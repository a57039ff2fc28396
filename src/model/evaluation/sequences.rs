//! Sequences: vectors that start at 0. An operator that moves cells is defined by its length and the
//! cell at each index. One that keeps or drops cells by what they hold is built run by run.

use super::datum::{Datum, ILL_SORTED};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::pointwise::Vector;
use super::sweep::{Body, Range, THOROUGH};
use super::table::{Runs, Span, Table};
use super::totals::Extreme;
use crate::term::{Int, Op, SortId, TermId};

const TOO_MANY: Halt = Halt::Stuck("a sequence has too many occurrences to replace");

/// A sequence that is being built from left to right.
#[derive(Default)]
struct Growing {
    runs: Runs,
    length: Int,
}

/// The indices of a span that are marked true: the first few, and the period with which they repeat.
struct Marked {
    firsts: Vec<Int>,
    period: usize,
    count: Int,
}

impl Marked {
    fn of(span: &Span) -> Outcome<Marked> {
        let (Some(start), Some(end)) = (&span.start, &span.end) else { return Err(ILL_SORTED) };
        let cells = span.pattern.cells();
        let is_marked = |index: &Int| cells[index % cells.len()] == Datum::bool(true);
        let turn = (0..cells.len()).map(|offset| start + offset);
        let firsts: Vec<Int> = turn.filter(|index| index < end && is_marked(index)).collect();
        let count = firsts.iter().map(|first| (end - first - 1u8) / cells.len() + 1u8).sum();
        Ok(Marked { firsts, period: cells.len(), count })
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn sequence(&mut self, length: Linear, cells: Datum) -> Datum {
        self.vector_datum(Vector { fst: Linear::default(), end: length, cells })
    }

    fn length_of(&mut self, sequence: TermId) -> Outcome<Linear> {
        Ok(self.vector_of(sequence)?.end)
    }

    fn cell_in(&mut self, sequence: TermId, index: Linear) -> Outcome<Datum> {
        let cells = self.vector_of(sequence)?.cells;
        self.read(&cells, &Datum::integer(index))
    }

    /// `None` when the operator is not one of sequences alone.
    pub(super) fn sequence_operator(
        &mut self,
        term: TermId,
        op: Op,
        args: &[TermId],
    ) -> Outcome<Option<Datum>> {
        let zero = Linear::default();
        let length = match op {
            Op::SeqEmpty => zero.clone(),
            Op::SeqUnit => Linear::of(1),
            Op::SeqConcat => {
                args.iter().try_fold(zero.clone(), |sum, &a| self.length_of(a).map(|n| sum + &n))?
            }
            Op::SeqUpdate | Op::SeqRev => self.length_of(args[0])?,
            Op::SeqOfArray => self.number(args[2])? - &self.number(args[1])?,
            Op::SeqExtract => match self.number(args[1])? {
                start if self.non_negative(&start)? => {
                    let (rest, wanted) = (self.length_of(args[0])? - &start, self.number(args[2])?);
                    self.smaller(rest, wanted)?
                }
                _ => zero.clone(),
            },
            Op::SeqReplace => match self.occurrence(args, zero.clone(), false)? {
                Some(_) => {
                    self.length_of(args[0])? - &self.length_of(args[1])?
                        + &self.length_of(args[2])?
                }
                None => return self.eval(args[0]).map(Some),
            },
            Op::SeqFilter => return self.filtered(args[0], args[1]).map(Some),
            Op::SeqReplaceAll => return self.replaced_everywhere(args).map(Some),
            _ => return self.sequence_search(op, args),
        };
        if self.at_most(&length, &zero)? {
            return Ok(Some(self.empty_vector(Int::ZERO, Int::ZERO)));
        }
        let cells = self.tabulated(term, Range::new(zero, length.clone()))?;
        Ok(Some(self.sequence(length, cells)))
    }

    /// The cell of an operator's result at an index within it.
    pub(super) fn sequence_cell(
        &mut self,
        op: Op,
        args: &[TermId],
        mut index: Linear,
    ) -> Outcome<Datum> {
        match op {
            Op::SeqUnit => self.eval(args[0]),
            Op::SeqConcat => {
                for &part in &args[..args.len() - 1] {
                    let length = self.length_of(part)?;
                    if self.less(&index, &length)? {
                        return self.cell_in(part, index);
                    }
                    index = index - &length;
                }
                self.cell_in(args[args.len() - 1], index)
            }
            Op::SeqExtract => {
                self.number(args[1]).and_then(|start| self.cell_in(args[0], index + &start))
            }
            Op::SeqRev => {
                self.length_of(args[0]).and_then(|n| self.cell_in(args[0], n.shifted(-1) - &index))
            }
            Op::SeqOfArray => {
                let (array, start) = (self.function(args[0])?, self.number(args[1])?);
                self.read(&array, &Datum::integer(index + &start))
            }
            Op::SeqUpdate => {
                let (start, written) = (self.number(args[1])?, self.vector_of(args[2])?.range());
                let offset = index.clone() - &start;
                match self.non_negative(&start)? && self.within(&offset, &written)? {
                    true => self.cell_in(args[2], offset),
                    false => self.cell_in(args[0], index),
                }
            }
            Op::SeqReplace => {
                let start = self.occurrence(args, Linear::default(), false)?.ok_or(ILL_SORTED)?;
                let (old, new) = (self.length_of(args[1])?, self.length_of(args[2])?);
                match index.clone() - &start {
                    offset if !self.non_negative(&offset)? => self.cell_in(args[0], index),
                    offset if self.less(&offset, &new)? => self.cell_in(args[2], offset),
                    _ => self.cell_in(args[0], index + &old - &new),
                }
            }
            _ => Err(ILL_SORTED),
        }
    }

    fn sequence_search(&mut self, op: Op, args: &[TermId]) -> Outcome<Option<Datum>> {
        let zero = Linear::default();
        let found = match op {
            Op::SeqPrefix | Op::SeqSuffix => {
                let slack = self.length_of(args[1])? - &self.length_of(args[0])?;
                let start = if op == Op::SeqPrefix { &zero } else { &slack };
                let holds =
                    self.non_negative(&slack)? && self.occurs_at(args[1], args[0], start)?;
                return Ok(Some(Datum::bool(holds)));
            }
            Op::SeqContains => {
                return Ok(Some(Datum::bool(self.occurrence(args, zero, false)?.is_some())));
            }
            Op::SeqLastIndexOf => self.occurrence(args, zero, true)?,
            Op::SeqIndexOf => match self.number(args[2])? {
                from if self.non_negative(&from)? => self.occurrence(args, from, false)?,
                _ => None,
            },
            _ => return Ok(None),
        };
        Ok(Some(Datum::integer(found.unwrap_or(Linear::of(-1)))))
    }

    /// `part` must fit into `whole` at `start`.
    fn occurs_at(&mut self, whole: TermId, part: TermId, start: &Linear) -> Outcome<bool> {
        let part = self.vector_of(part)?;
        self.all(SortId::INT, part.range(), &mut |this, offset| {
            let wanted = this.read(&part.cells, offset)?;
            let held = this.cell_in(whole, offset.number()? + start)?;
            this.equal(&held, &wanted)
        })
    }

    /// The first or last index, from `from` on, at which `args[1]` occurs in `args[0]`.
    fn occurrence(&mut self, args: &[TermId], from: Linear, last: bool) -> Outcome<Option<Linear>> {
        let slack = self.length_of(args[0])? - &self.length_of(args[1])?;
        let starts = Range::new(from, slack.shifted(1));
        let extreme = self.extreme(SortId::INT, starts, last, &mut |this, start| {
            let start = start.number()?;
            Ok(this.occurs_at(args[0], args[1], &start)?.then_some(start))
        })?;
        Ok(if let Extreme::At(start) = extreme { Some(start) } else { None })
    }

    /// Appends so many cells, each given by its offset among them.
    fn append(&mut self, to: &mut Growing, count: Int, cell: Body<'_, 'a, Datum>) -> Outcome<()> {
        let (start, end) = (to.length.clone(), &to.length + count);
        if start < end {
            let range = Range::new(Linear::of(start.clone()), Linear::of(end.clone()));
            let runs = self.tabulate(range, THOROUGH, &mut |this, at| {
                cell(this, &at.clone().shifted(-&start))
            })?;
            for span in runs.spans(Some(&start), Some(&end)) {
                to.runs.push(span.start, span.pattern.clone());
            }
            to.length = end;
        }
        Ok(())
    }

    fn append_from(
        &mut self,
        to: &mut Growing,
        source: TermId,
        start: &Int,
        end: &Int,
    ) -> Outcome<()> {
        self.append(to, end - start, &mut |this, offset| {
            this.cell_in(source, offset.clone().shifted(start.clone()))
        })
    }

    fn finish(&mut self, Growing { runs, length }: Growing) -> Datum {
        match length.is_zero() {
            true => self.empty_vector(Int::ZERO, Int::ZERO),
            false => self.sequence(Linear::of(length), Datum::Table(Table::new(SortId::INT, runs))),
        }
    }

    /// Where `test` holds among the indices below `end`.
    fn marks(&mut self, end: Linear, test: Body<'_, 'a, bool>) -> Outcome<Vec<Marked>> {
        let end = self.pin(&end)?;
        if end <= Int::ZERO {
            return Ok(Vec::new());
        }
        let range = Range::new(Linear::default(), Linear::of(end.clone()));
        let runs =
            self.tabulate(range, THOROUGH, &mut |this, at| test(this, at).map(Datum::bool))?;
        runs.spans(Some(&Int::ZERO), Some(&end)).iter().map(Marked::of).collect()
    }

    fn filtered(&mut self, predicate: TermId, source: TermId) -> Outcome<Datum> {
        let (length, mut kept) = (self.length_of(source)?, Growing::default());
        let marks = self.marks(length, &mut |this, index| {
            this.cell_in(source, index.clone()).and_then(|cell| this.satisfies(predicate, &cell))
        })?;
        for Marked { firsts, period, count } in marks {
            self.append(&mut kept, count, &mut |this, offset| {
                let (turn, phase) = this.phase(offset, firsts.len())?;
                this.cell_in(source, (&turn * &period.into()).shifted(firsts[phase].clone()))
            })?;
        }
        Ok(self.finish(kept))
    }

    fn replaced_everywhere(&mut self, args: &[TermId]) -> Outcome<Datum> {
        let mut lengths = [Int::ZERO, Int::ZERO, Int::ZERO];
        for (length, &arg) in lengths.iter_mut().zip(args) {
            *length = self.length_of(arg).and_then(|length| self.pin(&length))?;
        }
        let [whole, old, new] = lengths;
        if old.is_zero() {
            return self.eval(args[0]);
        }
        let starts = Linear::of(&whole - &old + 1u8);
        let marks =
            self.marks(starts, &mut |this, start| this.occurs_at(args[0], args[1], start))?;
        if marks.iter().map(|marked| &marked.count).sum::<Int>() > THOROUGH.into() {
            return Err(TOO_MANY);
        }
        let (mut result, mut done) = (Growing::default(), Int::ZERO);
        for Marked { firsts, period, count } in marks {
            for number in 0..usize::try_from(count).map_err(|_| TOO_MANY)? {
                let start = &firsts[number % firsts.len()] + number / firsts.len() * period;
                if start >= done {
                    self.append_from(&mut result, args[0], &done, &start)?;
                    self.append_from(&mut result, args[2], &Int::ZERO, &new)?;
                    done = start + &old;
                }
            }
        }
        self.append_from(&mut result, args[0], &done, &whole)?;
        Ok(self.finish(result))
    }
}
