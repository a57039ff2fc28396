//! When a problem is one about relations, and which laws its rewriting is to state.

mod small;

pub use small::{Bound, listing};

use crate::rewrite::relation::{Findings, Instance, element_of, tuple};
use crate::term::{Op, SortId, TermId, Terms};
use crate::tuning::MOST_COMPARED;

/// Whether the formulas take tuples apart and put them together inside collections.
pub fn is_relational(t: &Terms, formulas: &[TermId]) -> bool {
    let has_rows = |collection| element_of(t, collection).and_then(|row| t.columns(row)).is_some();
    t.post_order(formulas, |_| true).into_iter().any(|term| match (t.op(term), t.args(term)) {
        (Op::Product | Op::TransitiveClosure, _) => true,
        (Op::Image, &[_, source]) => has_rows(term) || has_rows(source),
        (Op::All | Op::Some | Op::Filter, &[_, source]) => has_rows(source) && !t.is_closed(term),
        (Op::Member, &[row, _]) => {
            matches!(t.op(row), Op::Construct(_))
                && !t.is_closed(row)
                && t.columns(t.sort(row)).is_some()
        }
        _ => false,
    })
}

/// Whether the formulas ask about the members of one collection for each member of another.
pub fn has_nested_collections(t: &Terms, formulas: &[TermId]) -> bool {
    let is_nested =
        |term| matches!(t.op(term), Op::All | Op::Some | Op::Filter) && !t.is_closed(term);
    t.post_order(formulas, |_| true).into_iter().any(is_nested)
}

/// The laws to state at once, and those to state when that was not enough.
pub fn laws(t: &mut Terms, found: &Findings) -> [Vec<Instance>; 2] {
    [hints(t, found), inductions(t, found)]
}

fn hints(t: &Terms, found: &Findings) -> Vec<Instance> {
    let covers = found.inclusions.iter().filter(|own| t.op(own.1) == Op::TransitiveClosure);
    let covers = covers.map(|&(whole, part)| ("closure-is-least", vec![t.args(part)[0], whole]));
    let totals = found.totals.values().map(|&(function, of)| match function {
        Some(function) => ("weight-of-nothing", vec![function, of]),
        None => ("size-of-nothing", vec![of]),
    });
    covers.chain(totals).collect()
}

/// What may hold along the paths of a closure, one way or the other: a set is not left, another closure
/// has the path too, or numbers rise.
fn inductions(t: &mut Terms, found: &Findings) -> Vec<Instance> {
    let closed = found.closures.iter().copied().filter(|&(name, _)| t.is_closed(name));
    let (closures, mut laws) = (Vec::from_iter(closed.take(MOST_COMPARED)), Vec::new());
    for &(name, edges) in &closures {
        let Some(&[node, _]) = element_of(t, name).and_then(|pair| t.columns(pair)) else {
            continue;
        };
        let [a, b] = [(); 2].map(|()| t.fresh_variable(node));
        let holds_nodes = |&set: &TermId| {
            element_of(t, set).is_some_and(|x| x == node || t.columns(x) == Some(&[node]))
        };
        let sets = found.collections.iter().copied().filter(holds_nodes).take(MOST_COMPARED);
        let mut invariants = Vec::new();
        for set in Vec::from_iter(sets) {
            let sides = [a, b].map(|end| {
                let row = if element_of(t, set) == Some(node) { end } else { tuple(t, &[end]) };
                t.make(Op::Member, &[row, set], SortId::BOOL)
            });
            invariants.push(t.make(Op::Implies, &sides, SortId::BOOL));
        }
        for &(other, _) in &closures {
            if other != name && t.sort(other) == t.sort(name) {
                let pair = tuple(t, &[a, b]);
                invariants.push(t.make(Op::Member, &[pair, other], SortId::BOOL));
            }
        }
        if matches!(node, SortId::INT | SortId::REAL) {
            invariants.extend([Op::Le, Op::Lt].map(|op| t.make(op, &[a, b], SortId::BOOL)));
        }
        for (invariant, ends) in
            invariants.into_iter().flat_map(|own| [(own, [a, b]), (own, [b, a])])
        {
            laws.push(("along-paths", vec![edges, t.lambda(&ends, invariant)]));
        }
    }
    laws
}
