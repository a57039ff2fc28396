//! The same workers, side by side. The one that went first is the likeliest to answer, and keeps its thread. The further
//! threads get the others, a copy of the term store and engines of their own, so threads share nothing but their limits
//! and the first answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::rounds::Schedule;
use crate::budget::Budget;
use crate::engine::{Engines, Tuning, in_background};
use crate::solver::horn::{Findings, Problem};
use crate::solver::job::{Job, Lane, exhausted};
use crate::solver::oracle::judge;
use crate::solver::query::{Board, Counters, Decide, Outcome, Query, Workshop};
use crate::solver::worker::{Kind, Reads};
use crate::solver::workers::{SEARCH, WORKERS, readable};
use crate::term::Terms;

/// How often a thread that only waits looks at its limits.
const TICK: Duration = Duration::from_millis(5);

#[derive(Clone, Default)]
pub struct Crew {
    /// With the caller's own; 0 counts as 1.
    pub threads: usize,
    pub board: Board,
}

struct Report {
    outcome: Outcome,
    /// The store that a model speaks of.
    terms: Terms,
    findings: Option<Findings>,
    counters: Counters,
    spent: u64,
}

pub struct Helpers {
    reports: Receiver<Report>,
    are_dismissed: Arc<AtomicBool>,
    /// The work that each thread may do.
    allowance: u64,
    /// Whether the caller's thread takes up the main search once its own workers have given up.
    may_search: bool,
}

/// What a further thread is to do.
struct Hand {
    kinds: Vec<&'static Kind>,
    lane: Lane,
    improves_a_puzzle: bool,
    /// For Horn clauses: the positions of the tracked assertions, and the script's parameters.
    clauses: Option<(Vec<Option<usize>>, Tuning)>,
}

impl Helpers {
    /// Takes all workers from the schedule but the one in the seat `first`, and those whose state outlasts the check.
    pub fn start(
        schedule: &mut Schedule,
        first: usize,
        job: &mut Job,
        shop: &Workshop,
        crew: &Crew,
        decide: Decide,
    ) -> Helpers {
        let kept = schedule.seats.get(first).map(|seat| (seat.kind, &seat.offer));
        let divided = kept.filter(|(_, offer)| offer.as_ref().is_some_and(|own| own.divides));
        let (divided, is_searching) =
            (divided.map(|(kind, _)| kind), kept.is_some_and(|(kind, _)| kind.name == SEARCH.name));
        let mut others = schedule.part_with(|at, kind| {
            at == first || matches!(kind.reads, Reads::Script | Reads::Scopes)
        });
        others.retain(|kind| kind.name != SEARCH.name);
        let lanes = if divided.is_some() { crew.threads } else { 1 };
        job.lane = Lane { own: 0, lanes };
        let hand = |number: usize| {
            let dealt = others.iter().copied().skip(number - 1).step_by(crew.threads - 1);
            let search = job.clauses.is_none().then_some(&SEARCH);
            let mut kinds = Vec::from_iter(dealt.chain(divided).chain(search));
            kinds.sort_by_key(|kind| WORKERS.iter().position(|own| own.name == kind.name));
            let clauses = job.clauses.as_ref().map(|own| (own.tracked.clone(), own.tuning.clone()));
            let lane = Lane { own: number % lanes, lanes };
            Hand { kinds, lane, improves_a_puzzle: job.improves_a_puzzle, clauses }
        };
        let allowance = shop.budget.work_left().map_or(u64::MAX, |left| left / crew.threads as u64);
        let ((sender, reports), are_dismissed) = (channel(), Arc::<AtomicBool>::default());
        for (hand, later) in (1..crew.threads).map(hand).zip(1..) {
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
                let mut findings = None;
                let outcome = budget
                    .guard(|| help(shop, &query, hand, &mut findings, &board))
                    .unwrap_or_else(Outcome::Unknown);
                if !matches!(outcome, Outcome::Unknown(_)) {
                    caller.store(true, Relaxed);
                }
                _ = sender.send(Report {
                    outcome,
                    terms,
                    findings,
                    counters,
                    spent: budget.work_done(),
                });
            });
        }
        Helpers {
            reports,
            are_dismissed,
            allowance,
            may_search: !is_searching && job.clauses.is_none(),
        }
    }

    /// Runs the rest of the schedule. No helper is at work when this returns.
    pub fn race(
        self,
        mut schedule: Schedule,
        job: &mut Job,
        shop: &mut Workshop,
        crew: &Crew,
    ) -> Outcome {
        let own = shop.attempt(self.allowance, |shop| {
            Ok(match schedule.finish(job, shop) {
                Outcome::Unknown(_) if self.may_search && shop.budget.poll().is_ok() => {
                    Schedule::new([&SEARCH].into_iter(), &crew.board).finish(job, shop)
                }
                outcome => outcome,
            })
        });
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
            match (&report.outcome, report.findings) {
                _ if !is_first => continue,
                (Outcome::Unknown(_), _) => continue,
                (Outcome::Unsat(_), None) => {}
                (_, findings) => job.adopt(shop, report.terms, findings),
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

/// The main search is among a hand's workers, and has the seed of this thread.
fn help(
    shop: &mut Workshop,
    query: &Query,
    hand: Hand,
    findings: &mut Option<Findings>,
    board: &Board,
) -> Outcome {
    let assertions = query.all();
    let judge = |shop: &mut Workshop, model: &_| judge(shop, model, &assertions);
    let mut job = Job::new(shop.t, query, &judge);
    (job.lane, job.improves_a_puzzle) = (hand.lane, hand.improves_a_puzzle);
    if let Some((tracked, tuning)) = &hand.clauses {
        let Some(read) = Findings::of(shop.t, &assertions) else {
            return Outcome::Unknown(exhausted());
        };
        job.clauses = Some(Problem::new(shop.t, findings.insert(read), tracked.clone(), tuning));
    }
    Schedule::new(hand.kinds.into_iter(), board).finish(&mut job, shop)
}
