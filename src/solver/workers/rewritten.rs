//! The refinement loop on a problem about relations, once no tuple is left in it.

use std::rc::Rc;

use crate::hints::relation::is_relational;
use crate::solver::job::Job;
use crate::solver::query::{Turn, Workshop};
use crate::solver::relations::{Problem, solve};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};

struct Rewritten(Rc<Problem>);

/// The problem, if it takes tuples apart and puts them together inside collections.
pub fn relational(job: &mut Job, shop: &mut Workshop) -> Option<Rc<Problem>> {
    let query = job.query;
    let rewrite = || {
        let applies = query.is_whole && shop.t.has_tuples() && is_relational(shop.t, &query.all());
        applies.then(|| Problem::new(shop, query).ok())?.map(Rc::new)
    };
    job.relations.get_or_insert_with(rewrite).clone()
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let problem = relational(job, shop)?;
    let is_easy = problem.is_ground || problem.rewritten.is_false();
    let counts = is_easy || problem.rewritten.has_totals && problem.needs_rewriting;
    let (share, waits) = if counts { (FULL_SHARE, 0) } else { (FULL_SHARE / 4, 2) };
    Some(Offer { waits, ..Offer::new(share, Rewritten(problem)) })
}

impl Worker for Rewritten {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        shop.attempt(grant.units, |shop| solve(shop, job.query, &self.0.rewritten).map(Some))
    }
}
