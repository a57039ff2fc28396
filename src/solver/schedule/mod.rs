//! Who works on a check when. One loop deals out work among the workers that apply, by their shares,
//! and doubles it each round; the first answer stands. So a problem costs at most a constant times what
//! its best worker needs. Work is counted, never timed, and no limit has a say in it.

mod rounds;
mod threads;

use rounds::Schedule;

use super::job::Job;
use super::oracle::judge;
use super::query::{Outcome, Query, Workshop, as_input};
use super::workers::{WORKERS, WORKERS_ON_CLAUSES, readable};
use crate::budget::unguarded;
pub use threads::Crew;
use threads::Helpers;

/// Decides a question that has come up on the way, from nothing.
pub fn decide_apart(shop: &mut Workshop, query: &Query) -> Outcome {
    let decided = shop.budget.guard(|| {
        let all = as_input(shop.t, &query.all());
        let (assertions, tracked) = all.split_at(query.assertions.len());
        let query = &Query { assertions, tracked, ..*query };
        let judge = |shop: &mut Workshop, model: &_| judge(shop, model, &all);
        decide(&mut Job::new(shop.t, query, &judge), shop, &Crew::default())
    });
    decided.unwrap_or_else(Outcome::Unknown)
}

pub fn decide_clauses(job: &mut Job, shop: &mut Workshop, crew: &Crew) -> Outcome {
    let mut schedule = Schedule::new(WORKERS_ON_CLAUSES.iter(), &crew.board);
    match crew.threads > 1 {
        true => side_by_side(schedule.greatest(job, shop), schedule, job, shop, crew),
        false => schedule.finish(job, shop),
    }
}

/// This thread keeps the worker in the seat `first`.
fn side_by_side(
    first: usize,
    mut schedule: Schedule,
    job: &mut Job,
    shop: &mut Workshop,
    crew: &Crew,
) -> Outcome {
    let helpers = Helpers::start(&mut schedule, first, job, shop, crew, decide_apart);
    // The helpers must be heard and dismissed, even after one of them has stopped this thread.
    unguarded(|| helpers.race(schedule, job, shop, crew))
}

pub fn decide(job: &mut Job, shop: &mut Workshop, crew: &Crew) -> Outcome {
    let mut schedule = Schedule::new(WORKERS.iter(), &crew.board);
    // Most checks end in the first turn, and should not pay for threads.
    let outcome = match schedule.until_pause(job, shop) {
        Ok(outcome) => outcome,
        Err(first) if crew.threads > 1 && job.patience() == u64::MAX => {
            return side_by_side(first, schedule, job, shop, crew);
        }
        Err(_) => schedule.finish(job, shop),
    };
    job.close();
    match outcome {
        Outcome::Sat(_) if job.query.prefer_small && !schedule.has_last_word() => {
            readable(job, shop).unwrap_or(outcome)
        }
        _ => outcome,
    }
}
