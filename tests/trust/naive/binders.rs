//! Quantifiers and `lambda`. A guard or a finite sort gives all the values that matter. Otherwise the
//! variable must be used only as a key and in comparisons: it then behaves alike all through each gap
//! between the values that the body mentions, and a few values near those stand for all.

use std::collections::BTreeSet;

use super::{Array, Beyond, Evaluated, Naive, Value, range};
use crate::sexp::Sexp;

/// All the values of a finite sort.
pub fn finite_values(sort: &Sexp, size: Option<usize>) -> Option<Vec<Value>> {
    let (no, yes) = (Value::Bool(false), Value::Bool(true));
    Some(match sort.parts() {
        ("Bool", _) => vec![no, yes],
        ("Color", _) => ["red", "green", "blue"].map(|name| Value::data(name, &[])).to_vec(),
        ("U", _) => (0..size?).map(Value::Element).collect(),
        ("Wrap", _) => (0..size?).map(|n| Value::data("wrap", &[Value::Element(n)])).collect(),
        ("Array", [index, cell]) if (index.name(), cell.name()) == ("Bool", "U") => {
            let size = size?;
            let function = |n: usize| {
                let cells = [(&no, n / size), (&yes, n % size)];
                let cells = cells.map(|(key, cell)| (key.clone(), Value::Element(cell))).into();
                Value::Array(Array { cells, rest: None }.into())
            };
            (0..size * size).map(function).collect()
        }
        ("_", [_, width]) => {
            let width = width.name().parse().ok()?;
            (0..1u64 << width).map(|bits| Value::Bits { width, bits }).collect()
        }
        ("Tuple", columns) => {
            let mut rows = vec![Vec::new()];
            for column in columns {
                let values = finite_values(column, size)?;
                let longer = |row: &Vec<Value>| {
                    values
                        .iter()
                        .map(|x| [&row[..], std::slice::from_ref(x)].concat())
                        .collect::<Vec<_>>()
                };
                rows = rows.iter().flat_map(longer).collect();
            }
            rows.iter().map(|row| Value::data("tuple", row)).collect()
        }
        ("Set", [element]) if element.name() == "Bool" => {
            [vec![], vec![no.clone()], vec![yes.clone()], vec![no, yes]].map(Value::set).to_vec()
        }
        _ => return None,
    })
}

fn binder(term: &Sexp) -> Option<(&Sexp, &Sexp)> {
    match term.parts() {
        ("forall" | "exists" | "lambda" | "let", [variables, body]) => Some((variables, body)),
        ("set.comprehension", [variables, test, _]) => Some((variables, test)),
        _ => None,
    }
}

fn nested_variables(term: &Sexp) -> usize {
    let own = binder(term).map_or(0, |(variables, _)| variables.items().len());
    own + term.items().iter().map(nested_variables).max().unwrap_or(0)
}

pub fn is_free(variable: &Sexp, term: &Sexp) -> bool {
    match binder(term) {
        Some((variables, _)) if variables.items().iter().any(|v| v.items()[0] == *variable) => {
            term.parts().0 == "let" && variables.mentions(variable.name())
        }
        _ => term == variable || term.items().iter().any(|item| is_free(variable, item)),
    }
}

impl Naive<'_> {
    /// Whether `body` has the truth value `expected` for all values of the variables.
    pub(super) fn always(
        &mut self,
        variables: &[Sexp],
        body: &Sexp,
        expected: bool,
    ) -> Evaluated<bool> {
        let [variable, inner @ ..] = variables else { return Ok(self.holds(body)? == expected) };
        let [name, sort] = variable.items() else { return Err(Beyond) };
        let mut is_sample = false;
        let candidates = self.with(&Sexp::List(variables.into()), &[], |this| {
            let guard = match (body.parts(), expected) {
                (("=>", [guard, _]), true) | (("and", [guard, ..]), false) => {
                    this.guarded(name, guard)
                }
                _ => None,
            };
            match guard.or_else(|| finite_values(sort, this.world.size)) {
                Some(values) => Ok(values),
                None if *sort == Sexp::read("(Set Int)") => {
                    is_sample = true;
                    let sets: [&[i128]; 5] = [&[], &[0], &[1], &[77], &[-77, 0, 1, 2, 3, 78]];
                    Ok(sets.map(|set| Value::set(set.iter().copied().map(Value::Int))).to_vec())
                }
                None => this.representatives(name, sort, body, inner.len()),
            }
        })?;
        let first = Sexp::List(variables[..1].into());
        for value in candidates {
            if !self.with(&first, &[value], |this| this.always(inner, body, expected))? {
                return Ok(false);
            }
        }
        // A sample can show a counterexample, but not that there is none.
        if is_sample { Err(Beyond) } else { Ok(true) }
    }

    /// A comprehension over one integer, unless it is infinite.
    pub(super) fn comprehend(
        &mut self,
        variables: &Sexp,
        test: &Sexp,
        image: &Sexp,
    ) -> Evaluated<Value> {
        let [variable] = variables.items() else { return Err(Beyond) };
        let [name, sort] = variable.items() else { return Err(Beyond) };
        let near = self.with(variables, &[], |this| this.representatives(name, sort, test, 0))?;
        let (first, last) = (&near[0], &near[near.len() - 1]);
        let mut images = Vec::new();
        for value in range(first.int()?, last.int()? + 1)? {
            let (is_far, bound) = (value == *first || value == *last, [value]);
            match self.with(variables, &bound, |this| this.holds(test))? {
                true if is_far => return Err(Beyond),
                true => images.push(self.with(variables, &bound, |this| this.eval(image))?),
                false => {}
            }
        }
        Ok(Value::set(images))
    }

    /// Writing a comprehension says that it is finite, even where its value does not matter.
    pub(super) fn confirm_finiteness(&mut self, term: &Sexp) -> Evaluated<()> {
        if let ("set.comprehension", [_, ..]) = term.parts() {
            self.eval(term)?;
        }
        term.items().iter().try_for_each(|item| self.confirm_finiteness(item))
    }

    /// The values that a guard leaves for a variable, if they are few.
    fn guarded(&mut self, variable: &Sexp, guard: &Sexp) -> Option<Vec<Value>> {
        match guard.parts() {
            ("set.member" | "bag.member", [element, bag]) if element == variable => {
                Some(self.eval(bag).ok()?.counts().ok()?.keys().cloned().collect())
            }
            ("and", [lower, upper]) => match (lower.parts(), upper.parts()) {
                (("<=", [low, a]), ("<", [b, high])) if a == variable && b == variable => {
                    let (low, high) =
                        (self.eval(low).ok()?.int().ok()?, self.eval(high).ok()?.int().ok()?);
                    Some(range(low, high).ok()?.collect())
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn representatives(
        &mut self,
        variable: &Sexp,
        sort: &Sexp,
        body: &Sexp,
        more: usize,
    ) -> Evaluated<Vec<Value>> {
        let mut mentioned = BTreeSet::from([Value::Int(0), Value::Element(0)]);
        if self.survey(variable, body, false, &mut mentioned).is_err() {
            // An inner variable reaches further, so that it can lie beyond an outer one.
            let horizon = self.horizon.filter(|_| sort.name() == "Int").ok_or(Beyond)?;
            let reach = horizon + self.bound.len() as i128;
            return Ok(range(-reach, reach + 1)?.collect());
        }
        // Telling two gaps apart takes one more variable for each doubling of their length.
        let margin = 1 << (more + nested_variables(body)).min(4);
        let near = |value: &Value| match (value, sort.name()) {
            (&Value::Int(n), "Int") => (n - margin..=n + margin).map(Value::Int).collect(),
            (&Value::Element(n), "U") => (n..=n + margin as usize).map(Value::Element).collect(),
            _ => Vec::new(),
        };
        let values: BTreeSet<Value> = mentioned.iter().flat_map(near).collect();
        if values.is_empty() { Err(Beyond) } else { Ok(values.into_iter().collect()) }
    }

    /// Gathers the values that the variable may meet, and refuses if it is used in any other way.
    fn survey(
        &mut self,
        variable: &Sexp,
        term: &Sexp,
        counted: bool,
        mentioned: &mut BTreeSet<Value>,
    ) -> Evaluated<()> {
        if !is_free(variable, term)
            && let Ok(value) = self.eval(term)
        {
            value.visit(&mut |part| _ = mentioned.insert(part.clone()));
            return Ok(());
        }
        if let Some((variables, body)) = binder(term) {
            let counted = counted || term.parts().0 == "lambda";
            if term.parts().0 == "let" {
                return Err(Beyond);
            }
            return self
                .with(variables, &[], |this| this.survey(variable, body, counted, mentioned));
        }
        let (op, args) = term.parts();
        let is_key = args.contains(variable);
        let keyed = match (op, args) {
            _ if term == variable => return Err(Beyond),
            ("select" | "vec.get" | "seq.nth", [collection, _]) => Some(collection),
            ("set.member" | "bag.member" | "bag.count", [_, collection]) => Some(collection),
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [a, b]) => {
                let other = if a == variable { b } else { a };
                // A quantified variable meets only what is gathered here; a counted one may not.
                Some(other).filter(|other| counted || !other.items().is_empty())
            }
            _ if is_key => Some(&term.items()[0]),
            _ => None,
        };
        if let Some(met) = keyed.filter(|_| is_key) {
            self.eval(met)?.visit(&mut |part| _ = mentioned.insert(part.clone()));
        }
        let mut others = args.iter().filter(|arg| *arg != variable);
        others.try_for_each(|arg| self.survey(variable, arg, counted, mentioned))?;
        if let Some(function) = self.world.values.get(op) {
            function.visit(&mut |part| _ = mentioned.insert(part.clone()));
        }
        Ok(())
    }

    pub(super) fn constant_array(&mut self, index: &Sexp, cell: &Value) -> Evaluated<Value> {
        Ok(Value::Array(Array::constant(index, self.world.size, cell).into()))
    }

    pub(super) fn tabulate(&mut self, variables: &Sexp, body: &Sexp) -> Evaluated<Value> {
        let [variable] = variables.items() else { return Err(Beyond) };
        let [name, sort] = variable.items() else { return Err(Beyond) };
        let at = |this: &mut Self, key: &Value| {
            this.with(variables, std::slice::from_ref(key), |this| this.eval(body))
        };
        let (keys, rest) = match finite_values(sort, self.world.size) {
            Some(keys) => (keys, None),
            None => {
                let near = self.with(variables, &[], |this| match body.parts() {
                    ("ite", [guard, _, outside])
                        if sort.name() == "Int" && !is_free(name, outside) =>
                    {
                        let Some(inside) = this.guarded(name, guard) else {
                            return this.representatives(name, sort, body, 0);
                        };
                        let inside = inside.iter().flat_map(Value::int).chain([0]);
                        let (low, high) = (inside.clone().min(), inside.max());
                        Ok(vec![
                            Value::Int(low.unwrap_or(0) - 1),
                            Value::Int(high.unwrap_or(0) + 1),
                        ])
                    }
                    _ => this.representatives(name, sort, body, 0),
                })?;
                let (first, last) = (&near[0], &near[near.len() - 1]);
                let far = at(self, last)?;
                match (first, last) {
                    (&Value::Int(low), &Value::Int(high)) => {
                        (range(low, high)?.collect(), Some([at(self, first)?, far]))
                    }
                    _ => (near.clone(), Some([far.clone(), far])),
                }
            }
        };
        let mut array = Array { cells: Default::default(), rest };
        for key in keys {
            let cell = at(self, &key)?;
            array.set(key, cell);
        }
        Ok(Value::Array(array.into()))
    }
}

impl Array {
    pub fn constant(index: &Sexp, size: Option<usize>, cell: &Value) -> Array {
        let keys = finite_values(index, size);
        let rest = keys.is_none().then(|| [cell.clone(), cell.clone()]);
        Array { cells: keys.into_iter().flatten().map(|key| (key, cell.clone())).collect(), rest }
    }
}
