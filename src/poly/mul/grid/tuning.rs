//! Thresholds for products of grids, fitted with AVX2 on Zen 3. The `grids` program in `benches/peers`
//! shows their effect.

/// A product whose padded operands have fewer entries than this is padded without a second thought.
pub(crate) const LEAST_PADDED_POINTS: usize = 1 << 12;

/// From this period, a negacyclic product in one variable may be quicker at its own length.
pub(crate) const LEAST_NEGACYCLIC_PERIOD: usize = 1 << 14;

/// Entries that make a pass worth a thread.
pub(crate) const PARALLEL_POINTS: usize = 1 << 16;

/// Entries are recombined this many at a time, within the first-level cache.
pub(crate) const RECOMBINED_POINTS: usize = 1024;

/// Coefficients whose products have more bits than this are cut into pieces,
pub(crate) const WHOLE_PRODUCT_BITS: u64 = 1536;

/// of this many limbs.
pub(crate) const PIECE_LIMBS: usize = 3;

/// Nanoseconds on one thread; only their ratios matter. `largest` is the largest residue mod a prime.
pub(crate) mod cost {
    use crate::kernel::tuning::LARGEST_RADIX;
    use crate::modular::Modulus;

    /// A scheme must promise to take this share of the time of padding, or less.
    pub(crate) const MARGIN: f64 = 0.9;
    /// Finding a prime and its roots.
    pub(crate) const START: f64 = 30_000.0;
    /// Moving an entry into a work array and out again, and starting each run of them.
    pub(crate) const MOVE: f64 = 2.0;
    pub(crate) const RUN: f64 = 8.0;
    /// The same for a `BigInt`.
    pub(crate) const BIG_MOVE: f64 = 30.0;
    /// Reading and recombining an entry: for each prime, and for each pair of them.
    pub(crate) const RECOMBINE: f64 = 2.0;
    pub(crate) const RECOMBINE_PAIR: f64 = 2.5;
    /// A bit of a huge coefficient that is multiplied by a small one.
    pub(crate) const OUTLIER_BIT: f64 = 0.03;
    /// The scale of `poly::dense_product_cost` beside these.
    pub(crate) const DENSE: f64 = 2.5;

    /// Packing and unpacking a `BigInt`.
    pub(crate) fn big_entry(primes: f64) -> f64 {
        if primes < 2.0 { 30.0 } else { 110.0 }
    }

    /// One layer of three transforms, for each point.
    fn layer(largest: u64) -> f64 {
        match u64::BITS - largest.leading_zeros() {
            ..=30 => 0.2,
            31..=50 => 0.5,
            _ => 0.9,
        }
    }

    /// Whether a product of this length mod `modulus` is likely to need no other primes.
    pub(crate) fn has_kernel(modulus: Modulus, len: f64) -> bool {
        modulus.max() >> 50 == 0 && f64::from(modulus.max().trailing_zeros()) >= (len.log2() - 3.0).max(4.0)
    }

    /// A product in one variable, for each point.
    pub(crate) fn line(largest: u64, len: f64) -> f64 {
        layer(largest).max(0.36) * (len.log2() + 4.0)
    }

    /// A pointwise product, for each point.
    pub(crate) fn pass(largest: u64) -> f64 {
        2.5 * layer(largest)
    }

    /// What an axis of a planned transform costs beyond its power of two, in layers.
    pub(crate) fn axis_overhead(len: usize) -> f64 {
        let (mut rest, mut layers) = (len >> len.trailing_zeros(), 1.0);
        for radix in (3..=LARGEST_RADIX).step_by(2) {
            while rest.is_multiple_of(radix) {
                (rest, layers) = (rest / radix, layers + radix as f64 * if radix <= 7 { 1.0 } else { 1.6 });
            }
            if rest == 1 {
                return layers;
            }
        }
        layers + 110.0
    }

    /// A product by a planned transform, for each point.
    pub(crate) fn transform(largest: u64, shape: &[usize]) -> f64 {
        // Any other length also puts the powers of two in natural order.
        let each_two = if shape.iter().all(|len| len.is_power_of_two()) { 1.0 } else { 1.6 };
        let layers = shape.iter().map(|&len| each_two * f64::from(len.trailing_zeros()) + axis_overhead(len));
        layer(largest) * (1.5 * layers.sum::<f64>() + 4.0)
    }

    /// Building that plan.
    pub(crate) fn plan(shape: &[usize]) -> f64 {
        shape.iter().map(|&len| 10_000.0 + 15.0 * len as f64).sum()
    }
}
