//! From a fractional combination of generators to an integer one, and from that to points.

use super::pricing::Pricing;
use crate::budget::Reason;
use crate::rules::{Question, Referee, Reply};
use crate::term::{Int, OrderedMap, Rational, SortId, TermId, Terms};
use crate::theory::sample::{Sample, number};
use crate::tuning::COMBINATION_EFFORT;

/// Points, by their cells, with their multiplicities.
pub type Points = Vec<(Vec<Sample>, Int)>;

impl Pricing {
    /// That `targets` is a natural combination of the allowed generators, and its multipliers.
    pub fn combination(
        &self,
        t: &mut Terms,
        targets: &[TermId],
    ) -> (TermId, OrderedMap<usize, TermId>) {
        let multiplier = |at: usize| (at, t.fresh_constant("times", SortId::INT));
        let multipliers: OrderedMap<usize, TermId> =
            self.allowed().into_iter().map(multiplier).collect();
        let mut facts = Vec::new();
        for (&at, &times) in &multipliers {
            facts.push(t.le(TermId::ZERO, times));
            if let Some(base) = self.pool.generators[at].base {
                let cases = [t.le(times, TermId::ZERO), t.le(TermId::ONE, multipliers[&base])];
                facts.push(t.or(&cases));
            }
        }
        for (dimension, &target) in targets.iter().enumerate() {
            let parts = multipliers
                .iter()
                .map(|(&at, &times)| (self.pool.generators[at].vector[dimension].clone(), times));
            let sum = t.combination(parts);
            facts.push(t.eq(sum, target));
        }
        (t.and(&facts), multipliers)
    }

    /// Points, with their multiplicities, whose vectors add up to `target`.
    pub fn decompose(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        target: &[Int],
        weights: &[(usize, Rational)],
    ) -> Result<Option<Points>, Reason> {
        let mut times: OrderedMap<usize, Int> =
            weights.iter().map(|(at, weight)| (*at, weight.trunc())).collect();
        let mut is_exact = weights.iter().all(|(_, weight)| weight.is_int());
        for base in weights.iter().filter_map(|(at, _)| self.pool.generators[*at].base) {
            if self.pool.generators[base].vector.iter().all(Int::is_zero) {
                times.entry(base).or_insert(Int::ONE);
            }
            is_exact &= times.contains_key(&base);
        }
        if !is_exact {
            let targets: Vec<TermId> = target.iter().map(|entry| t.int(entry.clone())).collect();
            let (query, multipliers) = self.combination(t, &targets);

            let wanted: Vec<TermId> = multipliers.values().copied().collect();
            let question = Question {
                formula: query,
                assumptions: &[],
                unknowns: &wanted,
                effort: Some(COMBINATION_EFFORT),
            };
            let Reply::Found(values) = referee.ask(t, &question)? else { return Ok(None) };
            times = multipliers
                .keys()
                .zip(values)
                .map(|(&at, value)| (at, number(&value.into()).clone()))
                .collect();
        }
        let mut points = Vec::new();
        for (&at, count) in times.iter().filter(|&(&at, _)| self.pool.generators[at].base.is_none())
        {
            let (mut count, plain) = (count.clone(), &self.pool.generators[at].cells);
            let mut moved = plain.clone();
            for (&ray, steps) in
                times.iter().filter(|&(&ray, _)| self.pool.generators[ray].base == Some(at))
            {
                for (cell, step) in moved.iter_mut().zip(&self.pool.generators[ray].cells) {
                    if let Sample::Int(cell) = cell {
                        *cell += number(step) * steps;
                    }
                }
            }
            if moved != *plain {
                points.push((moved, Int::ONE));
                count -= 1;
            }
            points.extend((count > Int::ZERO).then(|| (plain.clone(), count)));
        }
        Ok(Some(points))
    }
}
