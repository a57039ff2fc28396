//! A model in which each set and bag has few elements beyond those that it must have. The formula is then
//! ground, whatever joins or nested questions it had.

use std::rc::Rc;

use super::rewritten::relational;
use crate::hints::relation::{Bound, has_nested_collections, laws, listing};
use crate::rewrite::relation::rewrite;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::Outcome;
use crate::solver::query::{Turn, Workshop};
use crate::solver::relations::{Problem, solve};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::MOST_FOR_ROWS;

/// The rows, in the order that is tried, and whether each comes only once or twice in a product.
const BOUNDS: [(usize, bool); 9] = [
    (1, true),
    (2, true),
    (2, false),
    (3, true),
    (4, true),
    (6, true),
    (4, false),
    (10, true),
    (16, true),
];

#[derive(Default)]
pub struct FewRows {
    problem: Option<Rc<Problem>>,
    depth: usize,
}

/// Whether the assertions themselves call for this worker.
pub fn has_own_seat(job: &mut Job, shop: &mut Workshop) -> bool {
    relational(job, shop).is_some()
        || job.query.is_whole && !job.is_layered && has_nested_collections(shop.t, &job.query.all())
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let problem = relational(job, shop);
    if problem.as_ref().is_some_and(|own| own.rewritten.is_false()) {
        return None;
    }
    let (waits, depth) = if problem.is_some() { (0, 0) } else { (1, 1) };
    let share = if problem.is_some() { FULL_SHARE } else { FULL_SHARE / 2 };
    has_own_seat(job, shop).then(|| Offer {
        waits,
        most: MOST_FOR_ROWS,
        ..Offer::new(share, FewRows { problem, depth })
    })
}

impl Worker for FewRows {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let problem = match &self.problem {
            Some(problem) => problem,
            None => self.problem.insert(Problem::new(shop, job.query)?.into()),
        };
        let bounds = BOUNDS.into_iter().filter(|&(_, is_few)| is_few || problem.multiplies_counts);
        let start = shop.budget.work_done();
        for (rows, is_few) in bounds.skip(self.depth) {
            self.depth += 1;
            shop.count("relations-bounded", 1);
            let turn = shop.attempt(grant.units, |shop| {
                let bound = Bound { rows, has_few_copies: is_few && problem.multiplies_counts };
                let formulas = (job.query.assertions, job.query.tracked);
                let listing = listing(shop.t, bound, &problem.rewritten);
                let bounded = rewrite(shop.t, formulas, Some(listing), laws, shop.budget)?;
                solve(shop, job.query, &bounded)
            });
            if let Ok(model @ Outcome::Sat(_)) = turn {
                return Ok(Some(model));
            }
            // The next bound costs several times as much, and most refutations cost less than the second.
            if self.depth == 1 || shop.budget.work_done() - start > grant.units / 16 {
                return Ok(None);
            }
        }
        Err(exhausted())
    }
}
