//! `Solver`, its limits and its checks. It owns the terms, the names and the assertion stack, and keeps
//! `Core` in step with that.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::handles::Term;
use super::stack::Stack;
use super::standing::Standing;
use super::value::Optimum;
use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::model::Model;
use crate::smtlib::{Error, ErrorKind, Names, Result};
use crate::solver::core::Core;
use crate::solver::horn::Findings;
use crate::solver::query::{Board, Outcome};
use crate::solver::triggers::Triggers;
use crate::term::{SortId, TermId, Terms};
use crate::tuning::MOST_THREADS;

/// What a proof of the last check is made from.
#[derive(Default)]
pub struct Proving {
    pub(super) certifies: bool,
    pub(super) assumptions: Vec<TermId>,
    /// The work that the check took.
    pub(super) work: u64,
    /// The proof that certified it.
    pub(super) text: Option<String>,
    /// Its number among the checks of the script.
    pub(crate) number: u32,
}

/// The outcome of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// The assertions have a model, which has been checked against them.
    Sat,
    /// They have none.
    Unsat,
    /// The solver stopped without knowing.
    Unknown(Reason),
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        })
    }
}

/// Stops a solver's check from another thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller {
    cancelled: Arc<AtomicBool>,
    checking: Arc<AtomicBool>,
    board: Board,
    bounds: Arc<Mutex<Option<Optimum>>>,
}

impl Canceller {
    /// Makes the running check, or else the next one, answer [`Reason::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether a check is running.
    pub fn is_checking(&self) -> bool {
        self.checking.load(Ordering::Relaxed)
    }

    /// The names of the workers that are at work on it. They may change between releases.
    pub fn workers(&self) -> Vec<&'static str> {
        self.board.names()
    }

    /// What it knows so far of the objective that it is working on.
    pub fn bounds(&self) -> Option<Optimum> {
        self.bounds.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn show(&self, bounds: Option<Optimum>) {
        *self.bounds.lock().unwrap_or_else(PoisonError::into_inner) = bounds;
    }
}

/// An incremental solver. A call that returns an error has changed nothing.
pub struct Solver {
    pub(crate) terms: Terms,
    pub(crate) names: Names,
    pub(crate) core: Core,
    pub(crate) triggers: Triggers,
    pub(crate) stack: Stack,
    pub(crate) proving: Proving,
    pub(crate) timeout: Option<Duration>,
    /// The outcome of the last check, until the assertions change.
    pub(super) last: Option<Outcome>,
    /// With that, what is known of the objectives, and the best model if it is not known to be optimal.
    pub(super) standings: Vec<Standing>,
    pub(super) best: Option<Arc<Model>>,
    /// With that too, if it was about Horn clauses.
    pub(super) findings: Option<Findings>,
    deadline: Option<Instant>,
    memory_bytes: Option<u64>,
    pub(crate) resource_limit: Option<u64>,
    /// The work of all checks so far.
    spent: Arc<AtomicU64>,
    prefer_small: bool,
    pub(super) canceller: Canceller,
    /// Tells this solver's terms from another's, and from its own before a reset.
    pub(super) identity: u64,
}

pub(super) fn new_identity() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Default for Solver {
    fn default() -> Solver {
        Solver::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let assertions = self.stack.assertions.len();
        f.debug_struct("Solver").field("assertions", &assertions).finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver without declarations, assertions or limits.
    pub fn new() -> Solver {
        let (terms, core) = (Terms::default(), Core::new(Engines::default()));
        let canceller = Canceller { board: core.crew.board.clone(), ..Canceller::default() };
        Solver {
            stack: Stack::new(&terms),
            terms,
            names: Names::default(),
            core,
            triggers: Triggers::default(),
            proving: Proving::default(),
            timeout: None,
            last: None,
            standings: Vec::new(),
            best: None,
            findings: None,
            deadline: None,
            memory_bytes: None,
            resource_limit: None,
            spent: Arc::default(),
            prefer_small: false,
            canceller,
            identity: new_identity(),
        }
    }

    /// Limits the time of each check.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Sets a moment past which no check runs, whatever the timeout.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// Stops a check once the whole process holds more than this many bytes.
    pub fn set_memory_limit(&mut self, bytes: Option<u64>) {
        self.memory_bytes = bytes;
    }

    /// Limits the work of each check, in units that do not depend on the machine or its load. A second
    /// is a few million.
    pub fn set_resource_limit(&mut self, units: Option<u64>) {
        self.resource_limit = units;
    }

    /// The work of all checks so far, in the units of [`Solver::set_resource_limit`].
    pub fn resources_used(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    /// Seeds the search. The same input and seed give the same models.
    pub fn set_seed(&mut self, seed: u32) {
        self.core.engines.seed = seed;
    }

    /// Lets a check that does not end at once use so many threads; the default is one. With more, models
    /// and cores may differ from run to run, and each thread gets an equal part of a limit on work.
    pub fn set_threads(&mut self, threads: usize) {
        self.core.crew.threads = threads.min(MOST_THREADS);
    }

    /// Spends some time after `sat` on finding a model that is small enough to read.
    pub fn set_small_models(&mut self, prefer: bool) {
        self.prefer_small = prefer;
    }

    /// Uses another SMT-LIB solver for the ground problems: a program and its arguments, which must
    /// make it read commands from standard input. An empty list selects the linked Z3.
    pub fn set_engine(&mut self, command: &[impl AsRef<str>]) {
        let words = command.iter().map(|word| word.as_ref().to_owned());
        self.core.engines.command = (!command.is_empty()).then(|| words.collect());
    }

    /// A handle for stopping checks from another thread.
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    /// Counters over all checks so far. Their names may change between releases.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.core.counters.iter().map(|(&name, &count)| (name, count)).collect()
    }

    /// The time spent in the ground solver so far.
    pub fn engine_time(&self) -> Duration {
        self.core.engines.time()
    }

    /// Decides the assertions.
    pub fn check(&mut self) -> Answer {
        self.decide(&[])
    }

    /// Decides the assertions together with some formulas that hold for this check only.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer> {
        let formulas = assumptions.iter().map(|&term| self.closed(term, Some(SortId::BOOL)));
        let formulas = formulas.collect::<Result<Vec<_>>>()?;
        Ok(self.decide(&formulas))
    }

    /// After `unsat`: the positions of assumptions that suffice for it.
    pub fn unsat_assumptions(&self) -> Result<Vec<usize>> {
        let named = self.stack.assertions.iter().filter(|each| each.name.is_some()).count();
        Ok(self.unsat_positions()?.iter().filter_map(|at| at.checked_sub(named)).collect())
    }

    /// After `unsat`: the names of assertions that suffice for it, with the unnamed ones.
    pub(crate) fn unsat_core(&self) -> Result<Vec<&str>> {
        let names = self.stack.assertions.iter().filter_map(|each| each.name.as_deref());
        let names: Vec<&str> = names.collect();
        Ok(self.unsat_positions()?.iter().filter_map(|&at| names.get(at).copied()).collect())
    }

    fn unsat_positions(&self) -> Result<&[usize]> {
        match &self.last {
            Some(Outcome::Unsat(positions)) => Ok(positions),
            _ => Err(self.unavailable("unsat core")),
        }
    }

    pub(crate) fn decide(&mut self, assumptions: &[TermId]) -> Answer {
        let budget = self.budget();
        let assumptions: &Vec<TermId> =
            &assumptions.iter().map(|&formula| self.terms.with_side_conditions(formula)).collect();
        self.last = None;
        self.canceller.checking.store(true, Ordering::Relaxed);
        (self.best, self.findings, self.standings) = (None, None, Vec::new());
        let mut outcome = match self.stack.goals.is_empty() {
            true => self.outcome(assumptions, &budget),
            false => self.optimise(assumptions, &budget),
        };
        self.canceller.checking.store(false, Ordering::Relaxed);
        self.canceller.cancelled.store(false, Ordering::Relaxed);
        let answer = match &mut outcome {
            Outcome::Sat(_) => Answer::Sat,
            Outcome::Unsat(positions) => {
                positions.sort_unstable();
                Answer::Unsat
            }
            Outcome::Unknown(reason) => Answer::Unknown(reason.clone()),
        };
        self.last = Some(outcome);
        answer
    }

    /// One check, whatever the objectives are.
    pub(super) fn outcome(&mut self, assumptions: &[TermId], budget: &Budget) -> Outcome {
        let start = budget.work_done();
        let mut outcome = match budget.poll() {
            Ok(()) if let Some(outcome) = self.outcome_of_clauses(assumptions, budget) => outcome,
            Ok(()) => {
                let (t, names, engines) = (&mut self.terms, &mut self.names, &self.core.engines);
                let script = self.triggers.begin_check(t, names, assumptions, engines);
                let prefer_small = self.prefer_small && self.stack.goals.is_empty();
                self.core.check(t, script, prefer_small, budget)
            }
            Err(reason) => Outcome::Unknown(reason),
        };
        self.proving.assumptions = assumptions.to_vec();
        (self.proving.work, self.proving.text) = (budget.work_done().saturating_sub(start), None);
        if self.proving.certifies {
            outcome = self.certify(&outcome, budget).map_or_else(Outcome::Unknown, |()| outcome);
        }
        if let Outcome::Sat(model) = &outcome
            && let Some(why) = self.objection(model)
        {
            outcome = Outcome::Unknown(Reason::Incomplete(why.to_owned()));
        }
        outcome
    }

    /// Reading a model has the limits of a check, but a cancellation is not meant for it.
    pub(super) fn budget_for_reading(&self) -> Budget {
        Budget { cancelled: Arc::default(), ..self.budget() }
    }

    /// Why a model of the assertions does not answer what the script has asked.
    fn objection(&self, model: &Model) -> Option<&'static str> {
        if self.stack.lacks_assertion.is_some() {
            return Some("an assertion was refused, and the others have a model");
        }
        (self.reads_clauses() && !model.sizes.is_empty())
            .then_some("under HORN a declared sort is infinite, and in the model it is not")
    }

    fn budget(&self) -> Budget {
        let own = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Budget {
            deadline: own.into_iter().chain(self.deadline).min(),
            memory_bytes: self.memory_bytes,
            cancelled: self.canceller.cancelled.clone(),
            spent: self.spent.clone(),
            most_work: self.resource_limit.map(|units| units.saturating_add(self.resources_used())),
        }
    }

    pub(crate) fn unavailable(&self, what: &str) -> Error {
        let why = match self.last {
            Some(Outcome::Sat(_)) => "the last check answered sat",
            Some(Outcome::Unsat(_)) => "the last check answered unsat",
            Some(Outcome::Unknown(_)) => "the last check answered unknown",
            None => "the current assertions have not been checked",
        };
        Error::new(ErrorKind::State, format!("there is no {what}: {why}"))
    }
}
