//! Totals over ranges as differences of a prefix function, so that splitting a range costs no search.

use super::Facts;
use crate::lower::Range;
use crate::rules::Basis;
use crate::term::{Linear, Op, OrderedSet, SortId, TermId, Terms, deep};
use crate::tuning::LONGEST_STEP;

/// The totals of one summand over ranges.
#[derive(Clone, Debug, Default)]
pub struct Prefix {
    bounds: OrderedSet<TermId>,
    /// The range of the only total so far, which has no use for a prefix function yet.
    waiting: Option<Range>,
}

/// A summand in the first integer variable, as a function.
pub fn function_of(t: &mut Terms, summand: TermId) -> TermId {
    let x = t.variable(SortId::INT, &[]);
    t.lambda(&[x], summand)
}

impl Facts {
    /// Notes a total of `summand` over a range.
    pub(super) fn register_range(&mut self, t: &mut Terms, summand: TermId, (lo, hi): Range) {
        let function = function_of(t, summand);
        match t.as_guarded(summand) {
            Some((test, TermId::ONE)) => {
                let test = function_of(t, test);
                self.remark(t, (Basis::Range, "count-within-range"), &[test, lo, hi])
            }
            _ => self.remark(t, (Basis::Range, "empty-range"), &[function, lo, hi]),
        }
        let prefix = self.kernel.prefixes.edit(summand, Prefix::default);
        if prefix.bounds.is_empty() && prefix.waiting.is_none() {
            prefix.waiting = Some((lo, hi));
        } else {
            self.remark(t, (Basis::Prefix, "prefix-difference"), &[function, lo, hi]);
        }
    }

    /// Notes that the prefix function of `summand` is read at a bound, and ties it to those nearby.
    pub(super) fn note_bound(&mut self, t: &mut Terms, summand: TermId, bound: TermId) {
        // Sums of reals have their own facts.
        let Some(prefix) = (t.sort(summand) == SortId::INT)
            .then(|| self.kernel.prefixes.edit(summand, Prefix::default))
            .filter(|prefix| !prefix.bounds.contains(&bound))
        else {
            return;
        };
        let (waiting, others) = (prefix.waiting.take(), prefix.bounds.clone());
        prefix.bounds.insert(bound);
        let function = function_of(t, summand);
        for other in others {
            let gap = Linear::difference(t, bound, other);
            let distance = gap.as_constant().and_then(|distance| i64::try_from(distance).ok());
            let Some(distance) = distance.filter(|d| (-LONGEST_STEP..=LONGEST_STEP).contains(d))
            else {
                continue;
            };
            for step in distance.min(0)..distance.max(0) {
                let index = t.offset(other, step);
                self.remark(t, (Basis::Prefix, "prefix-step"), &[function, index]);
            }
        }
        if let (Op::Ite, &[_, yes, no]) = (t.op(bound), t.args(bound)) {
            // The bounds of a slice are minima and maxima.
            [yes, no].into_iter().for_each(|case| deep(|| self.note_bound(t, summand, case)));
        }
        if let Some((lo, hi)) = waiting {
            self.remark(t, (Basis::Prefix, "prefix-difference"), &[function, lo, hi]);
        }
    }
}
