//! Model construction: from a candidate and the rows that the theories have found to a model of the
//! input. Nothing here is trusted, since the evaluator judges the result.

mod cells;
mod defaults;
mod placement;
mod repair;
mod rewire;
mod spread;
mod values;

pub use cells::meanings;
pub use defaults::{Defaults, name_required_elements, order_blocks};
pub use repair::{name_counterexamples, name_fields, separate_handles};
pub use rewire::rewired;
pub use values::Builder;
