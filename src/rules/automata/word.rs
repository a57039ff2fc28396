//! Regular relations. Each has a function that gives its automaton's state at each index. Named points
//! step the automata one letter at a time; in a stretch between them, the automata that read it share
//! one product run.

use super::flow::{Flow, LEAF};
use super::guards::{Splitter, appended, within_limits};
use super::regex::Guards;
use super::regex::{Deriver, accepts_empty, normalise};
use crate::budget::Reason;
use crate::lower::Run;
use crate::lower::{Key, Range};
use crate::rules::abstraction::Abstraction;
use crate::rules::basis::Basis;
use crate::rules::lemma::Lemma;
use crate::rules::lemma::is_point;
use crate::rules::referee::Referee;
use crate::term::{Map, OrderedSet, SortId, SymbolId, TermId, Terms};

pub struct Automaton {
    run: Run,
    state_at: SymbolId,
    /// For each state, its guards and where they lead.
    moves: Vec<Vec<(TermId, usize)>>,
    accepting: Vec<usize>,
}

impl Automaton {
    /// That of one of the kernel's runs.
    pub fn new(
        t: &mut Terms,
        facts: &mut Abstraction,
        referee: &mut Referee,
        guards: &mut Guards,
        atom: TermId,
    ) -> Result<Automaton, Reason> {
        let missing = || Reason::Incomplete("an atom stands for no run".to_owned());
        let run = facts.run_behind(t, atom).ok_or_else(missing)?;
        let state_at =
            facts.lowering.names.symbol(t, Key::State(atom), &[SortId::INT], SortId::INT);
        let mut states = OrderedSet::from_iter([normalise(t, run.regex)]);
        let splitter = Splitter { t, facts, referee, possible: &mut guards.possible };
        let mut deriver =
            Deriver { splitter, known: &mut guards.derivatives, nullable: Map::default() };
        let mut moves: Vec<Vec<(TermId, usize)>> = Vec::new();
        while let Some(&state) = states.get_index(moves.len()) {
            let derivative = deriver.derivative(state, run.x)?.into_iter();
            moves.push(
                derivative.map(|(guard, rest)| (guard, states.insert_full(rest).0)).collect(),
            );
            within_limits(states.len(), moves.iter().map(Vec::len).sum())?;
        }
        let accepts =
            |&at: &usize| accepts_empty(deriver.splitter.t, states[at], &mut deriver.nullable);
        Ok(Automaton {
            accepting: (0..states.len()).filter(accepts).collect(),
            run,
            state_at,
            moves,
        })
    }

    pub fn range(&self) -> Range {
        self.run.range
    }

    pub fn states(&self) -> usize {
        self.moves.len()
    }

    pub fn state_at(&self, t: &mut Terms, index: TermId) -> TermId {
        t.app(self.state_at, &[index])
    }

    pub fn is_in(&self, t: &mut Terms, index: TermId, state: usize) -> TermId {
        let (actual, state) = (self.state_at(t, index), t.int(state));
        t.eq(actual, state)
    }

    /// It starts in its first state, and ends as its atom says.
    pub fn ends(&self, t: &mut Terms) -> Lemma {
        let (lo, hi) = self.run.range;
        let ends: Vec<TermId> =
            self.accepting.iter().map(|&state| self.is_in(t, hi, state)).collect();
        let (inhabited, accepted) = (t.lt(lo, hi), t.or(&ends));
        let accepted = t.ite(inhabited, accepted, TermId::of_bool(self.accepting.contains(&0)));
        let claims = [self.is_in(t, lo, 0), t.eq(self.run.atom, accepted)];
        Lemma::fact(Basis::Step, t.and(&claims))
    }

    /// It takes one of its moves at an index of its range.
    pub fn step(&self, t: &mut Terms, point: TermId) -> Option<Lemma> {
        let next = is_point(t, point, SortId::INT).then(|| t.offset(point, 1))?;
        let mut cases = Vec::new();
        for (state, moves) in self.moves.iter().enumerate() {
            for &(guard, target) in moves {
                let parts = [
                    self.is_in(t, point, state),
                    t.instantiate(guard, &[(self.run.x, point)]),
                    self.is_in(t, next, target),
                ];
                cases.push(t.and(&parts));
            }
        }
        let (lo, hi) = self.run.range;
        Some(Lemma::new(Basis::Step, t.within(lo, point, hi), t.or(&cases)))
    }
}

/// The product of some automata on a range, as far as the given state of each reaches.
pub fn stretch(
    t: &mut Terms,
    facts: &mut Abstraction,
    referee: &mut Referee,
    guards: &mut Guards,
    readers: &[(&Automaton, usize)],
    (lo, hi): Range,
) -> Result<Option<Flow>, Reason> {
    let is_range = is_point(t, lo, SortId::INT) && is_point(t, hi, SortId::INT);
    if !is_range
        || readers.is_empty()
        || readers.iter().any(|(reader, state)| *state >= reader.states())
    {
        return Ok(None);
    }
    let x = t.variable(SortId::INT, &[]);
    let (inside, length) = (t.within(lo, x, hi), t.minus(hi, lo));
    let mut flow = Flow::new(t, facts, inside, length);
    let mut splitter = Splitter { t, facts, referee, possible: &mut guards.possible };
    let are_in = |t: &mut Terms, index: TermId, states: &[usize]| {
        let each: Vec<TermId> = readers
            .iter()
            .zip(states)
            .map(|((reader, _), &state)| reader.is_in(t, index, state))
            .collect();
        t.and(&each)
    };
    // The empty tuple keeps the place of `LEAF`.
    let mut states =
        OrderedSet::from_iter([Vec::new(), readers.iter().map(|&(_, state)| state).collect()]);
    (flow.starts, flow.ends) = (vec![TermId::FALSE], vec![TermId::FALSE]);
    while let Some(tuple) = states.get_index(flow.starts.len()).cloned() {
        let mut moves: Vec<(TermId, Vec<usize>)> = vec![(TermId::TRUE, Vec::new())];
        for ((reader, _), &state) in readers.iter().zip(&tuple) {
            moves = splitter.refine(&moves, &reader.moves[state], |targets, target| {
                appended(targets, target)
            })?;
        }
        for (guard, targets) in moves {
            flow.add(splitter.t, flow.starts.len(), [states.insert_full(targets).0, LEAF], guard);
        }
        flow.starts.push(are_in(splitter.t, lo, &tuple));
        flow.ends.push(are_in(splitter.t, hi, &tuple));
        within_limits(states.len() - 1, flow.transitions().len())?;
    }
    let mut conditions = vec![t.le(lo, hi), t.or(&flow.starts)];
    for (reader, _) in readers {
        conditions.extend([t.le(reader.run.range.0, lo), t.le(hi, reader.run.range.1)]);
    }
    flow.premise = t.and(&conditions);
    Ok(Some(flow))
}
