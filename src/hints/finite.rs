//! What follows from counting, and from the finiteness of sets and ranges. No number of instances would
//! show these facts. Each is stated with witnesses, and only where the input suggests that it matters.

use super::Facts;
use super::kernel::Universal;
use crate::lower::{Image, Owner, Range, Role, confined};
use crate::rewrite::Input;
use crate::rules::{self, Basis, Sum};
use crate::scoped::{List, Members, scoped};
use crate::term::{Op, SortId, SortKind, SymbolId, TermId, Terms};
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

impl Facts {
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
        let Universal { atom, ref variables, body, .. } = *universal;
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
        for at in 0..self.images.len() {
            let Some((&symbol, &image)) = self.images.get_index(at) else { break };
            let matters = self.counting.supports.contains(&symbol)
                || self.counting.told_apart.contains(&t.op(image.key));
            if matters && self.counting.settled_images.insert(symbol) {
                let lemma = self.image_law(t, (Basis::Finiteness, "collision"), &[symbol], &[]);
                self.learn(t, lemma);
                for at in 0..self.counting.settled_images.len().min(MOST_COMPARED_IMAGES) {
                    let pair = [self.counting.settled_images[at], symbol];
                    if pair[0] != symbol {
                        let lemma = self.image_law(t, (Basis::Finiteness, "overlap"), &pair, &[]);
                        self.learn(t, lemma);
                    }
                }
            }
        }
        for at in 0..self.counting.permutations.len() {
            let (atom, symbols) = self.counting.permutations[at];
            let images = symbols.map(|symbol| self.images[&symbol]);
            if let [Some(a), Some(b)] = images.map(|image| cells_of(t, image))
                && self.may_be_sorted(t, a)
                && self.may_be_sorted(t, b)
                && self.counting.settled_permutations.insert(atom)
            {
                // Under any antisymmetric order, then, they are equal if both are sorted.
                let terms = [a, b].map(|Cells { image, range: (lo, hi) }| {
                    [t.lambda(&[image.x], image.key), lo, hi]
                });
                let lemma = self.law(t, (Basis::Finiteness, "first-difference"), &terms.concat());
                self.learn(t, lemma);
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
        let below = t.not(unrelated);
        let terms = [t.lambda(&[x], inside), t.lambda(&[y, x], below)];
        if let Some(lemma) = self.law(t, (Basis::Finiteness, "no-endless-descent"), &terms) {
            self.discharge(t, &lemma, atom, |_, point| vec![point]);
            let lemma = lemma.given(t, atom);
            self.learn(t, lemma);
        }
    }

    /// A total that is divided by an unknown may be a mean.
    pub(super) fn note_quotient(&mut self, t: &mut Terms, quotient: TermId) {
        let (Op::Div | Op::RealDiv, &[dividend, divisor]) = (t.op(quotient), t.args(quotient))
        else {
            return;
        };
        if t.op(divisor).is_literal() || self.kernel.totals.is_empty() {
            return;
        }
        for part in t.post_order(&[dividend], |part| !matches!(t.op(part), Op::Div | Op::RealDiv)) {
            if let Some(sum) = Sum::of_total(t, self, part)
                && let Some(bodies) = self.spread(t, sum)
            {
                let terms = bodies.map(|body| t.lambda(&[sum.x], body));
                let lemma = self.law(t, (Basis::Finiteness, "around-the-mean"), &terms);
                self.learn(t, lemma);
            }
        }
    }

    /// A universal over collections that speaks of their size, or may speak of the universe, is tried on
    /// an empty one, and on one that is larger than the universe and than any number it mentions.
    fn try_sizes(&mut self, t: &mut Terms, atom: TermId, x: TermId, body: TermId) {
        let sort = t.sort(x);
        let name = match t.kind(sort) {
            SortKind::Set(_) => "set-of-any-size",
            SortKind::Bag(_) => "bag-of-any-size",
            SortKind::Seq(_) => "seq-of-any-size",
            _ => return,
        };
        let parts = t.post_order(&[body], |part| t.mentions(part, x));
        let is_declared = |&part: &TermId| {
            matches!(t.op(part), Op::App(symbol) if matches!(self.names.owner(symbol), Owner::Symbol(_)))
                && t.args(part).contains(&x)
        };
        let is_size =
            |&part: &TermId| t.op(part) == Op::Total || self.names.role_of(t, part) == Role::Length;
        let has_universe = self.input.universes.contains(&sort);
        if !has_universe && (parts.iter().any(is_declared) || !parts.iter().any(is_size)) {
            return;
        }
        let mut numbers: Vec<TermId> =
            parts.iter().flat_map(|&part| t.args(part)).copied().collect();
        numbers.retain(|&number| t.is_closed(number) && t.sort(number) == SortId::INT);
        let mut large: Vec<TermId> =
            numbers.into_iter().map(|number| t.simplify(Op::Abs, &[number], SortId::INT)).collect();
        large.push(TermId::ONE);
        if has_universe {
            let universe = t.make(Op::Universe, &[], sort);
            let size = t.make(Op::Card, &[universe], SortId::INT);
            large.push(self.translate(t, Input(size)));
        }
        let like = t.make(if t.is_sequence(sort) { Op::SeqEmpty } else { Op::Empty }, &[], sort);
        for size in [TermId::ZERO, t.sum(&large)] {
            let arguments = [Input(like), Input::of_kernel(t, size)];
            if let Some((exists, handle)) =
                rules::law(t, self, (Basis::Finiteness, name), &arguments, Role::Plain)
            {
                let lemmas = [Some(exists.given(t, atom)), rules::instance(t, self, atom, &handle)];
                lemmas.into_iter().for_each(|lemma| _ = self.learn(t, lemma));
            }
        }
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
