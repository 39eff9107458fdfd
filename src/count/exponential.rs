//! Sequences with a simple exponential generating function: Bell, zigzag and Bernoulli numbers.

use std::f64::consts::{FRAC_PI_2, LOG2_E};

use num_bigint::BigInt;

use super::multimodular::{log2_factorial, reconstruct};
use super::triangles::powers;
use crate::error::{Result, collect};
use crate::poly::{self, Algebra, if_units, inverse_factorials, running_factorials};
use crate::product_tree::fold_balanced;
use crate::ring::{Modulo, Ring, zeros};
use crate::series;

/// Mod m, from exp(eˣ − 1).
pub(super) fn bell<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let Some(mut exponent) = if_units(inverse_factorials(ring, n))? else {
        return continued_fraction(n, |k| k, ring);
    };
    exponent.iter_mut().take(1).for_each(|constant| *constant = ring.zero());
    series::laplace(&series::exp(&exponent, n, ring)?, n, ring)
}

pub(super) fn exact_bell(n: usize) -> Result<Vec<BigInt>> {
    reconstruct(n, &bell_bits, &|field| bell(n, field))
}

/// No term of exp(e^r − 1) = Σ B_k·r^k/k! exceeds the sum, for any r > 0; r·e^r ≈ k is the best.
fn bell_bits(k: usize) -> f64 {
    let log = (k as f64 + 3.0).ln();
    let r = log - log.ln() + log.ln() / log;
    log2_factorial(k) + r.exp_m1() * LOG2_E - k as f64 * r.log2()
}

/// B_n = Σ k^n/k!·Σ (−1)^j/j! over k + j ≤ n, mod an m with no prime factor up to n.
pub(super) fn one_bell(n: usize, ring: &Modulo<u64>) -> Result<u64> {
    let reciprocals = inverse_factorials(ring, n + 1)?;
    let powers = powers(n + 1, n, ring)?;
    let mut sum = 0;
    let mut inner = 0;
    for (j, reciprocal) in reciprocals.iter().enumerate() {
        inner = if j % 2 == 0 { ring.add(&inner, reciprocal) } else { ring.sub(&inner, reciprocal) };
        sum = ring.add(&sum, &ring.mul(&inner, &ring.mul(&powers[n - j], &reciprocals[n - j])));
    }
    Ok(sum)
}

pub(super) fn one_exact_bell(n: usize) -> Result<BigInt> {
    Ok(reconstruct(1, &|_| bell_bits(n), &|field| Ok(vec![one_bell(n, field)?]))?.remove(0))
}

/// Mod m, from sec x and tan x as series in x².
pub(super) fn zigzag<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    if n == 0 {
        return Ok(Vec::new());
    }
    let Some(mut terms) = if_units(inverse_factorials(ring, n))? else {
        let later = continued_fraction(n - 1, |k| k * (k + 1) / 2, ring)?;
        return collect(n, [ring.one()].into_iter().chain(later));
    };
    terms.iter_mut().enumerate().filter(|(k, _)| k % 4 >= 2).for_each(|(_, c)| *c = ring.neg(c));
    let [cosine, sine] = even_and_odd(terms)?;
    let secant = series::inverse(&cosine, cosine.len(), ring)?;
    let tangent = poly::mul_truncated(&sine, &secant, sine.len(), ring)?;
    let sum = (0..n).map(|k| if k % 2 == 0 { &secant[k / 2] } else { &tangent[k / 2] });
    collect(n, sum.zip(running_factorials(ring)).map(|(c, factorial)| ring.mul(c, &factorial)))
}

pub(super) fn exact_zigzag(n: usize) -> Result<Vec<BigInt>> {
    // E_k/k! = 2·(2/π)^(k+1)·Σ ±1/(2j + 1)^(k+1), and the sum is at most π²/8.
    reconstruct(n, &|k| log2_factorial(k) + 1.0 - k as f64 * FRAC_PI_2.log2(), &|field| zigzag(n, field))
}

/// B₀, B₂, … under index n ≥ 2, mod m, from x·coth x = Σ B_2k·(2x)^2k/(2k)!.
pub(super) fn even_bernoulli<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let len = n.div_ceil(2);
    let [cosh, sinh] = even_and_odd(inverse_factorials(ring, 2 * len)?)?;
    let quarter = ring.div(&ring.one(), &ring.element(4))?;
    let mut numbers = series::div(&cosh, &sinh, len, ring)?;
    let mut scale = ring.one();
    for (k, number) in (1i128..).zip(&mut numbers) {
        *number = ring.mul(number, &scale);
        scale = ring.mul(&scale, &ring.mul(&ring.element(2 * k * (2 * k - 1)), &quarter));
    }
    Ok(numbers)
}

fn even_and_odd<T: Clone>(terms: Vec<T>) -> Result<[Vec<T>; 2]> {
    let part = |parity: usize| {
        collect((terms.len() + 1 - parity) / 2, terms.iter().skip(parity).step_by(2).cloned())
    };
    Ok([part(0)?, part(1)?])
}

/// 1/(1 − x − λ₁x²/(1 − 2x − λ₂x²/(1 − 3x − …))) to `n` ≥ 1 terms, with no division in the ring.
///
/// These are ordinary generating functions (Flajolet, 1980): λ_k = k gives the Bell numbers, and
/// λ_k = k(k + 1)/2 the zigzag numbers from E₁ on. Each level fixes two more terms.
fn continued_fraction<R: Algebra>(n: usize, lambda: fn(i128) -> i128, ring: &R) -> Result<Vec<R::Element>> {
    // Level k maps the (denominator, numerator) of the fraction below it to its own.
    let level = |&k: &usize| {
        let entries: [&[i128]; 4] = [&[1, -(k as i128)], &[0, 0, -lambda(k as i128)], &[1], &[]];
        Ok(entries.map(|entry| Vec::from_iter(entry.iter().map(|&c| ring.element(c)))))
    };
    let compose = |outer: [Vec<R::Element>; 4], inner: [Vec<R::Element>; 4]| {
        let entry = |row: usize, column: usize| {
            let [p, q] = [0, 1].map(|i| poly::mul_in(&outer[2 * row + i], &inner[2 * i + column], ring));
            let p = p?;
            let q = q?;
            let mut sum = zeros(p.len().max(q.len()))?;
            for part in [p, q] {
                sum.iter_mut().zip(&part).for_each(|(sum, c)| ring.add_assign(sum, c));
            }
            Ok(sum)
        };
        Ok([entry(0, 0)?, entry(0, 1)?, entry(1, 0)?, entry(1, 1)?])
    };
    let [denominator, _, numerator, _] =
        fold_balanced(&collect(n.div_ceil(2), 1..)?, &|_| 1, &level, &compose)?;
    series::div(&numerator, &denominator, n, ring)
}
