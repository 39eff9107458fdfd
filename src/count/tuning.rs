//! Thresholds for named sequences. Each was measured on Zen 5, by timing one call with the threshold
//! on either side of it. The `count` table of the `rings` program in `benches/peers` shows the effect.

/// The primes that rebuild a number come in steps of this many, so that numbers of like size share one tree.
pub(super) const GROUP_PRIMES: usize = 15;

/// Residues in a job from which threads share it.
pub(super) const PARALLEL_RESIDUES: usize = 1 << 13;

/// Terms up to which a change of basis takes repeated synthetic division rather than a tree.
pub(super) const SYNTHETIC_DIVISION_TERMS: usize = 32;

/// A longer run of integers than this is multiplied from sample points.
pub(super) const SAMPLED_RUN: u64 = 1500;

/// What one sample point of a long run costs, in products of residues: 34 for a run of 10^8 mod a word,
/// and 170 for 10^6 mod 255 bits.
pub(crate) const PRODUCTS_PER_SAMPLE: u64 = 80;

/// The index from which one count of distinct partitions is quicker summed from counts of all than listed.
pub(super) const DISTINCT_PARTITIONS_BY_SERIES: usize = 400_000;

/// Even Bernoulli numbers from which threads share them.
pub(super) const PARALLEL_BERNOULLI_NUMBERS: usize = 200;
