//! Coefficients in a ring that was chosen at run time.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::Zero;

use crate::count::{self, Sequence};
use crate::ring::{Narrowest, Rationals};

/// A list of coefficients, in the narrowest type that their ring allows.
///
/// ```
/// use cyclotome::expr::Numbers;
///
/// let residues = Numbers::Words(vec![3, 1]);
/// assert_eq!((residues.len(), residues.is_empty()), (2, false));
/// assert_eq!(residues.into_fractions()[0].to_string(), "3");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbers {
    /// Exact, in lowest terms.
    Fractions(Vec<Ratio<BigInt>>),
    /// Exact integers, or residues in [0, m).
    Integers(Vec<BigInt>),
    /// Residues in [0, m), for an m up to 2^64.
    Words(Vec<u64>),
}

impl Numbers {
    /// How many there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Fractions(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Words(values) => values.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn are_zero(&self) -> bool {
        match self {
            Self::Fractions(values) => values.iter().all(Zero::is_zero),
            Self::Integers(values) => values.iter().all(Zero::is_zero),
            Self::Words(values) => values.iter().all(Zero::is_zero),
        }
    }

    /// The same numbers, in the type that holds them all. O(n).
    pub fn into_fractions(self) -> Vec<Ratio<BigInt>> {
        match self {
            Self::Fractions(values) => values,
            Self::Integers(values) => values.into_iter().map(Ratio::from_integer).collect(),
            Self::Words(values) => values.into_iter().map(|word| BigInt::from(word).into()).collect(),
        }
    }
}

impl Sequence {
    /// [`Self::list`] mod `modulus`, or exactly. It is compiled once for all rings, and not again in each caller.
    ///
    /// # Errors
    ///
    /// Those of [`Narrowest::new`] and of [`Self::list`].
    ///
    /// ```
    /// use cyclotome::{count::Sequence, expr::Numbers};
    ///
    /// assert_eq!(Sequence::Catalan.numbers(5, Some(&10.into()))?, Numbers::Words(vec![1, 1, 2, 5, 4]));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn numbers(self, n: usize, modulus: Option<&BigInt>) -> crate::Result<Numbers> {
        Ok(match Narrowest::new(modulus)? {
            Narrowest::Integers(_) if self == Self::Bernoulli => {
                Numbers::Fractions(count::bernoulli(n, &Rationals)?)
            }
            Narrowest::Integers(ring) => Numbers::Integers(self.list(n, &ring)?),
            Narrowest::U32(ring) => Numbers::Words(self.list(n, &ring)?.into_iter().map(u64::from).collect()),
            Narrowest::U64(ring) => Numbers::Words(self.list(n, &ring)?),
            Narrowest::Big(ring) => Numbers::Integers(self.list(n, &ring)?),
        })
    }
}
