//! The memory of work on power series.

use crate::ring::Ring;

/// The functions of [`series`](mod@crate::series), grouped by the memory that they need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SeriesOperation {
    /// A sum, `derivative`, `integral`, `borel` or `laplace`.
    Termwise,
    /// A truncated product.
    Product,
    /// Any function of one series, and `div`: Newton's method.
    Function,
    /// `compose` and `revert`.
    Composition,
}

/// For so many `terms` of a series. Exact coefficients have up to `bits` bits, numerator and
/// denominator together; mod m, `bits` is ignored.
#[must_use]
pub fn series<R: Ring>(operation: SeriesOperation, terms: u64, bits: u64, ring: &R) -> u128 {
    let modulus_bits = ring.characteristic().bits();
    let bits = if modulus_bits == 0 { bits } else { modulus_bits };
    let copies = match operation {
        SeriesOperation::Termwise => 3.0,
        SeriesOperation::Product | SeriesOperation::Function => 16.0,
        SeriesOperation::Composition => 16.0 + 2.0 * (terms as f64 + 1.0).log2(),
    };
    (terms as f64 * copies * (size_of::<R::Element>() as f64).max(bits as f64 / 8.0)) as u128
}
