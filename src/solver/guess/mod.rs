//! Guesses about a state, and how samples weaken them. Unrolled programs and Horn clauses each say what
//! their states are made of; the relations among those parts are guessed here. Nothing here is trusted.

mod bounds;
mod facts;
mod hull;
mod relate;

pub use facts::Facts;
pub use relate::{Breadth, cell_of, disjunction, measure};
