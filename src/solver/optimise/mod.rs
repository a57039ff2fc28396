//! Optimisation, as a sequence of ordinary checks that each assume a better value.

mod bracket;
mod objective;
mod ray;

pub use bracket::Bracket;
pub use objective::Objective;
pub use ray::is_unbounded;
