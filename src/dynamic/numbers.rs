//! Coefficients in a ring that was chosen at run time.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::ToPrimitive;

use crate::error::{Result, reserved};
use crate::runtime::progress;

/// So many big numbers are made between two checkpoints.
const RUN: usize = 64;

/// A list of exact numbers, in words where their ring allows. Lists of different variants are never equal.
///
/// ```
/// use cyclotome::dynamic::Numbers;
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
    /// Residues in [0, m), for an m up to 2^32. Formulas and sequences give [`Self::Words`] instead.
    Narrow(Vec<u32>),
    /// Exact integers that fit a word.
    Signed(Vec<i64>),
}

/// Evaluates the body with the name bound to the vector of whichever variant.
macro_rules! each_variant {
    ($numbers:expr, $values:ident => $body:expr) => {
        match $numbers {
            Numbers::Fractions($values) => $body,
            Numbers::Integers($values) => $body,
            Numbers::Words($values) => $body,
            Numbers::Narrow($values) => $body,
            Numbers::Signed($values) => $body,
        }
    };
}
pub(crate) use each_variant;

impl Numbers {
    /// How many there are.
    pub fn len(&self) -> usize {
        each_variant!(self, values => values.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[cfg(feature = "expr")]
    pub(crate) fn are_zero(&self) -> bool {
        each_variant!(self, values => values.iter().all(num_traits::Zero::is_zero))
    }

    /// The bytes that the numbers take at least, with their digits. O(n) for big numbers.
    ///
    /// ```
    /// assert_eq!(cyclotome::dynamic::Numbers::Narrow(vec![0; 10]).bytes(), 40);
    /// ```
    pub fn bytes(&self) -> u64 {
        let digit_bytes = |value: &BigInt| value.bits() / 64 * 8;
        let digits = match self {
            Self::Fractions(values) => {
                values.iter().map(|c| digit_bytes(c.numer()) + digit_bytes(c.denom())).sum()
            }
            Self::Integers(values) => values.iter().map(digit_bytes).sum(),
            _ => 0,
        };
        digits + each_variant!(self, values => size_of_val(&values[..])) as u64
    }

    /// The same numbers, in the type that holds them all. O(n).
    pub fn into_fractions(self) -> Vec<Ratio<BigInt>> {
        fn whole(values: Vec<impl Into<BigInt>>) -> Vec<Ratio<BigInt>> {
            values.into_iter().map(|value| Ratio::from_integer(value.into())).collect()
        }
        match self {
            Self::Fractions(values) => values,
            Self::Integers(values) => whole(values),
            Self::Words(values) => whole(values),
            Self::Narrow(values) => whole(values),
            Self::Signed(values) => whole(values),
        }
    }

    /// The same numbers as [`Self::Signed`] if all of them fit, or else as [`Self::Words`]; and with fractions only if
    /// one is not whole. O(n).
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    ///
    /// ```
    /// use cyclotome::dynamic::Numbers;
    ///
    /// assert_eq!(Numbers::Integers(vec![(-5).into()]).simplified()?, Numbers::Signed(vec![-5]));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn simplified(self) -> Result<Self> {
        Ok(match self {
            Self::Fractions(values) if values.iter().all(Ratio::is_integer) => {
                Self::Integers(converted(values, |c| c.into_raw().0)?).simplified()?
            }
            Self::Integers(values) if values.iter().all(|c| c.to_i64().is_some()) => {
                Self::Signed(converted(values, |c| c.to_i64().expect("each one fits"))?)
            }
            Self::Integers(values) if values.iter().all(|c| c.to_u64().is_some()) => {
                Self::Words(converted(values, |c| c.to_u64().expect("each one fits"))?)
            }
            Self::Words(values) if values.iter().all(|&c| i64::try_from(c).is_ok()) => {
                Self::Signed(bytemuck::cast_vec(values))
            }
            Self::Narrow(values) => Self::Signed(converted(values, i64::from)?),
            other => other,
        })
    }
}

macro_rules! from_vectors {
    ($($variant:ident: $entry:ty),+) => {$(
        impl From<Vec<$entry>> for Numbers {
            fn from(values: Vec<$entry>) -> Self {
                Self::$variant(values)
            }
        }
    )+};
}
from_vectors!(Fractions: Ratio<BigInt>, Integers: BigInt, Words: u64, Narrow: u32, Signed: i64);

/// Each value converted, within the job's limit on memory.
pub(super) fn converted<I, U>(values: I, convert: impl Fn(I::Item) -> U) -> Result<Vec<U>>
where
    I: IntoIterator<IntoIter: ExactSizeIterator>,
{
    let items = values.into_iter().enumerate().map(|(index, value)| {
        if std::mem::needs_drop::<U>() && index % RUN == 0 {
            progress::checkpoint();
        }
        convert(value)
    });
    // `collect` reuses the block of a vector whose entries have the same size. A slice has none to give.
    if std::mem::needs_drop::<I>() && size_of::<I::Item>() == size_of::<U>() {
        return Ok(items.collect());
    }
    let mut all = reserved(items.len())?;
    all.extend(items);
    Ok(all)
}
