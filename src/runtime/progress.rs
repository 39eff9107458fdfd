//! Progress, cancellation and the limit on memory for every call under [`Context::run`](super::Context::run).
//!
//! A long call opens a [`Task`] if it knows its work ahead, and calls [`advance`] or [`checkpoint`]
//! every few milliseconds. Either may unwind, so neither belongs where something shared is half changed.
//! Arithmetic on big numbers calls [`meter`], and so may unwind too.
//! With nobody watching, each costs one read of a thread-local.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::limit::Limit;
use crate::error::{Error, Result};
use crate::os::clock::coarse_time;
use crate::os::watcher::{self, Stop, Watcher};
pub(crate) use crate::os::watcher::{meter, pace};

/// How many times a task is reported at most, beside its start.
pub(super) const REPORTS: u64 = 1 << 10;
/// The least time before the first poll, and between two.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// The kinds of task, each with a unit of its own. Work counts only towards a task of its kind.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    /// Bits of an exponent.
    Power,
    /// Digits, at each level of a conversion.
    Digits,
    /// Pairs of limbs.
    Schoolbook,
    /// See [`karatsuba_work`].
    Karatsuba,
    /// The same in terms of a polynomial.
    PolynomialKaratsuba,
    /// Pairs of terms.
    PolynomialSchoolbook,
    /// The pointwise products in a Fermat ring.
    Residues,
    /// The primes of one product.
    Primes,
    /// The vectors of a floating transform.
    Vectors,
    /// The parts of an uneven product.
    Parts,
    /// The bands and rows of a product past memory.
    Blocks,
    /// A call that reports by other means, or not at all: its inner tasks would mislead.
    #[cfg_attr(not(feature = "expr"), allow(dead_code))]
    Silent,
}

/// Karatsuba's cost for these lengths, with 1 for a product of single items.
pub(crate) fn karatsuba_work(a: usize, b: usize) -> u64 {
    (a.max(b) as f64 * (a.min(b) as f64).powf(1.5f64.log2())) as u64
}

/// Work under way, until this is dropped. Only the outermost task is reported, together with any of
/// its kind that run beside it.
#[must_use]
pub(crate) struct Task {
    counts: bool,
}

impl Task {
    /// Opens a task of `total` work, unless it is not `large`.
    #[inline]
    pub(crate) fn begin(large: bool, kind: Work, total: impl FnOnce() -> u64) -> Self {
        let begin = |watcher: &dyn Watcher| watcher.begin(kind as u8, total());
        Self { counts: large && watcher::with(|watcher| watcher.is_some_and(begin)) }
    }

    /// Keeps the tasks within from being reported.
    #[inline]
    #[cfg_attr(not(feature = "expr"), allow(dead_code))]
    pub(crate) fn silent(large: bool) -> Self {
        Self::begin(large, Work::Silent, || 0)
    }
}

impl Drop for Task {
    #[inline]
    fn drop(&mut self) {
        if self.counts {
            watcher::with(|watcher| watcher.map(Watcher::end));
        }
    }
}

/// A [`checkpoint`] after `work` more is done.
#[inline]
pub(crate) fn advance(kind: Work, work: u64) {
    watcher::with(|watcher| watcher.map(|watcher| watcher.advance(kind as u8, work)));
    checkpoint();
}

/// Unwinds to [`run`] if the caller wants to stop, or the job has passed its limit on memory.
#[inline]
pub(crate) fn checkpoint() {
    watcher::checkpoint(0);
}

/// A [`checkpoint`] that also fails, for a build in which nothing unwinds.
#[inline]
pub(super) fn check() -> Result<()> {
    let Some(stop) = watcher::with(|watcher| watcher?.wants_stop(0)) else { return Ok(()) };
    stop.unwind();
    Err(Error::stopped(stop))
}

/// The caller's ways to stop and follow the work.
#[derive(Clone, Copy)]
pub(super) struct Hooks<'a> {
    pub(super) flag: Option<&'a AtomicBool>,
    pub(super) poll: Option<&'a (dyn Fn() -> bool + Sync)>,
    pub(super) report: Option<&'a (dyn Fn(u64, u64) + Sync)>,
}

/// Runs `job` under `hooks`, with at most so much more `memory`. Whatever stops a run around this one stops this one too.
pub(super) fn run(hooks: Hooks, memory: Option<u64>, job: &mut dyn FnMut()) -> Result<()> {
    if memory.is_none() && matches!(hooks, Hooks { flag: None, poll: None, report: None }) {
        job();
        return Ok(());
    }
    watcher::with(|outer| {
        let run = Run {
            hooks,
            outer,
            poller: hooks.poll.map(|_| this_thread()),
            limit: memory.map(Limit::new),
            stopped: OnceLock::new(),
            next_poll: AtomicU64::new(0),
            tally: Mutex::default(),
        };
        if run.known_stop().is_none()
            && let Err(payload) = catch_unwind(AssertUnwindSafe(|| watcher::set(Some(&run), job)))
        {
            let stop = payload.downcast::<Stop>().unwrap_or_else(|panic| resume_unwind(panic));
            return Err(Error::stopped(*stop));
        }
        run.known_stop().map_or(Ok(()), |stop| Err(Error::stopped(stop)))
    })
}

struct Run<'a> {
    hooks: Hooks<'a>,
    outer: Option<&'a dyn Watcher>,
    poller: Option<ThreadId>,
    limit: Option<Limit>,
    stopped: OnceLock<Stop>,
    /// In milliseconds of the coarse clock, or 0 before the first checkpoint. Only the poller uses it.
    next_poll: AtomicU64,
    tally: Mutex<Tally>,
}

/// The sum of the open tasks that count.
#[derive(Default)]
struct Tally {
    open: usize,
    kind: u8,
    done: u64,
    total: u64,
}

/// `thread::current` would count a reference at every checkpoint.
fn this_thread() -> ThreadId {
    thread_local!(static ID: ThreadId = thread::current().id());
    ID.with(|id| *id)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run<'_> {
    /// The cause that is known without asking anybody.
    fn known_stop(&self) -> Option<Stop> {
        let is_flagged = || self.hooks.flag.is_some_and(|flag| flag.load(Relaxed));
        self.stopped.get().copied().or_else(|| is_flagged().then_some(Stop::Cancelled))
    }

    fn is_poller(&self) -> bool {
        self.poller.is_some_and(|poller| poller == this_thread())
    }

    fn is_time_to_poll(&self) -> bool {
        let now = coarse_time();
        let next = self.next_poll.load(Relaxed);
        let is_due = now.as_millis() as u64 >= next;
        if is_due {
            self.next_poll.store((now + POLL_INTERVAL).as_millis() as u64, Relaxed);
        }
        is_due && next != 0
    }

    /// The hooks run unwatched, since they may call the library themselves.
    fn report(&self, tally: &Tally) {
        if let Some(report) = self.hooks.report.filter(|_| tally.total > 0) {
            watcher::set(None, || report(tally.done, tally.total));
        }
    }
}

impl Watcher for Run<'_> {
    fn wants_stop(&self, more: u64) -> Option<Stop> {
        let polled = |poll| self.is_poller() && self.is_time_to_poll() && watcher::set(None, poll);
        // The inner limit comes first, so that a block which it refuses does not stop the outer job too.
        let stop = self
            .known_stop()
            .or_else(|| self.limit.as_ref()?.admit(more).err())
            .or_else(|| self.outer?.wants_stop(more))
            .or_else(|| self.hooks.poll.is_some_and(polled).then_some(Stop::Cancelled))?;
        Some(*self.stopped.get_or_init(|| stop))
    }

    fn is_polled_on_this_thread(&self) -> bool {
        self.is_poller() || self.outer.is_some_and(Watcher::is_polled_on_this_thread)
    }

    fn begin(&self, kind: u8, work: u64) -> bool {
        if self.hooks.report.is_none() {
            return false;
        }
        let mut tally = lock(&self.tally);
        if tally.open == 0 {
            *tally = Tally { open: 0, kind, done: 0, total: work };
            self.report(&tally);
        } else if tally.kind == kind {
            tally.total = tally.total.saturating_add(work);
        } else {
            return false;
        }
        tally.open += 1;
        true
    }

    fn advance(&self, kind: u8, work: u64) {
        if self.hooks.report.is_none() {
            return;
        }
        let mut tally = lock(&self.tally);
        if tally.open > 0 && tally.kind == kind {
            // Some totals are estimates.
            let done = tally.done.saturating_add(work).min(tally.total);
            let spacing = tally.total.div_ceil(REPORTS).max(1);
            if std::mem::replace(&mut tally.done, done) / spacing != done / spacing {
                self.report(&tally);
            }
        }
    }

    fn end(&self) {
        lock(&self.tally).open -= 1;
    }
}
