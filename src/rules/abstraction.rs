//! The ground abstraction: the lowered input, the lemmas, and the engine that is told both. Others may
//! read the lowering, but can add to it only through here.

use std::ops::Deref;

use super::ground::Ground;
use super::lemma::Lemma;
use super::referee::Reply;
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Verdict};
use crate::lower::{Basis, Lowering, Options, Prover};
use crate::model::Value;
use crate::scoped::{Saved, Scoped};
use crate::term::{Int, Op, SortId, TermId, Terms};

pub struct Abstraction {
    pub(super) lowering: Lowering,
    engine: Option<Ground>,
    told: Saved<Told>,
    /// The assumptions of the last check, while the engine's model is still one.
    satisfied: Option<Vec<TermId>>,
}

#[derive(Clone, Copy, Default)]
struct Told {
    formulas: usize,
    opaque: usize,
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
        Abstraction {
            lowering: Lowering::new(options),
            engine: None,
            told: Saved::default(),
            satisfied: None,
        }
    }

    pub fn set_budget(&mut self, budget: &Budget) {
        self.lowering.budget = budget.clone();
    }

    /// Finds closed forms for the recursive functions and folds of a batch, before it is taken in.
    pub fn recognise(
        &mut self,
        t: &mut Terms,
        assertions: &[TermId],
        tracked: &[TermId],
        prove: &mut Prover,
    ) {
        self.lowering.recognise(t, assertions, tracked, prove);
    }

    /// Lowers `assertions`. Each of `tracked` holds when the constant returned for it is assumed.
    pub fn take_in(
        &mut self,
        t: &mut Terms,
        assertions: &[TermId],
        tracked: &[TermId],
    ) -> Vec<TermId> {
        let guard = |&formula: &TermId| (t.fresh_constant("tracked", SortId::BOOL), formula);
        let guarded: Vec<(TermId, TermId)> = tracked.iter().map(guard).collect();
        self.lowering.take_in(t, assertions, &guarded);
        guarded.into_iter().map(|(switch, _)| switch).collect()
    }

    /// Returns whether the lemma is news.
    pub fn learn(&mut self, t: &mut Terms, lemma: Lemma) -> bool {
        self.lowering.learn(t, lemma.basis, lemma.premise, lemma.conclusion)
    }

    /// A new constant that implies `wish`. Unless it is assumed, it says nothing.
    pub fn wish(&mut self, t: &mut Terms, wish: TermId) -> TermId {
        let switch = t.fresh_constant("prefer", SortId::BOOL);
        self.lowering.learn(t, Basis::Preference, switch, wish);
        switch
    }

    /// Makes a term's reads known to the candidate, and its forms to the theories.
    pub fn track(&mut self, t: &mut Terms, term: TermId) -> TermId {
        self.lowering.track(t, term)
    }

    /// A term with constants in the place of its closed forms.
    pub fn ground(&mut self, t: &mut Terms, term: TermId) -> TermId {
        self.lowering.ground(t, term)
    }

    /// The label and children of a tree that a constructor builds.
    pub fn children(&mut self, t: &mut Terms, tree: TermId) -> Option<[TermId; 3]> {
        self.lowering.children(t, tree)
    }

    pub fn enter(&mut self, t: &mut Terms, engines: &mut Engines) -> Result<(), Reason> {
        self.lowering.lower_definitions(t);
        self.tell(t, engines)?.push()?;
        self.lowering.enter();
        self.told.enter();
        self.satisfied = None;
        Ok(())
    }

    pub fn leave(&mut self) -> Result<(), Reason> {
        self.lowering.leave();
        self.lowering.resume();
        self.told.leave();
        self.satisfied = None;
        self.engine.as_mut().map_or(Ok(()), Ground::pop)
    }

    /// The formulas that the engine has yet to be told.
    pub fn news(&self) -> &[(Basis, TermId)] {
        &self.lowering.asserted[self.told.formulas..]
    }

    fn is_false(&self) -> bool {
        self.told.is_false || self.news().iter().any(|&(_, formula)| formula == TermId::FALSE)
    }

    fn tell(&mut self, t: &mut Terms, engines: &mut Engines) -> Result<&mut Ground, Reason> {
        self.refuse_invented_elements(t)?;
        self.told.is_false = self.is_false();
        let engine = match self.engine.take() {
            Some(engine) => self.engine.insert(engine),
            None => self.engine.insert(Ground::open(engines)?),
        };
        let widths = self.lowering.input.widths();
        while let Some(&(_, formula)) = self.lowering.asserted.get(self.told.formulas) {
            self.lowering.budget.poll()?;
            engine.assert(t, formula, &widths)?;
            self.told.formulas += 1;
            self.satisfied = None;
        }
        Ok(engine)
    }

    /// Naming element `n` of a sort says that it has so many. Only the input may do that.
    fn refuse_invented_elements(&mut self, t: &Terms) -> Result<(), Reason> {
        self.lowering.intact()?;
        for &term in &self.lowering.kernel.opaque[self.told.opaque..] {
            if let Op::Numeral(index) = t.op(term)
                && t.integer_at(index)
                    > self.lowering.input.last_elements.get(&t.sort(term)).unwrap_or(&Int::ZERO)
            {
                return Err(Reason::Incomplete(
                    "the search named an element that may not exist".to_owned(),
                ));
            }
        }
        self.told.opaque = self.lowering.kernel.opaque.len();
        Ok(())
    }

    /// Whether the abstraction has a model in which `assumptions` hold, or else which of them it used.
    pub fn solve(
        &mut self,
        t: &mut Terms,
        engines: &mut Engines,
        assumptions: &[TermId],
        effort: Option<u32>,
    ) -> Result<Reply<()>, Reason> {
        self.refuse_invented_elements(t)?;
        if self.is_false() {
            return Ok(Reply::Refuted(Vec::new()));
        }
        if self.lowering.asserted.is_empty() && self.lowering.kernel.reads.is_empty() {
            return Ok(Reply::Found(()));
        }
        if self.news().is_empty() && self.satisfied.as_deref() == Some(assumptions) {
            return Ok(Reply::Found(()));
        }
        let budget = self.lowering.budget.clone();
        self.satisfied = None;
        let engine = self.tell(t, engines)?;
        Ok(match engine.check(t, assumptions, effort, &budget)? {
            Verdict::Sat => {
                self.satisfied = Some(assumptions.to_vec());
                Reply::Found(())
            }
            Verdict::Unsat if assumptions.is_empty() => Reply::Refuted(Vec::new()),
            Verdict::Unsat => Reply::Refuted(engine.core(t)?),
            Verdict::Unknown(why) => Reply::Unknown(why),
        })
    }

    /// After `solve` has found a model: the values of the kernel's reads, in order.
    pub fn values(&mut self, t: &mut Terms) -> Result<Vec<Value>, Reason> {
        let reads = &self.lowering.kernel.reads;
        match &mut self.engine {
            Some(engine) if !reads.is_empty() => engine.values(t, reads),
            _ => Ok(Vec::new()),
        }
    }
}
