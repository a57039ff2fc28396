//! Z3, linked in. One context serves all the engines of an `Engines`, since making one costs
//! milliseconds; it is made on first use, or ahead of that on a second thread.

#[macro_use]
mod api;
mod functions;
mod job;
mod pool;
mod read_back;
mod session;
mod settings;
mod sorts;
mod translate;
mod values;
mod watchdog;
mod whole_model;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::Mode;
use crate::budget::Reason;
use api::{Owner, Z3, c_string};
use job::in_background;
use pool::{Pool, Solver};
use session::Session;
use settings::Profile;
use translate::Translator;
use values::Solution;

struct Context {
    z3: Z3,
    opaque_arrays: Translator,
    native_arrays: Translator,
    pool: Pool,
    effort: Option<u32>,
    /// A check ran out of memory. Z3 keeps much of what it took until the context goes.
    bloated: bool,
    /// A thread that a check has left inside Z3. Nothing else may call Z3 until it ends.
    straggler: Option<JoinHandle<()>>,
    /// Models to be released at the next chance.
    discarded: Vec<Solution>,
    /// Last, so that it is dropped last.
    _owner: Owner,
}

// SAFETY: a context is tied to no thread, and all that points into it is used under one lock.
unsafe impl Send for Context {}

impl Context {
    fn new() -> Result<Context, Reason> {
        let owner = Owner::new()?;
        let z3 = owner.0;
        Ok(Context {
            z3,
            opaque_arrays: Translator::new(z3, Mode::Ground),
            native_arrays: Translator::new(z3, Mode::Quantified),
            pool: Pool::new(z3),
            effort: None,
            bloated: false,
            straggler: None,
            discarded: Vec::new(),
            _owner: owner,
        })
    }

    fn translator(&mut self, mode: Mode) -> &mut Translator {
        if mode == Mode::Ground { &mut self.opaque_arrays } else { &mut self.native_arrays }
    }

    /// A request to stop stays in force until the next check begins.
    fn clear_interrupt(&self) {
        drop(Solver::new(self.z3, Profile::Linear, 0).and_then(|scratch| scratch.check(&[])));
    }

    fn wait_for_straggler(&mut self) {
        if self.straggler.take().map(JoinHandle::join).is_some() {
            self.clear_interrupt();
        }
    }

    /// A solver's own parameter would make it read all its parameters again.
    fn limit_effort(&mut self, effort: Option<u32>) {
        if std::mem::replace(&mut self.effort, effort) != effort {
            let units = c_string(effort.map_or(0, |units| units.max(1)));
            call!(self.z3, Z3_update_param_value(c"rlimit".as_ptr(), units.as_ptr()));
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        self.wait_for_straggler();
    }
}

#[derive(Clone)]
struct Shared(Arc<Mutex<Context>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Context> {
        let mut context = self.lock_without_calls();
        context.wait_for_straggler();
        context.discarded.clear();
        context
    }

    /// It does not wait for a straggler, so the holder must not call Z3.
    fn lock_without_calls(&self) -> MutexGuard<'_, Context> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub struct Linked {
    context: Option<Shared>,
    starting: Option<JoinHandle<Result<Context, Reason>>>,
}

impl Linked {
    pub fn warm_up(&mut self, seed: u32) {
        let start = move || {
            let mut context = Context::new()?;
            let solver = context.pool.take(Profile::Linear, seed)?;
            context.pool.give_back(solver);
            Ok(context)
        };
        if self.context.is_none() && self.starting.is_none() {
            self.starting = in_background(start).ok();
        }
    }

    pub fn open(&mut self, mode: Mode, seed: u32) -> Result<Session, Reason> {
        self.leave_spoiled_context();
        let context = match &self.context {
            Some(context) => context,
            None => {
                let warmed = self.starting.take().and_then(|thread| thread.join().ok());
                let context = warmed.unwrap_or_else(Context::new)?;
                self.context.insert(Shared(Arc::new(Mutex::new(context))))
            }
        };
        Ok(Session::new(context.clone(), mode, seed))
    }

    pub fn forget(&mut self) {
        self.leave_spoiled_context();
        // An engine that is still open keeps the old context, and its terms with it.
        self.context.take_if(|context| Arc::strong_count(&context.0) > 1);
        if let Some(mut context) = self.context.as_ref().map(Shared::lock) {
            context.opaque_arrays.forget();
            context.native_arrays.forget();
        }
    }

    fn leave_spoiled_context(&mut self) {
        let Some(shared) = &self.context else { return };
        let context = shared.lock_without_calls();
        let (bloated, straggling) = (context.bloated, context.straggler.is_some());
        drop(context);
        // After a memory limit the old context must be gone before the next check is measured.
        if let Some(old) = self.context.take_if(|_| bloated || straggling)
            && !bloated
        {
            drop(in_background(move || drop(old)));
        }
    }
}

impl Drop for Linked {
    fn drop(&mut self) {
        self.leave_spoiled_context();
        // Or else the thread would delete its context later, perhaps while the process exits.
        drop(self.starting.take().map(JoinHandle::join));
    }
}
