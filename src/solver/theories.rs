//! The theories of one search, and the order in which a round consults them.

use crate::budget::Reason;
use crate::construct::{
    Builder, Defaults, name_counterexamples, name_fields, name_required_elements, order_blocks,
    separate_handles,
};
use crate::model::Model;
use crate::rules::Sum;
use crate::scoped::scoped;

use crate::theory::{
    Calls, Census, Domain, Images, Patterns, Region, Round, Stars, Stretches, Totals, Transfers,
    Trees, Universals, Writes, live_images,
};
use crate::tuning::EAGER_TRANSFERS;

/// The regions of each domain, filled with rows.
pub type Layouts = Vec<Vec<Region>>;

#[derive(Default)]
pub struct Theories {
    universals: Universals,
    totals: Totals,
    transfers: Transfers,
    images: Images,
    patterns: Patterns,
    trees: Trees,
    pub stars: Stars,
    writes: Writes,
    calls: Calls,
    defaults: Defaults,
}
scoped!(Theories: universals, totals, transfers, images, patterns, trees; stars, writes, calls, defaults);

/// A domain between the cheap checks of a round and the costly ones.
struct Pending<'a> {
    domain: &'a Domain,
    regions: Vec<Region>,
    stretches: Stretches,
    census: Option<Census<'a>>,
}

impl Theories {
    pub fn begin_check(&mut self) {
        self.totals.begin_check();
        (self.stars, self.writes, self.calls, self.defaults) = Default::default();
    }

    pub fn hints(&self) -> usize {
        self.totals.hints()
    }

    /// Builds the automata of new forms. That brings further forms, so it comes before the domains.
    pub fn build_automata(&mut self, round: &mut Round) -> Result<(), Reason> {
        self.patterns.prepare(round)?;
        self.trees.prepare(round)
    }

    /// Adds the lemmas that new forms and points need whatever the candidate.
    pub fn prepare(&mut self, round: &mut Round) -> Result<(), Reason> {
        let domains = &round.domains.all;
        domains.iter().try_for_each(|domain| self.patterns.step(round, domain))?;
        name_required_elements(round);
        self.images.prepare(round);
        self.transfers.across_slices(round);
        for domain in domains.iter().filter(|domain| !domain.totals.is_empty()) {
            self.totals.recall(round, domain)?;
            if domain.universals.len() <= EAGER_TRANSFERS
                || self.totals.is_refuted(domain)
                || self.defaults.is_refuted(domain)
            {
                self.transfers.across_equations(round, domain);
            }
        }
        Ok(())
    }

    /// Checks the candidate. Gives the rows of a model, or `None` when there is something new to go on.
    pub fn check(&mut self, round: &mut Round) -> Result<Option<Layouts>, Reason> {
        self.writes.check(round)?;
        let layouts = if self.check_named_points(round)? { None } else { self.check_rest(round)? };
        // Last, since there may always be another call, and the other checks must have their turn.
        let layouts = if self.calls.check(round)? { None } else { layouts };
        if layouts.is_none() {
            self.writes.unfold(round)?;
        }
        Ok(layouts)
    }

    fn check_named_points(&mut self, round: &mut Round) -> Result<bool, Reason> {
        let news = self.universals.check(round, &mut self.writes.stale)? | self.trees.check(round);
        Ok(round
            .domains
            .all
            .iter()
            .fold(news, |news, domain| Totals::check_named_points(round, domain) | news))
    }

    /// Cheap checks come first in every domain, since a lemma from any ends the round.
    fn check_rest(&mut self, round: &mut Round) -> Result<Option<Layouts>, Reason> {
        let (mut pending, mut news) = (Vec::new(), false);
        for (position, domain) in round.domains.all.iter().enumerate() {
            let regions = Region::all(round.t, &mut round.candidate, domain);
            let Some(stretches) = self.patterns.check(round, domain, &regions)? else {
                news = true;
                continue;
            };
            let mut sums: Vec<Sum> =
                stretches.iter().flat_map(|(_, flow)| flow.sums(round.t)).collect();
            sums.extend(self.trees.sums(round, position));
            let census = domain
                .is_counted()
                .then(|| Census::take(round, domain, &regions, sums))
                .transpose()?;
            if let Some(census) = &census {
                news |= self.totals.check_elements(round, census, &regions)?;
            }
            pending.push(Pending { domain, regions, stretches, census });
        }
        if news || Images::check(round)? {
            return Ok(None);
        }
        let mut layouts = Vec::new();
        for Pending { domain, mut regions, stretches, census } in pending {
            if self.defaults.choose(round, domain, &mut regions)? {
                news = true;
            } else if let Some(census) = census {
                news |= self.totals.check(round, &census, &mut regions)?;
            }
            if !news {
                regions.iter_mut().try_for_each(|region| order_blocks(round, domain, region))?;
                stretches
                    .iter()
                    .for_each(|(region, flow)| Patterns::spell(round, flow, &mut regions[*region]));
            }
            layouts.push(regions);
        }
        Ok((!news).then_some(layouts))
    }

    pub fn model(&self, round: &mut Round, layouts: &Layouts) -> Model {
        Builder::new(round, &self.trees, layouts).build()
    }

    /// After the evaluator has turned a model down. Returns whether it found anything to change.
    pub fn repair(&mut self, round: &mut Round, layouts: &Layouts) -> Result<bool, Reason> {
        if self.writes.unfold(round)?
            || separate_handles(round, &self.trees, layouts)?
            || name_fields(round)
            || self.calls.unfold_all(round)?
        {
            return Ok(true);
        }
        let has_blocks =
            |regions: &[Region]| regions.iter().any(|region| !region.blocks.is_empty());
        // Unnamed elements of an image explain a failure by themselves.
        let mut elements =
            live_images(round).into_iter().filter_map(|live| round.domains.of_symbol(live.symbol));
        let (suspect, mut news) = (elements.find(|&at| has_blocks(&layouts[at])), false);
        for (at, (domain, regions)) in round.domains.all.iter().zip(layouts).enumerate() {
            if suspect.is_some_and(|suspect| suspect != at) {
                continue;
            }
            news |= name_counterexamples(round, domain, regions)?;
            if domain.relational && self.patterns.name_entries(round, domain, regions) {
                news = true;
            } else if has_blocks(regions) {
                let census = Census::take(round, domain, regions, Vec::new())?;
                self.totals.name_more(round, &census)?;
                news = true;
            } else if domain.irregular || domain.relational {
                let is_first = !news;
                for region in regions.iter().filter(|region| region.room.is_some() || is_first) {
                    news |= self.defaults.name_point_in(round, domain, region);
                }
            }
        }
        Ok(news)
    }
}
