//! Takes assertions in, a batch at a time, and keeps what later batches must know of earlier ones.

use super::define::{self, Definitions};
use super::sequence::is_sequence;
use super::words::{Width, WordUse, is_arithmetic};
use super::{Basis, Lowering, Step, is_composite};
use crate::scoped::{List, Members, Saved, Table, scoped};
use crate::term::{BvOp, Int, Op, SortId, SortKind, SymbolId, TermId, Terms};
use crate::tuning::{MOST_READS_OVER_WRITES, SHORT_CHAIN};

/// What the assertions so far mention.
#[derive(Default)]
pub struct Input {
    pub symbols: Members<SymbolId>,
    /// The sorts whose universe they mention.
    pub universes: Members<SortId>,
    /// The last element of each declared sort that they name by its number.
    pub last_elements: Table<SortId, Int>,
    pub traits: Saved<Traits>,
    sets: List<TermId>,
    sorts: Members<SortId>,
    words: Table<u32, WordUse>,
}
scoped!(Input: symbols, universes, last_elements, traits, sets, sorts, words);

#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Whether they multiply unknowns, so that lemmas may too.
    pub is_nonlinear: bool,
    /// Whether some total is over a range.
    pub has_ranges: bool,
    /// Whether writing out each read of a chain of writes would be quadratic.
    pub has_long_chains: bool,
    pub has_sequences: bool,
    /// Whether they read vectors or sequences, which tests each index against the bounds.
    pub has_tested_reads: bool,
    writes: usize,
    reads: usize,
    lowered_definitions: usize,
}

impl Lowering {
    /// Lowers the new definitions of scalars and of arrays that are written to, and their sums if the input
    /// has any, though nothing reads them yet. Each inner scope would otherwise do that again.
    pub fn lower_definitions(&mut self, t: &mut Terms) {
        let first = std::mem::replace(
            &mut self.input.traits.lowered_definitions,
            self.definitions.terms.len(),
        );
        for at in first..self.definitions.terms.len() {
            let term = self.definitions.terms[at];
            match (t.op(term), t.index_and_cell(t.sort(term))) {
                (Op::Add | Op::Sub, _) => _ = self.at(t, term, &[]),
                (Op::Store, Some((index, cell)))
                    if self.input.traits.has_long_chains && !is_composite(t, cell) =>
                {
                    let x = t.variable(index, &[]);
                    let summand = self.at(t, term, &[Step::At(x)]);
                    if cell == SortId::INT && !self.kernel.totals.is_empty() {
                        self.total(t, x, None, summand);
                    }
                }
                _ => {}
            }
        }
    }

    /// Lowers `assertions`, and each of `guarded` under its Boolean constant.
    pub fn take_in(&mut self, t: &mut Terms, assertions: &[TermId], guarded: &[(TermId, TermId)]) {
        // A constant that an earlier batch mentions may have been lowered, so it cannot be defined.
        let is_new = |symbol: SymbolId| {
            !self.input.symbols.contains(&symbol) && !self.recursion.mentioned.contains(&symbol)
        };
        let mut constraints = match define::split(t, assertions, is_new, &self.budget) {
            Ok(split) => {
                split
                    .terms
                    .into_iter()
                    .for_each(|(symbol, term)| self.definitions.terms.insert(symbol, term));
                split.constraints
            }
            Err(reason) => return self.stopped = Some(reason),
        };
        constraints.retain(|&(constraint, holds)| !holds || !self.recursion.has_taken(constraint));
        let roots = assertions.iter().copied().chain(guarded.iter().map(|&(_, formula)| formula));
        let subsets = self.input.survey(t, &roots.collect::<Vec<TermId>>(), &self.definitions);
        constraints.extend(subsets.into_iter().map(|subset| (subset, true)));
        if self.input.traits.has_sequences || self.input.traits.has_tested_reads {
            // Bounds come first, so that they can settle the tests in the others.
            constraints.sort_by_cached_key(|&(constraint, _)| !is_bound(t, constraint));
        }
        for (constraint, holds) in constraints {
            if self.is_stopped() {
                break;
            }
            let lowered = self.at(t, constraint, &[]);
            let lowered = if holds { lowered } else { t.not(lowered) };
            self.assume(t, Basis::Input, lowered);
            self.remember_bounds(t, lowered);
        }
        for &(guard, formula) in guarded {
            let lowered = self.at(t, formula, &[]);
            self.learn(t, Basis::Input, guard, lowered);
        }
        self.sum_recurrences(t);
        self.state_counting_facts(t);
        self.unfold_certain_calls(t);
        for restriction in std::mem::take(&mut self.restrictions) {
            self.assume(t, Basis::Input, restriction);
        }
    }
}

impl Input {
    /// Notes what `roots` mention. Returns the new cases of the rule that each declared set lies within
    /// the universe of its sort.
    fn survey(
        &mut self,
        t: &mut Terms,
        roots: &[TermId],
        definitions: &Definitions,
    ) -> Vec<TermId> {
        let (sets, universes) = (self.sets.len(), self.universes.len());
        let subterms = t.subterms_through_definitions(roots);
        subterms.iter().for_each(|&term| self.note(t, term));
        let Traits { writes, reads, has_long_chains, .. } = &mut *self.traits;
        *has_long_chains = *has_long_chains
            || *writes * *writes.max(reads) > MOST_READS_OVER_WRITES
                && has_long_chain(t, &subterms, definitions);
        let mut subsets = Vec::new();
        let first = if self.universes.len() > universes { 0 } else { sets };
        for &set in self.sets[first..]
            .iter()
            .filter(|&&set| self.universes.contains(&t.sort(set)))
            .collect::<Vec<&TermId>>()
        {
            let universe = t.make(Op::Universe, &[], t.sort(set));
            subsets.push(t.make(Op::Subset, &[set, universe], SortId::BOOL));
        }
        subsets
    }

    pub fn widths(&self) -> Vec<Width> {
        self.words.iter().map(|(&width, usage)| (width, usage.suits_integers(width))).collect()
    }

    fn note_sort(&mut self, t: &Terms, sort: SortId) {
        let mut stack = vec![sort];
        while let Some(sort) = stack.pop() {
            match t.kind(sort) {
                _ if !self.sorts.insert(sort) => {}
                SortKind::BitVec(width) => _ = self.words.get_or(width, WordUse::default),
                _ => stack.extend(t.index_and_cell(sort).into_iter().flat_map(<[SortId; 2]>::from)),
            }
        }
    }

    fn note(&mut self, t: &Terms, term: TermId) {
        let (args, sort) = (t.args(term), t.sort(term));
        if sort.index() > SortId::EXT_INT.index() {
            self.note_sort(t, sort);
        }
        self.traits.has_sequences |= is_sequence(t, sort);
        self.traits.has_tested_reads |= t.op(term) == Op::VecGet;
        let element = match (t.op(term), args) {
            (Op::Numeral(index), _) => Some(t.integer_at(index)),
            (Op::Nth, &[rank]) => t.as_int(rank),
            _ => None,
        };
        if let (Some(element), SortKind::Declared(_)) = (element, t.kind(sort))
            && self.last_elements.get(&sort).is_none_or(|last| last < element)
        {
            self.last_elements.insert(sort, element.clone());
        }
        match t.op(term) {
            Op::App(symbol) => {
                if self.symbols.insert(symbol) && t.is_declared_set(symbol) {
                    self.sets.push(term);
                }
            }
            Op::Universe => _ = self.universes.insert(sort),
            Op::Store | Op::VecSet | Op::SeqUpdate => self.traits.writes += 1,
            Op::Select | Op::VecGet => self.traits.reads += 1,
            Op::Bv(op) => {
                for &word in args.iter().chain([&term]) {
                    if let SortKind::BitVec(width) = t.kind(t.sort(word)) {
                        let usage = self.words.edit(width, WordUse::default);
                        usage.is_number |= matches!(op, BvOp::ToNat | BvOp::FromInt(_));
                        usage.needs_bits |= !is_arithmetic(t, op, args);
                    }
                }
            }
            Op::Mul => self.traits.is_nonlinear |= t.is_nonlinear_product(term),
            _ => {}
        }
    }
}

/// Whether a formula compares sums of constants and lengths.
fn is_bound(t: &Terms, formula: TermId) -> bool {
    let mut is_linear = matches!(t.op(formula), Op::Le | Op::Lt | Op::Eq);
    t.post_order(t.args(formula), |part| {
        let is_sum = matches!(t.op(part), Op::Add | Op::Sub | Op::Neg | Op::Mul);
        let is_atom =
            matches!(t.op(part), Op::VecLen | Op::VecFst | Op::VecEnd) || t.args(part).is_empty();
        is_linear &= t.sort(part) == SortId::INT && (is_sum || is_atom);
        is_linear && is_sum
    });
    is_linear
}

fn has_long_chain(t: &Terms, subterms: &[TermId], definitions: &Definitions) -> bool {
    let is_write = |term: &TermId| matches!(t.op(*term), Op::Store | Op::VecSet | Op::SeqUpdate);
    let below = |&write: &TermId| Some(definitions.resolve(t, t.args(write)[0])).filter(is_write);
    let tops = subterms.iter().map(|&term| definitions.resolve(t, term)).filter(is_write);
    tops.into_iter().any(|top| std::iter::successors(Some(top), below).nth(SHORT_CHAIN).is_some())
}
