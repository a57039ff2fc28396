//! The kernel forms that the ground formula depends on, and the ground terms that it reads.

use super::Facts;
use super::prefix::Prefix;
use crate::lower::Run;
use crate::rules::{self, Lemma, Premise, Star, Sum};
use crate::scoped::{List, Members, Table, scoped};
use crate::simplify::Shift;
use crate::term::{TermId, Terms};

/// `atom → ∀variables. body`. The other direction needs only a witness, and has one already.
#[derive(Clone, Debug)]
pub struct Universal {
    pub atom: TermId,
    pub variables: Vec<TermId>,
    pub body: TermId,
    /// The variable that stands for an index here, if the atom's own form reads that at a shift.
    pub moved: Option<(usize, Shift)>,
}

impl Universal {
    /// The points at which the atom's own form says what this says at `points`.
    pub(super) fn unmoved(&self, t: &mut Terms, points: &[TermId]) -> Vec<TermId> {
        let mut points = points.to_vec();
        if let Some((point, shift)) =
            self.moved.and_then(|(at, by)| Some((points.get_mut(at)?, by)))
        {
            *point = shift.undo(t, *point);
        }
        points
    }
}

#[derive(Debug, Default)]
pub struct Kernel {
    pub universals: List<Universal>,
    pub totals: List<Sum>,
    pub runs: List<Run>,
    pub stars: Table<TermId, Star>,
    /// The stars that the input depends on being false.
    pub denied: Members<TermId>,
    /// For a total that is an image's count, the element that it counts.
    pub counted: Table<TermId, TermId>,
    /// By summand.
    pub prefixes: Table<TermId, Prefix>,
    /// Constants and applications that occur in the ground formula or as parameters of a form.
    pub reads: List<TermId>,
    /// Terms whose values the theories have asked for.
    pub tracked: List<TermId>,
    /// Ground terms of declared, collection and tree sorts.
    pub opaque: List<TermId>,
}
scoped!(Kernel: universals, totals, runs, stars, denied, counted, prefixes, reads, tracked, opaque);

impl Facts {
    /// The universal at a position of the kernel, at some ground points.
    pub fn instance(&self, t: &mut Terms, universal: usize, points: &[TermId]) -> Option<Lemma> {
        let universal = self.kernel.universals.get(universal)?;
        let points = universal.unmoved(t, points);
        rules::instance(t, self, universal.atom, &points)
    }

    /// The same at points of which some are `x`.
    pub fn premise(
        &self,
        t: &mut Terms,
        universal: usize,
        x: TermId,
        points: &[TermId],
    ) -> Option<Premise> {
        let universal = self.kernel.universals.get(universal)?;
        let points = universal.unmoved(t, points);
        Premise::of_universal(t, self, (universal.atom, x), &points)
    }
}
