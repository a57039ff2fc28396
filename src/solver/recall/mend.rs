//! Keeps a model in step with the assertions, and mends it by a short local search.

use std::cmp::Reverse;
use std::sync::Arc;

use super::index::Index;
use super::moves::{Move, moves};
use crate::model::{Evaluator, Fill, Meaning, Model, Value};
use crate::solver::query::Workshop;
use crate::term::{Op, OrderedMap, OrderedSet, SortId, SymbolId, TermId, Terms};
use crate::tuning::{MENDING_EFFORT, MOST_MOVES, MOST_READERS};

#[derive(Default)]
pub struct Recall {
    index: Index,
    /// Where each scope starts.
    scopes: Vec<usize>,
    kept: Option<Kept>,
}

struct Kept {
    model: Arc<Model>,
    /// The first so many assertions are true in it, but for those that `changed` reaches.
    verified: usize,
    changed: Vec<SymbolId>,
    /// Whether it is known to hold no term or symbol but those of the assertions.
    is_settled: bool,
    /// Whether it was made for people to read.
    is_small: bool,
}

impl Recall {
    pub fn assert(&mut self, formula: TermId) {
        self.index.assertions.push(formula);
    }

    pub fn push(&mut self) {
        self.scopes.push(self.index.assertions.len());
    }

    pub fn pop(&mut self, t: &Terms) {
        let start = self.scopes.pop().unwrap_or(0);
        // Nothing of a model can serve an empty context.
        self.kept.take_if(|_| start == 0);
        self.settle(t);
        let mentioned = self.index.truncate(start);
        let Some(kept) = &mut self.kept else { return };
        kept.verified = kept.verified.min(start);
        // Sets may move from here on, so the evaluator must gather the universe from them.
        let is_universe = |&(op, _): &(Op, SortId)| op == Op::Universe;
        if self.index.universal.is_empty() && kept.model.unspecified.keys().any(is_universe) {
            Arc::make_mut(&mut kept.model).unspecified.retain(|key, _| !is_universe(key));
        }
        for symbol in mentioned {
            let is_unused = self.index.readers(symbol).is_empty();
            if is_unused
                || matches!(kept.model.symbols.get(&symbol), Some(&Meaning::Term(term)) if !self.index.has_equation(symbol, term))
            {
                Arc::make_mut(&mut kept.model).symbols.remove(&symbol);
                kept.changed.push(symbol);
            }
        }
        kept.changed.retain(|&symbol| !self.index.readers(symbol).is_empty());
    }

    /// Keeps a model in which all assertions are true.
    pub fn remember(&mut self, model: &Arc<Model>, is_small: bool) {
        let verified = self.index.assertions.len();
        self.kept = Some(Kept {
            model: model.clone(),
            verified,
            changed: Vec::new(),
            is_settled: false,
            is_small,
        });
    }

    /// Drops the model if it would not survive the dropping of all terms but the assertions'.
    pub fn settle(&mut self, t: &Terms) {
        let Some(kept) = &mut self.kept else { return };
        self.index.complete(t);
        kept.is_settled = kept.is_settled || is_self_contained(&kept.model, &self.index);
        self.kept.take_if(|kept| !kept.is_settled);
    }

    /// The assertions that must be evaluated in another model.
    pub fn doubtful(&self, model: &Model) -> Vec<TermId> {
        let is_comparable = |kept: &&Kept| {
            let is_indexed = kept.is_settled
                && self.index.indexed() == self.index.assertions.len()
                && self.index.universal.is_empty();
            is_indexed
                && kept.model.sizes == model.sizes
                && kept.model.unspecified == model.unspecified
                && is_self_contained(model, &self.index)
        };
        let Some(kept) = self.kept.as_ref().filter(is_comparable) else {
            return self.index.assertions.clone();
        };
        let differs =
            |symbol: &SymbolId| match (kept.model.symbols.get(symbol), model.symbols.get(symbol)) {
                (Some(Meaning::Value(old)), Some(Meaning::Value(new))) => old != new,
                (Some(Meaning::Term(old)), Some(Meaning::Term(new))) => old != new,
                _ => true,
            };
        let changed =
            kept.model.symbols.keys().chain(model.symbols.keys()).copied().filter(differs);
        let mut doubtful = self.index.reached(model, changed.chain(kept.changed.iter().copied()));
        doubtful.extend(kept.verified..self.index.assertions.len());
        doubtful.sort_unstable();
        doubtful.into_iter().map(|at| self.index.assertions[at]).collect()
    }

    /// The last model, changed so that the evaluator finds all assertions true in it, if a few moves do.
    pub fn mend(&mut self, shop: &mut Workshop, must_be_small: bool) -> Option<Arc<Model>> {
        self.settle(shop.t);
        let kept = self
            .kept
            .as_mut()
            .filter(|kept| self.index.universal.is_empty() && (kept.is_small || !must_be_small))?;
        let mut doubtful = self.index.reached(&kept.model, kept.changed.iter().copied());
        doubtful.extend((kept.verified..self.index.assertions.len()).rev());
        let budget = shop.budget.allowing(MENDING_EFFORT);
        let mut mender = Mender {
            t: shop.t,
            index: &self.index,
            model: Arc::make_mut(&mut kept.model),
            undo: OrderedMap::default(),
        };
        if budget.guard(|| mender.run(doubtful)) != Ok(Some(())) {
            mender.give_up();
            return None;
        }
        (kept.verified, kept.changed) = (self.index.assertions.len(), Vec::new());
        Some(kept.model.clone())
    }
}

struct Mender<'a> {
    t: &'a mut Terms,
    index: &'a Index,
    model: &'a mut Model,
    /// What each constant that has moved meant before.
    undo: OrderedMap<SymbolId, Option<Meaning>>,
}

impl Mender<'_> {
    fn run(&mut self, mut doubtful: OrderedSet<usize>) -> Option<()> {
        let (mut allowance, mut moved) = (MOST_MOVES + doubtful.len(), Vec::new());
        while let Some(at) = doubtful.pop() {
            let assertion = self.index.assertions[at];
            if Evaluator::alone(self.t, self.model)
                .failures(&std::mem::take(&mut moved), &[assertion])
                .ok()?
                .is_empty()
            {
                continue;
            }
            allowance = allowance.checked_sub(1)?;
            let (symbol, value) = self.best_move(at)?;
            let before = self.model.symbols.insert(symbol, Meaning::Value(value));
            self.undo.entry(symbol).or_insert(before);
            doubtful.extend(self.index.reached(self.model, [symbol]));
            moved.push(symbol);
        }
        Some(())
    }

    /// The move of the constant that came last, which the fewest assertions have had a say in. A constant
    /// moves again only for the assertion that brought it, as that is likely to define it.
    fn best_move(&mut self, at: usize) -> Option<Move> {
        let assertion = self.index.assertions[at];
        let (mut evaluator, mut found) = (Evaluator::alone(self.t, self.model), Vec::new());
        moves(self.t, &mut |term| evaluator.value(term).ok(), assertion, true, &mut found);
        let rank = |symbol: SymbolId| {
            let readers = self.index.readers(symbol);
            (Reverse(readers.first().copied()), readers.len())
        };
        found.retain(|&(symbol, ref value)| {
            let (Reverse(first), readers) = rank(symbol);
            (first == Some(at) || !self.undo.contains_key(&symbol))
                && readers <= MOST_READERS
                && !holds_term(value)
        });
        found.into_iter().min_by_key(|&(symbol, _)| rank(symbol))
    }

    fn give_up(self) {
        for (symbol, meaning) in self.undo {
            _ = match meaning {
                Some(meaning) => self.model.symbols.insert(symbol, meaning),
                None => self.model.symbols.remove(&symbol),
            };
        }
    }
}

fn is_self_contained(model: &Model, index: &Index) -> bool {
    let Model { symbols, unspecified, axioms, closed_forms, sizes: _, decompositions: _ } = model;
    let is_kept = |(&symbol, meaning): (&SymbolId, &Meaning)| match meaning {
        Meaning::Value(value) => !index.readers(symbol).is_empty() && !holds_term(value),
        Meaning::Term(term) => index.has_equation(symbol, *term),
    };
    axioms.is_empty()
        && closed_forms.is_empty()
        && symbols.iter().all(is_kept)
        && !unspecified.values().any(holds_term)
}

/// Whether a value may hold a term. Trees share their parts, and are not searched.
fn holds_term(value: &Value) -> bool {
    let mut stack = vec![value];
    while let Some(value) = stack.pop() {
        match value {
            Value::Lambda(_) | Value::Tree(_) => return true,
            Value::Data(_, fields) => stack.extend(fields.iter()),
            Value::Vec(parts) => stack.push(&parts.2),
            Value::Graph(graph) => {
                stack.push(&graph.default);
                stack.extend(graph.points.iter().flat_map(|(key, cell)| [key, cell]));
                for (_, fill) in &graph.runs {
                    match fill {
                        Fill::Same(cell) => stack.push(cell),
                        Fill::Cycle(cells) => stack.extend(cells),
                        Fill::Ramp { .. } => {}
                    }
                }
            }
            _ => {}
        }
    }
    false
}
