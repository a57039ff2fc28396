//! Regular relations. Each has a function that gives its automaton's state at each index. The word is
//! cut at the named points, which step the automata one letter at a time; in each stretch between
//! them, the automata that read it share one product run.

use std::rc::Rc;

use super::super::candidate::{Point, number};
use super::super::domain::Domain;
use super::super::memory::Once;
use super::super::region::{Block, Region};
use super::super::{Check, Result};
use super::derivation::LEAF;
use super::regex::{accepts_empty, normalise};
use super::{Flow, within_limits};
use crate::lower::{Basis, Role, Run};
use crate::model::{Tree, Value};
use crate::term::{OrderedSet, SortId, SymbolId, TermId, Terms};

/// Flows, each with the position of its region.
type Stretches = Vec<(usize, Rc<Flow>)>;

pub struct Automaton {
    state_at: SymbolId,
    /// For each state, its guards and where they lead.
    moves: Vec<Vec<(TermId, usize)>>,
}

impl Automaton {
    fn is_in(&self, t: &mut Terms, index: TermId, state: usize) -> TermId {
        let (actual, state) = (t.app(self.state_at, &[index]), t.int(state));
        t.eq(actual, state)
    }
}

impl Check<'_> {
    pub(in crate::theory) fn prepare_words(&mut self) -> Result<()> {
        for position in self.memory.runs.automata.len()..self.lowering.kernel.runs.len() {
            let Run { atom, range: (lo, hi), regex, x, .. } =
                self.lowering.kernel.runs[position].clone();
            let mut states = OrderedSet::from_iter([normalise(self.t, regex)]);
            let mut moves: Vec<Vec<(TermId, usize)>> = Vec::new();
            while let Some(&state) = states.get_index(moves.len()) {
                let derivative = self.derivative(state, x)?;
                moves.push(
                    derivative
                        .into_iter()
                        .map(|(guard, rest)| (guard, states.insert_full(rest).0))
                        .collect(),
                );
                within_limits(states.len(), moves.iter().map(Vec::len).sum())?;
            }
            let t = &mut *self.t;
            let state_at = self.lowering.names.symbol(
                t,
                ("state", atom, 0),
                (&[SortId::INT], SortId::INT),
                Role::State,
            );
            let automaton = Automaton { state_at, moves };
            let accepting: Vec<usize> = (0..states.len())
                .filter(|&at| accepts_empty(t, states[at], &mut self.memory.runs.nullable))
                .collect();
            let ends: Vec<TermId> =
                accepting.iter().map(|&state| automaton.is_in(t, hi, state)).collect();
            let (inhabited, accepted) = (t.lt(lo, hi), t.or(&ends));
            let accepted = t.ite(inhabited, accepted, TermId::of_bool(accepting.contains(&0)));
            let facts = [automaton.is_in(t, lo, 0), t.eq(atom, accepted)];
            let facts = t.and(&facts);
            self.lowering.assume(t, Basis::Step, facts);
            self.memory.runs.automata.push(automaton);
        }
        Ok(())
    }

    /// Steps each automaton over each named point.
    pub(in crate::theory) fn step_words(&mut self, domain: &Domain) -> Result<()> {
        let t = &mut *self.t;
        for &run in &domain.runs {
            let (automaton, Run { range: (lo, hi), x, .. }) =
                (&self.memory.runs.automata[run], self.lowering.kernel.runs[run].clone());
            for &point in domain
                .points
                .iter()
                .filter(|&&point| self.memory.done.insert(Once::Step(run, point)))
            {
                self.budget.poll()?;
                let (next, mut cases) = (t.offset(point, 1), Vec::new());
                for (state, moves) in automaton.moves.iter().enumerate() {
                    for &(guard, target) in moves {
                        let parts = [
                            automaton.is_in(t, point, state),
                            t.instantiate(guard, &[(x, point)]),
                            automaton.is_in(t, next, target),
                        ];
                        cases.push(t.and(&parts));
                    }
                }
                let (inside, step) = (t.within(lo, point, hi), t.or(&cases));
                self.lowering.learn(t, Basis::Step, inside, step);
            }
        }
        Ok(())
    }

    /// The flow of each region that an automaton reads, or `None` after a lemma.
    pub(in crate::theory) fn word_flows(
        &mut self,
        domain: &Domain,
        regions: &[Region],
    ) -> Result<Option<Stretches>> {
        let (mut flows, mut news) = (Vec::new(), false);
        for (position, region) in regions.iter().enumerate() {
            let (Some((from, lo)), Some((_, hi))) = (&region.lo, &region.hi) else { continue };
            let mut readers = domain.runs.clone();
            readers.retain(|&run| {
                let (lo, hi) = self.lowering.kernel.runs[run].range;
                self.candidate.int(self.t, lo) <= *from && *from < self.candidate.int(self.t, hi)
            });
            if readers.is_empty() {
                continue;
            }
            let key = (readers, *lo, *hi);
            let known = self.memory.runs.stretches.get(&key).cloned().unwrap_or_default();
            if let Some(flow) =
                known.into_iter().find(|flow| self.candidate.holds(self.t, flow.premise))
            {
                news |= self.check_connectivity(&flow);
                flows.push((position, flow));
            } else {
                let flow = self.stretch(&key.0, *lo, *hi)?;
                let length = self.t.minus(*hi, *lo);
                self.state_flow(&flow, length);
                self.memory.runs.stretches.entry(key).or_default().push(Rc::new(flow));
                news = true;
            }
        }
        Ok((!news).then_some(flows))
    }

    /// The product of the readers on `lo..hi`, as far as the candidate's states at `lo` reach.
    fn stretch(&mut self, readers: &[usize], lo: TermId, hi: TermId) -> Result<Flow> {
        let x = self.t.variable(SortId::INT, &[]);
        let inside = self.t.within(lo, x, hi);
        let state_of = |&run: &usize| {
            let automaton = &self.memory.runs.automata[run];
            let state = self.t.app(automaton.state_at, &[lo]);
            usize::try_from(self.candidate.int(self.t, state))
                .unwrap_or(0)
                .min(automaton.moves.len() - 1)
        };
        let first: Vec<usize> = readers.iter().map(state_of).collect();
        let is_in = |this: &mut Self, index: TermId, states: &[usize]| {
            let each = readers
                .iter()
                .zip(states)
                .map(|(&run, &state)| this.memory.runs.automata[run].is_in(this.t, index, state));
            let each: Vec<TermId> = each.collect();
            this.t.and(&each)
        };
        // The empty tuple keeps the place of `LEAF`.
        let mut states = OrderedSet::from_iter([Vec::new(), first]);
        let mut flow = Flow {
            starts: vec![TermId::FALSE],
            ends: vec![TermId::FALSE],
            ..self.new_flow(inside)
        };
        while let Some(tuple) = states.get_index(flow.starts.len()).cloned() {
            let mut moves: Vec<(TermId, Vec<usize>)> = vec![(TermId::TRUE, Vec::new())];
            for (&run, &state) in readers.iter().zip(&tuple) {
                let own = self.memory.runs.automata[run].moves[state].clone();
                let extend = |(guard, (targets, target)): (TermId, (Vec<usize>, usize))| {
                    (guard, [targets, vec![target]].concat())
                };
                moves = self.refine(moves, &own)?.into_iter().map(extend).collect();
            }
            let state = flow.starts.len();
            for (guard, targets) in moves {
                self.add_transition(&mut flow, state, [states.insert_full(targets).0, LEAF], guard);
            }
            flow.starts.push(is_in(self, lo, &tuple));
            flow.ends.push(is_in(self, hi, &tuple));
            within_limits(states.len() - 1, flow.transitions.len())?;
        }
        let mut conditions = vec![self.t.le(lo, hi), self.t.or(&flow.starts)];
        for &run in readers {
            let (from, to) = self.lowering.kernel.runs[run].range;
            conditions.extend([self.t.le(from, lo), self.t.le(hi, to)]);
        }
        Ok(Flow { premise: self.t.and(&conditions), ..flow })
    }

    /// Puts a region's blocks in an order that the run can take.
    pub(in crate::theory) fn spell(&mut self, flow: &Flow, region: &mut Region) {
        let Some((lo, _)) = &region.lo else { return };
        let point = |(at, block): (usize, &Block)| {
            let point = Point { value: Value::Int(lo.clone()), row: Some(block.rows[0].clone()) };
            (point, block.times.clone(), Value::Int(at.into()))
        };
        let Some(mut run) =
            self.run_over(flow, region.blocks.iter().enumerate().map(point).collect())
        else {
            return;
        };
        let row = |label: &Value| {
            region.blocks[usize::try_from(number(label)).unwrap_or(0)].rows[0].clone()
        };
        let mut word = Vec::new();
        loop {
            run = match &*run {
                Tree::Empty | Tree::Node(Value::Bottom, ..) => break,
                Tree::Node(label, next, _) => {
                    word.push(Block { rows: vec![row(label)], times: 1.into() });
                    next.clone()
                }
                Tree::Pump { path, times, below } => {
                    word.push(Block {
                        rows: path.iter().map(|step| row(&step.label)).collect(),
                        times: times.clone(),
                    });
                    below.clone()
                }
            };
        }
        region.blocks = word;
    }
}
