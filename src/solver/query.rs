//! What a check is asked, what it answers, and what it works with.

use std::sync::Arc;

use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::model::Model;
use crate::term::{OrderedMap, Set, TermId, Terms};

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub assertions: &'a [TermId],
    /// Asserted too; an `Unsat` says which of these it used.
    pub tracked: &'a [TermId],
    /// Whether someone will read the model, so that a small one is worth some search.
    pub prefer_small: bool,
    /// Whether it is the user's problem, and no question that came up on the way.
    pub is_whole: bool,
}

impl<'a> Query<'a> {
    pub fn of(assertions: &'a [TermId]) -> Query<'a> {
        Query { assertions, tracked: &[], prefer_small: false, is_whole: false }
    }

    pub fn all(&self) -> Vec<TermId> {
        [self.assertions, self.tracked].concat()
    }
}

pub enum Outcome {
    Sat(Arc<Model>),
    /// Positions in `Query::tracked`.
    Unsat(Vec<usize>),
    Unknown(Reason),
}

/// An answer, or `None` from an attempt that has had its turn.
pub type Turn = Result<Option<Outcome>, Reason>;

/// Counters over all checks, by name.
pub type Counters = OrderedMap<&'static str, u64>;

pub struct Workshop<'a> {
    pub t: &'a mut Terms,
    pub engines: &'a mut Engines,
    pub counters: &'a mut Counters,
    pub budget: &'a Budget,
    /// Decides a problem of its own, from nothing.
    pub decide: fn(&mut Workshop, &Query) -> Outcome,
}

impl Workshop<'_> {
    pub fn count(&mut self, counter: &'static str, more: u64) {
        *self.counters.entry(counter).or_default() += more;
    }

    pub fn solve_apart(&mut self, formulas: &[TermId]) -> Outcome {
        (self.decide)(self, &Query::of(formulas))
    }

    /// The same under another budget.
    pub fn within<'b>(&'b mut self, budget: &'b Budget) -> Workshop<'b> {
        Workshop {
            t: self.t,
            engines: self.engines,
            counters: self.counters,
            budget,
            decide: self.decide,
        }
    }
}

/// The positions in `switches` of those that are `used`.
pub fn positions(switches: &[TermId], used: &[TermId]) -> Vec<usize> {
    let used: Set<&TermId> = used.iter().collect();
    (0..switches.len()).filter(|&at| used.contains(&switches[at])).collect()
}
