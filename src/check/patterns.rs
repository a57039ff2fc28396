//! The rule `run`: the states that a regular pattern goes through, which are its derivatives. Letters are taken to be
//! independent. Stored proofs cite states by number, so the order in which they are found must stay.

use super::step::{Shown, formula, implies, not};
use crate::term::{Map, Op, OrderedSet, SortId, SortKind, TermId, Terms, deep};

pub(super) const MOST_MOVES: usize = 20_000;

/// Some predicates, each with the truth value that it must have.
pub type Guard = Vec<(TermId, bool)>;

/// What follows from each way to decide the predicates that `outcome` asks for.
pub(super) fn decided<R>(
    mut outcome: impl FnMut(&Guard) -> Result<R, TermId>,
) -> Shown<Vec<(Guard, R)>> {
    let (mut open, mut found) = (vec![Guard::new()], Vec::new());
    while let Some(guard) = open.pop() {
        match outcome(&guard) {
            _ if found.len() > MOST_MOVES => return Err("a smaller automaton"),
            Ok(result) => found.push((guard, result)),
            Err(asked) => {
                open.extend([false, true].map(|own| [&guard[..], &[(asked, own)]].concat()))
            }
        }
    }
    Ok(found)
}

pub(super) fn truth(guard: &Guard, predicate: TermId) -> Result<bool, TermId> {
    guard.iter().find(|own| own.0 == predicate).map(|own| own.1).ok_or(predicate)
}

/// That a guard holds of an index or a label.
pub fn passes(t: &mut Terms, guard: &Guard, value: TermId) -> Vec<TermId> {
    let literal = |&(predicate, truth): &(TermId, bool)| {
        let holds = match t.is_set(predicate) {
            true => formula(t, Op::Member, &[value, predicate]),
            false => t.select(predicate, value),
        };
        if truth { holds } else { not(t, holds) }
    };
    guard.iter().map(literal).collect()
}

/// That an array of states has one of them at an index.
pub fn is_in(t: &mut Terms, states: TermId, index: TermId, state: usize) -> TermId {
    let sides = [t.select(states, index), t.int(state)];
    formula(t, Op::Eq, &sides)
}

const NONE: usize = 0;
const EMPTY: usize = 1;
const ALL: usize = 2;

/// Patterns by number: each an operator, its parts and its letter.
struct Patterns {
    nodes: OrderedSet<(Op, Vec<usize>, Option<TermId>)>,
    accepts_empty: Vec<bool>,
}

impl Patterns {
    fn node(&mut self, op: Op, parts: Vec<usize>, letter: Option<TermId>) -> usize {
        let mut each = parts.iter().map(|&part| self.accepts_empty[part]);
        let accepts_empty = match op {
            Op::ReEps | Op::ReAll | Op::ReLoop(0, _) => true,
            Op::ReUnion => each.any(|own| own),
            Op::ReConcat | Op::ReInter | Op::ReLoop(..) => each.all(|own| own),
            Op::ReComp => !each.all(|own| own),
            _ => false,
        };
        let (number, is_new) = self.nodes.insert_full((op, parts, letter));
        self.accepts_empty.extend(is_new.then_some(accepts_empty));
        number
    }

    /// Unions are sets, so that the derivatives are finitely many.
    fn build(&mut self, op: Op, parts: &[usize]) -> usize {
        match (op, parts) {
            (Op::ReUnion | Op::ReInter, _) => {
                let (neutral, absorbing) =
                    if op == Op::ReUnion { (NONE, ALL) } else { (ALL, NONE) };
                let members = |&part: &usize| match &self.nodes[part] {
                    (own, inner, _) if *own == op => inner.clone(),
                    _ => vec![part],
                };
                let mut flat = Vec::from_iter(parts.iter().flat_map(members));
                flat.retain(|&part| part != neutral);
                flat.sort_unstable();
                flat.dedup();
                match flat[..] {
                    _ if flat.contains(&absorbing) => absorbing,
                    [] => neutral,
                    [only] => only,
                    _ => self.node(op, flat, None),
                }
            }
            (Op::ReConcat, _) => parts.iter().rfold(EMPTY, |tail, &head| match (head, tail) {
                (NONE, _) | (_, NONE) => NONE,
                (EMPTY, other) | (other, EMPTY) => other,
                _ => self.node(op, vec![head, tail], None),
            }),
            (Op::ReDiff, &[kept, removed]) => {
                let others = self.build(Op::ReComp, &[removed]);
                self.build(Op::ReInter, &[kept, others])
            }
            (Op::ReComp, [NONE]) => ALL,
            (Op::ReComp, [ALL]) => NONE,
            (Op::ReLoop(least, Some(most)), _) if most < least => NONE,
            (Op::ReLoop(_, Some(0)), _) => EMPTY,
            _ => self.node(op, parts.to_vec(), None),
        }
    }

    /// What is left after an index at which a guard holds; or a letter that the guard must decide.
    fn after(
        &mut self,
        at: usize,
        guard: &Guard,
        done: &mut Map<usize, usize>,
    ) -> Result<usize, TermId> {
        if let Some(&known) = done.get(&at) {
            return Ok(known);
        }
        let (op, parts, letter) = self.nodes[at].clone();
        let mut after = |this: &mut Self, part| deep(|| this.after(part, guard, done));
        let rest = match (op, &parts[..], letter) {
            (.., Some(letter)) => [NONE, EMPTY][usize::from(truth(guard, letter)?)],
            (Op::ReAllChar, ..) => EMPTY,
            (Op::ReAll, ..) => ALL,
            (Op::ReUnion | Op::ReInter | Op::ReComp, ..) => {
                let each =
                    Result::<Vec<_>, _>::from_iter(parts.iter().map(|&own| after(self, own)))?;
                self.build(op, &each)
            }
            (Op::ReConcat, &[head, tail], _) => {
                let inside = [after(self, head)?, tail];
                let beyond = if self.accepts_empty[head] { after(self, tail)? } else { NONE };
                let inside = self.build(op, &inside);
                self.build(Op::ReUnion, &[inside, beyond])
            }
            (Op::ReLoop(least, most), &[inner], _) => {
                let fewer = Op::ReLoop(least.saturating_sub(1), most.map(|own| own - 1));
                let parts = [after(self, inner)?, self.build(fewer, &[inner])];
                self.build(Op::ReConcat, &parts)
            }
            _ => NONE,
        };
        done.insert(at, rest);
        Ok(rest)
    }
}

/// It starts in state 0.
pub struct Automaton {
    /// For each state, guards of which just one holds, and where each leads.
    pub moves: Vec<Vec<(Guard, usize)>>,
    accepting: Vec<usize>,
}

impl Automaton {
    pub fn of(t: &Terms, pattern: TermId) -> Shown<Automaton> {
        let mut patterns = Patterns { nodes: OrderedSet::default(), accepts_empty: Vec::new() };
        _ = [Op::ReNone, Op::ReEps, Op::ReAll].map(|op| patterns.node(op, Vec::new(), None));
        let mut numbers = Map::default();
        for part in t.post_order(&[pattern], |part| t.sort(part) == SortId::REG_LAN) {
            let parts =
                Vec::from_iter(t.args(part).iter().filter_map(|own| numbers.get(own).copied()));
            let number = match t.op(part) {
                Op::ReAt => patterns.node(Op::ReAt, parts, t.args(part).first().copied()),
                op if (Op::ReConcat..=Op::ReAll).contains(&op) => patterns.build(op, &parts),
                _ => return Err("a pattern of regular operators alone"),
            };
            numbers.insert(part, number);
        }
        let (mut states, mut moves, mut count) =
            (OrderedSet::from_iter([numbers[&pattern]]), Vec::new(), 0);
        while let Some(&state) = states.get_index(moves.len()) {
            let own = decided(|guard| {
                Ok(states.insert_full(patterns.after(state, guard, &mut Map::default())?).0)
            })?;
            count += own.len();
            moves.push(Some(own).filter(|_| count <= MOST_MOVES).ok_or("a smaller automaton")?);
        }
        let accepting =
            (0..states.len()).filter(|&at| patterns.accepts_empty[states[at]]).collect();
        Ok(Automaton { moves, accepting })
    }
}

pub(super) fn is_table(t: &Terms, array: TermId, cell: SortId) -> bool {
    t.kind(t.sort(array)) == SortKind::Array(SortId::INT, cell)
}

/// An array has the state before each index of the range, and after the last.
pub fn run(t: &mut Terms, atom: TermId, witnesses: &[TermId]) -> Shown {
    let (Op::InRe, &[lo, hi, pattern], &[states]) = (t.op(atom), t.args(atom), witnesses) else {
        return Err("an `array.in_re` and one witness");
    };
    is_table(t, states, SortId::INT).then_some(()).ok_or("an array of integers")?;
    let (automaton, i) = (Automaton::of(t, pattern)?, t.make(Op::Var(0), &[], SortId::INT));
    let (next, mut cases) = (t.make(Op::Add, &[i, TermId::ONE], SortId::INT), Vec::new());
    for (state, moves) in automaton.moves.iter().enumerate() {
        for (guard, target) in moves {
            let mut parts = passes(t, guard, i);
            parts.extend([is_in(t, states, i, state), is_in(t, states, next, *target)]);
            cases.push(formula(t, Op::And, &parts));
        }
    }
    let (inside, moves) =
        ([formula(t, Op::Le, &[lo, i]), formula(t, Op::Lt, &[i, hi])], formula(t, Op::Or, &cases));
    let (steps, has_cells) = (implies(t, &inside, &[moves]), formula(t, Op::Lt, &[lo, hi]));
    let end = t.make(Op::Ite, &[has_cells, hi, lo], SortId::INT);
    let ends =
        Vec::from_iter(automaton.accepting.iter().map(|&state| is_in(t, states, end, state)));
    let accepted = formula(t, Op::Or, &ends);
    let claims = [
        is_in(t, states, lo, 0),
        formula(t, Op::Eq, &[atom, accepted]),
        formula(t, Op::Forall, &[i, steps]),
    ];
    Ok(formula(t, Op::And, &claims))
}
