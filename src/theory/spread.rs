//! Images with more elements than could be named. The blocks of elements are known, and so is how
//! many cells of the array hold no named element; this deals the former out to the latter as ramps.

use super::candidate::{Point, number};
use super::image::LiveImage;
use super::values::Builder;
use crate::lower::confined;
use crate::model::{Fill, Value};
use crate::term::{Int, Op, SymbolId};

/// Runs for one block of elements, each of which occurs several times.
const MOST_RUNS: usize = 10_000;

/// `length` cells with the ranks `first`, `first + step`, and so on.
struct Stock {
    first: Int,
    step: Int,
    length: Int,
}

/// The stretches of `start..end` between the sorted `ranks`.
fn between(start: &Int, end: &Int, ranks: &[Int]) -> Vec<(Int, Int)> {
    let inside = ranks.iter().filter(|&rank| start <= rank && rank < end);
    let starts = [start.clone()].into_iter().chain(inside.clone().map(|rank| rank + 1));
    starts.zip(inside.chain([end]).cloned()).filter(|(from, to)| from < to).collect()
}

impl Builder<'_, '_> {
    /// Rewrites the runs of the array `leaf`, whose named indices are `named`.
    pub(super) fn spread(&mut self, leaf: SymbolId, runs: &mut Vec<(Int, Fill)>, named: &[Int]) {
        let t = &*self.check.t;
        let mut images = self.check.live_images();
        images.retain(|live| {
            t.op(live.image.key) == Op::App(leaf) && t.args(live.image.key) == [live.image.x]
        });
        let mut ranges = Vec::new();
        for live in images {
            if let Some(((lo, hi), _)) = confined(self.check.t, live.image.x, live.image.weight) {
                ranges.push((
                    [lo, hi].map(|bound| self.check.candidate.int(self.check.t, bound)),
                    live,
                ));
            }
        }
        // Of nested ranges, the inner ones say where the elements go.
        ranges.sort_by_key(|([lo, hi], _)| hi - lo);
        for ([lo, hi], live) in ranges {
            let mut stock = self.stock(&live);
            for at in (0..runs.len().saturating_sub(1))
                .rev()
                .filter(|_| !stock.is_empty())
                .collect::<Vec<usize>>()
            {
                let ((start, fill), (end, _)) = (runs[at].clone(), runs[at + 1].clone());
                let is_unnamed = matches!(&fill, Fill::Same(value) if !self.check.domains.all[live.elements].named.contains_key(value));
                if is_unnamed && lo <= start && end <= hi {
                    let dealt = deal(&mut stock, between(&start, &end, named));
                    let kept = dealt.first().is_none_or(|(first, _)| *first != start);
                    runs.splice(at + usize::from(kept)..=at, dealt);
                }
            }
        }
    }

    /// The anonymous elements of an image, in increasing order.
    fn stock(&mut self, live: &LiveImage) -> Vec<Stock> {
        let (sort, layouts) = (self.check.domains.all[live.elements].sort, self.layouts);
        let named: Vec<Value> =
            self.check.domains.all[live.elements].named.keys().cloned().collect();
        let (ranks, mut stock) = (self.ranks(named, sort), Vec::new());
        for region in layouts[live.elements].iter().filter(|region| !region.blocks.is_empty()) {
            for (block, (start, end)) in region.blocks.iter().zip(self.places(region, sort, &ranks))
            {
                let point = Point { value: Value::Bottom, row: Some(block.rows[0].clone()) };
                let copies = self
                    .check
                    .candidate
                    .cell(live.symbol, &[point])
                    .map_or(Int::ZERO, |count| number(&count).clone());
                for (first, last) in between(&start, &end, &ranks) {
                    let elements = &last - &first;
                    let few = |count: &Int| {
                        usize::try_from(count).ok().filter(|&count| count <= MOST_RUNS)
                    };
                    match (few(&elements), few(&copies)) {
                        (Some(elements), _) if copies > Int::ONE => {
                            stock.extend((0..elements).map(|n| Stock {
                                first: &first + n,
                                step: Int::ZERO,
                                length: copies.clone(),
                            }));
                        }
                        (_, Some(copies)) => {
                            stock.extend((0..copies).map(|_| Stock {
                                first: first.clone(),
                                step: Int::ONE,
                                length: elements.clone(),
                            }));
                        }
                        _ => {}
                    }
                }
            }
        }
        stock
    }
}

/// Fills stretches from the right with the end of the stock.
fn deal(stock: &mut Vec<Stock>, stretches: Vec<(Int, Int)>) -> Vec<(Int, Fill)> {
    let mut runs = Vec::new();
    for (start, mut end) in stretches.into_iter().rev() {
        while start < end
            && let Some(last) = stock.last_mut()
        {
            let taken = (&end - &start).min(last.length.clone());
            (last.length, end) = (&last.length - &taken, end - &taken);
            runs.push((
                end.clone(),
                Fill::Ramp {
                    first: &last.first + &last.step * &last.length,
                    step: last.step.clone(),
                },
            ));
            stock.pop_if(|last| last.length.is_zero());
        }
    }
    runs.reverse();
    runs
}
