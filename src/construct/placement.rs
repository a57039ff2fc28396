//! Where the blocks of a region lie in the enumeration of their sort.

use std::rc::Rc;

use dashu_int::ops::RemEuclid;

use crate::rules::Lane;
use crate::term::{Int, SortId};
use crate::theory::{Block, Region, Row, Sample};

/// Where a run starts, its lane, and its rows.
pub type Run<'r> = (Int, Option<Lane>, &'r [Rc<Row>]);

/// Whoever knows the enumeration of each sort.
pub trait Ranks {
    /// In increasing order.
    fn ranks(&mut self, values: &[Sample], sort: SortId) -> Vec<Int>;
}

/// Where each block of a region starts and ends. Blocks step over the `named` ranks.
pub fn places(
    order: &mut impl Ranks,
    region: &Region,
    index: SortId,
    named: &[Int],
) -> Vec<(Int, Int)> {
    let length = |block: &Block| &block.times * block.rows.len() * region.stride();
    let hint = order.ranks(region.hint.as_slice(), index).pop().filter(|_| region.room.is_none());
    let start = match (&region.lo, &region.hi, hint) {
        (_, None, Some(hint)) => hint,
        (Some((lo, _)), ..) => lo.clone(),
        (None, Some((hi, _)), _) => {
            named.first().unwrap_or(hi).min(hi)
                - region.blocks.iter().map(length).sum::<Int>()
                - (region.stride() - 1)
        }
        _ => Int::ZERO,
    };
    let mut start = region.align(&start);
    let place = |block: &Block| {
        let mut end = &start + length(block);
        for rank in named.iter().skip_while(|rank| **rank < start) {
            end += Int::from(*rank < end && region.align(rank) == *rank) * region.stride();
        }
        (std::mem::replace(&mut start, end.clone()), end)
    };
    region.blocks.iter().map(place).collect()
}

/// Where the rows of a region change: at its start, at each block, and after them.
pub fn runs<'r>(
    order: &mut impl Ranks,
    region: &'r Region,
    index: SortId,
    named: &[Int],
) -> Vec<Run<'r>> {
    let places = places(order, region, index, named);
    let is_pattern = region.lo.is_none() && region.hi.is_none() && region.default.len() > 1;
    let before = region.lo.as_ref().map(|(lo, _)| lo.clone()).or(is_pattern.then_some(Int::ZERO));
    let before = before.filter(|start| places.first().is_none_or(|(first, _)| start < first));
    // A lane's last block may end past the region, but has no point there.
    let after = places
        .last()
        .map(|(_, end)| end.clone())
        .filter(|end| region.hi.as_ref().is_none_or(|(hi, _)| end < hi));
    let default = |start: Option<Int>| {
        start
            .filter(|_| !region.default.is_empty())
            .map(|start| (start, region.lane, &region.default[..]))
    };
    let blocks = places
        .into_iter()
        .zip(&region.blocks)
        .map(|((start, _), block)| (start, region.lane, &block.rows[..]));
    default(before).into_iter().chain(blocks).chain(default(after)).collect()
}

/// Merges the runs of lanes into runs whose rows take turns.
pub fn interleave(mut runs: Vec<Run>, leftmost: &Rc<Row>) -> Vec<(Int, Vec<Rc<Row>>)> {
    let Some(period) = runs.first().and_then(|run| run.1).map(Lane::period) else {
        return runs.into_iter().map(|(start, _, rows)| (start, rows.to_vec())).collect();
    };
    runs.sort_by(|a, b| a.0.cmp(&b.0));
    let mut lanes = vec![leftmost.clone(); period as usize];
    let merge = |(start, lane, rows): Run| {
        lanes[lane.map_or(0, Lane::remainder) as usize] = rows[0].clone();
        let mut rows = lanes.clone();
        rows.rotate_left(usize::try_from((&start).rem_euclid(Int::from(period))).unwrap_or(0));
        (start, rows)
    };
    runs.into_iter().map(merge).collect()
}
