//! Z3 on the script as it was written, with its triggers, its parameters and Z3's preprocessing. A search
//! that runs long has often started badly, so each later one starts afresh under the next seed.

use crate::budget::Reason;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::triggers::Traits;
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::{BEFORE_RESTART, GLANCE, LONG_TURN, SHORT_RESTARTS};

/// For a script on which Z3 is expected to answer: one long search in each turn.
struct Patient {
    turns: u32,
    /// Whether its first turn is cut short for a second attempt, after which the same search goes on.
    pauses: bool,
}

/// For other quantifiers, where the order of the terms can change the work a hundredfold: short searches
/// between the long ones.
struct Restarting {
    searches: u32,
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let script = job.script.as_ref()?;
    let pauses = script.has(Traits::FOREIGN.with(Traits::INTERPRETED));
    let patient = |waits| Offer { waits, ..Offer::new(FULL_SHARE, Patient { turns: 0, pauses }) };
    let restarting =
        |share, waits| Offer { waits, ..Offer::new(share, Restarting { searches: 0 }) };
    Some(match (script.has(Traits::QUANTIFIED), script.has(Traits::FOREIGN)) {
        _ if script.has(Traits::INTERPRETED) => patient(0),
        _ if shop.engines.command.is_some() => return None,
        _ if script.patience() < u64::MAX => patient(0),
        (false, false) if script.suits_preprocessing() => patient(1),
        // Z3 does not preprocess in a dialogue, and is no better at arrays.
        (false, false) => patient(if script.is_dialogue { 4 } else { 2 }),
        (true, false) if !script.is_for_instantiation() => restarting(FULL_SHARE, 2),
        // Lowering many quantifiers that can breed terms seldom pays.
        (true, false) => match (script.has(Traits::NESTED), script.has_few_quantifiers()) {
            (true, false) => restarting(2 * FULL_SHARE, 0),
            (true, true) if !job.is_layered => {
                Offer { defers: Some(GLANCE / 4), ..restarting(2 * FULL_SHARE, 0) }
            }
            _ => restarting(2 * FULL_SHARE, 1),
        },
        (true, true) if script.is_for_instantiation() => {
            restarting(FULL_SHARE, script.has_few_quantifiers().into())
        }
        (_, true) => return None,
    })
}

fn search(job: &mut Job, shop: &mut Workshop, restart: u32, units: u64) -> Turn {
    let (script, budget) =
        (job.script.as_mut().ok_or_else(exhausted)?, shop.budget.allowing(units));
    script.ask_engine(&mut shop.within(&budget), restart).map(Some)
}

impl Worker for Patient {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let is_cut_short = self.pauses && self.turns == 0;
        let units = if is_cut_short { BEFORE_RESTART } else { grant.units.max(LONG_TURN) };
        let restart = self.turns.saturating_sub(self.pauses.into());
        self.turns += 1;
        search(job, shop, restart, units)
    }
}

impl Worker for Restarting {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let (start, first) = (shop.budget.work_done(), job.before_restart());
        // A worker that is left alone has no more turns.
        let turn = |searches: u32| match grant.units {
            u64::MAX => BEFORE_RESTART << (searches / (SHORT_RESTARTS + 1)).min(32),
            units => units,
        };
        while shop.budget.work_done() - start < grant.units {
            let half = turn(self.searches) / 2;
            let units = match self.searches % (SHORT_RESTARTS + 1) {
                _ if self.searches == 0 => first,
                0 => half.max(first),
                _ => half.max(first) / u64::from(SHORT_RESTARTS),
            };
            self.searches += 1;
            match search(job, shop, self.searches - 1, units) {
                Err(Reason::Resources) => shop.budget.poll()?,
                answer => return answer,
            }
        }
        Ok(None)
    }
}
