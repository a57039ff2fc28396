//! Objectives and soft assertions, and the checks that optimise them.

use std::sync::Arc;

use dashu_int::ops::Gcd;

use super::handles::Term;
use super::solver::Solver;
use super::stack::{Assertion, Goal};
use super::standing::Standing;
use super::value::{Integer, Optimum};
use crate::budget::{Budget, Reason};
use crate::model::Model;
use crate::smtlib::{Error, ErrorKind, Result, brief, brief_sort};
use crate::solver::core::Core;
use crate::solver::optimise::{Bracket, Objective, is_unbounded};
use crate::solver::query::Outcome;
use crate::term::{Int, Op, OrderedMap, SortId, SortKind, TermId};

impl Solver {
    /// Makes checks look for a model in which an integer, or a bit-vector read as unsigned, is least.
    /// Earlier objectives come first, and each lasts as long as its scope.
    pub fn minimize(&mut self, term: Term) -> Result<()> {
        let term = self.closed(term, None)?;
        self.add_objective(term, false, &brief(&self.terms, term))
    }

    /// As [`Solver::minimize`], for the greatest.
    pub fn maximize(&mut self, term: Term) -> Result<()> {
        let term = self.closed(term, None)?;
        self.add_objective(term, true, &brief(&self.terms, term))
    }

    /// Adds a formula that may fail, at the cost of its weight. The cost of each group is one
    /// objective, to be minimised.
    pub fn assert_soft(
        &mut self,
        formula: Term,
        weight: impl Into<Integer>,
        group: &str,
    ) -> Result<()> {
        let formula = self.closed(formula, Some(SortId::BOOL))?;
        self.add_goal(Goal::Soft { formula, weight: weight.into().0.into(), group: group.into() });
        Ok(())
    }

    /// After a check: what is known of each objective, in the order in which they were first named.
    /// After `unknown`, values are those of the best model so far, if there is one.
    pub fn objectives(&self) -> Result<Vec<Optimum>> {
        Ok(self.standings()?.map(|(_, optimum)| optimum).collect())
    }

    pub(crate) fn standings(&self) -> Result<impl Iterator<Item = (&Standing, Optimum)>> {
        self.last.as_ref().ok_or_else(|| self.unavailable("optimum"))?;
        Ok(self.standings.iter().map(|own| (own, own.optimum())))
    }

    pub(crate) fn add_objective(
        &mut self,
        term: TermId,
        maximises: bool,
        name: &str,
    ) -> Result<()> {
        let sort = self.terms.sort(term);
        match self.terms.kind(sort) {
            SortKind::Int | SortKind::BitVec(_) => {}
            SortKind::Real => return Err(Error::unsupported("an objective of sort Real")),
            _ => {
                let found = brief_sort(&self.terms, sort);
                let message = format!("an objective is an integer or a bit-vector, found {found}");
                return Err(Error::new(ErrorKind::Sort, message));
            }
        }
        self.add_goal(Goal::Extreme {
            objective: Objective { term, maximises },
            name: name.into(),
        });
        Ok(())
    }

    pub(crate) fn add_goal(&mut self, goal: Goal) {
        let (Goal::Extreme { objective: Objective { term, .. }, .. }
        | Goal::Soft { formula: term, .. }) = goal;
        // The comprehensions in it must exist.
        let formula = self.terms.make(Op::Eq, &[term, term], SortId::BOOL);
        if self.terms.with_side_conditions(formula) != formula {
            self.add(Assertion { formula, name: None, text: None });
        }
        self.last = None;
        self.stack.goals.push(goal);
        self.keep();
    }

    /// The objectives, with nothing known of them.
    fn open_standings(&mut self) -> Vec<Standing> {
        let mut groups: OrderedMap<std::result::Result<&str, usize>, Vec<&Goal>> =
            OrderedMap::default();
        for (at, goal) in self.stack.goals.iter().enumerate() {
            let key = if let Goal::Soft { group, .. } = goal { Ok(&**group) } else { Err(at) };
            groups.entry(key).or_default().push(goal);
        }
        let (t, mut standings) = (&mut self.terms, Vec::new());
        for goals in groups.into_values() {
            let costs = Vec::from_iter(goals.iter().filter_map(|goal| match goal {
                Goal::Soft { formula, weight, .. } => Some((*formula, weight)),
                Goal::Extreme { .. } => None,
            }));
            let denominators = costs.iter().map(|(_, weight)| weight.denominator());
            let scale = denominators.fold(Int::ONE, |all, own| &all / (&all).gcd(own) * own);
            let mut parts = vec![TermId::ZERO];
            for (formula, weight) in costs {
                let cost = t.int(weight.numerator() * &scale / weight.denominator());
                parts.push(t.make(Op::Ite, &[formula, TermId::ZERO, cost], SortId::INT));
            }
            let (name, objective) = match goals[0] {
                Goal::Extreme { objective, name } => (name.clone(), *objective),
                Goal::Soft { group, .. } => {
                    let term = t.make(Op::Add, &parts, SortId::INT);
                    (group.clone(), Objective { term, maximises: false })
                }
            };
            standings.push(Standing { name, objective, scale, bracket: None, is_unbounded: false });
        }
        standings
    }

    /// A check under the objectives. Its `Sat` is optimal, as far as the first objective without a bound.
    pub(super) fn optimise(&mut self, assumptions: &[TermId], budget: &Budget) -> Outcome {
        self.standings = self.open_standings();
        let written = |core: &Core| core.counters.get("answered-by-known-sizes").copied();
        let before = written(&self.core);
        let mut best = match self.outcome(assumptions, budget) {
            Outcome::Sat(model) => model,
            other => return other,
        };
        self.core.improves_a_puzzle = written(&self.core) != before;
        let (mut assumed, mut stop) = (assumptions.to_vec(), None);
        for at in 0..self.standings.len() {
            let objective = self.standings[at].objective;
            let is_open = stop.is_none() && !self.standings.iter().any(|own| own.is_unbounded);
            let climbed = self.gain(objective, &best, budget).and_then(|gain| {
                let mut bracket = Bracket::new(gain, objective.ceiling(&self.terms));
                let climbed = match is_open {
                    true => self.climb(at, (&mut bracket, &mut best), &assumed, budget),
                    false => Ok(()),
                };
                assumed.push(objective.reaches(&mut self.terms, &bracket.reached));
                self.standings[at].bracket = Some(bracket);
                climbed
            });
            stop = stop.or(climbed.err());
        }
        self.canceller.show(None);
        self.core.improves_a_puzzle = false;
        match stop {
            None => Outcome::Sat(best),
            Some(reason) => {
                self.best = Some(best);
                Outcome::Unknown(reason)
            }
        }
    }

    fn gain(
        &mut self,
        objective: Objective,
        model: &Model,
        budget: &Budget,
    ) -> std::result::Result<Int, Reason> {
        let value = self.core.evaluate(&mut self.terms, model, objective.term, budget)?;
        let gain = value.as_int().map(|value| objective.oriented(value));
        gain.ok_or_else(|| Reason::Incomplete("an objective has no value".to_owned()))
    }

    /// Improves a model until objective number `at` is optimal, or is proved to have no bound.
    fn climb(
        &mut self,
        at: usize,
        (bracket, best): (&mut Bracket, &mut Arc<Model>),
        assumed: &[TermId],
        budget: &Budget,
    ) -> std::result::Result<(), Reason> {
        let (objective, mut obstacle) = (self.standings[at].objective, None);
        while let Some(gain) = bracket.next() {
            self.standings[at].bracket = Some(bracket.clone());
            self.canceller.show(Some(self.standings[at].optimum()));
            self.core.workshop(&mut self.terms, budget).count("checks-of-objectives", 1);
            let better = objective.reaches(&mut self.terms, &gain);
            match self.outcome(&[assumed, &[better]].concat(), budget) {
                Outcome::Sat(model) => {
                    bracket.reach(self.gain(objective, &model, budget)?);
                    let before = std::mem::replace(best, model);
                    if bracket.is_running_away() {
                        let formulas = self.formulas(assumed);
                        let shop = &mut self.core.workshop(&mut self.terms, budget);
                        let ray = ([&*before, &**best], &bracket.reached);
                        if is_unbounded(shop, (&formulas, objective), ray) {
                            self.standings[at].is_unbounded = true;
                            return Ok(());
                        }
                    }
                }
                Outcome::Unsat(_) => bracket.refute(gain),
                Outcome::Unknown(reason) => {
                    budget.poll()?;
                    bracket.leave_open(gain);
                    obstacle = Some(reason);
                }
            }
        }
        if bracket.is_closed() {
            return Ok(());
        }
        let term = brief(&self.terms, objective.term);
        Err(obstacle.unwrap_or_else(|| {
            Reason::Incomplete(format!("{term} seems to have no bound, but that was not proved"))
        }))
    }
}
