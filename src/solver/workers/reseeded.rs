//! A small problem again, under the next seed. The first candidates decide which points get named, and an
//! unlucky choice makes every later round hard.

use super::side::Side;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{Grant, Offer, Worker};
use crate::tuning::{MOST_SEEDS, SIDE_ROUNDS, SMALL_PROBLEM};

struct Reseeded {
    later: u32,
}

pub fn apply(job: &mut Job, _: &mut Workshop) -> Option<Offer> {
    (job.query.is_whole && job.size <= SMALL_PROBLEM).then(|| Offer::new(8, Reseeded { later: 0 }))
}

impl Worker for Reseeded {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        if self.later == MOST_SEEDS || job.stuck.is_some() || grant.units == u64::MAX {
            return Err(exhausted());
        } else if !job.is_strained {
            return Ok(None);
        }
        self.later += 1;
        let (seed, mut side) = (shop.engines.seed, Side::of(job.query));
        shop.engines.seed = seed.wrapping_add(self.later);
        let turn = shop
            .attempt(grant.units, |shop| side.run(shop, Grant { rounds: SIDE_ROUNDS, ..grant }));
        shop.engines.seed = seed;
        Ok(turn.unwrap_or(None))
    }
}
