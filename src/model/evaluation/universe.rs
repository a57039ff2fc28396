//! `set.universe`: a finite set that includes every declared set of its sort.

use super::datum::Datum;
use super::evaluator::{Evaluator, Outcome, illegal};
use super::sweep::THOROUGH;
use super::table::Table;
use crate::model::Meaning;
use crate::term::{Op, SortId, SymbolId};

impl Evaluator<'_> {
    /// The model's universe; without one, the union of the declared sets.
    pub(super) fn universe(&mut self, sort: SortId) -> Outcome<Datum> {
        let listed = self.model.unspecified.get(&(Op::Universe, sort));
        let mut universe = self.import_function(listed, &[], sort)?;
        if listed.is_none() {
            self.gathering.push(sort);
            let gathered = self.with_declared_sets(universe, sort);
            self.gathering.pop();
            universe = gathered?;
        }
        self.universes.push((sort, universe.clone()));
        Ok(universe)
    }

    fn with_declared_sets(&mut self, mut universe: Datum, sort: SortId) -> Outcome<Datum> {
        let index = self.index_sort(&universe)?;
        for symbol in self.declared_sets(sort) {
            if self.needs_gathered_universe(symbol) {
                continue;
            }
            let (set, domain) = (self.meaning(symbol)?, self.domain(index));
            let runs = self.tabulate(domain, THOROUGH, &mut |this, position| {
                let key = this.ranked(position.clone(), index)?;
                Ok(Datum::bool(this.contains(&universe, &key)? || this.contains(&set, &key)?))
            })?;
            universe = Datum::Table(Table::new(index, runs));
        }
        Ok(universe)
    }

    /// Whether a set is defined by way of a universe that is not yet complete.
    fn needs_gathered_universe(&self, set: SymbolId) -> bool {
        let reached = self.dependencies(self.defining_term(set).as_slice());
        reached.into_iter().any(|term| {
            self.terms.op(term) == Op::Universe && self.gathering.contains(&self.terms.sort(term))
        })
    }

    fn declared_sets(&self, sort: SortId) -> Vec<SymbolId> {
        let is_declared_set = |(&symbol, _): (&SymbolId, &Meaning)| {
            (self.terms.is_declared_set(symbol) && self.terms.symbol(symbol).result == sort)
                .then_some(symbol)
        };
        self.model.symbols.iter().filter_map(is_declared_set).collect()
    }

    /// This comes last, since a set may be defined by way of the universe.
    pub(super) fn check_universes(&mut self) -> Outcome<()> {
        while let Some((sort, universe)) = self.universes.pop() {
            for symbol in self.declared_sets(sort) {
                let set = self.meaning(symbol)?;
                if !self.includes(&universe, &set)? {
                    return Err(illegal("a declared set is not within set.universe"));
                }
            }
        }
        Ok(())
    }
}
