//! An integer that shows its limbs, for an interpreter's values.

mod arithmetic;
mod bits;
#[cfg(test)]
mod tests;
mod text;

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::algorithm::Algorithm;
use crate::error::{Result, or_abort, zeroed};
use crate::int::{self, BigInteger, Limbs, Parts, SignedInteger, natural};
use crate::limbs;
use crate::runtime::progress::meter;

/// An integer of any size, with the conventions of Python's `int`.
///
/// Every function of [`int`] takes it, and reads its limbs in place. A magnitude under 2^128 allocates nothing.
/// Any method that returns a `Result` may fail with [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, dynamic::Integer, int};
///
/// let a = Integer::from_limbs(true, vec![0, 0, 1]);
/// assert_eq!((a.is_negative(), a.limbs(), a.bits(), a.to_i128()), (true, &[0, 0, 1][..], 129, None));
/// assert_eq!(int::sqrt(&a.abs()?)?, Integer::from(1i128 << 64));
/// assert_eq!(a.to_big(), BigInt::from(-1) << 128);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer {
    /// Zero is not negative.
    negative: bool,
    magnitude: Magnitude,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Magnitude {
    Short([u64; 2]),
    /// At least three limbs, with no zero on top.
    Long(Vec<u64>),
}

impl Integer {
    /// 0.
    pub const ZERO: Self = Self::short(false, 0);
    /// 1.
    pub const ONE: Self = Self::short(false, 1);

    #[inline]
    const fn short(negative: bool, magnitude: u128) -> Self {
        let limbs = [magnitude as u64, (magnitude >> 64) as u64];
        Self { negative: negative && magnitude != 0, magnitude: Magnitude::Short(limbs) }
    }

    /// The magnitude, if it is under 2^128.
    #[inline]
    fn wide(&self) -> Option<u128> {
        match self.magnitude {
            Magnitude::Short([low, high]) => Some(u128::from(high) << 64 | u128::from(low)),
            Magnitude::Long(_) => None,
        }
    }

    /// The number with this sign and these little-endian limbs, of which the top ones may be zero. O(n).
    #[inline]
    pub fn from_limbs(negative: bool, mut limbs: Vec<u64>) -> Self {
        limbs.truncate(limbs::trimmed(&limbs).len());
        if limbs.len() <= 2 {
            return Self::short(negative, natural::wide_at(&limbs, 0));
        }
        // A difference may be far shorter than its operands, and may live long.
        if limbs.len() < limbs.capacity() / 2 {
            limbs.shrink_to_fit();
        }
        Self { negative, magnitude: Magnitude::Long(limbs) }
    }

    #[inline]
    fn copied(negative: bool, limbs: &[u64]) -> Result<Self> {
        match limbs::trimmed(limbs) {
            short @ ([] | [_] | [_, _]) => Ok(Self::short(negative, natural::wide_at(short, 0))),
            long => Ok(Self { negative, magnitude: Magnitude::Long(natural::copy(long)?) }),
        }
    }

    /// Lends to `finish` the quotient and the remainder of the magnitudes.
    #[inline]
    fn with_division<T>(
        &self,
        divisor: &Self,
        finish: impl FnOnce(&mut [u64], &mut [u64]) -> Result<T>,
    ) -> Result<T> {
        let divisor = divisor.limbs();
        int::with_division(
            self.limbs(),
            divisor,
            |quotient, rest| int::divide_once(quotient, rest, divisor),
            finish,
        )?
    }

    /// The little-endian limbs of the magnitude, with no zero on top. O(1).
    #[inline]
    pub fn limbs(&self) -> &[u64] {
        match &self.magnitude {
            Magnitude::Short(limbs) => &limbs[..if limbs[1] != 0 { 2 } else { usize::from(limbs[0] != 0) }],
            Magnitude::Long(limbs) => limbs,
        }
    }

    /// Whether it is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// Whether it is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.wide() == Some(0)
    }

    /// The bits of the magnitude. O(1).
    #[inline]
    pub fn bits(&self) -> u64 {
        limbs::bit_len(self.limbs())
    }

    /// The bytes of its limbs. O(1).
    #[inline]
    pub fn bytes(&self) -> u64 {
        size_of_val(self.limbs()) as u64
    }

    /// The value, if its magnitude is under 2^127.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        let magnitude = i128::try_from(self.wide()?).ok()?;
        Some(if self.negative { -magnitude } else { magnitude })
    }

    /// Whether it is negative, and its magnitude, if that is under 2^64.
    #[inline]
    pub fn to_word(&self) -> Option<(bool, u64)> {
        if let Magnitude::Short([word, 0]) = self.magnitude { Some((self.negative, word)) } else { None }
    }

    /// The inverse of [`Self::to_word`].
    #[inline]
    pub fn from_word((negative, magnitude): (bool, u64)) -> Self {
        Self::short(negative, magnitude.into())
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        self.to_i128()?.try_into().ok()
    }

    /// The same number in num-bigint's type. O(n).
    pub fn to_big(&self) -> BigInt {
        int::convert(self)
    }
}

impl From<i128> for Integer {
    #[inline]
    fn from(value: i128) -> Self {
        Self::short(value < 0, value.unsigned_abs())
    }
}

impl From<&BigInt> for Integer {
    fn from(value: &BigInt) -> Self {
        int::convert(value)
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_magnitude = match (self.wide(), other.wide()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => limbs::compare(self.limbs(), other.limbs()),
        };
        other.negative.cmp(&self.negative).then(if self.negative {
            by_magnitude.reverse()
        } else {
            by_magnitude
        })
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl BigInteger for Integer {}

impl SignedInteger for Integer {}

impl Parts for Integer {
    const HOLDS_NEGATIVES: bool = true;

    #[inline]
    fn has_minus_sign(value: &Self) -> bool {
        value.negative
    }

    #[inline]
    fn limb_count(value: &Self) -> usize {
        value.limbs().len()
    }

    #[inline]
    fn limbs_of(value: &Self) -> Limbs<'_> {
        Limbs::Borrowed(value.limbs())
    }

    #[inline]
    fn limbs_from(value: &Self, place: usize) -> Limbs<'_> {
        Limbs::Borrowed(value.limbs().get(place..).unwrap_or_default())
    }

    #[inline]
    fn from_sign_and_limbs(negative: bool, limbs: &[u64]) -> Self {
        if limbs.len() <= 2 {
            return Self::short(negative, natural::wide_at(limbs, 0));
        }
        meter(limbs.len());
        or_abort(Self::copied(negative, limbs))
    }

    fn own_product(a: &Self, b: &Self) -> Self {
        let x = a.limbs();
        let y = b.limbs();
        let fill = |product: &mut [u64]| int::mul_limbs_with(product, x, y, Algorithm::Auto);
        or_abort(Self::from_filled_limbs(a.negative != b.negative, x.len() + y.len(), fill))
    }

    fn own_div_rem(a: &Self, b: &Self) -> (Self, Self) {
        let negative = a.negative != b.negative;
        if let (Some(x), Some(y)) = (a.wide(), b.wide()) {
            return (Self::short(negative, x / y), Self::short(a.negative, x % y));
        }
        let both =
            |q: &mut [u64], r: &mut [u64]| Ok((Self::copied(negative, q)?, Self::copied(a.negative, r)?));
        or_abort(a.with_division(b, both))
    }

    #[inline]
    fn from_filled_limbs(
        negative: bool,
        len: usize,
        fill: impl FnOnce(&mut [u64]) -> Result<()>,
    ) -> Result<Self> {
        let mut limbs = zeroed(len)?;
        fill(&mut limbs)?;
        Ok(Self::from_limbs(negative, limbs))
    }
}
