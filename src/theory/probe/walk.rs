//! Local search over the cells of one point. Most generators are a step or two from a known one, and
//! a step here costs a thousandth of a query to the engine.

use std::collections::BTreeSet;

use super::program::{Limit, Program};
use crate::term::{Int, SortId, Terms};
use crate::theory::sample::{Sample, number};

pub struct Walk<'a> {
    t: &'a Terms,
    program: &'a Program,
    form: &'a [Int],
    caps: Vec<Limit<'a>>,
    values: Vec<Sample>,
    pub cost: Int,
}

impl<'a> Walk<'a> {
    /// `cells` must be a point.
    pub fn new(
        t: &'a Terms,
        program: &'a Program,
        cells: Vec<Sample>,
        form: &'a [Int],
        caps: Vec<Limit<'a>>,
    ) -> Walk<'a> {
        let mut walk =
            Walk { t, program, form, caps, values: program.run(t, &cells), cost: Int::ZERO };
        walk.cost = walk.value_of(form);
        walk
    }

    fn value_of(&self, form: &[Int]) -> Int {
        let used = form.iter().zip(&self.program.summands).filter(|(factor, _)| !factor.is_zero());
        used.map(|(factor, &node)| factor * number(&self.values[node])).sum()
    }

    fn cells(&self) -> Vec<Sample> {
        self.values[..self.program.unknowns].to_vec()
    }

    /// The values one step from a cell's.
    fn steps(&self, cell: usize, far: bool) -> Vec<Sample> {
        match &self.values[cell] {
            Sample::Bool(truth) => vec![Sample::Bool(!truth)],
            Sample::Int(now) if self.t.sort(self.program.nodes[cell].term) == SortId::INT => {
                let steps = [now - 1, now + 1]
                    .into_iter()
                    .filter(|next| far || (Int::ZERO..=Int::ONE).contains(next));
                steps.map(Sample::Int).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Changes a cell, and keeps the change if the result is a point whose cost `accept` likes.
    fn attempt(
        &mut self,
        cell: usize,
        value: Sample,
        accept: impl FnOnce(&Walk, &Int) -> bool,
    ) -> bool {
        let (program, mut cost) = (self.program, self.cost.clone());
        let (mut undo, mut waiting, mut next) = (Vec::new(), BTreeSet::new(), Some((cell, value)));
        let mut is_valid = true;
        while let Some((node, value)) = next {
            if value != self.values[node] {
                if program.nodes[node].is_constraint {
                    is_valid = false;
                    break;
                }
                for &summand in &program.nodes[node].summands {
                    cost += &self.form[summand] * (number(&value) - number(&self.values[node]));
                }
                undo.push((node, std::mem::replace(&mut self.values[node], value)));
                waiting.extend(program.nodes[node].readers.iter().copied());
            }
            next = waiting.pop_first().map(|node| (node, program.step(self.t, node, &self.values)));
        }
        let is_kept = is_valid
            && self.caps.iter().all(|&(form, bound)| self.value_of(form) <= *bound)
            && accept(self, &cost);
        if is_kept {
            self.cost = cost;
        } else {
            undo.into_iter().for_each(|(node, old)| self.values[node] = old);
        }
        is_kept
    }

    /// Takes, cell by cell, any step that lowers the cost. Without `far`, integers only move between
    /// 0 and 1.
    pub fn descend(&mut self, far: bool) -> Vec<Sample> {
        for cell in 0..self.program.unknowns {
            self.steps(cell, far)
                .into_iter()
                .any(|value| self.attempt(cell, value, |walk, cost| *cost < walk.cost));
        }
        self.cells()
    }

    /// The points one step away.
    pub fn neighbours(&mut self) -> Vec<Vec<Sample>> {
        let mut found = Vec::new();
        for cell in 0..self.program.unknowns {
            for value in self.steps(cell, false) {
                self.attempt(cell, value, |walk, _| {
                    found.push(walk.cells());
                    false
                });
            }
        }
        found
    }
}
