//! Products of two big integers.

use super::big_integer::{BigInteger, to_limbs};
use super::select::mul_limbs_with;
use super::tuning::OWN_PRODUCT_LIMBS;
use crate::algorithm::Algorithm;
use crate::error::{Result, or_abort};
use crate::runtime::progress::meter;

/// a·b, by the fastest algorithm for the sizes. O(n log n).
///
/// Lack of memory ends the program as it does for `Vec`; [`mul_with`] reports it.
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::mul(&BigInt::from(-6), &BigInt::from(7)), BigInt::from(-42));
/// ```
#[must_use]
pub fn mul<T: BigInteger>(a: &T, b: &T) -> T {
    or_abort(mul_with(a, b, Algorithm::Auto))
}

/// a², which takes two transforms where a product takes three. O(n log n).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::square(&BigInt::from(-12)), BigInt::from(144));
/// ```
#[must_use]
pub fn square<T: BigInteger>(a: &T) -> T {
    mul(a, a)
}

/// a·b by a named algorithm, at the cost that [`Algorithm`] states. The same reference twice is squared.
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory), and [`Unsupported`](crate::Error::Unsupported) for
/// [`Algorithm::Fpt`].
///
/// ```
/// use cyclotome::{Algorithm, BigUint, int};
///
/// let (a, b) = (BigUint::from(641u32), BigUint::from(6_700_417u32));
/// assert_eq!(int::mul_with(&a, &b, Algorithm::Karatsuba)?, BigUint::from((1u64 << 32) + 1));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_with<T: BigInteger>(a: &T, b: &T, algorithm: Algorithm) -> Result<T> {
    let (a_len, b_len) = (T::limb_count(a), T::limb_count(b));
    let is_tiny = a_len.min(b_len) < OWN_PRODUCT_LIMBS && a_len.max(b_len) < 64 * OWN_PRODUCT_LIMBS;
    if algorithm == Algorithm::Auto && is_tiny {
        return Ok(T::own_product(a, b));
    } else if algorithm == Algorithm::Auto && a_len.min(b_len) == 1 {
        // One pass, where converting would take three.
        T::check_limb_count(a_len + b_len)?;
        meter(a_len + b_len);
        return Ok(T::own_product(a, b));
    }
    let negative = T::has_minus_sign(a) != T::has_minus_sign(b);
    let x = to_limbs(a);
    let other = (!std::ptr::eq(a, b)).then(|| to_limbs(b));
    let y = other.as_ref().unwrap_or(&x);
    T::from_filled_limbs(negative, a_len + b_len, |out| mul_limbs_with(out, &x, y, algorithm))
}
