//! The lengths that a transform can have, and what each costs.

use super::tuning::{DIRECT_LEAF_VECTORS, cost};

/// The shortest row: a whole tile of digits, and a whole square of vectors at the leaves.
const SHORTEST_ROW: usize = 8;

/// A length of `radix` rows, each of `row` vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Length {
    /// 3, 4, 5 or 7.
    pub(super) radix: usize,
    /// A power of two.
    pub(super) row: usize,
    /// 4 or 8.
    pub(super) lanes: usize,
}

impl Length {
    /// The lengths whose results have at least so many real coefficients, shortest first, as far as a
    /// `usize` counts the bytes of a few transforms and the roots are proved.
    #[inline]
    pub(super) fn holding(coefficients: u64, lanes: usize) -> impl Iterator<Item = Self> {
        // The lengths are {4, 5, 6, 7}·2^k vectors, which is a number with three significant bits.
        let below = (coefficients.saturating_sub(1) >> (2 * lanes).ilog2()).max(3 * SHORTEST_ROW as u64 - 1);
        let shift = below.ilog2() - 2;
        let first = 4 * shift + (below >> shift) as u32 - 3;
        (first..4 * (usize::BITS - 14).min(34)).filter_map(move |index| {
            let row = 1 << (index / 4);
            let length = match index as usize % 4 {
                2 => Self { radix: 3, row: 2 * row, lanes },
                quarter => Self { radix: 4 + quarter, row, lanes },
            };
            (length.row >= SHORTEST_ROW).then_some(length)
        })
    }

    /// A small number that no other length with these lanes has.
    pub(super) fn index(self) -> usize {
        4 * self.row.ilog2() as usize + self.radix.min(6) - 3
    }

    pub(super) fn vectors(self) -> usize {
        self.radix * self.row
    }

    /// N, for a transform mod x^N − i.
    pub(super) fn points(self) -> u64 {
        (self.vectors() * self.lanes) as u64
    }

    /// 2N, the real coefficients after which a product wraps with a change of sign.
    pub(super) fn period(self) -> u64 {
        2 * self.points()
    }

    /// How often the rows can be cut in half, and still make a length.
    pub(super) fn possible_halvings(self) -> u32 {
        (self.row / SHORTEST_ROW).ilog2()
    }

    /// Whether a pass of radix 2 must halve the rows to leave a power of four.
    pub(super) fn is_halved(self) -> bool {
        self.row.ilog2() % 2 == 1
    }

    /// The passes of radix 4 between whole vectors, below the top.
    pub(super) fn levels(self) -> u32 {
        self.row.ilog2() / 2
    }

    /// The terms in a leaf: one more pass of radix 4 splits each vector.
    pub(super) fn leaf_terms(self) -> usize {
        self.lanes / 4
    }

    /// Whether the twiddles of that last pass are too many to keep, and are products of two roots.
    pub(super) fn derives_leaf_twiddles(self) -> bool {
        self.vectors() > DIRECT_LEAF_VECTORS
    }

    /// What one transform costs, with its share of reading and writing.
    pub(super) fn cost(self) -> u64 {
        let below = cost::LEVEL * u64::from(self.levels()) + cost::HALVING * u64::from(self.is_halved());
        cost::START + self.vectors() as u64 * (cost::top(self.radix) + below + cost::ENDS)
    }
}
