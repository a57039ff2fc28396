//! A quick and rough way to put formulas about collections to the engine, for the thousands of questions that
//! pruning guesses takes. It may err either way, so the core has the last word on whatever it leads to.
//!
//! `parts` makes each cell a plain function, `totals` each sum, and `instances`, `explain` and `regions` say of
//! these what a few points show.

mod explain;
mod instances;
mod parts;
mod regions;
mod store;
mod totals;

pub use instances::close;
pub use store::Sketch;
