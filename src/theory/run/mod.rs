//! Runs of automata, on words and on trees (Raya). Automata are made deterministic, so one run serves
//! both polarities. How often it takes each transition is a total, which ties it to sums and counts;
//! flow equations and connectivity say which such counts a run can have.

mod derivation;
mod regex;
mod tree;
mod word;

use std::rc::Rc;
use std::sync::Arc;

use super::candidate::Point;
use super::total::Dimension;
use super::{Check, Result};
use crate::budget::Reason;
use crate::engine::Verdict;
use crate::lower::{Basis, Role};
use crate::model::{Tree, Value};
use crate::term::{Int, Map, OrderedMap, OrderedSet, SortId, TermId};
use derivation::{LEAF, Rule, derive, reachable};

/// The size limits of an automaton, and of the product of those that read one index or tree.
const MOST_STATES: usize = 500;
const MOST_TRANSITIONS: usize = 10_000;

#[derive(Clone, Debug)]
struct Transition {
    state: usize,
    children: [usize; 2],
    /// The position of its guard among the flow's.
    class: usize,
    count: TermId,
}

/// The transitions taken within one stretch of a word, or in one tree.
#[derive(Clone, Debug)]
pub struct Flow {
    /// Under which the rest holds.
    premise: TermId,
    transitions: Vec<Transition>,
    /// The points that it reads.
    inside: TermId,
    /// A cell that tells by which guard a point is read. Pricing needs to know no more of the run.
    class: TermId,
    /// Each guard, with the summand that is 1 at the points read by it.
    guards: OrderedMap<TermId, TermId>,
    /// For each state, that the run starts in it, and that the word ends in it.
    starts: Vec<TermId>,
    ends: Vec<TermId>,
}

#[derive(Default)]
pub struct Runs {
    automata: Vec<word::Automaton>,
    /// By the automata that read a stretch, and its bounds.
    stretches: Map<(Vec<usize>, TermId, TermId), Vec<Rc<Flow>>>,
    /// By tree, with the number of languages that it covers.
    trees: OrderedMap<TermId, (usize, Rc<Flow>)>,
    derivatives: Map<TermId, regex::Derivative>,
    nullable: Map<TermId, bool>,
    possible: Map<TermId, bool>,
    flows: usize,
}

fn within_limits(states: usize, transitions: usize) -> Result<()> {
    match states <= MOST_STATES && transitions <= MOST_TRANSITIONS {
        true => Ok(()),
        false => Err(Reason::Limit(format!(
            "an automaton has more than {MOST_STATES} states or {MOST_TRANSITIONS} transitions"
        ))),
    }
}

impl Check<'_> {
    /// Whether some point can satisfy a guard, under some values of the parameters.
    fn is_possible(&mut self, guard: TermId) -> Result<bool> {
        if self.t.op(guard).is_literal() {
            return Ok(guard == TermId::TRUE);
        }
        if let Some(&known) = self.memory.runs.possible.get(&guard) {
            return Ok(known);
        }
        let x = self.t.variable(SortId::INT, &[]);
        let point = self.lowering.names.constant(self.t, ("anywhere", x, 0), SortId::INT);
        let query = self.t.instantiate(guard, &[(x, point)]);
        let query = self.lowering.ground(self.t, query);
        let mut probe = self.take_probe()?;
        probe.push()?;
        probe.assert(self.t, query)?;
        let possible = probe.check(self.t, &[], None, self.budget)? != Verdict::Unsat;
        probe.pop()?;
        self.memory.probe = Some(probe);
        self.memory.runs.possible.insert(guard, possible);
        Ok(possible)
    }

    /// The common refinement of two partitions of the points.
    fn refine<A: Clone, B: Clone>(
        &mut self,
        a: Vec<(TermId, A)>,
        b: &[(TermId, B)],
    ) -> Result<Vec<(TermId, (A, B))>> {
        let mut cases = Vec::new();
        for (first, own) in a {
            for (second, other) in b {
                let guard = self.t.and(&[first, *second]);
                if self.is_possible(guard)? {
                    cases.push((guard, (own.clone(), other.clone())));
                }
            }
            within_limits(0, cases.len())?;
        }
        Ok(cases)
    }

    /// A flow over the points that satisfy `inside`, without states yet.
    fn new_flow(&mut self, inside: TermId) -> Flow {
        let (x, key) =
            (self.t.variable(SortId::INT, &[]), ("class", inside, self.memory.runs.flows));
        let class =
            self.lowering.names.symbol(self.t, key, (&[SortId::INT], SortId::INT), Role::State);
        self.memory.runs.flows += 1;
        let (transitions, guards, starts, ends) = Default::default();
        Flow {
            premise: TermId::TRUE,
            transitions,
            inside,
            class: self.t.app(class, &[x]),
            guards,
            starts,
            ends,
        }
    }

    fn add_transition(
        &mut self,
        flow: &mut Flow,
        state: usize,
        children: [usize; 2],
        guard: TermId,
    ) {
        let class = flow.guards.get_index_of(&guard).unwrap_or(flow.guards.len());
        flow.guards.entry(guard).or_insert_with(|| {
            let number = self.t.int(class);
            let parts = [flow.inside, self.t.eq(flow.class, number), guard];
            let read = self.t.and(&parts);
            self.t.indicator(read)
        });
        let count = self.lowering.names.constant(
            self.t,
            ("taken", flow.class, flow.transitions.len()),
            SortId::INT,
        );
        flow.transitions.push(Transition { state, children, class, count });
    }

    /// Says that the transitions are taken `size` times in all, and that they balance at each state.
    fn state_flow(&mut self, flow: &Flow, size: TermId) {
        let t = &mut *self.t;
        let counts: Vec<TermId> =
            flow.transitions.iter().map(|transition| transition.count).collect();
        let mut facts: Vec<TermId> =
            counts.iter().map(|&count| t.le(TermId::ZERO, count)).collect();
        let all = t.sum(&counts);
        facts.push(t.eq(all, size));
        let ends = flow.ends.iter().zip(&flow.starts);
        let mut balances: Vec<Vec<(Int, TermId)>> = ends
            .map(|(&end, &start)| {
                vec![(Int::ONE, t.indicator(end)), (Int::NEG_ONE, t.indicator(start))]
            })
            .collect();
        for transition in &flow.transitions {
            balances[transition.state].push((Int::ONE, transition.count));
            transition
                .children
                .iter()
                .for_each(|&child| balances[child].push((Int::NEG_ONE, transition.count)));
        }
        for balance in balances.into_iter().skip(1) {
            let balance = t.combination(balance);
            facts.push(t.eq(balance, TermId::ZERO));
        }
        let facts = t.and(&facts);
        self.lowering.learn(t, Basis::Flow, flow.premise, facts);
        let loops = flow
            .transitions
            .iter()
            .filter(|transition| transition.children.contains(&transition.state));
        for state in loops.map(|transition| transition.state).collect::<OrderedSet<usize>>() {
            self.state_connectivity(flow, &OrderedSet::from_iter([state]));
        }
    }

    fn first_true(&mut self, formulas: &[TermId]) -> Option<usize> {
        formulas.iter().position(|&formula| self.candidate.holds(self.t, formula))
    }

    fn taken<'f>(&mut self, flow: &'f Flow) -> Vec<&'f Transition> {
        flow.transitions
            .iter()
            .filter(|transition| self.candidate.int(self.t, transition.count) > Int::ZERO)
            .collect()
    }

    /// Returns whether the candidate takes a transition that its run never reaches.
    fn check_connectivity(&mut self, flow: &Flow) -> bool {
        let taken: Vec<(usize, [usize; 2])> =
            self.taken(flow).iter().map(|used| (used.state, used.children)).collect();
        let reached = reachable(self.first_true(&flow.starts), &taken);
        let stray: OrderedSet<usize> = taken
            .iter()
            .map(|&(state, _)| state)
            .filter(|state| !reached.contains(state))
            .collect();
        !stray.is_empty() && self.state_connectivity(flow, &stray)
    }

    /// Using one of these states takes a start there, or a transition into them from elsewhere.
    fn state_connectivity(&mut self, flow: &Flow, stray: &OrderedSet<usize>) -> bool {
        let (mut inside, mut ways_in) = (Vec::new(), Vec::new());
        for transition in &flow.transitions {
            let used = self.t.lt(TermId::ZERO, transition.count);
            if stray.contains(&transition.state) {
                inside.push(used);
            } else if transition.children.iter().any(|child| stray.contains(child)) {
                ways_in.push(used);
            }
        }
        ways_in.extend(stray.iter().map(|&state| flow.starts[state]));
        let (inside, ways_in) = (self.t.or(&inside), self.t.or(&ways_in));
        let premise = self.t.and(&[flow.premise, inside]);
        self.lowering.learn(self.t, Basis::Connectivity, premise, ways_in)
    }

    /// How many points each guard reads, as totals.
    pub(super) fn flow_dimensions(&mut self, flow: &Flow) -> Vec<Dimension> {
        let dimension = |(class, &summand): (usize, &TermId)| {
            let own = flow.transitions.iter().filter(|transition| transition.class == class);
            let count = self.t.combination(own.map(|transition| (Int::ONE, transition.count)));
            Dimension::new(count, summand, 2)
        };
        flow.guards.values().enumerate().map(dimension).collect()
    }

    /// A run over points, each given with its multiplicity and the label that it is to bear.
    fn run_over(&mut self, flow: &Flow, points: Vec<(Point, Int, Value)>) -> Option<Arc<Tree>> {
        let (x, taken) = (self.t.variable(SortId::INT, &[]), self.taken(flow));
        let mut open: Vec<Int> =
            taken.iter().map(|used| self.candidate.int(self.t, used.count)).collect();
        let mut rules = Vec::new();
        for (point, mut left, label) in points {
            self.candidate.bind([(x, point)]);
            let class = flow
                .guards
                .values()
                .position(|&summand| self.candidate.int(self.t, summand).is_one());
            for (used, open) in
                taken.iter().zip(&mut open).filter(|(used, _)| Some(used.class) == class)
            {
                let count = (&left).min(open).clone();
                (left, *open) = (left - &count, &*open - &count);
                if !count.is_zero() {
                    rules.push(Rule {
                        state: used.state,
                        children: used.children,
                        label: label.clone(),
                        count,
                    });
                }
            }
        }
        let end = self.first_true(&flow.ends);
        rules.extend(end.map(|state| Rule {
            state,
            children: [LEAF; 2],
            label: Value::Bottom,
            count: Int::ONE,
        }));
        derive(rules, self.first_true(&flow.starts)?)
    }
}
