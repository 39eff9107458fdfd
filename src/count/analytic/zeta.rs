//! Zigzag and Bernoulli numbers from L(s) = Σ (−1)^(js)/(2j + 1)^s over j ≥ 0, which for a large s is a short
//! product over the odd primes.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::One;

use super::fixed::{GUARD, LEAST_INDEX, pi, rounded, truncated_power};
use crate::error::Result;
use crate::int;
use crate::modular::is_prime;
use crate::runtime::progress;

/// E_n = 2·n!·L(n + 1)·(2/π)^(n+1).
pub(in crate::count) fn zigzag(n: usize) -> Result<BigInt> {
    nearest(&(int::factorial::<BigInt>(n as u64)? << (n + 2)), &BigInt::one(), n as u64 + 1)
}

/// For an even n, B_n = ±2·n!·L(n)/((2^n − 1)·π^n). By von Staudt and Clausen, its denominator is the product of
/// the primes p for which p − 1 divides n.
pub(in crate::count) fn bernoulli(n: usize) -> Result<Ratio<BigInt>> {
    let factorial = int::factorial(n as u64)?;
    let s = n as u64;
    let denominator: BigInt =
        (1..=s).filter(|d| s.is_multiple_of(*d) && is_prime(d + 1)).map(|d| d + 1).product();
    let size = nearest(&int::mul(&factorial, &(&denominator << 1)), &((BigInt::one() << n) - 1), s)?;
    Ok(Ratio::new_raw(if n.is_multiple_of(4) { -size } else { size }, denominator))
}

/// The integer that above·L(s)/(below·π^s) is.
fn nearest(above: &BigInt, below: &BigInt, s: u64) -> Result<BigInt> {
    debug_assert!(s >= LEAST_INDEX as u64);
    // log₂ π is over 1.65, so the result has fewer bits than these.
    let bits = above.bits() + 2 - below.bits() - s * 165 / 100;
    let point = bits + GUARD;
    // The terms of L past m add up to under m^(1−s).
    let last = ((bits + 8) as f64 / (s - 1) as f64).exp2() as u64 + 1;
    let mut inverse = BigInt::one() << point;
    for prime in (3..=last).filter(|&p| is_prime(p)) {
        progress::checkpoint();
        let visible = point.saturating_sub((s as f64 * (prime as f64).log2()) as u64);
        let (power, shift) = truncated_power(&prime.into(), s, visible + GUARD);
        let share = int::div_rem(&(&inverse >> shift), &power)?.0;
        inverse -= if s % 2 == 1 && prime % 4 == 3 { -share } else { share };
    }
    let (power, shift) = truncated_power(&pi(point)?, s, point);
    let scale = u128::from(point) * u128::from(s + 1) + u128::from(GUARD) - shift;
    let divisor = int::mul(&int::mul(&power, &inverse), below);
    Ok(rounded(int::div_rem(&(above << scale), &divisor)?.0, GUARD))
}
