//! Makes a proof from the notes of a search that has ended in `unsat`. Nothing here is trusted.
//!
//! The checker unfolds the input naively, and lowering does not, so a proof has two kinds of step. Some
//! repeat the lemmas that the search needed, with the kernel's symbols read back as input terms. The others
//! *tie* each binder that the checker comes to with what lowering makes of it. More steps are made than
//! are needed, and an engine's core picks among them.

mod argument;
mod automata;
mod builder;
mod derivation;
mod induction;
mod instances;
mod lemmas;
mod members;
mod points;
mod print;
mod program;
mod read_back;
mod totals;
mod universals;

pub use argument::from_argument;
pub use automata::{automata_in, from_runs};
pub use derivation::from_derivation;
pub use induction::from_induction;
pub use instances::from_instances;
pub use lemmas::from_search;
pub use print::proof_text;
pub use program::from_deduction;

use crate::budget::Reason;
use crate::check::Step;
use crate::term::TermId;

/// A step, or a proof that no values of some constants satisfy some formulas.
#[derive(Clone)]
pub enum Line {
    Step(Step),
    Refute { constants: Vec<TermId>, assumed: Vec<TermId>, proof: Lines },
}

/// Lines from which `false` follows, each with the formula that it shows.
pub type Lines = Vec<(Line, TermId)>;

/// Why there is no proof.
pub enum Gap {
    /// Its cause, as one word.
    Hole(String),
    Stopped(Reason),
}

impl From<Reason> for Gap {
    fn from(reason: Reason) -> Gap {
        Gap::Stopped(reason)
    }
}

impl From<&str> for Gap {
    fn from(cause: &str) -> Gap {
        Gap::Hole(cause.to_owned())
    }
}

pub type Made<T = TermId> = Result<T, Gap>;
