//! Known sizes: input to input, with each quantifier and total that ranges over few values written out.
//!
//! The assertions give *facts*: which values a number has, and which members a collection. Each rewrite is an
//! equation under those, and the result states them again. Operators are known by their laws, as in the checker.

mod bits;
mod cells;
mod confine;
mod learn;
mod numbers;
mod paths;
mod span;
mod words;
mod write;

pub use bits::{Encoding, as_bits};
pub use cells::Cells;
pub use learn::written_out;
pub use numbers::as_numbers;
pub use span::read_of;
pub use write::{Desk, Writer};
