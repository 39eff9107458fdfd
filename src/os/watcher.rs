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

/// The work between two checkpoints of [`meter`].
const METERED_LIMBS: usize = 1 << 14;

thread_local! {
    static METERED: Cell<usize> = const { Cell::new(0) };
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

/// Counts work on a number of so many `limbs`, which is about to be made, and meets a [`checkpoint`] after enough
/// of it. The basic operations on big numbers call this, so a loop over them needs no checkpoint of its own.
#[inline]
pub(crate) fn meter(limbs: usize) {
    #[cold]
    #[inline(never)]
    fn look(limbs: usize) {
        METERED.set(0);
        checkpoint((limbs as u64).saturating_mul(8));
    }
    const CALL_LIMBS: usize = 16;
    match METERED.get() + limbs + CALL_LIMBS {
        total @ ..METERED_LIMBS => METERED.set(total),
        _ => look(limbs),
    }
}

/// [`meter`] for one item of a loop, if it is a big number of unknown size. Loops over words are quick without.
#[inline(always)]
pub(crate) fn pace<T>() {
    if const { std::mem::needs_drop::<T>() } {
        meter(METERED_LIMBS / 16);
    }
}
