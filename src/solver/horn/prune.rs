//! Weakens the guesses of each predicate, a countermodel at a time, until every clause keeps them (Flanagan and
//! Leino, "Houdini, an Annotation Assistant for ESC/Java").

use super::sketch::{Sketch, close};
use super::table::{Fact, Table, existence};
use super::unroll::early_states;
use super::vocabulary::words::points_of;
use crate::budget::Reason;
use crate::clauses::{Atom, Clause, System};
use crate::engine::{Engine, Mode, Verdict};
use crate::model::Value;
use crate::solver::query::Workshop;
use crate::term::{Map, Op, OrderedSet, Set, SortId, TermId, Terms};
use crate::tuning::{
    CLASSES_IN_SKETCH, SAMPLED_DEPTHS, SAMPLING_EFFORT, SKETCH_EFFORT, SMALL_SAMPLE,
};

/// The clauses, with constants for their variables, and what formulas about a predicate say in them.
pub struct Stage {
    pub system: System,
    pub classes: usize,
    pub sketch: Sketch,
    /// The goals for which totals are explained by classes in any case.
    dear_goals: Vec<usize>,
    /// By clause, position of the atom and formula.
    placed: Map<(usize, usize, TermId), TermId>,
    /// The point at which a conclusion is tested, for each variable.
    points: Map<TermId, TermId>,
}

impl Stage {
    pub fn new(t: &mut Terms, system: &System, classes: usize) -> Stage {
        let clauses = system.clauses.iter().map(|clause| clause.with_constants(t)).collect();
        let (sketch, dear_goals, placed, points) = Default::default();
        Stage {
            system: System { predicates: system.predicates.clone(), clauses },
            classes,
            sketch,
            dear_goals,
            placed,
            points,
        }
    }

    /// A term over the parameters, for the engine. In a head it is taken at one point.
    pub fn at(&mut self, t: &mut Terms, number: usize, place: usize, term: TermId) -> TermId {
        if let Some(&known) = self.placed.get(&(number, place, term)) {
            return known;
        }
        let clause = &self.system.clauses[number];
        let Some(atom) = clause.atoms().nth(place) else { return TermId::FALSE };
        let mut placed = self.system.predicates[atom.predicate].at(t, term, atom);
        if place == clause.body.len() {
            let pairs = Vec::from_iter(points_of(t, placed).into_iter().map(|x| {
                (x, *self.points.entry(x).or_insert_with(|| t.fresh_constant("point", t.sort(x))))
            }));
            placed = t.substitute(placed, &pairs);
        }
        let placed = self.sketch.ground(t, placed);
        self.placed.insert((number, place, term), placed);
        placed
    }

    pub fn fact_at(&mut self, t: &mut Terms, number: usize, place: usize, fact: Fact) -> TermId {
        let formula = fact.formula(t);
        self.at(t, number, place, formula)
    }

    /// An engine that has the constraints of a clause and some premises.
    pub fn open(
        &mut self,
        shop: &mut Workshop,
        number: usize,
        premises: &[TermId],
        probes: &[TermId],
    ) -> Result<Box<dyn Engine>, Reason> {
        let constraints = self.system.clauses[number].constraints.iter();
        let constraints = Vec::from_iter(constraints.map(|&own| self.sketch.ground(shop.t, own)));
        let (formulas, probes) =
            ([&constraints, premises].concat(), [&constraints, probes].concat());
        let mut engine = shop.engines.open(Mode::Ground)?;
        let classes =
            if self.dear_goals.contains(&number) { CLASSES_IN_SKETCH } else { self.classes };
        for formula in close(shop.t, &mut self.sketch, &formulas, &probes, classes) {
            engine.assert(shop.t, formula)?;
        }
        Ok(engine)
    }
}

/// Whether a formula can fail.
fn can_fail(
    shop: &mut Workshop,
    engine: &mut dyn Engine,
    formula: TermId,
    effort: u32,
) -> Result<Verdict, Reason> {
    if formula == TermId::TRUE {
        return Ok(Verdict::Unsat);
    }
    shop.count("clause-queries", 1);
    let (switch, denial) = (shop.t.fresh_constant("fails", SortId::BOOL), shop.t.not(formula));
    let guarded = shop.t.implies(switch, denial);
    engine.assert(shop.t, guarded)?;
    engine.check(shop.t, &[switch], Some(effort), shop.budget)
}

fn are_small(t: &mut Terms, values: &[TermId]) -> TermId {
    let (lo, hi) = (t.int(-SMALL_SAMPLE), t.int(SMALL_SAMPLE));
    let numbers = Vec::from_iter(
        values.iter().filter(|&&own| t.sort(own) == SortId::INT && !t.op(own).is_literal()),
    );
    let each = Vec::from_iter(numbers.into_iter().map(|&own| t.within(lo, own, hi)));
    t.and(&each)
}

pub enum Pruned {
    /// The guesses that stand are inductive, and exclude every goal.
    Safe,
    /// They no longer exclude the goal that is this clause.
    Open(usize),
}

pub struct Pruner {
    pub stage: Stage,
    /// For each predicate.
    pub tables: Vec<Vec<Table>>,
    /// For each clause, whether its body has got weaker since it was last asked about.
    is_due: Vec<bool>,
    /// The clauses, from the facts onward.
    order: Vec<usize>,
    /// States that can be derived, which refute guesses at less cost than induction does.
    samples: Vec<Clause>,
    /// The work at which a step should end, once it has got anywhere.
    pub pause: u64,
}

impl Pruner {
    pub fn new(stage: Stage, tables: Vec<Vec<Table>>) -> Pruner {
        let (clauses, mut order, mut reached) =
            (&stage.system.clauses, OrderedSet::default(), OrderedSet::default());
        let mut next = 0;
        loop {
            let is_ready = |clause: &Clause| {
                clause
                    .body
                    .iter()
                    .all(|atom| reached.get_index_of(&atom.predicate).is_some_and(|at| at < next))
            };
            let mut ready = Vec::from_iter(
                (0..clauses.len()).filter(|at| !order.contains(at) && is_ready(&clauses[*at])),
            );
            ready.sort_by_key(|&at| {
                clauses[at]
                    .head
                    .as_ref()
                    .map_or(usize::MAX, |head| usize::from(!clauses[at].uses(head.predicate)))
            });
            reached
                .extend(ready.iter().filter_map(|&at| Some(clauses[at].head.as_ref()?.predicate)));
            order.extend(ready);
            next += 1;
            if next > reached.len() {
                break;
            }
        }
        Pruner {
            is_due: vec![true; clauses.len()],
            order: order.into_iter().collect(),
            stage,
            tables,
            samples: Vec::new(),
            pause: u64::MAX,
        }
    }

    /// Plans to sample the predicates of a system whose guesses are dear premises.
    pub fn plan_samples(
        &mut self,
        t: &mut Terms,
        system: &System,
        is_called: impl Fn(usize) -> bool,
    ) {
        for predicate in (0..system.predicates.len()).rev().filter(|&at| !is_called(at)) {
            let probes =
                Vec::from_iter(self.tables[predicate].iter().flat_map(|table| table.probes(t)));
            let is_dear = |part: TermId| {
                points_of(t, part).len() > 1
                    || matches!(
                        t.op(part),
                        Op::Card | Op::ArraySum | Op::ArrayCount | Op::ArrayBagOf | Op::VecBagOf
                    )
            };
            if t.post_order(&probes, |part| !t.op(part).binds()).into_iter().any(is_dear) {
                self.samples.extend(early_states(t, system, predicate).into_iter().rev());
            }
        }
    }

    fn sample(&mut self, shop: &mut Workshop, states: Clause) -> Result<(), Reason> {
        let predicate = states.head.as_ref().map_or(0, |head| head.predicate);
        let system =
            System { predicates: self.stage.system.predicates.clone(), clauses: vec![states] };
        let sketch = Sketch::of_small_values(SAMPLED_DEPTHS[1], None);
        let own = Stage { sketch, ..Stage::new(shop.t, &system, self.stage.classes) };
        let inductive = std::mem::replace(&mut self.stage, own);
        let weakened = self.weaken(shop, (0, 0), predicate, &[]);
        self.stage = inductive;
        weakened.map(drop)
    }

    pub fn begin_again(&mut self) {
        self.is_due.fill(true);
    }

    pub fn standing(&mut self, t: &mut Terms, predicate: usize) -> Vec<Fact> {
        self.tables[predicate].iter_mut().flat_map(|table| table.standing(t).to_vec()).collect()
    }

    /// Asks about one clause. `None` if there is more to do.
    pub fn step(&mut self, shop: &mut Workshop) -> Result<Option<Pruned>, Reason> {
        if let Some(states) = self.samples.pop() {
            return self.sample(shop, states).and(Ok(None));
        }
        let Some(position) = self.order.iter().position(|&at| self.is_due[at]) else {
            return Ok(Some(Pruned::Safe));
        };
        let number = self.order[position];
        let Clause { body, head, .. } = self.stage.system.clauses[number].clone();
        self.is_due[number] = false;
        if body.iter().any(|atom| !self.tables[atom.predicate][0].is_reached) {
            return Ok(None);
        }
        let mut premises = Vec::new();
        for (place, atom) in body.iter().enumerate() {
            let facts = self.standing(shop.t, atom.predicate).into_iter();
            premises.extend(facts.map(|fact| self.stage.fact_at(shop.t, number, place, fact)));
        }
        let Some(Atom { predicate, .. }) = head else {
            let mut engine = self.stage.open(shop, number, &premises, &[])?;
            if can_fail(shop, &mut *engine, TermId::FALSE, SKETCH_EFFORT)? == Verdict::Unsat {
                return Ok(None);
            }
            let Stage { classes, sketch, dear_goals, .. } = &mut self.stage;
            if *classes > 0 || !sketch.has_totals() || dear_goals.contains(&number) {
                return Ok(Some(Pruned::Open(number)));
            }
            dear_goals.push(number);
            self.is_due[number] = true;
            return Ok(None);
        };
        if self.weaken(shop, (number, body.len()), predicate, &premises)? {
            let clauses = self.stage.system.clauses.iter();
            self.is_due
                .iter_mut()
                .zip(clauses)
                .for_each(|(is_due, clause)| *is_due |= clause.uses(predicate));
            // The other clauses of its loop go first, since each weakens what the next would have to keep.
            let clauses = &self.stage.system.clauses;
            let alike = self.order[position..]
                .iter()
                .take_while(|&&at| clauses[at].derives(predicate))
                .count();
            self.order[position..position + alike].rotate_left(1);
        }
        Ok(None)
    }

    /// The terms whose values a sample of a predicate needs: for each table, each probe with whether it exists.
    fn probes(
        &mut self,
        t: &mut Terms,
        (number, place): (usize, usize),
        predicate: usize,
    ) -> Vec<(TermId, Vec<[TermId; 3]>)> {
        let of_table = |table: &Table| {
            let probes = table.probes(t).into_iter().map(|probe| {
                let exists = existence(t, probe);
                [
                    probe,
                    self.stage.at(t, number, place, probe),
                    self.stage.at(t, number, place, exists),
                ]
            });
            let probes = Vec::from_iter(probes);
            (self.stage.at(t, number, place, table.guard), probes)
        };
        self.tables[predicate].iter().map(of_table).collect()
    }

    /// Returns whether the head has got weaker.
    fn weaken(
        &mut self,
        shop: &mut Workshop,
        head: (usize, usize),
        predicate: usize,
        premises: &[TermId],
    ) -> Result<bool, Reason> {
        let probes = self.probes(shop.t, head, predicate);
        let asked = probes
            .iter()
            .flat_map(|(guard, own)| own.iter().flat_map(|probe| &probe[1..]).chain([guard]));
        let asked = Vec::from_iter(OrderedSet::from_iter(asked.copied()));
        let (mut engine, mut is_weaker) = (self.stage.open(shop, head.0, premises, &asked)?, false);
        let mut known = Map::<Fact, TermId>::default();
        let mut small = (head.1 == 0).then(|| are_small(shop.t, &asked));
        // Those that follow from the premises need not be asked about again.
        let mut shown = Set::default();
        // A question that is too hard is asked about fewer facts at a time.
        let (mut at_once, is_sampling) = (usize::MAX, self.stage.sketch.is_for_small_values());
        loop {
            if is_weaker && shop.budget.work_done() > self.pause && !is_sampling {
                self.is_due[head.0] = true;
                return Ok(true);
            }
            let mut open = self.standing(shop.t, predicate);
            open.retain(|fact| !shown.contains(fact));
            // Equations first: a sample that passes a huge bound would give them huge coefficients.
            let is_equation = |fact: &Fact| matches!(shop.t.op(fact.body), Op::Eq | Op::False);
            if open.iter().any(is_equation) {
                open.retain(is_equation);
            } else {
                small = None;
            }
            open.truncate(at_once);
            let mut placed = |fact: &Fact| {
                *known
                    .entry(*fact)
                    .or_insert_with(|| self.stage.fact_at(shop.t, head.0, head.1, *fact))
            };
            let all = Vec::from_iter(open.iter().map(&mut placed));
            let all = shop.t.and(&all);
            let effort =
                if is_sampling || open.len() > 1 { SAMPLING_EFFORT } else { SKETCH_EFFORT };
            let asked_for = small.map_or(all, |small| shop.t.implies(small, all));
            let verdict = can_fail(shop, &mut *engine, asked_for, effort)?;
            if verdict != Verdict::Sat && small.take().is_some() {
                continue;
            }
            let is_refuted = verdict == Verdict::Sat && {
                let values: Map<TermId, Value> =
                    asked.iter().copied().zip(engine.values(shop.t, &asked)?).collect();
                let holds = |term: &TermId| values[term] == Value::Bool(true);
                let mut is_refuted = false;
                for (table, (_, own)) in
                    self.tables[predicate].iter_mut().zip(&probes).filter(|own| holds(&own.1.0))
                {
                    let sample = Map::from_iter(
                        own.iter()
                            .filter(|probe| holds(&probe[2]))
                            .map(|probe| (probe[0], &values[&probe[1]])),
                    );
                    is_refuted |= table
                        .admit(shop.t, &|probe| sample.get(&probe).map(|&value| value.clone()));
                }
                is_refuted
            };
            is_weaker |= is_refuted;
            match (verdict, &open[..]) {
                _ if is_refuted => {}
                (_, []) => return Ok(is_weaker),
                (Verdict::Unsat, _) => {
                    at_once = at_once.saturating_add(at_once / 2 + 1);
                    shown.extend(open);
                    engine.assert(shop.t, all)?;
                }
                (_, [_, _, ..]) if !is_sampling || at_once == usize::MAX => {
                    at_once = open.len().div_ceil(4)
                }
                (_, &[fact]) if !is_sampling => {
                    let mut tables = self.tables[predicate].iter_mut();
                    let table =
                        tables.find_map(|own| own.standing(shop.t).contains(&fact).then_some(own));
                    table.into_iter().for_each(|own| own.abandon(shop.t, fact));
                    is_weaker = true;
                }
                _ => return Ok(is_weaker),
            }
        }
    }
}
