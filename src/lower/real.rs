//! Sums of reals. The theory of totals counts in integers, so these are best effort: writes and shifts
//! are taken out as for integers, short ranges are written out, and what is left is a difference of
//! prefix sums, of which it is known that a positive total has a positive summand.

use super::names::Role;
use super::total::{Range, confined};
use super::{Basis, Lowering};
use crate::scoped::{List, scoped};
use crate::term::{Op, SortId, TermId, Terms, deep};
use crate::tuning::MOST_COMPARED_SUMS;

/// A sum of a term in the first variable of its sort. Without a range, it is zero nearly everywhere.
#[derive(Clone, Copy)]
struct Sum {
    x: TermId,
    range: Option<Range>,
    summand: TermId,
    value: TermId,
}

#[derive(Default)]
pub struct RealSums {
    all: List<Sum>,
}
scoped!(RealSums: all);

impl Terms {
    fn real_sum(&mut self, parts: &[TermId]) -> TermId {
        let zero = self.zero_of(SortId::REAL);
        match parts.iter().copied().filter(|&part| part != zero).collect::<Vec<TermId>>()[..] {
            [] => zero,
            [only] => only,
            ref parts => self.simplify(Op::Add, parts, SortId::REAL),
        }
    }

    fn real_difference(&mut self, a: TermId, b: TermId) -> TermId {
        self.simplify(Op::Sub, &[a, b], SortId::REAL)
    }

    pub(super) fn real_when(&mut self, condition: TermId, value: TermId) -> TermId {
        let zero = self.zero_of(SortId::REAL);
        self.ite(condition, value, zero)
    }
}

impl Lowering {
    /// `None` once the budget is spent. Without a range, the summand must be zero at all but
    /// finitely many `x`.
    pub(super) fn real_total(
        &mut self,
        t: &mut Terms,
        x: TermId,
        range: Option<Range>,
        summand: TermId,
    ) -> Option<TermId> {
        if self.must_stop() {
            return None;
        }
        let summand = self.within_range(t, x, range, summand);
        let inner = |this: &mut Self, t: &mut Terms, range, summand| {
            deep(|| this.real_total(t, x, range, summand))
        };
        if summand == t.zero_of(SortId::REAL) {
            return Some(summand);
        }
        if let Some((lo, hi)) = range {
            if !t.mentions(summand, x) {
                let length = t.length(lo, hi);
                let length = t.simplify(Op::ToReal, &[length], SortId::REAL);
                return Some(t.simplify(Op::Mul, &[length, summand], SortId::REAL));
            }
            if let Some(cells) = self.unrolled(t, (x, range, None), summand) {
                return Some(t.real_sum(&cells));
            }
            let mut args = t.args(summand).to_vec();
            let open = args.iter().filter(|&&arg| t.mentions(arg, x)).count();
            let op = t.op(summand);
            if matches!(op, Op::Add | Op::Sub | Op::Neg) || op == Op::Mul && open == 1 {
                for arg in args
                    .iter_mut()
                    .filter(|arg| op != Op::Mul || t.mentions(**arg, x))
                    .collect::<Vec<_>>()
                {
                    *arg = inner(self, t, range, *arg)?;
                }
                return Some(t.simplify(op, &args, SortId::REAL));
            }
            if let Some((shift, moved)) = t.anchored(summand, x, &[x]) {
                let range = shift.range(t, (lo, hi));
                return inner(self, t, Some(range), moved);
            }
        }
        if let Some((point, unfolded, elsewhere)) = self.exception(t, x, summand) {
            let rest = inner(self, t, range, elsewhere)?;
            let [actual, assumed] =
                [unfolded, elsewhere].map(|term| t.instantiate(term, &[(x, point)]));
            let inside = range.map_or(TermId::TRUE, |(lo, hi)| t.within(lo, point, hi));
            let correction = t.real_difference(actual, assumed);
            let correction = t.real_when(inside, correction);
            return Some(t.real_sum(&[rest, correction]));
        }
        if let Some(cases) = t.written_out(x, summand) {
            return Some(t.real_sum(&cases));
        }
        let inside = range.map_or(TermId::TRUE, |(lo, hi)| t.within(lo, x, hi));
        let everywhere = t.real_when(inside, summand);
        let form = t.make(Op::Total, &[x, everywhere], SortId::REAL);
        if !t.is_closed(form) {
            return Some(form);
        }
        let first = t.variable(t.sort(x), &[]);
        let summand = t.instantiate(summand, &[(x, first)]);
        let summand = self.ground(t, summand);
        Some(self.opaque_sum(t, first, range, summand))
    }

    /// The sum behind a form that had to wait for its other variables to be replaced.
    pub(super) fn closed_real_total(
        &mut self,
        t: &mut Terms,
        x: TermId,
        summand: TermId,
    ) -> TermId {
        let zero = t.zero_of(SortId::REAL);
        let (mut range, mut inner) = (None, summand);
        if let (Op::Ite, &[condition, value, otherwise]) = (t.op(summand), t.args(summand))
            && otherwise == zero
            && let counted = t.indicator(condition)
            && let Some((bounds, TermId::ONE)) = confined(t, x, counted)
        {
            (range, inner) = (Some(bounds), value);
        }
        let total = self.real_total(t, x, range, inner).unwrap_or(zero);
        self.ground(t, total)
    }

    fn opaque_sum(
        &mut self,
        t: &mut Terms,
        x: TermId,
        range: Option<Range>,
        summand: TermId,
    ) -> TermId {
        if let Some(known) = self
            .real_sums
            .all
            .iter()
            .find(|sum| (sum.x, sum.range, sum.summand) == (x, range, summand))
        {
            return known.value;
        }
        self.input.traits.has_ranges = true;
        let value = match range {
            Some((lo, hi)) => {
                for index in [lo, t.offset(hi, -1)] {
                    let next = t.offset(index, 1);
                    let (step, cell) = (
                        self.between(t, summand, (index, next)),
                        t.instantiate(summand, &[(x, index)]),
                    );
                    let tie = t.eq(step, cell);
                    self.assume(t, Basis::Reals, tie);
                }
                self.state_mean(t, x, (lo, hi), summand);
                let (ordered, difference) = (t.le(lo, hi), self.between(t, summand, (lo, hi)));
                t.real_when(ordered, difference)
            }
            None => {
                let function = t.lambda(&[x], summand);
                self.names.constant(t, ("sum", function, 0), SortId::REAL)
            }
        };
        let sum = Sum { x, range, summand, value };
        if let (Some(longest), None) = (self.options.longest_range, range) {
            self.take_as_sparse(t, sum, longest);
        }
        self.state_signs(t, sum);
        let earlier: Vec<Sum> =
            self.real_sums.all.iter().rev().take(MOST_COMPARED_SUMS).copied().collect();
        self.real_sums.all.push(sum);
        for other in earlier.into_iter().filter(|other| other.x == x) {
            let [own, others] = [sum, other].map(|sum| sum.everywhere(t));
            let (summand, value) =
                (t.real_difference(own, others), t.real_difference(value, other.value));
            self.state_signs(t, Sum { x, range: None, summand, value });
        }
        value
    }

    /// `P(hi) - P(lo)`, where `P` sums up to an index.
    fn between(&mut self, t: &mut Terms, summand: TermId, (lo, hi): Range) -> TermId {
        let symbol = self.names.symbol(
            t,
            ("prefix", summand, 0),
            (&[SortId::INT], SortId::REAL),
            Role::Private,
        );
        let (upper, lower) = (t.app(symbol, &[hi]), t.app(symbol, &[lo]));
        t.real_difference(upper, lower)
    }

    /// Some summand is at most the mean, and some at least.
    fn state_mean(&mut self, t: &mut Terms, x: TermId, (lo, hi): Range, summand: TermId) {
        let (total, count) = (self.between(t, summand, (lo, hi)), t.minus(hi, lo));
        let count = t.simplify(Op::ToReal, &[count], SortId::REAL);
        for is_upper in [false, true] {
            let point = self.names.constant(t, ("mean", total, usize::from(is_upper)), SortId::INT);
            let cell = t.instantiate(summand, &[(x, point)]);
            let scaled = t.simplify(Op::Mul, &[count, cell], SortId::REAL);
            let facts = [
                t.within(lo, point, hi),
                if is_upper { t.le(total, scaled) } else { t.le(scaled, total) },
            ];
            let (inhabited, conclusion) = (t.lt(lo, hi), t.and(&facts));
            self.learn(t, Basis::Reals, inhabited, conclusion);
        }
    }

    /// A sum is at least its greatest summand unless one is negative, and the other way round.
    fn state_signs(&mut self, t: &mut Terms, sum: Sum) {
        let (summand, zero) = (sum.everywhere(t), t.zero_of(SortId::REAL));
        for sign in [0, 1] {
            let ordered = |t: &mut Terms, a, b| if sign == 0 { t.le(a, b) } else { t.le(b, a) };
            // A universal cannot have a private parameter.
            let function = t.lambda(&[sum.x], summand);
            let bounded = self.names.constant(t, ("total", function, 0), SortId::REAL);
            let (natural, part) = (ordered(t, zero, summand), ordered(t, summand, bounded));
            let facts =
                [t.eq(bounded, sum.value), ordered(t, zero, bounded), t.forall(&[sum.x], part)];
            let (premise, conclusion) = (t.forall(&[sum.x], natural), t.and(&facts));
            let lemma = t.implies(premise, conclusion);
            self.assume(t, Basis::Reals, lemma);
        }
    }

    /// In a search for small models, a sum without a range has few summands.
    fn take_as_sparse(&mut self, t: &mut Terms, sum: Sum, most: u32) {
        let (mut cells, mut is_named) = (Vec::new(), TermId::FALSE);
        for number in 0..most as usize {
            let function = t.lambda(&[sum.x], sum.summand);
            let point = self.names.constant(t, ("summand", function, number), t.sort(sum.x));
            let is_new = t.not(is_named);
            let cell = t.real_when(is_new, sum.summand);
            cells.push(t.instantiate(cell, &[(sum.x, point)]));
            let is_here = t.eq(sum.x, point);
            is_named = t.or(&[is_named, is_here]);
        }
        let (zero, total) = (t.zero_of(SortId::REAL), t.real_sum(&cells));
        let cases = [is_named, t.eq(sum.summand, zero)];
        let elsewhere = t.or(&cases);
        self.restrictions.extend([t.forall(&[sum.x], elsewhere), t.eq(sum.value, total)]);
    }
}

impl Sum {
    /// The summand, and zero outside the range.
    fn everywhere(self, t: &mut Terms) -> TermId {
        let inside = self.range.map_or(TermId::TRUE, |(lo, hi)| t.within(lo, self.x, hi));
        t.real_when(inside, self.summand)
    }
}
