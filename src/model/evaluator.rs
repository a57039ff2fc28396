//! The evaluator's interface.

use super::{Model, Value};
use crate::budget::{Budget, Reason};
use crate::term::{Int, SortId, TermId, Terms};

/// Decides formulas over fresh constants, for what the evaluator cannot settle itself.
pub trait Oracle {
    fn satisfiable(&mut self, terms: &mut Terms, formula: TermId) -> Result<bool, Reason>;
}

pub struct Evaluator<'a>(&'a mut Terms, &'a Model, &'a mut dyn Oracle, &'a Budget);

fn missing<T>() -> Result<T, Reason> {
    Err(Reason::Incomplete("no evaluator yet".to_owned()))
}

impl<'a> Evaluator<'a> {
    pub fn new(
        terms: &'a mut Terms,
        model: &'a Model,
        oracle: &'a mut dyn Oracle,
        budget: &'a Budget,
    ) -> Self {
        Evaluator(terms, model, oracle, budget)
    }
    pub fn value(&mut self, _term: TermId) -> Result<Value, Reason> {
        missing()
    }
    pub fn first_failure(&mut self, _assertions: &[TermId]) -> Result<Option<TermId>, Reason> {
        missing()
    }
}

impl Model {
    pub fn default_value(&self, _terms: &Terms, _sort: SortId) -> Value {
        Value::Int(Int::ZERO)
    }
    pub fn nth(&self, _terms: &Terms, _sort: SortId, _rank: &Int) -> Option<Value> {
        None
    }
    pub fn rank(&self, _terms: &Terms, _sort: SortId, _value: &Value) -> Option<Int> {
        None
    }
    pub fn same(&self, _terms: &mut Terms, _sort: SortId, _a: &Value, _b: &Value) -> Option<bool> {
        None
    }
    /// A term that reads back to `value`.
    pub fn to_term(
        &self,
        _terms: &mut Terms,
        _value: &Value,
        _sort: SortId,
    ) -> Result<TermId, Reason> {
        missing()
    }
    /// The value as people like to read it.
    pub fn render(&self, _terms: &Terms, _value: &Value, _sort: SortId) -> String {
        String::new()
    }
}
