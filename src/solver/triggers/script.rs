//! The assertions as their client wrote them, and what a check of them asks of the workers.

use std::time::Duration;

use super::labels::Structure;
use super::live::Live;
use super::refute::Refuter;
use super::traits::{Summary, Survey, Traits};
use super::transcribe::Store;
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Tuning, Verdict};
use crate::model::Model;
use crate::smtlib::Names;
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Workshop};
use crate::term::{OrderedSet, Set, TermId, Terms};
use crate::tuning::{
    CANDIDATE_EFFORT, FAILURES_REMEMBERED, FEW_QUANTIFIERS, GLANCE, PROBE, SECOND_ATTEMPT,
};

#[derive(Default)]
pub struct Triggers {
    pub tuning: Tuning,
    /// The limits that the script itself has set for its next checks, in units and in time.
    pub haste: (Option<u64>, Option<Duration>),
    live: Live,
    survey: Survey,
    scopes: Vec<Summary>,
    /// One for each reading of the prelude, and all the names that any of them gives a meaning.
    refuters: Vec<Refuter>,
    meanings: Set<String>,
    has_met_prelude: bool,
    has_told_of_miss: bool,
    /// The fingerprints of the problems on which a second attempt has done all it can.
    failures: OrderedSet<u64>,
    /// The assumptions of the last check, and whether the engine has seen it.
    last: (Vec<TermId>, bool),
    has_checked: bool,
}

/// One check.
pub struct Script<'a> {
    pub assumptions: &'a [TermId],
    pub summary: Summary,
    pub is_dialogue: bool,
    /// Whether the client has asked Z3 to keep to the triggers, or they are all that we may go by.
    keeps_to_triggers: bool,
    /// Whether the script allows it little. Verifiers send many such checks, and expect them to fail.
    is_probe: bool,
    triggers: &'a mut Triggers,
    names: &'a mut Names,
}

impl Triggers {
    /// There must be no assertion.
    pub fn set_prelude(&mut self, readings: Vec<Refuter>) {
        let preludes = readings.iter().flat_map(|reading| &reading.prelude);
        self.meanings = preludes.flat_map(|prelude| prelude.symbols.iter().cloned()).collect();
        self.refuters = readings;
    }

    /// Whether the last check is the first to show that the prelude is not one for this script.
    pub fn newly_misses_prelude(&mut self) -> bool {
        let misses = !self.meanings.is_empty() && !self.has_met_prelude
            || self.refuters.iter().any(|refuter| refuter.has_missed);
        misses && !std::mem::replace(&mut self.has_told_of_miss, true)
    }

    pub fn add(&mut self, t: &mut Terms, formula: TermId, is_tracked: bool) {
        self.survey.add(t, formula, &self.meanings);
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

    pub fn begin_check<'a>(
        &'a mut self,
        terms: &Terms,
        names: &'a mut Names,
        assumptions: &'a [TermId],
        engines: &Engines,
    ) -> Script<'a> {
        let before = self.survey.summary;
        for &formula in assumptions {
            self.survey.add(terms, formula, &self.meanings);
        }
        let summary = self.survey.summary;
        self.survey.restore(before);
        self.last = (assumptions.to_vec(), false);
        self.has_met_prelude |= summary.traits.has(Traits::INTERPRETED);
        let is_asked = !self.tuning.searches_for_models() && engines.command.is_none();
        let keeps_to_triggers = summary.traits.has(Traits::INTERPRETED)
            || is_asked && summary.traits.has(Traits::QUANTIFIED);
        Script {
            assumptions,
            summary,
            is_dialogue: std::mem::replace(&mut self.has_checked, true) || !self.scopes.is_empty(),
            keeps_to_triggers,
            is_probe: self.haste.0.is_some_and(|units| units < PROBE.0)
                || self.haste.1.is_some_and(|time| time < PROBE.1),
            triggers: self,
            names,
        }
    }

    pub fn close_engine(&mut self) {
        self.live.close();
    }

    /// After `unknown`: makes sure that the engine has tried the last check, so that it may have a candidate.
    pub fn find_candidate(&mut self, t: &Terms, engines: &mut Engines, budget: &Budget) {
        if !std::mem::replace(&mut self.last.1, true) {
            let budget = budget.allowing(CANDIDATE_EFFORT);
            _ = self.live.check(t, engines, (&self.tuning, 0), &self.last.0, &budget);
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

impl Script<'_> {
    pub fn has(&self, traits: Traits) -> bool {
        self.summary.traits.has(traits)
    }

    pub fn has_few_quantifiers(&self) -> bool {
        self.summary.quantifiers <= FEW_QUANTIFIERS
    }

    /// Whether its quantifiers look as if they were written for Z3's instantiation.
    pub fn is_for_instantiation(&self) -> bool {
        let is_like_axioms = self.has(Traits::NESTED) || !self.has_few_quantifiers();
        self.keeps_to_triggers
            || self.has(Traits::TRIGGERED)
            || is_like_axioms && self.has(Traits::QUANTIFIED) && !self.has(Traits::FOREIGN)
    }

    /// Whether it is ground, and nothing in it gains from our theories. Z3 does not preprocess in a dialogue.
    pub fn suits_preprocessing(&self) -> bool {
        let ours = Traits::QUANTIFIED.with(Traits::FOREIGN).with(Traits::ARRAYS);
        !self.has(ours) && !self.is_dialogue
    }

    /// The work that it is worth to those who read the assertions by their meaning.
    pub fn patience(&self) -> u64 {
        let may_be_ours = self.has(Traits::FOREIGN) || !self.has(Traits::AXIOMATIC);
        match self.has(Traits::NESTED) {
            _ if !self.keeps_to_triggers => u64::MAX,
            // They would read it without the prelude's meanings.
            _ if self.has(Traits::INTERPRETED) => 0,
            false => SECOND_ATTEMPT,
            true if may_be_ours && self.has_few_quantifiers() => GLANCE,
            true => 0,
        }
    }

    /// Whether a second attempt is not wanted, or has failed on these very assertions.
    pub fn is_hopeless(&self) -> bool {
        self.is_probe && self.has(Traits::INTERPRETED)
            || self.triggers.failures.contains(&self.summary.fingerprint)
    }

    pub fn close_engine(&mut self) {
        self.triggers.close_engine();
    }

    /// Z3's answer, or the reason why it has none. A restart has its own seed and order of assertions.
    pub fn ask_engine(&mut self, shop: &mut Workshop, restart: u32) -> Result<Outcome, Reason> {
        shop.count("checks-as-written", 1);
        let needs_meanings = self.has(Traits::FOREIGN.with(Traits::INTERPRETED));
        let Triggers { live, tuning, last, .. } = self.triggers;
        last.1 = true;
        match live.check(shop.t, shop.engines, (tuning, restart), self.assumptions, shop.budget)? {
            Verdict::Unsat => return Ok(Outcome::Unsat(live.core(shop.t, self.assumptions)?)),
            Verdict::Unknown(why) if why.contains("quantifiers") => return Err(not_refuted()),
            Verdict::Unknown(why) => return Err(Reason::Incomplete(format!("Z3 gave up: {why}"))),
            Verdict::Sat if needs_meanings => return Err(not_refuted()),
            Verdict::Sat => {}
        }
        let model = live.engine().map_or(Ok(None), |engine| engine.model(shop.t))?;
        let formulas = [live.written(), self.assumptions].concat();
        match model {
            Some(model) if judge(shop, &model, &formulas)?.is_none() => {
                Ok(Outcome::Sat(model.into()))
            }
            _ => Err(Reason::Incomplete("the engine's model could not be confirmed".to_owned())),
        }
    }

    /// The second attempt.
    pub fn refute(&mut self, shop: &mut Workshop) -> Result<Outcome, Reason> {
        shop.count("second-attempts", 1);
        let Triggers { live, tuning, refuters, failures, .. } = self.triggers;
        if refuters.is_empty() {
            refuters.push(Refuter::default());
        }
        let suits = |each: &&mut Refuter| each.prelude.iter().all(|own| own.suits(self.names));
        let refuter = refuters.iter_mut().find(suits).ok_or_else(not_refuted)?;
        let formulas = [live.written(), self.assumptions].concat();
        let (budget, allows_any) =
            (shop.budget.allowing(SECOND_ATTEMPT), tuning.searches_for_models());
        let mut store = Store { terms: shop.t, names: self.names };
        if refuter.refute(&mut store, &formulas, allows_any, (&budget, shop.decide)) == Ok(true) {
            return Ok(Outcome::Unsat((0..live.tracked() + self.assumptions.len()).collect()));
        }
        shop.budget.poll()?;
        if failures.len() == FAILURES_REMEMBERED {
            failures.shift_remove_index(0);
        }
        failures.insert(self.summary.fingerprint);
        Err(not_refuted())
    }
}

fn not_refuted() -> Reason {
    Reason::Incomplete("the instances of the quantifiers do not contradict each other".to_owned())
}
