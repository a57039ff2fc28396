//! The values that a term may have.

use crate::term::{Int, Op, OrderedSet, Set, TermId, Terms};
use crate::tuning::MOST_POINTS;

/// Both ends are included.
pub type Interval = (Option<Int>, Option<Int>);

#[derive(Clone, PartialEq, Eq)]
pub enum Span {
    /// Only integers have ends.
    Between(Option<Int>, Option<Int>),
    /// Closed terms, of which some may be equal.
    Among(Vec<TermId>),
}

fn both(a: Option<Int>, b: Option<Int>, pick: fn(Int, Int) -> Int) -> Option<Int> {
    Some(pick(a?, b?))
}

fn either(a: Option<Int>, b: Option<Int>, pick: fn(Int, Int) -> Int) -> Option<Int> {
    a.into_iter().chain(b).reduce(pick)
}

pub fn plus((a, b): Interval, (c, d): Interval) -> Interval {
    (both(a, c, |x, y| x + y), both(b, d, |x, y| x + y))
}

pub fn times((lo, hi): Interval, factor: &Int) -> Interval {
    let [lo, hi] = [lo, hi].map(|end| end.map(|own| own * factor));
    if *factor < Int::ZERO { (hi, lo) } else { (lo, hi) }
}

impl Span {
    pub const ALL: Span = Span::Between(None, None);
    pub const NONE: Span = Span::Among(Vec::new());

    pub fn interval(&self, t: &Terms) -> Interval {
        match self {
            Span::Between(lo, hi) => (lo.clone(), hi.clone()),
            Span::Among(terms) => {
                let numbers =
                    Option::<Vec<&Int>>::from_iter(terms.iter().map(|&own| t.as_int(own)));
                let numbers = numbers.unwrap_or_default().into_iter();
                (numbers.clone().min().cloned(), numbers.max().cloned())
            }
        }
    }

    pub fn listed(&self, t: &mut Terms) -> Option<Vec<TermId>> {
        match self {
            Span::Among(terms) => Some(terms.clone()).filter(|own| own.len() <= MOST_POINTS),
            Span::Between(Some(lo), Some(hi)) => {
                let count = usize::try_from((hi - lo + Int::ONE).max(Int::ZERO)).ok()?;
                (count <= MOST_POINTS).then(|| (0..count).map(|step| t.int(lo + step)).collect())
            }
            Span::Between(..) => None,
        }
    }

    /// The values of either.
    pub fn join(self, other: Span, t: &mut Terms) -> Span {
        match (&self, &other) {
            (own, _) if *own == Span::NONE => other,
            (_, own) if *own == Span::NONE || *own == self => self,
            _ if let Some(first) = self.listed(t)
                && let Some(second) = other.listed(t) =>
            {
                Span::Among(OrderedSet::from_iter([first, second].concat()).into_iter().collect())
            }
            _ => {
                let ((a, b), (c, d)) = (self.interval(t), other.interval(t));
                Span::Between(both(a, c, Int::min), both(b, d, Int::max))
            }
        }
    }

    /// At least the values of both.
    pub fn meet(self, other: Span, t: &Terms) -> Span {
        let is_literal = |terms: &[TermId]| terms.iter().all(|&own| t.op(own).is_literal());
        match (self, other) {
            (Span::Between(a, b), Span::Between(c, d)) => {
                match (either(a, c, Int::max), either(b, d, Int::min)) {
                    (Some(lo), Some(hi)) if lo > hi => Span::NONE,
                    (lo, hi) => Span::Between(lo, hi),
                }
            }
            (Span::Among(mut terms), Span::Between(lo, hi))
            | (Span::Between(lo, hi), Span::Among(mut terms)) => {
                let is_inside = |own: &Int| {
                    lo.as_ref().is_none_or(|lo| lo <= own) && hi.as_ref().is_none_or(|hi| own <= hi)
                };
                terms.retain(|&own| t.as_int(own).is_none_or(is_inside));
                Span::Among(terms)
            }
            (Span::Among(mut a), Span::Among(b)) if is_literal(&a) && is_literal(&b) => {
                let others = Set::from_iter(b);
                a.retain(|own| others.contains(own));
                Span::Among(a)
            }
            (Span::Among(a), Span::Among(b)) => Span::Among(if b.len() < a.len() { b } else { a }),
        }
    }

    /// That a term has one of the values.
    pub fn holds_of(&self, t: &mut Terms, term: TermId) -> TermId {
        let (lo, hi) = self.interval(t);
        let mut parts = Vec::new();
        if let Span::Among(terms) = self
            && both(hi.clone(), lo.clone(), |hi, lo| hi - lo + 1) != Some(terms.len().into())
        {
            let cases = Vec::from_iter(terms.iter().map(|&own| t.eq(term, own)));
            parts.push(t.or(&cases));
        }
        let [lo, hi] = [lo, hi].map(|end| end.map(|own| t.int(own)));
        parts.extend(lo.map(|lo| t.le(lo, term)));
        parts.extend(hi.map(|hi| t.le(term, hi)));
        t.and(&parts)
    }
}

/// The collection that a term reads, and where.
pub fn read_of(t: &Terms, term: TermId) -> Option<(TermId, TermId)> {
    match (t.op(term), t.args(term)) {
        (Op::Member | Op::Count, &[key, whole]) | (Op::Select | Op::VecGet, &[whole, key]) => {
            Some((whole, key))
        }
        _ => None,
    }
}
