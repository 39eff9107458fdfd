//! How wide the coefficients of an operand are, for estimates of time and memory.

use num_bigint::BigInt;
use num_rational::Ratio;

use crate::int;
use crate::ring::coprime;

/// The sizes of some integers. Those far wider than the rest are multiplied one by one, and widen
/// nothing else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sizes {
    pub(super) nonzero: u64,
    /// The bits of the widest.
    pub(super) bits: u64,
    /// The bits of the widest that is no outlier.
    pub(super) usual_bits: u64,
    /// The total over the outliers.
    pub(super) outlier_bits: u128,
}

impl Sizes {
    /// From the number of bits in the magnitude of each integer. O(n).
    ///
    /// ```
    /// use cyclotome::{BigInt, memory::Sizes};
    ///
    /// let f = [0, -5, 255].map(BigInt::from);
    /// assert_eq!(Sizes::new(f.iter().map(BigInt::bits)), Sizes::new([8, 3, 0].into_iter()));
    /// ```
    pub fn new(bits: impl Iterator<Item = u64> + Clone) -> Self {
        let (mut sizes, mut count, mut total) = (Self::default(), 0u128, 0u128);
        for bits in bits.clone() {
            (count, total) = (count + 1, total + u128::from(bits));
            (sizes.nonzero, sizes.bits) = (sizes.nonzero + u64::from(bits > 0), sizes.bits.max(bits));
        }
        let limit = 64 + 8 * total / count.max(1);
        if u128::from(sizes.bits) <= limit {
            return Self { usual_bits: sizes.bits, ..sizes };
        }
        for bits in bits {
            if u128::from(bits) <= limit {
                sizes.usual_bits = sizes.usual_bits.max(bits);
            } else {
                sizes.outlier_bits += u128::from(bits);
            }
        }
        sizes
    }

    /// Those of the numerators over a common denominator, as fractions are multiplied. A gcd for each.
    ///
    /// ```
    /// use cyclotome::{Ratio, memory::Sizes};
    ///
    /// let f = [3, 5].map(|denominator| Ratio::new(1.into(), denominator.into()));
    /// assert_eq!(Sizes::of_fractions(&f), Sizes::new([5, 5].into_iter()));
    /// ```
    pub fn of_fractions(fractions: &[Ratio<BigInt>]) -> Self {
        let widen = |common: BigInt, c: &Ratio<BigInt>| int::mul(&common, &coprime(&common, c.denom()).1);
        let common = fractions.iter().rev().fold(1.into(), widen).bits();
        Self::new(fractions.iter().map(|c| c.numer().bits() + common))
    }

    /// `count` integers of so many `bits`.
    pub(super) fn uniform(count: u64, bits: u64) -> Self {
        Self { nonzero: count, bits, usual_bits: bits, outlier_bits: 0 }
    }

    /// The bits in the products of each operand's outliers with all of the other.
    pub(super) fn outlier_work([f, g]: [Self; 2]) -> f64 {
        f.outlier_bits as f64 * g.nonzero as f64 + g.outlier_bits as f64 * f.nonzero as f64
    }
}
