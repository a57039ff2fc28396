//! The public API, scopes, limits and the refinement loop.

mod api;
mod attempts;
mod core;
mod delegate;
mod induction;
mod live;
mod oracle;
mod pigeonhole;
mod query;
mod recall;
mod reduce;
mod relations;
mod search;
mod strategy;
mod templates;
mod theories;
mod triggers;
mod versions;

pub(crate) use crate::solver::reduce::Logic;
pub(crate) use api::Assertion;
pub use api::{Answer, Canceller, Integer, Solver, Sort, Term, Value};
pub(crate) use triggers::{Prelude, SortFamily};
