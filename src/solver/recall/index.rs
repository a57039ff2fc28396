//! Which assertions mention which symbols. It is filled in only when there is a model to keep.

use crate::model::{Meaning, Model};
use crate::term::{Map, Op, OrderedSet, SymbolId, TermId, Terms};

struct Entry {
    symbols: Vec<SymbolId>,
    /// Its equations between a constant and a term.
    equations: Vec<(SymbolId, TermId)>,
}

#[derive(Default)]
pub struct Index {
    pub assertions: Vec<TermId>,
    /// For the first so many assertions.
    entries: Vec<Entry>,
    readers: Map<SymbolId, Vec<usize>>,
    /// The assertions that speak of the universe, and so of every declared set.
    pub universal: Vec<usize>,
}

impl Index {
    pub fn complete(&mut self, t: &Terms) {
        for (position, &assertion) in self.assertions.iter().enumerate().skip(self.entries.len()) {
            let (mut symbols, mut equations) = (OrderedSet::default(), Vec::new());
            for term in t.subterms_through_definitions(&[assertion]) {
                match (t.op(term), t.args(term)) {
                    (Op::App(symbol), _) => _ = symbols.insert(symbol),
                    (Op::Universe, _) => self.universal.push(position),
                    (Op::Eq, &[a, b]) => {
                        for (side, other) in [(a, b), (b, a)] {
                            equations.extend(constant(t, side).map(|symbol| (symbol, other)));
                        }
                    }
                    _ => {}
                }
            }
            symbols
                .iter()
                .for_each(|&symbol| self.readers.entry(symbol).or_default().push(position));
            self.entries.push(Entry { symbols: symbols.into_iter().collect(), equations });
        }
    }

    pub fn indexed(&self) -> usize {
        self.entries.len()
    }

    /// Drops the assertions from this position on. Gives the symbols that they mention.
    pub fn truncate(&mut self, kept: usize) -> OrderedSet<SymbolId> {
        self.assertions.truncate(kept);
        self.universal.truncate(self.universal.partition_point(|&position| position < kept));
        let mut symbols = OrderedSet::default();
        for symbol in
            self.entries.drain(kept.min(self.entries.len())..).flat_map(|entry| entry.symbols)
        {
            if self
                .readers
                .get_mut(&symbol)
                .is_some_and(|readers| readers.pop().is_some() && readers.is_empty())
            {
                self.readers.remove(&symbol);
            }
            symbols.insert(symbol);
        }
        symbols
    }

    /// The positions of the assertions that mention a symbol.
    pub fn readers(&self, symbol: SymbolId) -> &[usize] {
        self.readers.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// Whether some assertion holds this equation, and so keeps the term in the store.
    pub fn has_equation(&self, symbol: SymbolId, term: TermId) -> bool {
        self.readers(symbol).iter().any(|&at| self.entries[at].equations.contains(&(symbol, term)))
    }

    /// The assertions that a change of some symbols may reach, also through the constants that the
    /// model defines by a term.
    pub fn reached(
        &self,
        model: &Model,
        changed: impl IntoIterator<Item = SymbolId>,
    ) -> OrderedSet<usize> {
        let (mut changed, mut reached, mut next) =
            (OrderedSet::from_iter(changed), OrderedSet::default(), 0);
        while let Some(&symbol) = changed.get_index(next) {
            next += 1;
            for &at in self.readers(symbol).iter().filter(|&&at| reached.insert(at)) {
                let is_meant = |&&(defined, term): &&(SymbolId, TermId)| matches!(model.symbols.get(&defined), Some(&Meaning::Term(own)) if own == term);
                changed.extend(
                    self.entries[at].equations.iter().filter(is_meant).map(|&(defined, _)| defined),
                );
            }
        }
        reached
    }
}

pub fn constant(t: &Terms, term: TermId) -> Option<SymbolId> {
    match (t.op(term), t.args(term)) {
        (Op::App(symbol), []) if t.definition(symbol).is_none() => Some(symbol),
        _ => None,
    }
}
