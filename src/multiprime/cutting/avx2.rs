//! Cutting with AVX2: each coefficient lies within the 16 bytes from its first.

use bytemuck::cast;

use super::Cutting;
use crate::arch::avx2::{Avx2, Doubles, Integers};
use crate::kernel::field::{Double, LaneArithmetic, MANTISSA, Twiddles};
use crate::multiprime::garner::Run;
use crate::multiprime::transforms::Carry;

#[derive(Clone, Copy)]
pub(in crate::multiprime) struct Cutter {
    /// The first byte of each coefficient.
    bytes: [u8; 4],
    /// Where in the first eight of those bytes each digit starts.
    low_start: Integers,
    high_start: Integers,
    /// How many of them the high digit has.
    high_held: Integers,
    mask: Integers,
    /// A digit in the low bits of this double counts 2^h times.
    high_mantissa: Doubles,
}

impl Cutting for Double {
    type Cutter = Cutter;

    #[inline(always)]
    fn cutter(&self, digit_bits: u32) -> Cutter {
        let bits = u64::from(digit_bits);
        let starts = [0, 2 * bits, 4 * bits, 6 * bits];
        Cutter {
            bytes: starts.map(|start| (start / 8) as u8),
            low_start: cast(starts.map(|start| start % 8)),
            high_start: cast(starts.map(|start| start % 8 + bits)),
            high_held: cast(starts.map(|start| 64 - start % 8 - bits)),
            mask: self.token().splat64((1 << bits) - 1),
            high_mantissa: self.token().splat(MANTISSA * (1u64 << bits) as f64),
        }
    }

    #[inline(always)]
    fn cut(&self, cutter: &Cutter, bytes: &[u8], bit: usize) -> [Doubles; 2] {
        let simd = self.token();
        let bytes: &[u8; 64 + 16] = bytes[bit / 8..].first_chunk().expect("within reach");
        let part =
            |lane: usize| bytes[usize::from(cutter.bytes[lane] % 64)..].first_chunk().expect("within reach");
        let [first, second] =
            simd.unpack64(simd.load_halves(part(0), part(2)), simd.load_halves(part(1), part(3)));
        let low = simd.shr64(first, cutter.low_start);
        let high = simd.xor(simd.shr64(first, cutter.high_start), simd.shl64(second, cutter.high_held));
        [cast(simd.and(low, cutter.mask)), cast(simd.and(high, cutter.mask))]
    }

    /// A double holds high·2^h exactly. It is under 2^96, so its residue is under 0.52p in size.
    #[inline(always)]
    fn combine(&self, cutter: &Cutter, [low, high]: [Doubles; 2], _: Twiddles<Self>) -> Doubles {
        let simd = self.token();
        let high = simd.sub(cast(simd.xor(cast(high), cast(cutter.high_mantissa))), cutter.high_mantissa);
        simd.add(self.import(low), self.nearest(high))
    }

    fn join<const K: usize>(simd: Avx2, out: &mut [u64], run: Run<Self>, digit_bits: u32) -> Carry {
        super::explicit::join::<K>(simd, out, &run, digit_bits)
    }
}
