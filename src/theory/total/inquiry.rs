//! One domain's totals together with the pricing of its points: what the checks of totals work on.

use std::rc::Rc;

use super::census::Census;
use super::lore::Lore;
use crate::budget::Reason;
use crate::rules::{Cap, Premise, Witness, linear_form};
use crate::term::{Int, Set, TermId, Terms};
use crate::theory::candidate::{Origin, Point, Row};
use crate::theory::domain::{Block, Region};
use crate::theory::probe::{Inequality, Membership, Pricing, Unknown};
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::tuning::{MOST_PREMISES, SEEDS_PER_REGION};

/// What has happened to one domain's totals in this check.
#[derive(Default)]
pub struct History {
    /// Whether they have been in conflict.
    pub is_refuted: bool,
    /// Whether the points in each case of the summands have been counted.
    pub has_cases: bool,
    /// Times that points were peeled off them.
    pub peelings: usize,
    /// Inequalities with a witness, and those of them that were about all totals together.
    pub parametric_lemmas: usize,
    pub joint_lemmas: usize,
    /// Inequalities with a parameter as coefficient, with the number of points that the domain had.
    pub scaled: Set<(usize, Vec<(usize, TermId)>)>,
    /// The totals whose extreme summands have been named.
    pub bounded: Set<TermId>,
}

impl History {
    /// Counts one more peeling.
    pub fn next_peeling(&mut self) -> usize {
        self.peelings += 1;
        self.peelings - 1
    }

    /// Names more points of the rest, and more each time. Returns all named points.
    pub fn peel_some(&mut self, round: &mut Round, census: &Census) -> Result<Vec<TermId>, Reason> {
        let (forms, turn) = (census.nonzero_forms(), self.next_peeling());
        census.peel(
            round,
            &forms.iter().cycle().skip(turn).take(1 + turn / 2).cloned().collect::<Vec<Vec<Int>>>(),
        )
    }
}

pub struct Inquiry<'a> {
    pub census: &'a Census<'a>,
    pub pricing: Pricing,
    pub history: &'a mut History,
    pub lore: &'a mut Lore,
}

impl Inquiry<'_> {
    /// Offers copies of named points as generators: they cost no query and suit any model.
    pub fn seed(&mut self, round: &mut Round, regions: &[Region]) -> Result<(), Reason> {
        let domain = self.census.domain;
        for region in regions.iter().filter(|_| domain.is_ordered() || !domain.computed) {
            round.poll()?;
            let Some(value) = region.samples(domain, 1).pop() else { continue };
            let copies = region.sources(domain).into_iter().take(SEEDS_PER_REGION);
            for like in [None].into_iter().chain(copies.map(|like| Some(like.clone()))) {
                let row = Rc::new(Row { like, ..Row::default() });
                round
                    .candidate
                    .bind([(self.pricing.formula.x, Point::anonymous(value.clone(), &row))]);
                let cells = self
                    .pricing
                    .formula
                    .unknowns
                    .values()
                    .map(|&(_, term)| round.value(term))
                    .collect();
                self.pricing.offer(round.t, cells);
            }
        }
        Ok(())
    }

    /// Whether the rest, seen in some of its totals, lies in the cone of the points.
    pub fn membership(&mut self, round: &mut Round, seen: &[usize]) -> Result<Membership, Reason> {
        self.pricing.membership(round.t, &mut round.referee, seen, &self.census.rest)
    }

    /// The premises that a witness is held to: those of the core, and all that are on one point if they
    /// are few, so that the lemma need not be learnt again for another reason.
    fn premises(&self, core: &[usize]) -> Vec<Premise> {
        let all = &self.pricing.formula.premises;
        let is_few = all.iter().filter(|premise| premise.is_unary()).count() <= MOST_PREMISES;
        (0..all.len())
            .filter(|at| is_few && all[*at].is_unary() || core.contains(at))
            .map(|at| all[at])
            .collect()
    }

    /// What to say of a witness that lies outside so many of the named points.
    pub fn witness(&self, t: &mut Terms, core: &[usize], excluded: usize) -> Witness {
        let cap = |(cap, _): &(Inequality, Int)| Cap {
            form: linear_form(t, &cap.form),
            premises: self.premises(&cap.core),
        };
        let (domain, caps) = (self.census.domain, self.pricing.caps.iter().map(cap).collect());
        Witness {
            premises: self.premises(core),
            caps,
            is_detached: excluded == domain.points.len() && !domain.irregular,
        }
    }

    /// The block of a generator, and the place that it was found at if that matters.
    pub fn block(
        &self,
        round: &mut Round,
        cells: &[Sample],
        times: Int,
    ) -> (Option<Sample>, Block) {
        let (mut row, mut place, mut fields) = (Row::default(), None, Vec::new());
        let unknowns = || self.pricing.formula.unknowns.values().zip(cells);
        for ((unknown, _), value) in unknowns() {
            match unknown {
                Unknown::Point => place = Some(value.clone()),
                Unknown::Field(_) => fields.push(value.clone()),
                Unknown::Column(symbol, key) => {
                    _ = row.cells.insert((*symbol, key.clone()), value.clone())
                }
                _ => {}
            }
        }
        let place = if fields.is_empty() { place } else { Some(Sample::Data(0, fields.into())) };
        let (row, Round { t, candidate, .. }) = (Rc::new(row), round);
        for ((unknown, term), value) in unknowns() {
            if let Unknown::Nested(symbol, _) = unknown {
                candidate.bind([(
                    self.pricing.formula.x,
                    Point::anonymous(place.clone().unwrap_or(Sample::Hole), &row),
                )]);
                let key = t.args(*term).iter().map(|&arg| candidate.value(t, arg)).collect();
                candidate.suggest(*symbol, key, value.clone(), Origin::Row);
            }
        }
        (place, Block { rows: vec![row], times })
    }
}
