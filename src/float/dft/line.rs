//! The transform along one axis, and the proof of its error.
//!
//! Each odd prime factor up to [`DIRECT_PRIMES`] takes a step of decimation in frequency. What is
//! left, the core, is a power of two or goes to the chirp.
//!
//! # Sizes
//!
//! The data is scaled so that its whole spectrum has a 2-norm of at most ½. Outside the chirp's
//! inverse transform, every value is a sum of inputs with weights of size up to 1, so by
//! Cauchy–Schwarz it is at most ½. Inside it, every value is at most the 1-norm of a product of two
//! spectra, ‖x‖₂·√(2n − 1) ≤ √½. So with their errors, all values stay below ¾.
//!
//! # Errors
//!
//! Sums are exact. A product of such a value by a root is off by under 6 + ¾·9 < δ = 16 units.
//! Every step is linear, so if each of n inputs is off by e, then each output is off by n·e, plus
//! the roundings that reach it, each with a weight of size up to 1.
//!
//! - A step for the prime p has p − 1 products for an output, and then its twiddle: p·δ.
//! - In a radix-2 transform of n points an output depends on under n products: n·δ.
//! - The chirp multiplies before and after, (n + 1)·δ, and convolves at a length m in [2n, 4n). The
//!   spectrum A of the line is off by m·δ a bin, and K, that of the kernel over m, by 2m·δ. By
//!   Parseval, ‖A‖₁ ≤ m·‖x‖₂ ≤ m/(2√n) ≤ √m and ‖K‖₁ ≤ √m. So the errors of A·K add up to at most
//!   3m^1.5·δ + m·δ, and the inverse transform adds m·δ. As m ≥ 16, all this is under 4m^1.5·δ.
//!   An exact product errs less: by the 9 units of each root, 7n in all.

use super::arithmetic::Point;
use super::chirp::{Chirp, Convolution, padded};
use super::radix2::{Radix2, Roots};
use crate::error::Result;
use crate::float::tuning::DIRECT_PRIMES;
use crate::kernel::radix2::reversed_index;

/// δ: the error of a product by a root, in units.
pub(super) const PRODUCT_ERROR: f64 = 16.0;

/// How a length is transformed.
pub(super) struct Factoring {
    len: usize,
    primes: Vec<usize>,
    core: usize,
}

impl Factoring {
    pub(super) fn new(len: usize) -> Self {
        let (mut primes, mut core) = (Vec::new(), len);
        for divisor in (3..=DIRECT_PRIMES).step_by(2) {
            while core.is_multiple_of(divisor) {
                primes.push(divisor);
                core /= divisor;
            }
        }
        Self { len, primes, core }
    }

    /// The length that goes to the chirp, if any does.
    pub(super) fn chirp(&self) -> Option<usize> {
        Some(self.core).filter(|core| !core.is_power_of_two())
    }

    /// The error of each output in units, given that of each input.
    pub(super) fn error(&self, of_inputs: f64) -> f64 {
        let error = self.primes.iter().fold(of_inputs, |error, &p| p as f64 * (error + PRODUCT_ERROR));
        let m = padded(self.core) as f64;
        let products = if self.chirp().is_some() { 4.0 * m * m.sqrt() } else { self.core as f64 };
        self.core as f64 * error + products * PRODUCT_ERROR
    }

    /// Where the transform leaves a bin.
    pub(super) fn place(&self, mut bin: usize) -> usize {
        let (mut block, mut start) = (self.len, 0);
        for &prime in &self.primes {
            block /= prime;
            (start, bin) = (start + bin % prime * block, bin / prime);
        }
        start + if self.chirp().is_some() { bin } else { reversed_index(bin, self.core) }
    }
}

pub(super) struct Line<A: Convolution> {
    arithmetic: A,
    steps: Vec<Step<A>>,
    core: Core<A>,
}

/// Turns a block into p blocks, whose transforms hold the bins of each residue mod p.
struct Step<A: Convolution> {
    /// The p-th roots of unity.
    roots: Vec<Point<A>>,
    /// For each place in a new block, its twiddles in blocks 1 to p − 1.
    twiddles: Vec<Point<A>>,
}

enum Core<A: Convolution> {
    Radix2(Radix2<A>),
    Chirp(Chirp<A>),
}

impl<A: Convolution> Line<A> {
    pub(super) fn new(factoring: &Factoring, arithmetic: A) -> Result<Self> {
        let (len, mut block, mut steps) = (factoring.len, factoring.len, Vec::new());
        let roots = Roots::new(len, arithmetic);
        for &p in &factoring.primes {
            let exponent = |index: usize| index / (p - 1) * (index % (p - 1) + 1) * (len / block);
            let twiddles = roots.powers(block / p * (p - 1), exponent)?;
            steps.push(Step { roots: roots.powers(p, |k| k * (len / p))?, twiddles });
            block /= p;
        }
        let core = match factoring.chirp() {
            Some(len) => Core::Chirp(Chirp::new(len, arithmetic)?),
            None => Core::Radix2(Radix2::new(block, &roots)?),
        };
        Ok(Self { arithmetic, steps, core })
    }

    /// Transforms each run of `len` points, and leaves its bins where [`Factoring::place`] says.
    pub(super) fn transform(&self, rows: &mut [Point<A>], len: usize) -> Result<()> {
        let mut pairs = Vec::new();
        rows.chunks_mut(len).try_for_each(|row| self.finish(row, &self.steps, &mut pairs))
    }

    fn finish(
        &self,
        block: &mut [Point<A>],
        steps: &[Step<A>],
        pairs: &mut Vec<[Point<A>; 2]>,
    ) -> Result<()> {
        let (step, later) = match (steps.split_first(), &self.core) {
            (Some(split), _) => split,
            (None, Core::Chirp(chirp)) => return chirp.transform(block),
            (None, Core::Radix2(radix2)) => {
                radix2.dif(block, 1);
                return Ok(());
            }
        };
        let p = step.roots.len();
        let stride = block.len() / p;
        for (first, twiddles) in step.twiddles.chunks(p - 1).enumerate() {
            self.butterfly(&mut block[first..], stride, &step.roots, pairs);
            if first > 0 {
                let outputs = block[first + stride..].iter_mut().step_by(stride);
                outputs.zip(twiddles).for_each(|(x, w)| *x = self.arithmetic.product(x, w));
            }
        }
        block.chunks_mut(stride).try_for_each(|block| self.finish(block, later, pairs))
    }

    /// The DFT of p points that lie `stride` apart. Bins k and p − k share their products: those of
    /// x_j + x_(p−j) with cosines, and of x_j − x_(p−j) with sines.
    fn butterfly(
        &self,
        x: &mut [Point<A>],
        stride: usize,
        roots: &[Point<A>],
        pairs: &mut Vec<[Point<A>; 2]>,
    ) {
        let (ring, p) = (self.arithmetic, roots.len());
        pairs.clear();
        pairs.extend((1..=p / 2).map(|j| {
            let (a, b) = (&x[j * stride], &x[(p - j) * stride]);
            [ring.sum(a, b), ring.difference(a, b)]
        }));
        for k in 1..=p / 2 {
            let (mut even, mut odd, mut exponent) = (x[0].clone(), Point::<A>::default(), 0);
            for [sum, difference] in pairs.iter() {
                exponent = if exponent + k < p { exponent + k } else { exponent + k - p };
                even = ring.sum(&even, &ring.scaled(sum, &roots[exponent][0]));
                odd = ring.sum(&odd, &ring.scaled(difference, &roots[exponent][1]));
            }
            x[k * stride] = [ring.sub(&even[0], &odd[1]), ring.add(&even[1], &odd[0])];
            x[(p - k) * stride] = [ring.add(&even[0], &odd[1]), ring.sub(&even[1], &odd[0])];
        }
        pairs.iter().for_each(|[sum, _]| x[0] = ring.sum(&x[0], sum));
    }
}
