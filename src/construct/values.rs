//! From tables and layouts to a model of the input: leaves are put back together into collections,
//! blocks become runs, and handles give way to what they hold.

use std::rc::Rc;
use std::sync::Arc;

use super::placement::{Ranks, Run, interleave, runs};
use super::spread::{Site, spread};
use crate::budget::spend;
use crate::lower::Step;
use crate::lower::{Owner, Route, is_composite};
use crate::model::Step as TreeStep;
use crate::model::{Fill, Graph, Meaning, Model, Tree, Value};
use crate::term::{
    Int, Map, Op, OrderedMap, OrderedSet, Size, SortId, SortKind, SymbolId, TermId, deep,
};
use crate::theory::{
    Anchor, Domain, Point, Region, Round, Row, Sample, Trees, default_of, number, population,
    tree_classes,
};

pub struct Builder<'b, 'a> {
    round: &'b mut Round<'a>,
    layouts: &'b [Vec<Region>],
    pub model: Model,
    leaves: Map<Owner, Vec<SymbolId>>,
    trees: &'b Trees,
    tree_classes: OrderedMap<(SortId, Sample), Vec<TermId>>,
    converted: Map<(SortId, Sample), Value>,
    /// The runs that spreading an image adds to the functions in its key.
    spread_maps: Map<SymbolId, Vec<(Int, Fill)>>,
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
    pub fn new(
        round: &'b mut Round<'a>,
        trees: &'b Trees,
        layouts: &'b [Vec<Region>],
    ) -> Builder<'b, 'a> {
        let mut leaves: Map<Owner, Vec<SymbolId>> = Map::default();
        round
            .facts
            .names
            .leaves
            .iter()
            .for_each(|((owner, _), &leaf)| leaves.entry(*owner).or_default().push(leaf));
        let mut model = Model::default();
        for (domain, regions) in round.domains.all.iter().zip(layouts) {
            if matches!(round.t.kind(domain.sort), SortKind::Declared(_))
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
            round.t.size(domain.sort) == Size::Open
                && defaults.any(|row| row.like.is_some() && !row.blank)
        };
        if round.domains.all.iter().zip(layouts).any(is_full) {
            let sized: Vec<SortId> = round.domains.all.iter().map(|domain| domain.sort).collect();
            for &term in &round.facts.kernel.opaque {
                if matches!(round.t.kind(round.t.sort(term)), SortKind::Declared(_))
                    && !sized.contains(&round.t.sort(term))
                {
                    let size = model.sizes.entry(round.t.sort(term)).or_default();
                    *size = (round.candidate.int(round.t, term) + Int::ONE).max(size.clone());
                }
            }
        }
        Builder {
            tree_classes: tree_classes(round),
            round,
            trees,
            layouts,
            model,
            leaves,
            converted: Map::default(),
            spread_maps: Map::default(),
        }
    }

    pub fn build(mut self) -> Model {
        for at in 0..self.round.facts.input.symbols.len() {
            let symbol = self.round.facts.input.symbols[at];
            let meaning = match self.round.facts.rewriting.definitions.all().get(&symbol) {
                Some(&definition) => Meaning::Term(definition),
                None if self.round.facts.defines(symbol) => continue,
                None => Meaning::Value(self.symbol(symbol)),
            };
            self.model.symbols.insert(symbol, meaning);
        }
        let recursion = &self.round.facts.recursion;
        let meanings = recursion.meanings.iter();
        self.model.symbols.extend(meanings.map(|(&symbol, &term)| (symbol, Meaning::Term(term))));
        self.model.axioms.extend(recursion.axioms.iter());
        self.model.closed_forms.extend(self.round.facts.closed_forms(self.round.t));
        for (key, symbol) in self.round.facts.names.unspecified.clone() {
            let value = self.symbol(symbol);
            self.model.unspecified.insert(key, value);
        }
        for sort in self.round.facts.input.universes.clone() {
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
        for star in self.round.facts.kernel.stars.values() {
            let Some(domain) = self.round.domains.of_symbol(star.present) else {
                continue;
            };
            let z = self.round.t.variable(SortId::INT, &[]);
            let summand = |(point, times): (Point, Int)| {
                self.round.candidate.bind([(z, point)]);
                let vector: Vec<Int> = star
                    .entries
                    .iter()
                    .map(|&entry| self.round.candidate.int(self.round.t, entry))
                    .collect();
                (!vector.iter().all(Int::is_zero)).then_some((vector, times))
            };
            let points = population(&self.round.domains.all[domain], &self.layouts[domain]);
            self.model.decompositions.push(points.filter_map(summand).collect());
        }
    }

    fn symbol(&mut self, symbol: SymbolId) -> Value {
        let signature = self.round.t.symbol(symbol).clone();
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
            matches!(place.owner, Owner::Symbol(symbol) if self.round.t.symbol(symbol).is_kernel());
        if is_own || !is_composite(self.round.t, sort) {
            let symbol = match place.owner {
                Owner::Symbol(symbol) if place.route.is_empty() => Some(symbol),
                owner => self.round.facts.names.leaves.get(&(owner, place.route.clone())).copied(),
            };
            let cell = symbol.and_then(|symbol| match place.points.is_empty() {
                true => {
                    let constant = self.round.t.app(symbol, &[]);
                    Some(self.round.candidate.value(self.round.t, constant))
                }
                false => self.round.candidate.cell(symbol, &place.points),
            });
            return self.convert(&cell.unwrap_or_else(|| default_of(self.round.t, sort)), sort);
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
        let (index, cell) = self.round.t.index_and_cell(sort).unwrap_or((sort, sort));
        let cells = self.graph(place, index, &mut |this, point| {
            deep(|| this.value(&place.then(Some(Step::At(())), Some(point)), cell))
        });
        if !self.round.t.is_bounded(sort) {
            return cells;
        }
        let [fst, end] = [Step::Fst, Step::End].map(|step| {
            self.value(&place.then(Some(step), None), SortId::INT)
                .as_int()
                .cloned()
                .unwrap_or_default()
        });
        Value::Vec(Arc::new((fst, end, cells)))
    }

    /// The function of the next argument at `place`.
    fn graph(
        &mut self,
        place: &Place,
        index: SortId,
        cell: &mut dyn FnMut(&mut Self, Point) -> Value,
    ) -> Value {
        // Tables multiply with a function's arguments, and each holds memory as ten terms would.
        spend(640);
        let domain = self.round.domains.position(Anchor::Slot((place.owner, place.points.len())));
        let keys: Vec<Sample> = match domain {
            Some(domain) => self.round.domains.all[domain].named.keys().cloned().collect(),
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
        let ranks = if has_blocks { self.ranks(&keys, index) } else { Vec::new() };
        for key in keys {
            graph.points.push((self.convert(&key, index), cell(self, Point::named(key))));
        }
        let runs: Vec<Run> =
            regions.iter().flat_map(|region| runs(self, region, index, &ranks)).collect();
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
            self.round.facts.names.leaves.get(&(cells.owner, cells.route)).filter(|_| has_blocks)
        {
            spread(self, self.layouts, leaf, &mut graph.runs, &ranks);
        }
        Value::Graph(Arc::new(graph))
    }

    /// The keys that the tables list for the next argument at `place`.
    fn keys(&self, place: &Place) -> Vec<Sample> {
        let own = if let Owner::Symbol(symbol) = place.owner { Some(symbol) } else { None };
        let symbols = self.leaves.get(&place.owner).into_iter().flatten().copied().chain(own);
        let entries = symbols
            .filter_map(|symbol| self.round.candidate.tables.get(&symbol))
            .flat_map(|table| table.keys());
        let matches = |(point, part): (&Point, &Sample)| match &point.row {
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
        let keys: OrderedSet<&Sample> =
            listed.filter_map(|key| key.get(place.points.len())).collect();
        keys.into_iter().filter(|key| **key != Sample::Hole).cloned().collect()
    }

    /// The value that the engine's value stands for.
    pub fn convert(&mut self, value: &Sample, sort: SortId) -> Value {
        let kind = self.round.t.kind(sort);
        if self.model.sizes.get(&sort).is_some_and(|size| number(value) >= size) {
            // An element that only a field or a row mentions may as well be one that exists.
            return Value::Int(Int::ZERO);
        }
        if !matches!(kind, SortKind::Datatype(_) | SortKind::Tree(_))
            && !is_composite(self.round.t, sort)
        {
            return value.shallow();
        }
        let key = (sort, value.clone());
        if let Some(known) = self.converted.get(&key) {
            return known.clone();
        }
        // A handle that holds itself means nothing; the evaluator will turn the model down.
        self.converted.insert(key.clone(), self.model.default_value(self.round.t, sort));
        let converted = deep(|| match (kind, value) {
            (_, Sample::Data(constructor, fields)) => {
                let sorts = self.round.t.field_sorts(sort, *constructor).unwrap_or_default();
                Value::Data(
                    *constructor,
                    fields
                        .iter()
                        .zip(sorts)
                        .map(|(field, sort)| self.convert(field, sort))
                        .collect(),
                )
            }
            (SortKind::Tree(label), _) => Value::Tree(self.tree(&key, label)),
            (_, handle) => self.value(
                &Place {
                    owner: Owner::Handle(sort),
                    route: Route::new(),
                    points: vec![Point::named(handle.clone())],
                },
                sort,
            ),
        });
        self.converted.insert(key, converted.clone());
        converted
    }

    fn tree(&mut self, key: &(SortId, Sample), label_sort: SortId) -> Arc<Tree> {
        let class = self.tree_classes.get(key).cloned().unwrap_or_default();
        if let Some(parts) =
            class.iter().find_map(|&term| self.round.facts.children(self.round.t, term))
        {
            let [label, left, right] = parts.map(|part| {
                let value = self.round.candidate.value(self.round.t, part);
                self.convert(&value, self.round.t.sort(part))
            });
            if let (Value::Tree(left), Value::Tree(right)) = (left, right) {
                return Arc::new(Tree::Node(label, left, right));
            }
        }
        let grown =
            class.iter().find_map(|&handle| self.trees.grown(self.round, handle, self.layouts));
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
                self.convert(&label.clone().into(), sort),
                self.relabel(left, sort, done),
                self.relabel(right, sort, done),
            ),
            Tree::Pump { path, times, below } => {
                let step = |step: &TreeStep| TreeStep {
                    label: self.convert(&step.label.clone().into(), sort),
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

impl Ranks for Builder<'_, '_> {
    fn ranks(&mut self, values: &[Sample], sort: SortId) -> Vec<Int> {
        let rank = |value: &Sample| {
            let value = self.convert(value, sort);
            self.model.rank(self.round.t, sort, &value)
        };
        let mut ranks: Vec<Int> = values.iter().filter_map(rank).collect();
        ranks.sort_unstable();
        ranks
    }
}

impl<'a> Site<'a> for Builder<'_, 'a> {
    fn round(&mut self) -> &mut Round<'a> {
        self.round
    }

    fn added_runs(&mut self, map: SymbolId) -> &mut Vec<(Int, Fill)> {
        self.spread_maps.entry(map).or_default()
    }

    fn default_value(&mut self, sort: SortId) -> Value {
        self.model.default_value(self.round.t, sort)
    }
}

fn anonymous(row: &Rc<Row>, rank: Int) -> Point {
    Point::anonymous(Sample::Int(rank), row)
}
