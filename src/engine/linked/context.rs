//! A Z3 context with all that was made in it. Engines keep nothing of Z3's themselves, so a context
//! that a check has spoiled can be replaced under them, and nobody waits for it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::api::{Owner, Z3, c_string};
use super::job::in_background;
use super::meter::Meter;
use super::pool::{Pool, Solver};
use super::settings::Profile;
use super::translate::Translator;
use super::values::Solution;
use crate::budget::Reason;
use crate::engine::Mode;
use crate::term::Map;

pub struct Context {
    pub z3: Z3,
    /// By `Mode`.
    pub translators: [Translator; 3],
    pub pool: Pool,
    /// By the number of the engine.
    pub solvers: Map<u64, Solver>,
    pub solutions: Map<u64, Solution>,
    pub meter: Meter,
    effort: Option<u32>,
    /// Why a check left more behind than the next one should have to clear away.
    pub spoiled_by: Option<Reason>,
    /// A thread that a check has left inside Z3. Nothing else may call Z3 until it ends.
    pub straggler: Option<JoinHandle<()>>,
    /// Models to be released at the next chance.
    discarded: Vec<Solution>,
    /// Last, so that it is dropped last.
    _owner: Owner,
}

// SAFETY: a context is tied to no thread, and all that points into it is used under one lock.
unsafe impl Send for Context {}

impl Context {
    pub fn new() -> Result<Context, Reason> {
        let owner = Owner::new()?;
        let z3 = owner.0;
        let modes = [Mode::Ground, Mode::Quantified, Mode::Matching];
        Ok(Context {
            z3,
            translators: modes.map(|mode| Translator::new(z3, mode)),
            pool: Pool::new(z3),
            solvers: Map::default(),
            solutions: Map::default(),
            meter: Meter::new(z3)?,
            effort: None,
            spoiled_by: None,
            straggler: None,
            discarded: Vec::new(),
            _owner: owner,
        })
    }

    pub fn translator(&mut self, mode: Mode) -> &mut Translator {
        &mut self.translators[mode as usize]
    }

    /// A request to stop stays in force until the next check begins.
    pub fn clear_interrupt(&self) {
        drop(Solver::new(self.z3, Profile::Linear, 0).and_then(|scratch| scratch.check(&[])));
    }

    /// A solver's own parameter would make it read all its parameters again.
    pub fn limit_effort(&mut self, effort: Option<u32>) {
        if std::mem::replace(&mut self.effort, effort) != effort {
            let units = c_string(effort.map_or(0, |units| units.max(1)));
            call!(self.z3, Z3_update_param_value(c"rlimit".as_ptr(), units.as_ptr()));
        }
    }

    pub fn keep_ids_below(&mut self, terms: usize, symbols: usize) {
        self.solutions.clear();
        self.translators.iter_mut().for_each(|each| each.keep_ids_below(terms, symbols));
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        drop(self.straggler.take().map(JoinHandle::join));
    }
}

#[derive(Clone)]
pub struct Shared(Arc<Mutex<Context>>);

impl Shared {
    pub fn new(context: Context) -> Shared {
        Shared(Arc::new(Mutex::new(context)))
    }

    /// A context that may be called: this one, or a new one in the place of a spoiled one.
    pub fn lock(&self) -> Result<MutexGuard<'_, Context>, Reason> {
        let mut context = self.lock_without_calls();
        if let Some(reason) = context.spoiled_by.clone() {
            if reason == Reason::Memory {
                // Until it ends, Z3's allocations may fail.
                drop(context.straggler.take().map(JoinHandle::join));
            }
            let old = std::mem::replace(&mut *context, Context::new()?);
            if reason != Reason::Memory {
                drop(in_background(move || drop(old)));
            }
        }
        context.discarded.clear();
        Ok(context)
    }

    pub fn lock_unless_spoiled(&self) -> Option<MutexGuard<'_, Context>> {
        Some(self.lock_without_calls()).filter(|context| context.spoiled_by.is_none())
    }

    pub fn is_spoiled(&self) -> bool {
        self.lock_unless_spoiled().is_none()
    }

    /// Takes back what an engine had. Nothing is torn down yet, which the last engine is spared.
    pub fn release(&self, engine: u64) {
        let context = &mut *self.lock_without_calls();
        context.discarded.extend(context.solutions.remove(&engine));
        if let Some(solver) = context.solvers.remove(&engine) {
            context.pool.give_back(solver);
        }
    }

    /// There may be a straggler, so the holder must not call Z3.
    fn lock_without_calls(&self) -> MutexGuard<'_, Context> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
