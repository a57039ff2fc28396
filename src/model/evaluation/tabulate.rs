//! Between tables and sweeps: reading a table at a key that varies, and turning the pieces of a
//! sweep back into a table.

use std::collections::BTreeSet;

use dashu_int::ops::Gcd;

use super::datum::{Datum, ILL_SORTED};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::{BRIEF, Body, Content, MAX_PERIOD, Piece, Range, THOROUGH};
use super::table::{Pattern, Runs, Span, Table, ramp};
use crate::term::{Int, SortId};

/// A table as one cell and the positions that hold another.
pub struct Sparse {
    pub background: Datum,
    pub points: Vec<(Int, Datum)>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn look_up(&mut self, table: &Table, key: &Datum) -> Outcome<Datum> {
        if let Some(cell) = table.as_constant() {
            return Ok(cell.clone());
        }
        // A key such as `(tuple x y)` has no linear position, but may be compared with a few others.
        if self.varies(key)
            && !matches!(key, Datum::Ranked(..))
            && let Some(Sparse { background, points }) = self.sparse(table, BRIEF)?
        {
            for (position, cell) in points {
                let listed = self.nth(table.index(), &position)?;
                if self.equal(key, &listed)? {
                    return Ok(cell);
                }
            }
            return Ok(background);
        }
        let position = self.position(key, table.index())?;
        if let Some(single) = position.as_constant() {
            return table.at(single).cloned().or_else(|pattern| self.cell(pattern, &position));
        }
        let runs = table.runs();
        let run = match self.at_start(&position) {
            Ok(first) => runs.find(Some(&first)),
            Err(true) => runs.len() - 1,
            Err(false) => 0,
        };
        let (start, end) = runs.bounds(run);
        self.confine(&position, start, end)?;
        self.cell(runs.pattern(run), &position)
    }

    pub(in crate::model) fn cell(
        &mut self,
        pattern: &Pattern,
        position: &Linear,
    ) -> Outcome<Datum> {
        if let Some(cell) = pattern.constant() {
            return Ok(cell.clone());
        }
        let (turn, phase) = self.phase(position, pattern.cells().len())?;
        match &pattern.cells()[phase] {
            Datum::Ranked(form, sort) => self.ranked(form.at(&turn), *sort),
            cell => Ok(cell.clone()),
        }
    }

    /// The runs of `body` on a range; what they hold outside it means nothing.
    pub(super) fn tabulate(
        &mut self,
        range: Range,
        effort: usize,
        body: Body<'_, 'a, Datum>,
    ) -> Outcome<Runs> {
        let pieces =
            self.sweep(range, effort, &mut |this, position| match body(this, position)? {
                // Ramps run through ranks only.
                Datum::Ranked(form, sort) if sort == SortId::INT || this.non_negative(&form)? => {
                    Ok(Datum::Ranked(form, sort))
                }
                cell => this.settle(&cell),
            })?;
        self.join(pieces)
    }

    /// A collection as a table that is right on `range`, which is not empty.
    pub(super) fn table_on(
        &mut self,
        collection: &Datum,
        range: Range,
        effort: usize,
    ) -> Outcome<Table> {
        if let Datum::Table(table) = collection {
            return Ok(table.clone());
        }
        let index = self.index_sort(collection)?;
        let runs = self.tabulate(range, effort, &mut |this, position| {
            let key = this.ranked(position.clone(), index)?;
            this.read(collection, &key)
        })?;
        if runs.len() == 0 { Err(ILL_SORTED) } else { Ok(Table::new(index, runs)) }
    }

    pub(super) fn table(&mut self, collection: &Datum) -> Outcome<Table> {
        let index = self.index_sort(collection)?;
        let domain = self.domain(index);
        self.table_on(collection, domain, THOROUGH)
    }

    fn join(&mut self, pieces: Vec<Piece<Datum>>) -> Outcome<Runs> {
        let (level, mut runs) = (self.levels.len(), Runs::default());
        for Piece { range, content } in pieces {
            let start = range.start.as_ref().map(|start| self.pin(start)).transpose()?;
            match content {
                Content::Uniform(Datum::Ranked(form, sort)) => {
                    let (step, rest) = form.split(level);
                    let first = self.pin(&rest)?;
                    let cell = match start.as_ref() {
                        Some(only) if range.length() == Some(Linear::of(1)) => {
                            self.nth(sort, &(first + step * only))?
                        }
                        _ if step.is_zero() => self.nth(sort, &first)?,
                        _ => ramp(first, step, sort),
                    };
                    runs.push(start, Pattern::One(cell));
                }
                Content::Uniform(cell) => runs.push(start, Pattern::One(cell)),
                Content::Classes(classes) => {
                    let classes = classes.into_iter().map(|class| self.join(class));
                    interleave(&classes.collect::<Outcome<Vec<_>>>()?, start, &mut runs)?;
                }
            }
        }
        Ok(runs)
    }

    /// The spans of a table over all its keys.
    pub(in crate::model) fn spans<'t>(&mut self, table: &'t Table) -> Vec<Span<'t>> {
        let Range { start, end } = self.domain(table.index());
        let (start, end) = (start.map(|start| start.constant), end.map(|end| end.constant));
        table.runs().spans(start.as_ref(), end.as_ref())
    }

    /// The parts of spans at the keys without a rank, and at those with one.
    pub(in crate::model) fn split_at_ranks<'t>(
        &self,
        spans: &[Span<'t>],
        index: SortId,
    ) -> (Vec<Span<'t>>, Vec<Span<'t>>) {
        let (mut unranked, mut ranked, zero) = (Vec::new(), Vec::new(), Some(Int::ZERO));
        for span in spans.iter().cloned() {
            if index == SortId::INT || span.start >= zero {
                ranked.push(span);
            } else if span.end.is_some() && span.end <= zero {
                unranked.push(span);
            } else {
                unranked.push(Span { end: zero.clone(), ..span.clone() });
                ranked.push(Span { start: zero.clone(), ..span });
            }
        }
        (unranked, ranked)
    }

    /// The cells of `spans` that differ from `background`, unless more than `limit` may.
    pub(in crate::model) fn exceptions(
        &mut self,
        spans: &[Span],
        background: &Datum,
        limit: usize,
    ) -> Outcome<Option<Vec<(Int, Datum)>>> {
        let mut points = Vec::new();
        for span in spans {
            let mut plain = !span.pattern.has_ramp();
            for cell in span.pattern.cells() {
                plain = plain && self.equal(cell, background)?;
            }
            if plain {
                continue;
            }
            let Some(positions) = span.positions(limit - points.len()) else { return Ok(None) };
            for position in positions {
                let cell = self.cell(span.pattern, &Linear::of(position.clone()))?;
                if !self.equal(&cell, background)? {
                    points.push((position, cell));
                }
            }
        }
        Ok(Some(points))
    }

    /// The first cell of the longest span: the best guess at what most keys hold.
    pub(in crate::model) fn background(&mut self, spans: &[Span]) -> Outcome<Datum> {
        let longest =
            spans.iter().rev().max_by_key(|span| (span.length().is_none(), span.length()));
        let longest = longest.ok_or(ILL_SORTED)?;
        let last = longest.end.as_ref().map(|end| end - 1u8);
        let position = longest.start.clone().or(last).unwrap_or_default();
        self.cell(longest.pattern, &Linear::of(position))
    }

    /// `None` unless the table is constant but for about `limit` keys a run.
    pub(super) fn sparse(&mut self, table: &Table, limit: usize) -> Outcome<Option<Sparse>> {
        let spans = self.spans(table);
        if spans.iter().any(|span| span.length().is_none() && span.pattern.has_ramp()) {
            return Ok(None);
        }
        let background = self.background(&spans)?;
        let points = self.exceptions(&spans, &background, limit + 2 * spans.len())?;
        Ok(points.map(|points| Sparse { background, points }))
    }
}

/// Appends, from `start` on, the runs whose position `n * k + r` holds what class `r` has at `k`.
fn interleave(classes: &[Runs], start: Option<Int>, runs: &mut Runs) -> Outcome<()> {
    // A class is empty when the range ends before its first position.
    let stand_in = classes.iter().find(|class| class.len() > 0).ok_or(ILL_SORTED)?;
    let classes: Vec<&Runs> =
        classes.iter().map(|class| if class.len() > 0 { class } else { stand_in }).collect();
    let turns: BTreeSet<Option<&Int>> =
        classes.iter().flat_map(|class| (0..class.len()).map(|run| class.bounds(run).0)).collect();
    for turn in turns {
        let patterns: Vec<&[Datum]> =
            classes.iter().map(|class| class.pattern(class.find(turn)).cells()).collect();
        let mut rounds = 1;
        for pattern in &patterns {
            rounds *= pattern.len() / pattern.len().gcd(rounds);
            if rounds.saturating_mul(classes.len()) > MAX_PERIOD {
                return Err(Halt::Stuck("a pattern has too long a period"));
            }
        }
        let cell = |round: usize, pattern: &[Datum]| match &pattern[round % pattern.len()] {
            Datum::Ranked(form, sort) => slowed(form, *sort, round, rounds, pattern.len()),
            cell => cell.clone(),
        };
        let cells = (0..rounds).flat_map(|round| patterns.iter().map(move |p| cell(round, p)));
        let from = turn.map(|turn| turn * classes.len());
        runs.push(from.max(start.clone()), Pattern::of(cells.collect()));
    }
    Ok(())
}

/// A ramp of a pattern with `period` cells, as cell number `round` of one with `rounds` cells.
fn slowed(form: &Linear, sort: SortId, round: usize, rounds: usize, period: usize) -> Datum {
    let (step, first) = form.split(0);
    ramp(first.constant + &step * (round / period), step * (rounds / period), sort)
}
