//! Rules about runs of automata, on words and on trees (Raya). Automata are made deterministic, so one
//! run serves both polarities. Their construction is trusted with the rules: an `Automaton` or a `Flow`
//! can only be made here.

mod flow;
mod guards;
mod regex;
mod tree;
mod word;

pub use flow::{Flow, LEAF, Transition};
pub use regex::Guards;
pub use tree::tree_flow;
pub use word::{Automaton, stretch};
