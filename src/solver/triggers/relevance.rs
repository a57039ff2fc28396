//! Which parts of a formula matter on which branch. A connective is read from the left until its value is
//! settled, and of an `ite` only the branch that is taken. Z3 matches triggers against no other terms, and
//! verifiers count on that.

use super::traits::is_quantifier;
use crate::term::{Op, SortId, TermId, Terms};

/// A term, with the truth value that it has if that is known.
pub type Claim = (TermId, Option<bool>);

/// The claims that are relevant if this one is under `condition`, each with its own condition.
pub fn relevant_parts(
    t: &mut Terms,
    (term, truth): Claim,
    condition: TermId,
) -> Vec<(Claim, TermId)> {
    let (op, args) = (t.op(term), t.args(term).to_vec());
    let is_connective = matches!(op, Op::Not | Op::And | Op::Or | Op::Implies);
    let mut parts = match (op, truth) {
        (_, None) if is_connective || is_quantifier(t, term) => {
            let case = |truth| ((term, Some(truth)), given(t, condition, term, truth));
            [true, false].map(case).into()
        }
        (Op::Forall | Op::Exists, _) => Vec::new(),
        (Op::Not, Some(truth)) => vec![((args[0], Some(!truth)), condition)],
        (Op::And | Op::Or | Op::Implies, Some(truth)) => {
            let (needs_all, mut parts, mut so_far) =
                (truth == (op == Op::And), Vec::new(), condition);
            for (at, &arg) in args.iter().enumerate() {
                let own = truth != (op == Op::Implies && at == 0);
                if needs_all || at + 1 == args.len() {
                    parts.push(((arg, Some(own)), so_far));
                } else {
                    parts.push(((arg, Some(own)), given(t, so_far, arg, own)));
                    so_far = given(t, so_far, arg, !own);
                }
            }
            parts
        }
        (Op::Ite, _) => {
            let [yes, no] = [true, false].map(|taken| given(t, condition, args[0], taken));
            vec![((args[0], None), condition), ((args[1], truth), yes), ((args[2], truth), no)]
        }
        _ => args.into_iter().map(|arg| ((arg, None), condition)).collect(),
    };
    // A condition on a bound variable is no branch of the search.
    parts.retain(|&(_, condition)| t.is_closed(condition));
    parts
}

fn given(t: &mut Terms, condition: TermId, formula: TermId, truth: bool) -> TermId {
    let literal = if truth { formula } else { t.make(Op::Not, &[formula], SortId::BOOL) };
    both(t, condition, literal)
}

pub fn both(t: &mut Terms, a: TermId, b: TermId) -> TermId {
    match (a, b) {
        (TermId::TRUE, only) | (only, TermId::TRUE) => only,
        _ => t.make(Op::And, &[a, b], SortId::BOOL),
    }
}

pub fn either(t: &mut Terms, a: TermId, b: TermId) -> TermId {
    match (a, b) {
        (TermId::TRUE, _) | (_, TermId::TRUE) => TermId::TRUE,
        (TermId::FALSE, _) => b,
        _ if a == b => a,
        _ => t.make(Op::Or, &[a, b], SortId::BOOL),
    }
}
