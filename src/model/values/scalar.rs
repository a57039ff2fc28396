//! The operators whose arguments and results hold no collection: logic, arithmetic, bit-vectors
//! and datatypes.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_int::ops::{Abs, BitTest, DivEuclid, RemEuclid};

use super::Value;
use crate::budget::{spend_on_fraction, spend_on_product};
use crate::term::{BvOp, Int, Op, Rational, SortId, SortKind, TermId, Terms};

/// Applies `op`, whose first argument has the sort `arg_sort`. `Eq` and `Distinct` compare
/// representations. `None` where the result is unspecified or the operator is not scalar.
pub fn apply_scalar(
    terms: &Terms,
    op: Op,
    args: &[Value],
    arg_sort: SortId,
    result: SortId,
) -> Option<Value> {
    use Value::{Bool, Data};
    Some(match (op, args) {
        (Op::True, _) => Bool(true),
        (Op::False, _) => Bool(false),
        (Op::Numeral(index), _) => Value::Int(terms.integer_at(index).clone()),
        (Op::Decimal(index), _) => real(terms.rational_at(index).clone()),
        (Op::Text(index), _) => Value::Text(terms.text_at(index).into()),
        (Op::ExtBottom, _) => Value::Bottom,
        (Op::ExtTop, _) => Value::Top,
        (Op::ExtFinite | Op::Patterns, [value, ..]) => value.clone(),
        (Op::Not, [Bool(a)]) => Bool(!a),
        (Op::And, _) => Bool(!args.contains(&Bool(false))),
        (Op::Or, _) => Bool(args.contains(&Bool(true))),
        (Op::Implies, [Bool(a), Bool(b)]) => Bool(!a || *b),
        (Op::Xor, [a, b]) => Bool(a != b),
        (Op::Eq, [a, b]) => Bool(a == b),
        (Op::Distinct, _) => {
            let mut sorted: Vec<&Value> = args.iter().collect();
            sorted.sort_unstable();
            Bool(sorted.windows(2).all(|pair| pair[0] != pair[1]))
        }
        (Op::Ite, [Bool(condition), then, otherwise]) => {
            if *condition { then } else { otherwise }.clone()
        }
        (Op::Le, [a, b]) => Bool(order(a, b)?.is_le()),
        (Op::Lt, [a, b]) => Bool(order(a, b)?.is_lt()),
        (Op::Construct(constructor), _) => Data(constructor, args.into()),
        (Op::Is(wanted), [Data(constructor, _)]) => Bool(wanted == *constructor),
        (Op::Field(wanted, field), [Data(constructor, fields)]) if wanted == *constructor => {
            fields.get(field as usize)?.clone()
        }
        (Op::Bv(op), _) => {
            let width = match terms.kind(arg_sort) {
                SortKind::BitVec(width) => width as usize,
                _ => 0,
            };
            return bit_vector(op, args, width, result, terms);
        }
        (_, [Value::Int(first), rest @ ..]) => integer(op, first, rest)?,
        (_, [Value::Real(first), rest @ ..]) => rational(op, first, rest)?,
        _ => return None,
    })
}

/// The term for a value as engines give them: a number at an opaque sort is that sort's `Numeral`.
/// The value must hold no collection.
pub fn literal(terms: &mut Terms, value: &Value, sort: SortId) -> TermId {
    match value {
        Value::Bool(value) => TermId::of_bool(*value),
        Value::Int(number) if sort == SortId::EXT_INT => {
            let number = terms.int(number.clone());
            terms.make(Op::ExtFinite, &[number], sort)
        }
        Value::Int(number) if sort == SortId::REAL => terms.decimal(number.clone().into()),
        Value::Int(number) => terms.numeral(number.clone(), sort),
        Value::Real(number) => terms.decimal((**number).clone()),
        Value::Text(text) => terms.text(text),
        Value::Bottom => terms.make(Op::ExtBottom, &[], sort),
        Value::Top => terms.make(Op::ExtTop, &[], sort),
        Value::Data(constructor, fields) => {
            let declared = terms.datatype(sort).map(|d| &d.constructors[*constructor as usize]);
            let sorts: Vec<SortId> =
                declared.iter().flat_map(|c| &c.fields).map(|field| field.sort).collect();
            let field = |(value, sort)| crate::term::deep(|| literal(terms, value, sort));
            let args: Vec<TermId> = fields.iter().zip(sorts).map(field).collect();
            terms.make(Op::Construct(*constructor), &args, sort)
        }
        Value::Lambda(term) => *term,
        Value::Graph(_) | Value::Vec(_) | Value::Tree(_) => {
            unreachable!("engines give collections as numbers")
        }
    }
}

fn real(number: Rational) -> Value {
    Value::Real(Arc::new(number))
}

pub fn product(a: &Int, b: &Int) -> Int {
    spend_on_product(a.bit_len(), b.bit_len());
    a * b
}

/// Rounds so that the remainder is not negative, as SMT-LIB does.
pub fn quotient(dividend: &Int, divisor: &Int) -> Int {
    spend_on_product(dividend.bit_len(), divisor.bit_len());
    dividend.div_euclid(divisor)
}

pub fn remainder(dividend: &Int, divisor: &Int) -> Int {
    spend_on_product(dividend.bit_len(), divisor.bit_len());
    dividend.rem_euclid(divisor).into()
}

fn order(a: &Value, b: &Value) -> Option<Ordering> {
    use Value::{Bottom, Top};
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Real(a), Value::Real(b)) => Some(a.cmp(b)),
        (Bottom, Bottom) | (Top, Top) => Some(Ordering::Equal),
        (Bottom, _) | (_, Top) => Some(Ordering::Less),
        (Top, _) | (_, Bottom) => Some(Ordering::Greater),
        _ => None,
    }
}

fn integer(op: Op, first: &Int, rest: &[Value]) -> Option<Value> {
    spend_on_product(first.bit_len(), 0);
    let fold = |step: fn(Int, &Int) -> Int| {
        rest.iter().try_fold(first.clone(), |total, next| Some(step(total, next.as_int()?)))
    };
    let divisor = || rest.first()?.as_int().filter(|divisor| !divisor.is_zero());
    Some(Value::Int(match op {
        Op::Add => fold(|a, b| a + b)?,
        Op::Sub => fold(|a, b| a - b)?,
        Op::Mul => fold(|a, b| product(&a, b))?,
        Op::Neg => -first,
        Op::Abs => first.abs(),
        Op::Div => quotient(first, divisor()?),
        Op::Mod => remainder(first, divisor()?),
        Op::ToReal => return Some(real(first.clone().into())),
        _ => return None,
    }))
}

fn rational(op: Op, first: &Rational, rest: &[Value]) -> Option<Value> {
    let bits = |number: &Rational| number.numerator().bit_len() + number.denominator().bit_len();
    let fold = |step: fn(Rational, &Rational) -> Option<Rational>| {
        rest.iter().try_fold(first.clone(), |total, next| match next {
            Value::Real(next) => {
                spend_on_fraction(bits(&total) + bits(next));
                step(total, next)
            }
            _ => None,
        })
    };
    Some(real(match op {
        Op::Add => fold(|a, b| Some(a + b))?,
        Op::Sub => fold(|a, b| Some(a - b))?,
        Op::Mul => fold(|a, b| Some(a * b))?,
        Op::RealDiv => fold(|a, b| (!b.is_zero()).then(|| a / b))?,
        Op::Neg => -first,
        Op::Abs => first.clone().abs(),
        Op::ToInt => return Some(Value::Int(first.floor())),
        Op::IsInt => return Some(Value::Bool(first.denominator().is_one())),
        _ => return None,
    }))
}

fn bit_vector(
    op: BvOp,
    args: &[Value],
    width: usize,
    result: SortId,
    terms: &Terms,
) -> Option<Value> {
    let result_width = match terms.kind(result) {
        SortKind::BitVec(width) => width as usize,
        _ => 0,
    };
    spend_on_product(width, result_width);
    let a = args.first()?.as_int()?;
    let b = args.get(1).map_or(Some(a), Value::as_int)?;
    let signed = |n: &Int| if n.bit(width - 1) { n - (Int::ONE << width) } else { n.clone() };
    let distance = || usize::try_from(b).map_or(width, |distance| distance.min(width));
    let rotated = |left: usize| (a << left) | (a >> (width - left));
    let unbounded = match op {
        BvOp::Ule => return Some(Value::Bool(a <= b)),
        BvOp::Ult => return Some(Value::Bool(a < b)),
        BvOp::Sle => return Some(Value::Bool(signed(a) <= signed(b))),
        BvOp::Slt => return Some(Value::Bool(signed(a) < signed(b))),
        BvOp::ToNat => return Some(Value::Int(a.clone())),
        BvOp::Concat => (a << (result_width - width)) | b,
        BvOp::Extract(_, low) => a >> low as usize,
        BvOp::Repeat(_) => a * (((Int::ONE << result_width) - 1) / ((Int::ONE << width) - 1)),
        BvOp::ZeroExtend(_) | BvOp::FromInt(_) => a.clone(),
        BvOp::SignExtend(_) => signed(a),
        BvOp::RotateLeft(by) => rotated(by as usize % width),
        BvOp::RotateRight(by) => rotated(width - by as usize % width),
        BvOp::Not => !a,
        BvOp::Neg => -a,
        BvOp::And => a & b,
        BvOp::Or => a | b,
        BvOp::Xor => a ^ b,
        BvOp::Add => a + b,
        BvOp::Sub => a - b,
        BvOp::Mul => a * b,
        BvOp::Udiv if b.is_zero() => Int::NEG_ONE,
        BvOp::Sdiv if b.is_zero() => Int::from(if a.bit(width - 1) { 1 } else { -1 }),
        BvOp::Urem | BvOp::Srem | BvOp::Smod if b.is_zero() => a.clone(),
        BvOp::Udiv => a / b,
        BvOp::Urem => a % b,
        BvOp::Sdiv => signed(a) / signed(b),
        BvOp::Srem => signed(a) % signed(b),
        BvOp::Smod => (signed(a) % signed(b) + signed(b)) % signed(b),
        BvOp::Shl => a << distance(),
        BvOp::Lshr => a >> distance(),
        BvOp::Ashr => signed(a) >> distance(),
    };
    Some(Value::Int(unbounded & ((Int::ONE << result_width) - 1)))
}
