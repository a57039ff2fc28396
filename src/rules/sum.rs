//! The data of the rules about totals. A `Sum` or a `Premise` can only be made from something that
//! makes it true.

use dashu_int::ops::RemEuclid;

use super::abstraction::Abstraction;
use super::lemma::{is_over, is_point};
use super::parts::{Premise, Sum};
use crate::lower::{Range, Total};
use crate::term::{BvOp, Int, Op, Size, SortId, SortKind, TermId, Terms};

/// The integers with one remainder by a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane {
    remainder: u32,
    period: u32,
}

impl Lane {
    /// The lanes of a period, in order.
    pub fn all(period: u32) -> impl Iterator<Item = Lane> + Clone {
        (0..period).map(move |remainder| Lane { remainder, period })
    }

    pub fn remainder(self) -> u32 {
        self.remainder
    }

    pub fn period(self) -> u32 {
        self.period
    }

    /// Its first integer from `start` on.
    pub fn align(self, start: &Int) -> Int {
        start + (Int::from(self.remainder) - start).rem_euclid(Int::from(self.period))
    }

    pub(super) fn holds(self, t: &mut Terms, point: TermId) -> TermId {
        let (remainder, period) = (t.int(self.remainder), t.int(self.period));
        let actual = t.simplify(Op::Mod, &[point, period], SortId::INT);
        t.eq(actual, remainder)
    }

    /// How many of its integers lie below `bound`, counted from wherever.
    fn count_below(self, t: &mut Terms, bound: TermId) -> TermId {
        let (shifted, period) =
            (t.offset(bound, -1 - i64::from(self.remainder)), t.int(self.period));
        t.simplify(Op::Div, &[shifted, period], SortId::INT)
    }
}

/// An integer, or a word read as unsigned.
pub fn ordinal(t: &mut Terms, point: TermId) -> TermId {
    match t.kind(t.sort(point)) {
        SortKind::BitVec(_) => t.simplify(Op::Bv(BvOp::ToNat), &[point], SortId::INT),
        _ => point,
    }
}

impl Sum {
    /// The total of integers that a constant stands for.
    pub fn of_total(t: &Terms, facts: &Abstraction, value: TermId) -> Option<Sum> {
        facts.total_behind(value).filter(|_| t.sort(value) == SortId::INT).map(Sum)
    }

    /// The number of values of a finite sort.
    pub fn of_sort(t: &mut Terms, sort: SortId) -> Option<Sum> {
        let Size::Finite(size) = t.size(sort) else { return None };
        let (x, value) = (t.variable(sort, &[]), t.int(size));
        Some(Sum(Total { value, finite: TermId::TRUE, x, summand: TermId::ONE }))
    }

    /// The number of integers or words in a range, and in a lane if one is given.
    pub fn of_range(
        t: &mut Terms,
        sort: SortId,
        (mut lo, mut hi): Range,
        lane: Option<Lane>,
    ) -> Option<Sum> {
        if !is_point(t, lo, SortId::INT) || !is_point(t, hi, SortId::INT) {
            return None;
        }
        let x = t.variable(sort, &[]);
        let place = ordinal(t, x);
        let mut conditions = match t.kind(sort) {
            SortKind::Int => vec![t.within(lo, x, hi)],
            SortKind::BitVec(width) => {
                let (inside, size) = (t.within(lo, place, hi), t.int(Int::ONE << width as usize));
                (lo, hi) = (t.greater_of(lo, TermId::ZERO), t.lesser_of(hi, size));
                vec![inside]
            }
            _ => return None,
        };
        if let Some(lane) = lane {
            conditions.push(lane.holds(t, place));
            (lo, hi) = (lane.count_below(t, lo), lane.count_below(t, hi));
        }
        let inside = t.and(&conditions);
        Some(Sum(Total {
            value: t.length(lo, hi),
            finite: TermId::TRUE,
            x,
            summand: t.indicator(inside),
        }))
    }
}

impl Premise {
    /// A count is not negative.
    pub fn of_count(
        t: &mut Terms,
        facts: &Abstraction,
        cell: TermId,
        variable: TermId,
    ) -> Option<Premise> {
        (t.free(cell) == [variable] && facts.names.role_of(t, cell).is_natural()).then(|| {
            let x = t.variable(t.sort(variable), &[]);
            let cell = t.instantiate(cell, &[(variable, x)]);
            Premise {
                x,
                atom: TermId::TRUE,
                body: t.le(TermId::ZERO, cell),
                is_unary: true,
                points: None,
            }
        })
    }

    /// A universal at `points`, in which no variable but `x` is free.
    pub fn of_universal(
        t: &mut Terms,
        facts: &Abstraction,
        (atom, x): (TermId, TermId),
        points: &[TermId],
    ) -> Option<Premise> {
        let (variables, body) = facts.universal(t, atom)?;
        let pairs = Vec::from_iter(variables.iter().copied().zip(points.iter().copied()));
        let fits =
            |&(y, point): &(TermId, TermId)| t.sort(y) == t.sort(point) && is_over(t, point, x);
        (pairs.len() == variables.len() && pairs.iter().all(fits)).then(|| Premise {
            x,
            atom,
            body: t.instantiate(body, &pairs),
            is_unary: points.iter().all(|&point| !t.is_closed(point)),
            points: facts.keeps_notes().then(|| t.make(Op::Trigger, points, SortId::BOOL)),
        })
    }

    pub fn atom(self) -> TermId {
        self.atom
    }

    /// The points at which its universal says what it does at one point.
    pub fn points_at(self, t: &mut Terms, point: TermId) -> Option<Vec<TermId>> {
        let points = t.instantiate(self.points?, &[(self.x, point)]);
        Some(t.args(points).to_vec())
    }

    pub fn body(self) -> TermId {
        self.body
    }

    /// Whether it has no named point in the place of a variable.
    pub fn is_unary(self) -> bool {
        self.is_unary
    }

    /// Its body at a point; true if that is of another sort.
    pub(super) fn at(self, t: &mut Terms, point: TermId) -> TermId {
        if t.sort(point) == t.sort(self.x) {
            t.instantiate(self.body, &[(self.x, point)])
        } else {
            TermId::TRUE
        }
    }
}
