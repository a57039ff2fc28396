//! Values as plain Rust data. The solver holds collections compressed; one that is small enough is
//! listed here element by element.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::model::{self, Fill, Graph, Model, Tree};
use crate::term::{Int, SortId, SortKind, Terms};

/// How many parts a listed value may have.
const PARTS: usize = 100_000;
/// How deeply they may nest, given that comparing and dropping a `Value` recurse.
const DEPTH: usize = 128;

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
        Lister { terms, model, parts_left: PARTS, levels_left: DEPTH }.list(value, sort)
    }
}

struct Lister<'a> {
    terms: &'a Terms,
    model: &'a Model,
    parts_left: usize,
    levels_left: usize,
}

impl Lister<'_> {
    fn list(&mut self, value: &model::Value, sort: SortId) -> Option<Value> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        self.levels_left = self.levels_left.checked_sub(1)?;
        let listed = self.list_parts(value, sort);
        self.levels_left += 1;
        listed
    }

    fn list_parts(&mut self, value: &model::Value, sort: SortId) -> Option<Value> {
        use model::Value as Held;
        let data = |name: &str, fields| Value::Data(name.to_owned(), fields);
        Some(match (value, self.terms.kind(sort)) {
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
                let constructor = self.terms.datatype(sort)?.constructors.get(*number as usize)?;
                let fields = values.iter().zip(&constructor.fields);
                let fields = fields.map(|(value, field)| self.list(value, field.sort));
                data(&constructor.name, fields.collect::<Option<_>>()?)
            }
            (Held::Graph(graph), SortKind::Set(_)) => {
                Value::Set(self.cells(graph, sort, &Held::Bool(false))?.into_keys().collect())
            }
            (Held::Graph(graph), SortKind::Bag(_)) => {
                let cells = self.cells(graph, sort, &Held::Int(Int::ZERO))?.into_iter();
                let counts = cells.map(|(element, count)| match count {
                    Value::Int(count) => Some((element, count)),
                    _ => None,
                });
                Value::Bag(counts.collect::<Option<_>>()?)
            }
            (Held::Graph(graph), SortKind::Array(_, cell)) => {
                let default = Box::new(self.list(&graph.default, cell)?);
                Value::Array { cells: self.cells(graph, sort, &graph.default)?, default }
            }
            (Held::Vec(vector), SortKind::Vec(cell)) => {
                let (first, end, Held::Graph(graph)) = &**vector else { return None };
                let points: BTreeMap<_, _> = graph.points.iter().map(|(k, v)| (k, v)).collect();
                let (mut cells, mut index) = (Vec::new(), first.clone());
                while index < *end {
                    cells.push(match points.get(&Held::Int(index.clone())) {
                        Some(value) => self.list(value, cell)?,
                        None => self.in_run(graph, &index, cell)?,
                    });
                    index += 1;
                }
                Value::Vector { first: Integer(first.clone()), end: Integer(end.clone()), cells }
            }
            (Held::Tree(tree), SortKind::Tree(of)) => match &**tree {
                Tree::Empty => data("tree.empty", Vec::new()),
                Tree::Node(label, left, right) => {
                    let [left, right] = [left, right].map(|child| Held::Tree(child.clone()));
                    let (left, right) = (self.list(&left, sort)?, self.list(&right, sort)?);
                    data("tree.node", vec![self.list(label, of)?, left, right])
                }
                Tree::Pump { path, times, below } => {
                    let depth = usize::try_from(times).ok()?.checked_mul(path.len());
                    let steps = path.iter().rev().cycle().take(depth.filter(|&d| d < DEPTH)?);
                    let unrolled = steps.fold(below.clone(), |below, step| {
                        let (label, sibling) = (step.label.clone(), step.sibling.clone());
                        match step.descends_left {
                            true => Tree::Node(label, below, sibling).into(),
                            false => Tree::Node(label, sibling, below).into(),
                        }
                    });
                    self.list(&Held::Tree(unrolled), sort)?
                }
            },
            _ => return None,
        })
    }

    /// The cell at a rank, leaving the graph's points aside.
    fn in_run(&mut self, graph: &Graph, rank: &Int, cell: SortId) -> Option<Value> {
        let runs = &graph.runs[..graph.runs.partition_point(|(start, _)| start <= rank)];
        match runs.last() {
            None => self.list(&graph.default, cell),
            Some((_, Fill::Same(value))) => self.list(value, cell),
            Some((start, Fill::Ramp { first, step })) => {
                let value = self.model.nth(self.terms, cell, &(first + (rank - start) * step))?;
                self.list(&value, cell)
            }
            Some((start, Fill::Cycle(values))) => {
                let at = usize::try_from((rank - start) % Int::from(values.len())).ok()?;
                self.list(&values[at], cell)
            }
        }
    }

    /// The cells that differ from `background`.
    fn cells(
        &mut self,
        graph: &Graph,
        sort: SortId,
        background: &model::Value,
    ) -> Option<BTreeMap<Value, Value>> {
        let (index, cell) = self.terms.index_and_cell(sort)?;
        let (mut cells, blank) = (BTreeMap::new(), Fill::Same(background.clone()));
        // Only a collection over a finite sort, whose ranks start at 0, has another default.
        let before = (Int::ZERO, Fill::Same(graph.default.clone()));
        let mut runs = std::iter::once(&before).chain(&graph.runs).peekable();
        while let Some((start, fill)) = runs.next() {
            let mut rank = start.clone();
            while *fill != blank && runs.peek().is_none_or(|(end, _)| rank < *end) {
                let Some(key) = self.model.nth(self.terms, index, &rank) else { break };
                cells.insert(self.list(&key, index)?, self.in_run(graph, &rank, cell)?);
                rank += 1;
            }
        }
        for (key, value) in &graph.points {
            cells.insert(self.list(key, index)?, self.list(value, cell)?);
        }
        let background = self.list(background, cell)?;
        cells.retain(|_, value| *value != background);
        Some(cells)
    }
}
