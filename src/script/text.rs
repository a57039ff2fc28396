//! The methods of `Solver` that take or give SMT-LIB text. Operators and sorts are named as in the
//! input language, so the API needs no list of its own.

use super::Script;
use crate::smtlib::{Reader, Result};
use crate::solver::{Solver, Sort, Term};

impl Solver {
    /// Runs SMT-LIB commands and returns what they print. It stops at the first error; the commands
    /// before that one have taken effect.
    pub fn run(&mut self, commands: &str) -> Result<String> {
        let mut output = Vec::new();
        Script::new(self, commands.as_bytes(), &mut output, std::io::sink())
            .try_for_each(|step| step.map(drop))?;
        Ok(String::from_utf8_lossy(&output).into_owned())
    }

    /// Reads a sort, such as `(Set Int)`.
    pub fn sort(&mut self, text: &str) -> Result<Sort> {
        let expression = Reader::only(text)?;
        let id = self.elaborate(|reader| reader.sort(expression.root()));
        Ok(self.sort_handle(id.map_err(|error| expression.locate(error))?))
    }

    /// Reads a term, which may mention every name in scope.
    pub fn term(&mut self, text: &str) -> Result<Term> {
        let expression = Reader::only(text)?;
        let id = self.elaborate(|reader| reader.term(expression.root()));
        Ok(self.handle(id.map_err(|error| expression.locate(error))?))
    }

    /// Applies an operator or a declared function: `set.union`, `f`, `(_ extract 7 0)`, or anything
    /// else that may follow an opening parenthesis in a term.
    pub fn apply(&mut self, operator: &str, arguments: &[Term]) -> Result<Term> {
        let arguments = self.ids(arguments)?;
        let is_name =
            !operator.starts_with(['(', '|']) || self.names.meanings(operator).next().is_some();
        let id = if is_name {
            self.elaborate(|reader| reader.apply_name(operator, &arguments, None))?
        } else {
            let head = Reader::only(operator)?;
            self.elaborate(|reader| reader.apply(head.root(), &arguments))?
        };
        Ok(self.handle(id))
    }

    /// A term as SMT-LIB text.
    pub fn term_text(&self, term: Term) -> Result<String> {
        let mut text = String::new();
        self.print(self.id(term)?, &mut text).and(Ok(text))
    }

    /// The sort of a term, as SMT-LIB text.
    pub fn sort_text(&self, term: Term) -> Result<String> {
        let (sort, mut text) = (self.terms.sort(self.id(term)?), String::new());
        self.print_with(&mut text, |printer| printer.sort(sort)).and(Ok(text))
    }
}
