//! Induction on constants. If a problem has a model, it has one in which the arguments of its recursive
//! functions are least. Lowering knows that of the witnesses of a quantifier, so this binds them in one.

use crate::hints::Facts;
use crate::rules::rename;
use crate::term::{Op, OrderedMap, SortId, TermId, Terms};

/// Assertions that have a model exactly when these do, in which such constants are variables, and
/// those constants. The last assertion binds them.
pub fn with_bound_arguments(
    t: &mut Terms,
    facts: &Facts,
    assertions: &[TermId],
) -> Option<(Vec<TermId>, Vec<TermId>)> {
    let parts = t.post_order(assertions, |_| true);
    let is_call = |&&part: &&TermId| matches!(t.op(part), Op::App(symbol) if facts.defines(symbol));
    let arguments: Vec<TermId> =
        parts.iter().filter(is_call).flat_map(|&call| t.args(call)).copied().collect();
    let mut variables = OrderedMap::default();
    for part in t.post_order(&arguments, |_| true) {
        let is_ordered = t.sort(part) == SortId::INT || t.datatype(t.sort(part)).is_some();
        // A body that mentions the constant would go on meaning the old one.
        if let (Op::App(symbol), [], true) = (t.op(part), t.args(part), is_ordered)
            && !facts.recursion.mentioned.contains(&symbol)
        {
            variables.insert(part, t.fresh_variable(t.sort(part)));
        }
    }
    let bound = rename(t, assertions, &variables.clone().into_iter().collect());
    let (open, mut closed): (Vec<TermId>, Vec<TermId>) =
        bound.into_iter().partition(|&each| !t.is_closed(each));
    let (constants, mut exists): (Vec<TermId>, Vec<TermId>) = variables.into_iter().unzip();
    exists.push(t.and(&open));
    closed.push(t.make(Op::Exists, &exists, SortId::BOOL));
    (!open.is_empty()).then_some((closed, constants))
}
