//! Single factorials and binomial coefficients mod m, where the number itself is too large to build.
//!
//! The modulus is split into coprime [`Part`]s. Modulo each, the number is a quotient of [`Run`]s
//! of consecutive integers, and the Chinese remainder theorem joins the residues.

pub(crate) mod budget;
mod factors;
mod prime_power;
mod runs;
pub(crate) mod samples;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::error::{Error, Result, brief, invalid};
use crate::int::{self, BigInteger, convert};
use budget::{Budget, MAX_STEPS, too_long};
use factors::{Part, parts};
use runs::{Run, quotient, remainder};

/// The steps for each bit of a number that is built exactly.
const STEPS_PER_EXACT_BIT: f64 = 30.0;

/// n! mod `modulus`, in [0, modulus).
///
/// It takes O(M(√n)), so that n may reach about 10^14 for a modulus of one word. A larger n will do
/// if the result is 0, if it is that near to a prime modulus (Wilson's theorem), or if the modulus
/// has only prime factors of that size. See [`binomial_mod`] on how those are found.
///
/// # Errors
///
/// [`Error::InvalidModulus`] for a modulus under 1, [`Error::InvalidArgument`] for a negative n, and
/// [`Error::TooLarge`] for what would take more than about a minute.
///
/// ```
/// use cyclotome::{BigInt, count};
///
/// let [n, modulus] = [1_000_000_000, 1_000_000_007].map(BigInt::from);
/// assert_eq!(count::factorial_mod(&n, &modulus)?, BigInt::from(698_611_116));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn factorial_mod<T: BigInteger>(n: &T, modulus: &T) -> Result<T> {
    int::positive_modulus(modulus)?;
    factorial(&natural("n", convert(n))?, &convert(modulus)).map(|residue| convert(&residue))
}

/// The binomial coefficient C(n, k) mod `modulus`, in [0, modulus); it is 0 for k > n.
///
/// With k the less of k and n − k, it takes O(M(√k)) for the prime factors of the modulus above k.
/// Each smaller prime p takes O(M(√p)) for each digit of k in base p, so that n and k may have any
/// size. The modulus is factored by Pollard's rho method, which finds primes up to about 2^42, and
/// a last factor past 2^64 is taken for prime on a test that errs with probability under 2^−128.
///
/// # Errors
///
/// [`Error::InvalidModulus`] for a modulus under 1, [`Error::InvalidArgument`] for a negative n or
/// k, and [`Error::TooLarge`] for what would take more than about a minute.
///
/// ```
/// use cyclotome::{BigInt, count};
///
/// let [n, k, modulus] = [10u64.pow(18), 10u64.pow(12), 100_003u64.pow(2)].map(BigInt::from);
/// assert_eq!(count::binomial_mod(&n, &k, &modulus)?, BigInt::from(3_744_312_326u64));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn binomial_mod<T: BigInteger>(n: &T, k: &T, modulus: &T) -> Result<T> {
    int::positive_modulus(modulus)?;
    let n = natural("n", convert(n))?;
    let k = natural("k", convert(k))?;
    binomial(n, k, &convert(modulus)).map(|residue| convert(&residue))
}

fn natural(what: &'static str, value: BigInt) -> Result<BigInt> {
    if value.is_negative() { invalid(what, brief(&value), "it must not be negative") } else { Ok(value) }
}

fn factorial(n: &BigInt, modulus: &BigInt) -> Result<BigInt> {
    if n >= modulus {
        return Ok(BigInt::ZERO);
    }
    let word = n.to_u64().unwrap_or(u64::MAX);
    let exact = || int::factorial(word);
    cheapest(modulus, n, word as f64 * n.bits() as f64, &exact, &|part, budget| match &part.prime_power {
        Some((p, e)) if p <= n => prime_power::factorial(n, p, *e, &part.modulus, budget),
        // Wilson's theorem: n!·(p − 1 − n)! = (−1)^(n + 1).
        Some((p, 1)) if n * 2u8 > *p => {
            let inverse = quotient(&[], &[Run::up_to(p - 1u8 - n)], p, budget)?;
            Ok(if n.bit(0) { inverse } else { -inverse })
        }
        _ => quotient(&[Run::up_to(n.clone())], &[], &part.modulus, budget),
    })
}

fn binomial(mut n: BigInt, k: BigInt, modulus: &BigInt) -> Result<BigInt> {
    if k > n {
        return Ok(BigInt::ZERO);
    }
    let k = (&n - &k).min(k);
    let word = k.to_u64().unwrap_or(u64::MAX);
    // k!·C(n, k) is a polynomial in n, so only n mod k!·modulus matters.
    if n.bits() as f64 > modulus.bits() as f64 + (word as f64 + 1.0) * k.bits() as f64 + 2.0 {
        let period = int::mul(modulus, &int::factorial(word)?);
        n = remainder(&n, &period)? + (period << 1);
    }
    let exact = || int::binomial(&n, word);
    // Unless k is a fair share of n, the exact way builds k!·C(n, k).
    let bits = word as f64 * if n.bits() <= k.bits() + 4 { 6.0 } else { n.bits() as f64 };
    cheapest(modulus, &k, bits, &exact, &|part, budget| match &part.prime_power {
        Some((p, e)) if *p <= k => prime_power::binomial(&k, &(&n - &k), p, *e, &part.modulus, budget),
        _ => {
            let falling = Run { after: &n - &k, len: k.clone() };
            quotient(&[falling], &[Run::up_to(k.clone())], &part.modulus, budget)
        }
    })
}

/// A number of `bits` bits mod `modulus`, from its `exact` value or its residues mod the parts,
/// whichever costs less. Only the primes up to `size` need a part of their own.
fn cheapest(
    modulus: &BigInt,
    size: &BigInt,
    bits: f64,
    exact: &dyn Fn() -> Result<BigInt>,
    residue: &dyn Fn(&Part, &Budget) -> Result<BigInt>,
) -> Result<BigInt> {
    if bits > (16 * modulus.bits()).max(1 << 10) as f64 {
        let exact_steps = bits * STEPS_PER_EXACT_BIT;
        let parts = parts(modulus, size)?;
        let budget = Budget::new(exact_steps.min(MAX_STEPS));
        match parts.iter().map(|part| residue(part, &budget)).collect::<Result<Vec<_>>>() {
            Ok(residues) => {
                return int::crt(&residues, &Vec::from_iter(parts.into_iter().map(|p| p.modulus)));
            }
            // A divisor is no unit where the search for small primes gave up too soon.
            Err(Error::TooLarge { .. } | Error::NotInvertible { .. }) if exact_steps <= MAX_STEPS => {}
            Err(Error::NotInvertible { .. }) => return Err(too_long(exact_steps)),
            Err(other) => return Err(other),
        }
    }
    remainder(&exact()?, modulus)
}
