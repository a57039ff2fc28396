//! At which points a proof takes a binder, as far as known sizes tell.

use crate::sizes::Writer;
use crate::term::{Op, OrderedSet, TermId, deep};

impl Writer<'_> {
    /// Values for the variables of a closed binder, if there are few at which its body is false or not zero.
    pub(super) fn rows_of(&mut self, binder: TermId) -> Option<Vec<Vec<TermId>>> {
        self.desk.instances = 0;
        let mut variables = self.t.args(binder).to_vec();
        let body = variables.pop().map(|own| self.write(own))?;
        self.rows_from(&variables, (body, self.t.op(binder) != Op::Forall))
    }

    fn rows_from(
        &mut self,
        variables: &[TermId],
        (body, truth): (TermId, bool),
    ) -> Option<Vec<Vec<TermId>>> {
        let (x, mut points) = self.points(variables, (body, truth))?;
        // A universal is written at the values of its points, and those have their bounds from it.
        if !truth && !self.are_values(&points) {
            points.extend(self.values_of(&points).unwrap_or_default());
        }
        let (mut others, mut rows) = (variables.to_vec(), Vec::new());
        let position = others.iter().position(|&own| own == x)?;
        others.remove(position);
        for point in OrderedSet::<TermId>::from_iter(points) {
            let rest = match others.is_empty() {
                true => vec![Vec::new()],
                false => {
                    let instance = self.at(body, x, point);
                    deep(|| self.rows_from(&others, (instance, truth)))?
                }
            };
            for mut row in rest {
                row.insert(position, point);
                rows.push(row);
            }
        }
        Some(rows)
    }

    /// The symbols that have few members where a universal holds.
    pub(super) fn symbols_confined_by(&mut self, universal: TermId) -> Vec<Op> {
        let found = self.confined_by(universal).into_iter();
        found.filter_map(|own| self.root(own.0)).map(|root| self.t.op(root)).collect()
    }

    /// A witness matters only if it is one of some points.
    pub(super) fn confine_witness(&mut self, witness: TermId, points: &[TermId]) {
        if !points.is_empty()
            && !self.has_cells(witness)
            && let Some(values) = self.values_of(points)
        {
            self.suppose(witness, values);
        }
    }
}
