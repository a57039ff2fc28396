//! One check, from assertions to a checked answer. The refinement loop does the work. When it is slow
//! to end, a search for small models and the engine's own quantifier instantiation each get a turn.
//! Turns are counted in rounds and in the engine's effort, never in time, so answers are reproducible.

use super::delegate::{delegate, is_plain};
use super::oracle::EngineOracle;
use super::search::Search;
use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::lower::{Lemma, Logic, Names, NoReduction, Options};
use crate::model::{Evaluator, Model, Value};
use crate::smtlib::brief;
use crate::term::{OrderedMap, OrderedSet, TermId, Terms};
use crate::theory::Form;

/// After so many rounds in all, ranges of at most so many cells get a turn.
const TURNS: [(usize, u32); 3] = [(12, 3), (30, 6), (120, 16)];
/// Rounds and effort for one search among small models.
const SMALL_ROUNDS: usize = 60;
const SMALL_EFFORT: u32 = 5_000_000;
/// The engine's effort for its first turn with quantifiers; each later one gets four times more.
const QUANTIFIER_EFFORT: u32 = 4_000_000;
/// Outside the decided fragments, the loop stops after so many rounds or formulas.
const MOST_ROUNDS_OUTSIDE: usize = 600;
const MOST_FORMULAS_OUTSIDE: usize = 20_000;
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

/// Lets a turn fail for any reason but the budget.
fn optional(
    turn: Result<Option<Outcome>, Reason>,
    budget: &Budget,
) -> Result<Option<Outcome>, Reason> {
    turn.or_else(|_| budget.poll().map(|()| None))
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
        let outcome = self.decide(t, query, &mut search, budget).unwrap_or_else(Outcome::Unknown);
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
            let is_constant = |&term: &TermId| matches!(t.op(term), crate::term::Op::App(_));
            if t.post_order(&[lemma], |_| true)
                .into_iter()
                .filter(is_constant)
                .all(|form| search.lowering.form(form).is_some())
            {
                search.lowering.note(t, Lemma::Cone, lemma);
            }
        }
    }

    fn decide(
        &mut self,
        t: &mut Terms,
        query: &Query,
        search: &mut Search,
        budget: &Budget,
    ) -> Result<Outcome, Reason> {
        search.lowering.intact()?;
        search.domains.update(t, &search.lowering);
        let quantified = search
            .domains
            .shapes()
            .any(|(form, shape)| matches!(form, Form::Universal(_)) && shape.outside().is_some());
        let mut effort = quantified.then_some(QUANTIFIER_EFFORT);
        if quantified && is_plain(t, &search.assertions) {
            search.effort = Some(SMALL_EFFORT);
            if let Some(outcome) =
                optional(delegate(t, self, (query, search), effort, budget), budget)?
            {
                return Ok(outcome);
            }
        }
        let mut stuck = None;
        for turn in TURNS.map(Some).into_iter().chain([None]) {
            if stuck.is_none() {
                match self.advance(t, search, turn.map_or(usize::MAX, |(rounds, _)| rounds), budget)
                {
                    Ok(Some(Outcome::Sat(model))) if query.prefer_small => {
                        return Ok(self
                            .search_small(t, query, search, TURNS[0].1 + 1, budget)
                            .ok()
                            .flatten()
                            .unwrap_or(Outcome::Sat(model)));
                    }
                    Ok(Some(outcome)) => return Ok(outcome),
                    Ok(None) => {}
                    Err(reason @ (Reason::Incomplete(_) | Reason::Engine(_))) => {
                        stuck = Some(reason)
                    }
                    Err(reason) => return Err(reason),
                }
            }
            if let Some((_, longest)) = turn
                && let Some(outcome) = self.search_small(t, query, search, longest, budget)?
            {
                return Ok(outcome);
            }
            if let Some(outcome) = self.search_by_ranks(t, query, search, turn, budget)? {
                return Ok(outcome);
            }
            effort = effort
                .filter(|_| turn.is_some() || !is_plain(t, &search.assertions))
                .map(|effort| 4 * effort);
            if quantified
                && let Some(outcome) =
                    optional(delegate(t, self, (query, search), effort, budget), budget)?
            {
                return Ok(outcome);
            }
        }
        Err(explain(t, search)
            .or(stuck)
            .unwrap_or(Reason::Incomplete("the search made no progress".to_owned())))
    }

    /// Runs the loop up to a round, or to the limits outside the decided fragments.
    fn advance(
        &mut self,
        t: &mut Terms,
        search: &mut Search,
        last: usize,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Reason> {
        let given = search.asserted.len() + search.lowering.pending.len();
        while search.rounds < last {
            if let Some(outcome) = search.run(t, self, search.rounds + 1, budget)? {
                return Ok(Some(outcome));
            }
            let is_spent = search.rounds >= MOST_ROUNDS_OUTSIDE
                || search.asserted.len() + search.lowering.pending.len()
                    > given + MOST_FORMULAS_OUTSIDE;
            if is_spent && let Some(reason) = explain(t, search) {
                return Err(reason);
            }
        }
        Ok(None)
    }

    /// A model in which no range of a total is longer than `longest`, where totals are plain sums.
    fn search_small(
        &mut self,
        t: &mut Terms,
        query: &Query,
        main: &Search,
        longest: u32,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Reason> {
        if !main.lowering.has_ranges {
            return Ok(None);
        }
        let options = Options { name_writes: true, longest_range: Some(longest) };
        let mut search = Search::new(t, Names::default(), query, options, budget);
        search.effort = Some(SMALL_EFFORT);
        let outcome = optional(search.run(t, self, SMALL_ROUNDS, budget), budget)?;
        Ok(outcome.filter(|outcome| matches!(outcome, Outcome::Sat(_))))
    }

    /// A search that also counts, in each permutation, the cells up to those that the input reads.
    fn search_by_ranks(
        &mut self,
        t: &mut Terms,
        query: &Query,
        main: &Search,
        turn: Option<(usize, u32)>,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Reason> {
        let Some((rounds, _)) =
            turn.filter(|&turn| turn != TURNS[0] && !main.lowering.kernel.images.is_empty())
        else {
            return Ok(None);
        };
        let mut search = Search::new(
            t,
            Names::default(),
            query,
            Options { name_writes: true, longest_range: None },
            budget,
        );
        search.effort = Some(SMALL_EFFORT);
        let mut check = search.check(t, self, budget);
        if !check.prepare().is_ok_and(|()| check.transfer_ranks()) {
            return Ok(None);
        }
        optional(search.run(t, self, 2 * rounds, budget), budget)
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

/// Names the first form that lies outside the decided fragments, if there is one.
fn explain(t: &Terms, search: &Search) -> Option<Reason> {
    let (term, why) = search.domains.first_outside(t, &search.lowering)?;
    Some(Reason::Incomplete(format!(
        "{} lies outside the decided fragments: {why}",
        brief(t, term)
    )))
}
