//! Operators to kernel forms.

use crate::term::TermId;

/// The target of a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    QfLia,
    QfUfLia,
}

/// The input term that stands in the way of a reduction.
#[derive(Clone, Copy, Debug)]
pub struct NoReduction {
    pub term: TermId,
    pub why: &'static str,
}
