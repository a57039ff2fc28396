//! From an inequality that pricing has found to the lemmas that cut the candidate off.

use super::census::Census;
use super::inquiry::{History, Inquiry};
use crate::budget::Reason;
use crate::lower::confined;
use crate::rules::{self, Basis, LinearForm, Premise, linear_form};
use crate::term::{Int, SortId, TermId};
use crate::theory::domain::Form;
use crate::theory::probe::{Inequality, Membership, dot, is_pure};
use crate::theory::round::Round;
use crate::tuning::{DRIFT, LINEAR_PATIENCE, MANY_TOTALS};

/// States an inequality that the rest violates, or better, one that the whole totals violate: that
/// needs no word of the named points.
pub fn refute(
    round: &mut Round,
    inquiry: &mut Inquiry,
    seen: &[usize],
    mut found: Inequality,
) -> Result<(), Reason> {
    let is_repeated = std::mem::replace(&mut inquiry.history.is_refuted, true);
    let (Census { rest, named, .. }, pricing) = (inquiry.census, &mut inquiry.pricing);
    let mut whole = rest.clone();
    named
        .iter()
        .for_each(|vector| whole.iter_mut().zip(vector).for_each(|(sum, part)| *sum += part));
    let is_general = dot(&found.form, &whole) < Int::ZERO
        && named.iter().all(|vector| dot(&found.form, vector) >= Int::ZERO);
    if !is_general
        && pricing.caps.is_empty()
        && pricing.formula.is_general()
        && let Membership::Outside(better) =
            pricing.membership_with(round.t, &mut round.referee, seen, &whole, named)?
    {
        found = better;
    }
    if is_repeated && seen.len() >= MANY_TOTALS && pricing.caps.is_empty() {
        found = pricing.lifted(round.t, &mut round.referee, found, rest)?;
    }
    state(round, inquiry, &found)
}

/// `form·u >= 0`, over as few named points as cut the candidate off.
fn state(round: &mut Round, inquiry: &mut Inquiry, found: &Inequality) -> Result<(), Reason> {
    let (census, formula, has_caps) =
        (inquiry.census, &inquiry.pricing.formula, !inquiry.pricing.caps.is_empty());
    let costs: Vec<Int> = census.named.iter().map(|vector| dot(&found.form, vector)).collect();
    let gained: Int = costs.iter().filter(|cost| **cost > Int::ZERO).sum();
    let negative = census.domain.named.values().zip(&costs).filter(|(_, cost)| **cost < Int::ZERO);
    let excluded: Vec<TermId> =
        match has_caps || dot(&found.form, &census.rest) + gained >= Int::ZERO {
            true => census.points(),
            false => negative.flat_map(|(class, _)| class).copied().collect(),
        };
    let (rest, form) = (census.without(round, &excluded)?, linear_form(round.t, &found.form));
    for point in census.domain.representatives() {
        // The witness may land on a named point, whose cells the next candidate must then show.
        let cost = rest.at(round.t, &form, point);
        round.track(cost);
    }
    let premises: Vec<Premise> = found.core.iter().map(|&at| formula.premises[at]).collect();
    let summands = form.iter().map(|&(at, _)| census.dimensions[at].sum.summand);
    if !has_caps
        && premises
            .iter()
            .map(|premise| premise.body())
            .chain(summands)
            .all(|term| is_pure(round.t, term, formula.x))
    {
        let whole = census.without(round, &[])?;
        // In a finite sort, pricing may have found no point only because all are named.
        let cells =
            formula.unknowns.iter().map(|(&constant, &(_, cell))| (constant, cell)).collect();
        let lemmas =
            rules::cone(round.t, &mut round.referee, &[&whole, &rest], &form, &premises, &cells)?;
        if !lemmas.is_empty() {
            let summands = form
                .iter()
                .map(|&(at, _)| (census.dimensions[at].sum.summand, found.form[at].clone()));
            inquiry.lore.remember(round.t, summands, &premises);
            lemmas.into_iter().for_each(|lemma| _ = round.learn(|_, _| Some(lemma)));
            return Ok(());
        }
    }
    inquiry.history.parametric_lemmas += 1;
    let witness = inquiry.witness(round.t, &found.core, excluded.len());
    for form in scaled(round, inquiry, &form).iter().chain([&form]) {
        round.learn(|t, facts| rules::cone_at_witness(t, facts, &rest, form, &witness));
    }
    bound_by_extremes(round, inquiry, &form);
    Ok(())
}

/// Whether the linear lemmas seem not to be ending, or the input multiplies anyway.
fn may_multiply(round: &Round, history: &History) -> bool {
    history.parametric_lemmas > LINEAR_PATIENCE || round.facts.traits.is_nonlinear
}

/// `form` with a parameter in place of a coefficient that equals it. A sum is at most the length
/// times a bound, which no finite number of linear lemmas can say.
fn scaled(
    round: &mut Round,
    inquiry: &mut Inquiry,
    form: &LinearForm,
) -> Vec<Vec<(usize, TermId)>> {
    let (&[a, b], domain) = (form, inquiry.census.domain) else { return Vec::new() };
    let mut forms = Vec::new();
    for (unit, (at, factor)) in [(a, b), (b, a)] {
        // With a fixed length the lemma stays linear, so there is nothing to wait for.
        let is_linear = round.t.as_int(inquiry.census.dimensions[at].sum.value).is_some();
        let is_unit =
            round.t.as_int(unit.1).is_some_and(|value| value.is_one() || *value == Int::NEG_ONE);
        if !is_unit || !is_linear && !may_multiply(round, inquiry.history) {
            continue;
        }
        for &parameter in &inquiry.pricing.formula.parameters {
            if round.t.sort(parameter) != SortId::INT || domain.points.contains(&parameter) {
                continue;
            }
            let value = round.int(parameter);
            for (sign, shift) in [1, -1]
                .into_iter()
                .flat_map(|sign| [0, 1, -1].map(|shift| (Int::from(sign), shift)))
            {
                if round.t.as_int(factor) == Some(&(&sign * (&value + shift))) {
                    let shifted = round.t.offset(parameter, shift);
                    forms.push(vec![unit, (at, round.t.scale(&sign, shifted))]);
                }
            }
        }
    }
    forms.retain(|form| inquiry.history.scaled.insert((domain.points.len(), form.clone())));
    forms
}

/// Where the cells of one range bound those of another, only the extreme ones tell how far, and no
/// term names them. So they are named once the lemmas keep following some other cell.
fn bound_by_extremes(round: &mut Round, inquiry: &mut Inquiry, form: &LinearForm) {
    let (domain, domains) = (inquiry.census.domain, round.domains);
    let crosses = |&(universal, _): &(usize, usize)| {
        let form = Form::Universal(universal);
        (0..domains.shape(form).usages.len())
            .any(|at| domains.of_variable(form, at).anchor != domain.anchor)
    };
    if inquiry.history.parametric_lemmas < DRIFT || !domain.universals.iter().any(crosses) {
        return;
    }
    for dimension in form.iter().map(|&(at, _)| &inquiry.census.dimensions[at]) {
        let (Some((lo, hi)), false) = (dimension.range, dimension.is_room) else { continue };
        let length = round.t.minus(hi, lo);
        if (round.t.as_int(length).is_some() || may_multiply(round, inquiry.history))
            && inquiry.history.bounded.insert(dimension.sum.value)
        {
            for name in ["below-the-mean", "above-the-mean"] {
                round.learn_point(domain, |t, facts| {
                    let ((lo, hi), inner) = confined(t, dimension.sum.x, dimension.sum.summand)?;
                    let terms = [t.lambda(&[dimension.sum.x], inner), lo, hi];
                    let (lemma, points) = facts.law_with_points(t, (Basis::Peel, name), &terms)?;
                    Some((lemma, points[0]))
                });
            }
        }
    }
}
