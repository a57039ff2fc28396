//! Expands calls of `define-fun`. A call inside a definition waits until that definition is itself
//! called, and each distinct call is expanded once, so a chain of definitions costs no more than the
//! shared term that it stands for.

use smallvec::SmallVec;

use super::elaborate::Elaborator;
use super::error::Result;
use crate::term::{Map, Op, SymbolId, TermId, Terms, deep};

/// The arguments of a call, and the first number that none of their variables has. The variables
/// that the body binds are renumbered from there, so they capture nothing.
struct Call<'c> {
    args: &'c [TermId],
    first_unused: usize,
    done: Map<TermId, TermId>,
}

/// The numbers of the reader's variables that are free in `args`.
fn numbers<'t>(terms: &'t Terms, args: &'t [TermId]) -> impl Iterator<Item = usize> + 't {
    args.iter().flat_map(|&arg| terms.free(arg)).filter_map(|&variable| match terms.op(variable) {
        Op::Var(number) if number < Terms::NUMBERED_VARIABLES => Some(number as usize),
        _ => None,
    })
}

impl Elaborator<'_, '_> {
    pub(super) fn call(&mut self, definition: SymbolId, args: &[TermId]) -> Result<TermId> {
        if numbers(self.terms, args).any(|number| number < self.parameters) {
            return Ok(self.terms.app(definition, args));
        }
        self.expand(definition, args)
    }

    fn expand(&mut self, definition: SymbolId, args: &[TermId]) -> Result<TermId> {
        let key = self.terms.app(definition, args);
        if let Some(&known) = self.names.expansions.get(&key) {
            return Ok(known);
        }
        let first_unused = numbers(self.terms, args).max().map_or(0, |last| last + 1);
        let mut call = Call { args, first_unused, done: Map::default() };
        let result = self.fill(self.names.bodies[&definition], &mut call)?;
        self.names.expansions.insert(key, result);
        Ok(result)
    }

    /// A waiting call mentions a parameter, so a closed term has nothing to expand.
    fn fill(&mut self, term: TermId, call: &mut Call) -> Result<TermId> {
        if self.terms.is_closed(term) {
            return Ok(term);
        }
        let (op, sort) = (self.terms.op(term), self.terms.sort(term));
        if let Op::Var(number) = op {
            return match (number as usize).checked_sub(call.args.len()) {
                Some(inner) => self.variable(call.first_unused + inner, sort),
                None => Ok(call.args[number as usize]),
            };
        }
        if let Some(&known) = call.done.get(&term) {
            return Ok(known);
        }
        self.spend()?;
        let mut args: SmallVec<[TermId; 4]> = self.terms.args(term).into();
        for arg in &mut args {
            *arg = deep(|| self.fill(*arg, call))?;
        }
        let result = match op {
            Op::App(symbol) if self.names.bodies.contains_key(&symbol) => {
                deep(|| self.expand(symbol, &args))?
            }
            _ => self.terms.make(op, &args, sort),
        };
        call.done.insert(term, result);
        Ok(result)
    }
}
