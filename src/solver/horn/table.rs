//! The guesses about one predicate that hold under one guard.

use super::vocabulary::words::points_of;
use crate::model::Value;
use crate::solver::guess::Facts;
use crate::term::{Op, SortId, TermId, Terms};

/// Over the parameters of a predicate. It is meant for all values of its other variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fact {
    pub guard: TermId,
    pub body: TermId,
}

/// That the totals in a term, which range over a whole sort, exist.
pub fn existence(t: &mut Terms, term: TermId) -> TermId {
    let totals =
        t.post_order(&[term], |part| t.op(part) == Op::Total || !t.op(part).binds()).into_iter();
    let totals = Vec::from_iter(
        totals.filter(|&part| t.op(part) == Op::Total).map(|part| t.args(part).to_vec()),
    );
    let each = Vec::from_iter(totals.iter().map(|args| t.make(Op::Finite, args, SortId::BOOL)));
    t.and(&each)
}

impl Fact {
    pub fn formula(self, t: &mut Terms) -> TermId {
        let both = [existence(t, self.body), self.body];
        let body = t.and(&both);
        t.implies(self.guard, body)
    }
}

pub struct Table {
    pub guard: TermId,
    facts: Facts,
    /// Whether the guard has held in a sample. Until then it is guessed never to.
    pub is_reached: bool,
    /// Whether what is not about points is left to another table.
    is_for_points: bool,
    /// What stands, once it has been asked for.
    said: Option<Vec<Fact>>,
}

impl Table {
    pub fn new(guard: TermId, facts: Facts) -> Table {
        Table { guard, facts, is_reached: false, is_for_points: false, said: None }
    }

    pub fn for_points(self) -> Table {
        Table { is_for_points: true, ..self }
    }

    pub fn standing(&mut self, t: &mut Terms) -> &[Fact] {
        self.said.get_or_insert_with(|| {
            let mut bodies =
                if self.is_reached { self.facts.open_formulas(t) } else { vec![TermId::FALSE] };
            bodies.retain(|&body| {
                body != TermId::TRUE
                    && (!self.is_for_points || !self.is_reached || !points_of(t, body).is_empty())
            });
            bodies.into_iter().map(|body| Fact { guard: self.guard, body }).collect()
        })
    }

    pub fn probes(&self, t: &Terms) -> Vec<TermId> {
        self.facts.probes(t)
    }

    /// Takes in a sample in which the guard holds. Returns whether anything has changed.
    pub fn admit(&mut self, t: &Terms, sample: &dyn Fn(TermId) -> Option<Value>) -> bool {
        let is_weaker =
            self.facts.admit(t, sample) | !std::mem::replace(&mut self.is_reached, true);
        self.said.take_if(|_| is_weaker);
        is_weaker
    }

    pub fn abandon(&mut self, t: &mut Terms, fact: Fact) {
        self.facts.abandon(t, fact.body);
        (self.is_reached, self.said) = (true, None);
    }
}
