//! The memory of the named sequences.

use crate::count::Sequence;
use crate::ring::Ring;

/// For the function of [`count`](mod@crate::count) that `sequence` names, on these arguments.
#[must_use]
pub fn count<R: Ring>(sequence: Sequence, n: usize, ring: &R) -> u128 {
    let (n, modulus) = (n as f64, Some(ring.characteristic()).filter(|m| m.bits() > 0));
    let factorial_bits = n * (n + 1.0).log2();
    // The mean bits of an exact entry, and how many copies of the result the work takes.
    let (bits, copies) = match (sequence, &modulus) {
        (Sequence::Catalan | Sequence::Binomial, Some(m)) => (m.bits() as f64, 3.0),
        (Sequence::Bell | Sequence::Euler | Sequence::Stirling2, Some(m)) => (m.bits() as f64, 30.0),
        (_, Some(m)) => (m.bits() as f64, 16.0),
        (Sequence::Partitions | Sequence::DistinctPartitions, None) => (2.5 * n.sqrt(), 2.3),
        (Sequence::Tau, None) => (6.0 * (n + 1.0).log2(), 6.0),
        (Sequence::Catalan | Sequence::Binomial, None) => (n, 1.0),
        (Sequence::Bernoulli, None) => (factorial_bits / 4.0, 3.0),
        (Sequence::Bell | Sequence::Euler | Sequence::Stirling2, None) => (factorial_bits / 2.0, 3.0),
        (Sequence::Stirling1 | Sequence::Eulerian, None) => (factorial_bits, 9.0),
    };
    (n * copies * if size_of::<R::Element>() <= 8 { 8.0 } else { bits / 8.0 + 40.0 }) as u128
}
