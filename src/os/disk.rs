//! What the operating system knows about a file system.

use std::path::Path;

/// The bytes that an ordinary user may still write to the file system of `path`.
#[cfg(any(unix, windows))]
pub(crate) fn free_bytes(path: &Path) -> Option<u64> {
    // Some network file systems report no blocks at all.
    fs4::statvfs(path).ok().filter(|space| space.total_space() > 0).map(|space| space.available_space())
}

#[cfg(not(any(unix, windows)))]
pub(crate) fn free_bytes(_: &Path) -> Option<u64> {
    None
}

/// Has Linux forget its copy of a file that has been synced, so that the next read goes to the disk or the server.
#[cfg(feature = "mpi")]
pub(crate) fn drop_cached_pages(_file: &std::fs::File) {
    #[cfg(target_os = "linux")]
    // SAFETY: the descriptor is open, and this advice changes no data.
    unsafe {
        libc::posix_fadvise(std::os::fd::AsRawFd::as_raw_fd(_file), 0, 0, libc::POSIX_FADV_DONTNEED)
    };
}
