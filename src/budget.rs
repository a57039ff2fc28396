//! What a check may spend, and the typed reasons for stopping early.

mod memory;
mod meter;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

pub use meter::{spend, spend_at_once, spend_on_fraction, spend_on_product, unguarded};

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
    /// The limit on work, which does not depend on the clock, was reached.
    #[error("resourceout")]
    Resources,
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

/// What one poll counts for, in Z3's resource units.
const UNITS_OF_A_POLL: u64 = 4;

/// The limits of one check.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub deadline: Option<Instant>,
    /// A bound on the resident memory of the whole process.
    pub memory_bytes: Option<u64>,
    pub cancelled: Arc<AtomicBool>,
    /// The work of this check and the earlier ones, ours and the engine's, in Z3's resource units.
    pub spent: Arc<AtomicU64>,
    /// The value of `spent` at which to stop.
    pub most_work: Option<u64>,
}

impl Budget {
    /// Counts a little work, and says whether to go on. It is for a loop that means to stop in good
    /// order; under `guard`, work on terms and numbers stops without it.
    pub fn poll(&self) -> Result<(), Reason> {
        self.charge(UNITS_OF_A_POLL);
        self.verdict()
    }

    fn verdict(&self) -> Result<(), Reason> {
        if self.work_left() == Some(0) {
            return Err(Reason::Resources);
        }
        self.watch()
    }

    /// As `poll`, for a thread that waits: how often it looks must not count as work.
    pub fn watch(&self) -> Result<(), Reason> {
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

    /// The memory limit, if the process is past it.
    pub fn passed_memory_limit(&self) -> Option<u64> {
        self.memory_bytes.filter(|&limit| memory::exceeds(limit, Instant::now()))
    }

    /// Only the thread of the check counts, so this needs no atomic addition.
    pub fn charge(&self, units: u64) {
        self.spent.store(self.work_done().saturating_add(units), Ordering::Relaxed);
    }

    pub fn work_done(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub fn work_left(&self) -> Option<u64> {
        self.most_work.map(|most| most.saturating_sub(self.work_done()))
    }

    /// The lesser of an effort and the work that is left.
    pub fn effort_within(&self, effort: Option<u32>) -> Option<u32> {
        let left = self.work_left().map(|units| u32::try_from(units).unwrap_or(u32::MAX));
        effort.into_iter().chain(left).min()
    }

    /// The same limits, with at most `units` of further work.
    pub fn allowing(&self, units: u64) -> Budget {
        let most = self.work_done().checked_add(units).filter(|&most| most < u64::MAX);
        Budget { most_work: self.most_work.into_iter().chain(most).min(), ..self.clone() }
    }
}
