//! The memory of the named sequences.

use crate::count::Sequence;
use crate::ring::Ring;

/// For the function of [`count`](mod@crate::count) that `sequence` names, on these arguments.
#[must_use]
pub fn count<R: Ring>(sequence: Sequence, n: usize, ring: &R) -> u128 {
    (n as f64 * sequence.mean_bits(n, ring)) as u128
}
