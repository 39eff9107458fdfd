//! The integers, of any size or in a machine word.

use num_bigint::BigInt;
use num_traits::Zero;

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

impl Ring for Integers {
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }

    fn element(&self, value: i128) -> BigInt {
        value.into()
    }

    fn big_element(&self, value: &BigInt) -> BigInt {
        self.reduce(value)
    }

    fn reduce(&self, a: &BigInt) -> BigInt {
        metered(a).clone()
    }

    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        metered(a) + metered(b)
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        metered(a) - metered(b)
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        int::mul(metered(a), b)
    }

    fn div(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        match (!b.is_zero()).then(|| int::div_rem(a, b)).transpose()? {
            Some((quotient, remainder)) if remainder.is_zero() => Ok(quotient),
            _ => Err(Error::NotInvertible { value: b.clone(), modulus: None }),
        }
    }

    fn add_assign(&self, a: &mut BigInt, b: &BigInt) {
        *a += metered(b);
    }

    fn sub_assign(&self, a: &mut BigInt, b: &BigInt) {
        *a -= metered(b);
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
