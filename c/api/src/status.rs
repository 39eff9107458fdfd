//! The border: what goes wrong inside becomes a status and a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use cyclotome::{Context, Error, Result};

use crate::shared;

/// How a call ended. Later versions may add codes, so take any but 0 as a failure.
#[repr(C)]
#[derive(Clone, Copy)]
#[allow(clippy::upper_case_acronyms)]
pub enum cyclotome_status {
    /// The call did its work, and a check passed.
    CYCLOTOME_OK = 0,
    /// A check ran, and the result did not pass.
    CYCLOTOME_MISMATCH = 1,
    /// A pointer, a length, an overlap or a value was refused.
    CYCLOTOME_INVALID_ARGUMENT = 2,
    /// The divisor was zero.
    CYCLOTOME_DIVISION_BY_ZERO = 3,
    /// The result does not fit in the output.
    CYCLOTOME_OVERFLOW = 4,
    /// The work needs more memory than there is, or is past a limit of size.
    CYCLOTOME_OUT_OF_MEMORY = 5,
    /// A fault in the library itself.
    CYCLOTOME_INTERNAL_ERROR = 6,
}

use cyclotome_status::*;

/// How a call ends, unless it simply succeeds.
pub(crate) struct Verdict {
    pub(crate) status: cyclotome_status,
    pub(crate) message: String,
}

pub(crate) type Outcome<T = ()> = Result<T, Verdict>;

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::DivisionByZero => CYCLOTOME_DIVISION_BY_ZERO,
            Error::Overflow { .. } => CYCLOTOME_OVERFLOW,
            Error::OutOfMemory { .. } | Error::MemoryLimit { .. } | Error::TooLarge { .. } => {
                CYCLOTOME_OUT_OF_MEMORY
            }
            _ => CYCLOTOME_INVALID_ARGUMENT,
        };
        Self { status, message: error.to_string() }
    }
}

pub(crate) fn refuse<T>(message: impl Display) -> Outcome<T> {
    Err(Verdict { status: CYCLOTOME_INVALID_ARGUMENT, message: message.to_string() })
}

/// Refuses an output of `len` entries for a result that has more.
pub(crate) fn require_fit(name: &str, len: usize, needed: usize) -> Outcome {
    if needed <= len {
        return Ok(());
    }
    Err(Verdict {
        status: CYCLOTOME_OVERFLOW,
        message: format!("{name} has room for {len}, but needs {needed}"),
    })
}

/// Refuses to make a copy of so many `bytes` for which there is no memory, since that would end the program.
pub(crate) fn require_memory(bytes: usize) -> Outcome {
    if shared::can_allocate(bytes) { Ok(()) } else { Err(Error::OutOfMemory { bytes: bytes as u128 }.into()) }
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function.
pub(crate) fn call(job: impl FnOnce() -> Outcome) -> cyclotome_status {
    let guarded = || {
        start()?;
        // We set no limit of our own, but under one the library also keeps to those of the process.
        Context::new().memory(u64::MAX).run(job)?
    };
    match catch_unwind(AssertUnwindSafe(guarded)) {
        Ok(Ok(())) => CYCLOTOME_OK,
        Ok(Err(verdict)) => deliver(verdict),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            let message = format!("a fault in Cyclotome: {}", cause.unwrap_or("a panic"));
            deliver(Verdict { status: CYCLOTOME_INTERNAL_ERROR, message })
        }
    }
}

fn start() -> Result<()> {
    static STARTED: OnceLock<Result<()>> = OnceLock::new();
    STARTED
        .get_or_init(|| cyclotome::Backend::current().and(shared::threads()).and_then(shared::start_pool))
        .clone()
}

fn deliver(verdict: Verdict) -> cyclotome_status {
    // A thread that is ending may have dropped its message already.
    _ = MESSAGE.try_with(|kept| kept.replace(CString::new(verdict.message).unwrap_or_default()));
    verdict.status
}

/// Why the last call that failed on this thread did so, or the report of a check if that came later. In UTF-8,
/// and never null. The library owns the string, until this thread's next call that fails or checks, or its end.
#[unsafe(no_mangle)]
pub extern "C" fn cyclotome_message() -> *const c_char {
    MESSAGE.try_with(|kept| kept.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
