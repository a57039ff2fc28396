//! Quantifiers outside the decided fragment, handed to the engine's own instantiation with the lemmas so
//! far. They go lowered, where nested totals are just functions, so only a refutation counts.

use super::flat::is_plain;
use super::handing::hand_over;
use crate::engine::Mode;
use crate::rules::Basis;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::search::Search;
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Hint, Map, Op, SortId, TermId, Terms, deep};
use crate::theory::Form;
use crate::tuning::{
    FEW_UNIVERSALS, MOST_FOR_INSTANTIATION, MOST_ROUNDS_OUTSIDE, WEIGHT_BESIDE_CALLS,
};

struct Instantiation;

pub fn has_universal_outside(search: &Search) -> bool {
    let mut shapes = search.domains().shapes();
    !search.facts.recursion.partial.is_empty()
        || shapes
            .any(|(form, shape)| matches!(form, Form::Universal(_)) && shape.outside().is_some())
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let search = job.main().filter(|search| has_universal_outside(search))?;
    // It does better than the loop on many universals and on calls, unless closed forms stand in for those.
    let recursion = &search.facts.recursion;
    let has_many = search.facts.kernel.universals.len() > FEW_UNIVERSALS;
    let waits = u32::from(recursion.calls.is_empty() && !has_many || recursion.replaces_axioms());
    let offer =
        Offer { waits, most: MOST_FOR_INSTANTIATION, ..Offer::new(FULL_SHARE / 2, Instantiation) };
    (!is_plain(shop.t, &shop.t.post_order(&job.query.all(), |_| true))).then_some(offer)
}

impl Worker for Instantiation {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let search = job.main().ok_or_else(exhausted)?;
        search.facts.intact()?;
        let mut ask = |weight, units| {
            let (formulas, mut engine) =
                (lowered(shop.t, search, weight), shop.engines.open(Mode::Quantified)?);
            hand_over(shop, &mut *engine, &formulas, search.switches(), units)
        };
        // Universals and the equations of calls feed each other with terms, so a short search holds the former back.
        let breeds = !search.facts.recursion.equations.is_empty()
            && !search.facts.kernel.universals.is_empty();
        if breeds && let Ok(Some(outcome)) = ask(Some(WEIGHT_BESIDE_CALLS), grant.units / 4) {
            return Ok(Some(outcome));
        }
        match ask(None, grant.units)? {
            // Where the engine has given up, only the lemmas of later rounds can help it.
            None if job.stuck.is_some() || grant.rounds > MOST_ROUNDS_OUTSIDE => Err(exhausted()),
            outcome => Ok(outcome),
        }
    }
}

/// The abstraction with its lemmas so far, and its universals as quantifiers.
fn lowered(t: &mut Terms, search: &Search, weight: Option<u32>) -> Vec<TermId> {
    let lemmas = search.facts.asserted().iter().filter(|(kind, _)| *kind != Basis::Preference);
    let mut formulas: Vec<TermId> = lemmas.map(|&(_, formula)| formula).collect();
    let mut done = Map::default();
    for universal in &search.facts.kernel.universals {
        let mut body = skolemise(t, universal.body, &mut done, &mut formulas);
        if let Some(weight) = weight.filter(|_| !t.is_closed(body)) {
            let weight = t.make(Op::Hint(Hint::Weight(weight)), &[], SortId::BOOL);
            body = t.make(Op::Patterns, &[body, weight], SortId::BOOL);
        }
        let quantified = t.universal_closure(body);
        formulas.push(t.implies(universal.atom, quantified));
    }
    for (&call, &equation) in search.facts.recursion.equations.iter() {
        let (equation, trigger) = (
            skolemise(t, equation, &mut done, &mut formulas),
            t.make(Op::Trigger, &[call], SortId::BOOL),
        );
        if !t.is_closed(call) {
            let triggered = t.make(Op::Patterns, &[equation, trigger], SortId::BOOL);
            formulas.push(t.universal_closure(triggered));
        }
    }
    for (&_, &leaf) in search.facts.names.leaves.iter() {
        if search.facts.names.role(leaf).is_natural() {
            let variables: Vec<TermId> = t
                .symbol(leaf)
                .parameters
                .clone()
                .into_iter()
                .map(|sort| t.fresh_variable(sort))
                .collect();
            let count = t.app(leaf, &variables);
            let natural = t.le(TermId::ZERO, count);
            formulas.push(t.universal_closure(natural));
        }
    }
    formulas
}

/// Puts a function of its free variables in the place of each form that is no universal.
fn skolemise(
    t: &mut Terms,
    term: TermId,
    done: &mut Map<TermId, TermId>,
    axioms: &mut Vec<TermId>,
) -> TermId {
    if let Some(&known) = done.get(&term).or(t.is_closed(term).then_some(&term)) {
        return known;
    }
    let (op, mut args) = (t.op(term), t.args(term).to_vec());
    let result = if matches!(
        op,
        Op::Choice | Op::Total | Op::Finite | Op::Star | Op::InRe | Op::TreeSum | Op::TreeIn(_)
    ) {
        let variables = t.free(term).to_vec();
        let sorts: Vec<SortId> = variables.iter().map(|&variable| t.sort(variable)).collect();
        let function = t.fresh_function("nested", &sorts, t.sort(term));
        let value = t.app(function, &variables);
        if op == Op::Choice {
            let body = deep(|| skolemise(t, args[1], done, axioms));
            let chosen = t.substitute(body, &[(args[0], value)]);
            axioms.push(t.universal_closure(chosen));
        }
        value
    } else {
        args.iter_mut().for_each(|arg| *arg = deep(|| skolemise(t, *arg, done, axioms)));
        t.make(op, &args, t.sort(term))
    };
    done.insert(term, result);
    result
}
