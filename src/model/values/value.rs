//! Values. A collection is held in runs, so its size does not matter.

use std::sync::Arc;

use crate::term::{Int, Rational, TermId, deep};

/// `==`, `Ord` and `Hash` compare representations. That is exact for values without collections.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    /// An integer, a bit-vector read as unsigned, or an element of a declared sort by its number.
    /// In an engine's answer, also the number of a value of any sort that is opaque to engines.
    Int(Int),
    Real(Arc<Rational>),
    Text(Arc<str>),
    /// The infinite values of `ExtInt`; its finite ones are `Int`.
    Bottom,
    Top,
    /// A constructor's number and its fields.
    Data(u32, Arc<[Value]>),
    /// An array, a set (to `Bool`) or a bag (to counts).
    Graph(Arc<Graph>),
    /// An array given by a closed `Lambda` term without declared symbols, or a product that is too
    /// large to list, given by such a term of its own sort.
    Lambda(TermId),
    /// `fst`, `end`, and an array whose cells outside these bounds do not matter.
    Vec(Arc<(Int, Int, Value)>),
    Tree(Arc<Tree>),
}

/// A function. A key listed in `points` has that value. Any other key has the value of the last run
/// that starts at or below its rank in its sort's enumeration, and `default` when there is none.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Graph {
    pub default: Value,
    /// By increasing start. The last one never ends.
    pub runs: Vec<(Int, Fill)>,
    pub points: Vec<(Value, Value)>,
}

/// The cells of a run, counted from its start.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fill {
    Same(Value),
    /// The values with the ranks `first`, `first + step`, and so on.
    Ramp {
        first: Int,
        step: Int,
    },
    Cycle(Vec<Value>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Tree {
    Empty,
    Node(Value, Arc<Tree>, Arc<Tree>),
    /// `path`, from the top down, repeated `times` times above `below`.
    Pump {
        path: Vec<Step>,
        times: Int,
        below: Arc<Tree>,
    },
}

impl Drop for Tree {
    /// A tree may be deeper than the stack.
    fn drop(&mut self) {
        let children = match self {
            Tree::Empty => [None, None],
            Tree::Node(_, left, right) => [Some(left), Some(right)],
            Tree::Pump { below, .. } => [Some(below), None],
        };
        for child in children.into_iter().flatten() {
            deep(|| *child = Arc::new(Tree::Empty));
        }
    }
}

/// A node with one child left open.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Step {
    pub label: Value,
    pub descends_left: bool,
    pub sibling: Arc<Tree>,
}

impl Value {
    pub fn as_int(&self) -> Option<&Int> {
        match self {
            Value::Int(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Bool(value) => Some(*value),
            _ => None,
        }
    }
}
