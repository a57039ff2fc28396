//! Guesses at the shape of a model, as equations over new constants. With them a problem that is hard
//! or outside the fragment may be easy, and a model of it is one of the problem.

use crate::hints::Facts;
use crate::rules::is_constant;
use crate::term::{Op, OrderedMap, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::SMALL_TREE;

/// Each declared tree has few levels, or is one that the assertions write out and compare it with.
pub fn small_trees(t: &mut Terms, facts: &Facts, assertions: &[TermId]) -> Vec<TermId> {
    let (mut equations, written) = (Vec::new(), written_trees(t, assertions));
    for &tree in facts.trees.keys() {
        if matches!(t.op(tree), Op::App(symbol) if !t.symbol(symbol).is_kernel() && t.args(tree).is_empty())
        {
            let mut shape = any_tree(t, t.sort(tree), SMALL_TREE);
            for &other in written.get(&tree).into_iter().flatten() {
                let is_equal = t.fresh_input("part", SortId::BOOL);
                shape = t.make(Op::Ite, &[is_equal, other, shape], t.sort(tree));
            }
            equations.push(t.make(Op::Eq, &[tree, shape], SortId::BOOL));
        }
    }
    equations
}

/// For each term, the trees that it is compared with and that hold no declared tree.
fn written_trees(t: &Terms, assertions: &[TermId]) -> OrderedMap<TermId, Vec<TermId>> {
    let (mut written, mut compared) =
        (Set::default(), OrderedMap::<TermId, Vec<TermId>>::default());
    for term in t.post_order(assertions, |_| true) {
        match (t.op(term), t.args(term)) {
            (Op::TreeEmpty, _) => _ = written.insert(term),
            (Op::TreeNode, [_, left, right])
                if t.is_closed(term) && written.contains(left) && written.contains(right) =>
            {
                _ = written.insert(term)
            }
            (Op::Eq | Op::Distinct, &[a, b]) => {
                for (tree, other) in [(a, b), (b, a)] {
                    if t.op(other) == Op::TreeNode && written.contains(&other) {
                        compared.entry(tree).or_default().push(other);
                    }
                }
            }
            _ => {}
        }
    }
    compared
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
