//! What a caller allows a long computation, and how it follows it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use super::progress::{self, Hooks, REPORTS};
use crate::arch::StandardFloats;
use crate::error::{Error, Result};

/// The memory that an evaluation may use, what stops it, and where its progress goes.
///
/// Formulas take one as an argument. [`Context::run`] puts any other call under one.
///
/// ```
/// # #[cfg(feature = "expr")] {
/// use std::sync::atomic::AtomicBool;
/// use cyclotome::expr::{Context, ErrorKind, Formula};
///
/// let stop = AtomicBool::new(false);
/// let show = |done, total| eprintln!("{done} of {total}");
/// let context = Context::new().memory(1 << 20).cancel_on(&stop).progress(&show);
/// let error = Formula::parse("3^10^8").unwrap().integer(None, &context).unwrap_err();
/// assert!(matches!(error.kind(), ErrorKind::OutOfMemory { .. }));
/// # }
/// ```
#[derive(Clone, Copy)]
pub struct Context<'a> {
    memory: Option<u64>,
    hooks: Hooks<'a>,
}

impl<'a> Context<'a> {
    /// Never stops and reports nothing. It refuses only a step that is known ahead to need over 1 TiB.
    pub const fn new() -> Self {
        Self { memory: None, hooks: Hooks { flag: None, poll: None, report: None } }
    }

    /// Stops with [`Error::MemoryLimit`] rather than hold more than `bytes` beyond what the process held at
    /// the start. What the [`cache`](crate::cache) keeps is freed first.
    ///
    /// With a [`CountingAllocator`](crate::memory::CountingAllocator) all that the process allocates meanwhile
    /// counts, on any thread, and the job also stops before a `ulimit` would make an allocation fail.
    /// Without one, only a result or a single block that is larger than `bytes` is refused.
    #[must_use]
    pub const fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Stops with an error once `flag` is set, and stays set.
    #[must_use]
    pub const fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { hooks: Hooks { flag: Some(flag), ..self.hooks }, ..self }
    }

    /// Stops with an error once `poll` returns true. Only the thread that started the work calls it, at
    /// most 50 times a second and not at all in a short call, so it may ask an interpreter for its signals.
    #[must_use]
    pub const fn cancel_when(self, poll: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { hooks: Hooks { poll: Some(poll), ..self.hooks }, ..self }
    }

    /// Calls `report(done, total)` now and then, from any thread, during each task whose work is known
    /// ahead: a range, a modular power, a conversion of digits, a large product. Of nested tasks only the
    /// outermost reports. Each starts with `done` = 0 and has a unit of its own.
    #[must_use]
    pub const fn progress(self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self { hooks: Hooks { report: Some(report), ..self.hooks }, ..self }
    }

    /// Runs `job` so that every call of this library in it reports its progress, can be cancelled and
    /// keeps to the allowance of memory, also one that returns no `Result`.
    ///
    /// `job` runs in the standard floating-point environment, and the caller gets its own back.
    ///
    /// A call is stopped by unwinding, without the panic hook: what `job` was writing to is left with
    /// arbitrary values, and a mutex that it holds is poisoned. Under `panic = "abort"` only
    /// formulas stop early; any other job runs to its end before the error is returned.
    ///
    /// The context follows the library's own threads but not yours. If you use rayon, call `run` inside
    /// each of your parallel jobs and not around them: a thread that waits for them takes on unrelated work.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`], [`Error::MemoryLimit`], and [`Error::OutOfMemory`] from a call with no `Result`.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicBool, Ordering};
    /// use cyclotome::{BigUint, Context, Error, int};
    ///
    /// let stop = AtomicBool::new(false);
    /// let stop_halfway = |done, total| stop.store(done > total / 2, Ordering::Relaxed);
    /// let context = Context::new().progress(&stop_halfway).cancel_on(&stop);
    /// let huge = BigUint::from(3u8) << 3_000_000;
    /// assert_eq!(context.run(|| int::to_string(&huge, 10)), Err(Error::Cancelled));
    /// ```
    pub fn run<T>(&self, job: impl FnOnce() -> T) -> Result<T> {
        let _floats = StandardFloats::enter();
        let mut job = Some(job);
        let mut result = None;
        progress::run(self.hooks, self.memory, &mut || result = job.take().map(|job| job()))?;
        Ok(result.expect("the job ran"))
    }
}

#[cfg_attr(not(feature = "expr"), allow(dead_code, reason = "formulas use them all"))]
impl Context<'_> {
    /// The same, but a single step may take no more than `bytes`.
    pub(crate) fn at_most(self, bytes: u64) -> Self {
        self.memory(self.allowance().min(bytes))
    }

    pub(crate) fn allowance(&self) -> u64 {
        self.memory.unwrap_or(1 << 40)
    }

    /// Whether `bytes` are within the allowance, whatever the job holds now.
    pub(crate) fn fits(&self, bytes: f64) -> bool {
        // Bookkeeping is not worth a refusal.
        bytes <= self.allowance().max(1 << 15) as f64
    }

    /// Refuses `what` unless its `bytes` are within the allowance.
    pub(crate) fn allow(&self, what: impl fmt::Display, bytes: f64) -> Result<()> {
        if self.fits(bytes) {
            return self.check();
        }
        let needed = if bytes.is_nan() { u128::MAX } else { bytes as u128 };
        Err(Error::MemoryLimit { what: what.to_string(), needed, allowed: self.allowance() })
    }

    /// Refuses a result whose size is extrapolated from a part of it, if even half of that is past the allowance.
    /// Anything closer is left to the count.
    pub(crate) fn foresee(&self, what: impl fmt::Display, bytes: f64) -> Result<()> {
        if self.fits(bytes / 2.0) { self.check() } else { self.allow(what, bytes) }
    }

    /// Fails once the job must stop.
    pub(crate) fn check(&self) -> Result<()> {
        progress::check()?;
        if self.hooks.flag.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// [`Self::check`], after `done` of `total` steps.
    pub(crate) fn step(&self, done: u64, total: u64) -> Result<()> {
        let spacing = (total / REPORTS).next_power_of_two();
        if let Some(report) = self.hooks.report.filter(|_| done & (spacing - 1) == 0) {
            report(done, total);
        }
        self.check()
    }
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("memory", &self.memory).finish_non_exhaustive()
    }
}
