//! The values of a sort up to some scale: all of them, or one at random.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use dashu_ratio::RBig;

use crate::naive::{Array, Value, finite_values};
use crate::sexp::Sexp;

pub struct Scale {
    /// Of an integer by itself, and of the bounds of a vector.
    integers: RangeInclusive<i128>,
    /// The members of sets and bags, and the indices at which an array may leave its background.
    keys: RangeInclusive<i128>,
    cells: RangeInclusive<i128>,
    /// Of sequences and trees.
    length: usize,
    copies: usize,
    /// How many backgrounds an array has that need not be zero: one for all indices, or one more
    /// for the negative integers.
    backgrounds: usize,
}

/// Even the first has empty and reversed ranges.
pub const SCALES: [Scale; 5] = [
    Scale { integers: 0..=1, keys: 0..=0, cells: 0..=1, length: 1, copies: 1, backgrounds: 0 },
    Scale { integers: -1..=1, keys: -1..=0, cells: 0..=1, length: 2, copies: 2, backgrounds: 0 },
    Scale { integers: -1..=1, keys: -1..=0, cells: -1..=1, length: 2, copies: 2, backgrounds: 1 },
    Scale { integers: -1..=2, keys: -1..=1, cells: -1..=1, length: 3, copies: 2, backgrounds: 2 },
    Scale { integers: -2..=3, keys: -2..=2, cells: -2..=3, length: 4, copies: 3, backgrounds: 2 },
];

/// Picks a number below its argument.
pub type Choose<'c> = &'c mut dyn FnMut(usize) -> usize;

/// The values of a sort without parts. An infinite one has a value for each of the numbers.
pub fn scalars(sort: &Sexp, numbers: &RangeInclusive<i128>) -> Option<Vec<Value>> {
    let integers = numbers.clone().map(Value::Int);
    Some(match sort.name() {
        "Int" => integers.collect(),
        "Real" => numbers.clone().map(|n| Value::Real(RBig::from(n) / RBig::from(2))).collect(),
        "ExtInt" => integers.chain([Value::Bottom, Value::Top]).collect(),
        "U" => (0..numbers.clone().count()).map(Value::Element).collect(),
        _ => return finite_values(sort, None),
    })
}

impl Scale {
    /// `None` if there are more than `most`.
    pub fn all(&self, sort: &Sexp, most: usize) -> Option<Vec<Value>> {
        // An odometer: each choice so far, and how many there were to choose from.
        let mut choices: Vec<(usize, usize)> = Vec::new();
        let mut values = BTreeSet::new();
        // Many choices may make few values, as for an array whose cells have one.
        for _ in 0..most.saturating_mul(4).max(4096) {
            if values.len() > most {
                break;
            }
            let mut place = 0;
            values.insert(self.one(sort, &mut |count| {
                if place == choices.len() {
                    choices.push((0, count));
                }
                place += 1;
                choices[place - 1].0
            }));
            while choices.pop_if(|(choice, count)| *choice + 1 == *count).is_some() {}
            match choices.last_mut() {
                Some((choice, _)) => *choice += 1,
                None => return Some(values.into_iter().collect()),
            }
        }
        None
    }

    pub fn one(&self, sort: &Sexp, choose: Choose) -> Value {
        self.value(sort, &self.integers, choose)
    }

    fn cell(&self, sort: &Sexp, choose: Choose) -> Value {
        self.value(sort, &self.cells, choose)
    }

    fn keys(&self, sort: &Sexp) -> Vec<Value> {
        // The larger scales have relations on three nodes, and so paths with a middle.
        let inner = if sort.parts().0 == "Tuple" && self.keys.contains(&1) { 2 } else { 0 };
        scalars(sort, &self.keys).unwrap_or_else(|| SCALES[inner].all(sort, usize::MAX).unwrap())
    }

    fn value(&self, sort: &Sexp, numbers: &RangeInclusive<i128>, choose: Choose) -> Value {
        if let Some(mut values) = scalars(sort, numbers) {
            return values.swap_remove(choose(values.len()));
        }
        match sort.parts() {
            ("Set", [member]) => {
                Value::set(self.keys(member).into_iter().filter(|_| choose(2) == 1))
            }
            ("Bag", [member]) => Value::bag(
                self.keys(member).into_iter().map(|key| (key, choose(self.copies + 1) as i128)),
            ),
            ("Seq", [cell]) => {
                Value::sequence((0..choose(self.length + 1)).map(|_| self.cell(cell, choose)))
            }
            ("Vec", [cell]) => {
                let [fst, end] =
                    [(); 2].map(|_| self.one(&Sexp::atom("Int"), choose).int().unwrap());
                Value::Vec {
                    fst,
                    end,
                    cells: (fst..end).map(|_| self.cell(cell, choose)).collect(),
                }
            }
            ("Tuple", columns) => Value::data(
                "tuple",
                &Vec::from_iter(columns.iter().map(|own| self.cell(own, choose))),
            ),
            ("Tree", [label]) => self.tree(label, choose(self.length + 1), choose),
            ("Array", [index, cell]) => self.array(index, cell, choose),
            _ => panic!("no values of the sort {sort}"),
        }
    }

    fn tree(&self, label: &Sexp, nodes: usize, choose: Choose) -> Value {
        if nodes == 0 {
            return Value::data("tree.empty", &[]);
        }
        let on_left = choose(nodes);
        let [left, right] = [on_left, nodes - 1 - on_left].map(|n| self.tree(label, n, choose));
        Value::data("tree.node", &[self.cell(label, choose), left, right])
    }

    fn array(&self, index: &Sexp, cell: &Sexp, choose: Choose) -> Value {
        let zero = SCALES[0].cell(cell, &mut |_| 0);
        let mut array = Array::constant(index, None, &zero);
        if let Some([negative, other]) = &mut array.rest {
            let backgrounds = choose(self.backgrounds + 1);
            if backgrounds > 0 {
                *other = self.cell(cell, choose);
                let is_split = backgrounds > 1 && index.name() == "Int";
                *negative = if is_split { self.cell(cell, choose) } else { other.clone() };
            }
        }
        // Cell by cell, chance would seldom make an array that is nearly constant.
        let is_sparse = self.backgrounds > 1 && choose(3) == 1;
        let mut keys = self.keys(index);
        if is_sparse {
            keys = vec![keys.swap_remove(choose(keys.len()))];
        }
        keys.into_iter().for_each(|key| array.set(key, self.cell(cell, choose)));
        Value::Array(array.into())
    }
}
