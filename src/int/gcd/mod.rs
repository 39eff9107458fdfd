//! Greatest common divisors, and what else Euclid's algorithm finds.

mod cofactors;
mod jacobi;
mod lehmer;
mod matrix;
mod reduction;
mod symbol;

pub use cofactors::{extended_gcd, inverse_mod, rational_reconstruction};
pub(super) use cofactors::{inverse, inverse_limbs};
pub use jacobi::jacobi;
pub(super) use jacobi::jacobi_limbs;
use lehmer::wide_gcd;
pub(crate) use lehmer::word_gcd;
use num_bigint::BigUint;
use reduction::Reduction;

use super::big_integer::{BigInteger, from_limbs, from_wide, to_limbs, try_from_limbs};
use super::divide::divide;
use super::natural::{self, Natural};
use crate::error::{Result, or_abort};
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
    from_wide(false, wide_gcd([natural::wide_at(a, 0), natural::wide_at(b, 0)]))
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
