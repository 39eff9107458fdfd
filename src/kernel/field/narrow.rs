//! 32-bit lanes for primes under 2^30, so that 4p < 2^32.
//!
//! With 31 bits only 2p < 2^32, and every value is a residue in [0, p), whatever its centre and radius.

use super::{Field, LaneArithmetic, Twiddle, Twiddles, inverse_mod_word, quotient};
use crate::arch::Lanes32;

#[derive(Clone, Copy)]
pub(crate) struct Narrow<S, const BITS: u32 = 30> {
    simd: S,
    p: u32,
    /// Kept apart, or the compiler would negate each product where NEON could just accumulate it.
    minus_p: u32,
    p_inverse: u32,
}

impl<S: Lanes32, const BITS: u32> Narrow<S, BITS> {
    const IS_LAZY: bool = BITS == 30;

    #[inline(always)]
    fn add_multiple(&self, a: S::Words, multiple: i32) -> S::Words {
        self.simd.add32(a, self.splat(self.p.wrapping_mul(multiple as u32)))
    }

    /// Subtracts `multiple`·p where that leaves a lane non-negative; elsewhere it wraps and loses.
    #[inline(always)]
    fn fold(&self, a: S::Words, multiple: i32) -> S::Words {
        self.simd.min32(a, self.add_multiple(a, -multiple))
    }

    /// Montgomery's reduction of a 64-bit value for each lane. Their high halves are
    /// under 4p, or under p if not lazy; reduced, and less a correction under p, they lie in (−p, 2p).
    #[inline(always)]
    fn montgomery(&self, wide: [S::Words; 2]) -> S::Words {
        let simd = self.simd;
        let high = self.reduce(simd.high_halves(wide), 1);
        self.fold(simd.sub32(high, simd.mul_low_then_high(wide, self.p_inverse, self.p)), -1)
    }
}

impl<S: Lanes32, const BITS: u32> LaneArithmetic for Narrow<S, BITS> {
    type Token = S;
    type Lane = u32;
    type Vector = S::Words;
    type Block = S::Block;

    const BITS: u32 = BITS;
    const HEADROOM: i32 = 2;
    const SUM_SHIFT: u32 = 32;
    const HAS_LONG_BUTTERFLIES: bool = !Self::IS_LAZY;

    fn new(simd: S, p: u64) -> Self {
        assert!((2..1 << Self::BITS).contains(&p));
        Self { simd, p: p as u32, minus_p: p.wrapping_neg() as u32, p_inverse: inverse_mod_word(p) as u32 }
    }

    #[inline(always)]
    fn token(&self) -> S {
        self.simd
    }

    fn modulus(&self) -> u64 {
        self.p.into()
    }

    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        [w as u32, quotient(w, 32, self.modulus()) as u32]
    }

    #[inline(always)]
    fn splat(&self, lane: u32) -> S::Words {
        self.simd.splat32(lane)
    }

    #[inline(always)]
    fn add(&self, a: S::Words, b: S::Words) -> S::Words {
        let sum = self.simd.add32(a, b);
        if Self::IS_LAZY { sum } else { self.fold(sum, 1) }
    }

    #[inline(always)]
    fn sub(&self, a: S::Words, b: S::Words) -> S::Words {
        let difference = self.simd.sub32(a, b);
        if Self::IS_LAZY { difference } else { self.fold(difference, -1) }
    }

    #[inline(always)]
    fn shift(&self, a: S::Words, multiple: i32) -> S::Words {
        if Self::IS_LAZY { self.add_multiple(a, multiple) } else { a }
    }

    /// For any 32-bit a, q falls short of a·w/p by less than 2, so a·w − q·p lies in [0, 2p) (Shoup).
    #[inline(always)]
    fn mul(&self, a: S::Words, [w, w_quotient]: Twiddles<Self>, centre: i32) -> S::Words {
        let simd = self.simd;
        let q = simd.high_halves(simd.mul_wide(a, w_quotient));
        let product = simd.add32(simd.mul32(a, w), simd.mul32(q, self.splat(self.minus_p)));
        if Self::IS_LAZY { self.shift(product, centre - 1) } else { self.fold(product, 1) }
    }

    #[inline(always)]
    fn reduce(&self, a: S::Words, centre: i32) -> S::Words {
        debug_assert!(self.within(a, 2, 2));
        if Self::IS_LAZY { self.shift(self.fold(a, 2), centre - 1) } else { a }
    }

    #[inline(always)]
    fn canonical(&self, a: S::Words) -> S::Words {
        debug_assert!(self.within(a, 1, 1));
        if Self::IS_LAZY { self.fold(a, 1) } else { a }
    }

    /// The top of the range is excluded: `fold` would leave 4p at 2p, outside [0, 2p).
    #[inline(always)]
    fn within(&self, a: S::Words, centre: i32, radius: i32) -> bool {
        let width = if Self::IS_LAZY { 2 * radius as u32 } else { 1 };
        self.simd.all_at_most32(self.shift(a, radius - centre), self.splat(width * self.p - 1))
    }

    #[inline(always)]
    fn product(&self, a: S::Words, b: S::Words) -> S::Words {
        self.montgomery(self.simd.mul_wide(a, b))
    }

    #[inline(always)]
    fn zip(&self, a: S::Words, b: S::Words) -> [S::Words; 2] {
        self.simd.zip32(a, b)
    }

    #[inline(always)]
    fn unzip(&self, a: S::Words, b: S::Words) -> [S::Words; 2] {
        self.simd.unzip32(a, b)
    }
}

impl<S: Lanes32> Field for Narrow<S> {
    /// 64-bit sums, in the order of [`Lanes32::mul_wide`].
    type Sum = [S::Words; 2];

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        [self.zero(0); 2]
    }

    #[inline(always)]
    fn left_factor(&self, a: S::Words) -> S::Words {
        self.canonical(self.reduce(a, 1))
    }

    #[inline(always)]
    fn right_factor(&self, b: S::Words) -> S::Words {
        self.canonical(b)
    }

    /// Sixteen products of residues are under 16p² < 2^64.
    #[inline(always)]
    fn accumulate(&self, sum: Self::Sum, a: S::Words, b: [S::Words; 2], turn: usize) -> Self::Sum {
        let products = self.simd.mul_window(a, b, Self::LANES - turn);
        [self.simd.add_words(sum[0], products[0]), self.simd.add_words(sum[1], products[1])]
    }

    /// The high halves are under 16p²/2^32 < 4p.
    #[inline(always)]
    fn finish(&self, sum: Self::Sum) -> S::Words {
        self.montgomery(sum)
    }
}
