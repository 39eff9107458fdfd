//! What the operating system knows about a file system.

use std::path::Path;

/// The bytes that an ordinary user may still write to the file system of `path`.
#[cfg(unix)]
pub(crate) fn free_bytes(path: &Path) -> Option<u64> {
    let path = std::ffi::CString::new(path.as_os_str().as_encoded_bytes()).ok()?;
    let mut status = std::mem::MaybeUninit::uninit();
    // SAFETY: the path ends in a zero byte, and `status` is read only once the call has filled it.
    let status =
        unsafe { (libc::statvfs(path.as_ptr(), status.as_mut_ptr()) == 0).then(|| status.assume_init()) }?;
    // Some network file systems report no blocks at all.
    let free = u128::from(status.f_bavail) * u128::from(status.f_frsize);
    u64::try_from(free).ok().filter(|_| status.f_blocks > 0)
}

#[cfg(not(unix))]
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
