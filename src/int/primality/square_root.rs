//! Square roots modulo a prime.

use super::ladder::Ladder;
use super::search::is_probable_prime_limbs;
use crate::error::{Error, Result, brief, invalid};
use crate::int::big_integer::{BigInteger, convert, from_limbs, positive_modulus};
use crate::int::divide::residue;
use crate::int::gcd::{inverse, jacobi_limbs};
use crate::int::natural::{self, Natural, Signed};
use crate::int::residues::{ResidueClass, Residues};
use crate::limbs;

/// Half of all trials succeed mod a prime, so after so many failures the modulus is tested.
const TRIALS_BEFORE_A_TEST: u64 = 32;

/// The x with x² ≡ a mod a prime, and 0 ≤ 2x ≤ prime. At most two products for each bit of the prime.
///
/// Every root is checked, and the modulus is tested only if that fails. So a composite one gives a true root, or
/// an error.
///
/// # Errors
///
/// [`Error::NoRoot`] if `a` is no square, [`Error::InvalidModulus`] for a modulus under 1,
/// [`Error::InvalidArgument`] for one that proves composite, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::sqrt_mod(&BigInt::from(-1), &BigInt::from(13))?, BigInt::from(5));
/// assert!(int::sqrt_mod(&BigInt::from(2), &BigInt::from(13)).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn sqrt_mod<T: BigInteger>(a: &T, prime: &T) -> Result<T> {
    let modulus = positive_modulus(prime)?;
    let square = residue(a, &modulus)?;
    if limbs::bit_len(&square) < 2 {
        return Ok(from_limbs(false, &square));
    }
    let is_odd = modulus[0] % 2 == 1;
    if is_odd && jacobi_limbs(&square, &modulus)? < 0 {
        return Err(Error::NoRoot {
            value: brief(&convert(a)),
            degree: 2.into(),
            modulus: Some(convert(prime)),
        });
    }
    match is_odd.then(|| root(&square, &modulus)).transpose()?.flatten() {
        Some(root) => Ok(from_limbs(false, &root)),
        None => invalid("the modulus", brief(&convert(prime)), "it must be prime"),
    }
}

/// None if the odd modulus is composite.
fn root(square: &[u64], prime: &[u64]) -> Result<Option<Natural>> {
    let residues = Residues::for_products(prime, limbs::bit_len(prime))?;
    let square = residues.class_of_limbs(square)?;
    let mut quarter = natural::shifted_right(prime, 2)?;
    let root = if prime[0] % 4 == 3 {
        natural::add(&mut quarter, &[1]);
        square.power(&quarter, None)?
    } else {
        let Some(root) = by_lucas_sequence(&square, quarter)? else { return Ok(None) };
        root
    };
    if !root.power(&[2], None)?.equals(&square)? {
        return Ok(None);
    }
    let root = root.limbs()?;
    let opposite = Signed::difference(natural::copy(&root)?, prime).magnitude;
    Ok(Some(if limbs::compare(&root, &opposite).is_le() { root } else { opposite }))
}

/// Müller's method (2004) for p ≡ 1 mod 4, whose time does not depend on the twos in p − 1.
///
/// Let a·t² − 4 be no square, and let α + 1/α = t·√a. Then α lies outside the field, and its conjugate α^p is 1/α,
/// so α^((p + 1)/2) = ±1. The Lucas sequence of α², whose parameter is a·t² − 2, thus has ±t·√a at (p − 1)/4.
fn by_lucas_sequence(square: &ResidueClass, quarter: Natural) -> Result<Option<ResidueClass>> {
    let residues = square.residues();
    let prime = residues.limbs();
    for trial in 1u64.. {
        let mut parameter = square.try_clone()?;
        parameter.multiply_word(trial * trial)?;
        parameter.add_word(-4)?;
        if jacobi_limbs(&parameter.limbs()?, prime)? < 0 {
            parameter.add_word(2)?;
            let Some(inverse) = inverse(residues.class_of_limbs(&[trial])?.limbs()?, prime)? else { break };
            let mut ladder = Ladder::lucas(parameter, quarter)?;
            ladder.advance(ladder.left)?;
            let mut root = ladder.values.swap_remove(0);
            root.multiply(&residues.class_of_limbs(&inverse)?)?;
            return Ok(Some(root));
        } else if trial == TRIALS_BEFORE_A_TEST && !is_probable_prime_limbs(prime)? {
            break;
        }
    }
    Ok(None)
}
