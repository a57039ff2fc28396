//! Runs in which only a few steps do anything. The others share their state and their inputs, so the
//! problem has a size that does not depend on their number.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::program::{Occurrence, Program};
use super::steps::Stages;
use crate::budget::Budget;
use crate::lower::is_composite;
use crate::model::{Meaning, Model, Value};
use crate::rules::{Renaming, is_constant, rename};
use crate::solver::oracle::{judge, with_evaluator};
use crate::solver::query::{Outcome, Query, Workshop};
use crate::term::{Map, Op, OrderedSet, SortId, TermId, Terms};
use crate::tuning::RUN_EFFORT;

/// What the steps outside a window leave as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frozen {
    /// But for clocks.
    Everything,
    /// Some other counter may have to go on too.
    Collections,
}

impl Frozen {
    /// As much as the first step can leave as it is.
    pub fn of(shop: &mut Workshop, program: &Program) -> Frozen {
        let still = (0..program.now.len()).filter(|&variable| !program.is_clock(shop.t, variable));
        let still: Renaming =
            still.map(|variable| (program.next[variable], program.now[variable])).collect();
        let (formulas, budget) = (
            rename(shop.t, &program.schemas[0].formulas, &still),
            shop.budget.allowing(RUN_EFFORT),
        );
        match shop.within(&budget).solve_apart(&formulas) {
            Outcome::Unsat(_) => Frozen::Collections,
            _ => Frozen::Everything,
        }
    }
}

/// A model of the query in which only the steps of `window` change the state. Only the search is held to `budget`.
pub fn run_through(
    shop: &mut Workshop,
    query: &Query,
    program: &Program,
    window: &RangeInclusive<usize>,
    frozen: Frozen,
    budget: &Budget,
) -> Option<Outcome> {
    let same = standstill(shop.t, program, window, frozen);
    let Stages { background, steps, goals, strays, .. } = &program.stages;
    let goal = goals.iter().find(|goal| goal.cut >= *window.end()).or(goals.last())?;
    let (mut acting, mut idle) = ([&background[..], strays, &goal.formulas].concat(), Vec::new());
    for (number, step) in steps.iter().enumerate() {
        let acts = number == 0 || window.contains(&number) || frozen == Frozen::Collections;
        for &formula in step {
            let is_input =
                |&term: &TermId| is_constant(shop.t, term) && !program.is_state_or_global(term);
            if acts || !shop.t.post_order(&[formula], |_| true).iter().any(is_input) {
                &mut acting
            } else {
                &mut idle
            }
            .push(formula);
        }
    }
    let [acting, idle] = [acting, idle]
        .map(|formulas| Vec::from_iter(OrderedSet::from_iter(rename(shop.t, &formulas, &same))));
    shop.count("runs-tried", 1);
    let solve = |shop: &mut Workshop, formulas: &[TermId]| {
        let part = Query { prefer_small: query.prefer_small, ..Query::of(formulas) };
        if let Outcome::Sat(model) = (shop.decide)(&mut shop.within(budget), &part) {
            Some(Arc::unwrap_or_clone(model))
        } else {
            None
        }
    };
    let accept = |shop: &mut Workshop, mut model: Model| {
        for (&constant, &other) in same.iter().chain(&program.aliases) {
            if let Op::App(symbol) = shop.t.op(constant) {
                model.symbols.insert(symbol, Meaning::Term(other));
            }
        }
        matches!(judge(shop, &model, &query.all()), Ok(None)).then(|| Outcome::Sat(Arc::new(model)))
    };
    // Standing still is easy once the state is known, and would burden the search for that.
    let mut model = solve(shop, &acting)?;
    let inputs =
        pins(shop, &model, &idle).and_then(|pins| solve(shop, &[&pins[..], &idle].concat()));
    for (symbol, meaning) in inputs.into_iter().flat_map(|inputs| inputs.symbols) {
        model.symbols.entry(symbol).or_insert(meaning);
    }
    accept(shop, model).or_else(|| {
        let model = solve(shop, &[acting, idle].concat())?;
        accept(shop, model)
    })
}

/// Equations that hold the constants of some formulas to the values that a model gives them.
fn pins(shop: &mut Workshop, model: &Model, formulas: &[TermId]) -> Option<Vec<TermId>> {
    let mut constants = shop.t.post_order(formulas, |_| true);
    constants.retain(|&term| {
        is_constant(shop.t, term)
            && matches!(shop.t.op(term), Op::App(symbol) if model.symbols.contains_key(&symbol))
    });
    let values = with_evaluator(shop, model, |evaluator| {
        constants
            .iter()
            .map(|&constant| evaluator.value(constant))
            .collect::<Result<Vec<Value>, _>>()
    })
    .ok()?;
    let pin = |(constant, value): (TermId, Value)| {
        let value = model.to_term(shop.t, &value, shop.t.sort(constant)).ok()?;
        Some(shop.t.make(Op::Eq, &[constant, value], SortId::BOOL))
    };
    constants.into_iter().zip(values).map(pin).collect()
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
    let stands = |(variable, &now): (usize, &TermId)| match frozen {
        Frozen::Everything => !program.is_clock(t, variable),
        Frozen::Collections => is_composite(t, t.sort(now)),
    };
    let stands: Vec<bool> = program.now.iter().enumerate().map(stands).collect();
    for (step, number) in
        program.steps.iter().zip(1..).filter(|(_, number)| !window.contains(number))
    {
        for ((old, new), &stands) in
            program.state(number - 1).into_iter().zip(program.state(number)).zip(&stands)
        {
            if old != new && stands {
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
