//! Values and Taylor shifts by Horner's rule.

use num_bigint::{BigInt, Sign};
use num_traits::{One, ToPrimitive};

use super::Numerators;
use super::tuning::{EXACT_HORNER_TERMS, PLAIN_HORNER_TERMS, WORD_HORNER_TERMS};
use crate::error::{Result, or_abort, zeroed};
use crate::ring::{Integers, Ring, add_row, assign};
use crate::runtime::progress::{checkpoint, meter};
use crate::{int, limbs};

/// Horner's rule at several reduced points in step, so that their chains of products overlap.
pub(super) fn values<'a, R: Numerators<Element: 'a>>(
    ring: &R,
    mut descending: impl Iterator<Item = &'a R::Element>,
    points: &[R::Element],
) -> Vec<R::Element> {
    let multiply_add = ring.multiply_add();
    let mut values = vec![descending.next().cloned().unwrap_or_default(); points.len()];
    for c in descending {
        for (value, x) in values.iter_mut().zip(points) {
            *value = multiply_add(value, x, c);
        }
    }
    values
}

/// f(x) mod m, where neither need be reduced.
///
/// Each block of about √n terms is one sum of products with the same powers of x, and so takes one reduction.
pub(super) fn value<R: Numerators>(ring: &R, f: &[R::Element], x: &R::Element) -> R::Element {
    const FEW_POWERS: usize = 16;
    let x = ring.reduce(x);
    if f.len() <= PLAIN_HORNER_TERMS {
        let Some((last, lower)) = f.split_last() else { return ring.zero() };
        return lower
            .iter()
            .rfold(ring.reduce(last), |value, c| ring.dot(c.clone(), [[&value, &x]].into_iter()));
    }
    let size = (1 << (f.len().ilog2() / 2)).min(256);
    let (mut few, mut many): ([R::Element; FEW_POWERS + 1], Vec<R::Element>);
    let powers = if size <= FEW_POWERS {
        few = Default::default();
        &mut few[..=size]
    } else {
        many = vec![ring.zero(); size + 1];
        &mut many[..]
    };
    powers[0] = ring.one();
    powers[1] = x;
    let multiply_add = ring.multiply_add();
    let zero = ring.zero();
    for k in 2..=size {
        powers[k] = multiply_add(&powers[k / 2], &powers[k - k / 2], &zero);
    }
    f.chunks(size).rfold(ring.zero(), |value, block| {
        multiply_add(&value, &powers[size], &ring.dot_with_reduced(block, powers))
    })
}

/// f ← f(x + a), by n²/2 products.
pub(super) fn shift<R: Numerators>(ring: &R, f: &mut [R::Element], a: &R::Element) {
    let multiply_add = ring.multiply_add();
    for start in (1..f.len()).rev() {
        (start..f.len()).for_each(|k| f[k - 1] = multiply_add(&f[k], a, &f[k - 1]));
    }
}

/// The size of x, if it fits a word, and whether the sign of term k must change for x to count as positive.
fn word_point(x: &BigInt) -> Option<(u64, impl Fn(usize) -> bool + use<>)> {
    let is_negative = x.sign() == Sign::Minus;
    Some((x.magnitude().to_u64()?, move |k: usize| is_negative && k % 2 == 1))
}

/// The same over the integers, in two's complement, if `a` fits a word and the terms are alike; says whether it did.
pub(super) fn exact_shift(f: &mut [BigInt], a: &BigInt) -> Result<bool> {
    #[inline(always)]
    fn passes(rows: &mut [u64], width: usize, a: u64) {
        for start in (0..rows.len() / width).rev() {
            let mut rows = rows[start * width..].chunks_exact_mut(width);
            let first = rows.next().expect("the start is a row");
            rows.fold(first, |lower, upper| {
                add_row(&mut lower[..width], &upper[..width], a);
                upper
            });
            if width > 1 << 10 {
                checkpoint();
            }
        }
    }
    let Some((a, flips)) = word_point(a) else { return Ok(false) };
    let widest = f.iter().map(BigInt::bits).max().unwrap_or(0);
    // Every row is as wide as the widest, which would be far too wide for most if a few terms stand out.
    if widest > 4096 && widest > 4 * f.iter().map(BigInt::bits).sum::<u64>() / f.len() as u64 {
        return Ok(false);
    }
    // No result passes the sum of the |f_k|·(1 + a)^k, so nothing is lost by working mod a power of two above that.
    let growth = ((a as f64 + 1.0).log2() * f.len() as f64) as u64 + 1;
    let bits = widest + growth + u64::from((f.len() + 1).ilog2()) + 2;
    let width = bits.div_ceil(64) as usize;
    let mut rows = zeroed(f.len().saturating_mul(width))?;
    for (k, (row, c)) in rows.chunks_exact_mut(width).zip(&*f).enumerate() {
        multiply_add(row, 0, c, flips(k));
    }
    match width {
        1 => passes(&mut rows, 1, a),
        2 => passes(&mut rows, 2, a),
        3 => passes(&mut rows, 3, a),
        4 => passes(&mut rows, 4, a),
        _ => passes(&mut rows, width, a),
    }
    for (k, (row, c)) in rows.chunks_exact_mut(width).zip(f).enumerate() {
        assign_signed(c, row, flips(k));
    }
    Ok(true)
}

/// value ← value·x ± c in two's complement.
#[inline(always)]
fn multiply_add(value: &mut [u64], x: u64, c: &BigInt, subtracts: bool) {
    let mut carry = u64::from((c.sign() == Sign::Minus) != subtracts);
    let flip = carry.wrapping_neg();
    let mut limbs = c.iter_u64_digits();
    for limb in value {
        (*limb, carry) = limb.carrying_mul_add(x, limbs.next().unwrap_or(0) ^ flip, carry);
    }
}

/// out ← ± the number whose two's complement is `value`, which is spent.
#[inline(always)]
fn assign_signed(out: &mut BigInt, value: &mut [u64], negates: bool) {
    let is_negative = value[value.len() - 1] >> 63 == 1;
    if is_negative {
        limbs::negate(value);
    }
    assign(out, is_negative != negates, value);
}

/// f(x) over the integers, by Horner's rule.
fn short_value(f: &[BigInt], x: &BigInt) -> BigInt {
    let Some((size, flips)) = word_point(x) else {
        return f.iter().rfold(BigInt::ZERO, |value, c| Integers.mul(&value, x) + c);
    };
    let mut small = 0i64;
    let mut unread = f.len();
    while let Some(c) = f[..unread].last().and_then(BigInt::to_i64)
        && let c = if flips(unread - 1) { -i128::from(c) } else { c.into() }
        && let Ok(next) = i64::try_from(i128::from(small) * i128::from(size) + c)
    {
        small = next;
        unread -= 1;
    }
    let mut out = BigInt::from(small);
    if unread == 0 {
        return out;
    }
    // After k more steps the value is under 2·largest·(size + 1)^k, and one more bit holds its sign.
    let largest_bits = 64 * f[..unread].iter().map(|c| c.iter_u64_digits().len()).fold(1, usize::max);
    let step_bits = (64 - size.leading_zeros()) as usize;
    let width = |steps: usize| (largest_bits + steps * step_bits + 2).div_ceil(64);
    meter(width(unread).saturating_mul(unread));
    or_abort(int::with_zeros(width(unread), |value| {
        value[0] = small.cast_unsigned();
        let mut len = 1;
        for (done, (k, c)) in f[..unread].iter().enumerate().rev().enumerate() {
            while len < width(done + 1) {
                value[len] = (value[len - 1].cast_signed() >> 63).cast_unsigned();
                len += 1;
            }
            multiply_add(&mut value[..len], size, c, flips(k));
        }
        assign_signed(&mut out, value, false);
        Ok(())
    }));
    out
}

/// q^(n − 1)·f(p/q) for the n terms of f. Neighbouring parts are joined in pairs, so that large numbers meet large ones.
pub(super) fn exact_value(f: &[BigInt], p: &BigInt, q: &BigInt) -> BigInt {
    let is_whole = q.is_one();
    let size = if is_whole && p.bits() <= 64 { WORD_HORNER_TERMS } else { EXACT_HORNER_TERMS };
    let leaf = |f: &[BigInt]| {
        let Some((last, lower)) = f.split_last().filter(|_| !is_whole) else { return short_value(f, p) };
        let mut scale = BigInt::ONE;
        lower.iter().rfold(last.clone(), |value, c| {
            scale = Integers.mul(&scale, q);
            Integers.dot(BigInt::ZERO, [[&value, p], [c, &scale]].into_iter())
        })
    };
    if f.len() <= size {
        return leaf(f);
    }
    // Every part but the last has `size` terms, and later that times a power of two.
    let mut parts = Vec::from_iter(f.chunks(size).map(leaf));
    let [mut p_power, mut q_power] = [p, q].map(|base| Integers.pow(base, size as u64));
    let mut last_q_power = Integers.pow(q, ((f.len() - 1) % size + 1) as u64);
    loop {
        let count = parts.len();
        for low in (0..count).step_by(2) {
            let mut value = std::mem::take(&mut parts[low]);
            if let Some(high) = parts.get(low + 1) {
                if !is_whole {
                    value = Integers.mul(&value, if low + 2 == count { &last_q_power } else { &q_power });
                }
                value = Integers.mul(high, &p_power) + value;
            }
            parts[low / 2] = value;
        }
        parts.truncate(count.div_ceil(2));
        if count == 2 {
            return parts.remove(0);
        }
        if count % 2 == 0 {
            last_q_power = Integers.mul(&last_q_power, &q_power);
        }
        [p_power, q_power] = [p_power, q_power].map(|power| int::square(&power));
    }
}
