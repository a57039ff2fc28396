//! Calls of recursive functions. The engine sees each as a free value until a candidate depends on it.

use super::domain::Anchor;
use super::round::Round;
use super::wishes::Purpose;
use crate::budget::Reason;
use crate::term::{SortId, TermId};

/// It remembers nothing beyond a check.
#[derive(Default)]
pub struct Calls {
    unfolded: usize,
}

/// The calls from a position on that are not unfolded, each with its guard.
fn frontier(round: &Round, first: usize) -> Vec<(TermId, TermId)> {
    let calls = round.facts.recursion.calls[first..].iter();
    calls
        .filter(|(_, state)| !state.is_unfolded)
        .map(|(&call, state)| (call, state.guard))
        .collect()
}

impl Calls {
    /// Unfolds the calls whose guards hold. Returns whether there were any.
    pub fn check(&mut self, round: &mut Round) -> Result<bool, Reason> {
        let mut needed = frontier(round, 0);
        needed.retain(|&(_, guard)| round.holds(guard));
        self.unfold(round, needed)
    }

    /// After a model has failed: a later mention of a call need not be under the guard of the first.
    pub fn unfold_all(&mut self, round: &mut Round) -> Result<bool, Reason> {
        self.unfold(round, frontier(round, 0))
    }

    /// Goes on to the calls that these make, by half as many as there were so far. So depth `n` takes
    /// `log n` rounds.
    fn unfold(
        &mut self,
        round: &mut Round,
        mut level: Vec<(TermId, TermId)>,
    ) -> Result<bool, Reason> {
        if level.is_empty() {
            return Ok(false);
        }
        let most = self.unfolded + self.unfolded / 2;
        while !level.is_empty() {
            let known = round.facts.recursion.calls.len();
            for (call, _) in level {
                round.poll()?;
                round.facts.unfold(round.t, call);
                self.unfolded += 1;
            }
            level = frontier(round, known);
            level.truncate(most.saturating_sub(self.unfolded));
        }
        // A model is likeliest among those that need no further call.
        let guards: Vec<TermId> = frontier(round, 0).into_iter().map(|(_, guard)| guard).collect();
        let goes_on = round.t.or(&guards);
        if goes_on != TermId::TRUE && goes_on != TermId::FALSE {
            let ends = round.t.not(goes_on);
            round.prefer(Purpose::Unfolded, Anchor::Sort(SortId::BOOL), ends);
        }
        Ok(true)
    }
}
