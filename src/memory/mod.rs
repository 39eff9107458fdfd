//! How much memory there is, and how much the program holds.
//!
//! With a [`CountingAllocator`] installed, [`Context::memory`](crate::Context::memory) limits all that a job holds.

mod int;
mod series;

pub use int::{int_divide, int_mul, int_parse, int_pow, int_pow_mod, int_sequence, int_to_string};
pub use series::{SeriesOperation, series};

pub use crate::os::allocator::{CountingAllocator, allocated};
pub use crate::os::system;

/// The peak of a job that uses `live` bytes at once. The tables and idle buffers of its earlier
/// steps add a `share` of that, until the cache starts to drop them.
///
/// The benchmark `memory` set the shares and the other factors for integers, series and sequences.
fn with_cached(live: f64, share: f64) -> u128 {
    const USUALLY_KEPT: f64 = (384 << 20) as f64;
    (live + (live * share).min(USUALLY_KEPT)) as u128
}
