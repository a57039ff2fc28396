//! Small values written out in full, for a caller that wants their parts one by one.

use std::sync::Arc;

use crate::model::evaluation::datum::{BOTTOM, Datum, FINITE, Tag};
use crate::model::evaluation::evaluator::Evaluator;
use crate::model::evaluation::linear::Linear;
use crate::model::evaluation::table::Table;
use crate::model::{Graph, Model, Tree, Value};
use crate::term::{SortId, SortKind, Terms};

/// How many parts a listed value may have.
const PARTS: usize = 100_000;
/// How deeply they may nest, given that callers recurse over them.
const DEPTH: usize = 128;

impl Model {
    /// The same value without runs, pumps or lambdas. A collection has a point for each key that does
    /// not hold its default, and a vector one for each cell, in order. `None` when that is too large.
    pub fn listed(&self, terms: &Terms, value: &Value, sort: SortId) -> Option<Value> {
        let mut evaluator = Evaluator::alone(terms, self);
        let datum = evaluator.import(value, sort).ok()?;
        Lister { evaluator, parts_left: PARTS, levels_left: DEPTH }.list(&datum, sort)
    }
}

struct Lister<'a> {
    evaluator: Evaluator<'a>,
    parts_left: usize,
    levels_left: usize,
}

fn graph(default: Value, points: Vec<(Value, Value)>) -> Value {
    Value::Graph(Arc::new(Graph { default, runs: Vec::new(), points }))
}

impl Lister<'_> {
    fn list(&mut self, datum: &Datum, sort: SortId) -> Option<Value> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        self.levels_left = self.levels_left.checked_sub(1)?;
        let listed = match (datum, self.evaluator.terms.kind(sort)) {
            (Datum::Scalar(value), _) => Some(value.clone()),
            (Datum::Table(table), _) => self.collection(table, sort),
            (_, SortKind::Vec(cell) | SortKind::Seq(cell)) => self.vector(datum, cell),
            (_, kind) => self.constructed(datum, sort, kind),
        };
        self.levels_left += 1;
        listed
    }

    fn collection(&mut self, table: &Table, sort: SortId) -> Option<Value> {
        let (index, cell) = self.evaluator.terms.index_and_cell(sort)?;
        let spans = self.evaluator.spans(table);
        let background = match self.evaluator.terms.kind(sort) {
            SortKind::Array(..) => self.evaluator.background(&spans).ok()?,
            _ => self.evaluator.cell_for(Linear::default(), sort).ok()?,
        };
        let mut points = Vec::new();
        for (position, held) in
            self.evaluator.exceptions(&spans, &background, self.parts_left).ok()??
        {
            let key = self.evaluator.nth(index, &position).ok()?;
            points.push((self.list(&key, index)?, self.list(&held, cell)?));
        }
        Some(graph(self.list(&background, cell)?, points))
    }

    fn vector(&mut self, datum: &Datum, cell: SortId) -> Option<Value> {
        let vector = self.evaluator.vector(datum).ok()?;
        let (fst, end) = (vector.fst.constant, vector.end.constant);
        let (mut points, mut index) = (Vec::new(), fst.clone());
        while index < end {
            let held = self.evaluator.read(&vector.cells, &Datum::int(index.clone())).ok()?;
            points.push((Value::Int(index.clone()), self.list(&held, cell)?));
            index += 1;
        }
        Some(Value::Vec(Arc::new((fst, end, graph(Value::Bool(false), points)))))
    }

    fn constructed(&mut self, datum: &Datum, sort: SortId, kind: SortKind) -> Option<Value> {
        let record = self.evaluator.open(datum).and_then(|top| self.evaluator.unfold(top)).ok()?;
        let Tag::Constructor(constructor) = record.tag else { return None };
        let fields = record.fields.iter().zip(self.evaluator.field_sorts(sort, constructor));
        let fields =
            fields.map(|(field, sort)| self.list(field, sort)).collect::<Option<Vec<_>>>()?;
        Some(match (kind, &fields[..]) {
            (SortKind::ExtInt, [number]) if record.tag == FINITE => number.clone(),
            (SortKind::ExtInt, _) if record.tag == BOTTOM => Value::Bottom,
            (SortKind::ExtInt, _) => Value::Top,
            (SortKind::Tree(_), [label, Value::Tree(left), Value::Tree(right)]) => {
                Value::Tree(Arc::new(Tree::Node(label.clone(), left.clone(), right.clone())))
            }
            (SortKind::Tree(_), _) => Value::Tree(Arc::new(Tree::Empty)),
            _ => Value::Data(constructor, fields.into()),
        })
    }
}
