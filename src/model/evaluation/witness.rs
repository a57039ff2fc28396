//! Quantifiers over collections and datatypes, whose values no sweep can visit. The oracle searches
//! for values that decide the formula, and the evaluator checks those itself. Only when the oracle
//! shows that there are none does the answer rest on it.

use super::evaluator::{Evaluator, Halt, Outcome};
use crate::budget::Reason;
use crate::term::{Int, Op, SortId, SortKind, TermId, Terms};

/// The search is told the elements of a declared sort that has at most so many.
const MAX_LISTED: usize = 64;

fn quantifies_over_structures(terms: &Terms, formula: TermId) -> bool {
    use SortKind::{BitVec, Bool, Declared, ExtInt, Int, Real, String};
    let is_flat = |&variable: &TermId| {
        let kind = terms.kind(terms.sort(variable));
        matches!(kind, Bool | Int | Real | String | ExtInt | BitVec(_) | Declared(_))
    };
    terms.post_order(&[formula], |_| true).into_iter().any(|term| {
        matches!(terms.op(term), Op::Forall | Op::Exists) && !terms.args(term).iter().all(is_flat)
    })
}

impl Evaluator<'_> {
    /// `None` when this way does not apply to the formula, or does not decide it.
    pub(super) fn by_witness(&mut self, formula: TermId) -> Outcome<Option<bool>> {
        let is_quantifier = matches!(self.terms.op(formula), Op::Forall | Op::Exists);
        if !is_quantifier
            || self.oracle.is_none()
            || !quantifies_over_structures(&self.terms, formula)
        {
            return Ok(None);
        }
        match self.search_witness(formula) {
            Err(Halt::Stuck(_)) => Ok(None),
            Err(Halt::Fatal(why)) if matches!(*why, Reason::Incomplete(_) | Reason::Engine(_)) => {
                Ok(None)
            }
            outcome => outcome,
        }
    }

    fn search_witness(&mut self, formula: TermId) -> Outcome<Option<bool>> {
        let sought = self.terms.op(formula) == Op::Exists;
        let closure = self.closure(formula)?;
        let closure = self.settle_for_oracle(&closure)?;
        let instance = self.apart(|this| this.express(&closure, SortId::BOOL))?;
        let mut parts = self.sort_sizes()?;
        let terms = self.terms.edit()?;
        let mut variables = terms.args(instance).to_vec();
        let Some(body) = variables.pop() else { return Ok(None) };
        let constants: Vec<_> =
            variables.iter().map(|&v| terms.fresh_input("witness", terms.sort(v))).collect();
        let pairs: Vec<_> = variables.into_iter().zip(constants.iter().copied()).collect();
        let body = terms.substitute(body, &pairs);
        parts.push(if sought { body } else { terms.make(Op::Not, &[body], SortId::BOOL) });
        let Some(oracle) = self.oracle.as_mut() else { return Ok(None) };
        let Some(values) = oracle.witness(terms, &parts, &constants)? else {
            return Ok(Some(!sought));
        };
        self.witnesses.extend(values.iter().cloned());
        let args = self.args(formula);
        let [variables @ .., body] = &args[..] else { return Ok(None) };
        let data =
            values.iter().zip(variables).map(|(value, &v)| self.import(value, self.terms.sort(v)));
        let data = data.collect::<Outcome<Vec<_>>>()?;
        let found = self.bind(variables, &data, |this| this.holds(*body))?;
        Ok((data.len() == variables.len() && found == sought).then_some(sought))
    }

    /// Formulas that hold in the model, and give its small sorts their sizes.
    fn sort_sizes(&mut self) -> Outcome<Vec<TermId>> {
        let (terms, mut formulas) = (self.terms.edit()?, Vec::new());
        for (&sort, size) in &self.model.sizes {
            let Ok(size @ ..=MAX_LISTED) = usize::try_from(size) else { continue };
            let any = terms.fresh_variable(sort);
            let mut cases = Vec::new();
            for number in 0..size {
                let element = terms.numeral(Int::from(number), sort);
                cases.push(terms.make(Op::Eq, &[any, element], SortId::BOOL));
            }
            let listed = terms.make(Op::Or, &cases, SortId::BOOL);
            formulas.push(terms.make(Op::Forall, &[any, listed], SortId::BOOL));
        }
        Ok(formulas)
    }
}
