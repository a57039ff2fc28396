//! Our quantifiers, with their hints, and our `lambda`s as Z3's.

use z3_sys::Z3_ast;

use super::api::{Ast, c_string, raws};
use super::translate::Translator;
use crate::budget::Reason;
use crate::term::{Op, SortId, TermId, Terms, deep};

/// What Z3's own reader gives a quantifier.
const DEFAULT_WEIGHT: u32 = 1;
/// Records nest, so their fields can be exponentially many.
const MOST_FIELDS: usize = 16;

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

    /// A constant array or `lambda` as a function of its free variables, and the axiom for its cells.
    pub fn array_by_axiom(
        &mut self,
        terms: &Terms,
        term: TermId,
        args: &[Z3_ast],
    ) -> Result<(Ast, Ast), Reason> {
        let (z3, sort) = (self.z3, self.sorts.get(terms, terms.sort(term))?);
        let mut bound = self.all(terms, terms.free(term))?;
        let domain = terms.free(term).iter().map(|&free| self.sorts.get(terms, terms.sort(free)));
        let (domain, count) = (domain.collect::<Result<Vec<_>, _>>()?, bound.len() as u32);
        let function =
            make!(z3, Z3_mk_fresh_func_decl(c"array".as_ptr(), count, domain.as_ptr(), sort))?;
        let array = z3.apply(function.as_declaration(), &raws(&bound))?;
        let indices = terms.signature_of(term).0;
        let index = self.any_value(terms, indices, &mut bound)?;
        if bound.last() == Some(&index) {
            self.sorts.mode.may_read_at_variable(terms, indices)?;
        }
        let cell = match *args {
            [variable, body] => make!(z3, Z3_substitute(body, 1, &variable, &index.raw))?,
            _ => z3.hold(args[0]),
        };
        let read = make!(z3, Z3_mk_select(array.raw, index.raw))?;
        let equation = make!(z3, Z3_mk_eq(read.raw, cell.raw))?;
        let (count, variables, none) = (bound.len() as u32, raws(&bound), std::ptr::null());
        let variables = variables.as_ptr().cast();
        Ok((array, make!(z3, Z3_mk_forall_const(0, count, variables, 0, none, equation.raw))?))
    }

    /// A term over new variables that takes every value of a sort. Z3 finds no finite model for a
    /// variable that is a record, so that is spelled by its fields.
    fn any_value(
        &mut self,
        terms: &Terms,
        sort: SortId,
        bound: &mut Vec<Ast>,
    ) -> Result<Ast, Reason> {
        let is_record = terms.datatype(sort).is_some_and(|data| data.constructors.len() == 1);
        match terms.field_sorts(sort, 0).filter(|_| is_record && bound.len() < MOST_FIELDS) {
            Some(fields) => {
                let parts =
                    fields.iter().map(|&field| deep(|| self.any_value(terms, field, bound)));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                let record = self.sorts.constructor(terms, sort, 0)?.function.as_declaration();
                self.z3.apply(record, &raws(&parts))
            }
            None => {
                bound.push(self.z3.fresh_constant(self.sorts.get(terms, sort)?)?);
                Ok(bound[bound.len() - 1].clone())
            }
        }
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
