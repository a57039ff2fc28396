//! Domains: the variables and argument positions that range over the same points. The indices of one
//! array have nothing to do with the elements of an unrelated set, though both be integers.

use std::sync::Arc;

use super::shape::{Shape, Slot, Usage};
use crate::hints::Facts;
use crate::lower::{Below, Owner, Role};
use crate::scoped::Members;
use crate::term::{Map, Op, OrderedMap, OrderedSet, SortId, SortKind, SymbolId, TermId, Terms};
use crate::theory::candidate::Candidate;
use crate::theory::sample::Sample;
use crate::tuning::{LONGEST_PERIOD, NAMED_OUTRIGHT};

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
    pub named: OrderedMap<Sample, Vec<TermId>>,
}

/// Points that the theories have named, each with something in its domain.
pub type Added = Members<(Anchor, TermId)>;

#[derive(Clone, Default)]
pub struct Domains {
    pub all: Vec<Domain>,
    anchors: OrderedSet<Anchor>,
    parents: Vec<usize>,
    by_root: Map<usize, usize>,
    shapes: OrderedMap<Form, Arc<Shape>>,
    /// The array at the bottom of each link of a chain of writes.
    bases: Map<SymbolId, SymbolId>,
    taken: Extent,
}

/// How many forms and sources of points there are, of each kind.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Extent {
    forms: [usize; 4],
    reads: usize,
    opaque: usize,
    added: usize,
}

impl Extent {
    fn of(facts: &Facts, added: &Added) -> Extent {
        let kernel = &facts.kernel;
        let forms =
            [kernel.universals.len(), kernel.totals.len(), kernel.runs.len(), facts.images.len()];
        if forms == [0; 4] {
            return Extent::default();
        }
        Extent { forms, reads: kernel.reads.len(), opaque: kernel.opaque.len(), added: added.len() }
    }
}

impl Domains {
    pub fn shape(&self, form: Form) -> &Shape {
        &self.shapes[&form]
    }

    pub fn shapes(&self) -> impl Iterator<Item = (Form, &Shape)> {
        self.shapes.iter().map(|(&form, shape)| (form, &**shape))
    }

    /// The input term behind the first form outside the decided fragment, and why it is outside.
    pub fn first_outside(&self, t: &Terms, facts: &Facts) -> Option<(TermId, &'static str)> {
        let (form, why) = self.shapes().find_map(|(form, shape)| Some((form, shape.outside()?)))?;
        let kernel = &facts.kernel;
        let constant = match form {
            Form::Universal(at) => kernel.universals[at].atom,
            Form::Total(at) => kernel.totals[at].value,
            Form::Run(at) => kernel.runs[at].atom,
            Form::Image(at) => facts.images[at].total,
        };
        Some((facts.source(t, constant), why))
    }

    pub fn position(&self, anchor: Anchor) -> Option<usize> {
        self.by_root.get(&self.root(self.anchors.get_index_of(&anchor)?)).copied()
    }

    pub fn of_variable(&self, form: Form, position: usize) -> &Domain {
        &self.all[self.position(Anchor::Variable(form, position)).unwrap_or(0)]
    }

    /// Whether some form ranges over an argument position.
    pub fn constrains(&self, slot: Slot) -> bool {
        self.position(Anchor::Slot(slot)).is_some()
    }

    /// The position of the domain that indexes a function's first argument.
    pub fn of_symbol(&self, symbol: SymbolId) -> Option<usize> {
        self.position(Anchor::Slot((Owner::Symbol(symbol), 0)))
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

    pub fn is_current(&self, facts: &Facts, added: &Added) -> bool {
        self.taken == Extent::of(facts, added)
    }

    /// Takes in the forms, reads and points that are new.
    pub fn update(&mut self, t: &mut Terms, facts: &Facts, added: &Added) {
        if self.is_current(facts, added) {
            return;
        }
        let mut old = std::mem::replace(&mut self.taken, Extent::of(facts, added));
        if old.forms != self.taken.forms {
            self.join_forms(t, facts, old.forms);
            self.collect_forms(t, facts);
            old = Extent::default();
        }
        self.collect_points(t, facts, added, old);
    }

    fn join_forms(&mut self, t: &mut Terms, facts: &Facts, known: [usize; 4]) {
        let counts = self.taken.forms;
        let kinds = [Form::Universal, Form::Total, Form::Run, Form::Image];
        for form in (0..4).flat_map(|kind| (known[kind]..counts[kind]).map(kinds[kind])) {
            let (variables, bodies) = parts(facts, form);
            let shape = Shape::of(t, facts, &variables, &bodies);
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
                && let Some((&symbol, image)) = facts.images.get_index(at)
            {
                // Images of overlapping ranges constrain each other, with no universal to say so.
                self.join(Anchor::Slot((Owner::Symbol(symbol), 0)), Anchor::Sort(t.sort(image.y)));
            }
            self.shapes.insert(form, Arc::new(shape));
        }
    }

    fn collect_forms(&mut self, t: &mut Terms, facts: &Facts) {
        self.all.clear();
        self.by_root.clear();
        for (&form, shape) in &self.shapes {
            let (variables, _) = parts(facts, form);
            for (position, usage) in shape.usages.iter().enumerate() {
                let anchor = Anchor::Variable(form, position);
                let root = self.anchors.get_index_of(&anchor).map_or(0, |node| self.root(node));
                let index = *self.by_root.entry(root).or_insert_with(|| {
                    self.all.push(Domain::new(anchor, t.sort(variables[position])));
                    self.all.len() - 1
                });
                let domain = &mut self.all[index];
                domain.absorb(shape, usage, variables[position]);
                match form {
                    Form::Universal(universal) => domain.universals.push((universal, position)),
                    Form::Total(total) => {
                        domain.totals.push(total);
                        domain.alternating |= shape.alternating;
                    }
                    Form::Image(_) => {}
                    Form::Run(run) => {
                        let (lo, hi) = facts.kernel.runs[run].range;
                        domain.cuts.extend([lo, hi]);
                        domain.runs.push(run);
                        domain.sequential = true;
                    }
                }
            }
        }
    }

    fn collect_points(&mut self, t: &mut Terms, facts: &Facts, added: &Added, known: Extent) {
        let mut points: Vec<(Anchor, TermId)> = Vec::new();
        let bases = &mut self.bases;
        for &read in &facts.kernel.reads[known.reads..] {
            let Op::App(mut symbol) = t.op(read) else { continue };
            let mut chain = Vec::new();
            while let Some(write) = facts.writes.get(&symbol) {
                chain.push(symbol);
                match (bases.get(&symbol), write.below) {
                    (Some(&base), _) if base != symbol => symbol = base,
                    (None, Below::Array(below)) => symbol = below,
                    _ => break,
                }
            }
            bases.extend(chain.into_iter().map(|link| (link, symbol)));
            if facts.names.role(symbol) != Role::State {
                let owner = facts.names.owner(symbol);
                points.extend(
                    t.args(read)
                        .iter()
                        .enumerate()
                        .map(|(at, &arg)| (Anchor::Slot((owner, at)), arg)),
                );
            }
        }
        points.extend(
            facts.kernel.opaque[known.opaque..]
                .iter()
                .map(|&term| (Anchor::Sort(t.sort(term)), term)),
        );
        for (anchor, point) in points.into_iter().chain(added[known.added..].iter().copied()) {
            if let Some(domain) = self.position(anchor) {
                self.all[domain].points.insert(point);
            }
        }
        for domain in self.all.iter_mut().filter(|_| known.forms == [0; 4]) {
            domain.points.extend(&domain.pins);
            domain.points.extend(domain.cuts.iter().filter(|_| domain.sort == SortId::INT));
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

    /// Whether its points are integers, or words that guards put in order.
    pub fn is_ordered(&self) -> bool {
        self.sort == SortId::INT || !self.cuts.is_empty()
    }

    /// The named points that the candidate puts first at each value, in the order of the values.
    pub fn representatives(&self) -> impl Iterator<Item = TermId> {
        self.named.values().map(|class| class[0])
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
fn parts(facts: &Facts, form: Form) -> (Vec<TermId>, Vec<TermId>) {
    let kernel = &facts.kernel;
    match form {
        Form::Universal(at) => {
            (kernel.universals[at].variables.clone(), vec![kernel.universals[at].body])
        }
        Form::Total(at) => (vec![kernel.totals[at].x], vec![kernel.totals[at].summand]),
        Form::Image(at) => {
            (vec![facts.images[at].x], vec![facts.images[at].key, facts.images[at].weight])
        }
        Form::Run(at) => (vec![kernel.runs[at].x], kernel.runs[at].letters.clone()),
    }
}
