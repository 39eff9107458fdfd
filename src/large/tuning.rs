//! The shape of products on disk and across ranks, checked with the commands in `docs/performance.md`.

/// A smaller ring would spend too much on its spare limbs.
pub(crate) const LEAST_RING_LIMBS: u64 = 64;

/// Columns are at least this long for each rank, which so gets 16 rows or more: enough to share the work
/// evenly, and to hide all transfers but the first and the last.
pub(crate) const HEIGHT_PER_RANK: usize = 32;

/// Larger blocks would take more memory, and even a spinning disk would move them no faster.
pub(crate) const LARGEST_BLOCK_BYTES: usize = 32 << 20;

/// The memory in which a thread multiplies two residues, with its share of the tables, in residues.
pub(crate) const RESIDUES_PER_THREAD: usize = 40;

/// What a rank sends to each other at a time, a power of two. Every exchange waits for the slowest rank.
#[cfg(feature = "mpi")]
pub(crate) const PARCEL_RESIDUES: usize = 8;
