//! Upper bounds on sums and differences of a few numbers. A sample raises a bound to the next of -1, 0 and 1, or
//! ends it; but one number by itself may keep the value that it starts with.

use dashu_int::ops::{DivEuclid, Gcd};

use crate::term::{Int, Linear, Map, OrderedMap};

/// Positions of numbers, in order, each with whether it is added.
type Direction = Vec<(usize, bool)>;

#[derive(Clone, Default)]
pub struct Bounds {
    /// Shorter directions first. `None` before any sample.
    greatest: Vec<(Direction, Option<Int>)>,
}

impl Bounds {
    /// Each direction has one of the first `leading` numbers, and is no longer than `widest` allows for each of its own.
    pub fn new(widest: &[usize], leading: usize) -> Bounds {
        let (mut all, mut last) = (Vec::new(), vec![Direction::new()]);
        while !last.is_empty() {
            for direction in std::mem::take(&mut last) {
                for next in direction.last().map_or(0..leading, |&(at, _)| at + 1..widest.len()) {
                    last.extend(
                        [true, false].map(|adds| [&direction[..], &[(next, adds)]].concat()),
                    );
                }
            }
            last.retain(|own| own.iter().all(|&(at, _)| own.len() <= widest[at]));
            all.extend(last.iter().map(|direction| (direction.clone(), None)));
        }
        Bounds { greatest: all }
    }

    /// Returns whether a bound has changed. A number without a value has no bounds.
    pub fn admit(&mut self, sample: &[Option<Int>]) -> bool {
        let mut is_weaker = false;
        self.greatest.retain_mut(|(direction, bound)| {
            let part = |&(at, adds): &(usize, bool)| {
                sample[at].as_ref().map(|value| if adds { value.clone() } else { -value })
            };
            let raised = match (direction.iter().map(part).sum::<Option<Int>>(), &*bound) {
                (Some(value), Some(old)) if value <= *old => return true,
                (first, None) if direction.len() == 1 => first,
                (value, _) => value.filter(|own| *own <= Int::ONE).map(|own| own.max(Int::NEG_ONE)),
            };
            (*bound, is_weaker) = (raised, true);
            bound.is_some()
        });
        is_weaker
    }

    /// Drops the bound that a form stands for.
    pub fn abandon(&mut self, form: &Linear<usize>) {
        let signs = Vec::from_iter(form.monomials.iter().map(|(at, own)| (*at, *own > Int::ZERO)));
        self.greatest.retain(|(direction, _)| *direction != signs);
    }

    pub fn mentions(&self, number: usize) -> bool {
        self.greatest.iter().any(|(direction, _)| direction.iter().any(|&(at, _)| at == number))
    }

    /// Forms that are not positive, without those that plainly follow from others and the equations.
    pub fn forms(&self, equations: &[Linear<usize>]) -> Vec<Linear<usize>> {
        let standing =
            self.greatest.iter().filter_map(|(own, bound)| Some((&own[..], bound.as_ref()?)));
        let known: Map<&[(usize, bool)], &Int> = standing.clone().collect();
        crate::budget::spend(self.greatest.len() * (8 + equations.len()));
        let mut tightest = OrderedMap::<Vec<(usize, Int)>, (Int, Linear<usize>)>::default();
        for (direction, bound) in standing {
            let is_sum = |at: usize| {
                let rest = [&direction[..at], &direction[at + 1..]].concat();
                let parts = known.get(&direction[at..=at]).zip(known.get(&rest[..]));
                parts.is_some_and(|(&one, &others)| one + others <= *bound)
            };
            if (0..direction.len()).any(is_sum) {
                continue;
            }
            let signed = |&(at, adds): &(usize, bool)| (at, Int::from(if adds { 1 } else { -1 }));
            let form =
                Linear { monomials: direction.iter().map(signed).collect(), constant: -bound };
            let Linear { monomials, constant } = reduced(form.clone(), equations);
            if !monomials.is_empty() && tightest.get(&monomials).is_none_or(|old| old.0 < constant)
            {
                tightest.insert(monomials, (constant, form));
            }
        }
        tightest.into_values().map(|(_, form)| form).collect()
    }
}

/// A form that is positive at the same points of the equations, without the first unknown of any.
fn reduced(mut form: Linear<usize>, equations: &[Linear<usize>]) -> Linear<usize> {
    for equation in equations {
        let Some((pivot, scale)) = equation.monomials.first() else { continue };
        if let Some((_, own)) = form.monomials.iter().find(|(at, _)| at == pivot) {
            let sign = scale.signum();
            form = form.times(&(scale * &sign)).minus(&equation.times(&(own * sign)));
        }
    }
    let divisor = form.monomials.iter().fold(Int::ZERO, |all, (_, own)| all.gcd(own).into());
    if divisor > Int::ONE {
        form.monomials.iter_mut().for_each(|(_, own)| *own /= &divisor);
        form.constant = -(-form.constant).div_euclid(divisor);
    }
    form
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_bounds_that_all_samples_respect_and_no_sum_of_two() {
        let mut bounds = Bounds::new(&[2, 2], 2);
        for sample in [[0, 0], [0, 9], [7, 7], [3, 50]] {
            bounds.admit(&sample.map(|value| Some(Int::from(value))));
        }
        let (x, y) = (Linear::unknown(0), Linear::unknown(1));
        let opposite = |form: &Linear<usize>| form.times(&Int::NEG_ONE);
        assert_eq!(bounds.forms(&[]), [opposite(&x), opposite(&y), x.minus(&y)]);
    }
}
