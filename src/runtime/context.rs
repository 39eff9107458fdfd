//! What a caller allows a long computation, and how it follows it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

/// How many times a count of steps is reported at most.
const REPORTS: u64 = 1 << 10;

/// The memory that an evaluation may use, a flag that stops it, and where its progress goes.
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
    memory: u64,
    cancel: Option<&'a AtomicBool>,
    progress: Option<&'a (dyn Fn(u64, u64) + Sync)>,
}

impl<'a> Context<'a> {
    /// Allows 1 TiB, never stops, and reports nothing.
    pub const fn new() -> Self {
        Self { memory: 1 << 40, cancel: None, progress: None }
    }

    /// Refuses any step whose peak is estimated at more than `bytes`.
    #[must_use]
    pub const fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Stops with an error once `flag` is set, and stays set. It is read between steps, so a single
    /// huge product or power runs to its end first.
    #[must_use]
    pub const fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Calls `report(done, total)` now and then during each long run of steps, such as a range.
    #[must_use]
    pub const fn progress(self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self { progress: Some(report), ..self }
    }

    /// The same, with no more than `bytes` of memory.
    pub(crate) fn at_most(self, bytes: u64) -> Self {
        self.memory(self.memory.min(bytes))
    }

    pub(crate) fn fits(&self, bytes: f64) -> bool {
        // Bookkeeping is not worth a refusal.
        bytes <= self.memory.max(1 << 15) as f64
    }

    pub(crate) fn allow(&self, what: impl fmt::Display, bytes: f64) -> Result<()> {
        if self.fits(bytes) {
            return self.check();
        }
        let needed = if bytes.is_nan() { u128::MAX } else { bytes as u128 };
        Err(Error::MemoryLimit { what: what.to_string(), needed, allowed: self.memory })
    }

    /// Fails once the caller has cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// [`Self::check`], after `done` of `total` steps.
    pub(crate) fn step(&self, done: u64, total: u64) -> Result<()> {
        let spacing = (total / REPORTS).next_power_of_two();
        if let Some(report) = self.progress.filter(|_| done & (spacing - 1) == 0) {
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
