//! One check, as its workers see it: the assertions, and what several of them would each compute.

use std::rc::Rc;

use super::horn;
use super::live::{Assertions, Live};
use super::query::{Query, Workshop};
use super::relations::Problem;
use super::search::{Judge, Search};
use super::triggers::{Script, Traits};
use crate::budget::Reason;
use crate::lower::Options;
use crate::smtlib::brief;
use crate::term::Terms;
use crate::tuning::{BEFORE_RESTART, GLANCE, HANDICAP, LEEWAY, RESTART_FOR_A_NODE};

/// The search that follows the assertions in their scopes, and those.
pub type Standing<'a> = (&'a mut Live, &'a Assertions);

/// Which of the threads this is that run one worker.
#[derive(Clone, Copy)]
pub struct Lane {
    pub own: usize,
    pub lanes: usize,
}

impl Lane {
    /// Whether one of so many ways is this thread's. The last thread has all that are left.
    pub fn has(self, way: usize, ways: usize) -> bool {
        way.min(self.lanes - 1) == self.own % ways
    }
}

pub struct Job<'a> {
    pub query: &'a Query<'a>,
    /// It sees the models of the main and the standing search; any other is evaluated in full.
    pub judge: &'a Judge<'a>,
    /// The number of terms.
    pub size: usize,
    pub script: Option<Script<'a>>,
    /// Whether the standing search takes the assertions in piece by piece, or has served other checks.
    /// If not, it is the main search too.
    pub is_layered: bool,
    /// Whether it asks for a better value in a problem that was written out.
    pub improves_a_puzzle: bool,
    pub lane: Lane,
    /// Why the main search cannot go on.
    pub stuck: Option<Reason>,
    /// Whether its last turn ended for want of units, so that its rounds are hard.
    pub is_strained: bool,
    /// The assertions as a problem about relations, once that has been asked.
    pub relations: Option<Option<Rc<Problem>>>,
    /// The assertions as Horn clauses, if the check reads them so.
    pub clauses: Option<horn::Problem<'a>>,
    standing: Option<Standing<'a>>,
    own: Option<Search>,
    lowered: Result<bool, Reason>,
    /// The allowance that lowering last ran out of.
    too_little: u64,
    is_standing_spoiled: bool,
}

pub fn new_search(
    shop: &mut Workshop,
    query: &Query,
    longest_range: Option<u32>,
) -> Result<Search, Reason> {
    let mut search =
        Search::new(Options { name_writes: true, longest_range, ..Options::default() });
    search.begin_check();
    search.take_in(shop, query.assertions, query.tracked)?;
    Ok(search)
}

/// Names the first form that lies outside the decided fragments, if there is one.
pub fn outside(t: &Terms, search: &Search) -> Option<Reason> {
    let (term, why) = search.domains().first_outside(t, &search.facts)?;
    Some(Reason::Incomplete(format!(
        "{} lies outside the decided fragments: {why}",
        brief(t, term)
    )))
}

impl<'a> Job<'a> {
    pub fn new(t: &Terms, query: &'a Query<'a>, judge: &'a Judge<'a>) -> Job<'a> {
        Job::of_size(t.post_order(&query.all(), |_| true).len(), query, judge)
    }

    /// A check that the user has asked for.
    pub fn of_script(
        query: &'a Query<'a>,
        judge: &'a Judge<'a>,
        standing: Standing<'a>,
        script: Script<'a>,
    ) -> Job<'a> {
        let (size, is_layered) = (script.summary.nodes, standing.0.is_layered(standing.1));
        Job {
            script: Some(script),
            standing: Some(standing),
            is_layered,
            ..Job::of_size(size, query, judge)
        }
    }

    fn of_size(size: usize, query: &'a Query<'a>, judge: &'a Judge<'a>) -> Job<'a> {
        Job {
            query,
            judge,
            size,
            script: None,
            is_layered: false,
            improves_a_puzzle: false,
            lane: Lane { own: 0, lanes: 1 },
            stuck: None,
            is_strained: false,
            relations: None,
            clauses: None,
            standing: None,
            own: None,
            lowered: Ok(false),
            too_little: 0,
            is_standing_spoiled: false,
        }
    }

    /// The work that the check is worth to those who read the assertions by their meaning.
    pub fn patience(&self) -> u64 {
        self.script.as_ref().map_or(u64::MAX, Script::patience)
    }

    /// By how much their shares are divided in a round, as long as Z3 is at work on the script.
    pub fn handicap(&self, round: u32) -> u64 {
        let least = match &self.script {
            Some(script) if script.suits_preprocessing() => 1,
            Some(own) if own.is_for_instantiation() && !own.has(Traits::FOREIGN) => HANDICAP / 4,
            _ => return 1,
        };
        HANDICAP.checked_shr(round).unwrap_or(0).max(least)
    }

    /// What a search by Z3's instantiation gets before it is taken to have started badly.
    pub fn before_restart(&self) -> u64 {
        BEFORE_RESTART.min(GLANCE + RESTART_FOR_A_NODE * self.size as u64)
    }

    /// The round from which the main search is worth setting up.
    pub fn first_round_of_main(&self) -> u32 {
        match &self.relations {
            Some(Some(problem)) => {
                if problem.rewritten.has_totals {
                    1
                } else {
                    3
                }
            }
            _ => self.is_layered.into(),
        }
    }

    /// How far a turn of the main or the standing search may overrun before that is dropped. Lowering and
    /// the theories cannot be resumed, so they are cut short only where Z3 may do better.
    pub fn leeway(&self, units: u64) -> u64 {
        match self.script.as_ref().is_some_and(Script::is_for_instantiation) {
            true => units.saturating_mul(LEEWAY),
            false => u64::MAX,
        }
    }

    /// Sets up the main search. `false` if that takes more than a turn of so many units allows.
    pub fn lower(&mut self, shop: &mut Workshop, units: u64) -> Result<bool, Reason> {
        let allowance = self.leeway(units);
        if self.lowered == Ok(false) && allowance > self.too_little {
            self.lowered =
                match shop.attempt(allowance, |shop| self.with_main(shop, |_, _| Ok(true))) {
                    Err(Reason::Resources) => {
                        self.too_little = allowance;
                        Ok(false)
                    }
                    lowered => lowered,
                };
        }
        self.lowered.clone()
    }

    /// The main search, if it is set up.
    pub fn main(&self) -> Option<&Search> {
        let standing =
            self.standing.as_ref().filter(|_| !self.is_layered && self.lowered == Ok(true));
        self.own.as_ref().or(standing.map(|(live, _)| live.search()))
    }

    /// Works on the main search, which takes in all assertions at once.
    pub fn with_main<R>(
        &mut self,
        shop: &mut Workshop,
        work: impl FnOnce(&mut Search, &mut Workshop) -> Result<R, Reason>,
    ) -> Result<R, Reason> {
        let result = if self.standing.is_some() && !self.is_layered {
            self.with_standing(shop, work)
        } else {
            let mut search =
                self.own.take().map_or_else(|| new_search(shop, self.query, None), Ok)?;
            let result = shop.budget.guard(|| work(&mut search, shop)).flatten();
            self.own = (!is_cut_short(&result)).then_some(search);
            result
        };
        if is_cut_short(&result) {
            self.lowered = Ok(false);
        }
        result
    }

    pub fn with_standing<R>(
        &mut self,
        shop: &mut Workshop,
        work: impl FnOnce(&mut Search, &mut Workshop) -> Result<R, Reason>,
    ) -> Result<R, Reason> {
        let Some((live, assertions)) = &mut self.standing else { return Err(exhausted()) };
        let result = shop.budget.guard(|| work(live.catch_up(shop, assertions)?, shop)).flatten();
        self.is_standing_spoiled |= result.is_err();
        if is_cut_short(&result) {
            **live = Live::new();
        }
        result
    }

    /// What keeps the main search from an answer.
    pub fn obstacle(&self, t: &Terms) -> Option<Reason> {
        if let Some(problem) = &self.clauses {
            return problem.findings.open_goal(t).map(Reason::Incomplete);
        }
        let named = self.main().and_then(|search| outside(t, search));
        self.lowered.clone().err().or(named).or(self.stuck.clone())
    }

    /// Drops a standing search that has failed, since it may have left work half done.
    pub fn close(&mut self) {
        if let (Some((live, _)), true) = (&mut self.standing, self.is_standing_spoiled) {
            (**live, self.lowered) = (Live::new(), Ok(false));
        }
    }

    /// Goes on in a copy of the store that another thread has added to. All that refers to our own
    /// additions is dropped.
    pub fn adopt(&mut self, shop: &mut Workshop, terms: Terms, findings: Option<horn::Findings>) {
        if let Some((own, theirs)) = self.clauses.take().zip(findings) {
            *own.findings = theirs;
        }
        (self.own, self.relations, self.lowered, self.is_standing_spoiled) =
            (None, None, Ok(false), true);
        self.close();
        self.script.iter_mut().for_each(Script::close_engine);
        shop.engines.renew();
        *shop.t = terms;
    }
}

/// For a worker that has nothing left to try.
pub fn exhausted() -> Reason {
    Reason::Incomplete("the search made no progress".to_owned())
}

/// Whether a search was stopped at some step, and not between two.
fn is_cut_short<R>(result: &Result<R, Reason>) -> bool {
    !matches!(result, Ok(_) | Err(Reason::Incomplete(_) | Reason::Engine(_)))
}
