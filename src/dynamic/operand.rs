//! What a job takes, and its way into a ring.

use num_bigint::BigInt;
use num_rational::Ratio;

use super::numbers::{Numbers, converted};
use crate::error::{Error, Result, reserved};
use crate::ring::{Ring, volume};
use crate::runtime::progress;

/// Exact numbers in row-major order, with their shape. A job consumes it, so that it can reuse or free the memory.
///
/// ```
/// use cyclotome::dynamic::{Numbers, Operand};
///
/// assert_eq!(Operand::borrowed(&[1, 2, 3, 4], &[2, 2])?.bytes(), 32);
/// assert!(Operand::new(Numbers::Signed(vec![1, 2, 3]), &[2, 2]).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Operand<'a> {
    pub(super) shape: &'a [usize],
    entries: Entries<'a>,
}

#[derive(Clone, Debug)]
enum Entries<'a> {
    Owned(Numbers),
    Borrowed(&'a [i64]),
}

impl<'a> Operand<'a> {
    /// Gives the numbers a shape. They need not be reduced by the modulus of a job. O(1) an axis.
    ///
    /// # Errors
    ///
    /// Those of [`Grid::new`](crate::ring::Grid::new).
    pub fn new(numbers: Numbers, shape: &'a [usize]) -> Result<Self> {
        Self::checked(numbers.len(), Entries::Owned(numbers), shape)
    }

    /// The same for integers in someone else's memory.
    ///
    /// # Errors
    ///
    /// Those of [`Self::new`].
    pub fn borrowed(words: &'a [i64], shape: &'a [usize]) -> Result<Self> {
        Self::checked(words.len(), Entries::Borrowed(words), shape)
    }

    fn checked(len: usize, entries: Entries<'a>, shape: &'a [usize]) -> Result<Self> {
        let expected = volume(shape)?;
        if len != expected {
            return Err(Error::ShapeMismatch {
                what: "the data",
                expected: vec![expected],
                actual: vec![len],
            });
        }
        Ok(Self { shape, entries })
    }

    /// As [`Numbers::bytes`].
    pub fn bytes(&self) -> u64 {
        match &self.entries {
            Entries::Owned(numbers) => numbers.bytes(),
            Entries::Borrowed(words) => size_of_val(*words) as u64,
        }
    }

    pub(super) fn words(&self) -> Option<&[i64]> {
        match &self.entries {
            Entries::Owned(Numbers::Signed(words)) => Some(words),
            Entries::Owned(_) => None,
            Entries::Borrowed(words) => Some(words),
        }
    }

    pub(super) fn has_fractions(&self) -> bool {
        matches!(self.entries, Entries::Owned(Numbers::Fractions(_)))
    }

    /// The entries in `ring`, perhaps unreduced.
    pub(super) fn elements<R: Ring<Element: Element>>(self, ring: &R) -> Result<Vec<R::Element>> {
        let of_word = |word: i128| Element::unreduced(word).unwrap_or_else(|| ring.element(word));
        match self.entries {
            Entries::Borrowed(words) => converted(words, |&word| of_word(word.into())),
            Entries::Owned(Numbers::Signed(words)) => converted(words, |word| of_word(word.into())),
            Entries::Owned(Numbers::Words(words)) => converted(words, |word| of_word(word.into())),
            Entries::Owned(Numbers::Narrow(words)) => converted(words, |word| of_word(word.into())),
            Entries::Owned(Numbers::Integers(integers)) => converted(integers, |c| ring.big_element(&c)),
            Entries::Owned(Numbers::Fractions(fractions)) => {
                let mut elements = reserved(fractions.len())?;
                for c in fractions {
                    progress::checkpoint();
                    elements.push(ring.div(&ring.big_element(c.numer()), &ring.big_element(c.denom()))?);
                }
                Ok(elements)
            }
        }
    }
}

/// The element of a ring that a job may run in.
pub(super) trait Element: Sized {
    /// The word as it is, if this type holds it unreduced. That saves a division.
    fn unreduced(_word: i128) -> Option<Self> {
        None
    }
}

impl Element for u32 {
    fn unreduced(word: i128) -> Option<Self> {
        word.try_into().ok()
    }
}

impl Element for u64 {
    fn unreduced(word: i128) -> Option<Self> {
        word.try_into().ok()
    }
}

impl Element for BigInt {}
impl Element for Ratio<BigInt> {}
