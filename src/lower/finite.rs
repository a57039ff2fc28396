//! What follows from counting, and from the finiteness of sets and ranges. No number of instances would
//! show these facts. Each is stated with witnesses, and only where the input suggests that it matters.

use super::kernel::Universal;
use super::names::Role;
use super::total::{Image, Range, confined};
use super::{Basis, Guard, Linear, Lowering, Owner};
use crate::scoped::{List, Members, scoped};
use crate::term::{Op, Size, SortId, SortKind, SymbolId, TermId, Terms};
use crate::tuning::MOST_COMPARED_IMAGES;

#[derive(Default)]
pub struct Counting {
    /// The functions that a universal reads at two points, with the lower and upper bounds of those.
    related: List<(Op, [Vec<TermId>; 2])>,
    /// The functions whose values at two points a universal compares for equality.
    told_apart: Members<Op>,
    /// Images of which the input counts the different elements.
    supports: Members<SymbolId>,
    /// Universals that say two images are equal.
    permutations: List<(TermId, [SymbolId; 2])>,
    settled_images: Members<SymbolId>,
    settled_permutations: Members<TermId>,
}
scoped!(Counting: related, told_apart, supports, permutations, settled_images, settled_permutations);

impl Lowering {
    fn image_at(&self, t: &Terms, count: TermId, y: TermId) -> Option<SymbolId> {
        let Op::App(symbol) = t.op(count) else { return None };
        (self.names.role(symbol) == Role::Image && t.args(count) == [y]).then_some(symbol)
    }

    /// Notes the images whose different elements a summand in `y` counts.
    pub(super) fn note_supports(&mut self, t: &Terms, y: TermId, summand: TermId) {
        for part in t.post_order(&[summand], |part| t.mentions(part, y)) {
            if let (Op::Le, &[TermId::ONE, count]) = (t.op(part), t.args(part)) {
                self.counting.supports.extend(self.image_at(t, count, y));
            }
        }
    }

    /// Notes what a universal suggests.
    pub(super) fn note_for_counting(&mut self, t: &mut Terms, universal: &Universal) {
        let Universal { atom, ref variables, body } = *universal;
        match (&variables[..], t.op(body), t.args(body)) {
            (&[y], Op::Eq, &[a, b])
                if let (Some(a), Some(b)) = (self.image_at(t, a, y), self.image_at(t, b, y)) =>
            {
                self.counting.permutations.push((atom, [a, b]));
            }
            (&[x, y], ..) => {
                let [at_x, at_y] = [x, y].map(|variable| {
                    let parts = t.post_order(&[body], |part| t.mentions(part, variable));
                    let reads = parts.into_iter().filter(|&part| t.args(part).contains(&variable));
                    reads
                        .map(|read| t.op(read))
                        .filter(|op| matches!(op, Op::App(_)))
                        .collect::<Vec<Op>>()
                });
                let [first, second] = [x, y].map(|variable| t.guarded(variable, body));
                let bounds =
                    [[first.lows, second.lows].concat(), [first.highs, second.highs].concat()];
                let both = at_x.into_iter().filter(|op| at_y.contains(op));
                self.counting.related.extend(both.map(|op| (op, bounds.clone())));
                for part in t.post_order(&[body], |part| t.mentions(part, x) && t.mentions(part, y))
                {
                    if let &[a, b] = t.args(part)
                        && matches!(t.op(a), Op::App(_))
                        && t.op(a) == t.op(b)
                    {
                        self.counting.told_apart.extend((t.op(part) == Op::Eq).then_some(t.op(a)));
                    } else if let (Op::Le, &[a, b]) = (t.op(part), t.args(part))
                        && matches!(t.op(b), Op::App(_))
                        && t.args(a).iter().any(|&monomial| t.op(monomial) == t.op(b))
                    {
                        // Strict order, as `monotone.rs` writes it.
                        self.counting.told_apart.insert(t.op(b));
                    }
                }
            }
            (&[x], ..) => {
                self.end_descent(t, atom, x, body);
                self.try_sizes(t, atom, x, body);
            }
            _ => {}
        }
    }

    /// States the facts that the notes so far call for.
    pub(super) fn state_counting_facts(&mut self, t: &mut Terms) {
        if self.counting.related.is_empty() && self.counting.supports.is_empty() {
            return;
        }
        for at in 0..self.kernel.images.len() {
            let Some((&symbol, &image)) = self.kernel.images.get_index(at) else { break };
            let matters = self.counting.supports.contains(&symbol)
                || self.counting.told_apart.contains(&t.op(image.key));
            if matters && self.counting.settled_images.insert(symbol) {
                self.state_collision(t, symbol, image);
                for at in 0..self.counting.settled_images.len().min(MOST_COMPARED_IMAGES) {
                    self.state_overlap(t, [self.counting.settled_images[at], symbol]);
                }
            }
        }
        for at in 0..self.counting.permutations.len() {
            let (atom, symbols) = self.counting.permutations[at];
            let images = symbols.map(|symbol| self.kernel.images[&symbol]);
            if let [Some(a), Some(b)] = images.map(|image| cells_of(t, image))
                && self.may_be_sorted(t, a)
                && self.may_be_sorted(t, b)
                && self.counting.settled_permutations.insert(atom)
            {
                self.state_first_difference(t, atom, a, b);
            }
        }
    }

    /// Whether a universal relates two of the cells, and is not known to leave some of them out.
    fn may_be_sorted(&self, t: &mut Terms, Cells { image, range: (lo, hi) }: Cells) -> bool {
        self.counting.related.iter().any(|(op, [lows, highs])| {
            let mut pairs =
                lows.iter().map(|&low| (low, lo)).chain(highs.iter().map(|&high| (hi, high)));
            *op == t.op(image.key) && pairs.all(|(a, b)| self.at_most(t, a, b) != TermId::FALSE)
        })
    }

    fn witnesses<const N: usize>(
        &mut self,
        t: &mut Terms,
        name: &'static str,
        owner: TermId,
        sort: SortId,
    ) -> [TermId; N] {
        std::array::from_fn(|number| self.names.constant(t, (name, owner, number), sort))
    }

    /// No element is counted twice, unless a point weighs more than 1 or two points have one key.
    fn state_collision(&mut self, t: &mut Terms, symbol: SymbolId, image: Image) {
        let points: [TermId; 2] = self.witnesses(t, "collision", image.total, t.sort(image.x));
        let [keys, weights] = [image.key, image.weight]
            .map(|term| points.map(|p| t.instantiate(term, &[(image.x, p)])));
        let collision = [
            t.differ(points[0], points[1]),
            t.eq(keys[0], keys[1]),
            t.le(TermId::ONE, weights[0]),
            t.le(TermId::ONE, weights[1]),
        ];
        let count = t.app(symbol, &[image.y]);
        let once = t.le(count, TermId::ONE);
        let cases = [t.forall(&[image.y], once), t.and(&collision), t.lt(TermId::ONE, weights[0])];
        let lemma = t.or(&cases);
        self.assume(t, Basis::Finiteness, lemma);
    }

    /// Two images have no element in common, unless a point of each has the same key.
    fn state_overlap(&mut self, t: &mut Terms, symbols: [SymbolId; 2]) {
        let [a, b] = symbols.map(|symbol| self.kernel.images[&symbol]);
        if symbols[0] == symbols[1] || a.y != b.y {
            return;
        }
        let absent = symbols.map(|symbol| {
            let count = t.app(symbol, &[a.y]);
            t.le(count, TermId::ZERO)
        });
        let apart = t.or(&absent);
        let [(key, counts), (other_key, other_counts)] = [(a, 0), (b, 1)].map(|(image, number)| {
            let point = self.names.constant(t, ("overlap", apart, number), t.sort(image.x));
            let [key, weight] =
                [image.key, image.weight].map(|term| t.instantiate(term, &[(image.x, point)]));
            (key, t.le(TermId::ONE, weight))
        });
        let overlap = [t.eq(key, other_key), counts, other_counts];
        let cases = [t.forall(&[a.y], apart), t.and(&overlap)];
        let lemma = t.or(&cases);
        self.assume(t, Basis::Finiteness, lemma);
    }

    /// Two ranges with one bag are equal, or else each has the other's cell at the first difference
    /// somewhere after it. Under any antisymmetric order, then, they are not both sorted.
    fn state_first_difference(&mut self, t: &mut Terms, atom: TermId, a: Cells, b: Cells) {
        let (length, x) = (t.minus(a.range.1, a.range.0), t.variable(SortId::INT, &[]));
        let [first, in_a, in_b] = self.witnesses(t, "difference", atom, SortId::INT);
        let [same, at_first, a_has, b_has] = [(x, x), (first, first), (in_a, first), (first, in_b)]
            .map(|(i, j)| {
                let (left, right) = (a.at(t, i), b.at(t, j));
                t.eq(left, right)
            });
        let next = t.offset(first, 1);
        let different = [
            t.le(TermId::ZERO, first),
            t.within(next, in_a, length),
            t.within(next, in_b, length),
            t.not(at_first),
            a_has,
            b_has,
        ];
        let cases = [self.throughout(t, x, (TermId::ZERO, length), same), t.and(&different)];
        let conclusion = t.or(&cases);
        self.learn(t, Basis::Finiteness, atom, conclusion);
    }

    /// `∀x. D(x) → ∃y. R(y, x)`, where `D` is finite: unless `D` is empty, `R` leaves it, or is no strict
    /// order on it. So a finite set has a least member.
    fn end_descent(&mut self, t: &mut Terms, atom: TermId, x: TermId, body: TermId) {
        let is_search =
            |t: &Terms, part: TermId| t.op(part) == Op::Not && t.op(t.args(part)[0]) == Op::Forall;
        if !t
            .post_order(&[body], |part| !t.is_closed(part))
            .iter()
            .any(|&part| t.op(part) == Op::Forall)
        {
            return;
        }
        let (searches, others): (Vec<TermId>, Vec<TermId>) =
            t.disjuncts(body).into_iter().partition(|&part| is_search(t, part));
        let &[search] = &searches[..] else { return };
        let &[y, unrelated] = t.args(t.args(search)[0]) else { return };
        let on_both = t.post_order(&[unrelated], |part| t.mentions(part, x) && t.mentions(part, y));
        let is_order =
            |&part: &TermId| matches!(t.op(part), Op::Le | Op::Lt | Op::App(_) | Op::Bv(_));
        if t.sort(x) != t.sort(y) || !on_both.iter().any(is_order) {
            return;
        }
        let outside = t.or(&others);
        let inside = t.not(outside);
        let counted = t.indicator(inside);
        if !self.vanishes_far_out(t, x, counted) {
            return;
        }
        let [p, q, r] = self.witnesses(t, "descent", atom, t.sort(x));
        let [has_p, has_q, has_r] = [p, q, r].map(|point| t.instantiate(inside, &[(x, point)]));
        let [pp, pq, qr, pr] = [(p, p), (p, q), (q, r), (p, r)].map(|(lower, upper)| {
            let apart = t.instantiate(unrelated, &[(y, lower), (x, upper)]);
            t.not(apart)
        });
        let (lacks_p, skips) = (t.not(has_p), t.not(pr));
        let cases = [
            t.forall(&[x], outside),
            t.and(&[has_q, pq, lacks_p]),
            t.and(&[has_p, pp]),
            t.and(&[has_p, has_q, has_r, pq, qr, skips]),
        ];
        let conclusion = t.or(&cases);
        self.learn(t, Basis::Finiteness, atom, conclusion);
    }

    /// A universal over collections that speaks of their size is tried on an empty one, and on one that
    /// is larger than any number it mentions.
    fn try_sizes(&mut self, t: &mut Terms, atom: TermId, x: TermId, body: TermId) {
        let size_op = match t.kind(t.sort(x)) {
            SortKind::Set(element) if t.size(element) == Size::Infinite => Op::Card,
            SortKind::Bag(_) => Op::Card,
            SortKind::Seq(_) => Op::VecLen,
            _ => return,
        };
        let parts = t.post_order(&[body], |part| t.mentions(part, x));
        let is_declared = |&part: &TermId| {
            matches!(t.op(part), Op::App(symbol) if matches!(self.names.owner(symbol), Owner::Symbol(_)))
                && t.args(part).contains(&x)
        };
        let is_size =
            |&part: &TermId| t.op(part) == Op::Total || self.names.role_of(t, part) == Role::Length;
        if parts.iter().any(is_declared) || !parts.iter().any(is_size) {
            return;
        }
        let mut numbers: Vec<TermId> =
            parts.iter().flat_map(|&part| t.args(part)).copied().collect();
        numbers.retain(|&number| t.is_closed(number) && t.sort(number) == SortId::INT);
        let mut large: Vec<TermId> =
            numbers.into_iter().map(|number| t.simplify(Op::Abs, &[number], SortId::INT)).collect();
        large.push(TermId::ONE);
        let handles: [TermId; 2] = self.witnesses(t, "sized", atom, t.sort(x));
        for (handle, wanted) in handles.into_iter().zip([TermId::ZERO, t.sum(&large)]) {
            let size = t.make(size_op, &[handle], SortId::INT);
            let size = self.at(t, size, &[]);
            let facts = [t.eq(size, wanted), t.instantiate(body, &[(x, handle)])];
            let conclusion = t.and(&facts);
            self.learn(t, Basis::Finiteness, atom, conclusion);
        }
    }

    /// `body` with each `∃x ∈ lo..hi. key(x) = y` as a count of `y` in an image, if it is about a set
    /// or bag at `y`. Then no quantifier is left inside.
    pub(super) fn with_images(&mut self, t: &mut Terms, y: TermId, body: TermId) -> Option<TermId> {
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

    /// `Σ (k * x + c)` over a range, where products of unknowns are no novelty.
    pub(super) fn arithmetic_series(
        &mut self,
        t: &mut Terms,
        x: TermId,
        (lo, hi): Range,
        summand: TermId,
    ) -> Option<TermId> {
        let mut form = Linear::difference(t, summand, TermId::ZERO);
        form.take(x)?;
        let (last, count) = (t.offset(hi, -1), t.minus(hi, lo));
        let is_fixed = t.as_int(count).is_some() && t.is_closed(lo);
        if form.monomials.iter().any(|&(part, _)| t.mentions(part, x))
            || !is_fixed && !self.input.traits.is_nonlinear
        {
            return None;
        }
        let ends = [lo, last].map(|index| t.instantiate(summand, &[(x, index)]));
        let (ends, ordered) = (t.sum(&ends), t.le(lo, hi));
        let doubled = t.product(count, ends);
        let half = t.variable(SortId::INT, &[doubled]);
        let twice = t.sum(&[half, half]);
        let halves = t.eq(twice, doubled);
        let total = t.make(Op::Choice, &[half, halves], SortId::INT);
        t.is_closed(total).then(|| t.when(ordered, total))
    }
}

/// The keys of an image of a whole range.
#[derive(Clone, Copy)]
struct Cells {
    image: Image,
    range: Range,
}

fn cells_of(t: &mut Terms, image: Image) -> Option<Cells> {
    let (range, weight) = confined(t, image.x, image.weight)?;
    (weight == TermId::ONE).then_some(Cells { image, range })
}

impl Cells {
    /// Counted from the start of the range.
    fn at(self, t: &mut Terms, position: TermId) -> TermId {
        let index = t.sum(&[self.range.0, position]);
        t.instantiate(self.image.key, &[(self.image.x, index)])
    }
}
