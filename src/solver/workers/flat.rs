//! The engine on all the assertions at once, where it gives each its meaning. Without the script's scopes
//! Z3 preprocesses, and without its logic and parameters it searches another way.

use super::handing::{hand_over, switched};
use crate::engine::{Mode, is_plain_operator, is_plain_sort};
use crate::solver::job::{Job, exhausted};
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Query, Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Op, Set, SortId, TermId, Terms};

struct Flat {
    turns: u32,
}

/// Whether an engine gives every operator and sort in the assertions its meaning.
pub fn is_plain(t: &Terms, subterms: &[TermId]) -> bool {
    let sorts: Set<SortId> = subterms.iter().map(|&term| t.sort(term)).collect();
    let is_defined = |op: Op| matches!(op, Op::App(symbol) if t.definition(symbol).is_some());
    subterms.iter().all(|&term| is_plain_operator(t.op(term)) && !is_defined(t.op(term)))
        && sorts.into_iter().all(|sort| is_plain_sort(t, sort))
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let subterms = shop.t.post_order(&job.query.all(), |_| true);
    let is_quantified = subterms.iter().any(|&term| shop.t.op(term).binds());
    let (share, waits) = match &job.script {
        Some(script) if script.is_for_instantiation() => {
            (FULL_SHARE, script.has_few_quantifiers().into())
        }
        Some(_) => (FULL_SHARE / 2, 2),
        None => (FULL_SHARE, 0),
    };
    (is_quantified && is_plain(shop.t, &subterms))
        .then(|| Offer { waits, ..Offer::new(share, Flat { turns: 0 }) })
}

impl Worker for Flat {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let Query { assertions, tracked, .. } = *job.query;
        let seed = shop.engines.seed;
        shop.engines.seed = seed.wrapping_add(self.turns);
        let engine = shop.engines.open(Mode::Quantified);
        (shop.engines.seed, self.turns) = (seed, self.turns + 1);
        let (mut engine, (switches, guarded)) = (engine?, switched(shop.t, tracked));
        let formulas = [assertions, &guarded].concat();
        // It cannot be resumed, so a shorter turn is no use.
        let units = grant.units.max(job.before_restart());
        if let Some(used) = hand_over(shop, &mut *engine, &formulas, &switches, units)? {
            return Ok(Some(used));
        }
        let model = engine.model(shop.t)?.ok_or_else(exhausted)?;
        match judge(shop, &model, &job.query.all())? {
            None => Ok(Some(Outcome::Sat(model.into()))),
            Some(_) => Err(exhausted()),
        }
    }
}
