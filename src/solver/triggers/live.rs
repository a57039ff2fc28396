//! The assertions as they were written, in one engine that lives as long as they do. It is told of
//! them only when a check needs it, so a script that never does pays for no second engine.

use crate::budget::{Budget, Reason};
use crate::engine::{Engine, Engines, Tuning, Verdict};
use crate::solver::query::positions;
use crate::term::{Op, SortId, TermId, Terms};

#[derive(Default)]
pub struct Live {
    written: Vec<TermId>,
    /// The same, but that a tracked one is an implication from its switch.
    formulas: Vec<TermId>,
    switches: Vec<TermId>,
    /// For each open scope, the numbers of formulas and switches before it.
    scopes: Vec<(usize, usize)>,
    open: Option<Open>,
}

struct Open {
    engine: Box<dyn Engine>,
    settings: (Tuning, u32),
    /// How many of each the engine has.
    formulas: usize,
    scopes: usize,
}

impl Live {
    pub fn add(&mut self, t: &mut Terms, mut formula: TermId, is_tracked: bool) {
        self.written.push(formula);
        if is_tracked {
            let switch = t.fresh_constant("tracked", SortId::BOOL);
            formula = t.make(Op::Implies, &[switch, formula], SortId::BOOL);
            self.switches.push(switch);
        }
        self.formulas.push(formula);
    }

    pub fn written(&self) -> &[TermId] {
        &self.written
    }

    pub fn tracked(&self) -> usize {
        self.switches.len()
    }

    pub fn push(&mut self) {
        self.scopes.push((self.formulas.len(), self.switches.len()));
    }

    pub fn pop(&mut self) {
        let (formulas, switches) = self.scopes.pop().unwrap_or_default();
        self.written.truncate(formulas);
        self.formulas.truncate(formulas);
        self.switches.truncate(switches);
        if let Some(open) = self.open.as_mut().filter(|open| open.scopes > self.scopes.len()) {
            (open.formulas, open.scopes) = (formulas, self.scopes.len());
            if open.engine.pop().is_err() {
                self.open = None;
            }
        }
    }

    pub fn close(&mut self) {
        self.open = None;
    }

    /// Each restart starts the engine afresh, with the next seed and the assertions the other way round.
    pub fn check(
        &mut self,
        t: &Terms,
        engines: &mut Engines,
        (tuning, restart): (&Tuning, u32),
        assumptions: &[TermId],
        budget: &Budget,
    ) -> Result<Verdict, Reason> {
        let seed = engines.seed.wrapping_add(restart);
        let is_current = |open: &Open| open.settings.0 == *tuning && open.settings.1 == seed;
        let open = match self.open.take().filter(is_current) {
            Some(open) => open,
            None => Open {
                engine: engines.open_matching(tuning, seed)?,
                settings: (tuning.clone(), seed),
                formulas: 0,
                scopes: 0,
            },
        };
        let open = self.open.insert(open);
        loop {
            let end = self.scopes.get(open.scopes).map_or(self.formulas.len(), |scope| scope.0);
            let mut news = self.formulas[open.formulas..end].to_vec();
            // The order of the terms steers some searches more than the seed does.
            if restart % 2 == 1 {
                news.reverse();
            }
            news.into_iter().try_for_each(|formula| open.engine.assert(t, formula))?;
            open.formulas = end;
            if open.scopes == self.scopes.len() {
                return open.engine.check(t, &[&self.switches, assumptions].concat(), None, budget);
            }
            open.engine.push()?;
            open.scopes += 1;
        }
    }

    /// After `Unsat`: the positions, among the tracked assertions and then the assumptions, of some that
    /// suffice for it.
    pub fn core(&mut self, t: &Terms, assumptions: &[TermId]) -> Result<Vec<usize>, Reason> {
        let all = [&self.switches, assumptions].concat();
        Ok(match self.engine() {
            Some(engine) if !all.is_empty() => positions(&all, &engine.core(t)?),
            _ => (0..all.len()).collect(),
        })
    }

    pub fn engine(&mut self) -> Option<&mut (dyn Engine + 'static)> {
        self.open.as_mut().map(|open| &mut *open.engine)
    }
}
