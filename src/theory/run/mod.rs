//! Runs of automata, on words and on trees (Raya). `rules` builds the automata and their flows; here
//! they are checked against a candidate, and their counts are turned into a word or a tree.

mod derivation;
mod flow;
mod tree;
mod word;

pub use tree::{Trees, tree_classes};
pub use word::{Patterns, Stretches};
