//! An engine has its own names for the elements of an opaque sort. This gives them ours, one to one,
//! for the life of one model.

use std::hash::Hash;

use crate::model::Value;
use crate::term::{Map, Op, SortId, TermId, Terms};

/// The elements of one opaque sort; `E` is the engine's name for one.
pub struct Numbering<E> {
    values: Map<E, Value>,
    elements: Map<Value, E>,
    next: u64,
}

impl<E> Default for Numbering<E> {
    fn default() -> Self {
        Numbering { values: Map::default(), elements: Map::default(), next: 0 }
    }
}

impl<E: Clone + Eq + Hash> Numbering<E> {
    pub fn bind(&mut self, element: E, value: Value) {
        self.values.insert(element.clone(), value.clone());
        self.elements.insert(value, element);
    }

    /// An element met for the first time gets the lowest value that is still free.
    pub fn value(&mut self, element: &E, sort: SortId) -> Value {
        if let Some(value) = self.values.get(element) {
            return value.clone();
        }
        loop {
            let value = match sort {
                SortId::STRING => Value::Text(format!("#{}", self.next).into()),
                _ => Value::Int(self.next.into()),
            };
            self.next += 1;
            if !self.elements.contains_key(&value) {
                self.bind(element.clone(), value.clone());
                return value;
            }
        }
    }

    pub fn element(&self, value: &Value) -> Option<&E> {
        self.elements.get(value)
    }

    pub fn knows(&self, element: &E) -> bool {
        self.values.contains_key(element)
    }

    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (&Value, &E)> {
        self.elements.iter()
    }
}

/// The value of a literal of an opaque sort; `None` for any other term.
pub fn opaque_literal(terms: &Terms, term: TermId) -> Option<Value> {
    use crate::term::SortKind::{BitVec, Int};
    match terms.op(term) {
        Op::Text(index) => Some(Value::Text(terms.text_at(index).into())),
        Op::Numeral(index) if !matches!(terms.kind(terms.sort(term)), Int | BitVec(_)) => {
            Some(Value::Int(terms.integer_at(index).clone()))
        }
        _ => None,
    }
}
