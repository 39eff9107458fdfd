//! Cutting into doubles: each coefficient lies within the 16 bytes from its first.

use bytemuck::cast;

use super::Cutting;
use super::explicit::Places;
use crate::arch::DoubleLanes;
use crate::kernel::field::{Double, LaneArithmetic, MANTISSA, Twiddles};
use crate::multiprime::garner::Run;
use crate::multiprime::transforms::Carry;

#[derive(Clone, Copy)]
pub(in crate::multiprime) struct Cutter<S: DoubleLanes> {
    places: Places,
    /// Where in the first eight bytes of a coefficient each digit starts.
    low_start: S::Words,
    high_start: S::Words,
    /// How many of them the high digit has.
    high_held: S::Words,
    mask: S::Words,
    /// A digit in the low bits of this double counts 2^h times.
    high_mantissa: S::Doubles,
}

impl<S: DoubleLanes> Cutting for Double<S> {
    type Cutter = Cutter<S>;

    #[inline(always)]
    fn cutter(&self, digit_bits: u32) -> Cutter<S> {
        let (simd, bits, places) = (self.token(), u64::from(digit_bits), Places::new(digit_bits));
        let low_start = simd.words(|lane| places.bit(lane));
        let high_start = simd.add_words(low_start, simd.splat_word(bits));
        Cutter {
            places,
            low_start,
            high_start,
            high_held: simd.sub_words(simd.splat_word(64), high_start),
            mask: simd.splat_word((1 << bits) - 1),
            high_mantissa: simd.splat(MANTISSA * (1u64 << bits) as f64),
        }
    }

    #[inline(always)]
    fn cut(&self, cutter: &Cutter<S>, bytes: &[u8], bit: usize) -> [S::Doubles; 2] {
        let simd = self.token();
        let bytes: &[u8; Places::SPAN] = bytes[bit / 8..].first_chunk().expect("within reach");
        let coefficient =
            |lane: usize| bytes[cutter.places.byte(lane)..].first_chunk().expect("within reach");
        let even = simd.load_parts(|part| coefficient(2 * part));
        let [first, second] = simd.unpack64(even, simd.load_parts(|part| coefficient(2 * part + 1)));
        let low = simd.shr64(first, cutter.low_start);
        let high = simd.xor(simd.shr64(first, cutter.high_start), simd.shl64(second, cutter.high_held));
        [cast(simd.and(low, cutter.mask)), cast(simd.and(high, cutter.mask))]
    }

    /// A double holds high·2^h exactly. It is under 2^96, so its residue is under 0.54p in size.
    #[inline(always)]
    fn combine(&self, cutter: &Cutter<S>, [low, high]: [S::Doubles; 2], _: Twiddles<Self>) -> S::Doubles {
        let simd = self.token();
        let high = simd.sub(cast(simd.xor(cast(high), cast(cutter.high_mantissa))), cutter.high_mantissa);
        simd.add(self.import(low), self.nearest(high))
    }

    fn join<const K: usize>(simd: S, out: &mut [u64], run: Run<Self>, digit_bits: u32) -> Carry {
        super::explicit::join::<S, K>(simd, out, &run, digit_bits)
    }
}
