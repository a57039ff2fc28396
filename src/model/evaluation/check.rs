//! The check that every `sat` rests on: the model is legal, and each assertion holds in it.

use super::evaluator::{Evaluator, Halt, Outcome, illegal};
use crate::budget::Reason;
use crate::model::Meaning;
use crate::term::{SymbolId, TermId};

impl Evaluator<'_> {
    /// The first assertion that is false. An error if the model is not legal, or if no assertion is
    /// false and one is undetermined.
    pub fn first_failure(&mut self, assertions: &[TermId]) -> Result<Option<TermId>, Reason> {
        let symbols = self.model.symbols.keys().copied();
        self.check(symbols, assertions, 1)
            .map(|failed| failed.first().copied())
            .map_err(Halt::reason)
    }

    /// As `first_failure`, but gives every assertion that is false, in a model that was legal before
    /// these symbols changed.
    pub fn failures(
        &mut self,
        changed: &[SymbolId],
        assertions: &[TermId],
    ) -> Result<Vec<TermId>, Reason> {
        self.check(changed.iter().copied(), assertions, usize::MAX).map_err(Halt::reason)
    }

    /// Stops at `most` failures. With fewer, every other assertion is known to hold.
    fn check(
        &mut self,
        symbols: impl Iterator<Item = SymbolId>,
        assertions: &[TermId],
        most: usize,
    ) -> Outcome<Vec<TermId>> {
        if self.model.sizes.values().any(|size| *size < 1.into()) {
            return Err(illegal("a sort is empty"));
        }
        for symbol in symbols {
            if let Some(Meaning::Value(_)) = self.model.symbols.get(&symbol)
                && !self.is_defined(symbol)
            {
                self.meaning(symbol)?;
            }
        }
        let (mut failed, mut undetermined) = (Vec::new(), Ok(()));
        for &assertion in assertions {
            match self.holds(assertion) {
                Ok(true) => {}
                Ok(false) => failed.push(assertion),
                Err(stuck @ Halt::Stuck(_)) => undetermined = undetermined.and(Err(stuck)),
                Err(halt) => return Err(halt),
            }
            if failed.len() == most {
                return Ok(failed);
            }
        }
        if failed.is_empty() {
            self.check_universes()?;
        }
        undetermined.and(Ok(failed))
    }
}
