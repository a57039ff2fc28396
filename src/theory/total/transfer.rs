//! Totals carried across equations. Pricing would find each of these facts, at a round apiece; stated
//! at the start they settle most verification conditions in the first.

use crate::hints::Slices;
use crate::lower::{Image, confined};
use crate::rules;
use crate::scoped::{Members, Table, scoped};
use crate::simplify::Guard;
use crate::term::{Op, OrderedSet, TermId, Terms};
use crate::theory::domain::{Domain, Form};
use crate::theory::image::{LiveImage, live_images};
use crate::theory::round::Round;
use crate::tuning::MOST_SLICES;

#[derive(Default)]
pub struct Transfers {
    /// Universals, each with a weight that it was summed by.
    summed: Members<(usize, TermId)>,
    /// A universal, which of its slices, and two summands that they tie.
    sliced: Members<(usize, usize, TermId, TermId)>,
    /// A summand as a function of an image's key.
    weights: Table<(TermId, TermId), Option<TermId>>,
}
scoped!(Transfers: summed, sliced, weights);

impl Transfers {
    /// Equal slices have equal totals.
    pub fn across_slices(&mut self, round: &mut Round) {
        for (form, _) in round.domains.shapes() {
            let (Form::Universal(universal), false) =
                (form, round.facts.kernel.prefixes.is_empty())
            else {
                continue;
            };
            for (position, slices) in
                Slices::of(round.t, round.facts, round.facts.kernel.universals[universal].atom)
                    .into_iter()
                    .flatten()
                    .enumerate()
            {
                let cuts = Vec::from_iter(round.domains.of_variable(form, 0).cuts.iter().copied());
                for (at, side) in
                    (0..round.facts.kernel.prefixes.len()).flat_map(|at| [(at, 0), (at, 1)])
                {
                    let Some((&summand, _)) = round.facts.kernel.prefixes.get_index(at) else {
                        continue;
                    };
                    let mirrored = slices.mirrored(round.t, summand, side);
                    if mirrored != summand
                        && round.facts.kernel.prefixes.len() <= MOST_SLICES
                        && self.sliced.insert((
                            universal,
                            position,
                            summand.min(mirrored),
                            summand.max(mirrored),
                        ))
                    {
                        slices.state_equal_totals(round.t, round.facts, (summand, side), &cuts);
                    }
                }
            }
        }
    }

    /// Sums both sides of each equation or inclusion of a domain, with every weight that the input sums by.
    pub fn across_equations(&mut self, round: &mut Round, domain: &Domain) {
        let weights = self.weights(round, domain);
        for &(universal, _) in &domain.universals {
            for &weight in weights.iter().filter(|&&weight| self.summed.insert((universal, weight)))
            {
                transfer(round, universal, weight);
            }
        }
    }

    /// The functions `h` of an element for which the input has a total of `h(key(x))`, and 1.
    fn weights(&mut self, round: &mut Round, elements: &Domain) -> OrderedSet<TermId> {
        let mut weights = OrderedSet::from_iter([TermId::ONE]);
        for LiveImage { image, points, .. } in
            live_images(round).into_iter().filter(|live| live.elements.anchor == elements.anchor)
        {
            for &total in &points.totals {
                let summand = round.facts.kernel.totals[total].summand;
                weights.extend(
                    *self
                        .weights
                        .get_or((summand, image.key), || weight_of_key(round.t, image, summand)),
                );
            }
        }
        weights
    }
}

/// Its totals do not join those that the theories relate.
fn transfer(round: &mut Round, universal: usize, weight: TermId) -> bool {
    !round.domains.shape(Form::Universal(universal)).alternating
        && round.learn(|t, facts| {
            let atom = facts.kernel.universals[universal].atom;
            let lemma = rules::transfer(t, facts, atom, weight)?;
            let is_product =
                |&own: &TermId| t.op(own) == Op::Mul && t.as_int(t.args(own)[0]).is_none();
            let parts = t.post_order(&[lemma.conclusion()], |term| t.is_closed(term));
            let is_linear = facts.traits.is_nonlinear || !parts.iter().any(is_product);
            is_linear.then(|| lemma.unchecked(t))
        })
}

/// A summand as a function of an image's key, unless it is no such function or counts one element.
fn weight_of_key(t: &mut Terms, image: Image, summand: TermId) -> Option<TermId> {
    let (Op::Ite, &[condition, TermId::ONE, TermId::ZERO]) =
        (t.op(image.weight), t.args(image.weight))
    else {
        return None;
    };
    let (counted, marker) = (t.conjuncts(condition), t.fresh_variable(t.sort(image.y)));
    let inner = confined(t, image.x, summand).map_or(summand, |(_, inner)| inner);
    let weight = t.rewrite_open(inner, |_, part| match part {
        _ if part == image.key => Some(marker),
        _ => counted.contains(&part).then_some(TermId::TRUE),
    });
    let is_count = t.op(weight) == Op::Ite
        && matches!(t.guard_on(marker, t.args(weight)[0]), Some(Guard::Is(_)));
    let y = t.variable(t.sort(image.y), &[]);
    (t.free(weight) == [marker] && !is_count).then(|| t.instantiate(weight, &[(marker, y)]))
}
