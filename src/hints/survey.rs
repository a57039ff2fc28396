//! Takes assertions in, a batch at a time, and keeps what later batches must know of earlier ones.

use super::Facts;
use crate::check::{Width, is_arithmetic};
use crate::lower::{Traits, is_composite};
use crate::rewrite::{Definitions, Input};
use crate::rules::{self, Basis};
use crate::scoped::{List, Members, Saved, Table, scoped};
use crate::term::{BvOp, Op, SortId, SortKind, SymbolId, TermId, Terms};
use crate::tuning::{MOST_READS_OVER_WRITES, NARROWEST_NUMBER, NARROWEST_WIDE_WORD, SHORT_CHAIN};

/// What the assertions so far mention.
#[derive(Default)]
pub struct Survey {
    pub symbols: Members<SymbolId>,
    /// The sorts whose universe they mention.
    pub universes: Members<SortId>,
    counts: Saved<Counts>,
    sets: List<SymbolId>,
    sorts: Members<SortId>,
    words: Table<u32, WordUse>,
}
scoped!(Survey: symbols, universes, counts, sets, sorts, words);

#[derive(Clone, Copy, Default)]
struct Counts {
    writes: usize,
    reads: usize,
    lowered_definitions: usize,
    stated_restrictions: usize,
}

/// What the input does with the words of one width.
#[derive(Clone, Copy, Default)]
struct WordUse {
    /// Whether one is read as an integer, or made from one.
    is_number: bool,
    needs_bits: bool,
}

impl WordUse {
    fn suits_integers(self, width: u32) -> bool {
        !self.needs_bits
            && width >= if self.is_number { NARROWEST_NUMBER } else { NARROWEST_WIDE_WORD }
    }
}

impl Facts {
    /// Lowers the new definitions of scalars and of arrays that are written to, and their sums if the input
    /// has any, though nothing reads them yet. Each inner scope would otherwise do that again.
    pub(super) fn lower_definitions(&mut self, t: &mut Terms) {
        let count = self.rewriting.definitions.all().len();
        for at in std::mem::replace(&mut self.input.counts.lowered_definitions, count)..count {
            let term = self.rewriting.definitions.all()[at];
            let cell = t.signature_of(term).1;
            let is_chain = self.traits.has_long_chains && !is_composite(t, cell);
            if matches!(t.op(term), Op::Add | Op::Sub) || t.op(term) == Op::Store && is_chain {
                let with_total = cell == SortId::INT && !self.kernel.totals.is_empty();
                self.prepare(t, Input(term), with_total);
            }
        }
        self.catch_up(t);
    }

    /// Lowers `assertions`. Each of `tracked` holds when the constant returned for it is assumed.
    pub fn take_in(
        &mut self,
        t: &mut Terms,
        assertions: &[TermId],
        tracked: &[TermId],
    ) -> Vec<TermId> {
        let Facts { abstraction, input, recursion, .. } = self;
        // A constant that an earlier batch mentions may have been lowered, so it cannot be defined.
        let is_new = |own| !input.symbols.contains(&own) && !recursion.mentioned.contains(&own);
        let mut constraints = abstraction.passes().definitions.take_from(t, assertions, is_new);
        constraints.retain(|each| !each.holds() || !recursion.has_taken(each.formula()));
        let mut traits = *abstraction.traits;
        let roots = [assertions, tracked].concat();
        let sets = input.survey(t, &roots, &abstraction.rewriting.definitions, &mut traits);
        *self.traits_mut() = traits;
        if traits.has_sequences || traits.has_tested_reads {
            // Bounds come first, so that they can settle the tests in the others.
            constraints.sort_by_cached_key(|each| !is_bound(t, each.formula()));
        }
        for constraint in constraints {
            let lemma = self.abstraction.input(t, constraint);
            self.learn(t, lemma);
        }
        for set in sets {
            let lemma = rules::within_universe(t, self, set);
            self.learn(t, lemma);
        }
        let switch = |&formula: &TermId| {
            let lowered = self.translate(t, Input(formula));
            let lemma = self.switched(t, Basis::Input, lowered);
            let switch = lemma.premise();
            self.learn(t, lemma);
            switch
        };
        let switches = tracked.iter().map(switch).collect();
        self.sum_recurrences(t);
        self.state_counting_facts(t);
        self.unfold_certain_calls(t);
        while let Some(&formula) = self.restrictions.get(self.input.counts.stated_restrictions) {
            self.input.counts.stated_restrictions += 1;
            self.learn(t, self.restriction(formula));
        }
        switches
    }
}

impl Survey {
    /// Notes what `roots` mention. Returns the declared sets that are now to lie within a universe.
    fn survey(
        &mut self,
        t: &Terms,
        roots: &[TermId],
        definitions: &Definitions,
        traits: &mut Traits,
    ) -> Vec<SymbolId> {
        let (sets, universes) = (self.sets.len(), self.universes.len());
        let subterms = t.subterms_through_definitions(roots);
        subterms.iter().for_each(|&term| self.note(t, term, traits));
        let Counts { writes, reads, .. } = *self.counts;
        traits.has_long_chains = traits.has_long_chains
            || writes * writes.max(reads) > MOST_READS_OVER_WRITES
                && has_long_chain(t, &subterms, definitions);
        let first = if self.universes.len() > universes { 0 } else { sets };
        let sets = self.sets[first..].iter().copied();
        sets.filter(|&set| self.universes.contains(&t.symbol(set).result)).collect()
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

    fn note(&mut self, t: &Terms, term: TermId, traits: &mut Traits) {
        let (args, sort) = (t.args(term), t.sort(term));
        if sort.index() > SortId::EXT_INT.index() {
            self.note_sort(t, sort);
        }
        traits.has_sequences |= t.is_sequence(sort);
        traits.has_tested_reads |= t.op(term) == Op::VecGet;
        match t.op(term) {
            Op::App(symbol) if self.symbols.insert(symbol) && t.is_declared_set(symbol) => {
                self.sets.push(symbol)
            }
            Op::Universe => _ = self.universes.insert(sort),
            Op::Store | Op::VecSet | Op::SeqUpdate => self.counts.writes += 1,
            Op::Select | Op::VecGet => self.counts.reads += 1,
            Op::Bv(op) => {
                for &word in args.iter().chain([&term]) {
                    if let SortKind::BitVec(width) = t.kind(t.sort(word)) {
                        let usage = self.words.edit(width, WordUse::default);
                        usage.is_number |= matches!(op, BvOp::ToNat | BvOp::FromInt(_));
                        usage.needs_bits |= !is_arithmetic(t, op, args);
                    }
                }
            }
            Op::Mul => traits.is_nonlinear |= t.is_nonlinear_product(term),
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
