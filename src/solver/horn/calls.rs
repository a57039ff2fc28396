//! A summary relates the end of a call to its start, and need only be right for the starts that occur. Each gets
//! a further predicate for those, over the arguments that its loop does not change.

use crate::clauses::{Atom, Clause, Predicate, System};
use crate::term::{Op, OrderedMap, Set, TermId, Terms};

/// For each predicate, the positions that its own loops pass on unchanged. None if it has no loop.
fn unchanged(system: &System) -> Vec<Vec<usize>> {
    let mut kept: Vec<Option<Vec<usize>>> = vec![None; system.predicates.len()];
    for clause in &system.clauses {
        if let (Some(first), Some(head)) = (clause.body.first(), &clause.head)
            && first.predicate == head.predicate
        {
            let own =
                kept[head.predicate].get_or_insert_with(|| (0..head.arguments.len()).collect());
            own.retain(|&at| first.arguments[at] == head.arguments[at]);
        }
    }
    kept.into_iter().map(Option::unwrap_or_default).collect()
}

pub struct Calls {
    inputs: Vec<Vec<usize>>,
    /// The predicates that a call goes through, each with the predicate of its starts.
    pub starts: OrderedMap<usize, usize>,
}

impl Calls {
    pub fn of(system: &System) -> Calls {
        let (inputs, mut starts) = (unchanged(system), OrderedMap::default());
        let mut stack =
            Vec::from_iter(system.clauses.iter().flat_map(|clause| clause.body.iter().skip(1)));
        let mut seen = Set::default();
        while let Some(&Atom { predicate, .. }) = stack.pop() {
            if seen.insert(predicate) {
                let deriving = system.clauses.iter().filter(|clause| clause.derives(predicate));
                stack.extend(deriving.filter_map(|clause| clause.body.first()));
                if !inputs[predicate].is_empty() {
                    starts.insert(predicate, system.predicates.len() + starts.len());
                }
            }
        }
        Calls { inputs, starts }
    }

    /// The positions of a body, with each call after those whose results it is given.
    pub fn order(&self, t: &Terms, body: &[Atom]) -> Vec<usize> {
        let (mut waiting, mut order) = (Vec::from_iter(0..body.len()), Vec::new());
        let gives = |atom: &Atom, x: TermId| {
            let mut places = atom.arguments.iter().enumerate();
            places.any(|(at, &own)| own == x && !self.inputs[atom.predicate].contains(&at))
        };
        while !waiting.is_empty() {
            let is_ready = |&at: &usize| {
                let given =
                    self.inputs[body[at].predicate].iter().map(|&own| body[at].arguments[own]);
                let mut needed = given.flat_map(|argument| t.free(argument));
                at == 0
                    || !needed.any(|&x| {
                        waiting.iter().any(|&other| other != at && gives(&body[other], x))
                    })
            };
            order.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)));
        }
        order
    }

    fn start_of(&self, atom: &Atom) -> Option<Atom> {
        let arguments = self.inputs[atom.predicate].iter().map(|&at| atom.arguments[at]).collect();
        Some(Atom { predicate: *self.starts.get(&atom.predicate)?, arguments })
    }

    /// A predicate of the result holds where the one of `system` does, if its start occurs.
    pub fn with_starts(&self, t: &mut Terms, system: &System) -> System {
        let (mut predicates, mut clauses) = (system.predicates.clone(), Vec::new());
        for &called in self.starts.keys() {
            let Predicate { symbol, parameters } = &system.predicates[called];
            let parameters = self.inputs[called].iter().map(|&at| parameters[at]).collect();
            predicates.push(Predicate { symbol: *symbol, parameters });
        }
        for clause in &system.clauses {
            let (own, mut body) =
                (clause.head.as_ref().and_then(|head| self.start_of(head)), Vec::new());
            let with = |body: &[Atom], head| Clause {
                body: body.iter().chain(&own).cloned().collect(),
                head,
                ..clause.clone()
            };
            for at in self.order(t, &clause.body) {
                let start =
                    self.start_of(&clause.body[at]).filter(|start| Some(start) != own.as_ref());
                clauses.extend(start.map(|start| with(&body, Some(start))));
                body.push(clause.body[at].clone());
            }
            clauses.push(with(&body, clause.head.clone()));
        }
        clauses.iter_mut().for_each(|clause| name_arguments(t, clause));
        System { predicates, clauses }
    }
}

/// Gives each scalar argument of the first atom a variable of its own, so that the head is written in those.
fn name_arguments(t: &mut Terms, clause: &mut Clause) {
    let (Some(first), mut seen) = (clause.body.first_mut(), Set::default()) else { return };
    for (at, argument) in first.arguments.iter_mut().enumerate() {
        let is_own = matches!(t.op(*argument), Op::Var(_)) && seen.insert(*argument);
        if !is_own && t.index_and_cell(t.sort(*argument)).is_none() {
            let (name, old) = (t.fresh_variable(t.sort(*argument)), *argument);
            clause.constraints.push(t.eq(name, old));
            *argument = name;
            let passed = clause.head.as_mut().filter(|head| head.predicate == first.predicate);
            passed
                .into_iter()
                .filter(|head| head.arguments[at] == old)
                .for_each(|head| head.arguments[at] = name);
        }
    }
}
