//! How a call of the library runs: within the memory there is, without the GIL, and until Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};
use std::{hint, panic, thread};

use cyclotome::memory::system;
use cyclotome::{Backend, Context, Error, cache};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::failure::Result;

/// A job on fewer bytes takes microseconds, where winning the GIL back may take milliseconds.
const SMALL: u64 = 1 << 12;
/// A job on fewer may take less time than to read the system's limits.
const LARGE: u64 = 1 << 25;
/// How long such jobs rely on the last reading of those, if it left ample room.
const READING_LIFE: Duration = Duration::from_millis(250);
/// Room for a formula of the greatest depth.
const STACK_BYTES: usize = 1 << 24;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// Runs a job whose operands and result take at least `bytes`, and whose time is about proportional to that.
pub fn run<T: Send>(py: Python, what: &str, bytes: u64, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if bytes < SMALL { job() } else { run_long(py, what, bytes, job) }
}

/// Runs a job of any length, until a signal handler raises an exception or memory runs short.
pub fn run_long<T: Send>(
    py: Python,
    what: &str,
    bytes: u64,
    job: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let limit = limit(what, bytes)?;
    let raised = OnceLock::new();
    let poll = || handle_signals().map_err(|exception| raised.set(exception)).is_err();
    let result = py.detach(|| Context::new().memory(limit).cancel_when(&poll).run(job));
    raised.into_inner().map_or_else(|| result?, |exception| Err(exception.into()))
}

/// The same for a job that recurses. It gets a thread of its own, since the caller's stack may be small.
pub fn run_deep<T: Send>(py: Python, bytes: u64, job: impl FnOnce(Context) -> Result<T> + Send) -> Result<T> {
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
