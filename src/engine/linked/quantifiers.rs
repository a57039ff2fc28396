//! Our quantifiers, with their hints, and our `lambda`s as Z3's.

use z3_sys::Z3_ast;

use super::api::{Ast, c_string, raws};
use super::translate::Translator;
use crate::budget::Reason;
use crate::term::{Op, TermId, Terms};

/// What Z3's own reader gives a quantifier.
const DEFAULT_WEIGHT: u32 = 1;

impl Translator {
    fn all(&mut self, terms: &Terms, parts: &[TermId]) -> Result<Vec<Ast>, Reason> {
        let z3 = self.z3;
        parts.iter().map(|&part| Ok(z3.hold(self.term(terms, part)?))).collect()
    }

    pub fn quantifier(
        &mut self,
        terms: &Terms,
        term: TermId,
        bound: &[Z3_ast],
        body: Z3_ast,
    ) -> Result<Ast, Reason> {
        let (z3, hints) = (self.z3, terms.hints(term));
        let mut patterns = Vec::new();
        for &trigger in &hints.triggers {
            let parts = raws(&self.all(terms, terms.args(trigger))?);
            patterns.extend(make!(z3, Z3_mk_pattern(parts.len() as u32, parts.as_ptr())));
        }
        let excluded = raws(&self.all(terms, &hints.excluded)?);
        // Z3 has no empty name.
        let id = z3.name(&c_string(
            hints.id.filter(|id| !id.is_empty() && !id.contains('\0')).unwrap_or("q"),
        ))?;
        let with = |patterns: &[Z3_ast], excluded: &[Z3_ast]| {
            make!(
                z3,
                Z3_mk_quantifier_const_ex(
                    terms.op(term) == Op::Forall,
                    hints.weight.unwrap_or(DEFAULT_WEIGHT),
                    id,
                    id,
                    bound.len() as u32,
                    bound.as_ptr().cast(),
                    patterns.len() as u32,
                    patterns.as_ptr().cast(),
                    excluded.len() as u32,
                    excluded.as_ptr(),
                    body,
                )
            )
        };
        let mut patterns = raws(&patterns);
        // These are hints, so one that Z3 refuses is left out.
        with(&patterns, if patterns.is_empty() { &excluded } else { &[] }).or_else(|_| {
            patterns.retain(|pattern| with(&[*pattern], &[]).is_ok());
            with(&patterns, &[])
        })
    }

    /// `λx. f(a[x], b[x], c)` as Z3's `map`, which it decides without quantifiers.
    pub fn pointwise(
        &mut self,
        terms: &Terms,
        lambda: TermId,
        translated_body: Z3_ast,
    ) -> Result<Option<Ast>, Reason> {
        let z3 = self.z3;
        let &[variable, body] = terms.args(lambda) else { return Ok(None) };
        let fixed = |term: TermId| !terms.free(term).contains(&variable);
        if fixed(body) {
            return self.constant_array(terms, terms.sort(lambda), translated_body).map(Some);
        }
        let mut arrays = Vec::new();
        for &argument in terms.args(body) {
            arrays.push(match *terms.args(argument) {
                _ if fixed(argument) => {
                    let cell = self.term(terms, argument)?;
                    self.constant_array(terms, terms.sort(lambda), cell)?
                }
                [array, at]
                    if terms.op(argument) == Op::Select && at == variable && fixed(array) =>
                {
                    z3.hold(self.term(terms, array)?)
                }
                _ => return Ok(None),
            });
        }
        let application = z3.hold(translated_body);
        let as_written = self.all(terms, terms.args(body))?;
        let function = application.head().filter(|&function| {
            !arrays.is_empty()
                && call!(z3, Z3_get_arity(function)) as usize == arrays.len()
                && application.arguments() == as_written
        });
        let arrays = raws(&arrays);
        Ok(function
            .and_then(|f| make!(z3, Z3_mk_map(f, arrays.len() as u32, arrays.as_ptr())).ok()))
    }
}
