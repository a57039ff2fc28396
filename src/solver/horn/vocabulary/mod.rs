//! What each predicate's invariant might speak of, read off the clauses. A *word* is a term over the predicate's
//! parameters and a few fixed variables, with its use.
//!
//! `harvest` and `loops` find words in one clause, `claims` carries what a goal wants backward, and `tables` makes
//! guesses of them.

mod claims;
mod harvest;
mod loops;
mod tables;
mod view;

use crate::clauses::{System, bundle, rebuild};
use crate::term::{Op, OrderedMap, OrderedSet, SortId, TermId, Terms};
use crate::tuning::{MOST_WORDS, SPREADING_ROUNDS};
pub use tables::tables;
use view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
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
}

#[derive(Clone, Default)]
pub struct Words(OrderedMap<Kind, OrderedSet<TermId>>);

impl Words {
    fn add(&mut self, kind: Kind, word: TermId) -> bool {
        let words = self.0.entry(kind).or_default();
        words.len() < MOST_WORDS && words.insert(word)
    }

    fn of(&self, kind: Kind) -> Vec<TermId> {
        self.0.get(&kind).into_iter().flatten().copied().collect()
    }

    /// The parts of the words of a kind.
    fn tuples<const N: usize>(&self, t: &Terms, kind: Kind) -> Vec<[TermId; N]> {
        self.of(kind).into_iter().filter_map(|word| t.args(word).try_into().ok()).collect()
    }

    fn all(&self) -> Vec<(Kind, TermId)> {
        self.0
            .iter()
            .flat_map(|(&kind, words)| words.iter().map(move |&word| (kind, word)))
            .collect()
    }
}

/// The variables of universal guesses are the first few numbered ones, and that of totals is the next.
const POINTS: u32 = 4;

fn point(t: &mut Terms, sort: SortId, number: usize) -> TermId {
    t.numbered_variable(sort, number as u32)
}

fn summed(t: &mut Terms, sort: SortId) -> TermId {
    t.numbered_variable(sort, POINTS)
}

fn is_point(t: &Terms, x: TermId) -> bool {
    let first = Terms::NUMBERED_VARIABLES / 2;
    matches!(t.op(x), Op::Var(number) if (first..=first + POINTS).contains(&number))
}

pub fn points_of(t: &Terms, term: TermId) -> Vec<TermId> {
    t.free(term).iter().copied().filter(|&x| is_point(t, x)).collect()
}

/// Puts a term in the place of each occurrence of another.
fn replaced(t: &mut Terms, term: TermId, old: TermId, new: TermId) -> TermId {
    match t.op(old) {
        Op::Var(_) => t.substitute_with(term, &[(old, new)], rebuild),
        _ => t.rewrite(term, rebuild, |_, part| (part == old).then_some(new)),
    }
}

/// The collection and the index of a read or a write.
fn access(t: &Terms, term: TermId) -> Option<(TermId, TermId)> {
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
fn accesses(t: &Terms, terms: &[TermId]) -> OrderedSet<(TermId, TermId)> {
    t.post_order(terms, |part| !t.op(part).binds())
        .into_iter()
        .filter_map(|part| access(t, part))
        .collect()
}

/// Whether a term is about more than scalars.
fn reads(t: &Terms, term: TermId) -> bool {
    t.free(term).iter().any(|&x| t.index_and_cell(t.sort(x)).is_some())
}

fn is_atom(t: &Terms, term: TermId) -> bool {
    let is_connective = matches!(t.op(term), Op::Not | Op::And | Op::Or | Op::Ite | Op::Trigger);
    t.sort(term) == SortId::BOOL && !is_connective && !t.is_closed(term)
}

/// The words of each predicate. In each clause, the scalar arguments of the first atom are distinct variables.
pub fn vocabulary(t: &mut Terms, system: &System) -> Vec<Words> {
    let mut all = vec![Words::default(); system.predicates.len()];
    let views = Vec::from_iter(system.clauses.iter().map(|clause| {
        Vec::from_iter(
            clause.atoms().map(|atom| View::new(t, &system.predicates[atom.predicate], atom)),
        )
    }));
    let walks = loops::walks(t, system, &views);
    // Goals first, since the number of words is bounded.
    let mut order = Vec::from_iter(0..views.len());
    order
        .sort_by_key(|&at| (system.clauses[at].head.is_some(), system.clauses[at].body.is_empty()));
    for &at in &order {
        let (clause, mut words) = (&system.clauses[at], Words::default());
        loops::harvest(t, clause, &views[at], &walks, &mut words);
        harvest::harvest(t, clause, &views[at], &walks, &mut words);
        for (kind, word) in words.all() {
            let is_own = matches!(kind, Kind::Effect | Kind::Wish);
            for view in views[at].iter().take(if is_own { 1 } else { usize::MAX }) {
                view.take(t, word)
                    .into_iter()
                    .for_each(|own| _ = all[view.predicate].add(kind, own));
            }
        }
    }
    claims::carry_back(t, system, &views, &walks, &mut all);
    let mut carried = crate::term::Set::default();
    for _ in 0..SPREADING_ROUNDS {
        for (at, views) in views.iter().enumerate() {
            for (place, from) in views.iter().enumerate() {
                for (kind, word) in all[from.predicate].all() {
                    if kind == Kind::Wish || !carried.insert((at, place, kind, word)) {
                        continue;
                    }
                    let Some(word) = from.give(t, word) else { continue };
                    let first = if kind == Kind::Effect { place + 1 } else { 0 };
                    for (_, to) in views.iter().enumerate().skip(first).filter(|own| own.0 != place)
                    {
                        to.take(t, word)
                            .into_iter()
                            .for_each(|own| _ = all[to.predicate].add(kind, own));
                    }
                }
            }
        }
    }
    all
}

fn claim(t: &mut Terms, guard: &[TermId], body: TermId) -> TermId {
    let guard = t.and(guard);
    bundle(t, &[guard, body])
}
