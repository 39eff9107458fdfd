//! The size of a truncated transform: plain data, so that it can be planned and tested without running.

use super::tuning::{LEAF_GROUP, TRUNCATION_STEPS};

/// The least step of truncation. Passes take four vectors at a time.
const SMALLEST_SUBTREE: usize = 4;
const _: () = assert!(SMALLEST_SUBTREE.is_multiple_of(LEAF_GROUP));

/// Sizes are in vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TreeSize {
    /// The whole tree; a power of two.
    pub(crate) size: usize,
    /// The part that is computed; more than half.
    pub(crate) used: usize,
}

impl TreeSize {
    pub(crate) const SMALLEST: usize = 2 * SMALLEST_SUBTREE;

    /// Room for a product of `vectors` vectors; at most `usize::MAX / 2` of them.
    pub(crate) fn new(vectors: usize) -> Self {
        let vectors = vectors.max(Self::SMALLEST);
        let size = vectors.next_power_of_two();
        let step = (size / TRUNCATION_STEPS).max(SMALLEST_SUBTREE);
        Self { size, used: (vectors + step - 1) & !(step - 1) }
    }
}
