//! The one error type.

use std::path::PathBuf;

use num_bigint::BigInt;

use crate::algorithm::Algorithm;
use crate::os::watcher::{self, Stop};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a computation was refused. Each variant carries the values at fault.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    /// A modulus was zero or negative.
    #[error("the modulus must be at least 1, but is {}", brief(modulus))]
    InvalidModulus { modulus: BigInt },

    /// A prime was needed.
    #[error("the modulus {modulus} is not prime")]
    NotPrime { modulus: u64 },

    /// The field has no root of unity of the order that a transform needs.
    #[error("there is no root of unity of order {order} mod {modulus}: the order must divide {}", modulus.wrapping_sub(1))]
    NoRootOfUnity { order: u64, modulus: u64 },

    /// The caller's root of unity has the wrong order; `actual` is 0 for a root of zero.
    #[error("{root} has order {actual} mod {modulus}, but the transform needs order {expected}")]
    WrongRootOrder { root: u64, modulus: u64, expected: u64, actual: u64 },

    /// A length that the operation is not defined for.
    #[error("a length of {len} is impossible here: {requirement}")]
    InvalidLength { len: usize, requirement: String },

    /// Shapes or lengths that must agree do not.
    #[error("{what} has shape {actual:?}, but {expected:?} is needed")]
    ShapeMismatch { what: &'static str, expected: Vec<usize>, actual: Vec<usize> },

    /// The divisor was zero.
    #[error("division by zero")]
    DivisionByZero,

    /// A division by something with no inverse; `modulus` is `None` over the integers.
    #[error("{} has no inverse {}", brief(value), place(modulus.as_ref()))]
    NotInvertible { value: BigInt, modulus: Option<BigInt> },

    /// Two moduli, named by their positions, share a factor.
    #[error("moduli number {first} and {second} share the factor {}", brief(factor))]
    NotCoprime { first: usize, second: usize, factor: BigInt },

    /// A root that does not exist in the ring.
    #[error("{value} has no root of degree {degree} {}", place(modulus.as_ref()))]
    NoRoot { value: String, degree: BigInt, modulus: Option<BigInt> },

    /// A series does not start as the operation requires.
    #[error("{operation} needs a series with constant term {expected}, but it is {actual}")]
    ConstantTerm { operation: &'static str, expected: u8, actual: String },

    /// A quotient has negative powers of x.
    #[error("the result has a pole of order {order} at x = 0, so it is not a power series")]
    Pole { order: usize },

    /// An entry of the result does not fit its machine type.
    #[error("entry {index} of the result does not fit in {target}")]
    Overflow { index: usize, target: &'static str },

    /// A floating-point input is NaN or infinite.
    #[error("entry {index} of {what} is {value}, not a finite number")]
    NotFinite { what: &'static str, index: usize, value: f64 },

    /// An unreadable digit, at a byte offset into the text.
    #[error("{found:?} at offset {offset} is not a digit in base {base}")]
    InvalidDigit { found: char, offset: usize, base: u32 },

    /// An argument outside the operation's domain, where no other variant says more.
    #[error("{what} is {value}, but {requirement}")]
    InvalidArgument { what: &'static str, value: String, requirement: String },

    /// The named algorithm cannot compute this product.
    #[error("the {algorithm} algorithm cannot be used here: {reason}")]
    Unsupported { algorithm: Algorithm, reason: String },

    /// A size past a fixed limit; `size` saturates.
    #[error("{what} would be {size}, past the limit of {limit}")]
    TooLarge { what: &'static str, size: u128, limit: u128 },

    /// The system refused an allocation.
    #[error("out of memory: could not allocate {bytes} bytes")]
    OutOfMemory { bytes: u128 },

    /// A step, or the work up to a step, needs more memory than the caller allows; `needed` saturates.
    #[error("{what} needs about {} of memory, but the allowance is {}", in_units(*needed), in_units((*allowed).into()))]
    MemoryLimit { what: String, needed: u128, allowed: u64 },

    /// The caller asked for the work to stop.
    #[error("the computation was cancelled")]
    Cancelled,

    /// A product failed its check modulo a random prime.
    #[error("the product is wrong modulo the prime {prime}")]
    VerificationFailed { prime: u64 },

    /// A stretch of a long test failed its check each time that it was done.
    #[error("the steps after step {step} keep failing their check, so the hardware is faulty")]
    FaultyHardware { step: u64 },

    /// A test cannot go on from these bytes.
    #[error("the checkpoint {fault}")]
    InvalidCheckpoint { fault: &'static str },

    /// A file could not be read or written.
    #[error("cannot {action}: {cause}")]
    Io { action: String, kind: std::io::ErrorKind, cause: String },

    /// A file system has less room than the work needs, beyond what the work holds there already.
    #[error("the product needs {} of disk space in {}, but only {} is free", in_units(*needed), directory.display(), in_units((*free).into()))]
    DiskSpace { directory: PathBuf, needed: u128, free: u64 },

    /// A scratch directory belongs to another product.
    #[error("{} holds {holds}", directory.display())]
    ForeignScratch { directory: PathBuf, holds: &'static str },

    /// A block of a scratch file did not read back as it was written.
    #[error("block {block} of {} is damaged", path.display())]
    DamagedScratch { path: PathBuf, block: u64 },

    /// Another MPI rank stopped, with this message.
    #[error("rank {rank}: {cause}")]
    RankFailed { rank: usize, cause: String },
}

impl Error {
    pub(crate) fn stopped(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::MemoryLimit { needed, allowed } => {
                Self::MemoryLimit { what: "the work so far".into(), needed: needed.into(), allowed }
            }
            Stop::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
        }
    }
}

/// [`Error::InvalidArgument`], as a result.
pub(crate) fn invalid<T>(what: &'static str, value: impl ToString, requirement: &str) -> Result<T> {
    Err(Error::InvalidArgument { what, value: value.to_string(), requirement: requirement.into() })
}

/// Keeps a message short, and quick to print, whatever the size of the value.
pub(crate) fn brief(value: &BigInt) -> String {
    match value.bits() {
        0..=256 => value.to_string(),
        bits => format!("a number of {bits} bits"),
    }
}

fn in_units(bytes: u128) -> String {
    let power = bytes.max(1).ilog2() / 10;
    match ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"].get(power as usize) {
        Some(unit) => format!("{:.2} {unit}", bytes as f64 / f64::from(10 * power).exp2()),
        None => format!("{:.1e} bytes", bytes as f64),
    }
}

fn place(modulus: Option<&BigInt>) -> String {
    modulus.map_or_else(|| "in this ring".to_owned(), |m| format!("mod {}", brief(m)))
}

/// For calls with no `Result`, whose only failure is lack of memory. That stops the job of a context, and
/// outside one it ends the program as `Vec` does.
pub(crate) fn or_abort<T>(result: Result<T>) -> T {
    result.unwrap_or_else(|error| abort(error))
}

#[cold]
fn abort(error: Error) -> ! {
    let Error::OutOfMemory { bytes } = error else { panic!("{error}") };
    if watcher::with(|watcher| watcher.is_some()) {
        Stop::OutOfMemory { bytes }.unwind();
    }
    let layout = usize::try_from(bytes).ok().and_then(|n| std::alloc::Layout::array::<u8>(n).ok());
    std::alloc::handle_alloc_error(layout.expect("capacity overflow"))
}

/// Whether a block is so small that a program which is refused it could not even report that.
fn is_short<T>(len: usize) -> bool {
    len <= 1024 / size_of::<T>().max(1)
}

/// `len` zeros, or [`Error::OutOfMemory`].
pub(crate) fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>> {
    // The C library has a quick path for small blocks, but not for zeroed ones.
    if is_short::<T>(len) {
        let mut items = std::hint::black_box(Vec::with_capacity(len));
        items.resize_with(len, T::zeroed);
        return Ok(items);
    }
    announce::<T>(len);
    bytemuck::try_zeroed_vec(len).map_err(|()| out_of_memory::<T>(len))
}

/// An empty vector with room for `len` items, or [`Error::OutOfMemory`].
#[inline]
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>> {
    if is_short::<T>(len) { Ok(Vec::with_capacity(len)) } else { reserved_long(len) }
}

fn reserved_long<T>(len: usize) -> Result<Vec<T>> {
    announce::<T>(len);
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| out_of_memory::<T>(len))?;
    Ok(items)
}

/// The first `len` items, or [`Error::OutOfMemory`].
pub(crate) fn collect<T>(len: usize, items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut collected = reserved(len)?;
    let items = items.into_iter().take(len);
    if const { std::mem::needs_drop::<T>() } {
        for item in items {
            watcher::pace::<T>();
            collected.push(item);
        }
    } else {
        collected.extend(items);
    }
    Ok(collected)
}

/// A list that grows without bound, with room for `more` items. `Vec` would double it with no checkpoint.
#[cfg(feature = "expr")]
#[inline]
pub(crate) fn make_room<T>(list: &mut Vec<T>, more: usize) -> &mut Vec<T> {
    #[cold]
    fn grow<T>(list: &mut Vec<T>, more: usize) {
        let more = more.max(list.len() / 2).max(4);
        announce::<T>(more);
        or_abort(list.try_reserve_exact(more).map_err(|_| out_of_memory::<T>(list.len() + more)));
    }
    if list.capacity() - list.len() < more {
        grow(list, more);
    }
    list
}

/// A checkpoint before a block of `len` items, so that a job stops before it passes its limit and not after.
#[inline]
pub(crate) fn announce<T>(len: usize) {
    const SMALL_BLOCK: usize = 16 << 10;
    if len > SMALL_BLOCK / size_of::<T>().max(1) {
        checkpoint_before((len as u64).saturating_mul(size_of::<T>() as u64));
    }
}

#[inline(never)]
fn checkpoint_before(bytes: u64) {
    watcher::checkpoint(bytes);
}

pub(crate) fn out_of_memory<T>(len: usize) -> Error {
    Error::OutOfMemory { bytes: len as u128 * size_of::<T>() as u128 }
}
