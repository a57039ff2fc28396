//! Column generation. The generators are the summand vectors of points found so far. Separation
//! proposes an inequality that they all satisfy, and pricing asks for a point that does not: from the
//! pool if it can, from the engine if it must.

use super::cone::{Cone, Separation};
use super::lattice::Congruence;
use super::point::{PointFormula, Unknown};
use super::polyhedron;
use super::program::{Limit, Program};
use super::simplex::dot;
use super::walk::Walk;
use crate::budget::{Budget, Reason};
use crate::rules::{Question, Referee, Reply, Ticket, is_new, is_off_lattice};
use crate::term::{Int, Rational, Set, SortId, TermId, Terms};
use crate::theory::sample::{Sample, default_of};
use crate::tuning::{MANY_TOTALS, MOST_CARRIED_OVER, MOST_CURVED_POINTS, SURVEY_FROM, WALKS};

#[derive(Clone, Debug)]
pub struct Generator {
    /// The unknowns at a point, or for a ray their direction.
    pub cells: Vec<Sample>,
    pub vector: Vec<Int>,
    /// A ray counts only on top of this point.
    pub base: Option<usize>,
}

/// What pricing keeps from one round to the next.
#[derive(Default)]
pub struct Pool {
    key: Vec<TermId>,
    /// What each cell of a generator stands for.
    columns: Vec<(Unknown, SortId)>,
    pub generators: Vec<Generator>,
    vectors: Set<(Vec<Int>, Option<usize>)>,
    /// The size at which neighbours are added again.
    surveyed: usize,
    /// The last program, with the dimensions it was over and the generators in it.
    cone: Option<(Vec<usize>, Cone, Set<usize>)>,
}

impl Pool {
    /// Keeps the points as hints only, since the terms that they were found for may be gone.
    pub fn distrust(&mut self) {
        self.key.clear();
    }
}

/// `form·e >= 0` at every point.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub form: Vec<Int>,
    /// The positions of the premises that show it.
    pub core: Vec<usize>,
}

pub enum Membership {
    Inside(Vec<(usize, Rational)>),
    /// With an inequality that does not hold of the target.
    Outside(Inequality),
}

/// The cells of a point, or the positions of the premises that exclude one.
pub type Search = Result<Vec<Sample>, Vec<usize>>;

pub struct Pricing {
    pub formula: PointFormula,
    pub pool: Pool,
    /// Each inequality with its value on the target, above which no point can have it.
    pub caps: Vec<(Inequality, Int)>,
    program: Program,
    unknowns: Vec<TermId>,
    weights: Vec<u32>,
    loaded: Option<Ticket>,
    /// Whether a summand multiplies cells. Points may then approach the side of the cone without end.
    is_curved: bool,
}

impl Pricing {
    /// `weights` say what a coefficient of each total costs in a lemma.
    pub fn new(t: &Terms, formula: PointFormula, weights: Vec<u32>, old: Pool) -> Pricing {
        let unknowns: Vec<TermId> = formula.unknowns.keys().copied().collect();
        let constraints = [&formula.constraints[..], &formula.background, &formula.bounds].concat();
        let program = Program::compile(t, &unknowns, &constraints, &formula.summands);
        let key = [&unknowns[..], &constraints, &[TermId::FALSE], &formula.summands].concat();
        let columns = formula
            .unknowns
            .values()
            .map(|(unknown, term)| (unknown.clone(), t.sort(*term)))
            .collect();
        let (pool, stale) = if old.key == key {
            (old, Pool::default())
        } else {
            (Pool { key, columns, ..Pool::default() }, old)
        };
        let places: Vec<Option<usize>> = pool
            .columns
            .iter()
            .map(|new| stale.columns.iter().position(|old| old == new))
            .collect();
        let parts = t.post_order(&formula.summands, |_| true);
        let is_curved = parts.into_iter().any(|part| t.is_nonlinear_product(part));
        let mut this = Pricing {
            formula,
            pool,
            caps: Vec::new(),
            program,
            unknowns,
            weights,
            loaded: None,
            is_curved,
        };
        for generator in stale
            .generators
            .iter()
            .filter(|generator| generator.base.is_none())
            .take(MOST_CARRIED_OVER)
        {
            let cell = |(place, &unknown): (&Option<usize>, &TermId)| {
                place.map_or_else(
                    || default_of(t, t.sort(unknown)),
                    |at| generator.cells[at].clone(),
                )
            };
            let cells = places.iter().zip(&this.unknowns).map(cell).collect();
            this.offer(t, cells);
        }
        this
    }

    /// Adds a point to the pool if it is one. Returns the generator with its vector.
    pub fn offer(&mut self, t: &Terms, cells: Vec<Sample>) -> Option<usize> {
        let vector = self.program.vector(t, &cells)?;
        if !self.pool.vectors.insert((vector.clone(), None)) {
            return self.pool.generators.iter().position(|known| {
                known.base.is_none() && known.vector == vector && known.cells == cells
            });
        }
        self.pool.generators.push(Generator { cells, vector, base: None });
        Some(self.pool.generators.len() - 1)
    }

    pub fn is_allowed(&self, generator: &Generator) -> bool {
        match generator.base {
            None => {
                self.caps.iter().all(|(cap, bound)| dot(&cap.form, &generator.vector) <= *bound)
            }
            Some(base) => {
                self.is_allowed(&self.pool.generators[base])
                    && self
                        .caps
                        .iter()
                        .all(|(cap, _)| dot(&cap.form, &generator.vector) <= Int::ZERO)
            }
        }
    }

    pub fn allowed(&self) -> Vec<usize> {
        (0..self.pool.generators.len())
            .filter(|&at| self.is_allowed(&self.pool.generators[at]))
            .collect()
    }

    pub fn add_cap(&mut self, cap: Inequality, bound: Int) {
        self.caps.push((cap, bound));
        self.pool.cone = None;
    }

    /// Whether `target`, seen in the dimensions `seen`, lies in the cone of all points within the caps.
    pub fn membership(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        seen: &[usize],
        target: &[Int],
    ) -> Result<Membership, Reason> {
        if seen.len() == target.len()
            && target.len() >= MANY_TOTALS
            && self.caps.is_empty()
            && let Some(weights) = self.greedy_combination(t, target)
        {
            return Ok(Membership::Inside(weights));
        }
        self.membership_with(t, referee, seen, target, &[])
    }

    /// The same, with further generators that the answer does not list.
    pub fn membership_with(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        seen: &[usize],
        target: &[Int],
        further: &[Vec<Int>],
    ) -> Result<Membership, Reason> {
        let (mut cone, mut members) = match self.pool.cone.take_if(|_| further.is_empty()) {
            Some((same, cone, members)) if same == seen => (cone, members),
            _ => (Cone::new(seen.iter().map(|&at| self.weights[at])), Set::default()),
        };
        further
            .iter()
            .for_each(|vector| cone.add(usize::MAX, seen.iter().map(|&at| vector[at].clone())));
        cone.aim_at(seen.iter().map(|&at| target[at].clone()));
        let most = if self.is_curved { members.len() + MOST_CURVED_POINTS } else { usize::MAX };
        let membership = loop {
            if members.len() > most {
                return Err(Reason::Incomplete("a total multiplies unknown cells".to_owned()));
            }
            let mut form = vec![Int::ZERO; target.len()];
            match cone.separate(referee.budget)? {
                Separation::Inside(weights) => break Membership::Inside(weights),
                Separation::Outside(short) => {
                    seen.iter().zip(short).for_each(|(&at, entry)| form[at] = entry)
                }
            }
            let mut next = self.cheapest(&form, &members);
            if next.is_none() && self.search_nearby(t, &form, target, referee.budget)? {
                next = self.cheapest(&form, &members);
            }
            if next.is_none() {
                let cost = self.value_of(t, &form);
                let negative = t.lt(cost, TermId::ZERO);
                match self.find(t, referee, negative)? {
                    Ok(cells) => self.adopt(t, cells, &form, referee.budget)?,
                    Err(core) => break Membership::Outside(Inequality { form, core }),
                }
                next = self.cheapest(&form, &members);
            }
            let next = next
                .ok_or_else(|| Reason::Engine("its model does not satisfy the query".to_owned()))?;
            members.insert(next);
            cone.add(next, seen.iter().map(|&at| self.pool.generators[next].vector[at].clone()));
        };
        if self.caps.is_empty() && further.is_empty() {
            self.pool.cone = Some((seen.to_vec(), cone, members));
        }
        Ok(membership)
    }

    fn cheapest(&self, form: &[Int], members: &Set<usize>) -> Option<usize> {
        let outside =
            self.pool.generators.iter().enumerate().filter(|(at, _)| !members.contains(at));
        let costs = outside.map(|(at, generator)| (dot(form, &generator.vector), at));
        costs
            .filter(|(cost, at)| *cost < Int::ZERO && self.is_allowed(&self.pool.generators[*at]))
            .min()
            .map(|(_, at)| at)
    }

    /// A point within the caps whose summands violate a congruence.
    pub fn find_off(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        congruence: &Congruence,
    ) -> Result<Search, Reason> {
        let value = self.value_of(t, &congruence.coefficients);
        let wanted = is_off_lattice(t, value, &congruence.modulus);
        self.find(t, referee, wanted)
    }

    /// A point within the caps whose summands are neither zero nor one of `known`.
    pub fn find_new(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        known: &[Vec<Int>],
    ) -> Result<Search, Reason> {
        let wanted = is_new(t, &self.formula.summands, known);
        self.find(t, referee, wanted)
    }

    pub(super) fn value_of(&self, t: &mut Terms, form: &[Int]) -> TermId {
        t.combination(form.iter().cloned().zip(self.formula.summands.iter().copied()))
    }

    pub(super) fn find(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        wanted: TermId,
    ) -> Result<Search, Reason> {
        if wanted == TermId::FALSE {
            return Ok(Err(Vec::new()));
        }
        let PointFormula { switches, constraints, background, bounds, .. } = &self.formula;
        if !referee.is_loaded(self.loaded) {
            let guarded = switches.iter().copied().zip(constraints.iter().copied());
            let certain = background.iter().chain(bounds).map(|&formula| (TermId::TRUE, formula));
            self.loaded = Some(referee.load(t, guarded.chain(certain).collect())?);
        }
        let mut query = vec![wanted];
        for (cap, bound) in &self.caps {
            let (value, bound) = (self.value_of(t, &cap.form), t.int(bound.clone()));
            query.push(t.le(value, bound));
        }
        let assumptions: Vec<TermId> =
            switches.iter().copied().filter(|&switch| switch != TermId::TRUE).collect();
        let question = Question {
            formula: t.and(&query),
            assumptions: &assumptions,
            unknowns: &self.unknowns,
            effort: None,
        };
        match referee.ask(t, &question)? {
            Reply::Found(values) => Ok(Ok(values.into_iter().map(Sample::from).collect())),
            Reply::Refuted(core) => {
                let is_used =
                    |&at: &usize| switches[at] == TermId::TRUE || core.contains(&switches[at]);
                Ok(Err((0..switches.len()).filter(is_used).collect()))
            }
            Reply::Unknown(why) => Err(Reason::Engine(why)),
        }
    }

    /// Adds the best generators near a point of negative cost.
    fn adopt(
        &mut self,
        t: &Terms,
        cells: Vec<Sample>,
        form: &[Int],
        budget: &Budget,
    ) -> Result<(), Reason> {
        let cells = self.walk(t, cells, form).descend(false);
        let best =
            polyhedron::extreme(t, &self.program, cells.clone(), form, &self.limits(), budget)?;
        let Some((direction, change)) = best.ray else {
            if self.program.vector(t, &best.cells).is_some() {
                self.offer(t, best.cells);
            } else {
                self.offer(t, cells);
            }
            return Ok(());
        };
        let along = |(cell, step): (&Sample, &Int), at: usize| match self.formula.unknowns[at].0 {
            _ if t.sort(self.unknowns[at]) != SortId::INT => cell.clone(),
            Unknown::Point | Unknown::Field(_) => cell.clone(),
            _ => Sample::Int(step.clone()),
        };
        let from_origin: Vec<Sample> =
            best.cells.iter().zip(&direction).zip(0..).map(|(pair, at)| along(pair, at)).collect();
        if self.program.vector(t, &from_origin).as_ref() == Some(&change) {
            self.offer(t, from_origin);
        } else if let Some(vector) = self.program.vector(t, &best.cells) {
            let base = self.offer(t, best.cells.clone()).unwrap_or_else(|| {
                self.pool.generators.push(Generator { cells: best.cells, vector, base: None });
                self.pool.generators.len() - 1
            });
            if self.pool.vectors.insert((change.clone(), Some(base))) {
                let cells = direction.into_iter().map(Sample::Int).collect();
                self.pool.generators.push(Generator { cells, vector: change, base: Some(base) });
            }
        } else {
            self.offer(t, cells);
        }
        Ok(())
    }

    fn limits(&self) -> Vec<Limit<'_>> {
        self.caps.iter().map(|(cap, bound)| (&cap.form[..], bound)).collect()
    }

    pub(super) fn walk<'w>(
        &'w self,
        t: &'w Terms,
        cells: Vec<Sample>,
        form: &'w [Int],
    ) -> Walk<'w> {
        Walk::new(t, &self.program, cells, form, self.limits())
    }

    /// Looks for a point of negative cost near the known ones. Returns whether it may have found one.
    fn search_nearby(
        &mut self,
        t: &Terms,
        form: &[Int],
        target: &[Int],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        if self.pool.generators.len() >= self.pool.surveyed.max(SURVEY_FROM) {
            self.pool.surveyed = 2 * (self.pool.generators.len() + self.unknowns.len());
            // The points that make up the target tend to lie around the one most like it.
            let toward: Vec<Int> = target.iter().map(|entry| -entry.signum()).collect();
            let points = self.pool.generators.iter().filter(|generator| generator.base.is_none());
            let Some(nearest) = points.min_by_key(|generator| dot(&toward, &generator.vector))
            else {
                return Ok(false);
            };
            let centre = self.walk(t, nearest.cells.clone(), &toward).descend(false);
            for cells in
                self.walk(t, centre.clone(), &toward).neighbours().into_iter().chain([centre])
            {
                self.offer(t, cells);
            }
            return Ok(true);
        }
        let points = || {
            self.pool
                .generators
                .iter()
                .filter(|generator| generator.base.is_none() && self.is_allowed(generator))
        };
        let tightest = points().min_by_key(|generator| dot(form, &generator.vector));
        let starts = points().rev().take(WALKS).chain(tightest);
        let found =
            starts.map(|start| self.walk(t, start.cells.clone(), form)).find_map(|mut walk| {
                let cells = walk.descend(true);
                (walk.cost < Int::ZERO).then_some(cells)
            });
        found.map_or(Ok(false), |cells| self.adopt(t, cells, form, budget).map(|()| true))
    }
}
