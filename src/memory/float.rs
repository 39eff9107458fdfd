//! The peaks of the floating-point calls.

use crate::error::Result;
#[cfg(doc)]
use crate::float;
use crate::float::{Options, Samples, check_memory, convolve_memory};
use crate::poly::Convolution;

/// [`float::check`], or [`float::check_own`] if there is no result. It reads the samples: O(n).
///
/// # Errors
///
/// Those of the check, but for memory.
///
/// ```
/// use cyclotome::{float::Options, memory};
///
/// let signal = vec![0.1; 100_000];
/// assert!(memory::check(&signal, &signal, None, &Options::new())? < 1 << 27);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check(
    a: &dyn Samples,
    b: &dyn Samples,
    result: Option<&dyn Samples>,
    options: &Options,
) -> Result<u128> {
    check_memory(a, b, result, options)
}

/// [`float::convolve_samples`]. It reads the samples: O(n).
///
/// # Errors
///
/// Those of [`Convolution::shape`].
///
/// ```
/// use cyclotome::{memory, poly::Convolution};
///
/// let signal = vec![0.1; 100_000];
/// assert!(memory::float_convolve(&signal, &signal, &Convolution::new())? < 1 << 26);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn float_convolve(a: &dyn Samples, b: &dyn Samples, convolution: &Convolution) -> Result<u128> {
    convolve_memory(a, b, convolution)
}

/// [`float::mul_int`] of integers with so many bits.
///
/// ```
/// use cyclotome::{Algorithm, memory};
///
/// assert!(memory::float_mul_int(1 << 30, 1 << 30) > memory::int_mul(1 << 30, 1 << 30, Algorithm::Auto));
/// ```
pub fn float_mul_int(a_bits: u64, b_bits: u64) -> u128 {
    // Two transforms of 16 bytes a digit of about a byte, padded to as much as twice the length.
    (u128::from(a_bits) + u128::from(b_bits)) * 8
}
