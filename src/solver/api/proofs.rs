//! Proofs of `unsat`: making one, checking one, and answering only with one.

use super::handles::Term;
use super::solver::Solver;
use crate::budget::{Budget, Reason};
use crate::check::{self, Proof};
use crate::engine::Mode;
use crate::prove::{Gap, proof_text};
use crate::smtlib::{Error, ErrorKind, Result};
use crate::solver::proof::refutation;
use crate::solver::query::Outcome;
use crate::term::{SortId, TermId};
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
                self.made_proof(&self.budget_for_reading()).map_err(stopped)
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
        self.checked(proof, &assumptions, &self.budget_for_reading())?.map_err(stopped)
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
        assumptions: &[TermId],
        budget: &Budget,
    ) -> Result<std::result::Result<Vec<String>, Reason>> {
        let formulas = self.formulas(assumptions);
        match self.core.engines.open(Mode::Ground) {
            Ok(mut engine) => check::check(
                (&mut self.terms, &mut self.names),
                proof,
                &formulas,
                (&mut *engine, budget),
            ),
            Err(reason) => Ok(Err(reason)),
        }
    }

    fn made_proof(&mut self, budget: &Budget) -> std::result::Result<String, Reason> {
        let formulas = self.formulas(&self.proving.assumptions);
        let effort =
            self.proving.work.saturating_mul(PROVING_FACTOR).saturating_add(PROVING_EFFORT);
        let (number, shop) =
            (self.proving.number.max(1), &mut self.core.workshop(&mut self.terms, budget));
        let made = budget.guard(|| {
            let lines = refutation(shop, &formulas, effort)?;
            proof_text(shop.t, &self.names, (number, &formulas), Ok(&lines))
        })?;
        let text = made.or_else(|gap| match gap {
            Gap::Hole(cause) => {
                proof_text(&self.terms, &self.names, (number, &formulas), Err(&cause))
            }
            stopped => Err(stopped),
        });
        text.map_err(|gap| match gap {
            Gap::Stopped(reason) => reason,
            Gap::Hole(cause) => Reason::Incomplete(cause),
        })
    }

    /// Makes and checks the proof of a check that has found no model.
    pub(super) fn certify(&mut self, budget: &Budget) -> std::result::Result<(), Reason> {
        let text = self.made_proof(budget)?;
        let rejected =
            |error: Error| Reason::Incomplete(format!("the proof was rejected: {error}"));
        let assumptions = self.proving.assumptions.clone();
        let proof = check::proofs(text.as_bytes()).map_err(rejected)?.pop();
        let proof = proof.ok_or_else(|| Reason::Incomplete("there is no proof".to_owned()))?;
        if let Some(cause) = self.checked(&proof, &assumptions, budget).map_err(rejected)??.first()
        {
            return Err(Reason::Incomplete(format!("the proof has a hole: {cause}")));
        }
        self.proving.text = Some(text);
        Ok(())
    }
}
