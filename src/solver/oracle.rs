//! The evaluator, with its last resort. That asks about closed formulas in which the model has been
//! filled in, and each question starts from nothing, so that no lemma of the search has a say in it.

use std::sync::Arc;

use super::query::{Counters, Outcome, Query, Workshop};
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Mode, Verdict};
use crate::model::{Evaluator, Model, Oracle, Value};
use crate::term::{Op, TermId, Terms};
use crate::tuning::{ORACLE_EFFORT, WITNESS_EFFORT};

struct EngineOracle<'a> {
    engines: &'a mut Engines,
    counters: &'a mut Counters,
    budget: &'a Budget,
    decide: fn(&mut Workshop, &Query) -> Outcome,
}

impl EngineOracle<'_> {
    fn solve(
        &mut self,
        t: &mut Terms,
        formulas: &[TermId],
        budget: &Budget,
    ) -> Result<Option<Arc<Model>>, Reason> {
        let mut shop = Workshop {
            t,
            engines: self.engines,
            counters: self.counters,
            budget,
            decide: self.decide,
        };
        match shop.solve_apart(formulas) {
            Outcome::Sat(model) => Ok(Some(model)),
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(reason) => Err(reason),
        }
    }
}

impl Oracle for EngineOracle<'_> {
    fn satisfiable(&mut self, t: &mut Terms, formula: TermId) -> Result<bool, Reason> {
        if t.op(formula) == Op::Star {
            return Ok(self.solve(t, &[formula], self.budget)?.is_some());
        }
        let mut engine = self.engines.open(Mode::Quantified)?;
        engine.assert(t, formula)?;
        match engine.check(t, &[], Some(ORACLE_EFFORT), self.budget)? {
            Verdict::Unknown(why) => {
                Err(Reason::Incomplete(format!("the model could not be checked: {why}")))
            }
            verdict => Ok(verdict == Verdict::Sat),
        }
    }

    fn witness(
        &mut self,
        t: &mut Terms,
        formulas: &[TermId],
        constants: &[TermId],
    ) -> Result<Option<Vec<Value>>, Reason> {
        let budget = self.budget;
        let model = match self.solve(t, formulas, &budget.allowing(WITNESS_EFFORT)) {
            Ok(Some(model)) => model,
            Ok(None) => return Ok(None),
            Err(reason) => return budget.poll().and(Err(Reason::Incomplete(reason.to_string()))),
        };
        let mut evaluator = Evaluator::new(t, &model, self);
        constants
            .iter()
            .map(|&constant| evaluator.value(constant))
            .collect::<Result<_, _>>()
            .map(Some)
    }
}

pub fn with_evaluator<R>(
    shop: &mut Workshop,
    model: &Model,
    work: impl FnOnce(&mut Evaluator) -> Result<R, Reason>,
) -> Result<R, Reason> {
    let mut oracle = EngineOracle {
        engines: shop.engines,
        counters: shop.counters,
        budget: shop.budget,
        decide: shop.decide,
    };
    shop.budget.guard(|| work(&mut Evaluator::new(shop.t, model, &mut oracle)))?
}

/// The first assertion that is false in a model.
pub fn judge(
    shop: &mut Workshop,
    model: &Model,
    assertions: &[TermId],
) -> Result<Option<TermId>, Reason> {
    with_evaluator(shop, model, |evaluator| evaluator.first_failure(assertions))
}
