//! The refinement loop on all the assertions. It answers nearly every check.

use super::side::go_on;
use crate::budget::Reason;
use crate::solver::job::Job;
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::MOST_RETRIES;

struct Main {
    failures: usize,
}

pub fn apply(_: &mut Job, _: &mut Workshop) -> Option<Offer> {
    Some(Offer::new(FULL_SHARE, Main { failures: 0 }))
}

impl Worker for Main {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let (judge, start) = (job.judge, shop.budget.work_done());
        let turn = shop.attempt(job.leeway(grant.units), |shop| {
            job.with_main(shop, |search, shop| go_on(search, shop, grant, judge))
        });
        job.is_strained = shop.budget.work_done() - start >= grant.units;
        match turn {
            Err(Reason::Incomplete(_) | Reason::Engine(_)) if self.failures < MOST_RETRIES => {
                self.failures += 1;
                Ok(None)
            }
            Err(why) if why != Reason::Resources => Err(job.stuck.insert(why).clone()),
            turn => turn,
        }
    }
}
