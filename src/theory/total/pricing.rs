//! Column generation. The generators are the summand vectors of points found so far. Separation
//! proposes an inequality that they all satisfy, and pricing asks for a point that does not: from the
//! pool if it can, from the engine if it must.

use super::super::Result;
use super::super::candidate::default_of;
use super::cone::{Cone, Separation};
use super::point::{PointFormula, Unknown};
use super::polyhedron::extreme;
use super::program::Program;
use super::simplex::dot;
use super::walk::Walk;
use crate::budget::{Budget, Reason};
use crate::engine::{Engine, Verdict};
use crate::model::Value;
use crate::term::{Int, Rational, Set, SortId, TermId, Terms};

/// Recent generators from which a local search starts before the engine is asked.
const WALKS: usize = 2;
/// The size of the pool at which the neighbours of its most promising point are first added.
const SURVEY_FROM: usize = 12;
/// Generators kept for a round whose parameters differ.
const MOST_CARRIED_OVER: usize = 300;

#[derive(Clone, Debug)]
pub struct Generator {
    /// The unknowns at a point, or for a ray their direction.
    pub cells: Vec<Value>,
    pub vector: Vec<Int>,
    /// A ray counts only on top of this point.
    pub base: Option<usize>,
}

/// No point has `form·e` below zero, so none has it above `bound`, which is `form·u`.
#[derive(Clone, Debug)]
pub struct Cap {
    pub form: Vec<Int>,
    pub bound: Int,
    /// The premises that show it.
    pub core: Vec<usize>,
}

/// What pricing keeps from one round to the next.
#[derive(Default)]
pub struct Pool {
    key: Vec<TermId>,
    unknowns: Vec<TermId>,
    pub generators: Vec<Generator>,
    vectors: Set<(Vec<Int>, Option<usize>)>,
    /// The size at which neighbours are added again.
    surveyed: usize,
    /// The last program, with the dimensions it was over and the generators in it.
    cone: Option<(Vec<usize>, Cone, Set<usize>)>,
}

pub enum Membership {
    Inside(Vec<(usize, Rational)>),
    /// An inequality that holds at every point and not of the target, with its premises.
    Outside(Vec<Int>, Vec<usize>),
}

pub struct Pricing<'a> {
    pub formula: PointFormula,
    pub pool: Pool,
    pub caps: Vec<Cap>,
    pub queries: u64,
    program: Program,
    weights: Vec<u32>,
    /// For each premise, the constant that switches it on; `TRUE` when it is always on.
    switches: Vec<TermId>,
    pub(super) probe: &'a mut dyn Engine,
    loaded: bool,
    pub(super) budget: &'a Budget,
}

impl<'a> Pricing<'a> {
    pub fn new(
        t: &Terms,
        (formula, switches, weights): (PointFormula, Vec<TermId>, Vec<u32>),
        old: Pool,
        probe: &'a mut dyn Engine,
        budget: &'a Budget,
    ) -> Pricing<'a> {
        let unknowns: Vec<TermId> = formula.unknowns.keys().copied().collect();
        let constraints = [&formula.constraints[..], &formula.background].concat();
        let program = Program::compile(t, &unknowns, &constraints, &formula.summands);
        let key = [&unknowns[..], &constraints, &[TermId::FALSE], &formula.summands].concat();
        let (pool, stale) = if old.key == key {
            (old, Pool::default())
        } else {
            (Pool { key, unknowns, ..Pool::default() }, old)
        };
        let mut this = Pricing {
            formula,
            pool,
            caps: Vec::new(),
            queries: 0,
            program,
            weights,
            switches,
            probe,
            loaded: false,
            budget,
        };
        let places: Vec<Option<usize>> = this
            .pool
            .unknowns
            .iter()
            .map(|new| stale.unknowns.iter().position(|old| old == new))
            .collect();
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
            let cells = places.iter().zip(&this.pool.unknowns).map(cell).collect();
            this.offer(t, cells);
        }
        this
    }

    /// Leaves the engine as it was found.
    pub fn close(self) -> Result<Pool> {
        if self.loaded {
            self.probe.pop()?;
        }
        Ok(self.pool)
    }

    /// Adds a point to the pool if it is one. Returns the generator with its vector.
    pub fn offer(&mut self, t: &Terms, cells: Vec<Value>) -> Option<usize> {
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
            None => self.caps.iter().all(|cap| dot(&cap.form, &generator.vector) <= cap.bound),
            Some(base) => {
                self.is_allowed(&self.pool.generators[base])
                    && self.caps.iter().all(|cap| dot(&cap.form, &generator.vector) <= Int::ZERO)
            }
        }
    }

    pub fn allowed(&self) -> Vec<usize> {
        (0..self.pool.generators.len())
            .filter(|&at| self.is_allowed(&self.pool.generators[at]))
            .collect()
    }

    pub fn add_cap(&mut self, cap: Cap) {
        self.caps.push(cap);
        self.pool.cone = None;
    }

    /// Whether `target`, seen in the dimensions `seen`, lies in the cone of all points within the caps.
    pub fn membership(
        &mut self,
        t: &mut Terms,
        seen: &[usize],
        target: &[Int],
    ) -> Result<Membership> {
        self.membership_with(t, seen, target, &[])
    }

    /// The same, with further generators that the answer does not list.
    pub fn membership_with(
        &mut self,
        t: &mut Terms,
        seen: &[usize],
        target: &[Int],
        further: &[Vec<Int>],
    ) -> Result<Membership> {
        let (mut cone, mut members) = match self.pool.cone.take_if(|_| further.is_empty()) {
            Some((same, cone, members)) if same == seen => (cone, members),
            _ => (Cone::new(seen.iter().map(|&at| self.weights[at])), Set::default()),
        };
        further
            .iter()
            .for_each(|vector| cone.add(usize::MAX, seen.iter().map(|&at| vector[at].clone())));
        cone.aim_at(seen.iter().map(|&at| target[at].clone()));
        let membership = loop {
            let mut form = vec![Int::ZERO; target.len()];
            match cone.separate(self.budget)? {
                Separation::Inside(weights) => break Membership::Inside(weights),
                Separation::Outside(short) => {
                    seen.iter().zip(short).for_each(|(&at, entry)| form[at] = entry)
                }
            }
            let mut next = self.cheapest(&form, &members);
            if next.is_none() && self.search_nearby(t, &form, target)? {
                next = self.cheapest(&form, &members);
            }
            if next.is_none() {
                let cost =
                    t.combination(form.iter().cloned().zip(self.formula.summands.iter().copied()));
                let negative = t.lt(cost, TermId::ZERO);
                match self.find(t, negative)? {
                    Ok(cells) => self.adopt(t, cells, &form)?,
                    Err(core) => break Membership::Outside(form, core),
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

    /// A point within the caps that satisfies `wanted`, or the premises that exclude one.
    pub fn find(
        &mut self,
        t: &mut Terms,
        wanted: TermId,
    ) -> Result<std::result::Result<Vec<Value>, Vec<usize>>> {
        if wanted == TermId::FALSE {
            return Ok(Err(Vec::new()));
        }
        if !std::mem::replace(&mut self.loaded, true) {
            self.probe.push()?;
            for (&switch, &constraint) in self.switches.iter().zip(&self.formula.constraints) {
                let guarded = t.implies(switch, constraint);
                self.probe.assert(t, guarded)?;
            }
            self.formula.background.iter().try_for_each(|&fact| self.probe.assert(t, fact))?;
        }
        let mut query = vec![wanted];
        for cap in &self.caps {
            let value =
                t.combination(cap.form.iter().cloned().zip(self.formula.summands.iter().copied()));
            let bound = t.int(cap.bound.clone());
            query.push(t.le(value, bound));
        }
        let query = t.and(&query);
        let assumptions: Vec<TermId> =
            self.switches.iter().copied().filter(|&switch| switch != TermId::TRUE).collect();
        self.queries += 1;
        self.probe.push()?;
        self.probe.assert(t, query)?;
        let answer = match self.probe.check(t, &assumptions, None, self.budget)? {
            Verdict::Sat => Ok(self.probe.values(t, &self.pool.unknowns)?),
            Verdict::Unsat => {
                let core = if assumptions.is_empty() { Vec::new() } else { self.probe.core(t)? };
                let is_used = |&at: &usize| {
                    self.switches[at] == TermId::TRUE || core.contains(&self.switches[at])
                };
                Err((0..self.switches.len()).filter(is_used).collect())
            }
            Verdict::Unknown(why) => return Err(Reason::Engine(why)),
        };
        self.probe.pop()?;
        Ok(answer)
    }

    /// Adds the best generators near a point of negative cost.
    fn adopt(&mut self, t: &Terms, cells: Vec<Value>, form: &[Int]) -> Result<()> {
        let cells = self.walk(t, cells, form).descend(false);
        let caps: Vec<(Vec<Int>, Int)> =
            self.caps.iter().map(|cap| (cap.form.clone(), cap.bound.clone())).collect();
        let best = extreme(t, &self.program, cells.clone(), (form, &caps), self.budget)?;
        let Some((direction, change)) = best.ray else {
            if self.program.vector(t, &best.cells).is_some() {
                self.offer(t, best.cells);
            } else {
                self.offer(t, cells);
            }
            return Ok(());
        };
        let along = |(cell, step): (&Value, &Int), at: usize| match self.formula.unknowns[at].0 {
            _ if t.sort(self.pool.unknowns[at]) != SortId::INT => cell.clone(),
            Unknown::Point => cell.clone(),
            _ => Value::Int(step.clone()),
        };
        let from_origin: Vec<Value> =
            best.cells.iter().zip(&direction).zip(0..).map(|(pair, at)| along(pair, at)).collect();
        if self.program.vector(t, &from_origin).as_ref() == Some(&change) {
            self.offer(t, from_origin);
        } else if let Some(vector) = self.program.vector(t, &best.cells) {
            let base = self.offer(t, best.cells.clone()).unwrap_or_else(|| {
                self.pool.generators.push(Generator { cells: best.cells, vector, base: None });
                self.pool.generators.len() - 1
            });
            if self.pool.vectors.insert((change.clone(), Some(base))) {
                let cells = direction.into_iter().map(Value::Int).collect();
                self.pool.generators.push(Generator { cells, vector: change, base: Some(base) });
            }
        } else {
            self.offer(t, cells);
        }
        Ok(())
    }

    fn walk<'w>(&'w self, t: &'w Terms, cells: Vec<Value>, form: &'w [Int]) -> Walk<'w> {
        Walk::new(t, &self.program, cells, form, &self.caps)
    }

    /// Looks for a point of negative cost near the known ones. Returns whether it may have found one.
    fn search_nearby(&mut self, t: &Terms, form: &[Int], target: &[Int]) -> Result<bool> {
        if self.pool.generators.len() >= self.pool.surveyed.max(SURVEY_FROM) {
            self.pool.surveyed = 2 * (self.pool.generators.len() + self.pool.unknowns.len());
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
        found.map_or(Ok(false), |cells| self.adopt(t, cells, form).map(|()| true))
    }
}
