//! What some assertions say, one formula at a time.

use super::{Op, Set, TermId, Terms};

/// The conjuncts of some formulas, in order and each once, with the truth value it must have. Stored
/// proofs cite them by position, so the order must stay.
pub fn conjuncts(t: &Terms, assertions: &[TermId]) -> Vec<(TermId, bool)> {
    let (mut found, mut seen) = (Vec::new(), Set::default());
    let mut stack: Vec<(TermId, bool)> =
        assertions.iter().rev().map(|&assertion| (assertion, true)).collect();
    while let Some((formula, holds)) = stack.pop() {
        match (t.op(formula), holds, t.args(formula)) {
            _ if !seen.insert((formula, holds)) => {}
            (Op::Not, _, &[inner]) => stack.push((inner, !holds)),
            (Op::And, true, parts) | (Op::Or, false, parts) => {
                stack.extend(parts.iter().rev().map(|&part| (part, holds)));
            }
            (Op::Implies, false, &[premise, conclusion]) => {
                stack.extend([(conclusion, false), (premise, true)])
            }
            _ => found.push((formula, holds)),
        }
    }
    found
}
