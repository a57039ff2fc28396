//! The search that has stood since the last check. It takes in only what is new, but it cannot substitute
//! a later definition, and it carries the points of earlier checks. So the main search runs beside it,
//! with a much smaller share, since that must lower the whole context.

use super::instantiation::has_universal_outside;
use super::side::go_on;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::{FIRST_TURN, GLANCE};

struct Standing {
    has_begun: bool,
}

pub fn apply(job: &mut Job, _: &mut Workshop) -> Option<Offer> {
    let (share, waits) = if job.improves_a_puzzle { (FULL_SHARE, 1) } else { (16 * FULL_SHARE, 0) };
    job.is_layered.then(|| Offer { waits, ..Offer::new(share, Standing { has_begun: false }) })
}

impl Worker for Standing {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        // A program must not wait long for its invariants.
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let (judge, grant) =
            (job.judge, if is_first { Grant { units: GLANCE, ..grant } } else { grant });
        shop.attempt(job.leeway(grant.units.max(FIRST_TURN)), |shop| {
            job.with_standing(shop, |search, shop| {
                // Calls and instances breed each other, so that each round costs several times the last.
                let breeds =
                    has_universal_outside(search) && !search.facts.recursion.calls.is_empty();
                let rounds = if breeds { 1 } else { grant.rounds };
                match go_on(search, shop, Grant { rounds, ..grant }, judge)? {
                    // Outside the fragment it may never end, and the other workers do better.
                    None if has_universal_outside(search) => Err(exhausted()),
                    turn => Ok(turn),
                }
            })
        })
    }
}
