//! Preferences: assumptions that lead toward a model. They say nothing about what is true, and the
//! search drops one as soon as it is in the way.

use super::Check;
use super::domain::{Anchor, Domain};
use crate::lower::Basis;
use crate::term::{SortId, TermId};

/// Integers that are preferred small.
const MOST_SMALL_NUMBERS: usize = 200;

/// What a preference is for. A domain has at most one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// The rest is a combination of known points.
    Combination,
    /// The named points account for some totals.
    Named,
    /// Every total exists.
    Finite,
    /// An integer is small: the position of its read, and the bound.
    Small(usize, i32),
}

impl Check<'_> {
    /// Prefers each integer to be a digit, or else to be short, so that people can read the model.
    pub fn prefer_small_numbers(&mut self) {
        let reads = self
            .lowering
            .kernel
            .reads
            .iter()
            .copied()
            .filter(|&read| self.t.sort(read) == SortId::INT);
        for (position, read) in
            reads.take(MOST_SMALL_NUMBERS).enumerate().collect::<Vec<(usize, TermId)>>()
        {
            for (lo, hi) in [(0, 10), (-99, 100)] {
                let (from, to) = (self.t.int(lo), self.t.int(hi));
                let small = self.t.within(from, read, to);
                self.prefer(Purpose::Small(position, hi), Anchor::Sort(SortId::INT), small);
            }
        }
    }

    pub(super) fn prefer_finite(&mut self, domain: &Domain) -> bool {
        let finite: Vec<TermId> =
            domain.totals.iter().map(|&total| self.lowering.kernel.totals[total].finite).collect();
        let all = self.t.and(&finite);
        let is_untried = !self.candidate.holds(self.t, all)
            && self.memory.tried.insert((Purpose::Finite, domain.anchor), 0).is_none();
        if is_untried {
            self.prefer(Purpose::Finite, domain.anchor, all);
        }
        is_untried
    }

    pub(super) fn prefer(&mut self, purpose: Purpose, anchor: Anchor, wish: TermId) {
        let switch = self.t.fresh_constant("prefer", SortId::BOOL);
        self.lowering.learn(self.t, Basis::Preference, switch, wish);
        self.memory.preferences.insert((purpose, anchor), switch);
    }

    /// Whether a preference has yet to be tried with the points that a domain has now.
    pub(super) fn is_first_try(&mut self, purpose: Purpose, domain: &Domain) -> bool {
        self.memory.tried.insert((purpose, domain.anchor), domain.points.len())
            != Some(domain.points.len())
    }
}
