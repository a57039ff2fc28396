//! An engine's assertions, kept on our side and handed over only when a check needs them. All the
//! solver's work then happens under the check's budget, a model outlives `pop`, and a solver that was
//! interrupted is replaced without loss.

use super::failure;
use crate::budget::Reason;
use crate::term::TermId;

#[derive(Default)]
pub struct Scopes {
    assertions: Vec<TermId>,
    /// For each open scope, the number of assertions before it.
    starts: Vec<usize>,
    /// How many of the assertions and scopes the solver has too.
    shared_assertions: usize,
    shared_scopes: usize,
    /// Scopes that only the solver still has.
    stale_scopes: usize,
    /// How many assertions and scopes the solver has been given and has lost again.
    undone: usize,
}

/// A solver keeps a little of all that it has popped. It is worth replacing after this many changes,
/// and this many times the assertions that its successor must be given.
const WEAR: (usize, usize) = (20_000, 16);

pub enum Change {
    Pop(usize),
    Push,
    Assert(TermId),
}

impl Scopes {
    pub fn assertions(&self) -> &[TermId] {
        &self.assertions
    }

    pub fn assert(&mut self, formula: TermId) {
        self.assertions.push(formula);
    }

    pub fn push(&mut self) {
        self.starts.push(self.assertions.len());
    }

    pub fn pop(&mut self) -> Result<(), Reason> {
        let start = self.starts.pop().ok_or_else(|| failure("pop without push"))?;
        self.assertions.truncate(start);
        if self.shared_scopes > self.starts.len() {
            self.shared_scopes -= 1;
            self.stale_scopes += 1;
            self.undone += 1 + self.shared_assertions - start;
            self.shared_assertions = start;
        }
        Ok(())
    }

    /// The next step that brings the solver up to date.
    pub fn next_change(&mut self) -> Option<Change> {
        if self.stale_scopes > 0 {
            return Some(Change::Pop(std::mem::take(&mut self.stale_scopes)));
        }
        if self.starts.get(self.shared_scopes) == Some(&self.shared_assertions) {
            self.shared_scopes += 1;
            return Some(Change::Push);
        }
        let &formula = self.assertions.get(self.shared_assertions)?;
        self.shared_assertions += 1;
        Some(Change::Assert(formula))
    }

    pub fn is_solver_worn(&self) -> bool {
        self.undone > WEAR.0.max(WEAR.1 * self.assertions.len())
    }

    /// Starts over with a solver that has nothing.
    pub fn rewind(&mut self) {
        (self.shared_assertions, self.shared_scopes, self.stale_scopes) = (0, 0, 0);
        self.undone = 0;
    }
}
