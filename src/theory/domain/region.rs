//! The anonymous rest of a domain. Cuts divide it into regions in which all guards are constant. A
//! region is filled with blocks of equal rows, which the totals dictate, and then with a default row.

use std::rc::Rc;

use super::partition::Domain;
use crate::rules::Lane;
use crate::term::{Int, Size, TermId, Terms};
use crate::theory::candidate::{Candidate, Point, Row};
use crate::theory::sample::{Sample, number};

/// `rows`, in this order, `times` times over.
#[derive(Clone, Debug)]
pub struct Block {
    pub rows: Vec<Rc<Row>>,
    pub times: Int,
}

#[derive(Clone, Debug, Default)]
pub struct Region {
    /// The bounds, each with an integer term that has that value.
    pub lo: Option<(Int, TermId)>,
    pub hi: Option<(Int, TermId)>,
    /// If given, it has only the integers of this lane.
    pub lane: Option<Lane>,
    /// How many anonymous points it has; `None` for as many as wanted.
    pub room: Option<Int>,
    pub blocks: Vec<Block>,
    /// The rank at which the blocks had best start.
    pub hint: Option<Sample>,
    /// For a declared sort: that it goes on for ever, where it could end after the blocks.
    pub is_endless: bool,
    /// Repeated over the points that the blocks leave.
    pub default: Vec<Rc<Row>>,
}

impl Region {
    /// The regions of a domain that have an anonymous point, from left to right.
    pub fn all(t: &mut Terms, candidate: &mut Candidate, domain: &Domain) -> Vec<Region> {
        let size = if let Size::Finite(size) = t.size(domain.sort) { Some(size) } else { None };
        if !domain.is_ordered() {
            return vec![Region {
                room: size.map(|size| size - domain.named.len()),
                ..Region::default()
            }];
        }
        let mut bounds: Vec<(Int, TermId)> =
            domain.cuts.iter().map(|&cut| (candidate.int(t, cut), cut)).collect();
        for (value, class) in domain.named.iter().filter(|_| domain.sequential) {
            bounds.push((number(value).clone(), class[0]));
        }
        for (value, class) in domain.named.iter().filter(|_| domain.sequential) {
            bounds.push((number(value) + 1, t.offset(class[0], 1)));
        }
        bounds.extend(
            size.iter()
                .flat_map(|size| [(Int::ZERO, TermId::ZERO), (size.clone(), t.int(size.clone()))]),
        );
        bounds.sort_by(|a, b| a.0.cmp(&b.0));
        bounds.dedup_by(|a, b| a.0 == b.0);
        let outermost = size.is_none().then_some(None);
        let bounds: Vec<Option<(Int, TermId)>> = outermost
            .iter()
            .cloned()
            .chain(bounds.into_iter().map(Some))
            .chain(outermost.clone())
            .collect();
        let mut regions = Vec::new();
        for pair in bounds.windows(2) {
            for lane in Lane::all(domain.period) {
                let lane = (domain.period > 1).then_some(lane);
                let mut region =
                    Region { lo: pair[0].clone(), hi: pair[1].clone(), lane, ..Region::default() };
                if let (Some((lo, _)), Some((hi, _))) = (&region.lo, &region.hi) {
                    let points = (region.align(hi) - region.align(lo)) / region.stride();
                    region.room = Some(points - region.named(domain).count());
                }
                regions.extend((region.room != Some(Int::ZERO)).then_some(region));
            }
        }
        regions
    }

    pub fn stride(&self) -> u32 {
        self.lane.map_or(1, Lane::period)
    }

    /// The first integer from `start` on with the right remainder.
    pub fn align(&self, start: &Int) -> Int {
        self.lane.map_or_else(|| start.clone(), |lane| lane.align(start))
    }

    pub fn contains(&self, value: &Sample) -> bool {
        self.spans(value) && self.align(number(value)) == *number(value)
    }

    fn spans(&self, value: &Sample) -> bool {
        self.lo.as_ref().is_none_or(|(lo, _)| lo <= number(value))
            && self.hi.as_ref().is_none_or(|(hi, _)| number(value) < hi)
    }

    /// The position of the first named value that is not left of it.
    fn first_named(&self, domain: &Domain) -> usize {
        self.lo
            .as_ref()
            .map_or(0, |(lo, _)| domain.named.partition_point(|value, _| number(value) < lo))
    }

    fn named<'d>(&self, domain: &'d Domain) -> impl Iterator<Item = (&'d Sample, &'d Vec<TermId>)> {
        let onward = domain.named[self.first_named(domain)..].iter();
        onward.take_while(|(value, _)| self.spans(value)).filter(|(value, _)| self.contains(value))
    }

    pub fn neighbours<'d>(&self, domain: &'d Domain) -> Vec<&'d Sample> {
        let next = self.first_named(domain);
        [next.checked_sub(1), Some(next)]
            .into_iter()
            .flatten()
            .filter_map(|at| Some(domain.named.get_index(at)?.0))
            .collect()
    }

    /// The named points whose copies may fit into it.
    pub fn sources<'d>(&self, domain: &'d Domain) -> Vec<&'d Sample> {
        if domain.sequential {
            return self.neighbours(domain);
        }
        let unpinned = self
            .named(domain)
            .filter(|(_, class)| !class.iter().any(|point| domain.pins.contains(point)));
        unpinned.map(|(value, _)| value).collect()
    }

    /// The first `count` values in it that are not named, or stand-ins that equal nothing named.
    pub fn samples(&self, domain: &Domain, count: usize) -> Vec<Sample> {
        let count = self
            .room
            .as_ref()
            .and_then(|room| usize::try_from(room).ok())
            .map_or(count, |room| room.min(count));
        if !domain.is_ordered() {
            return (0..count).map(|n| Sample::Data(u32::MAX - n as u32, [].into())).collect();
        }
        let (start, step) = match (&self.lo, &self.hi) {
            (None, Some((hi, _))) => (hi - 1, -1),
            (lo, _) => (lo.as_ref().map_or(Int::ZERO, |(lo, _)| lo.clone()), 1),
        };
        let values =
            (0_i64..).map(|n| Sample::Int(&start + n * step)).take_while(|value| self.spans(value));
        values
            .filter(|value| self.contains(value) && !domain.named.contains_key(value))
            .take(count)
            .collect()
    }
}

/// The named points of a domain and a point of each block, each with how many it stands for.
pub fn population(domain: &Domain, regions: &[Region]) -> impl Iterator<Item = (Point, Int)> {
    let named = domain.named.keys().map(|value| (Point::named(value.clone()), Int::ONE));
    let blocks = regions.iter().flat_map(|region| &region.blocks);
    named.chain(blocks.map(|block| {
        (Point::anonymous(Sample::Int(Int::ZERO), &block.rows[0]), block.times.clone())
    }))
}
