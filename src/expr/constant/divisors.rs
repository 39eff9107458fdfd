//! The functions of number theory, on an index.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::size::allow_bits;
use crate::error::make_room;
use crate::expr::error::{Result, brief, refuse};
use crate::expr::scope::Run;
use crate::expr::syntax::{Fraction, OfNumbers, Range};
use crate::int;
use crate::modular::{OddPrimes, factor};
use crate::ring::coprime;
use crate::runtime::Context;

/// The most primes that a list is made for.
const MOST_PRIMES: u64 = 50_000_000;

/// One prime alone costs about as much as this many in a list.
const PRIMES_PER_CALL: u64 = 1 << 13;

/// The list only saves time, so it takes no more than one part in so many of the allowance.
const LIST_SHARE: f64 = 16.0;

fn positive_word(n: &BigInt) -> Result<u64> {
    match n.to_u64() {
        Some(word @ 1..) => Ok(word),
        _ => refuse!(Invalid, "this takes a number from 1 to 2^64 - 1, but got {}", brief(&n.clone().into())),
    }
}

/// μ(n), φ(n), ω(n) or Ω(n).
pub fn of_factors(function: OfNumbers, n: &BigInt) -> Result<BigInt> {
    Ok(of_word(function, positive_word(n)?).into())
}

/// [`of_factors`] for n ≥ 1.
pub fn of_word(function: OfNumbers, n: u64) -> i128 {
    let factors = factor(n);
    match function {
        OfNumbers::Moebius => factors.iter().map(|&(_, power)| -i128::from(power == 1)).product(),
        OfNumbers::Totient => {
            factors.iter().fold(n, |totient, (prime, _)| totient / prime * (prime - 1)).into()
        }
        OfNumbers::Omega => factors.len() as i128,
        _ => factors.iter().map(|&(_, power)| i128::from(power)).sum(),
    }
}

/// In ascending order.
pub fn divisors(n: &BigInt) -> Result<Vec<u64>> {
    let mut divisors = vec![1];
    for (prime, power) in factor(positive_word(n)?) {
        let known = divisors.len();
        (0..known * power as usize).for_each(|index| divisors.push(divisors[index] * prime));
    }
    divisors.sort_unstable();
    Ok(divisors)
}

/// The values of the index of a finite range with these ends.
pub fn run(range: &Range, first: BigInt, last: BigInt) -> Result<Run> {
    if range.over_divisors {
        return divisors(&last).map(Run::Listed);
    }
    let end = last + 1;
    if range.is_oriented && end < first {
        Run::new(1 - first, &(1 - end), true)
    } else {
        Run::new(first, &end, false)
    }
}

/// The sum of the k-th powers of the divisors of n.
pub fn sigma(n: &BigInt, k: &BigInt, context: &Context) -> Result<Fraction> {
    let word = positive_word(n)?;
    let power = k.magnitude().to_u64().unwrap_or(u64::MAX);
    allow_bits((word as f64).log2() * power as f64, 1.0, context)?;
    let mut sum = BigInt::one();
    for (prime, count) in factor(word) {
        let ratio = int::pow(&BigInt::from(prime), power)?;
        sum = int::mul(&sum, &(0..count).fold(BigInt::one(), |sum, _| int::mul(&sum, &ratio) + 1));
    }
    let (above, below) = coprime(&sum, &if *k < BigInt::ZERO { int::pow(n, power)? } else { BigInt::one() });
    Ok(Fraction::new_raw(above, below))
}

/// The first primes, which are kept since a range asks for one after another.
#[derive(Default)]
pub struct Primes {
    list: Vec<u32>,
    /// How long a list the calls so far have paid for.
    reach: u64,
}

impl Primes {
    /// The n-th prime.
    pub fn nth(&mut self, n: &BigInt, context: &Context) -> Result<BigInt> {
        let n = positive_word(n)?;
        self.reach = (self.reach + PRIMES_PER_CALL).min(MOST_PRIMES);
        if n > self.reach || !context.fits(LIST_SHARE * (n * 4) as f64) {
            return Ok(int::nth_prime(n)?.into());
        }
        while (self.list.len() as u64) < n {
            context.check()?;
            let Some(last) = self.list.last().map(|&last| u64::from(last)) else {
                self.list.push(2);
                continue;
            };
            // By Bertrand's postulate this holds a prime, and under the limit each fits in 32 bits.
            for prime in OddPrimes::within(last + 1..=2 * last) {
                make_room(&mut self.list, 1).push(prime as u32);
            }
        }
        Ok(self.list[n as usize - 1].into())
    }
}
