//! Rules about images (Maier). `image(y)` is the total weight of the points whose key is `y`.

use super::abstraction::Abstraction;
use super::lemma::Lemma;
use super::lemma::is_point;
use crate::lower::{Basis, Guard, Image, Range, Role, confined};
use crate::term::{Op, SortId, SymbolId, TermId, Terms};

/// The total of a summand, over its range if it has one.
pub(super) fn sum_over(
    t: &mut Terms,
    facts: &mut Abstraction,
    x: TermId,
    summand: TermId,
) -> TermId {
    let (range, inner) =
        confined(t, x, summand).map_or((None, summand), |(range, inner)| (Some(range), inner));
    facts.lowering.total(t, x, range, inner).value
}

/// `Σy. image(y) = Σx. weight(x)`.
pub fn mass(t: &mut Terms, facts: &mut Abstraction, symbol: SymbolId) -> Option<Lemma> {
    let image = *facts.kernel.images.get(&symbol)?;
    let y = t.variable(t.sort(image.y), &[]);
    let count = t.app(symbol, &[y]);
    let (mass, weight) =
        (facts.lowering.total(t, y, None, count).value, sum_over(t, facts, image.x, image.weight));
    Some(Lemma::fact(Basis::Image, t.eq(mass, weight)))
}

/// `Σy. [φ(y)] image(y) = Σx. [φ(key(x))] weight(x)`, where the left side is the given total.
pub fn pull_back(
    t: &mut Terms,
    facts: &mut Abstraction,
    symbol: SymbolId,
    total: usize,
) -> Option<Lemma> {
    let (image, total) = (*facts.kernel.images.get(&symbol)?, *facts.kernel.totals.get(total)?);
    let (Op::Ite, &[passes, count, TermId::ZERO]) = (t.op(total.summand), t.args(total.summand))
    else {
        return None;
    };
    let is_count = |&part: &TermId| facts.names.role_of(t, part) == Role::Image;
    if t.op(count) != Op::App(symbol)
        || t.args(count) != [total.x]
        || t.post_order(&[passes], |part| !t.is_closed(part)).iter().any(is_count)
    {
        return None;
    }
    let passes = t.instantiate(passes, &[(total.x, image.key)]);
    let summand = t.when(passes, image.weight);
    let weight = sum_over(t, facts, image.x, summand);
    Some(Lemma::fact(Basis::Image, t.eq(total.value, weight)))
}

/// `weight(point) <= image(key(point))`.
pub fn counted(
    t: &mut Terms,
    facts: &Abstraction,
    symbol: SymbolId,
    point: TermId,
) -> Option<Lemma> {
    let &Image { x, key, weight, .. } =
        facts.kernel.images.get(&symbol).filter(|image| is_point(t, point, t.sort(image.x)))?;
    let [key, weight] = [key, weight].map(|term| t.instantiate(term, &[(x, point)]));
    let count = t.app(symbol, &[key]);
    Some(Lemma::fact(Basis::Counted, t.le(weight, count)))
}

/// An image that counts each index of a range once, with that range and its count of a variable.
fn of_range(
    t: &mut Terms,
    facts: &Abstraction,
    symbol: SymbolId,
) -> Option<(Image, Range, TermId)> {
    let image = *facts.kernel.images.get(&symbol)?;
    let (range, _) =
        confined(t, image.x, image.weight).filter(|&(_, inner)| inner == TermId::ONE)?;
    let y = t.variable(t.sort(image.key), &[]);
    Some((image, range, t.app(symbol, &[y])))
}

/// What a universal says of every key in a range holds of every element of the image.
pub fn bound_elements(
    t: &mut Terms,
    facts: &Abstraction,
    symbol: SymbolId,
    universal: usize,
) -> Option<Lemma> {
    let (image, (lo, hi), count) = of_range(t, facts, symbol)?;
    let universal =
        facts.kernel.universals.get(universal).filter(|each| each.variables == [image.x])?;
    let marker = t.fresh_variable(t.sort(image.key));
    let (mut conditions, mut clause) = (vec![universal.atom], Vec::new());
    for part in t.disjuncts(universal.body) {
        match t.guard_on(image.x, part) {
            Some(Guard::Below(cut)) => conditions.push(t.le(cut, lo)),
            Some(Guard::AtLeast(cut)) => conditions.push(t.le(hi, cut)),
            _ => clause.push(t.rewrite_open(part, |_, term| (term == image.key).then_some(marker))),
        }
    }
    let (property, y) = (t.or(&clause), t.args(count)[0]);
    (t.free(property) == [marker]).then(|| {
        let cases = [t.le(count, TermId::ZERO), t.instantiate(property, &[(marker, y)])];
        let body = t.or(&cases);
        Lemma::new(Basis::Elements, t.and(&conditions), t.forall(&[y], body))
    })
}

/// `∀y. image(y) = Q(hi, y) - Q(lo, y)`, where `Q` counts `y` up to an index, and so never falls from
/// a bound of the image's range to a later one of `bounds`.
pub fn split_elements(
    t: &mut Terms,
    facts: &mut Abstraction,
    symbol: SymbolId,
    bounds: &[TermId],
) -> Option<Lemma> {
    let (image, (lo, hi), count) = of_range(t, facts, symbol)?;
    if !bounds.iter().all(|&bound| is_point(t, bound, SortId::INT)) {
        return None;
    }
    let y = t.args(count)[0];
    let signature = (&[SortId::INT, t.sort(y)][..], SortId::INT);
    let symbol = facts.lowering.names.symbol(t, ("before", image.key, 0), signature, Role::Plain);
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
