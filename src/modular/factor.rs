//! Prime factors.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::modulus::{Modulus, inverse_mod_word};
use super::prime::is_prime;

/// Factors under this are found by trial division, so the rho method sees only odd numbers.
const TRIAL_LIMIT: u64 = 1024;

/// The odd primes p under the limit, each with its inverse mod 2^64 and the largest quotient of a word by it.
/// Multiplying by the inverse permutes the words and takes k·p to k, so it gives a small result only for multiples.
const TRIAL_PRIMES: [[u64; 3]; 171] = {
    let mut primes = [[0; 3]; 171];
    let mut found = 0;
    let mut p = 3;
    while p < TRIAL_LIMIT {
        let mut divisor = 3;
        while p % divisor != 0 {
            divisor += 2;
        }
        if divisor == p {
            primes[found] = [p, inverse_mod_word(p), u64::MAX / p];
            found += 1;
        }
        p += 2;
    }
    assert!(found == primes.len());
    primes
};

/// Steps of the rho method that share one gcd.
const BATCH: usize = 64;

/// The primes that divide `n` ≥ 1, ascending, each with its exponent.
pub(crate) fn factor(mut n: u64) -> Vec<(u64, u32)> {
    assert!(n != 0, "zero has no factorisation");
    let twos = n.trailing_zeros();
    let mut factors = Vec::from_iter((twos > 0).then_some((2, twos)));
    n >>= twos;
    for &[p, inverse, most] in &TRIAL_PRIMES {
        if p * p > n {
            break;
        }
        let mut power = 0;
        while n.wrapping_mul(inverse) <= most {
            n = n.wrapping_mul(inverse);
            power += 1;
        }
        if power > 0 {
            factors.push((p, power));
        }
    }
    // What is left has no factor under the limit, or none up to its square root.
    if n < TRIAL_LIMIT * TRIAL_LIMIT {
        factors.extend((n > 1).then_some((n, 1)));
        return factors;
    }
    let mut primes = Vec::new();
    let mut pending = vec![n];
    while let Some(n) = pending.pop() {
        if is_prime(n) {
            primes.push(n);
        } else {
            let divisor = (1..n).find_map(|offset| rho(n, offset)).expect("some walk splits a composite");
            pending.extend([divisor, n / divisor]);
        }
    }
    primes.sort_unstable();
    factors.extend(primes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)));
    factors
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
        let hard = [
            1,
            1021 * 1021,
            1031 * 1031,
            1031u64.pow(6),
            4_294_967_291 * 4_294_967_279,
            4_294_967_291u64.pow(2),
        ];
        for n in hard.into_iter().chain(random.words(40)).chain(1..2000).chain(1_047_000..1_066_000) {
            let factors = factor(n);
            assert!(factors.iter().all(|&(p, _)| is_prime(p)) && factors.is_sorted_by(|a, b| a.0 < b.0));
            assert_eq!(factors.iter().map(|&(p, e)| p.pow(e)).product::<u64>(), n);
        }
    }
}
