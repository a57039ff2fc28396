//! A model in which each square matrix is constant on either side of its diagonal.

use super::side::Side;
use crate::rules::is_constant;
use crate::solver::job::Job;
use crate::solver::query::Workshop;
use crate::solver::worker::Offer;
use crate::term::{Op, OrderedMap, SortId, TermId, Terms};

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    job.main()?.domains().shapes().any(|(_, shape)| shape.has_diagonal()).then(|| {
        let side = Side::with(banded_matrices(shop.t, &job.query.all()), job.query);
        Side { last_round: 12, ..side }.offer(16)
    })
}

/// Each square matrix has one value above its diagonal and one below, but for the cells that the
/// assertions name. No table has that shape, and copying named points cannot keep the diagonal apart.
fn banded_matrices(t: &mut Terms, assertions: &[TermId]) -> Vec<TermId> {
    let mut named: OrderedMap<TermId, Vec<[TermId; 2]>> = OrderedMap::default();
    for cell in t.subterms(assertions) {
        if let (Op::Select, &[row, j]) = (t.op(cell), t.args(cell))
            && let (Op::Select, &[matrix, i]) = (t.op(row), t.args(row))
            && is_constant(t, matrix)
            && t.sort(i) == t.sort(j)
        {
            named.entry(matrix).or_default().extend(t.is_closed(cell).then_some([i, j]));
        }
    }
    named.into_iter().filter_map(|(matrix, cells)| banded(t, matrix, &cells)).collect()
}

fn banded(t: &mut Terms, matrix: TermId, named: &[[TermId; 2]]) -> Option<TermId> {
    let (index, row) = t.index_and_cell(t.sort(matrix))?;
    let (cell, [i, j]) = (t.index_and_cell(row)?.1, [index; 2].map(|sort| t.fresh_variable(sort)));
    let case = |t: &mut Terms, condition: TermId, otherwise: TermId| {
        let own = t.fresh_input("part", cell);
        t.make(Op::Ite, &[condition, own, otherwise], cell)
    };
    let (mut value, diagonal) = (t.fresh_input("part", cell), t.fresh_input("part", row));
    if index == SortId::INT {
        let is_above = t.make(Op::Lt, &[i, j], SortId::BOOL);
        value = case(t, is_above, value);
    }
    let (is_diagonal, own) =
        (t.make(Op::Eq, &[i, j], SortId::BOOL), t.make(Op::Select, &[diagonal, i], cell));
    value = t.make(Op::Ite, &[is_diagonal, own, value], cell);
    for &[p, q] in named {
        let both = [[i, p], [j, q]].map(|sides| t.make(Op::Eq, &sides, SortId::BOOL));
        let is_named = t.make(Op::And, &both, SortId::BOOL);
        value = case(t, is_named, value);
    }
    let shape = t.lambda(&[i, j], value);
    Some(t.make(Op::Eq, &[matrix, shape], SortId::BOOL))
}
