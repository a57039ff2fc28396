//! The checks of totals, cheapest first, and what they remember.

use super::census::Census;
use super::hole::fill;
use super::inequality::refute;
use super::inquiry::{History, Inquiry};
use super::lore::Lore;
use crate::budget::Reason;
use crate::lower::Range;
use crate::rules::{self, Witness};
use crate::scoped::{Members, scoped};
use crate::term::{Int, Map, OrderedMap, Set, TermId};
use crate::theory::domain::{Anchor, Domain, Form, Region};
use crate::theory::probe::{Membership, PointFormula, Pool, Pricing, Standins, premises};
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::theory::wishes::Purpose;
use crate::tuning::MOST_PREMISES;

#[derive(Default)]
pub struct Totals {
    standins: Standins,
    lore: Lore,
    /// The counts of elements that have a witness.
    witnessed: Members<TermId>,
    /// Points found for each domain. They are only hints, so they outlast their scope.
    pools: Map<Anchor, Pool>,
    histories: Map<Anchor, History>,
    /// The domains whose totals have been in conflict in an earlier check. It is only a hint too.
    refuted: Set<Anchor>,
}
scoped!(Totals: standins, lore, witnessed; pools, histories, refuted);

impl Totals {
    pub fn begin_check(&mut self) {
        self.refuted.extend(
            self.histories
                .drain()
                .filter(|(_, history)| history.is_refuted)
                .map(|(anchor, _)| anchor),
        );
        self.pools.values_mut().for_each(Pool::distrust);
    }

    /// How much it remembers beyond scopes.
    pub fn hints(&self) -> usize {
        self.refuted.len() + self.lore.len()
    }

    /// States what earlier scopes have found of a domain's totals.
    pub fn recall(&mut self, round: &mut Round, domain: &Domain) -> Result<(), Reason> {
        self.lore.recall(round, domain)
    }

    /// Whether a domain's totals have been in conflict.
    pub fn is_refuted(&self, domain: &Domain) -> bool {
        self.refuted.contains(&domain.anchor)
            || self.histories.get(&domain.anchor).is_some_and(|history| history.is_refuted)
    }

    /// Makes the summands at named points ground terms, where they compute an index or hold a binder,
    /// and wishes that all totals exist. Returns whether either is news.
    pub fn check_named_points(round: &mut Round, domain: &Domain) -> bool {
        let (known, mut finite) = (round.facts.kernel.reads.len(), Vec::new());
        for &at in &domain.totals {
            let (shape, total) =
                (round.domains.shape(Form::Total(at)), round.facts.kernel.totals[at]);
            finite.push(total.finite);
            if shape.alternating || shape.nested.iter().any(|&slot| round.domains.constrains(slot))
            {
                for point in domain.representatives() {
                    let summand = round.t.instantiate(total.summand, &[(total.x, point)]);
                    round.track(summand);
                }
            }
        }
        let (is_grounded, all) = (round.facts.kernel.reads.len() > known, round.t.and(&finite));
        let is_wished = !round.holds(all) && round.is_first_try(Purpose::Finite, domain, 0);
        if is_wished {
            round.prefer(Purpose::Finite, domain.anchor, all);
        }
        is_grounded || is_wished
    }

    /// The checks on the counts of images' elements. Returns whether the candidate fails one.
    pub fn check_elements(
        &mut self,
        round: &mut Round,
        census: &Census,
        regions: &[Region],
    ) -> Result<bool, Reason> {
        Ok(self.check_counts(round, census)? || self.check_each_element(round, census, regions)?)
    }

    /// The two facts about a count that need no pricing: it includes the named points, and what they
    /// leave has a witness.
    fn check_counts(&mut self, round: &mut Round, census: &Census) -> Result<bool, Reason> {
        let mut news = false;
        for (at, dimension) in
            census.dimensions.iter().enumerate().filter(|(_, each)| each.element.is_some())
        {
            let is_unexplained = census.named.iter().all(|vector| vector[at].is_zero());
            if census.rest[at] < Int::ZERO {
                let rest = census.without(round, &census.points())?;
                news |= round.learn(|t, facts| rules::natural_rest(t, facts, &rest, at));
            } else if census.rest[at] > Int::ZERO
                && is_unexplained
                && self.witnessed.insert(dimension.sum.value)
            {
                let (whole, mut premises) =
                    (census.without(round, &[])?, premises(round, census.domain)?);
                premises.truncate(MOST_PREMISES);
                let witness =
                    Witness { premises, caps: Vec::new(), is_detached: !census.domain.irregular };
                let form = [(at, round.t.int(-1))];
                news |= round
                    .learn(|t, facts| rules::cone_at_witness(t, facts, &whole, &form, &witness));
            }
        }
        Ok(news)
    }

    /// Checks the counts of each element by themselves, which is where most conflicts between images
    /// lie and is far cheaper than checking all together.
    fn check_each_element(
        &mut self,
        round: &mut Round,
        census: &Census,
        regions: &[Region],
    ) -> Result<bool, Reason> {
        let mut groups: OrderedMap<&Sample, Vec<usize>> = OrderedMap::default();
        for (at, dimension) in census.dimensions.iter().enumerate() {
            dimension
                .element
                .iter()
                .for_each(|element| groups.entry(element).or_default().push(at));
        }
        if groups.len() < 2 {
            return Ok(false);
        }
        self.inquire(round, census, regions, |round, inquiry| {
            let mut is_refuted = false;
            for mut group in groups.into_values() {
                let ranges: Vec<Option<Range>> =
                    group.iter().map(|&at| census.dimensions[at].range).collect();
                let is_room = |&at: &usize| {
                    census.dimensions[at].is_room && ranges.contains(&census.dimensions[at].range)
                };
                group.extend(census.all().into_iter().filter(is_room));
                if let Membership::Outside(found) = inquiry.membership(round, &group)? {
                    refute(round, inquiry, &group, found)?;
                    is_refuted = true;
                }
            }
            Ok(is_refuted)
        })
    }

    /// Fills the regions with blocks that make up the totals. Returns whether it refined instead.
    pub fn check(
        &mut self,
        round: &mut Round,
        census: &Census,
        regions: &mut [Region],
    ) -> Result<bool, Reason> {
        if census.rest.iter().all(Int::is_zero) {
            return Ok(false);
        }
        let blocks = self.inquire(round, census, regions, |round, inquiry| {
            let points = fill(round, inquiry)?;
            Ok(points.map(|points| {
                Vec::from_iter(
                    points.into_iter().map(|(cells, times)| inquiry.block(round, &cells, times)),
                )
            }))
        })?;
        let (Some(blocks), domain, masses) = (blocks, census.domain, census.masses(round)) else {
            return Ok(true);
        };
        if masses.iter().any(|&at| !census.rest[at].is_zero())
            && round.is_first_try(Purpose::Named, domain, domain.points.len())
        {
            // Models are easiest when every element of an image is named.
            return census.prefer_named(round, &census.points(), &masses).map(|()| true);
        }
        for (place, block) in blocks {
            let fits =
                |region: &&mut Region| place.as_ref().is_none_or(|place| region.contains(place));
            if let Some(region) = regions.iter_mut().rev().find(fits) {
                region.hint = region.hint.take().or(place.filter(|_| domain.computed));
                region.blocks.push(block);
            }
        }
        Ok(false)
    }

    /// After a model whose blocks were wrong: names more points, and wishes that they be all.
    pub fn name_more(&mut self, round: &mut Round, census: &Census) -> Result<(), Reason> {
        let points =
            self.histories.entry(census.domain.anchor).or_default().peel_some(round, census)?;
        let masses = census.masses(round);
        census.prefer_named(round, &points, &if masses.is_empty() { census.all() } else { masses })
    }

    fn inquire<R>(
        &mut self,
        round: &mut Round,
        census: &Census,
        regions: &[Region],
        work: impl FnOnce(&mut Round, &mut Inquiry) -> Result<R, Reason>,
    ) -> Result<R, Reason> {
        let anchor = census.domain.anchor;
        let (summands, weights): (Vec<TermId>, Vec<u32>) =
            census.dimensions.iter().map(|each| (each.sum.summand, each.weight)).unzip();
        let formula = PointFormula::new(round, &mut self.standins, census.domain, &summands)?;
        let pricing =
            Pricing::new(round.t, formula, weights, self.pools.remove(&anchor).unwrap_or_default());
        let mut inquiry = Inquiry {
            census,
            pricing,
            lore: &mut self.lore,
            history: self.histories.entry(anchor).or_default(),
        };
        let result = inquiry.seed(round, regions).and_then(|()| work(round, &mut inquiry));
        self.pools.insert(anchor, inquiry.pricing.pool);
        round.referee.bench.clear();
        result
    }
}
