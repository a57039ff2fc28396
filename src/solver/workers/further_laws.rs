//! Searches with the laws that the main search does without, one kind of them in each.

use super::side::Side;
use crate::budget::Reason;
use crate::hints::Further;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::SIDE_EFFORT;

struct FurtherLaws(Vec<Side>);

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let facts = &job.main()?.facts;
    let side = |kind: Further| Side {
        set_up: Some(Box::new(move |round| round.facts.state_further(round.t, kind))),
        ..Side::of(job.query)
    };
    let kinds = Further::ALL.into_iter().filter(|&kind| facts.suggests(shop.t, kind));
    let sides = Some(Vec::from_iter(kinds.map(side))).filter(|sides| !sides.is_empty())?;
    Some(Offer { most: SIDE_EFFORT, ..Offer::new(FULL_SHARE / 2, FurtherLaws(sides)) })
}

impl Worker for FurtherLaws {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        for mut side in std::mem::take(&mut self.0) {
            match side.resume(job, shop, grant) {
                Ok(None) | Err(Reason::Resources) => self.0.push(side),
                Err(_) => {}
                answer => return answer,
            }
        }
        if self.0.is_empty() { Err(exhausted()) } else { Ok(None) }
    }
}
