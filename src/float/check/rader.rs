//! The few entries at which an FFT whose length has a large prime factor errs by more.
//!
//! Rader's algorithm for a prime p multiplies the mean of the data by a sum of p roots of unity,
//! which is −1 but is computed with an error of about ε·√p. That error is the same in every bin, so
//! it acts as a stray of ε·√p times the mean in the first sample of each transform of length p.

use super::problem::padded;
use crate::error::Result;
use crate::float::Complex;
use crate::float::plan::Plan;
use crate::float::reshape::coordinates;
use crate::float::samples::View;
use crate::modular::factor;

/// FFTW and RustFFT transform primes up to this one directly.
const LARGEST_BUTTERFLY: f64 = 31.0;

/// Strays below this share of the allowance are covered by it.
const NEGLIGIBLE: f64 = 0.25;

/// What the strays may add to each entry of a cyclic convolution of this `shape`, unless it is little.
///
/// Each operand is taken in units of 2^top, and its strays are of the given size times √p.
pub(super) fn weights(
    operands: &[View; 2],
    tops: [i64; 2],
    strays: [f64; 2],
    shape: &[usize],
) -> Result<Option<Vec<f32>>> {
    let primes =
        Vec::from_iter(shape.iter().map(|&len| factor(len as u64).last().map_or(1, |&(p, _)| p as usize)));
    let largest = primes.iter().fold(1, |largest, &p| p.max(largest)) as f64;
    if largest <= LARGEST_BUTTERFLY || strays[0].max(strays[1]) * largest.sqrt() < NEGLIGIBLE {
        return Ok(None);
    }
    // Those first samples lead the axis or lie p apart, by the order in which its factors are taken.
    let variance = |position: usize| {
        let axes = coordinates(position, shape).into_iter().zip(shape).zip(&primes);
        axes.map(|((index, len), &p)| if index < len / p || index % p == 0 { p as f64 } else { 0.0 })
            .sum::<f64>()
    };
    let [a, b] = [padded(&operands[0], -tops[0], shape)?, padded(&operands[1], -tops[1], shape)?];
    let spread =
        |(x, y): (&Complex<f64>, &Complex<f64>)| (y * strays[0]).norm_sqr() + (x * strays[1]).norm_sqr();
    let variances = Plan::<f64>::grid(shape)?.convolve(
        (0..a.len()).map(variance).map(Complex::from).collect(),
        a.iter().zip(&b).map(spread).map(Complex::from).collect(),
    )?;
    Ok(Some(variances.iter().map(|variance| variance.re.max(0.0).sqrt() as f32).collect()))
}
