//! A model in which each range has few cells, so that its totals are plain sums.

use super::side::{Keeps, Side};
use crate::budget::Reason;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{Grant, Offer, Worker};
use crate::tuning::SIDE_EFFORT;

/// The longest range, in the order that is tried.
const LENGTHS: [u32; 3] = [3, 6, 16];
/// A longer range may have a model where a shorter one is hard to refute.
const TURNS_OF_A_LENGTH: usize = 3;

#[derive(Default)]
struct ShortRanges {
    depth: usize,
    turns: usize,
    side: Option<Side>,
}

pub fn apply(job: &mut Job, _: &mut Workshop) -> Option<Offer> {
    let offer = || Offer { most: 4 * SIDE_EFFORT, ..Offer::new(4, ShortRanges::default()) };
    job.main()?.facts.traits.has_ranges.then(offer)
}

impl Worker for ShortRanges {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let longest_range = Some(*LENGTHS.get(self.depth).ok_or_else(exhausted)?);
        let new = || Side { longest_range, keeps: Keeps::Models, ..Side::of(job.query) };
        let turn = self.side.get_or_insert_with(new).resume(job, shop, grant);
        self.turns += 1;
        let is_stale = self.turns >= TURNS_OF_A_LENGTH && self.depth + 1 < LENGTHS.len();
        if is_stale || turn.as_ref().is_err_and(|why| *why != Reason::Resources) {
            *self = ShortRanges { depth: self.depth + 1, ..ShortRanges::default() };
        }
        Ok(turn.unwrap_or(None))
    }
}
