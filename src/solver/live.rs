//! The assertions in their scopes, and the one search that follows them. It takes in nothing until a
//! check needs it, and then only what is new.

use super::query::{Outcome, Query, Workshop};
use super::search::Search;
use crate::budget::Reason;
use crate::lower::Options;
use crate::scoped::{Saved, Scoped};
use crate::term::{Mark, TermId, Terms};

/// How many assertions there are of each kind.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Counts {
    plain: usize,
    tracked: usize,
}

#[derive(Default)]
pub struct Assertions {
    plain: Vec<TermId>,
    tracked: Vec<TermId>,
    /// Where each scope starts.
    scopes: Vec<Counts>,
}

impl Assertions {
    pub fn add(&mut self, formula: TermId, is_tracked: bool) {
        if is_tracked { &mut self.tracked } else { &mut self.plain }.push(formula);
    }

    pub fn push(&mut self) {
        self.scopes.push(self.counts());
    }

    pub fn pop(&mut self) {
        let start = self.scopes.pop().unwrap_or_default();
        self.plain.truncate(start.plain);
        self.tracked.truncate(start.tracked);
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn query(&self, prefer_small: bool) -> Query<'_> {
        Query { assertions: &self.plain, tracked: &self.tracked, prefer_small, is_whole: true }
    }

    fn counts(&self) -> Counts {
        Counts { plain: self.plain.len(), tracked: self.tracked.len() }
    }
}

/// What the search holds, up to and including one of its scopes.
#[derive(Clone, Copy, Default)]
struct Level {
    taken: Counts,
    /// Batches of assertions and checks so far.
    layers: usize,
    /// It refers to no later term.
    mark: Option<Mark>,
    /// A check that ended without an answer may have left work half done.
    is_spoiled: bool,
    /// The layers and hints with which it was last made ready for inner scopes.
    prepared: Option<(usize, usize)>,
}

pub struct Live {
    search: Search,
    level: Saved<Level>,
    depth: usize,
    is_checking: bool,
}

impl Live {
    pub fn new() -> Live {
        Live {
            search: Search::new(Options {
                name_writes: true,
                longest_range: None,
                ..Options::default()
            }),
            level: Saved::default(),
            depth: 0,
            is_checking: false,
        }
    }

    pub fn is_spoiled(&self) -> bool {
        self.level.is_spoiled
    }

    pub fn search(&self) -> &Search {
        &self.search
    }

    pub fn mark(&self) -> Option<Mark> {
        self.level.mark
    }

    /// Leaves the scopes beyond `depth`.
    pub fn pop_to(&mut self, depth: usize) -> Result<(), Reason> {
        while self.depth > depth {
            self.depth -= 1;
            self.level.leave();
            self.search.leave()?;
        }
        Ok(())
    }

    /// Whether the search has, or will have, taken the assertions in piece by piece, or served other checks.
    pub fn is_layered(&self, assertions: &Assertions) -> bool {
        let ends = assertions.scopes[self.depth..].iter().copied().chain([assertions.counts()]);
        let batches = ends
            .fold((0, self.level.taken), |(count, last), end| {
                (count + usize::from(end != last), end)
            })
            .0;
        self.level.layers + batches > 1
    }

    /// The search, with the scopes and assertions that are new taken in. `end_check` must follow.
    pub fn catch_up(
        &mut self,
        shop: &mut Workshop,
        assertions: &Assertions,
    ) -> Result<&mut Search, Reason> {
        if !std::mem::replace(&mut self.is_checking, true) {
            self.search.begin_check();
        }
        loop {
            let (from, to) = (
                self.level.taken,
                assertions.scopes.get(self.depth).copied().unwrap_or(assertions.counts()),
            );
            if from != to {
                (self.level.taken, self.level.layers) = (to, self.level.layers + 1);
                self.search.take_in(
                    shop,
                    &assertions.plain[from.plain..to.plain],
                    &assertions.tracked[from.tracked..to.tracked],
                )?;
            }
            if self.depth == assertions.depth() {
                return Ok(&mut self.search);
            }

            // What this scope needs is learnt here, once for all checks within it. That buries the terms
            // of the inner scopes, so it must not be repeated without cause.
            let state = Some((self.level.layers, self.search.hints()));
            let is_stale = std::mem::replace(&mut self.level.prepared, state) != state;
            if is_stale {
                self.search.anticipate(shop)?;
            }
            self.search.enter(shop)?;
            if is_stale {
                self.level.mark = Some(shop.t.mark());
            }
            self.level.enter();
            self.depth += 1;
        }
    }

    pub fn end_check(&mut self, t: &Terms, outcome: &Outcome) {
        if !std::mem::take(&mut self.is_checking) {
            return;
        }
        self.level.mark = Some(t.mark());
        self.level.layers += 1;
        self.level.is_spoiled = matches!(outcome, Outcome::Unknown(_));
    }
}
