//! Thresholds of the floating-point path. Neither is sensitive, so no benchmark sets them.

/// From this many points a transform takes far longer than waking a thread.
pub(crate) const PARALLEL_POINTS: usize = 1 << 15;

/// Columns of a grid that are gathered together: two cache lines of each row in `f64`.
pub(crate) const COLUMNS_AT_ONCE: usize = 8;

/// Enclosing the entries of a convolution costs about as much as an exact product of this many bits
/// an entry. It is an estimate: twice the width of an enclosure, whose operands overlap twofold.
pub(crate) const ENCLOSE_BITS: u64 = 640;

/// An exact product of fewer bits than this in all takes under a millisecond.
pub(crate) const ENCLOSE_WORK: u128 = 1 << 18;

/// One term of an exact sum costs about as much as this many bits of an exact product.
pub(crate) const TERM_BITS: u128 = 32;
