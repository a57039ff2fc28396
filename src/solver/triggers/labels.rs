//! Boogie marks the blocks and assertions of a program with labels, and asks which of them explain why
//! a model satisfies its formula. They spell the path to the assertion that fails.

use super::traits::{Survey, Traits};
use crate::term::{Map, Op, OrderedSet, SortId, TermId, Terms, deep};

/// How well the model supports a truth value for a formula.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Support {
    Contradicts,
    Silent,
    Confirms,
}

type Claim = (TermId, bool);

/// The formulas, each with its truth value, on which the truth of the assertions rests.
pub fn explanation(
    structure: &Structure,
    assertions: &[TermId],
    truth: &mut dyn FnMut(TermId) -> Option<bool>,
) -> OrderedSet<Claim> {
    let mut judge = Judge { structure, truth, known: Map::default() };
    let mut stack: Vec<Claim> = assertions.iter().map(|&formula| (formula, true)).collect();
    let mut reached = OrderedSet::default();
    while let Some(claim) = stack.pop() {
        if reached.insert(claim) {
            // Of equally good reasons, the first.
            let reasons = structure.reasons(claim).into_iter().rev();
            stack.extend(reasons.max_by_key(|reason| judge.all(reason)).unwrap_or_default());
        }
    }
    reached
}

/// The Boolean connectives of some formulas.
pub struct Structure(Map<TermId, (Op, Vec<TermId>)>);

impl Structure {
    pub fn of(t: &Terms, survey: &Survey, formulas: &[TermId]) -> Structure {
        let is_connective = |term: TermId| match t.op(term) {
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Ite => t.sort(term) == SortId::BOOL,
            _ => false,
        };
        let mut nodes = Map::default();
        let quantified = |term: TermId| {
            let is_inner = is_connective(term);
            if is_inner {
                nodes.insert(term, (t.op(term), t.args(term).to_vec()));
            } else if survey.of(term).has(Traits::QUANTIFIED) {
                nodes.insert(term, (Op::Forall, Vec::new()));
            }
            is_inner
        };
        t.post_order(formulas, quantified);
        Structure(nodes)
    }

    fn is_quantified_atom(&self, term: TermId) -> bool {
        self.0.get(&term).is_some_and(|(op, _)| *op == Op::Forall)
    }

    /// The ways in which a claim can be true, each a list of claims about its parts.
    fn reasons(&self, (term, truth): Claim) -> Vec<Vec<Claim>> {
        let Some((op, args)) = self.0.get(&term) else { return Vec::new() };
        let parts: Vec<Claim> = match (op, &args[..]) {
            (Op::Ite, &[test, yes, no]) => {
                return vec![vec![(test, true), (yes, truth)], vec![(test, false), (no, truth)]];
            }
            (Op::Not, &[inner]) => vec![(inner, !truth)],
            (Op::Implies, &[premise, conclusion]) => vec![(premise, !truth), (conclusion, truth)],
            (Op::And | Op::Or, _) => args.iter().map(|&arg| (arg, truth)).collect(),
            _ => return Vec::new(),
        };
        if (*op == Op::And) == truth {
            vec![parts]
        } else {
            parts.into_iter().map(|part| vec![part]).collect()
        }
    }
}

struct Judge<'a> {
    structure: &'a Structure,
    truth: &'a mut dyn FnMut(TermId) -> Option<bool>,
    known: Map<Claim, Support>,
}

impl Judge<'_> {
    fn all(&mut self, claims: &[Claim]) -> Support {
        claims.iter().map(|&claim| self.support(claim)).min().unwrap_or(Support::Confirms)
    }

    fn support(&mut self, claim: Claim) -> Support {
        if let Some(&known) = self.known.get(&claim) {
            return known;
        }
        let reasons = self.structure.reasons(claim);
        let support = match reasons.iter().map(|reason| deep(|| self.all(reason))).max() {
            Some(support) => support,
            None => match (self.truth)(claim.0) {
                Some(truth) if truth == claim.1 => Support::Confirms,
                Some(_) => Support::Contradicts,
                // A candidate cannot evaluate a quantifier, but gave it whatever value was needed.
                None if self.structure.is_quantified_atom(claim.0) => Support::Confirms,
                None => Support::Silent,
            },
        };
        self.known.insert(claim, support);
        support
    }
}
