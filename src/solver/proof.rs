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
use crate::hints::Further;
use crate::lower::Options;
use crate::prove::{
    Gap, Lines, Made, automata_in, from_argument, from_deduction, from_derivation, from_induction,
    from_instances, from_runs, from_search,
};
use crate::rules::Ground;
use crate::term::{Map, TermId, Terms};
use crate::tuning::{LONG_PROGRAM, PROVING_FACTOR, PROVING_ROUNDS};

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
        let most = effort.saturating_mul(PROVING_FACTOR);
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
            values.insert(x, model.to_term(shop.t, &value, sort)?);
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

/// `None` if this way does not refute the formulas.
fn by(way: Way, shop: &mut Workshop, formulas: &[TermId], effort: u64) -> Made<Option<Lines>> {
    let (mut deduction, mut search, mut least) = (None, None, None);
    let mut links = Ok(None);
    _ = shop.attempt(effort, |shop| match way {
        Way::Argument => {
            links = argued(shop, formulas);
            Ok(())
        }
        Way::Invariants => {
            let program = Program::of(shop.t, formulas);
            deduction = program.and_then(|program| Follower::new(program).deduction(shop));
            Ok(())
        }
        Way::Induction => {
            let mut search = Search::new(Options::default());
            search.take_in(shop, formulas, &[])?;
            least = with_bound_arguments(shop.t, &search.facts, formulas);
            Ok(())
        }
        Way::Runs | Way::Instances => Ok(()),
        _ => searched(way, shop, formulas).map(|found| search = found),
    });
    let Workshop { t, engines, counters, budget, decide } = shop;
    let ground = search.as_ref().map(|_| Ground::open(engines)).transpose()?;
    let engine = engines.open(Mode::Ground)?;
    let refuter = &mut |t: &mut Terms, formulas: &[TermId]| {
        refutation(
            &mut Workshop { t, engines, counters, budget, decide: *decide },
            formulas,
            effort,
        )
    };
    if let Some(links) = links? {
        return from_argument(t, (formulas, links), engine, refuter, budget).map(Some);
    } else if way == Way::Instances {
        return from_instances(t, formulas, engine, refuter, budget);
    } else if way == Way::Runs
        && let Some(terms) = automata_in(t, formulas)
    {
        return from_runs(t, (formulas, terms), engine, refuter, budget).map(Some);
    } else if let Some((bound, constants)) = least {
        return from_induction(t, (formulas, &bound, constants), engine, refuter, budget).map(Some);
    }
    match (deduction, search.zip(ground)) {
        (Some((own, inlined)), _) => {
            from_deduction(t, (formulas, own, inlined), engine, refuter, budget).map(Some)
        }
        (_, Some((search, ground))) => {
            from_search(t, (formulas, search.facts), (ground, engine), refuter, budget).map(Some)
        }
        _ => Ok(None),
    }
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
