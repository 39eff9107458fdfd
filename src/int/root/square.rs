//! Square roots.

use crate::algorithm::Algorithm;
use crate::error::{Result, zeroed};
use crate::int::big_integer::{BigInteger, from_limbs};
use crate::int::divide::{coarser, divide_once, divide_roughly, reciprocal, refine};
use crate::int::natural::{self, Natural, crossovers, high};
use crate::int::select::mul_limbs_with;
use crate::int::tuning::LONGHAND_ROOT_LIMBS;
use crate::int::wrapped::minus_square;
use crate::limbs;

/// ⌊√a⌋, for a of more than two limbs.
pub(super) fn square_root<T: BigInteger>(a: &[u64]) -> Result<T> {
    // Scaling by a power of four fills an even number of limbs. The root is found only to within 2,
    // with some bits of its fraction.
    const FRACTION_BITS: u64 = 12;
    let bits = limbs::bit_len(a);
    let n = (bits + 2 * FRACTION_BITS).div_ceil(128) as usize;
    let fraction_bits = (128 * n as u64 - bits) / 2;
    natural::with_zeros(3 * n, |space| {
        let (root, scaled) = space.split_at_mut(n);
        let moved = &mut scaled[(fraction_bits / 32) as usize..];
        moved[..a.len()].copy_from_slice(a);
        limbs::shift_left(moved, (2 * fraction_bits % 64) as u32);
        if n < crossovers().newton_root {
            rough_root(root, scaled)?;
        } else {
            root.copy_from_slice(&approximate_root(scaled)?.0);
        }
        // Now the scaled root lies within 4 below this, so only a fraction under 4 leaves any doubt.
        if limbs::add_word(root, 2) {
            root.fill(u64::MAX);
        }
        let is_in_doubt = root[0] % (1 << FRACTION_BITS) < 4;
        let root = &mut root[(fraction_bits / 64) as usize..];
        limbs::shift_right(root, (fraction_bits % 64) as u32);
        if is_in_doubt && minus_square(a, limbs::trimmed(root))?.negative {
            limbs::sub_word(root, 1);
        }
        Ok(from_limbs(false, root))
    })
}

/// √a to within 2, in n limbs, for a of 2n limbs that is at least B^(2n) / 4. With it comes the reciprocal
/// of its upper half, from which the caller's reciprocal of the whole is a single Newton step.
fn approximate_root(a: &[u64]) -> Result<(Natural, Option<Natural>)> {
    let n = a.len() / 2;
    if n < crossovers().newton_root {
        let mut root = zeroed(n)?;
        rough_root(&mut root, &mut natural::copy(a)?)?;
        return Ok((root, None));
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

/// The root of `rest` to within 2, as [`approximate_root`]. Destroys `rest`.
fn rough_root(root: &mut [u64], rest: &mut [u64]) -> Result<()> {
    if root.len() <= LONGHAND_ROOT_LIMBS && limbs::longhand_root(root, rest) {
        return Ok(());
    } else if root.len() == 2 {
        return root_and_remainder(root, rest);
    }
    // One step from an exact root. That is the longer part, so the square of the other counts under 1/B.
    let (n, half) = (root.len(), (root.len() - 1) / 2);
    let (lower, upper) = root.split_at_mut(half);
    root_and_remainder(upper, &mut rest[2 * half..])?;
    limbs::shift_right(&mut rest[half..=half + n], 1);
    divide_roughly(lower, &mut rest[half..half + n], upper)
}

/// Zimmermann's recursion (1999). Writes the n limbs of the root, and leaves the remainder, which is at
/// most twice that, in the 2n limbs of `rest`.
fn root_and_remainder(root: &mut [u64], rest: &mut [u64]) -> Result<()> {
    let n = root.len();
    if n == 1 {
        let value = natural::wide_at(rest, 0);
        root[0] = value.isqrt() as u64;
        let remainder = value - u128::from(root[0]).pow(2);
        rest.copy_from_slice(&[remainder as u64, (remainder >> 64) as u64]);
        return Ok(());
    } else if n <= LONGHAND_ROOT_LIMBS / 3 && limbs::longhand_root(root, rest) {
        if limbs::add_word(root, 1) {
            root.fill(u64::MAX);
        }
        return take_square(root, rest, n);
    }
    let half = n / 2;
    let (lower, upper) = root.split_at_mut(half);
    root_and_remainder(upper, &mut rest[2 * half..])?;

    // Dividing by twice the upper half gives the lower half or one more; B^half is always one too many.
    let halved = &mut rest[half..=half + n];
    let lowest_bit = limbs::shift_right(halved, 1) >> 63;
    if halved[half..n] == *upper {
        lower.fill(u64::MAX);
        halved[half..].fill(0);
        limbs::add_assign(halved, upper);
    } else {
        divide_once(lower, &mut halved[..n], upper)?;
    }
    limbs::shift_left(halved, 1);
    halved[0] |= lowest_bit;

    take_square(root, &mut rest[..=n], half)
}

/// Subtracts the square of the lowest `len` limbs of `root`, and lowers the root while the remainder is negative.
fn take_square(root: &mut [u64], rest: &mut [u64], len: usize) -> Result<()> {
    natural::with_zeros(2 * len, |square| {
        let lower = &root[..len];
        mul_limbs_with(square, lower, lower, Algorithm::Auto)?;
        let mut is_negative = limbs::sub_assign(rest, square);
        while is_negative {
            // s² − (s − 1)² = s + (s − 1).
            is_negative ^= limbs::add_assign(rest, root);
            limbs::sub_word(root, 1);
            is_negative ^= limbs::add_assign(rest, root);
        }
        Ok(())
    })
}
