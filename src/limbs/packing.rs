//! Bit fields within limbs, and conversion to and from `BigInt`.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};

use super::linear::{copy_padded, negate, shift_right};
use crate::runtime::progress::meter;

/// out = the `bits` bits of x from bit `start` up. Bits past the end of x are zero.
pub(crate) fn read_bits(out: &mut [u64], x: &[u64], start: u64, bits: u64) {
    let (field, padding) = out.split_at_mut(bits.div_ceil(64) as usize);
    padding.fill(0);
    let (x, shift) = (x.get((start / 64) as usize..).unwrap_or_default(), (start % 64) as u32);
    let len = field.len();
    copy_padded(field, &x[..len.min(x.len())]);
    shift_right(field, shift);
    if let Some(top) = field.last_mut() {
        *top |= x.get(len).map_or(0, |above| above.unbounded_shl(64 - shift));
        *top &= u64::MAX >> (bits.wrapping_neg() % 64);
    }
}

/// out |= x << start, dropping what lies past the end of `out`.
pub(crate) fn write_bits(out: &mut [u64], x: impl IntoIterator<Item = u64>, start: u64) {
    let (out, shift) = (out.iter_mut().skip((start / 64) as usize), (start % 64) as u32);
    let mut spill = 0;
    for (out, limb) in out.zip(x.into_iter().chain([0])) {
        *out |= limb << shift | spill;
        spill = limb.unbounded_shr(64 - shift);
    }
}

/// The limbs as the 32-bit digits that num-bigint takes.
#[inline]
pub(crate) fn halves(x: &[u64]) -> Cow<'_, [u32]> {
    if cfg!(target_endian = "little") {
        Cow::Borrowed(bytemuck::cast_slice(x))
    } else {
        x.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect()
    }
}

pub(crate) fn to_biguint(x: &[u64]) -> BigUint {
    meter(x.len());
    BigUint::from_slice(&halves(x))
}

/// out = value mod 2^(64·len): its two's complement, where it fits.
pub(crate) fn write_signed(out: &mut [u64], value: &BigInt) {
    let digits = value.iter_u64_digits();
    let (low, high) = out.split_at_mut(digits.len().min(out.len()));
    low.iter_mut().zip(digits).for_each(|(limb, digit)| *limb = digit);
    high.fill(0);
    if value.sign() == Sign::Minus {
        negate(out);
    }
}

/// The number whose two's complement is `x`, which is left holding its magnitude.
pub(crate) fn take_signed(x: &mut [u64]) -> BigInt {
    let negative = x.last().is_some_and(|top| top >> 63 == 1) && negate(x);
    BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, to_biguint(super::trimmed(x)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, big};

    #[test]
    fn bit_fields_match_shifts_and_masks() {
        let x = Random::new(5).words(5);
        for start in [0, 1, 63, 64, 100, 319, 320, 500] {
            for bits in [0, 1, 63, 64, 65, 128, 250] {
                let mut field = [7; 4];
                read_bits(&mut field, &x, start, bits);
                assert_eq!(big(&field), (big(&x) >> start) % (big(&[1]) << bits));
                let mut packed = [0; 6];
                write_bits(&mut packed, field, start);
                assert_eq!(big(&packed), (big(&field) << start) % (big(&[1]) << 384));
            }
        }
    }

    #[test]
    fn twos_complement_matches_machine_integers() {
        for value in [0, 1, -1, -(1 << 64), i128::MAX, i128::MIN] {
            let mut x = [7; 2];
            write_signed(&mut x, &value.into());
            assert_eq!(x, [value as u64, (value >> 64) as u64]);
            assert_eq!(take_signed(&mut x), value.into());
        }
    }
}
