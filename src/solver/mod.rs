//! The public API, scopes, limits and the refinement loop.

mod api;
mod core;
mod delegate;
#[cfg(test)]
mod lemma_tests;
mod oracle;
mod reduce;
mod search;
mod turns;

pub(crate) use crate::lower::Logic;
pub(crate) use api::Assertion;
pub use api::{Answer, Canceller, Integer, Solver, Sort, Term, Value};
