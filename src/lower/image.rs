//! Images: for each element, the total weight of the points that have it as their key.

use super::Lowering;
use super::names::{Key, Step};
use super::read::View;
use super::total::confined;
use crate::rewrite::Input;
use crate::simplify::Guard;
use crate::term::{Op, SortId, SortKind, SymbolId, TermId, Terms};

/// `symbol(y)` is the total weight of the points `x` whose key is `y`.
#[derive(Clone, Copy, Debug)]
pub struct Image {
    pub x: TermId,
    pub y: TermId,
    pub key: TermId,
    pub weight: TermId,
    /// The `Op::Total` in which `y` is free.
    pub total: TermId,
}

impl Lowering {
    /// `total` as a function of `y`, when it counts the points whose key is `y`.
    pub(super) fn image(&mut self, t: &mut Terms, total: TermId, y: TermId) -> Option<TermId> {
        let (&[x, body], true) = (t.args(total), t.free(total) == [y]) else { return None };
        let (Op::Ite, &[condition, weight, TermId::ZERO]) = (t.op(body), t.args(body)) else {
            return None;
        };
        let (on_y, others): (Vec<TermId>, Vec<TermId>) =
            t.conjuncts(condition).into_iter().partition(|&part| t.mentions(part, y));
        let (&[equation], false) = (&on_y[..], t.mentions(weight, y)) else { return None };
        let Guard::Is(key) = t.guard_on(y, equation)? else { return None };
        let counted = t.and(&others);
        let weight = t.when(counted, weight);
        let symbol = self.image_symbol(t, Image { x, y, key, weight, total });
        Some(t.app(symbol, &[y]))
    }

    fn image_symbol(&mut self, t: &mut Terms, image: Image) -> SymbolId {
        let [key, weight] = [image.key, image.weight].map(|term| self.ground(t, term));
        let meaning = Key::Image(t.lambda(&[image.x], key), t.lambda(&[image.x], weight));
        let symbol = self.names.symbol(t, meaning, &[t.sort(image.y)], SortId::INT);
        self.images.get_or(symbol, || Image { key, weight, ..image });
        symbol
    }

    /// The keys of an image, and its points as a bag: the arguments of a `bag.map` that is this image.
    pub fn arguments_of(&self, t: &mut Terms, image: SymbolId) -> Option<[Input; 2]> {
        let &Image { x, key, weight, .. } = self.images.get(&image)?;
        let [key, weight] = [key, weight].map(|body| t.lambda(&[x], body));
        let bag = t.intern_sort(SortKind::Bag(t.sort(x)));
        Some([Input::of_kernel(t, key), Input(t.make(Op::Lowered, &[weight], bag))])
    }

    /// The count of `element` in `term`, which is one of the operators that take an image.
    pub(super) fn image_count(&mut self, t: &mut Terms, term: TermId, element: TermId) -> TermId {
        let y = t.numbered_variable(t.sort(element), 1);
        let args = t.args(term).to_vec();
        let (source, range, weighted) = match (t.op(term), &args[..]) {
            (Op::ArrayBagOf, &[array, lo, hi]) => (array, Some(self.range(t, lo, hi)), None),
            (Op::VecBagOf, &[vector]) => (vector, Some(self.bounds(t, vector)), None),
            (Op::Image, &[function, bag]) => (function, None, Some(bag)),
            (Op::TreeBagOf, &[tree]) => {
                let count = self.tree_image(t, tree, y);
                return t.instantiate(count, &[(y, element)]);
            }
            _ => {
                let cell = self.by_definition(t, term, &[Step::At(element)]);
                return if t.is_set(term) { t.indicator(cell) } else { cell };
            }
        };
        let x = self.element(t, source, &[y]);
        let key = self.key(t, &View::of(t, source).cell(t, x));
        let weight = weighted.map_or(TermId::ONE, |bag| self.count(t, bag, x));
        if t.op(source) == Op::Lowered && t.is_closed(term) {
            // A law speaks of an image that has been peeled already.
            let inside = range.map_or(TermId::TRUE, |(lo, hi)| t.within(lo, x, hi));
            let (weight, hit) = (t.when(inside, weight), t.eq(key, y));
            let summand = t.when(hit, weight);
            let total = t.make(Op::Total, &[x, summand], SortId::INT);
            let symbol = self.image_symbol(t, Image { x, y, key, weight, total });
            return t.app(symbol, &[element]);
        }
        let key = self.within_range(t, x, range, key);
        let hit = t.eq(key, y);
        let summand = t.when(hit, weight);
        let count = self.peel(t, (x, range, Some(y)), summand).value;
        t.instantiate(count, &[(y, element)])
    }

    /// `body` with each `∃x ∈ lo..hi. key(x) = y` as a count of `y` in an image, if it is about a set
    /// or bag at `y`. Then no quantifier is left inside.
    pub fn with_images(&mut self, t: &mut Terms, y: TermId, body: TermId) -> Option<TermId> {
        let parts = t.post_order(&[body], |part| t.mentions(part, y));
        if !parts.iter().any(|&part| t.op(part) == Op::Forall)
            || !parts.iter().any(|&part| self.is_sparse_at(t, part, y))
        {
            return None;
        }
        let rewritten = t.rewrite_open(body, |t, part| {
            let count = (t.op(part) == Op::Forall && t.free(part) == [y])
                .then(|| self.occurrences(t, y, part))??;
            let occurs = t.le(TermId::ONE, count);
            Some(t.not(occurs))
        });
        (rewritten != body).then_some(rewritten)
    }

    /// The number of counterexamples to `∀x. guard(x) → key(x) ≠ y`, when the guard is finite.
    fn occurrences(&mut self, t: &mut Terms, y: TermId, universal: TermId) -> Option<TermId> {
        let &[x, body] = t.args(universal) else { return None };
        let (on_y, others): (Vec<TermId>, Vec<TermId>) =
            t.disjuncts(body).into_iter().partition(|&part| t.mentions(part, y));
        let &[misses] = &on_y[..] else { return None };
        let hits = t.not(misses);
        let Guard::Is(key) = t.guard_on(y, hits)? else { return None };
        let exempt = t.or(&others);
        let parts: Vec<TermId> = t.disjuncts(exempt).into_iter().map(|part| t.not(part)).collect();
        let guard = t.and(&parts);
        // An image has the first variable for its points, and the second for its elements.
        let (point, element) = (t.variable(t.sort(x), &[]), t.numbered_variable(t.sort(y), 1));
        let [key, guard] = [key, guard].map(|term| t.instantiate(term, &[(x, point)]));
        let weight = t.indicator(guard);
        if !self.vanishes_far_out(t, point, weight) {
            return None;
        }
        let (range, weight) = confined(t, point, weight)
            .map_or((None, weight), |(range, inner)| (Some(range), inner));
        let hit = t.eq(key, element);
        let summand = t.when(hit, weight);
        let count = self.peel(t, (point, range, Some(element)), summand).value;
        Some(t.instantiate(count, &[(element, y)]))
    }
}
