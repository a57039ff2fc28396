//! Evaluation for all values of a variable at once.
//!
//! A sweep evaluates a body with its variable left open over a range of integers. Each question
//! that the body asks about the variable gets the answer that holds at the start of the range, and
//! the range is cut short where that answer would change. Cutting keeps earlier answers true, so the
//! result holds on all that is left of the range, and the next piece starts where this one ends.
//!
//! Sweeps nest. The bounds of an inner range are linear in the outer variables, and comparing such
//! bounds cuts the outer ranges in turn. A question with a periodic answer makes the sweep take the
//! piece again, one residue class at a time. Any other question pins the variable to one value.

use dashu_int::ops::{Abs, Gcd};

use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use crate::model::values::scalar::quotient;
use crate::term::{Int, deep};

/// How many single values a sweep may visit when there is another way to the answer.
pub const BRIEF: usize = 1 << 12;
/// How many it may visit when there is none.
pub const THOROUGH: usize = 1 << 18;
/// The longest period of a pattern.
pub const MAX_PERIOD: usize = 1 << 20;

const IRREGULAR: Halt = Halt::Stuck("a term is neither linear nor periodic on a long range");

/// The integers `start..end`; a missing bound is infinite.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub start: Option<Linear>,
    pub end: Option<Linear>,
}

impl Range {
    pub fn new(start: Linear, end: Linear) -> Range {
        Range { start: Some(start), end: Some(end) }
    }

    pub fn length(&self) -> Option<Linear> {
        Some(self.end.clone()? - self.start.as_ref()?)
    }

    pub fn last(&self) -> Option<Linear> {
        Some(self.end.clone()?.shifted(-1))
    }
}

/// The piece that a sweep is at. It is not empty for any value of the outer variables.
pub struct Level {
    range: Range,
    /// How many residue classes the sweep has been split into here.
    classes: usize,
    cuts: u64,
    /// No other piece has the same.
    pub stamp: u64,
}

pub struct Piece<T> {
    pub range: Range,
    pub content: Content<T>,
}

pub enum Content<T> {
    /// In terms of the variable that runs over the piece's range.
    Uniform(T),
    /// With `n` classes, class `r` has the pieces of the `k` for which `n * k + r` is in the range.
    Classes(Vec<Vec<Piece<T>>>),
}

/// The uniform pieces, in no useful order.
pub fn uniform<T>(mut pieces: Vec<Piece<T>>) -> impl Iterator<Item = (Range, T)> {
    std::iter::from_fn(move || {
        loop {
            let piece = pieces.pop()?;
            match piece.content {
                Content::Uniform(value) => return Some((piece.range, value)),
                Content::Classes(classes) => pieces.extend(classes.into_iter().flatten()),
            }
        }
    })
}

pub type Body<'b, 'a, T> = &'b mut dyn FnMut(&mut Evaluator<'a>, &Linear) -> Outcome<T>;

impl<'a> Evaluator<'a> {
    /// Cuts `range` into pieces on which `body` is uniform. `effort` counts only for an outermost
    /// sweep; inner ones share what it has left.
    pub(super) fn sweep<T>(
        &mut self,
        range: Range,
        effort: usize,
        body: Body<'_, 'a, T>,
    ) -> Outcome<Vec<Piece<T>>> {
        let outermost = self.effort.is_none();
        self.effort.get_or_insert(effort);
        let pieces = deep(|| self.sweep_class(range, Int::ZERO, 1, body));
        if outermost {
            self.effort = None;
        }
        pieces
    }

    fn sweep_class<T>(
        &mut self,
        mut rest: Range,
        offset: Int,
        classes: usize,
        body: Body<'_, 'a, T>,
    ) -> Outcome<Vec<Piece<T>>> {
        let level = self.levels.len();
        let position = Linear::progression(offset.clone(), classes.into(), level);
        let mut pieces = Vec::new();
        loop {
            if let (Some(start), Some(end)) = (&rest.start, &rest.end)
                && !self.less(start, end)?
            {
                return Ok(pieces);
            }
            let stamp = self.tick();
            self.levels.push(Level { range: rest.clone(), classes, cuts: 0, stamp });
            let outcome = body(self, &position);
            let range = self.levels.pop().map(|level| level.range).unwrap_or_default();
            let content = match outcome {
                Err(Halt::Periodic { level: asked, period }) if asked == level => {
                    let mut parts = Vec::with_capacity(period);
                    for residue in 0..period {
                        let mut scale = |bound: &Option<Linear>| {
                            let raised = bound.clone().map(|b| b.shifted(period - 1 - residue));
                            raised.map(|raised| self.floor(&raised, &period.into())).transpose()
                        };
                        let class = Range { start: scale(&range.start)?, end: scale(&range.end)? };
                        let offset = &offset + classes * residue;
                        parts.push(self.sweep_class(class, offset, classes * period, body)?);
                    }
                    Content::Classes(parts)
                }
                outcome => Content::Uniform(outcome?),
            };
            rest.start = range.end.clone();
            pieces.push(Piece { range, content });
            if rest.start == rest.end {
                return Ok(pieces);
            }
        }
    }

    /// Grows whenever a range in progress is cut, so that what failed before may succeed.
    pub(super) fn cuts(&self) -> u64 {
        self.levels.iter().map(|level| level.cuts).sum()
    }

    fn cut(&mut self, level: usize, end: Linear) {
        self.levels[level].range.end = Some(end);
        self.levels[level].cuts += 1;
    }

    pub(super) fn non_negative(&mut self, form: &Linear) -> Outcome<bool> {
        let Some((level, coefficient)) = form.innermost() else {
            return Ok(form.constant >= Int::ZERO);
        };
        let rising = *coefficient > Int::ZERO;
        let at_start = match self.levels[level].range.start.as_ref().map(|start| form.at(start)) {
            Some(value) => deep(|| self.non_negative(&value))?,
            None => !rising,
        };
        if at_start == rising {
            return Ok(at_start);
        }
        self.tick();
        let at_end = match self.levels[level].range.last() {
            Some(last) => deep(|| self.non_negative(&form.at(&last)))?,
            None => rising,
        };
        if at_end != at_start {
            let steps = self.floor(&form.split(level).1, &coefficient.abs())?;
            self.cut(level, if rising { -&steps } else { steps.shifted(1) });
        }
        Ok(at_start)
    }

    pub(super) fn at_most(&mut self, a: &Linear, b: &Linear) -> Outcome<bool> {
        match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => Ok(a <= b),
            _ => self.non_negative(&(b.clone() - a)),
        }
    }

    pub(super) fn less(&mut self, a: &Linear, b: &Linear) -> Outcome<bool> {
        Ok(!self.at_most(b, a)?)
    }

    pub(super) fn same_number(&mut self, a: &Linear, b: &Linear) -> Outcome<bool> {
        Ok(self.at_most(a, b)? && self.at_most(b, a)?)
    }

    pub(super) fn is_zero(&mut self, form: &Linear) -> Outcome<bool> {
        self.same_number(form, &Linear::default())
    }

    pub(super) fn larger(&mut self, a: Linear, b: Linear) -> Outcome<Linear> {
        Ok(if self.at_most(&a, &b)? { b } else { a })
    }

    pub(super) fn smaller(&mut self, a: Linear, b: Linear) -> Outcome<Linear> {
        Ok(if self.at_most(&a, &b)? { a } else { b })
    }

    pub(super) fn within(&mut self, form: &Linear, range: &Range) -> Outcome<bool> {
        Ok(range.start.as_ref().map_or(Ok(true), |start| self.at_most(start, form))?
            && range.end.as_ref().map_or(Ok(true), |end| self.less(form, end))?)
    }

    /// The value of a form where every range starts, or else whether it is infinitely large there.
    pub(super) fn at_start(&self, form: &Linear) -> Result<Int, bool> {
        let mut form = std::borrow::Cow::Borrowed(form);
        while let Some((level, coefficient)) = form.innermost() {
            let start = self.levels[level].range.start.as_ref().ok_or(*coefficient < Int::ZERO)?;
            form = std::borrow::Cow::Owned(form.at(start));
        }
        Ok(form.into_owned().constant)
    }

    /// Keeps a form in `low..high`, where it lies when every range starts.
    pub(super) fn confine(
        &mut self,
        form: &Linear,
        low: Option<&Int>,
        high: Option<&Int>,
    ) -> Outcome<()> {
        if let Some(level) = form.as_shifted_variable()
            && let Range { start, end } = &self.levels[level].range
            && start.iter().chain(end).all(|bound| bound.as_constant().is_some())
        {
            if let Some(limit) = high.map(|high| high - &form.constant)
                && end.as_ref().is_none_or(|end| limit < end.constant)
            {
                self.cut(level, Linear::of(limit));
            }
            return Ok(());
        }
        let (start, end) = (low.cloned().map(Linear::of), high.cloned().map(Linear::of));
        if self.within(form, &Range { start, end })? { Ok(()) } else { Err(IRREGULAR) }
    }

    /// A bound on how many values the variable of `level` has left.
    fn width(&self, level: usize) -> Option<Int> {
        let mut length = self.levels[level].range.length()?;
        while let Some((outer, coefficient)) = length.innermost() {
            let range = &self.levels[outer].range;
            let extreme = if *coefficient > Int::ZERO { range.last() } else { range.start.clone() };
            length = length.at(&extreme?);
        }
        Some(length.constant)
    }

    /// Pays for one of `count` steps, if there is effort left for them all.
    pub(super) fn afford(&mut self, count: Option<Int>) -> Outcome<()> {
        match (&mut self.effort, count) {
            (Some(left), Some(count)) if count <= Int::from(*left) => {
                *left = left.saturating_sub(1);
                Ok(())
            }
            _ => Err(IRREGULAR),
        }
    }

    /// Cuts the range of `level` down to its first value, and puts that into `form`.
    fn at_first_value(&mut self, form: &Linear, level: usize) -> Outcome<Linear> {
        let start = self.levels[level].range.start.clone().ok_or(IRREGULAR)?;
        let (value, next) = (form.at(&start), Some(start.shifted(1)));
        if self.levels[level].range.end != next {
            self.levels[level].range.end = next;
            self.levels[level].cuts += 1;
        }
        Ok(value)
    }

    /// Cuts ranges down until the form has a single value.
    pub(super) fn pin(&mut self, form: &Linear) -> Outcome<Int> {
        let mut form = form.clone();
        while let Some((level, _)) = form.innermost() {
            let width = self.width(level);
            if width != Some(Int::ONE) {
                self.afford(width)?;
            }
            form = self.at_first_value(&form, level)?;
        }
        Ok(form.constant)
    }

    fn by_classes(&self, level: usize, period: &Int, limit: usize) -> Halt {
        match usize::try_from(period) {
            Ok(period) if period.saturating_mul(self.levels[level].classes) <= limit => {
                Halt::Periodic { level, period }
            }
            _ => IRREGULAR,
        }
    }

    /// `form / divisor` rounded down, for a positive divisor.
    pub(super) fn floor(&mut self, form: &Linear, divisor: &Int) -> Outcome<Linear> {
        let (whole, rest) = form.divide(divisor);
        let Some((level, coefficient)) = rest.innermost() else { return Ok(whole) };
        let period = divisor / Int::from(coefficient.gcd(divisor));
        // Either there are few residue classes, or few stretches with one quotient.
        let width = self.width(level);
        if width == Some(Int::ONE) {
            let rest = self.at_first_value(&rest, level)?;
            return Ok(whole + &self.floor(&rest, divisor)?);
        }
        let stretches = width.map(|width| (&width * coefficient.abs() / divisor + 1u8).min(width));
        match (stretches, self.at_start(&rest)) {
            (Some(stretches), Ok(first)) if stretches <= period => {
                self.afford(Some(stretches))?;
                let steps = quotient(&first, divisor);
                let low = &steps * divisor;
                self.confine(&rest, Some(&low), Some(&(&low + divisor)))?;
                Ok(whole.shifted(steps))
            }
            _ => Err(self.by_classes(level, &period, self.effort.unwrap_or(0).max(BRIEF))),
        }
    }

    /// The quotient and the remainder of `form` by a period, the remainder being one number.
    pub(super) fn phase(&mut self, form: &Linear, period: usize) -> Outcome<(Linear, usize)> {
        let divisor = Int::from(period);
        let (whole, rest) = form.divide(&divisor);
        let Some((level, coefficient)) = rest.innermost() else {
            return Ok((whole, usize::try_from(&rest.constant).map_err(|_| IRREGULAR)?));
        };
        let classes = &divisor / Int::from(coefficient.gcd(&divisor));
        if self.width(level).is_none_or(|width| width > classes) {
            return Err(self.by_classes(level, &classes, MAX_PERIOD));
        }
        let rest = self.at_first_value(&rest, level)?;
        let (more, phase) = self.phase(&rest, period)?;
        Ok((whole + &more, phase))
    }

    pub(super) fn product(&mut self, a: &Linear, b: &Linear) -> Outcome<Linear> {
        let level = |form: &Linear| form.innermost().map(|(level, _)| level);
        let (outer, inner) = if level(a) <= level(b) { (a, b) } else { (b, a) };
        match self.pin(outer) {
            Ok(factor) => Ok(inner * &factor),
            Err(_) => Ok(outer * &self.pin(inner)?),
        }
    }
}
