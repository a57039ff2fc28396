//! What a lemma was made from. A proof is made from these notes, so a wrong one can only spoil that.

use super::parts::{Premise, Side, Sum};
use crate::term::{Int, TermId};

/// A combination of totals, each after its factor, and what is known at each point.
#[derive(Clone, Debug)]
pub struct Weighed {
    pub parts: Vec<(TermId, Sum)>,
    pub premises: Vec<Premise>,
}

#[derive(Clone, Debug)]
pub enum Note {
    /// It follows from what its terms mean.
    Evident,
    /// A conjunct of the assertions, and its truth value.
    Given(TermId, bool),
    Universe(TermId),
    Instance(TermId, Vec<TermId>),
    /// With whether it is said to be least.
    Witness(TermId, Vec<TermId>, bool),
    /// A name, input terms and witnesses.
    Law(String, Vec<TermId>, Vec<TermId>),
    Choice(TermId),
    /// A universal, and what it implies.
    Restated(TermId, TermId),
    Handles(TermId, TermId),
    Unfolding(TermId),
    /// If the combination is negative apart from some points, or off a modulus, so is one more point.
    Rest {
        whole: Weighed,
        apart: Vec<TermId>,
        modulus: Option<Int>,
        point: Option<TermId>,
        caps: Vec<Weighed>,
    },
    /// A summand that vanishes wherever those of some totals do.
    Cases(TermId, Vec<Sum>),
    /// A universal, its two sides and their weight.
    Transfer(TermId, [TermId; 2], TermId),
    Far {
        point: TermId,
        side: Side,
        passed: Vec<TermId>,
        avoided: Vec<TermId>,
        /// Sparse reads, of a variable.
        cells: Vec<TermId>,
        totals: Vec<Sum>,
        endless: Option<usize>,
    },
    Decomposition(TermId),
    /// For each way, its summands, each after how often it is taken.
    Star(TermId, Vec<Vec<TermId>>),
}
