//! Programs with many steps. A verifier sends each variable in many versions, each a guarded update of
//! the one before, and a ground search meets every path through them. So the steps are recovered,
//! facts are guessed and proved from one cut to the next, and where the facts no longer exclude the
//! goal, a run is looked for in which the other steps stand still. A wrong guess only costs time: a
//! proof goes through `rules::Deduction`, and a run through the evaluator.

mod attempt;
mod guess;
mod lineage;
mod program;
mod run;
mod steps;
mod sweep;
mod temporaries;

pub use attempt::Follower;
pub use program::Program;
