//! Universals (Bradley and Manna). Named points are instantiated, and the rest copies them.

mod check;
mod eager;
mod rows;
mod single;
mod tuples;

pub use check::Universals;
pub use rows::admits;
pub use tuples::tuples;
