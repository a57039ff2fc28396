//! Images (Maier). The count of a named element is a total, so what is left to do here is to name the
//! right elements: the keys of the named points.

use super::candidate::Point;
use super::domain::{Anchor, Form};
use super::memory::Once;
use super::{Check, Result};
use crate::lower::{Basis, Guard, Image, Owner, Range, Role, Total, Universal, confined};
use crate::term::{Int, Op, OrderedSet, SortId, SymbolId, TermId, Terms};

/// Up to so many keys are named at the start.
const EAGER_KEYS: usize = 60;

/// An image whose elements some form ranges over, with the domains of its points and its elements.
pub struct LiveImage {
    pub symbol: SymbolId,
    pub image: Image,
    pub points: usize,
    pub elements: usize,
}

impl Check<'_> {
    pub(super) fn live_images(&self) -> Vec<LiveImage> {
        let live = |(position, (&symbol, &image)): (usize, (&SymbolId, &Image))| {
            let elements = self.domains.position(Anchor::Slot((Owner::Symbol(symbol), 0)))?;
            let points = self.domains.position(Anchor::Variable(Form::Image(position), 0))?;
            Some(LiveImage { symbol, image, points, elements })
        };
        self.lowering.kernel.images.iter().enumerate().filter_map(live).collect()
    }

    /// States the size of each image that is new.
    pub(super) fn prepare_images(&mut self) {
        for LiveImage { symbol, image, elements, .. } in self.live_images() {
            for total in self.domains.all[elements].totals.clone() {
                self.pull_back(symbol, image, self.lowering.kernel.totals[total]);
            }
            if self.memory.done.insert(Once::Mass(symbol)) {
                let y = self.t.variable(self.t.sort(image.y), &[]);
                let count = self.t.app(symbol, &[y]);
                let mass = self.lowering.total(self.t, y, None, count).value;
                let weight = self.sum_over(image.x, image.weight);
                let conserved = self.t.eq(mass, weight);
                self.lowering.assume(self.t, Basis::Image, conserved);
            }
        }
    }

    /// The size of a filtered image is the weight of the points whose keys pass.
    fn pull_back(&mut self, symbol: SymbolId, image: Image, total: Total) {
        let (Op::Ite, &[passes, count, TermId::ZERO]) =
            (self.t.op(total.summand), self.t.args(total.summand))
        else {
            return;
        };
        let is_count = |&part: &TermId| self.lowering.names.role_of(self.t, part) == Role::Image;
        let is_own = self.t.op(count) == Op::App(symbol) && self.t.args(count) == [total.x];
        if is_own
            && !self.t.post_order(&[passes], |part| !self.t.is_closed(part)).iter().any(is_count)
            && self.memory.done.insert(Once::PullBack(total.value))
        {
            let passes = self.t.instantiate(passes, &[(total.x, image.key)]);
            let summand = self.t.when(passes, image.weight);
            let weight = self.sum_over(image.x, summand);
            let same = self.t.eq(total.value, weight);
            self.lowering.assume(self.t, Basis::Image, same);
        }
    }

    /// Tells the anonymous elements of images what is known of the cells, once their number matters.
    pub(super) fn describe_elements(&mut self) {
        let images = self.live_images();
        let is_mass = |total: &usize| {
            self.lowering.names.role_of(self.t, self.lowering.kernel.totals[*total].summand)
                == Role::Image
        };
        let counted: Vec<&LiveImage> = images
            .iter()
            .filter(|live| !self.domains.all[live.elements].totals.iter().all(is_mass))
            .collect();
        for live in &counted {
            let Image { x, key, weight, .. } = live.image;
            let Some((range, TermId::ONE)) = confined(self.t, x, weight) else { continue };
            let y = self.t.variable(self.t.sort(key), &[]);
            let count = self.t.app(live.symbol, &[y]);
            for (universal, _) in self.domains.all[live.points].universals.clone() {
                if self.memory.done.insert(Once::Bound(live.symbol, universal)) {
                    self.bound_elements(universal, live.image, range, count);
                }
            }
            let siblings: Vec<&&LiveImage> =
                counted.iter().filter(|other| other.image.key == key).collect();
            if siblings.len() > 1 && self.memory.done.insert(Once::Split(live.symbol)) {
                let ranges: Vec<Range> = siblings
                    .iter()
                    .filter_map(|other| Some(confined(self.t, x, other.image.weight)?.0))
                    .collect();
                self.split_elements(key, count, range, &ranges);
            }
        }
    }

    /// What a universal says of every key in a range holds of every element of the image.
    fn bound_elements(&mut self, universal: usize, image: Image, (lo, hi): Range, count: TermId) {
        let Universal { atom, variables, body } =
            self.lowering.kernel.universals[universal].clone();
        let t = &mut *self.t;
        if variables != [image.x] {
            return;
        }
        let marker = t.fresh_variable(t.sort(image.key));
        let (mut conditions, mut clause) = (vec![atom], Vec::new());
        for part in t.disjuncts(body) {
            match t.guard_on(image.x, part) {
                Some(Guard::Below(cut)) => conditions.push(t.le(cut, lo)),
                Some(Guard::AtLeast(cut)) => conditions.push(t.le(hi, cut)),
                _ => clause
                    .push(t.rewrite_open(part, |_, term| (term == image.key).then_some(marker))),
            }
        }
        let property = t.or(&clause);
        if t.free(property) == [marker] {
            let y = t.args(count)[0];
            let cases = [t.le(count, TermId::ZERO), t.instantiate(property, &[(marker, y)])];
            let (premise, body) = (t.and(&conditions), t.or(&cases));
            let bounded = t.forall(&[y], body);
            self.lowering.learn(t, Basis::Elements, premise, bounded);
        }
    }

    /// The count of an element in a range is a difference of a function that grows with the bound.
    fn split_elements(&mut self, key: TermId, count: TermId, (lo, hi): Range, others: &[Range]) {
        let t = &mut *self.t;
        let y = t.args(count)[0];
        let symbol = self.lowering.names.symbol(
            t,
            ("before", key, 0),
            (&[SortId::INT, t.sort(y)], SortId::INT),
            Role::Plain,
        );
        let before = |t: &mut Terms, bound: TermId| t.app(symbol, &[bound, y]);
        let (upper, lower, ordered) = (before(t, hi), before(t, lo), t.le(lo, hi));
        let difference = t.minus(upper, lower);
        let difference = t.when(ordered, difference);
        let mut facts = vec![t.eq(count, difference)];
        for (own, other) in [lo, hi]
            .into_iter()
            .flat_map(|own| others.iter().flat_map(move |&(from, to)| [(own, from), (own, to)]))
        {
            let (earlier, later, ordered) = (before(t, own), before(t, other), t.le(own, other));
            let grows = t.le(earlier, later);
            facts.push(t.implies(ordered, grows));
        }
        let facts = t.and(&facts);
        let split = t.forall(&[y], facts);
        self.lowering.assume(t, Basis::Elements, split);
    }

    pub(super) fn sum_over(&mut self, x: TermId, summand: TermId) -> TermId {
        let (range, inner) = confined(self.t, x, summand)
            .map_or((None, summand), |(range, inner)| (Some(range), inner));
        self.lowering.total(self.t, x, range, inner).value
    }

    fn name_key(&mut self, live: &LiveImage, point: TermId) -> bool {
        let Image { x, key, weight, .. } = live.image;
        let [key, weight] = [key, weight].map(|term| self.t.instantiate(term, &[(x, point)]));
        let count = self.t.app(live.symbol, &[key]);
        let counted = self.t.le(weight, count);
        self.lowering.assume(self.t, Basis::Counted, counted)
    }

    /// Names the keys that the input reads, if there are few.
    pub(super) fn name_keys_of_input(&mut self) {
        let reads: OrderedSet<TermId> =
            self.lowering.kernel.reads[..self.memory.input_reads].iter().copied().collect();
        let (images, mut keys) = (self.live_images(), Vec::new());
        for live in &images {
            for &point in &self.domains.all[live.points].points {
                let key = self.t.instantiate(live.image.key, &[(live.image.x, point)]);
                let is_read =
                    |part: &TermId| reads.contains(part) && self.t.args(*part).contains(&point);
                keys.extend(
                    self.t
                        .post_order(&[key], |part| part != point)
                        .iter()
                        .any(is_read)
                        .then_some((live, point)),
                );
            }
        }
        if keys.len() <= EAGER_KEYS {
            keys.into_iter().for_each(|(live, point)| _ = self.name_key(live, point));
        }
    }

    /// Names the key of each named point that counts. Returns whether there was any to name.
    pub(super) fn name_keys(&mut self) -> Result<bool> {
        let mut news = false;
        for live in self.live_images() {
            self.budget.poll()?;
            let mut seen = OrderedSet::default();
            for (value, class) in self.domains.all[live.points].named.clone() {
                self.candidate.bind([(live.image.x, Point::named(value))]);
                let key = smallvec::smallvec![self.candidate.value(self.t, live.image.key)];
                let is_counted = self.candidate.entry(live.symbol, &key).is_some();
                if self.candidate.int(self.t, live.image.weight) > Int::ZERO
                    && !is_counted
                    && seen.insert(key)
                {
                    news |= self.name_key(&live, class[0]);
                }
            }
        }
        Ok(news)
    }

    /// Counts every named element in every image, so that no image has a count that nothing checks.
    pub(super) fn count_all_elements(&mut self) -> bool {
        let known = self.lowering.kernel.reads.len();
        for LiveImage { symbol, elements, .. } in self.live_images() {
            for (value, class) in &self.domains.all[elements].named {
                if self.candidate.entry(symbol, &smallvec::smallvec![value.clone()]).is_none() {
                    let count = self.t.app(symbol, &[class[0]]);
                    self.lowering.track(self.t, count);
                }
            }
        }
        self.lowering.kernel.reads.len() > known
    }
}
