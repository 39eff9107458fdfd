//! Thresholds for the prime-field kernel. Those that affect speed
//! were set on Zen 4 with the `products` and `sweep` programs in `benches/peers`.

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
/// A thread takes this much of a pass at a time.
pub(crate) const BAND_BYTES: usize = 256 << 10;

// Complete transforms. All but the last were measured on Zen 5, by timing plans with values on either side.
// The `transforms` program shows their effect.

/// This much takes all its remaining passes in turn, within the first-level cache.
pub(crate) const CACHED_BYTES: usize = 32 << 10;
/// A length with a larger prime factor takes Bluestein's chirp.
pub(crate) const LARGEST_RADIX: usize = 127;
/// The side of a square in a bit reversal: whole cache lines, and two squares fit the first-level cache.
pub(crate) const TRANSPOSED_SIDE: usize = 32;
