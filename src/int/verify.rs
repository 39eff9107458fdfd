//! A check of a product that shares no arithmetic with the product.

use super::big_integer::{BigInteger, to_limbs};
use crate::error::{Error, Result};
use crate::modular::{Modulus, random_prime};

/// Checks that `product` is a·b modulo two random 64-bit primes, as a guard against faulty hardware. O(n).
///
/// The primes are new at each call. A wrong product of under 2^40 bits passes with probability under 2^−46.
///
/// # Errors
///
/// [`Error::VerificationFailed`] if `product` is not a·b.
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let (a, b) = (BigInt::from(-6), BigInt::from(7));
/// assert!(int::verify_mul(&a, &b, &BigInt::from(-42)).is_ok());
/// assert!(int::verify_mul(&a, &b, &BigInt::from(42)).is_err());
/// ```
pub fn verify_mul<T: BigInteger>(a: &T, b: &T, product: &T) -> Result<()> {
    let primes = [random_prime(), random_prime()];
    let [a, b, product] = [a, b, product].map(|value| {
        let limbs = to_limbs(value);
        primes.map(Modulus::new).map(|modulus| {
            let residue = modulus.reduce_limbs(&limbs);
            if T::has_minus_sign(value) { modulus.neg(residue) } else { residue }
        })
    });
    let is_wrong = |&i: &usize| Modulus::new(primes[i]).mul(a[i], b[i]) != product[i];
    (0..primes.len()).find(is_wrong).map_or(Ok(()), |i| Err(Error::VerificationFailed { prime: primes[i] }))
}
