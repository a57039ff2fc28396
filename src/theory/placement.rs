//! Where the blocks of a region lie in the enumeration of their sort.

use super::candidate::Row;
use super::region::{Block, Region};
use crate::model::Value;
use crate::term::{Int, SortId};
use dashu_int::ops::RemEuclid;
use std::rc::Rc;

use super::values::Builder;

/// Where a run starts, its lane, and its rows.
pub type Run<'r> = (Int, Option<(u32, u32)>, &'r [Rc<Row>]);

impl Builder<'_, '_> {
    /// In increasing order.
    pub(super) fn ranks(&mut self, values: Vec<Value>, sort: SortId) -> Vec<Int> {
        let rank = |value: Value| {
            let value = self.convert(value, sort);
            self.model.rank(self.check.t, sort, &value)
        };
        let mut ranks: Vec<Int> = values.into_iter().filter_map(rank).collect();
        ranks.sort_unstable();
        ranks
    }

    /// Where each block of a region starts and ends. Blocks step over the named `ranks`.
    pub(super) fn places(
        &mut self,
        region: &Region,
        index: SortId,
        ranks: &[Int],
    ) -> Vec<(Int, Int)> {
        let length = |block: &Block| &block.times * block.rows.len() * region.stride();
        let hint = self
            .ranks(region.hint.iter().cloned().collect(), index)
            .pop()
            .filter(|_| region.room.is_none());
        let mut start = match (&region.lo, &region.hi, hint) {
            (_, None, Some(hint)) => hint,
            (Some((lo, _)), ..) => lo.clone(),
            (None, Some((hi, _)), _) => {
                ranks.first().unwrap_or(hi).min(hi) - region.blocks.iter().map(length).sum::<Int>()
            }
            _ => Int::ZERO,
        };
        start = region.align(
            &(start
                - if region.lo.is_none() && region.hi.is_some() { region.stride() - 1 } else { 0 }),
        );
        let place = |block: &Block| {
            let mut end = &start + length(block);
            for rank in ranks.iter().skip_while(|rank| **rank < start) {
                end += Int::from(*rank < end && region.align(rank) == *rank) * region.stride();
            }
            (std::mem::replace(&mut start, end.clone()), end)
        };
        region.blocks.iter().map(place).collect()
    }

    /// Where the rows of a region change: at its start, at each block, and after them.
    pub(super) fn runs<'r>(
        &mut self,
        region: &'r Region,
        index: SortId,
        ranks: &[Int],
    ) -> Vec<(Int, &'r [Rc<Row>])> {
        let places = self.places(region, index, ranks);
        let is_pattern = region.lo.is_none() && region.hi.is_none() && region.default.len() > 1;
        let before =
            region.lo.as_ref().map(|(lo, _)| lo.clone()).or(is_pattern.then_some(Int::ZERO));
        let before = before.filter(|start| places.first().is_none_or(|(first, _)| start < first));
        // A lane's last block may end past the region, but has no point there.
        let after = places
            .last()
            .map(|(_, end)| end.clone())
            .filter(|end| region.hi.as_ref().is_none_or(|(hi, _)| end < hi));
        let default = |start: Option<Int>| {
            start.filter(|_| !region.default.is_empty()).map(|start| (start, &region.default[..]))
        };
        let blocks = places
            .into_iter()
            .zip(&region.blocks)
            .map(|((start, _), block)| (start, &block.rows[..]));
        default(before).into_iter().chain(blocks).chain(default(after)).collect()
    }
}
/// Merges the runs of lanes into runs whose rows take turns.
pub(super) fn interleave(mut runs: Vec<Run>, leftmost: &Rc<Row>) -> Vec<(Int, Vec<Rc<Row>>)> {
    let Some((_, period)) = runs.first().and_then(|run| run.1) else {
        return runs.into_iter().map(|(start, _, rows)| (start, rows.to_vec())).collect();
    };
    runs.sort_by(|a, b| a.0.cmp(&b.0));
    let mut lanes = vec![leftmost.clone(); period as usize];
    let merge = |(start, lane, rows): Run| {
        lanes[lane.map_or(0, |(remainder, _)| remainder as usize)] = rows[0].clone();
        let mut rows = lanes.clone();
        rows.rotate_left(usize::try_from((&start).rem_euclid(Int::from(period))).unwrap_or(0));
        (start, rows)
    };
    runs.into_iter().map(merge).collect()
}
