//! Integer terms as linear forms, so that `i + 1` and `1 + i` are one term and a guard can be solved
//! for its variable.

use crate::term::{Int, Linear, Op, SortId, TermId, Terms};
use crate::tuning::LONGEST_FLATTENED;

impl Linear {
    /// `a - b`, with like monomials merged.
    pub fn difference(t: &Terms, a: TermId, b: TermId) -> Linear {
        let mut form = Linear::of(0);
        form.add(t, a, &Int::ONE);
        form.add(t, b, &Int::NEG_ONE);
        form.merge();
        form
    }

    pub fn add(&mut self, t: &Terms, term: TermId, factor: &Int) {
        match t.op(term) {
            Op::Add if t.args(term).len() <= LONGEST_FLATTENED || !t.is_closed(term) => {
                t.args(term).iter().for_each(|&part| self.add_monomial(t, part, factor));
            }
            _ => self.add_monomial(t, term, factor),
        }
    }

    fn add_monomial(&mut self, t: &Terms, term: TermId, factor: &Int) {
        if let Some(value) = t.as_int(term) {
            self.constant += value * factor;
        } else if let (Op::Mul, &[first, rest]) = (t.op(term), t.args(term))
            && let Some(coefficient) = t.as_int(first)
        {
            self.monomials.push((rest, coefficient * factor));
        } else {
            self.monomials.push((term, factor.clone()));
        }
    }

    pub fn into_term(mut self, t: &mut Terms) -> TermId {
        self.merge();
        let mut parts = Vec::with_capacity(self.monomials.len() + 1);
        for (term, coefficient) in self.monomials {
            parts.push(if coefficient.is_one() {
                term
            } else {
                let coefficient = t.int(coefficient);
                t.make(Op::Mul, &[coefficient, term], SortId::INT)
            });
        }
        if !self.constant.is_zero() || parts.is_empty() {
            parts.push(t.int(self.constant));
        }
        if let [only] = parts[..] { only } else { t.make(Op::Add, &parts, SortId::INT) }
    }
}

/// What an atom says about one variable, in terms that do not mention it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    Is(TermId),
    Below(TermId),
    AtLeast(TermId),
}

impl Terms {
    /// Reads `atom`, or its negation when it is an order atom, as a guard on `x`.
    pub fn guard_on(&mut self, x: TermId, atom: TermId) -> Option<Guard> {
        let (op, a, b) = match (self.op(atom), self.args(atom)) {
            (Op::Not, &[inner]) => {
                return match self.guard_on(x, inner)? {
                    Guard::Below(cut) => Some(Guard::AtLeast(cut)),
                    Guard::AtLeast(cut) => Some(Guard::Below(cut)),
                    Guard::Is(_) => None,
                };
            }
            (op @ (Op::Eq | Op::Le), &[a, b]) => (op, a, b),
            _ => return None,
        };
        if op == Op::Eq && (a == x || b == x) {
            let other = if a == x { b } else { a };
            return (!self.mentions(other, x)).then_some(Guard::Is(other));
        }
        if self.sort(a) != SortId::INT || self.sort(x) != SortId::INT {
            return None;
        }
        let mut form = Linear::difference(self, a, b);
        let slope = form.take(x)?;
        if form.monomials.iter().any(|&(term, _)| self.mentions(term, x)) {
            return None;
        }
        // The atom compares `slope * x + rest` with zero.
        let rest = form.into_term(self);
        let rising = slope > Int::ZERO;
        let steepness = self.int(if rising { slope } else { -slope });
        let opposite = self.scale(&Int::NEG_ONE, rest);
        match op {
            Op::Eq if steepness == TermId::ONE => {
                Some(Guard::Is(if rising { opposite } else { rest }))
            }
            Op::Eq => None,
            _ if rising => {
                let last = self.simplify(Op::Div, &[opposite, steepness], SortId::INT);
                Some(Guard::Below(self.offset(last, 1)))
            }
            _ => {
                let floor = self.simplify(Op::Div, &[opposite, steepness], SortId::INT);
                Some(Guard::AtLeast(self.scale(&Int::NEG_ONE, floor)))
            }
        }
    }

    /// The parts are all integers or all reals. No part at all gives the integer zero.
    pub fn combination(&mut self, parts: impl IntoIterator<Item = (Int, TermId)>) -> TermId {
        let (mut form, mut parts) = (Linear::of(0), parts.into_iter().peekable());
        if parts.peek().is_some_and(|&(_, first)| self.sort(first) == SortId::REAL) {
            return self.real_combination(parts.collect());
        }
        parts.for_each(|(factor, term)| form.add(self, term, &factor));
        form.into_term(self)
    }

    fn real_combination(&mut self, mut parts: Vec<(Int, TermId)>) -> TermId {
        parts.retain(|(factor, term)| !factor.is_zero() && !self.is_zero(*term));
        let scaled = |(factor, term): (Int, TermId)| match factor.is_one() {
            true => term,
            false => {
                let factor = self.decimal(factor.into());
                self.simplify(Op::Mul, &[factor, term], SortId::REAL)
            }
        };
        match parts.into_iter().map(scaled).collect::<Vec<TermId>>()[..] {
            [] => self.zero_of(SortId::REAL),
            [only] => only,
            ref parts => self.simplify(Op::Add, parts, SortId::REAL),
        }
    }

    pub fn sum(&mut self, parts: &[TermId]) -> TermId {
        self.combination(parts.iter().map(|&part| (Int::ONE, part)))
    }

    pub fn minus(&mut self, a: TermId, b: TermId) -> TermId {
        self.combination([(Int::ONE, a), (Int::NEG_ONE, b)])
    }

    pub fn scale(&mut self, factor: &Int, term: TermId) -> TermId {
        self.combination([(factor.clone(), term)])
    }

    pub fn offset(&mut self, term: TermId, by: i64) -> TermId {
        self.combination([(Int::ONE, term), (by.into(), TermId::ONE)])
    }

    /// `a * b`, kept linear when one of them is a choice between numbers.
    pub fn product(&mut self, a: TermId, b: TermId) -> TermId {
        for (a, b) in [(a, b), (b, a)] {
            if let Some(factor) = self.as_int(a).cloned() {
                return self.scale(&factor, b);
            }
        }
        for (a, b) in [(a, b), (b, a)] {
            if let (Op::Ite, &[condition, yes, no]) = (self.op(a), self.args(a))
                && self.as_int(yes).is_some()
                && self.as_int(no).is_some()
            {
                let (yes, no) = (self.product(yes, b), self.product(no, b));
                return self.ite(condition, yes, no);
            }
        }
        if self.sort(a) == SortId::INT && self.sort(b) == SortId::INT {
            return self.make(Op::Mul, &[a.min(b), a.max(b)], SortId::INT);
        }
        let factors = [a, b].map(|factor| self.coerce(factor, SortId::REAL).unwrap_or(factor));
        self.simplify(Op::Mul, &factors, SortId::REAL)
    }
}
