//! The ground abstraction: the lowered input, the lemmas, and the engine that is told both. Others may
//! read the lowering, but can add to it only through here.

use std::ops::Deref;

use super::basis::Basis;
use super::ground::Ground;
use super::lemma::Lemma;
use super::note::Note;
use super::referee::Reply;
use crate::budget::{Budget, Reason};
use crate::check::Width;
use crate::engine::{Engines, Verdict};
use crate::laws::Laws;
use crate::lower::{Lowering, Options, Traits};
use crate::model::Value;
use crate::rewrite::{Constraint, Input, Rewriting};
use crate::scoped::{List, Members, Saved, Scoped, Table, scoped};
use crate::term::{Op, SortId, SymbolId, TermId, Terms};

#[derive(Default)]
pub struct Abstraction {
    pub(super) lowering: Lowering,
    pub(super) laws: Laws,
    /// Every ground formula so far, for the engine to take in order.
    asserted: List<(Basis, TermId)>,
    /// By position in `asserted`.
    notes: Table<usize, Note>,
    facts: Members<TermId>,
    /// The facts that say of several terms that they are distinct.
    pub(super) distinct: List<TermId>,
    /// The calls on values that have been computed, or cannot be; and terms known to be values.
    pub(super) computed: Table<TermId, Option<TermId>>,
    pub(super) values: Members<TermId>,
    told: Saved<Told>,
    engine: Option<Ground>,
    /// The assumptions of the last check, while the engine's model is still one.
    satisfied: Option<Vec<TermId>>,
}
scoped!(Abstraction: lowering, laws, asserted, notes, facts, distinct, computed, values, told; engine, satisfied);

#[derive(Clone, Copy, Default)]
struct Told {
    formulas: usize,
    is_false: bool,
}

impl Deref for Abstraction {
    type Target = Lowering;

    fn deref(&self) -> &Lowering {
        &self.lowering
    }
}

impl Abstraction {
    pub fn new(options: Options) -> Abstraction {
        Abstraction { lowering: Lowering::new(options), ..Abstraction::default() }
    }

    /// A pass takes no equation that an assertion or a query does not vouch for.
    pub fn passes(&mut self) -> &mut Rewriting {
        &mut self.lowering.rewriting
    }

    pub fn traits_mut(&mut self) -> &mut Traits {
        &mut self.lowering.traits
    }

    /// Lowers the cells of an array ahead of their use, and their total if that is wanted.
    pub fn prepare(&mut self, t: &mut Terms, term: Input, with_total: bool) {
        let Some((index, _)) = t.index_and_cell(t.sort(term.0)) else {
            self.lowering.translate(t, term);
            return;
        };
        let x = t.variable(index, &[]);
        let summand = self.lowering.translate_cell(t, term, x);
        _ = with_total.then(|| self.lowering.total(t, x, None, summand));
    }

    pub fn translate(&mut self, t: &mut Terms, term: Input) -> TermId {
        self.lowering.translate(t, term)
    }

    /// A term with constants in the place of its closed forms.
    pub fn ground(&mut self, t: &mut Terms, term: TermId) -> TermId {
        self.lowering.ground(t, term)
    }

    pub fn ground_write(&mut self, t: &mut Terms, link: SymbolId) -> Option<crate::lower::Write> {
        self.lowering.ground_write(t, link)
    }

    /// The label and children of a tree that a constructor builds.
    pub fn children(&mut self, t: &mut Terms, tree: TermId) -> Option<[TermId; 3]> {
        self.lowering.children(t, tree)
    }

    /// A part of the assertions.
    pub fn input(&mut self, t: &mut Terms, constraint: Constraint) -> Lemma {
        Lemma::fact(Basis::Input, self.lowering.constrain(t, constraint))
            .noting(self.keeps_notes(), || Note::Given(constraint.formula(), constraint.holds()))
    }

    /// That a new constant implies a formula. Unless the constant is assumed, that says nothing.
    pub fn switched(&mut self, t: &mut Terms, basis: Basis, formula: TermId) -> Lemma {
        let name = if basis == Basis::Input { "tracked" } else { "prefer" };
        Lemma::new(basis, t.fresh_constant(name, SortId::BOOL), formula)
    }

    /// The side condition of a translation, by its position.
    pub fn side_condition(&self, position: usize) -> Option<Lemma> {
        let formula = *self.side_conditions.get(position)?;
        Some(Lemma::fact(Basis::Choice, formula).noting(self.keeps_notes(), || Note::Evident))
    }

    /// Any formula at all, in a search that looks only for small models and whose failure shows nothing.
    pub fn restriction(&self, formula: TermId) -> Option<Lemma> {
        self.options.longest_range.map(|_| Lemma::fact(Basis::Input, formula))
    }

    pub fn grounded(&mut self, t: &mut Terms, lemma: Lemma) -> Lemma {
        let [premise, conclusion] = [lemma.premise, lemma.conclusion].map(|x| self.ground(t, x));
        Lemma { premise, conclusion, ..lemma }
    }

    pub fn assert(&mut self, t: &mut Terms, lemma: Lemma) {
        let Lemma { basis, premise, conclusion, note } = self.grounded(t, lemma);
        let formula = t.implies(premise, conclusion);
        if self.facts.insert(formula) {
            for part in t.conjuncts(formula) {
                self.facts.insert(part);
                self.distinct.extend((t.op(part) == Op::Distinct).then_some(part));
            }
            note.into_iter().for_each(|note| self.notes.insert(self.asserted.len(), *note));
            self.asserted.push((basis, formula));
        }
    }

    pub(super) fn keeps_notes(&self) -> bool {
        self.options.keeps_notes
    }

    /// Once a search is over: its lowering, and each formula with its note.
    pub fn into_record(self) -> (Lowering, Vec<(Basis, TermId, Option<Note>)>) {
        let noted = |(at, &(basis, formula))| (basis, formula, self.notes.get(&at).cloned());
        let formulas = self.asserted.iter().enumerate().map(noted).collect();
        (self.lowering, formulas)
    }

    pub fn asserted(&self) -> &[(Basis, TermId)] {
        &self.asserted
    }

    /// Whether a ground formula is asserted as it stands.
    pub fn is_fact(&self, formula: TermId) -> bool {
        self.facts.contains(&formula)
    }

    pub fn push(
        &mut self,
        t: &mut Terms,
        engines: &mut Engines,
        widths: &[Width],
    ) -> Result<(), Reason> {
        self.tell(t, engines, widths)?.push()?;
        self.enter();
        self.satisfied = None;
        Ok(())
    }

    pub fn pop(&mut self) -> Result<(), Reason> {
        self.leave();
        self.satisfied = None;
        self.engine.as_mut().map_or(Ok(()), Ground::pop)
    }

    /// The formulas that the engine has yet to be told.
    pub fn news(&self) -> &[(Basis, TermId)] {
        &self.asserted[self.told.formulas..]
    }

    fn is_false(&self) -> bool {
        self.told.is_false || self.news().iter().any(|&(_, formula)| formula == TermId::FALSE)
    }

    fn tell(
        &mut self,
        t: &mut Terms,
        engines: &mut Engines,
        widths: &[Width],
    ) -> Result<&mut Ground, Reason> {
        self.intact()?;
        self.told.is_false = self.is_false();
        let engine = match self.engine.take() {
            Some(engine) => self.engine.insert(engine),
            None => self.engine.insert(Ground::open(engines)?),
        };
        while let Some(&(_, formula)) = self.asserted.get(self.told.formulas) {
            engine.assert(t, formula, widths)?;
            self.told.formulas += 1;
            self.satisfied = None;
        }
        Ok(engine)
    }

    /// Whether the abstraction has a model in which `assumptions` hold, or else which of them it used.
    pub fn solve(
        &mut self,
        t: &mut Terms,
        (engines, widths): (&mut Engines, &[Width]),
        assumptions: &[TermId],
        (effort, budget): (Option<u32>, &Budget),
    ) -> Result<Reply<()>, Reason> {
        self.intact()?;
        if self.is_false() {
            return Ok(Reply::Refuted(Vec::new()));
        }
        if self.news().is_empty() && self.satisfied.as_deref() == Some(assumptions) {
            return Ok(Reply::Found(()));
        }
        self.satisfied = None;
        let engine = self.tell(t, engines, widths)?;
        Ok(match engine.check(t, assumptions, effort, budget)? {
            Verdict::Sat => {
                self.satisfied = Some(assumptions.to_vec());
                Reply::Found(())
            }
            Verdict::Unsat if assumptions.is_empty() => Reply::Refuted(Vec::new()),
            Verdict::Unsat => Reply::Refuted(engine.core(t)?),
            Verdict::Unknown(why) => Reply::Unknown(why),
        })
    }

    /// After `solve` has found a model: the values of some ground terms, in order.
    pub fn values_of(&mut self, t: &mut Terms, reads: &[TermId]) -> Result<Vec<Value>, Reason> {
        match &mut self.engine {
            Some(engine) if !reads.is_empty() => engine.values(t, reads),
            _ => Ok(Vec::new()),
        }
    }
}
