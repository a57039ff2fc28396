//! A script that writes the proofs of its checks, or is read only to check some.

use std::io::{Read, Write};

use super::{Response, Script};
use crate::check::{Proof, proofs};
use crate::smtlib::{Error, ErrorKind, Result};
use crate::solver::Answer;
use crate::term::TermId;

#[derive(Default)]
pub struct Proofs<'a> {
    /// How many checks the script has had.
    checks: u32,
    sink: Option<Box<dyn Write + 'a>>,
    /// The proofs whose checks are yet to come, if the script is read to check them.
    waiting: Option<Vec<Proof>>,
}

impl Proofs<'_> {
    pub fn are_checked(&self) -> bool {
        self.waiting.is_some()
    }
}

fn failure(message: String) -> Error {
    Error::new(ErrorKind::Proof, message)
}

impl<'a> Script<'a> {
    /// Writes a proof to `sink` after each `unsat`.
    pub fn write_proofs(&mut self, sink: impl Write + 'a) {
        self.proofs.sink = Some(Box::new(sink));
    }

    /// Solves nothing, but answers `unsat` to each check that one of these proofs refutes. A proof that
    /// fails, has a hole or has no check is an error, and so is a text without a proof.
    pub fn check_proofs(&mut self, text: impl Read) -> Result<()> {
        let found = proofs(text).map_err(|error| failure(format!("in the proof, {error}")))?;
        if found.is_empty() {
            return Err(failure("there is no proof".to_owned()));
        }
        self.proofs.waiting = Some(found);
        Ok(())
    }

    /// Counts a check, and responds to it if the script is read only to check proofs.
    pub(super) fn check_by_proofs(&mut self, assumptions: &[TermId]) -> Option<Result<Response>> {
        self.proofs.checks = self.proofs.checks.saturating_add(1);
        let number = self.proofs.checks;
        self.solver.proving.number = number;
        let own = self.proofs.waiting.as_mut()?.extract_if(.., |proof| proof.check == number);
        let mut response = Response::Nothing;
        for proof in Vec::from_iter(own) {
            match self.solver.holes_of(&proof, assumptions).as_deref() {
                Ok([]) => response = Response::Answer(Answer::Unsat),
                Ok([cause, ..]) => {
                    return Some(Err(failure(format!("the proof has a hole: {cause}"))));
                }
                Err(error) => return Some(Err(failure(format!("in the proof, {error}")))),
            }
        }
        Some(Ok(response))
    }

    pub(super) fn write_proof(&mut self) -> Result<()> {
        let Some(sink) = &mut self.proofs.sink else { return Ok(()) };
        writeln!(sink, "{}", self.solver.proof()?)?;
        Ok(sink.flush()?)
    }

    /// At the end of the script.
    pub(super) fn miss_no_proof(&mut self) -> Result<()> {
        match self.proofs.waiting.as_mut().and_then(|all| std::mem::take(all).pop()) {
            Some(proof) => Err(failure(format!("the script has no check number {}", proof.check))),
            None => Ok(()),
        }
    }
}
