//! Guesses at the shape of a model, as equations over new constants. With them a problem that is hard
//! or outside the fragment may be easy, and a model of it is one of the problem.

use crate::lower::Kernel;
use crate::rules::is_constant;
use crate::term::{Op, OrderedMap, SortId, SortKind, TermId, Terms};
use crate::tuning::SMALL_TREE;

/// Each declared tree has at most so many levels.
pub fn small_trees(t: &mut Terms, kernel: &Kernel) -> Vec<TermId> {
    let mut equations = Vec::new();
    for &tree in kernel.trees.keys() {
        if matches!(t.op(tree), Op::App(symbol) if !t.symbol(symbol).internal && t.args(tree).is_empty())
        {
            let shape = any_tree(t, t.sort(tree), SMALL_TREE);
            equations.push(t.make(Op::Eq, &[tree, shape], SortId::BOOL));
        }
    }
    equations
}

fn any_tree(t: &mut Terms, sort: SortId, levels: u32) -> TermId {
    let empty = t.make(Op::TreeEmpty, &[], sort);
    let (SortKind::Tree(label), 1..) = (t.kind(sort), levels) else { return empty };
    let [is_node, label] = [SortId::BOOL, label].map(|sort| t.fresh_input("part", sort));
    let parts = [label, any_tree(t, sort, levels - 1), any_tree(t, sort, levels - 1)];
    let node = t.make(Op::TreeNode, &parts, sort);
    t.make(Op::Ite, &[is_node, node, empty], sort)
}

/// Each square matrix has one value above its diagonal and one below, but for the cells that the
/// assertions name. No table has that shape, and copying named points cannot keep the diagonal apart.
pub fn banded_matrices(t: &mut Terms, assertions: &[TermId]) -> Vec<TermId> {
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
