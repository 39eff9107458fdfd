//! Integer roots.

use num_bigint::BigInt;

use super::big_integer::{BigInteger, convert, from_limbs, to_limbs};
use super::divide::{coarser, divide, divide_once, reciprocal, refine};
use super::natural::{self, Natural, crossovers, high};
use super::power::power;
use super::select::mul_limbs_with;
use super::wrapped::minus_square;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, brief, zeroed};
use crate::limbs;

/// ⌊√a⌋. O(M(n)).
///
/// # Errors
///
/// [`Error::NoRoot`] if `a` is negative, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigUint, int};
///
/// let two_with_twenty_zeros = BigUint::from(2 * 10u128.pow(20));
/// assert_eq!(int::sqrt(&two_with_twenty_zeros)?, BigUint::from(14_142_135_623u64));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn sqrt<T: BigInteger>(a: &T) -> Result<T> {
    nth_root(a, 2)
}

/// The root of `a` of this degree, rounded towards zero. O(M(n)).
///
/// # Errors
///
/// [`Error::NoRoot`] for a degree of 0, or an even root of a negative number, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::nth_root(&BigInt::from(-28), 3)?, BigInt::from(-3));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn nth_root<T: BigInteger>(a: &T, degree: u64) -> Result<T> {
    let negative = T::has_minus_sign(a);
    if degree == 0 || (negative && degree.is_multiple_of(2)) {
        return Err(Error::NoRoot { value: brief(&convert(a)), degree: BigInt::from(degree), modulus: None });
    }
    let limbs = to_limbs(a);
    Ok(match degree {
        _ if degree == 1 || limbs.is_empty() => a.clone(),
        2 if limbs.len() <= 2 => from_limbs(false, &[natural::wide_at(&limbs, 0).isqrt() as u64]),
        2 => from_limbs(false, &square_root(&limbs)?),
        _ => from_limbs(negative, &root(&limbs, degree)?),
    })
}

fn square_root(a: &[u64]) -> Result<Natural> {
    // Scaling by a power of four fills an even number of limbs.
    let bits = limbs::bit_len(a);
    let padding = (bits.next_multiple_of(128) - bits) / 2;
    if a.len() / 2 < crossovers().newton_root {
        let mut root = exact_root(&natural::shifted_left(a, 2 * padding)?)?;
        limbs::shift_right(&mut root, padding as u32);
        return Ok(root);
    }
    let fraction_bits = padding + 64;
    let (mut scaled, _) = approximate_root(&natural::shifted_left(a, 2 * fraction_bits)?)?;
    // Now the scaled root lies within 4 below this, so only a fraction under 4 leaves any doubt.
    natural::add(&mut scaled, &[2]);
    let mut root = natural::shifted_right(&scaled, fraction_bits)?;
    if scaled[0] < 4 && minus_square(a, &root)?.negative {
        natural::sub(&mut root, &[1]);
    }
    Ok(root)
}

/// √a to within 2, in n limbs, for a of 2n limbs that is at least B^(2n) / 4. With it comes the reciprocal
/// of its upper half, from which the caller's reciprocal of the whole is a single Newton step.
fn approximate_root(a: &[u64]) -> Result<(Natural, Option<Natural>)> {
    let n = a.len() / 2;
    if n < crossovers().newton_root {
        return Ok((exact_root(a)?, None));
    }
    let known = coarser(n);
    let gained = n - known;
    let upper = &a[2 * gained..];
    let (coarse, coarse_inverse) = approximate_root(upper)?;
    let inverse = match coarse_inverse {
        Some(inverse) => refine(inverse, &coarse, known)?,
        None => reciprocal(&coarse, known)?,
    };
    // s + (a − s²) / 2s. As known ≥ gained + 2, neither the lower limbs of a nor the step's own error
    // move it by 1/B.
    let residual = minus_square(upper, &coarse)?;
    debug_assert!(limbs::bit_len(&residual.magnitude) <= 64 * known as u64 + 3);
    let scaled_step = natural::mul(&residual.magnitude, &inverse)?;
    let step = natural::shifted_right(high(&scaled_step, 2 * known - gained), 1)?;
    let mut root = natural::shifted_left(&coarse, 64 * gained as u64)?;
    natural::add_signed(&mut root, residual.negative, &step);
    if root.len() > n {
        root.truncate(n);
        root.fill(u64::MAX);
    }
    Ok((root, Some(inverse)))
}

/// ⌊√a⌋, for a as in [`approximate_root`].
fn exact_root(a: &[u64]) -> Result<Natural> {
    let mut root = zeroed(a.len() / 2)?;
    natural::with_zeros(a.len() + root.len() + 2, |space| {
        let (rest, scratch) = space.split_at_mut(a.len());
        rest.copy_from_slice(a);
        root_and_remainder(&mut root, rest, scratch)
    })?;
    Ok(root)
}

/// Zimmermann's recursion (1999). Writes the n limbs of the root, and leaves the remainder, which is at
/// most twice that, in the 2n limbs of `rest`. `scratch` has n + 2 limbs or more.
fn root_and_remainder(root: &mut [u64], rest: &mut [u64], scratch: &mut [u64]) -> Result<()> {
    let n = root.len();
    if n == 1 {
        let value = natural::wide_at(rest, 0);
        root[0] = value.isqrt() as u64;
        let remainder = value - u128::from(root[0]).pow(2);
        rest.copy_from_slice(&[remainder as u64, (remainder >> 64) as u64]);
        return Ok(());
    }
    let half = n / 2;
    let (lower, upper) = root.split_at_mut(half);
    root_and_remainder(upper, &mut rest[2 * half..], scratch)?;

    // Dividing by twice the upper half gives the lower half or one more, which may be B^half.
    let (doubled, quotient) = scratch[..n + 2].split_at_mut(upper.len() + 1);
    limbs::copy_padded(doubled, upper);
    limbs::shift_left(doubled, 1);
    divide_once(quotient, &mut rest[half..=half + n], doubled)?;
    if quotient[half] != 0 {
        limbs::sub_word(quotient, 1);
        limbs::add_assign(&mut rest[half..], doubled);
    }
    lower.copy_from_slice(&quotient[..half]);

    let (rest, square) = (&mut rest[..=n], &mut scratch[..2 * half]);
    mul_limbs_with(square, lower, lower, Algorithm::Auto)?;
    if limbs::sub_assign(rest, square) {
        // s² − (s − 1)² = s + (s − 1).
        limbs::add_assign(rest, root);
        limbs::sub_word(root, 1);
        limbs::add_assign(rest, root);
    }
    Ok(())
}

/// ⌊a^(1/degree)⌋ for a > 0: Newton's method from above, started from the root of the upper half.
fn root(a: &[u64], degree: u64) -> Result<Natural> {
    let root_bits = limbs::bit_len(a).div_ceil(degree);
    let mut above = match root_bits {
        1 => return Ok(vec![1]),
        2..=40 => vec![(natural::log2(a.iter().copied()) / degree as f64).exp2() as u64 + 1],
        _ => {
            let mut upper = root(&natural::shifted_right(a, root_bits / 2 * degree)?, degree)?;
            natural::add(&mut upper, &[1]);
            natural::shifted_left(&upper, root_bits / 2)?
        }
    };
    loop {
        let next = newton_step(a, degree, &above)?;
        if limbs::compare(&next, &above).is_ge() {
            return Ok(above);
        }
        above = next;
    }
}

/// ((k − 1)·x + a / x^(k − 1)) / k, rounded down: never under the integer root.
fn newton_step(a: &[u64], degree: u64, x: &[u64]) -> Result<Natural> {
    let mut sum = divide(&mut natural::copy(a)?, &power(x, degree - 1)?)?;
    natural::add(&mut sum, &natural::mul(x, &[degree - 1])?);
    divide(&mut sum, &[degree])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, big};

    #[test]
    fn roots_of_any_degree_change_exactly_at_powers() {
        let mut random = Random::new(1);
        let small = [2, 3, (1 << 40) - 1, 1 << 40].map(|word| vec![word]);
        for root in [1, 2, 7].into_iter().flat_map(|len| random.hard_limbs(len)).chain(small) {
            let root = BigInt::from(big(&root)).max(2.into());
            for degree in [1, 3, 4, 65] {
                let power = root.pow(degree);
                assert_eq!(nth_root(&power, degree.into()).as_ref(), Ok(&root));
                assert_eq!(nth_root(&(power - 1), degree.into()), Ok(&root - 1));
            }
        }
        assert_eq!(nth_root(&BigInt::from(-28), 3), Ok((-3).into()));
        assert_eq!(nth_root(&BigInt::from(-28), u64::MAX), Ok((-1).into()));
    }
}
