//! Horn clauses in the forms that their workers share, and the way from what a worker finds to an answer.

use std::rc::Rc;
use std::sync::Arc;

use super::check::{Derivation, Solution, derivation, solution};
use super::reduce::Reduced;
use super::shape::{by_paths, cut_points};
use crate::clauses::{Resolved, Source, System, read, resolve};
use crate::engine::Tuning;
use crate::model::{Meaning, Model};
use crate::smtlib::brief;
use crate::solver::query::{Outcome, Turn, Workshop};
use crate::term::{TermId, Terms};
use crate::tuning::MOST_STEPS_OF_A_DERIVATION;

/// The clauses of a check, and what it has found.
pub struct Findings {
    /// As they were read.
    pub system: System,
    pub sources: Vec<Source>,
    pub solution: Option<Solution>,
    pub derivation: Option<Derivation>,
    /// The clause of a goal that the guesses have left open.
    pub open_goal: Option<usize>,
}

impl Findings {
    pub fn of(t: &mut Terms, assertions: &[TermId]) -> Option<Findings> {
        let (system, sources) = read(t, assertions)?;
        let is_about_predicates = system.predicates.iter().any(|own| !own.parameters.is_empty());
        is_about_predicates.then_some(Findings {
            system,
            sources,
            solution: None,
            derivation: None,
            open_goal: None,
        })
    }

    pub fn cut_points(&self) -> Vec<bool> {
        cut_points(&self.system)
    }

    /// Says which goal is neither excluded nor reached.
    pub fn open_goal(&self, t: &Terms) -> Option<String> {
        let first = || self.system.clauses.iter().position(|clause| clause.head.is_none());
        let at = self.open_goal.or_else(first)?;
        let (clause, number) = (&self.system.clauses[at], self.sources[at].assertion + 1);
        let uses = clause
            .body
            .iter()
            .map(|atom| t.symbol(self.system.predicates[atom.predicate].symbol).name.clone());
        let parts = Vec::from_iter(uses.chain(
            clause.constraints.iter().rfind(|&&own| own != TermId::TRUE).map(|&own| brief(t, own)),
        ));
        Some(format!("the goal in assertion {number} stays open: {}", parts.join(" with ")))
    }
}

pub struct Problem<'a> {
    pub findings: &'a mut Findings,
    pub tuning: &'a Tuning,
    pub reduced: Reduced,
    resolved: Resolved,
    paths: Option<Rc<System>>,
    /// For each assertion, its position among the tracked ones.
    pub tracked: Vec<Option<usize>>,
}

impl<'a> Problem<'a> {
    pub fn new(
        t: &mut Terms,
        findings: &'a mut Findings,
        tracked: Vec<Option<usize>>,
        tuning: &'a Tuning,
    ) -> Problem<'a> {
        let resolved = resolve(t, &findings.system, &cut_points(&findings.system));
        Problem {
            reduced: Reduced::of(t, &resolved.system),
            resolved,
            findings,
            tuning,
            paths: None,
            tracked,
        }
    }

    /// Whether any state has a collection, about which Spacer seldom finds the invariant.
    pub fn has_collections(&self, t: &Terms) -> bool {
        let mut parameters = self.reduced.system.predicates.iter().flat_map(|own| &own.parameters);
        parameters.any(|&x| t.index_and_cell(t.sort(x)).is_some())
    }

    /// The reduced clauses, path by path.
    pub fn paths(&mut self, t: &mut Terms) -> Rc<System> {
        self.paths.get_or_insert_with(|| Rc::new(by_paths(t, &self.reduced.system))).clone()
    }

    /// `sat`, if the clauses hold under a formula for each reduced predicate.
    pub fn conclude_safe(&mut self, shop: &mut Workshop, invariants: &[TermId]) -> Turn {
        let lifted =
            invariants.iter().enumerate().map(|(at, &own)| self.reduced.lifted(shop.t, at, own));
        let lifted = Vec::from_iter(lifted);
        let Some(found) = solution(shop, &self.resolved, &lifted)? else { return Ok(None) };
        let mut model = Model::default();
        for &(at, formula) in &found.meanings {
            let predicate = &self.findings.system.predicates[at];
            model.symbols.insert(
                predicate.symbol,
                Meaning::Term(shop.t.lambda(&predicate.parameters, formula)),
            );
        }
        self.findings.solution = Some(found);
        Ok(Some(Outcome::Sat(Arc::new(model))))
    }

    /// `unsat`, if `false` follows by a tree of clauses of a system that stems from the reduced one, given root first.
    pub fn conclude_unsafe(
        &mut self,
        shop: &mut Workshop,
        system: &System,
        tree: &[usize],
    ) -> Turn {
        let (mut as_read, mut next) = (Vec::new(), tree.iter());
        let mut stack = vec![None];
        while let Some(entry) = stack.pop().filter(|_| as_read.len() < MOST_STEPS_OF_A_DERIVATION) {
            match entry {
                Some(clause) => as_read.push(clause),
                None => stack.extend(
                    next.next()
                        .into_iter()
                        .flat_map(|&own| system.clauses[own].origin.iter().rev()),
                ),
            }
        }
        let Some(found) = derivation(shop, &self.findings.system, &as_read)? else {
            return Ok(None);
        };
        let used = found
            .steps
            .iter()
            .filter_map(|step| self.tracked[self.findings.sources[step.clause].assertion]);
        let used = Vec::from_iter(std::collections::BTreeSet::from_iter(used));
        self.findings.derivation = Some(found);
        Ok(Some(Outcome::Unsat(used)))
    }
}
