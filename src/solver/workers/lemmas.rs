//! Guesses lemmas and proves them by induction, then asks the problem again with what they say of it.

use super::side::Side;
use crate::budget::Reason;
use crate::hints::Plan;
use crate::solver::argument::{advance, plan};
use crate::solver::job::{Job, exhausted};
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Query, Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::{PROOF_ROUNDS, SIDE_EFFORT};

struct Lemmas {
    /// Until its guesses have been tried.
    plan: Option<Plan>,
    sides: Vec<Side>,
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let plan = Some(plan(shop.t, job.main().filter(|_| job.query.is_whole)?, &job.query.all())?);
    Some(Offer { most: SIDE_EFFORT, ..Offer::new(FULL_SHARE, Lemmas { plan, sides: Vec::new() }) })
}

impl Worker for Lemmas {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        if let Some(plan) = &mut self.plan {
            let start = shop.budget.work_done();
            while advance(plan, shop) {
                if shop.budget.work_done() - start > grant.units {
                    return Ok(None);
                }
            }
            shop.count("lemmas-proved", plan.lemmas() as u64);
            for question in plan.questions(shop.t) {
                self.sides.push(Side {
                    last_round: PROOF_ROUNDS,
                    ..Side::of(&Query::of(&question.formulas))
                });
            }
            self.plan = None;
        }
        for mut side in std::mem::take(&mut self.sides) {
            match side.resume(job, shop, grant) {
                Ok(None) | Err(Reason::Resources) => self.sides.push(side),
                Ok(Some(Outcome::Unsat(_))) => {
                    return Ok(Some(Outcome::Unsat((0..job.query.tracked.len()).collect())));
                }
                Ok(Some(Outcome::Sat(model)))
                    if judge(shop, &model, &job.query.all()) == Ok(None) =>
                {
                    return Ok(Some(Outcome::Sat(model)));
                }
                _ => {}
            }
        }
        if self.sides.is_empty() { Err(exhausted()) } else { Ok(None) }
    }
}
