//! Bluestein's chirp: the DFT of any length as a convolution.
//!
//! With c_j = exp(−πi·j²/n), jk = (j² + k² − (k − j)²)/2 gives X_k = c_k·Σ (x_j·c_j)·conj c_(k−j).

use num_bigint::BigInt;

use super::arithmetic::{Arithmetic, Narrow, Point, Wide};
use super::radix2::{Radix2, Roots};
use crate::error::Result;
use crate::poly;
use crate::ring::{Integers, zeros};

/// Arithmetic with a way to convolve.
pub(super) trait Convolution: Arithmetic {
    type Kernel: Send + Sync;

    fn kernel(self, chirp: &[Point<Self>]) -> Result<Self::Kernel>;

    /// x_k ← Σ x_j·conj c_|k − j|, for the chirp c of the kernel, which is as long.
    fn convolve(self, line: &mut [Point<Self>], kernel: &Self::Kernel) -> Result<()>;
}

pub(super) struct Chirp<A: Convolution> {
    arithmetic: A,
    chirp: Vec<Point<A>>,
    kernel: A::Kernel,
}

impl<A: Convolution> Chirp<A> {
    pub(super) fn new(len: usize, arithmetic: A) -> Result<Self> {
        let square = |j: usize| ((j as u128).pow(2) % (2 * len as u128)) as usize;
        let chirp = Roots::new(2 * len, arithmetic).powers(len, square)?;
        Ok(Self { arithmetic, kernel: arithmetic.kernel(&chirp)?, chirp })
    }

    pub(super) fn transform(&self, line: &mut [Point<A>]) -> Result<()> {
        let turn = |line: &mut [Point<A>]| {
            line.iter_mut().zip(&self.chirp).for_each(|(x, c)| *x = self.arithmetic.product(x, c));
        };
        turn(line);
        self.arithmetic.convolve(line, &self.kernel)?;
        turn(line);
        Ok(())
    }
}

/// The length of a cyclic convolution that holds the chirp's.
pub(super) fn padded(len: usize) -> usize {
    (2 * len - 1).next_power_of_two()
}

/// By radix-2 transforms, which at this width take far less time than an exact product.
impl Convolution for Narrow {
    /// A transform, and the spectrum of the kernel over its length.
    type Kernel = (Radix2<Self>, Vec<Point<Self>>);

    fn kernel(self, chirp: &[Point<Self>]) -> Result<Self::Kernel> {
        let len = padded(chirp.len());
        let (radix2, mut spectrum) = (Radix2::new(len, &Roots::new(len, self))?, zeros(len)?);
        let share = self.units(BigInt::from(1) << (Self::POINT - u64::from(len.ilog2())));
        for (j, [re, im]) in chirp.iter().enumerate() {
            spectrum[j] = self.scaled(&[*re, self.neg(im)], &share);
            spectrum[(len - j) % len] = spectrum[j];
        }
        radix2.dif(&mut spectrum, 1);
        Ok((radix2, spectrum))
    }

    fn convolve(self, line: &mut [Point<Self>], (radix2, spectrum): &Self::Kernel) -> Result<()> {
        let mut work = zeros(spectrum.len())?;
        work[..line.len()].copy_from_slice(line);
        radix2.dif(&mut work, 1);
        work.iter_mut().zip(spectrum).for_each(|(x, k)| *x = self.product(x, k));
        // A second forward transform is the inverse, read backwards.
        radix2.dit(&mut work, 1);
        line[0] = work[0];
        line[1..].iter_mut().zip(work.iter().rev()).for_each(|(x, y)| *x = *y);
        Ok(())
    }
}

/// By three exact products: (a + ib)(c + id) = (a + b)c − b(c + d) + i((a + b)c + a(d − c)).
impl Convolution for Wide {
    /// c, c + d and d − c.
    type Kernel = [Vec<BigInt>; 3];

    fn kernel(self, chirp: &[Point<Self>]) -> Result<Self::Kernel> {
        let both_ways = || chirp[1..].iter().rev().chain(chirp);
        let terms = |term: fn(&Point<Self>) -> BigInt| both_ways().map(term).collect();
        Ok([terms(|[re, _]| re.clone()), terms(|[re, im]| re - im), terms(|[re, im]| -(re + im))])
    }

    fn convolve(self, line: &mut [Point<Self>], [c, sum, difference]: &Self::Kernel) -> Result<()> {
        let len = line.len();
        let times = |f: Vec<BigInt>, g: &[BigInt]| poly::mul_middle(&f, g, len - 1..2 * len - 1, &Integers);
        let shared = times(line.iter().map(|[a, b]| a + b).collect(), c)?;
        let mut part = |index: usize| line.iter_mut().map(|x| std::mem::take(&mut x[index])).collect();
        let (re, im) = (times(part(1), sum)?, times(part(0), difference)?);
        for ((x, shared), (re, im)) in line.iter_mut().zip(shared).zip(re.into_iter().zip(im)) {
            *x = [&(&shared - re) >> self.0, &(shared + im) >> self.0];
        }
        Ok(())
    }
}
