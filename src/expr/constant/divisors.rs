//! The functions of number theory, on an index.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::size::allow_bits;
use crate::error::make_room;
use crate::expr::error::{Result, brief, refuse};
use crate::expr::scope::Run;
use crate::expr::syntax::{Fraction, OfNumbers, Range};
use crate::int;
use crate::modular::{factor, is_prime};
use crate::ring::coprime;
use crate::runtime::Context;

/// The primes are found one by one, up to this many.
const MOST_PRIMES: u64 = 10_000_000;

fn positive_word(n: &BigInt) -> Result<u64> {
    match n.to_u64() {
        Some(word @ 1..) => Ok(word),
        _ => refuse!(Invalid, "this takes a number from 1 to 2^64 - 1, but got {}", brief(&n.clone().into())),
    }
}

/// μ(n), φ(n), ω(n) or Ω(n).
pub fn of_factors(function: OfNumbers, n: &BigInt) -> Result<BigInt> {
    let n = positive_word(n)?;
    let factors = factor(n);
    Ok(match function {
        OfNumbers::Moebius => {
            factors.iter().map(|&(_, power)| -i32::from(power == 1)).product::<i32>().into()
        }
        OfNumbers::Totient => {
            factors.iter().fold(n, |totient, (prime, _)| totient / prime * (prime - 1)).into()
        }
        OfNumbers::Omega => factors.len().into(),
        _ => factors.iter().map(|(_, power)| power).sum::<u32>().into(),
    })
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

/// The n-th prime. `primes` keeps the first ones.
pub fn prime(n: &BigInt, primes: &mut Vec<u32>, context: &Context) -> Result<BigInt> {
    let count = positive_word(n)?;
    if count > MOST_PRIMES {
        refuse!(TooLarge, "this is too large: prime takes at most {MOST_PRIMES}");
    }
    context.allow("the list of primes", 4.0 * count as f64)?;
    while (primes.len() as u64) < count {
        context.check()?;
        let next = primes.last().map_or(2, |last| last + 1);
        make_room(primes, 1).extend((next..).find(|&candidate| is_prime(candidate.into())));
    }
    Ok(primes[count as usize - 1].into())
}
