//! An SMT solver for collections.

mod budget;
mod engine;
mod lower;
mod model;
mod smtlib;
mod solver;
mod term;
