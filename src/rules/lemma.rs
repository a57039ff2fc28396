//! A formula that holds in every model, once the symbols that it introduces are given a meaning.

use crate::lower::Basis;
use crate::term::{SortId, TermId, Terms};

#[must_use]
#[derive(Clone, Copy, Debug)]
pub struct Lemma {
    pub(super) basis: Basis,
    pub(super) premise: TermId,
    /// The theories must check its forms, but not those of the premise.
    pub(super) conclusion: TermId,
}

impl Lemma {
    pub(super) fn new(basis: Basis, premise: TermId, conclusion: TermId) -> Lemma {
        Lemma { basis, premise, conclusion }
    }

    pub(super) fn fact(basis: Basis, formula: TermId) -> Lemma {
        Lemma::new(basis, TermId::TRUE, formula)
    }

    /// A lemma that brings no new form to check.
    pub(super) fn remark(
        t: &mut Terms,
        basis: Basis,
        premise: TermId,
        conclusion: TermId,
    ) -> Lemma {
        let formula = t.implies(premise, conclusion);
        Lemma::new(basis, t.not(formula), TermId::FALSE)
    }
}

/// Whether a term can stand for a point of a sort.
pub(super) fn is_point(t: &Terms, term: TermId, sort: SortId) -> bool {
    t.is_closed(term) && t.sort(term) == sort
}

/// Whether no variable but `x` is free in a term.
pub(super) fn is_over(t: &Terms, term: TermId, x: TermId) -> bool {
    t.free(term).iter().all(|&variable| variable == x)
}
