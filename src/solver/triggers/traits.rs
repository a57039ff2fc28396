//! What occurs in a formula, which decides who should see it first.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::engine::{is_plain_operator, is_plain_sort};
use crate::term::{Map, Op, OrderedMap, Set, SortId, SortKind, TermId, Terms};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits(u8);

impl Traits {
    pub const QUANTIFIED: Traits = Traits(1);
    pub const TRIGGERED: Traits = Traits(2);
    /// An operator, sort or definition that is ours and not the engine's.
    pub const FOREIGN: Traits = Traits(4);
    /// A symbol to which the prelude gives a meaning.
    pub const INTERPRETED: Traits = Traits(8);
    /// A variable is more than an index or a side of a guard, so instances can breed new terms.
    pub const NESTED: Traits = Traits(16);
    pub const ARRAYS: Traits = Traits(32);
    /// A variable that is no number, as in the axioms by which a verifier defines its own types.
    pub const AXIOMATIC: Traits = Traits(64);

    pub const fn with(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }

    /// Whether it has any of these.
    pub fn has(self, other: Traits) -> bool {
        self.0 & other.0 != 0
    }

    fn when(self, condition: bool) -> Traits {
        if condition { self } else { Traits::default() }
    }
}

/// Of some formulas together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    pub traits: Traits,
    pub quantifiers: usize,
    pub nodes: usize,
    /// The same for formulas that are built alike, even after their ids have been used for others.
    pub fingerprint: u64,
}

/// The traits of every subterm of the formulas met so far.
#[derive(Default)]
pub struct Survey {
    known: OrderedMap<TermId, (Traits, u32)>,
    plain_sorts: Map<SortId, bool>,
    pub summary: Summary,
}

impl Survey {
    pub fn add(&mut self, t: &Terms, formula: TermId, meanings: &Set<String>) {
        for term in t.post_order(&[formula], |term| !self.known.contains_key(&term)) {
            let mut traits = self.at_root(t, term, meanings);
            let mut hash = match t.op(term) {
                Op::Numeral(at) => FxBuildHasher.hash_one(t.integer_at(at)),
                Op::Decimal(at) => FxBuildHasher.hash_one(t.rational_at(at)),
                Op::Text(at) => FxBuildHasher.hash_one(t.text_at(at)),
                op => FxBuildHasher.hash_one((op, t.sort(term))),
            };
            for argument in t.args(term) {
                let (theirs, their_hash) = self.known[argument];
                traits = traits.with(theirs);
                hash = FxBuildHasher.hash_one((hash, their_hash));
            }
            self.summary.quantifiers += usize::from(is_quantifier(t, term));
            self.known.insert(term, (traits, (hash ^ hash >> 32) as u32));
        }
        let (traits, hash) = self.known[&formula];
        self.summary.traits = self.summary.traits.with(traits);
        self.summary.nodes = self.known.len();
        self.summary.fingerprint = FxBuildHasher.hash_one((self.summary.fingerprint, hash));
    }

    /// Forgets the formulas added since the summary was taken.
    pub fn restore(&mut self, summary: Summary) {
        self.known.truncate(summary.nodes);
        self.summary = summary;
    }

    /// None for a term that is part of no formula here.
    pub fn of(&self, term: TermId) -> Traits {
        self.known.get(&term).map_or(Traits::default(), |&(traits, _)| traits)
    }

    fn at_root(&mut self, t: &Terms, term: TermId, meanings: &Set<String>) -> Traits {
        let (op, sort) = (t.op(term), t.sort(term));
        let is_plain = is_plain_operator(op)
            && (matches!(sort, SortId::BOOL | SortId::INT)
                || *self.plain_sorts.entry(sort).or_insert_with(|| is_plain_sort(t, sort)));
        let of_operator = match op {
            Op::Forall | Op::Exists => Traits::QUANTIFIED,
            Op::Var(_) => Traits::AXIOMATIC.when(!matches!(sort, SortId::INT | SortId::REAL)),
            Op::Trigger => Traits::TRIGGERED,
            Op::Select | Op::Store | Op::ConstArray | Op::Lambda => Traits::ARRAYS,
            Op::App(symbol) if t.definition(symbol).is_some() => Traits::FOREIGN,
            Op::App(symbol) => Traits::INTERPRETED
                .when(!meanings.is_empty() && meanings.contains(&*t.symbol(symbol).name)),
            _ => Traits::default(),
        };
        of_operator.with(Traits::FOREIGN.when(!is_plain)).with(Traits::NESTED.when(nests(t, term)))
    }
}

pub fn is_quantifier(t: &Terms, term: TermId) -> bool {
    matches!(t.op(term), Op::Forall | Op::Exists)
}

/// Whether a term can head a trigger.
pub fn is_application(t: &Terms, term: TermId) -> bool {
    let op = t.op(term);
    matches!(op, Op::App(_) | Op::Construct(_) | Op::Field(..)) || op >= Op::Select && !op.binds()
}

/// Whether the root of a term takes a variable out of the array property fragment.
pub fn nests(t: &Terms, term: TermId) -> bool {
    if t.is_closed(term) {
        return false;
    }
    let is_variable = |term: TermId| matches!(t.op(term), Op::Var(_));
    let is_collection = |term: TermId| t.index_and_cell(t.sort(term)).is_some();
    let is_computed = |term: TermId| !t.is_closed(term) && !is_variable(term);
    match (t.op(term), t.args(term)) {
        (Op::Var(_), _) => {
            is_collection(term) || matches!(t.kind(t.sort(term)), SortKind::Datatype(_))
        }
        (Op::Eq, &[a, b]) => is_variable(a) && is_computed(b) || is_variable(b) && is_computed(a),
        (Op::Select, &[_, index]) => is_computed(index),
        (_, args) if is_application(t, term) => args.iter().any(|&arg| is_computed(arg)),
        _ => false,
    }
}
