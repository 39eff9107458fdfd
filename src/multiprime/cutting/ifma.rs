//! Cutting and joining with byte permutations.

use bytemuck::cast;

use super::portable::digit;
use super::{Cutting, WIDEST, narrowest};
use crate::arch::Token;
use crate::arch::avx512::{Avx512, Vector};
use crate::kernel::field::{Ifma, LaneArithmetic};
use crate::limbs::ifma::{Digits, Packer};
use crate::multiprime::garner::Run;
use crate::multiprime::primes::{PRIME_BITS, PRODUCTS};
use crate::multiprime::transforms::Carry;

const _: () = assert!(Digits::NARROWEST as u32 <= narrowest(3) && WIDEST <= Digits::WIDEST as u32);

/// A coefficient of a product spans at most this many digits.
const COLUMNS: usize = 6;

impl Cutting for Ifma<49> {
    type Cutter = Digits;

    #[inline(always)]
    fn cutter(&self, digit_bits: u32) -> Digits {
        Digits::new(self.token(), digit_bits)
    }

    #[inline(always)]
    fn cut(&self, digits: &Digits, bytes: &[u8], bit: usize) -> [Vector; 2] {
        let bytes = &bytes[bit / 8..][..128];
        let bytes =
            [bytemuck::pod_read_unaligned(&bytes[..64]), bytemuck::pod_read_unaligned(&bytes[64..128])];
        [digits.cut(bytes, 0), digits.cut(bytes, 1)]
    }

    /// Forms Σ v_k·P_k digit by digit, with the digits of P_k moved to the top of their 52 bits, so
    /// that the multiplier splits each product at bit h. A sum has at most 2K terms under 2^h or
    /// 2^49 from each of three coefficients, which is within what [`Packer::pack`] takes.
    fn join<const K: usize>(simd: Avx512, out: &mut [u64], run: Run<Self>, digit_bits: u32) -> Carry {
        let garner = run.digits();
        let (bits, slack) = (digit_bits as usize, 52 - digit_bits);
        let mut carry = [0u64; 16];
        simd.vectorize(
            #[inline(always)]
            || {
                let mut weights = [[0; COLUMNS - 1]; K];
                for k in 1..K {
                    for (column, weight) in weights[k].iter_mut().enumerate() {
                        *weight = digit(&PRODUCTS[k], column * bits, digit_bits) << slack;
                    }
                }
                let mut packer = Packer::new(Digits::new(simd, digit_bits));
                let zero = simd.splat(0);
                let mut earlier = [zero; COLUMNS];
                let batches = bytemuck::cast_slice_mut::<u64, u8>(out).chunks_mut(2 * bits);
                let count = batches.len();
                let garner: [&[[u64; 8]]; K] = std::array::from_fn(
                    #[inline(always)]
                    |k| &garner[k].as_chunks().0[..count],
                );
                for (index, out) in batches.enumerate() {
                    let (mut low, mut columns) = ([zero; COLUMNS], [zero; COLUMNS]);
                    columns[0] = cast(garner[0][index]);
                    unrolled!(for k in 0..K => {
                        let weight_digits = (PRIME_BITS * k as u32).div_ceil(narrowest(K)) as usize;
                        for column in 0..weight_digits {
                            let (v, weight) = (cast(garner[k][index]), simd.splat(weights[k][column]));
                            low[column] = simd.add_low52(low[column], v, weight);
                            columns[column + 1] = simd.add_high52(columns[column + 1], v, weight);
                        }
                    });
                    for column in 0..COLUMNS {
                        columns[column] =
                            simd.add(columns[column], simd.shr(low[column], simd.splat(slack.into())));
                    }
                    let [even, odd] = overlay(simd, &earlier, &columns);
                    packer.pack(out, even, odd);
                    earlier = columns;
                }
                let [even, odd] = overlay(simd, &earlier, &[zero; COLUMNS]);
                packer.pack(&mut bytemuck::cast_slice_mut(&mut carry)[..2 * bits], even, odd);
            },
        );
        [carry[0], carry[1], carry[2], carry[3]]
    }
}

/// The sums at the even and odd digits: each coefficient's first two columns, and the later ones of
/// the two coefficients before it.
#[inline(always)]
fn overlay(simd: Avx512, earlier: &[Vector; COLUMNS], columns: &[Vector; COLUMNS]) -> [Vector; 2] {
    let mut sums = [columns[0], columns[1]];
    for column in 2..COLUMNS {
        sums[column % 2] =
            simd.add(sums[column % 2], simd.window(earlier[column], columns[column], 8 - column / 2));
    }
    sums
}
