//! Horn clauses. Their workers guess invariants and prune them, unroll the clauses, or ask Z3's Spacer. Only
//! `check` is trusted, with `crate::clauses`.

mod calls;
mod check;
mod present;
mod problem;
mod prune;
mod reduce;
mod shape;
mod shorten;
mod sketch;
mod table;
mod unroll;
mod vocabulary;

pub use calls::Calls;
pub use check::Derivation;
pub use present::presented;
pub use problem::{Findings, Problem};
pub use prune::{Pruned, Pruner, Stage};
pub use shorten::shorten;
pub use unroll::{Picked, Shape, Unrolling};
pub use vocabulary::words::Words;
pub use vocabulary::{tables, vocabulary};
