//! A rule about images (Maier) with a part for each of any number of bounds. `laws/images.smt2` has the rest.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::{Lemma, is_point};
use crate::lower::{Key, confined};
use crate::term::{SortId, SymbolId, TermId, Terms};

/// `∀y. image(y) = Q(hi, y) - Q(lo, y)`, where `Q` counts `y` up to an index, and so never falls from
/// a bound of the image's range to a later one of `bounds`.
pub fn split_elements(
    t: &mut Terms,
    facts: &mut Abstraction,
    symbol: SymbolId,
    bounds: &[TermId],
) -> Option<Lemma> {
    let image = *facts.images.get(&symbol)?;
    let ((lo, hi), _) = confined(t, image.x, image.weight).filter(|own| own.1 == TermId::ONE)?;
    if !bounds.iter().all(|&bound| is_point(t, bound, SortId::INT)) {
        return None;
    }
    let y = t.variable(t.sort(image.key), &[]);
    let (count, key) = (t.app(symbol, &[y]), Key::Occurrences(t.lambda(&[image.x], image.key)));
    let symbol = facts.lowering.names.symbol(t, key, &[SortId::INT, t.sort(y)], SortId::INT);
    let before = |t: &mut Terms, bound: TermId| t.app(symbol, &[bound, y]);
    let (upper, lower, ordered) = (before(t, hi), before(t, lo), t.le(lo, hi));
    let difference = t.minus(upper, lower);
    let difference = t.when(ordered, difference);
    let mut claims = vec![t.eq(count, difference)];
    for (own, &other) in
        [lo, hi].into_iter().flat_map(|own| bounds.iter().map(move |other| (own, other)))
    {
        let (earlier, later, ordered) = (before(t, own), before(t, other), t.le(own, other));
        let grows = t.le(earlier, later);
        claims.push(t.implies(ordered, grows));
    }
    let claims = t.and(&claims);
    Some(Lemma::fact(Basis::Elements, t.forall(&[y], claims)))
}
