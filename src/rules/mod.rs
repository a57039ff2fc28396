//! The trusted part of the search. Each rule is a function from some data to a formula that holds in
//! every model, whatever the data: it checks its own side conditions, and gives `None` where they
//! fail. Only this module can make a `Lemma`, and the engine is told nothing but lowered input and
//! lemmas. So a fault in the theories, which choose the data, can only cost time.

mod abstraction;
mod automata;
mod connectives;
mod deduction;
mod far;
mod ground;
mod image;
mod lemma;
mod point;
mod referee;
mod rest;
mod split;
mod star;
mod sum;
#[cfg(test)]
mod tests;
mod total;
mod transfer;

pub use abstraction::Abstraction;
pub use automata::{Automaton, Flow, Guards, LEAF, Transition, stretch, tree_flow};
pub use connectives::{alternatives, conjunction, negation};
pub use deduction::{Deduction, Draft, Renaming, Sequent, is_constant, rename};
pub use far::{Far, Side, far};
pub use image::{bound_elements, counted, mass, pull_back, split_elements};
pub use lemma::Lemma;
pub use point::{equal_trees, extensionality, instance, read_over_write, unfold_tree, unfolding};
pub use referee::{Bench, Question, Referee, Reply, Ticket};
pub use rest::{LinearForm, Rest, linear_form};
pub use star::{Way, star};
pub use sum::{Lane, Premise, Sum, ordinal};
pub use total::{
    Cap, Witness, cases, closure, cone, cone_at_witness, congruence, extreme, is_new,
    is_off_lattice, natural_rest, peel,
};
pub use transfer::{Slices, transfer};
