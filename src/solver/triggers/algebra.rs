//! A problem on which the engine leaves our operators open, and matches a prelude's identities about them.
//! Where functions are applied to concatenations and slices, that is far quicker than comparing cells.

use super::instances::triggers;
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, Tuning, Verdict};
use crate::term::{Set, TermId, Terms};
use crate::tuning::ALGEBRA_EFFORT;

pub fn refutes(
    t: &Terms,
    engines: &mut Engines,
    formulas: &[TermId],
    identities: &[TermId],
    budget: &Budget,
) -> Result<bool, Reason> {
    let heads =
        identities.iter().flat_map(|&each| triggers(t, each)).flatten().map(|head| t.op(head));
    let heads = Set::from_iter(heads);
    if !t.subterms(formulas).into_iter().any(|term| heads.contains(&t.op(term))) {
        return Ok(false);
    }
    let mut tuning = Tuning::default();
    tuning.set("auto_config", "false");
    tuning.set("smt.mbqi", "false");
    let mut engine = engines.open_matching(&tuning, engines.seed)?;
    identities.iter().chain(formulas).try_for_each(|&formula| engine.assert(t, formula))?;
    Ok(engine.check(t, &[], None, &budget.allowing(ALGEBRA_EFFORT))? == Verdict::Unsat)
}
