//! An SMT solver for sets, bags, arrays, vectors and trees of any size.
//!
//! A [`Solver`] takes terms that are built by operator name or read from SMT-LIB text, and the two
//! mix freely. Must two groups of 600 among 1,000 servers share more than 200 of them?
//!
//! ```
//! use satchel_smt::{Answer, Solver};
//!
//! let mut solver = Solver::new();
//! solver.declare_sort("Server")?;
//! let servers = solver.sort("(Set Server)")?;
//! let a = solver.declare_const("a", servers)?;
//! let b = solver.declare_const("b", servers)?;
//! solver.run(
//!     "(assert (= (set.card a) (set.card b) 600))
//!      (assert (<= (set.card (set.union a b)) 1000))",
//! )?;
//! let both = solver.apply("set.inter", &[a, b])?;
//! let shared = solver.apply("set.card", &[both])?;
//! let bound = solver.int(200);
//!
//! let fewer = solver.apply("<", &[shared, bound])?;
//! assert_eq!(solver.check_assuming(&[fewer])?, Answer::Unsat);
//!
//! let no_more = solver.apply("<=", &[shared, bound])?;
//! solver.assert(no_more)?;
//! assert_eq!(solver.check(), Answer::Sat);
//! assert_eq!(solver.value(shared)?.as_i128(), Some(200));
//! # Ok::<(), satchel_smt::Error>(())
//! ```
//!
//! [`Script`] runs SMT-LIB commands from any reader, as the `satchel` command does, and a
//! [`Canceller`] stops a check from another thread.

mod advice;
mod budget;
mod check;
mod clauses;
mod construct;
mod engine;
mod hints;
mod laws;
mod lower;
mod model;
mod prove;
mod rewrite;
mod rules;
mod scoped;
mod script;
mod simplify;
mod sizes;
mod smtlib;
mod solver;
mod term;
mod theory;
mod tuning;

pub use budget::Reason;
pub use script::{Reduction, Script};
pub use smtlib::{Error, ErrorKind};
pub use solver::{
    Answer, Canceller, Integer, Invariant, Optimum, Solver, Sort, State, Term, Value,
};
