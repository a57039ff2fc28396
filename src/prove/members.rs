//! The terms that are members of a collection, as far as the engine's model has named any.

use super::Made;
use super::builder::Builder;
use crate::engine::Engine;
use crate::model::Value;
use crate::simplify::extend_each;
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, TermId, Terms, deep};
use crate::tuning::MOST_MEMBERS_TRIED;

pub struct Members<'e> {
    engine: &'e mut dyn Engine,
    /// Those that a read says so of.
    named: OrderedMap<TermId, Vec<TermId>>,
    /// Each closure that is read.
    closures: OrderedSet<TermId>,
    done: Map<TermId, Vec<TermId>>,
}

/// The collection and the key of a read.
pub fn parts(t: &Terms, read: TermId) -> (TermId, TermId) {
    let (a, b) = (t.args(read)[0], t.args(read)[1]);
    if t.op(read) == Op::Select { (a, b) } else { (b, a) }
}

fn columns(t: &mut Terms, row: TermId) -> Vec<TermId> {
    let sorts = t.columns(t.sort(row)).unwrap_or_default().to_vec();
    sorts
        .into_iter()
        .zip(0..)
        .map(|(sort, at)| t.simplify(Op::Field(0, at), &[row], sort))
        .collect()
}

impl<'e> Members<'e> {
    pub fn new(
        b: &mut Builder,
        engine: &'e mut dyn Engine,
        reads: &OrderedSet<TermId>,
    ) -> Made<Members<'e>> {
        let (named, closures, done) = Default::default();
        let mut members = Members { engine, named, closures, done };
        let reads = Vec::from_iter(reads.iter().copied());
        for (value, read) in members.values(b, &reads)?.into_iter().zip(reads) {
            let (whole, key) = parts(b.t, read);
            let whole = b.context.unfolder.top(b.t, whole);
            members.closures.extend((b.t.op(whole) == Op::TransitiveClosure).then_some(whole));
            if value == Value::Bool(true) || value.as_int().is_some_and(|own| !own.is_zero()) {
                members.named.entry(whole).or_default().push(key);
            }
        }
        Ok(members)
    }

    fn values(&mut self, b: &mut Builder, terms: &[TermId]) -> Made<Vec<Value>> {
        let ground = Vec::from_iter(terms.iter().map(|&own| b.context.unfolder.ground(b.t, own)));
        Ok(self.engine.values(b.t, &ground)?)
    }

    pub fn holds(&mut self, b: &mut Builder, formula: TermId) -> Made<bool> {
        Ok(self.values(b, &[formula])? == [Value::Bool(true)])
    }

    /// One term for each value.
    fn of(&mut self, b: &mut Builder, collection: TermId) -> Made<Vec<TermId>> {
        let top = b.context.unfolder.top(b.t, collection);
        if let Some(known) = self.done.get(&top) {
            return Ok(known.clone());
        }
        let mut all = deep(|| self.of_parts(b, top))?;
        all.extend(self.named.get(&top).into_iter().flatten());
        let (mut values, mut seen) = (self.values(b, &all)?.into_iter(), Set::default());
        all.retain(|_| seen.insert(values.next()));
        self.done.insert(top, all.clone());
        Ok(all)
    }

    fn of_parts(&mut self, b: &mut Builder, top: TermId) -> Made<Vec<TermId>> {
        let (args, mut all) = (b.t.args(top).to_vec(), Vec::new());
        match (b.t.op(top), &args[..]) {
            (Op::Singleton | Op::Copies, &[only, ..]) => all.push(only),
            (op @ (Op::Filter | Op::Image), &[function, source]) => {
                all = self.of(b, source)?;
                let applied = |&own: &TermId| {
                    let value = b.t.select(function, own);
                    let value = b.context.unfolder.top(b.t, value);
                    b.t.simplified(value)
                };
                let values = Vec::from_iter(all.iter().map(applied));
                if op == Op::Image {
                    return Ok(values);
                }
                // The model says nothing yet of a binder that is new.
                let is_plain = values.first().is_some_and(|&own| {
                    !b.context
                        .unfolder
                        .reached(b.t, &[own])
                        .iter()
                        .any(|&part| b.t.op(part).binds())
                });
                if is_plain {
                    let mut passes = self.values(b, &values)?.into_iter();
                    all.retain(|_| passes.next() == Some(Value::Bool(true)));
                }
            }
            (Op::Product, &[left, right]) => {
                let (left, right, sort) =
                    (self.of(b, left)?, self.of(b, right)?, b.t.signature_of(top).0);
                let pairs = left.iter().flat_map(|&x| right.iter().map(move |&y| [x, y]));
                for pair in pairs.take(MOST_MEMBERS_TRIED) {
                    let row = pair.map(|own| columns(b.t, own)).concat();
                    all.push(b.t.make(Op::Construct(0), &row, sort));
                }
            }
            (Op::App(_) | Op::Select | Op::VecGet | Op::Field(..), _) => {}
            _ => {
                for part in args {
                    if b.t
                        .index_and_cell(b.t.sort(part))
                        .is_some_and(|own| own.0 == b.t.signature_of(top).0)
                    {
                        all.extend(self.of(b, part)?);
                    }
                }
            }
        }
        Ok(all)
    }

    /// Values for the variables of a binder: members, or columns of members, of what it reads at them.
    pub fn rows(&mut self, b: &mut Builder, binder: TermId) -> Made<Vec<Vec<TermId>>> {
        let mut variables = b.t.args(binder).to_vec();
        let (mut stack, mut seen) = (Vec::from_iter(variables.pop()), Set::default());
        let mut values = vec![OrderedSet::default(); variables.len()];
        while let Some(part) = stack.pop() {
            if b.t.is_closed(part) || b.t.op(part).binds() || !seen.insert(part) {
                continue;
            }
            let next = b.context.unfolder.step(b.t, part);
            let is_read = matches!(b.t.op(part), Op::Member | Op::Count)
                || b.t.op(part) == Op::Select && next.is_none();
            let Some((whole, key)) =
                is_read.then(|| parts(b.t, part)).filter(|own| b.t.is_closed(own.0))
            else {
                stack.extend(next.map_or_else(|| b.t.args(part).to_vec(), |own| vec![own]));
                continue;
            };
            for member in self.of(b, whole)? {
                let fields = if b.t.op(key) == Op::Construct(0) {
                    b.t.args(key).to_vec()
                } else {
                    Vec::new()
                };
                for (place, value) in
                    fields.into_iter().zip(columns(b.t, member)).chain([(key, member)])
                {
                    if let Some(at) = variables.iter().position(|&own| own == place) {
                        values[at].insert(value);
                    }
                }
            }
        }
        let mut rows = vec![Vec::new()];
        for own in values {
            rows = extend_each(&rows, &Vec::from_iter(own));
            rows.truncate(MOST_MEMBERS_TRIED);
        }
        Ok(rows)
    }

    /// States the laws of each closure at its members, and gives what they show.
    pub fn closures(&mut self, b: &mut Builder) -> Made<Vec<TermId>> {
        let mut shown = Vec::new();
        for closure in self.closures.clone() {
            let (edges, mut paths) = (b.t.args(closure)[0], Vec::new());
            let named = self.named.get(&closure).cloned().unwrap_or_default();
            let own_edges = self.of(b, edges)?;
            let known = Set::from_iter(self.values(b, &own_edges)?);
            for path in self.of(b, closure)? {
                let ends = columns(b.t, path);
                let (at, sort) = (vec![edges, ends[0], ends[1]], b.t.sort(ends[0]));
                shown.push(b.law("closure-has-edges", at.clone(), &[])?.0);
                if named.contains(&path) && !known.contains(&self.values(b, &[path])?[0]) {
                    for name in ["closure-has-first-edge", "closure-has-last-edge"] {
                        shown.push(b.law(name, at.clone(), &[sort])?.0);
                    }
                }
                paths.push((self.values(b, &ends)?, ends));
            }
            for (first, second) in paths.iter().flat_map(|x| paths.iter().map(move |y| (x, y))) {
                if first.0[1] == second.0[0] {
                    let at = vec![edges, first.1[0], first.1[1], second.1[1]];
                    shown.push(b.law("closure-is-transitive", at, &[])?.0);
                }
            }
            for &other in self.closures.iter().filter(|&&own| own != closure) {
                if b.t.sort(other) == b.t.sort(closure) {
                    shown.push(b.law("closure-grows", vec![edges, b.t.args(other)[0]], &[])?.0);
                }
            }
        }
        Ok(shown)
    }
}
