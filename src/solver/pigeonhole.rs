//! Counting arguments that the input does not spell out. Cells that all differ take up as many values
//! as they are, but lowering states that only of values which something counts. This counts them.

use crate::rules::rename;
use crate::term::{Map, Op, OrderedSet, SortId, SortKind, TermId, Terms};

/// For each range that a universal may tell the cells of apart, a formula that counts its values and
/// says nothing: their number is at least a new constant.
pub fn counts_of_values(t: &mut Terms, assertions: &[TermId]) -> Vec<TermId> {
    let mut bags = OrderedSet::default();
    for universal in t.post_order(assertions, |_| true) {
        if let (Op::Forall, &[p, q, body]) = (t.op(universal), t.args(universal)) {
            bags.extend(cells_told_apart(t, [p, q], body));
        }
    }
    let count = |bag: TermId| {
        let values = t.make(Op::Support, &[bag], t.sort(bag));
        let sides =
            [t.fresh_input("fewest", SortId::INT), t.make(Op::Card, &[values], SortId::INT)];
        t.make(Op::Le, &sides, SortId::BOOL)
    };
    bags.into_iter().map(count).collect()
}

/// The bag of the cells that `body` compares at two indices.
fn cells_told_apart(t: &mut Terms, indices: [TermId; 2], body: TermId) -> Option<TermId> {
    let parts = t.post_order(&[body], |part| !t.is_closed(part));
    let source = |read: TermId| match (t.op(read), t.args(read)) {
        (Op::Select | Op::VecGet, &[cells, at]) if indices.contains(&at) && t.is_closed(cells) => {
            Some(cells)
        }
        _ => None,
    };
    let cells = parts.iter().find_map(|&part| match (t.op(part), t.args(part)) {
        (Op::Eq | Op::Distinct, &[a, b]) if a != b => {
            source(a).filter(|&cells| source(b) == Some(cells))
        }
        _ => None,
    })?;
    if let SortKind::Array(index, cell) = t.kind(t.sort(cells)) {
        let (lo, hi) = guarded_range(t, indices, &parts).filter(|_| index == SortId::INT)?;
        let bag = t.intern_sort(SortKind::Bag(cell));
        return Some(t.make(Op::ArrayBagOf, &[cells, lo, hi], bag));
    }
    matches!(t.kind(t.sort(cells)), SortKind::Seq(_) | SortKind::Vec(_)).then(|| t.bag_of(cells))
}

/// The first lower and upper bounds that some of the formulas put on the indices.
fn guarded_range(
    t: &mut Terms,
    indices: [TermId; 2],
    formulas: &[TermId],
) -> Option<(TermId, TermId)> {
    let (mut lo, mut hi) = (None, None);
    for &formula in formulas {
        let (op @ (Op::Le | Op::Lt), &[a, b]) = (t.op(formula), t.args(formula)) else { continue };
        let next = |t: &mut Terms, bound: TermId, is_next: bool| match is_next {
            true => t.make(Op::Add, &[bound, TermId::ONE], SortId::INT),
            false => bound,
        };
        if t.sort(a) == SortId::INT && t.is_closed(a) && indices.contains(&b) {
            lo = lo.or(Some(next(t, a, op == Op::Lt)));
        } else if t.sort(b) == SortId::INT && t.is_closed(b) && indices.contains(&a) {
            hi = hi.or(Some(next(t, b, op == Op::Le)));
        }
    }
    lo.zip(hi)
}

/// The same formulas, in which a sequence contains a cell if its bag does.
pub fn with_members(t: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
    let mut members = Map::default();
    for test in t.post_order(formulas, |_| true) {
        if let (Op::SeqContains, &[whole, part]) = (t.op(test), t.args(test))
            && let (Op::SeqUnit, &[cell]) = (t.op(part), t.args(part))
            && t.sort(cell) == t.signature_of(whole).1
        {
            let bag = t.bag_of(whole);
            members.insert(test, t.make(Op::Member, &[cell, bag], SortId::BOOL));
        }
    }
    rename(t, formulas, &members)
}
