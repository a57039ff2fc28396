//! Domains: the variables and argument positions that range over the same points. The indices of one
//! array have nothing to do with the elements of an unrelated set, though both be integers.

use std::rc::Rc;

use super::candidate::Candidate;
use super::shape::{LONGEST_PERIOD, Shape, Slot, Usage};
use crate::lower::{Below, Lowering, Owner, Role};
use crate::model::Value;
use crate::term::{Map, Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms};

/// Sorts with at most this many values have them all named.
const NAMED_OUTRIGHT: usize = 16;

/// A form, by its position in the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Universal(usize),
    Total(usize),
    Run(usize),
    Image(usize),
}

/// Something that lies in one domain, now and after more forms have joined it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    Variable(Form, usize),
    Slot(Slot),
    /// A declared sort is one domain, because its size is open. So are the elements of all images.
    Sort(SortId),
}

#[derive(Clone, Debug)]
pub struct Domain {
    pub anchor: Anchor,
    pub sort: SortId,
    /// Each with the position of a variable that ranges over this domain.
    pub universals: Vec<(usize, usize)>,
    pub totals: Vec<usize>,
    pub runs: Vec<usize>,
    pub points: OrderedSet<TermId>,
    pub cuts: OrderedSet<TermId>,
    pub pins: OrderedSet<TermId>,
    /// Its reads, each with the variable that indexes it.
    pub cells: OrderedSet<(TermId, TermId)>,
    /// Guards repeat after so many integers, within a region.
    pub period: u32,
    /// Whether the order of all named points matters, and not only that of the cuts.
    pub sequential: bool,
    /// Whether some universal relates two points.
    pub relational: bool,
    /// Whether some form lies outside the decided fragment.
    pub irregular: bool,
    /// Whether the value of a point matters beyond guards.
    pub computed: bool,
    /// Whether the summand of some total has a binder inside.
    pub alternating: bool,
    /// The named points by their values in the candidate.
    pub named: OrderedMap<Value, Vec<TermId>>,
}

#[derive(Default)]
pub struct Domains {
    pub all: Vec<Domain>,
    anchors: OrderedSet<Anchor>,
    parents: Vec<usize>,
    by_root: Map<usize, usize>,
    shapes: OrderedMap<Form, Rc<Shape>>,
    /// Points that theories have named.
    added: OrderedSet<(Anchor, TermId)>,
    /// How much there was when `all` was computed.
    extent: [usize; 7],
}

impl Domains {
    pub fn shape(&self, form: Form) -> Rc<Shape> {
        self.shapes[&form].clone()
    }

    pub fn shapes(&self) -> impl Iterator<Item = (Form, &Shape)> {
        self.shapes.iter().map(|(&form, shape)| (form, &**shape))
    }

    /// The input term behind the first form outside the decided fragment, and why it is outside.
    pub fn first_outside(&self, t: &Terms, lowering: &Lowering) -> Option<(TermId, &'static str)> {
        let (form, why) = self.shapes().find_map(|(form, shape)| Some((form, shape.outside()?)))?;
        let kernel = &lowering.kernel;
        let constant = match form {
            Form::Universal(at) => kernel.universals[at].atom,
            Form::Total(at) => kernel.totals[at].value,
            Form::Run(at) => kernel.runs[at].atom,
            Form::Image(at) => kernel.images[at].total,
        };
        Some((lowering.source(t, constant), why))
    }

    pub fn position(&self, anchor: Anchor) -> Option<usize> {
        self.by_root.get(&self.root(self.anchors.get_index_of(&anchor)?)).copied()
    }

    pub fn of_variable(&self, form: Form, position: usize) -> &Domain {
        &self.all[self.position(Anchor::Variable(form, position)).unwrap_or(0)]
    }

    /// Returns whether the point is new.
    pub fn name(&mut self, anchor: Anchor, point: TermId) -> bool {
        let known =
            self.position(anchor).is_some_and(|domain| self.all[domain].points.contains(&point));
        !known && self.added.insert((anchor, point))
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    fn node(&mut self, anchor: Anchor) -> usize {
        let (node, new) = self.anchors.insert_full(anchor);
        if new {
            self.parents.push(node);
        }
        let root = self.root(node);
        self.parents[node] = root;
        root
    }

    fn join(&mut self, a: Anchor, b: Anchor) {
        let (a, b) = (self.node(a), self.node(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// Takes in the forms, reads and points that are new.
    pub fn update(&mut self, t: &mut Terms, lowering: &Lowering) {
        let kernel = &lowering.kernel;
        let forms = [kernel.universals.len(), kernel.totals.len(), kernel.runs.len()];
        let extent = [
            forms[0],
            forms[1],
            forms[2],
            kernel.images.len(),
            kernel.reads.len(),
            kernel.opaque.len(),
            self.added.len(),
        ];
        let old = std::mem::replace(&mut self.extent, extent);
        if old == extent {
            return;
        }
        let new =
            (old[0]..forms[0]).map(Form::Universal).chain((old[1]..forms[1]).map(Form::Total));
        for form in
            new.chain((old[2]..forms[2]).map(Form::Run)).chain((old[3]..extent[3]).map(Form::Image))
        {
            let (variables, bodies) = parts(lowering, form);
            let shape = Shape::of(t, lowering, &variables, &bodies);
            for (position, usage) in shape.usages.iter().enumerate() {
                let (own, sort) = (Anchor::Variable(form, position), t.sort(variables[position]));
                let slots = usage.slots.iter().map(|&slot| Anchor::Slot(slot));
                let partners = usage.partners.iter().map(|&other| Anchor::Variable(form, other));
                let declared =
                    matches!(t.kind(sort), SortKind::Declared(_)).then_some(Anchor::Sort(sort));
                slots
                    .chain(partners)
                    .chain(declared)
                    .chain([own])
                    .for_each(|other| self.join(own, other));
            }
            if let Form::Image(at) = form
                && let Some((&symbol, image)) = kernel.images.get_index(at)
            {
                // Images of overlapping ranges constrain each other, with no universal to say so.
                self.join(Anchor::Slot((Owner::Symbol(symbol), 0)), Anchor::Sort(t.sort(image.y)));
            }
            self.shapes.insert(form, Rc::new(shape));
        }
        self.collect_forms(t, lowering);
        self.collect_points(t, lowering);
    }

    fn collect_forms(&mut self, t: &mut Terms, lowering: &Lowering) {
        self.all.clear();
        self.by_root.clear();
        for (form, shape) in self.shapes.clone() {
            let (variables, _) = parts(lowering, form);
            for (position, usage) in shape.usages.iter().enumerate() {
                let anchor = Anchor::Variable(form, position);
                let root = self.node(anchor);
                let index = *self.by_root.entry(root).or_insert_with(|| {
                    self.all.push(Domain::new(anchor, t.sort(variables[position])));
                    self.all.len() - 1
                });
                let domain = &mut self.all[index];
                domain.absorb(&shape, usage, variables[position]);
                match form {
                    Form::Universal(universal) => domain.universals.push((universal, position)),
                    Form::Total(total) => {
                        domain.totals.push(total);
                        domain.alternating |= shape.alternating;
                    }
                    Form::Image(_) => {}
                    Form::Run(run) => {
                        let (lo, hi) = lowering.kernel.runs[run].range;
                        domain.cuts.extend([lo, hi]);
                        domain.runs.push(run);
                        domain.sequential = true;
                    }
                }
            }
        }
    }

    fn collect_points(&mut self, t: &mut Terms, lowering: &Lowering) {
        if self.all.is_empty() {
            return;
        }
        let mut points: Vec<(Anchor, TermId)> = Vec::new();
        let mut bases = Map::default();
        for &read in &lowering.kernel.reads {
            let Op::App(mut symbol) = t.op(read) else { continue };
            let mut chain = Vec::new();
            while let Some(write) = lowering.kernel.writes.get(&symbol) {
                chain.push(symbol);
                match (bases.get(&symbol), write.below) {
                    (Some(&base), _) if base != symbol => symbol = base,
                    (None, Below::Array(below)) => symbol = below,
                    _ => break,
                }
            }
            bases.extend(chain.into_iter().map(|link| (link, symbol)));
            if lowering.names.role(symbol) != Role::State {
                let owner = lowering.names.owner(symbol);
                points.extend(
                    t.args(read)
                        .iter()
                        .enumerate()
                        .map(|(at, &arg)| (Anchor::Slot((owner, at)), arg)),
                );
            }
        }
        points
            .extend(lowering.kernel.opaque.iter().map(|&term| (Anchor::Sort(t.sort(term)), term)));
        for (anchor, point) in points.into_iter().chain(self.added.clone()) {
            if let Some(domain) = self.position(anchor) {
                self.all[domain].points.insert(point);
            }
        }
        for domain in &mut self.all {
            domain.points.extend(domain.pins.iter().chain(&domain.cuts));
            domain.points.extend(t.all_values(domain.sort, NAMED_OUTRIGHT).into_iter().flatten());
        }
    }

    pub fn evaluate(&mut self, t: &Terms, candidate: &mut Candidate) {
        for domain in &mut self.all {
            domain.named.clear();
            for &point in &domain.points {
                domain.named.entry(candidate.value(t, point)).or_default().push(point);
            }
            domain.named.sort_unstable_keys();
        }
    }
}

impl Domain {
    fn new(anchor: Anchor, sort: SortId) -> Domain {
        Domain {
            anchor,
            sort,
            universals: Vec::new(),
            totals: Vec::new(),
            runs: Vec::new(),
            points: OrderedSet::default(),
            cuts: OrderedSet::default(),
            pins: OrderedSet::default(),
            cells: OrderedSet::default(),
            period: 1,
            sequential: false,
            relational: false,
            irregular: false,
            computed: false,
            alternating: false,
            named: OrderedMap::default(),
        }
    }

    /// Whether totals decide what its anonymous points are.
    pub fn is_counted(&self) -> bool {
        !self.totals.is_empty() || !self.runs.is_empty()
    }

    /// That each sparse cell is zero at a point.
    pub fn sparse_cells_vanish(
        &self,
        t: &mut Terms,
        lowering: &Lowering,
        point: TermId,
    ) -> Vec<TermId> {
        let mut facts = Vec::new();
        for &(cell, x) in &self.cells {
            if lowering.is_sparse_at(t, cell, x) {
                let cell = t.instantiate(cell, &[(x, point)]);
                facts.push(t.eq(cell, t.zero_like(cell)));
            }
        }
        facts
    }

    fn absorb(&mut self, shape: &Shape, usage: &Usage, variable: TermId) {
        self.cuts.extend(&usage.cuts);
        self.pins.extend(&usage.pins);
        self.cells.extend(usage.cells.iter().map(|&cell| (cell, variable)));
        self.sequential |= usage.ordered;
        self.relational |= shape.usages.len() > 1;
        self.irregular |= shape.outside().is_some();
        self.computed |= usage.computed;
        for &modulus in &usage.moduli {
            match (1..=LONGEST_PERIOD)
                .find(|period| period % self.period == 0 && period % modulus == 0)
            {
                Some(period) => self.period = period,
                None => self.computed = true,
            }
        }
    }
}

/// The variables of a form and the terms in their scope.
fn parts(lowering: &Lowering, form: Form) -> (Vec<TermId>, Vec<TermId>) {
    let kernel = &lowering.kernel;
    match form {
        Form::Universal(at) => {
            (kernel.universals[at].variables.clone(), vec![kernel.universals[at].body])
        }
        Form::Total(at) => (vec![kernel.totals[at].x], vec![kernel.totals[at].summand]),
        Form::Image(at) => {
            (vec![kernel.images[at].x], vec![kernel.images[at].key, kernel.images[at].weight])
        }
        Form::Run(at) => (vec![kernel.runs[at].x], kernel.runs[at].letters.clone()),
    }
}
