//! Thresholds for planned transforms, measured on Zen 5 by timing plans with values on either side. The
//! `transforms` and `fields` programs in `benches/peers` show their effect.

/// A thread takes this much of a batch through every stage, within the second-level cache.
pub(crate) const TASK_BYTES: usize = 64 << 10;
/// Lines up to this length, where there are enough of them, are transposed to take a lane each.
pub(crate) const TRANSPOSED_POINTS: usize = 256;
/// Axes share a tree up to this many rows, which bounds its table of their order.
pub(crate) const GROUPED_ROWS: usize = 1 << 14;
/// A single line up to this length is fastest by the definition. A larger prime factor needs a vector
/// of columns to beat Bluestein's chirp.
pub(crate) const DIRECT_POINTS: usize = 20;

/// Limbs of data that make a part of a transform over a prime past 2^64 worth a thread. On 256 bits,
/// two threads lose at half of this, and gain 1.5× at twice as much.
pub(crate) const PARALLEL_FIELD_LIMBS: usize = 1 << 14;
