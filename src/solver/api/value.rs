//! Values as plain Rust data. The solver holds collections compressed; one that is small enough is
//! listed here element by element.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::model::{self, Graph, Model, Tree};
use crate::term::{Int, SortId, SortKind, Terms};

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
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer, also a finite `ExtInt`.
    Int(Integer),
    /// A numerator and a positive denominator, in lowest terms.
    Real(Integer, Integer),
    /// A bit-vector, read as unsigned.
    BitVec(Integer),
    /// A string.
    String(String),
    /// An element of a declared sort, by its number.
    Element(Integer),
    /// A constructor and its fields. Tuples, trees, `ext.bottom` and `ext.top` come in this form too.
    Data(String, Vec<Value>),
    /// The elements of a set.
    Set(BTreeSet<Value>),
    /// The elements of a bag, with their counts.
    Bag(BTreeMap<Value, Integer>),
    /// An array.
    Array {
        /// The cells that differ from `default`, by index.
        cells: BTreeMap<Value, Value>,
        /// The value of every other cell.
        default: Box<Value>,
    },
    /// A vector.
    Vector {
        /// The index of the first cell.
        first: Integer,
        /// The index after the last cell; it may lie below `first`.
        end: Integer,
        /// The cells in order.
        cells: Vec<Value>,
    },
    /// A value too large to list, as SMT-LIB text. Ask for the values of its cells or its size.
    Symbolic(String),
    /// The cells of a sequence, in order.
    Sequence(Vec<Value>),
}

/// What a check has found of an objective. Its values are [`Value::Int`], or [`Value::Real`] for soft
/// assertions whose weights are not whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// The model has this value, and none has a better one.
    Exactly(Value),
    /// Whatever the value, some model has a better one.
    Unbounded,
    /// The search stopped at this lower and this upper bound. The best model so far has the worse one.
    Between(Option<Value>, Option<Value>),
}

impl Value {
    /// The truth value, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Bool(value) => Some(*value),
            _ => None,
        }
    }

    /// The integer, if this is one that fits.
    pub fn as_i128(&self) -> Option<i128> {
        match self {
            Value::Int(value) => value.to_i128(),
            _ => None,
        }
    }

    /// `None` when the value is too large.
    pub(super) fn listed(
        terms: &Terms,
        model: &Model,
        value: &model::Value,
        sort: SortId,
    ) -> Option<Value> {
        Value::of(terms, &model.listed(terms, value, sort)?, sort)
    }

    /// `value` has been written out by `Model::listed`.
    fn of(terms: &Terms, value: &model::Value, sort: SortId) -> Option<Value> {
        use model::Value as Held;
        let data = |name: &str, fields| Value::Data(name.to_owned(), fields);
        let entries = |graph: &Graph| {
            let (index, cell) = terms.index_and_cell(sort)?;
            let entry = |(key, held): &(Held, Held)| {
                Some((Value::of(terms, key, index)?, Value::of(terms, held, cell)?))
            };
            graph.points.iter().map(entry).collect::<Option<BTreeMap<_, _>>>()
        };
        Some(match (value, terms.kind(sort)) {
            (Held::Bool(value), _) => Value::Bool(*value),
            (Held::Int(value), SortKind::BitVec(_)) => Value::BitVec(Integer(value.clone())),
            (Held::Int(value), SortKind::Declared(_)) => Value::Element(Integer(value.clone())),
            (Held::Int(value), _) => Value::Int(Integer(value.clone())),
            (Held::Real(value), _) => {
                let denominator = value.denominator().clone().into();
                Value::Real(Integer(value.numerator().clone()), Integer(denominator))
            }
            (Held::Text(text), _) => Value::String(text.to_string()),
            (Held::Bottom, _) => data("ext.bottom", Vec::new()),
            (Held::Top, _) => data("ext.top", Vec::new()),
            (Held::Data(number, values), _) => {
                let constructor = terms.datatype(sort)?.constructors.get(*number as usize)?;
                let fields = values.iter().zip(&constructor.fields);
                let fields = fields.map(|(value, field)| Value::of(terms, value, field.sort));
                data(&constructor.name, fields.collect::<Option<_>>()?)
            }
            (Held::Graph(graph), SortKind::Set(_)) => {
                Value::Set(entries(graph)?.into_keys().collect())
            }
            (Held::Graph(graph), SortKind::Bag(element)) => {
                let entry = |(key, count): &(Held, Held)| {
                    Some((Value::of(terms, key, element)?, Integer(count.as_int()?.clone())))
                };
                Value::Bag(graph.points.iter().map(entry).collect::<Option<_>>()?)
            }
            (Held::Graph(graph), SortKind::Array(_, cell)) => {
                let default = Box::new(Value::of(terms, &graph.default, cell)?);
                Value::Array { cells: entries(graph)?, default }
            }
            (Held::Vec(vector), kind) => {
                let (first, end, Held::Graph(graph)) = &**vector else { return None };
                let (first, end) = (Integer(first.clone()), Integer(end.clone()));
                let cells = entries(graph)?.into_values().collect();
                match kind {
                    SortKind::Seq(_) => Value::Sequence(cells),
                    _ => Value::Vector { first, end, cells },
                }
            }
            (Held::Tree(tree), SortKind::Tree(of)) => match &**tree {
                Tree::Node(label, left, right) => {
                    let [left, right] = [left, right]
                        .map(|child| Value::of(terms, &Held::Tree(child.clone()), sort));
                    data("tree.node", vec![Value::of(terms, label, of)?, left?, right?])
                }
                _ => data("tree.empty", Vec::new()),
            },
            _ => return None,
        })
    }
}
