//! The memory of the process, as the operating system sees it. Z3 allocates from the same heap as we
//! do, so one figure covers both.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// How long one reading of the resident size is trusted.
const FRESH_MILLISECONDS: u64 = 2;

/// Whether more than `limit` bytes are resident.
pub fn exceeds(limit: u64, now: Instant) -> bool {
    static EPOCH: OnceLock<Instant> = OnceLock::new();
    static STALE_AT: AtomicU64 = AtomicU64::new(0);
    static RESIDENT: AtomicU64 = AtomicU64::new(0);
    let now = now.saturating_duration_since(*EPOCH.get_or_init(|| now)).as_millis() as u64;
    if now < STALE_AT.load(Relaxed) && RESIDENT.load(Relaxed) <= limit {
        return false;
    }
    let mut resident = resident_bytes();
    if resident > limit {
        // What an earlier check has freed must not count against this one.
        return_free_pages();
        resident = resident_bytes();
    }
    RESIDENT.store(resident, Relaxed);
    STALE_AT.store(now + FRESH_MILLISECONDS, Relaxed);
    resident > limit
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "calls the OS")]
fn resident_bytes() -> u64 {
    let fields = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
    let pages: u64 = fields.split(' ').nth(1).and_then(|pages| pages.parse().ok()).unwrap_or(0);
    // SAFETY: `sysconf` has no precondition.
    pages * unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64
}

#[cfg(not(target_os = "linux"))]
#[expect(unsafe_code, reason = "calls Z3")]
fn resident_bytes() -> u64 {
    // SAFETY: it reads one counter. Without `/proc`, Z3's share stands for the whole.
    unsafe { z3_sys::Z3_get_estimated_alloc_size() }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "calls the C allocator")]
fn return_free_pages() {
    // SAFETY: `malloc_trim` has no precondition.
    unsafe { libc::malloc_trim(0) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn return_free_pages() {}
