//! Complex roots of unity with a proved error, for the radix-2 transform.
//!
//! A platform's `sin` and `cos` promise no accuracy, so the roots are computed in integers. Each is
//! the product of a coarse and a fine root with 63 fractional bits. The two factors and the product
//! are each truncated by under √2·2^−63, so the product is within 2^−60. Rounding its parts, which are
//! at most 1, adds at most ε/√2, and for `f32` the passage through `f64` adds 2^−53.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Complex;
use super::precision::Real;
use super::roots::Factors;
use crate::error::Result;
use crate::kernel::radix2::RootOfUnity;
use crate::ring::zeros;

/// No root is further than this many ε from the true one.
pub(super) const ROOT_ERROR: f64 = 0.75;

/// Fractional bits of the tables of factors.
const POINT: u32 = 63;

/// The powers w^e of w = exp(−2πi/len), for 0 < e < len/2.
pub(super) struct Twiddles<T>(Vec<Complex<T>>);

impl<T: Real> Twiddles<T> {
    /// `len` is a power of two.
    pub(super) fn new(len: usize) -> Result<Self> {
        let (half, quarter, eighth) = (len / 2, len / 4, len / 8);
        let mut table = zeros(half)?;
        if quarter == 0 {
            return Ok(Self(table));
        }
        let fine_bits = len.ilog2().saturating_sub(3) / 2;
        let Factors { coarse, fine } = Factors::new(len, eighth, 1 << fine_bits, 2 * u64::from(POINT));
        let short = |x: &BigInt| (x.magnitude() >> POINT).to_u128().expect("a part up to 1");
        let [coarse, fine]: [Vec<_>; 2] =
            [coarse, fine].map(|roots| roots.iter().map(|[re, im]| (short(re), short(im))).collect());
        let real = |x: u128| T::nearest((x >> POINT) as u64 as f64 / (1u64 << POINT) as f64);
        for e in 0..=eighth {
            // Both angles and their sum lie in the first octant, so nothing here is negative.
            let (x, y) = (coarse[e >> fine_bits], fine[e % fine.len()]);
            let (cos, sin) = (real(x.0 * y.0 - x.1 * y.1), real(x.0 * y.1 + x.1 * y.0));
            let images =
                [(e, cos, sin), (quarter - e, sin, cos), (quarter + e, -sin, cos), (half - e, -cos, sin)];
            for (exponent, re, im) in images.into_iter().filter(|image| (1..half).contains(&image.0)) {
                table[slot(half, exponent)] = Complex::new(re, -im);
            }
        }
        Ok(Self(table))
    }

    #[inline(always)]
    fn get(&self, exponent: usize) -> Complex<T> {
        self.0[slot(self.0.len(), exponent)]
    }
}

/// Groups exponents by their power of two, so that a short block's roots lie side by side.
#[inline(always)]
pub(super) fn slot(half: usize, exponent: usize) -> usize {
    (half + exponent) >> 1 >> exponent.trailing_zeros()
}

/// The complex numbers with the root w, or with its conjugate if `INVERSE`.
pub(super) struct Rotation<'a, T, const INVERSE: bool>(pub(super) &'a Twiddles<T>);

impl<T: Real, const INVERSE: bool> RootOfUnity for Rotation<'_, T, INVERSE> {
    type Element = Complex<T>;

    #[inline(always)]
    fn sum_and_difference(&mut self, a: &mut Complex<T>, b: &mut Complex<T>) {
        (*a, *b) = (*a + *b, *a - *b);
    }

    /// Four products and two sums, never fused: the relative error is under √5·ε.
    #[inline(always)]
    fn twiddle(&mut self, x: &mut Complex<T>, exponent: usize) {
        let root = self.0.get(exponent);
        *x = *x * if INVERSE { root.conj() } else { root };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::float::dyadic::Dyadic;

    /// exp(−2πi·exponent/len) to 120 bits, from its Taylor series and the published digits of π.
    fn true_root(exponent: usize, len: usize) -> [Dyadic; 2] {
        let pi = BigInt::from(0x3243_f6a8_885a_308d_3131_98a2_e037_0734_u128) >> 4u8;
        let angle = pi * 2u8 * exponent / len;
        let (mut term, mut parts) = (BigInt::from(1) << 120u8, [BigInt::ZERO, BigInt::ZERO]);
        for k in 0..60 {
            parts[k % 2] += if matches!(k % 4, 1 | 2) { -&term } else { term.clone() };
            term = ((term * &angle) >> 120u8) / (k + 1);
        }
        parts.map(|part| Dyadic::Big(part, -120))
    }

    fn worst_error<T: Real>(len: usize, step: usize) -> f64 {
        let twiddles = Twiddles::<T>::new(len).unwrap();
        let error = |exponent| {
            let (root, [re, im]) = (twiddles.get(exponent), true_root(exponent, len));
            let off = |x: T, truth| Dyadic::of_float(x.into()).minus(truth).to_f64(0);
            off(root.re, &re).hypot(off(root.im, &im))
        };
        (1..len / 2).step_by(step).map(error).fold(0.0, f64::max)
    }

    #[test]
    fn roots_are_as_accurate_as_the_bound_assumes() {
        for (len, step) in [(4, 1), (8, 1), (16, 1), (32, 1), (64, 1), (2048, 1), (1 << 20, 499)] {
            assert!(worst_error::<f64>(len, step) < ROOT_ERROR * f64::EPSILON / 2.0, "{len}");
            assert!(worst_error::<f32>(len, step) < ROOT_ERROR * f64::from(f32::EPSILON) / 2.0, "{len}");
        }
    }
}
