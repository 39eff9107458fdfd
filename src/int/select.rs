//! Products of limb slices, and the choice of algorithm.

use super::tuning::SHORT_PRODUCT_LIMBS;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, or_abort};
use crate::limbs::tuning::transform_limbs;
use crate::runtime::progress::{self, Task, Work};
use crate::{fermat, fft, limbs, multiprime, spectral};

/// Writes x·y to `out`. All three are natural numbers in little-endian limbs, and may be empty or
/// have zero top limbs. The same slice twice is squared, which is faster.
///
/// O(n log n) for n limbs.
///
/// # Panics
///
/// If `out.len()` is not `x.len() + y.len()`. Without memory to work in, the program ends as it
/// would for a `Vec`; [`mul_limbs_with`] returns an error instead.
///
/// ```
/// let mut out = [0; 3];
/// cyclotome::int::mul_limbs(&mut out, &[u64::MAX, 1], &[2]);
/// assert_eq!(out, [u64::MAX - 1, 3, 0]);
/// ```
#[inline]
pub fn mul_limbs(out: &mut [u64], x: &[u64], y: &[u64]) {
    or_abort(mul_limbs_with(out, x, y, Algorithm::Auto));
}

/// [`mul_limbs`] by a named algorithm, at the cost that [`Algorithm`] gives for it.
///
/// # Errors
///
/// [`Error::OutOfMemory`]; [`Error::Unsupported`] for [`Algorithm::Fpt`]; [`Error::TooLarge`] for
/// [`Algorithm::Ntt`] past the reach of its primes, which is at least 2^33 limbs, and for
/// [`Algorithm::Float`] if both factors have over 2^26.
///
/// # Panics
///
/// If `out.len()` is not `x.len() + y.len()`.
///
/// ```
/// use cyclotome::{Algorithm, int};
///
/// let mut out = [0; 2];
/// int::mul_limbs_with(&mut out, &[1 << 63], &[6], Algorithm::Fermat)?;
/// assert_eq!(out, [0, 3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[inline]
pub fn mul_limbs_with(out: &mut [u64], x: &[u64], y: &[u64], algorithm: Algorithm) -> Result<()> {
    assert_eq!(out.len(), x.len() + y.len(), "the product needs x.len() + y.len() limbs");
    match algorithm {
        Algorithm::Auto if out.len() <= SHORT_PRODUCT_LIMBS => limbs::mul_short(out, x, y),
        Algorithm::Auto => return mul_fastest(out, x, y),
        Algorithm::Schoolbook if x.len().saturating_mul(y.len()) > 64 * TILE * TILE => {
            mul_in_tiles(out, x, y)
        }
        Algorithm::Schoolbook => limbs::mul_schoolbook(out, x, y),
        Algorithm::Karatsuba => limbs::karatsuba(out, x, y),
        Algorithm::Ntt => multiprime::mul_limbs(out, x, y)?,
        Algorithm::Float => fft::mul_limbs(out, x, y)?,
        Algorithm::Fermat => fermat::mul_limbs(out, x, y)?,
        Algorithm::Fpt => {
            return Err(Error::Unsupported { algorithm, reason: "it multiplies polynomials".into() });
        }
    }
    Ok(())
}

fn mul_fastest(out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    let (x, y) = (limbs::trimmed(x), limbs::trimmed(y));
    let (out, top) = out.split_at_mut(x.len() + y.len());
    if !top.is_empty() {
        top.fill(0);
    }
    let threshold = transform_limbs()[usize::from(std::ptr::eq(x, y))] as u128;
    if 2 * x.len() as u128 * y.len() as u128 <= threshold * out.len() as u128 {
        limbs::mul_basecase(out, x, y);
        return Ok(());
    }
    // Schönhage–Strassen only draws level, and that on the portable back end, but it has no limit.
    match spectral::mul_limbs(out, x, y) {
        Err(Error::TooLarge { .. }) => fermat::mul_limbs(out, x, y),
        result => result,
    }
}

/// The side of a tile, in limbs.
const TILE: usize = 768;

/// The schoolbook product, with a report after each tile. A square needs only half of them.
fn mul_in_tiles(out: &mut [u64], x: &[u64], y: &[u64]) {
    let _task = Task::begin(true, Work::Schoolbook, || (x.len() as u64).saturating_mul(y.len() as u64));
    let (is_square, mut tile) = (std::ptr::eq(x, y), vec![0; 2 * TILE]);
    out.fill(0);
    for (i, x) in x.chunks(TILE).enumerate() {
        for (j, y) in y.chunks(TILE).enumerate().skip(if is_square { i } else { 0 }) {
            let tile = &mut tile[..x.len() + y.len()];
            limbs::mul_schoolbook(tile, x, y);
            for _ in 0..=u8::from(is_square && i != j) {
                limbs::add_assign(&mut out[(i + j) * TILE..], tile);
                progress::advance(Work::Schoolbook, (x.len() * y.len()) as u64);
            }
        }
    }
}
