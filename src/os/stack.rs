//! The room on the stack of a thread.

use std::ops::Range;

thread_local! {
    // To ask may mean reading a file, so each thread does it once.
    static BOUNDS: Option<Range<usize>> = bounds();
}

/// The bytes by which this thread's stack may still grow, on Linux and macOS. O(1) after a thread's first call.
///
/// ```
/// let thread = std::thread::Builder::new().stack_size(1 << 20).spawn(cyclotome::memory::stack_left)?;
/// assert!(thread.join().unwrap().is_none_or(|bytes| (1 << 19..1 << 21).contains(&bytes)));
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use]
pub fn stack_left() -> Option<usize> {
    let marker = 0u8;
    let here = (&raw const marker).addr();
    // A coroutine may run on a stack of its own, whose size nobody knows.
    BOUNDS.with(|bounds| {
        bounds.as_ref().filter(|bounds| bounds.contains(&here)).map(|bounds| here - bounds.start)
    })
}

#[cfg(all(target_os = "linux", not(miri)))]
fn bounds() -> Option<Range<usize>> {
    let mut attributes = std::mem::MaybeUninit::uninit();
    let mut bottom = std::ptr::null_mut();
    let mut size = 0;
    // SAFETY: the first call fills the attributes, and only if it succeeds are they read and destroyed.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut bottom, &raw mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    Some(bottom.addr()..bottom.addr() + size)
}

#[cfg(all(target_os = "macos", not(miri)))]
fn bounds() -> Option<Range<usize>> {
    // SAFETY: the calling thread is alive, which is all that these calls require.
    unsafe {
        let top = libc::pthread_get_stackaddr_np(libc::pthread_self()).addr();
        Some(top - libc::pthread_get_stacksize_np(libc::pthread_self())..top)
    }
}

#[cfg(any(miri, not(any(target_os = "linux", target_os = "macos"))))]
fn bounds() -> Option<Range<usize>> {
    None
}
