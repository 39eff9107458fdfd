//! The memory of the named sequences.

use super::series::List;
use super::with_cached;
use crate::count::Sequence::{self, *};
use crate::ring::Ring;

/// For the function of [`count`](mod@crate::count) that `sequence` names, on these arguments.
///
/// ```
/// use cyclotome::{count::Sequence, memory, ring::Integers};
///
/// assert!(memory::count(Sequence::Catalan, 1 << 20, &Integers) > 128 << 30);
/// ```
#[must_use]
pub fn count<R: Ring>(sequence: Sequence, n: usize, ring: &R) -> u128 {
    let list = List::new(n as f64, sequence.mean_bits(n, ring), ring);
    let copies = |copies: f64, cached| with_cached(copies * list.plain, cached);
    match (sequence, ring.characteristic().bits() == 0) {
        (Catalan | Binomial, true) => copies(1.05, 0.0),
        (Partitions | DistinctPartitions, true) => copies(2.0, 0.0),
        (Tau | Bernoulli | Bell | Euler | Stirling2, true) => copies(3.6, 0.5),
        (Eulerian, true) => copies(10.0, 0.3),
        (Stirling1, true) => copies(16.0, 0.3),
        // Beside each residue stands a word to divide by.
        (Catalan | Binomial, false) => copies(2.0, 0.0) + 10 * n as u128,
        (Tau | Bernoulli | Eulerian, false) => list.in_products(4.2),
        (Partitions | DistinctPartitions | Euler | Stirling1, false) => list.in_products(6.0),
        (Bell | Stirling2, false) => list.in_products(7.5),
    }
}
