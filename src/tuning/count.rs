//! Thresholds for named sequences. They are estimates; the `count` table of the `rings` peers
//! benchmark shows their effect.

/// The primes that rebuild a number come in steps of this many, so that numbers of like size share one tree.
pub(crate) const GROUP_PRIMES: usize = 30;

/// Residues in a job from which threads share it.
pub(crate) const PARALLEL_RESIDUES: usize = 1 << 13;

/// Terms up to which a change of basis takes repeated synthetic division rather than a tree.
pub(crate) const SYNTHETIC_DIVISION_TERMS: usize = 32;

/// What one sample point of a long run of integers costs, in products of residues.
pub(crate) const PRODUCTS_PER_SAMPLE: u64 = 80;

/// The index from which one count of distinct partitions is quicker summed from counts of all than listed.
pub(crate) const DISTINCT_PARTITIONS_BY_SERIES: usize = 400_000;

/// Even Bernoulli numbers from which threads share them.
pub(crate) const PARALLEL_BERNOULLI_NUMBERS: usize = 200;
