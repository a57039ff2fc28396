//! Our theories on the instances that a script's triggers select, where Z3 does not know what the
//! collections mean.

use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::triggers::Traits;
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};

struct SecondAttempt;

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let script = job.script.as_ref().filter(|script| !script.is_hopeless())?;
    let is_mixed = script.has(Traits::FOREIGN)
        && script.is_for_instantiation()
        && shop.engines.command.is_none();
    let waits = u32::from(script.patience() == u64::MAX && script.has_few_quantifiers());
    (script.has(Traits::INTERPRETED) || is_mixed)
        .then(|| Offer { waits, ..Offer::new(FULL_SHARE, SecondAttempt) })
}

impl Worker for SecondAttempt {
    /// It cannot be resumed, so it gets all that it is worth at once.
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, _: Grant) -> Turn {
        let script = job.script.as_mut().ok_or_else(exhausted)?;
        script.refute(shop).map(Some)
    }
}
