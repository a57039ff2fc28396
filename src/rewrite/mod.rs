//! Input to input. Each pass owns its state, and gives a term that equals the one it was given in every
//! model of the assertions. Where a pass takes a guess, it has a query confirm it first.

mod cases;
mod define;
mod fold;
mod functions;
pub mod relation;

pub use define::{Constraint, Definitions, Split, split, within_universes};
pub use fold::Folds;
pub use functions::{Function, Functions, ListCells, Prover};

use crate::laws::{Kind, Laws, equations};
use crate::scoped::{Table, scoped};
use crate::term::{Op, TermId, Terms, deep};

/// A term of the input language. Lowering takes nothing else, and gives kernel terms.
#[derive(Clone, Copy, Debug)]
pub struct Input(pub TermId);

impl Input {
    /// The input term that means what a kernel term does.
    pub fn of_kernel(t: &mut Terms, term: TermId) -> Input {
        Input(t.make(Op::Lowered, &[term], t.sort(term)))
    }
}

/// The passes that are applied at the top of a term, as lowering comes to it.
#[derive(Default)]
pub struct Rewriting {
    pub definitions: Definitions,
    pub functions: Functions,
    pub folds: Folds,
    laws: Laws,
    done: Table<TermId, Option<TermId>>,
}
scoped!(Rewriting: definitions, functions, folds, laws, done);

impl Rewriting {
    /// Follows definitions and rewrites until the term has neither.
    pub fn resolve(&mut self, t: &mut Terms, mut term: TermId) -> TermId {
        loop {
            term = self.definitions.resolve(t, term);
            match self.step(t, term) {
                Some(other) => term = other,
                None => return term,
            }
        }
    }

    /// A term that is better lowered than this one.
    pub fn step(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let has_pass = match t.op(term) {
            Op::App(symbol) => self.functions.get(symbol).is_some(),
            Op::Fold | Op::SeqFold | Op::SeqUpdate | Op::SeqReplaceAll => true,
            _ => equations(t, Kind::Rewrite, term).next().is_some(),
        };
        if !has_pass {
            return None;
        }
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let other = deep(|| self.by_pass(t, term));
        self.done.insert(term, other);
        other
    }

    fn by_pass(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        match (t.op(term), t.args(term)) {
            (Op::App(_), _) => self.functions.closed_call(t, term),
            (Op::Fold | Op::SeqFold, &[.., collection]) => {
                let collection = self.resolve(t, collection);
                self.folds.unfolded(t, &mut self.functions, term, collection)
            }
            // The language has no name for a write to one cell of a sequence.
            (Op::SeqUpdate, &[whole, index, patch]) => {
                let patch = Some(self.resolve(t, patch)).filter(|&own| t.op(own) == Op::SeqUnit)?;
                Some(t.make(Op::VecSet, &[whole, index, t.args(patch)[0]], t.sort(term)))
            }
            (Op::SeqReplaceAll, _) => self.by_law(t, Kind::Rewrite, term).or_else(|| {
                fold::replaced_throughout(t, (&mut self.functions, &mut self.laws), term)
            }),
            _ => self.by_law(t, Kind::Rewrite, term),
        }
    }

    /// The right side of the first equation of a kind whose left side is `term`.
    pub fn by_law(&mut self, t: &mut Terms, kind: Kind, term: TermId) -> Option<TermId> {
        self.law_for(t, kind, term).map(|(.., right)| right)
    }

    /// The same, after that law's name and arguments.
    pub fn law_for(
        &mut self,
        t: &mut Terms,
        kind: Kind,
        term: TermId,
    ) -> Option<(&'static str, Vec<TermId>, TermId)> {
        equations(t, kind, term).find_map(|law| {
            let reading = law.reading(t, term, &mut |t, part| self.resolve(t, part))?;
            Some((law.name, reading.arguments().to_vec(), self.laws.instance(t, reading)?))
        })
    }
}
