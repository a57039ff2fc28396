//! After `sat`, when someone will read the model: one with short ranges and small numbers.

use super::side::{Keeps, Side};
use super::small_numbers::prefer_small_numbers;
use crate::solver::job::Job;
use crate::solver::query::{Outcome, Workshop};
use crate::solver::worker::Grant;
use crate::tuning::{READABLE_EFFORT, READABLE_RANGE, SIDE_ROUNDS};

/// `None` unless one is soon found.
pub fn readable(job: &mut Job, shop: &mut Workshop) -> Option<Outcome> {
    let has_ranges = job.main().is_none_or(|search| search.facts.traits.has_ranges);
    let ranges = has_ranges.then_some(Some(READABLE_RANGE)).into_iter().chain([None]);
    ranges.into_iter().find_map(|longest_range| {
        let (keeps, set_up) = (Keeps::Models, prefer_small_numbers);
        let mut side = Side { longest_range, keeps, set_up, ..Side::of(job.query) };
        let grant = Grant { units: READABLE_EFFORT, rounds: SIDE_ROUNDS };
        shop.attempt(READABLE_EFFORT, |shop| side.run(shop, grant)).ok()?
    })
}
