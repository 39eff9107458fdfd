//! Tells a lack of memory from a crash, though both end in an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;

use crate::failure::REFUSED;

/// The system's allocator. Once it has failed, an abort is a refusal.
struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: each method passes its arguments to `System` and returns its result, so it keeps the same contract.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc`.
        watched(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc_zeroed`.
        watched(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `realloc`, and every block came from `System`.
        watched(unsafe { System.realloc(block, layout, new_size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`, and every block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// A failure cannot end the program here, since the caller may have a better message. One that has none
/// prints the size and aborts.
fn watched(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        // SAFETY: the call allocates nothing, and the handler makes one call that a handler may make.
        unsafe { libc::signal(libc::SIGABRT, refuse as extern "C" fn(c_int) as libc::sighandler_t) };
    }
    block
}

extern "C" fn refuse(_signal: c_int) {
    signal_hook::low_level::exit(REFUSED.into())
}
