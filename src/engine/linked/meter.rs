//! The resource units that a context has used. Z3 shows them only among a solver's statistics, so
//! this keeps a solver that has hardly any others.

use std::ffi::CStr;

use z3_sys::{Z3_solver, Z3_stats};

use super::api::Z3;
use crate::budget::Reason;

pub struct Meter {
    z3: Z3,
    idle: Z3_solver,
    last_reading: u64,
}

impl Drop for Meter {
    fn drop(&mut self) {
        call!(self.z3, Z3_solver_dec_ref(self.idle));
    }
}

impl Meter {
    pub fn new(z3: Z3) -> Result<Meter, Reason> {
        let tactic = get!(z3, Z3_tactic_skip())?;
        call!(z3, Z3_tactic_inc_ref(tactic));
        let idle = get!(z3, Z3_mk_solver_from_tactic(tactic));
        idle.iter().for_each(|&idle| call!(z3, Z3_solver_inc_ref(idle)));
        call!(z3, Z3_tactic_dec_ref(tactic));
        Ok(Meter { z3, idle: idle?, last_reading: 0 })
    }

    /// The units used since the last call.
    pub fn read(&mut self) -> u64 {
        let Some(statistics) = call!(self.z3, Z3_solver_get_statistics(self.idle)) else {
            return 0;
        };
        call!(self.z3, Z3_stats_inc_ref(statistics));
        let reading = self.count(statistics).unwrap_or(self.last_reading);
        call!(self.z3, Z3_stats_dec_ref(statistics));
        reading.saturating_sub(std::mem::replace(&mut self.last_reading, reading))
    }

    fn count(&self, statistics: Z3_stats) -> Option<u64> {
        let z3 = self.z3;
        let at = (0..call!(z3, Z3_stats_size(statistics))).find(|&at| {
            let key = call!(z3, Z3_stats_get_key(statistics, at));
            // SAFETY: Z3's strings end in a zero and last until its next call.
            !key.is_null() && unsafe { CStr::from_ptr(key) } == c"rlimit count"
        })?;
        Some(match call!(z3, Z3_stats_is_uint(statistics, at)) {
            true => call!(z3, Z3_stats_get_uint_value(statistics, at)).into(),
            false => call!(z3, Z3_stats_get_double_value(statistics, at)) as u64,
        })
    }
}
