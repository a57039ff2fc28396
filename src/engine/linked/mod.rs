//! Z3, linked in. One context serves all the engines of an `Engines`, since making one costs
//! milliseconds; it is made on first use, or ahead of that on a second thread.

#[macro_use]
mod api;
mod functions;
mod pool;
mod read_back;
mod session;
mod settings;
mod sorts;
mod translate;
mod values;
mod watchdog;
mod whole_model;

use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, RwLock};
use std::thread::JoinHandle;

use super::{Mode, failure};
use crate::budget::Reason;
use api::{Owner, Z3, c_string};
use pool::Pool;
use session::Session;
use settings::Profile;
use translate::Translator;

struct Context {
    z3: Z3,
    opaque_arrays: Translator,
    native_arrays: Translator,
    pool: Pool,
    effort: Option<u32>,
    /// A check ran out of memory. Z3 keeps much of what it took until the context goes.
    bloated: bool,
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
            native_arrays: Translator::new(z3, Mode::Arrays),
            pool: Pool::new(z3),
            effort: None,
            bloated: false,
            _owner: owner,
        })
    }

    fn translator(&mut self, mode: Mode) -> &mut Translator {
        if mode == Mode::Ground { &mut self.opaque_arrays } else { &mut self.native_arrays }
    }

    /// A solver's own parameter would make it read all its parameters again.
    fn limit_effort(&mut self, effort: Option<u32>) {
        if std::mem::replace(&mut self.effort, effort) != effort {
            let units = c_string(effort.map_or(0, |units| units.max(1)));
            call!(self.z3, Z3_update_param_value(c"rlimit".as_ptr(), units.as_ptr()));
        }
    }
}

type Shared = Arc<Mutex<Context>>;

fn lock(context: &Shared) -> MutexGuard<'_, Context> {
    context.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Held by each thread that is warming a context up.
static STARTING: RwLock<()> = RwLock::new(());

/// Z3's own exit handlers run after this one, and free what such a thread is using.
extern "C" fn wait_for_starts() {
    std::mem::forget(STARTING.write());
}

#[derive(Default)]
pub struct Linked {
    context: Option<Shared>,
    starting: Option<JoinHandle<Result<Context, Reason>>>,
}

impl Linked {
    pub fn warm_up(&mut self, seed: u32) {
        let start = move || {
            let _starting = STARTING.read();
            let mut context = Context::new()?;
            let solver = context.pool.take(Profile::Linear, seed)?;
            context.pool.give_back(solver);
            Ok(context)
        };
        if self.context.is_none() && self.starting.is_none() {
            static AT_EXIT: Once = Once::new();
            // SAFETY: the handler is a plain function that lasts as long as the process.
            AT_EXIT.call_once(|| _ = unsafe { libc::atexit(wait_for_starts) });
            self.starting = std::thread::Builder::new().spawn(start).ok();
        }
    }

    pub fn open(&mut self, mode: Mode, seed: u32) -> Result<Session, Reason> {
        let context = match (self.context.take(), self.starting.take()) {
            (Some(context), _) if !lock(&context).bloated => context,
            (_, Some(thread)) => {
                Arc::new(Mutex::new(thread.join().map_err(|_| failure("Z3 could not start"))??))
            }
            (bloated, None) => {
                drop(bloated);
                Arc::new(Mutex::new(Context::new()?))
            }
        };
        Ok(Session::new(self.context.insert(context).clone(), mode, seed))
    }

    pub fn forget(&mut self) {
        // An engine that is still open keeps the old context, and its terms with it.
        self.context.take_if(|context| Arc::strong_count(context) > 1 || lock(context).bloated);
        if let Some(mut context) = self.context.as_ref().map(lock) {
            context.opaque_arrays.forget();
            context.native_arrays.forget();
        }
    }
}

impl Drop for Linked {
    fn drop(&mut self) {
        // Or else the thread would delete its context later, perhaps while the process exits.
        drop(self.starting.take().map(JoinHandle::join));
    }
}
