//! Refutes a least model, which is a proof by induction on the arguments of recursive functions.

use super::side::{Keeps, Side};
use crate::solver::induction::with_bound_arguments;
use crate::solver::job::Job;
use crate::solver::query::{Outcome, Query, Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::SIDE_EFFORT;

struct Induction(Side);

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let facts = &job.main().filter(|search| !search.facts.recursion.calls.is_empty())?.facts;
    let (bound, _) = with_bound_arguments(shop.t, facts, &job.query.all())?;
    let side = Side { keeps: Keeps::Refutations, last_round: 8, ..Side::of(&Query::of(&bound)) };
    Some(Offer { most: SIDE_EFFORT, ..Offer::new(FULL_SHARE, Induction(side)) })
}

impl Worker for Induction {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let all = Outcome::Unsat((0..job.query.tracked.len()).collect());
        Ok(self.0.resume(job, shop, grant)?.and(Some(all)))
    }
}
