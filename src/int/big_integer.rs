//! The big-integer types that we accept, and their passage to and from limbs.

use std::fmt::Debug;
use std::ops::Deref;

use super::natural::{wide_at, with_zeros};
#[cfg(feature = "rug")]
use crate::arch::gmp;
use crate::error::{Error, Result};
use crate::runtime::progress::meter;

/// A big-integer type that every function of [`int`](super) takes and returns. Sealed.
///
/// | Type | Feature |
/// |---|---|
/// | `BigUint` and `BigInt` of num-bigint 0.5 | always |
/// | `BigUint` and `BigInt` of num-bigint 0.4 | `num-bigint-04` |
/// | `rug::Integer` | `rug` |
///
/// num-bigint shows no limbs, so its numbers are copied once each way. A product of rug integers copies nothing.
pub trait BigInteger: Clone + Debug + Send + Sync + Parts {}

/// A [`BigInteger`] that holds negative numbers, for the functions whose results may be negative. Sealed.
pub trait SignedInteger: BigInteger {}

/// A sign and a magnitude. Nothing takes `self`, so no name here can clash with a user's method.
pub trait Parts: Sized {
    #[doc(hidden)]
    const HOLDS_NEGATIVES: bool;

    #[doc(hidden)]
    fn has_minus_sign(value: &Self) -> bool;

    #[doc(hidden)]
    fn limb_count(value: &Self) -> usize;

    #[doc(hidden)]
    fn limbs_of(value: &Self) -> Limbs<'_>;

    /// The limbs from `place` up, in time that does not grow with those below.
    #[doc(hidden)]
    fn limbs_from(value: &Self, place: usize) -> Limbs<'_> {
        Limbs::copy(Self::limbs_of(value).iter().copied().skip(place))
    }

    #[doc(hidden)]
    fn from_sign_and_limbs(negative: bool, limbs: &[u64]) -> Self;

    /// The type's own product, which converts nothing and so wins on tiny operands.
    #[doc(hidden)]
    fn own_product(a: &Self, b: &Self) -> Self;

    /// Likewise its truncating division, by a divisor that is not zero.
    #[doc(hidden)]
    fn own_div_rem(a: &Self, b: &Self) -> (Self, Self);

    /// Refuses a number of limbs that the type cannot hold.
    #[doc(hidden)]
    fn check_limb_count(_len: usize) -> Result<()> {
        Ok(())
    }

    /// The number whose `len` limbs `fill` writes.
    #[doc(hidden)]
    fn from_filled_limbs(
        negative: bool,
        len: usize,
        fill: impl FnOnce(&mut [u64]) -> Result<()>,
    ) -> Result<Self> {
        filled_and_copied(negative, len, fill)
    }
}

fn filled_and_copied<T: Parts>(
    negative: bool,
    len: usize,
    fill: impl FnOnce(&mut [u64]) -> Result<()>,
) -> Result<T> {
    T::check_limb_count(len)?;
    with_zeros(len, |limbs| fill(limbs).map(|()| T::from_sign_and_limbs(negative, limbs)))
}

const INLINE_LIMBS: usize = 32;

/// A magnitude with no zero top limb. A short one is copied without allocating.
#[allow(clippy::large_enum_variant, reason = "the large one is there to spare an allocation")]
pub enum Limbs<'a> {
    Inline([u64; INLINE_LIMBS], usize),
    Copied(Vec<u64>),
    Borrowed(&'a [u64]),
}

impl Limbs<'_> {
    #[inline]
    fn copy(mut limbs: impl ExactSizeIterator<Item = u64>) -> Self {
        let len = limbs.len();
        if len > INLINE_LIMBS {
            meter(len);
            // Only the length of a range is trusted, which lets the copy be vectorised.
            return Self::Copied((0..len).map(|_| limbs.next().unwrap_or(0)).collect());
        }
        let mut inline = [0; INLINE_LIMBS];
        inline.iter_mut().zip(limbs).for_each(|(slot, limb)| *slot = limb);
        Self::Inline(inline, len)
    }

    /// Lends them to a `job` that may change them. Only borrowed ones are copied for that.
    #[inline]
    pub(super) fn consume<R>(&mut self, job: impl FnOnce(&mut [u64]) -> R) -> Result<R> {
        match self {
            Self::Inline(limbs, len) => Ok(job(&mut limbs[..*len])),
            Self::Copied(limbs) => Ok(job(limbs)),
            Self::Borrowed(limbs) => with_zeros(limbs.len(), |copy| {
                copy.copy_from_slice(limbs);
                Ok(job(copy))
            }),
        }
    }
}

impl Deref for Limbs<'_> {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Inline(limbs, len) => &limbs[..*len],
            Self::Copied(limbs) => limbs,
            Self::Borrowed(limbs) => limbs,
        }
    }
}

/// The limbs of |value|; none for zero.
#[inline]
pub(crate) fn to_limbs<T: BigInteger>(value: &T) -> Limbs<'_> {
    T::limbs_of(value)
}

/// |value|, if it fits in two limbs.
#[inline]
pub(super) fn to_wide<T: BigInteger>(value: &T) -> Option<u128> {
    (T::limb_count(value) <= 2).then(|| wide_at(&to_limbs(value), 0))
}

#[inline]
pub(super) fn from_wide<T: BigInteger>(negative: bool, magnitude: u128) -> T {
    from_limbs(negative, &[magnitude as u64, (magnitude >> 64) as u64])
}

/// ±`limbs`, which may have zero top limbs. An unsigned type must be given no negative value.
#[inline]
pub(crate) fn from_limbs<T: BigInteger>(negative: bool, limbs: &[u64]) -> T {
    T::from_sign_and_limbs(negative, limbs)
}

/// [`from_limbs`] for a result that may be longer than the operands, and than the type holds.
#[inline]
pub(super) fn try_from_limbs<T: BigInteger>(negative: bool, limbs: &[u64]) -> Result<T> {
    T::check_limb_count(limbs.len()).map(|()| from_limbs(negative, limbs))
}

/// The same number in another type, which must be signed if the number is negative.
pub(crate) fn convert<T: BigInteger, U: BigInteger>(value: &T) -> U {
    from_limbs(T::has_minus_sign(value), &to_limbs(value))
}

/// The limbs of a modulus, which must be at least 1.
pub(crate) fn positive_modulus<T: BigInteger>(modulus: &T) -> Result<Limbs<'_>> {
    if T::has_minus_sign(modulus) || T::limb_count(modulus) == 0 {
        return Err(Error::InvalidModulus { modulus: convert(modulus) });
    }
    Ok(to_limbs(modulus))
}

macro_rules! implement_for_num_bigint {
    ($version:ident) => {
        impl BigInteger for $version::BigUint {}

        impl Parts for $version::BigUint {
            const HOLDS_NEGATIVES: bool = false;

            #[inline]
            fn has_minus_sign(_: &Self) -> bool {
                false
            }

            #[inline]
            fn limb_count(value: &Self) -> usize {
                value.iter_u64_digits().len()
            }

            #[inline]
            fn limbs_of(value: &Self) -> Limbs<'_> {
                Limbs::copy(value.iter_u64_digits())
            }

            #[inline]
            fn limbs_from(value: &Self, place: usize) -> Limbs<'_> {
                Limbs::copy(value.iter_u64_digits().skip(place))
            }

            #[inline]
            fn from_sign_and_limbs(negative: bool, limbs: &[u64]) -> Self {
                let limbs = crate::limbs::trimmed(limbs);
                debug_assert!(!negative || limbs.is_empty());
                match *limbs {
                    [] => Self::ZERO,
                    [limb] => limb.into(),
                    [_, _] => wide_at(limbs, 0).into(),
                    _ => {
                        meter(limbs.len());
                        Self::from_slice(&crate::limbs::halves(limbs))
                    }
                }
            }

            #[inline]
            fn own_product(a: &Self, b: &Self) -> Self {
                a * b
            }

            #[inline]
            fn own_div_rem(a: &Self, b: &Self) -> (Self, Self) {
                num_integer::Integer::div_rem(a, b)
            }
        }

        impl BigInteger for $version::BigInt {}

        impl SignedInteger for $version::BigInt {}

        impl Parts for $version::BigInt {
            const HOLDS_NEGATIVES: bool = true;

            #[inline]
            fn has_minus_sign(value: &Self) -> bool {
                value.sign() == $version::Sign::Minus
            }

            #[inline]
            fn limb_count(value: &Self) -> usize {
                Parts::limb_count(value.magnitude())
            }

            #[inline]
            fn limbs_of(value: &Self) -> Limbs<'_> {
                Parts::limbs_of(value.magnitude())
            }

            #[inline]
            fn limbs_from(value: &Self, place: usize) -> Limbs<'_> {
                Parts::limbs_from(value.magnitude(), place)
            }

            #[inline]
            fn from_sign_and_limbs(negative: bool, limbs: &[u64]) -> Self {
                let sign = if negative { $version::Sign::Minus } else { $version::Sign::Plus };
                Self::from_biguint(sign, from_limbs(false, limbs))
            }

            #[inline]
            fn own_product(a: &Self, b: &Self) -> Self {
                a * b
            }

            #[inline]
            fn own_div_rem(a: &Self, b: &Self) -> (Self, Self) {
                num_integer::Integer::div_rem(a, b)
            }
        }
    };
}

implement_for_num_bigint!(num_bigint);
#[cfg(feature = "num-bigint-04")]
implement_for_num_bigint!(num_bigint_04);

#[cfg(feature = "rug")]
impl BigInteger for rug::Integer {}

#[cfg(feature = "rug")]
impl SignedInteger for rug::Integer {}

#[cfg(feature = "rug")]
impl Parts for rug::Integer {
    const HOLDS_NEGATIVES: bool = true;

    #[inline]
    fn has_minus_sign(value: &Self) -> bool {
        value.is_negative()
    }

    #[inline]
    fn limb_count(value: &Self) -> usize {
        size_of_val(value.as_limbs()).div_ceil(8)
    }

    #[inline]
    fn limbs_of(value: &Self) -> Limbs<'_> {
        if gmp::has_word_limbs() {
            Limbs::Borrowed(bytemuck::cast_slice(value.as_limbs()))
        } else {
            Limbs::Copied(value.to_digits(rug::integer::Order::Lsf))
        }
    }

    #[inline]
    fn from_sign_and_limbs(negative: bool, limbs: &[u64]) -> Self {
        let magnitude = Self::from_digits(limbs, rug::integer::Order::Lsf);
        if negative { -magnitude } else { magnitude }
    }

    #[inline]
    fn own_product(a: &Self, b: &Self) -> Self {
        Self::from(a * b)
    }

    #[inline]
    fn own_div_rem(a: &Self, b: &Self) -> (Self, Self) {
        a.div_rem_ref(b).into()
    }

    fn check_limb_count(len: usize) -> Result<()> {
        gmp::check_len(len)
    }

    fn from_filled_limbs(
        negative: bool,
        len: usize,
        fill: impl FnOnce(&mut [u64]) -> Result<()>,
    ) -> Result<Self> {
        if !gmp::has_word_limbs() {
            return filled_and_copied(negative, len, fill);
        }
        gmp::filled_integer(len, fill).map(|magnitude| if negative { -magnitude } else { magnitude })
    }
}
