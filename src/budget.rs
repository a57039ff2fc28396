//! What a check may spend, and the typed reasons for stopping early. Every layer polls one `Budget`.

mod memory;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Why a check answered `unknown`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit passed.
    #[error("timeout")]
    Timeout,
    /// The memory limit was reached.
    #[error("memout")]
    Memory,
    /// The check was cancelled.
    #[error("interrupted")]
    Cancelled,
    /// A stated size limit was passed; the text names it.
    #[error("limit: {0}")]
    Limit(String),
    /// The input lies outside the decided fragments; the text names the term and says why.
    #[error("incomplete: {0}")]
    Incomplete(String),
    /// The ground solver failed or gave up.
    #[error("engine: {0}")]
    Engine(String),
}

/// The limits of one check.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub deadline: Option<Instant>,
    /// A bound on the resident memory of the whole process.
    pub memory_bytes: Option<u64>,
    pub cancelled: Arc<AtomicBool>,
}

impl Budget {
    /// Cheap enough to call once per few microseconds of work.
    pub fn poll(&self) -> Result<(), Reason> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Reason::Cancelled);
        }
        if self.deadline.is_none() && self.memory_bytes.is_none() {
            return Ok(());
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Reason::Timeout);
        }
        if self.memory_bytes.is_some_and(|limit| memory::exceeds(limit, now)) {
            return Err(Reason::Memory);
        }
        Ok(())
    }
}
