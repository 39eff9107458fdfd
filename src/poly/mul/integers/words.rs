//! Short products of coefficients that fit a machine word, which pay for no planning.

use num_bigint::{BigInt, Sign};

use super::{assign, product_bits};
use crate::error::Result;
use crate::int::with_zeros;
use crate::kernel::schoolbook;
use crate::modular::Modulus;
use crate::tuning::poly::{WORD_INTEGER_TILED_WORK, word_integer_terms};

/// Writes the terms of f·g from `start` on, and says so, if this way is the quickest.
pub(super) fn write(h: &mut [BigInt], start: usize, f: &[BigInt], g: &[BigInt]) -> Result<bool> {
    let (shorter, work) = (f.len().min(g.len()), f.len().saturating_mul(g.len()));
    let is_short = |width| f.len().max(g.len()) <= word_integer_terms(width);
    if !is_short(1) {
        return Ok(false);
    }
    let is_tiled = work >= WORD_INTEGER_TILED_WORK;
    with_zeros(f.len() + g.len() + if is_tiled { h.len() } else { 0 }, |room| {
        let (a, room) = room.split_at_mut(f.len());
        let (b, sums) = room.split_at_mut(g.len());
        let Some((f_bits, g_bits)) = load(a, f).and_then(|f_bits| Some((f_bits, load(b, g)?))) else {
            return Ok(false);
        };
        let width = product_bits(f_bits, g_bits, shorter).div_ceil(64) as usize;
        if !is_short(width) {
            return Ok(false);
        }
        match width {
            1 if is_tiled => {
                schoolbook::window(Modulus::WRAPPING, sums, start, a, b)?;
                h.iter_mut().zip(sums).for_each(|(c, sum)| *c = (*sum as i64).into());
            }
            1 => by_terms(h, start, a, b, 0i64, |sum, x, y| sum + x * y, |c, sum| *c = sum.into()),
            2 => by_terms(
                h,
                start,
                a,
                b,
                0i128,
                |sum, x, y| sum + i128::from(x) * i128::from(y),
                |c, sum| {
                    let size = sum.unsigned_abs();
                    assign(c, sum < 0, &[size as u64, (size >> 64) as u64]);
                },
            ),
            // The low words of the products are summed apart from the high ones.
            _ => by_terms(
                h,
                start,
                a,
                b,
                (0u128, 0i128),
                |(low, high), x, y| {
                    let product = i128::from(x) * i128::from(y);
                    (low + u128::from(product as u64), high + (product >> 64))
                },
                |c, (low, high)| {
                    let (low, high) = (low as u64, high + (low >> 64) as i128);
                    let (bottom, top) = if high < 0 {
                        (low.wrapping_neg(), !high + i128::from(low == 0))
                    } else {
                        (low, high)
                    };
                    assign(c, high < 0, &[bottom, top as u64, (top >> 64) as u64]);
                },
            ),
        }
        Ok(true)
    })
}

/// Writes f in two's complement and gives the bits of its largest coefficient, if those are under 64.
fn load(out: &mut [u64], f: &[BigInt]) -> Option<u64> {
    let mut all = 0;
    for (slot, c) in out.iter_mut().zip(f) {
        let size = u64::try_from(c.magnitude()).ok()?;
        *slot = std::hint::select_unpredictable(c.sign() == Sign::Minus, size.wrapping_neg(), size);
        all |= size;
    }
    (all >> 63 == 0).then(|| (64 - all.leading_zeros()).into())
}

#[inline(always)]
fn by_terms<S: Copy>(
    h: &mut [BigInt],
    start: usize,
    a: &[u64],
    b: &[u64],
    zero: S,
    add_product: impl Fn(S, i64, i64) -> S,
    finish: impl Fn(&mut BigInt, S),
) {
    for (k, c) in (start..).zip(h) {
        let (first, last) = (k.saturating_sub(b.len() - 1), k.min(a.len() - 1));
        let pairs = a[first..last + 1].iter().zip(b[k - last..k + 1 - first].iter().rev());
        finish(c, pairs.fold(zero, |sum, (&x, &y)| add_product(sum, x as i64, y as i64)));
    }
}
