//! Arrays, vectors, sets, bags and trees, cell by cell.

use std::rc::Rc;

use super::{Array, Beyond, Evaluated, Naive, Value, range};
use crate::sexp::Sexp;

/// Whether the first argument is best read key by key, since it may be a `lambda`.
pub fn takes_function(op: &str) -> bool {
    let (family, name) = op.split_once('.').unwrap_or(("", op));
    match family {
        "array" => !name.starts_with("has_"),
        "set" | "bag" => {
            matches!(name, "filter" | "all" | "some" | "map" | "sum" | "fold" | "partition")
        }
        "seq" => matches!(name, "map" | "mapi" | "filter" | "foldl" | "foldli" | "of_array"),
        _ => matches!(op, "select" | "vec.map" | "vec.of_array" | "tree.count" | "nullable.lift"),
    }
}

fn labels(tree: &Value) -> Vec<Value> {
    match tree {
        Value::Data(_, fields) if fields.len() == 3 => {
            [vec![fields[0].clone()], labels(&fields[1]), labels(&fields[2])].concat()
        }
        _ => Vec::new(),
    }
}

fn once_each(values: impl IntoIterator<Item = Value>) -> Value {
    Value::bag(values.into_iter().map(|value| (value, 1)))
}

/// An empty sum is the integer 0, which `=` and the arithmetic take for a real where they need one.
pub fn sum<'v>(values: impl IntoIterator<Item = &'v Value>) -> Evaluated<Value> {
    values.into_iter().try_fold(Value::Int(0), |sum, next| match (sum, next) {
        (Value::Int(a), Value::Int(b)) => Ok(Value::Int(a + b)),
        (a, b) => Ok(Value::Real(a.real()? + b.real()?)),
    })
}

fn combine(op: &str, a: &Value, b: &Value) -> Evaluated<Value> {
    let count: fn(i128, i128) -> i128 = match op {
        "set.union" | "bag.union_max" => i128::max,
        "set.inter" | "bag.inter_min" => i128::min,
        "set.minus" | "bag.difference_subtract" => |a, b| a - b,
        "bag.difference_remove" => |a, b| if b == 0 { a } else { 0 },
        "bag.union_disjoint" => |a, b| a + b,
        _ => return Err(Beyond),
    };
    let (a, b) = (a.counts()?, b.counts()?);
    let keys = a.keys().chain(b.keys().filter(|key| !a.contains_key(key)));
    Ok(Value::bag(
        keys.map(|k| (k.clone(), count(*a.get(k).unwrap_or(&0), *b.get(k).unwrap_or(&0)))),
    ))
}

impl Naive<'_> {
    pub(super) fn images(
        &mut self,
        function: &Sexp,
        keys: impl Iterator<Item = Value>,
    ) -> Evaluated<Vec<Value>> {
        keys.map(|key| self.call(function, &[key])).collect()
    }

    pub(super) fn higher_order(
        &mut self,
        op: &str,
        function: &Sexp,
        args: &[Value],
    ) -> Evaluated<Value> {
        let yes = Value::Bool(true);
        let how_many =
            |truths: &[Value]| Value::Int(truths.iter().filter(|t| **t == yes).count() as i128);
        Ok(match (op, args) {
            _ if op.starts_with("seq.") => self.through_sequence(op, function, args)?,
            ("nullable.lift", _) => self.lift(function, args)?,
            ("bag.partition", [bag]) => self.partition(function, bag)?,
            ("set.fold" | "bag.fold", [start, bag]) => self.fold(function, start, bag)?,
            ("select", [_]) => self.call(function, args)?,
            ("tree.count", [tree]) => how_many(&self.images(function, labels(tree).into_iter())?),
            ("vec.map", [Value::Vec { fst, end, cells }]) => {
                let cells = self.images(function, cells.iter().cloned())?.into();
                Value::Vec { fst: *fst, end: *end, cells }
            }
            (_, [Value::Bag(counts)]) => {
                let images = self.images(function, counts.keys().cloned())?;
                let entries = counts.iter().zip(&images);
                match op {
                    "set.map" => Value::set(images),
                    "bag.map" => Value::bag(entries.map(|((_, n), image)| (image.clone(), *n))),
                    "set.sum" | "bag.sum" => {
                        let times = |((_, n), image): ((&Value, &i128), &Value)| match image {
                            Value::Int(amount) => Ok(Value::Int(amount * n)),
                            _ => Ok(Value::Real(image.real()? * dashu_ratio::RBig::from(*n))),
                        };
                        sum(&entries.map(times).collect::<Evaluated<Vec<_>>>()?)?
                    }
                    "set.all" | "bag.all" => Value::Bool(images.iter().all(|t| *t == yes)),
                    "set.some" | "bag.some" => Value::Bool(images.contains(&yes)),
                    _ => Value::bag(
                        entries.filter(|e| *e.1 == yes).map(|((k, n), _)| (k.clone(), *n)),
                    ),
                }
            }
            (_, &[Value::Int(fst), Value::Int(end)]) => {
                let cells = self.images(function, range(fst, end)?)?;
                let extreme =
                    if op == "array.min" { cells.iter().min() } else { cells.iter().max() };
                match op {
                    "vec.of_array" => Value::Vec { fst, end, cells: cells.into() },
                    "array.sum" => sum(&cells)?,
                    "array.count" => how_many(&cells),
                    "array.bagof" => once_each(cells),
                    "array.indices" => {
                        Value::set(range(fst, end)?.zip(cells).filter(|c| c.1 == yes).map(|c| c.0))
                    }
                    _ => match extreme {
                        Some(cell) => cell.clone(),
                        None => self
                            .eval(function)
                            .map(|array| self.loose_integer((op, array, args)))?,
                    },
                }
            }
            _ => return Err(Beyond),
        })
    }

    /// `(_ map f)`.
    pub(super) fn pointwise(&mut self, function: &Sexp, args: &[Value]) -> Evaluated<Value> {
        let arrays = args.iter().map(Value::array).collect::<Evaluated<Vec<_>>>()?;
        let mut image = |cell: &dyn Fn(&Array) -> Evaluated<Value>| {
            let cells = arrays.iter().map(|array| cell(array)).collect::<Evaluated<Vec<_>>>()?;
            self.apply(function, &cells)
        };
        let mut side = |side: usize| image(&|a| Ok(a.rest.as_ref().ok_or(Beyond)?[side].clone()));
        let rest = if arrays[0].rest.is_some() { Some([side(0)?, side(1)?]) } else { None };
        let mut result = Array { cells: Default::default(), rest };
        for key in arrays.iter().flat_map(|array| array.cells.keys()) {
            result.set(key.clone(), image(&|array| array.get(key))?);
        }
        Ok(Value::Array(result.into()))
    }

    pub(super) fn on_collections(&mut self, op: &str, args: &[Value]) -> Evaluated<Value> {
        use Value::{Bool, Int};
        Ok(match (op, args) {
            ("store", [array, key, cell]) => {
                let mut array = array.array()?.clone();
                array.set(key.clone(), cell.clone());
                Value::Array(array.into())
            }
            ("eqrange", [Value::Array(a), Value::Array(b), Int(low), Int(high)]) => {
                Bool(range(*low, high + 1)?.all(|index| a.get(&index) == b.get(&index)))
            }
            ("array.has_sum", [Value::Array(array), total]) => {
                let finite =
                    array.rest.iter().flatten().all(|cell| cell.real().is_ok_and(|n| n.is_zero()));
                Bool(finite && sum(array.cells.values())?.real()? == total.real()?)
            }
            ("array.has_min", [Value::Array(array), bound]) => {
                Bool(array.held().min() == Some(bound))
            }
            ("array.has_max", [Value::Array(array), bound]) => {
                Bool(array.held().max() == Some(bound))
            }
            ("tree.node", _) => Value::data(op, args),
            ("tree.size", [tree]) => Int(labels(tree).len() as i128),
            ("tree.sum", [tree]) => sum(&labels(tree))?,
            ("tree.bagof", [tree]) => once_each(labels(tree)),
            ("vec.const", [cell, Int(fst), Int(end)]) => {
                let cells = range(*fst, *end)?.map(|_| cell.clone()).collect();
                Value::Vec { fst: *fst, end: *end, cells }
            }
            (_, [Value::Vec { fst, end, cells }, rest @ ..]) if op.starts_with("vec.") => {
                self.on_vector(op, *fst, *end, cells, rest)?
            }
            _ => self.on_bags(op, args)?,
        })
    }

    fn on_vector(
        &mut self,
        op: &str,
        fst: i128,
        end: i128,
        cells: &Rc<[Value]>,
        args: &[Value],
    ) -> Evaluated<Value> {
        use Value::Int;
        let indexed = (fst..end).zip(cells.iter().cloned());
        Ok(match (op, args) {
            ("vec.fst", []) => Int(fst),
            ("vec.end", []) => Int(end),
            ("vec.len", []) => Int(cells.len() as i128),
            ("vec.sum", []) => sum(cells.iter())?,
            ("vec.bagof", []) => once_each(cells.iter().cloned()),
            ("vec.get", &[Int(at)]) if (fst..end).contains(&at) => {
                cells[(at - fst) as usize].clone()
            }
            ("vec.get", [_]) => self.loose(&self.world.loose_elements, (fst, end, cells, args)),
            ("vec.set", [Int(at), new]) => {
                let cells =
                    indexed.map(|(index, old)| if index == *at { new.clone() } else { old });
                Value::Vec { fst, end, cells: cells.collect() }
            }
            ("vec.slice", &[Int(low), Int(high)]) => {
                let cells = indexed.filter(|cell| (low..high).contains(&cell.0)).map(|cell| cell.1);
                Value::Vec { fst: fst.max(low), end: end.min(high), cells: cells.collect() }
            }
            _ => return Err(Beyond),
        })
    }

    fn on_bags(&mut self, op: &str, args: &[Value]) -> Evaluated<Value> {
        use Value::{Bag, Bool, Bottom, Int, Top};
        let name = op.split_once('.').map_or(op, |parts| parts.1);
        Ok(match (name, args) {
            ("bag" | "singleton", [Bottom | Top, ..]) => Value::set([]),
            ("bag" | "singleton", [element]) => Value::set([element.clone()]),
            ("bag", [element, Int(count)]) => Value::bag([(element.clone(), *count)]),
            ("range", [Int(low), Int(high)]) => Value::set(range(*low, high + 1)?),
            ("insert", [new @ .., Bag(old)]) => Value::set(new.iter().chain(old.keys()).cloned()),
            ("member", [Bottom | Top, Bag(counts)]) => Bool(counts.is_empty()),
            ("member", [element, Bag(counts)]) => Bool(counts.contains_key(element)),
            ("count", [Bottom | Top, Bag(counts)]) => Int(counts.is_empty().into()),
            ("count", [element, Bag(counts)]) => Int(counts.get(element).copied().unwrap_or(0)),
            ("subset" | "subbag", [Bag(part), Bag(whole)]) => {
                Bool(part.iter().all(|(key, count)| whole.get(key) >= Some(count)))
            }
            ("complement", [set]) => combine("set.minus", &self.universe(), set)?,
            (_, [Bag(counts)]) => {
                let (least, most) = (counts.keys().next().cloned(), counts.keys().last().cloned());

                match name {
                    "card" => Int(counts.values().sum()),
                    "is_empty" => Bool(counts.is_empty()),
                    "is_singleton" => Bool(counts.values().eq([&1])),
                    "setof" | "to_set" | "from_set" => Value::set(counts.keys().cloned()),
                    "min" => least.unwrap_or_else(|| self.loose_integer(op)),
                    "max" => most.unwrap_or_else(|| self.loose_integer(op)),
                    "inf" => least.unwrap_or(Top),
                    "sup" => most.unwrap_or(Bottom),
                    "choose" if counts.len() == 1 => most.ok_or(Beyond)?,
                    "choose" if counts.is_empty() => self.loose(&self.world.loose_elements, op),
                    "choose" => {
                        self.loose(&counts.keys().cloned().collect::<Vec<_>>(), (op, counts))
                    }
                    _ => return Err(Beyond),
                }
            }
            (_, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |a, b| combine(op, &a, b))?
            }
            _ => return Err(Beyond),
        })
    }
}
