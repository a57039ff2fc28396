//! The instances that are added before the first candidate.

use crate::simplify::extend_each;
use crate::term::{Op, OrderedMap, TermId};
use crate::theory::domain::{Anchor, Domain, Form, Shape};
use crate::theory::round::Round;
use crate::tuning::EAGER_INSTANCES;

/// A universal, with the domain of each of its variables.
type Choices<'a> = (usize, Vec<&'a Domain>);

/// Adds instances at the start where there are few, since that costs less than the rounds it saves.
pub fn instantiate_eagerly(round: &mut Round) {
    let mut groups: OrderedMap<(usize, Anchor), Vec<Choices>> = OrderedMap::default();
    for (form, shape) in round.domains.shapes() {
        if let (Form::Universal(universal), false) = (form, shape.alternating) {
            let domains: Vec<&Domain> =
                (0..shape.usages.len()).map(|at| round.domains.of_variable(form, at)).collect();
            groups
                .entry((domains.len(), domains[0].anchor))
                .or_default()
                .push((universal, domains));
        }
    }
    groups.sort_by(|a, _, b, _| a.0.cmp(&b.0));
    let mut allowance = EAGER_INSTANCES;
    for group in groups.into_values() {
        let size = |(_, domains): &Choices| {
            domains.iter().map(|own| own.points.len()).fold(1, usize::saturating_mul)
        };
        let Some(left) =
            allowance.checked_sub(group.iter().map(size).fold(0, usize::saturating_add))
        else {
            continue;
        };
        allowance = left;
        for (universal, domains) in group {
            let extend = |all: Vec<Vec<TermId>>, own: &&Domain| {
                extend_each(&all, &Vec::from_iter(own.points.iter().copied()))
            };
            for tuple in domains.iter().fold(vec![Vec::new()], extend) {
                round.learn(|t, facts| facts.instance(t, universal, &tuple));
            }
        }
    }
}

/// Instantiates universals over two indices at the pairs whose cells `formulas` compare. Without
/// these the abstraction may be a pigeonhole problem where the input is not.
pub fn instantiate_compared_pairs(round: &mut Round, formulas: &[TermId]) {
    let (t, mut instances) = (&*round.t, Vec::new());
    let binary: Vec<(Form, &Shape)> = round
        .domains
        .shapes()
        .filter(|(_, shape)| shape.usages.len() == 2 && shape.outside().is_none())
        .collect();
    for atom in t.post_order(formulas, |_| !binary.is_empty()) {
        let (Op::Le, &[a, b]) = (t.op(atom), t.args(atom)) else { continue };
        let ((Op::App(_), &[i]), (Op::App(_), &[j])) = ((t.op(a), t.args(a)), (t.op(b), t.args(b)))
        else {
            continue;
        };
        for &(form, shape) in &binary {
            let Form::Universal(universal) = form else { continue };
            let reads = |position: usize, read: TermId| {
                shape.usages[position].cells.iter().any(|&cell| t.op(cell) == t.op(read))
            };
            instances.extend((reads(0, a) && reads(1, b)).then_some((universal, [i, j])));
            instances.extend((reads(0, b) && reads(1, a)).then_some((universal, [j, i])));
        }
    }
    for (universal, pair) in instances {
        round.learn(|t, facts| facts.instance(t, universal, &pair));
    }
}
