//! The quotient alone, exact division, and the repeated removal of a factor.

use super::newton::Barrett;
use super::word::{divide_by_word, divide_exactly};
use super::{barrett_block, div_rem, divide, divide_once, divide_roughly, with_division};
use crate::error::{Result, brief, invalid};
use crate::int::big_integer::{BigInteger, convert, from_limbs, from_wide, to_limbs, to_wide};
use crate::int::natural::{self, Natural};
use crate::int::tuning::ROUGH_DIVISOR_LIMBS;
use crate::limbs;
use crate::modular::Modulus;

/// a/b, rounded towards zero as by Rust's `/`. O(M(n)), and less than [`div_rem`] where the quotient is short.
///
/// # Errors
///
/// [`DivisionByZero`](crate::Error::DivisionByZero) and [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::div(&BigInt::from(-7), &BigInt::from(2))?, BigInt::from(-3));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn div<T: BigInteger>(a: &T, b: &T) -> Result<T> {
    let negative = T::has_minus_sign(a) != T::has_minus_sign(b);
    let a_len = T::limb_count(a);
    let b_len = T::limb_count(b);
    if let (Some(a), Some(b @ 1..)) = (to_wide(a), to_wide(b)) {
        return Ok(from_wide(negative, a / b));
    } else if b_len == 1 {
        return to_limbs(a).consume(|x| {
            divide_by_word(x, to_limbs(b)[0]);
            from_limbs(negative, x)
        });
    } else if b_len < ROUGH_DIVISOR_LIMBS || !(b_len..4 * b_len).contains(&a_len) {
        let divisor = to_limbs(b);
        let divide = |quotient: &mut [u64], rest: &mut [u64]| divide_once(quotient, rest, &divisor);
        return with_division(&to_limbs(a), &divisor, divide, |quotient, _| from_limbs(negative, quotient));
    }
    natural::with_zeros(a_len - b_len + 2, |quotient| {
        // Limbs of either number below these move the ratio by less than a unit of its fraction.
        let dropped = b_len.saturating_sub(quotient.len() + 2);
        estimate(quotient, &T::limbs_from(a, dropped), &T::limbs_from(b, dropped))?;
        // The estimate errs by a few such units, so only one near a whole number leaves any doubt.
        const MARGIN: u64 = 1 << 32;
        let is_past = limbs::add_word(quotient, MARGIN);
        let (fraction, whole) = quotient.split_first_mut().expect("a limb of fraction");
        let is_in_doubt = *fraction < 2 * MARGIN;
        if is_past || is_in_doubt && limbs::compare(&natural::mul(whole, &to_limbs(b))?, &to_limbs(a)).is_gt()
        {
            limbs::sub_word(whole, 1);
        }
        Ok(from_limbs(negative, whole))
    })
}

/// a·B/b, to within a few units.
fn estimate(quotient: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
    natural::with_zeros(quotient.len() + b.len(), |rest| {
        rest[1..=a.len()].copy_from_slice(a);
        match barrett_block(b.len(), quotient.len(), 1) {
            Some(block) => Barrett::new(b, block)?.divide_roughly(quotient, rest),
            None => divide_roughly(quotient, rest, b),
        }
    })
}

/// a/b, where b divides a. O(M(n)). That it does is always checked.
///
/// # Errors
///
/// [`DivisionByZero`](crate::Error::DivisionByZero), [`InvalidArgument`](crate::Error::InvalidArgument) if there is a remainder, and [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::div_exact(&BigInt::from(-42), &BigInt::from(6))?, BigInt::from(-7));
/// assert!(int::div_exact(&BigInt::from(43), &BigInt::from(6)).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn div_exact<T: BigInteger>(a: &T, b: &T) -> Result<T> {
    let negative = T::has_minus_sign(a) != T::has_minus_sign(b);
    let quotient = if let (Some(a), Some(b @ 1..)) = (to_wide(a), to_wide(b)) {
        Some(a / b).filter(|quotient| quotient * b == a).map(|quotient| from_wide(negative, quotient))
    } else if T::limb_count(b) == 1 {
        to_limbs(a).consume(|x| divide_exactly(x, to_limbs(b)[0]).then(|| from_limbs(negative, x)))?
    } else {
        let (quotient, rest) = div_rem(a, b)?;
        (T::limb_count(&rest) == 0).then_some(quotient)
    };
    quotient.map_or_else(|| invalid("the divisor", brief(&convert(b)), "it leaves a remainder"), Ok)
}

/// The greatest k for which factor^k divides a. The factor need not be prime. O(M(n) log n).
///
/// # Errors
///
/// [`InvalidArgument`](crate::Error::InvalidArgument) where there is no greatest: for a = 0, or a factor of 0 or ±1. [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::valuation(&int::factorial(100)?, &BigInt::from(10))?, 24);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn valuation<T: BigInteger>(a: &T, factor: &T) -> Result<u64> {
    let limbs = to_limbs(factor);
    if T::limb_count(a) == 0 {
        invalid("the number", 0, "every power divides it")
    } else if limbs::bit_len(&limbs) < 2 {
        invalid("the factor", brief(&convert(factor)), "it must be at least 2 in size")
    } else {
        valuation_limbs(&to_limbs(a), &limbs)
    }
}

/// Divides by the factor, its square, its fourth power and so on while it can. What is left of the valuation is
/// then that of the last remainder, which the same powers find on the way back, each from a shorter number.
pub(in crate::int) fn valuation_limbs(a: &[u64], factor: &[u64]) -> Result<u64> {
    let twos = natural::twos(factor);
    if twos + 1 == limbs::bit_len(factor) {
        return Ok(natural::twos(a) / twos);
    } else if let (1..=2, &[word]) = (a.len(), factor) {
        let divided = |&rest: &u128| {
            Some(rest / u128::from(word)).filter(|quotient| quotient * u128::from(word) == rest)
        };
        return Ok(std::iter::successors(Some(natural::wide_at(a, 0)), divided).count() as u64 - 1);
    } else if let [word] = *factor
        && Modulus::new(word).reduce_limbs(a) != 0
    {
        return Ok(0);
    }
    let mut rest = natural::copy(a)?;
    let mut count = 0;
    let mut powers: Vec<Natural> = Vec::new();
    let mut power = natural::copy(factor)?;
    while take_out(&mut rest, &power)? {
        count += 1 << powers.len();
        let is_last = 2 * power.len() > rest.len() + 1;
        powers.push(power);
        if is_last {
            break;
        }
        let last = &powers[powers.len() - 1];
        power = natural::mul(last, last)?;
    }
    for (level, power) in powers.iter().enumerate().rev() {
        count += u64::from(take_out(&mut rest, power)?) << level;
    }
    Ok(count)
}

/// Replaces x by its quotient if that is exact, and else by the remainder.
fn take_out(x: &mut Natural, divisor: &[u64]) -> Result<bool> {
    let quotient = divide(x, divisor)?;
    let is_exact = x.is_empty();
    if is_exact {
        *x = quotient;
    }
    Ok(is_exact)
}
