//! The memory of work on one integer.

use crate::algorithm::Algorithm;

/// For [`int::mul_with`](crate::int::mul_with) on factors of so many bits.
#[must_use]
pub fn int_mul(a_bits: u64, b_bits: u64, algorithm: Algorithm) -> u128 {
    let copies = if matches!(algorithm, Algorithm::Schoolbook | Algorithm::Karatsuba) { 6 } else { 12 };
    (u128::from(a_bits) + u128::from(b_bits)) / 8 * copies
}

/// For a power, factorial, binomial coefficient, Fibonacci number or other product with a result of `bits` bits.
#[must_use]
pub fn int_pow(bits: u64) -> u128 {
    u128::from(bits) / 8 * 10
}

/// For [`int::to_string`](crate::int::to_string) on a number of `bits` bits.
#[must_use]
pub fn int_to_string(bits: u64, base: u32) -> u128 {
    let copies = if base.is_power_of_two() { 2 } else { 18 };
    u128::from(bits / u64::from(base.max(2).ilog2())) + u128::from(bits) / 8 * copies
}

/// For [`int::parse`](crate::int::parse) on so many digits.
#[must_use]
pub fn int_parse(digits: u64, base: u32) -> u128 {
    u128::from(digits) * if base.is_power_of_two() { 2 } else { 7 }
}
