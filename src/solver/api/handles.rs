//! Handles for sorts and terms. A handle carries its solver's identity, so one used in the wrong place
//! is an error and never another term.

use crate::term::{SortId, TermId};

/// A sort. It is valid in the solver that made it, until that is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort {
    pub(super) id: SortId,
    pub(super) solver: u64,
}

/// The identity of sorts that every solver has.
pub(super) const ANY_SOLVER: u64 = u64::MAX;

impl Sort {
    /// `Bool`, in any solver.
    pub const BOOL: Sort = Sort { id: SortId::BOOL, solver: ANY_SOLVER };
    /// `Int`, in any solver.
    pub const INT: Sort = Sort { id: SortId::INT, solver: ANY_SOLVER };
    /// `Real`, in any solver.
    pub const REAL: Sort = Sort { id: SortId::REAL, solver: ANY_SOLVER };
}

/// A term. It is valid in the solver that made it, until that is reset. Terms that are built alike
/// are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub(super) id: TermId,
    pub(super) solver: u64,
}
