//! Writes the rest as a sum of points. That fails at an integer hole: totals that lie in the cone of
//! the points but are no sum of them.
//!
//! First the points in each case of the summands are counted, since the engine knows counts to be
//! integers. A point that is too large to be among the summands is capped away, which also settles
//! totals on a face that only a limit of points reaches. Then the totals may be off the lattice of the
//! remaining points, or those may be few enough to list. Any other hole lies close to a face, and
//! naming the points off that face, one by one, moves it onto it.

use super::inequality::refute;
use super::inquiry::Inquiry;
use crate::budget::Reason;
use crate::rules::{self, Sum, linear_form};
use crate::term::{Int, Op, Rational, Set, TermId, Terms};
use crate::theory::domain::Domain;
use crate::theory::probe::{Congruence, Membership, Points, dot, separating_congruence};
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::theory::wishes::Purpose;
use crate::tuning::{DRIFT, MOST_CASES, MOST_DRIFT, MOST_LISTED};

/// What came of one attempt to explain a hole.
enum Attempt {
    Explained,
    /// There are new points or caps to try.
    Changed,
    Failed,
}

/// The points that make up the rest, or `None` after a lemma or a wish.
pub fn fill(round: &mut Round, inquiry: &mut Inquiry) -> Result<Option<Points>, Reason> {
    let all = inquiry.census.all();
    let (mut fitting, mut listed) = (Set::default(), 0);
    loop {
        let weights = match inquiry.membership(round, &all)? {
            Membership::Inside(weights) => weights,
            Membership::Outside(found) => {
                refute(round, inquiry, &all, found)?;
                return steer_if_drifting(round, inquiry).map(|()| None);
            }
        };
        if let Some(points) = inquiry.pricing.decompose(
            round.t,
            &mut round.referee,
            &inquiry.census.rest,
            &weights,
        )? {
            return Ok(Some(points));
        }
        if count_cases(round, inquiry) {
            return Ok(None);
        }
        if cap_a_point(round, inquiry, &weights, &mut fitting)?
            && inquiry.pricing.caps.len() <= MOST_LISTED + all.len()
        {
            continue;
        }
        let allowed =
            inquiry.pricing.allowed().into_iter().map(|at| &inquiry.pricing.pool.generators[at]);
        let vectors: Vec<Vec<Int>> = allowed.map(|generator| generator.vector.clone()).collect();
        let attempt = match separating_congruence(vectors, &inquiry.census.rest) {
            Some(congruence) => try_congruence(round, inquiry, &congruence)?,
            None => try_closure(round, inquiry, &mut listed)?,
        };
        match attempt {
            Attempt::Explained => return Ok(None),
            Attempt::Changed => {}
            Attempt::Failed => return step_around(round, inquiry).map(|()| None),
        }
    }
}

/// Caps away a point that leaves the rest outside the cone. Returns whether points or caps changed.
fn cap_a_point(
    round: &mut Round,
    inquiry: &mut Inquiry,
    weights: &[(usize, Rational)],
    fitting: &mut Set<(usize, usize)>,
) -> Result<bool, Reason> {
    let (all, rest, pricing) = (inquiry.census.all(), &inquiry.census.rest, &mut inquiry.pricing);
    let known = pricing.pool.generators.len();
    let used = weights.iter().map(|(at, _)| pricing.pool.generators[*at].base.unwrap_or(*at));
    for suspect in used.chain(pricing.allowed()).collect::<Vec<usize>>() {
        let generator = &pricing.pool.generators[suspect];
        if generator.base.is_some() || !fitting.insert((suspect, pricing.caps.len())) {
            continue;
        }
        let others: Vec<Int> =
            rest.iter().zip(&generator.vector).map(|(all, own)| all - own).collect();
        if let Membership::Outside(cap) =
            pricing.membership(round.t, &mut round.referee, &all, &others)?
        {
            let bound = dot(&cap.form, rest);
            pricing.add_cap(cap, bound);
            return Ok(true);
        }
    }
    Ok(pricing.pool.generators.len() > known)
}

fn try_congruence(
    round: &mut Round,
    inquiry: &mut Inquiry,
    congruence: &Congruence,
) -> Result<Attempt, Reason> {
    let core = match inquiry.pricing.find_off(round.t, &mut round.referee, congruence)? {
        Ok(cells) => {
            return Ok(inquiry
                .pricing
                .offer(round.t, cells)
                .map_or(Attempt::Failed, |_| Attempt::Changed));
        }
        Err(core) => core,
    };
    let points = inquiry.census.points();
    let (rest, witness) =
        (inquiry.census.without(round, &points)?, inquiry.witness(round.t, &core, points.len()));
    let form = linear_form(round.t, &congruence.coefficients);
    round
        .learn(|t, facts| rules::congruence(t, facts, &rest, &form, &congruence.modulus, &witness));
    Ok(Attempt::Explained)
}

fn try_closure(
    round: &mut Round,
    inquiry: &mut Inquiry,
    listed: &mut usize,
) -> Result<Attempt, Reason> {
    let allowed =
        inquiry.pricing.allowed().into_iter().map(|at| &inquiry.pricing.pool.generators[at]);
    let vectors: Vec<Vec<Int>> =
        allowed.filter(|each| each.base.is_none()).map(|each| each.vector.clone()).collect();
    let core = match inquiry.pricing.find_new(round.t, &mut round.referee, &vectors)? {
        Ok(cells) if *listed < MOST_LISTED => {
            *listed += 1;
            inquiry.pricing.offer(round.t, cells);
            return Ok(Attempt::Changed);
        }
        Ok(_) => return Ok(Attempt::Failed),
        Err(core) => core,
    };
    let points = inquiry.census.points();
    let (rest, witness) =
        (inquiry.census.without(round, &points)?, inquiry.witness(round.t, &core, points.len()));
    round.learn(|t, facts| rules::closure(t, facts, &rest, &vectors, &witness));
    Ok(Attempt::Explained)
}

/// Adds the number of points in each case of the summands as a total, once. Those numbers are
/// integers to the engine, which closes most holes. Returns whether it added any.
fn count_cases(round: &mut Round, inquiry: &mut Inquiry) -> bool {
    let (domain, formula) = (inquiry.census.domain, &inquiry.pricing.formula);
    if domain.alternating || std::mem::replace(&mut inquiry.history.has_cases, true) {
        return false;
    }
    let sums: Vec<Sum> =
        domain.totals.iter().map(|&total| round.facts.kernel.totals[total]).collect();
    let premises =
        formula.premises.iter().filter(|premise| premise.is_unary()).map(|premise| premise.body());
    let roots: Vec<TermId> = sums.iter().map(|sum| sum.summand).chain(premises).collect();
    let t = &mut *round.t;
    let mut cases = t.post_order(&roots, |part| !t.is_closed(part));
    cases.retain(|&atom| {
        matches!(t.op(atom), Op::Le | Op::Eq) && t.guard_on(formula.x, atom).is_none()
    });
    if cases.len() > MOST_CASES {
        cases.clear();
    }
    let known = round.facts.kernel.totals.len();
    for case in cases.into_iter().chain([TermId::TRUE]) {
        if let Some((lemma, count)) = rules::cases(round.t, round.facts, &sums, case) {
            round.learn(|_, _| Some(lemma));
            round.track(count);
        }
    }
    round.facts.kernel.totals.len() > known
}

/// Whether a parameter is a named point, or beside one.
fn is_index(t: &Terms, domain: &Domain, parameter: TermId) -> bool {
    let parts = if t.op(parameter) == Op::Add { t.args(parameter) } else { &[] };
    domain.points.contains(&parameter) || parts.iter().any(|part| domain.points.contains(part))
}

/// With parameters, each candidate can escape the last lemma by another value of theirs, and never
/// meet a model. So now and then the parameters are held still.
fn steer_if_drifting(round: &mut Round, inquiry: &mut Inquiry) -> Result<(), Reason> {
    if inquiry
        .pricing
        .formula
        .parameters
        .iter()
        .all(|&parameter| is_index(round.t, inquiry.census.domain, parameter))
    {
        return Ok(());
    }
    inquiry.history.joint_lemmas += 1;
    let count = inquiry.history.joint_lemmas;
    if count.is_multiple_of(DRIFT * DRIFT) && count <= MOST_DRIFT {
        // The points at hand may be too few to make up the totals.
        inquiry.history.peel_some(round, inquiry.census)?;
    } else if count.is_multiple_of(DRIFT) {
        prefer_combination(round, inquiry)?;
    }
    Ok(())
}

/// Steers toward totals that the known points reach, and names a point if that was tried before.
fn step_around(round: &mut Round, inquiry: &mut Inquiry) -> Result<(), Reason> {
    let (caps, census) = (std::mem::take(&mut inquiry.pricing.caps), inquiry.census);
    if round.is_first_try(Purpose::Combination, census.domain, census.domain.points.len()) {
        return prefer_combination(round, inquiry);
    }
    let mut forms = census.nonzero_forms();
    forms.extend(caps.into_iter().filter(|(_, bound)| *bound > Int::ZERO).map(|(cap, _)| cap.form));
    forms.sort_by_cached_key(|form| dot(form, &census.rest));
    let turn = inquiry.history.next_peeling() % forms.len().clamp(1, 3);
    census.peel(round, &forms[turn..=turn]).map(drop)
}

/// Prefers that the rest be a combination of the known points, with the parameters as they are.
fn prefer_combination(round: &mut Round, inquiry: &Inquiry) -> Result<(), Reason> {
    let (census, pricing) = (inquiry.census, &inquiry.pricing);
    let targets = census.without(round, &census.points())?.totals(round.t);
    let mut wishes = vec![pricing.combination(round.t, &targets).0];
    let mut opaque: Vec<(TermId, Sample)> = Vec::new();
    for &parameter in &pricing.formula.parameters {
        if is_index(round.t, census.domain, parameter) {
            continue;
        }
        let (value, t) = (round.value(parameter), &mut *round.t);
        if let Some(value) = value.portable(t, t.sort(parameter)) {
            wishes.push(t.eq(parameter, value));
            continue;
        }
        // All that can be held of an opaque value is which others it equals.
        for (other, theirs) in &opaque {
            if t.sort(*other) == t.sort(parameter) {
                wishes.push(if *theirs == value {
                    t.eq(parameter, *other)
                } else {
                    t.differ(parameter, *other)
                });
            }
        }
        opaque.push((parameter, value));
    }
    let wish = round.t.and(&wishes);
    round.prefer(Purpose::Combination, census.domain.anchor, wish);
    Ok(())
}
