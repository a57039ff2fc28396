//! From the values of a model to the evaluator's data. This is where a model is found illegal:
//! a value of the wrong sort, an element beyond its sort's size, an infinite set, a negative count.

use std::sync::Arc;

use super::datum::{BOTTOM, Datum, FINITE, LEAF, NODE, TOP, Tag};
use super::evaluator::{Evaluator, Outcome, illegal};
use super::linear::Linear;
use super::sweep::Range;
use super::table::{Pattern, Runs, Table, ramp};
use crate::model::values::scalar::remainder;
use crate::model::{Fill, Graph, Tree, Value};
use crate::term::{Int, SortId, SortKind, deep};

impl Evaluator<'_> {
    /// Nested arrays over `parameters`; the default function when there is no value. The value must
    /// outlive the evaluator, since its shared parts are known by their addresses.
    pub(super) fn import_function(
        &mut self,
        value: Option<&Value>,
        parameters: &[SortId],
        result: SortId,
    ) -> Outcome<Datum> {
        match (value, parameters) {
            (None, _) => {
                let wrap = |cell, &index| Datum::Table(Table::constant(index, cell));
                Ok(parameters.iter().rfold(self.default_of(result)?, wrap))
            }
            (Some(value), []) => self.import(value, result),
            (Some(Value::Graph(graph)), [index, inner @ ..]) if inner.is_empty() => {
                self.once(graph, *index, result, |this| {
                    this.import_graph(graph, *index, inner, result)
                })
            }
            (Some(Value::Graph(graph)), [index, inner @ ..]) => {
                deep(|| self.import_graph(graph, *index, inner, result))
            }
            (Some(Value::Lambda(term)), _) => self.closure(*term),
            _ => Err(illegal("a function is not an array")),
        }
    }

    /// Imports a shared part only the first time that it is met with these sorts.
    fn once<T: ?Sized>(
        &mut self,
        shared: &Arc<T>,
        outer: SortId,
        inner: SortId,
        import: impl FnOnce(&mut Self) -> Outcome<Datum>,
    ) -> Outcome<Datum> {
        let key = (Arc::as_ptr(shared).addr(), outer, inner);
        if let Some(known) = self.imported.get(&key) {
            return Ok(known.clone());
        }
        self.tick();
        let datum = deep(|| self.apart(import))?;
        self.imported.insert(key, datum.clone());
        Ok(datum)
    }

    pub(in crate::model) fn import(&mut self, value: &Value, sort: SortId) -> Outcome<Datum> {
        Ok(match (value, self.terms.kind(sort)) {
            (Value::Int(_), SortKind::Int)
            | (Value::Bool(_), SortKind::Bool)
            | (Value::Real(_), SortKind::Real)
            | (Value::Text(_), SortKind::String) => Datum::Scalar(value.clone()),
            (Value::Int(number), SortKind::Real) => {
                Datum::Scalar(Value::Real(Arc::new(number.clone().into())))
            }
            (Value::Bottom, SortKind::ExtInt) => self.compound(BOTTOM, &[]),
            (Value::Top, SortKind::ExtInt) => self.compound(TOP, &[]),
            (Value::Int(number), SortKind::ExtInt) => {
                self.compound(FINITE, &[Datum::int(number.clone())])
            }
            (Value::Int(rank), _) => {
                self.require_rank(rank, sort)?;
                self.nth(sort, rank)?
            }
            (Value::Data(constructor, fields), SortKind::Datatype(_)) => {
                let import = |this: &mut Self| this.import_data(*constructor, fields, sort);
                // Constructors may share their fields, so the fields alone do not identify a value.
                match self.once(fields, sort, sort, import)? {
                    Datum::Record(id) if self.record(id).tag == Tag::Constructor(*constructor) => {
                        Datum::Record(id)
                    }
                    _ => deep(|| import(self))?,
                }
            }
            (Value::Graph(_) | Value::Lambda(_), SortKind::Array(index, cell)) => {
                self.import_function(Some(value), &[index], cell)?
            }
            (&Value::Lambda(term), _) if self.terms.sort(term) == sort => self.eval(term)?,
            (Value::Graph(_) | Value::Lambda(_), SortKind::Set(element)) => {
                self.import_bag(value, element, SortId::BOOL)?
            }
            (Value::Graph(_) | Value::Lambda(_), SortKind::Bag(element)) => {
                self.import_bag(value, element, SortId::INT)?
            }
            (Value::Vec(vector), SortKind::Vec(cell)) => match &**vector {
                (fst, end, _) if end <= fst => self.empty_vector(fst.clone(), end.clone()),
                (fst, end, cells) => {
                    let cells = self.import_function(Some(cells), &[SortId::INT], cell)?;
                    let fields = [Datum::int(fst.clone()), Datum::int(end.clone()), cells];
                    self.compound(Tag::Vector, &fields)
                }
            },
            (Value::Vec(sequence), SortKind::Seq(cell)) => match &**sequence {
                (_, length, _) if *length <= Int::ZERO => self.empty_vector(Int::ZERO, Int::ZERO),
                (_, length, cells) => {
                    let cells = self.import_function(Some(cells), &[SortId::INT], cell)?;
                    self.sequence(Linear::of(length.clone()), cells)
                }
            },
            (Value::Tree(tree), SortKind::Tree(label)) => self.import_tree(tree, label)?,
            _ => return Err(illegal("a value has the wrong sort")),
        })
    }

    fn require_rank(&mut self, rank: &Int, sort: SortId) -> Outcome<()> {
        let ranks = self.ranks(sort);
        match self.within(&Linear::of(rank.clone()), &ranks)? {
            true => Ok(()),
            false => Err(illegal("an element lies outside its sort")),
        }
    }

    fn import_data(&mut self, constructor: u32, fields: &[Value], sort: SortId) -> Outcome<Datum> {
        let declared =
            self.terms.datatype(sort).and_then(|d| d.constructors.get(constructor as usize));
        let declared = declared.filter(|declared| declared.fields.len() == fields.len());
        let declared = declared.ok_or_else(|| illegal("a value has no such constructor"))?;
        let sorts: Vec<SortId> = declared.fields.iter().map(|field| field.sort).collect();
        let fields = fields.iter().zip(sorts).map(|(field, sort)| self.import(field, sort));
        let fields = fields.collect::<Outcome<Vec<_>>>()?;
        Ok(self.compound(Tag::Constructor(constructor), &fields))
    }

    fn import_bag(&mut self, value: &Value, element: SortId, cell: SortId) -> Outcome<Datum> {
        let counts = self.import_function(Some(value), &[element], cell)?;
        let table = self.apart(|this| this.table(&counts))?;
        for span in self.spans(&table) {
            let (cells, bounded) = (span.pattern.cells(), span.length().is_some());
            let bounded = bounded || (self.is_vast(element) && !span.pattern.has_ramp());
            let legal = match (span.pattern.constant(), bounded) {
                (_, false) => cells.iter().all(|c| c.number().is_ok_and(|n| n == Linear::of(0))),
                (Some(count), true) => count.number()?.constant >= Int::ZERO,
                (None, true) => {
                    let (start, end) = (span.start.map(Linear::of), span.end.map(Linear::of));
                    self.all(SortId::INT, Range { start, end }, &mut |this, position| {
                        let count = this.cell(span.pattern, &position.number()?)?.number()?;
                        this.non_negative(&count)
                    })?
                }
            };
            if !legal {
                return Err(illegal("a set or bag is infinite, or has a negative count"));
            }
        }
        Ok(Datum::Table(table))
    }

    /// The cells are functions of the `inner` parameters.
    fn import_graph(
        &mut self,
        graph: &Graph,
        index: SortId,
        inner: &[SortId],
        result: SortId,
    ) -> Outcome<Datum> {
        let import = |this: &mut Self, cell| this.import_function(Some(cell), inner, result);
        if !graph.runs.is_sorted_by_key(|run| &run.0) {
            return Err(illegal("its runs are out of order"));
        }
        let mut runs = Runs::constant(import(self, &graph.default)?);
        let ranks = self.ranks(index);
        let (first_rank, size) = (ranks.start.map(|n| n.constant), ranks.end.map(|n| n.constant));
        for (place, (origin, fill)) in graph.runs.iter().enumerate() {
            let start = first_rank.as_ref().map_or(origin, |first| first.max(origin));
            let end = graph.runs.get(place + 1).map(|next| &next.0).into_iter().chain(&size).min();
            if end.is_some_and(|end| end <= start) {
                continue;
            }
            let pattern = match fill {
                Fill::Same(cell) => Pattern::One(import(self, cell)?),
                Fill::Cycle(cells) if !cells.is_empty() => {
                    let cells = cells.iter().map(|cell| import(self, cell));
                    let mut cells = cells.collect::<Outcome<Vec<_>>>()?;
                    let phase = remainder(origin, &cells.len().into());
                    cells.rotate_right(usize::try_from(phase).unwrap_or(0));
                    Pattern::of(cells)
                }
                Fill::Ramp { first, step } if inner.is_empty() => {
                    let at_zero = first - step * origin;
                    self.require_rank(&(&at_zero + step * start), result)?;
                    // A ramp without an end must not fall, unless through the integers.
                    let last = end.map_or(step.signum(), |end| &at_zero + step * (end - 1u8));
                    self.require_rank(&last, result)?;
                    if end.is_none() && !step.is_zero() && self.finite_size(result).is_some() {
                        return Err(illegal("an endless ramp runs through a finite sort"));
                    }
                    Pattern::One(match step.is_zero() {
                        true => self.nth(result, first)?,
                        false => ramp(at_zero, step.clone(), result),
                    })
                }
                _ => return Err(illegal("a run has no cells")),
            };
            runs.push(Some(start.clone()), pattern);
        }
        let mut points = Vec::with_capacity(graph.points.len());
        for (key, cell) in &graph.points {
            let key = self.import(key, index)?;
            points.push((self.position(&key, index)?.constant, import(self, cell)?));
        }
        // Of two points with one key, the first counts.
        points.sort_by(|a, b| a.0.cmp(&b.0));
        points.dedup_by(|later, first| later.0 == first.0);
        let runs = runs.overwritten(points.iter().map(|(position, cell)| (position, cell)));
        Ok(Datum::Table(Table::new(index, runs)))
    }

    fn import_tree(&mut self, tree: &Arc<Tree>, label: SortId) -> Outcome<Datum> {
        self.once(tree, label, label, |this| match &**tree {
            Tree::Empty => Ok(this.compound(LEAF, &[])),
            Tree::Node(top, left, right) => {
                let top = this.import(top, label)?;
                let fields = [top, this.import_tree(left, label)?, this.import_tree(right, label)?];
                Ok(this.compound(NODE, &fields))
            }
            Tree::Pump { path, times, below } => {
                let (below, mut turns) = (this.import_tree(below, label)?, Vec::new());
                if *times <= Int::ZERO || path.is_empty() {
                    return Ok(below);
                }
                for step in path {
                    turns.push(this.import(&step.label, label)?);
                    turns.push(Datum::bool(step.descends_left));
                    turns.push(this.import_tree(&step.sibling, label)?);
                }
                let fields =
                    [Datum::int(times * path.len()), this.compound(Tag::List, &turns), below];
                Ok(this.compound(Tag::Pump, &fields))
            }
        })
    }
}
