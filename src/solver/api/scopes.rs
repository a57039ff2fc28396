//! Assertions and scopes, and the collection of terms that nothing refers to any more.

use super::handles::Term;
use super::solver::{Solver, new_identity};
use super::stack::{Assertion, Scope, Stack};
use crate::smtlib::{Error, ErrorKind, Level, Names, Result};
use crate::term::SortId;

impl Solver {
    /// Adds a formula to the current scope.
    pub fn assert(&mut self, formula: Term) -> Result<()> {
        let formula = self.closed(formula, Some(SortId::BOOL))?;
        self.add(Assertion { formula, name: None, text: None });
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.push_scopes(1);
    }

    /// Closes the innermost scope, with its assertions and names. Terms made in it stay valid.
    pub fn pop(&mut self) -> Result<()> {
        self.pop_scopes(1)
    }

    /// Drops all assertions, names, sorts and terms. Limits and settings stay.
    pub fn reset(&mut self) {
        self.last = None;
        self.names = Names::default();
        self.core.reset();
        self.triggers.clear();
        self.terms.truncate(self.stack.start);
        self.stack = Stack::new(&self.terms);
        self.core.engines.forget();
        self.identity = new_identity();
    }

    pub(crate) fn add(&mut self, mut assertion: Assertion) {
        self.last = None;
        assertion.formula = self.terms.with_side_conditions(assertion.formula);
        self.core.assert(&self.terms, assertion.formula, assertion.name.is_some());
        self.triggers.add(&mut self.terms, assertion.formula, assertion.name.is_some());
        self.stack.variable_names.remove(&self.stack.assertions.len());
        self.stack.assertions.push(assertion);
        self.keep();
    }

    /// Keeps the terms made so far for as long as the current scope's names last.
    pub(crate) fn keep(&mut self) {
        self.stack.live = self.terms.mark();
        if self.stack.global {
            self.pin();
        }
    }

    /// Keeps the terms made so far until a reset.
    pub(super) fn pin(&mut self) {
        self.stack.pinned = self.terms.mark();
    }

    pub(crate) fn push_scopes(&mut self, count: u32) {
        if count > 0 {
            self.last = None;
            self.core.push(&self.terms);
            self.triggers.push();
            self.stack.scopes.push(Scope {
                assertions: self.stack.assertions.len(),
                goals: self.stack.goals.len(),
                names: self.names.level(),
                live: self.stack.live,
                depth: self.stack.depth().saturating_add(count.into()),
            });
        }
    }

    pub(crate) fn pop_scopes(&mut self, count: u32) -> Result<()> {
        let open = self.stack.depth();
        let Some(depth) = open.checked_sub(count.into()) else {
            let message = format!("cannot pop {count} scope(s): {open} open");
            return Err(Error::new(ErrorKind::State, message));
        };
        self.stack.lacks_assertion.take_if(|since| *since > depth);
        self.stack.lacks_declaration.take_if(|since| *since > depth && !self.stack.global);
        while let Some(scope) = self.stack.scopes.pop_if(|scope| scope.depth > depth) {
            self.last = None;
            self.core.pop(&self.terms);
            self.triggers.pop();
            self.rewind(&scope);
            if self.stack.depth() < depth {
                self.push_scopes((depth - self.stack.depth()) as u32);
            }
        }
        Ok(())
    }

    pub(crate) fn reset_assertions(&mut self) {
        self.stack.scopes.clear();
        self.stack.lacks_assertion = None;
        self.stack.lacks_declaration.take_if(|_| !self.stack.global);
        self.core.reset();
        self.triggers.clear();
        let live = self.stack.start;
        self.rewind(&Scope { assertions: 0, goals: 0, names: Level::default(), live, depth: 0 });
    }

    fn rewind(&mut self, scope: &Scope) {
        self.stack.assertions.truncate(scope.assertions);
        self.stack.goals.truncate(scope.goals);
        if !self.stack.global {
            self.names.restore(scope.names);
        }
        self.stack.live = scope.live;
        self.sweep();
        if self.stack.global {
            self.assert_axioms(scope.names.axioms);
        }
    }

    /// Forgets the last check, and with it the terms that only it needed.
    pub(crate) fn sweep(&mut self) {
        self.last = None;
        if self.core.sweep(&mut self.terms, self.stack.live.later(self.stack.pinned)) {
            self.names.forget();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn popped_terms_are_dropped_and_older_ones_keep_their_meaning() {
        let mut solver = Solver::new();
        let base = "(declare-const x Int) (define-fun near ((n Int)) Bool (< (- n 1) x (+ n 1)))";
        solver.run(base).unwrap();
        let mut after_first = None;
        for round in 0..100 {
            let filler: String = (0..300).map(|n| format!(" (+ y {round} {n})")).collect();
            let script = format!(
                "(push) (declare-const y Int) (define-const unused Int (+{filler}))
                 (assert (near {})) (check-sat) (get-value (x)) (pop)",
                round % 7
            );
            assert_eq!(solver.run(&script).unwrap(), format!("sat\n((x {}))\n", round % 7));
            assert_eq!(solver.terms.count(), *after_first.get_or_insert(solver.terms.count()));
        }
    }
}
