//! The order of proofs and runs: few guesses before many, and short runs before long ones.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::guess::guess;
use super::program::Program;
use super::run::{Frozen, run_through};
use super::sweep::{Swept, sweep};
use crate::rules::{Deduction, Renaming};
use crate::solver::guess::Breadth;
use crate::solver::query::{Outcome, Query, Turn, Workshop};
use crate::term::Set;
use crate::tuning::{MOST_ODD_STEPS, RUN_EFFORT, VERSIONS_EFFORT};

/// How many steps before and after a suspect one may act, in the order that is tried.
const WINDOWS: [(usize, usize); 7] = [(0, 0), (1, 0), (0, 1), (2, 1), (3, 2), (5, 3), (8, 8)];

/// A program, and what has been tried on it.
pub struct Follower {
    program: Program,
    /// The breadths that are yet to be tried, the widest first.
    untried: Vec<Breadth>,
    windows: Set<RangeInclusive<usize>>,
    /// The windows whose search was cut short, each with the effort for its next one.
    undecided: VecDeque<(RangeInclusive<usize>, u64)>,
    was_retry: bool,
    frozen: Option<Frozen>,
    /// The last step after which facts left the goal open.
    suspect: Option<usize>,
}

impl Follower {
    pub fn new(program: Program) -> Follower {
        let untried = vec![Breadth::Wide, Breadth::Simple, Breadth::Stated];
        let (windows, undecided) = Default::default();
        Follower {
            program,
            untried,
            windows,
            undecided,
            was_retry: false,
            frozen: None,
            suspect: None,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.untried.is_empty() && self.undecided.is_empty()
    }

    /// Tries an undecided window again, or else the next breadth of guesses. `None` when neither a proof nor a
    /// run is found.
    pub fn follow(&mut self, shop: &mut Workshop, query: &Query) -> Turn {
        let was_retry = std::mem::take(&mut self.was_retry);
        if (!was_retry || self.untried.is_empty())
            && let Some((window, effort)) = self.undecided.pop_front()
        {
            self.was_retry = true;
            return Ok(self.run(shop, query, window, effort));
        }
        let Some(breadth) = self.untried.pop() else { return Ok(None) };
        self.program.find_schemas(shop.t, shop.budget)?;
        let outcome = match self.sweep(shop, breadth) {
            Swept::Refuted(_) => Some(Outcome::Unsat((0..query.tracked.len()).collect())),
            Swept::OpenAt(step) => self.run_from(shop, query, step),
            Swept::GaveUp => None,
        };
        if outcome.is_some() || !self.untried.is_empty() {
            return Ok(outcome);
        }
        let suspects = Vec::from_iter(self.suspect.into_iter().chain(odd_steps(&self.program)));
        Ok(WINDOWS.into_iter().find_map(|reach| {
            suspects.iter().find_map(|&step| self.run_around(shop, query, step, reach))
        }))
    }

    fn sweep(&self, shop: &mut Workshop, breadth: Breadth) -> Swept {
        let facts = guess(shop.t, &self.program, breadth);
        let uses_start = breadth == Breadth::Wide || self.program.goal_mentions_start(shop.t);
        sweep(shop, &self.program, facts, uses_start)
    }

    /// A deduction that refutes the program, with its notes, and the constants that it has inlined.
    pub fn deduction(mut self, shop: &mut Workshop) -> Option<(Deduction, Renaming)> {
        self.program.deduction.notes = Some(Vec::new());
        self.program.find_schemas(shop.t, shop.budget).ok()?;
        self.untried.iter().rev().find_map(|&breadth| match self.sweep(shop, breadth) {
            Swept::Refuted(deduction) => Some((deduction, self.program.aliases.clone())),
            _ => None,
        })
    }

    /// Looks for a run where some facts have left the goal open.
    fn run_from(&mut self, shop: &mut Workshop, query: &Query, step: usize) -> Option<Outcome> {
        self.suspect = Some(step);
        // Facts that have come through many steps like this one are not what is too weak.
        if step > self.program.schemas.len() + 1 {
            return WINDOWS.into_iter().find_map(|reach| self.run_around(shop, query, step, reach));
        }
        // What is said of all states but the last can only be broken by the last step.
        [step, self.program.length()]
            .into_iter()
            .find_map(|step| self.run_around(shop, query, step, WINDOWS[0]))
    }

    fn run_around(
        &mut self,
        shop: &mut Workshop,
        query: &Query,
        step: usize,
        (before, after): (usize, usize),
    ) -> Option<Outcome> {
        shop.budget.poll().ok()?;
        let window = step.saturating_sub(before).max(1)..=(step + after).min(self.program.length());
        self.windows.insert(window.clone()).then(|| self.run(shop, query, window, RUN_EFFORT))?
    }

    fn run(
        &mut self,
        shop: &mut Workshop,
        query: &Query,
        window: RangeInclusive<usize>,
        effort: u64,
    ) -> Option<Outcome> {
        let frozen = *self.frozen.get_or_insert_with(|| Frozen::of(shop, &self.program));
        let budget = shop.budget.allowing(effort);
        let outcome = run_through(shop, query, &self.program, &window, frozen, &budget);
        if budget.poll().is_err() && effort < VERSIONS_EFFORT {
            self.undecided.push_back((window, 2 * effort));
        }
        outcome
    }
}

/// The steps that are like no other, if they are few.
fn odd_steps(program: &Program) -> Vec<usize> {
    let mut uses = vec![0; program.schemas.len()];
    program.steps.iter().for_each(|step| uses[step.schema] += 1);
    let odd: Vec<usize> =
        (1..=program.length()).filter(|step| uses[program.steps[step - 1].schema] == 1).collect();
    if odd.len() <= MOST_ODD_STEPS { odd } else { Vec::new() }
}
