//! The only door to rayon.

#[cfg(feature = "parallel")]
pub(super) use threaded::{for_each_index, join, threads};
#[cfg(not(feature = "parallel"))]
pub(super) use unthreaded::{for_each_index, join, threads};

#[cfg(feature = "parallel")]
mod threaded {
    use std::error::Error;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
    use std::sync::{OnceLock, mpsc};

    use rayon::prelude::*;

    use crate::arch::StandardFloats;
    use crate::os::{fork, watcher};
    use crate::runtime::progress::{POLL_INTERVAL, checkpoint};

    /// The size of the current pool, or 1 if it has no threads in this process.
    pub(crate) fn threads() -> usize {
        let is_alive =
            if rayon::current_thread_index().is_some() { !fork::is_survivor() } else { has_global_pool() };
        if is_alive { rayon::current_num_threads() } else { 1 }
    }

    fn has_global_pool() -> bool {
        /// The count of forks in the first process to ask. A child of that process has none of the pool's
        /// threads, and would wait for ever on `STARTED` if it was forked during the start.
        static OWNER: AtomicU32 = AtomicU32::new(u32::MAX);
        static STARTED: OnceLock<bool> = OnceLock::new();
        if OWNER.load(Relaxed) == u32::MAX {
            OWNER.store(fork::count(), Relaxed);
        }
        OWNER.load(Relaxed) == fork::count() && *STARTED.get_or_init(start_global_pool)
    }

    /// Starts rayon's global pool and says whether it has threads. Left to itself, rayon panics if it gets none.
    fn start_global_pool() -> bool {
        // On WebAssembly rayon falls back to the calling thread by itself.
        if cfg!(target_family = "wasm") {
            return true;
        }
        match rayon::ThreadPoolBuilder::new().build_global() {
            Ok(()) => true,
            Err(refusal) if refusal.source().is_some() => false,
            // The program has already tried to start the pool. If the process has forked, the threads may have
            // stayed in the parent. If that try failed, rayon panics when it is asked for their number.
            Err(_) => fork::count() == 0 && std::panic::catch_unwind(rayon::current_num_threads).is_ok(),
        }
    }

    /// Lets a job on any thread run under the watcher of the thread that made it.
    type Watched<'a> = &'a (dyn Fn(&mut dyn FnMut()) + Sync);

    /// Runs `fork`, which hands jobs to rayon.
    fn in_pool(fork: &mut (dyn FnMut(Watched) + Send)) {
        watcher::with(|current| {
            // A worker has the floating-point environment of whoever started it.
            let run = |job: &mut dyn FnMut()| {
                let _floats = StandardFloats::enter();
                job();
            };
            let Some(current) = current else { return fork(&run) };
            let mut fork = || {
                fork(&|job| {
                    watcher::set(Some(current), || {
                        checkpoint();
                        run(job);
                    });
                });
            };
            // While a thread waits in rayon it runs other callers' jobs, which this watcher must not stop.
            watcher::set(None, || {
                if rayon::current_thread_index().is_some() || !current.is_polled_on_this_thread() {
                    return fork();
                }
                let (running, ended) = mpsc::channel::<()>();
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| {
                        let _running = running;
                        fork();
                    });
                    while ended.recv_timeout(POLL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                        // The answer is kept, and the jobs meet it at their checkpoints.
                        current.wants_stop(0);
                    }
                });
            });
        });
    }

    pub(crate) fn join(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
        in_pool(&mut |watched| _ = rayon::join(|| watched(a), || watched(b)));
    }

    /// A few items are likely to be large and unequal, so each of them can be stolen alone.
    pub(crate) fn for_each_index(len: usize, job: &(dyn Fn(usize) + Sync)) {
        in_pool(&mut |watched| {
            (0..len).into_par_iter().with_max_len(len / 64 + 1).for_each(|index| watched(&mut || job(index)));
        });
    }
}

#[cfg(not(feature = "parallel"))]
mod unthreaded {
    pub(crate) fn threads() -> usize {
        1
    }

    pub(crate) fn join(a: &mut dyn FnMut(), b: &mut dyn FnMut()) {
        a();
        b();
    }

    pub(crate) fn for_each_index(len: usize, job: &dyn Fn(usize)) {
        (0..len).for_each(job);
    }
}
