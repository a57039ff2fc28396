//! Runs a refutation again, this time with notes, and makes a proof from those. So an ordinary check pays
//! nothing for proofs.

use super::argument::argued;
use super::horn::{Derivation, Findings};
use super::induction::with_bound_arguments;
use super::oracle::{judge, with_evaluator};
use super::query::{Outcome, Workshop};
use super::search::{Leash, Search};
use super::versions::{Follower, Program};
use super::workers::is_puzzle;
use crate::budget::Reason;
use crate::engine::Mode;
use crate::hints::{Facts, Further};
use crate::lower::Options;
use crate::prove::{
    Gap, Lines, Made, automata_in, from_argument, from_deduction, from_derivation, from_induction,
    from_instances, from_runs, from_search,
};
use crate::rules::{Deduction, Ground, Link, Renaming};
use crate::term::{Map, SortKind, TermId, Terms};
use crate::tuning::{LINKING_FACTOR, LONG_PROGRAM, PROVING_ROUNDS};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Invariants,
    Search,
    /// Without the universals outside the fragment.
    Inside,
    /// With what is known of reads out of bounds.
    Bounds,
    Induction,
    Further(Further),
    /// Patterns and trees as arrays of states.
    Runs,
    Instances,
    Argument,
}

/// A proof that some formulas have no model. Each search may take `effort`.
pub fn refutation(shop: &mut Workshop, formulas: &[TermId], effort: u64) -> Made<Lines> {
    let mut ways =
        vec![Way::Search, Way::Invariants, Way::Runs, Way::Induction, Way::Inside, Way::Bounds];
    ways.extend(Further::ALL.map(Way::Further));
    ways.push(Way::Argument);
    ways.push(Way::Instances);
    if Program::of(shop.t, formulas).is_some_and(|program| program.length() > LONG_PROGRAM) {
        ways.swap(0, 1);
    } else if is_puzzle(shop, formulas) {
        ways.rotate_right(1);
    }
    let mut hole = None;
    for way in ways {
        let most = effort.saturating_mul(LINKING_FACTOR);
        match shop.attempt(most, |shop| Ok(by(way, shop, formulas, effort))) {
            Ok(Ok(Some(lines))) => return Ok(lines),
            Ok(Err(Gap::Hole(_))) if way == Way::Runs => hole = Some("automata".to_owned()),
            Ok(Err(Gap::Hole(cause))) => _ = hole.get_or_insert(cause),
            Ok(Ok(None)) => {}
            Ok(Err(Gap::Stopped(Reason::Engine(_)))) => _ = hole.get_or_insert("engine".to_owned()),
            Ok(Err(Gap::Stopped(_))) | Err(_) => _ = hole.get_or_insert("effort".to_owned()),
        }
        shop.budget.poll()?;
    }
    Err(Gap::Hole(hole.unwrap_or_else(|| "a-search-without-notes".to_owned())))
}

/// A proof that Horn clauses have no model, from their derivation of `false`.
pub fn derived_refutation(
    shop: &mut Workshop,
    formulas: &[TermId],
    found: &Findings,
    effort: u64,
) -> Made<Lines> {
    let (Derivation { steps, model }, mut uses) =
        (found.derivation.as_ref().ok_or("lowering")?, Vec::new());
    for step in steps {
        let (source, mut values) = (&found.sources[step.clause], Map::default());
        for &x in &source.variables {
            let sort = shop.t.sort(x);
            let value = match step.values.iter().find(|pair| pair.0 == x) {
                Some(&(_, own)) => with_evaluator(shop, model, |evaluator| evaluator.value(own))?,
                None => model.default_value(shop.t, sort),
            };
            let (term, t) = (model.to_term(shop.t, &value, sort)?, &*shop.t);
            // A proof must hold however few elements a declared sort has.
            let is_element = |&part: &TermId| {
                t.op(part).is_literal() && matches!(t.kind(t.sort(part)), SortKind::Declared(_))
            };
            if t.post_order(&[term], |_| true).iter().any(is_element) {
                return Err("elements-of-a-declared-sort".into());
            }
            values.insert(x, term);
        }
        uses.push((source.assertion, values));
    }
    let Workshop { t, engines, counters, budget, decide } = shop;
    let engine = engines.open(Mode::Ground)?;
    let refuter = &mut |t: &mut Terms, formulas: &[TermId]| {
        refutation(
            &mut Workshop { t, engines, counters, budget, decide: *decide },
            formulas,
            effort,
        )
    };
    from_derivation(t, (formulas, &uses), engine, refuter, budget)
}

/// What a way has found to make a proof from.
enum Lead {
    Argument(Vec<Link>),
    /// With the constants that it has inlined.
    Deduction(Box<Deduction>, Renaming),
    /// The formulas with the arguments of calls bound, and the constants to induct on.
    Least(Vec<TermId>, Vec<TermId>),
    Search(Box<Facts>, Box<Ground>),
    Runs(Vec<TermId>),
    Instances,
}

fn lead(way: Way, shop: &mut Workshop, formulas: &[TermId], effort: u64) -> Made<Option<Lead>> {
    Ok(match way {
        Way::Argument => {
            let links = shop.attempt(effort, |shop| Ok(argued(shop, formulas)));
            links.unwrap_or(Ok(None))?.map(Lead::Argument)
        }
        Way::Invariants => within(shop, effort, |shop| {
            let (own, inlined) = Follower::new(Program::of(shop.t, formulas)?).deduction(shop)?;
            Some(Lead::Deduction(own.into(), inlined))
        }),
        Way::Induction => within(shop, effort, |shop| {
            let mut search = Search::new(Options::default());
            search.take_in(shop, formulas, &[]).ok()?;
            let (bound, constants) = with_bound_arguments(shop.t, &search.facts, formulas)?;
            Some(Lead::Least(bound, constants))
        }),
        Way::Runs => automata_in(shop.t, formulas).map(Lead::Runs),
        Way::Instances => Some(Lead::Instances),
        _ => match within(shop, effort, |shop| searched(way, shop, formulas).ok()?) {
            Some(search) => {
                Some(Lead::Search(search.facts.into(), Ground::open(shop.engines)?.into()))
            }
            None => None,
        },
    })
}

fn within<R>(
    shop: &mut Workshop,
    effort: u64,
    find: impl FnOnce(&mut Workshop) -> Option<R>,
) -> Option<R> {
    shop.attempt(effort, |shop| Ok(find(shop))).ok()?
}

/// `None` if this way does not refute the formulas.
fn by(way: Way, shop: &mut Workshop, formulas: &[TermId], effort: u64) -> Made<Option<Lines>> {
    let Some(lead) = lead(way, shop, formulas, effort)? else { return Ok(None) };
    let Workshop { t, engines, counters, budget, decide } = shop;
    let engine = engines.open(Mode::Ground)?;
    let refuter = &mut |t: &mut Terms, formulas: &[TermId]| {
        refutation(
            &mut Workshop { t, engines, counters, budget, decide: *decide },
            formulas,
            effort,
        )
    };
    Ok(Some(match lead {
        Lead::Argument(links) => from_argument(t, (formulas, links), engine, refuter, budget)?,
        Lead::Deduction(own, inlined) => {
            from_deduction(t, (formulas, *own, inlined), engine, refuter, budget)?
        }
        Lead::Least(bound, constants) => {
            from_induction(t, (formulas, &bound, constants), engine, refuter, budget)?
        }
        Lead::Search(facts, ground) => {
            from_search(t, (formulas, *facts), (*ground, engine), refuter, budget)?
        }
        Lead::Runs(terms) => from_runs(t, (formulas, terms), engine, refuter, budget)?,
        Lead::Instances => return from_instances(t, formulas, engine, refuter, budget),
    }))
}

/// A search that has refuted the formulas.
fn searched(way: Way, shop: &mut Workshop, formulas: &[TermId]) -> Result<Option<Search>, Reason> {
    let reads_plainly = way != Way::Bounds;
    let options =
        Options { name_writes: true, longest_range: None, keeps_notes: true, reads_plainly };
    let mut search = Search::new(options);
    search.take_in(shop, formulas, &[])?;
    if way == Way::Bounds && !search.facts.traits.has_tested_reads {
        return Ok(None);
    }
    if let Way::Further(kind) = way {
        if !search.facts.suggests(shop.t, kind) {
            return Ok(None);
        }
        search.facts.state_further(shop.t, kind);
    }
    search.anticipate(shop)?;
    // Unfolding need not end.
    let last_round =
        if search.facts.recursion.calls.is_empty() { usize::MAX } else { PROVING_ROUNDS };
    let leash = Leash { last_round, effort: None, goes_outside: way != Way::Inside };
    let outcome = search.run(shop, leash, &|shop, model| judge(shop, model, formulas))?;
    Ok(matches!(outcome, Some(Outcome::Unsat(_))).then_some(search))
}
