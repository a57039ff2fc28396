//! What a theory sees of the search. It can read the candidate, the domains and the kernel; it can
//! hand in a lemma, name a point or make a wish; and it can ask the referee. It cannot assert.

use super::candidate::Candidate;
use super::domain::{Added, Anchor, Domain, Domains};
use super::sample::Sample;
use super::wishes::{Purpose, Wishes};
use crate::budget::Reason;
use crate::hints::Facts;
use crate::lower::Role;
use crate::rules::{Lemma, Referee};
use crate::term::{Int, TermId, Terms};

pub struct Round<'a> {
    pub t: &'a mut Terms,
    pub facts: &'a mut Facts,
    pub domains: &'a Domains,
    /// Empty while forms are being taken in.
    pub candidate: Candidate,
    pub referee: Referee<'a>,
    added: &'a mut Added,
    wishes: &'a mut Wishes,
}

impl<'a> Round<'a> {
    pub fn new(
        t: &'a mut Terms,
        facts: &'a mut Facts,
        domains: &'a Domains,
        referee: Referee<'a>,
        added: &'a mut Added,
        wishes: &'a mut Wishes,
    ) -> Round<'a> {
        Round { t, facts, domains, candidate: Candidate::default(), referee, added, wishes }
    }

    pub fn poll(&self) -> Result<(), Reason> {
        self.referee.budget.poll()
    }

    pub fn value(&mut self, term: TermId) -> Sample {
        self.candidate.value(self.t, term)
    }

    pub fn holds(&mut self, formula: TermId) -> bool {
        self.candidate.holds(self.t, formula)
    }

    pub fn int(&mut self, term: TermId) -> Int {
        self.candidate.int(self.t, term)
    }

    /// Whether the candidate relies on a universal.
    pub fn is_true(&mut self, universal: usize) -> bool {
        let atom = self.facts.kernel.universals[universal].atom;
        !self.candidate.idle.contains(&atom) && self.holds(atom)
    }

    pub fn role(&self, term: TermId) -> Role {
        self.facts.names.role_of(self.t, term)
    }

    /// Applies a rule. Returns whether it gave a lemma that is news.
    pub fn learn(&mut self, rule: impl FnOnce(&mut Terms, &mut Facts) -> Option<Lemma>) -> bool {
        rule(self.t, self.facts).is_some_and(|lemma| self.facts.learn(self.t, lemma))
    }

    /// Applies a rule that brings a new point, and names that.
    pub fn learn_point(
        &mut self,
        domain: &Domain,
        rule: impl FnOnce(&mut Terms, &mut Facts) -> Option<(Lemma, TermId)>,
    ) -> Option<TermId> {
        let (lemma, point) = rule(self.t, self.facts)?;
        self.facts.learn(self.t, lemma);
        self.name(domain, point);
        Some(point)
    }

    /// Has the next candidate show a term's value.
    pub fn track(&mut self, term: TermId) {
        self.facts.track(self.t, term);
    }

    /// Makes a ground term a named point from the next round on. Returns whether it is new.
    pub fn name(&mut self, domain: &Domain, point: TermId) -> bool {
        !domain.points.contains(&point) && self.added.insert((domain.anchor, point)) && {
            self.track(point);
            true
        }
    }

    pub fn prefer(&mut self, purpose: Purpose, anchor: Anchor, wish: TermId) {
        let switch = self.facts.wish(self.t, wish);
        self.wishes.add(purpose, anchor, switch);
    }

    /// Whether a wish has yet to be tried at this stage of a domain, which now it has.
    pub fn is_first_try(&mut self, purpose: Purpose, domain: &Domain, stage: usize) -> bool {
        self.wishes.note_try(purpose, domain.anchor, stage)
    }
}
