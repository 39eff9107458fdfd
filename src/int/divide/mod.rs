//! Quotients and remainders.

mod newton;
mod quotient;
mod recursive;
mod word;

use std::fmt;
use std::sync::Arc;

use newton::Barrett;
pub(super) use newton::{coarser, reciprocal, refine};
pub(super) use quotient::valuation_limbs;
pub use quotient::{div, div_exact, valuation};
pub(super) use recursive::divide_roughly;
pub(super) use word::{WordDivisor, divide_exactly};

use super::big_integer::{BigInteger, convert, from_limbs, to_limbs};
use super::natural::{self, Natural, Signed, crossovers};
use super::tuning::OWN_DIVISION_LIMBS;
use crate::error::{Error, Result, zeroed};
use crate::limbs;

/// The quotient rounded towards zero, and the remainder, which has the sign of `a`. O(M(n)).
///
/// This is `div_rem` of num-integer, and Rust's `/` and `%`.
///
/// # Errors
///
/// [`Error::DivisionByZero`] and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::div_rem(&BigInt::from(-7), &BigInt::from(2))?, ((-3).into(), (-1).into()));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn div_rem<T: BigInteger>(a: &T, b: &T) -> Result<(T, T)> {
    signed_division(a, b, false)
}

/// The quotient rounded down, and the remainder, which has the sign of `b`. O(M(n)).
///
/// This is `div_mod_floor` of num-integer, and Python's `divmod`.
///
/// # Errors
///
/// [`Error::DivisionByZero`] and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::div_mod_floor(&BigInt::from(-7), &BigInt::from(2))?, ((-4).into(), 1.into()));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn div_mod_floor<T: BigInteger>(a: &T, b: &T) -> Result<(T, T)> {
    signed_division(a, b, true)
}

fn signed_division<T: BigInteger>(a: &T, b: &T, rounds_down: bool) -> Result<(T, T)> {
    let negative = T::has_minus_sign(a) != T::has_minus_sign(b);
    if T::limb_count(a) < OWN_DIVISION_LIMBS && T::limb_count(b) > 0 && !(rounds_down && negative) {
        return Ok(T::own_div_rem(a, b));
    }
    let divisor = to_limbs(b);
    let divide = |quotient: &mut [u64], rest: &mut [u64]| divide_once(quotient, rest, &divisor);
    with_division(&to_limbs(a), &divisor, divide, |quotient, rest| {
        if rounds_down && negative && !limbs::trimmed(rest).is_empty() {
            limbs::add_word(quotient, 1);
            limbs::sub_assign(rest, &divisor);
            limbs::negate(rest);
        }
        (from_limbs(negative, quotient), from_limbs(T::has_minus_sign(if rounds_down { b } else { a }), rest))
    })
}

/// Lends to `finish` the quotient, with a spare limb, and the remainder, as long as the divisor.
#[inline]
pub(crate) fn with_division<R>(
    a: &[u64],
    divisor: &[u64],
    divide: impl FnOnce(&mut [u64], &mut [u64]) -> Result<()>,
    finish: impl FnOnce(&mut [u64], &mut [u64]) -> R,
) -> Result<R> {
    if divisor.is_empty() {
        return Err(Error::DivisionByZero);
    }
    if let ([a], [divisor]) = (a, divisor) {
        return Ok(finish(&mut [a / divisor, 0], &mut [a % divisor]));
    }
    let rest_len = a.len().max(divisor.len());
    let quotient_len = rest_len - divisor.len() + 1;
    natural::with_zeros(rest_len + quotient_len + 1, |space| {
        let (rest, quotient) = space.split_at_mut(rest_len);
        rest[..a.len()].copy_from_slice(a);
        divide(&mut quotient[..quotient_len], rest)?;
        Ok(finish(quotient, &mut rest[..divisor.len()]))
    })
}

/// Divides `rest` and leaves the remainder there; `quotient` has `rest.len() − divisor.len() + 1` limbs.
pub(crate) fn divide_once(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) -> Result<()> {
    // Zero limbs at the bottom of the divisor leave those of the dividend as they are.
    let zeros = (natural::twos(divisor) / 64) as usize;
    let rest = &mut rest[zeros..];
    let divisor = &divisor[zeros..];
    match barrett_block(divisor.len(), quotient.len(), 1) {
        Some(block) => Barrett::new(divisor, block)?.divide(quotient, rest),
        None => recursive::divide(quotient, rest, divisor),
    }
}

/// The best block for `uses` quotients of `quotient_len` limbs, or `None` if no reciprocal repays its cost.
fn barrett_block(divisor_len: usize, quotient_len: usize, uses: usize) -> Option<usize> {
    let area = divisor_len.saturating_mul(quotient_len).saturating_mul(uses);
    if divisor_len.min(quotient_len) < crossovers().barrett || area < crossovers().barrett_area {
        return None;
    }
    // A block of k limbs costs about 2·M(k) once for the reciprocal, and 0.4·M(n) each time for the
    // remainder, so the sum is least at k² = area / 5.
    let ideal = (area / 5).isqrt().min(2 * divisor_len);
    Some(quotient_len.div_ceil(((quotient_len + ideal / 2) / ideal).max(1)))
}

/// Returns ⌊rest / divisor⌋ and leaves the remainder in `rest`.
pub(super) fn divide(rest: &mut Natural, divisor: &[u64]) -> Result<Natural> {
    let mut quotient = zeroed((rest.len() + 1).saturating_sub(divisor.len()))?;
    if !quotient.is_empty() {
        divide_once(&mut quotient, rest, divisor)?;
        rest.truncate(divisor.len());
        natural::trim(rest);
    }
    Ok(natural::trimmed(quotient))
}

/// a mod `modulus`, in [0, modulus).
pub(super) fn residue<T: BigInteger>(a: &T, modulus: &[u64]) -> Result<Natural> {
    let mut rest = natural::copy(&to_limbs(a))?;
    divide(&mut rest, modulus)?;
    Ok(Signed { negative: T::has_minus_sign(a), magnitude: rest }.lifted(modulus))
}

/// A divisor that serves many divisions: its reciprocal, and the transforms of both, are found once.
///
/// ```
/// use cyclotome::{BigInt, int::Divisor};
///
/// let seven = Divisor::new(&BigInt::from(7))?;
/// assert_eq!(seven.div_rem(&BigInt::from(-30))?, ((-4).into(), (-2).into()));
/// assert_eq!(seven.rem_euclid(&BigInt::from(-30))?, 5.into());
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone)]
pub struct Divisor(Arc<Method>);

enum Method {
    Plain(Natural),
    Barrett(Box<Barrett>),
}

impl Divisor {
    /// Prepares a positive `d`, at best for quotients about as long as it. O(M(n)).
    ///
    /// # Errors
    ///
    /// [`Error::DivisionByZero`], [`Error::InvalidModulus`] if `d` is negative, and [`Error::OutOfMemory`].
    pub fn new<T: BigInteger>(d: &T) -> Result<Self> {
        if T::has_minus_sign(d) {
            return Err(Error::InvalidModulus { modulus: convert(d) });
        }
        Self::for_quotients(&to_limbs(d), T::limb_count(d) + 1, usize::MAX)
    }

    /// For about `uses` quotients of about `quotient_len` limbs; others are only slower.
    pub(super) fn for_quotients(d: &[u64], quotient_len: usize, uses: usize) -> Result<Self> {
        Ok(Self(Arc::new(match barrett_block(d.len(), quotient_len, uses) {
            _ if d.is_empty() => return Err(Error::DivisionByZero),
            Some(block) => Method::Barrett(Barrett::new(d, block)?.into()),
            None => Method::Plain(natural::copy(d)?),
        })))
    }

    pub(super) fn limbs(&self) -> &[u64] {
        match &*self.0 {
            Method::Plain(divisor) => divisor,
            Method::Barrett(barrett) => barrett.divisor(),
        }
    }

    /// As [`divide_once`].
    pub(super) fn divide(&self, quotient: &mut [u64], rest: &mut [u64]) -> Result<()> {
        match &*self.0 {
            Method::Barrett(barrett) if quotient.len() >= barrett.block() / 2 => {
                barrett.divide(quotient, rest)
            }
            _ => divide_once(quotient, rest, self.limbs()),
        }
    }

    /// As [`div_rem`]. O(M(n)).
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn div_rem<T: BigInteger>(&self, a: &T) -> Result<(T, T)> {
        let negative = T::has_minus_sign(a);
        let finish = |q: &mut [u64], r: &mut [u64]| (from_limbs(negative, q), from_limbs(negative, r));
        with_division(&to_limbs(a), self.limbs(), |q, r| self.divide(q, r), finish)
    }

    /// The remainder in [0, d). O(M(n)).
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn rem_euclid<T: BigInteger>(&self, a: &T) -> Result<T> {
        let finish = |_: &mut [u64], rest: &mut [u64]| {
            if T::has_minus_sign(a) && limbs::negate(rest) {
                limbs::add_assign(rest, self.limbs());
            }
            from_limbs(false, rest)
        };
        with_division(&to_limbs(a), self.limbs(), |q, r| self.divide(q, r), finish)
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Divisor({} limbs)", self.limbs().len())
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;
    use crate::testing::{Random, big};

    #[test]
    fn a_prepared_divisor_takes_dividends_of_any_length() {
        let mut random = Random::new(1);
        for len in [1, 3, 40, 300] {
            let d = BigInt::from(big(&random.words(len)));
            let divisor = Divisor::new(&d).unwrap();
            for a_len in [0, 1, len, len + 20, 2 * len, 5 * len + 3] {
                let a = BigInt::from(big(&random.words(a_len)));
                for a in [-&a, -&a * &d, a] {
                    assert_eq!(divisor.div_rem(&a), Ok(a.div_rem(&d)));
                    assert_eq!(divisor.rem_euclid(&a), Ok(a.mod_floor(&d)));
                }
            }
        }
    }

    #[test]
    fn the_reciprocal_is_within_two() {
        let mut random = Random::new(2);
        for (len, precision) in [(2, 90), (50, 24), (50, 51), (300, 301), (200, 500), (600, 250)] {
            let patterns =
                random.hard_limbs(len).into_iter().chain([natural::power_of_base(len - 1).unwrap()]);
            for d in patterns.filter(|d| d[len - 1] != 0) {
                let exact = big(&natural::power_of_base(len + precision).unwrap()) / big(&d);
                let error = BigInt::from(big(&reciprocal(&d, precision).unwrap())) - BigInt::from(exact);
                assert!(error.bits() <= 1 || error == 2.into(), "{len} {precision}: {error}");
            }
        }
    }
}
