//! What the workers share that run the refinement loop: on the problem itself, or on a variant of it.

use crate::budget::Reason;
use crate::solver::job::{Job, exhausted, new_search, outside};
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Query, Turn, Workshop};
use crate::solver::search::{Judge, Leash, Search};
use crate::solver::worker::{Grant, Offer, Worker};
use crate::term::TermId;
use crate::theory::Round;
use crate::tuning::{LEEWAY, MOST_LEMMAS_OUTSIDE, MOST_ROUNDS_OUTSIDE, SIDE_EFFORT, SIDE_ROUNDS};

/// Runs the main or the standing search for one turn.
pub fn go_on(search: &mut Search, shop: &mut Workshop, grant: Grant, judge: &Judge) -> Turn {
    if search.rounds == 0 {
        search.anticipate(shop)?;
    }
    advance(search, shop, grant, true, judge)
}

/// Runs a search for one turn. It can go on from there, unless this fails.
fn advance(
    search: &mut Search,
    shop: &mut Workshop,
    grant: Grant,
    goes_outside: bool,
    judge: &Judge,
) -> Turn {
    let (most, start) =
        (search.facts.asserted().len() + MOST_LEMMAS_OUTSIDE, shop.budget.work_done());
    for _ in 0..grant.rounds {
        let (before, effort) = (shop.budget.work_done(), u32::try_from(grant.units).ok());
        if before - start >= grant.units {
            break;
        }
        match search.run(shop, Leash { last_round: search.rounds + 1, effort, goes_outside }, judge)
        {
            Err(Reason::Engine(_)) if shop.budget.work_done() - before >= grant.units => {}
            Ok(None)
                if search.rounds >= MOST_ROUNDS_OUTSIDE || search.facts.asserted().len() > most =>
            {
                outside(shop.t, search).map_or(Ok(()), Err)?;
            }
            Ok(None) => {}
            turn => return turn,
        }
    }
    Ok(None)
}

/// Which answers to a variant are answers to the problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeps {
    Both,
    Models,
    Refutations,
}

type SetUp = Box<dyn Fn(&mut Round)>;

/// A search of its own, on a variant of the problem.
pub struct Side {
    pub assertions: Vec<TermId>,
    pub tracked: Vec<TermId>,
    pub keeps: Keeps,
    /// With this, totals are plain sums of so many cells.
    pub longest_range: Option<u32>,
    pub goes_outside: bool,
    pub last_round: usize,
    /// Runs before the first round.
    pub set_up: Option<SetUp>,
    pub search: Option<Search>,
}

impl Side {
    pub fn of(query: &Query) -> Side {
        Side {
            assertions: query.assertions.to_vec(),
            tracked: query.tracked.to_vec(),
            keeps: Keeps::Both,
            longest_range: None,
            goes_outside: true,
            last_round: SIDE_ROUNDS,
            set_up: None,
            search: None,
        }
    }

    /// For a model in which some more assertions hold.
    pub fn with(mut shapes: Vec<TermId>, query: &Query) -> Side {
        shapes.extend(query.assertions);
        Side { assertions: shapes, keeps: Keeps::Models, ..Side::of(query) }
    }

    pub fn offer(self, share: u64) -> Offer {
        Offer { most: SIDE_EFFORT, ..Offer::new(share, self) }
    }

    pub fn run(&mut self, shop: &mut Workshop, grant: Grant) -> Turn {
        let query = Query { tracked: &self.tracked, ..Query::of(&self.assertions) };
        let mut search = match self.search.take() {
            Some(search) => search,
            None => {
                let mut search = new_search(shop, &query, self.longest_range)?;
                search.anticipate(shop)?;
                if let Some(set_up) = &self.set_up {
                    search.with_round(shop, |round, _, _| set_up(round));
                }
                search
            }
        };
        let grant = Grant { rounds: grant.rounds.min(self.last_round - search.rounds), ..grant };
        // A model that does not count need not be judged.
        let judged = if self.keeps == Keeps::Refutations { Vec::new() } else { query.all() };
        let judge = |shop: &mut Workshop, model: &_| judge(shop, model, &judged);
        match (advance(&mut search, shop, grant, self.goes_outside, &judge)?, self.keeps) {
            (None, _) if search.rounds < self.last_round => self.search = Some(search),
            (sat @ Some(Outcome::Sat(_)), Keeps::Both | Keeps::Models) => return Ok(sat),
            (unsat @ Some(Outcome::Unsat(_)), Keeps::Both | Keeps::Refutations) => {
                return Ok(unsat);
            }
            _ => return Err(exhausted()),
        }
        Ok(None)
    }
}

impl Worker for Side {
    fn resume(&mut self, _: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        shop.attempt(grant.units.saturating_mul(LEEWAY / 2), |shop| self.run(shop, grant))
    }
}
