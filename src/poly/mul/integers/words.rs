//! Short products of coefficients that fit a machine word, which pay for no planning.

use num_bigint::{BigInt, Sign};

use super::{assign, product_bits};
use crate::error::Result;
use crate::int::with_zeros;
use crate::kernel::schoolbook;
use crate::modular::Modulus;
use crate::poly::mul::tuning::{WORD_INTEGER_TILED_WORK, favours_word_integers};

/// Writes the terms of f·g from `start` on, and says so, if this way is the quickest.
pub(super) fn write(h: &mut [BigInt], start: usize, f: &[BigInt], g: &[BigInt]) -> Result<bool> {
    let (shorter, work) = (f.len().min(g.len()), f.len().saturating_mul(g.len()));
    let is_short = |width| favours_word_integers(f.len(), g.len(), width);
    // The last coefficients are the likeliest to be wide.
    if !(is_short(1) || is_short(2)) || [f, g].iter().any(|f| f[f.len() - 1].bits() > 64) {
        return Ok(false);
    }
    let is_tiled = work >= WORD_INTEGER_TILED_WORK;
    with_zeros(f.len() + g.len() + if is_tiled { h.len() } else { 0 }, |room| {
        let (a, room) = room.split_at_mut(f.len());
        let (b, sums) = room.split_at_mut(g.len());
        let Some((f_bits, g_bits)) = load(a, f).and_then(|f_bits| Some((f_bits, load(b, g)?))) else {
            return Ok(false);
        };
        // A magnitude of 64 bits leaves no room for a sign.
        let width = if f_bits.max(g_bits) == 64 {
            3
        } else {
            product_bits(f_bits, g_bits, shorter).div_ceil(64) as usize
        };
        if !is_short(width) {
            return Ok(false);
        }
        match width {
            1 if is_tiled => {
                schoolbook::window(Modulus::WRAPPING, sums, start, a, b)?;
                h.iter_mut().zip(sums).for_each(|(c, sum)| *c = (*sum as i64).into());
            }
            1 => by_terms(
                h,
                start,
                a,
                b,
                0i64,
                |sum, x, y| sum + x as i64 * y as i64,
                |c, sum| *c = sum.into(),
            ),
            2 => {
                let add_product = |sum, x, y| sum + i128::from(x as i64) * i128::from(y as i64);
                by_terms(h, start, a, b, 0i128, add_product, |c, sum| {
                    let size = sum.unsigned_abs();
                    assign(c, sum < 0, &[size as u64, (size >> 64) as u64]);
                });
            }
            _ => in_three_limbs(h, start, f, g)?,
        }
        Ok(true)
    })
}

/// Writes f mod 2^64 and gives the bits of its largest coefficient, if those are at most 64.
fn load(out: &mut [u64], f: &[BigInt]) -> Option<u64> {
    let mut all = 0;
    for (slot, c) in out.iter_mut().zip(f) {
        let size = u64::try_from(c.magnitude()).ok()?;
        *slot = std::hint::select_unpredictable(c.sign() == Sign::Minus, size.wrapping_neg(), size);
        all |= size;
    }
    Some((64 - all.leading_zeros()).into())
}

/// For magnitudes of one limb. A negative product p is added as its complement 2^128 − 1 − |p|, and
/// a count of those puts the sum right.
fn in_three_limbs(h: &mut [BigInt], start: usize, f: &[BigInt], g: &[BigInt]) -> Result<()> {
    with_zeros(2 * (f.len() + g.len()), |room| {
        let pairs = room.as_chunks_mut().0;
        for (pair, c) in pairs.iter_mut().zip(f.iter().chain(g)) {
            *pair =
                [c.iter_u64_digits().next().unwrap_or(0), u64::from(c.sign() == Sign::Minus).wrapping_neg()];
        }
        let (a, b) = pairs.split_at(f.len());
        let add_product = |(sum, carries, negatives): (u128, u64, u64),
                           [x, x_sign]: [u64; 2],
                           [y, y_sign]: [u64; 2]| {
            let ((low, high), sign) = (x.carrying_mul(y, 0), x_sign ^ y_sign);
            let (sum, carried) = sum.overflowing_add(u128::from(high ^ sign) << 64 | u128::from(low ^ sign));
            (sum, carries + u64::from(carried), negatives.wrapping_sub(sign))
        };
        by_terms(h, start, a, b, (0, 0, 0), add_product, |c, (sum, carries, negatives)| {
            let (sum, carried) = sum.overflowing_add(negatives.into());
            let top = (carries + u64::from(carried)) as i64 - negatives as i64;
            let sign = top >> 63;
            let (size, carried) = (sum ^ i128::from(sign) as u128).overflowing_add((top < 0).into());
            assign(c, top < 0, &[size as u64, (size >> 64) as u64, (top ^ sign) as u64 + u64::from(carried)]);
        });
        Ok(())
    })
}

#[inline(always)]
fn by_terms<T: Copy, S: Copy>(
    h: &mut [BigInt],
    start: usize,
    a: &[T],
    b: &[T],
    zero: S,
    add_product: impl Fn(S, T, T) -> S,
    finish: impl Fn(&mut BigInt, S),
) {
    for (k, c) in (start..).zip(h) {
        let (first, last) = (k.saturating_sub(b.len() - 1), k.min(a.len() - 1));
        let pairs = a[first..last + 1].iter().zip(b[k - last..k + 1 - first].iter().rev());
        finish(c, pairs.fold(zero, |sum, (&x, &y)| add_product(sum, x, y)));
    }
}
