//! Gives a plan for an argument the searches that it asks for.

use super::query::Workshop;
use super::search::{Search, is_refuted};
use crate::hints::Plan;
use crate::lower::Options;
use crate::prove::Made;
use crate::rules::Link;
use crate::term::{TermId, Terms};
use crate::theory::Form;
use crate::tuning::LEMMA_EFFORT;

/// `search` has taken in the assertions.
pub fn plan(t: &mut Terms, search: &Search, assertions: &[TermId]) -> Option<Plan> {
    let mut shapes = search.domains().shapes();
    let has_computed_indices =
        shapes.any(|(form, shape)| matches!(form, Form::Universal(_)) && !shape.nested.is_empty());
    Plan::new(t, &search.facts, assertions, has_computed_indices)
}

/// Tries to prove one more of its guesses. `false` if none is left.
pub fn advance(plan: &mut Plan, shop: &mut Workshop) -> bool {
    let Workshop { t, engines, counters, budget, decide } = shop;
    plan.advance(t, &mut |t, formulas, calls| {
        let mut shop = Workshop { t, engines, counters, budget, decide: *decide };
        shop.count("lemmas-tried", 1);
        shop.attempt(LEMMA_EFFORT, |shop| Ok(is_refuted(shop, formulas, calls))) == Ok(true)
    })
}

/// The links of an argument that refutes some formulas, if one is found.
pub fn argued(shop: &mut Workshop, formulas: &[TermId]) -> Made<Option<Vec<Link>>> {
    let mut search = Search::new(Options::default());
    search.take_in(shop, formulas, &[])?;
    let Some(mut plan) = plan(shop.t, &search, formulas) else { return Ok(None) };
    while advance(&mut plan, shop) {}
    let mut questions = plan.questions(shop.t).into_iter();
    let Some(last) = questions.find(|own| is_refuted(shop, &own.formulas, &own.formulas)) else {
        return Ok(None);
    };
    if plan.has_own_function() {
        return Err("a-function-of-the-search".into());
    }
    Ok(Some([plan.argument.links(), &[Link::Refuted(last)]].concat()))
}
