//! The refinement loop: solve the ground abstraction, let the theories check the candidate, add their
//! lemmas and repeat; when they have none, build the model and evaluate the assertions on it. A search
//! has scopes, and keeps what it learns until the scope is left.

use std::sync::Arc;

use super::oracle::judge;
use super::query::{Outcome, Turn, Workshop, positions};
use super::theories::Theories;
use crate::budget::Reason;
use crate::construct::rewired;
use crate::hints::Facts;
use crate::lower::Options;
use crate::model::Model;
use crate::rules::{Bench, Referee, Reply};
use crate::scoped::{List, Members, Saved, Scoped};
use crate::smtlib::brief;
use crate::term::{Op, OrderedSet, SortId, TermId, Terms};
use crate::theory::{
    Added, Candidate, Domains, Form, Images, Round, Stars, Universals, Wishes, candidate,
    star_question,
};
use crate::tuning::{MOST_IDLE_ROUNDS, PREFERENCE_EFFORT, PROOF_EFFORT, PROOF_ROUNDS};

pub struct Search {
    pub facts: Facts,
    pub rounds: usize,
    theories: Theories,
    /// Shared with the enclosing scope until one of them changes.
    domains: Saved<Arc<Domains>>,
    added: Added,
    /// One constant for each tracked assertion.
    switches: List<TermId>,
    /// The reads that the input made, and no lemma.
    input_reads: Members<TermId>,
    /// How many formulas the statistics have counted.
    counted: Saved<usize>,
    wishes: Wishes,
    bench: Bench,
    /// How many formulas, reads and points there are, and since which round.
    progress: (usize, usize),
}

/// How far one call of `Search::run` goes.
#[derive(Clone, Copy)]
pub struct Leash {
    pub last_round: usize,
    /// Bounds the engine's work in each round; running out of it ends the search.
    pub effort: Option<u32>,
    /// Whether universals outside the fragment are checked. A goal that needs none of them is then not
    /// buried under their instances, but a model is unlikely.
    pub goes_outside: bool,
}

/// The first assertion that is false in a model.
pub type Judge<'a> = dyn Fn(&mut Workshop, &Model) -> Result<Option<TermId>, Reason> + 'a;

/// Whether a short search of its own shows that a closed formula holds in every model, whatever the
/// recursive functions in it mean.
fn is_valid(shop: &mut Workshop, formula: TermId) -> bool {
    shop.count("closed-forms-tried", 1);
    let denied = shop.t.make(Op::Not, &[formula], SortId::BOOL);
    is_refuted(shop, &[denied], &[])
}

/// Whether a short search of its own refutes some formulas. Of recursive functions it knows only those
/// that `calls` has.
pub fn is_refuted(shop: &mut Workshop, formulas: &[TermId], calls: &[TermId]) -> bool {
    let mut search = Search::new(Options::default());
    search.begin_check();
    search.recognise(shop, &[], calls);
    let leash = Leash { last_round: PROOF_ROUNDS, effort: Some(PROOF_EFFORT), goes_outside: true };
    let outcome = search
        .lower(shop.t, formulas, &[])
        .and_then(|()| search.anticipate(shop))
        .and_then(|()| search.run(shop, leash, &|shop, model| judge(shop, model, formulas)));
    matches!(outcome, Ok(Some(Outcome::Unsat(_))))
}

impl Search {
    pub fn new(options: Options) -> Search {
        let (theories, domains, added, switches, input_reads, counted, wishes, bench, progress) =
            Default::default();
        Search {
            facts: Facts::new(options),
            rounds: 0,
            theories,
            domains,
            added,
            switches,
            input_reads,
            counted,
            wishes,
            bench,
            progress,
        }
    }

    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    pub fn switches(&self) -> &[TermId] {
        &self.switches
    }

    /// Forgets what only served the last check.
    pub fn begin_check(&mut self) {
        self.theories.begin_check();
        (self.rounds, self.progress, self.wishes) = Default::default();
    }

    /// How much it knows from scopes that have been left, which an outer scope may profit from.
    pub fn hints(&self) -> usize {
        self.theories.hints()
    }

    pub fn enter(&mut self, shop: &mut Workshop) -> Result<(), Reason> {
        self.count_lemmas(shop);
        self.facts.open_scope(shop.t, shop.engines)?;
        self.scoped_parts().into_iter().for_each(Scoped::enter);
        Ok(())
    }

    pub fn leave(&mut self) -> Result<(), Reason> {
        self.bench.clear();
        self.wishes = Wishes::default();
        self.scoped_parts().into_iter().for_each(Scoped::leave);
        self.facts.close_scope()
    }

    fn scoped_parts(&mut self) -> [&mut dyn Scoped; 6] {
        let Search {
            theories,
            domains,
            added,
            switches,
            input_reads,
            counted,
            facts: _,
            rounds: _,
            wishes: _,
            bench: _,
            progress: _,
        } = self;
        [theories, domains, added, switches, input_reads, counted]
    }

    /// Lowers more assertions. `anticipate` is to follow before the first round.
    pub fn take_in(
        &mut self,
        shop: &mut Workshop,
        assertions: &[TermId],
        tracked: &[TermId],
    ) -> Result<(), Reason> {
        self.recognise(shop, assertions, tracked);
        self.lower(shop.t, assertions, tracked)
    }

    fn recognise(&mut self, shop: &mut Workshop, assertions: &[TermId], tracked: &[TermId]) {
        let Workshop { t, engines, counters, budget, decide } = shop;
        self.facts.recognise(t, assertions, tracked, &mut |t, question| {
            is_valid(&mut Workshop { t, engines, counters, budget, decide: *decide }, question)
        });
    }

    fn lower(
        &mut self,
        t: &mut Terms,
        assertions: &[TermId],
        tracked: &[TermId],
    ) -> Result<(), Reason> {
        let known = self.facts.kernel.reads.len();
        self.switches.extend(self.facts.take_in(t, assertions, tracked));
        self.input_reads.extend(self.facts.kernel.reads[known..].iter().copied());
        self.facts.intact()?;
        self.update_domains(t);
        Ok(())
    }

    /// Adds the lemmas that input which the engine has not seen is likely to need.
    pub fn anticipate(&mut self, shop: &mut Workshop) -> Result<(), Reason> {
        let is_new = !self.facts.news().is_empty();
        self.prepare(shop)?;
        if !is_new || self.domains.all.is_empty() {
            return Ok(());
        }
        self.with_round(shop, |round, _, reads| Images::name_keys_of_input(round, reads));
        let formulas: Vec<TermId> = self.facts.news().iter().map(|&(_, formula)| formula).collect();
        self.with_round(shop, |round, _, _| Universals::anticipate(round, &formulas));
        self.prepare(shop)
    }

    fn update_domains(&mut self, t: &mut Terms) {
        if !self.domains.is_current(&self.facts, &self.added) {
            Arc::make_mut(&mut self.domains).update(t, &self.facts, &self.added);
        }
    }

    /// Does some work on a round without a candidate. It is also given the reads of the input.
    pub fn with_round<R>(
        &mut self,
        shop: &mut Workshop,
        work: impl FnOnce(&mut Round, &mut Theories, &OrderedSet<TermId>) -> R,
    ) -> R {
        self.update_domains(shop.t);
        self.resume_round(shop, &mut Candidate::default(), work)
    }

    /// The same with the domains as they are, which a candidate and its layouts refer to.
    fn resume_round<R>(
        &mut self,
        shop: &mut Workshop,
        candidate: &mut Candidate,
        work: impl FnOnce(&mut Round, &mut Theories, &OrderedSet<TermId>) -> R,
    ) -> R {
        let widths = self.facts.input.widths();
        let referee =
            Referee { bench: &mut self.bench, engines: shop.engines, budget: shop.budget, widths };
        let mut round = Round::new(
            shop.t,
            &mut self.facts,
            &self.domains,
            referee,
            &mut self.added,
            &mut self.wishes,
        );
        round.candidate = std::mem::take(candidate);
        let result = work(&mut round, &mut self.theories, &self.input_reads);
        *candidate = round.candidate;
        shop.count("pricing-queries", std::mem::take(&mut self.bench.queries));
        result
    }

    /// Adds the lemmas that new forms need whatever the candidate, until they bring no more.
    fn prepare(&mut self, shop: &mut Workshop) -> Result<(), Reason> {
        let extent = |facts: &Facts| {
            [facts.asserted().len(), facts.kernel.reads.len(), facts.kernel.opaque.len()]
        };
        loop {
            let known = extent(&self.facts);
            self.resume_round(shop, &mut Candidate::default(), |round, theories, _| {
                theories.build_automata(round)
            })?;
            self.with_round(shop, |round, theories, _| theories.prepare(round))?;
            shop.budget.poll()?;
            if known == extent(&self.facts) {
                return self.facts.intact();
            }
        }
    }

    /// Runs until there is an answer or the leash ends. An error means that this search cannot go on.
    pub fn run(&mut self, shop: &mut Workshop, leash: Leash, judge: &Judge) -> Turn {
        while self.rounds < leash.last_round {
            self.rounds += 1;
            shop.count("rounds", 1);
            self.prepare(shop)?;
            self.note_progress()?;
            if let Some(used) = self.solve(shop, leash.effort)? {
                return Ok(Some(Outcome::Unsat(used)));
            }
            if let Some(model) = self.check(shop, leash.goes_outside, judge)? {
                return Ok(Some(Outcome::Sat(Arc::new(model))));
            }
        }
        Ok(None)
    }

    /// Ends a search whose rounds have stopped adding anything.
    fn note_progress(&mut self) -> Result<(), Reason> {
        let extent = self.facts.asserted().len() + self.facts.kernel.reads.len() + self.added.len();
        if extent != self.progress.0 {
            self.progress = (extent, self.rounds);
        }
        match self.rounds - self.progress.1 < MOST_IDLE_ROUNDS {
            true => Ok(()),
            false => Err(Reason::Incomplete("the search made no progress".to_owned())),
        }
    }

    fn count_lemmas(&mut self, shop: &mut Workshop) {
        let first = std::mem::replace(&mut *self.counted, self.facts.asserted().len());
        self.facts.asserted()[first..].iter().for_each(|(basis, _)| shop.count(basis.counter(), 1));
    }

    /// Finds a candidate, or returns the tracked assertions that make the abstraction unsatisfiable.
    fn solve(
        &mut self,
        shop: &mut Workshop,
        effort: Option<u32>,
    ) -> Result<Option<Vec<usize>>, Reason> {
        self.count_lemmas(shop);
        loop {
            let assumptions: Vec<TermId> =
                self.switches.iter().copied().chain(self.wishes.switches()).collect();
            let effort = if self.wishes.is_empty() { effort } else { Some(PREFERENCE_EFFORT) };
            match self.facts.solve(shop.t, shop.engines, &assumptions, (effort, shop.budget))? {
                Reply::Found(()) => return Ok(None),
                Reply::Unknown(why) if self.wishes.is_empty() => return Err(Reason::Engine(why)),
                Reply::Unknown(_) => self.wishes.drop_all(),
                Reply::Refuted(used) if self.wishes.drop_one_of(&used) => {}
                Reply::Refuted(used) => return Ok(Some(positions(&self.switches, &used))),
            }
        }
    }

    /// Checks the engine's candidate. Gives a model that the judge accepts, or `None` when the search
    /// has something new to go on.
    fn check(
        &mut self,
        shop: &mut Workshop,
        goes_outside: bool,
        judge: &Judge,
    ) -> Result<Option<Model>, Reason> {
        let values = self.facts.values(shop.t)?;
        let mut candidate = candidate(shop.t, &self.facts, values);
        if !self.domains.all.is_empty() {
            Arc::make_mut(&mut self.domains).evaluate(shop.t, &mut candidate);
        }
        for (form, shape) in self.domains.shapes().filter(|_| !goes_outside) {
            if let (Form::Universal(at), Some(_)) = (form, shape.outside()) {
                candidate.idle.insert(self.facts.kernel.universals[at].atom);
            }
        }
        let Some(layouts) =
            self.resume_round(shop, &mut candidate, |round, theories, _| theories.check(round))?
        else {
            return Ok(None);
        };
        if !goes_outside && !self.facts.has_shifted_totals() {
            return Err(Reason::Incomplete(
                "the universals inside the fragment do not suffice".to_owned(),
            ));
        }
        let model = self.resume_round(shop, &mut candidate, |round, theories, _| {
            theories.model(round, &layouts)
        });
        self.facts.intact()?;
        if self.refute_denials(shop, &mut candidate)? {
            return Ok(None);
        }
        let objection = match judge(shop, &model) {
            Ok(None) => return Ok(Some(model)),
            Ok(Some(failed)) => {
                Reason::Incomplete(format!("no model was found for {}", brief(shop.t, failed)))
            }
            Err(reason @ Reason::Incomplete(_)) => reason,
            Err(reason) => return Err(reason),
        };
        for from_right in [false, true] {
            let other = self.resume_round(shop, &mut candidate, |round, _, _| {
                rewired(round, &model, from_right)
            });
            if let Some(other) = other
                && judge(shop, &other).is_ok_and(|failed| failed.is_none())
            {
                return Ok(Some(other));
            }
        }
        if !goes_outside {
            return Err(objection);
        }
        let is_repaired = self.resume_round(shop, &mut candidate, |round, theories, _| {
            theories.repair(round, &layouts)
        })?;
        if is_repaired { Ok(None) } else { Err(objection) }
    }

    /// Looks for the sums that the candidate says do not exist. Returns whether it found one.
    fn refute_denials(
        &mut self,
        shop: &mut Workshop,
        candidate: &mut Candidate,
    ) -> Result<bool, Reason> {
        let mut news = false;
        for star in self.resume_round(shop, candidate, |round, _, _| Stars::denied(round)) {
            let question =
                self.resume_round(shop, candidate, |round, _, _| star_question(round, &star));
            match shop.solve_apart(&[question]) {
                Outcome::Sat(model) => {
                    let found = model.decompositions.first().map_or(&[][..], Vec::as_slice);
                    news |= self.resume_round(shop, candidate, |round, theories, _| {
                        theories.stars.affirm(round, &star, found)
                    });
                }
                Outcome::Unsat(_) => {}
                Outcome::Unknown(reason) => return Err(reason),
            }
        }
        Ok(news)
    }
}
