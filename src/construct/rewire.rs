//! Models of universals that shift. The theories fill each leaf by itself, with the right totals and the
//! right named cells. Here the cells in between are made to agree too: where `b[x] = a[x + k]` is to hold,
//! `b` becomes that `lambda`, and where `t[x + 1] = t[x] + e(x)` is, `t` becomes a running total.

use crate::hints::{Extent, Wiring};
use crate::lower::Owner;
use crate::model::{Meaning, Model};
use crate::term::{Map, Op, SortId, SortKind, SymbolId, TermId, Terms, deep};
use crate::theory::Round;

struct Rewiring<'r, 'a> {
    round: &'r mut Round<'a>,
    model: Model,
    /// The constant that holds each symbol's cells so far. Each change makes a new one, so that no
    /// meaning refers to itself.
    versions: Map<SymbolId, TermId>,
    /// What stands for the variable of the kernel.
    x: TermId,
}

/// `model` with the cells that true universals prescribe. An equation can be read from either side;
/// `from_right` chooses. `None` if there is nothing to change.
pub fn rewired(round: &mut Round, model: &Model, from_right: bool) -> Option<Model> {
    let mut wirings = round.facts.wirings(round.t);
    wirings.retain(|wiring| round.holds(wiring.atom));
    if from_right {
        wirings.reverse();
    }
    wirings.dedup_by_key(|wiring| wiring.atom);
    if wirings.is_empty() {
        return None;
    }
    let x = round.t.fresh_variable(SortId::INT);
    let mut rewiring = Rewiring { round, model: model.clone(), versions: Map::default(), x };
    wirings.into_iter().for_each(|wiring| _ = rewiring.apply(wiring));
    let Rewiring { mut model, versions, .. } = rewiring;
    model.symbols.extend(versions.into_iter().map(|(symbol, last)| (symbol, Meaning::Term(last))));
    Some(model)
}

impl Rewiring<'_, '_> {
    fn apply(&mut self, wiring: Wiring) -> Option<()> {
        let Wiring { extent: Extent { condition, lo, hi }, cell, value, is_increment, .. } = wiring;
        let (symbol, old) = self.holder(cell).filter(|_| self.round.holds(condition))?;
        let [lo, hi] = [lo, hi].map(|bound| bound.map(|bound| self.round.int(bound)));
        let value = self.raised(value, &mut Map::default())?;
        let (t, x) = (&mut *self.round.t, self.x);
        let [lo, mut hi] = [lo, hi].map(|bound| bound.map(|bound| t.int(bound)));
        let value = if is_increment {
            let (start, increments) = (lo.or(hi).unwrap_or(TermId::ZERO), t.lambda(&[x], value));
            let [up, down] = [[start, x], [x, start]]
                .map(|[from, to]| t.make(Op::ArraySum, &[increments, from, to], SortId::INT));
            hi = hi.map(|hi| t.offset(hi, 1));
            let (first, change) =
                (read(t, old, start)?, if lo.is_some() { up } else { t.minus(up, down) });
            t.sum(&[first, change])
        } else {
            value
        };
        let bounds = [lo.map(|lo| t.le(lo, x)), hi.map(|hi| t.lt(x, hi))];
        let (inside, unchanged) =
            (t.and(&bounds.into_iter().flatten().collect::<Vec<_>>()), read(t, old, x)?);
        let body = t.ite(inside, value, unchanged);
        let (cells, sort) = (t.lambda(&[x], body), t.sort(old));
        let new = match t.kind(sort) {
            SortKind::Seq(_) => {
                let length = t.make(Op::VecLen, &[old], SortId::INT);
                t.make(Op::SeqOfArray, &[cells, TermId::ZERO, length], sort)
            }
            SortKind::Vec(_) => {
                let [fst, end] = [Op::VecFst, Op::VecEnd].map(|op| t.make(op, &[old], SortId::INT));
                t.make(Op::VecOfArray, &[cells, fst, end], sort)
            }
            _ => cells,
        };
        let version = self.version(sort, Meaning::Term(new));
        self.versions.insert(symbol, version);
        Some(())
    }

    fn version(&mut self, sort: SortId, meaning: Meaning) -> TermId {
        let constant = self.round.t.fresh_input("cells", sort);
        if let Op::App(symbol) = self.round.t.op(constant) {
            self.model.symbols.insert(symbol, meaning);
        }
        constant
    }

    /// The declared symbol behind a read with one integer index, and its latest version.
    fn holder(&mut self, cell: TermId) -> Option<(SymbolId, TermId)> {
        let t = &mut *self.round.t;
        let (Op::App(leaf), &[index]) = (t.op(cell), t.args(cell)) else { return None };
        let Owner::Symbol(symbol) = self.round.facts.names.owner(leaf) else { return None };
        let sort = match t.symbol(symbol).parameters[..] {
            [] => t.symbol(symbol).result,
            _ => t.intern_sort(SortKind::Array(t.sort(index), t.symbol(symbol).result)),
        };
        if t.index_and_cell(sort) != Some((SortId::INT, t.sort(cell))) {
            return None;
        }
        if !self.versions.contains_key(&symbol) {
            let first = self.version(sort, self.model.symbols.get(&symbol)?.clone());
            self.versions.insert(symbol, first);
        }
        Some((symbol, self.versions[&symbol]))
    }

    /// A kernel term as a term of the input language.
    fn raised(&mut self, term: TermId, done: &mut Map<TermId, TermId>) -> Option<TermId> {
        if let Some(&known) = done.get(&term) {
            return Some(known);
        }
        let (op, sort) = (self.round.t.op(term), self.round.t.sort(term));
        if self.round.t.is_closed(term)
            && let Some(value) = self.round.value(term).portable(self.round.t, sort)
        {
            return Some(value);
        }
        let mut args = self.round.t.args(term).to_vec();
        for arg in &mut args {
            *arg = deep(|| self.raised(*arg, done))?;
        }
        let result = match op {
            _ if op.is_form() => return None,
            Op::Var(_) => self.x,
            Op::App(_) if let Some((_, cells)) = self.holder(term) => {
                read(self.round.t, cells, args[0])?
            }
            Op::App(symbol) if self.round.t.symbol(symbol).is_kernel() => return None,
            _ => self.round.t.make(op, &args, sort),
        };
        done.insert(term, result);
        Some(result)
    }
}

fn read(t: &mut Terms, cells: TermId, index: TermId) -> Option<TermId> {
    match t.kind(t.sort(cells)) {
        SortKind::Array(_, cell) => Some(t.make(Op::Select, &[cells, index], cell)),
        SortKind::Seq(cell) | SortKind::Vec(cell) => {
            Some(t.make(Op::VecGet, &[cells, index], cell))
        }
        _ => None,
    }
}
