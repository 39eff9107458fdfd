//! Greatest common divisors and modular inverses.

mod lehmer;
mod matrix;
mod reduction;

use lehmer::wide_gcd;
use num_bigint::BigUint;
use reduction::Reduction;

use super::big_integer::{BigInteger, convert, from_limbs, positive_modulus, to_limbs};
use super::divide::{divide, residue};
use super::natural::{self, Natural};
use crate::error::{Error, Result, or_abort};
use crate::modular::Modulus;

/// The greatest common divisor, which is never negative; gcd(0, 0) = 0. O(M(n) log n).
///
/// Lack of memory ends the program as it does for `Vec`.
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::gcd(&BigInt::from(-12), &BigInt::from(18)), BigInt::from(6));
/// ```
#[must_use]
pub fn gcd<T: BigInteger>(a: &T, b: &T) -> T {
    let (a, b) = (to_limbs(a), to_limbs(b));
    let (longer, shorter) = if a.len() >= b.len() { (&*a, &*b) } else { (&*b, &*a) };
    match *shorter {
        [] => from_limbs(false, longer),
        [1] => from_limbs(false, shorter),
        _ if longer.len() <= 2 => short_gcd(longer, shorter),
        [word] => short_gcd(shorter, &[Modulus::new(word).reduce_limbs(longer)]),
        _ if longer[0] == 0 || shorter[0] == 0 => from_limbs(false, &or_abort(even_gcd(longer, shorter))),
        _ => or_abort(long_gcd(longer, shorter)),
    }
}

fn short_gcd<T: BigInteger>(a: &[u64], b: &[u64]) -> T {
    let gcd = wide_gcd([natural::wide_at(a, 0), natural::wide_at(b, 0)]);
    from_limbs(false, &[gcd as u64, (gcd >> 64) as u64])
}

/// Powers of two go by shifts, which may leave far less to reduce.
fn even_gcd(a: &[u64], b: &[u64]) -> Result<Natural> {
    let odd_part =
        |x| natural::shifted_right(x, natural::twos(x)).map(|odd| from_limbs::<BigUint>(false, &odd));
    let odd = gcd(&odd_part(a)?, &odd_part(b)?);
    natural::shifted_left(&to_limbs(&odd), natural::twos(a).min(natural::twos(b)))
}

fn long_gcd<T: BigInteger>(longer: &[u64], shorter: &[u64]) -> Result<T> {
    let mut rest = natural::copy(longer)?;
    if longer.len() > shorter.len() {
        divide(&mut rest, shorter)?;
    }
    if rest.is_empty() {
        return Ok(from_limbs(false, shorter));
    }
    let mut reduction = Reduction { pair: [rest, natural::copy(shorter)?], rows: Vec::new() };
    reduction.shorten_to(2)?;
    let [a, b] = &reduction.pair;
    Ok(if a.len() <= 2 { short_gcd(a, b) } else { from_limbs(false, a) })
}

/// The x in [0, modulus) with a·x ≡ 1. O(M(n) log n).
///
/// # Errors
///
/// [`Error::InvalidModulus`] for a modulus under 1, [`Error::NotInvertible`] if `a` shares a factor with
/// it, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::inverse_mod(&BigInt::from(3), &BigInt::from(10))?, BigInt::from(7));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse_mod<T: BigInteger>(a: &T, modulus: &T) -> Result<T> {
    Ok(from_limbs(false, &inverse_limbs(a, modulus)?))
}

/// [`inverse_mod`] as limbs.
pub(super) fn inverse_limbs<T: BigInteger>(a: &T, modulus: &T) -> Result<Natural> {
    let limbs = positive_modulus(modulus)?;
    let no_inverse = || Error::NotInvertible { value: convert(a), modulus: Some(convert(modulus)) };
    inverse(residue(a, &limbs)?, &limbs)?.ok_or_else(no_inverse)
}

/// The inverse of a reduced residue, if it is a unit.
pub(super) fn inverse(a: Natural, modulus: &[u64]) -> Result<Option<Natural>> {
    if let [word] = *modulus {
        let inverse = Modulus::new(word).inverse(a.first().copied().unwrap_or(0));
        return Ok(inverse.map(|inverse| natural::from_wide(inverse.into())));
    }
    if a.is_empty() {
        return Ok(None);
    }
    let mut reduction = Reduction { pair: [a, natural::copy(modulus)?], rows: vec![[vec![], vec![1]]] };
    reduction.shorten_to(0)?;
    // With (r, s) the lower row of M, gcd = a·s − modulus·q, and modulus = (r + s)·gcd with r > 0.
    let [_, s] = reduction.rows.remove(0);
    Ok((reduction.pair[0] == [1]).then_some(s))
}
