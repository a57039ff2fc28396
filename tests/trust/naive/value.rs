//! Small values, written out in full. Each has one representation, so `==` is equality.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_ratio::RBig;

use super::{Beyond, Evaluated};
use crate::sexp::Sexp;

/// The order of the variants is that of `ExtInt`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bottom,
    Int(i128),
    Top,
    Bool(bool),
    Real(RBig),
    Bits {
        width: u32,
        bits: u64,
    },
    /// Of the declared sort.
    Element(usize),
    /// A constructor with its fields, or a string literal with none.
    Data(Rc<str>, Rc<[Value]>),
    /// A set or a bag. No count is zero.
    Bag(Rc<BTreeMap<Value, i128>>),
    Array(Rc<Array>),
    Vec {
        fst: i128,
        end: i128,
        cells: Rc<[Value]>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Array {
    /// Every cell if the index sort is finite, and otherwise those that differ from `rest`.
    pub cells: BTreeMap<Value, Value>,
    /// What the negative integers hold, and what all other keys hold.
    pub rest: Option<[Value; 2]>,
}

impl Array {
    fn background(&self, key: &Value) -> Option<&Value> {
        Some(&self.rest.as_ref()?[usize::from(!matches!(key, Value::Int(..0)))])
    }

    pub fn get(&self, key: &Value) -> Evaluated<Value> {
        self.cells.get(key).or(self.background(key)).cloned().ok_or(Beyond)
    }

    pub fn set(&mut self, key: Value, cell: Value) {
        if self.background(&key) == Some(&cell) {
            self.cells.remove(&key);
        } else {
            self.cells.insert(key, cell);
        }
    }

    /// Every value that some cell has.
    pub fn held(&self) -> impl Iterator<Item = &Value> {
        self.cells.values().chain(self.rest.iter().flatten())
    }
}

impl Value {
    pub fn data(constructor: &str, fields: &[Value]) -> Value {
        Value::Data(constructor.into(), fields.into())
    }

    pub fn bag(counts: impl IntoIterator<Item = (Value, i128)>) -> Value {
        let mut bag = BTreeMap::new();
        for (element, count) in counts.into_iter().filter(|entry| entry.1 > 0) {
            *bag.entry(element).or_insert(0) += count;
        }
        Value::Bag(bag.into())
    }

    pub fn set(members: impl IntoIterator<Item = Value>) -> Value {
        Value::Bag(Rc::new(members.into_iter().map(|member| (member, 1)).collect()))
    }

    pub fn int(&self) -> Evaluated<i128> {
        if let Value::Int(number) = self { Ok(*number) } else { Err(Beyond) }
    }

    pub fn real(&self) -> Evaluated<RBig> {
        if let Value::Real(number) = self { Ok(number.clone()) } else { self.int().map(RBig::from) }
    }

    pub fn truth(&self) -> Evaluated<bool> {
        if let Value::Bool(truth) = self { Ok(*truth) } else { Err(Beyond) }
    }

    pub fn counts(&self) -> Evaluated<&BTreeMap<Value, i128>> {
        if let Value::Bag(counts) = self { Ok(counts) } else { Err(Beyond) }
    }

    pub fn array(&self) -> Evaluated<&Array> {
        if let Value::Array(array) = self { Ok(array) } else { Err(Beyond) }
    }

    /// The value itself and all its keys, bounds and parts.
    pub fn visit(&self, seen: &mut dyn FnMut(&Value)) {
        seen(self);
        match self {
            Value::Data(_, fields) => fields.iter().for_each(|field| field.visit(seen)),
            Value::Bag(counts) => counts.keys().for_each(|key| key.visit(seen)),
            Value::Array(array) => {
                array.cells.keys().chain(array.held()).for_each(|v| v.visit(seen))
            }
            Value::Vec { fst, end, cells } => {
                (*fst..=*end).chain([*fst, *end]).for_each(|index| seen(&Value::Int(index)));
                cells.iter().for_each(|cell| cell.visit(seen));
            }
            _ => {}
        }
    }

    /// A term for the value. With a `stretch` above 1, integers, counts, members of sets and
    /// indices of arrays stand for so many each; the cells of arrays and members of bags do not.
    pub fn text(&self, sort: &Sexp, stretch: i128) -> String {
        let (kind, parts) = sort.parts();
        let plain = |value: &Value, part: usize| value.text(&parts[part], 1);
        let scaled = |number: i128| Value::Int(number).text(sort, stretch);
        match self {
            Value::Bottom => "ext.bottom".to_owned(),
            Value::Top => "ext.top".to_owned(),
            Value::Int(number @ ..0) => format!("(- {})", -number * stretch),
            Value::Int(number) => (number * stretch).to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Real(number) if *number < RBig::ZERO => {
                format!("(- {})", Value::Real(-number).text(sort, 1))
            }
            Value::Real(number) => {
                format!("(/ {}.0 {}.0)", number.numerator(), number.denominator())
            }
            Value::Bits { width, bits } => format!("(_ bv{bits} {width})"),
            Value::Element(number) => format!("(as @U_{number} U)"),
            Value::Data(name, fields) => match (&**name, &fields[..]) {
                ("tree.empty", _) => format!("(as tree.empty {sort})"),
                ("tree.node", [label, left, right]) => {
                    format!(
                        "(tree.node {} {} {})",
                        plain(label, 0),
                        left.text(sort, 1),
                        right.text(sort, 1)
                    )
                }
                ("tuple", []) => "tuple.unit".to_owned(),
                ("tuple", _) => {
                    let fields = fields.iter().enumerate().map(|(at, field)| plain(field, at));
                    format!("(tuple {})", fields.collect::<Vec<_>>().join(" "))
                }
                ("cons", [head, tail]) => {
                    format!("(cons {} {})", head.text(sort, 1), tail.text(sort, 1))
                }
                ("nullable.null", _) => format!("(as nullable.null {sort})"),
                ("nullable.some", [field]) => format!("(nullable.some {})", plain(field, 0)),
                ("box", [content, label]) => {
                    format!(
                        "(box {} {})",
                        content.text(&Sexp::read("(Set Int)"), 1),
                        label.text(sort, 1)
                    )
                }
                (_, [field]) => format!("({name} {})", field.text(sort, 1)),
                _ => name.to_string(),
            },
            Value::Bag(counts) if kind == "Bag" => {
                counts.iter().fold(format!("(as bag.empty {sort})"), |rest, (element, count)| {
                    format!(
                        "(bag.union_disjoint (bag {} {}) {rest})",
                        plain(element, 0),
                        scaled(*count)
                    )
                })
            }
            Value::Bag(members) => {
                members.keys().fold(format!("(as set.empty {sort})"), |rest, member| match member {
                    &Value::Int(n) if stretch > 1 => {
                        format!(
                            "(set.union (set.range {} (- {} 1)) {rest})",
                            scaled(n),
                            scaled(n + 1)
                        )
                    }
                    _ => format!("(set.insert {} {rest})", plain(member, 0)),
                })
            }
            Value::Array(array) => array_text(array, sort, stretch),
            Value::Vec { cells, .. } if kind == "Seq" => {
                cells.iter().rfold(format!("(as seq.empty {sort})"), |rest, cell| {
                    format!("(seq.++ (seq.unit {}) {rest})", plain(cell, 0))
                })
            }
            Value::Vec { fst, end, cells } => {
                let any = cells
                    .first()
                    .map_or(format!("((as @nth {}) 0)", parts[0]), |cell| plain(cell, 0));
                let filler = format!("((as const (Array Int {})) {any})", parts[0]);
                let cells = (*fst..).zip(cells.iter()).fold(filler, |rest, (index, cell)| {
                    format!("(store {rest} {} {})", scaled(index), plain(cell, 0))
                });
                format!("(vec.of_array {cells} {} {})", scaled(*fst), scaled(*end))
            }
        }
    }
}

fn array_text(array: &Array, sort: &Sexp, stretch: i128) -> String {
    let [index, cell] = sort.parts().1 else { panic!("{sort} is not an array sort") };
    let constant = |value: &Value| format!("((as const {sort}) {})", value.text(cell, 1));
    let base = match &array.rest {
        Some([negative, other]) if negative != other => {
            format!(
                "(lambda ((r Int)) (ite (< r 0) {} {}))",
                negative.text(cell, 1),
                other.text(cell, 1)
            )
        }
        _ => constant(array.held().last().unwrap()),
    };
    array.cells.iter().fold(base, |rest, (key, held)| {
        let (start, held) = (key.text(index, stretch), held.text(cell, 1));
        if stretch == 1 {
            return format!("(store {rest} {start} {held})");
        }
        let block = format!("(and (<= {start} r) (< r (+ {start} {stretch})))");
        format!("(lambda ((r Int)) (ite {block} {held} (select {rest} r)))")
    })
}
