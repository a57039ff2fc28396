//! Questions about one candidate, with its values filled in. Only here does an opaque value become a
//! literal, and those terms go to the referee alone: what comes back is numbers and samples.

mod combination;
mod cone;
mod lattice;
mod point;
mod polyhedron;
mod pricing;
mod program;
mod question;
mod shortcuts;
mod simplex;
mod walk;

pub use combination::Points;
pub use lattice::{Congruence, separating_congruence};
pub use point::{PointFormula, Standins, Unknown, is_pure, premises};
pub use pricing::{Inequality, Membership, Pool, Pricing};
pub use question::{counterexample, star_question};
pub use simplex::{dot, primitive};
