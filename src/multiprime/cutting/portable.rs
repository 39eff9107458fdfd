//! Cutting and joining with scalar shifts.

use std::hint::black_box;

use super::{Cutting, REACH};
use crate::arch::Portable;
use crate::kernel::field::Scalar;
use crate::multiprime::garner::{self, Run};
use crate::multiprime::schedule::GROUP;
use crate::multiprime::transforms::Carry;

/// The `bits` < 64 bits of `limbs` from `start` on. The limb after their first must exist.
#[inline(always)]
pub(super) fn digit(limbs: &[u64], start: usize, bits: u32) -> u64 {
    let pair = u128::from(limbs[start / 64 + 1]) << 64 | u128::from(limbs[start / 64]);
    (pair >> (start % 64)) as u64 & ((1 << bits) - 1)
}

impl Cutting for Scalar {
    type Cutter = u32;

    fn cutter(&self, digit_bits: u32) -> u32 {
        digit_bits
    }

    #[inline(always)]
    fn cut(&self, &bits: &u32, bytes: &[u8], bit: usize) -> [[u64; 2]; 2] {
        let limbs: &[u64; REACH] =
            bytemuck::cast_slice(bytes)[bit / 64..].first_chunk().expect("within reach");
        let digit = |index: usize| digit(limbs, bit % 64 + index * (bits as usize % 64), bits);
        [[digit(0), digit(2)], [digit(1), digit(3)]]
    }

    /// Adds each coefficient to a running sum and moves the low bits of that to the output. A coefficient
    /// is under 2^(49·K) and at least 56 bits move, so what stays fits two limbs, or three from K = 4 on.
    fn join<const K: usize>(_: Portable, out: &mut [u64], run: Run<Self>, digit_bits: u32) -> Carry {
        let digits = run.digits();
        let bits = 2 * digit_bits as usize;
        let (mask, down) = ((1u128 << bits) - 1, bits as u32 % 64);
        // Shifts that the compiler can pair become one double-word shift, which is slower than both.
        let (up, byte_factors) = black_box((63 - down, [1u64, 2, 4, 8, 16, 32, 64, 128]));
        let funnel = |low: u64, high: u64| low.wrapping_shr(down) | (high << 1).wrapping_shl(up);
        let mut sum = Carry::default();
        // A group of coefficients fills `bits` limbs. Each store runs ahead into bytes that the next one rewrites.
        let mut bytes = [0u8; 1024 + 16];
        for (group, out) in out.chunks_mut(bits).enumerate() {
            let count = (out.len() * 64).div_ceil(bits);
            let digits: [&[u64]; K] = std::array::from_fn(|k| &digits[k][group * GROUP..][..count]);
            bytes[0] = 0;
            for index in 0..count {
                let value = garner::value(&digits, index);
                let mut carry = false;
                for (sum, &limb) in sum.iter_mut().zip(&value) {
                    (*sum, carry) = sum.carrying_add(limb, carry);
                }
                let (byte, factor) = (index * bits / 8 % 1024, byte_factors[index * bits % 8]);
                let low = (u128::from(sum[1]) << 64 | u128::from(sum[0])) & mask;
                let placed = low.wrapping_mul(factor.into()) | u128::from(bytes[byte]);
                bytes[byte..][..16].copy_from_slice(&placed.to_le_bytes());

                let [a, b, c, d] = if bits >= 64 { [sum[1], sum[2], sum[3], 0] } else { sum };
                sum = [funnel(a, b), funnel(b, c), if K > 3 { funnel(c, d) } else { 0 }, 0];
            }
            out.iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(limb, &bytes)| *limb = u64::from_le_bytes(bytes));
        }
        sum
    }
}
