//! Thresholds for transforms over primes past 2^64. They are estimates.

/// Limbs of data that make a part of such a transform worth a thread.
pub(crate) const PARALLEL_FIELD_LIMBS: usize = 1 << 13;
