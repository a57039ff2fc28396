//! From the evaluator's data back to values, and the questions about values that a model answers.

use std::sync::Arc;

use super::datum::{BOTTOM, Datum, FINITE, ILL_SORTED, RecordId, Tag};
use super::evaluator::{Evaluator, Halt, Outcome, Store};
use super::linear::Linear;
use super::sweep::{BRIEF, THOROUGH};
use super::table::{Pattern, Span};
use super::tabulate::Sparse;
use crate::budget::Reason;
use crate::model::values::scalar::remainder;
use crate::model::{Fill, Graph, Model, Step, Tree, Value};
use crate::term::{Int, Map, SortId, SortKind, TermId, Terms, deep};

/// A `Value` is dropped recursively, so its datatype constructors may nest only so deep.
const MAX_NESTING: usize = 10_000;
/// Up to about so many cells are listed one by one, where runs would do too.
pub const FEW_CELLS: usize = 16;

pub fn too_large(what: &str) -> Halt {
    Reason::Limit(what.to_owned()).into()
}

impl Model {
    /// The value of whatever the model leaves out: the one of rank 0.
    pub fn default_value(&self, terms: &Terms, sort: SortId) -> Value {
        self.nth(terms, sort, &Int::ZERO).unwrap_or(Value::Int(Int::ZERO))
    }

    /// The value with a rank. A finite sort has the ranks `0..size`, `Int` all integers and any other
    /// sort the naturals, where values that are too deep or too long to build are left out.
    pub fn nth(&self, terms: &Terms, sort: SortId, rank: &Int) -> Option<Value> {
        let mut evaluator = Evaluator::alone(terms, self);
        let ranks = evaluator.ranks(sort);
        evaluator.within(&Linear::of(rank.clone()), &ranks).ok().filter(|&within| within)?;
        evaluator.nth(sort, rank).and_then(|datum| evaluator.export(&datum, sort)).ok()
    }

    /// The inverse of `nth`.
    pub fn rank(&self, terms: &Terms, sort: SortId, value: &Value) -> Option<Int> {
        let mut evaluator = Evaluator::alone(terms, self);
        let datum = evaluator.import(value, sort).ok()?;
        let position = evaluator.position(&datum, sort).ok()?.constant;
        Some(position).filter(|position| sort == SortId::INT || *position >= Int::ZERO)
    }

    /// Whether two values are equal, however they are represented; `None` if that cannot be told.
    pub fn same(&self, terms: &mut Terms, sort: SortId, a: &Value, b: &Value) -> Option<bool> {
        let mut evaluator = Evaluator::plain(Store::Own(terms), self);
        let (a, b) = (evaluator.import(a, sort).ok()?, evaluator.import(b, sort).ok()?);
        evaluator.equal(&a, &b).ok()
    }

    /// A compact term of the input language that has this value.
    pub fn to_term(
        &self,
        terms: &mut Terms,
        value: &Value,
        sort: SortId,
    ) -> Result<TermId, Reason> {
        let mut evaluator = Evaluator::plain(Store::Own(terms), self);
        let datum = evaluator.import(value, sort);
        datum.and_then(|datum| evaluator.express(&datum, sort)).map_err(Halt::reason)
    }
}

struct Export<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    /// With how deep each nests.
    done: Map<(Datum, SortId), (Value, usize)>,
    trees: Map<RecordId, Arc<Tree>>,
    /// The depth of the deepest part of the value in progress.
    nesting: usize,
}

impl Evaluator<'_> {
    pub(super) fn export(&mut self, datum: &Datum, sort: SortId) -> Outcome<Value> {
        let (datum, done, trees) = (self.settle(datum)?, Map::default(), Map::default());
        Export { evaluator: self, done, trees, nesting: 0 }.value(&datum, sort)
    }
}

impl Export<'_, '_> {
    fn value(&mut self, datum: &Datum, sort: SortId) -> Outcome<Value> {
        if let Datum::Scalar(value) = datum {
            return Ok(value.clone());
        }
        let (key, beside) = ((datum.clone(), sort), std::mem::take(&mut self.nesting));
        if !self.done.contains_key(&key) {
            self.evaluator.tick();
            let value = deep(|| self.compound(datum, sort))?;
            if self.nesting >= MAX_NESTING {
                return Err(too_large("a value nests more than 10000 deep"));
            }
            self.done.insert(key.clone(), (value, self.nesting + 1));
        }
        let (value, nesting) = self.done[&key].clone();
        self.nesting = nesting.max(beside);
        Ok(value)
    }

    fn compound(&mut self, datum: &Datum, sort: SortId) -> Outcome<Value> {
        match self.evaluator.terms.kind(sort) {
            SortKind::Tree(label) => self.tree(datum, label).map(Value::Tree),
            SortKind::Vec(cell) | SortKind::Seq(cell) => self.vector(datum, cell),
            SortKind::Array(index, cell) => {
                let graph = match datum {
                    Datum::Closure(..) => None,
                    _ => self.collection(datum, index, cell)?,
                };
                graph.map_or_else(|| self.evaluator.lambda(datum, sort).map(Value::Lambda), Ok)
            }
            SortKind::Set(_) | SortKind::Bag(_) if self.evaluator.is_unlistable(datum)? => {
                self.evaluator.express(datum, sort).map(Value::Lambda)
            }
            SortKind::Set(index) => self.collection(datum, index, SortId::BOOL)?.ok_or(ILL_SORTED),
            SortKind::Bag(index) => self
                .collection(datum, index, SortId::INT)?
                .ok_or_else(|| too_large("a bag is irregular")),
            kind => match (self.evaluator.open(datum)?, kind) {
                (record, SortKind::ExtInt) if record.tag == FINITE => {
                    self.value(&record.fields[0], SortId::INT)
                }
                (record, SortKind::ExtInt) if record.tag == BOTTOM => Ok(Value::Bottom),
                (_, SortKind::ExtInt) => Ok(Value::Top),
                (record, _) => {
                    let Tag::Constructor(constructor) = record.tag else { return Err(ILL_SORTED) };
                    let sorts = self.evaluator.field_sorts(sort, constructor);
                    let fields =
                        record.fields.iter().zip(sorts).map(|(f, sort)| self.value(f, sort));
                    Ok(Value::Data(constructor, fields.collect::<Outcome<_>>()?))
                }
            },
        }
    }

    fn vector(&mut self, datum: &Datum, cell: SortId) -> Outcome<Value> {
        let vector = self.evaluator.vector(datum)?;
        let (fst, end) = (&vector.fst.constant, &vector.end.constant);
        let cells = if fst < end {
            let graph = match self.evaluator.table_on(&vector.cells, vector.range(), BRIEF) {
                Ok(table) => {
                    self.graph(&table.runs().spans(Some(fst), Some(end)), SortId::INT, cell)?
                }
                Err(Halt::Stuck(_)) => None,
                Err(halt) => return Err(halt),
            };
            let array = self
                .evaluator
                .terms
                .edit()
                .map(|t| t.intern_sort(SortKind::Array(SortId::INT, cell)));
            graph.map_or_else(
                || self.evaluator.lambda(&vector.cells, array?).map(Value::Lambda),
                Ok,
            )?
        } else {
            // No cell is ever read, and the default of a recursive sort may hold this very vector.
            let default = Value::Bool(false);
            Value::Graph(Arc::new(Graph { default, runs: Vec::new(), points: Vec::new() }))
        };
        Ok(Value::Vec(Arc::new((fst.clone(), end.clone(), cells))))
    }

    /// `None` when no `Graph` of a moderate size has these cells.
    fn collection(&mut self, datum: &Datum, index: SortId, cell: SortId) -> Outcome<Option<Value>> {
        let table = self.evaluator.table(datum)?;
        if let Some(Sparse { background, points }) = self.evaluator.sparse(&table, FEW_CELLS)? {
            let (default, points) =
                (self.value(&background, cell)?, self.points(points, index, cell)?);
            return Ok(Some(Value::Graph(Arc::new(Graph { default, runs: Vec::new(), points }))));
        }
        let spans = self.evaluator.spans(&table);
        self.graph(&spans, index, cell)
    }

    fn points(
        &mut self,
        points: Vec<(Int, Datum)>,
        index: SortId,
        cell: SortId,
    ) -> Outcome<Vec<(Value, Value)>> {
        let point = |(position, held): (Int, Datum)| {
            let key = self.evaluator.nth(index, &position)?;
            Ok((self.value(&key, index)?, self.value(&held, cell)?))
        };
        let mut points = points.into_iter().map(point).collect::<Outcome<Vec<_>>>()?;
        if !self.evaluator.is_numbered(index) {
            points.sort();
        }
        Ok(points)
    }

    fn graph(&mut self, spans: &[Span], index: SortId, cell: SortId) -> Outcome<Option<Value>> {
        let background = match &spans[0] {
            Span { start: None, pattern, .. } => pattern.constant().cloned(),
            _ => Some(self.evaluator.background(spans)?),
        };
        let Some(background) = background else { return Ok(None) };
        let (unranked, ranked) = self.evaluator.split_at_ranks(spans, index);
        let Some(points) = self.evaluator.exceptions(&unranked, &background, usize::MAX)? else {
            return Ok(None);
        };
        let mut runs = Vec::new();
        for span in &ranked {
            let Some(start) = span.start.clone() else { continue };
            match span.pattern {
                Pattern::One(Datum::Ranked(form, _)) => {
                    let first = form.at(&Linear::of(start.clone())).constant;
                    runs.push((start, Fill::Ramp { first, step: form.split(0).0 }));
                }
                Pattern::One(held) => runs.push((start, Fill::Same(self.value(held, cell)?))),
                Pattern::Cycle(cells) if !span.pattern.has_ramp() => {
                    let cells = cells.iter().map(|held| self.value(held, cell));
                    let mut cells = cells.collect::<Outcome<Vec<_>>>()?;
                    let phase = remainder(&start, &cells.len().into());
                    cells.rotate_left(usize::try_from(phase).unwrap_or(0));
                    runs.push((start, Fill::Cycle(cells)));
                }
                Pattern::Cycle(_) => {
                    let limit = if cell == SortId::INT { THOROUGH } else { BRIEF };
                    let Some(positions) = span.positions(limit) else { return Ok(None) };
                    for position in positions {
                        let held =
                            self.evaluator.cell(span.pattern, &Linear::of(position.clone()))?;
                        runs.push((position, Fill::Same(self.value(&held, cell)?)));
                    }
                }
            }
        }
        let (default, points) = (self.value(&background, cell)?, self.points(points, index, cell)?);
        Ok(Some(Value::Graph(Arc::new(Graph { default, runs, points }))))
    }

    fn tree(&mut self, datum: &Datum, label: SortId) -> Outcome<Arc<Tree>> {
        let id = self.evaluator.record_id(datum)?;
        if let Some(known) = self.trees.get(&id) {
            return Ok(known.clone());
        }
        self.evaluator.tick();
        let record = self.evaluator.record(id);
        let tree = deep(|| match (self.evaluator.pump(&record)?, &*record.fields) {
            (Some(pump), _) => {
                let step = |depth| {
                    let turn = pump.turn(depth);
                    let (label, sibling) =
                        (self.value(turn.label, label)?, self.tree(turn.sibling, label)?);
                    Ok(Step { label, descends_left: turn.descends_left, sibling })
                };
                let path = (0..pump.period()).map(step).collect::<Outcome<_>>()?;
                let below = self.tree(&pump.below, label)?;
                Outcome::Ok(Tree::Pump { path, times: &pump.steps / pump.period(), below })
            }
            (None, [top, left, right]) => Ok(Tree::Node(
                self.value(top, label)?,
                self.tree(left, label)?,
                self.tree(right, label)?,
            )),
            _ => Ok(Tree::Empty),
        })?;
        Ok(self.trees.entry(id).or_insert(Arc::new(tree)).clone())
    }
}
