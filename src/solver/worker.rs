//! What the scheduler knows of a worker.

use super::job::Job;
use super::query::{Turn, Workshop};

/// One idea for answering a check.
pub trait Worker {
    /// Works for about so long. It answers, asks for more with `None`, or gives up with the reason.
    /// `Reason::Resources` also asks for more. What it overspends is taken from its next turns.
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn;
}

/// An amount of work.
#[derive(Clone, Copy)]
pub struct Grant {
    pub units: u64,
    /// A search also stops after so many rounds, since the units leave out much of our own work.
    pub rounds: usize,
}

/// The share of the main search.
pub const FULL_SHARE: u64 = 16;

/// A worker that applies to a check.
pub struct Offer {
    pub worker: Box<dyn Worker>,
    pub share: u64,
    /// The rounds that it sits out at first.
    pub waits: u32,
    /// What the main search gets first, where one turn of this worker costs more than an easy problem does.
    pub defers: Option<u64>,
    /// Whether it has several ways, of which each thread can take those of its `Lane`.
    pub divides: bool,
    /// All the work that it is worth.
    pub most: u64,
}

impl Offer {
    pub fn new(share: u64, worker: impl Worker + 'static) -> Offer {
        Offer {
            worker: Box::new(worker),
            share,
            waits: 0,
            defers: None,
            divides: false,
            most: u64::MAX,
        }
    }
}

/// What a worker needs of a check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    /// The script as its client wrote it, in an engine that outlasts the check.
    Script,
    /// The search that follows the scopes.
    Scopes,
    Assertions,
    /// The main search, with the assertions lowered.
    Kernel,
}

pub struct Kind {
    pub name: &'static str,
    pub reads: Reads,
    pub apply: fn(&mut Job, &mut Workshop) -> Option<Offer>,
    pub work_counter: &'static str,
    pub answer_counter: &'static str,
}
