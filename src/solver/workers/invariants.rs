//! A program with many steps: facts that are carried along them, and runs through a few of them.

use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::versions::{Follower, Program};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::{GLANCE_AT_A_PROGRAM, LONG_PROGRAM, VERSIONS_EFFORT};

struct Invariants(Follower);

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let mut program = job.query.is_whole.then(|| Program::of(shop.t, &job.query.all()))??;
    let waits = match program.is_regular(shop.t, shop.budget).ok()? {
        true if program.length() > LONG_PROGRAM || program.repeats_steps() => 0,
        // Steps that all differ cost a query each.
        true => 1,
        false => 3,
    };
    let defers = (waits == 0 && program.length() <= LONG_PROGRAM).then_some(GLANCE_AT_A_PROGRAM);
    Some(Offer { waits, defers, ..Offer::new(FULL_SHARE, Invariants(Follower::new(program))) })
}

impl Worker for Invariants {
    /// A set of guesses cannot be resumed, so it gets all that it is worth at once.
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let start = shop.budget.work_done();
        while shop.budget.work_done() - start < grant.units {
            if self.0.is_exhausted() {
                return Err(exhausted());
            }
            let budget = shop.budget.allowing(VERSIONS_EFFORT);
            if let Some(outcome) = self.0.follow(&mut shop.within(&budget), job.query)? {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    }
}
