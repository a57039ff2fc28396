//! All that Z3 does for one check. Z3 ignores interrupts while it takes a formula in, which is seconds
//! for a large one, and in parts of its non-linear arithmetic. So a job that may come to that runs on
//! a thread of its own, and the check can leave without it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Once, RwLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::api::{Ast, Z3, raws, text};
use super::parameters::{Globals, with_globals};
use super::pool::Solver;
use super::{rational, watchdog};
use crate::budget::{Budget, Reason};
use crate::engine::{Verdict, failure};

/// How often the check looks at its budget while it waits.
const TICK: Duration = Duration::from_millis(10);
/// How long Z3 has to stop by itself.
const GRACE: Duration = Duration::from_millis(30);
/// How long a patient job may take its assertions in before its time begins to count.
const INTAKE: Duration = Duration::from_millis(120);

pub enum Step {
    Push,
    Pop(u32),
    Assert(Ast),
}

pub struct Job {
    pub z3: Z3,
    pub solver: Solver,
    pub steps: Vec<Step>,
    pub assumptions: Vec<Ast>,
    /// Terms of sort `Real` to which Z3 may give irrational values.
    pub reals: Vec<Ast>,
    pub globals: Globals,
    pub may_ignore_interrupts: bool,
    /// Whether the solver is dear to rebuild. Clients give many checks a few milliseconds each, and
    /// one that was stopped while taking in the prelude would leave the next to start over.
    pub is_patient: bool,
    pub start: Instant,
    /// Whether the solver has all its assertions.
    pub is_up_to_date: bool,
    /// Of the deepest term that the solver has.
    pub depth: u32,
}

// SAFETY: while another thread has the job, its context is not used: the check waits for it, and
// after `Ending::Straggling` so does every use of the context.
unsafe impl Send for Job {}

pub enum Ending {
    Finished(Job, Result<Verdict, Reason>),
    /// The budget is spent, and this thread is still inside Z3.
    Straggling(JoinHandle<()>, Reason),
    Lost(Reason),
}

impl Job {
    pub fn run(mut self, budget: &Budget) -> Ending {
        if !self.may_ignore_interrupts {
            let verdict = self.work(budget);
            return Ending::Finished(self, verdict);
        }
        let grace = if self.is_patient { GRACE + INTAKE } else { GRACE };
        let (report, reports) = mpsc::sync_channel(0);
        let limits = budget.clone();
        let work = move || {
            let verdict = self.work(&limits);
            // The channel holds nothing, so a job that nobody takes is dropped on this thread.
            drop(report.send((self, verdict)));
        };
        let thread = match in_background(work) {
            Ok(thread) => thread,
            Err(reason) => return Ending::Lost(reason),
        };
        loop {
            let spent = budget.watch().err();
            match (reports.recv_timeout(if spent.is_some() { grace } else { TICK }), spent) {
                (Ok((job, verdict)), _) => return Ending::Finished(job, verdict),
                (Err(RecvTimeoutError::Timeout), None) => {}
                (Err(RecvTimeoutError::Timeout), Some(why)) => {
                    return Ending::Straggling(thread, why);
                }
                (Err(_), _) => return Ending::Straggling(thread, failure("Z3's thread failed")),
            }
        }
    }

    fn work(&mut self, budget: &Budget) -> Result<Verdict, Reason> {
        let globals = std::mem::take(&mut self.globals);
        with_globals(&globals, || with_stack_for(self.depth, || self.take_in_and_solve(budget)))
    }

    fn take_in_and_solve(&mut self, budget: &Budget) -> Result<Verdict, Reason> {
        let postponed = |delay: Duration| Budget {
            deadline: budget.deadline.and_then(|deadline| deadline.checked_add(delay)),
            ..budget.clone()
        };
        if !self.is_patient {
            return watchdog::watch(self.z3, budget, || {
                self.take_in()?;
                budget.watch()?;
                self.solve()
            })?;
        }
        watchdog::watch(self.z3, &postponed(INTAKE), || self.take_in())??;
        self.is_up_to_date = true;
        watchdog::watch(self.z3, &postponed(self.start.elapsed().min(INTAKE)), || self.solve())?
    }

    fn take_in(&self) -> Result<(), Reason> {
        self.steps.iter().try_for_each(|step| match step {
            Step::Push => self.solver.push(),
            Step::Pop(count) => self.solver.pop(*count),
            Step::Assert(formula) => self.solver.assert(formula.raw),
        })
    }

    fn solve(&self) -> Result<Verdict, Reason> {
        Ok(match self.solver.check(&raws(&self.assumptions))? {
            Some(true) if self.reals.is_empty() => Verdict::Sat,
            Some(true) if rational::settle(self)? => Verdict::Sat,
            Some(true) => Verdict::Unknown("no model with rational numbers was found".to_owned()),
            Some(false) => Verdict::Unsat,
            None => Verdict::Unknown(text(call!(
                self.z3,
                Z3_solver_get_reason_unknown(self.solver.raw)
            ))),
        })
    }
}

/// Some of Z3's passes recurse on terms.
pub fn with_stack_for<R>(depth: u32, work: impl FnOnce() -> R) -> R {
    let needed = (1 << 20) + depth as usize * (2 << 10);
    stacker::maybe_grow(needed, needed + (7 << 20), work)
}

/// Starts a thread that calls Z3. A process that exits waits for it, since Z3's exit handlers free what
/// the thread is using.
pub fn in_background<R: Send + 'static>(
    work: impl FnOnce() -> R + Send + 'static,
) -> Result<JoinHandle<R>, Reason> {
    static AT_WORK: RwLock<()> = RwLock::new(());
    static AT_EXIT: Once = Once::new();
    extern "C" fn wait() {
        std::mem::forget(AT_WORK.write());
    }
    super::library::load()?;
    // SAFETY: the handler lasts as long as the process. It is later than Z3's, so it runs before them.
    AT_EXIT.call_once(|| _ = unsafe { libc::atexit(wait) });
    let guarded = move || {
        let _at_work = AT_WORK.read();
        work()
    };
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(guarded);
    thread.map_err(|error| failure(format!("cannot start a thread: {error}")))
}
