//! Rules about named points: instances, reads of writes, calls, and when two handles or trees are equal.

use super::abstraction::Abstraction;
use super::lemma::Lemma;
use super::lemma::is_point;
use crate::lower::{Basis, Universal, is_composite};
use crate::term::{Op, SortKind, TermId, Terms};

/// `A → φ(points)`, where `A` stands for the universal `∀x. φ(x)`.
pub fn instance(
    t: &mut Terms,
    facts: &Abstraction,
    universal: usize,
    points: &[TermId],
) -> Option<Lemma> {
    let Universal { atom, variables, body } = facts.kernel.universals.get(universal)?;
    let pairs: Vec<(TermId, TermId)> =
        variables.iter().copied().zip(points.iter().copied()).collect();
    let fits = pairs.len() == variables.len()
        && pairs.iter().all(|&(x, point)| is_point(t, point, t.sort(x)));
    fits.then(|| Lemma::new(Basis::Instance, *atom, t.instantiate(*body, &pairs)))
}

/// `store(a, i, v)[j] = ite(j = i, v, a[j])`, for a read of a link in a chain of writes.
pub fn read_over_write(t: &mut Terms, facts: &Abstraction, read: TermId) -> Option<Lemma> {
    let (Op::App(link), &[index], true) = (t.op(read), t.args(read), t.is_closed(read)) else {
        return None;
    };
    let cell = facts.kernel.writes.get(&link)?.unfold(t, index);
    Some(Lemma::fact(Basis::ReadOverWrite, t.eq(read, cell)))
}

/// `f(arguments) = body`, for a listed call of a recursive function.
pub fn unfolding(t: &mut Terms, facts: &mut Abstraction, call: TermId) -> Option<Lemma> {
    Some(Lemma::fact(Basis::Unfolding, facts.lowering.unfolded(t, call)?))
}

/// Two handles differ only if what they hold does.
pub fn extensionality(
    t: &mut Terms,
    facts: &mut Abstraction,
    a: TermId,
    b: TermId,
) -> Option<Lemma> {
    if !t.is_closed(a) || !is_point(t, b, t.sort(a)) || !is_composite(t, t.sort(a)) {
        return None;
    }
    let same = facts.lowering.hold_the_same(t, a, b);
    Some(Lemma::new(Basis::Extensionality, t.differ(a, b), t.not(same)))
}

fn is_tree(t: &Terms, term: TermId) -> bool {
    t.is_closed(term) && matches!(t.kind(t.sort(term)), SortKind::Tree(_))
}

/// A tree is empty or a node, whose children tell it from other trees.
pub fn unfold_tree(t: &mut Terms, facts: &mut Abstraction, tree: TermId) -> Option<Lemma> {
    is_tree(t, tree).then(|| Lemma::fact(Basis::Tree, facts.lowering.is_empty_or_node(t, tree)))
}

/// Equal trees agree in all that the input asks about trees.
pub fn equal_trees(t: &mut Terms, facts: &mut Abstraction, a: TermId, b: TermId) -> Option<Lemma> {
    (is_tree(t, a) && is_point(t, b, t.sort(a)))
        .then(|| Lemma::new(Basis::Tree, t.eq(a, b), facts.lowering.measure_alike(t, a, b)))
}
