//! Counts work where terms and numbers are made and visited, so that no loop has to poll. Each thread has
//! one meter. When the budget of the innermost `Budget::guard` is spent, the next step unwinds to it.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

use super::{Budget, Reason};

/// A step is about one look at a term. So many take as long as one of Z3's resource units.
const STEPS_OF_A_UNIT: i64 = 64;
/// Steps between two looks at the budget: some tens of microseconds.
const STRIDE: i64 = 64 * STEPS_OF_A_UNIT;
/// Steps of an operation that nothing can stop: about a tenth of a second, and about a second.
const LONG_OPERATION: usize = 1 << 25;
const LONGEST_OPERATION: usize = 1 << 28;
const NANOSECONDS_OF_A_STEP: u64 = 4;

thread_local! {
    static STEPS_LEFT: Cell<i64> = const { Cell::new(STRIDE) };
    static GUARDED: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// What a spent budget unwinds with. It is no panic, and no hook hears of it.
struct Stop(Reason);

/// Counts steps of work. Within a guard it may not return.
#[inline(always)]
pub fn spend(steps: usize) {
    let left = STEPS_LEFT.get() - steps as i64;
    STEPS_LEFT.set(left);
    if left <= 0 {
        look_at_budget();
    }
}

/// Counts a product or quotient of numbers with so many bits, before it is computed.
#[inline]
pub fn spend_on_product(bits: usize, other_bits: usize) {
    let (short, long) = (bits.min(other_bits) / 64, bits.max(other_bits) / 64);
    if long > 0 {
        spend_at_once(long.saturating_mul(short.isqrt() + 1));
    }
}

/// Counts arithmetic on fractions with so many bits in all. Reducing one is quadratic.
#[inline]
pub fn spend_on_fraction(bits: usize) {
    let words = bits / 64;
    spend_at_once(words.saturating_mul(words / 4 + 4));
}

/// Counts an operation on numbers that nothing can stop, and refuses one that would outlast the deadline.
pub fn spend_at_once(steps: usize) {
    if steps > LONG_OPERATION {
        let end = || Instant::now() + Duration::from_nanos(steps as u64 * NANOSECONDS_OF_A_STEP);
        stop(|budget| {
            if steps > LONGEST_OPERATION || budget.deadline.is_some_and(|last| last < end()) {
                return Err(Reason::Limit("a number is too large to compute with".to_owned()));
            }
            Ok(())
        });
    }
    spend(steps.min(LONGEST_OPERATION));
}

#[cold]
fn look_at_budget() {
    let units = (STRIDE - STEPS_LEFT.replace(STRIDE)) / STEPS_OF_A_UNIT;
    stop(|budget| {
        // An operation that is too long for what is left is not begun, and so does not count.
        budget.charge((units as u64).min(budget.work_left().unwrap_or(u64::MAX)));
        budget.verdict()
    });
}

/// Unwinds to the guard, if there is one and its budget fails `test`.
fn stop(test: impl FnOnce(&Budget) -> Result<(), Reason>) {
    // A value may be dropped while the thread ends, or while it unwinds already.
    let verdict = GUARDED.try_with(|guarded| guarded.borrow().as_ref().map(test));
    if let Ok(Some(Err(reason))) = verdict
        && cfg!(panic = "unwind")
        && !std::thread::panicking()
    {
        resume_unwind(Box::new(Stop(reason)));
    }
}

/// Puts the enclosing guard back in force when it is dropped.
struct Enclosing(Option<Budget>);

impl Drop for Enclosing {
    fn drop(&mut self) {
        GUARDED.set(self.0.take());
    }
}

impl Budget {
    /// Runs `work`, and abandons it at any step once this budget is spent. The term store and the
    /// engines' context stay sound then; whatever else `work` was changing must be dropped.
    pub fn guard<R>(&self, work: impl FnOnce() -> R) -> Result<R, Reason> {
        let enclosing = Enclosing(GUARDED.replace(Some(self.clone())));
        if enclosing.0.is_none() {
            // What the thread did before must not move the point at which a limit on work stops.
            STEPS_LEFT.set(STRIDE);
        }
        catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Stop>() {
            Ok(stop) => stop.0,
            Err(panic) => resume_unwind(panic),
        })
    }
}

/// Runs bookkeeping that must not be left half done. It is not counted, but for the guards within it.
pub fn unguarded<R>(work: impl FnOnce() -> R) -> R {
    let _enclosing = Enclosing(GUARDED.take());
    work()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn for_ever() {
        loop {
            spend(1);
        }
    }

    #[test]
    fn a_side_search_ends_at_its_own_limit_and_counts_toward_the_whole() {
        let (whole, mut turns) = (Budget::default().allowing(10_000), 0);
        let stopped = whole.guard(|| {
            while whole.work_left() > Some(0) {
                assert_eq!(whole.allowing(1024).guard(for_ever), Err(Reason::Resources));
                turns += 1;
            }
            for_ever();
        });
        assert_eq!((stopped, turns), (Err(Reason::Resources), 10));
        assert!(whole.work_done() < 10_200);
    }

    #[test]
    fn bookkeeping_is_not_abandoned() {
        let (spent, mut is_done) = (Budget::default().allowing(0), false);
        let stopped = spent.guard(|| {
            unguarded(|| (0..100).for_each(|_| spend(1000)));
            is_done = true;
            for_ever();
        });
        assert_eq!((stopped, is_done), (Err(Reason::Resources), true));
    }

    #[test]
    fn a_panic_passes_through_a_guard() {
        let panicked = catch_unwind(|| Budget::default().guard(|| resume_unwind(Box::new(7))));
        assert_eq!(panicked.map(|_: Result<(), _>| ()).unwrap_err().downcast_ref(), Some(&7));
        assert!(GUARDED.with_borrow(Option::is_none));
    }
}
