//! Thresholds for products over several primes, set with the `products` and `sweep` programs in `benches/peers`.

/// Up to this size the primes run side by side.
pub(crate) const SIDE_BY_SIDE_BYTES: usize = 64 << 20;
/// From so many limbs of a result, memory counts for more than time: the second operand is transformed in the
/// room of the result, which takes at least four primes.
pub(crate) const FRUGAL_LIMBS: usize = if cfg!(test) { 1 << 17 } else { 1 << 22 };
/// Coefficients are recombined this many at a time, within the first-level cache.
pub(crate) const RECOMBINED_COEFFICIENTS: usize = 1024;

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
