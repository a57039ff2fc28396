//! The proof that `false` follows from Horn clauses: the instances of a derivation have no model.

use super::builder::{Builder, Refuter};
use super::{Lines, Made};
use crate::budget::Budget;
use crate::engine::Engine;
use crate::lower::Lowering;
use crate::term::{Map, Op, OrderedSet, TermId, Terms};

/// The position of an assertion, with values for the variables at its top.
type Use = (usize, Map<TermId, TermId>);

pub fn from_derivation(
    t: &mut Terms,
    (assertions, uses): (&[TermId], &[Use]),
    mut engine: Box<dyn Engine>,
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Lines> {
    let mut builder = Builder::new(t, assertions, Lowering::default(), &[], refuter);
    builder.give(|_, _| true)?;
    let mut instances = OrderedSet::default();
    for (assertion, values) in uses {
        let mut formula = assertions[*assertion];
        let mut stated = formula;
        while let (Op::Forall, [bound @ .., body]) =
            (builder.t.op(stated), &builder.t.args(stated).to_vec()[..])
        {
            let at = bound
                .iter()
                .map(|x| values.get(x).copied())
                .collect::<Option<Vec<_>>>()
                .ok_or("lowering")?;
            let body_now = *builder.t.args(formula).last().ok_or("lowering")?;
            let pairs =
                Vec::from_iter(builder.t.args(formula).iter().copied().zip(at.iter().copied()));
            builder.instance(formula, at)?;
            (formula, stated) = (builder.t.substitute(body_now, &pairs), *body);
        }
        instances.insert(formula);
    }
    builder.refute(&[], &Vec::from_iter(instances))?;
    builder.finish(&mut *engine, budget, false)
}
