//! What a sweep can tell of a whole range: whether something holds all over it, its sum, its
//! extremes, and how often each value occurs.

use std::collections::BTreeMap;

use dashu_int::ops::Abs;

use super::datum::{Datum, ILL_SORTED};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::{BRIEF, Range, THOROUGH, uniform};
use super::table::{Pattern, Runs, Table};
use crate::term::{Int, Op, SortId, TermId};

/// Something to evaluate at each value of a sort.
pub type AtKey<'b, 'a, T> = &'b mut dyn FnMut(&mut Evaluator<'a>, &Datum) -> Outcome<T>;

pub enum Extreme {
    /// There is nothing to compare.
    Absent,
    Unbounded,
    At(Linear),
}

/// The source of an image: keys of a sort, each with a weight, and the function applied to them.
struct Preimage {
    sort: SortId,
    range: Range,
    weights: Option<Datum>,
    function: Datum,
}

impl<'a> Evaluator<'a> {
    /// Sweeps the values of `sort` at the positions `range`.
    pub(super) fn visit<T>(
        &mut self,
        sort: SortId,
        range: Range,
        body: AtKey<'_, 'a, T>,
    ) -> Outcome<impl Iterator<Item = (Range, T)> + use<T>> {
        let pieces = self.sweep(range, THOROUGH, &mut |this, position| {
            let key = this.ranked(position.clone(), sort)?;
            body(this, &key)
        });
        pieces.map(uniform)
    }

    /// One piece where the body fails settles it, even if others are undetermined.
    pub(super) fn all(
        &mut self,
        sort: SortId,
        range: Range,
        body: AtKey<'_, 'a, bool>,
    ) -> Outcome<bool> {
        let mut verdict = Ok(true);
        let pieces = self.visit(sort, range, &mut |this, key| match body(this, key) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Halt::Found),
            Err(stuck @ Halt::Stuck(_)) => {
                verdict = Err(stuck);
                Ok(())
            }
            Err(halt) => Err(halt),
        });
        match pieces {
            Ok(_) => verdict,
            Err(Halt::Found) => Ok(false),
            Err(halt) => Err(halt),
        }
    }

    /// `None` when infinitely many summands are not zero.
    pub(super) fn total(
        &mut self,
        sort: SortId,
        range: Range,
        body: AtKey<'_, 'a, Linear>,
    ) -> Outcome<Option<Linear>> {
        let mut total = Linear::default();
        for (range, summand) in self.visit(sort, range, body)? {
            match self.sum_on(&range, &summand)? {
                Some(part) => total = total + &part,
                None if self.is_vast(sort) => {
                    return Err(Halt::Stuck("a sort has too many values to count"));
                }
                None => return Ok(None),
            }
        }
        Ok(Some(total))
    }

    pub(super) fn finite_total(
        &mut self,
        sort: SortId,
        range: Range,
        body: AtKey<'_, 'a, Linear>,
    ) -> Outcome<Linear> {
        self.total(sort, range, body)?.ok_or(Halt::Stuck("a sum is infinite"))
    }

    /// The sum over one piece of a sweep that has ended.
    pub(super) fn sum_on(&mut self, range: &Range, summand: &Linear) -> Outcome<Option<Linear>> {
        let (slope, rest) = summand.split(self.levels.len());
        if slope.is_zero() && self.is_zero(&rest)? {
            return Ok(Some(Linear::default()));
        }
        let (Some(start), Some(length)) = (&range.start, range.length()) else { return Ok(None) };
        if slope.is_zero() {
            return self.product(&rest, &length).map(Some);
        }
        let length = self.pin(&length)?;
        let rise = slope * &length * (&length - 1u8) / 2u8;
        Ok(Some((&summand.at(start) * &length).shifted(rise)))
    }

    /// The largest or smallest value that the body gives.
    pub(super) fn extreme(
        &mut self,
        sort: SortId,
        range: Range,
        largest: bool,
        body: AtKey<'_, 'a, Option<Linear>>,
    ) -> Outcome<Extreme> {
        let mut best = None;
        for (range, value) in self.visit(sort, range, body)? {
            let Some(mut value) = value else { continue };
            let (slope, _) = value.split(self.levels.len());
            if !slope.is_zero() {
                let place = if (slope > Int::ZERO) == largest { range.last() } else { range.start };
                let Some(place) = place else { return Ok(Extreme::Unbounded) };
                value = value.at(&place);
            }
            best = Some(match best {
                None => value,
                Some(best) if largest => self.larger(best, value)?,
                Some(best) => self.smaller(best, value)?,
            });
        }
        Ok(best.map_or(Extreme::Absent, Extreme::At))
    }

    fn preimage(&mut self, term: TermId) -> Outcome<Preimage> {
        let args = self.args(term);
        let (function, range) = match self.terms.op(term) {
            Op::Image => {
                let (function, source) = (self.function(args[0])?, self.eval(args[1])?);
                let sort = self.index_sort(&source)?;
                let range = self.domain(sort);
                return Ok(Preimage { sort, range, weights: Some(source), function });
            }
            Op::ArrayBagOf => (self.function(args[0])?, self.range(args[1], args[2])?),
            _ => self.vector_of(args[0]).map(|vector| (vector.cells.clone(), vector.range()))?,
        };
        Ok(Preimage { sort: SortId::INT, range, weights: None, function })
    }

    /// The image of a key with its weight, unless that is zero.
    fn image(&mut self, source: &Preimage, key: &Datum) -> Outcome<Option<(Datum, Linear)>> {
        let weight = source.weights.as_ref().map_or(Ok(Linear::of(1)), |w| self.count(w, key))?;
        if self.is_zero(&weight)? {
            return Ok(None);
        }
        Ok(Some((self.read(&source.function, key)?, weight)))
    }

    /// The count of one value in an image or a `bagof`.
    pub(super) fn occurrences(&mut self, term: TermId, value: &Datum) -> Outcome<Linear> {
        if self.terms.op(term) == Op::TreeBagOf {
            let mut count = Int::ZERO;
            for (label, copies) in self.labels(self.terms.args(term)[0])? {
                count += copies * Int::from(self.equal(&label, value)?);
            }
            return Ok(Linear::of(count));
        }
        let source = self.preimage(term)?;
        self.finite_total(source.sort, source.range.clone(), &mut |this, key| match this
            .image(&source, key)?
        {
            Some((image, weight)) if this.equal(&image, value)? => Ok(weight),
            _ => Ok(Linear::default()),
        })
    }

    /// A closed image or `bagof` in one pass over its source. `None` when the values lie too far
    /// apart, or their weights vary.
    pub(super) fn histogram(&mut self, term: TermId, index: SortId) -> Outcome<Option<Table>> {
        let mut changes = BTreeMap::<Int, Int>::new();
        let mut add = |start: Int, length: &Int, weight: &Int| {
            *changes.entry(&start + length).or_default() -= weight;
            *changes.entry(start).or_default() += weight;
        };
        if self.terms.op(term) == Op::TreeBagOf {
            for (label, copies) in self.labels(self.terms.args(term)[0])? {
                add(self.position(&label, index)?.constant, &Int::ONE, &copies);
            }
        } else {
            let (source, level) = (self.preimage(term)?, self.levels.len());
            let pieces = self.visit(source.sort, source.range.clone(), &mut |this, key| {
                let Some((image, weight)) = this.image(&source, key)? else { return Ok(None) };
                Ok(Some((this.position(&image, index)?, weight)))
            })?;
            for (range, found) in pieces {
                let Some((position, weight)) = found else { continue };
                let (Some(start), Some(length)) = (&range.start, range.length()) else {
                    return Ok(None);
                };
                let (first, step) = (position.at(start).constant, position.split(level).0);
                let length = length.constant;
                if step.is_zero() {
                    let sum = self.sum_on(&range, &weight)?.ok_or(ILL_SORTED)?;
                    add(first, &Int::ONE, &sum.constant);
                } else if let Some(weight) = weight.as_constant().filter(|_| (&step).abs().is_one())
                {
                    add((&first + step * (&length - 1u8)).min(first), &length, weight);
                } else if let Some(length) = usize::try_from(length).ok().filter(|&n| n <= BRIEF) {
                    for offset in 0..length {
                        let weight = weight.at(&start.clone().shifted(offset)).constant;
                        add(&first + &step * offset, &Int::ONE, &weight);
                    }
                } else {
                    return Ok(None);
                }
            }
        }
        let sort = self.terms.sort(term);
        let (mut runs, mut count) =
            (Runs::constant(self.cell_for(Linear::of(0), sort)?), Int::ZERO);
        for (position, change) in changes {
            count += change;
            runs.push(
                Some(position),
                Pattern::One(self.cell_for(Linear::of(count.clone()), sort)?),
            );
        }
        Ok(Some(Table::new(index, runs)))
    }
}
