//! The same workers, side by side. Each further thread gets some of them, a copy of the term store and
//! engines of its own, so threads share nothing but their limits and the first answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::rounds::Schedule;
use crate::budget::Budget;
use crate::engine::{Engines, in_background};
use crate::solver::job::Job;
use crate::solver::oracle::judge;
use crate::solver::query::{Board, Counters, Decide, Outcome, Query, Workshop};
use crate::solver::worker::{Kind, Reads};
use crate::solver::workers::{SEARCH, readable};
use crate::term::Terms;

/// How often a thread that only waits looks at its limits.
const TICK: Duration = Duration::from_millis(5);

#[derive(Default)]
pub struct Crew {
    /// With the caller's own; 0 counts as 1.
    pub threads: usize,
    pub board: Board,
}

struct Report {
    outcome: Outcome,
    /// The store that a model speaks of.
    terms: Terms,
    counters: Counters,
    spent: u64,
}

pub struct Helpers {
    reports: Receiver<Report>,
    are_dismissed: Arc<AtomicBool>,
    /// The work that each thread may do.
    allowance: u64,
}

impl Helpers {
    /// Takes workers from the schedule, each for the thread that has least to do.
    pub fn start(
        schedule: &mut Schedule,
        job: &Job,
        shop: &Workshop,
        crew: &Crew,
        decide: Decide,
    ) -> Helpers {
        let mut hands = vec![(0, Vec::new()); crew.threads];
        schedule.seats.retain(|seat| {
            let is_tied = matches!(seat.kind.reads, Reads::Script | Reads::Scopes);
            let idlest = (0..hands.len()).min_by_key(|&at| hands[at].0).filter(|_| !is_tied);
            let (load, kinds) = &mut hands[idlest.unwrap_or(0)];
            *load += seat.offer.as_ref().map_or(0, |offer| offer.share);
            kinds.push(seat.kind);
            idlest.unwrap_or(0) == 0
        });
        let allowance = shop.budget.work_left().map_or(u64::MAX, |left| left / crew.threads as u64);
        let ((sender, reports), are_dismissed) = (channel(), Arc::<AtomicBool>::default());
        for ((_, kinds), later) in hands.into_iter().zip(0..).skip(1) {
            let Budget { deadline, memory_bytes, .. } = *shop.budget;
            let cancelled = are_dismissed.clone();
            let budget = Budget { deadline, memory_bytes, cancelled, ..Budget::default() }
                .allowing(allowance);
            let (mut terms, board) = (shop.t.clone(), crew.board.clone());
            let (assertions, tracked) = (job.query.assertions.to_vec(), job.query.tracked.to_vec());
            let (command, seed) =
                (shop.engines.command.clone(), shop.engines.seed.wrapping_add(later));
            let (sender, caller) = (sender.clone(), shop.budget.cancelled.clone());
            // Where the system has no thread to spare, the others do without these workers.
            _ = in_background(move || {
                let (mut engines, mut counters) = (Engines::default(), Counters::default());
                (engines.command, engines.seed) = (command, seed);
                let query = Query { tracked: &tracked, is_whole: true, ..Query::of(&assertions) };
                let shop = &mut Workshop {
                    t: &mut terms,
                    engines: &mut engines,
                    counters: &mut counters,
                    budget: &budget,
                    decide,
                };
                let outcome = budget
                    .guard(|| help(shop, &query, kinds, &board))
                    .unwrap_or_else(Outcome::Unknown);
                if !matches!(outcome, Outcome::Unknown(_)) {
                    caller.store(true, Relaxed);
                }
                _ = sender.send(Report { outcome, terms, counters, spent: budget.work_done() });
            });
        }
        Helpers { reports, are_dismissed, allowance }
    }

    /// Runs the rest of the schedule. No helper is at work when this returns.
    pub fn race(self, mut schedule: Schedule, job: &mut Job, shop: &mut Workshop) -> Outcome {
        let own = shop.attempt(self.allowance, |shop| Ok(schedule.finish(job, shop)));
        let mut outcome = own.unwrap_or_else(Outcome::Unknown);
        drop(schedule);
        job.close();
        loop {
            let limit = shop.budget.watch();
            if limit.is_err() || !matches!(outcome, Outcome::Unknown(_)) {
                self.are_dismissed.store(true, Relaxed);
            }
            let report = match self.reports.recv_timeout(TICK) {
                Ok(report) => report,
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => break,
            };
            shop.budget.charge(report.spent);
            let is_first = matches!(outcome, Outcome::Unknown(_));
            let counts = report.counters.into_iter();
            counts
                .filter(|(name, _)| is_first || !name.starts_with("answered"))
                .for_each(|(name, more)| shop.count(name, more));
            match report.outcome {
                Outcome::Sat(_) if is_first => job.adopt(shop, report.terms),
                Outcome::Unsat(_) if is_first => {}
                _ => continue,
            }
            outcome = report.outcome;
        }
        if let Outcome::Unknown(reason) = outcome {
            return Outcome::Unknown(shop.budget.watch().err().unwrap_or(reason));
        }
        // A helper that answers stops this thread as a user would.
        shop.budget.cancelled.store(false, Relaxed);
        let wants_small = job.query.prefer_small && matches!(outcome, Outcome::Sat(_));
        wants_small.then(|| readable(job, shop)).flatten().unwrap_or(outcome)
    }
}

/// A thread whose workers have all given up takes up the main search, under its own seed.
fn help(shop: &mut Workshop, query: &Query, kinds: Vec<&'static Kind>, board: &Board) -> Outcome {
    let assertions = query.all();
    let judge = |shop: &mut Workshop, model: &_| judge(shop, model, &assertions);
    let job = &mut Job::new(shop.t, query, &judge);
    match Schedule::new(kinds.into_iter(), board).finish(job, shop) {
        Outcome::Unknown(_) => Schedule::new([&SEARCH].into_iter(), board).finish(job, shop),
        outcome => outcome,
    }
}
