//! Linear forms over the variables of the sweeps in progress. A variable is known by its level: how
//! many sweeps enclose its own.

use std::ops::{Add, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};

use crate::model::values::scalar::{product, quotient};
use crate::term::Int;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub constant: Int,
    /// Non-zero coefficients, by increasing level.
    terms: SmallVec<[(usize, Int); 1]>,
}

impl Linear {
    pub fn of(constant: impl Into<Int>) -> Linear {
        Linear { constant: constant.into(), terms: SmallVec::new() }
    }

    /// `constant + step * x`, for the variable `x` of `level`. The step is not zero.
    pub fn progression(constant: Int, step: Int, level: usize) -> Linear {
        Linear { constant, terms: smallvec![(level, step)] }
    }

    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The level of the innermost variable, and its coefficient.
    pub fn innermost(&self) -> Option<(usize, &Int)> {
        self.terms.last().map(|(level, coefficient)| (*level, coefficient))
    }

    /// The level of `x`, when the form is `x + constant`.
    pub fn as_shifted_variable(&self) -> Option<usize> {
        match &self.terms[..] {
            [(level, coefficient)] if coefficient.is_one() => Some(*level),
            _ => None,
        }
    }

    /// The coefficient of `level`, which no variable of the form lies within, and all the rest.
    pub fn split(&self, level: usize) -> (Int, Linear) {
        let mut rest = self.clone();
        match self.innermost() {
            Some((innermost, coefficient)) if innermost == level => {
                rest.terms.pop();
                (coefficient.clone(), rest)
            }
            _ => (Int::ZERO, rest),
        }
    }

    /// Puts `value`, a form over outer variables, in place of the innermost variable.
    pub fn at(&self, value: &Linear) -> Linear {
        let mut rest = self.clone();
        match rest.terms.pop() {
            Some((_, coefficient)) => rest.plus_multiple(value, &coefficient),
            None => rest,
        }
    }

    /// `(q, r)` with `self = divisor * q + r`, where no coefficient of `r` is a multiple of the
    /// divisor and its constant lies in `0..divisor`.
    pub fn divide(&self, divisor: &Int) -> (Linear, Linear) {
        let mut whole = Linear::of(quotient(&self.constant, divisor));
        let mut rest = Linear::of(&self.constant - &whole.constant * divisor);
        for (level, coefficient) in &self.terms {
            if (coefficient % divisor).is_zero() {
                whole.terms.push((*level, coefficient / divisor));
            } else {
                rest.terms.push((*level, coefficient.clone()));
            }
        }
        (whole, rest)
    }

    pub fn shifted(mut self, by: impl Into<Int>) -> Linear {
        self.constant += by.into();
        self
    }

    fn plus_multiple(mut self, other: &Linear, factor: &Int) -> Linear {
        if factor.is_zero() {
            return self;
        }
        self.constant += product(&other.constant, factor);
        for (level, coefficient) in &other.terms {
            match self.terms.binary_search_by_key(level, |term| term.0) {
                Err(place) => self.terms.insert(place, (*level, product(coefficient, factor))),
                Ok(place) => {
                    self.terms[place].1 += product(coefficient, factor);
                    if self.terms[place].1.is_zero() {
                        self.terms.remove(place);
                    }
                }
            }
        }
        self
    }
}

impl Add<&Linear> for Linear {
    type Output = Linear;
    fn add(self, other: &Linear) -> Linear {
        self.plus_multiple(other, &Int::ONE)
    }
}

impl Sub<&Linear> for Linear {
    type Output = Linear;
    fn sub(self, other: &Linear) -> Linear {
        self.plus_multiple(other, &Int::NEG_ONE)
    }
}

impl Mul<&Int> for &Linear {
    type Output = Linear;
    fn mul(self, factor: &Int) -> Linear {
        Linear::default().plus_multiple(self, factor)
    }
}

impl Neg for &Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        self * &Int::NEG_ONE
    }
}
