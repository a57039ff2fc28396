//! Partitions of the points by guards, without the cases that no point can be in.

use crate::budget::Reason;
use crate::rules::abstraction::Abstraction;
use crate::rules::referee::Referee;
use crate::scoped::Table;
use crate::term::{SortId, TermId, Terms};
use crate::tuning::{MOST_STATES, MOST_TRANSITIONS};

pub fn within_limits(states: usize, transitions: usize) -> Result<(), Reason> {
    match states <= MOST_STATES && transitions <= MOST_TRANSITIONS {
        true => Ok(()),
        false => Err(Reason::Limit(format!(
            "an automaton has more than {MOST_STATES} states or {MOST_TRANSITIONS} transitions"
        ))),
    }
}

pub struct Splitter<'a, 'r> {
    pub t: &'a mut Terms,
    pub facts: &'a mut Abstraction,
    pub referee: &'a mut Referee<'r>,
    /// Whether some point can satisfy each guard, under some values of the parameters.
    pub possible: &'a mut Table<TermId, bool>,
}

impl Splitter<'_, '_> {
    fn is_possible(&mut self, guard: TermId) -> Result<bool, Reason> {
        if let Some(&known) = self.possible.get(&guard) {
            return Ok(known);
        }
        let x = self.t.variable(SortId::INT, &[]);
        let point = self.t.fresh_constant("anywhere", SortId::INT);
        let query = self.t.instantiate(guard, &[(x, point)]);
        let query = self.facts.ground(self.t, query);
        let possible = !self.referee.refutes(self.t, query)?;
        self.possible.insert(guard, possible);
        Ok(possible)
    }

    /// The common refinement of two partitions, with what `join` makes of each two labels.
    pub fn refine<A, B, C>(
        &mut self,
        a: &[(TermId, A)],
        b: &[(TermId, B)],
        join: impl Fn(&A, &B) -> C,
    ) -> Result<Vec<(TermId, C)>, Reason> {
        let mut cases = Vec::new();
        for (first, own) in a {
            for (second, other) in b {
                let guard = self.t.and(&[*first, *second]);
                if self.is_possible(guard)? {
                    cases.push((guard, join(own, other)));
                }
            }
            within_limits(0, cases.len())?;
        }
        Ok(cases)
    }
}

pub fn appended<T: Clone>(list: &[T], last: &T) -> Vec<T> {
    [list, std::slice::from_ref(last)].concat()
}
