//! The evaluator's last resort. It asks about closed formulas in which the model has been filled in,
//! and each question gets a fresh engine, so that no lemma of the search has a say in the verdict.

use std::time::{Duration, Instant};

use super::core::{Core, Outcome, Query};
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Mode, Verdict};
use crate::model::{Evaluator, Model, Oracle, Value};
use crate::term::{Op, SortId, TermId, Terms};
use crate::theory::Check;

/// The engine's effort for one question.
const EFFORT: u32 = 20_000_000;
/// A search for a witness may never end, while the check that asked for it could.
const WITNESS_TIME: Duration = Duration::from_secs(5);

pub struct EngineOracle<'a> {
    pub engines: &'a mut Engines,
    pub budget: &'a Budget,
}

impl Oracle for EngineOracle<'_> {
    fn satisfiable(&mut self, t: &mut Terms, formula: TermId) -> Result<bool, Reason> {
        if t.op(formula) == Op::Star {
            return Ok(solve_apart(t, self.engines, formula, self.budget)?.is_some());
        }
        let mut engine = self.engines.open(Mode::Quantified)?;
        engine.assert(t, formula)?;
        match engine.check(t, &[], Some(EFFORT), self.budget)? {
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
        let mut budget = self.budget.clone();
        budget.deadline = budget.deadline.into_iter().chain([Instant::now() + WITNESS_TIME]).min();
        let all = t.make(Op::And, formulas, SortId::BOOL);
        let model = match solve_apart(t, self.engines, all, &budget) {
            Ok(Some(model)) => model,
            Ok(None) => return Ok(None),
            Err(reason) => {
                return self.budget.poll().and(Err(Reason::Incomplete(reason.to_string())));
            }
        };
        let budget = self.budget;
        let mut evaluator = Evaluator::new(t, &model, self, budget);
        constants
            .iter()
            .map(|&constant| evaluator.value(constant))
            .collect::<Result<_, _>>()
            .map(Some)
    }
}

fn solve_apart(
    t: &mut Terms,
    engines: &mut Engines,
    formula: TermId,
    budget: &Budget,
) -> Result<Option<Model>, Reason> {
    let mut core = Core::new(std::mem::take(engines));
    let outcome =
        core.check(t, &Query { assertions: &[formula], tracked: &[], prefer_small: false }, budget);
    *engines = core.engines;
    match outcome {
        Outcome::Sat(model) => Ok(Some(model)),
        Outcome::Unsat(_) => Ok(None),
        Outcome::Unknown(reason) => Err(reason),
    }
}

/// The first assertion that is false in a model.
pub fn judge(
    t: &mut Terms,
    engines: &mut Engines,
    model: &Model,
    assertions: &[TermId],
    budget: &Budget,
) -> Result<Option<TermId>, Reason> {
    Evaluator::new(t, model, &mut EngineOracle { engines, budget }, budget)
        .first_failure(assertions)
}

/// Looks for the sums that the candidate says do not exist. Returns whether it found one.
pub fn refute_denials(check: &mut Check, budget: &Budget) -> Result<bool, Reason> {
    let mut news = false;
    for (star, question) in check.denied_stars() {
        if let Some(model) = solve_apart(check.t, check.engines, question, budget)? {
            news |=
                check.affirm_star(&star, model.decompositions.first().map_or(&[], Vec::as_slice));
        }
    }
    Ok(news)
}
