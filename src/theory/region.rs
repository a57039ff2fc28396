//! The anonymous rest of a domain. Cuts divide it into regions in which all guards are constant. A
//! region is filled with blocks of equal rows, which the totals dictate, and then with a default row.

use super::Check;
use super::candidate::{Row, number};
use super::domain::Domain;
use crate::model::Value;
use crate::term::{Int, Op, Size, SortId, TermId, Terms};
use dashu_int::ops::RemEuclid;
use std::rc::Rc;

/// `rows`, in this order, `times` times over.
#[derive(Clone, Debug)]
pub struct Block {
    pub rows: Vec<Rc<Row>>,
    pub times: Int,
}

#[derive(Clone, Debug, Default)]
pub struct Region {
    /// The bounds, each with a term that has that value.
    pub lo: Option<(Int, TermId)>,
    pub hi: Option<(Int, TermId)>,
    /// If given, it has only the integers with this remainder by this period.
    pub lane: Option<(u32, u32)>,
    /// How many anonymous points it has; `None` for as many as wanted.
    pub room: Option<Int>,
    pub blocks: Vec<Block>,
    /// The rank at which the blocks had best start.
    pub hint: Option<Value>,
    /// For a declared sort: that it goes on for ever, where it could end after the blocks.
    pub is_endless: bool,
    /// Repeated over the points that the blocks leave.
    pub default: Vec<Rc<Row>>,
}

impl Region {
    pub fn stride(&self) -> u32 {
        self.lane.map_or(1, |(_, period)| period)
    }

    /// The first integer from `start` on with the right remainder.
    pub fn align(&self, start: &Int) -> Int {
        let (remainder, period) = self.lane.unwrap_or((0, 1));
        start + (Int::from(remainder) - start).rem_euclid(Int::from(period))
    }

    pub fn contains(&self, value: &Value) -> bool {
        self.spans(value) && self.align(number(value)) == *number(value)
    }

    fn spans(&self, value: &Value) -> bool {
        self.lo.as_ref().is_none_or(|(lo, _)| lo <= number(value))
            && self.hi.as_ref().is_none_or(|(hi, _)| number(value) < hi)
    }

    pub fn is_in_lane(&self, t: &mut Terms, point: TermId) -> TermId {
        let Some((remainder, period)) = self.lane else { return TermId::TRUE };
        let (remainder, period) = (t.int(remainder), t.int(period));
        let actual = t.simplify(Op::Mod, &[point, period], SortId::INT);
        t.eq(actual, remainder)
    }

    /// How many of its points lie below `bound`, counted from wherever.
    pub fn points_below(&self, t: &mut Terms, bound: TermId) -> TermId {
        let (remainder, period) = self.lane.unwrap_or((0, 1));
        let (shifted, period) = (t.offset(bound, -1 - i64::from(remainder)), t.int(period));
        t.simplify(Op::Div, &[shifted, period], SortId::INT)
    }

    /// The position of the first named value that is not left of it.
    fn first_named(&self, domain: &Domain) -> usize {
        self.lo
            .as_ref()
            .map_or(0, |(lo, _)| domain.named.partition_point(|value, _| number(value) < lo))
    }

    pub fn named<'d>(
        &self,
        domain: &'d Domain,
    ) -> impl Iterator<Item = (&'d Value, &'d Vec<TermId>)> {
        let onward = domain.named[self.first_named(domain)..].iter();
        onward.take_while(|(value, _)| self.spans(value)).filter(|(value, _)| self.contains(value))
    }

    pub fn neighbours<'d>(&self, domain: &'d Domain) -> Vec<&'d Value> {
        let next = self.first_named(domain);
        [next.checked_sub(1), Some(next)]
            .into_iter()
            .flatten()
            .filter_map(|at| Some(domain.named.get_index(at)?.0))
            .collect()
    }

    /// The first `count` values in it that are not named, or stand-ins that equal nothing named.
    pub fn samples(&self, domain: &Domain, count: usize) -> Vec<Value> {
        let count = self
            .room
            .as_ref()
            .and_then(|room| usize::try_from(room).ok())
            .map_or(count, |room| room.min(count));
        if domain.sort != SortId::INT {
            return (0..count).map(|n| Value::Data(u32::MAX - n as u32, [].into())).collect();
        }
        let (start, step) = match (&self.lo, &self.hi) {
            (None, Some((hi, _))) => (hi - 1, -1),
            (lo, _) => (lo.as_ref().map_or(Int::ZERO, |(lo, _)| lo.clone()), 1),
        };
        let values = (0_i64..).map(|n| Value::Int(&start + n * step));
        values
            .filter(|value| self.contains(value) && !domain.named.contains_key(value))
            .take(count)
            .collect()
    }
}

impl Check<'_> {
    /// The regions of a domain that have an anonymous point, from left to right.
    pub(super) fn regions(&mut self, domain: &Domain) -> Vec<Region> {
        if domain.sort != SortId::INT {
            let Size::Finite(size) = self.t.size(domain.sort) else {
                return vec![Region::default()];
            };
            return vec![Region { room: Some(size - domain.named.len()), ..Region::default() }];
        }
        let mut bounds: Vec<(Int, TermId)> =
            domain.cuts.iter().map(|&cut| (self.candidate.int(self.t, cut), cut)).collect();
        for (value, class) in domain.named.iter().filter(|_| domain.sequential) {
            bounds.push((number(value).clone(), class[0]));
        }
        for (value, class) in domain.named.iter().filter(|_| domain.sequential) {
            bounds.push((number(value) + 1, self.t.offset(class[0], 1)));
        }
        bounds.sort_by(|a, b| a.0.cmp(&b.0));
        bounds.dedup_by(|a, b| a.0 == b.0);
        let lows = [None].into_iter().chain(bounds.iter().cloned().map(Some));
        let highs = bounds.iter().cloned().map(Some).chain([None]);
        let lanes = (0..domain.period)
            .map(|remainder| (domain.period > 1).then_some((remainder, domain.period)));
        let mut regions = Vec::new();
        for ((lo, hi), lane) in
            lows.zip(highs).flat_map(|bounds| lanes.clone().map(move |lane| (bounds.clone(), lane)))
        {
            let mut region = Region { lo, hi, lane, ..Region::default() };
            if let (Some((lo, _)), Some((hi, _))) = (&region.lo, &region.hi) {
                let points = (region.align(hi) - region.align(lo)) / region.stride();
                region.room = Some(points - region.named(domain).count());
            }
            regions.extend((region.room != Some(Int::ZERO)).then_some(region));
        }
        regions
    }
}
