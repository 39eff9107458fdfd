//! Rows of the Stirling and Eulerian triangles.

use std::ops::Range;

use num_bigint::BigInt;

use super::multimodular::{log2_factorial, reconstruct};
use super::ratios;
use super::tuning::{PARALLEL_RESIDUES, SYNTHETIC_DIVISION_TERMS};
use crate::error::{Result, collect, zeroed};
use crate::poly::{self, Algebra, if_units, inverse_factorials};
use crate::product_tree::{Grain, fold_balanced, fold_runs};
use crate::ring::{Integers, Ring, zeros};
use crate::runtime::parallel;
use crate::runtime::progress::checkpoint;

/// Π (x + sign·k) over the range.
fn linear_factors<R: Algebra>(range: Range<usize>, sign: i128, ring: &R) -> Result<Vec<R::Element>> {
    poly::product(&collect(range.len(), range.map(|k| [ring.element(sign * k as i128), ring.one()]))?, ring)
}

pub(super) fn exact_rising(n: usize) -> Result<Vec<BigInt>> {
    linear_factors(0..n, 1, &Integers)
}

/// Entry k ≤ n of that for n ≥ 1, with no term past it, from whichever end is nearer.
pub(super) fn one_stirling1(n: usize, k: usize) -> Result<BigInt> {
    let last = k.min(n - k);
    let bits = if last == k { log2_factorial(n) } else { 2.0 * last as f64 * (n as f64).log2() };
    poly::check_bits(bits * (last + 1) as f64)?;
    let factor = |&j: &usize| Ok(if last == k { [j, 1] } else { [1, j] }.map(BigInt::from).to_vec());
    let join = |f: Vec<BigInt>, g: Vec<BigInt>| {
        poly::mul_truncated(&f, &g, (f.len() + g.len() - 1).min(last + 1), &Integers)
    };
    Ok(fold_balanced(&collect(n, 0..)?, &|_| 1, &factor, &join)?.swap_remove(last))
}

/// x(x + 1)…(x + n − 1) mod m. The upper half of the factors is the lower half, shifted.
pub(super) fn rising<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    if n < 2 {
        return linear_factors(0..n, 1, ring);
    }
    let lower = rising(n / 2, ring)?;
    let upper = poly::taylor_shift(&lower, &ring.element(n as i128 / 2), ring)?;
    poly::product(&[lower, upper, linear_factors(n - n % 2..n, 1, ring)?], ring)
}

/// Mod m, from S(n, k) = Σ j^n/j! · (−1)^(k−j)/(k − j)!.
pub(super) fn stirling2<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let Some(mut reciprocals) = if_units(inverse_factorials(ring, n + 1))? else {
        // The row is also the coefficients of x^n in the basis of falling factorials.
        let mut row = zeros(n + 1)?;
        row[n] = ring.one();
        Falling::new(n + 1, ring)?.convert(&mut row, ring)?;
        return Ok(row);
    };
    let mut weighted = powers(n + 1, n, ring)?;
    weighted.iter_mut().zip(&reciprocals).for_each(|(power, c)| *power = ring.mul(power, c));
    reciprocals.iter_mut().skip(1).step_by(2).for_each(|c| *c = ring.neg(c));
    poly::mul_truncated(&weighted, &reciprocals, n + 1, ring)
}

pub(super) fn exact_stirling2(n: usize) -> Result<Vec<BigInt>> {
    // Send each thing to one of k labelled blocks; or choose the blocks' least members, then send the rest.
    let bits = |k: usize| {
        let log_k = (k.max(1) as f64).log2();
        let choices = log2_factorial(n) - log2_factorial(n - k);
        (n as f64 * log_k).min(choices + (n - k) as f64 * log_k) - log2_factorial(k)
    };
    reconstruct(n + 1, &bits, &|field| stirling2(n, field))
}

/// Σ A(n, k)·x^k = (1 − x)^(n+1)·Σ (j + 1)^n·x^j, and A(n, k) = A(n, n − 1 − k).
pub(super) fn eulerian<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    if n == 0 {
        return Ok(vec![ring.one()]);
    }
    let half = n.div_ceil(2);
    let mut binomials = ratios::binomials(n + 1, half, ring)?;
    binomials.iter_mut().skip(1).step_by(2).for_each(|c| *c = ring.neg(c));
    let mut row =
        ratios::mirrored(poly::mul_truncated(&binomials, &powers(half + 1, n, ring)?[1..], half, ring)?, n)?;
    row.push(ring.zero());
    Ok(row)
}

/// j^exponent for j under `len`. Only primes are raised; a sieve reaches the rest by one product each.
pub(super) fn powers<R: Ring>(len: usize, exponent: usize, ring: &R) -> Result<Vec<R::Element>> {
    let mut powers = zeros(len)?;
    let mut least_factor = zeroed::<usize>(len)?;
    let mut primes = Vec::new();
    for j in 0..len {
        if j % (1 << 16) == 0 {
            checkpoint();
        }
        if least_factor[j] == 0 {
            (powers[j], least_factor[j]) = (ring.pow(&ring.element(j as i128), exponent as u64), j);
            primes.extend((j > 1).then_some(j));
        }
        let limit = least_factor[j];
        for &prime in primes.iter().take_while(|&&prime| prime <= limit && prime.saturating_mul(j) < len) {
            (powers[prime * j], least_factor[prime * j]) = (ring.mul(&powers[prime], &powers[j]), prime);
        }
    }
    Ok(powers)
}

/// The tree of products Π (x − k) over a range. All are monic, so dividing by them works mod any m.
struct Falling<R: Ring> {
    range: Range<usize>,
    product: Vec<R::Element>,
    halves: Option<Box<[Self; 2]>>,
}

impl<R: Algebra> Falling<R> {
    fn new(len: usize, ring: &R) -> Result<Self> {
        let leaf = |run: &[usize]| {
            let range = run[0]..run[0] + run.len();
            Ok(Self { product: linear_factors(range.clone(), -1, ring)?, range, halves: None })
        };
        let grain = Grain { leaf: SYNTHETIC_DIVISION_TERMS, parallel: PARALLEL_RESIDUES };
        fold_runs(&collect(len, 0..)?, grain, &|_| 1, &leaf, &|low: Self, high: Self| {
            let range = low.range.start..high.range.end;
            let product = poly::mul_in(&low.product, &high.product, ring)?;
            Ok(Self { range, product, halves: Some([low, high].into()) })
        })
    }

    /// Rewrites f, with a term for each k in the range from a, in the basis 1, x − a, (x − a)(x − a − 1), ….
    fn convert(&self, f: &mut [R::Element], ring: &R) -> Result<()> {
        let Some([low, high]) = self.halves.as_deref() else {
            for (done, root) in self.range.clone().map(|k| ring.element(k as i128)).enumerate() {
                (done..f.len() - 1).rev().for_each(|i| f[i] = ring.add(&f[i], &ring.mul(&root, &f[i + 1])));
            }
            return Ok(());
        };
        let (quotient, remainder) = poly::div_rem(f, &low.product, ring)?;
        let (below, above) = f.split_at_mut(low.range.len());
        let finish = |half: &Self, part: &mut [R::Element], terms: Vec<R::Element>| {
            let mut terms = terms.into_iter();
            part.fill_with(|| terms.next().unwrap_or_default());
            half.convert(part, ring)
        };
        let large = self.range.len() >= PARALLEL_RESIDUES;
        let (first, second) =
            parallel::join(large, || finish(low, below, remainder), || finish(high, above, quotient));
        first.and(second)
    }
}
