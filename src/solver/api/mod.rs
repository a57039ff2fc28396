//! The public face of the solver.

mod build;
mod candidate;
mod handles;
mod horn;
mod objectives;
mod proofs;
mod read_model;
mod scopes;
mod solver;
mod stack;
mod standing;
mod value;

pub use handles::{Sort, Term};
pub use horn::{Invariant, State};
pub use solver::{Answer, Canceller, Solver};
pub(crate) use stack::{Assertion, Goal};
pub use value::{Integer, Optimum, Value};
