//! Totals and images. Writes and single elements are taken out of a total one at a time,
//! `Σ store(a, i, v) = Σ a - a[i] + v`, so that what remains speaks of leaves alone.

use super::Lowering;
use super::linear::Guard;
use super::member::is_set;
use super::names::{Role, Step};
use super::read::View;
use crate::term::{Op, Set, Size, SortId, TermId, Terms, deep};
use crate::tuning::{FEW_LITERALS, SHORT_RANGE};

/// Half-open.
pub type Range = (TermId, TermId);

#[derive(Clone, Copy, Debug)]
pub struct Summed {
    pub value: TermId,
    pub finite: TermId,
}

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

/// The variable and range of a total, and the image variable when the total is an image's count.
pub(super) type Binder = (TermId, Option<Range>, Option<TermId>);

impl Lowering {
    pub fn total(
        &mut self,
        t: &mut Terms,
        x: TermId,
        range: Option<Range>,
        summand: TermId,
    ) -> Summed {
        let summand = self.within_range(t, x, range, summand);
        self.peel(t, (x, range, None), summand)
    }

    /// The summand without the tests that its range settles.
    pub(super) fn within_range(
        &self,
        t: &mut Terms,
        x: TermId,
        range: Option<Range>,
        summand: TermId,
    ) -> TermId {
        let Some((lo, hi)) = range.filter(|_| self.input.traits.has_tested_reads) else {
            return summand;
        };
        let inside = t.within(lo, x, hi);
        self.pruned(t, summand, &[inside])
    }

    pub(super) fn peel(&mut self, t: &mut Terms, binder: Binder, summand: TermId) -> Summed {
        if let Some(&known) = self.totals.get(&(binder, summand)) {
            return known;
        }
        if self.must_stop() {
            return Summed { value: TermId::ZERO, finite: TermId::TRUE };
        }
        let total = deep(|| self.peel_once(t, binder, summand));
        self.totals.insert((binder, summand), total);
        total
    }

    fn peel_once(&mut self, t: &mut Terms, binder: Binder, summand: TermId) -> Summed {
        let (x, range, _) = binder;
        let finite = |value: TermId| Summed { value, finite: TermId::TRUE };
        if let (Op::Ite, &[condition, yes, no]) = (t.op(summand), t.args(summand))
            && !t.mentions(condition, x)
        {
            let (yes, no) = (self.peel(t, binder, yes), self.peel(t, binder, no));
            return Summed {
                value: t.ite(condition, yes.value, no.value),
                finite: t.ite(condition, yes.finite, no.finite),
            };
        }
        if !t.mentions(summand, x) {
            let points = match (range, t.size(t.sort(x))) {
                _ if summand == TermId::ZERO => Some(summand),
                (Some((lo, hi)), _) => Some(t.length(lo, hi)),
                (_, Size::Finite(size)) => Some(t.int(size)),
                (_, Size::Infinite) => {
                    return Summed { value: TermId::ZERO, finite: t.eq(summand, TermId::ZERO) };
                }
                _ => None,
            };
            if let Some(points) = points {
                return finite(t.product(summand, points));
            }
        }
        let inside =
            |t: &mut Terms, at: TermId| range.map_or(TermId::TRUE, |(lo, hi)| t.within(lo, at, hi));
        let literals = literal_exceptions(t, x, summand);
        if literals.len() > FEW_LITERALS {
            let elsewhere = without(t, summand, &literals);
            let rest = self.peel(t, binder, elsewhere);
            let mut parts = vec![rest.value];
            for (point, actual) in self.at_literals(t, x, summand, &literals) {
                let (counted, assumed) =
                    (inside(t, point), t.instantiate(elsewhere, &[(x, point)]));
                let correction = t.minus(actual, assumed);
                parts.push(t.when(counted, correction));
            }
            return Summed { value: t.sum(&parts), ..rest };
        }
        if let Some((point, unfolded, elsewhere)) = self.exception(t, x, summand) {
            let rest = self.peel(t, binder, elsewhere);
            if self.must_stop() {
                return rest;
            }
            let [actual, assumed] = [unfolded, elsewhere].map(|term| {
                let read = t.rewrite_open(term, |t, part| match t.op(part) {
                    Op::App(link)
                        if t.args(part) == [x] && self.kernel.writes.contains_key(&link) =>
                    {
                        Some(self.read_link(t, link, point))
                    }
                    _ => None,
                });
                t.instantiate(read, &[(x, point)])
            });
            let (counted, correction) = (inside(t, point), t.minus(actual, assumed));
            let correction = t.when(counted, correction);
            return Summed { value: t.sum(&[rest.value, correction]), ..rest };
        }
        if let Some(cases) = t.written_out(x, summand).or_else(|| self.unrolled(t, binder, summand))
        {
            return finite(t.sum(&cases));
        }
        if let Some(total) = range.and_then(|range| self.arithmetic_series(t, x, range, summand)) {
            return finite(total);
        }
        if binder.2.is_none()
            && let Some(summand) = self.with_images(t, x, summand)
        {
            return self.peel(t, binder, summand);
        }
        if let Some(total) = self.shifted_total(t, binder, summand) {
            return total;
        }
        self.input.traits.has_ranges |= range.is_some();
        let counted = inside(t, x);
        let body = t.when(counted, summand);
        if body == TermId::ZERO {
            return finite(body);
        }
        let total = t.make(Op::Total, &[x, body], SortId::INT);
        let value = binder.2.and_then(|y| self.image(t, total, y)).unwrap_or(total);
        Summed { value, finite: t.make(Op::Finite, &[x, body], SortId::BOOL) }
    }

    /// The summands of a range that is short, or is taken to be in a search for small models.
    pub(super) fn unrolled(
        &mut self,
        t: &mut Terms,
        (x, range, _): Binder,
        summand: TermId,
    ) -> Option<Vec<TermId>> {
        let (lo, hi) = range?;
        let distance = t.minus(hi, lo);
        let exact = t
            .as_int(distance)
            .and_then(|cells| u32::try_from(cells).ok())
            .filter(|&cells| cells <= SHORT_RANGE);
        let longest = exact.or(self.options.longest_range)?;
        let limit = t.offset(lo, longest.into());
        let short = t.le(hi, limit);
        if !t.is_closed(short) {
            return None;
        }
        self.restrictions.push(short);
        let cell = |step: u32| {
            let index = t.offset(lo, step.into());
            let (inside, value) = (t.lt(index, hi), t.instantiate(summand, &[(x, index)]));
            let zero = t.zero_of(t.sort(value));
            t.ite(inside, value, zero)
        };
        Some((0..longest).map(cell).collect())
    }

    /// The summand at each literal. Halving the list keeps a long one from costing its square.
    fn at_literals(
        &mut self,
        t: &mut Terms,
        x: TermId,
        summand: TermId,
        literals: &[Literal],
    ) -> Vec<(TermId, TermId)> {
        match literals {
            _ if self.must_stop() => Vec::new(),
            &[(_, point)] => vec![(point, t.instantiate(summand, &[(x, point)]))],
            _ => {
                let (low, high) = literals.split_at(literals.len() / 2);
                let halves = [(low, high), (high, low)].map(|(own, others)| {
                    let summand = without(t, summand, others);
                    self.at_literals(t, x, summand, own)
                });
                halves.concat()
            }
        }
    }

    /// A point that `summand` singles out, the summand with that made explicit, and the summand
    /// at every other point.
    pub(super) fn exception(
        &mut self,
        t: &mut Terms,
        x: TermId,
        summand: TermId,
    ) -> Option<(TermId, TermId, TermId)> {
        let (mut stack, mut seen) = (vec![summand], Set::default());
        while let Some(term) = stack.pop() {
            if !t.mentions(term, x) || t.op(term).binds() || !seen.insert(term) {
                continue;
            }
            let (point, unfolded, atom) = match t.op(term) {
                Op::Eq if let Some(Guard::Is(point)) = t.guard_on(x, term) => {
                    (point, summand, term)
                }
                Op::App(link) if t.args(term) == [x] && self.names.role(link) == Role::Write => {
                    let write = self.kernel.writes[&link];
                    let cell = write.unfold(t, x);
                    let unfolded =
                        t.rewrite_open(summand, |_, part| (part == term).then_some(cell));
                    (write.index, unfolded, t.eq(x, write.index))
                }
                _ => {
                    stack.extend(t.args(term).iter().rev());
                    continue;
                }
            };
            let elsewhere =
                t.rewrite_open(unfolded, |_, part| (part == atom).then_some(TermId::FALSE));
            return Some((point, unfolded, elsewhere));
        }
        None
    }

    /// `total` as a function of `y`, when it counts the points whose key is `y`.
    fn image(&mut self, t: &mut Terms, total: TermId, y: TermId) -> Option<TermId> {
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
        let (key, weight) = (self.ground(t, key), self.ground(t, weight));
        let symbol =
            self.names.symbol(t, ("image", total, 0), (&[t.sort(y)], SortId::INT), Role::Image);
        self.kernel.images.insert(symbol, Image { x, y, key, weight, total });
        Some(t.app(symbol, &[y]))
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
                self.refuse(t, term, &[]);
                return TermId::ZERO;
            }
        };
        let x = self.element(t, source, &[y]);
        let key = self.key(t, &View::of(t, source).cell(t, x));
        let weight = weighted.map_or(TermId::ONE, |bag| self.count(t, bag, x));
        let key = self.within_range(t, x, range, key);
        let hit = t.eq(key, y);
        let summand = t.when(hit, weight);
        let count = self.peel(t, (x, range, Some(y)), summand).value;
        t.instantiate(count, &[(y, element)])
    }

    pub(super) fn card(&mut self, t: &mut Terms, collection: TermId) -> TermId {
        let collection = self.resolve(t, collection);
        let args = t.args(collection).to_vec();
        let card_of = |this: &mut Self, t: &mut Terms, part: TermId| {
            let card = t.make(Op::Card, &[part], SortId::INT);
            this.at(t, card, &[])
        };
        let x = self.element(t, collection, &[]);
        let (range, summand) = match (t.op(collection), &args[..]) {
            (Op::UnionDisjoint, _) => {
                let cards: Vec<TermId> = args.iter().map(|&part| card_of(self, t, part)).collect();
                return t.sum(&cards);
            }
            (Op::Image, &[_, bag]) if !is_set(t, bag) => {
                return card_of(self, t, bag);
            }
            (Op::Filter, &[_, inner]) if self.sequence_in(t, inner).is_some() => {
                let (sequence, predicate) = (t.args(inner)[0], args[0]);
                let kept = t.make(Op::SeqFilter, &[predicate, sequence], t.sort(sequence));
                return self.length_of(t, kept);
            }
            (Op::VecBagOf, &[sequence]) if self.sequence_in(t, collection).is_some() => {
                return self.length_of(t, sequence);
            }
            (Op::TreeBagOf, &[tree]) => {
                let size = t.make(Op::TreeSize, &[tree], SortId::INT);
                return self.at(t, size, &[]);
            }
            (Op::ArrayBagOf, &[_, lo, hi]) => (Some(self.range(t, lo, hi)), TermId::ONE),
            (Op::VecBagOf, &[vector]) => (Some(self.bounds(t, vector)), TermId::ONE),
            (Op::Range, &[lo, hi]) => {
                let (lo, hi) = self.range(t, lo, hi);
                (Some((lo, t.offset(hi, 1))), TermId::ONE)
            }
            (Op::ArrayIndices, &[predicate, lo, hi]) => {
                let holds = self.at(t, predicate, &[Step::At(x)]);
                (Some(self.range(t, lo, hi)), t.indicator(holds))
            }
            _ => (None, self.count(t, collection, x)),
        };
        let x = if range.is_some() { t.variable(SortId::INT, &[]) } else { x };
        self.total(t, x, range, summand).value
    }
}

/// A summand as the range that it is confined to and its value there.
pub fn confined(t: &mut Terms, x: TermId, summand: TermId) -> Option<(Range, TermId)> {
    let (Op::Ite, &[condition, value, TermId::ZERO]) = (t.op(summand), t.args(summand)) else {
        return None;
    };
    let (mut lo, mut hi, mut others) = (None, None, Vec::new());
    for part in t.conjuncts(condition) {
        match t.guard_on(x, part) {
            Some(Guard::AtLeast(cut)) if lo.is_none() && t.is_closed(cut) => lo = Some(cut),
            Some(Guard::Below(cut)) if hi.is_none() && t.is_closed(cut) => hi = Some(cut),
            _ => others.push(part),
        }
    }
    let condition = t.and(&others);
    Some(((lo?, hi?), t.when(condition, value)))
}

/// An atom `x = k`, and the literal `k`.
type Literal = (TermId, TermId);

fn literal_exceptions(t: &Terms, x: TermId, summand: TermId) -> Vec<Literal> {
    let parts = t.post_order(&[summand], |part| t.mentions(part, x) && !t.op(part).binds());
    let literal = |atom: TermId| match (t.op(atom), t.args(atom)) {
        (Op::Eq, &[a, b] | &[b, a]) if a == x && t.op(b).is_literal() => Some((atom, b)),
        _ => None,
    };
    parts.into_iter().filter_map(literal).collect()
}

/// The summand at points other than these literals.
fn without(t: &mut Terms, summand: TermId, literals: &[Literal]) -> TermId {
    let atoms: Set<TermId> = literals.iter().map(|&(atom, _)| atom).collect();
    t.rewrite_open(summand, |_, part| atoms.contains(&part).then_some(TermId::FALSE))
}
