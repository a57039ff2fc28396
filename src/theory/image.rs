//! Images and equations between collections. The count of a named element is a total, so what is left
//! to do here is to name the right elements, and to carry sums across equations.

use super::candidate::Point;
use super::domain::{Anchor, Domain, Form};
use super::{Check, Result};
use crate::lower::{Guard, Image, Lemma, Linear, Owner, confined};
use crate::term::{Int, Op, OrderedSet, SortId, SymbolId, TermId};

impl Check<'_> {
    /// Each image whose elements some form ranges over, with the domains of its points and elements.
    fn live_images(&mut self) -> Vec<(SymbolId, Image, Option<usize>, usize)> {
        let mut live = Vec::new();
        for (&symbol, &image) in &self.lowering.kernel.images {
            let Some(elements) = self.domains.position(Anchor::Slot((Owner::Symbol(symbol), 0)))
            else {
                continue;
            };
            let counts = self.lowering.kernel.totals.iter().position(|total| {
                let element = self.lowering.kernel.counted.get(&total.value);
                element.is_some_and(|_| self.memory.image_of.get(&total.value) == Some(&symbol))
            });
            let points = counts
                .and_then(|total| self.domains.position(Anchor::Variable(Form::Total(total), 0)));
            live.push((symbol, image, points, elements));
        }
        live
    }

    /// States the size of each image that is new, and counts one element of it, which makes its
    /// points a domain.
    pub(super) fn prepare_images(&mut self) {
        for (symbol, image, _, elements) in self.live_images() {
            if self.memory.image_of.values().any(|&known| known == symbol) {
                continue;
            }
            let y = self.t.variable(self.t.sort(image.y), &[]);
            let count = self.t.app(symbol, &[y]);
            let (mass, weight) = (
                self.lowering.total(self.t, y, None, count).value,
                self.sum_over(image.x, image.weight),
            );
            let conserved = self.t.eq(mass, weight);
            self.lowering.assume(self.t, Lemma::Image, conserved);
            let first = self.domains.all[elements].points.first().copied();
            let element = first.unwrap_or_else(|| {
                self.lowering.names.constant(self.t, ("element", y, 0), self.t.sort(y))
            });
            let count = self.t.app(symbol, &[element]);
            self.lowering.track(self.t, count);
            let total = self.t.instantiate(image.total, &[(image.y, element)]);
            self.memory.image_of.insert(self.lowering.ground(self.t, total), symbol);
        }
    }

    fn sum_over(&mut self, x: TermId, summand: TermId) -> TermId {
        let (range, inner) = confined(self.t, x, summand)
            .map_or((None, summand), |(range, inner)| (Some(range), inner));
        self.lowering.total(self.t, x, range, inner).value
    }

    /// Names the key of each named point as an element, first those that the input reads. Returns
    /// whether there was any to name.
    pub(super) fn name_keys(&mut self) -> Result<bool> {
        let input_reads: OrderedSet<TermId> =
            self.lowering.kernel.reads[..self.memory.input_reads].iter().copied().collect();
        let (mut read, mut others, mut seen) = (Vec::new(), Vec::new(), OrderedSet::default());
        for (symbol, image, points, elements) in self.live_images() {
            self.budget.poll()?;
            for (value, class) in
                points.into_iter().flat_map(|points| &self.domains.all[points].named)
            {
                self.candidate.bind([(image.x, Point::named(value.clone()))]);
                if self.candidate.int(self.t, image.weight) <= Int::ZERO {
                    continue;
                }
                let key = self.candidate.value(self.t, image.key);
                let is_counted =
                    self.candidate.entry(symbol, &smallvec::smallvec![key.clone()]).is_some();
                for &point in class {
                    let term = self.t.instantiate(image.key, &[(image.x, point)]);
                    let reads = self.t.post_order(&[term], |part| part != point);
                    if reads
                        .iter()
                        .any(|part| input_reads.contains(part) && !self.t.args(*part).is_empty())
                    {
                        read.push((symbol, image, point));
                    } else if !is_counted && seen.insert((elements, symbol, key.clone())) {
                        others.push((symbol, image, point));
                    }
                }
            }
        }
        for batch in [read, others] {
            let mut news = false;
            for (symbol, image, point) in batch {
                let [key, weight] = [image.key, image.weight]
                    .map(|term| self.t.instantiate(term, &[(image.x, point)]));
                let count = self.t.app(symbol, &[key]);
                let counted = self.t.le(weight, count);
                news |= self.lowering.assume(self.t, Lemma::Counted, counted);
            }
            if news {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Counts every named element in every image, so that no image has a count that nothing checks.
    pub(super) fn count_all_elements(&mut self) -> bool {
        let known = self.lowering.kernel.reads.len();
        for (symbol, _, _, elements) in self.live_images() {
            for (value, class) in &self.domains.all[elements].named {
                if self.candidate.entry(symbol, &smallvec::smallvec![value.clone()]).is_none() {
                    let count = self.t.app(symbol, &[class[0]]);
                    self.lowering.track(self.t, count);
                }
            }
        }
        self.lowering.kernel.reads.len() > known
    }

    /// Sums both sides of each equation or inclusion, with every weight that the input sums by.
    pub(super) fn transfer(&mut self) {
        for domain in self.domains.all.clone().iter().filter(|domain| !domain.totals.is_empty()) {
            let y = self.t.variable(domain.sort, &[]);
            let weights = self.weights(domain, y);
            for &(universal, _) in &domain.universals {
                for &weight in &weights {
                    if self.memory.transferred.insert((universal, weight)) {
                        self.transfer_across(universal, weight, false);
                    }
                }
            }
        }
    }

    /// The functions `h` of an element for which the input has a total of `h(key(x))`, and 1.
    fn weights(&mut self, elements: &Domain, y: TermId) -> OrderedSet<TermId> {
        let mut weights = OrderedSet::from_iter([TermId::ONE]);
        for (_, image, points, domain) in self.live_images() {
            let Some(points) =
                points.filter(|_| self.domains.all[domain].anchor == elements.anchor)
            else {
                continue;
            };
            let counted = match (self.t.op(image.weight), self.t.args(image.weight)) {
                (Op::Ite, &[condition, TermId::ONE, TermId::ZERO]) => self.t.conjuncts(condition),
                _ => continue,
            };
            for total in self.domains.all[points].totals.clone() {
                let summand = self.lowering.kernel.totals[total].summand;
                let weight =
                    *self.memory.weights.entry((summand, image.key)).or_insert_with(|| {
                        let inner =
                            confined(self.t, image.x, summand).map_or(summand, |(_, inner)| inner);
                        let marker = self.t.fresh_variable(self.t.sort(y));
                        let weight = self.t.rewrite_open(inner, |_, part| match part {
                            _ if part == image.key => Some(marker),
                            _ => counted.contains(&part).then_some(TermId::TRUE),
                        });
                        let condition = self
                            .t
                            .args(weight)
                            .first()
                            .copied()
                            .filter(|_| self.t.op(weight) == Op::Ite);
                        let is_count = condition.is_some_and(|atom| {
                            matches!(self.t.guard_on(marker, atom), Some(Guard::Is(_)))
                        });
                        (self.t.free(weight) == [marker] && !is_count)
                            .then(|| self.t.instantiate(weight, &[(marker, y)]))
                    });
                weights.extend(weight);
            }
        }
        weights
    }

    /// Returns whether the lemma is news. With `checked`, its totals join those that pricing relates.
    pub(super) fn transfer_across(
        &mut self,
        universal: usize,
        weight: TermId,
        checked: bool,
    ) -> bool {
        let crate::lower::Universal { atom, variables, body } =
            self.lowering.kernel.universals[universal].clone();
        let &[y] = &variables[..] else { return false };
        let (is_equation, sides) = match (self.t.op(body), self.t.args(body)) {
            (op @ (Op::Eq | Op::Le), &[a, b]) => (op == Op::Eq, [a, b]),
            (Op::Or, &[a, b]) if self.t.op(a) == Op::Not => (false, [self.t.args(a)[0], b]),
            (Op::Or, &[b, a]) if self.t.op(a) == Op::Not => (false, [self.t.args(a)[0], b]),
            _ => return false,
        };
        let sides = match self.t.sort(sides[0]) {
            SortId::INT => sides,
            SortId::BOOL => sides.map(|side| self.t.indicator(side)),
            _ => return false,
        };
        if !is_equation && !self.lowering.is_natural(self.t, weight)
            || self.domains.shape(Form::Universal(universal)).alternating
        {
            return false;
        }
        let [(left, left_finite), (right, right_finite)] =
            sides.map(|side| self.weighted_sum(y, side, weight));
        let both = self.t.and(&[left_finite, right_finite]);
        let compared = if is_equation { self.t.eq(left, right) } else { self.t.le(left, right) };
        let mut conclusion = self.t.implies(both, compared);
        if is_equation
            && weight == TermId::ONE
            && sides.iter().all(|&side| self.t.op(side) != Op::Add || self.t.is_closed(side))
        {
            let alike = self.t.eq(left_finite, right_finite);
            conclusion = self.t.and(&[conclusion, alike]);
        }
        let lemma = self.t.implies(atom, conclusion);
        if checked {
            self.lowering.learn(self.t, Lemma::Transfer, atom, conclusion)
        } else {
            self.lowering.note(self.t, Lemma::Transfer, lemma)
        }
    }

    /// `Σy. weight(y) · count(y)`, and a condition under which that is what the term means.
    fn weighted_sum(&mut self, y: TermId, count: TermId, weight: TermId) -> (TermId, TermId) {
        let Linear { mut monomials, constant } = Linear::difference(self.t, count, TermId::ZERO);
        monomials.extend((!constant.is_zero()).then_some((TermId::ONE, constant)));
        if self.t.op(count) != Op::Add || self.t.is_closed(count) {
            monomials = vec![(count, Int::ONE)];
        }
        let (mut parts, mut finite) = (Vec::new(), Vec::new());
        for (part, factor) in monomials {
            let image = if let (Op::App(symbol), true) = (self.t.op(part), self.t.args(part) == [y])
            {
                self.lowering.kernel.images.get(&symbol).copied()
            } else {
                None
            };
            let value = if let Some(image) = image {
                let at_key = self.t.instantiate(weight, &[(y, image.key)]);
                let summand = self.t.product(image.weight, at_key);
                self.sum_over(image.x, summand)
            } else {
                let summand = self.t.product(part, weight);
                let total = self.lowering.total(self.t, y, None, summand);
                finite.push(total.finite);
                total.value
            };
            parts.push((factor, value));
        }
        (self.t.combination(parts), self.t.and(&finite))
    }

    /// Counts the elements up to each one that the input reads, on both sides of each equation between
    /// images. That is the argument by which sorted permutations are equal.
    pub(super) fn transfer_ranks(&mut self) -> bool {
        let mut news = false;
        for (_, image, points, elements) in self.live_images() {
            let is_ordered = points.is_some_and(|points| self.domains.all[points].sequential)
                && self.t.sort(image.y) == SortId::INT;
            if !is_ordered {
                continue;
            }
            let (domain, y) =
                (self.domains.all[elements].clone(), self.t.variable(SortId::INT, &[]));
            let reads = self.lowering.kernel.reads[..self.memory.input_reads].to_vec();
            for element in reads
                .into_iter()
                .filter(|read| domain.points.contains(read) && !self.t.args(*read).is_empty())
                .collect::<Vec<_>>()
            {
                let below = self.t.le(y, element);
                let weight = self.t.indicator(below);
                for &(universal, _) in &domain.universals {
                    news |= self.memory.transferred.insert((universal, weight))
                        && self.transfer_across(universal, weight, true);
                }
            }
        }
        news
    }
}
