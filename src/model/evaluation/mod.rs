//! The evaluator. `import` turns a model's values into its own data, `evaluator` walks the terms,
//! `sweep` takes a bound variable over all its values at once, and `export` and `express` turn data
//! back into values and terms. The other files each give some operators their meaning.

mod amounts;
mod arithmetic;
mod branches;
mod calls;
mod check;
mod collections;
pub(super) mod datum;
pub(super) mod evaluator;
mod export;
mod express;
mod folds;
mod import;
pub(super) mod linear;
mod oracle;
mod pointwise;
mod quantifiers;
mod ranks;
mod regular;
mod relations;
mod residue;
mod sequences;
mod star;
mod sweep;
pub(super) mod table;
mod tabulate;
mod totals;
mod trees;
mod universe;
mod witness;

pub use evaluator::Evaluator;
pub use oracle::Oracle;
