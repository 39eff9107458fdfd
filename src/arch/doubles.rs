//! Vectors of doubles, and the operations on bits that carry integers into them and out.

use super::lanes32::Lanes32;

/// Adding this to a number under 2^51 in size rounds it to an integer.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// A double for each 64-bit lane, with a fused multiply–add. Every operation rounds to nearest.
pub(crate) trait DoubleLanes: Lanes32 {
    type Doubles: bytemuck::Pod + Send + Sync;

    const DOUBLES: usize = size_of::<Self::Doubles>() / 8;

    fn splat(self, x: f64) -> Self::Doubles;
    fn add(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    fn sub(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    fn mul(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// a·b + c, rounded once.
    fn mul_add(self, a: Self::Doubles, b: Self::Doubles, c: Self::Doubles) -> Self::Doubles;
    /// c − a·b, rounded once.
    fn neg_mul_add(self, a: Self::Doubles, b: Self::Doubles, c: Self::Doubles) -> Self::Doubles;
    /// `b` where a < 0, and zero elsewhere.
    fn where_negative(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// Whether |a| ≤ b in every lane.
    fn all_within(self, a: Self::Doubles, b: Self::Doubles) -> bool;

    /// The integer nearest to a·b, or else to the double nearest to it. |a·b| must be under 2^51.
    #[inline(always)]
    fn round_product(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles {
        self.sub(self.mul_add(a, b, self.splat(ROUNDER)), self.splat(ROUNDER))
    }

    fn and(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn xor(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// Whether `a` has no bit that `mask` lacks.
    fn lies_within(self, a: Self::Words, mask: Self::Words) -> bool;
    /// Each 64-bit lane moves by its own count, which is under 64.
    fn shl64(self, a: Self::Words, bits: Self::Words) -> Self::Words;
    fn shr64(self, a: Self::Words, bits: Self::Words) -> Self::Words;
    /// [a0, b0, a2, b2, …] and [a1, b1, a3, b3, …].
    fn unpack64(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
    /// A vector from its parts of 16 bytes.
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8; 16]) -> Self::Words;

    /// The bytes of `a` at `index`, which is under 16 and counts within each part of 16 bytes.
    fn shuffle_bytes(self, a: Self::Words, index: Self::Words) -> Self::Words;
    /// Each 32-bit lane moves by its own count, which is under 32. `sar32` keeps the sign.
    fn shl32(self, a: Self::Words, bits: Self::Words) -> Self::Words;
    fn sar32(self, a: Self::Words, bits: Self::Words) -> Self::Words;
    /// The signed 32-bit lanes, in order.
    fn signed_to_doubles(self, a: Self::Words) -> [Self::Doubles; 2];
    /// The columns of the square whose rows are given, repeated to fill the array.
    fn transposed<'a>(self, row: impl Fn(usize) -> &'a Self::Doubles) -> [Self::Doubles; 8];

    /// A vector of 64-bit words, lane by lane.
    #[inline(always)]
    fn words(self, lane: impl Fn(usize) -> u64) -> Self::Words {
        let mut block: Self::WordBlock = bytemuck::Zeroable::zeroed();
        unrolled!(for index in 0..Self::DOUBLES => {
            block.as_mut()[index] = lane(index);
        });
        bytemuck::cast(block)
    }
}

/// [`DoubleLanes::transposed`] for four lanes. Loading half rows leaves only squares of two to turn.
#[inline(always)]
pub(super) fn transposed_by_parts<'a, S: DoubleLanes>(
    simd: S,
    row: impl Fn(usize) -> &'a S::Doubles,
) -> [S::Doubles; 8] {
    let mut columns = [simd.splat(0.0); 8];
    unrolled!(for half in 0..2 => {
        let part = |index: usize| &bytemuck::bytes_of(row(index)).as_chunks().0[half];
        let even = simd.load_parts(|pair| part(2 * pair));
        let odd = simd.load_parts(|pair| part(2 * pair + 1));
        let pair: [S::Doubles; 2] = bytemuck::cast(simd.unpack64(even, odd));
        columns[2 * half..][..2].copy_from_slice(&pair);
        columns[2 * half + 4..][..2].copy_from_slice(&pair);
    });
    columns
}
