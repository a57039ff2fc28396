//! Compressed values, the evaluator that checks every model against the assertions as written, and
//! the forms in which values are shown. It knows nothing of lowering or lemmas.

mod evaluation;
mod printing;
#[cfg(test)]
mod tests;
mod values;

pub use evaluation::{Evaluator, Oracle};
pub use values::scalar::{apply_scalar, literal};
pub use values::{Fill, Graph, Meaning, Model, Step, Tree, Value};
