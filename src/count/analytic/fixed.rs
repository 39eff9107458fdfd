//! Real numbers as integers in units of 2^−point.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::error::Result;
use crate::int;

/// Bits kept beyond those that matter. No computation here adds up 2^50 units of error.
pub(super) const GUARD: u64 = 64;

pub(super) fn times(a: &BigInt, b: &BigInt, point: u64) -> BigInt {
    int::mul(a, b) >> point
}

/// The nearest integer.
pub(super) fn rounded(a: BigInt, point: u64) -> BigInt {
    ((a >> (point - 1)) + 1) >> 1
}

/// π within 2 units, by the arithmetic-geometric mean (Salamin and Brent, 1976). Step k gives 9·2^k bits.
pub(super) fn pi(point: u64) -> Result<BigInt> {
    let working = point + GUARD;
    let mut a = BigInt::one() << working;
    let (mut b, mut t) = (int::sqrt(&(&a << (working - 1)))?, &a >> 2);
    for step in 0..working.ilog2() - 1 {
        let mean: BigInt = (&a + &b) >> 1;
        t -= int::square(&(&a - &mean)) >> (working - u64::from(step));
        (a, b) = (mean, int::sqrt(&int::mul(&a, &b))?);
    }
    Ok(int::div_rem(&int::square(&(a + b)), &t)?.0 >> (GUARD + 2))
}

/// Σ z^j/(2j)!, which is cosh x for z = x² and cos x for z = −x², within 2·max(1, the value) units.
pub(super) fn cosh_of_root(z: &BigInt, point: u64) -> BigInt {
    // Each halving of x shortens the series, and undoing it makes the error at most four times as large.
    let halvings = z.bits().saturating_sub(point).div_ceil(2) + (point / 2).isqrt();
    let working = point + 2 * halvings + GUARD;
    let (small, one) = (z << GUARD, BigInt::one() << working);
    let (mut sum, mut term, mut j) = (one.clone(), one.clone(), 0u64);
    while !term.is_zero() {
        j += 2;
        term = times(&term, &small, working) / (j * (j - 1));
        sum += &term;
    }
    (0..halvings).fold(sum, |c, _| times(&c, &c, working - 1) - &one) >> (working - point)
}

/// An m and a shift with m·2^shift = base^exponent, but for a share of 8·exponent/2^`bits`.
pub(super) fn truncated_power(base: &BigInt, exponent: u64, bits: u64) -> (BigInt, u128) {
    (0..exponent.ilog2()).rev().fold((base.clone(), 0), |(power, shift), bit| {
        let square = int::square(&power);
        let next = if exponent >> bit & 1 == 1 { int::mul(&square, base) } else { square };
        let dropped = next.bits().saturating_sub(bits);
        (next >> dropped, 2 * shift + u128::from(dropped))
    })
}
