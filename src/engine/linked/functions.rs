//! Z3's arrays and functions as graphs. Z3 gives a function as a term over its arguments. Where an
//! argument is only ever compared with values, the function is constant between those values, and a
//! few probes give all of it.

use z3_sys::{AstKind, DeclKind};

use super::api::{Ast, raws};
use super::values::{Reader, is_atomic_value, unreadable};
use crate::budget::Reason;
use crate::engine::table;
use crate::model::{Fill, Value};
use crate::term::{Int, Set, SortId, Terms, deep};

/// A constant that stands for an argument.
pub struct Parameter {
    pub constant: Ast,
    pub sort: SortId,
}

/// The atoms in which a parameter occurs.
#[derive(Default)]
struct Comparisons {
    atoms: Vec<Ast>,
    values: Vec<Ast>,
    ordered: bool,
}

fn is_value(term: &Ast) -> bool {
    is_atomic_value(term)
        || term.is(DeclKind::DtConstructor) && deep(|| term.arguments().iter().all(is_value))
}

/// The value that `atom` compares `parameter` with.
fn compared_value(atom: &Ast, parameter: &Ast) -> Option<Ast> {
    use DeclKind::{Eq, Ge, Gt, Le, Lt};
    let [left, right] = <[Ast; 2]>::try_from(atom.arguments()).ok()?;
    let other = if left == *parameter { right } else { (right == *parameter).then_some(left)? };
    ([Eq, Le, Lt, Ge, Gt].into_iter().any(|kind| atom.is(kind)) && is_value(&other))
        .then_some(other)
}

impl Reader<'_> {
    pub fn parameter(&mut self, terms: &Terms, sort: SortId) -> Result<Parameter, Reason> {
        let constant = self.z3.fresh_constant(self.translator.sorts.get(terms, sort)?)?;
        Ok(Parameter { constant, sort })
    }

    pub fn array(
        &mut self,
        terms: &Terms,
        array: &Ast,
        index: SortId,
        cell: SortId,
    ) -> Result<Value, Reason> {
        let (mut base, mut points) = (array.clone(), Vec::new());
        while let (true, [below, key, held]) = (base.is(DeclKind::Store), &base.arguments()[..]) {
            points.push((self.decode(terms, key, index)?, self.decode(terms, held, cell)?));
            base = below.clone();
        }
        if let (true, [held]) = (base.is(DeclKind::ConstArray), &base.arguments()[..]) {
            return Ok(table(self.decode(terms, held, cell)?, Vec::new(), points));
        }
        let parameter = self.parameter(terms, index)?;
        let read = make!(self.z3, Z3_mk_select(base.raw, parameter.constant.raw))?;
        let body = self.solution.reduce(read.raw, false)?;
        self.tabulate(terms, body, &[parameter], cell, points)
    }

    /// The curried function from `parameters` to `body`, overridden at `points`.
    pub fn tabulate(
        &mut self,
        terms: &Terms,
        mut body: Ast,
        parameters: &[Parameter],
        result: SortId,
        mut points: Vec<(Value, Value)>,
    ) -> Result<Value, Reason> {
        let Some((Parameter { constant, sort }, rest)) = parameters.split_first() else {
            let value =
                if is_atomic_value(&body) { body } else { self.solution.evaluate(body.raw)? };
            return self.decode(terms, &value, result);
        };
        let probe = |reader: &mut Self, body: &Ast, from: &[Ast], to: &[Ast]| {
            let (count, from, to) = (from.len() as u32, raws(from), raws(to));
            let fixed =
                make!(reader.z3, Z3_substitute(body.raw, count, from.as_ptr(), to.as_ptr()))?;
            let fixed = reader.solution.reduce(fixed.raw, false)?;
            deep(|| reader.tabulate(terms, fixed, rest, result, Vec::new()))
        };
        let at = |reader: &mut Self, body: &Ast, key: &Ast| {
            probe(reader, body, std::slice::from_ref(constant), std::slice::from_ref(key))
        };
        // A long table is a chain of tests; taking them off one by one keeps the cost linear.
        while let (true, [test, then, other]) = (body.is(DeclKind::Ite), &body.arguments()[..])
            && let (true, Some(key)) = (test.is(DeclKind::Eq), compared_value(test, constant))
        {
            points.push((self.decode(terms, &key, *sort)?, at(self, then, &key)?));
            body = other.clone();
        }
        let (keys, default) = match self.comparisons(&body, constant) {
            Some(found) if !found.ordered => {
                let never = vec![make!(self.z3, Z3_mk_false())?; found.atoms.len()];
                (found.values, probe(self, &body, &found.atoms, &never)?)
            }
            Some(found) if *sort == SortId::INT => {
                let bounds = found.values.iter().filter_map(Ast::integer);
                let mut starts: Vec<Int> = bounds.flat_map(|bound| [&bound + 1, bound]).collect();
                starts.sort();
                starts.dedup();
                let int = self.translator.sorts.get(terms, SortId::INT)?;
                let mut cell = |index: &Int| at(self, &body, &self.z3.numeral(index, int)?);
                let default = cell(&(starts.first().ok_or_else(unreadable)? - 1))?;
                let mut runs = Vec::new();
                for start in starts {
                    let fill = Fill::Same(cell(&start)?);
                    runs.push((start, fill));
                }
                runs.dedup_by(|later, earlier| later.1 == earlier.1);
                return Ok(table(default, runs, points));
            }
            _ => {
                let keys = self.all_values(terms, *sort)?;
                let default = at(self, &body, keys.first().ok_or_else(unreadable)?)?;
                (keys, default)
            }
        };
        for key in &keys {
            points.push((self.decode(terms, key, *sort)?, at(self, &body, key)?));
        }
        Ok(table(default, Vec::new(), points))
    }

    /// `None` when the parameter also occurs outside comparisons with values.
    fn comparisons(&self, body: &Ast, parameter: &Ast) -> Option<Comparisons> {
        let (mut found, mut seen) = (Comparisons::default(), Set::default());
        let mut stack = vec![body.clone()];
        while let Some(term) = stack.pop() {
            if term == *parameter {
                return None;
            } else if !seen.insert(term.raw) {
                continue;
            } else if let Some(value) = compared_value(&term, parameter) {
                found.ordered |= !term.is(DeclKind::Eq);
                found.values.push(value);
                found.atoms.push(term);
            } else if term.kind() == AstKind::Quantifier {
                stack.push(make!(self.z3, Z3_get_quantifier_body(term.raw)).ok()?);
            } else {
                stack.extend(term.arguments());
            }
        }
        Some(found)
    }

    /// Empty unless the sort has few values in this model.
    fn all_values(&mut self, terms: &Terms, sort: SortId) -> Result<Vec<Ast>, Reason> {
        let made = self.translator.sorts.get(terms, sort)?;
        if sort == SortId::BOOL {
            Ok(vec![make!(self.z3, Z3_mk_false())?, make!(self.z3, Z3_mk_true())?])
        } else if self.translator.sorts.mode.hides(terms, sort) {
            self.solution.universe(made)
        } else if let crate::term::SortKind::BitVec(width @ ..=8) = terms.kind(sort) {
            (0..1 << width).map(|number| self.z3.numeral(&Int::from(number), made)).collect()
        } else {
            let (z3, constructors) = (self.z3, self.translator.sorts.constructors(terms, sort)?);
            let is_enumeration = constructors.iter().all(|each| each.fields.is_empty());
            let constants = constructors.iter().filter(|_| is_enumeration);
            constants.map(|each| z3.apply(each.function.as_declaration(), &[])).collect()
        }
    }
}
