//! The way back from a problem that has been written out: collections, put together from their cells.

use crate::sizes::{Cells, read_of};
use crate::term::{Map, Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms};

/// The places that lie directly within each place, and the constant for each cell.
struct Places<'c> {
    within: Map<TermId, OrderedSet<TermId>>,
    constants: &'c OrderedMap<TermId, TermId>,
}

fn whole_of(t: &Terms, place: TermId) -> Option<TermId> {
    match (t.op(place), t.args(place)) {
        (Op::VecLen | Op::VecFst | Op::VecEnd, &[whole]) => Some(whole),
        _ => read_of(t, place).map(|own| own.0),
    }
}

/// For each symbol that is gone, as `Op::App`, and for a universe or an extreme of nothing: its sort, as the
/// key of a model has it, and its value over the constants.
pub fn meanings(t: &mut Terms, cells: &Cells) -> Vec<(Op, SortId, TermId)> {
    let mut places = Places { within: Map::default(), constants: &cells.constants };
    let mut roots: OrderedMap<(Op, SortId), OrderedSet<TermId>> = OrderedMap::default();
    let mut meanings = Vec::new();
    for (&cell, &constant) in &cells.constants {
        if let (op @ (Op::Min | Op::Max), &[nothing]) = (t.op(cell), t.args(cell)) {
            meanings.push((op, t.sort(nothing), constant));
            continue;
        }
        let mut place = cell;
        while let Some(whole) = whole_of(t, place) {
            places.within.entry(whole).or_default().insert(place);
            place = whole;
        }
        roots.entry((t.op(place), t.sort(place))).or_default().insert(place);
    }
    for ((op, sort), calls) in roots {
        let rows =
            Vec::from_iter(calls.iter().map(|&own| (t.args(own).to_vec(), places.value(t, own))));
        meanings.push((op, sort, table(t, &rows)));
    }
    meanings
}

/// Nested arrays with some values at some keys, and any elsewhere. Without keys it is the one value.
fn table(t: &mut Terms, rows: &[(Vec<TermId>, TermId)]) -> TermId {
    let mut groups: OrderedMap<TermId, Vec<(Vec<TermId>, TermId)>> = OrderedMap::default();
    for (keys, value) in rows {
        let Some((&key, rest)) = keys.split_first() else { return *value };
        groups.entry(key).or_default().push((rest.to_vec(), *value));
    }
    let mut array = None;
    for (key, rows) in groups {
        let cell = table(t, &rows);
        let sort = t.intern_sort(SortKind::Array(t.sort(key), t.sort(cell)));
        let below = array.unwrap_or_else(|| t.fresh_input("elsewhere", sort));
        array = Some(t.make(Op::Store, &[below, key, cell], sort));
    }
    array.unwrap_or(TermId::TRUE)
}

impl Places<'_> {
    fn value(&self, t: &mut Terms, place: TermId) -> TermId {
        let Some(within) = self.within.get(&place) else { return self.constants[&place] };
        let (sort, mut rows, mut ends) = (t.sort(place), Vec::new(), [None, None]);
        for &part in within {
            let value = self.value(t, part);
            match read_of(t, part) {
                Some((_, key)) => rows.push((vec![key], value)),
                None => ends[usize::from(t.op(part) != Op::VecFst)] = Some(value),
            }
        }
        let empty = t.make(Op::Empty, &[], sort);
        match t.kind(sort) {
            kind @ (SortKind::Set(_) | SortKind::Bag(_)) => {
                let (is_set, mut parts) = (matches!(kind, SortKind::Set(_)), vec![empty]);
                for (key, count) in rows {
                    parts.push(match is_set {
                        true => {
                            let single = t.make(Op::Singleton, &key, sort);
                            t.make(Op::Ite, &[count, single, empty], sort)
                        }
                        false => t.make(Op::Copies, &[key[0], count], sort),
                    });
                }
                t.make(Op::Union, &parts, sort)
            }
            kind @ (SortKind::Seq(cell) | SortKind::Vec(cell)) => {
                let cells = t.intern_sort(SortKind::Array(SortId::INT, cell));
                let cells = if rows.is_empty() {
                    t.fresh_input("elsewhere", cells)
                } else {
                    table(t, &rows)
                };
                let keys = || rows.iter().map(|own| own.0[0]).chain([TermId::ZERO]);
                let first = keys().min_by_key(|&own| t.as_int(own)).unwrap_or(TermId::ZERO);
                let last = keys().max_by_key(|&own| t.as_int(own)).unwrap_or(TermId::ZERO);
                let end = ends[1].unwrap_or_else(|| t.offset(last, 1));
                match kind {
                    SortKind::Seq(_) => t.make(Op::SeqOfArray, &[cells, TermId::ZERO, end], sort),
                    _ => t.make(Op::VecOfArray, &[cells, ends[0].unwrap_or(first), end], sort),
                }
            }
            _ => table(t, &rows),
        }
    }
}
