//! The integers, of any size or in a machine word.

use std::hint::select_unpredictable;

use num_bigint::{BigInt, Sign};
use num_traits::{ToPrimitive, Zero};

use super::sealed::Sealed;
use super::{Coefficients, Ring};
use crate::error::{Error, Result};
use crate::int;
use crate::runtime::progress::meter;

/// The integers, as `BigInt`s.
///
/// ```
/// use cyclotome::ring::{Integers, Ring};
///
/// assert_eq!(Integers.pow(&Integers.element(-10), 21).to_string(), "-1000000000000000000000");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Integers;

impl Sealed for Integers {}

impl Coefficients for Integers {
    type Element = BigInt;
}

#[inline]
fn metered(a: &BigInt) -> &BigInt {
    meter(a.iter_u64_digits().len());
    a
}

/// The number, if its size is under 2^63.
#[inline(always)]
pub(crate) fn word(a: &BigInt) -> Option<i64> {
    let size = i64::try_from(a.magnitude().to_u64()?).ok()?;
    Some(select_unpredictable(a.sign() == Sign::Minus, -size, size))
}

/// Two numbers whose sizes are under 2^63. num-bigint's operators take several times as long on them as the arithmetic does.
#[inline(always)]
fn words(a: &BigInt, b: &BigInt) -> Option<[i64; 2]> {
    Some([word(a)?, word(b)?])
}

impl Ring for Integers {
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }

    #[inline]
    fn element(&self, value: i128) -> BigInt {
        i64::try_from(value).map_or_else(|_| value.into(), BigInt::from)
    }

    fn big_element(&self, value: &BigInt) -> BigInt {
        self.reduce(value)
    }

    fn reduce(&self, a: &BigInt) -> BigInt {
        metered(a).clone()
    }

    #[inline]
    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        metered(a) + metered(b)
    }

    #[inline]
    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let difference = words(a, b).and_then(|[a, b]| a.checked_sub(b));
        difference.map_or_else(|| metered(a) - metered(b), BigInt::from)
    }

    fn neg(&self, a: &BigInt) -> BigInt {
        -metered(a)
    }

    #[inline]
    fn negate(&self, a: &mut BigInt) {
        *a = -std::mem::take(a);
    }

    #[inline]
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        if let Some(product) = words(a, b).and_then(|[a, b]| a.checked_mul(b)) {
            return BigInt::from(product);
        }
        int::mul(metered(a), b)
    }

    fn div(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        if let Some([a, b]) = words(a, b)
            && a.checked_rem(b) == Some(0)
        {
            return Ok(BigInt::from(a / b));
        }
        int::div_exact(a, b).map_err(|error| match error {
            Error::OutOfMemory { .. } => error,
            _ => Error::NotInvertible { value: b.clone(), modulus: None },
        })
    }

    #[inline]
    fn add_assign(&self, a: &mut BigInt, b: &BigInt) {
        match words(a, b).and_then(|[a, b]| a.checked_add(b)) {
            Some(sum) => *a = BigInt::from(sum),
            None => *a += metered(b),
        }
    }

    #[inline]
    fn sub_assign(&self, a: &mut BigInt, b: &BigInt) {
        match words(a, b).and_then(|[a, b]| a.checked_sub(b)) {
            Some(difference) => *a = BigInt::from(difference),
            None => *a -= metered(b),
        }
    }
}

/// The integers, as `i64`s: exact products with no allocation for each coefficient.
///
/// Only the entries returned must fit; sums on the way may be of any size. Nothing ever wraps, so
/// this is not a [`Ring`].
///
/// ```
/// use cyclotome::{Error, poly, ring::Int64};
///
/// assert_eq!(poly::mul_truncated(&[1, 1 << 40], &[1, -1 << 40], 2, &Int64)?, [1, 0]);
/// assert!(matches!(poly::square(&[1, 1 << 40], &Int64), Err(Error::Overflow { index: 2, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Int64;

impl Sealed for Int64 {}

impl Coefficients for Int64 {
    type Element = i64;
}
