//! One module per kernel form. Each checks a candidate of the ground abstraction, and answers with
//! lemmas or with the values of the points that the abstraction does not name.

mod candidate;
mod defaults;
mod domain;
mod eager;
mod image;
mod memory;
mod placement;
mod region;
mod relevance;
mod repair;
mod run;
mod shape;
mod spread;
mod star;
mod steering;
mod total;
mod transfer;
mod universal;
mod values;
mod write;

pub use domain::{Domain, Domains, Form};
pub use memory::Memory;
pub use universal::{advance, instantiate};

use std::rc::Rc;

use crate::budget::{Budget, Reason};
use crate::engine::{Engine, Engines, Mode};
use crate::lower::Lowering;
use crate::model::{Model, Value};
use crate::term::{OrderedSet, SymbolId, TermId, Terms};
use candidate::{Candidate, Point};
use region::Region;
use steering::Purpose;

type Result<T> = std::result::Result<T, Reason>;

/// One round of checking.
pub struct Check<'a> {
    pub t: &'a mut Terms,
    pub lowering: &'a mut Lowering,
    pub engines: &'a mut Engines,
    budget: &'a Budget,
    domains: &'a mut Domains,
    memory: &'a mut Memory,
    candidate: Candidate,
    layouts: Vec<Vec<Region>>,
    /// Reads of chains of writes whose values are wrong, or that another conflict rests on.
    stale_reads: OrderedSet<TermId>,
}

impl<'a> Check<'a> {
    pub fn new(
        t: &'a mut Terms,
        (lowering, domains, memory): (&'a mut Lowering, &'a mut Domains, &'a mut Memory),
        engines: &'a mut Engines,
        budget: &'a Budget,
    ) -> Check<'a> {
        let (candidate, layouts, stale_reads) = Default::default();
        Check { t, lowering, engines, budget, domains, memory, candidate, layouts, stale_reads }
    }

    /// Adds the lemmas that new forms need whatever the candidate.
    pub fn prepare(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.memory.has_started, true) {
            return self.take_in_forms();
        }
        self.memory.input_reads = self.lowering.kernel.reads.len();
        self.take_in_forms()?;
        self.name_keys_of_input();
        self.domains.update(self.t, self.lowering);
        self.instantiate_compared_pairs();
        self.instantiate_eagerly();
        self.take_in_forms()
    }

    fn extent(&self) -> [usize; 3] {
        let kernel = &self.lowering.kernel;
        [self.lowering.asserted.len(), kernel.reads.len(), kernel.opaque.len()]
    }

    fn take_in_forms(&mut self) -> Result<()> {
        loop {
            let known = self.extent();
            self.prepare_words()?;
            self.prepare_trees()?;
            self.domains.update(self.t, self.lowering);
            for domain in self
                .domains
                .all
                .iter()
                .filter(|domain| !domain.runs.is_empty())
                .cloned()
                .collect::<Vec<Domain>>()
            {
                self.step_words(&domain)?;
            }
            self.name_required_elements();
            self.prepare_images();
            self.describe_elements();
            self.transfer_slices();
            self.transfer();
            self.budget.poll()?;
            if known == self.extent() {
                return self.lowering.intact();
            }
        }
    }

    /// Checks the candidate in which the kernel's reads have these values. Gives a model of `symbols`
    /// for the evaluator to judge, or `None` when the search has something new to go on.
    pub fn run(&mut self, values: Vec<Value>, symbols: &[SymbolId]) -> Result<Option<Model>> {
        self.candidate = Candidate::new(self.t, self.lowering, values);
        self.domains.evaluate(self.t, &mut self.candidate);
        self.check_writes()?;
        if self.check_named_points()? || self.check_rest()? {
            self.unfold_stale_reads()?;
            return Ok(None);
        }
        if self.memory.stays_inside {
            return Err(Reason::Incomplete(
                "the universals inside the fragment do not suffice".to_owned(),
            ));
        }
        let layouts = std::mem::take(&mut self.layouts);
        let model = values::Builder::new(self, &layouts).build(symbols);
        self.layouts = layouts;
        Ok(Some(model))
    }

    fn check_named_points(&mut self) -> Result<bool> {
        let mut news = self.check_universals()? | self.check_trees();
        for domain in &self.domains.all.clone() {
            news |= self.ground_irregular_summands(domain) | self.prefer_finite(domain);
        }
        Ok(news)
    }

    /// Cheap checks come first in every domain, since a lemma from any ends the round.
    fn check_rest(&mut self) -> Result<bool> {
        let (domains, mut news) = (self.domains.all.clone(), false);
        let mut work = Vec::new();
        for (position, domain) in domains.iter().enumerate() {
            let regions = self.regions(domain);
            let Some(words) = self.word_flows(domain, &regions)? else {
                news = true;
                continue;
            };
            let flows: Vec<Rc<run::Flow>> = words
                .iter()
                .map(|(_, flow)| flow.clone())
                .chain(self.tree_flows(position))
                .collect();
            let counts = flows.iter().flat_map(|flow| self.flow_dimensions(flow)).collect();
            let totals = if domain.is_counted() {
                Some(self.totals(domain, &regions, counts)?)
            } else {
                None
            };
            if let Some(totals) = &totals {
                news |= self.check_counts(domain, totals)?
                    || self.check_elements(domain, &regions, totals)?;
            }
            work.push((domain, regions, words, totals));
        }
        if news || self.count_all_elements() || self.name_keys()? {
            return Ok(true);
        }
        for (domain, mut regions, words, totals) in work {
            if self.choose_defaults(domain, &mut regions)? {
                news = true;
            } else if let Some(totals) = totals {
                news |= self.check_totals(domain, &mut regions, &totals)?;
            }
            if !news {
                regions.iter_mut().try_for_each(|region| self.sort_blocks(domain, region))?;
                words.iter().for_each(|(region, flow)| self.spell(flow, &mut regions[*region]));
            }
            self.layouts.push(regions);
        }
        Ok(news)
    }

    /// Orders the blocks of a stretch so that universals over several indices hold between them.
    fn sort_blocks(&mut self, domain: &Domain, region: &mut Region) -> Result<()> {
        let places = region.samples(domain, 2);
        for next in (1..region.blocks.len())
            .filter(|_| domain.sequential && domain.relational && places.len() == 2)
        {
            for at in (1..=next).rev() {
                let point = |(block, value): (&region::Block, &Value)| Point {
                    value: value.clone(),
                    row: Some(block.rows[0].clone()),
                };
                let pair: Vec<Point> =
                    region.blocks[at - 1..=at].iter().zip(&places).map(point).collect();
                if self.admits(domain, &pair, false)? {
                    break;
                }
                region.blocks.swap(at - 1, at);
            }
        }
        Ok(())
    }

    /// Counts the times that points were peeled off a domain.
    fn turn(&mut self, domain: &Domain) -> usize {
        let turn = &mut self.memory.history(domain.anchor).peelings;
        *turn += 1;
        *turn - 1
    }

    fn take_probe(&mut self) -> Result<Box<dyn Engine>> {
        self.memory.probe.take().map_or_else(|| self.engines.open(Mode::Ground), Ok)
    }
}
