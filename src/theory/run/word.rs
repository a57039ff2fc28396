//! Regular relations. The word is cut at the named points, which step the automata one letter at a
//! time; each stretch between them has a flow.

use std::sync::Arc;

use super::flow;
use crate::budget::Reason;
use crate::lower::Range;
use crate::model::{Tree, Value};
use crate::rules::{self, Automaton, Basis, Flow, Guards};
use crate::scoped::{List, Members, Table, scoped};
use crate::term::{Int, SortId, TermId};
use crate::theory::candidate::Point;
use crate::theory::domain::{Block, Domain, Region};
use crate::theory::round::Round;
use crate::theory::sample::Sample;
use crate::tuning::MOST_ENTRIES;

/// Flows, each with the position of its region.
pub type Stretches = Vec<(usize, Arc<Flow>)>;

#[derive(Default)]
pub struct Patterns {
    /// One for each of the kernel's runs.
    automata: List<Automaton>,
    /// By the automata that read a stretch, and its bounds.
    stretches: Table<(Vec<usize>, Range), Vec<Arc<Flow>>>,
    /// Runs, each with a point that it has stepped over.
    stepped: Members<(usize, TermId)>,
    /// Runs, each with a range and a state whose entry in it is named.
    entered: Members<(usize, Range, usize)>,
    guards: Guards,
}
scoped!(Patterns: automata, stretches, stepped, entered, guards);

impl Patterns {
    /// Builds the automata of new runs.
    pub fn prepare(&mut self, round: &mut Round) -> Result<(), Reason> {
        for run in self.automata.len()..round.facts.kernel.runs.len() {
            let atom = round.facts.kernel.runs[run].atom;
            let automaton =
                Automaton::new(round.t, round.facts, &mut round.referee, &mut self.guards, atom)?;
            round.learn(|t, _| Some(automaton.ends(t)));
            self.automata.push(automaton);
        }
        Ok(())
    }

    /// Steps each automaton of a domain over each named point.
    pub fn step(&mut self, round: &mut Round, domain: &Domain) -> Result<(), Reason> {
        for (run, automaton) in
            domain.runs.iter().filter_map(|&run| Some((run, self.automata.get(run)?)))
        {
            for &point in domain.points.iter().filter(|&&point| self.stepped.insert((run, point))) {
                round.poll()?;
                round.learn(|t, _| automaton.step(t, point));
            }
        }
        Ok(())
    }

    fn state_at(&self, round: &mut Round, run: usize, index: TermId) -> usize {
        let state = self.automata[run].state_at(round.t, index);
        usize::try_from(round.int(state)).unwrap_or(0).min(self.automata[run].states() - 1)
    }

    /// The runs that read a region, and its bounds.
    fn readers(
        &self,
        round: &mut Round,
        domain: &Domain,
        region: &Region,
    ) -> Option<(Vec<usize>, Range)> {
        let (Some((from, lo)), Some((_, hi))) = (&region.lo, &region.hi) else { return None };
        let reads = |&run: &usize| {
            let (lo, hi) = self.automata[run].range();
            round.int(lo) <= *from && *from < round.int(hi)
        };
        let readers: Vec<usize> = domain.runs.iter().copied().filter(reads).collect();
        (!readers.is_empty()).then_some((readers, (*lo, *hi)))
    }

    /// The flow of each region that an automaton reads, or `None` after a lemma.
    pub fn check(
        &mut self,
        round: &mut Round,
        domain: &Domain,
        regions: &[Region],
    ) -> Result<Option<Stretches>, Reason> {
        let (mut flows, mut news) = (Vec::new(), false);
        for (position, region) in regions.iter().enumerate() {
            let Some(key) = self.readers(round, domain, region) else { continue };
            if let Some(flow) = self
                .stretches
                .get(&key)
                .into_iter()
                .flatten()
                .find(|flow| round.holds(flow.premise()))
            {
                news |= flow::check_connectivity(round, flow);
                flows.push((position, flow.clone()));
                continue;
            }
            let (runs, range) = (&key.0, key.1);
            let states: Vec<usize> =
                runs.iter().map(|&run| self.state_at(round, run, range.0)).collect();
            let readers: Vec<(&Automaton, usize)> =
                runs.iter().map(|&run| &self.automata[run]).zip(states).collect();
            if let Some(flow) = rules::stretch(
                round.t,
                round.facts,
                &mut round.referee,
                &mut self.guards,
                &readers,
                range,
            )? {
                flow::state(round, &flow);
                self.stretches.edit(key, Vec::new).push(Arc::new(flow));
                news = true;
            }
        }
        Ok((!news).then_some(flows))
    }

    /// Names the index at which each automaton enters the state that it has after a stretch. A flow has
    /// no order, so that is how a universal over two indices comes to see it. Returns whether any is new.
    pub fn name_entries(&mut self, round: &mut Round, domain: &Domain, regions: &[Region]) -> bool {
        let mut news = false;
        for region in regions {
            let Some((runs, (lo, hi))) = self.readers(round, domain, region) else { continue };
            for run in runs {
                let (state, first) = (self.state_at(round, run, hi), self.automata[run].range().0);
                let range = (if state == 0 { lo } else { first }, hi);
                if self.state_at(round, run, lo) != state
                    && self.entered.len() < MOST_ENTRIES
                    && self.entered.insert((run, range, state))
                {
                    let entry = round.learn_point(domain, |t, facts| {
                        let x = t.variable(SortId::INT, &[]);
                        let is_in = self.automata[run].is_in(t, x, state);
                        let is_out = t.not(is_in);
                        let terms = [t.lambda(&[x], is_out), range.0, range.1];
                        let (lemma, at) =
                            facts.law_with_points(t, (Basis::Step, "some-change"), &terms)?;
                        Some((lemma, at[0]))
                    });
                    news |= entry.is_some();
                }
            }
        }
        news
    }

    /// Puts a region's blocks in an order that the run can take.
    pub fn spell(round: &mut Round, flow: &Flow, region: &mut Region) {
        let Some((lo, _)) = &region.lo else { return };
        let point = |(at, block): (usize, &Block)| {
            (
                Point::anonymous(Sample::Int(lo.clone()), &block.rows[0]),
                block.times.clone(),
                Value::Int(at.into()),
            )
        };
        let Some(mut run) =
            flow::run_over(round, flow, region.blocks.iter().enumerate().map(point).collect())
        else {
            return;
        };
        let row = |label: &Value| {
            let at = label.as_int().and_then(|at| usize::try_from(at).ok());
            region.blocks[at.unwrap_or(0)].rows[0].clone()
        };
        let mut word = Vec::new();
        loop {
            run = match &*run {
                Tree::Empty | Tree::Node(Value::Bottom, ..) => break,
                Tree::Node(label, next, _) => {
                    word.push(Block { rows: vec![row(label)], times: Int::ONE });
                    next.clone()
                }
                Tree::Pump { path, times, below } => {
                    word.push(Block {
                        rows: path.iter().map(|step| row(&step.label)).collect(),
                        times: times.clone(),
                    });
                    below.clone()
                }
            };
        }
        region.blocks = word;
    }
}
