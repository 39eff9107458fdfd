//! Coefficients in a ring that was chosen at run time.

use num_bigint::BigInt;
use num_rational::Ratio;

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

    /// The same numbers, in the type that holds them all. O(n).
    pub fn into_fractions(self) -> Vec<Ratio<BigInt>> {
        match self {
            Self::Fractions(values) => values,
            Self::Integers(values) => values.into_iter().map(Ratio::from_integer).collect(),
            Self::Words(values) => values.into_iter().map(|word| BigInt::from(word).into()).collect(),
        }
    }
}
