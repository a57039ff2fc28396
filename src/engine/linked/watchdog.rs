//! One thread that interrupts Z3 when a budget runs out. Z3's own time limit would wake a thread for
//! every check; this costs a check two uncontended locks.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::api::{Z3, allocated_bytes, c_string, set_global};
use crate::budget::{Budget, Reason};
use crate::engine::failure;

const TICK: Duration = Duration::from_millis(5);
/// The thread sleeps for good after so many ticks without a check.
const IDLE_TICKS: u32 = 100;

struct Watch {
    z3: Z3,
    budget: Budget,
    fired: Option<Reason>,
    /// Once the memory limit is passed: the megabytes at which Z3's allocations are to fail.
    ceiling: Option<u64>,
}

// SAFETY: the thread only calls `Z3_interrupt`, which is made for that, and only while the watch is
// listed, during which its context lives.
unsafe impl Send for Watch {}

struct State {
    watches: Vec<Watch>,
    started: bool,
    idle_ticks: u32,
    ceiling: Option<u64>,
}

impl State {
    /// Where Z3 ignores interrupts, only a failed allocation stops it from growing. Not all of its code
    /// survives that, so it has some room to stop by itself. Its limit is one for the whole process, as
    /// ours is, and is in force no longer than it must be.
    fn update_ceiling(&mut self) {
        let lowest = self.watches.iter().filter_map(|watch| watch.ceiling).min();
        if std::mem::replace(&mut self.ceiling, lowest) != lowest {
            set_global(c"memory_max_size", &c_string(lowest.unwrap_or(0)));
        }
    }
}

static STATE: Mutex<State> =
    Mutex::new(State { watches: Vec::new(), started: false, idle_ticks: 0, ceiling: None });
static WAKE: Condvar = Condvar::new();

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the watch off the list even when the work unwinds.
struct Listed(Z3);

impl Drop for Listed {
    fn drop(&mut self) {
        let mut all = state();
        all.watches.retain(|watch| watch.z3 != self.0);
        all.update_ceiling();
    }
}

/// Runs `work`, and fails if Z3 was interrupted meanwhile. Z3 may then have skipped any part of the work.
pub fn watch<R>(z3: Z3, budget: &Budget, work: impl FnOnce() -> R) -> Result<R, Reason> {
    let mut all = state();
    if !all.started {
        let thread = std::thread::Builder::new().name("satchel-watchdog".to_owned());
        thread.spawn(patrol).map_err(|error| failure(format!("cannot start a thread: {error}")))?;
        all.started = true;
    }
    if std::mem::take(&mut all.idle_ticks) >= IDLE_TICKS {
        WAKE.notify_one();
    }
    all.watches.push(Watch { z3, budget: budget.clone(), fired: None, ceiling: None });
    drop(all);
    let listed = Listed(z3);
    let result = work();
    let mut all = state();
    let position = all.watches.iter().position(|watch| watch.z3 == listed.0);
    let fired = position.and_then(|position| all.watches.swap_remove(position).fired);
    drop(all);
    fired.map_or(Ok(result), Err)
}

fn patrol() {
    loop {
        std::thread::sleep(TICK);
        let mut all = state();
        for watch in &mut all.watches {
            watch.fired = watch.fired.take().or_else(|| watch.budget.watch().err());
            // Again at every tick: Z3 clears the request when it starts a new phase.
            if watch.fired.is_some() {
                call!(watch.z3, Z3_interrupt());
                watch.ceiling = watch.ceiling.or_else(|| {
                    Some(((allocated_bytes() + watch.budget.passed_memory_limit()? / 3) >> 20) + 1)
                });
            }
        }
        all.update_ceiling();
        all.idle_ticks += u32::from(all.watches.is_empty());
        drop(WAKE.wait_while(all, |all| all.idle_ticks >= IDLE_TICKS));
    }
}
