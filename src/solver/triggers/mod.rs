//! Scripts that were written for Z3. Their quantifiers have triggers, which say how they are meant to be
//! used, so the engine gets them as they stand and we lower nothing that we will not decide. Our own
//! theories come in where the engine gives up on collections, and for a bounded time.

mod account;
mod classes;
mod instances;
mod labels;
mod live;
mod plan;
mod prelude;
mod refute;
mod relevance;
mod traits;
mod transcribe;

use std::time::{Duration, Instant};

use super::core::Core;
use super::oracle::judge;
use super::query::Outcome;
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Tuning, Verdict};
use crate::model::Model;
use crate::smtlib::Names;
use crate::term::{OrderedSet, TermId, Terms};
use crate::tuning::{CANDIDATE_EFFORT, FAILURES_REMEMBERED, HURRIED, TIGHT};
use account::Account;
pub use labels::{Structure, explanation};
use live::Live;
use plan::{Effort, Worker, plan};
pub use prelude::{Prelude, SortFamily};
use refute::Refuter;
use traits::{Summary, Survey, Traits};
pub use transcribe::Store;

pub struct Triggers {
    pub tuning: Tuning,
    live: Live,
    survey: Survey,
    scopes: Vec<Summary>,
    refuter: Refuter,
    /// For patient checks, and for hurried ones.
    accounts: [Account; 2],
    /// The problems that an allowance did not settle, by fingerprint, worker and account.
    failures: OrderedSet<(u64, u8, bool)>,
    /// The assumptions of the last check, and whether the engine has seen it.
    last: (Vec<TermId>, bool),
    has_checked: bool,
}

impl Default for Triggers {
    fn default() -> Triggers {
        Triggers {
            tuning: Tuning::default(),
            live: Live::default(),
            survey: Survey::default(),
            scopes: Vec::new(),
            refuter: Refuter::default(),
            accounts: [Account::patient(), Account::hurried()],
            failures: OrderedSet::default(),
            last: Default::default(),
            has_checked: false,
        }
    }
}

/// One check.
pub struct Check<'a> {
    pub script: Store<'a>,
    pub core: &'a mut Core,
    pub assumptions: &'a [TermId],
    pub prefer_small: bool,
}

impl Triggers {
    /// There must be no assertion. The names are the prelude's definitions.
    pub fn set_prelude(&mut self, terms: Terms, names: Names, prelude: Prelude) {
        self.refuter = Refuter::new(terms, names, Some(prelude));
    }

    pub fn add(&mut self, t: &mut Terms, formula: TermId, is_tracked: bool) {
        self.survey.add(t, formula, self.refuter.prelude.as_ref());
        self.live.add(t, formula, is_tracked);
    }

    pub fn push(&mut self) {
        self.scopes.push(self.survey.summary);
        self.live.push();
    }

    pub fn pop(&mut self) {
        self.survey.restore(self.scopes.pop().unwrap_or_default());
        self.live.pop();
    }

    /// Drops all assertions and scopes.
    pub fn clear(&mut self) {
        (self.live, self.survey, self.scopes) = Default::default();
        self.failures.clear();
        self.has_checked = false;
    }

    pub fn decide(&mut self, mut check: Check, budget: &Budget) -> Outcome {
        let before = self.survey.summary;
        for &formula in check.assumptions {
            self.survey.add(check.script.terms, formula, self.refuter.prelude.as_ref());
        }
        let summary = self.survey.summary;
        self.survey.restore(before);
        self.last = (check.assumptions.to_vec(), false);
        self.take_turns(&mut check, &summary, budget).unwrap_or_else(Outcome::Unknown)
    }

    fn take_turns(
        &mut self,
        check: &mut Check,
        summary: &Summary,
        budget: &Budget,
    ) -> Result<Outcome, Reason> {
        let is_below = |(units, time): (u64, Duration)| {
            budget.work_left().is_some_and(|left| left < units)
                || budget.deadline.is_some_and(|deadline| deadline < Instant::now() + time)
        };
        let is_dialogue = std::mem::replace(&mut self.has_checked, true) || !self.scopes.is_empty();
        let turns = match check.core.engines.command {
            Some(_) if !summary.traits.has(Traits::INTERPRETED) => {
                vec![(Worker::Core, Effort::Unbounded)]
            }
            _ => plan(summary, self.tuning.searches_for_models(), !is_below(TIGHT), is_dialogue),
        };
        let is_hurried = is_below(HURRIED);
        let (mut retired, mut excuse) = (Vec::new(), None);
        for (worker, effort) in turns {
            let failure = (summary.fingerprint, worker as u8, is_hurried);
            let units = match effort {
                _ if retired.contains(&worker) => continue,
                Effort::Allowance if self.failures.contains(&failure) => continue,
                Effort::Allowance => self.accounts[usize::from(is_hurried)].allowance(),
                Effort::Units(units) => units,
                Effort::Unbounded => u64::MAX,
            };
            if units == 0 {
                continue;
            }
            let share = budget.allowing(units);
            let start = budget.work_done();
            let turn = self.work(worker, check, summary, &share);
            let spent = budget.work_done() - start;
            if worker == Worker::Engine {
                self.accounts.iter_mut().for_each(|account| account.earn(spent));
            }
            let reason = match turn {
                Ok(outcome) => return Ok(outcome),
                Err(reason) => reason,
            };
            if effort == Effort::Allowance {
                self.accounts[usize::from(is_hurried)].spend(spent);
                self.remember(failure);
            }
            match (budget.poll(), excuse.take()) {
                // The client's limit was for the engine, which has answered within it.
                (Err(Reason::Resources | Reason::Timeout), Some(excuse))
                    if effort == Effort::Allowance =>
                {
                    return Err(excuse);
                }
                (Err(limit), _) => return Err(limit),
                (_, earlier) if reason == Reason::Resources => {
                    self.live.restarts += u32::from(worker == Worker::Engine);
                    excuse = earlier;
                }
                (_, earlier) => {
                    retired.push(worker);
                    // Only the core can name the term that stands in the way.
                    let names_term = worker == Worker::Core && effort != Effort::Allowance;
                    excuse = earlier.filter(|_| !names_term).or(Some(reason));
                }
            }
        }
        Err(excuse.unwrap_or(Reason::Resources))
    }

    fn remember(&mut self, failure: (u64, u8, bool)) {
        if self.failures.len() == FAILURES_REMEMBERED {
            self.failures.shift_remove_index(0);
        }
        self.failures.insert(failure);
    }

    /// An answer, or the reason why this worker has none.
    fn work(
        &mut self,
        worker: Worker,
        check: &mut Check,
        summary: &Summary,
        budget: &Budget,
    ) -> Result<Outcome, Reason> {
        let Check { assumptions, prefer_small, .. } = *check;
        match worker {
            Worker::Engine => self.ask_engine(check, summary, budget),
            Worker::Core => {
                match check.core.check(check.script.terms, assumptions, prefer_small, budget) {
                    Outcome::Unknown(reason) => Err(budget.poll().err().unwrap_or(reason)),
                    outcome => Ok(outcome),
                }
            }
            Worker::Refuter => {
                *check.core.counters.entry("second-attempts").or_default() += 1;
                let formulas = [self.live.written(), assumptions].concat();
                match self.refuter.refute(
                    &mut check.script,
                    &formulas,
                    self.tuning.searches_for_models(),
                    budget,
                )? {
                    true => {
                        Ok(Outcome::Unsat((0..self.live.tracked() + assumptions.len()).collect()))
                    }
                    false => Err(not_refuted()),
                }
            }
        }
    }

    fn ask_engine(
        &mut self,
        check: &mut Check,
        summary: &Summary,
        budget: &Budget,
    ) -> Result<Outcome, Reason> {
        *check.core.counters.entry("checks-as-written").or_default() += 1;
        let (t, engines) = (&mut *check.script.terms, &mut check.core.engines);
        self.last.1 = true;
        match self.live.check(t, engines, &self.tuning, check.assumptions, budget)? {
            Verdict::Unsat => return Ok(Outcome::Unsat(self.live.core(t, check.assumptions)?)),
            Verdict::Unknown(why) if why.contains("quantifiers") => return Err(not_refuted()),
            Verdict::Unknown(why) => return Err(Reason::Incomplete(format!("Z3 gave up: {why}"))),
            Verdict::Sat if summary.traits.has(Traits::FOREIGN.with(Traits::INTERPRETED)) => {
                return Err(not_refuted());
            }
            Verdict::Sat => {}
        }
        let model = self.live.engine().map_or(Ok(None), |engine| engine.model(t))?;
        let formulas = [self.live.written(), check.assumptions].concat();
        let shop = &mut check.core.workshop(t, budget);
        match model {
            Some(model) if judge(shop, &model, &formulas)?.is_none() => {
                let model = model.into();
                check.core.remember(&model);
                Ok(Outcome::Sat(model))
            }
            _ => Err(Reason::Incomplete("the engine's model could not be confirmed".to_owned())),
        }
    }

    /// After `unknown`: makes sure that the engine has tried the last check, so that it may have a candidate.
    pub fn find_candidate(&mut self, t: &Terms, engines: &mut Engines, budget: &Budget) {
        if !std::mem::replace(&mut self.last.1, true) {
            let budget = budget.allowing(CANDIDATE_EFFORT);
            _ = self.live.check(t, engines, &self.tuning, &self.last.0, &budget);
        }
    }

    /// What the engine last took for a model. It need not be one.
    pub fn candidate(&mut self, t: &mut Terms) -> Option<Model> {
        self.live.engine()?.model(t).ok()?
    }

    /// The truth of a formula without quantifiers in that candidate.
    pub fn truth(&mut self, t: &Terms, formula: TermId) -> Option<bool> {
        let is_quantified = self.survey.of(formula).has(Traits::QUANTIFIED);
        self.live.engine().filter(|_| !is_quantified)?.truth(t, formula)
    }

    pub fn structure(&self, t: &Terms, assertions: &[TermId]) -> Structure {
        Structure::of(t, &self.survey, assertions)
    }
}

fn not_refuted() -> Reason {
    Reason::Incomplete("the instances of the quantifiers do not contradict each other".to_owned())
}
