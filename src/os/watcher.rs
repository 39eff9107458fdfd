//! A borrowed value in a thread-local, so that a call reaches it without an argument at every level.

use std::cell::Cell;

/// Why a job ends early. It is also the payload of the unwinding.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    Cancelled,
    MemoryLimit { needed: u64, allowed: u64 },
    OutOfMemory { bytes: u128 },
}

impl Stop {
    /// Returns only where unwinding is impossible.
    #[cold]
    pub(crate) fn unwind(self) {
        // A destructor may call the library, and a second panic would abort.
        if cfg!(panic = "unwind") && !std::thread::panicking() {
            std::panic::resume_unwind(Box::new(self));
        }
    }
}

/// Whoever follows the calls on a thread. `runtime::progress` gives the methods their meaning.
pub(crate) trait Watcher: Sync {
    /// Whether the job, which is about to allocate `more` bytes, must stop. Once it must, it always must.
    fn wants_stop(&self, more: u64) -> Option<Stop>;
    #[cfg_attr(not(feature = "parallel"), allow(dead_code, reason = "only the pool asks"))]
    fn is_polled_on_this_thread(&self) -> bool;
    /// Whether the task counts, and so must be ended.
    fn begin(&self, kind: u8, work: u64) -> bool;
    fn advance(&self, kind: u8, work: u64);
    fn end(&self);
}

thread_local! {
    static CURRENT: Cell<Option<&'static dyn Watcher>> = const { Cell::new(None) };
}

/// Runs `job` with `watcher` as this thread's.
pub(crate) fn set<R>(watcher: Option<&dyn Watcher>, job: impl FnOnce() -> R) -> R {
    struct Restore(Option<&'static dyn Watcher>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }
    // SAFETY: the reference leaves `CURRENT` before this call returns or unwinds, and only `with` reads it.
    let watcher =
        unsafe { std::mem::transmute::<Option<&dyn Watcher>, Option<&'static dyn Watcher>>(watcher) };
    let _restore = Restore(CURRENT.replace(watcher));
    job()
}

/// Lends this thread's watcher to `job`, whose type cannot keep it.
#[inline]
pub(crate) fn with<R>(job: impl FnOnce(Option<&dyn Watcher>) -> R) -> R {
    job(CURRENT.get())
}

/// Unwinds if the job of this thread, which is about to allocate `more` bytes, must stop.
#[inline]
pub(crate) fn checkpoint(more: u64) {
    if let Some(stop) = with(|watcher| watcher?.wants_stop(more)) {
        stop.unwind();
    }
}

/// A [`checkpoint`] at every few items of a loop, if they are big numbers. A loop over words is too quick to need one.
#[inline(always)]
pub(crate) fn paced<T>(index: usize) {
    #[inline(never)]
    fn look() {
        checkpoint(0);
    }
    if const { std::mem::needs_drop::<T>() } && index % 16 == 15 {
        look();
    }
}
