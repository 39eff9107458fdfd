//! Factorials, binomial coefficients and Fibonacci numbers.

use std::f64::consts::{GOLDEN_RATIO, LOG2_E};

use num_bigint::BigInt;

use super::big_integer::{BigInteger, convert, from_limbs, positive_modulus, to_limbs, try_from_limbs};
use super::divide::{Divisor, divide};
use super::multiply::square;
use super::natural::{self, Natural, Signed};
use super::product::{LIMB_GRAIN, join, word_product};
use super::tuning::{
    PARALLEL_LIMBS, PRODUCT_LEAF_LIMBS, SIEVED_BINOMIAL, SIEVED_BINOMIAL_RATIO, SIEVED_FACTORIAL,
};
use crate::error::{Result, zeroed};
use crate::limbs;
use crate::product_tree::{Grain, fold_runs};
use crate::runtime::parallel;
use crate::runtime::progress::meter;

/// n!, from its prime factors. O(M(n log n)).
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory), at once if the
/// result cannot fit.
///
/// ```
/// use cyclotome::{BigUint, int};
///
/// assert_eq!(int::factorial::<BigUint>(10)?, BigUint::from(3_628_800u32));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn factorial<T: BigInteger>(n: u64) -> Result<T> {
    try_from_limbs(false, &factorial_limbs(n)?)
}

fn factorial_limbs(n: u64) -> Result<Natural> {
    if n < SIEVED_FACTORIAL {
        return (2..=n).collect::<Words>().product();
    }
    natural::check_room(n as f64 * ((n as f64).log2() - LOG2_E))?;
    from_prime_exponents(n, |prime| legendre(n, prime))
}

/// n·(n − 1)···(n − k + 1) / k!, for n of either sign; it is 0 for 0 ≤ n < k. O(M(s) log s), s = k·log n.
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory), at once if the
/// result cannot fit.
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::binomial(&BigInt::from(7), 3)?, BigInt::from(35));
/// assert_eq!(int::binomial(&BigInt::from(-2), 3)?, BigInt::from(-4));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn binomial<T: BigInteger>(n: &T, k: u64) -> Result<T> {
    let mut top = natural::copy(&to_limbs(n))?;
    // C(−n, k) = (−1)^k·C(n + k − 1, k).
    if T::has_minus_sign(n) {
        natural::add(&mut top, &[k]);
        natural::sub(&mut top, &[1]);
    }
    let others = Signed::difference(natural::copy(&top)?, &[k]);
    let chosen = match *others.magnitude {
        _ if others.negative => return Ok(from_limbs(false, &[])),
        [] => 0,
        [others] => others.min(k),
        _ => k,
    };
    try_from_limbs(T::has_minus_sign(n) && k % 2 == 1, &binomial_limbs(&top, chosen)?)
}

/// For k ≤ n/2.
fn binomial_limbs(n: &[u64], k: u64) -> Result<Natural> {
    if k == 0 {
        return Ok(vec![1]);
    }
    if let [n] = *n
        && k >= SIEVED_BINOMIAL.max(n / SIEVED_BINOMIAL_RATIO)
    {
        natural::check_room(k as f64 * ((n as f64 / k as f64).log2() + 1.0))?;
        return from_prime_exponents(n, |p| legendre(n, p) - legendre(k, p) - legendre(n - k, p));
    }
    natural::check_room(k as f64 * natural::log2(n.iter().copied()))?;
    let mut falling = if let [n] = *n {
        (n - k + 1..=n).collect::<Words>().product()?
    } else {
        let factor = |run: &[u64]| Ok(Signed::difference(natural::copy(n)?, run).magnitude);
        fold_runs(&Vec::from_iter(0..k), Grain { leaf: 0, ..LIMB_GRAIN }, &|_| n.len(), &factor, &join)?
    };
    divide(&mut falling, &factorial_limbs(k)?)
}

/// The exponent of a prime in n!.
fn legendre(mut n: u64, prime: u64) -> u64 {
    let mut exponent = 0;
    while n >= prime {
        n /= prime;
        exponent += n;
    }
    exponent
}

/// The product of p^exponent(p) over the primes up to `limit`. Primes are grouped by the bits of their
/// exponents, so that most of the work is squaring.
fn from_prime_exponents(limit: u64, exponent: impl Fn(u64) -> u64) -> Result<Natural> {
    let mut by_bit: Vec<Words> = Vec::new();
    for_each_odd_prime(limit, |prime| {
        let exponent = exponent(prime);
        let width = (u64::BITS - exponent.leading_zeros()) as usize;
        by_bit.resize_with(by_bit.len().max(width), Words::new);
        (0..width).filter(|bit| exponent >> bit & 1 == 1).for_each(|bit| by_bit[bit].push(prime));
    })?;
    let mut odd = vec![1];
    for primes in by_bit.into_iter().rev() {
        let large = odd.len().min(primes.full.len()) >= PARALLEL_LIMBS;
        let (square, factor) = parallel::join(large, || natural::mul(&odd, &odd), || primes.product());
        odd = natural::mul(&square?, &factor?)?;
    }
    natural::shifted_left(&odd, exponent(2))
}

/// The sieve of Eratosthenes, with bit i for the number 2i + 1.
fn for_each_odd_prime(limit: u64, mut visit: impl FnMut(u64)) -> Result<()> {
    let count = limit.div_ceil(2);
    let mut composite: Vec<u64> = zeroed(count.div_ceil(64) as usize)?;
    for word in 0..composite.len() {
        let mut unseen = if word == 0 { !1 } else { u64::MAX };
        while unseen & !composite[word] != 0 {
            let bit = (unseen & !composite[word]).trailing_zeros();
            unseen = u64::MAX << bit << 1;
            let prime = 2 * (64 * word as u64 + u64::from(bit)) + 1;
            if prime > limit {
                break;
            }
            visit(prime);
            meter((count / prime) as usize / 64);
            let mut multiple = prime.saturating_mul(prime) / 2;
            while multiple < count {
                composite[(multiple / 64) as usize] |= 1 << (multiple % 64);
                multiple += prime;
            }
        }
    }
    Ok(())
}

/// Small factors, multiplied together while they fit a word.
struct Words {
    full: Vec<u64>,
    last: u64,
}

impl Words {
    fn new() -> Self {
        Self { full: Vec::with_capacity(PRODUCT_LEAF_LIMBS), last: 1 }
    }

    fn push(&mut self, factor: u64) {
        self.last = self.last.checked_mul(factor).unwrap_or_else(|| {
            self.full.push(self.last);
            factor
        });
    }

    fn product(mut self) -> Result<Natural> {
        self.full.push(self.last);
        word_product(&self.full)
    }
}

impl FromIterator<u64> for Words {
    fn from_iter<I: IntoIterator<Item = u64>>(factors: I) -> Self {
        let mut words = Self::new();
        factors.into_iter().for_each(|factor| words.push(factor));
        words
    }
}

/// The Fibonacci number F(n), with F(0) = 0 and F(1) = 1, by two squarings for each bit of n. O(M(n)).
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory), at once if the
/// result cannot fit.
///
/// ```
/// use cyclotome::{BigUint, int};
///
/// assert_eq!(int::fibonacci::<BigUint>(12)?, BigUint::from(144u32));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn fibonacci<T: BigInteger>(n: u64) -> Result<T> {
    natural::check_room(n as f64 * GOLDEN_RATIO.log2())?;
    let k = n / 2;
    let [previous, current] = fibonacci_pair(k)?;
    let mut lucas = natural::shifted_left(&previous, 1)?;
    natural::add(&mut lucas, &current);
    // With L(k) = F(k) + 2·F(k − 1): F(2k) = F(k)·L(k), and F(2k + 1) = F(k + 1)·L(k) − (−1)^k.
    if n.is_multiple_of(2) {
        return try_from_limbs(false, &natural::mul(&current, &lucas)?);
    }
    let mut next = current;
    natural::add(&mut next, &previous);
    let mut result = natural::mul(&next, &lucas)?;
    natural::add_signed(&mut result, k.is_multiple_of(2), &[1]);
    try_from_limbs(false, &result)
}

/// F(n − 1) and F(n).
fn fibonacci_pair(n: u64) -> Result<[Natural; 2]> {
    const LAST_IN_A_WORD: u64 = 93;
    if n <= LAST_IN_A_WORD {
        let pair = (0..n).fold([1u64, 0], |[previous, current], _| [current, previous + current]);
        return Ok(pair.map(|value| limbs::trimmed(&[value]).to_vec()));
    }
    let k = n / 2;
    let [previous, current] = fibonacci_pair(k)?;
    let squared = |x: &[u64]| natural::mul(x, x);
    let (previous, current) =
        parallel::join(current.len() >= PARALLEL_LIMBS, || squared(&previous), || squared(&current));
    let (previous, mut below) = (previous?, current?);
    // F(2k + 1) = 4·F(k)² − F(k − 1)² + 2·(−1)^k, and F(2k − 1) = F(k)² + F(k − 1)².
    let mut above = natural::shifted_left(&below, 2)?;
    natural::sub(&mut above, &previous);
    natural::add_signed(&mut above, k % 2 == 1, &[2]);
    natural::add(&mut below, &previous);
    if n.is_multiple_of(2) {
        natural::sub(&mut above, &below);
        return Ok([below, above]);
    }
    Ok([Signed::difference(below, &above).magnitude, above])
}

/// F(n) mod `modulus`, in [0, modulus), where F(−n) = (−1)^(n + 1)·F(n). Two squarings of residues for each bit of n.
///
/// # Errors
///
/// [`InvalidModulus`](crate::Error::InvalidModulus) for a modulus under 1, and
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let [n, modulus] = [10u64.pow(18), 1_000_000_007].map(BigInt::from);
/// assert_eq!(int::fibonacci_mod(&n, &modulus)?, BigInt::from(209_783_453));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn fibonacci_mod<T: BigInteger>(n: &T, modulus: &T) -> Result<T> {
    positive_modulus(modulus)?;
    let (divisor, index) = (Divisor::new(modulus)?, to_limbs(n));
    let (mut previous, mut current, mut is_odd) = (BigInt::from(1), BigInt::ZERO, false);
    for bit in (0..limbs::bit_len(&index)).rev() {
        // The formulas of `fibonacci_pair`.
        let squares = [square(&previous), square(&current)];
        let above = (&squares[1] << 2u8) - &squares[0] + if is_odd { -2 } else { 2 };
        let below = &squares[1] + &squares[0];
        let middle = &above - &below;
        is_odd = index[(bit / 64) as usize] >> (bit % 64) & 1 == 1;
        let pair = if is_odd { [middle, above] } else { [below, middle] };
        (previous, current) = (divisor.rem_euclid(&pair[0])?, divisor.rem_euclid(&pair[1])?);
    }
    let value = if T::has_minus_sign(n) && !is_odd { -current } else { current };
    Ok(convert(&divisor.rem_euclid(&value)?))
}
