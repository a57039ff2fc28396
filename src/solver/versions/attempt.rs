//! The order of proofs and runs: few guesses before many, and short runs before long ones.

use super::guess::{Breadth, guess};
use super::program::Program;
use super::run::{Frozen, run_through};
use super::sweep::{Swept, sweep};
use crate::solver::query::{Outcome, Query, Turn, Workshop};
use crate::term::Set;
use crate::tuning::MOST_ODD_STEPS;

/// How many steps before and after a suspect one may act, in the order that is tried.
const WINDOWS: [(usize, usize); 7] = [(0, 0), (1, 0), (0, 1), (2, 1), (3, 2), (5, 3), (8, 8)];

/// `None` when neither a proof nor a run is found.
pub fn follow_versions(shop: &mut Workshop, query: &Query, program: &mut Program) -> Turn {
    program.find_schemas(shop.t, shop.budget)?;
    let (program, mut tried, mut suspects) = (&*program, Set::default(), Vec::new());
    let mut frozen = None;
    let mut run_around = |shop: &mut Workshop, step: usize, (before, after): (usize, usize)| {
        let window = step.saturating_sub(before).max(1)..=(step + after).min(program.length());
        let frozen = *frozen.get_or_insert_with(|| Frozen::of(shop, program));
        tried.insert(window.clone()).then(|| run_through(shop, query, program, &window, frozen))?
    };
    let goal_formulas = Vec::from_iter(
        program.goals.iter().flat_map(|goal| &program.schemas[goal.schema].formulas).copied(),
    );
    let mentions_start = shop
        .t
        .post_order(&goal_formulas, |_| true)
        .iter()
        .any(|term| program.stages.births.contains_key(term));
    for breadth in [Breadth::Stated, Breadth::Simple, Breadth::Wide] {
        let facts = guess(shop.t, program, breadth);
        match sweep(shop, program, facts, mentions_start || breadth == Breadth::Wide) {
            Swept::Refuted => return Ok(Some(Outcome::Unsat((0..query.tracked.len()).collect()))),
            Swept::OpenAt(step) => {
                // Facts that have come through steps like this one are not what is too weak.
                let has_held =
                    program.steps[..step.saturating_sub(1)].len() > program.schemas.len();
                for &reach in &WINDOWS[..if has_held { WINDOWS.len() } else { 1 }] {
                    if let Some(run) = run_around(shop, step, reach) {
                        return Ok(Some(run));
                    }
                }
                // What holds of all states but the last can only be broken by the last step.
                if let Some(run) =
                    (!has_held).then(|| run_around(shop, program.length(), WINDOWS[0])).flatten()
                {
                    return Ok(Some(run));
                }
                suspects.insert(0, step);
            }
            Swept::GaveUp => shop.budget.poll()?,
        }
    }
    suspects.truncate(1);
    suspects.extend(odd_steps(program));
    for reach in WINDOWS {
        shop.budget.poll()?;
        if let Some(run) = suspects.iter().find_map(|&step| run_around(shop, step, reach)) {
            return Ok(Some(run));
        }
    }
    Ok(None)
}

/// The steps that are like no other, if they are few.
fn odd_steps(program: &Program) -> Vec<usize> {
    let mut uses = vec![0; program.schemas.len()];
    program.steps.iter().for_each(|step| uses[step.schema] += 1);
    let odd: Vec<usize> =
        (1..=program.length()).filter(|step| uses[program.steps[step - 1].schema] == 1).collect();
    if odd.len() <= MOST_ODD_STEPS { odd } else { Vec::new() }
}
