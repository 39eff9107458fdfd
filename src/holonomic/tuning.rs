//! Thresholds for recurrences. Costs are in steps of about a nanosecond, as `series --at` takes them on Zen 5.

/// About how many bytes of terms are handed over at a time.
pub(super) const PART_BYTES: u64 = 1 << 20;

/// The values of each coefficient are tabulated for so many indices at a time.
pub(super) const TABLE_LEN: u64 = 1 << 10;

/// What binary splitting costs for each bit that a step adds, and each product in a product of matrices.
pub(super) const SPLITTING_STEPS_PER_BIT: f64 = 5.0;

/// What a product of a big number and a small one costs beside its limbs.
pub(super) const CALL_STEPS: f64 = 40.0;

/// A block of steps has this many times the bits of the terms that it is applied to.
pub(super) const BLOCK_RATIO: u64 = 2;

/// The halves of a block of so many bits go to different threads.
pub(super) const PARALLEL_BLOCK_BITS: u64 = 1 << 16;
