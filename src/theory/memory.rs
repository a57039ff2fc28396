//! What the theories keep from one round to the next.

use super::domain::Anchor;
use super::run::Runs;
use super::steering::Purpose;
use super::total::Pool;
use crate::engine::Engine;
use crate::term::{Map, OrderedMap, Set, SymbolId, TermId};

#[derive(Default)]
pub struct Memory {
    /// Constants to assume while that is possible, because they lead to a model.
    pub preferences: OrderedMap<(Purpose, Anchor), TermId>,
    /// Lemmas that speak only of forms, and so serve any later check that has those.
    pub lasting: Vec<TermId>,
    /// Pricing queries so far.
    pub queries: u64,
    /// Whether the input multiplies unknowns, so that lemmas may too.
    pub is_nonlinear: bool,
    /// Whether lemmas that save rounds are wanted whatever their number.
    pub is_eager: bool,
    pub(super) has_started: bool,
    /// Whether universals outside the fragment are left unchecked.
    pub(super) stays_inside: bool,
    /// How many of the kernel's reads the input made.
    pub(super) input_reads: usize,
    /// Rounds in which some read of a chain of writes was wrong.
    pub(super) stale_rounds: usize,
    /// A second engine, for questions about a single point.
    pub(super) probe: Option<Box<dyn Engine>>,
    pub(super) runs: Runs,
    pub(super) histories: Map<Anchor, History>,
    /// How many points a domain had when a preference was last tried.
    pub(super) tried: Map<(Purpose, Anchor), usize>,
    /// A summand as a function of an image's key.
    pub(super) weights: Map<(TermId, TermId), Option<TermId>>,
    /// How often each star was found to hold after all.
    pub(super) affirmed: Map<TermId, usize>,
    pub(super) done: Set<Once>,
}

/// What has happened in one domain.
#[derive(Default)]
pub struct History {
    pub pool: Pool,
    /// Whether its totals have been in conflict.
    pub is_refuted: bool,
    /// Times that points were peeled off its totals.
    pub peelings: usize,
    pub far_points: usize,
    /// Cone lemmas with a witness, and those of them that were about all totals together.
    pub parametric_lemmas: usize,
    pub joint_lemmas: usize,
}

/// A step that is taken once. Universals and runs go by their positions in the kernel.
#[derive(PartialEq, Eq, Hash)]
pub enum Once {
    /// A universal with a binder inside, at these points.
    Instance(usize, Vec<TermId>),
    /// A run, over this point.
    Step(usize, TermId),
    /// A universal, summed with this weight.
    Transfer(usize, TermId),
    /// Equal slices, for these two summands.
    Slice(usize, TermId, TermId),
    /// The size of an image.
    Mass(SymbolId),
    /// A total over an image's elements, as one over its points.
    PullBack(TermId),
    /// A universal, carried to an image's elements.
    Bound(SymbolId, usize),
    /// An image, as a difference of prefixes.
    Split(SymbolId),
    /// The witness of a count.
    Witness(TermId),
    /// The counts of the cases of a domain's summands.
    Cases(Anchor),
    /// A cone lemma with a parameter as coefficient, when the domain had so many points.
    Scaled(usize, Vec<(usize, TermId)>),
}

impl Memory {
    pub(super) fn history(&mut self, domain: Anchor) -> &mut History {
        self.histories.entry(domain).or_default()
    }
}
