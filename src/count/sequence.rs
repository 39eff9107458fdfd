//! The sequences by name, and how large each is.

use super::is_exact;
use crate::error::{Result, reserved};
use crate::poly::Algebra;
use crate::ring::{Ring, volume};

/// A function of [`count`](super) that gives a list, by name.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the function of that name")]
pub enum Sequence {
    #[strum(message = "Sums of positive parts: 1, 1, 2, 3, 5, 7, 11")]
    Partitions,
    #[strum(message = "Sums of different parts: 1, 1, 1, 2, 2, 3, 4")]
    DistinctPartitions,
    #[strum(message = "Balanced brackets: 1, 1, 2, 5, 14, 42")]
    Catalan,
    #[strum(message = "Partitions of a set: 1, 1, 2, 5, 15, 52")]
    Bell,
    #[strum(message = "The fractions 1, -1/2, 1/6, 0, -1/30")]
    Bernoulli,
    #[strum(message = "Zigzag permutations: 1, 1, 1, 2, 5, 16")]
    Euler,
    #[strum(message = "Ramanujan's function: 1, -24, 252, -1472")]
    Tau,
    #[strum(message = "A row: subsets of k things; row 4 is 1, 4, 6, 4, 1")]
    Binomial,
    #[strum(message = "A row: permutations with k cycles; row 4 is 0, 6, 11, 6, 1")]
    Stirling1,
    #[strum(message = "A row: set partitions into k blocks; row 4 is 0, 1, 7, 6, 1")]
    Stirling2,
    #[strum(message = "A row: permutations with k ascents; row 4 is 1, 11, 11, 1, 0")]
    Eulerian,
}

impl Sequence {
    /// Calls the function of this name.
    ///
    /// ```
    /// use cyclotome::{count::Sequence, ring::Modulo};
    ///
    /// assert_eq!(Sequence::Catalan.list(5, &Modulo::new(10u32)?)?, [1, 1, 2, 5, 4]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn list<R: Algebra>(self, n: usize, ring: &R) -> Result<Vec<R::Element>> {
        match self {
            Self::Partitions => super::partitions(n, ring),
            Self::DistinctPartitions => super::distinct_partitions(n, ring),
            Self::Catalan => super::catalan(n, ring),
            Self::Bell => super::bell(n, ring),
            Self::Bernoulli => super::bernoulli(n, ring),
            Self::Euler => super::euler(n, ring),
            Self::Tau => super::tau(n, ring),
            Self::Binomial => super::binomial(n, ring),
            Self::Stirling1 => super::stirling1(n, ring),
            Self::Stirling2 => super::stirling2(n, ring),
            Self::Eulerian => super::eulerian(n, ring),
        }
    }

    /// Whether its argument n names a row of a triangle, with n + 1 entries, and not a number of terms. O(1).
    ///
    /// ```
    /// assert!(cyclotome::count::Sequence::Binomial.is_row());
    /// ```
    #[must_use]
    pub fn is_row(self) -> bool {
        matches!(self, Self::Binomial | Self::Stirling1 | Self::Stirling2 | Self::Eulerian)
    }

    /// A lower bound on the mean bits of an exact entry. Each is the mean over k of the logarithm of the usual
    /// asymptotic formula or lower bound for entry k, rounded down.
    fn least_mean_bits(self, n: usize) -> f64 {
        let n = n as f64;
        let log = (n + 2.0).log2();
        match self {
            Self::Partitions => 2.46 * n.sqrt() - log - 3.0,
            Self::DistinctPartitions => 1.74 * n.sqrt() - log - 3.0,
            Self::Tau => 0.0,
            Self::Catalan => n - 2.0 * log,
            Self::Binomial => 0.72 * n - log,
            Self::Bernoulli => n * (log - 5.0) / 4.0,
            Self::Bell => n * (log - log.log2() - 2.0) / 2.0,
            Self::Euler | Self::Stirling1 | Self::Stirling2 => n * (log - 3.0) / 2.0,
            Self::Eulerian => n * (log - 3.0),
        }
    }

    /// Refuses at once a result that could not be held. `BigInt` itself cannot report a lack of memory.
    pub(super) fn check_room<R: Ring>(self, n: usize, ring: &R) -> Result<()> {
        let len = if self.is_row() { volume(&[n.saturating_add(1)])? } else { n };
        let digit_bytes = if is_exact(ring) { self.least_mean_bits(n) / 8.0 } else { 0.0 };
        reserved::<u8>((len as f64 * digit_bytes.max(size_of::<R::Element>() as f64)) as usize).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;
    use crate::ring::Rationals;

    #[test]
    fn no_list_is_smaller_than_its_lower_bound() {
        for &sequence in Sequence::VARIANTS {
            for n in [1, 2, 30, 400] {
                let list = sequence.list(n, &Rationals).unwrap();
                let bits: u64 = list.iter().map(|entry| entry.numer().bits()).sum();
                assert!(sequence.least_mean_bits(n) * list.len() as f64 <= bits as f64, "{sequence} {n}");
            }
        }
    }
}
