//! A second engine, for questions about a single point. The theories ask it what they like. A rule
//! whose side condition is such a question asks again, with nothing else asserted.

use super::deduction::{Renaming, is_constant, rename_with};
use super::ground::Ground;
use crate::budget::{Budget, Reason};
use crate::check::Width;
use crate::engine::{Engines, Verdict};
use crate::model::Value;
use crate::term::{Set, TermId, Terms};

/// What a referee keeps between rounds.
#[derive(Default)]
pub struct Bench {
    engine: Option<Ground>,
    loaded: Option<Ticket>,
    tickets: u64,
    /// The loaded formulas, each with the constant that switches it on, or `TRUE`.
    formulas: Vec<(TermId, TermId)>,
    /// Formulas that the last refutation found to have no model.
    refuted: Option<Vec<TermId>>,
    pub queries: u64,
}

/// Names one batch of loaded formulas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ticket(u64);

pub struct Question<'a> {
    pub formula: TermId,
    pub assumptions: &'a [TermId],
    /// The terms whose values are wanted.
    pub unknowns: &'a [TermId],
    pub effort: Option<u32>,
}

pub enum Reply<T> {
    Found(T),
    /// With the assumptions that it took.
    Refuted(Vec<TermId>),
    Unknown(String),
}

pub struct Referee<'a> {
    pub bench: &'a mut Bench,
    pub engines: &'a mut Engines,
    pub budget: &'a Budget,
    pub widths: Vec<Width>,
}

impl Bench {
    /// Drops the loaded formulas.
    pub fn clear(&mut self) {
        (self.formulas, self.refuted) = Default::default();
        if self.loaded.take().is_some() {
            self.engine.take_if(|engine| engine.pop().is_err());
        }
    }
}

impl Referee<'_> {
    /// An engine that fails is not used again.
    fn with_engine<R>(
        &mut self,
        work: impl FnOnce(&mut Ground, &[Width]) -> Result<R, Reason>,
    ) -> Result<R, Reason> {
        let loaded = self.bench.loaded.take();
        let mut engine = self.bench.engine.take().map_or_else(|| Ground::open(self.engines), Ok)?;
        let result = work(&mut engine, &self.widths)?;
        (self.bench.engine, self.bench.loaded) = (Some(engine), loaded);
        Ok(result)
    }

    /// Asserts formulas, each under its switch, for all questions until the next `load` or `clear`.
    pub fn load(
        &mut self,
        t: &mut Terms,
        formulas: Vec<(TermId, TermId)>,
    ) -> Result<Ticket, Reason> {
        self.bench.clear();
        self.with_engine(|engine, widths| {
            engine.push()?;
            formulas.iter().try_for_each(|&(switch, formula)| {
                let guarded = t.implies(switch, formula);
                engine.assert(t, guarded, widths)
            })
        })?;
        self.bench.formulas = formulas;
        self.bench.tickets += 1;
        Ok(*self.bench.loaded.insert(Ticket(self.bench.tickets)))
    }

    pub fn is_loaded(&self, ticket: Option<Ticket>) -> bool {
        ticket.is_some() && self.bench.loaded == ticket
    }

    pub fn ask(&mut self, t: &mut Terms, question: &Question) -> Result<Reply<Vec<Value>>, Reason> {
        let budget = self.budget;
        self.bench.queries += u64::from(!question.unknowns.is_empty());
        let reply = self.with_engine(|engine, widths| {
            engine.push()?;
            engine.assert(t, question.formula, widths)?;
            let reply = match engine.check(t, question.assumptions, question.effort, budget)? {
                Verdict::Sat if question.unknowns.is_empty() => Reply::Found(Vec::new()),
                Verdict::Sat => Reply::Found(engine.values(t, question.unknowns)?),
                Verdict::Unsat if question.assumptions.is_empty() => Reply::Refuted(Vec::new()),
                Verdict::Unsat => Reply::Refuted(engine.core(t)?),
                Verdict::Unknown(why) => Reply::Unknown(why),
            };
            engine.pop().map(|()| reply)
        })?;
        if let Reply::Refuted(core) = &reply {
            // A switch that is not in the core may be false, unless it is more than a switch.
            let switches: Set<TermId> =
                self.bench.formulas.iter().map(|&(switch, _)| switch).collect();
            let used = self
                .bench
                .formulas
                .iter()
                .filter(|(switch, _)| *switch == TermId::TRUE || core.contains(switch));
            let used: Vec<TermId> =
                used.map(|&(_, formula)| formula).chain([question.formula]).collect();
            let is_switch = |term: &TermId| *term != TermId::TRUE && switches.contains(term);
            let is_plain =
                switches.iter().all(|&switch| switch == TermId::TRUE || is_constant(t, switch))
                    && core.iter().all(is_switch)
                    && !t.post_order(&used, |_| true).iter().any(is_switch);
            self.bench.refuted = is_plain.then_some(used);
        }
        Ok(reply)
    }

    /// Whether the last refutation shows that some formulas have no model, since they include its own once
    /// some constants are replaced.
    pub(super) fn has_refuted(
        &self,
        t: &mut Terms,
        formulas: &[TermId],
        renaming: &Renaming,
    ) -> bool {
        let Some(refuted) = &self.bench.refuted else { return false };
        let formulas: Set<&TermId> = formulas.iter().collect();
        renaming.iter().all(|(&from, &to)| is_constant(t, from) && t.sort(from) == t.sort(to))
            && rename_with(t, refuted, renaming, Terms::simplify)
                .iter()
                .all(|formula| formulas.contains(formula))
    }

    /// Whether a ground formula is false whatever its symbols mean.
    pub(super) fn refutes(&mut self, t: &mut Terms, formula: TermId) -> Result<bool, Reason> {
        if t.op(formula).is_literal() {
            return Ok(formula == TermId::FALSE);
        }
        self.bench.clear();
        let question = Question { formula, assumptions: &[], unknowns: &[], effort: None };
        Ok(matches!(self.ask(t, &question)?, Reply::Refuted(_)))
    }
}
