//! Operations that pass over the limbs once.

use std::cmp::Ordering;

use crate::arch::carry::Carries;

/// `x` without its zero top limbs.
pub(crate) fn trimmed(x: &[u64]) -> &[u64] {
    &x[..x.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

#[inline]
pub(crate) fn bit_len(x: &[u64]) -> u64 {
    let x = trimmed(x);
    x.last().map_or(0, |top| x.len() as u64 * 64 - u64::from(top.leading_zeros()))
}

/// The bits that hold the magnitude of a sum of `summands` products, whose factors have so many.
pub(crate) fn product_bits(a_bits: u64, b_bits: u64, summands: u128) -> u64 {
    a_bits + b_bits + u64::from(summands.next_power_of_two().ilog2())
}

/// Compares values, whatever their lengths.
pub(crate) fn compare(x: &[u64], y: &[u64]) -> Ordering {
    let (x, y) = (trimmed(x), trimmed(y));
    x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev()))
}

/// x += word; returns whether it carried out.
#[inline]
pub(crate) fn add_word(x: &mut [u64], mut word: u64) -> bool {
    for limb in x {
        if word == 0 {
            break;
        }
        let (sum, carry) = limb.overflowing_add(word);
        (*limb, word) = (sum, carry.into());
    }
    word != 0
}

/// x −= word; returns whether it borrowed.
#[inline]
pub(crate) fn sub_word(x: &mut [u64], mut word: u64) -> bool {
    for limb in x {
        if word == 0 {
            break;
        }
        let (difference, borrow) = limb.overflowing_sub(word);
        (*limb, word) = (difference, borrow.into());
    }
    word != 0
}

/// x += y for y no longer than x; returns whether it carried out.
#[inline]
pub(crate) fn add_assign(x: &mut [u64], y: &[u64]) -> bool {
    let (low, high) = x.split_at_mut(y.len());
    add_word(high, Carries::current().add_assign(low, y).into())
}

/// x −= y for y no longer than x; returns whether it borrowed.
#[inline]
pub(crate) fn sub_assign(x: &mut [u64], y: &[u64]) -> bool {
    let (low, high) = x.split_at_mut(y.len());
    sub_word(high, Carries::current().sub_assign(low, y).into())
}

/// x = y − x for equal lengths; returns whether it borrowed.
#[inline]
pub(crate) fn sub_from(x: &mut [u64], y: &[u64]) -> bool {
    Carries::current().sub_from(x, y)
}

/// out = x − y for `out` as long as x, and y no longer; returns whether it borrowed.
#[inline]
pub(crate) fn sub(out: &mut [u64], x: &[u64], y: &[u64]) -> bool {
    let ((low, high), (x_low, x_high)) = (out.split_at_mut(y.len()), x.split_at(y.len()));
    if !x_high.is_empty() {
        high.copy_from_slice(x_high);
    }
    sub_word(high, Carries::current().sub(low, x_low, y).into())
}

/// out = |x − y| for `out` as long as x, and y no longer; returns whether x < y.
pub(crate) fn abs_diff(out: &mut [u64], x: &[u64], y: &[u64]) -> bool {
    let negative = compare(x, y).is_lt();
    if negative {
        let (low, high) = out.split_at_mut(y.len());
        sub(low, y, &x[..y.len()]);
        high.fill(0);
    } else {
        sub(out, x, y);
    }
    negative
}

/// out = x, for `out` no shorter.
pub(crate) fn copy_padded(out: &mut [u64], x: &[u64]) {
    let (low, high) = out.split_at_mut(x.len());
    low.copy_from_slice(x);
    high.fill(0);
}

/// x = −x mod 2^(64·len); returns whether x was non-zero.
pub(crate) fn negate(x: &mut [u64]) -> bool {
    x.iter_mut().for_each(|limb| *limb = !*limb);
    !add_word(x, 1)
}

/// x = x·word + carry; returns the limb carried out.
#[inline]
pub(crate) fn mul_word(x: &mut [u64], word: u64, carry: u64) -> u64 {
    Carries::current().mul_word(x, word, carry)
}

/// x += y·word for equal lengths; returns the limb carried out.
#[inline]
pub(crate) fn add_mul_word(x: &mut [u64], y: &[u64], word: u64) -> u64 {
    Carries::current().add_mul_word(x, y, word)
}

/// x −= y·word for equal lengths; returns the limb borrowed.
#[cfg(feature = "expr")]
#[inline]
pub(crate) fn sub_mul_word(x: &mut [u64], y: &[u64], word: u64) -> u64 {
    Carries::current().sub_mul_word(x, y, word)
}

/// x <<= bits for bits < 64; returns the bits shifted out, in the low end of a limb.
#[inline]
pub(crate) fn shift_left(x: &mut [u64], bits: u32) -> u64 {
    Carries::current().shift_left(x, bits)
}

/// x >>= bits for bits < 64; returns the bits shifted out, in the high end of a limb.
#[inline]
pub(crate) fn shift_right(x: &mut [u64], bits: u32) -> u64 {
    Carries::current().shift_right(x, bits)
}
