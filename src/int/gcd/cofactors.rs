//! What the matrix of Euclid's algorithm gives: inverses, Bézout's cofactors, and fractions from residues.
//!
//! With (r, s) the lower row of M for the pair (a, b), the reduced pair is congruent to (a·s, −a·r) mod b.
//! Once both have become the gcd g, b = (r + s)·g.

use num_integer::{ExtendedGcd, Integer};

use super::gcd_limbs;
use super::reduction::Reduction;
use crate::error::{Error, Result};
use crate::int::big_integer::{BigInteger, SignedInteger, convert, from_limbs, positive_modulus, to_limbs};
use crate::int::divide::{divide, residue};
use crate::int::natural::{self, Natural, Signed};
use crate::int::root::sqrt;
use crate::modular::Modulus;
use crate::{BigUint, limbs};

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
    if let (&[word], &[m]) = (&*to_limbs(a), &*positive_modulus(modulus)?)
        && let Some(inverse) = Modulus::new(m).inverse(word)
    {
        return Ok(from_limbs(false, &[if T::has_minus_sign(a) { (m - inverse) % m } else { inverse }]));
    }
    Ok(from_limbs(false, &inverse_limbs(a, modulus)?))
}

/// [`inverse_mod`] as limbs.
pub(in crate::int) fn inverse_limbs<T: BigInteger>(a: &T, modulus: &T) -> Result<Natural> {
    let limbs = positive_modulus(modulus)?;
    let no_inverse = || Error::NotInvertible { value: convert(a), modulus: Some(convert(modulus)) };
    inverse(residue(a, &limbs)?, &limbs)?.ok_or_else(no_inverse)
}

/// The inverse of a reduced residue, if it is a unit.
pub(in crate::int) fn inverse(a: Natural, modulus: &[u64]) -> Result<Option<Natural>> {
    if let [word] = *modulus {
        let inverse = Modulus::new(word).inverse(a.first().copied().unwrap_or(0));
        return Ok(inverse.map(|inverse| natural::from_wide(inverse.into())));
    }
    if a.is_empty() {
        return Ok(None);
    }
    let mut reduction = Reduction::with_lower_row(a, modulus)?;
    reduction.shorten_to(0)?;
    let [_, s] = reduction.rows.remove(0);
    Ok((reduction.pair[0] == [1]).then_some(s))
}

/// The gcd g of a and b, and the smallest s and t with g = a·s + b·t. O(M(n) log n).
///
/// They are those of GMP: |s| < |b|/2g and |t| < |a|/2g, wherever that can be. If |a| = |b| then s = 0, and if
/// b = 0 then t = 0.
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let (g, s, t) = int::extended_gcd(&BigInt::from(240), &BigInt::from(-46))?;
/// assert_eq!([g, s, t], [2, -9, -47].map(BigInt::from));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn extended_gcd<T: SignedInteger>(a: &T, b: &T) -> Result<(T, T, T)> {
    let first = to_limbs(a);
    let second = to_limbs(b);
    if let (&[x @ ..0x8000_0000_0000_0000], &[y @ ..0x8000_0000_0000_0000]) = (&*first, &*second) {
        // Euclid's own cofactors are the smallest.
        let ExtendedGcd { gcd, x, y } = (x as i64).extended_gcd(&(y as i64));
        let signed = |cofactor: i64, of| {
            from_limbs((cofactor < 0) != T::has_minus_sign(of), &[cofactor.unsigned_abs()])
        };
        return Ok((from_limbs(false, &[gcd as u64]), signed(x, a), signed(y, b)));
    }
    let is_swapped = limbs::compare(&first, &second).is_le();
    let (gcd, mut cofactors) = if is_swapped { bezout(&second, &first)? } else { bezout(&first, &second)? };
    if is_swapped && *first != *second || first.is_empty() {
        cofactors.reverse();
    }
    let signed =
        |cofactor: &Signed, of| from_limbs(cofactor.negative != T::has_minus_sign(of), &cofactor.magnitude);
    Ok((from_limbs(false, &gcd), signed(&cofactors[0], a), signed(&cofactors[1], b)))
}

/// For a ≥ b. Only the cofactor of a is followed, since it is the shorter.
fn bezout(a: &[u64], b: &[u64]) -> Result<(Natural, [Signed; 2])> {
    let positive = |magnitude| Signed { negative: false, magnitude };
    if b.is_empty() {
        return Ok((
            natural::copy(a)?,
            [positive(natural::from_wide((!a.is_empty()).into())), positive(Vec::new())],
        ));
    }
    let mut reduction = Reduction::with_lower_row(natural::copy(a)?, b)?;
    reduction.shorten_to(0)?;
    let [gcd, _] = reduction.pair;
    let [r, s] = reduction.rows.remove(0);
    let first = if limbs::compare(&s, &r).is_le() { positive(s) } else { positive(r).negated() };
    // b·t = g − a·s, and t has the other sign.
    let mut multiple = natural::mul(a, &first.magnitude)?;
    let is_negative = !first.negative && !first.magnitude.is_empty();
    natural::add_signed(&mut multiple, is_negative, &gcd);
    let second = positive(divide(&mut multiple, b)?);
    Ok((gcd, [first, if is_negative { second.negated() } else { second }]))
}

/// The fraction n/d in lowest terms with n ≡ a·d mod `modulus`, d > 0, and 2n² and 2d² both under the modulus.
/// There is at most one. O(M(n) log n).
///
/// # Errors
///
/// [`Error::InvalidModulus`] for a modulus under 1, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let modulus = BigInt::from(1_000_003);
/// assert_eq!(int::rational_reconstruction(&BigInt::from(571_427), &modulus)?, Some(((-23).into(), 7.into())));
/// assert_eq!(int::rational_reconstruction(&BigInt::from(1_000), &BigInt::from(2_011))?, Some(((-11).into(), 2.into())));
/// assert_eq!(int::rational_reconstruction(&BigInt::from(3), &BigInt::from(11))?, None);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn rational_reconstruction<T: SignedInteger>(a: &T, modulus: &T) -> Result<Option<(T, T)>> {
    let modulus = positive_modulus(modulus)?;
    let fraction = fraction(residue(a, &modulus)?, &modulus)?;
    Ok(fraction.map(|(numerator, denominator)| {
        (from_limbs(numerator.negative, &numerator.magnitude), from_limbs(false, &denominator))
    }))
}

/// Wang's theorem: the fraction, if any, is the first remainder within the bound, over its cofactor.
fn fraction(a: Natural, modulus: &[u64]) -> Result<Option<(Signed, Natural)>> {
    let half = (from_limbs::<BigUint>(false, modulus) - 1u8) >> 1u8;
    let bound = natural::copy(&to_limbs(&sqrt::<BigUint>(&half)?))?;
    let is_within = |x: &[u64]| limbs::compare(x, &bound).is_le();
    let mut reduction = Reduction::with_lower_row(a, modulus)?;
    if !reduction.reduce_past(&bound)? {
        return Ok(None);
    }
    let index = usize::from(!is_within(&reduction.pair[0]));
    let numerator = std::mem::take(&mut reduction.pair[index]);
    let denominator = std::mem::take(&mut reduction.rows[0][1 - index]);
    if !is_within(&denominator) || gcd_limbs::<BigUint>(&numerator, &denominator)? != BigUint::from(1u8) {
        return Ok(None);
    }
    Ok(Some((Signed { negative: index == 1, magnitude: numerator }, denominator)))
}
