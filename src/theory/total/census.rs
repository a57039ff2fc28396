//! The totals of one domain in one candidate, and what its named points leave of them.

use crate::budget::Reason;
use crate::lower::{Range, Role, confined};
use crate::rules::{self, Rest, Sum, linear_form};
use crate::term::{Int, OrderedMap, Set, TermId};
use crate::theory::candidate::Point;
use crate::theory::domain::{Domain, Region};
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::theory::wishes::Purpose;
use crate::tuning::{NAMED_OUTRIGHT, PLAIN_WEIGHT, REGION_WEIGHT};

/// One coordinate of the vector of totals.
#[derive(Clone, Debug)]
pub struct Dimension {
    pub sum: Sum,
    /// What a coefficient costs in a lemma. Those that depend on the order of cuts cost more.
    pub weight: u32,
    /// The value that it counts, if it is an image's count.
    pub element: Option<Sample>,
    pub range: Option<Range>,
    /// Whether it is the number of points in its range.
    pub is_room: bool,
}

impl Dimension {
    fn new(sum: Sum, weight: u32) -> Dimension {
        Dimension { sum, weight, element: None, range: None, is_room: false }
    }
}

pub struct Census<'a> {
    pub domain: &'a Domain,
    pub(super) dimensions: Vec<Dimension>,
    /// The summands at each named value.
    pub(super) named: Vec<Vec<Int>>,
    pub(super) rest: Vec<Int>,
}

impl<'a> Census<'a> {
    /// The totals of a domain, with the number of points in each range and region as further ones.
    pub fn take(
        round: &mut Round,
        domain: &'a Domain,
        regions: &[Region],
        further: Vec<Sum>,
    ) -> Result<Census<'a>, Reason> {
        let mut dimensions = dimensions(round, domain, regions);
        dimensions.extend(further.into_iter().map(|sum| Dimension::new(sum, PLAIN_WEIGHT)));
        let mut rest: Vec<Int> =
            dimensions.iter().map(|dimension| round.int(dimension.sum.value)).collect();
        let (x, mut named) = (round.t.variable(domain.sort, &[]), Vec::new());
        for (value, class) in &domain.named {
            round.poll()?;
            round.candidate.bind([(x, Point::named(value.clone()))]);
            let summand_at = |dimension: &Dimension| {
                let mut summand = dimension.sum.summand;
                if domain.alternating {
                    summand = round.t.instantiate(summand, &[(x, class[0])]);
                    summand = round.facts.ground(round.t, summand);
                }
                round.int(summand)
            };
            let vector: Vec<Int> = dimensions.iter().map(summand_at).collect();
            rest.iter_mut().zip(&vector).for_each(|(rest, own)| *rest -= own);
            named.push(vector);
        }
        Ok(Census { domain, dimensions, named, rest })
    }

    /// The positions of all totals.
    pub(super) fn all(&self) -> Vec<usize> {
        (0..self.dimensions.len()).collect()
    }

    /// The positions of those that are the sizes of images.
    pub(super) fn masses(&self, round: &Round) -> Vec<usize> {
        self.all()
            .into_iter()
            .filter(|&at| round.role(self.dimensions[at].sum.summand) == Role::Image)
            .collect()
    }

    /// For each total that the named points leave unexplained, the unit form that is positive on it.
    pub(super) fn nonzero_forms(&self) -> Vec<Vec<Int>> {
        let unit = |(at, rest): (usize, &Int)| {
            (0..self.rest.len())
                .map(|other| if other == at { rest.signum() } else { Int::ZERO })
                .collect()
        };
        self.rest.iter().enumerate().filter(|(_, rest)| !rest.is_zero()).map(unit).collect()
    }

    pub(super) fn points(&self) -> Vec<TermId> {
        self.domain.points.iter().copied().collect()
    }

    /// The totals without some points, as terms.
    pub(super) fn without(&self, round: &mut Round, points: &[TermId]) -> Result<Rest, Reason> {
        let sums = self.dimensions.iter().map(|dimension| dimension.sum).collect();
        let ascending = self.domain.representatives().collect();
        // Beside all values of a sort, any other point is only a case split on which of them it is.
        let values = round.t.all_values(self.domain.sort, NAMED_OUTRIGHT);
        let values = values.filter(|values| values.iter().all(|value| points.contains(value)));
        let points = values.as_deref().unwrap_or(points);
        Rest::new(round.t, round.facts, self.domain.sort, sums, points, &ascending)
            .ok_or_else(|| Reason::Incomplete("a domain has points of two sorts".to_owned()))
    }

    /// Names one more point for each form, at which the form is positive if it is on the rest. Returns
    /// all named points.
    pub(super) fn peel(
        &self,
        round: &mut Round,
        forms: &[Vec<Int>],
    ) -> Result<Vec<TermId>, Reason> {
        let mut points = self.points();
        for form in forms {
            let (rest, form) = (self.without(round, &points)?, linear_form(round.t, form));
            points.extend(round.learn_point(self.domain, |t, _| rules::peel(t, &rest, &form)));
        }
        Ok(points)
    }

    /// Prefers that `points` account for all of some totals.
    pub(super) fn prefer_named(
        &self,
        round: &mut Round,
        points: &[TermId],
        totals: &[usize],
    ) -> Result<(), Reason> {
        round.is_first_try(Purpose::Named, self.domain, points.len());
        let rest = self.without(round, points)?;
        let is_zero = |&at: &usize| {
            let total = rest.total(round.t, &[(at, TermId::ONE)]);
            round.t.eq(total, TermId::ZERO)
        };
        let wishes: Vec<TermId> = totals.iter().map(is_zero).collect();
        let wish = round.t.and(&wishes);
        round.prefer(Purpose::Named, self.domain.anchor, wish);
        Ok(())
    }
}

fn dimensions(round: &mut Round, domain: &Domain, regions: &[Region]) -> Vec<Dimension> {
    let (mut dimensions, mut rooms) = (Vec::new(), OrderedMap::default());
    for &total in &domain.totals {
        let sum = round.facts.kernel.totals[total];
        if round.holds(sum.finite) {
            let element = round
                .facts
                .kernel
                .counted
                .get(&sum.value)
                .copied()
                .map(|element| round.value(element));
            let range = confined(round.t, sum.x, sum.summand).map(|(range, _)| range);
            rooms.extend(range.map(|range| (range, PLAIN_WEIGHT)));
            dimensions.push(Dimension { element, range, ..Dimension::new(sum, PLAIN_WEIGHT) });
        }
    }
    let natural: Set<(Int, Int)> =
        rooms.keys().map(|&(lo, hi)| (round.int(lo), round.int(hi))).collect();
    if regions.is_empty() {
        // Every value is named. Without this total, points found earlier would seem to have room.
        dimensions.extend(
            Sum::of_sort(round.t, domain.sort).map(|sum| Dimension::new(sum, PLAIN_WEIGHT)),
        );
    }
    for region in regions {
        let (Some((from, lo)), Some((to, hi))) = (&region.lo, &region.hi) else {
            dimensions.extend(
                Sum::of_sort(round.t, domain.sort).map(|sum| Dimension::new(sum, PLAIN_WEIGHT)),
            );
            continue;
        };
        if region.lane.is_some() {
            let sum = Sum::of_range(round.t, domain.sort, (*lo, *hi), region.lane);
            dimensions.extend(sum.map(|sum| Dimension::new(sum, REGION_WEIGHT)));
        } else if !natural.contains(&(from.clone(), to.clone())) {
            rooms.insert((*lo, *hi), REGION_WEIGHT);
        }
    }
    for (range, weight) in rooms {
        let sum = Sum::of_range(round.t, domain.sort, range, None);
        dimensions.extend(sum.map(|sum| Dimension {
            range: Some(range),
            is_room: true,
            ..Dimension::new(sum, weight)
        }));
    }
    dimensions
}
