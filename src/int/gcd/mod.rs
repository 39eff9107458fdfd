//! Greatest common divisors, and what else Euclid's algorithm finds.

mod cofactors;
mod jacobi;
mod lehmer;
mod matrix;
mod reduction;

pub use cofactors::{extended_gcd, inverse_mod, rational_reconstruction};
pub(super) use cofactors::{inverse, inverse_limbs};
use jacobi::Symbol;
use lehmer::wide_gcd;
use num_bigint::BigUint;
use reduction::Reduction;

use super::big_integer::{BigInteger, convert, from_limbs, to_limbs, try_from_limbs};
use super::divide::divide;
use super::natural::{self, Natural};
use crate::error::{Result, brief, invalid, or_abort};
use crate::limbs;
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
    or_abort(gcd_limbs(&to_limbs(a), &to_limbs(b)))
}

fn gcd_limbs<T: BigInteger>(a: &[u64], b: &[u64]) -> Result<T> {
    let (longer, shorter) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    Ok(match *shorter {
        [] => from_limbs(false, longer),
        [1] => from_limbs(false, shorter),
        _ if longer.len() <= 2 => short_gcd(longer, shorter),
        _ if longer[0] == 0 || shorter[0] == 0 => from_limbs(false, &even_gcd(longer, shorter)?),
        [word] => short_gcd(shorter, &[Modulus::new(word).reduce_limbs(longer)]),
        _ => long_gcd(longer, shorter)?,
    })
}

fn short_gcd<T: BigInteger>(a: &[u64], b: &[u64]) -> T {
    let gcd = wide_gcd([natural::wide_at(a, 0), natural::wide_at(b, 0)]);
    from_limbs(false, &[gcd as u64, (gcd >> 64) as u64])
}

/// Powers of two go by shifts, which may leave far less to reduce.
fn even_gcd(a: &[u64], b: &[u64]) -> Result<Natural> {
    let odd_part = |x| natural::shifted_right(x, natural::twos(x));
    let is_power = |x| natural::twos(x) + 1 == limbs::bit_len(x);
    let odd = if is_power(a) || is_power(b) {
        1u8.into()
    } else {
        gcd_limbs::<BigUint>(&odd_part(a)?, &odd_part(b)?)?
    };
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
    let mut reduction = Reduction::new(rest, shorter)?;
    reduction.shorten_to(2)?;
    let [a, b] = &reduction.pair;
    Ok(if a.len() <= 2 { short_gcd(a, b) } else { from_limbs(false, a) })
}

/// The least common multiple, which is never negative, and is 0 if either number is. O(M(n) log n).
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::lcm(&BigInt::from(-12), &BigInt::from(18))?, BigInt::from(36));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn lcm<T: BigInteger>(a: &T, b: &T) -> Result<T> {
    let a = to_limbs(a);
    let b = to_limbs(b);
    let (longer, shorter) = if a.len() >= b.len() { (&*a, &*b) } else { (&*b, &*a) };
    if shorter.is_empty() {
        return Ok(from_limbs(false, &[]));
    }
    let gcd: BigUint = gcd_limbs(longer, shorter)?;
    let cofactor = divide(&mut natural::copy(shorter)?, &to_limbs(&gcd))?;
    try_from_limbs(false, &natural::mul(longer, &cofactor)?)
}

/// Jacobi's symbol (a/n), which is 0, 1 or −1, for an odd n > 0. For a prime it is Legendre's. O(M(n) log n).
///
/// # Errors
///
/// [`InvalidArgument`](crate::Error::InvalidArgument) for any other n, and [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::jacobi(&BigInt::from(1001), &BigInt::from(9907))?, -1);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn jacobi<T: BigInteger>(a: &T, n: &T) -> Result<i8> {
    let denominator = to_limbs(n);
    if T::has_minus_sign(n) || denominator.first().is_none_or(|limb| limb % 2 == 0) {
        return invalid("the modulus of a Jacobi symbol", brief(&convert(n)), "it must be odd and positive");
    }
    // (−1/n) is −1 just if n ≡ 3 mod 4.
    let sign = if T::has_minus_sign(a) && denominator[0] % 4 == 3 { -1 } else { 1 };
    Ok(sign * jacobi_limbs(natural::copy(&to_limbs(a))?, &denominator)?)
}

/// For an odd n.
pub(super) fn jacobi_limbs(mut a: Natural, n: &[u64]) -> Result<i8> {
    if a.is_empty() {
        return Ok((n == [1]).into());
    }
    // (2/n) is −1 just if n ≡ ±3 mod 8.
    let twos = natural::twos(&a);
    let sign = if twos % 2 == 1 && [3, 5].contains(&(n[0] % 8)) { -1 } else { 1 };
    if twos >= 64 {
        a = natural::shifted_right(&a, twos)?;
    }
    let mut symbol = Symbol::new([a[0], n[0]]);
    let mut reduction = Reduction::new(a, n)?;
    // Only a remainder is needed of a number that is many times as long as the other. Its quotient mod 4 is that
    // of the lowest limbs, as the division is then exact and a word that is odd is its own inverse mod 4.
    for index in 0..2 {
        if let [word] = *reduction.pair[1 - index]
            && word % 2 == 1
            && reduction.pair[index].len() > 2
        {
            let rest = Modulus::new(word).reduce_limbs(&reduction.pair[index]);
            let rest = if rest == 0 { word } else { rest };
            symbol.step(index, reduction.pair[index][0].wrapping_sub(rest).wrapping_mul(word));
            reduction.pair[index] = vec![rest];
        }
    }
    reduction.symbol = Some(symbol);
    reduction.shorten_to(0)?;
    let symbol = reduction.symbol.filter(|_| reduction.pair[0] == [1]).map_or(0, Symbol::sign);
    Ok(if twos >= 64 { sign * symbol } else { symbol })
}
