//! Universals are instantiated where their reads match, and totals are explained at the points that are read.

use super::explain::{Domain, Total};
use super::regions::Diagram;
use super::store::{Role, Sketch, Summand, elements};
use crate::simplify::extend_each;
use crate::term::{
    Int, Linear, Map, Op, OrderedMap, OrderedSet, Set, SortId, SortKind, SymbolId, TermId, Terms,
    deep,
};
use crate::tuning::{MATCHING_ROUNDS, MOST_MATCHES, MOST_NAMED_IN_SKETCH};

struct Closure<'a> {
    t: &'a mut Terms,
    sketch: &'a mut Sketch,
    classes: usize,
    closed: OrderedSet<TermId>,
    universals: OrderedSet<TermId>,
    seen: Set<TermId>,
    applications: Map<SymbolId, Vec<TermId>>,
    /// Those that have no lemma yet.
    totals: Vec<(TermId, Summand)>,
    domains: OrderedMap<SortId, Domain>,
    diagrams: Map<SortId, Diagram>,
    /// Where a universal has been instantiated.
    points: Set<TermId>,
}

/// Closed formulas that stand for some sketched ones, whose free variables are universal. `probes` are terms
/// that later questions will speak of. With no `classes`, totals are only bounded.
pub fn close(
    t: &mut Terms,
    sketch: &mut Sketch,
    formulas: &[TermId],
    probes: &[TermId],
    classes: usize,
) -> Vec<TermId> {
    let (closed, universals, seen, applications, totals, domains, diagrams, points) =
        Default::default();
    let limits = Vec::from_iter(sketch.limits.iter().copied().filter(|&limit| t.is_closed(limit)));
    let mut own = Closure {
        t,
        sketch,
        classes,
        closed,
        universals,
        seen,
        applications,
        totals,
        domains,
        diagrams,
        points,
    };
    own.scan(probes);
    // Of a quantifier that is only asked about, it is enough to know how it fails.
    let mut stated = formulas.to_vec();
    let is_monotone = |part: TermId| matches!(own.t.op(part), Op::And | Op::Or);
    for part in own.t.post_order(probes, is_monotone).into_iter().chain(probes.iter().copied()) {
        let parts = if is_monotone(part) { own.t.args(part) } else { &[part] };
        stated.extend(
            parts.iter().filter(|&&part| !is_monotone(part)).flat_map(|&part| own.t.args(part)),
        );
    }
    let stated = Set::from_iter(own.t.post_order(&stated, |_| true));
    let is_idle = |t: &Terms, universal: TermId| {
        let is_name = |&name: &TermId| {
            t.is_closed(name)
                && t.op(name) == Op::Not
                && !stated.contains(&t.args(name)[0])
                && matches!(t.op(t.args(name)[0]), Op::App(symbol) if own.sketch.roles.contains_key(&symbol))
        };
        t.op(universal) == Op::Or && t.args(universal).iter().any(is_name)
    };
    own.universals.retain(|&universal| !is_idle(own.t, universal));
    formulas.iter().chain(&limits).for_each(|&formula| own.add(formula));
    let constants = own.t.post_order(probes, |_| true).into_iter();
    let constants = Vec::from_iter(constants.filter(|&part| {
        matches!(own.t.op(part), Op::App(symbol) if own.t.symbol(symbol).is_kernel())
            && own.t.args(part).is_empty()
    }));
    for round in 0..MATCHING_ROUNDS {
        let before = own.seen.len();
        let universals = Vec::from_iter(own.universals.iter().copied());
        let instances = Vec::from_iter(
            universals.into_iter().flat_map(|all| own.instances(all, round, &constants)),
        );
        instances.into_iter().for_each(|instance| own.add(instance));
        own.explain_totals();
        if own.seen.len() == before {
            break;
        }
    }
    own.closed.into_iter().collect()
}

impl Closure<'_> {
    fn add(&mut self, formula: TermId) {
        let kind = if self.t.is_closed(formula) { &mut self.closed } else { &mut self.universals };
        if formula != TermId::TRUE && kind.insert(formula) {
            self.scan(&[formula]);
        }
    }

    fn scan(&mut self, roots: &[TermId]) {
        for term in self.t.post_order(roots, |part| self.seen.insert(part)) {
            let (Op::App(symbol), true) = (self.t.op(term), self.t.is_closed(term)) else {
                continue;
            };
            self.applications.entry(symbol).or_default().push(term);
            if let (Some(world), SortKind::Declared(_)) =
                (self.sketch.world, self.t.kind(self.t.sort(term)))
            {
                let ways = Vec::from_iter(
                    elements(self.t, self.t.sort(term), world)
                        .into_iter()
                        .map(|own| self.t.eq(term, own)),
                );
                self.closed.insert(self.t.or(&ways));
            }
            match self.sketch.roles.get(&symbol).cloned() {
                Some(Role::Defined { parameters, lemmas }) => {
                    let pairs =
                        Vec::from_iter(parameters.into_iter().zip(self.t.args(term).to_vec()));
                    for lemma in lemmas {
                        let lemma = self.t.instantiate(lemma, &pairs);
                        deep(|| self.add(lemma));
                    }
                }
                Some(Role::Total(summand)) => self.totals.push((term, summand)),
                None => {}
            }
        }
    }

    /// The values of `x` at which a read in a term is one that has been met.
    fn matches(&mut self, term: TermId, x: TermId) -> Option<OrderedSet<TermId>> {
        let (t, mut found) = (&mut *self.t, None);
        for read in t.post_order(&[term], |part| t.mentions(part, x)) {
            let Op::App(symbol) = t.op(read) else { continue };
            for (place, index) in t.args(read).to_vec().into_iter().enumerate() {
                let line = (t.free(index) == [x] && t.sort(index) == SortId::INT && index != x)
                    .then(|| Linear::difference(t, index, TermId::ZERO))
                    .and_then(|mut form| Some((form.take(x)?, form.into_term(t))))
                    .filter(|&(_, rest)| t.is_closed(rest));
                if index != x && line.is_none() {
                    continue;
                }
                let found = found.get_or_insert_with(OrderedSet::default);
                for &other in self.applications.get(&symbol).into_iter().flatten() {
                    let at = t.args(other)[place];
                    found.insert(
                        line.as_ref().map_or(at, |(slope, rest)| solved(t, slope, *rest, at)),
                    );
                }
            }
        }
        found
    }

    /// After two rounds no new point is taken, since a shifted read would give one in each.
    fn instances(&mut self, universal: TermId, round: usize, constants: &[TermId]) -> Vec<TermId> {
        let (variables, mut tuples) = (self.t.free(universal).to_vec(), vec![Vec::new()]);
        let is_joint = |&read: &TermId| {
            let is_cell = matches!(self.t.op(read), Op::App(symbol) if !matches!(self.sketch.roles.get(&symbol), Some(Role::Total(_))));
            is_cell && self.t.free(read).len() > 1
        };
        // Pairs of later points are too many, unless they are the indices of one cell.
        if round > 0
            && variables.len() > 1
            && !self.t.post_order(&[universal], |_| true).iter().any(is_joint)
        {
            return Vec::new();
        }
        let is_roomy =
            self.sketch.longest.is_some() || variables.len() == 1 && !self.diagrams.is_empty();
        let room = if is_roomy { 4 * MOST_MATCHES } else { MOST_MATCHES };
        for &x in &variables {
            let of_sort =
                constants.iter().copied().filter(|&own| self.t.sort(own) == self.t.sort(x));
            let of_sort = OrderedSet::from_iter(of_sort);
            let mut points = self.matches(universal, x).unwrap_or(of_sort);
            points.retain(|point| round < 2 || self.points.contains(point));
            points.truncate(room >> (variables.len() - 1).min(3));
            self.points.extend(&points);
            tuples = extend_each(&tuples, &Vec::from_iter(points));
            tuples.truncate(room * room);
        }
        let instance = |points: Vec<TermId>| {
            let pairs = Vec::from_iter(variables.iter().copied().zip(points.iter().copied()));
            let known = self.sketch.instances.entry((universal, points));
            *known.or_insert_with(|| self.t.instantiate(universal, &pairs))
        };
        tuples.into_iter().map(instance).collect()
    }

    fn explain_totals(&mut self) {
        let mut totals = Vec::new();
        let mut read = OrderedMap::<SortId, OrderedSet<TermId>>::default();
        let room = MOST_NAMED_IN_SKETCH * if self.sketch.longest.is_some() { 4 } else { 1 };
        for (total, summand) in std::mem::take(&mut self.totals) {
            let points = self.matches(summand.body, summand.variable).unwrap_or_default();
            read.entry(self.t.sort(summand.variable)).or_default().extend(&points);
            totals.push((
                Total::new(self.t, total, &summand),
                Vec::from_iter(points.into_iter().take(MOST_NAMED_IN_SKETCH)),
            ));
        }
        let mut lemmas = Vec::new();
        for (sort, points) in read.into_iter().filter(|_| self.classes > 0) {
            let points = Vec::from_iter(points.into_iter().take(room));
            if self.domains.contains_key(&sort) || self.diagrams.contains_key(&sort) {
                continue;
            }
            let own =
                totals.iter().map(|own| &own.0).filter(|own| self.t.sort(own.variable) == sort);
            let own = Vec::from_iter(own).into_iter();
            if self.sketch.longest.is_none()
                && let Some(diagram) = Diagram::new(self.t, own, (sort, &points), &mut lemmas)
            {
                self.points.extend(diagram.points());
                self.diagrams.insert(sort, diagram);
            } else {
                let domain = Domain::new(self.t, sort, &points, self.classes, &mut lemmas);
                self.points.extend(domain.points());
                self.domains.insert(sort, domain);
            }
        }
        for (total, points) in totals {
            total.split(self.t, &points, &mut lemmas);
            let sort = self.t.sort(total.variable);
            let diagram = self
                .diagrams
                .get(&sort)
                .filter(|_| total.is_count(self.t) && total.range.is_none());
            match (self.domains.get(&sort), diagram) {
                (Some(domain), _) => {
                    total.count(self.t, domain, self.sketch.longest.is_some(), &mut lemmas)
                }
                (_, Some(diagram)) => diagram.count(self.t, &total, &mut lemmas),
                _ => self.points.extend(total.bound(self.t, &points, &mut lemmas)),
            }
        }
        lemmas.into_iter().for_each(|lemma| self.add(lemma));
    }
}

/// The `x` with `slope * x + rest = value`, rounded down.
fn solved(t: &mut Terms, slope: &Int, rest: TermId, value: TermId) -> TermId {
    let mut form = Linear::difference(t, value, rest).times(&slope.signum());
    let steepness = slope * slope.signum();
    if form.monomials.iter().all(|(_, factor)| (factor % &steepness).is_zero()) {
        form.monomials.iter_mut().for_each(|(_, factor)| *factor /= &steepness);
        form.constant = dashu_int::ops::DivEuclid::div_euclid(form.constant, steepness);
        return form.into_term(t);
    }
    let sides = [form.into_term(t), t.int(steepness)];
    t.simplify(Op::Div, &sides, SortId::INT)
}
