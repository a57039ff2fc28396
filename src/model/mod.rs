//! Compressed values, and the evaluator that checks every model against the assertions as written.
//! It knows nothing of lowering or lemmas.

mod arithmetic;
mod branches;
mod collections;
mod datum;
mod evaluator;
mod export;
mod express;
mod import;
mod linear;
mod oracle;
mod pointwise;
mod quantifiers;
mod ranks;
mod regular;
mod render;
mod residue;
mod scalar;
mod star;
mod sweep;
mod table;
mod tabulate;
#[cfg(test)]
mod tests;
mod totals;
mod trees;
mod value;

pub use evaluator::Evaluator;
pub use oracle::Oracle;
pub use scalar::{apply_scalar, literal};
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
}
