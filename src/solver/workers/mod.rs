//! The workers, in the order of their turns. Each is one idea in one file, with a function `apply` that
//! says whether it has anything to offer for a check.

mod as_written;
mod at_reads;
mod banded;
mod counted;
mod few_members;
mod few_rows;
mod flat;
mod further_laws;
mod glance;
mod guesses;
mod handing;
mod induction;
mod inside;
mod instantiation;
mod invariants;
mod known_sizes;
mod lemmas;
mod predicates;
mod readable;
mod reseeded;
mod rewritten;
mod search;
mod second_attempt;
mod short_ranges;
mod side;
mod small_sorts;
mod small_trees;
mod spacer;
mod standing;
mod unrolling;

use super::worker::{Kind, Reads};
pub use glance::glance;
pub use known_sizes::is_puzzle;
pub use readable::readable;

macro_rules! kind {
    ($name:literal, $reads:ident, $file:ident) => {
        Kind {
            name: $name,
            reads: Reads::$reads,
            apply: $file::apply,
            work_counter: concat!("work-of-", $name),
            answer_counter: concat!("answered-by-", $name),
        }
    };
}

pub const SEARCH: Kind = kind!("search", Kernel, search);

pub const WORKERS: &[Kind] = &[
    kind!("as-written", Script, as_written),
    kind!("second-attempt", Script, second_attempt),
    kind!("known-sizes", Assertions, known_sizes),
    kind!("few-rows", Assertions, few_rows),
    kind!("predicates", Assertions, predicates),
    kind!("rewritten", Assertions, rewritten),
    kind!("standing", Scopes, standing),
    kind!("invariants", Assertions, invariants),
    kind!("small-trees", Kernel, small_trees),
    kind!("instantiation", Kernel, instantiation),
    SEARCH,
    kind!("at-reads", Assertions, at_reads),
    kind!("flat", Assertions, flat),
    kind!("lemmas", Kernel, lemmas),
    kind!("inside", Kernel, inside),
    kind!("further-laws", Kernel, further_laws),
    kind!("few-members", Kernel, few_members),
    kind!("small-sorts", Kernel, small_sorts),
    kind!("banded", Kernel, banded),
    kind!("induction", Kernel, induction),
    kind!("short-ranges", Kernel, short_ranges),
    kind!("counted", Kernel, counted),
    kind!("reseeded", Kernel, reseeded),
];

/// For Horn clauses, in the place of the others.
pub const WORKERS_ON_CLAUSES: &[Kind] = &[
    kind!("unrolling", Assertions, unrolling),
    kind!("guesses", Assertions, guesses),
    kind!("spacer", Assertions, spacer),
];
