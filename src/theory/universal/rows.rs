//! Universals at anonymous points, whose cells are rows.

use super::tuples::tuples;
use crate::budget::Reason;
use crate::theory::candidate::Point;
use crate::theory::domain::{Domain, Form};
use crate::theory::round::Round;

/// Whether the true universals hold among anonymous points, and if asked between them and the named
/// ones. Those outside the fragment are left to the evaluator.
pub fn admits(
    round: &mut Round,
    domain: &Domain,
    points: &[Point],
    with_named: bool,
) -> Result<bool, Reason> {
    for &(universal, position) in &domain.universals {
        let (form, shape) =
            (Form::Universal(universal), round.domains.shape(Form::Universal(universal)));
        if !round.is_true(universal)
            || shape.alternating
            || !domain.is_ordered() && shape.usages[position].computed
        {
            continue;
        }
        let choices = |other: usize| {
            let theirs = round.domains.of_variable(form, other);
            let own = points.iter().filter(|_| theirs.anchor == domain.anchor).cloned();
            let named = theirs.named.keys().filter(|_| with_named && other != position);
            own.chain(named.map(|value| Point::named(value.clone()))).collect()
        };
        let choices: Vec<Vec<Point>> = (0..shape.usages.len()).map(choices).collect();
        if !holds_throughout(round, universal, &choices)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn holds_throughout(
    round: &mut Round,
    universal: usize,
    choices: &[Vec<Point>],
) -> Result<bool, Reason> {
    let Round { t, facts, candidate, .. } = round;
    let (definition, mut holds) = (&facts.kernel.universals[universal], true);
    tuples(&choices.iter().map(Vec::len).collect::<Vec<usize>>(), |tuple| {
        let chosen = tuple.iter().zip(choices).map(|(&digit, choice)| choice[digit].clone());
        candidate.bind(definition.variables.iter().copied().zip(chosen));
        holds = candidate.holds(t, definition.body);
        Ok::<bool, Reason>(holds)
    })?;
    Ok(holds)
}
