//! A borrowed value in a thread-local, so that a call reaches it without an argument at every level.

use std::cell::Cell;

/// Whoever follows the calls on a thread. `runtime::progress` gives the methods their meaning.
pub(crate) trait Watcher: Sync {
    fn wants_stop(&self) -> bool;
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
