//! The checker of proofs. It takes nothing from the search: it knows operators by their laws, each step
//! by a small rule, and leaves what is ground to an engine that sees no collection.

mod patterns;
mod read;
mod step;
mod sums;
mod trees;
mod unfold;
mod words;

pub use patterns::{Automaton, Guard, is_in, passes};
pub use read::{Proof, VERSION, check, comprehensions, generalised, proofs};
pub use step::{Context, Rule, Step};
pub use unfold::Unfolder;
pub use words::{Width, Words, is_arithmetic};
