//! Jacobi's symbol.

use num_traits::PrimInt;

use super::reduction::Reduction;
use super::symbol::Symbol;
use crate::error::{Result, brief, invalid};
use crate::int::big_integer::{BigInteger, convert, to_limbs};
use crate::int::natural;
use crate::modular::Modulus;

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
    Ok(sign * jacobi_limbs(&to_limbs(a), &denominator)?)
}

/// For an odd n.
pub(in crate::int) fn jacobi_limbs(a: &[u64], n: &[u64]) -> Result<i8> {
    match (a, n) {
        ([], _) => Ok((n == [1]).into()),
        _ if a.len().max(n.len()) <= 2 => Ok(wide_jacobi(natural::wide_at(a, 0), natural::wide_at(n, 0))),
        (_, &[word]) => Ok(wide_jacobi(Modulus::new(word).reduce_limbs(a).into(), word.into())),
        (&[word], _) => {
            let odd = word >> word.trailing_zeros();
            let turns = turns_for_twos(word.trailing_zeros().into(), n[0]) ^ odd & n[0];
            Ok(sign(turns) * jacobi_limbs(n, &[odd])?)
        }
        ([0, ..], _) => {
            let twos = natural::twos(a);
            Ok(sign(turns_for_twos(twos, n[0])) * jacobi_limbs(&natural::shifted_right(a, twos)?, n)?)
        }
        _ => {
            let mut reduction = Reduction::new(natural::copy(a)?, n)?;
            reduction.symbol = Some(Symbol::new([a[0], n[0]]));
            reduction.shorten_to(2)?;
            // A longer pair is the gcd, twice.
            let symbol = reduction.symbol.filter(|_| reduction.pair[0].len() <= 2);
            let number = |index: usize| natural::wide_at(&reduction.pair[index], 0);
            let rest =
                |symbol: Symbol| wide_jacobi(number(1 - symbol.denominator()), number(symbol.denominator()));
            Ok(symbol.map_or(0, |symbol| symbol.sign() * rest(symbol)))
        }
    }
}

/// Changes of sign are counted in bit 1, which two odd numbers share just if reciprocity makes one.
fn sign(turns: u64) -> i8 {
    1 - (turns & 2) as i8
}

/// (2/n) is −1 just if n ≡ ±3 mod 8.
fn turns_for_twos(twos: u64, n: u64) -> u64 {
    twos << 1 & (n ^ n >> 1)
}

/// By Stein's algorithm, for an odd n.
fn wide_jacobi(a: u128, n: u128) -> i8 {
    let mut turns = 0;
    let [a, n] = subtract_and_halve(a, n, 1 << 64, &mut turns, |x| x as u64);
    let [_, gcd] = if a == 0 {
        [0, n.min(3) as u64]
    } else {
        subtract_and_halve(a as u64, n as u64, 0, &mut turns, |x| x)
    };
    if gcd == 1 { sign(turns) } else { 0 }
}

/// Takes steps until `a` is zero, or both numbers are under `floor`.
#[inline]
fn subtract_and_halve<W: PrimInt>(
    mut a: W,
    mut n: W,
    floor: W,
    turns: &mut u64,
    low: impl Fn(W) -> u64,
) -> [W; 2] {
    while !a.is_zero() && a | n >= floor {
        let twos = a.trailing_zeros();
        let odd = a >> twos as usize;
        *turns ^= turns_for_twos(twos.into(), low(n)) ^ low(odd) & low(n) & (2 * u64::from(odd < n));
        a = odd.max(n) - odd.min(n);
        n = odd.min(n);
    }
    [a, n]
}
