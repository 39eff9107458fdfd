//! Thresholds for products of grids, from the `grids` program in `benches/peers`, with AVX2.

/// A product whose padded operands have fewer entries than this is padded without a second thought.
pub(crate) const LEAST_PADDED_POINTS: usize = 1 << 12;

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
    use crate::modular::Modulus;

    /// Finding a prime and its roots.
    pub(crate) const START: f64 = 20_000.0;
    /// Moving an entry into a work array and out again, and starting each run of them.
    pub(crate) const MOVE: f64 = 2.0;
    pub(crate) const RUN: f64 = 8.0;
    /// The same for a `BigInt`.
    pub(crate) const BIG_MOVE: f64 = 30.0;
    /// Reading and recombining an entry: for each prime, and for each pair of them.
    pub(crate) const RECOMBINE: f64 = 2.0;
    pub(crate) const RECOMBINE_PAIR: f64 = 1.0;
    /// A bit of a huge coefficient that is multiplied by a small one.
    pub(crate) const OUTLIER_BIT: f64 = 0.03;
    /// The scale of `poly::dense_product_cost` beside these.
    pub(crate) const DENSE: f64 = 1.0;

    /// Packing and unpacking a `BigInt`.
    pub(crate) fn big_entry(primes: f64) -> f64 {
        if primes < 2.0 { 20.0 } else { 60.0 }
    }

    /// One layer of three transforms, for each point.
    fn layer(largest: u64) -> f64 {
        match u64::BITS - largest.leading_zeros() {
            ..=30 => 0.2,
            31..=50 => 0.5,
            _ => 1.5,
        }
    }

    /// Whether a product of this length mod `modulus` is likely to need no other primes.
    pub(crate) fn has_kernel(modulus: Modulus, len: f64) -> bool {
        modulus.max() >> 50 == 0 && f64::from(modulus.max().trailing_zeros()) >= (len.log2() - 3.0).max(4.0)
    }

    /// A product in one variable, for each point.
    pub(crate) fn line(largest: u64, len: f64) -> f64 {
        layer(largest) * (len.log2() + 4.0)
    }

    /// A pointwise product, for each point.
    pub(crate) fn pass(largest: u64) -> f64 {
        2.5 * layer(largest)
    }

    /// What an axis of a planned transform costs beyond its power of two, in layers.
    pub(crate) fn axis_overhead(len: usize) -> f64 {
        let (mut rest, mut layers) = (len >> len.trailing_zeros(), 1.0);
        for (radix, cost) in [(3, 3.0), (5, 4.0), (7, 6.0)] {
            while rest.is_multiple_of(radix) {
                (rest, layers) = (rest / radix, layers + cost);
            }
        }
        if rest == 1 { layers } else { layers + 200.0 }
    }

    /// A product by a planned transform, for each point.
    pub(crate) fn transform(largest: u64, shape: &[usize]) -> f64 {
        let layers = shape.iter().map(|&len| f64::from(len.trailing_zeros()) + axis_overhead(len));
        layer(largest) * (1.5 * layers.sum::<f64>() + 4.0)
    }

    /// Building that plan.
    pub(crate) fn plan(shape: &[usize]) -> f64 {
        shape.iter().map(|&len| 10_000.0 + 15.0 * len as f64).sum()
    }

    /// The length from `least` up at which a planned transform is quickest.
    pub(crate) fn quickest_length(least: usize) -> usize {
        let lengths = [1, 3, 5].map(|odd| odd * least.div_ceil(odd).next_power_of_two());
        let cost = |&len: &usize| {
            len as f64 * (20.0 + axis_overhead(len) * if len.is_power_of_two() { 0.0 } else { 2.0 })
        };
        lengths.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("three lengths")
    }
}
