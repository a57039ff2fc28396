//! Where to look for the witnesses of an outer `exists`.

use std::ops::RangeInclusive;

use crate::naive::{Value, World};
use crate::sexp::Sexp;
use crate::values::{SCALES, scalars};

/// Wider than any scale, so that a witness may lie beside all that a world mentions.
const NUMBERS: RangeInclusive<i128> = -4..=5;

/// The values to try in every world, the likeliest first.
pub fn common(sort: &Sexp) -> Vec<Value> {
    if let Some(mut values) = scalars(sort, &NUMBERS) {
        values.sort_by_key(|value| value.int().map_or(0, i128::abs));
        return values;
    }
    let mut values = SCALES[0].all(sort, usize::MAX).unwrap();
    let (kind, parts) = sort.parts();
    let elements = common(&parts[0]);
    for size in 2..=*NUMBERS.end() as usize {
        let elements = elements.iter().cloned().cycle().take(size);
        values.extend(match kind {
            "Set" => Some(Value::set(elements)),
            "Bag" => Some(Value::bag(elements.map(|element| (element, 1)))),
            "Seq" => Some(Value::sequence(elements)),
            _ => None,
        });
    }
    values
}

/// The collections of a sort that a world has itself: its parameters, and their subtrees.
pub fn own(sort: &Sexp, parameters: &Sexp, world: &World) -> Vec<Value> {
    let pairs = parameters.items().iter().map(Sexp::parts);
    let alike = pairs.filter(|pair| pair.1[0] == *sort && scalars(sort, &NUMBERS).is_none());
    let mut values: Vec<Value> = alike.flat_map(|pair| world.values.get(pair.0)).cloned().collect();
    for place in 0..values.len() {
        if let Value::Data(_, fields) = values[place].clone() {
            values.extend(fields.iter().skip(1).cloned());
        }
    }
    values
}
