//! Any SMT-LIB solver on a pipe. An engine works inside a scope of its process, and the next engine
//! takes the process over once that scope is popped.

mod decode;
mod process;
mod reply;
mod session;
mod vocabulary;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Mode;
use crate::budget::Reason;
use process::Process;
use session::Session;

/// The processes that no engine is using.
#[derive(Clone, Default)]
pub struct Piped {
    idle: Arc<Mutex<Vec<Process>>>,
    /// How often term ids have been freed. What a process was told before may then be misnamed.
    truncations: Arc<AtomicU64>,
}

impl Piped {
    pub fn open(&self, command: &[String], mode: Mode, seed: u32) -> Result<Session, Reason> {
        Session::new(self.clone(), command, mode, seed)
    }

    pub fn note_truncation(&self) {
        self.truncations.fetch_add(1, Relaxed);
    }

    fn truncations(&self) -> u64 {
        self.truncations.load(Relaxed)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self, command: &[String], seed: u32) -> Result<Process, Reason> {
        let mut idle = self.idle();
        idle.retain(|process| process.command == command && process.seed == seed);
        idle.pop().map_or_else(|| Process::start(command, seed), Ok)
    }
}
