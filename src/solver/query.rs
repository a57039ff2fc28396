//! What a check is asked, what it answers, and what it works with.

use std::sync::{Arc, Mutex, PoisonError};

use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::model::Model;
use crate::term::{Map, Op, OrderedMap, Set, TermId, Terms};

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub assertions: &'a [TermId],
    /// Asserted too; an `Unsat` says which of these it used.
    pub tracked: &'a [TermId],
    /// Whether someone will read the model, so that a small one is worth some search.
    pub prefer_small: bool,
    /// Whether it is the user's problem, and no question that came up on the way.
    pub is_whole: bool,
}

impl<'a> Query<'a> {
    pub fn of(assertions: &'a [TermId]) -> Query<'a> {
        Query { assertions, tracked: &[], prefer_small: false, is_whole: false }
    }

    pub fn all(&self) -> Vec<TermId> {
        [self.assertions, self.tracked].concat()
    }
}

pub enum Outcome {
    Sat(Arc<Model>),
    /// Positions in `Query::tracked`.
    Unsat(Vec<usize>),
    Unknown(Reason),
}

/// An answer, or `None` from a worker that has had its turn.
pub type Turn = Result<Option<Outcome>, Reason>;

/// Counters over all checks, by name.
pub type Counters = OrderedMap<&'static str, u64>;

/// Decides a problem of its own, from nothing.
pub type Decide = fn(&mut Workshop, &Query) -> Outcome;

/// The names of the workers that are at work, for other threads to read.
#[derive(Clone, Debug, Default)]
pub struct Board(Arc<Mutex<Vec<&'static str>>>);

impl Board {
    pub fn names(&self) -> Vec<&'static str> {
        self.with(|names| names.clone())
    }

    pub fn showing<R>(&self, name: &'static str, work: impl FnOnce() -> R) -> R {
        self.with(|names| names.push(name));
        let result = work();
        self.with(|names| names.iter().position(|&own| own == name).map(|at| names.remove(at)));
        result
    }

    fn with<R>(&self, access: impl FnOnce(&mut Vec<&'static str>) -> R) -> R {
        access(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub struct Workshop<'a> {
    pub t: &'a mut Terms,
    pub engines: &'a mut Engines,
    pub counters: &'a mut Counters,
    pub budget: &'a Budget,
    pub decide: Decide,
}

impl Workshop<'_> {
    pub fn count(&mut self, counter: &'static str, more: u64) {
        *self.counters.entry(counter).or_default() += more;
    }

    pub fn solve_apart(&mut self, formulas: &[TermId]) -> Outcome {
        (self.decide)(self, &Query::of(formulas))
    }

    /// Runs `work`, and abandons it after so many units with `Reason::Resources`.
    pub fn attempt<R>(
        &mut self,
        units: u64,
        work: impl FnOnce(&mut Workshop) -> Result<R, Reason>,
    ) -> Result<R, Reason> {
        let budget = self.budget.allowing(units);
        budget.guard(|| work(&mut self.within(&budget))).flatten()
    }

    /// The same under another budget.
    pub fn within<'b>(&'b mut self, budget: &'b Budget) -> Workshop<'b> {
        Workshop {
            t: self.t,
            engines: self.engines,
            counters: self.counters,
            budget,
            decide: self.decide,
        }
    }
}

/// The same formulas without numbered variables, which guesses bind. Lowering takes those for its own, and would
/// capture them.
pub fn as_input(t: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
    let numbered = Terms::NUMBERED_VARIABLES / 2..Terms::NUMBERED_VARIABLES;
    let mut renamed = Map::<TermId, TermId>::default();
    for part in t.post_order(formulas, |_| true) {
        let (op, sort) = (t.op(part), t.sort(part));
        if matches!(op, Op::Var(number) if numbered.contains(&number)) {
            renamed.insert(part, t.fresh_variable(sort));
        } else if !renamed.is_empty() && t.args(part).iter().any(|arg| renamed.contains_key(arg)) {
            let args =
                Vec::from_iter(t.args(part).iter().map(|arg| *renamed.get(arg).unwrap_or(arg)));
            renamed.insert(part, t.make(op, &args, sort));
        }
    }
    formulas.iter().map(|formula| *renamed.get(formula).unwrap_or(formula)).collect()
}

/// The positions in `switches` of those that are `used`.
pub fn positions(switches: &[TermId], used: &[TermId]) -> Vec<usize> {
    let used: Set<&TermId> = used.iter().collect();
    (0..switches.len()).filter(|&at| used.contains(&switches[at])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::SortId;

    #[test]
    fn a_question_binds_no_variable_that_lowering_takes() {
        let t = &mut Terms::default();
        let [x, y] = [0, 1].map(|number| t.numbered_variable(SortId::INT, number));
        let body = t.make(Op::Le, &[x, y], SortId::BOOL);
        let asked = t.make(Op::Forall, &[x, y, body], SortId::BOOL);
        let &[renamed, TermId::TRUE] = &as_input(t, &[asked, TermId::TRUE])[..] else { panic!() };
        let &[a, b, body] = t.args(renamed) else { panic!() };
        assert!(a != b && t.args(body) == [a, b] && ![x, y].contains(&a) && ![x, y].contains(&b));
    }
}
