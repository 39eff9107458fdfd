//! The exponential of a short polynomial over the rationals, in lowest terms.
//!
//! If θf has the denominator d, that of term k of exp f divides k!·d^k. So only small primes can cancel,
//! and remainders by words find them.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::error::{Result, reserved};
use crate::modular::{Modulus, factor};
use crate::poly::{Dense, Numerators};
use crate::runtime::progress::pace;

/// k·y_k = Σ weight·y_(k−lag)/denominator, with small numbers.
pub(super) struct SmallRecurrence {
    taps: Vec<(usize, i64)>,
    denominator: u64,
}

impl SmallRecurrence {
    /// For the exponential of `f`, if its numbers are small.
    pub(super) fn of<R: Numerators>(f: Dense<R>) -> Result<Option<Self>> {
        let kernel = f.theta().cancelled()?;
        let taps =
            kernel.support().map(|(lag, c)| Some((lag, R::integer(c).to_i64()?))).collect::<Option<_>>();
        Ok(taps.zip(kernel.denominator.to_u32()).map(|(taps, d)| Self { taps, denominator: d.into() }))
    }

    /// The first n terms, for 1 ≤ n < 2^32, as coprime numerators and positive denominators.
    pub(super) fn terms(&self, n: usize) -> Result<Vec<(BigInt, BigInt)>> {
        let reach = self.taps.last().map_or(1, |&(lag, _)| lag);
        let mut primes = Primes::default();
        factor(self.denominator).into_iter().for_each(|(prime, _)| primes.push(prime));
        // The latest terms, newest first, over the least common denominator of all so far.
        let mut recent = VecDeque::from([BigInt::one()]);
        let mut common = BigInt::one();
        let mut terms = reserved(n)?;
        terms.push((BigInt::one(), BigInt::one()));
        for k in 1..n as u64 {
            pace::<BigInt>();
            if k > 1 && primes.all.iter().all(|&prime| k % prime != 0) {
                primes.push(k);
            }
            let products = self.taps.iter().filter_map(|&(lag, weight)| Some(recent.get(lag - 1)? * weight));
            let mut sum = products.reduce(|sum, product| sum + product).unwrap_or_default();
            let shared = gcd(&sum, k * self.denominator);
            let growth = k * self.denominator / shared;
            sum /= shared;
            recent.truncate(reach - 1);
            recent.iter_mut().chain([&mut common]).for_each(|c| *c *= growth);
            terms.push(if sum.is_zero() {
                (BigInt::ZERO, BigInt::one())
            } else {
                primes.cancel(sum.clone(), common.clone())
            });
            recent.push_front(sum);
        }
        Ok(terms)
    }
}

/// Distinct primes, in runs whose products fit a word.
#[derive(Default)]
struct Primes {
    all: Vec<u64>,
    /// The product of each run, and its length.
    runs: Vec<(Modulus, usize)>,
}

impl Primes {
    fn push(&mut self, prime: u64) {
        self.all.push(prime);
        if let Some((product, len)) = self.runs.last_mut()
            && let Some(larger) = (product.max() + 1).checked_mul(prime)
        {
            (*product, *len) = (Modulus::new(larger), *len + 1);
        } else {
            self.runs.push((Modulus::new(prime), 1));
        }
    }

    /// Removes every power of these primes that is common to both numbers.
    fn cancel(&self, mut above: BigInt, mut below: BigInt) -> (BigInt, BigInt) {
        let mut rest = &self.all[..];
        for &(product, len) in &self.runs {
            let residue = remainder(&above, product);
            let run = rest.split_off(..len).unwrap_or_default();
            let mut shared: u64 = run.iter().filter(|&&prime| residue.is_multiple_of(prime)).product();
            loop {
                shared = gcd(&below, shared);
                if shared == 1 {
                    break;
                }
                (above, below) = (above / shared, below / shared);
                // Squaring removes a high power of a prime in few rounds.
                shared = gcd(&above, shared.checked_mul(shared).unwrap_or(shared));
            }
        }
        (above, below)
    }
}

/// |value| mod m.
fn remainder(value: &BigInt, modulus: Modulus) -> u64 {
    value.iter_u64_digits().rfold(0, |high, limb| modulus.reduce_pair(high, limb))
}

fn gcd(value: &BigInt, word: u64) -> u64 {
    if word == 1 { 1 } else { word.gcd(&remainder(value, Modulus::new(word))) }
}
