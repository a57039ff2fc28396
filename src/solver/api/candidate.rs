//! What a client may ask after `unknown`. The answers come from the engine's last candidate, which the
//! evaluator has not accepted.

use super::solver::Solver;
use crate::smtlib::Result;
use crate::solver::query::Outcome;
use crate::solver::triggers::explanation;
use crate::term::TermId;

impl Solver {
    pub(crate) fn is_undecided(&self) -> bool {
        matches!(self.last, Some(Outcome::Unknown(_))) && self.best.is_none()
    }

    fn find_candidate(&mut self) {
        let budget = self.budget_for_reading();
        self.triggers.find_candidate(&self.terms, &mut self.core.engines, &budget);
    }

    /// After `unknown`: lets the candidate pass for a model until `withdraw_candidate` is called with
    /// the result.
    pub(crate) fn offer_candidate(&mut self) -> Result<Withheld> {
        self.find_candidate();
        let model = self.triggers.candidate(&mut self.terms);
        let model = model.ok_or_else(|| self.unavailable("model"))?;
        Ok(Withheld(self.last.replace(Outcome::Sat(model.into()))))
    }

    pub(crate) fn withdraw_candidate(&mut self, withheld: Withheld) {
        self.last = withheld.0;
    }

    /// The labels of the formulas that explain why the model or candidate satisfies the assertions.
    pub(crate) fn labels(&mut self) -> Result<Vec<Box<str>>> {
        let is_candidate = self.is_undecided();
        if is_candidate {
            self.find_candidate();
        } else {
            self.model()?;
        }
        let assertions: Vec<TermId> = self.stack.assertions.iter().map(|a| a.formula).collect();
        let structure = self.triggers.structure(&self.terms, &assertions);
        let claims = explanation(&structure, &assertions, &mut |formula| match is_candidate {
            true => self.triggers.truth(&self.terms, formula),
            false => self.evaluate(formula).ok()?.as_bool(),
        });
        let marks = self.names.marks.iter();
        let reached = marks.filter(|&&(_, formula, truth)| claims.contains(&(formula, truth)));
        Ok(reached.map(|(name, ..)| name.clone()).collect())
    }
}

/// The outcome of a check, while a candidate stands in for it.
pub(crate) struct Withheld(Option<Outcome>);
