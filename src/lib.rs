//! An SMT solver for collections.

mod budget;
mod engine;
mod lower;
mod model;
mod script;
mod smtlib;
mod solver;
mod term;

pub use budget::Reason;
pub use script::{Reduction, Script};
pub use smtlib::{Error, ErrorKind};
pub use solver::{Answer, Canceller, Integer, Solver, Sort, Term, Value};
