//! After `sat`, when someone will read the model: one with short ranges and small numbers.

use super::side::{Keeps, Side};
use crate::solver::job::Job;
use crate::solver::query::{Outcome, Workshop};
use crate::solver::worker::Grant;
use crate::term::SortId;
use crate::theory::{Anchor, Purpose, Round};
use crate::tuning::{MOST_SMALL_NUMBERS, READABLE_EFFORT, READABLE_RANGE, SIDE_ROUNDS};

/// `None` unless one is soon found.
pub fn readable(job: &mut Job, shop: &mut Workshop) -> Option<Outcome> {
    let has_ranges = job.main().is_none_or(|search| search.facts.traits.has_ranges);
    let ranges = has_ranges.then_some(Some(READABLE_RANGE)).into_iter().chain([None]);
    ranges.into_iter().find_map(|longest_range| {
        let mut side = Side {
            longest_range,
            keeps: Keeps::Models,
            set_up: Some(Box::new(prefer_small_numbers)),
            ..Side::of(job.query)
        };
        let grant = Grant { units: READABLE_EFFORT, rounds: SIDE_ROUNDS };
        shop.attempt(READABLE_EFFORT, |shop| side.run(shop, grant)).ok()?
    })
}

/// Wishes each integer to be a digit, or else to be short.
fn prefer_small_numbers(round: &mut Round) {
    let reads =
        round.facts.kernel.reads.iter().copied().filter(|&read| round.t.sort(read) == SortId::INT);
    for (position, read) in Vec::from_iter(reads.take(MOST_SMALL_NUMBERS)).into_iter().enumerate() {
        for (lo, hi) in [(0, 10), (-99, 100)] {
            let (from, to) = (round.t.int(lo), round.t.int(hi));
            let small = round.t.within(from, read, to);
            round.prefer(Purpose::Small(position, hi), Anchor::Sort(SortId::INT), small);
        }
    }
}
