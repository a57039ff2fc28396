//! Z3, linked in. One context serves all the engines of a `Linked`, since making one costs
//! milliseconds; it is made on first use, or ahead of that on a second thread.

#[macro_use]
mod api;
mod bit_vectors;
mod context;
mod functions;
mod job;
mod library;
mod meter;
mod parameters;
mod pool;
mod quantifiers;
mod rational;
mod read_back;
mod session;
mod settings;
mod shape;
mod sorts;
mod spacer;
mod translate;
mod values;
mod watchdog;
mod whole_model;

use std::thread::JoinHandle;

use super::{Mode, Tuning};
use crate::budget::Reason;
pub use api::version;
use context::{Context, Shared};
pub use job::in_background;
use session::Session;
use settings::Profile;
pub use spacer::{Found, Spacer};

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

    /// A warmed context goes to whoever needs one first.
    pub fn take_unused_context(&mut self, other: &mut Linked) {
        if self.context.is_none() && self.starting.is_none() {
            self.starting = other.starting.take();
        }
    }

    pub fn open(
        &mut self,
        mode: Mode,
        seed: u32,
        tuning: Option<Tuning>,
    ) -> Result<Session, Reason> {
        let context = match &self.context {
            Some(context) => context,
            None => {
                let warmed = self.starting.take().and_then(|thread| thread.join().ok());
                self.context.insert(Shared::new(warmed.unwrap_or_else(Context::new)?))
            }
        };
        Ok(Session::new(context.clone(), mode, seed, tuning))
    }

    pub fn keep_ids_below(&mut self, terms: usize, symbols: usize) {
        if let Some(mut context) = self.context.as_ref().and_then(Shared::lock_unless_spoiled) {
            context.keep_ids_below(terms, symbols);
        }
    }
}

impl Drop for Linked {
    fn drop(&mut self) {
        if let Some(spoiled) = self.context.take_if(|context| context.is_spoiled()) {
            drop(in_background(move || drop(spoiled)));
        }
        // Or else the thread would delete its context later, perhaps while the process exits.
        drop(self.starting.take().map(JoinHandle::join));
    }
}
