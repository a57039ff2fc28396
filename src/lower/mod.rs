//! Operators to kernel forms. Every collection is a function, so an input formula becomes a ground
//! formula over reads of leaves, in which constants stand for universals, totals, runs and images.
//! `Lowering::assume` does that and leaves the forms in the `Kernel` for the theories to check.

mod abstraction;
mod basis;
mod bounds;
mod bridge;
mod build;
mod cells;
mod define;
mod estimate;
mod finite;
mod input;
mod kernel;
mod linear;
mod member;
mod monotone;
mod names;
mod occurrence;
mod prefix;
mod quantifier;
mod read;
mod real;
mod recursion;
pub mod relation;
mod respell;
mod scalar;
mod sequence;
mod shift;
mod star;
mod structure;
mod support;
mod total;
mod tree;
mod words;

pub use basis::Basis;
pub use bridge::{Extent, Wiring};
pub use define::{Definitions, Split, conjuncts, split};
pub use kernel::{Kernel, Run, Star, Total, Universal};
pub use linear::{Guard, Linear};
pub use names::{Names, Owner, Role, Route, Step, is_composite};
pub use quantifier::extend_each;
pub use read::Below;
pub use recursion::Prover;
pub use total::{Image, Range, Summed, confined};
pub use tree::Language;
pub use words::{Width, Words};

use crate::budget::{Budget, Reason};
use crate::scoped::{List, Table, scoped};
use crate::term::{TermId, Terms};

/// The target of a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    QfLia,
    QfUfLia,
}

/// The input term that stands in the way of a reduction.
#[derive(Clone, Copy, Debug)]
pub struct NoReduction {
    pub term: TermId,
    pub why: &'static str,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Name the links of chains of writes, where writing each read out would be quadratic.
    pub name_writes: bool,
    /// Look only for models in which each range of a total has at most so many cells.
    pub longest_range: Option<u32>,
}

#[derive(Default)]
pub struct Lowering {
    pub names: Names,
    pub kernel: Kernel,
    pub input: input::Input,
    pub definitions: Definitions,
    pub recursion: recursion::Recursion,
    /// Every ground formula so far, for the engine to take in order.
    pub asserted: List<(Basis, TermId)>,
    pub options: Options,
    /// That of the check in progress.
    pub budget: Budget,
    stopped: Option<Reason>,
    steps: u32,
    /// What `Options::longest_range` takes for granted, until the end of the batch.
    restrictions: Vec<TermId>,
    lowered: Table<(TermId, names::Path), TermId>,
    members: Table<(TermId, TermId), TermId>,
    chains: Table<TermId, Option<Below>>,
    totals: Table<(total::Binder, TermId), total::Summed>,
    folds: Table<(TermId, TermId), TermId>,
    acceptance: Table<(TermId, Language), Vec<TermId>>,
    spellings: Table<TermId, Option<TermId>>,
    /// The linear bounds that are asserted outright, by each term that they mention.
    bounds: Table<TermId, Vec<bounds::Bound>>,
    counting: finite::Counting,
    real_sums: real::RealSums,
    bridges: bridge::Bridges,
    abstraction: abstraction::State,
}
scoped!(Lowering:
    names, kernel, input, definitions, asserted,
    lowered, members, chains, totals, folds, acceptance, spellings,
    bounds, counting, real_sums, bridges, recursion, abstraction;
    options, budget, stopped, steps, restrictions
);

impl Lowering {
    pub fn new(options: Options) -> Lowering {
        Lowering { options, ..Lowering::default() }
    }

    /// The formulas of `asserted`, without their kinds.
    pub fn formulas(&self) -> Vec<TermId> {
        self.asserted.iter().map(|&(_, formula)| formula).collect()
    }

    /// Fails when the budget ran out during lowering, which leaves the kernel meaningless.
    pub fn intact(&self) -> Result<(), Reason> {
        self.stopped.clone().map_or(Ok(()), Err)
    }

    /// Forgets that lowering stopped. The scope in which it did must have been left.
    pub fn resume(&mut self) {
        self.stopped = None;
    }

    /// Polls the budget now and then.
    fn is_stopped(&mut self) -> bool {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(64) { self.must_stop() } else { self.stopped.is_some() }
    }

    /// Polls the budget, before a step that may take long.
    fn must_stop(&mut self) -> bool {
        self.stopped = self.stopped.take().or_else(|| self.budget.poll().err());
        self.stopped.is_some()
    }

    /// That two handles hold the same value.
    pub fn hold_the_same(&mut self, t: &mut Terms, a: TermId, b: TermId) -> TermId {
        let first = t.variable(t.sort(a), &[]);
        let second = t.variable(t.sort(a), &[first]);
        let same = self.equal(t, &read::View::of(t, first), &read::View::of(t, second));
        t.instantiate(same, &[(first, a), (second, b)])
    }
}
