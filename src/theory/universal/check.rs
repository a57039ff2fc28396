//! Universals at named points. An instance is added only when the candidate violates it.

use super::eager::{instantiate_compared_pairs, instantiate_eagerly};
use super::single::{Instance, surely_holds, violations};
use super::tuples::tuples;
use crate::budget::Reason;
use crate::scoped::{Members, scoped};
use crate::simplify::extend_each;
use crate::term::{OrderedMap, OrderedSet, TermId};
use crate::theory::candidate::Point;
use crate::theory::domain::Form;
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::tuning::{BATCH, MOST_IRREGULAR_TUPLES, SMALL_CLASS};

#[derive(Default)]
pub struct Universals {
    /// The instances of universals with a binder inside, which no candidate can be seen to satisfy.
    alternating: Members<Instance>,
}
scoped!(Universals: alternating);

impl Universals {
    /// Adds the instances that some new input formulas are likely to need.
    pub fn anticipate(round: &mut Round, formulas: &[TermId]) {
        instantiate_compared_pairs(round, formulas);
        instantiate_eagerly(round);
    }

    /// Returns whether any instance was added. The reads of chains of writes that one rests on go into
    /// `chain_reads`.
    pub fn check(
        &mut self,
        round: &mut Round,
        chain_reads: &mut OrderedSet<TermId>,
    ) -> Result<bool, Reason> {
        let (domains, mut found) = (round.domains, Vec::new());
        let active: Vec<bool> = (0..round.facts.kernel.universals.len())
            .map(|universal| round.is_true(universal))
            .collect();
        let is_single = |universal: usize| {
            let shape = domains.shape(Form::Universal(universal));
            shape.usages.len() == 1 && !shape.alternating
        };
        for domain in &domains.all {
            let members = domain.universals.iter().map(|&(universal, _)| universal);
            let single: Vec<usize> =
                members.filter(|&universal| active[universal] && is_single(universal)).collect();
            for (value, class) in domain.named.iter().filter(|_| !single.is_empty()) {
                round.poll()?;
                found.extend(violations(round, value, class, &single, chain_reads));
            }
        }
        for universal in
            (0..active.len()).filter(|&universal| active[universal] && !is_single(universal))
        {
            found.extend(
                self.violated_tuples(round, universal)?
                    .into_iter()
                    .map(|points| (universal, points)),
            );
        }
        let mut news = false;
        for (universal, points) in found {
            round.poll()?;
            news |= round.learn(|t, facts| facts.instance(t, universal, &points));
        }
        Ok(news)
    }

    fn violated_tuples(
        &mut self,
        round: &mut Round,
        universal: usize,
    ) -> Result<Vec<Vec<TermId>>, Reason> {
        let (form, domains) = (Form::Universal(universal), round.domains);
        let (shape, is_outside) = (domains.shape(form), domains.shape(form).outside().is_some());
        let named: Vec<&OrderedMap<Sample, Vec<TermId>>> =
            (0..shape.usages.len()).map(|at| &domains.of_variable(form, at).named).collect();
        let limits: Vec<usize> = named.iter().map(|values| values.len()).collect();
        let (mut violated, mut looked_at) = (Vec::new(), 0_usize);
        tuples(&limits, |tuple| {
            looked_at += 1;
            round.poll()?;
            let chosen =
                || tuple.iter().zip(&named).filter_map(|(&digit, values)| values.get_index(digit));
            let definition = &round.facts.kernel.universals[universal];
            let points = chosen().map(|(value, _)| Point::named(value.clone()));
            round.candidate.bind(definition.variables.iter().copied().zip(points));
            let is_violated = match shape.alternating {
                true => {
                    round.candidate.known(round.t, definition.body) != Some(Sample::Bool(true))
                        && self
                            .alternating
                            .insert((universal, chosen().map(|(_, class)| class[0]).collect()))
                }
                false => !surely_holds(round, universal),
            };
            violated.extend(is_violated.then(|| tuple.to_vec()));
            Ok::<bool, Reason>(
                !is_outside || violated.len() < BATCH && looked_at < MOST_IRREGULAR_TUPLES,
            )
        })?;
        // Points that lie close together say the most about order.
        violated.sort_by_key(|tuple| {
            tuple.iter().max().unwrap_or(&0) - tuple.iter().min().unwrap_or(&0)
        });
        let (mut instances, most) = (Vec::new(), if limits.len() <= 2 { SMALL_CLASS } else { 1 });
        for tuple in violated {
            let classes = tuple.iter().zip(&named).map(|(&digit, values)| &values[digit]);
            instances.extend(classes.fold(vec![Vec::new()], |all, class| {
                extend_each(&all, &class[..class.len().min(most)])
            }));
            if instances.len() >= BATCH.max(2 * limits[0]) && !shape.alternating {
                break;
            }
        }
        Ok(instances)
    }
}
