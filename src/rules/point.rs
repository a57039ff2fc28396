//! Rules about named points: reads of writes, and when two handles or trees are equal.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::{Lemma, is_point};
use super::note::Note;
use crate::lower::{Key, is_composite};
use crate::term::{Op, SortKind, TermId, Terms};

/// `store(a, i, v)[j] = ite(j = i, v, a[j])`, for a read of a link in a chain of writes.
pub fn read_over_write(t: &mut Terms, facts: &Abstraction, read: TermId) -> Option<Lemma> {
    let (Op::App(link), &[index], true) = (t.op(read), t.args(read), t.is_closed(read)) else {
        return None;
    };
    let cell = facts.writes.get(&link)?.unfold(t, index);
    Some(
        Lemma::fact(Basis::ReadOverWrite, t.eq(read, cell))
            .noting(facts.keeps_notes(), || Note::Evident),
    )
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
    Some(
        Lemma::new(Basis::Extensionality, t.differ(a, b), t.not(same))
            .noting(facts.keeps_notes(), || Note::Handles(a, b)),
    )
}

fn is_tree(t: &Terms, term: TermId) -> bool {
    t.is_closed(term) && matches!(t.kind(t.sort(term)), SortKind::Tree(_))
}

/// A node is not empty, and tells its label and children.
pub fn node(t: &mut Terms, facts: &mut Abstraction, tree: TermId) -> Option<Lemma> {
    let (children, sort) = (is_tree(t, tree).then(|| facts.children(t, tree))??, t.sort(tree));
    let empty = t.empty_tree(sort);
    let mut claims = vec![t.differ(tree, empty)];
    for (position, child) in children.into_iter().enumerate() {
        let key = Key::Child(sort, position);
        let inverse = facts.lowering.names.symbol(t, key, &[sort], t.sort(child));
        let undone = t.app(inverse, &[tree]);
        claims.push(t.eq(undone, child));
    }
    Some(Lemma::fact(Basis::Tree, t.and(&claims)))
}

/// Equal trees agree in all that the input asks about trees.
pub fn equal_trees(t: &mut Terms, facts: &mut Abstraction, a: TermId, b: TermId) -> Option<Lemma> {
    (is_tree(t, a) && is_point(t, b, t.sort(a)))
        .then(|| Lemma::new(Basis::Tree, t.eq(a, b), facts.lowering.measure_alike(t, a, b)))
}
