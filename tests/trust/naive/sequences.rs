//! Sequences, as vectors that start at 0.

use super::{Beyond, Evaluated, Naive, Value, range};
use crate::sexp::Sexp;

impl Value {
    pub fn sequence(cells: impl IntoIterator<Item = Value>) -> Value {
        let cells: std::rc::Rc<[Value]> = cells.into_iter().collect();
        Value::Vec { fst: 0, end: cells.len() as i128, cells }
    }

    fn cells(&self) -> Evaluated<&[Value]> {
        if let Value::Vec { cells, .. } = self { Ok(cells) } else { Err(Beyond) }
    }
}

fn window(cells: &[Value], start: i128, length: i128) -> Value {
    let kept =
        cells.iter().zip(0..).filter(|&(_, at)| 0 <= start && start <= at && at < start + length);
    Value::sequence(kept.map(|(cell, _)| cell.clone()))
}

fn occurrences<'c>(whole: &'c [Value], part: &'c [Value]) -> impl Iterator<Item = usize> + 'c {
    (0..=whole.len()).filter(move |&at| whole[at..].starts_with(part))
}

fn replace_all(whole: &[Value], old: &[Value], new: &[Value]) -> Vec<Value> {
    match occurrences(whole, old).next().filter(|_| !old.is_empty()) {
        Some(at) => [&whole[..at], new, &replace_all(&whole[at + old.len()..], old, new)].concat(),
        None => whole.to_vec(),
    }
}

impl Naive<'_> {
    pub(super) fn on_sequences(&mut self, op: &str, args: &[Value]) -> Evaluated<Value> {
        use Value::{Bool, Int};
        let index = |found: Option<usize>| Int(found.map_or(-1, |at| at as i128));
        let [first, rest @ ..] = args else { return Err(Beyond) };
        if op == "seq.unit" {
            return Ok(Value::sequence([first.clone()]));
        }
        let cells = first.cells()?;
        Ok(match (&op["seq.".len()..], rest) {
            ("++", _) => Value::sequence(
                args.iter().map(Value::cells).collect::<Evaluated<Vec<_>>>()?.concat(),
            ),
            ("len" | "sum" | "bagof", []) => {
                self.on_collections(&op.replace("seq", "vec"), args)?
            }
            ("nth", [_]) => self.on_collections("vec.get", args)?,
            ("rev", []) => Value::sequence(cells.iter().rev().cloned()),
            ("at", &[Int(at)]) => window(cells, at, 1),
            ("extract", &[Int(start), Int(length)]) => window(cells, start, length),
            ("update", [Int(start), new]) => {
                let (mut cells, start) =
                    (cells.to_vec(), usize::try_from(*start).unwrap_or(usize::MAX));
                cells
                    .iter_mut()
                    .skip(start)
                    .zip(new.cells()?)
                    .for_each(|(old, new)| *old = new.clone());
                Value::sequence(cells)
            }
            ("prefixof", [whole]) => Bool(whole.cells()?.starts_with(cells)),
            ("suffixof", [whole]) => Bool(whole.cells()?.ends_with(cells)),
            ("contains", [part]) => Bool(occurrences(cells, part.cells()?).next().is_some()),
            ("indexof", [part]) => index(occurrences(cells, part.cells()?).next()),
            ("indexof", [part, Int(from)]) => {
                index(occurrences(cells, part.cells()?).find(|&at| (0..=at as i128).contains(from)))
            }
            ("last_indexof", [part]) => index(occurrences(cells, part.cells()?).last()),
            ("replace", [old, new]) => match occurrences(cells, old.cells()?).next() {
                Some(at) => Value::sequence(
                    [&cells[..at], new.cells()?, &cells[at + old.cells()?.len()..]].concat(),
                ),
                None => first.clone(),
            },
            ("replace_all", [old, new]) => {
                Value::sequence(replace_all(cells, old.cells()?, new.cells()?))
            }
            _ => return Err(Beyond),
        })
    }

    pub(super) fn through_sequence(
        &mut self,
        op: &str,
        function: &Sexp,
        args: &[Value],
    ) -> Evaluated<Value> {
        if let ("seq.of_array", &[Value::Int(low), Value::Int(high)]) = (op, args) {
            return self.images(function, range(low, high)?).map(Value::sequence);
        }
        let [given @ .., sequence] = args else { return Err(Beyond) };
        let (mut cells, mut given) = (Vec::new(), given.to_vec());
        for cell in sequence.cells()? {
            let image = self.call(function, &[&given[..], std::slice::from_ref(cell)].concat())?;
            match (op, &mut given[..]) {
                ("seq.filter", _) => cells.extend(image.truth()?.then(|| cell.clone())),
                ("seq.foldl" | "seq.foldli", [.., result]) => *result = image,
                _ => cells.push(image),
            }
            if let ("seq.mapi" | "seq.foldli", [Value::Int(index), ..]) = (op, &mut given[..]) {
                *index += 1;
            }
        }
        if op.starts_with("seq.fold") {
            given.pop().ok_or(Beyond)
        } else {
            Ok(Value::sequence(cells))
        }
    }
}
