//! 64-bit vector lanes for primes under 2^62, so that 4p < 2^64.
//!
//! Products come out in [0, 4p). Under 2^61 that needs no reduction, as there is room to count every
//! centre and radius in multiples of 2p.

use super::{Full, LaneArithmetic, Twiddle, Twiddles, quotient};
use crate::arch::Lanes64;

#[derive(Clone, Copy)]
pub(crate) struct Wide<S> {
    simd: S,
    p: u64,
    /// What centres and radii count: 2p if that is under 2^62, and else p.
    unit: u64,
    /// For products of two variables, which have no quotient ready.
    montgomery: Full<S>,
}

impl<S: Lanes64> LaneArithmetic for Wide<S> {
    type Token = S;
    type Lane = u64;
    type Vector = S::Words;
    type Block = S::WordBlock;

    const BITS: u32 = 62;
    const HEADROOM: i32 = 2;
    const SUM_SHIFT: u32 = 64;
    const HAS_LONG_BUTTERFLIES: bool = true;

    /// Here `p` must be odd.
    fn new(simd: S, p: u64) -> Self {
        assert!(p >> Self::BITS == 0);
        Self { simd, p, unit: if p >> 61 == 0 { 2 * p } else { p }, montgomery: Full::new(simd, p) }
    }

    #[inline(always)]
    fn token(&self) -> S {
        self.simd
    }

    fn modulus(&self) -> u64 {
        self.p
    }

    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        [w, quotient(w, 64, self.p)]
    }

    #[inline(always)]
    fn splat(&self, lane: u64) -> S::Words {
        self.simd.splat_word(lane)
    }

    #[inline(always)]
    fn add(&self, a: S::Words, b: S::Words) -> S::Words {
        self.simd.add_words(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: S::Words, b: S::Words) -> S::Words {
        self.simd.sub_words(a, b)
    }

    #[inline(always)]
    fn shift(&self, a: S::Words, multiple: i32) -> S::Words {
        self.add(a, self.splat(self.unit.wrapping_mul(multiple as u64)))
    }

    /// Shoup's product with a rough quotient.
    /// For any 64-bit a, the stored quotient loses less than 1 of a·w/p and the rough product less
    /// than 3, so a·w − q·p lies in [0, 4p) and its low word determines it.
    #[inline(always)]
    fn mul(&self, a: S::Words, [w, w_quotient]: Twiddles<Self>, centre: i32) -> S::Words {
        let q = self.simd.mul_high_roughly(a, w_quotient);
        let product = self.simd.dot_low([a, q], [w, self.splat(self.p.wrapping_neg())]);
        self.shift(if self.unit == self.p { self.reduce(product, 1) } else { product }, centre - 1)
    }

    #[inline(always)]
    fn reduce(&self, a: S::Words, centre: i32) -> S::Words {
        debug_assert!(self.within(a, 2, 2));
        self.shift(self.simd.fold_words(a, self.splat(2 * self.unit)), centre - 1)
    }

    #[inline(always)]
    fn canonical(&self, a: S::Words) -> S::Words {
        debug_assert!(self.within(a, 1, 1));
        // The second fold does nothing if the unit is p.
        self.simd.fold_words(self.simd.fold_words(a, self.splat(self.unit)), self.splat(self.p))
    }

    /// The top of the range is excluded: `reduce` would leave four units at two.
    #[inline(always)]
    fn within(&self, a: S::Words, centre: i32, radius: i32) -> bool {
        self.simd.all_at_most(self.shift(a, radius - centre), self.splat(2 * radius as u64 * self.unit - 1))
    }

    #[inline(always)]
    fn product(&self, a: S::Words, b: S::Words) -> S::Words {
        self.montgomery.product(a, b)
    }

    #[inline(always)]
    fn zip(&self, a: S::Words, b: S::Words) -> [S::Words; 2] {
        self.simd.zip_words(a, b)
    }

    #[inline(always)]
    fn unzip(&self, a: S::Words, b: S::Words) -> [S::Words; 2] {
        self.simd.unzip_words(a, b)
    }
}
