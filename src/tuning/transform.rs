//! Thresholds for transforms over primes past 2^64. They are estimates.

/// Limbs in each packed operand from which a product mod such a prime goes by transforms.
pub(crate) const KRONECKER_TRANSFORM_LIMBS: usize = 400;

/// Limbs of data that make a part of such a transform worth a thread.
pub(crate) const PARALLEL_FIELD_LIMBS: usize = 1 << 13;
