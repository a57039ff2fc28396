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
use crate::lower::Lemma;
use crate::model::{Tree, Value};
use crate::term::{Int, Map, OrderedMap, SortId, TermId};
use derivation::{LEAF, Rule, derive, reachable};

/// The size limits of an automaton, and of the product of those that read one index or tree.
const MOST_STATES: usize = 500;
const MOST_TRANSITIONS: usize = 2500;

#[derive(Clone, Debug)]
struct Transition {
    state: usize,
    children: [usize; 2],
    /// 1 at each point that takes it.
    summand: TermId,
    count: TermId,
}

/// The transitions taken within one stretch of a word, or in one tree.
#[derive(Clone, Debug)]
pub struct Flow {
    /// Under which the rest holds.
    premise: TermId,
    transitions: Vec<Transition>,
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

    fn transition(&mut self, state: usize, children: [usize; 2], taken: TermId) -> Transition {
        let summand = self.t.indicator(taken);
        let count = self.lowering.names.constant(self.t, ("taken", summand, 0), SortId::INT);
        Transition { state, children, summand, count }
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
        self.lowering.learn(t, Lemma::Flow, flow.premise, facts);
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
        let stray: crate::term::Set<usize> = taken
            .iter()
            .map(|&(state, _)| state)
            .filter(|state| !reached.contains(state))
            .collect();
        if stray.is_empty() {
            return false;
        }
        // Using a stray state takes a start there, or a transition into it from elsewhere.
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
        self.lowering.learn(self.t, Lemma::Connectivity, premise, ways_in)
    }

    /// The counts of transitions as totals.
    pub(super) fn flow_dimensions(&mut self, flow: &Flow) -> Vec<Dimension> {
        flow.transitions
            .iter()
            .map(|transition| Dimension::new(transition.count, transition.summand, 2))
            .collect()
    }

    /// A run over points, each given with its multiplicity and the label that it is to bear.
    fn run_over(&mut self, flow: &Flow, points: Vec<(Point, Int, Value)>) -> Option<Arc<Tree>> {
        let (x, taken) = (self.t.variable(SortId::INT, &[]), self.taken(flow));
        let mut rules = Vec::new();
        for (point, count, label) in points {
            self.candidate.bind([(x, point)]);
            if let Some(used) =
                taken.iter().find(|used| self.candidate.int(self.t, used.summand).is_one())
            {
                rules.push(Rule { state: used.state, children: used.children, label, count });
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
