//! The memory of work on one integer.

use super::with_cached;
use crate::algorithm::Algorithm;

/// For [`int::mul_with`](crate::int::mul_with) on factors of so many bits.
///
/// ```
/// use cyclotome::{Algorithm, memory::int_mul};
///
/// assert!(int_mul(1 << 30, 1 << 10, Algorithm::Auto) < int_mul(1 << 29, 1 << 29, Algorithm::Auto));
/// ```
#[must_use]
pub fn int_mul(a_bits: u64, b_bits: u64, algorithm: Algorithm) -> u128 {
    let (product, shorter) = ((a_bits as f64 + b_bits as f64) / 8.0, a_bits.min(b_bits) as f64 / 8.0);
    // The operands and the result are each held as a number and as limbs.
    let work = match algorithm {
        Algorithm::Schoolbook | Algorithm::Karatsuba => return (6.5 * product) as u128,
        // Two transforms of 8 bytes for each digit of a byte or more, with their padding and twiddles.
        Algorithm::Float => 22.0 * product.min(64.0 * shorter),
        Algorithm::Fermat => 5.0 * product,
        // A long operand passes through in windows.
        _ => 5.0 * product.min(64.0 * shorter),
    };
    with_cached(4.0 * product + work, 0.5)
}

/// For [`int::pow`](crate::int::pow) with a result of `bits` bits.
///
/// ```
/// assert!(cyclotome::memory::int_pow(8 << 30) > 8 << 30);
/// ```
#[must_use]
pub fn int_pow(bits: u64) -> u128 {
    with_cached(9.5 * bits as f64 / 8.0, 0.35)
}

/// For a quotient, a root, a gcd or an inverse, of operands of up to `bits` bits.
///
/// ```
/// assert!(cyclotome::memory::int_divide(8 << 30) > 8 << 30);
/// ```
#[must_use]
pub fn int_divide(bits: u64) -> u128 {
    with_cached(16.0 * bits as f64 / 8.0, 0.6)
}

/// For [`int::pow_mod`](crate::int::pow_mod) with a reduced base and a modulus of `bits` bits.
///
/// ```
/// use cyclotome::memory::{int_divide, int_pow_mod};
///
/// assert!(int_pow_mod(1 << 20) > int_divide(1 << 21));
/// ```
#[must_use]
pub fn int_pow_mod(bits: u64) -> u128 {
    // The table of odd powers.
    int_divide(bits.saturating_mul(2)) + (512 * u128::from(bits) / 8).min(64 << 20)
}

/// For a factorial, a binomial coefficient or a Fibonacci number of `bits` bits, whose products are
/// of many sizes. C(n, k) for k under n/40 comes from a product of k·log₂ n bits, so give those.
///
/// ```
/// use cyclotome::memory::{int_pow, int_sequence};
///
/// assert!(int_sequence(1 << 24) > int_pow(1 << 24));
/// ```
#[must_use]
pub fn int_sequence(bits: u64) -> u128 {
    with_cached(9.5 * bits as f64 / 8.0, 1.1)
}

/// For [`int::to_string`](crate::int::to_string) on a number of `bits` bits.
///
/// ```
/// use cyclotome::memory::int_to_string;
///
/// assert!(int_to_string(1 << 30, 16) < int_to_string(1 << 30, 10));
/// ```
#[must_use]
pub fn int_to_string(bits: u64, base: u32) -> u128 {
    conversion(bits as f64, base, 18.0, 0.3)
}

/// For [`int::parse`](crate::int::parse) on so many digits.
///
/// ```
/// assert!(cyclotome::memory::int_parse(1 << 30, 16) < 3 << 30);
/// ```
#[must_use]
pub fn int_parse(digits: u64, base: u32) -> u128 {
    conversion(digits as f64 * f64::from(base.max(2)).log2(), base, 15.0, 0.45)
}

/// The text, and `copies` of the number for the powers of the base and their transforms.
fn conversion(bits: f64, base: u32, copies: f64, cached: f64) -> u128 {
    let (copies, cached) = if base.is_power_of_two() { (3.3, 0.0) } else { (copies, cached) };
    (bits / f64::from(base.max(2)).log2()) as u128 + with_cached(copies * bits / 8.0, cached)
}
