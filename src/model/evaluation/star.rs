//! Sums of integer vectors. Membership is shown by a decomposition that is checked summand by
//! summand. Without one, a small box is searched, and the rest is left to the oracle.

use super::datum::Datum;
use super::evaluator::{Evaluator, Halt, Outcome};
use super::sweep::Range;
use crate::term::{Int, SortId, TermId};

/// The most vectors below the target that are tried.
const MAX_BOX: usize = 1024;

impl Evaluator<'_> {
    pub(super) fn in_star(&mut self, term: TermId, args: &[TermId]) -> Outcome<bool> {
        let predicate = self.function(args[0])?;
        let mut target = Vec::new();
        for &arg in &args[1..] {
            let coordinate = self.number(arg)?;
            target.push(self.pin(&coordinate)?);
        }
        match self.search_star(&predicate, &target) {
            Ok(Some(answer)) => Ok(answer),
            Ok(None) | Err(Halt::Stuck(_)) => self.consult(term),
            Err(halt) => Err(halt),
        }
    }

    fn search_star(&mut self, predicate: &Datum, target: &[Int]) -> Outcome<Option<bool>> {
        for summands in &self.model.decompositions {
            if self.decomposes(predicate, summands, target)? {
                return Ok(Some(true));
            }
        }
        if target.iter().all(Int::is_zero) || self.is_summand(predicate, target)? {
            return Ok(Some(true));
        }
        Ok(match self.sum_of_naturals(predicate, target)? {
            Some(false) if !self.only_naturals(predicate, target.len(), false)? => None,
            answer => answer,
        })
    }

    fn is_summand(&mut self, predicate: &Datum, vector: &[Int]) -> Outcome<bool> {
        let coordinates: Vec<Datum> = vector.iter().cloned().map(Datum::int).collect();
        self.apply(predicate.clone(), &coordinates)?.truth()
    }

    fn decomposes(
        &mut self,
        predicate: &Datum,
        summands: &[(Vec<Int>, Int)],
        target: &[Int],
    ) -> Outcome<bool> {
        let fits =
            |(vector, times): &(Vec<Int>, Int)| vector.len() == target.len() && *times >= Int::ZERO;
        let sum = |axis: usize| summands.iter().map(|(v, times)| &v[axis] * times).sum::<Int>();
        if !summands.iter().all(fits) || (0..target.len()).any(|axis| sum(axis) != target[axis]) {
            return Ok(false);
        }
        for (vector, times) in summands {
            if !times.is_zero() && !self.is_summand(predicate, vector)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether summands without a negative coordinate reach the target; `None` if it is too far.
    fn sum_of_naturals(&mut self, predicate: &Datum, target: &[Int]) -> Outcome<Option<bool>> {
        if target.iter().any(|coordinate| *coordinate < Int::ZERO) {
            return Ok(Some(false));
        }
        let volume = usize::try_from(target.iter().map(|y| y + 1u8).product::<Int>());
        let Some(volume) = volume.ok().filter(|&volume| volume <= MAX_BOX) else { return Ok(None) };
        // Vectors are numbered in mixed radix, so that numbers subtract as vectors do.
        let vector_at = |number: usize| -> Vec<Int> {
            let mut rest = Int::from(number);
            let digit = |y: &Int| {
                let digit = &rest % (y + 1u8);
                rest /= y + 1u8;
                digit
            };
            target.iter().map(digit).collect()
        };
        let (mut reached, mut generators) = (vec![true], Vec::<(usize, Vec<Int>)>::new());
        for number in 1..volume {
            let vector = vector_at(number);
            let by_earlier = generators.iter().any(|(step, generator)| {
                reached[number - step] && generator.iter().zip(&vector).all(|(g, v)| g <= v)
            });
            let is_generator = !by_earlier && self.is_summand(predicate, &vector)?;
            generators.extend(is_generator.then_some((number, vector)));
            reached.push(by_earlier || is_generator);
        }
        Ok(reached.last().copied())
    }

    /// Whether no summand has a negative coordinate. Sweeps over many coordinates are not tried.
    fn only_naturals(&mut self, rest: &Datum, axes: usize, negative: bool) -> Outcome<bool> {
        match axes {
            0 => Ok(!negative || !rest.truth()?),
            1..=3 => self.all(SortId::INT, Range::default(), &mut |this, coordinate| {
                let negative = negative || !this.non_negative(&coordinate.number()?)?;
                if axes == 1 && !negative {
                    return Ok(true);
                }
                let rest = this.read(rest, coordinate)?;
                this.only_naturals(&rest, axes - 1, negative)
            }),
            _ => Ok(false),
        }
    }
}
