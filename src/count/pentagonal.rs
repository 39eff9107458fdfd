//! Quotients by Euler's function Π (1 − x^k), whose few terms lie at the pentagonal numbers.

use num_bigint::BigInt;

use crate::arch::carry::Carries;
use crate::error::{Result, collect, zeroed};
use crate::poly::{Algebra, Numerators};
use crate::ring::zeros;
use crate::runtime::progress;
use crate::{limbs, series};

/// Terms of the recurrence that are summed side by side.
const BLOCK: usize = 32;

/// A series, perhaps endless, as (exponent, coefficient), in ascending order.
pub(crate) trait Sparse: Iterator<Item = (usize, i64)> {}
impl<I: Iterator<Item = (usize, i64)>> Sparse for I {}

/// Σ (−1)^k·x^(k(3k ∓ 1)/2).
pub(crate) fn euler_function() -> impl Sparse {
    let pair =
        |k: usize| [3 * k - 1, 3 * k + 1].map(|m| (k * m / 2, if k.is_multiple_of(2) { 1 } else { -1 }));
    [(0, 1)].into_iter().chain((1..).flat_map(pair))
}

/// The first `n` terms, written out.
pub(super) fn dense<T: Clone + Default>(
    series: impl Sparse,
    n: usize,
    convert: impl Fn(i64) -> T,
) -> Result<Vec<T>> {
    let mut terms = zeros(n)?;
    series.take_while(|&(k, _)| k < n).for_each(|(k, c)| terms[k] = convert(c));
    Ok(terms)
}

/// numerator / Π (1 − x^k), for a numerator of signs and a quotient with no negative term.
pub(super) fn over_euler_function<R: Algebra>(
    numerator: impl Sparse,
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    if const { R::Base::EXACT } {
        let planes = Planes::divide(dense(numerator, n, |c| c)?)?;
        return collect(n, (0..n).map(|k| ring.big_element(&planes.term(k))));
    }
    let element = |c: i64| ring.element(c.into());
    series::div(&dense(numerator, n, element)?, &dense(euler_function(), n.max(1), element)?, n, ring)
}

/// An exact quotient, one digit of every term at a time.
///
/// The recurrence is linear, so the lowest digits obey it alone, and what they carry is the
/// numerator for the next. Each plane of digits is thus plain word sums with no carry chain.
struct Planes {
    digit_bits: u32,
    len: usize,
    /// Lowest first. Each holds the digits of the last terms; earlier terms are too small to have one.
    planes: Vec<Vec<i64>>,
}

impl Planes {
    fn divide(mut carries: Vec<i64>) -> Result<Self> {
        let len = carries.len();
        let divisor: Vec<_> = euler_function().take_while(|&(k, _)| k < len).skip(1).collect();
        // A sum has one digit for each term of the divisor and a smaller carry, so it is under 2^62.
        let digit_bits = 62 - (divisor.len() + 1).next_power_of_two().ilog2();
        let mut planes = Vec::new();
        while let Some(first) = carries.iter().position(|&carry| carry != 0) {
            let mut digits = zeroed(BLOCK + len - first)?;
            Carries::current().vectorized(
                #[inline(always)]
                || divide_plane(&mut digits, &mut carries[first..], &divisor, digit_bits),
            );
            planes.push(digits);
        }
        Ok(Self { digit_bits, len, planes })
    }

    fn term(&self, k: usize) -> BigInt {
        let digits =
            self.planes.iter().map_while(|plane| Some(plane[plane.len().checked_sub(self.len - k)?]));
        let mut value = vec![0; self.planes.len()];
        for (start, digit) in (0..).step_by(self.digit_bits as usize).zip(digits) {
            limbs::write_bits(&mut value, [digit as u64], start);
        }
        limbs::to_biguint(limbs::trimmed(&value)).into()
    }
}

/// Runs the recurrence mod 2^`bits`, and replaces each carry in by the carry out. `digits` starts
/// with a block of zeros, which stands for the terms before the first.
#[inline(always)]
fn divide_plane(digits: &mut [i64], carries: &mut [i64], divisor: &[(usize, i64)], bits: u32) {
    let (near, far) = divisor.split_at(divisor.partition_point(|&(k, _)| k < BLOCK));
    for (start, carries) in (BLOCK..).step_by(BLOCK).zip(carries.chunks_mut(BLOCK)) {
        if start.is_multiple_of(64 * BLOCK) {
            progress::checkpoint();
        }
        let mut sums = [0; BLOCK];
        for &(k, sign) in far.iter().take_while(|&&(k, _)| k < start) {
            let earlier = sums.iter_mut().zip(&digits[start - k..][..BLOCK]);
            if sign < 0 {
                earlier.for_each(|(sum, digit)| *sum += digit);
            } else {
                earlier.for_each(|(sum, digit)| *sum -= digit);
            }
        }
        for ((index, carry), far_sum) in (start..).zip(carries).zip(sums) {
            let sum = near.iter().rfold(*carry + far_sum, |sum, &(k, sign)| sum - sign * digits[index - k]);
            (digits[index], *carry) = (sum & ((1 << bits) - 1), sum >> bits);
        }
    }
}
