//! Wishes: assumptions that lead toward a model. They say nothing about what is true, and the search
//! drops one as soon as it is in the way. None outlasts its check.

use super::domain::Anchor;
use crate::term::{Map, OrderedMap, TermId};

/// What a wish is for. A domain has at most one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// The rest is a combination of known points.
    Combination,
    /// The named points account for some totals.
    Named,
    /// Every total exists.
    Finite,
    /// No call is needed that has not been unfolded.
    Unfolded,
    /// An integer is small: the position of its read, and the bound.
    Small(usize, i32),
}

#[derive(Default)]
pub struct Wishes {
    switches: OrderedMap<(Purpose, Anchor), TermId>,
    /// How far a domain had come when each was last tried.
    tried: Map<(Purpose, Anchor), usize>,
}

impl Wishes {
    /// The constants to assume.
    pub fn switches(&self) -> impl Iterator<Item = TermId> {
        self.switches.values().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.switches.is_empty()
    }

    pub fn drop_all(&mut self) {
        self.switches.clear();
    }

    /// Drops the latest wish in an unsat core, as the earlier ones may well hold without it. Returns
    /// whether there was one.
    pub fn drop_one_of(&mut self, core: &[TermId]) -> bool {
        let last = self.switches.values().rposition(|switch| core.contains(switch));
        last.and_then(|at| self.switches.shift_remove_index(at)).is_some()
    }

    pub(super) fn add(&mut self, purpose: Purpose, anchor: Anchor, switch: TermId) {
        self.switches.insert((purpose, anchor), switch);
    }

    pub(super) fn note_try(&mut self, purpose: Purpose, anchor: Anchor, stage: usize) -> bool {
        self.tried.insert((purpose, anchor), stage) != Some(stage)
    }
}
