//! Z3 solves non-linear problems over the algebraic numbers, and our models hold rational ones. So
//! when a model has an irrational value, the term is pinned to nearby fractions, the simplest first,
//! until the other values come out rational too.

use dashu_int::ops::Gcd;
use z3_sys::Z3_ast;

use super::api::{Ast, c_string, raws};
use super::job::Job;
use super::values::Solution;
use crate::budget::Reason;
use crate::term::{Int, Rational};

const LARGEST_DENOMINATOR: u32 = 2000;
/// Checks for one pin alone, then for pairs in all, and for the second pin of each pair.
const CHECKS_FOR_ONE: u32 = 400;
const CHECKS_FOR_PAIRS: u32 = 1200;
const CHECKS_FOR_SECOND: u32 = 60;
/// Decimal places to which an irrational value is read.
const PRECISION: u32 = 12;

/// A term with an irrational value, and a fraction close to that.
type Irrational = (Ast, Rational);

struct Search<'a> {
    job: &'a Job,
    pins: Vec<Ast>,
    checks: u32,
}

/// After `sat`: whether the solver could be left with a model in which all of `job.reals` are rational.
pub fn settle(job: &Job) -> Result<bool, Reason> {
    let mut search = Search { job, pins: Vec::new(), checks: 0 };
    let mut left = search.irrationals()?;
    while let Some(first) = left.first() {
        let fewer = match search.pin(first, left.len(), CHECKS_FOR_ONE, false)? {
            None if left.len() > 1 || job.reals.len() > 2 => {
                search.pin(first, left.len(), CHECKS_FOR_PAIRS, true)?
            }
            fewer => fewer,
        };
        let Some(fewer) = fewer else { return Ok(false) };
        left = fewer;
    }
    Ok(true)
}

impl Search<'_> {
    fn irrationals(&self) -> Result<Vec<Irrational>, Reason> {
        let (z3, mut found) = (self.job.z3, Vec::new());
        let solution = Solution::of(z3, &self.job.solver)?;
        for term in &self.job.reals {
            let value = solution.evaluate(term.raw)?;
            if call!(z3, Z3_is_algebraic_number(value.raw)) {
                let below = make!(z3, Z3_get_algebraic_number_lower(value.raw, PRECISION))?;
                found.extend(below.rational().map(|near| (term.clone(), near)));
            }
        }
        Ok(found)
    }

    fn allows(&mut self, atom: &Ast) -> Result<bool, Reason> {
        self.checks += 1;
        let all: Vec<Z3_ast> =
            [&raws(&self.job.assumptions)[..], &raws(&self.pins), &[atom.raw]].concat();
        Ok(self.job.solver.check(&all)? == Some(true))
    }

    /// Adds a pin, or two, under which fewer than `most` values are irrational, and returns those.
    fn pin(
        &mut self,
        (term, near): &Irrational,
        most: usize,
        checks: u32,
        may_add_second: bool,
    ) -> Result<Option<Vec<Irrational>>, Reason> {
        let (z3, sort, last) = (self.job.z3, term.sort()?, self.checks + checks);
        let (mut low, mut high) = (near - Rational::from(2), near + Rational::from(2));
        for denominator in (1..=LARGEST_DENOMINATOR).map(Int::from) {
            let mut numerator = (&low * &denominator).floor();
            loop {
                numerator += 1;
                let fraction = Rational::from(numerator.clone()) / &denominator;
                if self.checks >= last {
                    return Ok(None);
                } else if fraction >= high {
                    break;
                } else if !(&numerator).gcd(&denominator).is_one() {
                    continue;
                }
                let digits = c_string(&fraction);
                let value = make!(z3, Z3_mk_numeral(digits.as_ptr(), sort.as_sort()))?;
                let pin = make!(z3, Z3_mk_eq(term.raw, value.raw))?;
                if self.allows(&pin)? {
                    if let Some(left) = self.keep_if_better(pin, most, may_add_second)? {
                        return Ok(Some(left));
                    }
                } else if fraction < *near {
                    if !self.allows(&make!(z3, Z3_mk_le(term.raw, value.raw))?)? {
                        low = fraction;
                    }
                } else if !self.allows(&make!(z3, Z3_mk_ge(term.raw, value.raw))?)? {
                    high = fraction;
                }
            }
        }
        Ok(None)
    }

    /// The solver has just found a model with `pin`.
    fn keep_if_better(
        &mut self,
        pin: Ast,
        most: usize,
        may_add_second: bool,
    ) -> Result<Option<Vec<Irrational>>, Reason> {
        self.pins.push(pin);
        let left = self.irrationals()?;
        let better = match left.first() {
            _ if left.len() < most => Some(left),
            Some(next) if may_add_second => self.pin(next, most, CHECKS_FOR_SECOND, false)?,
            _ => None,
        };
        if better.is_none() {
            self.pins.pop();
        }
        Ok(better)
    }
}
