//! A model in which the declared trees are small. Their languages are then never made deterministic.

use super::side::Side;
use crate::hints::Facts;
use crate::solver::job::Job;
use crate::solver::query::Workshop;
use crate::solver::worker::Offer;
use crate::term::{Op, OrderedMap, OrderedSet, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::SMALL_TREE;

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let facts = Some(&job.main()?.facts).filter(|facts| !facts.trees.is_empty())?;
    let languages = OrderedSet::from_iter(facts.trees.values().flat_map(|tree| &tree.languages));
    let side = Side::with(small_trees(shop.t, facts, &job.query.all()), job.query);
    // The product of several languages is costly, so this comes before the main search then.
    Some(Offer { waits: u32::from(languages.len() <= 1), ..side.offer(16) })
}

/// Each declared tree has few levels, or is one that the assertions write out and compare it with.
fn small_trees(t: &mut Terms, facts: &Facts, assertions: &[TermId]) -> Vec<TermId> {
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
