//! The numbers and conditions that a value offers, and the clauses among conditions.

use super::facts::Facts;
use crate::rules::negation;
use crate::term::{BvOp, Op, SortId, SortKind, TermId, Terms};

/// How much is guessed. Each kind includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breadth {
    /// What the problem itself says of the start, and the opposite of the goal.
    Stated,
    /// Linear equations among totals and scalars, signs, inclusions and disjointness.
    Simple,
    /// More inequalities, and implications between the program's conditions.
    Wide,
}

/// An integer, a word's value, or a collection's size.
pub fn measure(t: &mut Terms, term: TermId) -> Option<TermId> {
    let op = match t.kind(t.sort(term)) {
        SortKind::Int => return Some(term),
        SortKind::BitVec(_) => Op::Bv(BvOp::ToNat),
        SortKind::Set(_) | SortKind::Bag(_) => Op::Card,
        SortKind::Seq(_) => Op::VecLen,
        _ => return None,
    };
    Some(t.make(op, &[term], SortId::INT))
}

/// What an array, a set or a bag holds at an index.
pub fn cell_of(t: &mut Terms, collection: TermId, index: TermId) -> Option<TermId> {
    match t.kind(t.sort(collection)) {
        SortKind::Set(_) => Some(t.make(Op::Member, &[index, collection], SortId::BOOL)),
        SortKind::Bag(_) => Some(t.make(Op::Count, &[index, collection], SortId::INT)),
        SortKind::Array(..) => Some(t.select(collection, index)),
        _ => None,
    }
}

pub fn disjunction(t: &mut Terms, literals: &[TermId]) -> TermId {
    match *literals {
        [] => TermId::FALSE,
        [only] => only,
        _ => t.make(Op::Or, literals, SortId::BOOL),
    }
}

impl Facts {
    /// Guesses every disjunction of at most so many of the conditions and their negations.
    pub fn guess_clauses(&mut self, t: &mut Terms, conditions: &[TermId], widest: usize) {
        let mut clauses: Vec<(usize, Vec<TermId>)> = vec![(0, Vec::new())];
        for _ in 0..widest {
            for (first, clause) in std::mem::take(&mut clauses) {
                for (at, &condition) in conditions.iter().enumerate().skip(first) {
                    for literal in [condition, negation(t, condition)] {
                        let wider = [&clause[..], &[literal]].concat();
                        let narrower = Vec::from_iter((0..wider.len()).map(|left_out| {
                            disjunction(t, &[&wider[..left_out], &wider[left_out + 1..]].concat())
                        }));
                        self.guess(disjunction(t, &wider), &narrower);
                        clauses.push((at + 1, wider));
                    }
                }
            }
        }
    }
}
