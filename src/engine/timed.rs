//! Adds up the time spent inside engines, so that statistics can tell it from our own.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::{Engine, Verdict};
use crate::budget::{Budget, Reason};
use crate::model::{Model, Value};
use crate::term::{TermId, Terms};

#[derive(Clone, Default)]
pub struct Clock {
    nanoseconds: Arc<AtomicU64>,
}

impl Clock {
    pub fn time<R>(&self, work: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = work();
        self.nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    pub fn total(&self) -> Duration {
        Duration::from_nanos(self.nanoseconds.load(Relaxed))
    }

    pub fn attach(&self, engine: impl Engine + 'static) -> Box<dyn Engine> {
        Box::new(Timed { engine, clock: self.clone() })
    }
}

struct Timed<E> {
    engine: E,
    clock: Clock,
}

impl<E: Engine> Engine for Timed<E> {
    fn assert(&mut self, terms: &Terms, formula: TermId) -> Result<(), Reason> {
        self.clock.time(|| self.engine.assert(terms, formula))
    }

    fn push(&mut self) -> Result<(), Reason> {
        self.engine.push()
    }

    fn pop(&mut self) -> Result<(), Reason> {
        self.engine.pop()
    }

    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[TermId],
        effort: Option<u32>,
        budget: &Budget,
    ) -> Result<Verdict, Reason> {
        self.clock.time(|| self.engine.check(terms, assumptions, effort, budget))
    }

    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason> {
        self.clock.time(|| self.engine.core(terms))
    }

    fn values(&mut self, terms: &Terms, of: &[TermId]) -> Result<Vec<Value>, Reason> {
        self.clock.time(|| self.engine.values(terms, of))
    }

    fn model(&mut self, terms: &mut Terms) -> Result<Option<Model>, Reason> {
        self.clock.time(|| self.engine.model(terms))
    }

    fn truth(&mut self, terms: &Terms, formula: TermId) -> Option<bool> {
        self.clock.time(|| self.engine.truth(terms, formula))
    }
}
