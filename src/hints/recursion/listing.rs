//! Recursions that build a sequence a cell at a time: copies, maps, filters, reversals and repetitions.
//! The order of the cells matters, so these are no `Combination`, and a fold never takes one.

use super::combination::{addition, bounds, filtered_and_mapped};
use crate::term::{Op, SortKind, TermId, Terms};

/// What a recursion might give that starts from `start`, and makes the next result from `result` and
/// each `element` by `step`.
pub fn listings(
    t: &mut Terms,
    [step, result, element]: [TermId; 3],
    start: TermId,
    elements: TermId,
) -> Vec<TermId> {
    let Some(cells) = cells(t, [step, result, element], elements) else { return Vec::new() };
    let (sort, parts) = (t.sort(start), t.post_order(&[step], |_| true));
    let appends = parts
        .iter()
        .any(|&part| t.op(part) == Op::SeqConcat && t.args(part).first() == Some(&result));
    let reversed = t.make(Op::SeqRev, &[cells], sort);
    let joined = |cells: TermId| {
        let parts = if appends { [start, cells] } else { [cells, start] };
        t.make(Op::SeqConcat, &parts, sort)
    };
    [cells, reversed].map(joined).to_vec()
}

/// The cells that the steps add, in the order of the elements.
fn cells(t: &mut Terms, [step, result, element]: [TermId; 3], elements: TermId) -> Option<TermId> {
    let (kept, key) = addition(t, step, result, &mut 0)?;
    let keeps_all = kept == TermId::TRUE;
    let [key, kept] = [key?, kept].map(|body| t.lambda(&[element], body));
    if t.mentions(key, result) || t.mentions(kept, result) {
        return None;
    }
    if let Some([lo, hi]) = bounds(t, elements) {
        let sort = t.intern_sort(SortKind::Seq(t.signature_of(key).1));
        return keeps_all.then(|| t.make(Op::SeqOfArray, &[key, lo, hi], sort));
    }
    let (Op::VecBagOf, &[cells]) = (t.op(elements), t.args(elements)) else { return None };
    t.is_sequence(t.sort(cells)).then(|| filtered_and_mapped(t, key, kept, cells))
}
