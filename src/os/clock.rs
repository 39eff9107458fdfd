//! A clock that is quick to read, for a checkpoint in a tight loop.

use std::time::Duration;

/// The time since some fixed moment, to within a tick of the kernel.
#[cfg(all(target_os = "linux", not(miri)))]
pub(crate) fn coarse_time() -> Duration {
    // SAFETY: all bits zero are a valid `timespec`, and the call writes only to the one that it is given.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_MONOTONIC_COARSE, &raw mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The time since the first call.
#[cfg(not(all(target_os = "linux", not(miri))))]
pub(crate) fn coarse_time() -> Duration {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed()
}
