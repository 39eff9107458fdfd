//! Counts the memory in use, ends the program before it goes far past the limit, and tells a lack of memory from
//! a crash.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use cyclotome::memory::{self, CountingAllocator};

use crate::failure::shortage;
use crate::limits;

/// Room above a small limit, for the buffers of the program itself.
const LEAST_MARGIN: u64 = 4 << 20;

#[global_allocator]
static ALLOCATOR: CountingAllocator<Guarded> = CountingAllocator(Guarded);

static CEILING: AtomicU64 = AtomicU64::new(u64::MAX);

/// Sets a ceiling a little above the limit on memory. A job stops in good order at a checkpoint of the library.
/// The ceiling is for what it allocates between two, as num-bigint does.
pub fn enforce_limit() {
    let limit = limits::memory();
    CEILING.store(limit.saturating_add((limit / 16).max(LEAST_MARGIN)), Relaxed);
}

/// The system's allocator, up to the ceiling.
struct Guarded;

// SAFETY: each method passes its arguments to `System` and returns its result, so it keeps the same contract.
// None unwinds.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc`.
        guarded(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc_zeroed`.
        guarded(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `realloc`, and every block came from `System`.
        guarded(new_size.saturating_sub(layout.size()), || unsafe { System.realloc(block, layout, new_size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`, and every block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The block from `allocate`, which adds `growth` bytes to those in use.
#[inline]
fn guarded(growth: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let needed = memory::allocated() + growth as u64;
    if needed > CEILING.load(Relaxed) {
        stop(needed);
    }
    let block = allocate();
    #[cfg(unix)]
    if block.is_null() {
        take_abort_for_refusal();
    }
    block
}

#[cold]
fn stop(needed: u64) {
    thread_local!(static IS_REPORTING: Cell<bool> = const { Cell::new(false) });
    static IS_STOPPING: AtomicBool = AtomicBool::new(false);
    // The message needs memory too.
    if IS_REPORTING.replace(true) {
        return;
    }
    if !IS_STOPPING.swap(true, Relaxed) {
        shortage("the work so far", needed.into()).exit();
    }
    // Another thread is reporting. The wait is bounded, since it may need a lock that this one holds.
    std::thread::sleep(Duration::from_secs(1));
}

/// A failure of the system cannot end the program at once, since the caller may recover or have a better message.
/// One that does not prints the size and aborts.
#[cfg(unix)]
fn take_abort_for_refusal() {
    extern "C" fn refuse(_signal: libc::c_int) {
        signal_hook::low_level::exit(crate::failure::REFUSED.into())
    }
    // SAFETY: the call allocates nothing, and the handler makes one call that a handler may make.
    unsafe { libc::signal(libc::SIGABRT, refuse as extern "C" fn(libc::c_int) as libc::sighandler_t) };
}
