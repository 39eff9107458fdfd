//! NumPy's `longdouble`. A header does not say which format it has: that is the writing machine's.

use super::value::Number;
use crate::{BigInt, float};

/// The biased exponents of the numbers that an `f64` can hold too.
const USUAL_EXPONENTS: std::ops::RangeInclusive<i32> = 16_383 - 1074..=16_383 + 1023;

/// The low bits of an IEEE quad make a usual x87 number by a chance of 1/30, so this many different ones
/// do by a chance of 10^−6.
const WITNESSES: usize = 4;

/// Whether entries of 16 bytes are surely x87 numbers, whose top 6 bytes are padding and may hold anything.
pub fn are_x87(entries: impl Iterator<Item = u128>) -> bool {
    let mut witnesses = Vec::new();
    let mut is_blank = true;
    let mut has_exponent = false;
    let mut may_be_quads = true;
    let mut are_usual = true;
    for bits in entries {
        let significand = bits as u64;
        let biased = biased_exponent(bits);
        if biased != 0 && significand >> 63 == 0 {
            return false;
        }
        is_blank &= significand == 0;
        has_exponent |= biased != 0;
        // A quad has its exponent where the padding is, and only 0 has none.
        may_be_quads &= bits << 1 == 0 || bits << 1 >> 113 != 0;
        are_usual &= significand == 0 || USUAL_EXPONENTS.contains(&biased);
        if bits << 1 != 0 && witnesses.len() < WITNESSES && !witnesses.contains(&(bits << 48)) {
            witnesses.push(bits << 48);
        }
    }
    match witnesses.len() {
        0 => true,
        // POWER's pairs of doubles pass for subnormal numbers.
        _ if !is_blank && !has_exponent => false,
        count => !may_be_quads || are_usual && count == WITNESSES,
    }
}

fn biased_exponent(bits: u128) -> i32 {
    (bits >> 64) as i32 & 0x7fff
}

/// The x87 format: a sign, 15 bits of exponent and 64 of significand, the first of them explicit.
pub fn value(bits: u128) -> Option<Number<'static>> {
    let significand = bits as u64;
    let biased = biased_exponent(bits);
    let sign = 1 - 2 * (bits >> 79 & 1) as i8;
    // Subnormal numbers have the exponent of the lowest normal ones.
    let exponent = biased.max(1) - 16_446;
    let special = |magnitude: f64| {
        Some(Number::Binary { value: f64::from(sign) * magnitude, precision: f64::MANTISSA_DIGITS })
    };
    match biased {
        0 if significand == 0 => special(0.0),
        1.. if significand >> 63 == 0 => None,
        0x7fff => special(if significand << 1 == 0 { f64::INFINITY } else { f64::NAN }),
        _ if (-63..=0).contains(&exponent) && significand.trailing_zeros() >= exponent.unsigned_abs() => {
            Some(Number::Word(i128::from(sign) * i128::from(significand >> -exponent)))
        }
        _ => Some(Number::Extended(float::Number::binary(BigInt::from(significand) * sign, exponent as i16))),
    }
}
