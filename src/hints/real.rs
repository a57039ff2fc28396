//! Sums of reals. The theory of totals counts in integers, so these are best effort: laws tie them to
//! their summands and to each other.

use super::Facts;
use super::prefix::function_of;
use crate::lower::{Total, confined};
use crate::rules::{self, Basis};
use crate::scoped::{List, Members, scoped};
use crate::term::{Op, OrderedMap, Rational, SortId, TermId, Terms};
use crate::tuning::MOST_COMPARED_SUMS;

#[derive(Default)]
pub struct RealSums {
    all: List<Total>,
    compared: Members<Vec<TermId>>,
}
scoped!(RealSums: all, compared);

impl Facts {
    pub(super) fn register_real_sum(&mut self, t: &mut Terms, value: TermId) {
        let Some(sum @ Total { x, summand, .. }) = self.total_behind(value) else { return };
        self.traits_mut().has_ranges = true;
        if let Some(((lo, hi), inner)) = confined(t, x, summand) {
            let (cells, last) = (function_of(t, inner), t.offset(hi, -1));
            let steps = [lo, last].map(|index| ("prefix-step", vec![cells, index]));
            let of_range = ["empty-range", "prefix-difference", "above-the-mean", "below-the-mean"];
            for (name, terms) in
                of_range.map(|name| (name, vec![cells, lo, hi])).into_iter().chain(steps)
            {
                let lemma = self.law(t, (Basis::Reals, name), &terms);
                self.learn(t, lemma);
            }
        } else if let Some(longest) = self.options.longest_range {
            self.take_as_sparse(t, sum, longest);
        }
        let earlier = self.real_sums.all.iter().rev().take(MOST_COMPARED_SUMS);
        let mut rivals = vec![t.zero_of(SortId::REAL)];
        rivals.extend(earlier.filter(|other| other.x == x).map(|other| other.summand));
        self.real_sums.all.push(sum);
        for pair in rivals.into_iter().flat_map(|rival| [[rival, summand], [summand, rival]]) {
            let pair = pair.map(|body| t.lambda(&[x], body));
            let lemma = self.law(t, (Basis::Reals, "ahead-everywhere"), &pair);
            let lemma = lemma.map(|lemma| lemma.checked(t));
            self.learn(t, lemma);
        }
    }

    /// A comparison of several sums is one of their summands.
    pub(super) fn compare_real_sums(&mut self, t: &mut Terms, atom: TermId) {
        let (Op::Eq | Op::Le | Op::Lt, &[a, b], 2..) =
            (t.op(atom), t.args(atom), self.real_sums.all.len())
        else {
            return;
        };
        let mut factors = OrderedMap::<TermId, Rational>::default();
        let mut stack = vec![(a, Rational::ONE), (b, Rational::NEG_ONE)];
        // A sum that is shared may be reached in many ways.
        for _ in 0..MOST_COMPARED_SUMS * MOST_COMPARED_SUMS {
            let Some((part, factor)) = stack.pop() else { break };
            match (t.op(part), t.args(part)) {
                _ if t.sort(part) != SortId::REAL => {}
                (op @ (Op::Add | Op::Sub | Op::Neg), parts) => {
                    let is_added = |at: usize| op == Op::Add || op == Op::Sub && at == 0;
                    let signed = |at| if is_added(at) { factor.clone() } else { -factor.clone() };
                    stack.extend(parts.iter().enumerate().map(|(at, &own)| (own, signed(at))));
                }
                (Op::Mul, &[number, other] | &[other, number])
                    if let Op::Decimal(index) = t.op(number) =>
                {
                    stack.push((other, factor * t.rational_at(index)))
                }
                _ if self.total_behind(part).is_some() => {
                    *factors.entry(part).or_default() += factor
                }
                _ => {}
            }
        }
        factors.sort_keys();
        if factors.len() > 2 && self.real_sums.compared.insert(factors.keys().copied().collect()) {
            let parts = Vec::from_iter(factors.into_iter().map(|(sum, by)| (t.decimal(by), sum)));
            let lemma = rules::sign_of_reals(t, self, &parts);
            self.learn(t, lemma);
        }
    }

    /// In a search for small models, a sum without a range has few summands.
    fn take_as_sparse(&mut self, t: &mut Terms, sum: Total, most: u32) {
        let zero = t.zero_of(SortId::REAL);
        let (mut cells, mut is_named) = (vec![zero], TermId::FALSE);
        for _ in 0..most {
            let (point, is_new) = (t.fresh_constant("summand", t.sort(sum.x)), t.not(is_named));
            let cell = t.when(is_new, sum.summand);
            cells.push(t.instantiate(cell, &[(sum.x, point)]));
            let is_here = t.eq(sum.x, point);
            is_named = t.or(&[is_named, is_here]);
        }
        let (cases, total) = ([is_named, t.eq(sum.summand, zero)], t.sum(&cells));
        let elsewhere = t.or(&cases);
        let claims = [t.forall(&[sum.x], elsewhere), t.eq(sum.value, total)];
        let claims = t.and(&claims);
        self.learn(t, self.restriction(claims));
    }
}
