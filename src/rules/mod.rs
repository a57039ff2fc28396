//! The trusted part of the search. Each rule is a function from some data to a formula that holds in
//! every model, whatever the data: it checks its own side conditions, and gives `None` where they
//! fail. Only this module can make a `Lemma`, and the engine is told nothing but lowered input and
//! lemmas. So a fault in the hints or the theories, which choose the data, can only cost time.

mod abstraction;
mod argument;
mod automata;
mod basis;
mod call;
mod connectives;
mod deduction;
mod far;
mod form;
mod ground;
mod image;
mod law;
mod lemma;
mod note;
mod parts;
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
pub use argument::{Argument, Link, Obligation};
pub use automata::{Automaton, Flow, Guards, LEAF, Transition, stretch, tree_flow};
pub use basis::Basis;
pub use call::{computation, unfolding};
pub use connectives::{alternatives, conjunction, negation};
pub use deduction::{Deduction, Draft, Renaming, Sequent, is_constant, rename};
pub use far::{Far, far};
pub use form::{choice, count_in_image, instance, natural, restated, witness};
pub use ground::Ground;
pub use image::split_elements;
pub use law::{law, within_universe};
pub use lemma::Lemma;
pub use note::{Note, Weighed};
pub use parts::{Premise, Side, Sum};
pub use point::{equal_trees, extensionality, node, read_over_write};
pub use referee::{Bench, Question, Referee, Reply, Ticket};
pub use rest::{LinearForm, Rest, linear_form};
pub use star::{Star, Way, decomposition, star};
pub use sum::{Lane, ordinal};
pub use total::{
    Cap, Witness, cases, closure, cone, cone_at_witness, congruence, is_new, is_off_lattice,
    natural_rest, peel, sign_of_reals,
};
pub use transfer::transfer;
