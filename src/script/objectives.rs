//! `minimize`, `maximize`, `assert-soft` and `get-objectives`.

use std::fmt::Write;

use super::{Response, Script};
use crate::smtlib::{Result, Sexp, quote_symbol};
use crate::solver::{Goal, Integer, Optimum, Value};
use crate::term::{Op, Rational, SortId};

const BELOW_ALL: &str = "(* (- 1) oo)";
const ABOVE_ALL: &str = "oo";

fn number(value: &Value) -> String {
    let signed = |number: &Integer, ending: &str| match number.to_string().strip_prefix('-') {
        Some(digits) => format!("(- {digits}{ending})"),
        None => format!("{number}{ending}"),
    };
    match value {
        Value::Real(top, bottom) if bottom.to_i128() == Some(1) => signed(top, ""),
        Value::Real(top, bottom) => format!("(/ {} {bottom}.0)", signed(top, ".0")),
        Value::Int(whole) => signed(whole, ""),
        _ => String::new(),
    }
}

impl Script<'_> {
    pub(super) fn objective(&mut self, sexp: Sexp, maximises: bool) -> Result<()> {
        let level = self.solver.names.level();
        let term = self.terms(&[sexp], None)?[0];
        let added = self.solver.add_objective(term, maximises, &sexp.compact());
        added.inspect_err(|_| self.solver.names.restore(level)).map_err(|error| sexp.blame(error))
    }

    pub(super) fn assert_soft(&mut self, formula: Sexp, attributes: &[Sexp]) -> Result<()> {
        let (mut weight, mut group) = (Rational::ONE, Box::default());
        for pair in attributes.chunks(2) {
            match (pair[0].text(), pair) {
                (":weight" | ":dweight", &[_, value]) => weight = self.weight(value)?,
                (":id", &[_, name]) => group = quote_symbol(name.symbol()?).into(),
                _ => return Err(pair[0].expected("`:weight number` or `:id name`")),
            }
        }
        let formula = self.terms(&[formula], Some(SortId::BOOL))?[0];
        self.solver.add_goal(Goal::Soft { formula, weight, group });
        Ok(())
    }

    fn weight(&mut self, sexp: Sexp) -> Result<Rational> {
        let term = self.terms(&[sexp], Some(SortId::REAL))?[0];
        let t = &mut self.solver.terms;
        let simplified = t.simplified(term);
        match t.op(simplified) {
            Op::Decimal(index) => Ok(t.rational_at(index).clone()),
            _ => Err(sexp.expected("a number")),
        }
    }

    pub(super) fn get_objectives(&self) -> Result<Response> {
        let mut text = String::from("(objectives\n");
        for (standing, optimum) in self.solver.standings()? {
            let shown = match optimum {
                Optimum::Exactly(value) => number(&value),
                Optimum::Unbounded if standing.maximises() => ABOVE_ALL.to_owned(),
                Optimum::Unbounded => BELOW_ALL.to_owned(),
                Optimum::Between(low, high) => {
                    let [low, high] = [(low, BELOW_ALL), (high, ABOVE_ALL)]
                        .map(|(bound, none)| bound.as_ref().map_or(none.to_owned(), number));
                    format!("(interval {low} {high})")
                }
            };
            _ = writeln!(text, " ({} {shown})", standing.name);
        }
        Ok(Response::Text(text + ")"))
    }
}
