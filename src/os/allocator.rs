//! Counts the bytes that the program holds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// A thread keeps its changes to itself until they add up to this, so small blocks touch nothing shared.
const BATCH: isize = 32 << 10;

static TOTAL: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    // It has no destructor and needs no setting up, so an allocator may use it at any time.
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
}

/// A global allocator that counts what another one hands out, so that [`Context::memory`](crate::Context::memory)
/// limits all that a job holds. It refuses nothing itself, and adds O(1) to each call.
///
/// ```
/// use cyclotome::memory::CountingAllocator;
/// use cyclotome::{BigUint, Context, Error, int};
///
/// #[global_allocator]
/// static ALLOCATOR: CountingAllocator = CountingAllocator(std::alloc::System);
///
/// let a = BigUint::from(3u8) << 800_000;
/// let squares = || Vec::from_iter((0..1000).map(|_| int::mul(&a, &a)));
/// assert!(matches!(Context::new().memory(10 << 20).run(squares), Err(Error::MemoryLimit { .. })));
/// ```
#[derive(Debug, Default)]
pub struct CountingAllocator<A = System>(pub A);

/// The bytes that the program holds through its [`CountingAllocator`], or 0 if it has none. Each thread
/// that has run leaves an error of up to 32 KiB. O(1).
///
/// ```
/// use cyclotome::memory::{self, CountingAllocator};
///
/// #[global_allocator]
/// static ALLOCATOR: CountingAllocator = CountingAllocator(std::alloc::System);
///
/// let block = std::hint::black_box(vec![1u8; 1 << 20]);
/// assert!(memory::allocated() >= block.len() as u64);
/// ```
#[must_use]
pub fn allocated() -> u64 {
    balance().max(0) as u64
}

/// [`allocated`] with its sign. A thread that ends takes its last batch along, so only differences are reliable.
#[inline]
pub(crate) fn balance() -> i64 {
    TOTAL.load(Relaxed) as i64
}

/// What a block takes from a typical heap: a word of header, steps of 16 bytes, and 32 at least.
/// Without this, a list of small big numbers would count at half its size.
#[inline]
fn footprint(size: usize) -> isize {
    ((size + 8 + 15) & !15).max(32) as isize
}

#[inline]
fn record(change: isize) {
    UNREPORTED.with(|unreported| {
        let sum = unreported.get().wrapping_add(change);
        if (-BATCH..BATCH).contains(&sum) {
            unreported.set(sum);
        } else {
            unreported.set(0);
            TOTAL.fetch_add(sum, Relaxed);
        }
    });
}

#[inline]
fn recorded(block: *mut u8, change: isize) -> *mut u8 {
    if !block.is_null() {
        record(change);
    }
    block
}

// SAFETY: each method passes its arguments to `A` and returns its result. Counting neither allocates nor unwinds.
unsafe impl<A: GlobalAlloc> GlobalAlloc for CountingAllocator<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc`.
        recorded(unsafe { self.0.alloc(layout) }, footprint(layout.size()))
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc_zeroed`.
        recorded(unsafe { self.0.alloc_zeroed(layout) }, footprint(layout.size()))
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let change = footprint(new_size).wrapping_sub(footprint(layout.size()));
        // SAFETY: the caller keeps the contract of `realloc`, and every block came from `A`.
        recorded(unsafe { self.0.realloc(block, layout, new_size) }, change)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-footprint(layout.size()));
        // SAFETY: the caller keeps the contract of `dealloc`, and every block came from `A`.
        unsafe { self.0.dealloc(block, layout) }
    }
}
