//! Tests of primality, and the searches for primes of one word.

use std::hash::{BuildHasher, RandomState};

use super::modulus::{Modulus, inverse_mod_word};
use crate::error::{Error, Result, reserved};

const SMALL_PRIMES: [u64; 16] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
/// No composite under 2^32 is a strong pseudoprime to 2 and to these (Jaeschke, 1993).
const SHORT_BASES: [u64; 2] = [7, 61];
/// None under 2^64 is one to 2 and to these (Sorenson and Webster, 2017).
const BASES: [u64; 11] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// Whether `n` is prime. The test is deterministic, and takes O(log n) products of words.
///
/// ```
/// use cyclotome::int::is_prime;
///
/// assert!(is_prime(998_244_353) && !is_prime(1) && !is_prime(4_294_967_297));
/// ```
#[must_use]
pub fn is_prime(n: u64) -> bool {
    if n < 2 || SMALL_PRIMES.iter().any(|&prime| n.is_multiple_of(prime)) {
        return SMALL_PRIMES.contains(&n);
    }
    n < 59 * 59
        || is_strong(n, [2]) && if n >> 32 == 0 { is_strong(n, SHORT_BASES) } else { is_strong(n, BASES) }
}

/// Whether an odd n is a strong probable prime to all these smaller bases. Their powers are independent, so the
/// CPU overlaps them. They are held times 2^64, as in Montgomery's method.
fn is_strong<const N: usize>(n: u64, bases: [u64; N]) -> bool {
    let inverse = inverse_mod_word(n);
    let modulus = Modulus::new(n);
    let mul = |a: u64, b: u64| {
        // The lower words of the two products are equal.
        let (low, high) = a.carrying_mul(b, 0);
        modulus.sub(high, low.wrapping_mul(inverse).carrying_mul(n, 0).1)
    };
    let one = modulus.reduce_pair(1, 0);
    let bases = bases.map(|base| modulus.mul(base, one));
    let twos = (n - 1).trailing_zeros();
    let mut powers = bases;
    for bit in (twos..(n - 1).ilog2()).rev() {
        powers = powers.map(|power| mul(power, power));
        if (n - 1) >> bit & 1 == 1 {
            powers = std::array::from_fn(|index| mul(powers[index], bases[index]));
        }
    }
    powers.into_iter().all(|start| {
        let squares = std::iter::successors(Some(start), |&x| Some(mul(x, x)));
        start == one || squares.take(twos as usize).any(|x| x == n - one)
    })
}

/// The primes under 2^`bits` that have a root of unity of this `order`, largest first.
///
/// They are those with p − 1 a multiple of the order. Past 64, `bits` counts as 64, and an order of 0
/// has no primes. Each prime takes about `bits`/3 tests of primality.
///
/// ```
/// assert_eq!(Vec::from_iter(cyclotome::ntt::primes(1 << 23, 30).take(2)), [998_244_353, 897_581_057]);
/// ```
pub fn primes(order: u64, bits: u32) -> impl Iterator<Item = u64> {
    let largest = u64::MAX.unbounded_shr(64u32.saturating_sub(bits));
    let most = largest.saturating_sub(1).checked_div(order).unwrap_or(0);
    (1..=most).rev().map(move |multiple| multiple * order + 1).filter(|&candidate| is_prime(candidate))
}

/// Primes for the vector kernel, with roots for transforms of `points` points, whose product is above 2^`bits`.
pub(crate) fn primes_above(bits: u64, points: usize) -> Result<Vec<u64>> {
    const PRIME_BITS: u32 = 50;
    let count = bits / u64::from(PRIME_BITS - 1) + 1;
    // The more twos in p − 1 the quicker it factors, but there must be 128 candidates for each prime.
    let twos = points.next_power_of_two().ilog2().max((PRIME_BITS - 8).saturating_sub(count.ilog2())).max(1);
    let too_large = |limit: u64| Error::TooLarge {
        what: "the bits of a coefficient",
        size: bits.into(),
        limit: limit.into(),
    };
    let limit = ((1u64 << PRIME_BITS) >> twos).min(1 << 40);
    if bits > limit {
        return Err(too_large(limit));
    }
    let (mut found, mut covered) = (reserved(count as usize + 1)?, 0.0);
    for prime in primes(1 << twos, PRIME_BITS) {
        found.push(prime);
        // Each logarithm is rounded down by more than the sum can be rounded up.
        covered += (prime as f64).log2() - 1e-3;
        if covered >= bits as f64 {
            return Ok(found);
        }
    }
    Err(too_large(covered as u64))
}

/// Endless words from the system's generator, on which the stated chances of error rest.
pub(crate) fn random_words() -> impl Iterator<Item = u64> {
    let draw = || {
        let mut words = [0; 32];
        #[cfg(any(unix, windows))]
        if getrandom::fill(bytemuck::cast_slice_mut(&mut words)).is_ok() {
            return words;
        }
        // Where there is none, a keyed hash is the best that the standard library has.
        let keyed_at_random = RandomState::new();
        words.iter_mut().enumerate().for_each(|(index, word)| *word = keyed_at_random.hash_one(index));
        words
    };
    std::iter::repeat_with(draw).flatten()
}

/// One of the 2^57.5 primes between 2^63 and 2^64, drawn evenly.
pub(crate) fn random_prime() -> u64 {
    random_words()
        .map(|word| word | 1 << 63 | 1)
        .find(|&odd| is_prime(odd))
        .expect("one odd word in 22 is prime")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_trial_division() {
        for n in 0..5000u64 {
            assert_eq!(is_prime(n), n >= 2 && (2..n).all(|d| n % d != 0), "{n}");
        }
    }

    #[test]
    fn sees_through_strong_pseudoprimes() {
        assert!(!is_prime(151 * 751 * 28_351));
        assert!(!is_prime(149_491 * 747_451 * 34_233_211));
        assert!(!is_prime(48_781 * 97_561));
        assert!(is_prime(u64::MAX - 58));
    }
}
