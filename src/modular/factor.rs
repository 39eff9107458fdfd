//! Prime factors.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::modulus::Modulus;
use super::prime::is_prime;

/// Factors under this are found by trial division, so the rho method sees only odd numbers.
const TRIAL_LIMIT: u64 = 256;

/// Steps of the rho method that share one gcd.
const BATCH: usize = 64;

/// The primes that divide `n` ≥ 1, ascending, each with its exponent.
pub(crate) fn factor(mut n: u64) -> Vec<(u64, u32)> {
    assert!(n != 0, "zero has no factorisation");
    let mut primes = Vec::new();
    for divisor in (2..TRIAL_LIMIT).filter(|&d| d == 2 || d % 2 == 1) {
        if n == 1 {
            break;
        }
        while n.is_multiple_of(divisor) {
            primes.push(divisor);
            n /= divisor;
        }
    }
    let mut pending = Vec::from_iter((n > 1).then_some(n));
    while let Some(n) = pending.pop() {
        if is_prime(n) {
            primes.push(n);
        } else {
            let divisor = (1..n).find_map(|offset| rho(n, offset)).expect("some walk splits a composite");
            pending.extend([divisor, n / divisor]);
        }
    }
    primes.sort_unstable();
    primes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
}

/// The primes up to `bound` that divide n ≥ 1, ascending.
pub(crate) fn small_prime_factors(n: &BigInt, bound: u64) -> Vec<u64> {
    match n.to_u64() {
        Some(word) => factor(word).into_iter().map(|(p, _)| p).filter(|&p| p <= bound).collect(),
        None => (2..=bound).filter(|&p| (n % p).is_zero() && is_prime(p)).collect(),
    }
}

/// A proper divisor of `n` from Pollard's walk x → x² + offset, unless the walk closes mod n first.
fn rho(n: u64, offset: u64) -> Option<u64> {
    let modulus = Modulus::new(n);
    let step = |x| modulus.add(modulus.mul(x, x), offset);
    let (mut slow, mut fast) = (2, 2);
    loop {
        let gaps: [u64; BATCH] = std::array::from_fn(|_| {
            (slow, fast) = (step(slow), step(step(fast)));
            modulus.sub(slow, fast)
        });
        if num_integer::gcd(gaps.iter().fold(1, |product, &gap| modulus.mul(product, gap)), n) != 1 {
            return gaps.iter().map(|&gap| num_integer::gcd(gap, n)).find(|&d| d != 1).filter(|&d| d != n);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn factors_are_prime_and_multiply_back() {
        let mut random = Random::new(2);
        let hard = [1, 257 * 257, 257u64.pow(7), 4_294_967_291 * 4_294_967_279, 4_294_967_291u64.pow(2)];
        for n in hard.into_iter().chain(random.words(40)).chain(66_000..68_000) {
            let factors = factor(n);
            assert!(factors.iter().all(|&(p, _)| is_prime(p)) && factors.is_sorted_by(|a, b| a.0 < b.0));
            assert_eq!(factors.iter().map(|&(p, e)| p.pow(e)).product::<u64>(), n);
        }
    }
}
