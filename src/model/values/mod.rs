//! Models and their values as plain data, and the operators on values that hold no collection.

pub mod scalar;
mod value;

pub use value::{Fill, Graph, Step, Tree, Value};

use crate::term::{Int, Map, Op, SortId, SymbolId, TermId};

/// What a declared symbol means.
#[derive(Clone, Debug)]
pub enum Meaning {
    /// A function of `n` arguments is `n` nested arrays.
    Value(Value),
    /// A constant equal to this closed term over other symbols. Definitions have no cycle.
    Term(TermId),
}

/// An interpretation. Whatever it leaves out has the default value of its sort.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub symbols: Map<SymbolId, Meaning>,
    /// A declared sort listed here has the elements `0..size`; any other has all the naturals.
    pub sizes: Map<SortId, Int>,
    /// What an operator gives where the language leaves it open, as nested arrays over its arguments.
    /// The key's sort is that of the first argument, or of the result for `Universe`. `Div`, `Mod`
    /// and `RealDiv` take the dividend alone; `Min` and `Max` take nothing, the argument being empty.
    pub unspecified: Map<(Op, SortId), Value>,
    /// Ways to write a vector as a sum: summands with their multiplicities. The evaluator checks
    /// them against `int.star-contains` and trusts none.
    pub decompositions: Vec<Vec<(Vec<Int>, Int)>>,
    /// Declared functions that mean what an axiom `∀xs. f(xs) = body` defines. The evaluator checks
    /// that the definition terminates and that none depends on itself through another.
    pub axioms: Map<SymbolId, TermId>,
    /// For a recursive function, a closed term that equals it as nested arrays. The evaluator trusts
    /// it, and uses it only where running the definition takes too long.
    pub closed_forms: Map<SymbolId, TermId>,
}
