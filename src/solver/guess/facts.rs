//! The guesses about the current state that no model has refuted yet.

use super::bounds::Bounds;
use super::hull::Hull;
use crate::model::{Evaluator, Model, Value};
use crate::rules::{Renaming, conjunction, rename};
use crate::solver::query::Workshop;
use crate::term::{Int, Linear, Map, Op, OrderedMap, TermId, Terms, deep};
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
    bounds: Bounds,
}

impl Facts {
    pub fn new(numbers: Vec<TermId>) -> Facts {
        Facts {
            guesses: Vec::new(),
            positions: Map::default(),
            hull: (!numbers.is_empty()).then(|| Hull::new(numbers.len())),
            bounds: Bounds::default(),
            numbers,
        }
    }

    /// Guesses bounds on sums and differences with one of the first `leading` numbers. `widest` says for some first
    /// numbers how many may stand in one bound with it.
    pub fn guess_bounds(&mut self, widest: &[usize], leading: usize) {
        self.bounds = Bounds::new(widest, leading);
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

    /// What stands.
    pub fn open_formulas(&self, t: &mut Terms) -> Vec<TermId> {
        let is_said = |guess: &&Guess| {
            guess.stands && !guess.stronger.iter().any(|&at| self.guesses[at].stands)
        };
        let mut formulas =
            Vec::from_iter(self.guesses.iter().filter(is_said).map(|own| own.formula));
        let equations = self.equations();
        formulas.extend(equations.iter().map(|form| self.comparison(t, form, Terms::eq)));
        let bounds = self.bounds.forms(&equations);
        formulas.extend(bounds.iter().map(|form| self.comparison(t, form, Terms::le)));
        formulas
    }

    fn equations(&self) -> Vec<Linear<usize>> {
        let form = |equation: &Vec<Int>| {
            let monomials = equation.iter().cloned().enumerate().take(self.numbers.len()).collect();
            let mut form = Linear { monomials, constant: equation[self.numbers.len()].clone() };
            form.merge();
            form
        };
        self.hull.iter().flat_map(Hull::equations).map(form).collect()
    }

    /// Compares what a form adds with what it takes away.
    fn comparison(
        &self,
        t: &mut Terms,
        form: &Linear<usize>,
        compare: fn(&mut Terms, TermId, TermId) -> TermId,
    ) -> TermId {
        let parts = form.monomials.iter().map(|(at, factor)| (factor, self.numbers[*at]));
        let parts = parts.chain([(&form.constant, TermId::ONE)]);
        let [added, taken] = [Int::ONE, Int::NEG_ONE].map(|sign| {
            let signed = parts.clone().map(|(factor, number)| (factor * &sign, number));
            t.combination(signed.filter(|(factor, _)| *factor > Int::ZERO))
        });
        compare(t, added, taken)
    }

    /// What stands, as closed formulas.
    pub fn formulas(&self, t: &mut Terms) -> Vec<TermId> {
        let (mut formulas, mut pointwise) =
            (Vec::new(), OrderedMap::<TermId, Vec<TermId>>::default());
        for formula in self.open_formulas(t) {
            let first = t.free(formula).first();
            first.map_or(&mut formulas, |&x| pointwise.entry(x).or_default()).push(formula);
        }
        for bodies in pointwise.into_values() {
            let body = conjunction(t, &bodies);
            formulas.push(t.universal_closure(body));
        }
        formulas
    }

    /// The terms whose values tell which guesses a sample refutes.
    pub fn probes(&self, t: &Terms) -> Vec<TermId> {
        let standing = self.guesses.iter().filter(|guess| guess.stands);
        let (mut stack, mut probes) = (Vec::from_iter(standing.map(|own| own.formula)), Vec::new());
        while let Some(formula) = stack.pop() {
            match t.op(formula) {
                Op::Not | Op::Or => stack.extend(t.args(formula)),
                _ => probes.push(formula),
            }
        }
        let equations = self.hull.as_ref().map_or(&[][..], Hull::equations);
        let is_used = |&at: &usize| {
            equations.iter().any(|equation| !equation[at].is_zero()) || self.bounds.mentions(at)
        };
        probes.extend((0..self.numbers.len()).filter(is_used).map(|at| self.numbers[at]));
        probes
    }

    /// Drops what is not true of a sample. Returns whether any was.
    pub fn admit(&mut self, t: &Terms, sample: &dyn Fn(TermId) -> Option<Value>) -> bool {
        let mut is_weaker = false;
        for guess in self.guesses.iter_mut().filter(|guess| guess.stands) {
            guess.stands = truth(t, guess.formula, sample) == Some(true);
            is_weaker |= !guess.stands;
        }
        let values = Vec::from_iter(self.numbers.iter().map(|&own| sample(own)?.as_int().cloned()));
        if let Some(hull) = &mut self.hull {
            for unknown in (0..values.len()).filter(|&at| values[at].is_none()) {
                is_weaker |= hull.forget(unknown);
            }
            let known = values.iter().map(|value| value.clone().unwrap_or_default());
            is_weaker |= hull.admit(&Vec::from_iter(known));
        }
        self.bounds.admit(&values) | is_weaker
    }

    /// Drops a formula that could not be decided.
    pub fn abandon(&mut self, t: &mut Terms, formula: TermId) {
        if let Some(&at) = self.positions.get(&formula) {
            self.guesses[at].stands = false;
        }
        let equations = self.equations();
        for bound in self.bounds.forms(&equations) {
            if self.comparison(t, &bound, Terms::le) == formula {
                self.bounds.abandon(&bound);
            }
        }
        let own = equations.iter().position(|form| self.comparison(t, form, Terms::eq) == formula);
        self.hull.iter_mut().zip(own).for_each(|(hull, at)| hull.abandon(at));
    }

    /// Drops what is not true in a model, of the state that `renaming` leads to. Returns whether any was.
    pub fn refute(&mut self, shop: &mut Workshop, model: &Model, renaming: &Renaming) -> bool {
        let standing = self.guesses.iter().filter(|guess| guess.stands).map(|own| own.formula);
        let open = Vec::from_iter(standing.chain(self.numbers.iter().copied()));
        let closed = Vec::from_iter(open.iter().map(|&term| shop.t.universal_closure(term)));
        let (closed, mut values) = (rename(shop.t, &closed, renaming), Map::default());
        _ = shop.budget.allowing(CUT_EFFORT).guard(|| {
            let mut evaluator = Evaluator::alone(shop.t, model);
            for (&term, &there) in open.iter().zip(&closed) {
                values.extend(evaluator.value(there).map(|value| (term, value)));
            }
        });
        self.admit(shop.t, &|term| values.get(&term).cloned())
    }
}

fn truth(t: &Terms, formula: TermId, sample: &dyn Fn(TermId) -> Option<Value>) -> Option<bool> {
    let of = |part: TermId| deep(|| truth(t, part, sample));
    match (sample(formula), t.op(formula), t.args(formula)) {
        (Some(value), ..) => value.as_bool(),
        (_, Op::Not, &[inner]) => Some(!of(inner)?),
        (_, Op::Or, parts) => parts.iter().try_fold(false, |any, &part| Some(any | of(part)?)),
        _ => None,
    }
}
