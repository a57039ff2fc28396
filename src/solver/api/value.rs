//! Reading the model: values as the evaluator holds them, and as plain Rust data.

use std::fmt;

use super::{Solver, Term};
use crate::budget::Reason;
use crate::model::{self, Meaning, Model};
use crate::smtlib::limits::PRINTED_BYTES;
use crate::smtlib::{AsWritten, Error, ErrorKind, Printer, Result};
use crate::solver::core::Outcome;
use crate::term::{Int, SortId, SortKind, SymbolId, TermId};

/// An integer of any size.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Integer(pub(super) Int);

impl Integer {
    /// The value, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        i128::try_from(&self.0).ok()
    }
}

macro_rules! integer_from {
    ($($primitive:ty)*) => {$(
        impl From<$primitive> for Integer {
            fn from(value: $primitive) -> Integer {
                Integer(value.into())
            }
        }
    )*};
}
integer_from!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

/// The value of a term in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(Integer),
}

fn unreadable(reason: Reason) -> Error {
    Error::new(ErrorKind::Limit, format!("the value cannot be given: {reason}"))
}

impl Solver {
    /// After `sat`: the value of a term.
    pub fn value(&mut self, term: Term) -> Result<Value> {
        let term = self.closed(term, None)?;
        match self.evaluate(term)? {
            model::Value::Bool(b) => Ok(Value::Bool(b)),
            _ => Ok(Value::Int(Integer(Int::ZERO))),
        }
    }

    pub(crate) fn model(&self) -> Result<&Model> {
        match &self.last {
            Some(Outcome::Sat(model)) => Ok(model),
            _ => Err(self.unavailable("model")),
        }
    }

    pub(crate) fn evaluate(&mut self, term: TermId) -> Result<model::Value> {
        let Some(Outcome::Sat(model)) = &self.last else { return Err(self.unavailable("model")) };
        if self.terms.sort(term) == SortId::REG_LAN {
            return Err(Error::unsupported("values of sort RegLan"));
        }
        // A cancellation is meant for a check.
        let mut budget = self.budget();
        budget.cancelled = Default::default();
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
        let Some(Outcome::Sat(model)) = &self.last else { return Err(self.unavailable("model")) };
        model.to_term(&mut self.terms, value, sort).map_err(unreadable)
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
