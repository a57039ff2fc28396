//! The values that a solver prints, as ours. Solvers agree on numbers and constructors; an element of
//! an uninterpreted sort is whatever name the solver has for it.

use super::reply::Part;
use super::vocabulary::constructor_name;
use crate::engine::numbering::Numbering;
use crate::engine::{Mode, table};
use crate::model::Value;
use crate::term::{Int, Map, Rational, SortId, SortKind, Terms, deep};

pub struct Decoder<'a> {
    terms: &'a Terms,
    mode: Mode,
    numberings: &'a mut Map<SortId, Numbering<String>>,
    /// A name bound by `let` is taken out while it is decoded, so that it cannot refer to itself.
    bound: Map<&'a str, Part<'a>>,
    decoded: Map<(&'a str, SortId), Value>,
}

/// `x` for `(as x Sort)`.
pub fn unqualified(part: Part<'_>) -> Option<&str> {
    match part.items()[..] {
        [head, name, _] if head.is("as") => name.atom(),
        _ => part.atom(),
    }
}

impl<'a> Decoder<'a> {
    pub fn new(
        terms: &'a Terms,
        mode: Mode,
        numberings: &'a mut Map<SortId, Numbering<String>>,
    ) -> Decoder<'a> {
        Decoder { terms, mode, numberings, bound: Map::default(), decoded: Map::default() }
    }

    pub fn value(&mut self, part: Part<'a>, sort: SortId) -> Option<Value> {
        deep(|| self.expand(part, sort))
    }

    fn expand(&mut self, part: Part<'a>, sort: SortId) -> Option<Value> {
        let items = part.items();
        if let Some(name) = part.atom() {
            if let Some(value) = self.decoded.get(&(name, sort)) {
                return Some(value.clone());
            } else if let Some(meaning) = self.bound.remove(name) {
                let value = self.value(meaning, sort)?;
                self.decoded.insert((name, sort), value.clone());
                return Some(value);
            }
        } else if let [head, bindings, body] = items[..]
            && head.is("let")
        {
            for binding in bindings.items() {
                let [name, meaning] = binding.items()[..] else { return None };
                self.bound.insert(name.atom()?, meaning);
            }
            return self.value(body, sort);
        }
        if self.mode.hides(self.terms, sort) {
            let element = unqualified(part)?.to_owned();
            return Some(self.numberings.entry(sort).or_default().value(&element, sort));
        }
        match self.terms.kind(sort) {
            SortKind::Bool => part.atom()?.parse().ok().map(Value::Bool),
            SortKind::Int => {
                let number = number(part).filter(|number| number.denominator().is_one())?;
                Some(Value::Int(number.numerator().clone()))
            }
            SortKind::Real => Some(Value::Real(number(part)?.into())),
            SortKind::BitVec(width) => {
                bits(part).filter(|bits| (bits >> width as usize).is_zero()).map(Value::Int)
            }
            SortKind::Array(index, cell) => self.array(&items, sort, index, cell),
            _ => {
                let (name, held) = match unqualified(part) {
                    Some(name) => (name, &[][..]),
                    None => (unqualified(*items.first()?)?, &items[1..]),
                };
                let constructors = &self.terms.datatype(sort)?.constructors;
                let number =
                    (0..constructors.len()).find(|&n| constructor_name(sort, n) == name)?;
                let fields =
                    Some(&constructors[number].fields).filter(|f| f.len() == held.len())?;
                let values =
                    held.iter().zip(fields).map(|(&part, field)| self.value(part, field.sort));
                Some(Value::Data(number as u32, values.collect::<Option<_>>()?))
            }
        }
    }

    fn array(
        &mut self,
        items: &[Part<'a>],
        sort: SortId,
        index: SortId,
        cell: SortId,
    ) -> Option<Value> {
        match *items {
            [head, below, key, held] if head.is("store") => {
                let Value::Graph(below) = &self.value(below, sort)? else { return None };
                let mut points = vec![(self.value(key, index)?, self.value(held, cell)?)];
                points.extend_from_slice(&below.points);
                Some(table(below.default.clone(), Vec::new(), points))
            }
            [head, held] if unqualified(head) == Some("const") => {
                Some(table(self.value(held, cell)?, Vec::new(), Vec::new()))
            }
            _ => None,
        }
    }
}

fn digits(text: &str, radix: u32) -> Option<Int> {
    text.chars()
        .all(|digit| digit.is_digit(radix))
        .then(|| Int::from_str_radix(text, radix).ok())?
}

fn number(part: Part<'_>) -> Option<Rational> {
    match part.items()[..] {
        [head, size] if head.is("-") => Some(-deep(|| number(size))?),
        [head, top, bottom] if head.is("/") => {
            Some(deep(|| number(top))? / deep(|| number(bottom)).filter(|size| !size.is_zero())?)
        }
        _ => {
            let text = part.atom()?;
            let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
            let scaled = digits(&format!("{whole}{fraction}"), 10)?;
            Some(Rational::from_parts_signed(scaled, Int::from(10).pow(fraction.len())))
        }
    }
}

fn bits(part: Part<'_>) -> Option<Int> {
    match part.items()[..] {
        [head, value, _] if head.is("_") => digits(value.atom()?.strip_prefix("bv")?, 10),
        _ => match part.atom()?.split_at_checked(2)? {
            ("#b", binary) => digits(binary, 2),
            ("#x", hexadecimal) => digits(hexadecimal, 16),
            _ => None,
        },
    }
}
