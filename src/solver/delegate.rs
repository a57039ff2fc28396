//! Quantifiers outside the decided fragment, handed to the engine's own instantiation. Plain SMT-LIB
//! input goes as written, so that it fares no worse than on the engine alone. Input with collections
//! goes lowered, where nested totals are just functions: that can only help to refute it.

use super::oracle::judge;
use super::query::{Outcome, Query, Turn, Workshop, positions};
use super::search::Search;
use crate::engine::{Mode, Verdict, is_plain_operator, is_plain_sort};
use crate::rules::Basis;
use crate::term::{Map, Op, Set, SortId, TermId, Terms, deep};

/// Whether an engine gives every operator and sort in the assertions its meaning.
pub fn is_plain(t: &Terms, assertions: &[TermId]) -> bool {
    let subterms = t.subterms(assertions);
    let sorts: Set<SortId> = subterms.iter().map(|&term| t.sort(term)).collect();
    let is_defined = |op: Op| matches!(op, Op::App(symbol) if t.definition(symbol).is_some());
    subterms.iter().all(|&term| is_plain_operator(t.op(term)) && !is_defined(t.op(term)))
        && sorts.into_iter().all(|sort| is_plain_sort(t, sort))
}

/// `None` when the engine gives up, or finds a model that the evaluator does not accept.
pub fn delegate(
    shop: &mut Workshop,
    query: &Query,
    search: &Search,
    is_plain: bool,
    effort: Option<u32>,
) -> Turn {
    let t = &mut *shop.t;
    search.facts.intact()?;

    let formulas = if is_plain {
        let guarded = search
            .switches()
            .iter()
            .zip(query.tracked)
            .map(|(&switch, &formula)| t.make(Op::Implies, &[switch, formula], SortId::BOOL));
        query.assertions.iter().copied().chain(guarded).collect()
    } else {
        lowered(t, search)
    };
    let is_quantifier = |&term: &TermId| matches!(t.op(term), Op::Forall | Op::Exists);
    let quantifiers = t.post_order(&formulas, |_| true).into_iter().filter(is_quantifier).count();
    shop.count("quantifiers-handed-over", quantifiers as u64);
    let t = &mut *shop.t;
    let mut engine = shop.engines.open(Mode::Quantified)?;
    formulas.into_iter().try_for_each(|formula| engine.assert(t, formula))?;
    match engine.check(t, search.switches(), effort, shop.budget)? {
        Verdict::Unsat if search.switches().is_empty() => Ok(Some(Outcome::Unsat(Vec::new()))),
        Verdict::Unsat => Ok(Some(Outcome::Unsat(positions(search.switches(), &engine.core(t)?)))),
        Verdict::Sat if is_plain => {
            let Some(model) = engine.model(t)? else { return Ok(None) };
            Ok(judge(shop, &model, &query.all())?.is_none().then(|| Outcome::Sat(model.into())))
        }
        _ => Ok(None),
    }
}

/// The abstraction with its lemmas so far, and its universals as quantifiers.
fn lowered(t: &mut Terms, search: &Search) -> Vec<TermId> {
    let lemmas = search.facts.asserted().iter().filter(|(kind, _)| *kind != Basis::Preference);
    let mut formulas: Vec<TermId> = lemmas.map(|&(_, formula)| formula).collect();
    let mut done = Map::default();
    for universal in &search.facts.kernel.universals {
        let body = skolemise(t, universal.body, &mut done, &mut formulas);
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
