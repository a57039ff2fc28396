//! A flow in a candidate: whether it is connected, and a run that has its counts.

use std::sync::Arc;

use super::derivation::{Rule, derive, reachable};
use crate::model::{Tree, Value};
use crate::rules::{Flow, LEAF, Transition};
use crate::term::{Int, OrderedSet, SortId, TermId};
use crate::theory::candidate::Point;
use crate::theory::round::Round;

/// States that a new flow balances, and that no state feeds itself from nothing.
pub fn state(round: &mut Round, flow: &Flow) {
    round.learn(|t, _| Some(flow.balance(t)));
    let loops = flow
        .transitions()
        .iter()
        .filter(|transition| transition.children.contains(&transition.state));
    for state in loops.map(|transition| transition.state).collect::<OrderedSet<usize>>() {
        round.learn(|t, _| Some(flow.connectivity(t, &OrderedSet::from_iter([state]))));
    }
}

fn first_true(round: &mut Round, formulas: &[TermId]) -> Option<usize> {
    formulas.iter().position(|&formula| round.holds(formula))
}

fn taken<'f>(round: &mut Round, flow: &'f Flow) -> Vec<&'f Transition> {
    flow.transitions().iter().filter(|transition| round.int(transition.count) > Int::ZERO).collect()
}

/// Returns whether the candidate takes a transition that its run never reaches.
pub fn check_connectivity(round: &mut Round, flow: &Flow) -> bool {
    let taken: Vec<(usize, [usize; 2])> =
        taken(round, flow).iter().map(|used| (used.state, used.children)).collect();
    let reached = reachable(first_true(round, flow.starts()), &taken);
    let stray: OrderedSet<usize> =
        taken.iter().map(|&(state, _)| state).filter(|state| !reached.contains(state)).collect();
    !stray.is_empty() && round.learn(|t, _| Some(flow.connectivity(t, &stray)))
}

/// A run over points, each given with its multiplicity and the label that it is to bear. A word ends
/// in a node labelled `Value::Bottom`.
pub fn run_over(
    round: &mut Round,
    flow: &Flow,
    points: Vec<(Point, Int, Value)>,
) -> Option<Arc<Tree>> {
    let (x, taken) = (round.t.variable(SortId::INT, &[]), taken(round, flow));
    let mut open: Vec<Int> = taken.iter().map(|used| round.int(used.count)).collect();
    let mut rules = Vec::new();
    for (point, mut left, label) in points {
        round.candidate.bind([(x, point)]);
        let class = flow.classes().position(|summand| round.int(summand).is_one());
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
    let end = first_true(round, flow.ends());
    rules.extend(end.map(|state| Rule {
        state,
        children: [LEAF; 2],
        label: Value::Bottom,
        count: Int::ONE,
    }));
    derive(rules, first_true(round, flow.starts())?)
}
