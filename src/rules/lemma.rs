//! A formula that holds in every model, once the symbols that it introduces are given a meaning.

use super::basis::Basis;
use super::note::Note;
use crate::term::{SortId, TermId, Terms};

#[must_use]
#[derive(Clone, Debug)]
pub struct Lemma {
    pub(super) basis: Basis,
    pub(super) premise: TermId,
    /// The theories must check its forms, but not those of the premise.
    pub(super) conclusion: TermId,
    pub(super) note: Option<Box<Note>>,
}

impl Lemma {
    pub(super) fn new(basis: Basis, premise: TermId, conclusion: TermId) -> Lemma {
        Lemma { basis, premise, conclusion, note: None }
    }

    pub(super) fn noting(self, keeps_notes: bool, note: impl FnOnce() -> Note) -> Lemma {
        Lemma { note: keeps_notes.then(|| Box::new(note())), ..self }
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
        Lemma::new(basis, premise, conclusion).unchecked(t)
    }

    pub fn premise(&self) -> TermId {
        self.premise
    }

    pub fn conclusion(&self) -> TermId {
        self.conclusion
    }

    /// The same, with no form that the theories must check.
    pub fn unchecked(self, t: &mut Terms) -> Lemma {
        let formula = t.implies(self.premise, self.conclusion);
        Lemma { premise: t.not(formula), conclusion: TermId::FALSE, ..self }
    }

    /// The same, with all its forms to be checked.
    pub fn checked(self, t: &mut Terms) -> Lemma {
        Lemma {
            premise: TermId::TRUE,
            conclusion: t.implies(self.premise, self.conclusion),
            ..self
        }
    }

    /// A weaker lemma, which applies only under a condition.
    pub fn given(self, t: &mut Terms, condition: TermId) -> Lemma {
        Lemma { premise: t.and(&[condition, self.premise]), ..self }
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
