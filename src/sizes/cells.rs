//! A constant for each cell of a symbol that is only read at values, and the way back. That can only lose
//! constraints, so a refutation stands; a model is checked.

use super::learn::Written;
use super::span::read_of;
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::MOST_VALUES_AS_BITS;

pub struct Cells {
    /// As `Written::formulas`.
    pub formulas: Vec<TermId>,
    pub facts: Vec<TermId>,
    pub sources: OrderedSet<usize>,
    /// How many instances were written.
    pub instances: usize,
    /// The constants that have few values, with those.
    pub values: OrderedMap<TermId, Vec<TermId>>,
    /// For each symbol that is gone, as `Op::App`, and for a universe or an extreme of nothing: its sort, as the
    /// key of a model has it, and its value over the constants.
    pub meanings: Vec<(Op, SortId, TermId)>,
    pub definitions: OrderedMap<TermId, TermId>,
}

/// The places that lie directly within each place, and the constant for each cell.
#[derive(Default)]
struct Places {
    within: Map<TermId, OrderedSet<TermId>>,
    constants: OrderedMap<TermId, TermId>,
}

fn whole_of(t: &Terms, place: TermId) -> Option<TermId> {
    match (t.op(place), t.args(place)) {
        (Op::VecLen | Op::VecFst | Op::VecEnd, &[whole]) => Some(whole),
        _ => read_of(t, place).map(|own| own.0),
    }
}

impl Cells {
    pub fn of(written: Written) -> Cells {
        let Written { mut writer, mut formulas, sources, definitions } = written;
        let mut facts = writer.facts();
        let name = |t: &Terms, root: TermId| (t.op(root), t.sort(root));
        let (mut cells, mut kept) = (Vec::new(), Set::default());
        let parts = writer.t.post_order(&[&formulas[..], &facts].concat(), |part| {
            let is_cell = writer.is_cell(part);
            cells.extend(is_cell.then_some(part));
            !is_cell
        });
        let mut places = Places::default();
        let mut meanings = Vec::new();
        for &part in &parts {
            let t = &mut *writer.t;
            match (t.op(part), t.args(part)) {
                (Op::App(symbol), _) if let Some(own) = t.definition(symbol) => kept.extend(
                    t.subterms_through_definitions(&[own.body]).into_iter().map(|own| name(t, own)),
                ),
                (Op::App(_) | Op::Universe, _) => _ = kept.insert(name(t, part)),
                (op @ (Op::Min | Op::Max), &[whole]) if t.op(whole) == Op::Empty => {
                    let constant = t.fresh_input("extreme", SortId::INT);
                    meanings.push((op, t.sort(whole), constant));
                    places.constants.insert(part, constant);
                }
                _ => {}
            }
        }
        let mut roots: OrderedMap<(Op, SortId), OrderedSet<TermId>> = OrderedMap::default();
        let mut values = OrderedMap::default();
        for cell in cells {
            let Some(root) = writer.root(cell).filter(|&own| !kept.contains(&name(writer.t, own)))
            else {
                continue;
            };
            let few = writer.values_of(&[cell]).filter(|own| own.len() <= MOST_VALUES_AS_BITS);
            let (t, mut constant) = (&mut *writer.t, cell);
            if !t.args(cell).is_empty() {
                constant = t.fresh_input("cell", t.sort(cell));
                places.constants.insert(cell, constant);
                roots.entry(name(t, root)).or_default().insert(root);
            }
            if matches!(t.op(cell), Op::Count | Op::VecLen) {
                facts.push(t.le(TermId::ZERO, cell));
            }
            values.extend(few.filter(|_| t.sort(cell) != SortId::BOOL).map(|own| (constant, own)));
            let mut place = cell;
            while let Some(whole) = whole_of(t, place) {
                places.within.entry(whole).or_default().insert(place);
                place = whole;
            }
        }
        for (&whole, support) in &writer.supports {
            if writer.root(whole).is_some_and(|root| kept.contains(&name(writer.t, root))) {
                facts.push(support.fact(writer.t));
            }
        }
        let t = writer.t;
        for ((op, sort), calls) in roots {
            let rows = Vec::from_iter(
                calls.iter().map(|&own| (t.args(own).to_vec(), places.value(t, own))),
            );
            meanings.push((op, sort, table(t, &rows)));
        }
        // One term, so that what they share is rewritten once.
        let all = t.make(Op::And, &[&formulas[..], &facts].concat(), SortId::BOOL);
        let all = t.rewrite(all, Terms::make, |_, part| places.constants.get(&part).copied());
        let count = formulas.len();
        (formulas, facts) = (t.args(all)[..count].to_vec(), t.args(all)[count..].to_vec());
        Cells {
            formulas,
            facts,
            sources,
            instances: writer.instances,
            values,
            meanings,
            definitions,
        }
    }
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

impl Places {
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
