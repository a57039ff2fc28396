//! The instances that are added before the first candidate.

use super::Check;
use super::domain::{Anchor, Form};
use super::universal::instantiate;
use crate::lower::extend_each;
use crate::term::{Op, OrderedMap, TermId};

/// Up to so many instances are added at the start.
const EAGER_INSTANCES: usize = 200;

/// A universal, with the points for each of its variables.
type Choices = (usize, Vec<Vec<TermId>>);

impl Check<'_> {
    /// Adds instances at the start where there are few, since that costs less than the rounds it saves.
    pub(super) fn instantiate_eagerly(&mut self) {
        let mut groups: OrderedMap<(usize, Anchor), Vec<Choices>> = OrderedMap::default();
        for (universal, definition) in self.lowering.kernel.universals.iter().enumerate() {
            let form = Form::Universal(universal);
            let domains =
                (0..definition.variables.len()).map(|at| self.domains.of_variable(form, at));
            if !self.domains.shape(form).alternating {
                let points =
                    domains.map(|domain| domain.points.iter().copied().collect()).collect();
                let key = (definition.variables.len(), self.domains.of_variable(form, 0).anchor);
                groups.entry(key).or_default().push((universal, points));
            }
        }
        groups.sort_by(|a, _, b, _| a.0.cmp(&b.0));
        let mut allowance = EAGER_INSTANCES;
        for group in groups.into_values() {
            let size = |points: &[Vec<TermId>]| {
                points.iter().fold(1_usize, |all, own| all.saturating_mul(own.len()))
            };
            let needed =
                group.iter().fold(0_usize, |all, (_, points)| all.saturating_add(size(points)));
            let Some(left) = allowance.checked_sub(needed) else { continue };
            allowance = left;
            for (universal, points) in group {
                for tuple in points.iter().fold(vec![Vec::new()], |all, own| extend_each(&all, own))
                {
                    instantiate(self.t, self.lowering, universal, &tuple);
                }
            }
        }
    }

    /// Instantiates universals over two indices at the pairs whose cells the input compares. Without
    /// these the abstraction may be a pigeonhole problem where the input is not.
    pub(super) fn instantiate_compared_pairs(&mut self) {
        let t = &*self.t;
        let formulas: Vec<TermId> = self.lowering.formulas();
        let binary = |&universal: &usize| {
            self.lowering.kernel.universals[universal].variables.len() == 2
                && self.domains.shape(Form::Universal(universal)).outside().is_none()
        };
        let binary: Vec<usize> =
            (0..self.lowering.kernel.universals.len()).filter(binary).collect();
        let mut instances = Vec::new();
        for atom in t.post_order(&formulas, |_| !binary.is_empty()) {
            let (Op::Le, &[a, b]) = (t.op(atom), t.args(atom)) else { continue };
            let ((Op::App(_), &[i]), (Op::App(_), &[j])) =
                ((t.op(a), t.args(a)), (t.op(b), t.args(b)))
            else {
                continue;
            };
            for &universal in &binary {
                let shape = self.domains.shape(Form::Universal(universal));
                let reads = |position: usize, read: TermId| {
                    shape.usages[position].cells.iter().any(|&cell| t.op(cell) == t.op(read))
                };
                instances.extend((reads(0, a) && reads(1, b)).then_some((universal, [i, j])));
                instances.extend((reads(0, b) && reads(1, a)).then_some((universal, [j, i])));
            }
        }
        instances
            .into_iter()
            .for_each(|(universal, pair)| _ = instantiate(self.t, self.lowering, universal, &pair));
    }
}
