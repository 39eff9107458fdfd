//! As much of the factorisation of a modulus as a factorial or a binomial coefficient needs.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::budget::product_steps;
use crate::error::Result;
use crate::int;
use crate::modular::{factor, is_prime};
use crate::ring::{Modulo, Ring};

/// Primes under this are found by trial division.
const TRIAL_LIMIT: u64 = 1 << 12;

/// The most steps that one walk of the rho method takes, in the units of `MAX_STEPS`.
const MAX_WALK_STEPS: f64 = 1e9;

/// The largest factor that is tested for being a prime or a power, in bits.
const MAX_TESTED_BITS: u64 = 1 << 13;

/// One of the coprime factors of a modulus.
pub(super) struct Part {
    pub(super) modulus: BigInt,
    /// Its prime and exponent, or `None` for what is left unfactored.
    pub(super) prime_power: Option<(BigInt, u64)>,
}

/// The parts of `modulus`. The search ends when the primes up to `size` are all but surely found, or
/// when it takes too long.
pub(super) fn parts(modulus: &BigInt, size: &BigInt) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    let mut rest = modulus.clone();
    let mut small = (2..TRIAL_LIMIT).filter(|&p| is_prime(p));
    while !rest.is_one() {
        let by_trial = if rest.bits() > 64 { small.find(|&p| (&rest % p).is_zero()) } else { None };
        let Some(prime) = by_trial.map_or_else(|| prime_factor(&rest, size), |p| Ok(Some(p.into())))? else {
            parts.push(Part { modulus: rest, prime_power: None });
            break;
        };
        let exponent = remove(&mut rest, &prime)?;
        parts.push(Part { modulus: int::pow(&prime, exponent)?, prime_power: Some((prime, exponent)) });
    }
    Ok(parts)
}

/// Divides `n` by `divisor` as often as it goes, and says how often.
fn remove(n: &mut BigInt, divisor: &BigInt) -> Result<u64> {
    let divide = |n: &mut BigInt| {
        let (quotient, rest) = int::div_rem(n, divisor)?;
        Ok(rest.is_zero().then(|| *n = quotient).is_some())
    };
    if !divide(n)? {
        return Ok(0);
    }
    Ok(1 + 2 * remove(n, &int::square(divisor))? + u64::from(divide(n)?))
}

/// Some prime factor of n > 1, which is a word or has none under [`TRIAL_LIMIT`].
fn prime_factor(n: &BigInt, size: &BigInt) -> Result<Option<BigInt>> {
    if let Some(word) = n.to_u64() {
        return Ok(Some(factor(word)[0].0.into()));
    }
    if *size < TRIAL_LIMIT.into() {
        return Ok(None);
    }
    if n.bits() <= MAX_TESTED_BITS {
        // A larger prime would be treated as any unfactored part is.
        if *n <= size * 2u8 && int::passes_random_rounds(n, 64)? {
            return Ok(Some(n.clone()));
        }
        for degree in (2..=n.bits() / u64::from(TRIAL_LIMIT.ilog2())).filter(|&degree| is_prime(degree)) {
            let root = int::nth_root(n, degree)?;
            if int::pow(&root, degree)? == *n {
                return prime_factor(&root, size);
            }
        }
    }
    // A walk closes mod p after about √p steps.
    let wanted = 16.0 * size.to_f64().unwrap_or(f64::MAX).sqrt();
    let Some(divisor) = rho(n, wanted.min(MAX_WALK_STEPS / 2.0 / product_steps(n)) as u64)? else {
        return Ok(None);
    };
    prime_factor(&(n / &divisor).min(divisor), size)
}

/// A proper divisor of `n` from Pollard's walks x → x² + c, by Brent's search for a cycle.
fn rho(n: &BigInt, steps: u64) -> Result<Option<BigInt>> {
    const BATCH: u64 = 64;
    let ring = Modulo::new(n.clone())?;
    let mut offset = 1u32;
    let mut x = BigInt::from(2);
    let mut mark = BigInt::ZERO;
    let mut gaps = Vec::new();
    for step in 1..=steps.next_multiple_of(BATCH) {
        x = ring.reduced(int::square(&x) + offset);
        gaps.push(&x - &mark);
        if step.is_power_of_two() {
            mark = x.clone();
        }
        if step % BATCH != 0 {
            continue;
        }
        if !int::gcd(&gaps.iter().fold(ring.one(), |product, gap| ring.mul(&product, gap)), n).is_one() {
            match gaps.iter().map(|gap| int::gcd(gap, n)).find(|divisor| !divisor.is_one()) {
                Some(divisor) if divisor != *n => return Ok(Some(divisor)),
                _ => offset += 1,
            }
        }
        gaps.clear();
    }
    Ok(None)
}
