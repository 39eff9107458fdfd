//! Vectors of 32-bit words.

use super::lanes64::Lanes64;

/// The same vectors as twice as many unsigned 32-bit lanes. Arithmetic wraps.
pub(crate) trait Lanes32: Lanes64 {
    /// A vector in memory, with no alignment.
    type Block: bytemuck::Pod + Send + Sync + AsRef<[u32]> + AsMut<[u32]>;

    fn splat32(self, x: u32) -> Self::Words;
    fn add32(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn sub32(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn min32(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn mul32(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn all_at_most32(self, a: Self::Words, b: Self::Words) -> bool;
    /// The high halves of 64-bit lanes that lie as [`Self::mul_wide`] leaves them, back in order.
    fn high_halves(self, wide: [Self::Words; 2]) -> Self::Words;
    /// One vector of the lanes of `low` then `high`, from lane `start` on; `start` is a constant.
    fn window32(self, low: Self::Words, high: Self::Words, start: usize) -> Self::Words;
    /// The lanes of `a` and `b` in turn.
    fn zip32(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
    /// Undoes [`Self::zip32`].
    fn unzip32(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];

    /// Copies each odd lane to the even lane below it, and leaves anything in its place.
    #[inline(always)]
    fn odd_lanes(self, a: Self::Words) -> Self::Words {
        self.high32(a)
    }

    /// The 64-bit products of all lanes, in the order that suits the CPU: here the even ones, then the odd.
    #[inline(always)]
    fn mul_wide(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2] {
        [self.mul_halves(a, b), self.mul_halves(self.odd_lanes(a), self.odd_lanes(b))]
    }

    /// ⌊(x·a mod 2^32)·b / 2^32⌋ for each 64-bit x of `wide`, as [`Self::high_halves`] reads them.
    #[inline(always)]
    fn mul_low_then_high(self, wide: [Self::Words; 2], a: u32, b: u32) -> Self::Words {
        let (a, b) = (self.splat32(a), self.splat32(b));
        let low = [self.mul_halves(wide[0], a), self.mul_halves(wide[1], a)];
        self.high_halves([self.mul_halves(low[0], b), self.mul_halves(low[1], b)])
    }

    /// [`Self::mul_wide`] of `a` and a [`Self::window32`].
    #[inline(always)]
    fn mul_window(self, a: Self::Words, [low, high]: [Self::Words; 2], start: usize) -> [Self::Words; 2] {
        // The odd lanes of one window are the even lanes of the next, so a run of them uses each twice.
        let is_last = start == size_of::<Self::Block>() / 4;
        let odd = if is_last { self.odd_lanes(high) } else { self.window32(low, high, start + 1) };
        [self.mul_halves(a, self.window32(low, high, start)), self.mul_halves(self.odd_lanes(a), odd)]
    }
}
