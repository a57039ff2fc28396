//! Integer holes: totals that lie in the cone of the points but are no sum of them.
//!
//! First the points in each case of the summands are counted, since the engine knows counts to be
//! integers. A point that is too large to be among the summands is capped away, which also settles totals on a
//! face that only a limit of points reaches. Then the totals may be off the lattice of the remaining
//! points, or those may be few enough to list. Any other hole lies close to a face, and naming the
//! points off that face, one by one, moves it onto it.

use super::super::domain::Domain;
use super::super::memory::Once;
use super::super::{Check, Purpose, Result};
use super::Totals;
use super::combination::Points;
use super::lattice::{Congruence, separating_congruence};
use super::lemma::sparse;
use super::pricing::{Cap, Membership, Pricing};
use super::simplex::dot;
use crate::lower::{Basis, Total};
use crate::model::literal;
use crate::term::{Int, Op, Rational, Set, SortId, TermId, Terms};

/// Further points looked for before giving up on listing them all.
const MOST_LISTED: usize = 24;

/// With more atoms than this in the summands, only all points together are counted.
const MOST_CASES: usize = 6;
/// Lemmas between two attempts to hold the parameters still.
const DRIFT: usize = 3;
/// Lemmas after which no more points are named for that.
const MOST_DRIFT: usize = 27;

/// Whether a parameter is a named point, or beside one.
fn is_index(t: &Terms, domain: &Domain, parameter: TermId) -> bool {
    let parts = if t.op(parameter) == Op::Add { t.args(parameter) } else { &[] };
    domain.points.contains(&parameter) || parts.iter().any(|part| domain.points.contains(part))
}

fn violates(t: &mut Terms, congruence: &Congruence, value: TermId) -> TermId {
    let modulus = t.int(congruence.modulus.clone());
    let remainder = t.simplify(Op::Mod, &[value, modulus], SortId::INT);
    t.differ(remainder, TermId::ZERO)
}

/// That `vector` is neither zero nor one of `known`.
fn is_new(t: &mut Terms, vector: &[TermId], known: &[Vec<Int>]) -> TermId {
    let zero = vec![Int::ZERO; vector.len()];
    let mut differences = Vec::new();
    for other in known.iter().chain([&zero]) {
        let differs = |(&own, theirs): (&TermId, &Int)| {
            let theirs = t.int(theirs.clone());
            t.differ(own, theirs)
        };
        let somewhere: Vec<TermId> = vector.iter().zip(other).map(differs).collect();
        differences.push(t.or(&somewhere));
    }
    t.and(&differences)
}

impl Check<'_> {
    /// The points that make up the rest, or `None` after a lemma or a preference.
    pub(super) fn fill(
        &mut self,
        domain: &Domain,
        totals: &Totals,
        pricing: &mut Pricing,
    ) -> Result<Option<Points>> {
        let all: Vec<usize> = (0..totals.dimensions.len()).collect();
        let (mut fitting, mut listed) = (Set::default(), 0);
        loop {
            let weights: Vec<(usize, Rational)> =
                match pricing.membership(self.t, &all, &totals.rest)? {
                    Membership::Inside(weights) => weights,
                    Membership::Outside(form, core) => {
                        self.refute(domain, totals, pricing, &all, (form, core))?;
                        self.steer_if_drifting(domain, totals, pricing);
                        return Ok(None);
                    }
                };
            if let Some(points) = pricing.decompose(self.t, &totals.rest, &weights)? {
                return Ok(Some(points));
            }
            if self.count_cases(domain, pricing) {
                return Ok(None);
            }
            let known = (pricing.pool.generators.len(), pricing.caps.len());
            let used =
                weights.iter().map(|(at, _)| pricing.pool.generators[*at].base.unwrap_or(*at));
            let suspects: Vec<usize> = used.chain(pricing.allowed()).collect();
            for suspect in suspects {
                let generator = &pricing.pool.generators[suspect];
                if generator.base.is_some() || !fitting.insert((suspect, pricing.caps.len())) {
                    continue;
                }
                let others: Vec<Int> =
                    totals.rest.iter().zip(&generator.vector).map(|(all, own)| all - own).collect();
                if let Membership::Outside(form, core) =
                    pricing.membership(self.t, &all, &others)?
                {
                    pricing.add_cap(Cap { bound: dot(&form, &totals.rest), form, core });
                    break;
                }
            }
            if known != (pricing.pool.generators.len(), pricing.caps.len())
                && pricing.caps.len() <= MOST_LISTED + all.len()
            {
                continue;
            }
            let rest = self.rest(domain, &totals.dimensions, domain.points.iter().copied());
            let vectors: Vec<Vec<Int>> = pricing
                .allowed()
                .into_iter()
                .map(|at| pricing.pool.generators[at].vector.clone())
                .collect();
            if let Some(congruence) = separating_congruence(vectors, &totals.rest) {
                let summands = pricing.formula.summands.iter().copied();
                let value =
                    self.t.combination(congruence.coefficients.iter().cloned().zip(summands));
                let wanted = violates(self.t, &congruence, value);
                let core = match pricing.find(self.t, wanted)? {
                    Ok(cells) if pricing.offer(self.t, cells.clone()).is_some() => continue,
                    Ok(_) => break,
                    Err(core) => core,
                };
                let form = sparse(self.t, &congruence.coefficients);
                let total = rest.total(self.t, &form);
                let conditions = [rest.finite(self.t, &form), violates(self.t, &congruence, total)];
                let premise = self.t.and(&conditions);
                let conclusion = self.some_point((domain, &rest, pricing), &core, |t, point| {
                    let own = rest.at(t, &form, point);
                    violates(t, &congruence, own)
                });
                self.state(domain, Basis::Congruence, premise, conclusion);
                return Ok(None);
            }
            let points = pricing
                .allowed()
                .into_iter()
                .map(|at| &pricing.pool.generators[at])
                .filter(|g| g.base.is_none());
            let points: Vec<Vec<Int>> = points.map(|generator| generator.vector.clone()).collect();
            let wanted = is_new(self.t, &pricing.formula.summands, &points);
            match pricing.find(self.t, wanted)? {
                Ok(cells) if listed < MOST_LISTED => {
                    listed += 1;
                    pricing.offer(self.t, cells);
                }
                Ok(_) => break,
                Err(core) => {
                    let units: Vec<(usize, TermId)> =
                        all.iter().map(|&at| (at, TermId::ONE)).collect();
                    let (premise, targets) = (rest.finite(self.t, &units), rest.totals(self.t));
                    let other = self.some_point((domain, &rest, pricing), &core, |t, point| {
                        let vector: Vec<TermId> =
                            units.iter().map(|&unit| rest.at(t, &[unit], point)).collect();
                        is_new(t, &vector, &points)
                    });
                    let cases = [pricing.combination(self.t, &targets).0, other];
                    let conclusion = self.t.or(&cases);
                    self.state(domain, Basis::Closure, premise, conclusion);
                    return Ok(None);
                }
            }
        }
        self.step_around(domain, totals, pricing);
        Ok(None)
    }

    /// Adds the number of points in each case of the summands as a total, once. Those numbers are
    /// integers to the engine, which closes most holes. Returns whether it added any.
    fn count_cases(&mut self, domain: &Domain, pricing: &Pricing) -> bool {
        if domain.alternating || !self.memory.done.insert(Once::Cases(domain.anchor)) {
            return false;
        }
        let (t, x) = (&mut *self.t, pricing.formula.x);
        let totals: Vec<Total> =
            domain.totals.iter().map(|&total| self.lowering.kernel.totals[total]).collect();
        let nonzero: Vec<TermId> =
            totals.iter().map(|total| t.differ(total.summand, TermId::ZERO)).collect();
        let (counts, finite) = (
            t.or(&nonzero),
            t.and(&totals.iter().map(|total| total.finite).collect::<Vec<TermId>>()),
        );
        let premises = pricing
            .formula
            .premises
            .iter()
            .filter(|premise| premise.is_unary)
            .map(|premise| premise.body);
        let roots: Vec<TermId> = totals.iter().map(|total| total.summand).chain(premises).collect();
        let mut cases = t.post_order(&roots, |part| !t.is_closed(part));
        cases
            .retain(|&atom| matches!(t.op(atom), Op::Le | Op::Eq) && t.guard_on(x, atom).is_none());
        if cases.len() > MOST_CASES {
            cases.clear();
        }
        let known = self.lowering.kernel.totals.len();
        for case in cases.into_iter().chain([TermId::TRUE]) {
            let counted = t.and(&[counts, case]);
            let summand = t.indicator(counted);
            let count = self.lowering.total(t, x, None, summand);
            self.lowering.learn(t, Basis::Cases, finite, count.finite);
            self.lowering.track(t, count.value);
        }
        self.lowering.kernel.totals.len() > known
    }

    /// With parameters, each candidate can escape the last lemma by another value of theirs, and never
    /// meet a model. So now and then the parameters are held still.
    fn steer_if_drifting(&mut self, domain: &Domain, totals: &Totals, pricing: &Pricing) {
        if pricing.formula.parameters.iter().all(|&parameter| is_index(self.t, domain, parameter)) {
            return;
        }
        let count = &mut self.memory.history(domain.anchor).joint_lemmas;
        *count += 1;
        if count.is_multiple_of(DRIFT * DRIFT) && *count <= MOST_DRIFT {
            // The points at hand may be too few to make up the totals.
            self.peel_some(domain, totals);
        } else if count.is_multiple_of(DRIFT) {
            self.prefer_combination(domain, totals, pricing);
        }
    }

    /// Steers toward totals that the known points reach, and names a point if that was tried before.
    fn step_around(&mut self, domain: &Domain, totals: &Totals, pricing: &mut Pricing) {
        let caps = std::mem::take(&mut pricing.caps);
        if self.is_first_try(Purpose::Combination, domain) {
            return self.prefer_combination(domain, totals, pricing);
        }
        let mut forms = totals.nonzero_forms();
        forms.extend(caps.into_iter().filter(|cap| cap.bound > Int::ZERO).map(|cap| cap.form));
        forms.sort_by_cached_key(|form| dot(form, &totals.rest));
        let turn = self.turn(domain) % forms.len().clamp(1, 3);
        self.peel(domain, &totals.dimensions, &forms[turn..=turn]);
    }

    /// Prefers that the rest be a combination of the known points, with the parameters as they are.
    pub(super) fn prefer_combination(
        &mut self,
        domain: &Domain,
        totals: &Totals,
        pricing: &Pricing,
    ) {
        let targets =
            self.rest(domain, &totals.dimensions, domain.points.iter().copied()).totals(self.t);
        let mut wishes = vec![pricing.combination(self.t, &targets).0];
        for &parameter in &pricing.formula.parameters {
            if !is_index(self.t, domain, parameter) {
                let value = self.candidate.value(self.t, parameter);
                let value = literal(self.t, &value, self.t.sort(parameter));
                wishes.push(self.t.eq(parameter, value));
            }
        }
        let wish = self.t.and(&wishes);
        self.prefer(Purpose::Combination, domain.anchor, wish);
    }
}
