//! Formulas put together and taken apart as the input writes them, without simplification.

use crate::term::{Op, Set, SortId, TermId, Terms};

pub fn negation(t: &mut Terms, formula: TermId) -> TermId {
    if t.op(formula) == Op::Not {
        t.args(formula)[0]
    } else {
        t.make(Op::Not, &[formula], SortId::BOOL)
    }
}

pub fn conjunction(t: &mut Terms, parts: &[TermId]) -> TermId {
    match *parts {
        [] => TermId::TRUE,
        [only] => only,
        _ => t.make(Op::And, parts, SortId::BOOL),
    }
}

/// The cases of a disjunction as the input writes it, or the formula itself.
pub fn alternatives(t: &mut Terms, formula: TermId) -> Vec<TermId> {
    let (mut cases, mut stack, mut seen) = (Vec::new(), vec![formula], Set::default());
    while let Some(part) = stack.pop() {
        match (t.op(part), t.args(part)) {
            _ if !seen.insert(part) => {}
            (Op::Or, parts) => stack.extend(parts.iter().rev()),
            (Op::Not, &[inner]) if t.op(inner) == Op::And => {
                stack
                    .extend(t.args(inner).to_vec().into_iter().rev().map(|each| negation(t, each)));
            }
            _ => cases.push(part),
        }
    }
    cases
}
