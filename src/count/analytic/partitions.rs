//! p(n) by the series of Hardy, Ramanujan and Rademacher, with Selberg's form of its sums:
//!
//! p(n) = 4/(24n − 1)·Σ S(k)·U(C/k) over k ≥ 1, where C = π·√(24n − 1)/6, U(x) = cosh x − sinh(x)/x, and
//! S(k) = Σ (−1)^l·cos((6l + 1)·π/6k) over the l under 2k for which k divides n + l(3l + 1)/2.

use std::f64::consts::{LOG2_E, PI};

use num_bigint::BigInt;
use num_traits::One;

use super::fixed::{GUARD, LEAST_INDEX, cosh_of_root, pi, rounded, times};
use crate::error::Result;
use crate::int;
use crate::runtime::progress;

pub(in crate::count) fn partitions(n: u64) -> Result<BigInt> {
    debug_assert!(n >= LEAST_INDEX as u64);
    let c = PI * (2.0 * n as f64 / 3.0).sqrt();
    // Rademacher's bound on all the terms after the k-th. It is small enough before C/k falls to 1.
    let rest = |k: f64| 1.115 / k.sqrt() + 0.06 * (k / (n - 1) as f64).sqrt() * (c / k).sinh();
    let point_of = |k: u64| (c / k as f64 * LOG2_E) as u64 + GUARD;
    let top = point_of(1);
    let pi = pi(point_of(1) + GUARD)?;
    let pi_squared = times(&pi, &pi, top + GUARD);
    let mut sum = BigInt::ZERO;
    for k in (1..).take_while(|&k| k == 1 || rest((k - 1) as f64) > 0.4) {
        progress::checkpoint();
        let point = point_of(k);
        let places = places(n, k);
        if places.is_empty() {
            continue;
        }
        // (π/6k)²·count.
        let square = |count: u64| ((&pi_squared >> (top - point)) * count / (36 * k * k)) >> GUARD;
        let signed_cosine =
            |l: u64| cosh_of_root(&-square((6 * l + 1).pow(2)), point) * [1, -1][l as usize % 2];
        let weight = places.into_iter().map(signed_cosine).sum();
        let z = square(24 * n - 1);
        let cosh = cosh_of_root(&z, point);
        let sinh_squared = int::square(&cosh) - (BigInt::one() << (2 * point));
        let u = cosh - int::sqrt(&int::div_rem(&(sinh_squared << point), &z)?.0)?;
        sum += times(&weight, &u, 2 * point - GUARD);
    }
    Ok(rounded(4 * sum / (24 * n - 1), GUARD))
}

/// The l of S(k).
fn places(n: u64, k: u64) -> Vec<u64> {
    let add = |a: u64, b: u64| (a + b).min((a + b).wrapping_sub(k));
    let mut residue = n % k;
    let mut step = 2 % k;
    let three = 3 % k;
    let is_multiple = |_: &u64| {
        let is_multiple = residue == 0;
        (residue, step) = (add(residue, step), add(step, three));
        is_multiple
    };
    (0..2 * k).filter(is_multiple).collect()
}
