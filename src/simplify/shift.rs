//! Changes of an integer variable.

use crate::term::{TermId, Terms};

/// The index `offset + x`, or `offset - x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shift {
    pub offset: TermId,
    pub is_reversed: bool,
}

impl Shift {
    pub const NONE: Shift = Shift { offset: TermId::ZERO, is_reversed: false };

    /// The value of the variable at which the index is `index`.
    pub fn undo(self, t: &mut Terms, index: TermId) -> TermId {
        if self.is_reversed { t.minus(self.offset, index) } else { t.minus(index, self.offset) }
    }

    /// `term` with the index itself for its variable `x`.
    pub fn remove(self, t: &mut Terms, x: TermId, term: TermId) -> TermId {
        let old = self.undo(t, x);
        t.instantiate(term, &[(x, old)])
    }

    /// The indices that a range of the variable gives.
    pub fn range(self, t: &mut Terms, (lo, hi): (TermId, TermId)) -> (TermId, TermId) {
        if !self.is_reversed {
            return (t.sum(&[lo, self.offset]), t.sum(&[hi, self.offset]));
        }
        let end = t.offset(self.offset, 1);
        (t.minus(end, hi), t.minus(end, lo))
    }
}
