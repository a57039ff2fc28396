//! The solver behind the API: assertions in scopes, and checks that cost what is new. A check first
//! tries the last model, then the workers.

use super::job::Job;
use super::live::{Assertions, Live};
use super::oracle::{judge, with_evaluator};
use super::query::{Counters, Outcome, Workshop};
use super::recall::Recall;
use super::schedule::{Crew, decide, decide_apart};
use super::triggers::Script;
use crate::budget::{Budget, Reason, unguarded};
use crate::engine::Engines;
use crate::model::{Model, Value};
use crate::solver::reduce::{Logic, NoReduction};
use crate::term::{Mark, TermId, Terms};

pub struct Core {
    pub engines: Engines,
    pub counters: Counters,
    pub crew: Crew,
    /// Set while an objective is improved whose first model came from writing out.
    pub improves_a_puzzle: bool,
    assertions: Assertions,
    /// With the engine's command and seed that it was started under.
    live: Option<(Live, Option<Vec<String>>, u32)>,
    recall: Recall,
    /// Whether the innermost scope holds the last check's assumptions. It lasts as long as the answer.
    is_assuming: bool,
}

impl Core {
    pub fn new(engines: Engines) -> Core {
        let counters = ["rounds", "quantifiers-handed-over", "pricing-queries"]
            .into_iter()
            .map(|name| (name, 0))
            .collect();
        Core {
            engines,
            counters,
            crew: Crew::default(),
            improves_a_puzzle: false,
            assertions: Assertions::default(),
            live: None,
            recall: Recall::default(),
            is_assuming: false,
        }
    }

    /// An `Unsat` says which tracked assertions it used.
    pub fn assert(&mut self, t: &Terms, formula: TermId, is_tracked: bool) {
        self.drop_assumptions(t);
        self.assertions.add(formula, is_tracked);
        self.recall.assert(formula);
    }

    pub fn push(&mut self, t: &Terms) {
        self.drop_assumptions(t);
        self.assertions.push();
        self.recall.push();
    }

    pub fn pop(&mut self, t: &Terms) {
        self.drop_assumptions(t);
        self.assertions.pop();
        self.recall.pop(t);
        self.live.take_if(|(live, ..)| live.pop_to(self.assertions.depth()).is_err());
    }

    fn drop_assumptions(&mut self, t: &Terms) {
        if std::mem::take(&mut self.is_assuming) {
            self.pop(t);
        }
    }

    /// Drops all assertions and scopes.
    pub fn reset(&mut self) {
        (self.assertions, self.live, self.recall, self.is_assuming) = Default::default();
    }

    pub fn close_search(&mut self) {
        self.live = None;
    }

    /// Drops the terms after `needed` that the search does not refer to. Returns whether there were any.
    pub fn sweep(&mut self, t: &mut Terms, needed: Mark) -> bool {
        self.drop_assumptions(t);
        let mark = self
            .live
            .as_ref()
            .and_then(|(live, ..)| live.mark())
            .map_or(needed, |own| own.later(needed));
        let has_garbage = t.count_since(mark) > 0;
        if has_garbage {
            self.recall.settle(t);
            t.truncate(mark);
            self.engines.truncate(t);
        }
        has_garbage
    }

    /// Decides the assertions. The assumptions are tracked, after the assertions that are.
    pub fn check(
        &mut self,
        t: &mut Terms,
        script: Script,
        prefer_small: bool,
        budget: &Budget,
    ) -> Outcome {
        unguarded(|| self.check_in_steps(t, script, prefer_small, budget))
    }

    /// The last model outlasts any check, so only the steps that can be abandoned are guarded.
    fn check_in_steps(
        &mut self,
        t: &mut Terms,
        script: Script,
        prefer_small: bool,
        budget: &Budget,
    ) -> Outcome {
        self.drop_assumptions(t);
        if !script.assumptions.is_empty() {
            self.push(t);
            script.assumptions.iter().for_each(|&formula| self.assert(t, formula, true));
            self.is_assuming = true;
        }
        let Core { engines, counters, crew, assertions, live, recall, improves_a_puzzle, .. } =
            self;
        live.take_if(|(live, command, seed)| {
            live.is_spoiled() || *command != engines.command || *seed != engines.seed
        });
        let (search, ..) =
            live.get_or_insert_with(|| (Live::new(), engines.command.clone(), engines.seed));
        let shop = &mut Workshop { t, engines, counters, budget, decide: decide_apart };
        if script.patience() > 0
            && let Some(model) = recall.mend(shop, prefer_small)
        {
            shop.count("models-reused", 1);
            shop.count("answered-by-last-model", 1);
            return Outcome::Sat(model);
        }
        let judge_changes =
            |shop: &mut Workshop, model: &Model| judge(shop, model, &recall.doubtful(model));
        let (query, standing) = (assertions.query(prefer_small), (&mut *search, &*assertions));
        let mut job = Job::of_script(&query, &judge_changes, standing, script);
        job.improves_a_puzzle = *improves_a_puzzle;
        let outcome = match budget.guard(move || decide(&mut job, shop, crew)) {
            Ok(outcome) => outcome,
            Err(reason) => {
                *live = None;
                return Outcome::Unknown(reason);
            }
        };
        search.end_check(t, &outcome);
        if let Outcome::Sat(model) = &outcome {
            recall.remember(model, prefer_small);
        }
        outcome
    }

    pub fn workshop<'a>(&'a mut self, t: &'a mut Terms, budget: &'a Budget) -> Workshop<'a> {
        Workshop {
            t,
            engines: &mut self.engines,
            counters: &mut self.counters,
            budget,
            decide: decide_apart,
        }
    }

    pub fn evaluate(
        &mut self,
        t: &mut Terms,
        model: &Model,
        term: TermId,
        budget: &Budget,
    ) -> Result<Value, Reason> {
        with_evaluator(&mut self.workshop(t, budget), model, |evaluator| evaluator.value(term))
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
}
