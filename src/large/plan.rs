//! The shape of a large product: plain data, the same on every back end.
//!
//! Each operand is cut into pieces, which become residues mod 2^N + 1 and fill a matrix row by row.
//! A *band* is a run of columns, and a *block* is one row of a band. Memory holds a whole band, or
//! a row of each operand, and data moves in blocks.

use super::tuning::{HEIGHT_PER_RANK, LARGEST_BLOCK_BYTES, LEAST_RING_LIMBS, RESIDUES_PER_THREAD};
use crate::fermat::transform::stride;
use crate::fermat::tuning::PARALLEL_LIMBS;
use crate::runtime::parallel;
use crate::runtime::scratch::footprint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    /// The bytes of each operand.
    pub(super) lens: [u64; 2],
    /// N/64, a multiple of 8.
    pub(super) ring: usize,
    /// The length of a column's transform, which is truncated to [`Self::rows`]; a power of two.
    pub(super) height: usize,
    /// The length of a row's transform; a power of two.
    pub(super) columns: usize,
}

impl Plan {
    /// The plans for operands of `lens` bytes, from that with the longest rows and largest blocks.
    pub(super) fn all(lens: [u64; 2], ranks: usize) -> impl Iterator<Item = Self> {
        let limbs = lens[0].div_ceil(8) + lens[1].div_ceil(8);
        // The smallest ring has the quickest products. It needs a root of the transform's order, which
        // √2 is if that divides 4N, and room for the product of two pieces. Each operand may end in a
        // short piece.
        let ring_for = |log: u32| {
            let order = 1u64 << log;
            (2 * limbs.div_ceil(order - 2) + 1).max(LEAST_RING_LIMBS).next_multiple_of((order / 256).max(8))
        };
        let log = (2..40).min_by_key(|&log| ring_for(log)).expect("some lengths");
        let longest = log.saturating_sub((HEIGHT_PER_RANK * ranks).next_power_of_two().ilog2()).max(log / 2);
        let ring = ring_for(log) as usize;
        let plan = move |row: u32| Self { lens, ring, height: 1 << (log - row), columns: 1 << row };
        // The plan with the shortest rows has a width of 1 or 2, and always stays.
        let is_modest =
            |plan: &Self| plan.width() <= 2 || plan.width() <= LARGEST_BLOCK_BYTES / 8 / plan.ring;
        (log / 2..=longest).rev().map(plan).filter(is_modest)
    }

    /// The limbs of a piece. The ring has two more than twice as many, so it holds any sum of products.
    pub(super) fn piece(&self) -> usize {
        self.ring / 2 - 1
    }

    /// The limbs from one residue to the next, the last seven of which are spare.
    pub(super) fn stride(&self) -> usize {
        stride(self.ring)
    }

    fn pieces(&self, factor: usize) -> u64 {
        self.lens[factor].div_ceil(8 * self.piece() as u64).max(1)
    }

    /// The rows that the pieces of one factor fill.
    pub(super) fn rows_of(&self, factor: usize) -> usize {
        self.pieces(factor).div_ceil(self.columns as u64) as usize
    }

    /// The rows that those of the product fill.
    pub(super) fn rows(&self) -> usize {
        (self.pieces(0) + self.pieces(1)).div_ceil(self.columns as u64) as usize
    }

    /// The columns of a band, which is thus as large as two rows.
    pub(super) fn width(&self) -> usize {
        2 * self.columns / self.height
    }

    pub(super) fn bands(&self) -> usize {
        self.height / 2
    }

    pub(super) fn block_limbs(&self) -> usize {
        self.width() * self.stride()
    }

    pub(super) fn row_limbs(&self) -> usize {
        self.columns.saturating_mul(self.stride())
    }

    /// Room for two rows, or for a band at its full height.
    pub(super) fn buffer_limbs(&self) -> usize {
        self.row_limbs().saturating_mul(2)
    }

    /// How much a check reads at a time.
    pub(super) fn chunk_limbs(&self) -> usize {
        (self.buffer_limbs() / 8).min(1 << 19)
    }

    pub(super) fn matrix_bytes(&self) -> u128 {
        8 * self.rows() as u128 * self.columns as u128 * self.stride() as u128
    }

    /// The limbs of the product, of which the top ones may be zero.
    pub(super) fn product_limbs(&self) -> u64 {
        self.lens[0].div_ceil(8) + self.lens[1].div_ceil(8)
    }

    /// The limb of a number at which the pieces of this block start.
    pub(super) fn start(&self, row: usize, band: usize) -> u64 {
        (row as u64 * self.columns as u64 + (band * self.width()) as u64) * self.piece() as u64
    }

    /// The peak bytes of memory, with so many buffers.
    pub(super) fn memory(&self, buffers: usize) -> f64 {
        let buffer = footprint((self.buffer_limbs() as u64).saturating_mul(8)) as f64;
        let threads = parallel::threads(self.buffer_limbs() >= PARALLEL_LIMBS).min(self.columns);
        // Each row has a carry of half a residue, and each residue in a buffer has a reference.
        let residues = self.rows() / 2 + RESIDUES_PER_THREAD * threads;
        let small = residues as f64 * self.stride() as f64 + (4 * self.columns + self.chunk_limbs()) as f64;
        buffers as f64 * buffer + 8.0 * small
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plans_hold_their_products_at_any_size() {
        let sizes = || (0..usize::BITS - 5).flat_map(|log| [(1 << log) - 1, 3 << log]);
        for (a, b) in sizes().flat_map(|a| sizes().map(move |b| (a, b))) {
            for plan in [1, 3, 1000].into_iter().flat_map(|ranks| Plan::all([a, b], ranks)) {
                assert!((256 * plan.ring).is_multiple_of(plan.height * plan.columns), "{plan:?}");
                assert!(
                    plan.rows() <= plan.height && plan.width() * plan.bands() == plan.columns,
                    "{plan:?}"
                );
                assert!(plan.start(plan.rows(), 0) >= plan.product_limbs() && plan.stride() == plan.ring + 8);
                assert!(plan.matrix_bytes() <= 3 * u128::from(a + b) + 4096, "{plan:?}");
            }
        }
    }
}
