//! Checks that read the assertions as Horn clauses, and what they find.

use std::fmt;

use super::solver::{Answer, Solver};
use super::value::Value;
use crate::budget::Budget;
use crate::clauses::{Atom, Predicate};
use crate::smtlib::{Error, ErrorKind, Naming, Printer, Result, quote_symbol};
use crate::solver::horn::{Derivation, Findings, Problem};
use crate::solver::job::Job;
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Query, Workshop};
use crate::solver::schedule::decide_clauses;
use crate::term::{Map, Op, OrderedMap, TermId, Terms};

/// What holds wherever a predicate can be derived.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariant {
    /// The name of the predicate.
    pub predicate: String,
    /// Names for its arguments, from the clauses if those have any.
    pub parameters: Vec<String>,
    /// Formulas over those names that all hold, as SMT-LIB text.
    pub facts: Vec<String>,
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}({}):", quote_symbol(&self.predicate), self.parameters.join(", "))?;
        let always = self.facts.is_empty().then_some("true");
        self.facts
            .iter()
            .map(String::as_str)
            .chain(always)
            .try_for_each(|fact| write!(f, "\n  {fact}"))
    }
}

/// A predicate that holds of some values, on the way to `false`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The name of the predicate.
    pub predicate: String,
    /// The values of its arguments.
    pub arguments: Vec<Value>,
}

struct Named(OrderedMap<TermId, String>);

impl Naming for Named {
    fn term(&self, _: &Terms, term: TermId) -> Option<String> {
        self.0.get(&term).cloned()
    }
}

impl Solver {
    /// Decides the assertions as Horn clauses over the declared predicates, as under `(set-logic HORN)`.
    /// `Sat` comes with [`Solver::invariants`], and `Unsat` with [`Solver::trace`].
    pub fn check_clauses(&mut self) -> Answer {
        self.as_clauses(|solver| solver.decide(&[]))
    }

    pub(crate) fn as_clauses<R>(&mut self, work: impl FnOnce(&mut Solver) -> R) -> R {
        let before = self.triggers.tuning.logic.replace("HORN".to_owned());
        let result = work(self);
        self.triggers.tuning.logic = before;
        result
    }

    pub(crate) fn reads_clauses(&self) -> bool {
        self.triggers.tuning.logic.as_deref() == Some("HORN")
    }

    /// `None` if the check is not about Horn clauses.
    pub(super) fn outcome_of_clauses(
        &mut self,
        assumptions: &[TermId],
        budget: &Budget,
    ) -> Option<Outcome> {
        if !self.reads_clauses() || !self.stack.goals.is_empty() || !self.names.axioms.is_empty() {
            return None;
        }
        let (formulas, mut positions) = (self.formulas(assumptions), 0..);
        let is_tracked = self
            .stack
            .assertions
            .iter()
            .map(|own| own.name.is_some())
            .chain(assumptions.iter().map(|_| true));
        let tracked =
            is_tracked.map(|is_tracked| is_tracked.then(|| positions.next()).flatten()).collect();
        if self.core.crew.threads > 1 {
            // The store may be replaced by another thread's, which no open engine may outlast.
            self.core.close_search();
            self.triggers.close_engine();
        }
        let (crew, tuning) = (self.core.crew.clone(), &self.triggers.tuning);
        let (shop, found) = (&mut self.core.workshop(&mut self.terms, budget), &mut self.findings);
        let outcome = budget.guard(|| {
            let findings = found.insert(Findings::of(shop.t, &formulas)?);
            let query = Query { is_whole: true, ..Query::of(&formulas) };
            let judge = |shop: &mut Workshop, model: &_| judge(shop, model, &formulas);
            let mut job = Job::new(shop.t, &query, &judge);
            job.clauses = Some(Problem::new(shop.t, findings, tracked, tuning));
            Some(decide_clauses(&mut job, shop, &crew))
        });
        outcome.unwrap_or_else(|limit| Some(Outcome::Unknown(limit)))
    }

    /// Of the last check, while its answer stands.
    pub(crate) fn findings(&self) -> Option<&Findings> {
        self.findings.as_ref().filter(|_| self.last.is_some())
    }

    pub(crate) fn derivation(&self) -> Option<&Derivation> {
        self.findings()?
            .derivation
            .as_ref()
            .filter(|_| matches!(self.last, Some(Outcome::Unsat(_))))
    }

    /// For each predicate in order, its meaning as a formula over its parameters.
    pub(crate) fn meanings(&self) -> Option<Vec<(Predicate, TermId)>> {
        let found = self.findings().filter(|_| matches!(self.last, Some(Outcome::Sat(_))))?;
        let each = found.solution.as_ref()?.meanings.iter();
        Some(each.map(|&(at, formula)| (found.system.predicates[at].clone(), formula)).collect())
    }

    fn lacking(&self, what: &str) -> Error {
        match (&self.last, self.findings()) {
            (Some(_), None) => Error::new(
                ErrorKind::State,
                format!("there is no {what}: the last check was not about Horn clauses"),
            ),
            _ => self.unavailable(what),
        }
    }

    /// What the clauses call the arguments of a predicate.
    pub(crate) fn parameter_names(&self, found: &Findings, predicate: usize) -> Vec<String> {
        let mut names: Vec<Option<&str>> =
            vec![None; found.system.predicates[predicate].parameters.len()];
        let clauses = found.system.clauses.iter().zip(&found.sources);
        let uses =
            clauses.flat_map(|(clause, source)| clause.body.iter().map(move |atom| (atom, source)));
        for (atom, source) in uses.filter(|(atom, _)| atom.predicate == predicate) {
            let Some(written) = self.stack.variable_names.get(&source.assertion) else { continue };
            let known: Map<TermId, &str> =
                source.variables.iter().copied().zip(written.iter().map(|own| &**own)).collect();
            for (at, argument) in atom.arguments.iter().enumerate() {
                let name = known
                    .get(argument)
                    .copied()
                    .filter(|&own| !own.starts_with('?') && !names.contains(&Some(own)));
                names[at] = names[at].or(name);
            }
        }
        let name = |(at, name): (usize, Option<&str>)| {
            name.map_or_else(|| format!("?a{at}"), |own| quote_symbol(own).into_owned())
        };
        names.into_iter().enumerate().map(name).collect()
    }

    /// After `sat` on Horn clauses: an invariant for each predicate that needed one, with only the facts that
    /// the proof uses. [`Solver::model_text`] defines the other predicates too.
    pub fn invariants(&self) -> Result<Vec<Invariant>> {
        let found = self.findings().filter(|_| self.meanings().is_some());
        let (found, solution) = found
            .and_then(|own| Some((own, own.solution.as_ref()?)))
            .ok_or_else(|| self.lacking("invariant"))?;
        let invariant = |&(at, formula): &(usize, TermId)| {
            let (predicate, parameters) =
                (&found.system.predicates[at], self.parameter_names(found, at));
            let naming =
                Named(predicate.parameters.iter().copied().zip(parameters.clone()).collect());
            let (mut facts, mut stack) = (Vec::new(), vec![formula]);
            while let Some(fact) = stack.pop() {
                if matches!(self.terms.op(fact), Op::And | Op::True) {
                    stack.extend(self.terms.args(fact).iter().rev());
                    continue;
                }
                let mut printer = Printer::new(&self.terms, &naming);
                printer.term(fact);
                facts.push(printer.out);
            }
            Invariant {
                predicate: self.terms.symbol(predicate.symbol).name.clone(),
                parameters,
                facts,
            }
        };
        Ok(solution.meanings[..solution.invariants].iter().map(invariant).collect())
    }

    /// The states of the loops that a derivation goes through, in order.
    pub(crate) fn states(&self) -> Result<Vec<Atom>> {
        let (found, derivation) =
            self.findings().zip(self.derivation()).ok_or_else(|| self.lacking("trace"))?;
        let (mut atoms, mut stack) = (Vec::new(), vec![0]);
        while let Some(step) = stack.pop().map(|at| &derivation.steps[at]) {
            atoms.extend(step.derived.clone());
            stack.extend(&step.premises);
        }
        atoms.reverse();
        let is_cut = found.cut_points();
        if atoms.iter().any(|atom| is_cut[atom.predicate]) {
            atoms.retain(|atom| is_cut[atom.predicate]);
        }
        Ok(atoms)
    }

    /// After `unsat` on Horn clauses: the states from which `false` follows, each after those that it follows from.
    /// Predicates that only lead from one loop to the next are left out.
    pub fn trace(&mut self) -> Result<Vec<State>> {
        let mut states = Vec::new();
        for Atom { predicate, arguments } in self.states()? {
            let symbol = self.findings().map(|found| found.system.predicates[predicate].symbol);
            let predicate =
                symbol.map(|own| self.terms.symbol(own).name.clone()).unwrap_or_default();
            let arguments =
                arguments.into_iter().map(|term| self.in_derivation(|solver| solver.listed(term)));
            states.push(State { predicate, arguments: arguments.collect::<Result<_>>()? });
        }
        Ok(states)
    }

    /// Reads values with the derivation's in the place of a model.
    pub(crate) fn in_derivation<R>(
        &mut self,
        read: impl FnOnce(&mut Solver) -> Result<R>,
    ) -> Result<R> {
        let model = self.derivation().ok_or_else(|| self.lacking("trace"))?.model.clone();
        let answer = self.last.replace(Outcome::Sat(model));
        let result = read(self);
        self.last = answer;
        result
    }
}
