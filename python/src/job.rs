//! How a call of the library runs: within the memory there is, without the GIL, and until Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};
use std::{hint, panic, thread};

use cyclotome::memory::{CushionedAllocator, stack_left, system};
use cyclotome::{Backend, Context, Error, cache};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::failure::Result;

/// A job on fewer bytes ends about as soon as the GIL could be won back, and fits in the allocator's cushion.
pub const SMALL: u64 = 1 << 15;
/// The same for a job that only passes over its bytes.
const SMALL_PASS: u64 = 1 << 19;
/// A job on fewer may take less time than to read the system's limits.
const LARGE: u64 = 1 << 25;
/// How long such jobs rely on the last reading of those, if it left ample room.
const READING_LIFE: Duration = Duration::from_millis(250);
/// Room for a formula of the greatest depth.
const STACK_BYTES: usize = 1 << 24;
/// Room for a short one, and what each byte of its text may add.
const LEAST_STACK_BYTES: usize = 1 << 22;
const STACK_BYTES_A_BYTE: usize = 1 << 13;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// Runs a job whose operands and result take at least `bytes`, and whose time is about proportional to that.
#[inline]
pub fn run<T: Send>(py: Python, what: &str, bytes: u64, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    run_if(py, bytes < SMALL, what, bytes, job)
}

/// The same for a job as light as a sum.
#[inline]
pub fn run_pass<T: Send>(
    py: Python,
    what: &str,
    bytes: u64,
    job: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    run_if(py, bytes < SMALL_PASS, what, bytes, job)
}

/// Runs a job that `is_small` at once and with the GIL, and any other as a long one.
#[inline]
pub fn run_if<T: Send>(
    py: Python,
    is_small: bool,
    what: &str,
    bytes: u64,
    job: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    if is_small && CushionedAllocator::is_ready() { job() } else { run_long(py, what, bytes, job) }
}

/// Runs a job of any length, until a signal handler raises an exception or memory runs short.
#[inline(never)]
pub fn run_long<T: Send>(
    py: Python,
    what: &str,
    bytes: u64,
    job: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let mut job = Some(job);
    let mut result = None;
    watch(py, Context::new().memory(limit(what, bytes)?), &mut || result = job.take().map(|job| job()))?;
    result.expect("the job ran")
}

/// It is not generic, since every operator has a job of its own.
fn watch(py: Python, context: Context, job: &mut (dyn FnMut() + Send)) -> Result<()> {
    let raised = OnceLock::new();
    let poll = || handle_signals().map_err(|exception| raised.set(exception)).is_err();
    let outcome = py.detach(|| context.cancel_when(&poll).run(job));
    raised.into_inner().map_or_else(|| Ok(outcome?), |exception| Err(exception.into()))
}

/// The same for a job that recurses into a text of `len` bytes. It gets a thread of its own, unless the caller's
/// stack is known to be large enough.
pub fn run_deep<T: Send>(
    py: Python,
    bytes: u64,
    len: usize,
    job: impl FnOnce(Context) -> Result<T> + Send,
) -> Result<T> {
    let needed = len.saturating_mul(STACK_BYTES_A_BYTE).saturating_add(LEAST_STACK_BYTES);
    if stack_left().is_some_and(|left| left >= needed.min(STACK_BYTES)) {
        let context = Context::new().memory(limit("the formula", bytes)?);
        return run_long(py, "the formula", bytes, || job(context));
    }
    require_cushion()?;
    let stop = AtomicBool::new(false);
    let context = Context::new().cancel_on(&stop);
    py.detach(|| {
        thread::scope(|scope| {
            // The channel carries nothing, and closes when the job ends or panics.
            let (running, ended) = mpsc::channel::<()>();
            let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let _running = running;
                // Only now do the stack and the heap of this thread show in what a `ulimit` leaves.
                let context = context.memory(limit("the formula", bytes)?);
                context.run(|| job(context))?
            });
            let worker =
                worker.map_err(|error| PyMemoryError::new_err(format!("cannot start a thread: {error}")))?;
            let mut signals = Ok(());
            while signals.is_ok() && ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                signals = handle_signals();
            }
            stop.store(true, Ordering::Relaxed);
            let result = worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
            signals?;
            result
        })
    })
}

/// Calls a function that converts floats, with the default rounding and with subnormal numbers kept.
#[pyfunction]
#[pyo3(signature = (function, *arguments))]
pub fn in_default_mode<'py>(
    function: &Bound<'py, PyAny>,
    arguments: &Bound<'py, PyTuple>,
) -> Result<Bound<'py, PyAny>> {
    Ok(Context::new().run(|| function.call1(arguments))??)
}

/// A daemon thread may outlive the interpreter.
fn handle_signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// The bytes that the system would give now.
fn allowance() -> u64 {
    system::enforced().map_or(u64::MAX, |limit| limit.bytes).min(system::machine().bytes)
}

/// What a job may allocate, if its operands and result take `bytes`.
///
/// Between two checkpoints num-bigint may copy those, and if that failed it would end the process. So room for
/// one copy is kept back.
fn limit(what: &str, bytes: u64) -> Result<u64> {
    // Nobody waits for this lock, since after a fork its holder may be gone.
    static LAST: Mutex<Option<(Instant, u64)>> = Mutex::new(None);
    require_memory(what, bytes.into())?;
    let serves = |&(time, free): &(Instant, u64)| {
        bytes < LARGE && free >= 64 * bytes.max(1 << 20) && time.elapsed() < READING_LIFE
    };
    let last = LAST.try_lock().ok().and_then(|last| *last);
    let reading = last.filter(serves).unwrap_or_else(|| (Instant::now(), allowance()));
    if let Ok(mut last) = LAST.try_lock() {
        *last = Some(reading);
    }
    Ok(reading.1.saturating_sub(bytes))
}

/// Refuses `bytes` that would not fit, before a copy that no context watches.
#[pyfunction]
pub fn require_memory(what: &str, bytes: u128) -> Result<()> {
    require_cushion()?;
    let fits = || match u64::try_from(bytes).unwrap_or(u64::MAX) {
        ..SMALL => true,
        bytes @ SMALL..LARGE => {
            hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes as usize).is_ok()
        }
        bytes => bytes <= allowance(),
    };
    if !fits() {
        cache::release();
        if !fits() {
            return Err(Error::MemoryLimit { what: what.into(), needed: bytes, allowed: allowance() }.into());
        }
    }
    Ok(())
}

/// Refuses to go on once small blocks have begun to fail, since the next such failure would end the process.
#[inline]
pub fn require_cushion() -> Result<()> {
    #[cold]
    fn recover() -> Result<()> {
        cache::release();
        if CushionedAllocator::is_ready() {
            return Ok(());
        }
        // `new_err` would allocate, where Python keeps instances of this exception ready.
        Python::attach(|py| Err(PyErr::from_value(py.get_type::<PyMemoryError>().call0()?).into()))
    }
    if CushionedAllocator::is_ready() { Ok(()) } else { recover() }
}

/// Frees the tables and work buffers that are kept between calls.
#[pyfunction]
pub fn release_cache() {
    cache::release();
}

/// The instruction set in use: "avx512", "avx512f", "avx2", "neon" or "portable".
#[pyfunction]
pub fn backend() -> Result<String> {
    Ok(Backend::current()?.to_string())
}
