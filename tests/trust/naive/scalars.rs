//! Literals, arithmetic, bit-vectors and datatypes.

use dashu_ratio::RBig;

use super::{Beyond, Evaluated, Naive, Value};
use crate::sexp::Sexp;

fn number<T: std::str::FromStr>(text: &str) -> Evaluated<T> {
    text.parse().map_err(|_| Beyond)
}

/// Keeps integers so small that no sum or product of two overflows.
fn small(number: i128) -> Evaluated<Value> {
    if number.abs() < 1 << 60 { Ok(Value::Int(number)) } else { Err(Beyond) }
}

fn bits(width: u32, bits: u64) -> Value {
    Value::Bits { width, bits: bits & ((1 << width) - 1) }
}

pub fn literal(text: &str) -> Evaluated<Value> {
    Ok(match text {
        "true" | "false" => Value::Bool(text == "true"),
        "ext.bottom" => Value::Bottom,
        "ext.top" => Value::Top,
        "set.empty" | "bag.empty" => Value::set([]),
        "seq.empty" => Value::sequence([]),
        "tuple.unit" => Value::data("tuple", &[]),
        "red" | "green" | "blue" | "none" | "nil" | "nullable.null" | "tree.empty" => {
            Value::data(text, &[])
        }
        _ if text.starts_with('"') => Value::data(text, &[]),
        _ if text.starts_with("@U_") => Value::Element(number(&text[3..])?),
        _ if text.starts_with("#b") => {
            bits(text.len() as u32 - 2, u64::from_str_radix(&text[2..], 2).map_err(|_| Beyond)?)
        }
        _ => match text.split_once('.') {
            Some((whole, fraction)) if text.starts_with(|c: char| c.is_ascii_digit()) => {
                Value::Real(number(&format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())))?)
            }
            _ => small(number(text)?)?,
        },
    })
}

pub fn bit_vector_literal(name: &str, width: &str) -> Evaluated<Value> {
    Ok(bits(number(width)?, number(name.strip_prefix("bv").ok_or(Beyond)?)?))
}

pub fn indexed(op: &str, indices: &[Sexp], arg: &Value) -> Evaluated<Value> {
    match (op, indices, arg) {
        ("is", [wanted], Value::Data(name, _)) => Ok(Value::Bool(wanted.name() == &**name)),
        ("tuple.select", [place], Value::Data(_, fields)) => {
            fields.get(number::<usize>(place.name())?).cloned().ok_or(Beyond)
        }
        ("extract", [high, low], Value::Bits { bits: all, .. }) => {
            let (high, low) = (number::<u32>(high.name())?, number::<u32>(low.name())?);
            Ok(bits(high - low + 1, all >> low))
        }
        _ => Err(Beyond),
    }
}

fn compare(op: &str, a: &Value, b: &Value) -> bool {
    match (op, a, b) {
        ("=", ..) => a == b,
        (_, Value::Bag(a), Value::Bag(b)) => a.keys().all(|a| b.keys().all(|b| compare(op, a, b))),
        ("<", ..) => a < b,
        ("<=", ..) => a <= b,
        (">", ..) => a > b,
        _ => a >= b,
    }
}

fn on_bits(op: &str, width: u32, a: u64, b: u64) -> Evaluated<Value> {
    let signed = |n: u64| n as i64 - if n >> (width - 1) == 1 { 1 << width } else { 0 };
    let result = match op {
        "bvult" => return Ok(Value::Bool(a < b)),
        "bvsle" => return Ok(Value::Bool(signed(a) <= signed(b))),
        "bvnot" => !a,
        "bvneg" => a.wrapping_neg(),
        "bvadd" => a + b,
        "bvsub" => a.wrapping_sub(b),
        "bvmul" => a * b,
        "bvand" => a & b,
        "bvxor" => a ^ b,
        "bvshl" => a << b,
        "bvlshr" => a >> b,
        "bvudiv" => a.checked_div(b).unwrap_or(u64::MAX),
        "bvurem" => a.checked_rem(b).unwrap_or(a),
        _ => return Err(Beyond),
    };
    Ok(bits(width, result))
}

impl Naive<'_> {
    pub(super) fn on_scalars(&mut self, op: &str, args: &[Value]) -> Evaluated<Value> {
        use Value::{Bits, Bool, Data, Int, Real};
        let is_mixed =
            args.iter().any(|a| matches!(a, Int(_))) && args.iter().any(|a| matches!(a, Real(_)));
        Ok(match (op, args) {
            ("=" | "distinct" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/", _) if is_mixed => {
                let reals = args.iter().map(|arg| arg.real().map(Real));
                self.on_scalars(op, &reals.collect::<Evaluated<Vec<_>>>()?)?
            }
            ("not", [Bool(a)]) => Bool(!a),
            ("xor", [a, b]) => Bool(a != b),
            ("=" | "<" | "<=" | ">" | ">=", _) => {
                Bool(args.windows(2).all(|pair| compare(op, &pair[0], &pair[1])))
            }
            ("distinct", _) => Bool((0..args.len()).all(|n| !args[..n].contains(&args[n]))),
            ("tuple" | "some" | "box" | "cons" | "wrap", _) => Value::data(op, args),
            ("head", [Data(_, fields)]) => {
                fields.first().cloned().unwrap_or_else(|| self.loose_integer(op))
            }
            ("tail", [Data(_, fields)]) => fields.get(1).ok_or(Beyond)?.clone(),
            ("content", [Data(_, fields)]) => fields.first().ok_or(Beyond)?.clone(),
            ("value", [Data(_, fields)]) => match fields.first() {
                Some(field) => field.clone(),
                None => self.loose_integer(op),
            },
            ("-", [Int(a)]) => Int(-a),
            ("abs", [Int(a)]) => Int(a.abs()),
            ("to_real", [Int(a)]) => Real(RBig::from(*a)),
            ("-", [Real(a)]) => Real(-a),
            ("+" | "-" | "*", [a, b, rest @ ..]) if !rest.is_empty() => {
                let first = self.on_scalars(op, &[a.clone(), b.clone()])?;
                self.on_scalars(op, &[&[first], rest].concat())?
            }
            ("+", [Int(a), Int(b)]) => small(a + b)?,
            ("-", [Int(a), Int(b)]) => small(a - b)?,
            ("*", [Int(a), Int(b)]) => small(a * b)?,
            ("div" | "mod", [Int(_), Int(0)]) => self.loose_integer((op, args)),
            ("div", [Int(a), Int(b)]) => Int(a.div_euclid(*b)),
            ("mod", [Int(a), Int(b)]) => Int(a.rem_euclid(*b)),
            ("+", [Real(a), Real(b)]) => Real(a + b),
            ("-", [Real(a), Real(b)]) => Real(a - b),
            ("*", [Real(a), Real(b)]) => Real(a * b),
            ("/", [Real(a), Real(b)]) if !b.is_zero() => Real(a / b),
            (_, &[Bits { width, bits: a }]) => on_bits(op, width, a, 0)?,
            (_, &[Bits { width, bits: a }, Bits { bits: b, .. }]) => on_bits(op, width, a, b)?,
            _ => return Err(Beyond),
        })
    }
}
