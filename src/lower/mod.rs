//! Operators to kernel forms. Every collection is a function, so an input formula becomes a ground
//! formula over reads of leaves, in which constants stand for universals, totals, runs and images.
//! `Lowering::assume` does that and leaves the forms in the `Kernel` for the theories to check.

mod abstraction;
mod build;
mod define;
mod estimate;
mod kernel;
mod lemma;
mod linear;
mod member;
mod monotone;
mod names;
mod prefix;
mod quantifier;
mod read;
mod scalar;
mod star;
mod structure;
mod total;
mod tree;

pub use define::Definitions;
pub use kernel::{Kernel, Run, Star, Total, Universal};
pub use lemma::Lemma;
pub use linear::{Guard, Linear};
pub use names::{Names, Owner, Role, Route, Step, is_composite};
pub use quantifier::extend_each;
pub use read::Below;
pub use total::{Image, Range, confined};
pub use tree::{Language, OpaqueTree};

use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, OrderedSet, SortId, SortKind, TermId, Terms};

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

/// Writes times reads, above which chains of writes are named.
const MOST_READS_OVER_WRITES: usize = 2000;
/// Chains of at most so many writes are never worth it.
const SHORT_CHAIN: usize = 8;

#[derive(Default)]
pub struct Lowering {
    pub names: Names,
    pub kernel: Kernel,
    pub definitions: Definitions,
    /// Every ground formula so far, for the engine to take in order.
    pub asserted: Vec<(Lemma, TermId)>,
    /// The sorts whose universe the input mentions.
    pub universes: OrderedSet<SortId>,
    /// Whether some total is over a range.
    pub has_ranges: bool,
    options: Options,
    budget: Budget,
    stopped: Option<Reason>,
    steps: u32,
    /// What `Options::longest_range` takes for granted.
    restrictions: Vec<TermId>,
    lowered: Map<(TermId, names::Path), TermId>,
    members: Map<(TermId, TermId), TermId>,
    chains: Map<TermId, Option<Below>>,
    totals: Map<(total::Binder, TermId), total::Summed>,
    folds: Map<(TermId, TermId), TermId>,
    acceptance: Map<(TermId, Language), Vec<TermId>>,
    abstraction: abstraction::State,
}

impl Lowering {
    /// Lowers `assertions`, and each of `guarded` under its Boolean constant.
    pub fn new(
        t: &mut Terms,
        names: Names,
        (assertions, guarded): (&[TermId], &[(TermId, TermId)]),
        mut options: Options,
        budget: &Budget,
    ) -> Lowering {
        let roots: Vec<TermId> =
            assertions.iter().copied().chain(guarded.iter().map(|&(_, formula)| formula)).collect();
        let subterms = t.subterms(&roots);
        let count =
            |ops: [Op; 2]| subterms.iter().filter(|&&term| ops.contains(&t.op(term))).count();
        let writes = count([Op::Store, Op::VecSet]);
        let (definitions, stopped) = match Definitions::of(t, assertions, budget) {
            Ok(definitions) => (definitions, None),
            Err(reason) => (Definitions::default(), Some(reason)),
        };
        options.name_writes &= writes * writes.max(count([Op::Select, Op::VecGet]))
            > MOST_READS_OVER_WRITES
            && has_long_chain(t, &subterms, &definitions);
        let mut this = Lowering {
            names,
            definitions,
            options,
            stopped,
            budget: budget.clone(),
            ..Lowering::default()
        };
        let mut constraints = this.definitions.constraints.clone();
        let universes = subterms.iter().filter(|&&term| t.op(term) == Op::Universe);
        this.universes = universes.map(|&universe| t.sort(universe)).collect();
        constraints.extend(
            universe_constraints(t, &subterms, &this.universes)
                .into_iter()
                .map(|subset| (subset, true)),
        );

        for (constraint, holds) in constraints {
            if this.is_stopped() {
                break;
            }
            let lowered = this.at(t, constraint, &[]);
            let lowered = if holds { lowered } else { t.not(lowered) };
            this.assume(t, Lemma::Input, lowered);
        }
        for &(guard, formula) in guarded {
            this.assert_under(t, guard, formula);
        }
        for restriction in std::mem::take(&mut this.restrictions) {
            this.assume(t, Lemma::Input, restriction);
        }
        this
    }

    /// Asserts that an input formula holds if `guard` does.
    pub fn assert_under(&mut self, t: &mut Terms, guard: TermId, formula: TermId) {
        let lowered = self.at(t, formula, &[]);
        self.learn(t, Lemma::Input, guard, lowered);
    }

    /// The formulas of `asserted`, without their kinds.
    pub fn formulas(&self) -> Vec<TermId> {
        self.asserted.iter().map(|&(_, formula)| formula).collect()
    }

    /// Fails when the budget ran out during lowering, which leaves the kernel meaningless.
    pub fn intact(&self) -> Result<(), Reason> {
        self.stopped.clone().map_or(Ok(()), Err)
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

    /// Says that two handles differ only if what they hold does. Returns whether that is news.
    pub fn separate(&mut self, t: &mut Terms, a: TermId, b: TermId) -> bool {
        let first = t.variable(t.sort(a), &[]);
        let second = t.variable(t.sort(a), &[first]);
        let same = self.equal(t, &read::View::of(t, first), &read::View::of(t, second));
        let same = t.instantiate(same, &[(first, a), (second, b)]);
        let (apart, different) = (t.differ(a, b), t.not(same));
        self.learn(t, Lemma::Extensionality, apart, different)
    }
}

fn has_long_chain(t: &Terms, subterms: &[TermId], definitions: &Definitions) -> bool {
    let is_write = |term: &TermId| matches!(t.op(*term), Op::Store | Op::VecSet);
    let below = |&write: &TermId| Some(definitions.resolve(t, t.args(write)[0])).filter(is_write);
    subterms
        .iter()
        .copied()
        .filter(is_write)
        .any(|top| std::iter::successors(Some(top), below).nth(SHORT_CHAIN).is_some())
}

/// Each declared set lies within the universe of its sort, where the input mentions that.
fn universe_constraints(
    t: &mut Terms,
    subterms: &[TermId],
    sorts: &OrderedSet<SortId>,
) -> Vec<TermId> {
    let mut constraints = Vec::new();
    for &term in subterms {
        let is_set = matches!(
            (t.op(term), t.args(term), t.kind(t.sort(term))),
            (Op::App(_), [], SortKind::Set(_))
        );
        if is_set && sorts.contains(&t.sort(term)) {
            let universe = t.make(Op::Universe, &[], t.sort(term));
            constraints.push(t.make(Op::Subset, &[term, universe], SortId::BOOL));
        }
    }
    constraints
}
