//! Totals carried across equations. Pricing would find each of these facts, at a round apiece; stated
//! at the start they settle most verification conditions in the first.

use super::Check;
use super::domain::{Domain, Form};
use super::image::LiveImage;
use super::memory::Once;
use crate::lower::{Basis, Guard, Linear, Owner, Universal, confined};
use crate::term::{Int, Op, OrderedSet, SortId, TermId};

/// With more universals than this, sums stay out of the search until a candidate gets them wrong.
const EAGER_TRANSFERS: usize = 24;
/// With more summands than this, equal slices are left to pricing.
const MOST_SLICES: usize = 400;

/// Two cells that are equal between the bounds.
struct Slices {
    cells: [TermId; 2],
    lo: Option<TermId>,
    hi: Option<TermId>,
}

impl Check<'_> {
    /// Equal slices have equal totals.
    pub(super) fn transfer_slices(&mut self) {
        let x = self.t.variable(SortId::INT, &[]);
        let count = if self.lowering.kernel.prefixes.is_empty() {
            0
        } else {
            self.lowering.kernel.universals.len()
        };
        let slices: Vec<(usize, Slices)> = (0..count)
            .flat_map(|universal| {
                self.equal_slices(universal, x)
                    .into_iter()
                    .flatten()
                    .map(move |slices| (universal, slices))
                    .collect::<Vec<_>>()
            })
            .collect();
        for (position, (universal, Slices { cells, lo, hi })) in slices.into_iter().enumerate() {
            let atom = self.lowering.kernel.universals[universal].atom;
            let cuts = self.domains.of_variable(Form::Universal(universal), 0).cuts.clone();
            let Some(start) = lo.or(hi).or(cuts.first().copied()) else { continue };
            for summand in self.lowering.kernel.prefixes.keys().copied().collect::<Vec<TermId>>() {
                for (from, to) in [(cells[0], cells[1]), (cells[1], cells[0])] {
                    let image =
                        self.t.rewrite_open(summand, |_, part| (part == from).then_some(to));
                    let key = Once::Slice(position, summand.min(image), summand.max(image));
                    if image == summand
                        || self.lowering.kernel.prefixes.len() > MOST_SLICES
                        || !self.memory.done.insert(key)
                    {
                        continue;
                    }
                    let lead = |this: &mut Self, cut: TermId| {
                        let [own, other] = [summand, image]
                            .map(|summand| this.lowering.prefix(this.t, summand, cut));
                        this.t.minus(own, other)
                    };
                    let first = lead(self, start);
                    for &cut in &cuts {
                        let mut conditions = vec![atom];
                        conditions.extend(lo.map(|lo| self.t.le(lo, cut)));
                        conditions.extend(hi.map(|hi| self.t.le(cut, hi)));
                        let (premise, here) = (self.t.and(&conditions), lead(self, cut));
                        let same = self.t.eq(first, here);
                        let lemma = self.t.implies(premise, same);
                        self.lowering.note(self.t, Basis::Slice, lemma);
                    }
                }
            }
        }
    }

    /// The cells and bounds of a universal that says two arrays agree on a range, or outside one.
    fn equal_slices(&mut self, universal: usize, x: TermId) -> Option<Vec<Slices>> {
        let definition = &self.lowering.kernel.universals[universal];
        let (mut cells, mut lo, mut hi, mut exempt) = (None, None, None, None);
        for part in (definition.variables == [x]).then(|| self.t.disjuncts(definition.body))? {
            match (self.t.guard_on(x, part), self.t.op(part), self.t.args(part)) {
                (Some(Guard::Below(cut)), ..) if lo.is_none() => lo = Some(cut),
                (Some(Guard::AtLeast(cut)), ..) if hi.is_none() => hi = Some(cut),
                (None, Op::And | Op::Not, _) if exempt.is_none() => {
                    let bounds = self.t.conjuncts_of_disjunct(part);
                    let inside = self.t.and(&bounds);
                    exempt = Some(self.t.indicator(inside));
                }
                (None, Op::Eq, &[a, b]) if cells.is_none() => cells = Some([a, b]),
                _ => return None,
            }
        }
        let is_cell = |cell: &TermId| match self.t.op(*cell) {
            // What a handle holds is a copy that no total reads.
            Op::App(symbol) => {
                self.t.args(*cell).last() == Some(&x)
                    && !matches!(self.lowering.names.owner(symbol), Owner::Handle(_))
            }
            _ => false,
        };
        let cells = cells.filter(|cells| cells.iter().all(is_cell))?;
        let Some(exempt) = exempt else { return Some(vec![Slices { cells, lo, hi }]) };
        let ((from, to), _) =
            confined(self.t, x, exempt).filter(|&(_, inner)| inner == TermId::ONE)?;
        let (left, right) = (
            hi.map_or(from, |hi| self.t.lesser_of(hi, from)),
            lo.map_or(to, |lo| self.t.greater_of(lo, to)),
        );
        Some(vec![Slices { cells, lo, hi: Some(left) }, Slices { cells, lo: Some(right), hi }])
    }

    /// Sums both sides of each equation or inclusion, with every weight that the input sums by.
    pub(super) fn transfer(&mut self) {
        for domain in self.domains.all.clone().iter().filter(|domain| !domain.totals.is_empty()) {
            if domain.universals.len() > EAGER_TRANSFERS
                && !self.memory.history(domain.anchor).is_refuted
                && !self.memory.is_eager
            {
                continue;
            }
            let y = self.t.variable(domain.sort, &[]);
            let weights = self.weights(domain, y);
            for &(universal, _) in &domain.universals {
                for &weight in &weights {
                    if self.memory.done.insert(Once::Transfer(universal, weight)) {
                        self.transfer_across(universal, weight, false);
                    }
                }
            }
        }
    }

    /// The functions `h` of an element for which the input has a total of `h(key(x))`, and 1.
    fn weights(&mut self, elements: &Domain, y: TermId) -> OrderedSet<TermId> {
        let mut weights = OrderedSet::from_iter([TermId::ONE]);
        for LiveImage { image, points, elements: domain, .. } in self.live_images() {
            if self.domains.all[domain].anchor != elements.anchor {
                continue;
            }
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
        let Universal { atom, variables, body } =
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
        let is_product = |&term: &TermId| {
            self.t.op(term) == Op::Mul && self.t.as_int(self.t.args(term)[0]).is_none()
        };
        if !self.memory.is_nonlinear
            && self
                .t
                .post_order(&[conclusion], |term| self.t.is_closed(term))
                .iter()
                .any(is_product)
        {
            return false;
        }
        let lemma = self.t.implies(atom, conclusion);
        if checked {
            self.lowering.learn(self.t, Basis::Transfer, atom, conclusion)
        } else {
            self.lowering.note(self.t, Basis::Transfer, lemma)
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
    /// images of sorted ranges. That is the argument by which sorted permutations are equal.
    pub fn transfer_ranks(&mut self) -> bool {
        let y = self.t.variable(SortId::INT, &[]);
        let mut sorted = self.live_images();
        sorted.retain(|live| self.t.sort(live.image.y) == SortId::INT && self.is_sorted(live));
        let Some(elements) = sorted.first().map(|live| self.domains.all[live.elements].clone())
        else {
            return false;
        };
        let counts: Vec<TermId> = sorted.iter().map(|live| self.t.app(live.symbol, &[y])).collect();
        let mut reads = self.lowering.kernel.reads[..self.memory.input_reads].to_vec();
        reads.retain(|read| elements.points.contains(read) && !self.t.args(*read).is_empty());
        let mut news = false;
        for &(universal, _) in &elements.universals {
            let cells = self.domains.shape(Form::Universal(universal)).cells.clone();
            for &element in reads.iter().filter(|_| cells.iter().all(|cell| counts.contains(cell)))
            {
                let below = self.t.le(y, element);
                let weight = self.t.indicator(below);
                news |= self.transfer_across(universal, weight, true);
            }
        }
        news
    }

    /// Whether some universal orders the keys of an image, from where its range starts.
    fn is_sorted(&mut self, live: &LiveImage) -> bool {
        let Some(((lo, _), _)) = confined(self.t, live.image.x, live.image.weight) else {
            return false;
        };
        self.domains.all[live.points].universals.iter().any(|&(universal, _)| {
            let shape = self.domains.shape(Form::Universal(universal));
            shape.usages.iter().any(|usage| usage.ordered)
                && shape.cells.iter().all(|&cell| self.t.op(cell) == self.t.op(live.image.key))
                && shape.usages.iter().any(|usage| usage.cuts.contains(&lo))
        })
    }
}
