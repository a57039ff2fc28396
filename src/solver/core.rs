//! One check, from assertions to a checked answer.

use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::lower::{Logic, NoReduction};
use crate::model::{Model, Value};
use crate::term::{OrderedMap, TermId, Terms};

pub struct Query<'a> {
    pub assertions: &'a [TermId],
    /// Asserted too; an `Unsat` says which of these it used.
    pub tracked: &'a [TermId],
    /// Whether someone will read the model, so that a small one is worth some search.
    pub prefer_small: bool,
}

pub enum Outcome {
    Sat(Model),
    /// Positions in `Query::tracked`.
    Unsat(Vec<usize>),
    Unknown(Reason),
}

pub struct Core {
    pub engines: Engines,
    /// Counters over all checks, by name.
    pub counters: OrderedMap<&'static str, u64>,
}

impl Core {
    pub fn new(engines: Engines) -> Core {
        Core { engines, counters: OrderedMap::default() }
    }

    pub fn check(&mut self, _terms: &mut Terms, _query: &Query, _budget: &Budget) -> Outcome {
        Outcome::Unknown(Reason::Incomplete("no decision procedure yet".to_owned()))
    }

    pub fn evaluate(
        &mut self,
        _terms: &mut Terms,
        _model: &Model,
        _term: TermId,
        _budget: &Budget,
    ) -> Result<Value, Reason> {
        Err(Reason::Incomplete("no evaluator yet".to_owned()))
    }

    /// Equisatisfiable quantifier-free assertions without collections.
    pub fn reduce(
        &mut self,
        _terms: &mut Terms,
        _assertions: &[TermId],
        _logic: Logic,
    ) -> Result<Vec<TermId>, NoReduction> {
        Err(NoReduction { term: TermId::TRUE, why: "no lowering yet" })
    }

    /// Drops every term id held here. Call it with `Terms::truncate`.
    pub fn forget(&mut self) {
        self.engines.forget();
    }
}
