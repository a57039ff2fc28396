//! Questions to the model of the last check.

use std::sync::Arc;

use super::handles::Term;
use super::solver::Solver;
use super::value::Value;
use crate::budget::Reason;
use crate::model::{self, Meaning, Model};
use crate::smtlib::limits::PRINTED_BYTES;
use crate::smtlib::{AsWritten, Error, ErrorKind, Printer, Result};
use crate::solver::query::Outcome;
use crate::term::{SortId, SortKind, SymbolId, TermId};

fn unreadable(reason: Reason) -> Error {
    Error::new(ErrorKind::Limit, format!("the value cannot be given: {reason}"))
}

impl Solver {
    /// After `sat`: the value of a term.
    pub fn value(&mut self, term: Term) -> Result<Value> {
        let term = self.closed(term, None)?;
        self.listed(term)
    }

    pub(super) fn listed(&mut self, term: TermId) -> Result<Value> {
        let (value, sort) = (self.evaluate(term)?, self.terms.sort(term));
        if let Some(listed) = Value::listed(&self.terms, self.model()?, &value, sort) {
            return Ok(listed);
        }
        let (term, mut text) = (self.value_term(&value, sort)?, String::new());
        self.print(term, &mut text).and(Ok(Value::Symbolic(text)))
    }

    pub(crate) fn model(&self) -> Result<&Model> {
        self.shared_model().map(Arc::as_ref)
    }

    fn shared_model(&self) -> Result<&Arc<Model>> {
        match (&self.last, &self.best) {
            (Some(Outcome::Sat(model)), _) | (Some(Outcome::Unknown(_)), Some(model)) => Ok(model),
            _ => Err(self.unavailable("model")),
        }
    }

    pub(crate) fn evaluate(&mut self, term: TermId) -> Result<model::Value> {
        let model = &self.shared_model()?.clone();
        if self.terms.sort(term) == SortId::REG_LAN {
            return Err(Error::unsupported("values of sort RegLan"));
        }
        let budget = self.budget_for_reading();
        self.core.evaluate(&mut self.terms, model, term, &budget).map_err(unreadable)
    }

    /// The value of a symbol with its sort, which for a function is one of nested arrays.
    pub(crate) fn meaning(&mut self, symbol: SymbolId) -> Result<(model::Value, SortId)> {
        let declared = self.terms.symbol(symbol).clone();
        let curry = |cell, &index| self.terms.intern_sort(SortKind::Array(index, cell));
        let sort = declared.parameters.iter().rfold(declared.result, curry);
        let model = self.model()?;
        let value = match model.symbols.get(&symbol) {
            Some(Meaning::Value(value)) => value.clone(),
            Some(&Meaning::Term(term)) => self.evaluate(term)?,
            None => model.default_value(&self.terms, sort),
        };
        Ok((value, sort))
    }

    pub(crate) fn value_term(&mut self, value: &model::Value, sort: SortId) -> Result<TermId> {
        let model = &self.shared_model()?.clone();
        let written =
            self.budget_for_reading().guard(|| model.to_term(&mut self.terms, value, sort));
        written.flatten().map_err(unreadable)
    }

    pub(crate) fn value_as_term(&mut self, term: TermId) -> Result<TermId> {
        let value = self.evaluate(term)?;
        self.value_term(&value, self.terms.sort(term))
    }

    /// Appends a term to `out`, within the limit on printed size.
    pub(crate) fn print(&self, term: TermId, out: &mut String) -> Result<()> {
        self.print_with(out, |printer| printer.term(term))
    }

    pub(crate) fn print_with(
        &self,
        out: &mut String,
        print: impl FnOnce(&mut Printer),
    ) -> Result<()> {
        let mut printer = Printer::new(&self.terms, &AsWritten);
        (printer.out, printer.limit) = (std::mem::take(out), PRINTED_BYTES);
        print(&mut printer);
        if printer.is_cut() {
            return Err(Error::limit(PRINTED_BYTES, "bytes in one printed response"));
        }
        *out = printer.out;
        Ok(())
    }
}
