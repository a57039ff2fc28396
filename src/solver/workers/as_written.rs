//! Z3 on the script as it was written, with its triggers, its parameters and Z3's preprocessing. A search
//! that runs long has often started badly, so each later turn starts afresh under the next seed.

use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::triggers::Traits;
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::tuning::{BEFORE_RESTART, LONG_TURN};

struct AsWritten {
    turns: u32,
    /// Whether its first turn is cut short for a second attempt, after which the same search goes on.
    pauses: bool,
    /// It cannot be resumed, so a shorter turn is no use.
    least: u64,
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let script = job.script.as_ref()?;
    let (waits, least) = match (script.has(Traits::QUANTIFIED), script.has(Traits::FOREIGN)) {
        _ if script.has(Traits::INTERPRETED) => (0, LONG_TURN),
        _ if shop.engines.command.is_some() => return None,
        _ if script.patience() < u64::MAX => (0, LONG_TURN),
        (false, false) if script.suits_preprocessing() => (1, LONG_TURN),
        // Z3 does not preprocess in a dialogue, and is no better at arrays.
        (false, false) => (if script.is_dialogue { 4 } else { 2 }, LONG_TURN),
        (true, is_foreign) if script.is_for_instantiation() => {
            // Lowering many quantifiers that can breed terms seldom pays.
            let is_first =
                !script.has_few_quantifiers() && (is_foreign || script.has(Traits::NESTED));
            (u32::from(!is_first), BEFORE_RESTART)
        }
        (true, false) => (2, BEFORE_RESTART),
        (_, true) => return None,
    };
    let pauses = least == LONG_TURN && script.has(Traits::FOREIGN.with(Traits::INTERPRETED));
    Some(Offer { waits, ..Offer::new(FULL_SHARE, AsWritten { turns: 0, pauses, least }) })
}

impl Worker for AsWritten {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let script = job.script.as_mut().ok_or_else(exhausted)?;
        let units = if self.pauses && self.turns == 0 {
            BEFORE_RESTART
        } else {
            grant.units.max(self.least)
        };
        let restart = self.turns.saturating_sub(self.pauses.into());
        self.turns += 1;
        let budget = shop.budget.allowing(units);
        script.ask_engine(&mut shop.within(&budget), restart).map(Some)
    }
}
