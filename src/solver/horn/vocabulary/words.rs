//! A *word* is a term over a predicate's parameters and a few fixed variables, with its use.

use crate::clauses::{bundle, rebuild};
use crate::term::{Linear, Op, OrderedMap, OrderedSet, SortId, TermId, Terms};
use crate::tuning::MOST_WORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An integer, perhaps at some points.
    Number,
    /// An atom that the program tests, perhaps at some points.
    Condition,
    /// An atom that may hold throughout.
    Fact,
    /// The points at which something is done.
    Guard,
    /// A term over `summed`, to be added up over ranges; and one for all indices too.
    Walked,
    Keyed,
    /// A least or greatest cell that the program speaks of, to be taken over other ranges too.
    Extreme,
    /// A sequence that is compared with another as a whole.
    Ordered,
    /// An array that starts with one value in all cells.
    Blank,
    /// `[array, lo, hi]`.
    Span,
    /// `[array, index]`: a loop has done the cells below the index, or those from it on.
    Below,
    From,
    /// `[array, index]`, which the state holds.
    Position,
    Counter,
    /// `[guard, body]`: that a loop has left behind, or that a goal wants.
    Effect,
    Wish,
    /// A wish that is less likely to be needed.
    Afterthought,
}

#[derive(Clone, Default)]
pub struct Words(OrderedMap<Kind, OrderedSet<TermId>>);

impl Words {
    pub fn add(&mut self, kind: Kind, word: TermId) -> bool {
        let words = self.0.entry(kind).or_default();
        words.len() < MOST_WORDS && words.insert(word)
    }

    pub fn of(&self, kind: Kind) -> Vec<TermId> {
        self.0.get(&kind).into_iter().flatten().copied().collect()
    }

    /// The parts of the words of a kind.
    pub fn tuples<const N: usize>(&self, t: &Terms, kind: Kind) -> Vec<[TermId; N]> {
        self.of(kind).into_iter().filter_map(|word| t.args(word).try_into().ok()).collect()
    }

    pub fn all(&self) -> Vec<(Kind, TermId)> {
        self.0
            .iter()
            .flat_map(|(&kind, words)| words.iter().map(move |&word| (kind, word)))
            .collect()
    }
}

/// The variables of universal guesses are the first few numbered ones, and that of totals is the next.
pub const POINTS: u32 = 4;

pub fn point(t: &mut Terms, sort: SortId, number: usize) -> TermId {
    t.numbered_variable(sort, number as u32)
}

pub fn summed(t: &mut Terms, sort: SortId) -> TermId {
    t.numbered_variable(sort, POINTS)
}

pub fn is_point(t: &Terms, x: TermId) -> bool {
    let first = Terms::NUMBERED_VARIABLES / 2;
    matches!(t.op(x), Op::Var(number) if (first..=first + POINTS).contains(&number))
}

pub fn points_of(t: &Terms, term: TermId) -> Vec<TermId> {
    t.free(term).iter().copied().filter(|&x| is_point(t, x)).collect()
}

/// Puts a term in the place of each occurrence of another.
pub fn replaced(t: &mut Terms, term: TermId, old: TermId, new: TermId) -> TermId {
    match t.op(old) {
        Op::Var(_) => t.substitute_with(term, &[(old, new)], rebuild),
        _ => t.rewrite(term, rebuild, |_, part| (part == old).then_some(new)),
    }
}

/// The collection and the index of a read or a write.
pub fn access(t: &Terms, term: TermId) -> Option<(TermId, TermId)> {
    let (mut collection, index) = match (t.op(term), t.args(term)) {
        (Op::Select | Op::Store | Op::VecGet, &[collection, index, ..]) => (collection, index),
        (Op::Member | Op::Count, &[index, collection]) => (collection, index),
        (Op::Singleton | Op::Copies, &[index, ..]) => (term, index),
        _ => return None,
    };
    while let (Op::Store, &[below, ..]) | (Op::Ite, &[_, _, below]) =
        (t.op(collection), t.args(collection))
    {
        collection = below;
    }
    Some((collection, index))
}

/// Those outside binders.
pub fn accesses(t: &Terms, terms: &[TermId]) -> OrderedSet<(TermId, TermId)> {
    t.post_order(terms, |part| !t.op(part).binds())
        .into_iter()
        .filter_map(|part| access(t, part))
        .collect()
}

/// Whether a term is about more than scalars.
pub fn reads(t: &Terms, term: TermId) -> bool {
    t.free(term).iter().any(|&x| t.index_and_cell(t.sort(x)).is_some())
}

pub fn is_atom(t: &Terms, term: TermId) -> bool {
    let is_connective = matches!(t.op(term), Op::Not | Op::And | Op::Or | Op::Ite | Op::Trigger);
    t.sort(term) == SortId::BOOL && !is_connective && !t.is_closed(term)
}

pub fn claim(t: &mut Terms, guard: &[TermId], body: TermId) -> TermId {
    let guard = t.and(guard);
    bundle(t, &[guard, body])
}

/// Adds the parts of a sum, with one term in the place of another.
pub fn add_summand(
    t: &mut Terms,
    words: &mut Words,
    kind: Kind,
    (old, new): (TermId, TermId),
    sum: TermId,
) {
    let sum = replaced(t, sum, old, new);
    for (mut part, _) in Linear::difference(t, sum, TermId::ZERO).monomials {
        if let Some((test, _)) = t.as_guarded(part).filter(|&(_, value)| t.as_int(value).is_some())
        {
            part = t.indicator(test);
        }
        if reads(t, part) && t.free(new).iter().any(|&k| t.mentions(part, k) && is_point(t, k)) {
            words.add(kind, part);
        }
    }
}
