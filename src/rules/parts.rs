//! What lemmas about totals are made of. Only rules make the first two.

use crate::lower::Total;
use crate::term::TermId;

/// If `finite` holds, `summand` is non-zero at finitely many `x`, and they add up to `value`.
#[derive(Clone, Copy, Debug)]
pub struct Sum(pub(super) Total);

impl std::ops::Deref for Sum {
    type Target = Total;

    fn deref(&self) -> &Total {
        &self.0
    }
}

/// `atom → body` holds at every `x`.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub(super) x: TermId,
    pub(super) atom: TermId,
    pub(super) body: TermId,
    pub(super) is_unary: bool,
    /// For a proof: the points of the instance, as the arguments of a term.
    pub(super) points: Option<TermId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
    Either,
}
