//! Thresholds for the complex FFT, set on Zen 5 with the `products` and `sweep` programs in `benches/peers`.

/// Its tables are kept up to this total.
pub(crate) const KEPT_TABLE_BYTES: usize = 64 << 20;
/// Up to this many vectors, a table has every twiddle of the leaves. At least 14 blocks.
pub(crate) const DIRECT_LEAF_VECTORS: usize = 1024;
/// Up to this size an array is read, and written, in one run.
pub(crate) const UNBANDED_BYTES: usize = 64 << 10;
/// A longer one goes through its top pass so many points of each row at a time.
pub(crate) const BAND_POINTS: usize = 1024;
/// Transforms of this size are shared between threads.
pub(crate) const THREADED_BYTES: usize = 256 << 10;
/// A thread takes a node of up to this size whole.
pub(crate) const TASK_BYTES: usize = 256 << 10;
/// And so many columns of a larger one's pass at a time.
pub(crate) const SHARED_BAND_VECTORS: usize = 1024;

/// Relative costs for each vector of a transform.
pub(crate) mod cost {
    /// A pass of radix 4.
    pub(crate) const LEVEL: u64 = 10;
    /// A pass of radix 2.
    pub(crate) const HALVING: u64 = 8;
    /// The leaves, cutting and carrying.
    pub(crate) const ENDS: u64 = 40;
    /// Starting a transform; not for each vector.
    pub(crate) const START: u64 = 600;

    /// The top pass.
    pub(crate) const fn top(radix: usize) -> u64 {
        match radix {
            3 => 6,
            4 => 9,
            5 => 10,
            _ => 15,
        }
    }
}
