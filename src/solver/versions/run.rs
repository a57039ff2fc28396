//! Runs in which only a few steps do anything. The others share their state and their inputs, so the
//! problem has a size that does not depend on their number.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::program::{Occurrence, Program};
use super::steps::Stages;
use crate::lower::is_composite;
use crate::model::Meaning;
use crate::rules::{Renaming, rename};
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Query, Workshop};
use crate::term::{Map, Op, OrderedSet, TermId, Terms};
use crate::tuning::RUN_EFFORT;

/// What the steps outside a window leave as it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Frozen {
    Everything,
    /// A clock or a counter may have to go on.
    Collections,
}

/// A model of the query in which only the steps of `window` change the state.
pub fn run_through(
    shop: &mut Workshop,
    query: &Query,
    program: &Program,
    window: &RangeInclusive<usize>,
    frozen: Frozen,
) -> Option<Outcome> {
    let same = standstill(shop.t, program, window, frozen);
    let Stages { background, steps, goals, .. } = &program.stages;
    let goal = goals.iter().find(|goal| goal.cut >= *window.end()).or(goals.last())?;
    let formulas: Vec<TermId> =
        background.iter().chain(steps.iter().flatten()).chain(&goal.formulas).copied().collect();
    let formulas = Vec::from_iter(OrderedSet::from_iter(rename(shop.t, &formulas, &same)));
    shop.count("runs-tried", 1);
    let (budget, part) = (
        shop.budget.allowing(RUN_EFFORT),
        Query { prefer_small: query.prefer_small, ..Query::of(&formulas) },
    );
    let Outcome::Sat(mut model) = (shop.decide)(&mut shop.within(&budget), &part) else {
        return None;
    };
    for (&constant, &other) in same.iter().chain(&program.aliases) {
        if let Op::App(symbol) = shop.t.op(constant) {
            Arc::make_mut(&mut model).symbols.insert(symbol, Meaning::Term(other));
        }
    }
    matches!(judge(shop, &model, &query.all()), Ok(None)).then_some(Outcome::Sat(model))
}

/// The constants of the idle steps, each with the earlier one that it equals.
fn standstill(
    t: &Terms,
    program: &Program,
    window: &RangeInclusive<usize>,
    frozen: Frozen,
) -> Renaming {
    let (mut same, mut firsts) =
        (Renaming::default(), Map::<(usize, bool), &Occurrence>::default());
    for (step, number) in
        program.steps.iter().zip(1..).filter(|(_, number)| !window.contains(number))
    {
        for (old, new) in program.state(number - 1).into_iter().zip(program.state(number)) {
            if old != new && (frozen == Frozen::Everything || is_composite(t, t.sort(old))) {
                same.insert(new, *same.get(&old).unwrap_or(&old));
            }
        }
        let first = *firsts.entry((step.schema, number > *window.end())).or_insert(step);
        for local in
            program.schemas[step.schema].locals.iter().filter(|_| frozen == Frozen::Everything)
        {
            let (own, earlier) = (step.renaming[local], first.renaming[local]);
            if own != earlier && !program.stages.births.contains_key(&own) {
                same.insert(own, earlier);
            }
        }
    }
    same
}
