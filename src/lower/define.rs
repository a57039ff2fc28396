//! Finds the assertions that merely define a constant. Lowering substitutes those, which turns a
//! program in single-assignment form back into terms and spares a universal per assignment.

use crate::budget::{Budget, Reason};
use crate::scoped::{Table, scoped};
use crate::term::{Map, Op, OrderedMap, Set, SymbolId, TermId, Terms, deep};

#[derive(Debug, Default)]
pub struct Definitions {
    pub terms: Table<SymbolId, TermId>,
}
scoped!(Definitions: terms);

pub struct Split {
    pub terms: OrderedMap<SymbolId, TermId>,
    /// The other conjuncts, each with the truth value it must have.
    pub constraints: Vec<(TermId, bool)>,
}

/// Tells the definitions of new constants from the other conjuncts.
pub fn split(
    t: &Terms,
    assertions: &[TermId],
    is_new: impl Fn(SymbolId) -> bool,
    budget: &Budget,
) -> Result<Split, Reason> {
    let conjuncts = conjuncts(t, assertions, budget)?;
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
        budget.poll()?;
        search.visit_symbol(t, symbol);
    }
    let Cycles { candidates: mut terms, cyclic, .. } = search;
    terms.retain(|symbol, _| !cyclic.contains(symbol));
    let defines =
        |conjunct: &TermId| defining.get(conjunct).is_some_and(|symbol| terms.contains_key(symbol));
    let constraints =
        conjuncts.into_iter().filter(|(conjunct, holds)| !(*holds && defines(conjunct)));
    Ok(Split { constraints: constraints.collect(), terms })
}

impl Definitions {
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

/// The conjuncts of some formulas, each with the truth value it must have.
pub fn conjuncts(
    t: &Terms,
    assertions: &[TermId],
    budget: &Budget,
) -> Result<Vec<(TermId, bool)>, Reason> {
    let (mut found, mut seen) = (Vec::new(), Set::default());
    let mut stack: Vec<(TermId, bool)> =
        assertions.iter().rev().map(|&assertion| (assertion, true)).collect();
    while let Some((formula, holds)) = stack.pop() {
        if seen.len().is_multiple_of(1024) {
            budget.poll()?;
        }
        match (t.op(formula), holds, t.args(formula)) {
            _ if !seen.insert((formula, holds)) => {}
            (Op::Not, _, &[inner]) => stack.push((inner, !holds)),
            (Op::And, true, parts) | (Op::Or, false, parts) => {
                stack.extend(parts.iter().rev().map(|&part| (part, holds)));
            }
            (Op::Implies, false, &[premise, conclusion]) => {
                stack.extend([(conclusion, false), (premise, true)])
            }
            _ => found.push((formula, holds)),
        }
    }
    Ok(found)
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
