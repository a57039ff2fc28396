//! From tables and layouts to a model of the input: leaves are put back together into collections,
//! blocks become runs, and handles give way to what they hold.

use std::rc::Rc;
use std::sync::Arc;

use super::Check;
use super::candidate::{HOLE, Point, Row, default_of, number};
use super::domain::{Anchor, Domain};
use super::placement::{Run, interleave};
use super::region::Region;
use crate::lower::{Owner, Route, Step, is_composite};
use crate::model::{Fill, Graph, Meaning, Model, Step as TreeStep, Tree, Value};
use crate::term::{
    Int, Map, Op, OrderedMap, OrderedSet, Size, SortId, SortKind, SymbolId, TermId, deep,
};

pub struct Builder<'b, 'a> {
    pub(super) check: &'b mut Check<'a>,
    pub(super) layouts: &'b [Vec<Region>],
    pub model: Model,
    leaves: Map<Owner, Vec<SymbolId>>,
    trees: OrderedMap<(SortId, Value), Vec<TermId>>,
    converted: Map<(SortId, Value), Value>,
    /// The runs that spreading an image adds to the functions in its key.
    pub(super) spread_maps: Map<SymbolId, Vec<(Int, Fill)>>,
}

/// A place in a value under construction.
#[derive(Clone)]
struct Place {
    owner: Owner,
    route: Route,
    points: Vec<Point>,
}

impl Place {
    fn of(owner: Owner) -> Place {
        Place { owner, route: Route::new(), points: Vec::new() }
    }

    fn then(&self, step: Option<Step<()>>, point: Option<Point>) -> Place {
        let mut next = self.clone();
        next.route.extend(step);
        next.points.extend(point);
        next
    }
}

impl<'b, 'a> Builder<'b, 'a> {
    pub fn new(check: &'b mut Check<'a>, layouts: &'b [Vec<Region>]) -> Builder<'b, 'a> {
        let mut leaves: Map<Owner, Vec<SymbolId>> = Map::default();
        check
            .lowering
            .names
            .leaves
            .iter()
            .for_each(|((owner, _), &leaf)| leaves.entry(*owner).or_default().push(leaf));
        let mut model = Model::default();
        for (domain, regions) in check.domains.all.iter().zip(layouts) {
            if matches!(check.t.kind(domain.sort), SortKind::Declared(_))
                && !regions.iter().any(|region| region.is_endless)
            {
                let anonymous: Int = regions
                    .iter()
                    .flat_map(|region| &region.blocks)
                    .map(|block| &block.times)
                    .sum();
                let highest =
                    domain.named.last().map_or(Int::ZERO, |(last, _)| number(last).clone());
                model.sizes.insert(domain.sort, (anonymous + domain.named.len()).max(highest + 1));
            }
        }
        // A set that holds every tuple over a declared sort is finite only if the sort is.
        let is_full = |(domain, regions): (&Domain, &Vec<Region>)| {
            let mut defaults = regions.iter().flat_map(|region| &region.default);
            check.t.size(domain.sort) == Size::Open
                && defaults.any(|row| row.like.is_some() && !row.blank)
        };
        if check.domains.all.iter().zip(layouts).any(is_full) {
            let sized: Vec<SortId> = check.domains.all.iter().map(|domain| domain.sort).collect();
            for &term in &check.lowering.kernel.opaque {
                if matches!(check.t.kind(check.t.sort(term)), SortKind::Declared(_))
                    && !sized.contains(&check.t.sort(term))
                {
                    let size = model.sizes.entry(check.t.sort(term)).or_default();
                    *size = (check.candidate.int(check.t, term) + Int::ONE).max(size.clone());
                }
            }
        }
        Builder {
            trees: check.tree_classes(),
            check,
            layouts,
            model,
            leaves,
            converted: Map::default(),
            spread_maps: Map::default(),
        }
    }

    /// `symbols` are the input's.
    pub fn build(mut self, symbols: &[SymbolId]) -> Model {
        for &symbol in symbols {
            let meaning = match self.check.lowering.definitions.terms.get(&symbol) {
                Some(&definition) => Meaning::Term(definition),
                None => Meaning::Value(self.symbol(symbol)),
            };
            self.model.symbols.insert(symbol, meaning);
        }
        for (key, symbol) in self.check.lowering.names.unspecified.clone() {
            let value = self.symbol(symbol);
            self.model.unspecified.insert(key, value);
        }
        for sort in self.check.lowering.input.universes.clone() {
            let universe = self.value(&Place::of(Owner::Universe(sort)), sort);
            self.model.unspecified.insert((Op::Universe, sort), universe);
        }
        for (map, runs) in std::mem::take(&mut self.spread_maps) {
            if let Some(Meaning::Value(Value::Graph(graph))) = self.model.symbols.get_mut(&map)
                && graph.runs.is_empty()
            {
                Arc::make_mut(graph).runs = runs;
            }
        }
        self.list_summands();
        self.model
    }

    fn list_summands(&mut self) {
        for star in self.check.lowering.kernel.stars.values() {
            let Some(domain) =
                self.check.domains.position(Anchor::Slot((Owner::Symbol(star.present), 0)))
            else {
                continue;
            };
            let z = self.check.t.variable(SortId::INT, &[]);
            let named = self.check.domains.all[domain]
                .named
                .keys()
                .map(|value| (Point::named(value.clone()), Int::ONE));
            let blocks = self.layouts[domain].iter().flat_map(|region| &region.blocks);
            let anonymous =
                blocks.map(|block| (anonymous(&block.rows[0], Int::ZERO), block.times.clone()));
            let summand = |(point, times): (Point, Int)| {
                self.check.candidate.bind([(z, point)]);
                let vector: Vec<Int> = star
                    .entries
                    .iter()
                    .map(|&entry| self.check.candidate.int(self.check.t, entry))
                    .collect();
                (!vector.iter().all(Int::is_zero)).then_some((vector, times))
            };
            self.model.decompositions.push(named.chain(anonymous).filter_map(summand).collect());
        }
    }

    fn symbol(&mut self, symbol: SymbolId) -> Value {
        let signature = self.check.t.symbol(symbol).clone();
        self.function(&Place::of(Owner::Symbol(symbol)), &signature.parameters, signature.result)
    }

    fn function(&mut self, place: &Place, parameters: &[SortId], result: SortId) -> Value {
        match parameters {
            [] => self.value(place, result),
            [first, others @ ..] => self.graph(place, *first, &mut |this, point| {
                this.function(&place.then(None, Some(point)), others, result)
            }),
        }
    }

    fn value(&mut self, place: &Place, sort: SortId) -> Value {
        let is_own =
            matches!(place.owner, Owner::Symbol(symbol) if self.check.t.symbol(symbol).internal);
        if is_own || !is_composite(self.check.t, sort) {
            let symbol = match place.owner {
                Owner::Symbol(symbol) if place.route.is_empty() => Some(symbol),
                owner => {
                    self.check.lowering.names.leaves.get(&(owner, place.route.clone())).copied()
                }
            };
            let cell = symbol.and_then(|symbol| match place.points.is_empty() {
                true => {
                    let constant = self.check.t.app(symbol, &[]);
                    Some(self.check.candidate.value(self.check.t, constant))
                }
                false => self.check.candidate.cell(symbol, &place.points),
            });
            return self.convert(cell.unwrap_or_else(|| default_of(self.check.t, sort)), sort);
        }
        if sort != SortId::EXT_INT {
            return self.collection(place, sort);
        }
        let mut part =
            |step: Step<()>, sort: SortId| self.value(&place.then(Some(step), None), sort);
        match (part(Step::IsFinite, SortId::BOOL), part(Step::IsTop, SortId::BOOL)) {
            (Value::Bool(true), _) => part(Step::Number, SortId::INT),
            (_, Value::Bool(true)) => Value::Top,
            _ => Value::Bottom,
        }
    }

    fn collection(&mut self, place: &Place, sort: SortId) -> Value {
        let (index, cell) = self.check.t.index_and_cell(sort).unwrap_or((sort, sort));
        let cells = self.graph(place, index, &mut |this, point| {
            deep(|| this.value(&place.then(Some(Step::At(())), Some(point)), cell))
        });
        if !matches!(self.check.t.kind(sort), SortKind::Vec(_)) {
            return cells;
        }
        let [fst, end] = [Step::Fst, Step::End]
            .map(|step| number(&self.value(&place.then(Some(step), None), SortId::INT)).clone());
        Value::Vec(Arc::new((fst, end, cells)))
    }

    /// The function of the next argument at `place`.
    fn graph(
        &mut self,
        place: &Place,
        index: SortId,
        cell: &mut dyn FnMut(&mut Self, Point) -> Value,
    ) -> Value {
        let domain = self.check.domains.position(Anchor::Slot((place.owner, place.points.len())));
        let keys: Vec<Value> = match domain {
            Some(domain) => self.check.domains.all[domain].named.keys().cloned().collect(),
            None => self.keys(place),
        };
        let blank = Rc::new(Row::default());
        let regions = domain.map_or(&[][..], |domain| &self.layouts[domain]);
        let leftmost = regions.first().and_then(|region| region.default.first()).unwrap_or(&blank);
        let mut graph = Graph {
            default: cell(
                self,
                anonymous(
                    leftmost,
                    leftmost.like.as_ref().map_or(Int::ZERO, |like| number(like).clone()),
                ),
            ),
            runs: Vec::new(),
            points: Vec::new(),
        };
        let has_blocks = regions.iter().any(|region| !region.blocks.is_empty());
        let ranks = if has_blocks { self.ranks(keys.clone(), index) } else { Vec::new() };
        for key in keys {
            graph.points.push((self.convert(key.clone(), index), cell(self, Point::named(key))));
        }
        let runs: Vec<Run> = regions
            .iter()
            .flat_map(|region| {
                self.runs(region, index, &ranks)
                    .into_iter()
                    .map(|(start, rows)| (start, region.lane, rows))
                    .collect::<Vec<_>>()
            })
            .collect();
        for (start, rows) in interleave(runs, leftmost) {
            let mut values: Vec<Value> =
                rows.iter().map(|row| cell(self, anonymous(row, start.clone()))).collect();
            let next = (rows.len() == 1 && !rows[0].slopes.is_empty())
                .then(|| cell(self, anonymous(&rows[0], &start + 1)));
            let fill = match (values.len(), &values[0], next) {
                (1, Value::Int(first), Some(Value::Int(second))) if *first != second => {
                    Fill::Ramp { step: second - first, first: first.clone() }
                }
                (1, ..) => Fill::Same(values.remove(0)),
                _ => Fill::Cycle(values),
            };
            graph.runs.pop_if(|(earlier, _)| *earlier == start);
            graph.runs.push((start, fill));
        }
        let cells = place.then(Some(Step::At(())), None);
        if let Some(&leaf) =
            self.check.lowering.names.leaves.get(&(cells.owner, cells.route)).filter(|_| has_blocks)
        {
            self.spread(leaf, &mut graph.runs, &ranks);
        }
        Value::Graph(Arc::new(graph))
    }

    /// The keys that the tables list for the next argument at `place`.
    fn keys(&self, place: &Place) -> Vec<Value> {
        let own = if let Owner::Symbol(symbol) = place.owner { Some(symbol) } else { None };
        let symbols = self.leaves.get(&place.owner).into_iter().flatten().copied().chain(own);
        let entries = symbols
            .filter_map(|symbol| self.check.candidate.tables.get(&symbol))
            .flat_map(|table| table.keys());
        let matches = |(point, part): (&Point, &Value)| match &point.row {
            None => point.value == *part,
            Some(row) => row.like.as_ref() == Some(part),
        };
        let columns = place
            .points
            .iter()
            .filter_map(|point| point.row.as_ref())
            .flat_map(|row| row.cells.keys().map(|(_, key)| key));
        let listed =
            entries.filter(|key| place.points.iter().zip(key.iter()).all(matches)).chain(columns);
        let keys: OrderedSet<&Value> =
            listed.filter_map(|key| key.get(place.points.len())).collect();
        keys.into_iter().filter(|key| **key != HOLE).cloned().collect()
    }

    /// The value that the engine's value stands for.
    pub fn convert(&mut self, value: Value, sort: SortId) -> Value {
        let kind = self.check.t.kind(sort);
        if self.model.sizes.get(&sort).is_some_and(|size| number(&value) >= size) {
            // An element that only a field or a row mentions may as well be one that exists.
            return Value::Int(Int::ZERO);
        }
        if !matches!(kind, SortKind::Datatype(_) | SortKind::Tree(_))
            && !is_composite(self.check.t, sort)
        {
            return value;
        }
        let key = (sort, value.clone());
        if let Some(known) = self.converted.get(&key) {
            return known.clone();
        }
        // A handle that holds itself means nothing; the evaluator will turn the model down.
        self.converted.insert(key.clone(), self.model.default_value(self.check.t, sort));
        let converted = deep(|| match (kind, value) {
            (SortKind::Datatype(_), Value::Data(constructor, fields)) => {
                let constructors = self
                    .check
                    .t
                    .datatype(sort)
                    .and_then(|datatype| datatype.constructors.get(constructor as usize));
                let sorts: Vec<SortId> = constructors
                    .into_iter()
                    .flat_map(|c| &c.fields)
                    .map(|field| field.sort)
                    .collect();
                Value::Data(
                    constructor,
                    fields
                        .iter()
                        .zip(sorts)
                        .map(|(field, sort)| self.convert(field.clone(), sort))
                        .collect(),
                )
            }
            (SortKind::Tree(label), _) => Value::Tree(self.tree(&key, label)),
            (_, handle) => self.value(
                &Place {
                    owner: Owner::Handle(sort),
                    route: Route::new(),
                    points: vec![Point::named(handle)],
                },
                sort,
            ),
        });
        self.converted.insert(key, converted.clone());
        converted
    }

    fn tree(&mut self, key: &(SortId, Value), label_sort: SortId) -> Arc<Tree> {
        let class = self.trees.get(key).cloned().unwrap_or_default();
        if let Some(parts) =
            class.iter().find_map(|&term| self.check.lowering.children(self.check.t, term))
        {
            let [label, left, right] = parts.map(|part| {
                let value = self.check.candidate.value(self.check.t, part);
                self.convert(value, self.check.t.sort(part))
            });
            if let (Value::Tree(left), Value::Tree(right)) = (left, right) {
                return Arc::new(Tree::Node(label, left, right));
            }
        }
        let grown = class.iter().find_map(|&handle| self.check.grown(handle, self.layouts));
        grown.map_or_else(
            || Arc::new(Tree::Empty),
            |tree| self.relabel(&tree, label_sort, &mut Map::default()),
        )
    }

    fn relabel(
        &mut self,
        tree: &Arc<Tree>,
        sort: SortId,
        done: &mut Map<*const Tree, Arc<Tree>>,
    ) -> Arc<Tree> {
        if let Some(known) = done.get(&Arc::as_ptr(tree)) {
            return known.clone();
        }
        let relabelled = Arc::new(deep(|| match &**tree {
            Tree::Empty => Tree::Empty,
            Tree::Node(label, left, right) => Tree::Node(
                self.convert(label.clone(), sort),
                self.relabel(left, sort, done),
                self.relabel(right, sort, done),
            ),
            Tree::Pump { path, times, below } => {
                let step = |step: &TreeStep| TreeStep {
                    label: self.convert(step.label.clone(), sort),
                    descends_left: step.descends_left,
                    sibling: self.relabel(&step.sibling, sort, done),
                };
                Tree::Pump {
                    path: path.iter().map(step).collect(),
                    times: times.clone(),
                    below: self.relabel(below, sort, done),
                }
            }
        }));
        done.insert(Arc::as_ptr(tree), relabelled.clone());
        relabelled
    }
}

fn anonymous(row: &Rc<Row>, rank: Int) -> Point {
    Point { value: Value::Int(rank), row: Some(row.clone()) }
}
