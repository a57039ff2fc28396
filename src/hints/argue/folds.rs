//! The laws of folds, at the folds that a problem has. Each way gives facts, and further terms to hide.

use super::cite;
use super::measures::{Measures, applied};
use crate::rules::Argument;
use crate::term::{Op, OrderedSet, SortId, TermId, Terms};
use crate::tuning::{MOST_FOLD_STATES, MOST_FOLDS};

type Cited = (Vec<TermId>, Vec<TermId>);

pub fn within(t: &Terms, formulas: &[TermId]) -> Vec<TermId> {
    let mut parts = t.post_order(formulas, |_| true);
    parts.retain(|&part| matches!(t.op(part), Op::SeqFold | Op::Fold) && t.is_closed(part));
    parts
}

/// The step, start and sequence of each left fold.
fn parts(t: &Terms, folds: &[TermId]) -> Vec<[TermId; 3]> {
    parts_of(t, folds, Op::SeqFold)
}

fn parts_of(t: &Terms, folds: &[TermId], op: Op) -> Vec<[TermId; 3]> {
    let own = OrderedSet::from_iter(folds.iter().filter(|&&fold| t.op(fold) == op));
    own.into_iter().take(MOST_FOLDS).filter_map(|&fold| t.args(fold).try_into().ok()).collect()
}

fn pairs(folds: &[[TermId; 3]]) -> impl Iterator<Item = [[TermId; 3]; 2]> {
    let all = folds.iter().flat_map(move |&a| folds.iter().map(move |&b| [a, b]));
    all.filter(|[a, b]| a[0] == b[0] && a != b)
}

/// One fold may be two or three others in a row, or another and one more step at either end.
pub fn in_parts(t: &mut Terms, argument: &mut Argument, folds: &[TermId]) -> Cited {
    let (folds, mut facts) = (parts(t, folds), Vec::new());
    // Steps may be hard arithmetic, which two folds in a row do not need.
    for &fold in folds.iter().filter(|_| folds.len() <= 2) {
        facts.extend(cite(t, argument, "short-fold", &fold));
    }
    for [[step, start, whole], [_, middle, part]] in pairs(&folds) {
        let (sort, state) = (t.sort(whole), t.sort(start));
        let [length, taken] = [whole, part].map(|cells| t.make(Op::VecLen, &[cells], SortId::INT));
        let left = t.minus(length, taken);
        let others = folds.iter().filter(|own| own[0] == step && own[2] != whole && own[2] != part);
        let (firsts, later): (Vec<[TermId; 3]>, Vec<_>) = others.partition(|own| own[1] == start);
        let mut firsts = Vec::from_iter(firsts.into_iter().map(|own| own[2]));
        for ([_, between, second], first) in later.into_iter().zip(firsts.clone()) {
            let both = t.make(Op::SeqConcat, &[first, second], sort);
            facts.extend(cite(
                t,
                argument,
                "fold-in-two",
                &[step, start, both, first, between, second],
            ));
            firsts.push(both);
        }
        if middle == start {
            let second = t.make(Op::SeqExtract, &[whole, taken, left], sort);
            let middle = t.make(Op::SeqFold, &[step, start, part], state);
            facts.extend(cite(
                t,
                argument,
                "fold-in-two",
                &[step, start, whole, part, middle, second],
            ));
            facts.extend(cite(t, argument, "short-fold", &[step, middle, second]));
        } else if firsts.is_empty() {
            firsts.push(t.make(Op::SeqExtract, &[whole, TermId::ZERO, left], sort));
            facts.extend(cite(t, argument, "short-fold", &[step, start, firsts[0]]));
        }
        for first in firsts.into_iter().filter(|_| middle != start) {
            facts.extend(cite(
                t,
                argument,
                "fold-in-two",
                &[step, start, whole, first, middle, part],
            ));
        }
    }
    (facts, Vec::new())
}

pub fn in_any_order(t: &mut Terms, argument: &mut Argument, folds: &[TermId]) -> Cited {
    let (mut folds, mut facts) = (parts(t, folds), Vec::new());
    for fold in &mut folds {
        // Two folds in a row are one.
        if let (Op::SeqFold, &[step, start, first]) = (t.op(fold[1]), t.args(fold[1]))
            && step == fold[0]
        {
            let both = t.make(Op::SeqConcat, &[first, fold[2]], t.sort(first));
            facts.extend(cite(
                t,
                argument,
                "fold-in-two",
                &[step, start, both, first, fold[1], fold[2]],
            ));
            *fold = [step, start, both];
        }
    }
    for [[step, start, s], [_, again, other]] in pairs(&folds).filter(|[a, b]| a < b) {
        facts.extend(cite(t, argument, "fold-in-any-order", &[step, start, s, again, other]));
    }
    (facts, Vec::new())
}

/// A step over a few states is an automaton. Each bit of a state's number is one test.
pub fn as_runs(t: &mut Terms, argument: &mut Argument, folds: &[TermId]) -> Cited {
    let mut facts = Vec::new();
    for [step, start, cells] in parts(t, folds) {
        let states = t.all_values(t.sort(start), MOST_FOLD_STATES).unwrap_or_default();
        let state = t.fresh_variable(t.sort(start));
        for bit in (0..).map(|place| 1 << place).take_while(|&bit| bit < states.len()) {
            let set = states.iter().enumerate().filter(|(number, _)| number & bit != 0);
            let cases = Vec::from_iter(set.map(|(_, &value)| t.eq(state, value)));
            let passes = t.or(&cases);
            let test = t.lambda(&[state], passes);
            facts.extend(cite(t, argument, "fold-as-a-run", &[step, start, cells, test]));
        }
    }
    let mut states = t.post_order(&facts, |_| true);
    states.retain(|&part| t.op(part) == Op::Lambda && t.op(t.args(part)[1]) == Op::SeqFold);
    (facts, states)
}

/// Each step may add to a measure what the first would.
pub fn measured(
    t: &mut Terms,
    argument: &mut Argument,
    folds: &[TermId],
    measures: &Measures,
) -> Cited {
    let mut facts = Vec::new();
    for [step, start, cells] in parts(t, folds) {
        for measure in measures.on(t, t.sort(start)) {
            let (cell, from_start) =
                (t.fresh_variable(t.signature_of(cells).1), t.select(step, start));
            let after = t.select(from_start, cell);
            let amounts = [after, start].map(|state| applied(t, measure, state));
            if t.sort(amounts[0]) == SortId::INT {
                let added = t.make(Op::Sub, &amounts, SortId::INT);
                let weight = t.lambda(&[cell], added);
                facts.extend(cite(
                    t,
                    argument,
                    "measure-of-a-fold",
                    &[step, start, cells, measure, weight],
                ));
            }
        }
    }
    (facts, Vec::new())
}

/// The folds of sets and bags, whose steps may commute by an assertion.
pub fn unordered(t: &mut Terms, argument: &mut Argument, folds: &[TermId]) -> Cited {
    let (folds, mut facts) = (parts_of(t, folds, Op::Fold), Vec::new());
    let mut wholes = Vec::from_iter(folds.iter().map(|fold| fold[2]));
    for &[step, middle, second] in &folds {
        let (Op::Fold, &[_, start, first]) = (t.op(middle), t.args(middle)) else { continue };
        let (name, join) = match t.is_set(second) {
            true => ("set-fold-in-two", Op::Union),
            false => ("bag-fold-in-two", Op::UnionDisjoint),
        };
        wholes.push(t.make(join, &[first, second], t.sort(second)));
        for &whole in wholes.iter().filter(|&&whole| whole != first && whole != second) {
            facts.extend(cite(t, argument, name, &[step, start, first, second, whole]));
        }
    }
    for [[step, start, fewer], [_, _, more]] in pairs(&folds).filter(|[a, b]| a[1] == b[1]) {
        let name = if t.is_set(more) { "set-fold-of-one-more" } else { "bag-fold-of-one-more" };
        for part in t.post_order(&[fewer, more], |part| !t.op(part).binds()) {
            if let (Op::Singleton | Op::Copies, &[element, ..]) = (t.op(part), t.args(part)) {
                facts.extend(cite(t, argument, name, &[step, start, fewer, element, more]));
            }
        }
    }
    (facts, Vec::new())
}
