//! Finds the assertions that merely define a constant. Lowering substitutes those, which turns a
//! program in single-assignment form back into terms and spares a universal per assignment.

use crate::scoped::{Table, scoped};
use crate::term::{Map, Op, OrderedMap, Set, SortId, SymbolId, TermId, Terms, conjuncts, deep};

#[derive(Debug, Default)]
pub struct Definitions {
    terms: Table<SymbolId, TermId>,
}
scoped!(Definitions: terms);

/// A formula, and the truth value that the assertions give it.
#[derive(Clone, Copy)]
pub struct Constraint(TermId, bool);

impl Constraint {
    pub fn all(t: &Terms, assertions: &[TermId]) -> Vec<Constraint> {
        conjuncts(t, assertions).into_iter().map(|(part, holds)| Constraint(part, holds)).collect()
    }

    pub fn formula(self) -> TermId {
        self.0
    }

    pub fn holds(self) -> bool {
        self.1
    }
}

pub struct Split {
    pub terms: OrderedMap<SymbolId, TermId>,
    /// The other conjuncts, each with the truth value it must have.
    pub constraints: Vec<(TermId, bool)>,
}

/// Tells the definitions of new constants from the other conjuncts.
pub fn split(t: &Terms, assertions: &[TermId], is_new: impl Fn(SymbolId) -> bool) -> Split {
    let conjuncts = conjuncts(t, assertions);
    let mut search = Cycles::default();
    let mut defining = Map::default();
    for &(conjunct, holds) in &conjuncts {
        let (true, Op::Eq, &[a, b]) = (holds, t.op(conjunct), t.args(conjunct)) else {
            continue;
        };
        for (constant, term) in [(a, b), (b, a)] {
            if let (Op::App(symbol), []) = (t.op(constant), t.args(constant))
                && !search.candidates.contains_key(&symbol)
                && constant != term
                && is_new(symbol)
            {
                search.candidates.insert(symbol, term);
                defining.insert(conjunct, symbol);
                break;
            }
        }
    }
    for symbol in search.candidates.keys().copied().collect::<Vec<SymbolId>>() {
        search.visit_symbol(t, symbol);
    }
    let Cycles { candidates: mut terms, cyclic, .. } = search;
    terms.retain(|symbol, _| !cyclic.contains(symbol));
    let defines =
        |conjunct: &TermId| defining.get(conjunct).is_some_and(|symbol| terms.contains_key(symbol));
    let constraints =
        conjuncts.into_iter().filter(|(conjunct, holds)| !(*holds && defines(conjunct)));
    Split { constraints: constraints.collect(), terms }
}

/// That each declared set among some terms lies within the universe of its sort, if that is among them too.
pub fn within_universes(t: &mut Terms, terms: &[TermId]) -> Vec<TermId> {
    let universes = terms.iter().filter(|&&own| t.op(own) == Op::Universe);
    let universes = Map::from_iter(universes.map(|&own| (t.sort(own), own)));
    let inclusion = |&set: &TermId| {
        let is_declared = matches!(t.op(set), Op::App(symbol) if t.is_declared_set(symbol));
        let &universe = universes.get(&t.sort(set)).filter(|_| is_declared)?;
        Some(t.make(Op::Subset, &[set, universe], SortId::BOOL))
    };
    terms.iter().filter_map(inclusion).collect()
}

impl Definitions {
    pub fn all(&self) -> &OrderedMap<SymbolId, TermId> {
        &self.terms
    }

    /// Takes the definitions of new constants out of some assertions, and gives what is left.
    pub fn take_from(
        &mut self,
        t: &Terms,
        assertions: &[TermId],
        is_new: impl Fn(SymbolId) -> bool,
    ) -> Vec<Constraint> {
        let Split { terms, constraints } = split(t, assertions, is_new);
        terms.into_iter().for_each(|(symbol, term)| self.terms.insert(symbol, term));
        constraints.into_iter().map(|(part, holds)| Constraint(part, holds)).collect()
    }

    /// Follows definitions until the term is no defined constant.
    pub fn resolve(&self, t: &Terms, mut term: TermId) -> TermId {
        while let Op::App(symbol) = t.op(term)
            && let Some(&definition) = self.terms.get(&symbol)
        {
            term = definition;
        }
        term
    }
}

/// A depth-first search that leaves a constant undefined when its definition leads back to it.
#[derive(Default)]
struct Cycles {
    candidates: OrderedMap<SymbolId, TermId>,
    cyclic: Set<SymbolId>,
    /// `false` while a symbol's definition is being visited.
    finished: Map<SymbolId, bool>,
    visited: Set<TermId>,
}

impl Cycles {
    fn visit_symbol(&mut self, t: &Terms, symbol: SymbolId) {
        match (self.finished.get(&symbol), self.candidates.get(&symbol)) {
            (Some(false), _) => _ = self.cyclic.insert(symbol),
            (None, Some(&definition)) => {
                self.finished.insert(symbol, false);
                self.visit(t, definition);
                self.finished.insert(symbol, true);
            }
            _ => {}
        }
    }

    fn visit(&mut self, t: &Terms, term: TermId) {
        if self.visited.contains(&term) {
            return;
        }
        deep(|| {
            if let Op::App(symbol) = t.op(term) {
                self.visit_symbol(t, symbol);
            }
            t.args(term).iter().for_each(|&arg| self.visit(t, arg));
        });
        self.visited.insert(term);
    }
}
