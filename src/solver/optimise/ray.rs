//! The proof that an objective has no bound. Two models are written as terms, and each number in which they
//! differ goes on changing at that rate. That is only a guess at a model for each `k >= 0`; an ordinary check
//! then confirms that all of them satisfy the assertions, with a gain of `k` or more beyond the first.

use super::objective::Objective;
use crate::budget::Reason;
use crate::model::{Meaning, Model};
use crate::solver::oracle::with_evaluator;
use crate::solver::query::{Outcome, Workshop};
use crate::term::{Int, Map, Op, SortId, SortKind, SymbolId, TermId, Terms, deep};
use crate::tuning::RAY_EFFORT;

/// `gain` is that of the second model.
pub fn is_unbounded(
    shop: &mut Workshop,
    (formulas, objective): (&[TermId], Objective),
    (models, gain): ([&Model; 2], &Int),
) -> bool {
    let refuted = shop.attempt(RAY_EFFORT, |shop| {
        let k = shop.t.fresh_input("k", SortId::INT);
        let start = shop.t.int(gain.clone());
        let least = shop.t.sum(&[start, k]);
        let value = shop.t.scale(&objective.oriented(&Int::ONE), least);
        let gains = objective.is_as_good_as(shop.t, value);
        let claim = shop.t.make(Op::And, &[formulas, &[gains]].concat(), SortId::BOOL);
        let Some(claim) = along(shop, claim, models, k)? else { return Ok(false) };
        let counterexample = [shop.t.le(TermId::ZERO, k), shop.t.not(claim)];
        Ok(matches!(shop.solve_apart(&counterexample), Outcome::Unsat(_)))
    });
    refuted == Ok(true)
}

/// The formula in model number `k`.
fn along(
    shop: &mut Workshop,
    formula: TermId,
    [first, second]: [&Model; 2],
    k: TermId,
) -> Result<Option<TermId>, Reason> {
    let mut values = Map::default();
    for part in shop.t.subterms_through_definitions(&[formula]) {
        match shop.t.op(part) {
            // These tie values to something that is not replaced.
            Op::Universe | Op::Nth => return Ok(None),
            Op::App(symbol) if part != k && !values.contains_key(&symbol) => {
                let pair = value_in(shop, first, symbol)?.zip(value_in(shop, second, symbol)?);
                let moving = |(from, to)| moving(shop.t, [from, to], k, &mut Map::default());
                values.insert(symbol, pair.map(moving));
            }
            _ => {}
        }
    }
    let filled = shop.t.rewrite(formula, Terms::make, |t, part| {
        let Op::App(symbol) = t.op(part) else { return None };
        let value = (*values.get(&symbol)?)?;
        Some(t.args(part).to_vec().into_iter().fold(value, |function, at| t.select(function, at)))
    });
    Ok(over_integers(shop.t, filled))
}

/// A symbol that has no value here is left as it is, so that the claim must hold whatever it means.
fn value_in(
    shop: &mut Workshop,
    model: &Model,
    symbol: SymbolId,
) -> Result<Option<TermId>, Reason> {
    let declared = shop.t.symbol(symbol).clone();
    let curry = |cell, &index| shop.t.intern_sort(SortKind::Array(index, cell));
    let sort = declared.parameters.iter().rfold(declared.result, curry);
    let value = match model.symbols.get(&symbol) {
        _ if shop.t.definition(symbol).is_some() => return Ok(None),
        Some(Meaning::Value(value)) => value.clone(),
        Some(&Meaning::Term(term)) => with_evaluator(shop, model, |own| own.value(term))?,
        None => model.default_value(shop.t, sort),
    };
    model.to_term(shop.t, &value, sort).map(Some)
}

/// The second term, with each number moved on `k` times as far as it is from the first term's.
fn moving(
    t: &mut Terms,
    [from, to]: [TermId; 2],
    k: TermId,
    done: &mut Map<[TermId; 2], TermId>,
) -> TermId {
    if let Some(&known) = done.get(&[from, to]) {
        return known;
    }
    let (op, sort) = (t.op(to), t.sort(to));
    let pairs = Vec::from_iter(t.args(from).iter().zip(t.args(to)).map(|(&a, &b)| [a, b]));
    let result = match (t.op(from), op) {
        _ if from == to || t.sort(from) != sort => to,
        (Op::Numeral(_), Op::Numeral(_)) | (Op::Decimal(_), Op::Decimal(_))
            if let Some(times) = t.coerce(k, sort) =>
        {
            let rate = t.minus(to, from);
            let moved = t.simplify(Op::Mul, &[rate, times], sort);
            t.sum(&[to, moved])
        }
        (other, _) if other == op && t.args(from).len() == t.args(to).len() => {
            let args = pairs.into_iter().map(|pair| deep(|| moving(t, pair, k, done)));
            let args = Vec::from_iter(args);
            t.make(op, &args, sort)
        }
        _ => to,
    };
    done.insert([from, to], result);
    result
}

/// The formula with the integers for each declared sort, so that it has elements enough.
fn over_integers(t: &mut Terms, formula: TermId) -> Option<TermId> {
    let mut done: Map<TermId, TermId> = Map::default();
    for part in t.post_order(&[formula], |_| true) {
        let (op, sort) = (t.op(part), sort_over_integers(t, t.sort(part)));
        let args = Vec::from_iter(t.args(part).iter().map(|arg| done[arg]));
        let is_changed = sort != t.sort(part)
            || args.iter().zip(t.args(part)).any(|(&new, &old)| t.sort(new) != t.sort(old));
        let own = match (op, &args[..]) {
            (Op::Var(_), _) if is_changed => t.fresh_variable(sort),
            (Op::Nth, &[number]) if is_changed && sort == SortId::INT => number,
            (Op::App(_) | Op::Construct(_) | Op::Field(..) | Op::Nth, _) if is_changed => {
                return None;
            }
            (Op::Image, &[function, set])
                if t.args(function)
                    .windows(2)
                    .any(|own| t.op(function) == Op::Lambda && own[0] == own[1]) =>
            {
                set
            }
            _ => t.make(op, &args, sort),
        };
        done.insert(part, own);
    }
    Some(done[&formula])
}

fn sort_over_integers(t: &mut Terms, sort: SortId) -> SortId {
    let kind = t.kind(sort);
    let mut part = |own| deep(|| sort_over_integers(t, own));
    let kind = match kind {
        SortKind::Declared(_) => SortKind::Int,
        SortKind::Array(index, cell) => SortKind::Array(part(index), part(cell)),
        SortKind::Set(element) => SortKind::Set(part(element)),
        SortKind::Bag(element) => SortKind::Bag(part(element)),
        SortKind::Seq(element) => SortKind::Seq(part(element)),
        SortKind::Vec(element) => SortKind::Vec(part(element)),
        SortKind::Tree(element) => SortKind::Tree(part(element)),
        other => other,
    };
    t.intern_sort(kind)
}
