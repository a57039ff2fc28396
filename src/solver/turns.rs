//! Who works on a check when. The refinement loop does nearly all. When it is slow to end, a search
//! among small models, a search that counts ranks, and the engine's own quantifier instantiation each
//! get a turn. Turns are measured in rounds and in the engine's effort, never in time, so answers are
//! reproducible.

use super::core::{Core, Outcome, Query};
use super::delegate::{delegate, is_plain};
use super::search::Search;
use crate::budget::{Budget, Reason};
use crate::lower::{Names, Options};
use crate::smtlib::brief;
use crate::term::{Op, SortId, SortKind, Symbol, TermId, Terms};
use crate::theory::{Check, Form};

/// After so many rounds in all, ranges of at most so many cells get a turn.
const SCHEDULE: [(usize, u32); 3] = [(12, 3), (30, 6), (120, 16)];
/// The longest range in a model that is made small for people.
const READABLE_RANGE: u32 = 4;
/// The levels of a small tree.
const SMALL_TREE: u32 = 4;
/// Rounds, and the engine's effort in each, for a search beside the main one.
const SIDE_ROUNDS: usize = 60;
const SIDE_EFFORT: u32 = 5_000_000;
/// The engine's effort for its first turn with quantifiers; each later one gets four times more.
const QUANTIFIER_EFFORT: u32 = 4_000_000;
/// With so few universals, of at most two variables, the loop has so many rounds before that.
const FEW_UNIVERSALS: usize = 8;
const HEAD_START: usize = 4;
/// Outside the decided fragments, the loop stops after so many rounds, or so many lemmas in one turn.
const MOST_ROUNDS_OUTSIDE: usize = 600;
const MOST_LEMMAS_OUTSIDE: usize = 20_000;

type Turn = Result<Option<Outcome>, Reason>;

pub struct Turns<'a> {
    pub t: &'a mut Terms,
    pub core: &'a mut Core,
    pub query: &'a Query<'a>,
    pub budget: &'a Budget,
}

impl Turns<'_> {
    pub fn decide(mut self, main: &mut Search) -> Result<Outcome, Reason> {
        let outcome = self.take_turns(main)?;
        if !(self.query.prefer_small && matches!(outcome, Outcome::Sat(_))) {
            return Ok(outcome);
        }
        for longest in main
            .lowering
            .input
            .traits
            .has_ranges
            .then_some(Some(READABLE_RANGE))
            .into_iter()
            .chain([None])
        {
            let prefer = |check: &mut Check| {
                check.prefer_small_numbers();
                true
            };
            if let Ok(Some(smaller @ Outcome::Sat(_))) =
                self.side_search(longest, SIDE_ROUNDS, prefer)
            {
                return Ok(smaller);
            }
        }
        Ok(outcome)
    }

    fn take_turns(&mut self, main: &mut Search) -> Result<Outcome, Reason> {
        main.lowering.intact()?;
        main.domains.update(self.t, &main.lowering);
        // Determinising several languages is costly, and a model is usually a small tree.
        if main.lowering.kernel.trees.values().any(|tree| tree.languages.len() > 1)
            && let Some(outcome) = self.search_small_trees(main)?
        {
            return Ok(outcome);
        }
        let is_quantified = main
            .domains
            .shapes()
            .any(|(form, shape)| matches!(form, Form::Universal(_)) && shape.outside().is_some());
        let is_plain = is_quantified && is_plain(self.t, &main.assertions);
        let (mut effort, mut stuck) = (QUANTIFIER_EFFORT, None);
        if is_quantified && let Some(outcome) = self.open_with_quantifiers(main, is_plain)? {
            return Ok(outcome);
        }
        for turn in SCHEDULE.map(Some).into_iter().chain([None]) {
            if stuck.is_none() {
                match self.advance(main, turn.map_or(usize::MAX, |(rounds, _)| rounds)) {
                    Ok(Some(outcome)) => return Ok(outcome),
                    Ok(None) => {}
                    Err(reason @ (Reason::Incomplete(_) | Reason::Engine(_))) => {
                        stuck = Some(reason)
                    }
                    Err(reason) => return Err(reason),
                }
            }
            let mut outcome = None;
            if let Some((rounds, longest)) = turn.filter(|_| main.lowering.input.traits.has_ranges)
            {
                outcome = self.side_search(Some(longest), SIDE_ROUNDS, |_| true)?;
                if outcome.is_none() && !main.lowering.kernel.images.is_empty() {
                    outcome = self.side_search(None, 3 * rounds, |check| check.transfer_ranks())?;
                }
            }
            effort *= 4;
            if outcome.is_none() && is_quantified {
                outcome =
                    self.delegate(main, is_plain, (turn.is_some() || !is_plain).then_some(effort))?;
            }
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
        }
        Err(self
            .outside(main)
            .or(stuck)
            .unwrap_or(Reason::Incomplete("the search made no progress".to_owned())))
    }

    /// The first attempts on a problem with quantifiers outside the fragment. A few suit the loop; among
    /// many, the engine's matching finds the ones that matter sooner.
    fn open_with_quantifiers(&mut self, main: &mut Search, is_plain: bool) -> Turn {
        main.effort = is_plain.then_some(SIDE_EFFORT);
        let is_few = main.lowering.kernel.universals.len() <= FEW_UNIVERSALS;
        if is_few && main.lowering.kernel.universals.iter().all(|each| each.variables.len() <= 2) {
            let turn = self.advance(main, HEAD_START);
            if let Some(outcome) = self.optional(turn)? {
                return Ok(Some(outcome));
            }
        }
        let effort = if is_plain { QUANTIFIER_EFFORT } else { QUANTIFIER_EFFORT / 16 };
        let outcome =
            if is_plain || !is_few { self.delegate(main, is_plain, Some(effort))? } else { None };
        if outcome.is_some() || is_plain || is_few {
            return Ok(outcome);
        }
        self.side_search(None, SCHEDULE[0].0, |check| {
            check.stay_inside();
            true
        })
    }

    /// Runs the loop up to a round, or to the limits outside the decided fragments.
    fn advance(&mut self, main: &mut Search, last: usize) -> Turn {
        let lemmas = |main: &Search| main.lowering.asserted.len();
        let most = lemmas(main) + MOST_LEMMAS_OUTSIDE;
        while main.rounds < last {
            if let Some(outcome) = main.run(self.t, self.core, main.rounds + 1, self.budget)? {
                return Ok(Some(outcome));
            }
            if (main.rounds >= MOST_ROUNDS_OUTSIDE || lemmas(main) > most)
                && let Some(reason) = self.outside(main)
            {
                return Err(reason);
            }
        }
        Ok(None)
    }

    /// A search of its own, which `set_up` may call off. With `longest_range` its totals are plain
    /// sums, and only a model counts as an answer.
    fn side_search(
        &mut self,
        longest_range: Option<u32>,
        rounds: usize,
        set_up: impl FnOnce(&mut Check) -> bool,
    ) -> Turn {
        let options = Options { name_writes: true, longest_range };
        let mut search = Search::new(self.t, Names::default(), self.query, options, self.budget);
        search.effort = Some(SIDE_EFFORT);
        let mut check = search.check(self.t, self.core, self.budget);
        let turn = match check.prepare().map(|()| set_up(&mut check)) {
            Ok(true) => search.run(self.t, self.core, rounds, self.budget),
            _ => Ok(None),
        };
        Ok(self
            .optional(turn)?
            .filter(|outcome| longest_range.is_none() || matches!(outcome, Outcome::Sat(_))))
    }

    /// A model in which each declared tree has at most `SMALL_TREE` levels.
    fn search_small_trees(&mut self, main: &Search) -> Turn {
        let mut assertions = Vec::new();
        for &tree in main.lowering.kernel.trees.keys() {
            if matches!(self.t.op(tree), Op::App(symbol) if !self.t.symbol(symbol).internal && self.t.args(tree).is_empty())
            {
                let shape = any_tree(self.t, self.t.sort(tree), SMALL_TREE);
                assertions.push(self.t.make(Op::Eq, &[tree, shape], SortId::BOOL));
            }
        }
        assertions.extend(self.query.assertions);
        let query = Query { assertions: &assertions, ..*self.query };
        let mut turns = Turns { t: self.t, core: self.core, query: &query, budget: self.budget };
        Ok(turns
            .side_search(None, SIDE_ROUNDS, |_| true)?
            .filter(|outcome| matches!(outcome, Outcome::Sat(_))))
    }

    fn delegate(&mut self, main: &Search, is_plain: bool, effort: Option<u32>) -> Turn {
        let turn = delegate(self.t, self.core, (self.query, main), is_plain, effort, self.budget);
        self.optional(turn)
    }

    /// Lets a turn fail for any reason but the budget.
    fn optional(&self, turn: Turn) -> Turn {
        turn.or_else(|_| self.budget.poll().map(|()| None))
    }

    /// Names the first form that lies outside the decided fragments, if there is one.
    fn outside(&self, main: &Search) -> Option<Reason> {
        let (term, why) = main.domains.first_outside(self.t, &main.lowering)?;
        Some(Reason::Incomplete(format!(
            "{} lies outside the decided fragments: {why}",
            brief(self.t, term)
        )))
    }
}

/// An input term over new constants that can be any tree of so many levels.
fn any_tree(t: &mut Terms, sort: SortId, levels: u32) -> TermId {
    let empty = t.make(Op::TreeEmpty, &[], sort);
    let (SortKind::Tree(label), 1..) = (t.kind(sort), levels) else { return empty };
    let [is_node, label] = [SortId::BOOL, label].map(|result| {
        let symbol = t.declare(Symbol {
            name: "part".to_owned(),
            parameters: Vec::new(),
            result,
            internal: false,
        });
        t.app(symbol, &[])
    });
    let parts = [label, any_tree(t, sort, levels - 1), any_tree(t, sort, levels - 1)];
    let node = t.make(Op::TreeNode, &parts, sort);
    t.make(Op::Ite, &[is_node, node, empty], sort)
}
