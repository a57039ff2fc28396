//! A star that must hold is a sparse set of summands, with a total for each coordinate.

use super::abstraction::{NEGATIVE, POSITIVE, Polarity};
use super::kernel::Star;
use super::names::Role;
use super::{Basis, Guard, Lowering};
use crate::term::{SortId, TermId, Terms};

/// Eliminates the variables that conjuncts of `body` define. Gives what is left of it, and each variable
/// in terms of the remaining ones, which can then be varied freely.
fn solve_equations(t: &mut Terms, mut body: TermId, variables: &[TermId]) -> (TermId, Vec<TermId>) {
    let mut entries = variables.to_vec();
    for &variable in variables {
        for part in t.conjuncts(body) {
            if let Some(Guard::Is(value)) = t.guard_on(variable, part) {
                entries
                    .iter_mut()
                    .chain([&mut body])
                    .for_each(|term| *term = t.instantiate(*term, &[(variable, value)]));
                break;
            }
        }
    }
    (body, entries)
}

impl Lowering {
    pub(super) fn register_star(
        &mut self,
        t: &mut Terms,
        atom: TermId,
        form: TermId,
        new: Polarity,
    ) {
        let (predicate, targets) = (t.args(form)[0], t.args(form)[1..].to_vec());
        let (z, node) = (t.variable(SortId::INT, &[]), &[SortId::INT][..]);
        let present =
            self.names.symbol(t, ("summand", atom, 0), (node, SortId::BOOL), Role::Sparse);
        let variables: Vec<TermId> =
            (1..=targets.len() as u32).map(|n| t.numbered_variable(SortId::INT, n)).collect();
        let body = t.beta(predicate, &variables);
        let (body, entries) = solve_equations(t, body, &variables);
        let mut cells = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let column =
                self.names.symbol(t, ("entry", atom, position), (node, SortId::INT), Role::Plain);
            cells.push((variable, t.app(column, &[z])));
        }
        let here = t.app(present, &[z]);
        let at_point = |entry: TermId| {
            let entry = t.instantiate(entry, &cells);
            t.when(here, entry)
        };
        let entries: Vec<TermId> = entries.into_iter().map(at_point).collect();
        let star = Star {
            atom,
            predicate,
            targets: targets.clone(),
            present,
            entries: entries.clone(),
            denied: false,
        };
        self.kernel.stars.edit(atom, || star).denied |= new & NEGATIVE != 0;
        if new & POSITIVE != 0 {
            let summand = t.instantiate(body, &cells);
            let summand = t.implies(here, summand);
            let mut parts = vec![t.forall(&[z], summand)];
            for (&entry, &target) in entries.iter().zip(&targets) {
                let total = self.total(t, z, None, entry).value;
                parts.push(t.eq(total, target));
            }
            let decomposed = t.and(&parts);
            self.learn(t, Basis::Star, atom, decomposed);
        }
        if new & NEGATIVE != 0 {
            let zeros: Vec<TermId> =
                targets.iter().map(|&entry| t.eq(entry, TermId::ZERO)).collect();
            let cases = [t.and(&zeros), t.beta(predicate, &targets)];
            let trivial = t.or(&cases);
            let (denied, nontrivial) = (t.not(atom), t.not(trivial));
            self.learn(t, Basis::Star, denied, nontrivial);
        }
    }
}
