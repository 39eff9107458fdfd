//! A block of memory that is held back, so that a program outlives the failure of a small allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

const CUSHION: Layout = Layout::new::<[u8; 4 << 20]>();

static HELD: AtomicPtr<u8> = AtomicPtr::new(null_mut());

/// The system's allocator, with 4 MiB of untouched memory that it gives up when a small block is refused.
///
/// `Vec` ends the program if it gets no memory. A short job that starts only when [`Self::is_ready`] says so, and
/// takes less than the cushion, never meets that end, and needs no [`Context`](crate::Context).
///
/// ```
/// use cyclotome::memory::{CountingAllocator, CushionedAllocator};
///
/// #[global_allocator]
/// static ALLOCATOR: CountingAllocator<CushionedAllocator> = CountingAllocator(CushionedAllocator);
///
/// assert!(CushionedAllocator::is_ready());
/// ```
#[derive(Debug, Default)]
pub struct CushionedAllocator;

impl CushionedAllocator {
    /// Whether the cushion is held, or can be taken now. It costs one load while it is held.
    #[inline]
    #[must_use]
    pub fn is_ready() -> bool {
        !HELD.load(Ordering::Relaxed).is_null() || take()
    }
}

#[cold]
fn take() -> bool {
    // SAFETY: the size of the layout is not zero.
    let block = unsafe { System.alloc(CUSHION) };
    replace(block);
    !block.is_null()
}

#[cold]
fn replace(block: *mut u8) {
    let old = HELD.swap(block, Ordering::AcqRel);
    if !old.is_null() {
        // SAFETY: `take` allocated it with this layout, and the swap gave it to this thread alone.
        unsafe { System.dealloc(old, CUSHION) };
    }
}

#[inline]
fn retried(size: usize, attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let block = attempt();
    if !block.is_null() || size > CUSHION.size() / 2 {
        return block;
    }
    replace(null_mut());
    attempt()
}

// SAFETY: each method passes its arguments to `System` and returns its result. An attempt that fails changes
// nothing, so it may be repeated.
unsafe impl GlobalAlloc for CushionedAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc`.
        retried(layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc_zeroed`.
        retried(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `realloc`, and every block came from `System`.
        retried(new_size, || unsafe { System.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`, and every block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}
