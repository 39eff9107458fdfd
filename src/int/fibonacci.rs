//! Fibonacci numbers.

use std::f64::consts::GOLDEN_RATIO;

use super::big_integer::{BigInteger, from_wide, positive_modulus, to_limbs, try_from_limbs};
use super::natural::{self, Natural, Signed};
use super::residues::Residues;
use super::tuning::PARALLEL_LIMBS;
use crate::error::Result;
use crate::limbs;
use crate::runtime::parallel;
use crate::runtime::progress::meter;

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
    if let Some(&small) = usize::try_from(n).ok().and_then(|n| SMALL_FIBONACCI.get(n)) {
        return Ok(from_wide(false, small));
    }
    natural::check_room(n as f64 * GOLDEN_RATIO.log2())?;
    let k = n / 2;
    let [mut lucas, mut factor, mut spare] = fibonacci_pair(k)?;
    // With L(k) = F(k + 1) + F(k − 1): F(2k) = F(k)·L(k), and F(2k + 1) = F(k + 1)·L(k) − (−1)^k.
    if n.is_multiple_of(2) {
        natural::mul_add_word(&mut lucas, 2, 0);
    } else {
        natural::add(&mut factor, &lucas);
    }
    natural::add(&mut lucas, &factor);
    natural::mul_assign(&mut factor, Some(&lucas), &mut spare)?;
    natural::add_signed(&mut factor, k.is_multiple_of(2), &[n % 2]);
    try_from_limbs(false, &factor)
}

/// Those that fit in two limbs.
static SMALL_FIBONACCI: [u128; 187] = {
    let mut numbers = [1; 187];
    numbers[0] = 0;
    let mut n = 2;
    while n < numbers.len() {
        numbers[n] = numbers[n - 1] + numbers[n - 2];
        n += 1;
    }
    numbers
};

/// F(n − 1) and F(n), for n ≥ 2, and a buffer to spare.
fn fibonacci_pair(n: u64) -> Result<[Natural; 3]> {
    let halvings =
        (0..).find(|&halvings| n >> halvings < SMALL_FIBONACCI.len() as u64).expect("a short index");
    // There is room for the caller's last product, since a term has under 0.7·n bits.
    let [mut previous, mut current, mut spare, mut other_spare] =
        [(); 4].map(|()| natural::with_room(usize::try_from(n / 45 + 4).unwrap_or(usize::MAX)));
    for (number, index) in [(&mut previous, (n >> halvings) - 1), (&mut current, n >> halvings)] {
        let small = SMALL_FIBONACCI[index as usize];
        number.extend(limbs::trimmed(&[small as u64, (small >> 64) as u64]));
    }
    for bit in (0..halvings).rev() {
        let squares = parallel::join(
            current.len() >= PARALLEL_LIMBS,
            || natural::mul_assign(&mut previous, None, &mut spare),
            || natural::mul_assign(&mut current, None, &mut other_spare),
        );
        squares.0.and(squares.1)?;
        // F(2k − 1) = F(k)² + F(k − 1)², and F(2k + 1) = 5·F(k)² − F(2k − 1) + 2·(−1)^k.
        natural::add(&mut previous, &current);
        natural::mul_add_word(&mut current, 5, 0);
        natural::sub(&mut current, &previous);
        natural::add_signed(&mut current, n >> (bit + 1) & 1 == 1, &[2]);
        if n >> bit & 1 == 0 {
            natural::sub(&mut current, &previous);
        } else {
            previous = Signed::difference(previous, &current).magnitude;
        }
    }
    Ok([previous, current, spare])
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
    let index = to_limbs(n);
    let residues = Residues::for_products(&positive_modulus(modulus)?, 2 * limbs::bit_len(&index))?;
    let two = residues.class_of_word(2)?;
    let mut previous = residues.class_of_word(1)?;
    let mut current = residues.class_of_word(0)?;
    let mut is_odd = false;
    for bit in (0..limbs::bit_len(&index)).rev() {
        // The formulas of `fibonacci_pair`.
        meter(residues.limbs().len());
        previous.square()?;
        current.square()?;
        previous.add(&current)?;
        current.multiply_word(5)?;
        current.subtract(&previous)?;
        if is_odd { current.subtract(&two) } else { current.add(&two) }?;
        is_odd = natural::bit(&index, bit);
        if is_odd {
            previous.negate()?;
            previous.add(&current)?;
        } else {
            current.subtract(&previous)?;
        }
    }
    if T::has_minus_sign(n) && !is_odd {
        current.negate()?;
    }
    current.value()
}
