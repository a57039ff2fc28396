//! Sets the C allocator up for a quick start. This is the program's choice, not the library's.
//!
//! A Z3 context fills 16 MB of hash tables, and faulting them in page by page takes longer than most
//! queries do. So they go into one heap, shared by all threads and backed by huge pages.

/// Call it before any thread starts.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "calls the C allocator and the OS")]
pub fn tune() {
    const GROWTH: usize = 256 << 10;
    const PADDING: usize = 64 << 20;
    const PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    // SAFETY: these calls change policy only. The advised range is heap that the allocator has just
    // mapped, and the advice leaves its contents alone.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 256 << 20);
        libc::mallopt(libc::M_TOP_PAD, PADDING as i32);
        // More than the first heap holds, so that it grows by the padding. The block is never used.
        let top = std::hint::black_box(libc::malloc(GROWTH)) as usize + GROWTH;
        let (start, end) = ((top + PAGE).next_multiple_of(HUGE_PAGE), libc::sbrk(0) as usize);
        if start < end && end - start <= 2 * PADDING {
            libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE);
            // Nor is this one, which skips the small pages before the first huge one.
            std::hint::black_box(libc::malloc(start - top));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn tune() {}
