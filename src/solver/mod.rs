//! The public API, scopes, limits and the refinement loop.

mod api;
mod argument;
mod core;
mod guess;
mod horn;
mod induction;
mod job;
mod live;
mod optimise;
mod oracle;
mod pigeonhole;
mod proof;
mod query;
mod recall;
mod reduce;
mod relations;
mod schedule;
mod search;
mod theories;
mod triggers;
mod versions;
mod worker;
mod workers;

pub(crate) use crate::solver::reduce::Logic;
pub use api::{Answer, Canceller, Integer, Invariant, Optimum, Solver, Sort, State, Term, Value};
pub(crate) use api::{Assertion, Goal};
pub(crate) use triggers::{Prelude, Refuter, SortFamily};
