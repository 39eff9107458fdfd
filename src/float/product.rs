//! Exact products through the floating FFT (Henrici 1979, §4.3), by their own names.

use num_bigint::BigInt;

use crate::algorithm::Algorithm;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::int::{self, BigInteger};
use crate::poly::{self, Product};
use crate::ring::Integers;

/// a·b through a floating FFT, with digits so narrow that the result is proved exact. O(n log n).
///
/// This is [`Algorithm::Float`], which [`int::mul`] takes by itself wherever it is fastest.
///
/// # Errors
///
/// [`Error::OutOfMemory`], and [`Error::TooLarge`] where no digit is narrow enough.
///
/// ```
/// use cyclotome::{BigInt, float};
///
/// let x = BigInt::from(314_159_265);
/// assert_eq!(float::mul_int(&x, &x)?, BigInt::from(98_696_043_785_340_225_i64));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_int<T: BigInteger>(a: &T, b: &T) -> Result<T> {
    int::mul_with(a, b, Algorithm::Float)
}

/// f·g over the integers, as [`mul_int`] does it: `f.len() + g.len() - 1` terms, or none if either
/// is empty. O(n log n), where n is the number of terms times the bits of the widest.
///
/// # Errors
///
/// Those of [`mul_int`].
///
/// ```
/// use cyclotome::{BigInt, float};
///
/// let (f, g) = ([1, 2].map(BigInt::from), [3, -4].map(BigInt::from));
/// assert_eq!(float::mul_poly(&f, &g)?, [3, 2, -8].map(BigInt::from));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_poly(f: &[BigInt], g: &[BigInt]) -> Result<Vec<BigInt>> {
    poly::mul_with(f, g, Product::Full, &Integers, Algorithm::Float)
}
