//! The ways to make sorts and terms without text.

use super::handles::{ANY_SOLVER, Sort, Term};
use super::solver::Solver;
use super::stack::Assertion;
use super::value::Integer;
use crate::smtlib::{Binding, Elaborator, Error, ErrorKind, Result, cite};
use crate::term::{Op, SortId, TermId};

/// Only names that can be written between bars will print and read back.
fn printable(name: &str) -> Result<&str> {
    Some(name).filter(|name| !name.contains(['|', '\\'])).ok_or_else(|| {
        Error::new(ErrorKind::Name, format!("the name {} contains `|` or `\\`", cite(name)))
    })
}

impl Solver {
    /// Declares a sort of unknown size.
    pub fn declare_sort(&mut self, name: &str) -> Result<Sort> {
        let id = self.elaborate(|reader| reader.declare_sort(printable(name)?, 0))?;
        Ok(self.sort_handle(id))
    }

    /// Declares a constant, which text may then mention by name.
    pub fn declare_const(&mut self, name: &str, sort: Sort) -> Result<Term> {
        let binding = self.declare(name, &[], sort)?;
        let id = self.elaborate(|reader| reader.apply_binding(name, binding, &[], None))?;
        Ok(self.handle(id))
    }

    /// Declares a function, which [`Solver::apply`] and text may then call by name.
    pub fn declare_fun(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Result<()> {
        self.declare(name, parameters, result).map(drop)
    }

    fn declare(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Result<Binding> {
        let parameters = parameters.iter().map(|&sort| self.sort_id(sort));
        let (parameters, result) = (parameters.collect::<Result<Vec<_>>>()?, self.sort_id(result)?);
        let binding =
            self.elaborate(|reader| reader.declare(printable(name)?, &parameters, result))?;
        self.keep();
        Ok(binding)
    }

    /// An integer literal.
    pub fn int(&mut self, value: impl Into<Integer>) -> Term {
        let id = self.terms.int(value.into().0);
        self.handle(id)
    }

    /// `true` or `false`.
    pub fn bool(&mut self, value: bool) -> Term {
        self.handle(TermId::of_bool(value))
    }

    /// A new variable for [`Solver::forall`], [`Solver::exists`] or [`Solver::lambda`] to bind.
    pub fn variable(&mut self, sort: Sort) -> Result<Term> {
        let id = self.terms.fresh_variable(self.sort_id(sort)?);
        Ok(self.handle(id))
    }

    /// The formula that `body` holds for all values of the variables.
    pub fn forall(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        self.bind(Op::Forall, variables, body)
    }

    /// The formula that `body` holds for some values of the variables.
    pub fn exists(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        self.bind(Op::Exists, variables, body)
    }

    /// The function from the variables to `body`, as an array.
    pub fn lambda(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        self.bind(Op::Lambda, variables, body)
    }

    fn bind(&mut self, op: Op, variables: &[Term], body: Term) -> Result<Term> {
        let (variables, body) = (self.ids(variables)?, self.id(body)?);
        for (at, variable) in variables.iter().enumerate() {
            if !matches!(self.terms.op(*variable), Op::Var(_)) || variables[..at].contains(variable)
            {
                let message = "a binder takes distinct terms made by `variable`";
                return Err(Error::new(ErrorKind::Sort, message));
            }
        }
        let id = self.elaborate(|reader| reader.bind(op, &variables, body))?;
        Ok(self.handle(id))
    }

    pub(crate) fn elaborate<'a, T>(
        &mut self,
        read: impl FnOnce(&mut Elaborator<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let known = self.names.axioms.len();
        let result = self.names.elaborate(&mut self.terms, read)?;
        self.assert_axioms(known);
        Ok(result)
    }

    /// Asserts the axioms of the names in scope, from this one on.
    pub(crate) fn assert_axioms(&mut self, first: usize) {
        for at in first..self.names.axioms.len() {
            self.add(Assertion { formula: self.names.axioms[at], name: None, text: None });
        }
    }

    pub(crate) fn handle(&mut self, id: TermId) -> Term {
        self.pin();
        Term { id, solver: self.identity }
    }

    pub(crate) fn sort_handle(&self, id: SortId) -> Sort {
        let mut common = [Sort::BOOL, Sort::INT, Sort::REAL].into_iter();
        common.find(|sort| sort.id == id).unwrap_or(Sort { id, solver: self.identity })
    }

    fn owns(&self, solver: u64) -> Result<()> {
        let message = "this term or sort is from another solver, or from before a reset";
        [self.identity, ANY_SOLVER]
            .contains(&solver)
            .then_some(())
            .ok_or_else(|| Error::new(ErrorKind::State, message))
    }

    pub(crate) fn id(&self, term: Term) -> Result<TermId> {
        self.owns(term.solver).and(Ok(term.id))
    }

    pub(crate) fn ids(&self, terms: &[Term]) -> Result<Vec<TermId>> {
        terms.iter().map(|&term| self.id(term)).collect()
    }

    fn sort_id(&self, sort: Sort) -> Result<SortId> {
        self.owns(sort.solver).and(Ok(sort.id))
    }

    /// A term without free variables, of the given sort if there is one.
    pub(super) fn closed(&mut self, term: Term, sort: Option<SortId>) -> Result<TermId> {
        let id = self.id(term)?;
        if !self.terms.is_closed(id) {
            return Err(Error::new(ErrorKind::Name, "the term has a variable that nothing binds"));
        }
        sort.map_or(Ok(id), |sort| self.elaborate(|reader| reader.coerce(id, sort)))
    }
}
