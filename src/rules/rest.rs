//! Some totals without some named points. Below, `u` is that vector and `e(x)` the summands at a point.

use super::abstraction::Abstraction;
use super::lemma::is_point;
use super::note::{Note, Weighed};
use super::parts::{Premise, Sum};
use crate::term::{Int, Map, OrderedMap, OrderedSet, SortId, TermId, Terms};

/// Coefficients, each with the position of its total.
pub type LinearForm = [(usize, TermId)];

/// A linear form with its non-zero coefficients as terms.
pub fn linear_form(t: &mut Terms, coefficients: &[Int]) -> Vec<(usize, TermId)> {
    let used = coefficients.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
    used.map(|(at, entry)| (at, t.int(entry.clone()))).collect()
}

pub struct Rest {
    pub(super) x: TermId,
    pub(super) keeps_notes: bool,
    sums: Vec<Sum>,
    /// Each excluded point, and that it differs from the earlier ones.
    points: OrderedMap<TermId, TermId>,
}

impl Rest {
    /// `None` unless all the sums and points are of this sort. The input may say of neighbours in
    /// `ascending` that they increase, which spares saying that they differ.
    pub fn new(
        t: &mut Terms,
        facts: &Abstraction,
        sort: SortId,
        sums: Vec<Sum>,
        points: &[TermId],
        ascending: &OrderedSet<TermId>,
    ) -> Option<Rest> {
        let x = t.variable(sort, &[]);
        if !sums.iter().all(|sum| sum.x == x)
            || !points.iter().all(|&point| is_point(t, point, sort))
        {
            return None;
        }
        let groups =
            if points.len() > 1 { distinct_groups(t, facts, ascending) } else { Map::default() };
        let mut rest =
            Rest { x, keeps_notes: facts.keeps_notes(), sums, points: OrderedMap::default() };
        for &point in points {
            let group = groups.get(&point);
            let others =
                rest.points.keys().filter(|other| group.is_none() || groups.get(other) != group);
            let differences: Vec<TermId> = others.map(|&other| t.differ(point, other)).collect();
            rest.points.entry(point).or_insert_with(|| t.and(&differences));
        }
        Some(rest)
    }

    /// The note for a lemma about `form·u`.
    pub(super) fn note(
        &self,
        (form, premises): (&LinearForm, &[Premise]),
        caps: &[(&LinearForm, &[Premise])],
        (modulus, point): (Option<&Int>, Option<TermId>),
    ) -> Note {
        let weighed = |&(form, premises): &(&LinearForm, &[Premise])| Weighed {
            parts: form.iter().map(|&(at, factor)| (factor, self.sums[at])).collect(),
            premises: premises.to_vec(),
        };
        let (whole, caps) = (weighed(&(form, premises)), caps.iter().map(weighed).collect());
        let (apart, modulus) = (self.points.keys().copied().collect(), modulus.cloned());
        Note::Rest { whole, apart, modulus, point, caps }
    }

    pub fn dimensions(&self) -> usize {
        self.sums.len()
    }

    pub(super) fn admits(&self, t: &Terms, form: &LinearForm) -> bool {
        form.iter().all(|&(at, factor)| at < self.sums.len() && is_point(t, factor, SortId::INT))
    }

    /// Whether some summand holds a form that depends on the point.
    pub(super) fn is_nested(&self, t: &Terms) -> bool {
        let summands: Vec<TermId> = self.sums.iter().map(|sum| sum.summand).collect();
        t.post_order(&summands, |part| !t.is_closed(part))
            .into_iter()
            .any(|part| t.op(part).is_form())
    }

    fn weighted(&self, t: &mut Terms, form: &LinearForm, part: fn(&Sum) -> TermId) -> TermId {
        let parts: Vec<TermId> =
            form.iter().map(|&(at, factor)| t.product(factor, part(&self.sums[at]))).collect();
        t.sum(&parts)
    }

    /// `form·e(point)`.
    pub fn at(&self, t: &mut Terms, form: &LinearForm, point: TermId) -> TermId {
        let summand = self.weighted(t, form, |sum| sum.summand);
        t.instantiate(summand, &[(self.x, point)])
    }

    /// `form·u`.
    pub fn total(&self, t: &mut Terms, form: &LinearForm) -> TermId {
        let mut parts = vec![(Int::ONE, self.weighted(t, form, |sum| sum.value))];
        for (&point, &is_first) in &self.points {
            let summand = self.at(t, form, point);
            parts.push((Int::NEG_ONE, t.when(is_first, summand)));
        }
        t.combination(parts)
    }

    /// `u`.
    pub fn totals(&self, t: &mut Terms) -> Vec<TermId> {
        (0..self.sums.len()).map(|at| self.total(t, &[(at, TermId::ONE)])).collect()
    }

    /// That the totals in a form exist.
    pub(super) fn finite(&self, t: &mut Terms, form: &LinearForm) -> TermId {
        t.and(&form.iter().map(|&(at, _)| self.sums[at].finite).collect::<Vec<TermId>>())
    }

    /// That a point is none of the excluded ones.
    pub(super) fn includes(&self, t: &mut Terms, point: TermId) -> TermId {
        let differences: Vec<TermId> =
            self.points.keys().map(|&named| t.differ(point, named)).collect();
        t.and(&differences)
    }
}

/// Maps points to names of groups. The input says that the points of one group are pairwise distinct.
fn distinct_groups(
    t: &mut Terms,
    facts: &Abstraction,
    ascending: &OrderedSet<TermId>,
) -> Map<TermId, TermId> {
    let mut groups = Map::default();
    for (&lower, &upper) in ascending.iter().zip(ascending.iter().skip(1)) {
        if t.sort(lower) == SortId::INT
            && t.sort(upper) == SortId::INT
            && facts.is_fact(t.lt(lower, upper))
        {
            let first = *groups.entry(lower).or_insert(lower);
            groups.insert(upper, first);
        }
    }
    for &list in &facts.distinct {
        groups.extend(t.args(list).iter().map(|&member| (member, list)));
    }
    groups
}
