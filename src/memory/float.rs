//! The peaks of the floating-point calls.

use crate::error::Result;
#[cfg(doc)]
use crate::float;
use crate::float::{Options, Samples, Transform, check_dft_memory, check_memory, dft_memory};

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

/// [`float::dft`], or with `digits` [`float::dft_digits`], for an input of floats with this shape.
///
/// # Errors
///
/// Those of [`Transform::result_shape`], and of [`float::dft_digits`] for `digits`.
///
/// ```
/// use cyclotome::{float::Transform, memory};
///
/// assert!(memory::dft(&[1 << 20], None, &Transform::new())? < 256 << 20);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn dft(shape: &[usize], digits: Option<usize>, transform: &Transform) -> Result<u128> {
    dft_memory(shape, digits, transform)
}

/// [`float::check_dft`] or [`float::check_own_dft`], for an input of floats with this shape.
///
/// # Errors
///
/// Those of [`Transform::result_shape`].
///
/// ```
/// use cyclotome::{float::Transform, memory};
///
/// assert!(memory::check_dft(&[1 << 20], &Transform::new())? < 512 << 20);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check_dft(shape: &[usize], transform: &Transform) -> Result<u128> {
    check_dft_memory(shape, transform)
}
