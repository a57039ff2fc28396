//! The refinement loop: solve the ground abstraction, let the theories check the candidate, add their
//! lemmas and repeat; when they have none, build the model and evaluate the assertions on it.

use super::core::{Core, Outcome, Query};
use super::oracle::{judge, refute_denials};
use crate::budget::{Budget, Reason};
use crate::engine::{Engine, Mode, Verdict};
use crate::lower::{Lowering, Names, Options};
use crate::smtlib::brief;
use crate::term::{Op, OrderedSet, Set, SortId, SymbolId, TermId, Terms};
use crate::theory::{Check, Domains, Memory};

/// The engine's effort for a check under preferences, which are only a shortcut.
const PREFERENCE_EFFORT: u32 = 3_000_000;

const MOST_IDLE_ROUNDS: usize = 20;

pub struct Search {
    pub lowering: Lowering,
    pub domains: Domains,
    pub memory: Memory,
    /// How many of the formulas the engine has been told.
    told: usize,
    /// How many formulas, reads and points there are, and since which round.
    progress: (usize, usize),
    /// One constant for each tracked assertion.
    pub switches: Vec<TermId>,
    /// The assertions as written, tracked ones included.
    pub assertions: Vec<TermId>,
    pub rounds: usize,
    /// Bounds the engine's work in each round; running out of it ends the search.
    pub effort: Option<u32>,
    symbols: Vec<SymbolId>,
    engine: Option<Box<dyn Engine>>,
    /// The assumptions of the last check, if the engine's model is still a candidate.
    satisfied: Option<Vec<TermId>>,
}

impl Search {
    pub fn new(
        t: &mut Terms,
        names: Names,
        query: &Query,
        options: Options,
        budget: &Budget,
    ) -> Search {
        let assertions = [query.assertions, query.tracked].concat();
        let (mut symbols, mut memory) = (OrderedSet::default(), Memory::default());
        for term in t.subterms(&assertions) {
            match t.op(term) {
                Op::App(symbol) => _ = symbols.insert(symbol),
                Op::Mul => {
                    memory.is_nonlinear |=
                        t.args(term).iter().filter(|&&factor| !is_number(t, factor)).count() > 1
                }
                _ => {}
            }
        }
        let guarded: Vec<(TermId, TermId)> = query
            .tracked
            .iter()
            .map(|&formula| (t.fresh_constant("tracked", SortId::BOOL), formula))
            .collect();
        Search {
            lowering: {
                let mut lowering = Lowering::new(options);
                (lowering.names, lowering.budget) = (names, budget.clone());
                lowering.take_in(t, query.assertions, &guarded);
                lowering
            },
            domains: Domains::default(),
            memory,
            told: 0,
            progress: (0, 0),
            switches: guarded.into_iter().map(|(switch, _)| switch).collect(),
            assertions,
            rounds: 0,
            effort: None,
            symbols: symbols.into_iter().collect(),
            engine: None,
            satisfied: None,
        }
    }

    /// Runs until there is an answer, or `None` after round number `last`. An error means that this
    /// search cannot go on.
    pub fn run(
        &mut self,
        t: &mut Terms,
        core: &mut Core,
        last: usize,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Reason> {
        while self.rounds < last {
            self.rounds += 1;
            core.count("rounds", 1);
            self.check(t, core, budget).prepare()?;
            self.note_progress()?;
            if let Some(used) = self.solve(t, core, budget)? {
                return Ok(Some(Outcome::Unsat(used)));
            }
            let values = self
                .engine
                .as_mut()
                .map_or(Ok(Vec::new()), |engine| engine.values(t, &self.lowering.kernel.reads))?;
            let mut check = Check::new(
                t,
                (&mut self.lowering, &mut self.domains, &mut self.memory),
                &mut core.engines,
                budget,
            );
            let Some(model) = check.run(values, &self.symbols)? else { continue };
            check.lowering.intact()?;
            if refute_denials(&mut check, budget)? {
                continue;
            }
            let objection = match judge(check.t, check.engines, &model, &self.assertions, budget) {
                Ok(None) => return Ok(Some(Outcome::Sat(model))),
                Ok(Some(failed)) => {
                    Reason::Incomplete(format!("no model was found for {}", brief(check.t, failed)))
                }
                Err(reason @ Reason::Incomplete(_)) => reason,
                Err(reason) => return Err(reason),
            };
            if !check.repair()? {
                return Err(objection);
            }
        }
        Ok(None)
    }

    pub fn check<'a>(
        &'a mut self,
        t: &'a mut Terms,
        core: &'a mut Core,
        budget: &'a Budget,
    ) -> Check<'a> {
        Check::new(
            t,
            (&mut self.lowering, &mut self.domains, &mut self.memory),
            &mut core.engines,
            budget,
        )
    }

    /// Ends a search whose rounds have stopped adding anything.
    fn note_progress(&mut self) -> Result<(), Reason> {
        let points: usize = self.domains.all.iter().map(|domain| domain.points.len()).sum();
        let extent = self.lowering.asserted.len() + self.lowering.kernel.reads.len() + points;
        if extent != self.progress.0 {
            self.progress = (extent, self.rounds);
        }
        match self.rounds - self.progress.1 < MOST_IDLE_ROUNDS {
            true => Ok(()),
            false => Err(Reason::Incomplete("the search made no progress".to_owned())),
        }
    }

    /// Finds a candidate, or returns the tracked assertions that make the abstraction unsatisfiable.
    fn solve(
        &mut self,
        t: &mut Terms,
        core: &mut Core,
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Reason> {
        self.lowering.intact()?;
        let news = &self.lowering.asserted
            [std::mem::replace(&mut self.told, self.lowering.asserted.len())..];
        if news.iter().any(|&(_, formula)| formula == TermId::FALSE) {
            return Ok(Some(Vec::new()));
        }
        if self.engine.is_none() && news.is_empty() && self.lowering.kernel.reads.is_empty() {
            return Ok(None);
        }
        let engine = match &mut self.engine {
            Some(engine) => engine,
            none => none.insert(core.engines.open(Mode::Ground)?),
        };
        for &(kind, formula) in news {
            budget.poll()?;
            core.count(kind.counter(), 1);
            engine.assert(t, formula)?;

            self.satisfied = None;
        }
        loop {
            let preferences = &mut self.memory.preferences;
            let assumptions: Vec<TermId> =
                self.switches.iter().chain(preferences.values()).copied().collect();
            if self.satisfied.as_ref() == Some(&assumptions) {
                return Ok(None);
            }
            let effort = if preferences.is_empty() { self.effort } else { Some(PREFERENCE_EFFORT) };
            match engine.check(t, &assumptions, effort, budget)? {
                Verdict::Sat => self.satisfied = Some(assumptions),
                Verdict::Unknown(why) if preferences.is_empty() => return Err(Reason::Engine(why)),
                Verdict::Unknown(_) => preferences.clear(),
                Verdict::Unsat => {
                    let used = if assumptions.is_empty() { Vec::new() } else { engine.core(t)? };
                    let wished = preferences.len();
                    // The latest goes first: the earlier ones may well hold without it.
                    if let Some(last) =
                        preferences.values().rposition(|switch| used.contains(switch))
                    {
                        preferences.shift_remove_index(last);
                    }
                    if preferences.len() == wished {
                        return Ok(Some(positions(&self.switches, &used)));
                    }
                }
            }
        }
    }
}

/// The positions in `switches` of those that are `used`.
pub fn positions(switches: &[TermId], used: &[TermId]) -> Vec<usize> {
    let used: Set<&TermId> = used.iter().collect();
    (0..switches.len()).filter(|&at| used.contains(&switches[at])).collect()
}

fn is_number(t: &Terms, term: TermId) -> bool {
    t.op(term).is_literal() || t.op(term) == Op::Neg && t.op(t.args(term)[0]).is_literal()
}
