//! Images with more elements than could be named. The blocks of elements are known, and so is how
//! many cells of the array hold no named element; this deals the former out to the latter as ramps.

use super::candidate::{Point, number};
use super::image::LiveImage;
use super::values::Builder;
use crate::lower::confined;
use crate::model::{Fill, Value};
use crate::term::{Int, Op, SymbolId, TermId, Terms};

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

/// The functions, outermost first, that `key` applies to `leaf(x)`.
fn maps_over(t: &Terms, mut key: TermId, leaf: SymbolId, x: TermId) -> Option<Vec<SymbolId>> {
    let mut maps = Vec::new();
    loop {
        let (Op::App(symbol), &[argument]) = (t.op(key), t.args(key)) else { return None };
        if argument == x {
            return (symbol == leaf).then_some(maps);
        }
        maps.push(symbol);
        key = argument;
    }
}

impl Builder<'_, '_> {
    /// Rewrites the runs of the array `leaf`, whose named indices are `named`.
    pub(super) fn spread(&mut self, leaf: SymbolId, runs: &mut Vec<(Int, Fill)>, named: &[Int]) {
        let mut ranges = Vec::new();
        for live in self.check.live_images() {
            let (t, image) = (&mut *self.check.t, live.image);
            if let (Some(maps), Some(((lo, hi), _))) =
                (maps_over(t, image.key, leaf, image.x), confined(t, image.x, image.weight))
            {
                ranges.push((
                    [lo, hi].map(|bound| self.check.candidate.int(self.check.t, bound)),
                    live,
                    maps,
                ));
            }
        }
        // Of nested ranges, the inner ones say where the elements go.
        ranges.sort_by_key(|([lo, hi], ..)| hi - lo);
        for ([lo, hi], live, maps) in ranges {
            let elements = self.stock(&live);
            let mut stock = maps.iter().fold(elements, |stock, &map| self.preimages(map, stock));
            for at in (0..runs.len().saturating_sub(1)).rev() {
                let ((start, fill), (end, _)) = (runs[at].clone(), runs[at + 1].clone());
                let Fill::Same(cell) = fill else { continue };
                let key = maps.iter().rev().try_fold(cell, |value, &map| {
                    self.check.candidate.cell(map, &[Point::named(value)])
                });
                let is_named = key.is_some_and(|key| {
                    self.check.domains.all[live.elements].named.contains_key(&key)
                });
                if !is_named && lo <= start && end <= hi {
                    let dealt = deal(&mut stock, between(&start, &end, named));
                    let kept = dealt.first().is_none_or(|(first, _)| *first != start);
                    runs.splice(at + usize::from(kept)..=at, dealt);
                }
            }
        }
    }

    /// New arguments at which `map` takes the values in stock.
    fn preimages(&mut self, map: SymbolId, mut stock: Vec<Stock>) -> Vec<Stock> {
        let length: Int = stock.iter().map(|part| &part.length).sum();
        if length.is_zero() {
            return stock;
        }
        let listed =
            self.check.candidate.tables.get(&map).into_iter().flat_map(|table| table.keys());
        let listed = self.ranks(
            listed.map(|key| key[0].clone()).collect(),
            self.check.t.symbol(map).parameters[0],
        );
        let runs = self.spread_maps.entry(map).or_default();
        let first =
            runs.last().map(|(end, _)| end).or(listed.last()).map_or(Int::ZERO, |last| last + 1);
        let end = &first + &length;
        runs.extend(deal(&mut stock, vec![(first.clone(), end.clone())]));
        runs.push((
            end,
            Fill::Same(self.model.default_value(self.check.t, self.check.t.symbol(map).result)),
        ));
        vec![Stock { first, step: Int::ONE, length }]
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
