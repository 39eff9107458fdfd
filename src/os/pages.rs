//! Advice about pages of memory. It changes no data.

/// The size and alignment of a huge page.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// Asks for huge pages under `region`, which saves most page faults and TLB misses.
pub(crate) fn prefer_huge_pages<T>(region: &mut [T]) {
    #[cfg(all(target_os = "linux", not(miri)))]
    {
        let start = region.as_mut_ptr().cast::<u8>();
        let skip = start.align_offset(HUGE_PAGE);
        let bytes = size_of_val(region).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the pages lie inside `region`, and this advice leaves their contents alone.
            unsafe { libc::madvise(start.add(skip).cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    let _ = region;
}

/// Has the C library return the pages of its free blocks. glibc keeps them for later small blocks, and takes
/// fresh pages for a large one.
pub(crate) fn return_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu", not(miri)))]
    // SAFETY: the call has no preconditions, and touches no block that is in use.
    unsafe {
        libc::malloc_trim(0)
    };
}
