//! Arithmetic mod 2^N + 1 on limbs, for N = 64·n.
//!
//! A residue is n + 1 limbs of two's complement, so the top limb is a signed multiple of
//! 2^N ≡ −1. Sums and differences are lazy: they only grow the top limb, by a bit for each layer
//! of a transform, and a shift never grows it. It thus stays far below 2^62.

use crate::arch::carry::Carries;
use crate::limbs::{add_word, sub_assign, sub_word};

/// N, for a residue of this many limbs.
pub(super) fn ring_bits(x: &[u64]) -> u64 {
    64 * (x.len() as u64 - 1)
}

#[inline]
fn top(x: &[u64]) -> i64 {
    let top = x[x.len() - 1] as i64;
    debug_assert!(top.unsigned_abs() < 1 << 62);
    top
}

/// Brings x into [0, 2^N].
pub(crate) fn normalize(x: &mut [u64]) {
    let (n, top) = (x.len() - 1, top(x));
    x[n] = 0;
    let excess = if top < 0 { add_word(&mut x[..n], top.unsigned_abs()).into() } else { top as u64 };
    if sub_word(&mut x[..n], excess) {
        add_word(x, 1);
    }
}

/// Brings x into [−2^(N−1) − 1, 2^(N−1)); returns whether it is negative.
pub(super) fn center(x: &mut [u64]) -> bool {
    normalize(x);
    let n = x.len() - 1;
    let negative = x[n] != 0 || x[n - 1] >> 63 != 0;
    if negative {
        sub_word(x, 1);
        x[n] = x[n].wrapping_sub(1);
    }
    negative
}

/// out = `wide` mod 2^N + 1, for a natural number of n to 2n limbs.
pub(super) fn fold(out: &mut [u64], wide: &[u64]) {
    let n = out.len() - 1;
    out[..n].copy_from_slice(&wide[..n]);
    out[n] = 0;
    sub_assign(out, &wide[n..]);
}

/// out = x·2^bits, for bits < 2N.
///
/// Whatever passes 2^N comes back negated. Complementing limbs negates them but for a unit at each
/// end: the one at 2^0 becomes a top limb of −1, and the other joins what left the top of x.
#[inline]
pub(super) fn shift(out: &mut [u64], x: &[u64], bits: u64) {
    debug_assert!(out.len() == x.len() && bits < 2 * ring_bits(x));
    let (n, carries) = (x.len() - 1, Carries::current());
    let (limbs, bits) = ((bits / 64) as usize, (bits % 64) as u32);
    let (limbs, flip) = if limbs < n { (limbs, 0) } else { (limbs - n, u64::MAX) };
    let (staying, wrapping) = x[..n].split_at(n - limbs);
    carries.shift_left_into(&mut out[..limbs], wrapping, bits, staying[n - limbs - 1], !flip);
    carries.shift_left_into(&mut out[limbs..n], staying, bits, 0, flip);
    out[n] = u64::MAX;
    let spilled = (i128::from(top(x)) << bits) + i128::from(x[n - 1].unbounded_shr(64 - bits)) + 1;
    add_signed(&mut out[limbs..], if flip == 0 { -spilled } else { spilled });
}

/// x += value, wrapping; x has at least two limbs.
#[inline]
fn add_signed(x: &mut [u64], value: i128) {
    let (sum, carry) = (u128::from(x[1]) << 64 | u128::from(x[0])).overflowing_add(value as u128);
    (x[0], x[1]) = (sum as u64, (sum >> 64) as u64);
    if carry != (value < 0) {
        if carry {
            add_word(&mut x[2..], 1);
        } else {
            sub_word(&mut x[2..], 1);
        }
    }
}

/// out = x·√2^exponent for an exponent under 4N, where √2 = 2^(3N/4) − 2^(N/4).
#[inline]
pub(super) fn shift_by_halves(out: &mut [u64], x: &[u64], exponent: u64, spare: &mut [u64]) {
    if exponent.is_multiple_of(2) {
        return shift(out, x, exponent / 2);
    }
    let quarter = ring_bits(x) / 4;
    shift(out, x, (exponent / 2 + 3 * quarter) % (8 * quarter));
    shift(spare, x, (exponent / 2 + quarter) % (8 * quarter));
    sub_assign(out, spare);
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;
    use crate::limbs::take_signed;
    use crate::testing::Random;

    #[test]
    fn lazy_residues_shift_and_reduce_exactly() {
        let value = |x: &[u64]| take_signed(&mut x.to_vec());
        for n in [1, 2, 11] {
            let (one, bits) = (BigInt::from(1), 64 * n as u64);
            let modulus = (&one << bits) + 1;
            let root: BigInt = (&one << (3 * bits / 4)) - (&one << (bits / 4));
            for low in Random::new(6).hard_limbs(n).into_iter().chain([vec![0; n]]) {
                for top in [0, 1, -1, 59, -59, 1 << 61, -1i64 << 61] {
                    let x = [&low[..], &[top as u64]].concat();
                    let (mut out, mut spare) = (x.clone(), x.clone());
                    let mut expected = value(&x).mod_floor(&modulus);
                    let negative = center(&mut out);
                    assert_eq!(value(&out), &expected - &modulus * u8::from(negative));
                    assert_eq!(negative, expected.bits() >= bits);
                    for exponent in 0..4 * bits {
                        shift_by_halves(&mut out, &x, exponent, &mut spare);
                        normalize(&mut out);
                        assert_eq!(value(&out), expected, "n = {n}, top = {top}, √2^{exponent}");
                        expected = expected * &root % &modulus;
                    }
                }
            }
        }
    }
}
