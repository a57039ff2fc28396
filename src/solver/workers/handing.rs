//! What the workers share that hand quantifiers to the engine.

use crate::engine::{Engine, Verdict};
use crate::solver::query::{Outcome, Turn, Workshop, positions};
use crate::term::{Op, SortId, TermId, Terms};

/// A new constant for each formula, and that it implies the formula.
pub fn switched(t: &mut Terms, formulas: &[TermId]) -> (Vec<TermId>, Vec<TermId>) {
    let guard = |&formula: &TermId| {
        let switch = t.fresh_constant("tracked", SortId::BOOL);
        (switch, t.make(Op::Implies, &[switch, formula], SortId::BOOL))
    };
    formulas.iter().map(guard).unzip()
}

/// A refutation within so many units, or `None` if the engine stops by itself without one.
pub fn hand_over(
    shop: &mut Workshop,
    engine: &mut dyn Engine,
    formulas: &[TermId],
    switches: &[TermId],
    units: u64,
) -> Turn {
    let parts = shop.t.post_order(formulas, |_| true).into_iter();
    let quantifiers = parts.filter(|&part| matches!(shop.t.op(part), Op::Forall | Op::Exists));
    shop.count("quantifiers-handed-over", quantifiers.count() as u64);
    formulas.iter().try_for_each(|&formula| engine.assert(shop.t, formula))?;
    Ok(match engine.check(shop.t, switches, None, &shop.budget.allowing(units))? {
        Verdict::Unsat if switches.is_empty() => Some(Outcome::Unsat(Vec::new())),
        Verdict::Unsat => Some(Outcome::Unsat(positions(switches, &engine.core(shop.t)?))),
        _ => None,
    })
}
