//! The lemmas about totals. Each has one shape: if the totals without the named points have some
//! property, then so has a single point outside them. Pricing only finds out which property no point
//! has in this candidate; the lemma holds whatever it found.

use super::super::domain::Domain;
use super::super::memory::Once;
use super::super::{Check, Result};
use super::Dimension;
use super::point::{Premise, is_pure};
use super::pricing::{Membership, Pricing};
use super::simplex::dot;
use crate::lower::Basis;
use crate::term::{Int, Map, Op, Size, SortId, TermId, Terms};

const MOST_PREMISES: usize = 24;

/// The totals of a domain without some of its named points.
pub struct Rest<'a> {
    dimensions: &'a [Dimension],
    x: TermId,
    /// Each excluded point, and that it differs from the earlier ones.
    points: Vec<(TermId, TermId)>,
}

pub type Form = [(usize, TermId)];

/// A linear form with its non-zero coefficients as terms.
pub fn sparse(t: &mut Terms, form: &[Int]) -> Vec<(usize, TermId)> {
    form.iter()
        .enumerate()
        .filter(|(_, entry)| !entry.is_zero())
        .map(|(at, entry)| (at, t.int(entry.clone())))
        .collect()
}

/// The premises that a witness is held to: those of the core, and all that are on one point if they
/// are few, so that the lemma need not be learnt again for another reason.
fn premises<'p>(pricing: &'p Pricing, core: &'p [usize]) -> impl Iterator<Item = Premise> + 'p {
    let all = &pricing.formula.premises;
    let is_few = all.iter().filter(|premise| premise.is_unary).count() <= MOST_PREMISES;
    (0..all.len())
        .filter(move |at| is_few && all[*at].is_unary || core.contains(at))
        .map(|at| all[at])
}

impl Rest<'_> {
    fn weighted(&self, t: &mut Terms, form: &Form, part: fn(&Dimension) -> TermId) -> TermId {
        let parts: Vec<TermId> = form
            .iter()
            .map(|&(at, factor)| t.product(factor, part(&self.dimensions[at])))
            .collect();
        t.sum(&parts)
    }

    /// `form·e(point)`.
    pub fn at(&self, t: &mut Terms, form: &Form, point: TermId) -> TermId {
        let summand = self.weighted(t, form, |dimension| dimension.summand);
        t.instantiate(summand, &[(self.x, point)])
    }

    /// `form·u`.
    pub fn total(&self, t: &mut Terms, form: &Form) -> TermId {
        let mut parts = vec![(Int::ONE, self.weighted(t, form, |dimension| dimension.value))];
        for &(point, is_first) in &self.points {
            let summand = self.at(t, form, point);
            parts.push((Int::NEG_ONE, t.when(is_first, summand)));
        }
        t.combination(parts)
    }

    pub fn totals(&self, t: &mut Terms) -> Vec<TermId> {
        (0..self.dimensions.len()).map(|at| self.total(t, &[(at, TermId::ONE)])).collect()
    }

    /// That the totals in a form exist.
    pub fn finite(&self, t: &mut Terms, form: &Form) -> TermId {
        t.and(&form.iter().map(|&(at, _)| self.dimensions[at].finite).collect::<Vec<TermId>>())
    }

    pub fn excludes(&self, t: &mut Terms, point: TermId) -> TermId {
        let differences: Vec<TermId> =
            self.points.iter().map(|&(named, _)| t.differ(point, named)).collect();
        t.and(&differences)
    }
}

impl Check<'_> {
    pub(in crate::theory) fn rest<'d>(
        &mut self,
        domain: &Domain,
        dimensions: &'d [Dimension],
        points: impl IntoIterator<Item = TermId>,
    ) -> Rest<'d> {
        let [mut lists, mut chains]: [Map<TermId, TermId>; 2] = Default::default();
        for &list in &self.lowering.kernel.distinct {
            lists.extend(self.t.args(list).iter().map(|&member| (member, list)));
        }
        // Points that the input puts in increasing order are distinct too.
        let ascending: Vec<TermId> = domain
            .named
            .values()
            .filter(|_| domain.sort == SortId::INT)
            .map(|class| class[0])
            .collect();
        for pair in ascending.windows(2) {
            let rising = self.t.lt(pair[0], pair[1]);
            if self.lowering.is_fact(rising) {
                let first = *chains.entry(pair[0]).or_insert(pair[0]);
                chains.insert(pair[1], first);
            }
        }
        lists.extend(
            chains
                .into_iter()
                .filter(|(point, _)| !lists.contains_key(point))
                .collect::<Vec<(TermId, TermId)>>(),
        );
        let mut rest =
            Rest { dimensions, x: self.t.variable(domain.sort, &[]), points: Vec::new() };
        // A lemma holds without any of the points, so stopping early is safe.
        for point in points.into_iter().take_while(|_| self.budget.poll().is_ok()) {
            let list = lists.get(&point);
            let others =
                rest.points.iter().filter(|(other, _)| list.is_none() || lists.get(other) != list);
            let differences: Vec<TermId> =
                others.map(|&(other, _)| self.t.differ(point, other)).collect();
            rest.points.push((point, self.t.and(&differences)));
        }
        rest
    }

    /// The two facts about an image's count that need no pricing: it includes the named points, and
    /// what they leave has a witness. Returns whether the candidate needed either.
    pub(in crate::theory) fn check_counts(
        &mut self,
        domain: &Domain,
        totals: &super::Totals,
    ) -> Result<bool> {
        let mut news = false;
        for (at, dimension) in totals
            .dimensions
            .iter()
            .enumerate()
            .filter(|(_, dimension)| dimension.element.is_some())
        {
            let (form, is_unexplained) =
                ([(at, TermId::ONE)], totals.named.iter().all(|vector| vector[at].is_zero()));
            if totals.rest[at] < Int::ZERO && self.lowering.is_natural(self.t, dimension.summand) {
                let total = self
                    .rest(domain, &totals.dimensions, domain.points.iter().copied())
                    .total(self.t, &form);
                let natural = self.t.le(TermId::ZERO, total);
                news |= self.state(domain, Basis::Cone, dimension.finite, natural);
            } else if totals.rest[at] > Int::ZERO
                && is_unexplained
                && self.memory.done.insert(Once::Witness(dimension.value))
            {
                let rest = self.rest(domain, &totals.dimensions, []);
                let premises = self.premises(domain, rest.x)?;
                let (point, exists) =
                    self.witness(domain, &rest, premises.into_iter().take(MOST_PREMISES));
                let summand = rest.at(self.t, &form, point);
                let conditions = [dimension.finite, self.t.lt(TermId::ZERO, dimension.value)];
                let facts = [exists, self.t.lt(TermId::ZERO, summand)];
                let (premise, conclusion) = (self.t.and(&conditions), self.t.and(&facts));
                let conclusion = self.detach(domain, conclusion, point);
                news |= self.state(domain, Basis::Cone, premise, conclusion);
            }
        }
        Ok(news)
    }

    /// A new witness, and that it is a point of the rest at which the premises hold.
    fn witness(
        &mut self,
        domain: &Domain,
        rest: &Rest,
        premises: impl Iterator<Item = Premise>,
    ) -> (TermId, TermId) {
        let point = match domain.alternating {
            true => self.t.fresh_constant("point", domain.sort),
            false => self.lowering.names.private(self.t, domain.sort),
        };
        let mut facts = vec![rest.excludes(self.t, point)];
        for premise in premises {
            let instance = self.t.instantiate(premise.body, &[(rest.x, point)]);
            facts.push(self.t.implies(premise.atom, instance));
        }
        (point, self.t.and(&facts))
    }

    /// That some point of the rest has the property `wanted`. It lies within each cap, unless the
    /// inequality behind the cap fails at some other point.
    pub(super) fn some_point(
        &mut self,
        (domain, rest, pricing): (&Domain, &Rest, &Pricing),
        core: &[usize],
        wanted: impl FnOnce(&mut Terms, TermId) -> TermId,
    ) -> TermId {
        let mut caps: Vec<(Vec<(usize, TermId)>, TermId)> = Vec::new();
        let within_caps =
            |t: &mut Terms, caps: &[(Vec<(usize, TermId)>, TermId)], point: TermId| {
                let within = |(form, excused): &(Vec<(usize, TermId)>, TermId)| {
                    let (own, all) = (rest.at(t, form, point), rest.total(t, form));
                    let cases = [t.le(own, all), *excused];
                    t.or(&cases)
                };
                let all: Vec<TermId> = caps.iter().map(within).collect();
                t.and(&all)
            };
        for cap in &pricing.caps {
            let (form, (point, exists)) = (
                sparse(self.t, &cap.form),
                self.witness(domain, rest, premises(pricing, &cap.core)),
            );
            let (cost, finite) = (rest.at(self.t, &form, point), rest.finite(self.t, &form));
            let fails = [exists, self.t.lt(cost, TermId::ZERO), within_caps(self.t, &caps, point)];
            let fails = self.t.and(&fails);
            caps.push((form, self.t.implies(finite, fails)));
        }
        let (point, exists) = self.witness(domain, rest, premises(pricing, core));
        let facts = [exists, wanted(self.t, point), within_caps(self.t, &caps, point)];
        let facts = self.t.and(&facts);
        if rest.points.len() == domain.points.len() {
            self.detach(domain, facts, point)
        } else {
            facts
        }
    }

    /// Puts constants in the place of a private witness's cells. The engine pays far more for a read.
    fn detach(&mut self, domain: &Domain, formula: TermId, point: TermId) -> TermId {
        let mut detached: Map<TermId, TermId> = Map::default();
        for term in self.t.post_order(&[formula], |_| !domain.irregular) {
            let args: Vec<TermId> =
                self.t.args(term).iter().map(|arg| *detached.get(arg).unwrap_or(arg)).collect();
            if matches!(self.t.op(term), Op::App(_)) && args == [point] {
                detached.insert(term, self.lowering.names.private(self.t, self.t.sort(term)));
            } else if args != self.t.args(term) {
                detached.insert(term, self.t.simplify(self.t.op(term), &args, self.t.sort(term)));
            }
        }
        *detached.get(&formula).unwrap_or(&formula)
    }

    /// Asserts a lemma whose forms are known already, unless a summand has a binder inside.
    pub(super) fn state(
        &mut self,
        domain: &Domain,
        kind: Basis,
        premise: TermId,
        conclusion: TermId,
    ) -> bool {
        let lemma = self.t.implies(premise, conclusion);
        if domain.alternating {
            self.lowering.assume(self.t, kind, lemma)
        } else {
            self.lowering.note(self.t, kind, lemma)
        }
    }

    /// States an inequality that the rest violates, or better, one that the whole totals violate: that
    /// needs no word of the named points.
    pub(super) fn refute(
        &mut self,
        domain: &Domain,
        totals: &super::Totals,
        pricing: &mut Pricing,
        seen: &[usize],
        mut found: (Vec<Int>, Vec<usize>),
    ) -> Result<()> {
        self.memory.history(domain.anchor).is_refuted = true;
        let mut whole = totals.rest.clone();
        totals
            .named
            .iter()
            .for_each(|vector| whole.iter_mut().zip(vector).for_each(|(sum, part)| *sum += part));
        let is_general = dot(&found.0, &whole) < Int::ZERO
            && totals.named.iter().all(|vector| dot(&found.0, vector) >= Int::ZERO);
        if !is_general
            && pricing.caps.is_empty()
            && pricing.formula.parameters.is_empty()
            && pricing.formula.background.is_empty()
            && let Membership::Outside(form, core) =
                pricing.membership_with(self.t, seen, &whole, &totals.named)?
        {
            found = (form, core);
        }
        self.cone_lemma(domain, totals, pricing, &found.0, &found.1);
        Ok(())
    }

    /// `form·u >= 0`, over as few named points as cut the candidate off.
    fn cone_lemma(
        &mut self,
        domain: &Domain,
        totals: &super::Totals,
        pricing: &Pricing,
        form: &[Int],
        core: &[usize],
    ) {
        let dimensions = &totals.dimensions[..];
        let costs: Vec<Int> = totals.named.iter().map(|vector| dot(form, vector)).collect();
        let gained: Int = costs.iter().filter(|cost| **cost > Int::ZERO).sum();
        let needs_all = !pricing.caps.is_empty() || dot(form, &totals.rest) + gained >= Int::ZERO;
        let negative = domain
            .named
            .values()
            .zip(&costs)
            .filter(|(_, cost)| **cost < Int::ZERO)
            .flat_map(|(class, _)| class);
        let excluded: Vec<TermId> = if needs_all {
            domain.points.iter().copied().collect()
        } else {
            negative.copied().collect()
        };
        let (rest, form) = (self.rest(domain, dimensions, excluded), sparse(self.t, form));
        for class in domain.named.values() {
            // The witness may land on a named point, whose cells the next candidate must then show.
            let cost = rest.at(self.t, &form, class[0]);
            self.lowering.track(self.t, cost);
        }
        let (x, premises) = (rest.x, core.iter().map(|&at| pricing.formula.premises[at]));
        let terms = premises
            .clone()
            .map(|premise| premise.body)
            .chain(form.iter().map(|&(at, _)| dimensions[at].summand));
        // In a finite sort, there may be no point only because all are named.
        let has_room =
            pricing.formula.background.is_empty() || self.t.size(domain.sort) == Size::Infinite;
        if has_room
            && pricing.caps.is_empty()
            && terms.into_iter().all(|term| is_pure(self.t, term, x))
        {
            let mut conditions: Vec<TermId> = premises.map(|premise| premise.atom).collect();
            conditions.push(rest.finite(self.t, &form));
            let (premise, whole) = (self.t.and(&conditions), self.rest(domain, dimensions, []));
            for (rest, is_general) in [(whole, true), (rest, false)] {
                let total = rest.total(self.t, &form);
                let natural = self.t.le(TermId::ZERO, total);
                if self.state(domain, Basis::Cone, premise, natural) && is_general {
                    self.memory.lasting.push(self.t.implies(premise, natural));
                }
            }
            return;
        }
        for form in self.scaled(domain, dimensions, pricing, &form).into_iter().chain([form]) {
            let total = rest.total(self.t, &form);
            let conditions = [rest.finite(self.t, &form), self.t.lt(total, TermId::ZERO)];
            let premise = self.t.and(&conditions);
            let conclusion = self.some_point((domain, &rest, pricing), core, |t, point| {
                let cost = rest.at(t, &form, point);
                t.lt(cost, TermId::ZERO)
            });
            self.state(domain, Basis::Cone, premise, conclusion);
        }
    }

    /// `form` with a parameter in place of a coefficient that equals it. A sum is at most the length
    /// times a bound, which no finite number of linear lemmas can say.
    fn scaled(
        &mut self,
        domain: &Domain,
        dimensions: &[Dimension],
        pricing: &Pricing,
        form: &Form,
    ) -> Vec<Vec<(usize, TermId)>> {
        /// Lemmas after which the linear ones seem not to be ending.
        const PATIENCE: usize = 12;
        let count = &mut self.memory.history(domain.anchor).parametric_lemmas;
        *count += 1;
        let may_multiply = *count > PATIENCE || self.memory.is_nonlinear;
        let &[a, b] = form else { return Vec::new() };
        let mut forms = Vec::new();
        for (unit, (at, factor)) in [(a, b), (b, a)] {
            // With a fixed length the lemma stays linear, so there is nothing to wait for.
            if !may_multiply && self.t.as_int(dimensions[at].value).is_none() {
                continue;
            }
            let is_unit =
                self.t.as_int(unit.1).is_some_and(|value| value.is_one() || *value == Int::NEG_ONE);
            for &parameter in pricing.formula.parameters.iter().filter(|_| is_unit) {
                if self.t.sort(parameter) != SortId::INT || domain.points.contains(&parameter) {
                    continue;
                }
                let value = self.candidate.int(self.t, parameter);
                for (sign, shift) in [1, -1]
                    .into_iter()
                    .flat_map(|sign| [0, 1, -1].map(|shift| (Int::from(sign), shift)))
                {
                    if self.t.as_int(factor) == Some(&(&sign * (&value + shift))) {
                        let shifted = self.t.offset(parameter, shift);
                        forms.push(vec![unit, (at, self.t.scale(&sign, shifted))]);
                    }
                }
            }
        }
        forms.retain(|form| {
            self.memory.done.insert(Once::Scaled(domain.points.len(), form.clone()))
        });
        forms
    }

    /// Names one more point for each form, at which the form is positive if it is on the rest.
    pub(in crate::theory) fn peel(
        &mut self,
        domain: &Domain,
        dimensions: &[Dimension],
        forms: &[Vec<Int>],
    ) -> Vec<TermId> {
        let mut points: Vec<TermId> = domain.points.iter().copied().collect();
        for form in forms {
            let (rest, form) =
                (self.rest(domain, dimensions, points.clone()), sparse(self.t, form));
            let point = self.t.fresh_constant("point", domain.sort);
            let (total, own) = (rest.total(self.t, &form), rest.at(self.t, &form, point));
            let conditions = [rest.finite(self.t, &form), self.t.lt(TermId::ZERO, total)];
            let facts = [rest.excludes(self.t, point), self.t.lt(TermId::ZERO, own)];
            let (premise, conclusion) = (self.t.and(&conditions), self.t.and(&facts));
            self.state(domain, Basis::Peel, premise, conclusion);
            self.lowering.track(self.t, point);
            self.domains.name(domain.anchor, point);
            points.push(point);
        }
        points
    }
}
