//! The changes of one constant that would bring a false formula closer to being true.

use dashu_int::ops::{Abs, DivEuclid};

use super::index::constant;
use crate::model::Value;
use crate::term::{Int, Op, OrderedMap, Set, SortId, SymbolId, TermId, Terms};
use crate::tuning::LONGEST_FLATTENED;

pub type Move = (SymbolId, Value);

/// Adds the moves toward a truth value that the formula does not have.
pub fn moves(
    t: &Terms,
    value: &mut dyn FnMut(TermId) -> Option<Value>,
    formula: TermId,
    wanted: bool,
    found: &mut Vec<Move>,
) {
    let (mut stack, mut seen) = (vec![(formula, wanted)], Set::default());
    while let Some((formula, wanted)) = stack.pop() {
        if !seen.insert((formula, wanted)) || value(formula) != Some(Value::Bool(!wanted)) {
            continue;
        }
        match (t.op(formula), t.args(formula)) {
            (Op::Not, &[inner]) => stack.push((inner, !wanted)),
            (Op::And | Op::Or, parts) => {
                stack.extend(parts.iter().rev().map(|&part| (part, wanted)))
            }
            (Op::Implies, &[premise, conclusion]) => {
                stack.extend([(premise, !wanted), (conclusion, wanted)])
            }
            (Op::Ite, &[condition, yes, no]) => stack
                .push((if value(condition) == Some(Value::Bool(true)) { yes } else { no }, wanted)),
            (op @ (Op::Le | Op::Lt | Op::Eq | Op::Distinct), &[a, b])
                if t.sort(a) == SortId::INT =>
            {
                if let (Some(Value::Int(left)), Some(Value::Int(right))) = (value(a), value(b)) {
                    shift(t, value, [a, b], needed_rise(op, wanted, right - left), found);
                }
            }
            (Op::Eq, &[a, b]) if wanted => {
                for (side, other) in [(a, b), (b, a)] {
                    found
                        .extend(constant(t, side).and_then(|symbol| Some((symbol, value(other)?))));
                }
            }
            _ => found.extend(constant(t, formula).map(|symbol| (symbol, Value::Bool(wanted)))),
        }
    }
}

/// How far the left side of a comparison must rise, at least, and whether it must be exactly that far.
fn needed_rise(op: Op, wanted: bool, gap: Int) -> (Int, bool) {
    match (op, wanted) {
        (Op::Eq, true) | (Op::Distinct, false) => (gap, true),
        (Op::Le, true) | (Op::Lt, false) => (gap, false),
        (Op::Lt, true) => (gap - 1, false),
        _ => (gap + 1, false),
    }
}

/// Adds a move for each constant that the difference of two sides is linear in.
fn shift(
    t: &Terms,
    value: &mut dyn FnMut(TermId) -> Option<Value>,
    [a, b]: [TermId; 2],
    (rise, is_exact): (Int, bool),
    found: &mut Vec<Move>,
) {
    let (mut stack, mut slopes) =
        (vec![(b, Int::NEG_ONE), (a, Int::ONE)], OrderedMap::<TermId, Int>::default());
    // A sum that shares its parts may be exponentially larger as a tree.
    for _ in 0..LONGEST_FLATTENED {
        let Some((term, slope)) = stack.pop() else { break };
        match (t.op(term), t.args(term)) {
            (Op::Add, parts) => stack.extend(parts.iter().map(|&part| (part, slope.clone()))),
            (Op::Neg, &[inner]) => stack.push((inner, -slope)),
            (Op::Sub, &[first, ref others @ ..]) => {
                stack.extend(others.iter().map(|&other| (other, -&slope)));
                stack.push((first, slope));
            }
            (Op::Mul, &[factor, other] | &[other, factor])
                if let Some(factor) = t.as_int(factor) =>
            {
                stack.push((other, slope * factor))
            }
            _ => *slopes.entry(term).or_default() += slope,
        }
    }
    for (term, slope) in slopes.into_iter().filter(|(_, slope)| !slope.is_zero()) {
        if let Some(symbol) = constant(t, term)
            && let Some(Value::Int(now)) = value(term)
        {
            let (distance, steepness) = ((&rise).abs(), (&slope).abs());
            let steps = (&distance + &steepness - Int::ONE).div_euclid(&steepness);
            if !is_exact || &steps * &steepness == distance {
                found.push((symbol, Value::Int(now + steps * rise.signum() * slope.signum())));
            }
        }
    }
}
