//! A constant for each cell of a symbol that is only read at values. That can only lose constraints,
//! so a refutation stands; a model is checked.

use super::learn::Written;
use crate::term::{Op, OrderedMap, OrderedSet, Set, SortId, TermId, Terms};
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
    /// The constant for each cell that is none itself, and for each extreme of nothing.
    pub constants: OrderedMap<TermId, TermId>,
    pub definitions: OrderedMap<TermId, TermId>,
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
        let mut constants = OrderedMap::default();
        for &part in &parts {
            let t = &mut *writer.t;
            match (t.op(part), t.args(part)) {
                (Op::App(symbol), _) if let Some(own) = t.definition(symbol) => kept.extend(
                    t.subterms_through_definitions(&[own.body]).into_iter().map(|own| name(t, own)),
                ),
                (Op::App(_) | Op::Universe, _) => _ = kept.insert(name(t, part)),
                (Op::Min | Op::Max, &[whole]) if t.op(whole) == Op::Empty => {
                    constants.insert(part, t.fresh_input("extreme", SortId::INT));
                }
                _ => {}
            }
        }
        let mut values = OrderedMap::default();
        for cell in cells {
            if writer.root(cell).is_none_or(|root| kept.contains(&name(writer.t, root))) {
                continue;
            }
            let few = writer.values_of(&[cell]).filter(|own| own.len() <= MOST_VALUES_AS_BITS);
            let (t, mut constant) = (&mut *writer.t, cell);
            if !t.args(cell).is_empty() {
                constant = t.fresh_input("cell", t.sort(cell));
                constants.insert(cell, constant);
            }
            if matches!(t.op(cell), Op::Count | Op::VecLen) {
                facts.push(t.le(TermId::ZERO, cell));
            }
            values.extend(few.filter(|_| t.sort(cell) != SortId::BOOL).map(|own| (constant, own)));
        }
        for (&whole, support) in &writer.desk.supports {
            if writer.root(whole).is_some_and(|root| kept.contains(&name(writer.t, root))) {
                facts.push(support.fact(writer.t));
            }
        }
        let t = writer.t;
        // One term, so that what they share is rewritten once.
        let all = t.make(Op::And, &[&formulas[..], &facts].concat(), SortId::BOOL);
        let all = t.rewrite(all, Terms::make, |_, part| constants.get(&part).copied());
        let count = formulas.len();
        (formulas, facts) = (t.args(all)[..count].to_vec(), t.args(all)[count..].to_vec());
        Cells {
            formulas,
            facts,
            sources,
            instances: writer.desk.instances,
            values,
            constants,
            definitions,
        }
    }
}
