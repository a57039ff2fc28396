//! Wishes for small numbers, which ends a drift toward large ones.

use super::side::Side;
use crate::solver::job::Job;
use crate::solver::query::Workshop;
use crate::solver::worker::Offer;
use crate::term::{OrderedSet, SortId, TermId};
use crate::theory::{Anchor, Purpose, Round};
use crate::tuning::MOST_SMALL_NUMBERS;

pub fn apply(job: &mut Job, _: &mut Workshop) -> Option<Offer> {
    let side = || Side { set_up: prefer_small_numbers, ..Side::of(job.query) };
    (!job.main()?.facts.kernel.stars.is_empty()).then(|| Offer { waits: 1, ..side().offer(4) })
}

/// Wishes each integer to be a digit, or else to be short.
pub fn prefer_small_numbers(round: &mut Round, _: &OrderedSet<TermId>) -> bool {
    let reads =
        round.facts.kernel.reads.iter().copied().filter(|&read| round.t.sort(read) == SortId::INT);
    for (position, read) in Vec::from_iter(reads.take(MOST_SMALL_NUMBERS)).into_iter().enumerate() {
        for (lo, hi) in [(0, 10), (-99, 100)] {
            let (from, to) = (round.t.int(lo), round.t.int(hi));
            let small = round.t.within(from, read, to);
            round.prefer(Purpose::Small(position, hi), Anchor::Sort(SortId::INT), small);
        }
    }
    true
}
