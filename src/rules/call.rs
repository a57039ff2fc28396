//! Rules about calls of recursive functions.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::Lemma;
use super::note::Note;
use crate::rewrite::Input;
use crate::term::{Map, Op, SortId, TermId, Terms, deep};
use crate::tuning::{MOST_COMPUTED_CALLS, MOST_PROVED_CALLS};

/// The defining equation of a function, or its summary, at a call on keys or variables.
pub fn unfolding(
    t: &mut Terms,
    facts: &mut Abstraction,
    call: TermId,
    is_summary: bool,
) -> Option<Lemma> {
    let Op::App(symbol) = t.op(call) else { return None };
    let function = facts.rewriting.functions.get(symbol)?;
    // A proof does without summaries, by induction.
    let summary = function.summary().filter(|_| !facts.keeps_notes());
    let value = if is_summary { summary? } else { function.definition().body };
    let parameters = function.definition().parameters.clone();
    let sides = [t.app(symbol, &parameters), value];
    let equation = t.make(Op::Eq, &sides, SortId::BOOL);
    let equation = facts.translate(t, Input(equation));
    let pairs = Vec::from_iter(parameters.into_iter().zip(t.args(call).iter().copied()));
    let lemma = Lemma::fact(Basis::Unfolding, t.instantiate(equation, &pairs));
    Some(lemma.noting(facts.keeps_notes(), || Note::Unfolding(call)))
}

/// The value of a call on values, if that depends on no declared symbol. The engine would solve a long
/// chain of equations for it.
pub fn computation(t: &mut Terms, facts: &mut Abstraction, call: TermId) -> Option<Lemma> {
    let value = computed(t, facts, call)?;
    // A proof unfolds the calls one by one.
    let is_unfolded = facts.keeps_notes() && facts.computed.len() <= MOST_PROVED_CALLS;
    (!is_unfolded).then(|| Lemma::fact(Basis::Unfolding, t.eq(call, value)))
}

fn computed(t: &mut Terms, facts: &mut Abstraction, call: TermId) -> Option<TermId> {
    if let Some(&known) = facts.computed.get(&call) {
        return known;
    }
    let Op::App(symbol) = t.op(call) else { return None };
    let is_ready = t.args(call).iter().all(|&arg| is_value(t, facts, arg))
        && !crate::lower::is_composite(t, t.sort(call))
        && facts.computed.len() < MOST_COMPUTED_CALLS;
    let definition =
        facts.rewriting.functions.get(symbol).filter(|_| is_ready)?.definition().clone();
    // A call that leads back to itself has no value.
    facts.computed.insert(call, None);
    let mut pairs = Map::from_iter(definition.parameters.into_iter().zip(t.args(call).to_vec()));
    let body = facts.translate(t, Input(definition.body));
    let value = deep(|| value_of(t, facts, body, &mut pairs));
    facts.computed.insert(call, value);
    value
}

/// Runs a kernel term from left to right. `known` has the values of its variables.
fn value_of(
    t: &mut Terms,
    facts: &mut Abstraction,
    term: TermId,
    known: &mut Map<TermId, TermId>,
) -> Option<TermId> {
    if let Some(&value) = known.get(&term) {
        return Some(value);
    }
    let (op, mut args) = (t.op(term), t.args(term).to_vec());
    let mut inner = |t: &mut Terms, arg: TermId| deep(|| value_of(t, facts, arg, known));
    let value = match op {
        _ if op.is_form() => return None,
        Op::Ite => {
            let case = if inner(t, args[0])? == TermId::TRUE { args[1] } else { args[2] };
            inner(t, case)?
        }
        Op::And | Op::Or => {
            // The tests come first, since a call that they rule out need not end.
            args.sort_by_cached_key(|&arg| {
                t.post_order(&[arg], |_| true).iter().any(|&part| matches!(t.op(part), Op::App(_)))
            });
            let neutral = Some(TermId::of_bool(op == Op::And));
            args.iter().map(|&arg| inner(t, arg)).find(|&own| own != neutral).unwrap_or(neutral)?
        }
        _ => {
            args.iter_mut().try_for_each(|arg| inner(t, *arg).map(|value| *arg = value))?;
            let built = t.simplify(op, &args, t.sort(term));
            match op {
                Op::App(_) => computed(t, facts, built)?,
                _ => Some(built).filter(|&built| is_value(t, facts, built))?,
            }
        }
    };
    known.insert(term, value);
    Some(value)
}

fn is_value(t: &Terms, facts: &mut Abstraction, term: TermId) -> bool {
    let parts = t.post_order(&[term], |part| !facts.values.contains(&part));
    let is_built =
        |&part: &TermId| t.op(part).is_literal() || matches!(t.op(part), Op::Construct(_));
    parts.iter().all(is_built) && {
        facts.values.extend(parts);
        true
    }
}
