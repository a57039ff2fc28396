//! Input to kernel forms. Every collection is a function, so an input formula becomes a formula over reads
//! of leaves, with universals, totals, runs and images; `ground` then puts a constant in the place of each
//! of those. Lowering only translates: it states no lemma and guesses nothing.

mod bounds;
mod cells;
mod estimate;
mod ground;
mod image;
mod member;
mod names;
mod occurrence;
mod read;
mod scalar;
mod sequence;
mod shift;
mod structure;
mod support;
mod total;
mod tree;

pub use ground::{Run, Total};
pub use image::Image;
pub use names::{Key, Names, Owner, Role, Route, Step, is_composite};
pub use read::{Below, Write};
pub use shift::Guarded;
pub use total::{Range, Summed, confined};
pub use tree::Language;

use crate::budget::Reason;
use crate::rewrite::{Input, Rewriting};
use crate::scoped::{List, Saved, Table, scoped};
use crate::term::{Int, OrderedSet, SortId, SymbolId, TermId, Terms};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Name the links of chains of writes, where writing each read out would be quadratic.
    pub name_writes: bool,
    /// Look only for models in which each range of a total has at most so many cells.
    pub longest_range: Option<u32>,
    /// Keep notes from which a proof can be made.
    pub keeps_notes: bool,
    /// Forget that equal sequences agree out of bounds. A read then means the same in a proof as in the
    /// kernel, but a candidate may be no model.
    pub reads_plainly: bool,
}

/// What the input is like. It picks among translations that mean the same.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Whether it multiplies unknowns, so that lemmas may too.
    pub is_nonlinear: bool,
    /// Whether some total is over a range.
    pub has_ranges: bool,
    /// Whether writing out each read of a chain of writes would be quadratic.
    pub has_long_chains: bool,
    pub has_sequences: bool,
    /// Whether it reads vectors or sequences, which tests each index against the bounds.
    pub has_tested_reads: bool,
}

#[derive(Default)]
pub struct Lowering {
    pub rewriting: Rewriting,
    pub traits: Saved<Traits>,
    pub names: Names,
    pub writes: Table<SymbolId, Write>,
    pub images: Table<SymbolId, Image>,
    /// Trees that no constructor builds, by their handles.
    pub trees: Table<TermId, tree::OpaqueTree>,
    /// What the input asks about trees of each sort.
    pub measures: Table<SortId, OrderedSet<tree::Measure>>,
    /// Formulas that the translations so far take for granted. The symbols that they bring make them true.
    pub side_conditions: List<TermId>,
    /// What `Options::longest_range` takes for granted.
    pub restrictions: List<TermId>,
    /// For proofs: each choice, with the law by which it exists and that law's arguments, as input terms.
    pub choices: Table<TermId, (&'static str, Vec<TermId>)>,
    pub options: Options,
    refused: Saved<Option<Reason>>,
    /// The last element of each declared sort that the input names by its number.
    pub last_elements: Table<SortId, Int>,
    lowered: Table<(TermId, names::Path), TermId>,
    members: Table<(TermId, TermId), TermId>,
    chains: Table<TermId, Option<Below>>,
    totals: Table<(total::Binder, TermId), Summed>,
    folds: Table<(TermId, TermId), TermId>,
    acceptance: Table<(TermId, Language), Vec<TermId>>,
    bounds: bounds::Bounds,
    forms: ground::Forms,
}
scoped!(Lowering:
    rewriting, traits, names, writes, images, trees, measures, side_conditions, restrictions, choices,
    refused, last_elements, lowered, members, chains, totals, folds, acceptance, bounds, forms;
    options
);

impl Lowering {
    pub fn new(options: Options) -> Lowering {
        Lowering { options, ..Lowering::default() }
    }

    /// The kernel term for an input term of a scalar sort.
    pub fn translate(&mut self, t: &mut Terms, Input(term): Input) -> TermId {
        self.at(t, term, &[])
    }

    /// The same for one cell of an array.
    pub fn translate_cell(&mut self, t: &mut Terms, Input(array): Input, index: TermId) -> TermId {
        self.at(t, array, &[Step::At(index)])
    }

    /// Fails when something had no translation, which leaves the kernel meaningless.
    pub fn intact(&self) -> Result<(), Reason> {
        self.refused.clone().map_or(Ok(()), Err)
    }

    fn noted(&mut self, choice: TermId, law: &'static str, arguments: &[TermId]) -> TermId {
        if self.options.keeps_notes {
            self.choices.insert(choice, (law, arguments.to_vec()));
        }
        choice
    }

    /// That two handles hold the same value.
    pub fn hold_the_same(&mut self, t: &mut Terms, a: TermId, b: TermId) -> TermId {
        let first = t.variable(t.sort(a), &[]);
        let second = t.variable(t.sort(a), &[first]);
        let same = self.equal(t, &read::View::of(t, first), &read::View::of(t, second));
        t.instantiate(same, &[(first, a), (second, b)])
    }
}
