//! The checker of proofs. It shares nothing with the search: it knows operators by their laws, each step
//! by a small rule, and leaves what is ground to an engine that sees no collection.

mod read;
mod step;
mod sums;
mod unfold;
mod words;

pub use read::{Proof, VERSION, check, generalised, proofs};
pub use step::{Context, Rule, Step};
