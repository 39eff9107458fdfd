//! Thresholds for the prime-field kernel. Those that affect speed
//! were set on Zen 4 with the `products` and `sweep` programs in `benches/peers`.

/// Idle work buffers are kept up to this total.
pub(crate) const KEPT_SCRATCH_BYTES: usize = 512 << 20;
/// A larger one, up to this size, is kept alone until the next call: fresh pages can double the time of a product.
pub(crate) const KEPT_LAST_BUFFER_BYTES: usize = 2047 << 20;
/// Buffers are also kept only up to this number, which bounds the search among them.
pub(crate) const KEPT_SCRATCH_BUFFERS: usize = 48;
/// Twiddle tables are kept up to this total.
pub(crate) const KEPT_TABLE_BYTES: usize = 192 << 20;
/// And up to this number.
pub(crate) const KEPT_TABLES: usize = 32;
/// A table holds no more twiddles than this, 4 MiB of them, beside those above the local subtrees. Making
/// the others as they are needed costs about as much as fetching them from memory. Tests reach that sooner.
pub(crate) const KEPT_TWIDDLES: usize = if cfg!(test) { 1 << 14 } else { 1 << 18 };
/// They are made for a subtree of so many vectors at a time: a power of four, and at most a step of truncation.
pub(crate) const LOCAL_VECTORS: usize = 1 << 10;
const _: () = assert!(LOCAL_VECTORS * TRUNCATION_STEPS <= 2 * KEPT_TWIDDLES);

/// A subtree of this many vectors fits the first-level cache beside its partner, and takes its passes in turn.
pub(crate) const BREADTH_FIRST_VECTORS: usize = 128;
/// Leaves are multiplied this many at a time, so that their long chains of latency overlap.
/// NEON has registers for two (`.ci/cross model`).
pub(crate) const LEAF_GROUP: usize = if cfg!(target_arch = "aarch64") { 2 } else { 4 };
/// A truncated transform grows in steps of its size over this.
pub(crate) const TRUNCATION_STEPS: usize = 32;
/// An operand is read this much at a time, and copied while that is in the first-level cache.
pub(crate) const COPIED_BYTES: usize = 8 << 10;
/// From this size the top of a tree is transformed in tiles.
pub(crate) const TILED_BYTES: usize = 1 << 20;
/// A tile takes this much of each row. Shorter pieces end before the CPU has learnt to fetch ahead.
pub(crate) const TILE_ROW_BYTES: usize = 32 << 10;
/// Transforms of this size are shared between threads.
pub(crate) const THREADED_BYTES: usize = 256 << 10;
/// Up to this size the primes run side by side.
pub(crate) const SIDE_BY_SIDE_BYTES: usize = 64 << 20;
/// From so many limbs of a result, memory counts for more than time: the second operand is transformed in the
/// room of the result, which takes at least four primes.
pub(crate) const FRUGAL_LIMBS: usize = if cfg!(test) { 1 << 17 } else { 1 << 22 };
/// A thread takes this much of a pass at a time.
pub(crate) const BAND_BYTES: usize = 256 << 10;
/// Coefficients are recombined this many at a time, within the first-level cache.
pub(crate) const RECOMBINED_COEFFICIENTS: usize = 1024;

// Planned transforms. All but the last were measured on Zen 5, by timing plans with values on either side.
// The `transforms` program shows their effect.

/// This much takes all its remaining passes in turn, within the first-level cache.
pub(crate) const CACHED_BYTES: usize = 32 << 10;
/// A thread takes this much of a batch through every stage, within the second-level cache.
pub(crate) const TASK_BYTES: usize = 64 << 10;
/// A length with a larger prime factor takes Bluestein's chirp.
pub(crate) const LARGEST_RADIX: usize = 127;
/// Lines up to this length, where there are enough of them, are transposed to take a lane each.
pub(crate) const TRANSPOSED_POINTS: usize = 256;
/// Axes share a tree up to this many rows, which bounds its table of their order.
pub(crate) const GROUPED_ROWS: usize = 1 << 14;
/// A single line up to this length is fastest by the definition. A larger prime factor needs a vector
/// of columns to beat Bluestein's chirp.
pub(crate) const DIRECT_POINTS: usize = 20;
/// The side of a square in a bit reversal: whole cache lines, and two squares fit the first-level cache.
pub(crate) const TRANSPOSED_SIDE: usize = 32;

/// Relative costs for each vector and prime, from counts of IFMA instructions.
pub(crate) mod cost {
    /// One layer of one transform.
    pub(crate) const LAYER: u64 = 17;
    /// The product of a leaf, and reading the operands.
    pub(crate) const LEAF: u64 = 300;
    /// Recombining, for each prime in use.
    pub(crate) const RECOMBINE: u64 = 35;
    /// The spine of a truncated tree, for each vector of the whole tree.
    pub(crate) const SPINE: u64 = 60;
    /// Starting a product over one prime; not for each vector.
    pub(crate) const START: u64 = 3000;
}
