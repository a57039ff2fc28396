//! The guesses about the current state that no model has refuted yet.

use super::hull::Hull;
use crate::model::{Evaluator, Model, Value};
use crate::rules::{Renaming, conjunction, rename};
use crate::solver::query::Workshop;
use crate::term::{Int, Map, Op, OrderedMap, SortId, TermId, Terms};
use crate::tuning::CUT_EFFORT;

#[derive(Clone)]
struct Guess {
    /// If it has a free variable, it is meant for all values of that.
    formula: TermId,
    /// The positions of guesses that imply it. While one of them stands, it need not be said.
    stronger: Vec<usize>,
    stands: bool,
}

#[derive(Clone)]
pub struct Facts {
    guesses: Vec<Guess>,
    positions: Map<TermId, usize>,
    /// Integer terms, and the linear equations among them.
    numbers: Vec<TermId>,
    hull: Option<Hull>,
}

impl Facts {
    pub fn new(numbers: Vec<TermId>) -> Facts {
        Facts {
            guesses: Vec::new(),
            positions: Map::default(),
            hull: (!numbers.is_empty()).then(|| Hull::new(numbers.len())),
            numbers,
        }
    }

    /// `stronger` are formulas that imply it.
    pub fn guess(&mut self, formula: TermId, stronger: &[TermId]) {
        let stronger =
            stronger.iter().filter_map(|other| self.positions.get(other).copied()).collect();
        self.positions.entry(formula).or_insert_with(|| {
            self.guesses.push(Guess { formula, stronger, stands: true });
            self.guesses.len() - 1
        });
    }

    /// What stands, as closed formulas.
    pub fn formulas(&self, t: &mut Terms) -> Vec<TermId> {
        let (mut formulas, mut pointwise) =
            (Vec::new(), OrderedMap::<TermId, Vec<TermId>>::default());
        for guess in self.guesses.iter().filter(|guess| {
            guess.stands && !guess.stronger.iter().any(|&at| self.guesses[at].stands)
        }) {
            t.free(guess.formula)
                .first()
                .map_or(&mut formulas, |&x| pointwise.entry(x).or_default())
                .push(guess.formula);
        }
        for bodies in pointwise.into_values() {
            let body = conjunction(t, &bodies);
            formulas.push(t.universal_closure(body));
        }
        for equation in self.hull.iter().flat_map(Hull::equations) {
            let mut parts = vec![TermId::ZERO];
            for (factor, &number) in equation
                .iter()
                .zip(self.numbers.iter().chain([&TermId::ONE]))
                .filter(|(factor, _)| !factor.is_zero())
            {
                let factor = t.int(factor.clone());
                parts.push(t.make(Op::Mul, &[factor, number], SortId::INT));
            }
            let sum = t.make(Op::Add, &parts, SortId::INT);
            formulas.push(t.make(Op::Eq, &[sum, TermId::ZERO], SortId::BOOL));
        }
        formulas
    }

    /// Drops what is not true in a model, of the state that `renaming` leads to. Returns whether any was.
    pub fn refute(&mut self, shop: &mut Workshop, model: &Model, renaming: &Renaming) -> bool {
        let standing = self.guesses.iter().filter(|guess| guess.stands);
        let formulas: Vec<TermId> =
            standing.map(|guess| shop.t.universal_closure(guess.formula)).collect();
        let (formulas, numbers) =
            (rename(shop.t, &formulas, renaming), rename(shop.t, &self.numbers, renaming));
        let (mut values, mut is_weaker) = (Map::default(), false);
        _ = shop.budget.allowing(CUT_EFFORT).guard(|| {
            let mut evaluator = Evaluator::alone(shop.t, model);
            for &term in formulas.iter().chain(&numbers) {
                values.extend(evaluator.value(term).map(|value| (term, value)));
            }
        });
        for (guess, formula) in self.guesses.iter_mut().filter(|guess| guess.stands).zip(formulas) {
            guess.stands = values.get(&formula) == Some(&Value::Bool(true));
            is_weaker |= !guess.stands;
        }
        let sample: Option<Vec<Int>> =
            numbers.into_iter().map(|number| values.get(&number)?.as_int().cloned()).collect();
        is_weaker
            | match (&mut self.hull, sample) {
                (Some(hull), Some(sample)) => hull.admit(&sample),
                (hull, _) => hull.take().is_some(),
            }
    }
}
