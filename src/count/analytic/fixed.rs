//! Real numbers as integers in units of 2^−point.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::error::{Result, collect};
use crate::int;
use crate::product_tree::fold_balanced;

/// The bounds on the errors of single terms hold from this index on, and below it a whole list is as quick.
pub(in crate::count) const LEAST_INDEX: usize = 500;

/// Bits kept beyond those that matter. No computation here adds up 2^50 units of error.
pub(super) const GUARD: u64 = 64;

pub(super) fn times(a: &BigInt, b: &BigInt, point: u64) -> BigInt {
    int::mul(a, b) >> point
}

/// The nearest integer.
pub(super) fn rounded(a: BigInt, point: u64) -> BigInt {
    ((a >> (point - 1)) + 1) >> 1
}

/// π within 2 units, by the Chudnovskys' series for 426880·√10005/π. Each term gains 47 bits.
pub(super) fn pi(point: u64) -> Result<BigInt> {
    // A run of terms is the ratio p/q by which it scales all later ones, and its sum over q.
    let term = |&j: &i128| {
        let p = if j == 0 { 1 } else { -(6 * j - 5) * (2 * j - 1) * (6 * j - 1) };
        let q = if j == 0 { BigInt::one() } else { BigInt::from(j * j * j) * (640_320u64.pow(3) / 24) };
        Ok([p.into(), q, BigInt::from(p) * (13_591_409 + 545_140_134 * j)])
    };
    let join = |[p, q, sum]: [BigInt; 3], [next_p, next_q, next_sum]: [BigInt; 3]| {
        Ok([int::mul(&p, &next_p), int::mul(&q, &next_q), int::mul(&sum, &next_q) + int::mul(&p, &next_sum)])
    };
    let [_, q, sum] = fold_balanced(&collect((point / 47 + 3) as usize, 0..)?, &|_| 1, &term, &join)?;
    // The sum is over 10^7, so the root's error of one unit shrinks.
    let root = int::sqrt(&(BigInt::from(426_880u64.pow(2) * 10_005) << (2 * point)))?;
    Ok(int::div_rem(&int::mul(&root, &q), &sum)?.0)
}

/// Σ z^j/(2j)!, which is cosh x for z = x² and cos x for z = −x², within 2·max(1, the value) units.
pub(super) fn cosh_of_root(z: &BigInt, point: u64) -> BigInt {
    // Each halving of x shortens the series, and undoing it makes the error at most four times as large.
    let halvings = z.bits().saturating_sub(point).div_ceil(2) + (point / 2).isqrt();
    let working = point + 2 * halvings + GUARD;
    let small = z << GUARD;
    let one = BigInt::one() << working;
    let mut sum = one.clone();
    let mut term = one.clone();
    let mut j = 0u64;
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
