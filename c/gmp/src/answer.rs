//! Runs one call on the library, or finds that GMP must have it.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};

use cyclotome::{Context, Error, Result, cache, int};

use crate::function::Function;
use crate::signals::{self, Signals};
use crate::tuning::{INTERRUPTIBLE_LIMBS, KEEPING_LIMBS};
use crate::{host, settings, shared};

/// The work of a call, and its return value.
///
/// It may be stopped inside any call of the library, and then run again or given to GMP. So until the last
/// of those has returned, it writes nothing that an operand may share.
type Job<'a> = &'a mut dyn FnMut() -> Result<usize>;

#[derive(Clone, Copy)]
enum Outcome {
    Answered(usize),
    /// By these signals.
    Interrupted(Signals),
    Declined,
}

/// The signals whose handlers have returned to us, as a timer's does. No call starts again for their sake.
static HARMLESS: AtomicU32 = AtomicU32::new(0);

/// The value of `job`, whose operands have so many `limbs` in all, or `None` if GMP must do the work.
pub(crate) fn answer(function: &Function, limbs: usize, job: Job) -> Option<usize> {
    thread_local!(static IS_BUSY: Cell<bool> = const { Cell::new(false) });
    let mut ignored = HARMLESS.load(Relaxed);
    let value = loop {
        let mut outcome = Outcome::Declined;
        // The handler of a signal that we do not defer may have called GMP, or jumped out of an earlier call.
        // Either way a lock may be held that this thread would wait on for ever.
        if !IS_BUSY.get() {
            signals::deferring(&mut |deferred| {
                IS_BUSY.set(true);
                outcome = caught(function, limbs, job, deferred & !ignored);
                IS_BUSY.set(false);
            });
        }
        match outcome {
            Outcome::Answered(value) => break Some(value),
            Outcome::Declined => break None,
            Outcome::Interrupted(signals) => {
                // The handlers have run and returned, so the host still wants its answer. A later Ctrl-C may not.
                ignored |= signals;
                HARMLESS.fetch_or(signals & !(1 << libc::SIGINT), Relaxed);
            }
        }
    };
    // Threads would contend for the counts, so they are kept only on request.
    if settings::reports() {
        (if value.is_some() { &function.answered } else { &function.declined }).fetch_add(1, Relaxed);
        function.largest.fetch_max(value.map_or(0, |_| limbs), Relaxed);
    }
    value
}

/// Apart from its callers, so that their frames have nothing to do when the host unwinds them.
#[inline(never)]
fn caught(function: &Function, limbs: usize, job: Job, heeded: Signals) -> Outcome {
    let guarded = || {
        if !host::has_stack() || !host::has_memory(function.kind.peak_bytes(limbs)) || !is_ready() {
            return Outcome::Declined;
        }
        let outcome = run(limbs, job, heeded);
        // Under a limit, what we keep might be what the host lacks next.
        if limbs >= KEEPING_LIMBS && host::has_memory_limit() {
            cache::release();
        }
        outcome
    };
    catch_unwind(AssertUnwindSafe(guarded)).unwrap_or(Outcome::Declined)
}

fn run(limbs: usize, job: Job, heeded: Signals) -> Outcome {
    let waiting = AtomicU32::new(0);
    let poll = || {
        waiting.store(signals::waiting(heeded), Relaxed);
        waiting.load(Relaxed) != 0
    };
    let is_interruptible = limbs >= INTERRUPTIBLE_LIMBS && heeded != 0;
    let context = if is_interruptible { Context::new().cancel_when(&poll) } else { Context::new() };
    // A job that ends counts even if a signal came too late to stop it, since it may have overwritten its operands.
    let mut result = Err(Error::Cancelled);
    _ = context.run(|| result = job());
    match (result, waiting.load(Relaxed)) {
        (Ok(value), _) => Outcome::Answered(value),
        (Err(_), 0) => Outcome::Declined,
        (Err(_), signals) => Outcome::Interrupted(signals),
    }
}

/// Sets the library up at the first call. Other threads go to GMP meanwhile and never wait, since the child of
/// a fork would wait for ever.
fn is_ready() -> bool {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    static IS_READY: AtomicBool = AtomicBool::new(false);
    if !IS_READY.load(Acquire) && !HAS_BEGUN.swap(true, Relaxed) {
        let start = || shared::start_pool(settings::threads());
        match if settings::threads() == 1 { start() } else { signals::blocking_all(start) } {
            Ok(()) => {
                // The library chooses its kernels at its first product, and that does make others wait.
                int::mul_limbs(&mut [0; 65], &[1; 64], &[1]);
                IS_READY.store(true, Release);
            }
            Err(error) => settings::say(&format!("{error}, so GMP gets every call")),
        }
    }
    IS_READY.load(Acquire)
}
