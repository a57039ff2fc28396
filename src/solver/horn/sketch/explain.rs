//! What the engine is told of a total. The cheap way bounds it by its cells. The dear way makes it the sum over
//! the points that are read and over a few *classes* of alike points; then totals relate as they do in truth, as
//! long as a few classes are enough to show that they need not.

use super::store::{Range, Summand};
use crate::term::{SortId, SymbolId, TermId, Terms};
use crate::tuning::MOST_PAIRED_IN_SKETCH;

pub struct Domain {
    /// Each with the condition that no earlier one is the same.
    named: Vec<(TermId, TermId)>,
    /// Each with how many points it stands for.
    classes: Vec<(TermId, TermId)>,
}

pub fn apart(t: &mut Terms, x: TermId, others: &[TermId]) -> TermId {
    let each = Vec::from_iter(others.iter().map(|&other| t.differ(x, other)));
    t.and(&each)
}

impl Domain {
    pub fn new(
        t: &mut Terms,
        sort: SortId,
        points: &[TermId],
        count: usize,
        lemmas: &mut Vec<TermId>,
    ) -> Domain {
        let named = Vec::from_iter(
            (0..points.len()).map(|at| (points[at], apart(t, points[at], &points[..at]))),
        );
        let (mut classes, mut taken) = (Vec::<(TermId, TermId)>::new(), points.to_vec());
        for _ in 0..count {
            let (point, size) =
                (t.fresh_constant("class", sort), t.fresh_constant("size", SortId::INT));
            let mut needs = vec![apart(t, point, &taken)];
            if let Some(&(earlier, its_size)) = classes.last() {
                needs.push(t.le(TermId::ONE, its_size));
                needs.extend((sort == SortId::INT).then(|| t.lt(earlier, point)));
            }
            let (is_used, needs) = (t.le(TermId::ONE, size), t.and(&needs));
            lemmas.extend([t.le(TermId::ZERO, size), t.implies(is_used, needs)]);
            classes.push((point, size));
            taken.push(point);
        }
        Domain { named, classes }
    }

    pub fn points(&self) -> impl Iterator<Item = TermId> {
        self.named.iter().chain(&self.classes).map(|&(point, _)| point)
    }
}

pub struct Total {
    pub term: TermId,
    pub variable: TermId,
    pub body: TermId,
    given: Vec<TermId>,
    pub range: Range,
    running: SymbolId,
}

impl Total {
    pub fn new(t: &mut Terms, term: TermId, summand: &Summand) -> Total {
        let mut given = t.args(term).to_vec();
        let range = given.split_off(summand.parameters.len()).try_into().ok();
        let pairs = Vec::from_iter(summand.parameters.iter().copied().zip(given.iter().copied()));
        let body = t.instantiate(summand.body, &pairs);
        Total { term, variable: summand.variable, body, given, range, running: summand.running }
    }

    pub fn is_count(&self, t: &Terms) -> bool {
        t.as_guarded(self.body).is_some_and(|(_, value)| value == TermId::ONE)
    }

    pub fn cell(&self, t: &mut Terms, point: TermId) -> TermId {
        t.instantiate(self.body, &[(self.variable, point)])
    }

    fn has(&self, t: &mut Terms, point: TermId) -> TermId {
        self.range.map_or(TermId::TRUE, |[lo, hi]| t.within(lo, point, hi))
    }

    /// That a range is a difference of running totals, which grow by the cell at each point.
    pub fn split(&self, t: &mut Terms, points: &[TermId], lemmas: &mut Vec<TermId>) {
        let Some([lo, hi]) = self.range else { return };
        let between = |t: &mut Terms, ends: [TermId; 2]| {
            let [below, to] =
                ends.map(|end| t.app(self.running, &[&self.given[..], &[end]].concat()));
            t.minus(to, below)
        };
        let (is_ordered, whole) = (t.le(lo, hi), between(t, [lo, hi]));
        let whole = t.when(is_ordered, whole);
        lemmas.push(t.eq(self.term, whole));
        for &point in points.iter().take(2 * MOST_PAIRED_IN_SKETCH) {
            let next = t.offset(point, 1);
            let (step, cell) = (between(t, [point, next]), self.cell(t, point));
            lemmas.push(t.eq(step, cell));
        }
    }

    /// That it is at least any one or two of its cells, unless one is negative. Gives a point for that one.
    pub fn bound(
        &self,
        t: &mut Terms,
        points: &[TermId],
        lemmas: &mut Vec<TermId>,
    ) -> Option<TermId> {
        let mut bounds = vec![t.le(TermId::ZERO, self.term)];
        for (at, &point) in points.iter().enumerate() {
            let (is_inside, cell) = (self.has(t, point), self.cell(t, point));
            let fits = t.le(cell, self.term);
            bounds.push(t.implies(is_inside, fits));
            for &other in points[..at].iter().filter(|_| at < MOST_PAIRED_IN_SKETCH) {
                let (needs, both) = (
                    [is_inside, self.has(t, other), t.differ(point, other)],
                    [cell, self.cell(t, other)],
                );
                let (needs, both) = (t.and(&needs), t.sum(&both));
                let fits = t.le(both, self.term);
                bounds.push(t.implies(needs, fits));
            }
        }
        if self.is_count(t) {
            let length = self.range.map(|[lo, hi]| t.length(lo, hi));
            lemmas.extend(bounds.into_iter().chain(length.map(|length| t.le(self.term, length))));
            return None;
        }
        let witness = t.fresh_constant("negative", t.sort(self.variable));
        let cell = self.cell(t, witness);
        let is_negative = [self.has(t, witness), t.lt(cell, TermId::ZERO)];
        let ways = [t.and(&is_negative), t.and(&bounds)];
        lemmas.push(t.or(&ways));
        Some(witness)
    }

    /// That it is the sum over a domain. A class adds to anything but a count only if it is one point. If
    /// `is_exact`, the domain fills every range.
    pub fn count(&self, t: &mut Terms, domain: &Domain, is_exact: bool, lemmas: &mut Vec<TermId>) {
        let (mut parts, mut sizes) = (Vec::new(), Vec::new());
        for &(point, is_first) in &domain.named {
            let both = [is_first, self.has(t, point)];
            let (counts, cell) = (t.and(&both), self.cell(t, point));
            parts.push(t.when(counts, cell));
            sizes.push(t.indicator(counts));
        }
        for &(point, size) in &domain.classes {
            let (is_inside, cell) = (self.has(t, point), self.cell(t, point));
            let amount = if self.is_count(t) {
                t.product(cell, size)
            } else {
                let ways = [t.le(size, TermId::ONE), t.eq(cell, TermId::ZERO), t.not(is_inside)];
                lemmas.push(t.or(&ways));
                let is_used = t.le(TermId::ONE, size);
                t.when(is_used, cell)
            };
            parts.push(t.when(is_inside, amount));
            sizes.push(t.when(is_inside, size));
        }
        let sum = t.sum(&parts);
        lemmas.push(t.eq(self.term, sum));
        if let Some([lo, hi]) = self.range.filter(|_| self.is_count(t) || is_exact) {
            let (length, sum) = (t.length(lo, hi), t.sum(&sizes));
            lemmas.push(t.eq(length, sum));
        }
    }
}
