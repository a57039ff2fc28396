//! One check, from assertions to a checked answer, and what is kept for the next.

use super::oracle::EngineOracle;
use super::search::Search;
use super::turns::Turns;
use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::lower::{Basis, Logic, Names, NoReduction, Options};
use crate::model::{Evaluator, Model, Value};
use crate::term::{Op, OrderedMap, OrderedSet, TermId, Terms};

/// Lemmas kept for later checks.
const MOST_LASTING: usize = 2000;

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
    names: Names,
    /// Lemmas of earlier checks. They hold in every model, whatever has been popped since.
    lasting: OrderedSet<TermId>,
}

impl Core {
    pub fn new(engines: Engines) -> Core {
        let counters =
            ["rounds", "quantifiers-handed-over"].into_iter().map(|name| (name, 0)).collect();
        Core { engines, counters, names: Names::default(), lasting: OrderedSet::default() }
    }

    pub fn count(&mut self, counter: &'static str, more: u64) {
        *self.counters.entry(counter).or_default() += more;
    }

    pub fn check(&mut self, t: &mut Terms, query: &Query, budget: &Budget) -> Outcome {
        let options = Options { name_writes: true, longest_range: None };
        let mut search = Search::new(t, std::mem::take(&mut self.names), query, options, budget);
        self.recall(t, &mut search);
        let outcome = Turns { t, core: self, query, budget }
            .decide(&mut search)
            .unwrap_or_else(Outcome::Unknown);
        self.count("pricing-queries", search.memory.queries);
        self.lasting.extend(
            search.memory.lasting.iter().take(MOST_LASTING.saturating_sub(self.lasting.len())),
        );
        self.names = std::mem::take(&mut search.lowering.names);
        outcome
    }

    /// Adds the lasting lemmas whose forms this check has too.
    fn recall(&mut self, t: &mut Terms, search: &mut Search) {
        for &lemma in &self.lasting {
            let is_constant = |&term: &TermId| matches!(t.op(term), Op::App(_));
            if t.post_order(&[lemma], |_| true)
                .into_iter()
                .filter(is_constant)
                .all(|form| search.lowering.form(form).is_some())
            {
                search.lowering.note(t, Basis::Cone, lemma);
            }
        }
    }

    pub fn evaluate(
        &mut self,
        t: &mut Terms,
        model: &Model,
        term: TermId,
        budget: &Budget,
    ) -> Result<Value, Reason> {
        Evaluator::new(t, model, &mut EngineOracle { engines: &mut self.engines, budget }, budget)
            .value(term)
    }

    /// Equisatisfiable quantifier-free assertions without collections.
    pub fn reduce(
        &mut self,
        t: &mut Terms,
        assertions: &[TermId],
        logic: Logic,
    ) -> Result<Vec<TermId>, NoReduction> {
        super::reduce::reduce(t, &mut self.engines, assertions, logic)
    }

    /// Drops every term id held here. Call it with `Terms::truncate`.
    pub fn forget(&mut self) {
        self.engines.forget();
        self.names = Names::default();
        self.lasting.clear();
    }
}
