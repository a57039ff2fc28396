//! Which way an objective goes, and the formulas that bound it.

use crate::term::{BvOp, Int, Op, SortId, SortKind, TermId, Terms};

/// An integer or a word to make large or small. Its *gain* is the value, or the opposite of that if it is to be small.
#[derive(Clone, Copy)]
pub struct Objective {
    pub term: TermId,
    pub maximises: bool,
}

impl Objective {
    /// The gain of a value, or the value of a gain.
    pub fn oriented(self, number: &Int) -> Int {
        if self.maximises { number.clone() } else { -number }
    }

    /// The greatest gain that the sort has.
    pub fn ceiling(self, t: &Terms) -> Option<Int> {
        let SortKind::BitVec(width) = t.kind(t.sort(self.term)) else { return None };
        Some(if self.maximises { (Int::ONE << width as usize) - 1 } else { Int::ZERO })
    }

    /// That the gain is at least one that the sort has.
    pub fn reaches(self, t: &mut Terms, gain: &Int) -> TermId {
        let bound = t.numeral(self.oriented(gain), t.sort(self.term));
        self.is_as_good_as(t, bound)
    }

    pub fn is_as_good_as(self, t: &mut Terms, value: TermId) -> TermId {
        let order = if self.ceiling(t).is_some() { Op::Bv(BvOp::Ule) } else { Op::Le };
        let sides = if self.maximises { [value, self.term] } else { [self.term, value] };
        t.make(order, &sides, SortId::BOOL)
    }
}
