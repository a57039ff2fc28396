//! Relations, tables and `Nullable`, row by row.

use std::collections::BTreeMap;

use super::{Beyond, Evaluated, Naive, Value};
use crate::sexp::Sexp;

type Rows = Vec<(Vec<Value>, i128)>;

fn fields(tuple: &Value) -> Evaluated<Vec<Value>> {
    if let Value::Data(_, fields) = tuple { Ok(fields.to_vec()) } else { Err(Beyond) }
}

fn rows(relation: &Value) -> Evaluated<Rows> {
    relation.counts()?.iter().map(|(row, count)| Ok((fields(row)?, *count))).collect()
}

/// A set for an operator on relations, and otherwise a bag.
fn gather(op: &str, entries: impl IntoIterator<Item = (Value, i128)>) -> Value {
    match op.starts_with("rel.") {
        true => Value::set(entries.into_iter().map(|entry| entry.0)),
        false => Value::bag(entries),
    }
}

fn pick(row: &[Value], columns: &[usize]) -> Vec<Value> {
    columns.iter().map(|&column| row[column].clone()).collect()
}

fn combined(a: &Rows, b: &Rows, row: impl Fn(&[Value], &[Value]) -> Option<Vec<Value>>) -> Rows {
    let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
    pairs.filter_map(|(a, b)| Some((row(&a.0, &b.0)?, a.1 * b.1))).collect()
}

fn composed(a: &Rows, b: &Rows) -> Rows {
    combined(a, b, |a, b| (a.last() == b.first()).then(|| [&a[..a.len() - 1], &b[1..]].concat()))
}

fn groups(relation: &Value, columns: &[usize]) -> Evaluated<Vec<Value>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (row, count) in relation.counts()? {
        groups.entry(pick(&fields(row)?, columns)).or_default().push((row.clone(), *count));
    }
    Ok(if groups.is_empty() {
        vec![relation.clone()]
    } else {
        groups.into_values().map(Value::bag).collect()
    })
}

fn columns(indices: &[Sexp]) -> Evaluated<Vec<usize>> {
    indices.iter().map(|index| index.name().parse().map_err(|_| Beyond)).collect()
}

pub fn is_relational(op: &str) -> bool {
    op.starts_with("rel.") || op.starts_with("table.") || op == "tuple.project"
}

pub fn on_relations(op: &str, indices: &[Sexp], args: &[Value]) -> Evaluated<Value> {
    let columns = columns(indices)?;
    if op == "tuple.project" {
        return Ok(Value::data("tuple", &pick(&fields(&args[0])?, &columns)));
    }
    let first = rows(&args[0])?;
    let each =
        |row: &dyn Fn(&[Value]) -> Vec<Value>| first.iter().map(|(r, n)| (row(r), *n)).collect();
    let result: Rows = match (op.split_once('.').ok_or(Beyond)?.1, &args[1..]) {
        ("project", []) => each(&|row| pick(row, &columns)),
        ("transpose", []) => each(&|row| row.iter().rev().cloned().collect()),
        ("iden", []) => each(&|row| [row, row].concat()),
        ("join", [second]) if op == "rel.join" => composed(&first, &rows(second)?),
        ("product" | "join" | "table_join", [second]) => {
            combined(&first, &rows(second)?, |a, b| {
                columns.chunks(2).all(|pair| a[pair[0]] == b[pair[1]]).then(|| [a, b].concat())
            })
        }
        ("join_image", &[Value::Int(least @ 1..)]) => {
            let degree =
                |from: &Value| first.iter().filter(|row| row.0[0] == *from).count() as i128;
            first
                .iter()
                .filter(|row| degree(&row.0[0]) >= least)
                .map(|row| (row.0[..1].to_vec(), 1))
                .collect()
        }
        ("tclosure", []) => (0..first.len()).fold(first.clone(), |reached, _| {
            let mut further = [composed(&reached, &first), reached].concat();
            further.sort();
            further.dedup();
            further
        }),
        ("group", []) => return Ok(Value::set(groups(&args[0], &columns)?)),
        _ => return Err(Beyond),
    };
    if result.len() > 2000 {
        return Err(Beyond);
    }
    Ok(gather(op, result.into_iter().map(|(row, count)| (Value::data("tuple", &row), count))))
}

impl Naive<'_> {
    /// The order is left to the model, so the result is loose unless a second order agrees.
    pub(super) fn fold(&mut self, function: &Sexp, start: &Value, bag: &Value) -> Evaluated<Value> {
        if bag.counts()?.values().sum::<i128>() > 200 {
            return Err(Beyond);
        }
        let repeated = bag.counts()?.iter().flat_map(|(x, &n)| std::iter::repeat_n(x, n as usize));
        let mut run = |order: &mut dyn Iterator<Item = &Value>| {
            let mut result = start.clone();
            for element in order {
                result = self.call(function, &[element.clone(), result])?;
            }
            Ok(result)
        };
        let (forward, backward) = (run(&mut repeated.clone())?, run(&mut repeated.rev())?);
        self.is_loose |= forward != backward;
        Ok(forward)
    }

    /// `(_ rel.aggr ...)` and `(_ table.aggr ...)`.
    pub(super) fn aggregate(&mut self, head: &[Sexp], args: &[Sexp]) -> Evaluated<Value> {
        let ([op, indices @ ..], [function, start, source]) = (head, args) else {
            return Err(Beyond);
        };
        let (start, mut results) = (self.eval(start)?, Vec::new());
        for group in groups(&self.eval(source)?, &columns(indices)?)? {
            results.push((self.fold(function, &start, &group)?, 1));
        }
        Ok(gather(op.name(), results))
    }

    /// `related` is an equivalence.
    pub(super) fn partition(&mut self, related: &Sexp, bag: &Value) -> Evaluated<Value> {
        let mut classes: Vec<Vec<(Value, i128)>> = vec![Vec::new()];
        for (element, &count) in bag.counts()? {
            let mut home = None;
            for (at, class) in classes.iter().enumerate() {
                let fits = |(first, _): &(Value, i128)| {
                    self.call(related, &[first.clone(), element.clone()])?.truth()
                };
                home = home.or(class.first().map_or(Ok(true), fits)?.then_some(at));
            }
            match home {
                Some(at) => classes[at].push((element.clone(), count)),
                None => classes.push(vec![(element.clone(), count)]),
            }
        }
        Ok(Value::set(classes.into_iter().map(Value::bag)))
    }

    pub(super) fn on_nullable(&mut self, op: &str, args: &[Value]) -> Evaluated<Value> {
        let [only] = args else { return Err(Beyond) };
        Ok(match op {
            "nullable.some" => Value::data(op, args),
            "nullable.val" => fields(only)?.pop().ok_or(Beyond)?,
            _ => Value::Bool(fields(only)?.is_empty() == (op == "nullable.is_null")),
        })
    }

    pub(super) fn lift(&mut self, function: &Sexp, args: &[Value]) -> Evaluated<Value> {
        let present = args.iter().map(fields).collect::<Evaluated<Vec<_>>>()?.concat();
        match present.len() == args.len() {
            true => Ok(Value::data("nullable.some", &[self.call(function, &present)?])),
            false => Ok(Value::data("nullable.null", &[])),
        }
    }
}
