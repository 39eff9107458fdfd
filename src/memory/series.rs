//! The memory of work on power series.

use super::with_cached;
use crate::modular::is_prime;
use crate::ring::Ring;

/// The functions of [`series`](mod@crate::series), grouped by the memory that they need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SeriesOperation {
    /// A sum, `derivative`, `integral`, `borel` or `laplace`.
    Termwise,
    /// A truncated product.
    Product,
    /// A quotient, a power, a logarithm, an exponential or an infinite product.
    Function,
    /// A circular or hyperbolic function, or its inverse.
    Trigonometric,
    /// `revert`.
    Reversion,
    /// `compose`.
    Composition,
}

/// For so many `terms` of a series with no gaps. Exact coefficients have up to `bits` bits, numerator
/// and denominator together; mod m, `bits` is ignored.
///
/// ```
/// use cyclotome::memory::{self, SeriesOperation::Function};
/// use cyclotome::ring::Modulo;
///
/// // A prime with roots of unity needs one transform where others need several.
/// let bytes = |m: u32| Modulo::new(m).map(|ring| memory::series(Function, 1 << 20, 0, &ring));
/// assert!(2 * bytes(998_244_353)? < bytes(1_000_000_007)?);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[must_use]
pub fn series<R: Ring>(operation: SeriesOperation, terms: u64, bits: u64, ring: &R) -> u128 {
    let list = List::new(terms as f64, bits as f64, ring);
    // Exact coefficients grow along a series, so that the early steps of Newton's method are small.
    let growing = if ring.characteristic().bits() == 0 { 0.65 } else { 1.0 };
    // Each level of a composition keeps its operands: transformed if they are words.
    let levels = (terms as f64 + 2.0).log2() * if size_of::<R::Element>() <= 8 { 6.0 } else { 2.5 };
    list.in_products(match operation {
        SeriesOperation::Termwise => return (4.2 * list.plain) as u128,
        SeriesOperation::Product => 6.5,
        SeriesOperation::Function => 6.5 * growing,
        SeriesOperation::Trigonometric => 10.5 * growing,
        SeriesOperation::Reversion => 20.0,
        SeriesOperation::Composition => levels,
    })
}

/// The bytes of a list of coefficients.
pub(super) struct List {
    pub(super) plain: f64,
    /// Its residues mod as many primes as a product takes.
    transformed: f64,
}

impl List {
    /// `bits` is the size of exact coefficients.
    pub(super) fn new<R: Ring>(terms: f64, bits: f64, ring: &R) -> Self {
        const ALLOCATION: f64 = 16.0;
        const PRIME_BITS: f64 = 49.0;
        let (modulus, inline) = (ring.characteristic(), size_of::<R::Element>() as f64);
        let bits = if modulus.bits() == 0 { bits } else { modulus.bits() as f64 };
        let has_roots =
            |m: u64| m >> 50 == 0 && is_prime(m) && f64::from((m - 1).trailing_zeros()) >= terms.log2() - 1.0;
        let transformed = match u64::try_from(modulus) {
            Ok(m) if inline <= 8.0 && has_roots(m) => {
                if bits <= 30.0 {
                    4.0
                } else {
                    8.0
                }
            }
            _ => 8.0 * ((2.0 * bits + (terms + 2.0).log2() + 1.0) / PRIME_BITS).ceil(),
        };
        let plain = if inline <= 8.0 { inline } else { inline + ALLOCATION + bits / 8.0 };
        Self { plain: terms * plain, transformed: terms * transformed }
    }

    /// The peak of products that hold so many transforms of the list at once, and half as many copies.
    pub(super) fn in_products(&self, transforms: f64) -> u128 {
        with_cached(transforms * (self.transformed + self.plain / 2.0), 1.0)
    }
}
