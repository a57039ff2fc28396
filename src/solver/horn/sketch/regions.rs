//! Sizes of a few sets, as sums over the regions of their Venn diagram. That quorums meet is then linear
//! arithmetic, where classes of points would take a case split for each point.

use super::explain::{Total, apart};
use crate::term::{Map, Op, OrderedSet, SortId, SymbolId, TermId, Terms};
use crate::tuning::MOST_SETS_IN_DIAGRAM;

pub struct Diagram {
    sets: OrderedSet<SymbolId>,
    /// A point and a size for each region. The bits of its position say which sets it lies in.
    regions: Vec<(TermId, TermId)>,
    /// Each with the condition that no earlier one is the same.
    named: Vec<(TermId, TermId)>,
}

/// The sets whose members a total counts, if it reads its variable in no other way.
fn sets_of(t: &Terms, total: &Total) -> Option<Vec<SymbolId>> {
    let (test, _) =
        t.as_guarded(total.body).filter(|_| total.is_count(t) && total.range.is_none())?;
    let parts =
        t.post_order(&[test], |part| part != total.variable && t.mentions(part, total.variable));
    let atoms = parts.into_iter().filter(|&part| !matches!(t.op(part), Op::And | Op::Or | Op::Not));
    let set = |atom: TermId| match (t.op(atom), t.args(atom)) {
        (Op::App(set), &[x]) if x == total.variable && t.sort(atom) == SortId::BOOL => Some(set),
        _ => None,
    };
    atoms.map(set).collect()
}

impl Diagram {
    /// `None` unless all totals are sizes of combinations of a few sets.
    pub fn new<'a>(
        t: &mut Terms,
        totals: impl Iterator<Item = &'a Total>,
        (sort, points): (SortId, &[TermId]),
        lemmas: &mut Vec<TermId>,
    ) -> Option<Diagram> {
        let sets = totals.map(|total| sets_of(t, total)).collect::<Option<Vec<_>>>()?;
        let sets = OrderedSet::from_iter(sets.concat());
        let count = (sets.len() <= MOST_SETS_IN_DIAGRAM).then(|| 1 << sets.len())?;
        let regions = (0..count)
            .map(|_| (t.fresh_constant("region", sort), t.fresh_constant("size", SortId::INT)));
        let regions = regions.collect();
        let named = (0..points.len()).map(|at| (points[at], apart(t, points[at], &points[..at])));
        let diagram = Diagram { sets, regions, named: named.collect() };
        for (region, &(point, size)) in diagram.regions.iter().enumerate() {
            let (is_used, inside) = (t.le(TermId::ONE, size), diagram.lies_in(t, region, point));
            lemmas.extend([t.le(TermId::ZERO, size), t.implies(is_used, inside)]);
            for &point in points {
                let inside = diagram.lies_in(t, region, point);
                lemmas.push(t.implies(inside, is_used));
            }
        }
        Some(diagram)
    }

    /// Whether each set has a point, if it is in a region.
    fn memberships(&self, t: &mut Terms, region: usize, x: TermId) -> Map<TermId, bool> {
        let each = self.sets.iter().enumerate();
        each.map(|(at, &set)| (t.app(set, &[x]), region >> at & 1 == 1)).collect()
    }

    fn lies_in(&self, t: &mut Terms, region: usize, x: TermId) -> TermId {
        let each = self.memberships(t, region, x).into_iter();
        let each = Vec::from_iter(each.map(|(has, holds)| if holds { has } else { t.not(has) }));
        t.and(&each)
    }

    pub fn points(&self) -> impl Iterator<Item = TermId> {
        self.named.iter().chain(&self.regions).map(|&(point, _)| point)
    }

    /// That a total is the sum over the regions, and at least that over the named points.
    pub fn count(&self, t: &mut Terms, total: &Total, lemmas: &mut Vec<TermId>) {
        let parts =
            Vec::from_iter(self.regions.iter().enumerate().map(|(region, &(point, size))| {
                let values = self.memberships(t, region, total.variable);
                let cell = t.rewrite_open(total.body, |_, part| {
                    values.get(&part).map(|&own| TermId::of_bool(own))
                });
                let cell = t.instantiate(cell, &[(total.variable, point)]);
                t.product(cell, size)
            }));
        let named = Vec::from_iter(self.named.iter().map(|&(point, is_first)| {
            let cell = total.cell(t, point);
            t.when(is_first, cell)
        }));
        let (sum, least) = (t.sum(&parts), t.sum(&named));
        lemmas.extend([t.eq(total.term, sum), t.le(least, total.term)]);
    }
}
