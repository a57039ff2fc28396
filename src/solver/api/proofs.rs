//! Proofs of `unsat`: making one, checking one, and answering only with one.

use super::handles::Term;
use super::solver::Solver;
use crate::budget::{Budget, Reason};
use crate::check::{self, Proof};
use crate::engine::Mode;
use crate::prove::{Gap, proof_text};
use crate::smtlib::{Binding, Error, ErrorKind, Result};
use crate::solver::proof::{derived_refutation, refutation};
use crate::solver::query::Outcome;
use crate::term::{OrderedSet, SortId, TermId};
use crate::tuning::{PROVING_EFFORT, PROVING_FACTOR};

fn stopped(reason: Reason) -> Error {
    Error::new(ErrorKind::Limit, format!("the proof was given up: {reason}"))
}

impl Solver {
    /// Answers `unsat` only once a proof without a hole has passed the checker, and `unknown` otherwise.
    pub fn set_certify(&mut self, certify: bool) {
        self.proving.certifies = certify;
    }

    /// After `unsat`: a proof, as `(get-proof)` prints it. What it cannot justify is a named hole.
    /// Making it has the limits of a check.
    pub fn proof(&mut self) -> Result<String> {
        match (&self.last, self.proving.text.clone()) {
            (Some(Outcome::Unsat(_)), Some(text)) => Ok(text),
            (Some(Outcome::Unsat(_)), None) => {
                let formulas = self.formulas(&self.proving.assumptions);
                self.made_proof(&formulas, &self.budget_for_reading()).map_err(stopped)
            }
            _ => Err(self.unavailable("proof")),
        }
    }

    /// Checks that a proof refutes the current assertions under some assumptions, and gives the causes of
    /// its holes. With none, there is no model. The check's number in the proof is not looked at.
    pub fn check_proof(&mut self, proof: &str, assumptions: &[Term]) -> Result<Vec<String>> {
        let closed = |&term: &Term| self.closed(term, Some(SortId::BOOL));
        let assumptions = assumptions.iter().map(closed).collect::<Result<Vec<_>>>()?;
        match &check::proofs(proof.as_bytes())?[..] {
            [proof] => self.holes_of(proof, &assumptions),
            _ => Err(Error::new(ErrorKind::Syntax, "expected one proof")),
        }
    }

    pub(crate) fn holes_of(
        &mut self,
        proof: &Proof,
        assumptions: &[TermId],
    ) -> Result<Vec<String>> {
        let conditioned = assumptions.iter().map(|&own| self.terms.with_side_conditions(own));
        let assumptions = Vec::from_iter(conditioned);
        self.checked(proof, &self.formulas(&assumptions), &self.budget_for_reading())?
            .map_err(stopped)
    }

    pub(super) fn formulas(&self, assumptions: &[TermId]) -> Vec<TermId> {
        self.stack
            .assertions
            .iter()
            .map(|own| own.formula)
            .chain(assumptions.iter().copied())
            .collect()
    }

    fn checked(
        &mut self,
        proof: &Proof,
        formulas: &[TermId],
        budget: &Budget,
    ) -> Result<std::result::Result<Vec<String>, Reason>> {
        match self.core.engines.open(Mode::Ground) {
            Ok(mut engine) => check::check(
                (&mut self.terms, &mut self.names),
                proof,
                formulas,
                (&mut *engine, budget),
            ),
            Err(reason) => Ok(Err(reason)),
        }
    }

    fn made_proof(
        &mut self,
        formulas: &[TermId],
        budget: &Budget,
    ) -> std::result::Result<String, Reason> {
        let effort =
            self.proving.work.saturating_mul(PROVING_FACTOR).saturating_add(PROVING_EFFORT);
        let (number, shop) =
            (self.proving.number.max(1), &mut self.core.workshop(&mut self.terms, budget));
        let made = budget.guard(|| {
            let lines = match self.findings.as_ref().filter(|found| found.derivation.is_some()) {
                Some(found) => derived_refutation(shop, formulas, found, effort)?,
                None => refutation(shop, formulas, effort)?,
            };
            proof_text(shop.t, &self.names, (number, formulas), Ok(&lines))
        })?;
        let text = made.or_else(|gap| match gap {
            Gap::Hole(cause) => {
                proof_text(&self.terms, &self.names, (number, formulas), Err(&cause))
            }
            stopped => Err(stopped),
        });
        text.map_err(|gap| match gap {
            Gap::Stopped(reason) => reason,
            Gap::Hole(cause) => Reason::Incomplete(cause),
        })
    }

    /// Makes and checks the proofs that an outcome rests on. Invariants have one for each clause.
    pub(super) fn certify(
        &mut self,
        outcome: &Outcome,
        budget: &Budget,
    ) -> std::result::Result<(), Reason> {
        match (outcome, self.findings.as_ref().and_then(|found| found.solution.as_ref())) {
            (Outcome::Unsat(_), _) => {
                let formulas = self.formulas(&self.proving.assumptions);
                self.proving.text = Some(self.checked_proof(&formulas, budget)?);
            }
            (Outcome::Sat(_), Some(solution)) => {
                for failure in solution.refuted.clone() {
                    let level = self.names.level();
                    let formulas = self.with_named_constants(&failure);
                    let proved = self.checked_proof(&formulas, budget);
                    self.names.restore(level);
                    proved?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Formulas with a constant for each free variable, by a new name that a proof can use.
    fn with_named_constants(&mut self, formulas: &[TermId]) -> Vec<TermId> {
        let (t, mut pairs) = (&mut self.terms, Vec::new());
        let mut names = (0u64..).map(|number| format!("v{number}"));
        for x in OrderedSet::from_iter(formulas.iter().flat_map(|&own| t.free(own).to_vec())) {
            let name =
                names.find(|own| self.names.meanings(own).next().is_none()).unwrap_or_default();
            let symbol = t.input_function(&name, &[], t.sort(x));
            self.names.bind(&name, Binding::Declared(symbol));
            pairs.push((x, t.app(symbol, &[])));
        }
        formulas.iter().map(|&own| t.substitute(own, &pairs)).collect()
    }

    fn checked_proof(
        &mut self,
        formulas: &[TermId],
        budget: &Budget,
    ) -> std::result::Result<String, Reason> {
        let text = self.made_proof(formulas, budget)?;
        let rejected =
            |error: Error| Reason::Incomplete(format!("the proof was rejected: {error}"));
        let proof = check::proofs(text.as_bytes()).map_err(rejected)?.pop();
        let proof = proof.ok_or_else(|| Reason::Incomplete("there is no proof".to_owned()))?;
        match self.checked(&proof, formulas, budget).map_err(rejected)??.first() {
            Some(cause) => Err(Reason::Incomplete(format!("the proof has a hole: {cause}"))),
            None => Ok(text),
        }
    }
}
