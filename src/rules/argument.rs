//! An argument in the input's own terms. Its facts are the assertions, what steps of a proof show, and what
//! a search has shown to follow from other facts. So each holds in every model, once the witnesses have values.

use super::connectives::negation;
use super::deduction::{Renaming, rename};
use crate::check::{Context, Rule, Step};
use crate::term::{Op, OrderedSet, SortId, TermId, Terms, conjuncts};

/// Some formulas, in which a new constant stands for each term whose meaning is not to matter.
#[derive(Clone)]
pub struct Obligation {
    pub formulas: Vec<TermId>,
    /// Each term with its constant.
    pub hidden: Vec<(TermId, TermId)>,
}

#[derive(Clone)]
pub enum Link {
    Step(Step),
    Refuted(Obligation),
}

pub struct Argument {
    context: Context,
    facts: OrderedSet<TermId>,
    links: Vec<Link>,
}

/// What a step has shown.
pub struct Shown {
    pub formula: TermId,
    /// The same as new or known facts, without a premise that is one.
    pub facts: Vec<TermId>,
    pub witnesses: Vec<TermId>,
}

impl Argument {
    pub fn new(t: &mut Terms, assertions: &[TermId]) -> Argument {
        let context = Context::new(t, assertions);
        Argument { facts: context.given.iter().copied().collect(), context, links: Vec::new() }
    }

    pub fn given(&self) -> &[TermId] {
        &self.context.given
    }

    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// A fact, with the operator at its top unfolded.
    pub fn unfolded(&mut self, t: &mut Terms, fact: TermId) -> Option<TermId> {
        let same = self.facts.contains(&fact).then(|| self.context.unfolder.top(t, fact))?;
        self.facts.insert(same);
        Some(same)
    }

    /// Takes a step, with new witnesses of some sorts.
    pub fn step(
        &mut self,
        t: &mut Terms,
        (rule, subject): (Rule, TermId),
        at: &[TermId],
        sorts: &[SortId],
    ) -> Option<Shown> {
        at.iter().chain([&subject]).all(|&term| t.is_closed(term)).then_some(())?;
        let witnesses = Vec::from_iter(sorts.iter().map(|&sort| t.fresh_input("witness", sort)));
        let step = Step { rule, subject, at: at.to_vec(), zero: Vec::new(), witnesses };
        let formula = self.context.shown_by(t, &step).ok()?;
        let conclusion = match (t.op(formula), t.args(formula)) {
            (Op::Implies, &[premise, conclusion]) if self.facts.contains(&premise) => conclusion,
            _ => formula,
        };
        let parts = conjuncts(t, &[t.without_hints(conclusion)]).into_iter();
        let facts = Vec::from_iter(parts.map(|(x, holds)| if holds { x } else { negation(t, x) }));
        self.facts.extend(&facts);
        self.links.push(Link::Step(step.clone()));
        Some(Shown { formula, facts, witnesses: step.witnesses })
    }

    /// Formulas that have no model only if a claim follows from some facts.
    pub fn question(
        &self,
        t: &mut Terms,
        (facts, claim): (&[TermId], TermId),
        hidden: &[TermId],
    ) -> Obligation {
        let mut formulas = Vec::from_iter(facts.iter().copied().filter(|x| self.facts.contains(x)));
        formulas.extend((claim != TermId::FALSE).then(|| negation(t, claim)));
        let hidden =
            OrderedSet::from_iter(hidden.iter().copied().filter(|&term| t.is_closed(term)));
        let named = hidden.into_iter().map(|term| (term, t.fresh_input("hidden", t.sort(term))));
        let hidden = Vec::from_iter(named);
        Obligation { formulas: rename(t, &formulas, &Renaming::from_iter(hidden.clone())), hidden }
    }

    /// Makes a claim a fact, if `refute` finds that its question has no model.
    pub fn prove(
        &mut self,
        t: &mut Terms,
        (facts, claim): (&[TermId], TermId),
        hidden: &[TermId],
        refute: &mut dyn FnMut(&mut Terms, &[TermId]) -> bool,
    ) -> bool {
        let question = self.question(t, (facts, claim), hidden);
        let holds = t.is_closed(claim) && refute(t, &question.formulas);
        if holds {
            self.facts.insert(claim);
            self.links.push(Link::Refuted(question));
        }
        holds
    }

    /// Does some work, and forgets its steps if it fails.
    pub fn attempt(&mut self, work: impl FnOnce(&mut Argument) -> bool) -> bool {
        let (facts, links) = (self.facts.len(), self.links.len());
        let succeeds = work(self);
        if !succeeds {
            self.facts.truncate(facts);
            self.links.truncate(links);
        }
        succeeds
    }
}
