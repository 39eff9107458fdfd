//! The easy calls, which take no checkpoints and make no checks of the hardware.

use std::ops::ControlFlow;

use super::ladder::Ladder;
use super::report::Verdict;
use super::run::Run;
use super::trial;
use crate::error::{Result, zeroed};
use crate::int::big_integer::{BigInteger, from_limbs, to_limbs, try_from_limbs};
use crate::int::divide::divide;
use crate::int::natural::{self, Natural};
use crate::int::residues::Residues;
use crate::int::small_primes::each_residue;
use crate::limbs;
use crate::modular::{is_prime, random_words};
use crate::runtime::progress::{Task, Work};

/// Whether n is prime: by proof under 2^64 and for the [special forms](crate::int::primality), and else by the
/// test of Baillie–PSW, which no known composite passes. `false` is always proved. O(M(n)) for each bit.
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let googol = BigInt::from(10).pow(100);
/// assert!(int::is_probable_prime(&(&googol + 267))? && !int::is_probable_prime(&(googol + 1))?);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn is_probable_prime<T: BigInteger>(n: &T) -> Result<bool> {
    Ok(!T::has_minus_sign(n) && is_probable_prime_limbs(&to_limbs(n))?)
}

pub(super) fn is_probable_prime_limbs(n: &[u64]) -> Result<bool> {
    Ok(if let [word] = *n { is_prime(word) } else { trial::decide(n, true)?.is_none() && passes(n)? })
}

/// For an odd number past 2^64.
fn passes(n: &[u64]) -> Result<bool> {
    let mut run = Run::new(n)?;
    let _task = Task::begin(n.len() > 16, Work::Power, || run.most_steps());
    while let Some(ladder) = run.unfinished()? {
        ladder.advance(ladder.left)?;
    }
    Ok(run.verdict() != Verdict::Composite)
}

/// The least number above n that [`is_probable_prime`] takes for a prime. That is about one test for each 30 bits.
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::next_prime(&BigInt::from(7))?, BigInt::from(11));
/// assert_eq!(int::next_prime(&BigInt::from(u64::MAX))?, BigInt::from(u64::MAX) + 14);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn next_prime<T: BigInteger>(n: &T) -> Result<T> {
    let limbs = to_limbs(n);
    let word =
        if T::has_minus_sign(n) || limbs.is_empty() { Some(0) } else { (limbs.len() == 1).then(|| limbs[0]) };
    match word.and_then(|word| (word..=u64::MAX).skip(1).find(|&candidate| is_prime(candidate))) {
        Some(prime) => Ok(from_limbs(false, &[prime])),
        None => try_from_limbs(false, &next_long_prime(if word.is_some() { &[u64::MAX] } else { &limbs })?),
    }
}

fn next_long_prime(n: &[u64]) -> Result<Natural> {
    let _task = Task::silent(true);
    let bits = limbs::bit_len(n);
    // A window of so many odd numbers has about six primes. Each factor that is tried now serves them all.
    let len = 2 * bits;
    let bound = trial::bound(bits).saturating_mul(bits / 64).min(1 << 32);
    let mut first = natural::copy(n)?;
    natural::add(&mut first, &[1 + n[0] % 2]);
    loop {
        let mut is_struck: Vec<bool> = zeroed(len as usize)?;
        each_residue(&first, bound, |prime, residue| {
            // first + 2i ≡ 0, so i is half of whichever of these is even.
            let gap = if residue == 0 { 0 } else { prime - residue };
            let index = if gap % 2 == 0 { gap } else { gap + prime } / 2;
            is_struck
                .iter_mut()
                .skip(index as usize)
                .step_by(prime as usize)
                .for_each(|is_struck| *is_struck = true);
            ControlFlow::<()>::Continue(())
        });
        for is_struck in is_struck {
            if !is_struck && passes(&first)? {
                return Ok(first);
            }
            natural::add(&mut first, &[2]);
        }
    }
}

/// Miller and Rabin's test of an odd n > 2^64. The bases are random, so that any composite passes a
/// round with probability at most 1/4.
pub(crate) fn passes_random_rounds<T: BigInteger>(n: &T, rounds: usize) -> Result<bool> {
    let n = to_limbs(n);
    let residues = Residues::for_products(&n, u64::MAX)?;
    let mut units = natural::copy(&n)?;
    natural::sub(&mut units, &[1]);
    let mut words = random_words();
    for _ in 0..rounds {
        let mut base = natural::trimmed(words.by_ref().take(n.len() + 2).collect());
        divide(&mut base, &units)?;
        natural::add(&mut base, &[1]);
        let mut ladder = Ladder::euler(&residues, &base, true)?;
        ladder.advance(ladder.left)?;
        if !ladder.has_passed {
            return Ok(false);
        }
    }
    Ok(true)
}
