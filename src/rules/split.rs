//! Case splits. An equation between collections costs a universal while it stands under a condition,
//! and nothing once it is a definition. So a step is cheaper case by case than as a whole.

use super::connectives::{alternatives, conjunction, negation};
use crate::lower::is_composite;
use crate::term::{Op, OrderedSet, TermId, Terms};
use crate::tuning::MOST_CASES_APART;

/// Lists of formulas, such that each model of `formulas` is a model of one list. A list may have other
/// models too.
pub fn cases(t: &mut Terms, formulas: &[TermId]) -> Vec<Vec<TermId>> {
    let cases = of_a_choice(t, formulas).unwrap_or_else(|| of_guarded_updates(t, formulas));
    if cases.len() <= MOST_CASES_APART { cases } else { vec![formulas.to_vec()] }
}

fn equates_collections(t: &Terms, formula: TermId) -> bool {
    let conjunctions = t.post_order(&[formula], |part| t.op(part) == Op::And);
    let mut parts = conjunctions.iter().flat_map(|&each| t.args(each)).chain([&formula]);
    parts.any(|&part| t.op(part) == Op::Eq && is_composite(t, t.sort(t.args(part)[0])))
}

/// Splits the first disjunction or chain of `ite` that updates a collection.
fn of_a_choice(t: &mut Terms, formulas: &[TermId]) -> Option<Vec<Vec<TermId>>> {
    formulas.iter().enumerate().find_map(|(at, &formula)| {
        let branches = branches(t, formula);
        let pays = branches.len() > 1 && branches.iter().any(|&each| equates_collections(t, each));
        let case = |branch: TermId| [&formulas[..at], &[branch], &formulas[at + 1..]].concat();
        pays.then(|| branches.into_iter().map(case).collect())
    })
}

fn branches(t: &mut Terms, mut formula: TermId) -> Vec<TermId> {
    let (mut branches, mut passed) = (Vec::new(), Vec::new());
    while let (Op::Ite, &[test, yes, no]) = (t.op(formula), t.args(formula))
        && branches.len() < MOST_CASES_APART
    {
        branches.push(conjunction(t, &[&passed[..], &[test, yes]].concat()));
        passed.push(negation(t, test));
        formula = no;
    }
    for last in alternatives(t, formula) {
        branches.push(conjunction(t, &[&passed[..], &[last]].concat()));
    }
    branches
}

/// One case for each implication that updates a collection, without the others, and one for none.
fn of_guarded_updates(t: &mut Terms, formulas: &[TermId]) -> Vec<Vec<TermId>> {
    let is_update = |formula: &TermId| {
        t.op(*formula) == Op::Implies && equates_collections(t, t.args(*formula)[1])
    };
    let (updates, mut rest): (Vec<TermId>, Vec<TermId>) =
        formulas.iter().copied().partition(is_update);
    let guards: OrderedSet<TermId> = updates.iter().map(|&update| t.args(update)[0]).collect();
    let mut cases = Vec::new();
    for guard in guards.into_iter().take(MOST_CASES_APART) {
        let own = updates.iter().map(|&update| t.args(update)).filter(|sides| sides[0] == guard);
        cases.push(rest.iter().copied().chain([guard]).chain(own.map(|sides| sides[1])).collect());
        rest.push(negation(t, guard));
    }
    cases.push(rest);
    cases
}
