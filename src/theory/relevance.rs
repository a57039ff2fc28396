//! What a candidate needs. The engine gives a value to every read and atom, also in branches that the
//! formula does not depend on. Checking universals against those would only cost rounds.

use super::candidate::Candidate;
use crate::hints::Facts;
use crate::model::Value;
use crate::rules::Basis;
use crate::term::{Op, Set, TermId, Terms};

/// The candidate in which the kernel's reads have these values, without what it does not need.
pub fn candidate(t: &Terms, facts: &Facts, values: Vec<Value>) -> Candidate {
    let (kernel, mut candidate) = (&facts.kernel, Candidate::new(facts, values));
    if facts.writes.is_empty() && !kernel.universals.is_empty() {
        let needed = needed(t, facts, &mut candidate);
        // An index keeps its value, so that the named points are the engine's.
        let indices: Vec<TermId> =
            kernel.reads.iter().flat_map(|&read| t.args(read)).copied().collect();
        let indices: Set<TermId> = t.post_order(&indices, |_| true).into_iter().collect();
        candidate.retain(|term| {
            matches!(t.op(term), Op::App(_))
                && (t.args(term).is_empty() || needed.contains(&term) || indices.contains(&term))
        });
        let atoms = kernel.universals.iter().map(|universal| universal.atom);
        candidate.idle = atoms.filter(|atom| !needed.contains(atom)).collect();
    }
    candidate.tabulate(t, facts);
    candidate
}

/// The terms whose values make the asserted formulas true, or that some form has as a parameter.
fn needed(t: &Terms, facts: &Facts, candidate: &mut Candidate) -> Set<TermId> {
    let (mut justified, mut whole) = (Vec::new(), facts.kernel.tracked.to_vec());
    for &(kind, formula) in facts.asserted() {
        match kind {
            Basis::Input | Basis::Instance | Basis::Witness | Basis::Choice => {
                justified.push(formula)
            }
            // Any legal value of a count will do.
            Basis::Natural => {}
            _ => whole.push(formula),
        }
    }
    whole.extend(facts.kernel.universals.iter().map(|universal| universal.body));
    whole.extend(facts.kernel.totals.iter().map(|total| total.summand));
    whole.extend(facts.kernel.runs.iter().map(|run| run.regex));
    let mut needed: Set<TermId> = t.post_order(&whole, |_| true).into_iter().collect();
    while let Some(term) = justified.pop() {
        if !needed.insert(term) {
            continue;
        }
        match (t.op(term), t.args(term)) {
            (op @ (Op::And | Op::Or), parts) if candidate.holds(t, term) == (op == Op::Or) => {
                let mut decisive = parts
                    .iter()
                    .copied()
                    .filter(|&part| candidate.holds(t, part) == (op == Op::Or));
                let first = decisive.next();
                let cheapest = first.into_iter().chain(decisive).find(|&part| {
                    needed.contains(&part)
                        || t.op(part) == Op::Not && t.args(t.args(part)[0]).is_empty()
                });
                justified.extend(cheapest.or(first));
            }
            (Op::Ite, &[condition, yes, no]) => {
                justified.extend([condition, if candidate.holds(t, condition) { yes } else { no }])
            }
            (_, args) => justified.extend(args),
        }
    }
    needed
}
