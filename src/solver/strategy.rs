//! Who works on a check when: a table of attempts, each with its condition and its effort. The first
//! answer stands. The refinement loop does nearly all, and the others get a turn when it is slow to
//! end. Turns are measured in rounds and in the engine's effort, never in time, so answers are
//! reproducible.

use super::versions::Breadth::{self, Simple, Wide};
use Attempt::{
    Afresh, Banded, Counted, Delegate, FewRows, Glance, Induction, Inside, Loop, Ranks, Relations,
    Reseeded, ShortRanges, SmallNumbers, SmallTrees, Versions,
};
use Condition::{
    Calls, Diagonal, Few, Flat, Images, Languages, Layered, Many, ManySteps, Mixed, Narrow, Nested,
    Plain, Quantified, Ranges, Regular, Relational, Shifts, Small, Stars, Steps, Strained,
    Summarised, Trees,
};

/// Something that is true of a problem.
#[derive(Clone, Copy)]
pub enum Condition {
    /// Its search takes it in piece by piece or has served other checks, or neither.
    Layered,
    Flat,
    /// It is a program with guesses left to try, or a long one.
    Steps,
    ManySteps,
    /// It is such a program, whose steps choose what to do and are many or much alike.
    Regular,
    /// It takes tuples apart and puts them together inside collections.
    Relational,
    /// It asks about the members of one collection for each member of another.
    Nested,
    /// It has declared trees, or such trees are asked about several languages.
    Trees,
    Languages,
    Stars,
    /// It has a total over a range.
    Ranges,
    Images,
    /// Totals have been carried across a shift or a recurrence, whose instances may never end.
    Shifts,
    /// Closed forms stand in for axioms, which the engine would only unfold.
    Summarised,
    /// It calls a recursive function that has no closed form.
    Calls,
    /// It has a universal outside the decided fragment.
    Quantified,
    /// Two variables that are compared index one cell.
    Diagonal,
    /// It has, or has not, only what the engine gives a meaning itself.
    Plain,
    Mixed,
    /// Its universals are few, or are not.
    Few,
    Many,
    /// None of them has more than two variables.
    Narrow,
    /// It is the user's own, and has few terms.
    Small,
    /// The main search used up the effort of its last turn.
    Strained,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    /// The main search, up to a round. With an effort, a failure is not final.
    Loop { last_round: usize, effort: Option<u32> },
    /// Replaces the main search by one that takes in all assertions at once.
    Afresh,
    /// A new search under a later seed, with an effort. The first candidates decide which points get
    /// named, and an unlucky choice makes every later round hard.
    Reseeded(u32, u32),
    /// Facts carried along the steps of a program, and runs through a few of them, with so many guesses.
    Versions(Breadth),
    /// The main search on a program, with so many shares of effort. A share grows with the size of the
    /// program and with that of a step, as the cost of following it does.
    Glance(usize),
    /// The searches on a problem about relations, once it is rewritten.
    Relations,
    /// A model in which each set and bag has few elements, with an effort.
    FewRows(usize, u64),
    /// A model in which the declared trees are small.
    SmallTrees,
    /// So many rounds for a model in which matrices are constant on each side of the diagonal.
    Banded(usize),
    /// A model in which each range has at most so many cells.
    ShortRanges(u32),
    /// So many rounds with a wish for small numbers, which ends a drift toward large ones.
    SmallNumbers(usize),
    /// So many rounds that count the elements up to each one, as sorted permutations need.
    Ranks(usize),
    /// So many rounds in which the values of cells that all differ are counted.
    Counted(usize),
    /// So many rounds without the universals outside the fragment.
    Inside(usize),
    /// So many rounds on a least model, which is a proof by induction.
    Induction(usize),
    /// The engine's own quantifier instantiation, with an effort.
    Delegate(Option<u32>),
}

impl Attempt {
    /// Whether it only looks among models of one shape, which is no use twice.
    pub fn is_template(self) -> bool {
        matches!(self, SmallTrees | ShortRanges(_))
    }
}

const fn until(last_round: usize) -> Attempt {
    Loop { last_round, effort: None }
}

const MILLION: u32 = 1_000_000;

pub const STRATEGY: &[(&[Condition], Attempt)] = &[
    (&[Relational], Relations),
    (&[Flat, ManySteps, Regular], Versions(Wide)),
    (&[Calls, Quantified, Mixed], Delegate(Some(MILLION / 4))),
    (&[Layered], Loop { last_round: 8, effort: Some(40_000) }),
    (&[Regular], Glance(1)),
    (&[Regular], Versions(Simple)),
    (&[Regular], Glance(8)),
    (&[Regular], Versions(Wide)),
    (&[Languages], SmallTrees),
    (&[Steps], Loop { last_round: 12, effort: Some(3 * MILLION) }),
    (&[Steps], Versions(Wide)),
    (&[Quantified, Few, Narrow], Loop { last_round: 4, effort: Some(5 * MILLION) }),
    (&[Summarised], Loop { last_round: 24, effort: Some(5 * MILLION) }),
    (&[Shifts], Inside(24)),
    (&[Diagonal, Few], Banded(12)),
    (&[Calls], until(6)),
    (&[Calls], Induction(8)),
    (&[Layered, Quantified], Afresh),
    (&[Layered], Loop { last_round: 24, effort: Some(20 * MILLION) }),
    (&[Layered], Afresh),
    (&[Quantified, Nested], FewRows(2, MILLION as u64)),
    (&[Quantified, Plain], Delegate(Some(4 * MILLION))),
    (&[Quantified, Mixed, Many], Delegate(Some(MILLION / 4))),
    (&[Diagonal, Many], Banded(12)),
    (&[Quantified, Mixed, Many], Inside(12)),
    (&[Small], Loop { last_round: 12, effort: Some(MILLION / 4) }),
    (&[Strained, Small, Ranges], ShortRanges(3)),
    (&[Strained, Small, Trees], SmallTrees),
    (&[Strained, Small], Reseeded(1, MILLION / 4)),
    (&[Strained, Small, Ranges], ShortRanges(6)),
    (&[Strained, Small], Reseeded(2, MILLION / 2)),
    (&[], until(12)),
    (&[Nested], FewRows(4, 4 * MILLION as u64)),
    (&[Ranges], ShortRanges(3)),
    (&[], Counted(24)),
    (&[Ranges, Images], Ranks(36)),
    (&[Quantified, Plain], Delegate(Some(16 * MILLION))),
    // Without our theories the engine refutes soon or never, so the loop gets its rounds first.
    (&[Quantified, Mixed], Delegate(Some(2 * MILLION))),
    (&[Small], Loop { last_round: 30, effort: Some(MILLION / 4) }),
    (&[Strained, Small], Reseeded(3, MILLION / 4)),
    (&[Strained, Small], Reseeded(4, MILLION / 2)),
    (&[], until(30)),
    (&[Stars], SmallNumbers(30)),
    (&[Nested], FewRows(8, MILLION as u64)),
    (&[Ranges], ShortRanges(6)),
    (&[Ranges, Images], Ranks(90)),
    (&[Quantified, Plain], Delegate(Some(64 * MILLION))),
    (&[Quantified, Mixed], Delegate(Some(8 * MILLION))),
    (&[], until(120)),
    (&[Nested], FewRows(8, 16 * MILLION as u64)),
    (&[Ranges], ShortRanges(16)),
    (&[Ranges, Images], Ranks(360)),
    (&[Quantified], Delegate(Some(256 * MILLION))),
    (&[], until(usize::MAX)),
    (&[Quantified, Plain], Delegate(None)),
    (&[Quantified, Mixed], Delegate(Some(1024 * MILLION))),
];

/// After `sat`, when someone will read the model: the longest range to try it with, then any.
pub const READABLE_RANGES: [Option<u32>; 2] = [Some(4), None];
