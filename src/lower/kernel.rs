//! The kernel forms that the ground formula depends on, and the ground terms that it reads.

use super::prefix::Prefix;
use super::read::Write;
use super::total::{Image, Range};
use super::tree::{Measure, OpaqueTree};
use crate::scoped::{List, Table, scoped};
use crate::term::{OrderedSet, SortId, SymbolId, TermId};

/// `atom → ∀variables. body`. The other direction needs only a witness, and has one already.
#[derive(Clone, Debug)]
pub struct Universal {
    pub atom: TermId,
    pub variables: Vec<TermId>,
    pub body: TermId,
}

/// `finite` says that `summand` is non-zero at finitely many `x`, and then they add up to `value`.
#[derive(Clone, Copy, Debug)]
pub struct Total {
    pub value: TermId,
    pub finite: TermId,
    pub x: TermId,
    pub summand: TermId,
}

/// `atom` says that the indices of `range` spell a word of `regex`.
#[derive(Clone, Debug)]
pub struct Run {
    pub atom: TermId,
    pub range: Range,
    pub regex: TermId,
    pub x: TermId,
    /// The predicates on `x` that `regex` reads.
    pub letters: Vec<TermId>,
}

/// `atom` says that `targets` is a sum of vectors that satisfy `predicate`, a curried lambda.
#[derive(Clone, Debug)]
pub struct Star {
    pub atom: TermId,
    pub predicate: TermId,
    pub targets: Vec<TermId>,
    /// The summands are the points of a sparse set, and these terms give their coordinates.
    pub present: SymbolId,
    pub entries: Vec<TermId>,
    /// Whether the input depends on the atom being false.
    pub denied: bool,
}

#[derive(Debug, Default)]
pub struct Kernel {
    pub universals: List<Universal>,
    pub totals: List<Total>,
    pub runs: List<Run>,
    pub stars: Table<TermId, Star>,
    pub writes: Table<SymbolId, Write>,
    pub images: Table<SymbolId, Image>,
    /// For a total that is an image's count, the element that it counts.
    pub counted: Table<TermId, TermId>,
    /// By summand.
    pub prefixes: Table<TermId, Prefix>,
    /// Trees that no constructor builds, by their handles.
    pub trees: Table<TermId, OpaqueTree>,
    /// What the input asks about trees of each sort.
    pub measures: Table<SortId, OrderedSet<Measure>>,
    /// Constants and applications that occur in the ground formula or as parameters of a form.
    pub reads: List<TermId>,
    /// Terms whose values the theories have asked for.
    pub tracked: List<TermId>,
    /// Ground terms of declared, collection and tree sorts.
    pub opaque: List<TermId>,
    /// Lists of terms that the input asserts to be pairwise distinct.
    pub distinct: List<TermId>,
}
scoped!(Kernel:
    universals, totals, runs, stars, writes, images, counted, prefixes, trees, measures,
    reads, tracked, opaque, distinct
);
