//! Separation: is a vector a non-negative combination of the generators, and if not, which simple
//! inequality says so? The program maximises `s` subject to `|s·u - Σ λ·g| <= weight` in each
//! coordinate. Its dual is the separating `c` of least weighted 1-norm, which keeps lemmas short.

use super::simplex::{Optimum, Simplex, primitive};
use crate::budget::{Budget, Reason};
use crate::term::{Int, Rational};

pub enum Separation {
    /// The weights of the generators, by their labels.
    Inside(Vec<(usize, Rational)>),
    /// `c·g >= 0` for every generator, and `c·u < 0`.
    Outside(Vec<Int>),
}

pub struct Cone {
    simplex: Simplex,
    dimension: usize,
    /// The variable `s`.
    target: Option<usize>,
    /// Each generator's label and variable.
    generators: Vec<(usize, usize)>,
}

impl Cone {
    pub fn new(weights: impl ExactSizeIterator<Item = u32>) -> Cone {
        let dimension = weights.len();
        let simplex =
            Simplex::new(weights.map(|weight| (Some(-Int::from(weight)), Some(weight.into()))));
        Cone { simplex, dimension, target: None, generators: Vec::new() }
    }

    pub fn add(&mut self, label: usize, vector: impl Iterator<Item = Int>) {
        let variable = self
            .simplex
            .add_column(true, [Int::ZERO].into_iter().chain(vector.map(|entry| -entry)));
        self.generators.push((label, variable));
    }

    pub fn aim_at(&mut self, target: impl Iterator<Item = Int>) {
        if let Some(old) = self.target {
            self.simplex.restart_without(old);
        }
        self.target = Some(self.simplex.add_column(false, [Int::ONE].into_iter().chain(target)));
    }

    pub fn separate(&mut self, budget: &Budget) -> Result<Separation, Reason> {
        Ok(match self.simplex.maximize(budget)? {
            Optimum::Attained => {
                let prices: Vec<Rational> =
                    (1..=self.dimension).map(|row| (-self.simplex.price(row)).into()).collect();
                Separation::Outside(primitive(&prices))
            }
            Optimum::Unbounded(column, up) => {
                let scale = self.simplex.rate(0, column, up);
                let rates = self
                    .generators
                    .iter()
                    .map(|&(label, variable)| (label, self.simplex.rate(variable, column, up)));
                Separation::Inside(
                    rates
                        .filter(|(_, rate)| !rate.is_zero())
                        .map(|(label, rate)| (label, rate / &scale))
                        .collect(),
                )
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::simplex::dot;
    use super::*;

    #[test]
    fn every_answer_is_a_certificate() {
        let mut state = 7_u64;
        let mut next = |range: u64| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            Int::from((state >> 33) % range) - 2
        };
        let (mut inside, mut outside) = (0, 0);
        for size in (0..300).map(|n| 1 + n % 5) {
            let mut cone = Cone::new((0..size).map(|n| 1 + n % 2));
            let mut generators: Vec<Vec<Int>> = Vec::new();
            for label in 0..8 {
                generators.push((0..size).map(|_| next(6)).collect());
                cone.add(label, generators[label].iter().cloned());
                let target: Vec<Int> = (0..size).map(|_| next(9)).collect();
                cone.aim_at(target.iter().cloned());
                match cone.separate(&Budget::default()).unwrap() {
                    Separation::Outside(c) => {
                        outside += 1;
                        assert!(
                            dot(&c, &target) < Int::ZERO
                                && generators.iter().all(|g| dot(&c, g) >= Int::ZERO)
                        );
                    }
                    Separation::Inside(weights) => {
                        inside += 1;
                        assert!(weights.iter().all(|(_, weight)| *weight > Rational::ZERO));
                        for (at, wanted) in target.iter().enumerate() {
                            let sum = weights.iter().fold(Rational::ZERO, |sum, (g, weight)| {
                                sum + weight * &generators[*g][at]
                            });
                            assert_eq!(sum, Rational::from(wanted.clone()));
                        }
                    }
                }
            }
        }
        assert!(inside > 100 && outside > 100);
    }
}
