//! A ground engine that takes kernel formulas, with wide words as integers.

use crate::budget::{Budget, Reason};
use crate::check::{Width, Words};
use crate::engine::{Engine, Engines, Mode, Verdict};
use crate::model::Value;
use crate::scoped::Scoped;
use crate::term::{Int, SortKind, TermId, Terms};

pub struct Ground {
    engine: Box<dyn Engine>,
    words: Words,
}

impl Ground {
    pub fn open(engines: &mut Engines) -> Result<Ground, Reason> {
        Ok(Ground { engine: engines.open(Mode::Ground)?, words: Words::default() })
    }

    pub fn assert(
        &mut self,
        t: &mut Terms,
        formula: TermId,
        widths: &[Width],
    ) -> Result<(), Reason> {
        let (formula, bounds) = self.words.translate(t, formula, widths, Terms::simplify);
        bounds.into_iter().chain([formula]).try_for_each(|each| self.engine.assert(t, each))
    }

    pub fn push(&mut self) -> Result<(), Reason> {
        self.words.enter();
        self.engine.push()
    }

    pub fn pop(&mut self) -> Result<(), Reason> {
        self.words.leave();
        self.engine.pop()
    }

    pub fn check(
        &mut self,
        t: &Terms,
        assumptions: &[TermId],
        effort: Option<u32>,
        budget: &Budget,
    ) -> Result<Verdict, Reason> {
        self.engine.check(t, assumptions, effort, budget)
    }

    pub fn core(&mut self, t: &Terms) -> Result<Vec<TermId>, Reason> {
        self.engine.core(t)
    }

    pub fn values(&mut self, t: &mut Terms, of: &[TermId]) -> Result<Vec<Value>, Reason> {
        if self.words.is_idle() {
            return self.engine.values(t, of);
        }
        // The engine is not told the bounds of what it has not met, so that translation is undone.
        self.words.enter();
        let twins: Vec<TermId> =
            of.iter().map(|&term| self.words.translate(t, term, &[], Terms::simplify).0).collect();
        self.words.leave();
        let values = self.engine.values(t, &twins)?;
        let wrap = |(value, &term): (Value, &TermId)| match (value, t.kind(t.sort(term))) {
            (Value::Int(number), SortKind::BitVec(width)) => {
                Value::Int(number & ((Int::ONE << width as usize) - 1))
            }
            (value, _) => value,
        };
        Ok(values.into_iter().zip(of).map(wrap).collect())
    }
}
