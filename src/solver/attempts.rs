//! Runs the strategy on one check, and says what each of its conditions and attempts means.

use super::delegate::{delegate, is_plain};
use super::induction::with_bound_arguments;
use super::live::{Assertions, Live};
use super::oracle::judge;
use super::pigeonhole::{counts_of_values, with_members};
use super::query::{Outcome, Query, Turn, Workshop};
use super::relations::{decide_relations, search_few_rows};
use super::search::{Judge, Leash, Search};
use super::strategy::{Attempt, Condition, READABLE_RANGES, STRATEGY};
use super::templates::{banded_matrices, small_trees};
use super::versions::{Follower, Program};
use crate::budget::Reason;
use crate::hints::Kernel;
use crate::lower::Options;
use crate::rewrite::relation::{has_nested_collections, is_relational};
use crate::smtlib::brief;
use crate::term::{OrderedSet, SortId, TermId, Terms};
use crate::theory::{Anchor, Form, Purpose, Round, Transfers};
use crate::tuning::{
    FEW_UNIVERSALS, LONG_PROGRAM, MOST_LEMMAS_OUTSIDE, MOST_ROUNDS_OUTSIDE, MOST_SMALL_NUMBERS,
    SIDE_EFFORT, SIDE_ROUNDS, SMALL_PROBLEM, UNLIKE_STEPS, VERSIONS_EFFORT,
};

/// The search that follows the assertions in their scopes, and those.
pub type Standing<'a> = (&'a mut Live, &'a Assertions);

struct Attempts<'a, 'w> {
    shop: &'a mut Workshop<'w>,
    query: &'a Query<'a>,
    judge: &'a Judge<'a>,
    standing: Option<Standing<'a>>,
    /// The main search, unless that is the standing one.
    own: Option<Search>,
    /// Why the main search cannot go on.
    stuck: Option<Reason>,
    tried: Vec<Attempt>,
    is_layered: bool,
    is_strained: bool,
    is_plain: Option<bool>,
    /// The problem as a program, once that has been asked.
    follower: Option<Option<Follower>>,
}

/// Decides a problem from nothing.
pub fn decide_apart(shop: &mut Workshop, query: &Query) -> Outcome {
    let assertions = query.all();
    let judge = |shop: &mut Workshop, model: &_| judge(shop, model, &assertions);
    shop.budget.guard(|| decide(shop, query, None, &judge)).unwrap_or_else(Outcome::Unknown)
}

/// `judge` sees the models of the main search; any other is evaluated in full.
pub fn decide<'a>(
    shop: &'a mut Workshop,
    query: &'a Query,
    standing: Option<Standing<'a>>,
    judge: &'a Judge,
) -> Outcome {
    let is_layered =
        standing.as_ref().is_some_and(|(live, assertions)| live.is_layered(assertions));
    let mut attempts = Attempts {
        shop,
        query,
        judge,
        standing,
        own: None,
        stuck: None,
        tried: Vec::new(),
        is_layered,
        is_strained: false,
        is_plain: None,
        follower: None,
    };
    match attempts.first_answer() {
        Ok(Outcome::Sat(model)) if query.prefer_small => {
            attempts.readable().unwrap_or(Outcome::Sat(model))
        }
        outcome => outcome.unwrap_or_else(Outcome::Unknown),
    }
}

fn new_search(
    shop: &mut Workshop,
    query: &Query,
    longest_range: Option<u32>,
) -> Result<Search, Reason> {
    let mut search = Search::new(Options { name_writes: true, longest_range });
    search.begin_check();
    search.take_in(shop, query.assertions, query.tracked)?;
    Ok(search)
}

impl<'w> Attempts<'_, 'w> {
    fn first_answer(&mut self) -> Result<Outcome, Reason> {
        'rows: for &(conditions, attempt) in STRATEGY {
            for &condition in conditions {
                if !self.holds(condition)? {
                    continue 'rows;
                }
            }
            if attempt.is_template() && self.tried.contains(&attempt) {
                continue;
            }
            self.tried.push(attempt);
            if let Some(outcome) = self.attempt(attempt)? {
                return Ok(outcome);
            }
        }
        let (search, shop) = self.main()?;
        let reason = outside(shop.t, search).or(self.stuck.take());
        Err(reason.unwrap_or(Reason::Incomplete("the search made no progress".to_owned())))
    }

    fn main(&mut self) -> Result<(&mut Search, &mut Workshop<'w>), Reason> {
        let search = match (&mut self.standing, &mut self.own) {
            (Some((live, assertions)), _) => live.catch_up(self.shop, assertions)?,
            (_, Some(own)) => own,
            (_, none) => none.insert(new_search(self.shop, self.query, None)?),
        };
        Ok((search, self.shop))
    }

    fn holds(&mut self, condition: Condition) -> Result<bool, Reason> {
        Ok(match condition {
            Condition::Layered => self.is_layered,
            Condition::Strained => self.is_strained,
            Condition::Small => self.query.is_whole && self.size() <= SMALL_PROBLEM,
            Condition::Flat => !self.is_layered,
            Condition::Steps => self.follower().is_some(),
            Condition::ManySteps => self
                .follower()
                .is_some_and(|(follower, _)| follower.program.length() > LONG_PROGRAM),
            Condition::Regular => self.follower().map_or(Ok(false), |(follower, shop)| {
                follower.program.is_regular(shop.t, shop.budget)
            })?,
            Condition::Relational => {
                self.query.is_whole
                    && self.shop.t.has_tuples()
                    && is_relational(self.shop.t, &self.query.all())
            }
            Condition::Nested => {
                self.query.is_whole && has_nested_collections(self.shop.t, &self.query.all())
            }
            Condition::Plain => self.is_plain(),
            Condition::Mixed => !self.is_plain(),
            Condition::Trees => !self.main()?.0.facts.trees.is_empty(),
            Condition::Languages => {
                let trees = self.main()?.0.facts.trees.values();
                OrderedSet::from_iter(trees.flat_map(|tree| &tree.languages)).len() > 1
            }
            Condition::Ranges => self.main()?.0.facts.traits.has_ranges,
            Condition::Stars => !self.kernel()?.stars.is_empty(),
            Condition::Images => !self.main()?.0.facts.images.is_empty(),
            Condition::Shifts => self.main()?.0.facts.has_shifted_totals(),
            Condition::Summarised => self.main()?.0.facts.recursion.replaces_axioms(),
            Condition::Calls => !self.main()?.0.facts.recursion.calls.is_empty(),
            Condition::Quantified if !self.main()?.0.facts.recursion.partial.is_empty() => true,
            Condition::Quantified => {
                let mut shapes = self.main()?.0.domains().shapes();
                shapes.any(|(form, shape)| {
                    matches!(form, Form::Universal(_)) && shape.outside().is_some()
                })
            }
            Condition::Diagonal => {
                self.main()?.0.domains().shapes().any(|(_, shape)| shape.has_diagonal())
            }
            Condition::Few => self.kernel()?.universals.len() <= FEW_UNIVERSALS,
            Condition::Many => self.kernel()?.universals.len() > FEW_UNIVERSALS,
            Condition::Narrow => {
                self.kernel()?.universals.iter().all(|each| each.variables.len() <= 2)
            }
        })
    }

    fn size(&self) -> usize {
        self.shop.t.post_order(&self.query.all(), |_| true).len()
    }

    fn kernel(&mut self) -> Result<&Kernel, Reason> {
        Ok(&self.main()?.0.facts.kernel)
    }

    /// `None` unless the problem is a program on which something is left to try.
    fn follower(&mut self) -> Option<(&mut Follower, &mut Workshop<'w>)> {
        let (query, Workshop { t, .. }) = (self.query, &mut *self.shop);
        let follower = self.follower.get_or_insert_with(|| {
            query.is_whole.then(|| Program::of(t, &query.all()))?.map(Follower::new)
        });
        Some((follower.as_mut().filter(|follower| !follower.is_exhausted())?, self.shop))
    }

    fn is_plain(&mut self) -> bool {
        *self.is_plain.get_or_insert_with(|| is_plain(self.shop.t, &self.query.all()))
    }

    fn attempt(&mut self, attempt: Attempt) -> Turn {
        let inside = |last_round: usize| Leash {
            last_round,
            effort: Some(SIDE_EFFORT),
            goes_outside: false,
        };
        let rounds = |last_round: usize| Leash { goes_outside: true, ..inside(last_round) };
        let turn = match attempt {
            Attempt::Loop { last_round, effort } => return self.advance(last_round, effort),
            Attempt::Afresh => {
                (self.standing, self.stuck, self.is_layered) = (None, None, false);
                Ok(None)
            }
            Attempt::Reseeded(later, effort) => {
                let seed = self.shop.engines.seed;
                self.shop.engines.seed = seed.wrapping_add(later);
                let budget = self.shop.budget.allowing(effort.into());
                let turn = budget.guard(|| self.start_over(effort)).flatten();
                self.shop.engines.seed = seed;
                turn
            }
            Attempt::Glance(shares) => {
                let size = self.size();
                let (steps, repeats) = self.follower().map_or((1, true), |(follower, _)| {
                    (follower.program.length(), follower.program.repeats_steps())
                });
                let shares = if repeats { shares } else { shares * UNLIKE_STEPS };
                let effort = (size / steps).saturating_mul(size).saturating_mul(shares) / 2;
                return self.advance(usize::MAX, Some(effort.min(SIDE_EFFORT as usize) as u32));
            }
            Attempt::Versions(breadth) => {
                let query = self.query;
                self.follower().map_or(Ok(None), |(follower, shop)| {
                    let budget = shop.budget.allowing(VERSIONS_EFFORT);
                    follower.follow(&mut shop.within(&budget), query, breadth)
                })
            }
            Attempt::Relations => decide_relations(self.shop, self.query),
            Attempt::FewRows(rows, effort) => {
                let budget = self.shop.budget.allowing(effort);
                let shop = &mut self.shop.within(&budget);
                budget.guard(|| search_few_rows(shop, self.query, rows)).flatten()
            }
            Attempt::SmallTrees => {
                let assertions = self.query.all();
                let (search, shop) = self.main()?;
                let shapes = small_trees(shop.t, &search.facts, &assertions);
                self.search_with(shapes, rounds(SIDE_ROUNDS))
            }
            Attempt::Banded(last) => {
                let shapes = banded_matrices(self.shop.t, &self.query.all());
                self.search_with(shapes, rounds(last))
            }
            Attempt::ShortRanges(cells) => {
                self.side_search(self.query, Some(cells), rounds(SIDE_ROUNDS), |_, _| true)
            }
            Attempt::SmallNumbers(last) => {
                self.side_search(self.query, None, rounds(last), |round, _| {
                    prefer_small_numbers(round)
                })
            }
            Attempt::Ranks(last) => {
                self.side_search(self.query, None, rounds(last), Transfers::across_ranks)
            }
            Attempt::Inside(last) => self.side_search(self.query, None, inside(last), |_, _| true),
            Attempt::Counted(last) => self.count_values(rounds(last)),
            Attempt::Induction(last) => self.search_least_model(rounds(last)),
            Attempt::Delegate(effort) => {
                let (query, is_plain) = (self.query, self.is_plain());
                let (search, shop) = self.main()?;
                delegate(shop, query, search, is_plain, effort)
            }
        };
        // These may fail for any reason but the budget.
        turn.or_else(|_| self.shop.budget.poll().map(|()| None))
    }

    /// Runs the main search up to a round, or to the limits outside the decided fragments.
    fn advance(&mut self, last_round: usize, effort: Option<u32>) -> Turn {
        if self.stuck.is_some() {
            return Ok(None);
        }
        // The engine's own instantiation must get its turn, however hard a round is.
        let (judge, yields) = (self.judge, self.holds(Condition::Quantified)? && self.is_plain());
        let (search, shop) = self.main()?;
        let mut turn =
            if search.rounds == 0 { search.anticipate(shop).map(|()| None) } else { Ok(None) };
        let (most, start) =
            (search.facts.asserted().len() + MOST_LEMMAS_OUTSIDE, shop.budget.work_done());
        while matches!(turn, Ok(None)) && search.rounds < last_round {
            let spent = u32::try_from(shop.budget.work_done() - start).unwrap_or(u32::MAX);
            let left = effort.map(|effort| effort.saturating_sub(spent));
            if left == Some(0) {
                break;
            }
            let leash = Leash {
                last_round: search.rounds + 1,
                effort: left.or(yields.then_some(SIDE_EFFORT)),
                goes_outside: true,
            };
            turn = search.run(shop, leash, judge);
            if matches!(turn, Ok(None))
                && (search.rounds >= MOST_ROUNDS_OUTSIDE || search.facts.asserted().len() > most)
            {
                turn = outside(shop.t, search).map_or(Ok(None), Err);
            }
        }
        self.is_strained =
            effort.is_some_and(|effort| shop.budget.work_done() - start >= effort.into());
        match turn {
            Err(reason @ (Reason::Incomplete(_) | Reason::Engine(_))) => {
                self.stuck = effort.is_none().then_some(reason);
                Ok(None)
            }
            turn => turn,
        }
    }

    /// A search of its own, which `set_up` may call off. With `longest_range` its totals are plain
    /// sums, and only a model counts as an answer.
    fn side_search(
        &mut self,
        query: &Query,
        longest_range: Option<u32>,
        leash: Leash,
        set_up: impl FnOnce(&mut Round, &OrderedSet<TermId>) -> bool,
    ) -> Turn {
        let (mut search, assertions) = (new_search(self.shop, query, longest_range)?, query.all());
        search.anticipate(self.shop)?;
        if !search.with_round(self.shop, |round, _, reads| set_up(round, reads)) {
            return Ok(None);
        }
        let outcome =
            search.run(self.shop, leash, &|shop, model| judge(shop, model, &assertions))?;
        Ok(outcome.filter(|outcome| longest_range.is_none() || matches!(outcome, Outcome::Sat(_))))
    }

    fn start_over(&mut self, effort: u32) -> Turn {
        let (budget, assertions) = (self.shop.budget.allowing(effort.into()), self.query.all());
        let shop = &mut self.shop.within(&budget);
        let mut search = new_search(shop, self.query, None)?;
        search.anticipate(shop)?;
        let leash = Leash { last_round: SIDE_ROUNDS, effort: Some(effort), goes_outside: true };
        search.run(shop, leash, &|shop, model| judge(shop, model, &assertions))
    }

    /// A model in which some more assertions hold.
    fn search_with(&mut self, mut assertions: Vec<TermId>, leash: Leash) -> Turn {
        assertions.extend(self.query.assertions);
        let outcome = self.side_search(
            &Query { assertions: &assertions, ..*self.query },
            None,
            leash,
            |_, _| true,
        )?;
        Ok(outcome.filter(|outcome| matches!(outcome, Outcome::Sat(_))))
    }

    /// Only a refutation counts.
    fn count_values(&mut self, leash: Leash) -> Turn {
        let mut assertions = counts_of_values(self.shop.t, &self.query.all());
        if assertions.is_empty() {
            return Ok(None);
        }
        assertions.extend(with_members(self.shop.t, self.query.assertions));
        let tracked = with_members(self.shop.t, self.query.tracked);
        let query = Query { assertions: &assertions, tracked: &tracked, ..*self.query };
        let outcome = self.side_search(&query, None, leash, |_, _| true)?;
        Ok(outcome.filter(|outcome| matches!(outcome, Outcome::Unsat(_))))
    }

    /// Only a refutation counts, and it rests on all the tracked assertions.
    fn search_least_model(&mut self, leash: Leash) -> Turn {
        let assertions = self.query.all();
        let (search, shop) = self.main()?;
        let Some(bound) = with_bound_arguments(shop.t, &search.facts, &assertions) else {
            return Ok(None);
        };
        let mut search = new_search(shop, &Query::of(&bound), None)?;
        search.anticipate(shop)?;
        // It ends at its first model, which need not be judged.
        let outcome = search.run(shop, leash, &|_, _| Ok(None))?;
        let all = Outcome::Unsat((0..self.query.tracked.len()).collect());
        Ok(matches!(outcome, Some(Outcome::Unsat(_))).then_some(all))
    }

    /// A model with short ranges and small numbers, if one is soon found.
    fn readable(&mut self) -> Option<Outcome> {
        let has_ranges = self.holds(Condition::Ranges).ok()?;
        let leash =
            Leash { last_round: SIDE_ROUNDS, effort: Some(SIDE_EFFORT), goes_outside: true };
        READABLE_RANGES.into_iter().filter(|longest| has_ranges || longest.is_none()).find_map(
            |longest| {
                let outcome = self.side_search(self.query, longest, leash, |round, _| {
                    prefer_small_numbers(round)
                });
                outcome.ok().flatten().filter(|outcome| matches!(outcome, Outcome::Sat(_)))
            },
        )
    }
}

/// Wishes each integer to be a digit, or else to be short.
fn prefer_small_numbers(round: &mut Round) -> bool {
    let reads =
        round.facts.kernel.reads.iter().copied().filter(|&read| round.t.sort(read) == SortId::INT);
    for (position, read) in Vec::from_iter(reads.take(MOST_SMALL_NUMBERS)).into_iter().enumerate() {
        for (lo, hi) in [(0, 10), (-99, 100)] {
            let (from, to) = (round.t.int(lo), round.t.int(hi));
            let small = round.t.within(from, read, to);
            round.prefer(Purpose::Small(position, hi), Anchor::Sort(SortId::INT), small);
        }
    }
    true
}

/// Names the first form that lies outside the decided fragments, if there is one.
fn outside(t: &Terms, search: &Search) -> Option<Reason> {
    let (term, why) = search.domains().first_outside(t, &search.facts)?;
    Some(Reason::Incomplete(format!(
        "{} lies outside the decided fragments: {why}",
        brief(t, term)
    )))
}
