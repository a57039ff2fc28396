//! The public API, scopes, limits and the refinement loop.

mod api;
mod core;

pub(crate) use api::Assertion;
pub use api::{Answer, Canceller, Integer, Solver, Sort, Term, Value};
