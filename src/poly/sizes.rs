//! How wide the coefficients of an operand are, for estimates of time.

/// The sizes of some integers. Those far wider than the rest are multiplied one by one, and widen
/// nothing else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sizes {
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
    pub(super) fn new(bits: impl Iterator<Item = u64> + Clone) -> Self {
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

    /// The bits in the products of each operand's outliers with all of the other.
    pub(super) fn outlier_work([f, g]: [Self; 2]) -> f64 {
        f.outlier_bits as f64 * g.nonzero as f64 + g.outlier_bits as f64 * f.nonzero as f64
    }
}
