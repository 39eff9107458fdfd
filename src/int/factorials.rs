//! Factorials, primorials and binomial coefficients.

use std::f64::consts::LOG2_E;

use super::big_integer::{BigInteger, from_limbs, from_wide, to_limbs, try_from_limbs};
use super::divide::{divide, divide_exactly};
use super::natural::{self, Natural, Signed};
use super::product::{LIMB_GRAIN, join, word_product};
use super::tuning::{
    BINOMIAL_BY_RATIOS, PARALLEL_LIMBS, PRODUCT_LEAF_LIMBS, SIEVED_BINOMIAL, SIEVED_BINOMIAL_RATIO,
    SIEVED_FACTORIAL,
};
use crate::error::Result;
use crate::limbs;
use crate::modular::OddPrimes;
use crate::product_tree::{Grain, fold_runs};
use crate::runtime::parallel;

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
    match usize::try_from(n).ok().and_then(|n| SMALL_FACTORIALS.get(n)) {
        Some(&small) => Ok(from_wide(false, small)),
        None => try_from_limbs(false, &factorial_limbs(n)?),
    }
}

/// Those that fit in two limbs.
static SMALL_FACTORIALS: [u128; 35] = {
    let mut factorials = [1; 35];
    let mut n = 1;
    while n < factorials.len() {
        factorials[n] = factorials[n - 1] * n as u128;
        n += 1;
    }
    factorials
};

/// The left half of each row of Pascal's triangle whose entries fit a word.
static PASCAL: [[u64; 34]; 68] = {
    let mut rows = [[0; 34]; 68];
    let mut place = 0;
    while place < 68 * 34 {
        let n = place / 34;
        let k = place % 34;
        rows[n][k] = if k == 0 {
            1
        } else if n == 0 {
            0
        } else {
            rows[n - 1][k - 1] + rows[n - 1][k]
        };
        place += 1;
    }
    rows
};

fn factorial_limbs(n: u64) -> Result<Natural> {
    if n < SIEVED_FACTORIAL {
        return (2..=n).collect::<Words>().product();
    }
    natural::check_room(n as f64 * ((n as f64).log2() - LOG2_E))?;
    factorial_by_primes(n)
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
    if let (false, &[n]) = (T::has_minus_sign(n), &*to_limbs(n))
        && k <= n
    {
        let k = k.min(n - k);
        return match usize::try_from(n).ok().and_then(|n| PASCAL.get(n)) {
            Some(row) => Ok(from_limbs(false, &[row[k as usize]])),
            None => try_from_limbs(false, &binomial_of_word(n, k)?),
        };
    }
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
    match *n {
        _ if k == 0 => Ok(vec![1]),
        [n] => binomial_of_word(n, k),
        _ => {
            natural::check_room(k as f64 * natural::log2(n.iter().copied()))?;
            let factor = |run: &[u64]| Ok(Signed::difference(natural::copy(n)?, run).magnitude);
            let grain = Grain { leaf: 0, ..LIMB_GRAIN };
            let mut falling = fold_runs(&Vec::from_iter(0..k), grain, &|_| n.len(), &factor, &join)?;
            divide(&mut falling, &factorial_limbs(k)?)
        }
    }
}

fn binomial_of_word(n: u64, k: u64) -> Result<Natural> {
    if k < SIEVED_BINOMIAL {
        return Ok(binomial_by_ratios(n, k));
    }
    natural::check_room(k as f64 * ((n as f64 / k as f64).log2() + 1.0))?;
    if k >= n / SIEVED_BINOMIAL_RATIO {
        return binomial_by_primes(n, k);
    } else if k < BINOMIAL_BY_RATIOS {
        return Ok(binomial_by_ratios(n, k));
    }
    divide(&mut (n - k + 1..=n).collect::<Words>().product()?, &factorial_limbs(k)?)
}

/// C(n, i) = C(n, i − 1)·(n − i + 1)/i, for as many i at a time as have their product in a word.
fn binomial_by_ratios(n: u64, k: u64) -> Natural {
    let mut binomial = natural::with_room(k as usize + 1);
    binomial.push(1);
    let mut done = 0;
    while done < k {
        let mut numerator = 1u64;
        let mut denominator = 1u64;
        while let Some(product) = denominator.checked_mul(done + 1).filter(|_| done < k) {
            denominator = product;
            numerator = numerator.checked_mul(n - done).unwrap_or_else(|| {
                natural::mul_add_word(&mut binomial, numerator, 0);
                n - done
            });
            done += 1;
        }
        natural::mul_add_word(&mut binomial, numerator, 0);
        let is_exact = divide_exactly(&mut binomial, denominator);
        debug_assert!(is_exact);
        natural::trim(&mut binomial);
    }
    binomial
}

/// By Kummer's theorem, a prime divides it once for each carry when k is added to n − k in that base.
fn binomial_by_primes(n: u64, k: u64) -> Result<Natural> {
    let mut words = Words::new();
    let root = n.isqrt();
    for prime in [2].into_iter().chain(OddPrimes::within(3..=root)) {
        words.push(prime.pow((legendre(n, prime) - legendre(k, prime) - legendre(n - k, prime)) as u32));
    }
    // Past the root only the lowest digit can carry, and between n/2 and n − k none does.
    for prime in OddPrimes::within(root + 1..=n / 2) {
        words.push(if n % prime < k % prime { prime } else { 1 });
    }
    OddPrimes::within(n - k + 1..=n).for_each(|prime| words.push(prime));
    words.product()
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

/// n!, with its primes grouped by the bits of their exponents, so that most of the work is squaring.
fn factorial_by_primes(n: u64) -> Result<Natural> {
    let mut by_bit = Vec::from_iter((0..=legendre(n, 3).ilog2()).map(|_| Words::new()));
    for prime in OddPrimes::within(3..=n) {
        let exponent = legendre(n, prime);
        (0..=exponent.ilog2())
            .filter(|bit| exponent >> bit & 1 == 1)
            .for_each(|bit| by_bit[bit as usize].push(prime));
    }
    let mut odd = vec![1];
    for primes in by_bit.into_iter().rev() {
        let large = odd.len().min(primes.full.len()) >= PARALLEL_LIMBS;
        let (square, factor) = parallel::join(large, || natural::mul(&odd, &odd), || primes.product());
        odd = natural::mul(&square?, &factor?)?;
    }
    natural::shifted_left(&odd, legendre(n, 2))
}

/// The product of the primes up to n. O(M(n) log n).
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory), at once if the
/// result cannot fit.
///
/// ```
/// use cyclotome::{BigUint, int};
///
/// assert_eq!(int::primorial::<BigUint>(12)?, BigUint::from(2310u32));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn primorial<T: BigInteger>(n: u64) -> Result<T> {
    natural::check_room(n as f64 * LOG2_E)?;
    try_from_limbs(false, &(2..=n.min(2)).chain(OddPrimes::within(3..=n)).collect::<Words>().product()?)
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
        if self.full.len() > PRODUCT_LEAF_LIMBS {
            return word_product(&self.full);
        }
        // The product of the first i words fits in their place.
        for i in 1..self.full.len() {
            let word = self.full[i];
            self.full[i] = limbs::mul_word(&mut self.full[..i], word, 0);
        }
        Ok(natural::trimmed(self.full))
    }
}

impl FromIterator<u64> for Words {
    fn from_iter<I: IntoIterator<Item = u64>>(factors: I) -> Self {
        let mut words = Self::new();
        factors.into_iter().for_each(|factor| words.push(factor));
        words
    }
}
