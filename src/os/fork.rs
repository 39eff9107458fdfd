//! Notices `fork()`, whose child has one thread and whatever locks the others held.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

static FORKS: AtomicU32 = AtomicU32::new(0);
/// The thread that came through the last fork.
#[cfg_attr(not(unix), allow(dead_code))]
static SURVIVOR: AtomicUsize = AtomicUsize::new(0);

/// How many forks lie between this process and the one that loaded the library.
#[inline]
pub(crate) fn count() -> u32 {
    FORKS.load(Relaxed)
}

/// Whether this thread was copied from the parent, where it may have belonged to a pool.
#[cfg(feature = "parallel")]
pub(crate) fn is_survivor() -> bool {
    #[cfg(unix)]
    return count() > 0 && SURVIVOR.load(Relaxed) == this_thread();
    #[cfg(not(unix))]
    false
}

#[cfg(unix)]
fn this_thread() -> usize {
    // SAFETY: the call has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

/// Runs when the library is loaded: the program may start rayon's pool and fork before it first calls us.
#[cfg(unix)]
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static WATCH: extern "C" fn() = {
    extern "C" fn in_child() {
        SURVIVOR.store(this_thread(), Relaxed);
        FORKS.fetch_add(1, Relaxed);
    }
    extern "C" fn watch() {
        // SAFETY: the handler only writes atomics, which the child of a fork may do.
        unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    }
    watch
};
