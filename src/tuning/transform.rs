//! Thresholds for transforms over primes past 2^64. The `fields` program in `benches/peers` shows their effect.

/// Limbs of data that make a part of such a transform worth a thread. Measured on 256 bits: two threads
/// lose at half of this, and gain 1.5× at twice as much.
pub(crate) const PARALLEL_FIELD_LIMBS: usize = 1 << 14;
