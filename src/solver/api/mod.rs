//! The public face of the solver.

mod build;
mod candidate;
mod handles;
mod proofs;
mod read_model;
mod scopes;
mod solver;
mod stack;
mod value;

pub use handles::{Sort, Term};
pub use solver::{Answer, Canceller, Solver};
pub(crate) use stack::Assertion;
pub use value::{Integer, Value};
