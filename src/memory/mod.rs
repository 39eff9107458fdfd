//! How much memory a job will need, known before it starts.
//!
//! Each function gives the peak in bytes, with the operands and the result, in O(1). It is an
//! estimate that errs on the high side, and it saturates. It leaves out what the process holds
//! anyway, and what [`cache`](crate::cache) keeps from earlier jobs.
//!
//! ```
//! use cyclotome::{Algorithm, memory};
//!
//! let gibibyte = 8 << 30;
//! assert!(memory::int_mul(gibibyte, gibibyte, Algorithm::Auto) < 32 << 30);
//! ```

mod count;
#[cfg(feature = "float")]
mod float;
mod int;
mod poly;
mod series;
mod transform;

pub use count::count;
#[cfg(feature = "float")]
pub use float::{check, check_dft, dft};
pub use int::{int_divide, int_mul, int_parse, int_pow, int_pow_mod, int_sequence, int_to_string};
pub use poly::poly_mul;
pub use series::{SeriesOperation, series};
pub use transform::{fermat_transform, polynomial_transform, transform};

pub use crate::os::allocator::{CountingAllocator, allocated};
pub use crate::os::system;
pub use crate::poly::sizes::Sizes;

/// The peak of a job that uses `live` bytes at once. The tables and idle buffers of its earlier
/// steps add a `share` of that, until the cache starts to drop them.
///
/// The benchmark `memory` set the shares and the other factors for integers, series and sequences.
fn with_cached(live: f64, share: f64) -> u128 {
    const USUALLY_KEPT: f64 = (384 << 20) as f64;
    (live + (live * share).min(USUALLY_KEPT)) as u128
}
