//! Images with more elements than could be named. The blocks of elements are known, and so is how
//! many cells of the array hold no named element; this deals the former out to the latter as ramps.

use super::placement::{Ranks, places};
use crate::lower::confined;
use crate::model::{Fill, Value};
use crate::term::{Int, Op, SortId, SymbolId, TermId, Terms};
use crate::theory::{LiveImage, Point, Region, Round, Sample, live_images, number};
use crate::tuning::MOST_RUNS;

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

/// What spreading needs of the model under construction.
pub trait Site<'a>: Ranks {
    fn round(&mut self) -> &mut Round<'a>;

    /// The runs that spreading has added so far to a function in an image's key.
    fn added_runs(&mut self, map: SymbolId) -> &mut Vec<(Int, Fill)>;

    fn default_value(&mut self, sort: SortId) -> Value;
}

/// Rewrites the runs of the array `leaf`, whose named indices are `named`.
pub fn spread<'a>(
    site: &mut impl Site<'a>,
    layouts: &[Vec<Region>],
    leaf: SymbolId,
    runs: &mut Vec<(Int, Fill)>,
    named: &[Int],
) {
    let (round, mut ranges) = (site.round(), Vec::new());
    for live in live_images(round) {
        let image = live.image;
        if let (Some(maps), Some(((lo, hi), _))) =
            (maps_over(round.t, image.key, leaf, image.x), confined(round.t, image.x, image.weight))
        {
            ranges.push(([lo, hi].map(|bound| round.int(bound)), live, maps));
        }
    }
    // Of nested ranges, the inner ones say where the elements go.
    ranges.sort_by_key(|([lo, hi], ..)| hi - lo);
    for ([lo, hi], live, maps) in ranges {
        let elements = stock(site, layouts, &live);
        let mut stock = maps.iter().fold(elements, |stock, &map| preimages(site, map, stock));
        for at in (0..runs.len().saturating_sub(1)).rev() {
            let ((start, fill), (end, _)) = (runs[at].clone(), runs[at + 1].clone());
            let Fill::Same(cell) = fill else { continue };
            let key = maps.iter().rev().try_fold(cell.into(), |value, &map| {
                site.round().candidate.cell(map, &[Point::named(value)])
            });
            let is_named = key.is_some_and(|key| live.elements.named.contains_key(&key));
            if !is_named && lo <= start && end <= hi {
                let dealt = deal(&mut stock, between(&start, &end, named));
                let kept = dealt.first().is_none_or(|(first, _)| *first != start);
                runs.splice(at + usize::from(kept)..=at, dealt);
            }
        }
    }
}

/// New arguments at which `map` takes the values in stock.
fn preimages<'a>(site: &mut impl Site<'a>, map: SymbolId, mut stock: Vec<Stock>) -> Vec<Stock> {
    let length: Int = stock.iter().map(|part| &part.length).sum();
    if length.is_zero() {
        return stock;
    }
    let Round { t, candidate, .. } = site.round();
    let (parameter, result) = (t.symbol(map).parameters[0], t.symbol(map).result);
    let listed: Vec<Sample> =
        candidate.tables.get(&map).into_iter().flatten().map(|(key, _)| key[0].clone()).collect();
    let (listed, default) = (site.ranks(&listed, parameter), site.default_value(result));
    let runs = site.added_runs(map);
    let first =
        runs.last().map(|(end, _)| end).or(listed.last()).map_or(Int::ZERO, |last| last + 1);
    let end = &first + &length;
    runs.extend(deal(&mut stock, vec![(first.clone(), end.clone())]));
    runs.push((end, Fill::Same(default)));
    vec![Stock { first, step: Int::ONE, length }]
}

/// The anonymous elements of an image, in increasing order.
fn stock<'a>(site: &mut impl Site<'a>, layouts: &[Vec<Region>], live: &LiveImage) -> Vec<Stock> {
    let (sort, named) = (live.elements.sort, Vec::from_iter(live.elements.named.keys().cloned()));
    let (ranks, mut stock) = (site.ranks(&named, sort), Vec::new());
    let regions = site.round().domains.of_symbol(live.symbol).map_or(&[][..], |at| &layouts[at]);
    let few = |count: &Int| usize::try_from(count).ok().filter(|&count| count <= MOST_RUNS);
    for region in regions {
        for (block, (start, end)) in region.blocks.iter().zip(places(site, region, sort, &ranks)) {
            let count = site
                .round()
                .candidate
                .cell(live.symbol, &[Point::anonymous(Sample::Hole, &block.rows[0])]);
            let copies = count.map_or(Int::ZERO, |count| number(&count).clone());
            for (first, last) in between(&start, &end, &ranks) {
                let elements = &last - &first;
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
