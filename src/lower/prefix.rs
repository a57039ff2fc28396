//! Totals over ranges as differences of a prefix function, so that splitting a range costs no search.

use super::names::Role;
use super::total::Range;
use super::{Basis, Linear, Lowering};
use crate::term::{Op, OrderedSet, SortId, SymbolId, TermId, Terms, deep};
use crate::tuning::LONGEST_STEP;

/// The totals of one summand over ranges.
#[derive(Clone, Debug, Default)]
pub struct Prefix {
    pub bounds: OrderedSet<TermId>,
    /// The only total so far, which has no use for a prefix function yet.
    waiting: Option<(Range, TermId)>,
    is_used: bool,
}

impl Lowering {
    /// Notes that `value` is the total of `summand` over a range.
    pub(super) fn register_range(
        &mut self,
        t: &mut Terms,
        summand: TermId,
        range: Range,
        value: TermId,
    ) {
        let prefix = self.kernel.prefixes.edit(summand, Prefix::default);
        if !prefix.is_used && prefix.waiting.is_none() {
            prefix.waiting = Some((range, value));
            return;
        }
        let [lower, upper] = [range.0, range.1].map(|bound| self.prefix(t, summand, bound));
        let (ordered, difference) = (t.le(range.0, range.1), t.minus(upper, lower));
        let split = t.eq(value, difference);
        let tie = t.implies(ordered, split);
        self.note(t, Basis::Prefix, tie);
    }

    /// The sum of `summand` up to `bound`, from wherever.
    pub fn prefix(&mut self, t: &mut Terms, summand: TermId, bound: TermId) -> TermId {
        let symbol: SymbolId = self.names.symbol(
            t,
            ("prefix", summand, 0),
            (&[SortId::INT], SortId::INT),
            Role::Private,
        );
        let prefix = self.kernel.prefixes.edit(summand, Prefix::default);
        prefix.is_used = true;
        let (waiting, is_new) = (prefix.waiting.take(), prefix.bounds.insert(bound));
        for other in prefix.bounds.clone().into_iter().filter(|_| is_new) {
            let Linear { monomials, constant } = Linear::difference(t, bound, other);
            let Some(distance) = i64::try_from(&constant)
                .ok()
                .filter(|d| monomials.is_empty() && (-LONGEST_STEP..=LONGEST_STEP).contains(d))
            else {
                continue;
            };
            let (lo, hi) = if distance > 0 { (other, bound) } else { (bound, other) };
            let x = t.variable(SortId::INT, &[]);
            let mut parts = vec![t.app(symbol, &[lo])];
            for step in 0..distance.abs() {
                let index = t.offset(lo, step);
                parts.push(t.instantiate(summand, &[(x, index)]));
            }
            let (stepped, upper) = (t.sum(&parts), t.app(symbol, &[hi]));
            let tie = t.eq(upper, stepped);
            self.note(t, Basis::Prefix, tie);
        }
        if let (Op::Ite, &[_, yes, no], true) = (t.op(bound), t.args(bound), is_new)
            && !self.is_stopped()
        {
            // The bounds of a slice are minima and maxima.
            [yes, no].into_iter().for_each(|case| _ = deep(|| self.prefix(t, summand, case)));
        }
        if let Some((range, value)) = waiting {
            self.register_range(t, summand, range, value);
        }
        t.app(symbol, &[bound])
    }
}
