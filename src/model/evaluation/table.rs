//! A collection as a function on the integer line, where each key has its position: runs that each
//! repeat a pattern, under a persistent map of single writes, so that a chain of stores shares them.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rpds::RedBlackTreeMap;

use super::datum::Datum;
use super::linear::Linear;
use crate::term::{Int, SortId};

/// With `n` cells, position `n * k + r` holds cell `r`. A `Datum::Ranked` cell is a ramp: its form
/// has `k` as the variable of level 0. No other cell varies.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    One(Datum),
    Cycle(Rc<[Datum]>),
}

impl Pattern {
    pub fn of(mut cells: Vec<Datum>) -> Pattern {
        if cells.iter().all(|cell| *cell == cells[0] && !matches!(cell, Datum::Ranked(..))) {
            cells.truncate(1);
        }
        match <[Datum; 1]>::try_from(cells) {
            Ok([cell]) => Pattern::One(cell),
            Err(cells) => Pattern::Cycle(cells.into()),
        }
    }

    pub fn cells(&self) -> &[Datum] {
        match self {
            Pattern::One(cell) => std::slice::from_ref(cell),
            Pattern::Cycle(cells) => cells,
        }
    }

    pub fn constant(&self) -> Option<&Datum> {
        match self {
            Pattern::One(Datum::Ranked(..)) | Pattern::Cycle(_) => None,
            Pattern::One(cell) => Some(cell),
        }
    }

    pub fn has_ramp(&self) -> bool {
        self.cells().iter().any(|cell| matches!(cell, Datum::Ranked(..)))
    }
}

/// The cell with the rank `first + step * k`. The step is not zero.
pub fn ramp(first: Int, step: Int, sort: SortId) -> Datum {
    Datum::Ranked(Rc::new(Linear::progression(first, step, 0)), sort)
}

/// Patterns by increasing start. The first also covers everything before its start.
#[derive(Debug, Default)]
pub struct Runs(Vec<(Option<Int>, Pattern)>);

/// The part of a run within some bounds; a missing bound is infinite.
#[derive(Clone)]
pub struct Span<'r> {
    pub start: Option<Int>,
    pub end: Option<Int>,
    pub pattern: &'r Pattern,
}

impl Span<'_> {
    pub fn length(&self) -> Option<Int> {
        Some(self.end.as_ref()? - self.start.as_ref()?)
    }

    /// All its positions, if there are at most `limit`.
    pub fn positions(&self, limit: usize) -> Option<impl Iterator<Item = Int> + use<>> {
        let length = usize::try_from(self.length()?).ok().filter(|&length| length <= limit)?;
        let start = self.start.clone()?;
        Some((0..length).map(move |offset| &start + offset))
    }
}

impl Runs {
    pub fn constant(cell: Datum) -> Runs {
        Runs(vec![(None, Pattern::One(cell))])
    }

    /// Overwrites everything from `start` on.
    pub fn push(&mut self, start: Option<Int>, pattern: Pattern) {
        while self.0.last().is_some_and(|last| last.0 >= start) {
            self.0.pop();
        }
        if self.0.last().is_none_or(|last| last.1 != pattern) {
            self.0.push((start, pattern));
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The number of the run that holds a position.
    pub fn find(&self, position: Option<&Int>) -> usize {
        self.0.partition_point(|run| run.0.as_ref() <= position).saturating_sub(1)
    }

    pub fn pattern(&self, run: usize) -> &Pattern {
        &self.0[run].1
    }

    pub fn bounds(&self, run: usize) -> (Option<&Int>, Option<&Int>) {
        let start = |run: usize| self.0.get(run).filter(|_| run > 0)?.0.as_ref();
        (start(run), start(run + 1))
    }

    /// With single cells replaced, which come by increasing position.
    pub fn overwritten<'w>(&self, writes: impl Iterator<Item = (&'w Int, &'w Datum)>) -> Runs {
        let (mut runs, mut next) = (Runs::default(), 0);
        let copy = |runs: &mut Runs, run| {
            runs.push(self.bounds(run).0.cloned(), self.pattern(run).clone());
        };
        for (position, cell) in writes {
            let holder = self.find(Some(position));
            (next..=holder).for_each(|run| copy(&mut runs, run));
            next = holder + 1;
            runs.push(Some(position.clone()), Pattern::One(cell.clone()));
            runs.push(Some(position + 1u8), self.pattern(holder).clone());
        }
        (next..self.len()).for_each(|run| copy(&mut runs, run));
        runs
    }

    pub fn spans(&self, low: Option<&Int>, high: Option<&Int>) -> Vec<Span<'_>> {
        let clip = |run| {
            let (start, end) = self.bounds(run);
            let (start, end) = (start.max(low), end.into_iter().chain(high).min());
            let span =
                Span { start: start.cloned(), end: end.cloned(), pattern: self.pattern(run) };
            (end.is_none() || start < end).then_some(span)
        };
        (self.find(low)..self.len()).map_while(clip).collect()
    }
}

/// Compared and hashed by identity.
#[derive(Clone, Debug)]
pub struct Table(Rc<Layers>);

#[derive(Debug)]
struct Layers {
    index: SortId,
    base: Rc<Runs>,
    writes: RedBlackTreeMap<Int, Datum>,
    merged: OnceCell<Runs>,
}

impl Table {
    pub fn new(index: SortId, runs: Runs) -> Table {
        let (base, writes) = (Rc::new(runs), RedBlackTreeMap::new());
        Table(Rc::new(Layers { index, base, writes, merged: OnceCell::new() }))
    }

    pub fn constant(index: SortId, cell: Datum) -> Table {
        Table::new(index, Runs::constant(cell))
    }

    pub fn index(&self) -> SortId {
        self.0.index
    }

    pub fn with(&self, position: Int, cell: Datum) -> Table {
        let (base, writes) = (self.0.base.clone(), self.0.writes.insert(position, cell));
        Table(Rc::new(Layers { index: self.0.index, base, writes, merged: OnceCell::new() }))
    }

    pub fn as_constant(&self) -> Option<&Datum> {
        let Layers { base, writes, .. } = &*self.0;
        base.pattern(0).constant().filter(|_| base.len() == 1 && writes.is_empty())
    }

    /// The cell written at a position, or else the pattern there.
    pub fn at(&self, position: &Int) -> Result<&Datum, &Pattern> {
        let Layers { base, writes, .. } = &*self.0;
        writes.get(position).ok_or_else(|| base.pattern(base.find(Some(position))))
    }

    pub fn runs(&self) -> &Runs {
        let Layers { base, writes, merged, .. } = &*self.0;
        if writes.is_empty() {
            return base;
        }
        merged.get_or_init(|| base.overwritten(writes.iter()))
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Table) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Table {}

impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}
