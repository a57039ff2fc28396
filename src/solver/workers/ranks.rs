//! Counts the elements up to each one, which shows that sorted permutations are equal.

use super::side::Side;
use crate::solver::job::Job;
use crate::solver::query::Workshop;
use crate::solver::worker::Offer;
use crate::theory::Transfers;

pub fn apply(job: &mut Job, _: &mut Workshop) -> Option<Offer> {
    let facts = &job.main()?.facts;
    (facts.traits.has_ranges && !facts.images.is_empty()).then(|| {
        let side = Side { set_up: Transfers::across_ranks, last_round: 360, ..Side::of(job.query) };
        Offer::new(8, side)
    })
}
