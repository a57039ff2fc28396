//! Guesses about the current state of a program: what the problem itself says of the first or the last
//! one, and simple relations among its numbers, its cells and its conditions.

use super::program::{Program, Schema};
use crate::lower::is_composite;
use crate::rules::{Renaming, alternatives, conjunction, is_constant, negation, rename};
use crate::solver::guess::{Breadth, Facts, cell_of, disjunction, measure};
use crate::term::{Op, OrderedMap, OrderedSet, Set, SortId, TermId, Terms};
use crate::tuning::{MOST_CELLS, MOST_CONDITIONS, MOST_GOAL_VARIABLES, MOST_NUMBERS, MOST_SUMMED};

pub fn guess(t: &mut Terms, program: &Program, breadth: Breadth) -> Facts {
    let to_now: Renaming = program.at(0).into_iter().map(|(now, first)| (first, now)).collect();
    let start = rename(t, &program.stages.steps[0], &to_now);
    let goal = program.goals.last().map(|goal| &program.schemas[goal.schema]);
    let mut sources = start.clone();
    sources.extend(goal.into_iter().chain(&program.schemas).flat_map(|schema| &schema.formulas));
    let mut guesser = Guesser { t, program, breadth, facts: Facts::new(Vec::new()) };
    if breadth > Breadth::Stated {
        guesser.relate_numbers(&sources);
        guesser.relate_cells();
    }
    if breadth == Breadth::Wide {
        guesser.relate_conditions(&sources[start.len()..], goal);
    }
    start.into_iter().for_each(|formula| guesser.facts.guess(formula, &[]));
    goal.into_iter().for_each(|goal| guesser.deny(goal));
    guesser.facts
}

struct Guesser<'a> {
    t: &'a mut Terms,
    program: &'a Program,
    breadth: Breadth,
    facts: Facts,
}

impl Guesser<'_> {
    fn atom(&mut self, op: Op, args: &[TermId]) -> TermId {
        self.t.make(op, args, SortId::BOOL)
    }

    /// The goal fails whatever its own constants are, and so does each of its cases.
    fn deny(&mut self, goal: &Schema) {
        let variables: Renaming = goal
            .locals
            .iter()
            .map(|&local| (local, self.t.fresh_variable(self.t.sort(local))))
            .collect();
        let all = conjunction(self.t, &goal.formulas);
        for case in alternatives(self.t, all) {
            let denial = negation(self.t, case);
            let general = rename(self.t, &[denial], &variables)[0];
            if self.t.free(general).len() <= MOST_GOAL_VARIABLES {
                let general = self.t.universal_closure(general);
                self.facts.guess(general, &[]);
            }
        }
    }

    /// The closed subterms of `sources` that speak of the current state, and else only of what never changes.
    fn of_state(
        &self,
        sources: &[TermId],
        wanted: impl Fn(&Terms, TermId) -> bool,
    ) -> OrderedSet<TermId> {
        let (t, stages) = (&*self.t, &self.program.stages);
        let (mut current, mut foreign, mut found) =
            (Set::default(), Set::default(), OrderedSet::default());
        for term in t.post_order(sources, |_| true) {
            let is_current = self.program.now.contains(&term);
            let is_fixed = stages.globals.contains(&term) || stages.births.get(&term) == Some(&0);
            if is_constant(t, term) && !is_current && !is_fixed
                || t.args(term).iter().any(|arg| foreign.contains(arg))
            {
                foreign.insert(term);
            } else if is_current || t.args(term).iter().any(|arg| current.contains(arg)) {
                current.insert(term);
                found.extend((t.is_closed(term) && wanted(t, term)).then_some(term));
            }
        }
        found
    }

    /// The variables, and then the constants that never change.
    fn constants(&self) -> Vec<TermId> {
        self.program.now.iter().chain(&self.program.stages.globals).copied().collect()
    }

    /// The same terms about the first state, where that makes a difference.
    fn at_start(&mut self, terms: &[TermId]) -> Vec<TermId> {
        let firsts = rename(self.t, terms, &self.program.at(0));
        firsts.into_iter().filter(|first| !terms.contains(first)).collect()
    }

    fn relate_numbers(&mut self, sources: &[TermId]) {
        let is_total = |t: &Terms, term: TermId| {
            t.sort(term) == SortId::INT
                && !matches!(t.op(term), Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Ite)
        };
        let (mut numbers, mut existing) = (self.of_state(sources, is_total), Vec::new());
        let summed = self
            .t
            .post_order(sources, |_| true)
            .into_iter()
            .filter(|&term| self.t.op(term) == Op::HasSum);
        let summed: Vec<TermId> = summed.map(|term| self.t.args(term)[0]).collect();
        for array in self.of_state(&summed, |_, term| summed.contains(&term)) {
            let Some((index, SortId::INT)) = self.t.index_and_cell(self.t.sort(array)) else {
                continue;
            };
            let x = self.t.fresh_variable(index);
            let cell = self.t.make(Op::Select, &[array, x], SortId::INT);
            let (exists, total) = (
                self.atom(Op::Finite, &[x, cell]),
                self.t.make(Op::Total, &[x, cell], SortId::INT),
            );
            existing.push(exists);
            numbers.insert(self.t.make(Op::Ite, &[exists, total, TermId::ZERO], SortId::INT));
        }
        numbers.extend(
            self.constants()
                .into_iter()
                .filter_map(|constant| measure(self.t, constant))
                .collect::<Vec<TermId>>(),
        );
        // A flag often counts something, as a lock does its holders.
        for &flag in self.program.now.iter().filter(|_| self.breadth == Breadth::Wide) {
            if self.t.sort(flag) == SortId::BOOL {
                numbers.insert(self.t.make(
                    Op::Ite,
                    &[flag, TermId::ONE, TermId::ZERO],
                    SortId::INT,
                ));
            }
        }
        let numbers = Vec::from_iter(numbers.into_iter().take(MOST_NUMBERS));
        let firsts =
            if self.breadth == Breadth::Wide { self.at_start(&numbers) } else { Vec::new() };
        self.facts = Facts::new([&numbers[..], &firsts].concat());
        existing.into_iter().for_each(|formula| self.facts.guess(formula, &[]));
        self.order(&numbers, self.breadth == Breadth::Wide);
    }

    /// That each number is not negative; and if asked, that it lies below another, its own first value
    /// or a sum of two, or above.
    fn order(&mut self, numbers: &[TermId], compares: bool) {
        let mut pairs: Vec<[TermId; 2]> =
            numbers.iter().map(|&number| [TermId::ZERO, number]).collect();
        for (at, &number) in numbers.iter().enumerate().filter(|_| compares) {
            let mut others = [&numbers[..at], &self.at_start(&[number])].concat();
            for (second, &b) in numbers
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != at && numbers.len() <= MOST_SUMMED)
            {
                others.extend(
                    numbers[..second]
                        .iter()
                        .filter(|&&a| a != number)
                        .map(|&a| self.t.make(Op::Add, &[a, b], SortId::INT)),
                );
            }
            pairs.extend(others.into_iter().flat_map(|other| [[number, other], [other, number]]));
        }
        for pair in pairs {
            let ordered = self.atom(Op::Le, &pair);
            self.facts.guess(ordered, &[]);
        }
    }

    /// Relates the cells of the collections over one sort at any one index.
    fn relate_cells(&mut self) {
        let mut collections = self.constants();
        if self.breadth == Breadth::Wide {
            collections.extend(self.program.state(0));
        }
        let mut by_index: OrderedMap<SortId, (TermId, Vec<TermId>)> = OrderedMap::default();
        for collection in collections {
            let sort = self.t.sort(collection);
            let Some((index, _)) = self.t.index_and_cell(sort) else { continue };
            let (x, cells) =
                by_index.entry(index).or_insert_with(|| (self.t.fresh_variable(index), Vec::new()));
            cells.extend(cell_of(self.t, collection, *x));
        }
        for (x, cells) in by_index.into_values() {
            let (mut conditions, others): (Vec<TermId>, Vec<TermId>) = cells
                .into_iter()
                .take(MOST_CELLS)
                .partition(|&cell| self.t.sort(cell) == SortId::BOOL);
            let numbers: Vec<TermId> =
                others.into_iter().filter_map(|cell| measure(self.t, cell)).collect();
            self.order(&numbers, true);
            let widest = if numbers.is_empty() { 3 } else { 2 };
            if !conditions.is_empty() || self.breadth == Breadth::Wide {
                conditions.extend(
                    numbers
                        .iter()
                        .map(|&number| self.t.make(Op::Le, &[number, TermId::ZERO], SortId::BOOL)),
                );
            }
            self.facts.guess_clauses(self.t, &conditions, widest);
            if self.breadth == Breadth::Wide {
                self.relate_to_scalars(x, &conditions, &numbers);
            }
        }
    }

    /// That a number at `x` is bounded by a scalar, and that a condition holds only on one side of a
    /// scalar, or at it.
    fn relate_to_scalars(&mut self, x: TermId, conditions: &[TermId], numbers: &[TermId]) {
        let mut guards = Vec::new();
        for scalar in self.constants().into_iter().take(MOST_NUMBERS) {
            if self.t.sort(scalar) == self.t.sort(x) {
                let ops: &[Op] = if self.t.sort(x) == SortId::INT {
                    &[Op::Eq, Op::Lt, Op::Le]
                } else {
                    &[Op::Eq]
                };
                guards.extend(ops.iter().map(|&op| self.atom(op, &[x, scalar])));
            }
            let Some(bound) =
                measure(self.t, scalar).filter(|_| !is_composite(self.t, self.t.sort(scalar)))
            else {
                continue;
            };
            for &number in numbers {
                let bounded = self.atom(Op::Le, &[number, bound]);
                self.facts.guess(bounded, &[]);
            }
        }
        for (&condition, &guard) in conditions
            .iter()
            .flat_map(|condition| guards.iter().map(move |guard| (condition, guard)))
        {
            for own in [condition, negation(self.t, condition)] {
                for other in [guard, negation(self.t, guard)] {
                    let clause = disjunction(self.t, &[own, other]);
                    self.facts.guess(clause, &[own]);
                }
            }
        }
    }

    /// The formulas of the steps, with each index that the goal names in the place of all inputs of its sort.
    fn at_indices_of(&mut self, goal: &Schema) -> Vec<TermId> {
        let (t, program) = (&mut *self.t, self.program);
        let keys = t.post_order(&goal.formulas, |_| true).into_iter().filter_map(|read| {
            match (t.op(read), t.args(read)) {
                (Op::Select, &[_, key]) | (Op::Member | Op::Count, &[key, _]) => Some(key),
                _ => None,
            }
        });
        let keys: OrderedSet<TermId> =
            keys.filter(|key| program.stages.globals.contains(key)).collect();
        let mut formulas = Vec::new();
        for (&key, step) in keys.iter().zip(program.steps.first().into_iter().cycle()) {
            let step = &program.schemas[step.schema];
            // The atoms that speak of one input that is an index are all that is kept of these.
            let indices = t
                .post_order(&step.formulas, |_| true)
                .into_iter()
                .filter(|&read| matches!(t.op(read), Op::Select | Op::Member | Op::Count));
            let indices = Vec::from_iter(indices.flat_map(|read| t.args(read)).copied());
            let inputs = step
                .locals
                .iter()
                .filter(|&local| indices.contains(local) && t.sort(*local) == t.sort(key));
            formulas.extend(rename(
                t,
                &step.formulas,
                &inputs.map(|&input| (input, key)).collect(),
            ));
        }
        formulas
    }

    fn relate_conditions(&mut self, sources: &[TermId], goal: Option<&Schema>) {
        let sources =
            &[sources, &goal.map_or(Vec::new(), |goal| self.at_indices_of(goal))].concat();
        let is_atom = |t: &Terms, term: TermId| {
            let is_connective =
                matches!(t.op(term), Op::Not | Op::And | Op::Or | Op::Implies | Op::Ite);
            t.sort(term) == SortId::BOOL && !is_connective
        };
        let mut atoms = self.of_state(sources, is_atom);
        // A step that a strict bound guards may reach the bound.
        for atom in Vec::from_iter(atoms.iter().copied()) {
            if let (Op::Lt, &[a, b]) = (self.t.op(atom), self.t.args(atom)) {
                let reached = self.atom(Op::Le, &[a, b]);
                self.facts.guess(reached, &[]);
            }
        }
        atoms.truncate(MOST_CONDITIONS);
        self.facts.guess_clauses(self.t, &Vec::from_iter(atoms), 2);
    }
}
