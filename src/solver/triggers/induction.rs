//! Instances of an induction hypothesis. A verifier assumes the goal for all smaller arguments, and gives
//! that no trigger. Nor would one serve: `f(s + t)` is wanted at the tail of `s`, and no such term exists.

use super::classes::{Classes, Match};
use super::prelude::Prelude;
use crate::budget::{Budget, Reason};
use crate::term::{Op, Set, SortId, TermId, Terms};
use crate::tuning::MOST_HYPOTHESES;

/// Finds the goal among the terms, and puts in the arguments of one of its recursive calls at a time.
/// `None` if the quantifier looks like no goal.
pub fn smaller_cases(
    t: &Terms,
    classes: &Classes,
    prelude: &Prelude,
    body: TermId,
    budget: &Budget,
) -> Result<Option<Vec<Match>>, Reason> {
    let is_call = |&term: &TermId| {
        matches!(t.op(term), Op::App(symbol) if !prelude.names(&t.symbol(symbol).name))
            && t.args(term).len() > 1
    };
    let open = t.post_order(&[body], |term| !t.is_closed(term) && !t.op(term).binds());
    let mut calls = Vec::from_iter(open.into_iter().filter(is_call));
    if calls.iter().any(|&call| t.sort(call) != SortId::BOOL) {
        calls.retain(|&call| t.sort(call) != SortId::BOOL);
    }
    calls.reverse();
    let goals = classes.matches(t, &calls, MOST_HYPOTHESES, budget)?.into_iter();
    let goal = goals.min_by_key(|goal| goal.values.iter().map(|pair| pair.1).max());
    let Some(goal) = goal.filter(|_| !calls.is_empty()) else { return Ok(None) };
    let stated = Set::from_iter(t.post_order(&goal.terms, |_| true));
    // It is made from the goal's value by an unfolding, and not by the goal itself.
    let derives = |&(variable, value): &(TermId, TermId)| {
        let parts = t.post_order(&[value], |_| true);
        goal.values.iter().filter(|pair| pair.0 == variable).all(|(_, old)| {
            let is_stated = |part: &TermId| stated.contains(part) && t.args(*part).contains(old);
            parts.contains(old) && !parts.iter().any(is_stated)
        })
    };
    let mut cases = Vec::new();
    for call in calls {
        for mut case in classes.matches(t, &[call], MOST_HYPOTHESES, budget)? {
            let is_new = case.values.iter().any(|pair| !goal.values.contains(pair));
            if is_new && case.values.iter().all(derives) {
                case.values.extend(goal.values.iter().filter(|pair| !t.mentions(call, pair.0)));
                cases.push(case);
            }
        }
    }
    Ok(Some(cases))
}
