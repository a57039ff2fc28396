//! The first rounds of the main search, out of turn. The scheduler seats it before a worker that defers.

use super::side::go_on;
use crate::solver::job::Job;
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::LEEWAY;

struct Glance(u64);

pub fn glance(units: u64) -> Offer {
    // It has one turn.
    Offer { most: 1, ..Offer::new(FULL_SHARE, Glance(units)) }
}

impl Worker for Glance {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let (judge, grant) = (job.judge, Grant { units: self.0, ..grant });
        let turn = shop.attempt(grant.units * LEEWAY, |shop| {
            job.with_main(shop, |search, shop| go_on(search, shop, grant, judge))
        });
        // What has failed is left to the search itself, from the start.
        job.close();
        Ok(turn.unwrap_or(None))
    }
}
