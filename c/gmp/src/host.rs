//! What we need to know about the process that we are in: its threads, stack and memory.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicU8, AtomicUsize, Ordering::Relaxed};

use cyclotome::memory::{stack_left, system};

use crate::shared::can_allocate;
use crate::tuning::{LARGE_BYTES, STACK_BYTES};

static MAIN_THREAD: AtomicUsize = AtomicUsize::new(0);
/// glibc's `__libc_single_threaded`, which it has had since 2.32.
static IS_SINGLE_THREADED: AtomicPtr<AtomicU8> = AtomicPtr::new(null_mut());

pub(crate) fn note_main_thread() {
    MAIN_THREAD.store(this_thread() as usize, Relaxed);
}

pub(crate) fn main_thread() -> libc::pthread_t {
    MAIN_THREAD.load(Relaxed) as libc::pthread_t
}

pub(crate) fn is_main_thread() -> bool {
    this_thread() == main_thread()
}

fn this_thread() -> libc::pthread_t {
    // SAFETY: the call has no preconditions.
    unsafe { libc::pthread_self() }
}

pub(crate) fn find_thread_flag() {
    // SAFETY: the name is a C string.
    let flag = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"__libc_single_threaded".as_ptr()) };
    IS_SINGLE_THREADED.store(flag.cast(), Relaxed);
}

pub(crate) fn may_have_threads() -> bool {
    // SAFETY: the flag is a byte that lives as long as the C library, and any thread may read it.
    unsafe { IS_SINGLE_THREADED.load(Relaxed).as_ref() }.is_none_or(|flag| flag.load(Relaxed) == 0)
}

/// Whether a call fits on the stack. On a stack that the thread did not start with, as in a coroutine, we
/// cannot tell, and assume so.
pub(crate) fn has_stack() -> bool {
    stack_left().is_none_or(|bytes| bytes >= STACK_BYTES)
}

/// Whether a call may take so many `bytes`. Some of its allocations cannot fail but by ending the program, and
/// past the memory of the machine or of a control group none fails at all: the process is killed.
pub(crate) fn has_memory(bytes: usize) -> bool {
    let is_free = || {
        let free = system::machine().bytes.min(system::enforced().map_or(u64::MAX, |left| left.bytes));
        bytes as u64 <= free.saturating_add(cyclotome::cache::size() as u64)
    };
    (bytes < LARGE_BYTES || is_free()) && can_allocate(bytes)
}

/// Whether a `ulimit` can make an allocation fail.
pub(crate) fn has_memory_limit() -> bool {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call writes only `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur != libc::RLIM_INFINITY
    })
}
