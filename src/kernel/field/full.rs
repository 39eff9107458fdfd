//! 64-bit lanes for primes that leave no room to be lazy: every value is a residue in [0, p), whatever
//! its centre and radius. Multipliers are kept times 2^64 (Montgomery).

use bytemuck::Zeroable;

use super::{LaneArithmetic, Twiddle, Twiddles, inverse_mod_word};
use crate::arch::Lanes64;
use crate::modular::Modulus;

/// 2^64 − 2^32 + 1.
pub(crate) const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

#[derive(Clone, Copy)]
pub(crate) struct Full<S, const IS_GOLDILOCKS: bool = false> {
    simd: S,
    p: u64,
    p_inverse: u64,
    modulus: Modulus,
}

impl<S: Lanes64, const IS_GOLDILOCKS: bool> Full<S, IS_GOLDILOCKS> {
    /// a·w / 2^64 for a residue w, with one product of halves where Montgomery's reduction takes seven.
    ///
    /// Write φ = 2^32, so that 1 − φ = −φ² = 1/φ mod p. The low half x0 of a·w is also added to the
    /// next column, giving a·w + x0·φ = x0 + x1·φ + high·φ². Then a·w/φ² = high − (x0 + x1·(φ − 1)).
    /// The first term is under (2^64·(p − 1) + 2^64)/2^64 = p, and the second at most φ² − φ = p − 1.
    #[inline(always)]
    fn mul_goldilocks(&self, a: S::Words, w: S::Words) -> S::Words {
        let simd = self.simd;
        let (a_high, w_high) = (simd.high32(a), simd.high32(w));
        let low = simd.mul_halves(a, w);
        let x0 = simd.low32(low);
        // A product of halves leaves room to add two halves.
        let first = simd.add_words(simd.mul_halves(a_high, w), simd.high32(low));
        let second = simd.add_words(simd.add_words(simd.mul_halves(a, w_high), x0), simd.low32(first));
        let high = simd.add_words(simd.mul_halves(a_high, w_high), simd.high32(first));
        let folded = simd.add_words(simd.mul_halves(second, self.splat(self.p.wrapping_neg())), x0);
        self.sub(simd.add_words(high, simd.high32(second)), folded)
    }

    #[inline(always)]
    fn mul_low(&self, a: S::Words, b: S::Words) -> S::Words {
        self.simd.dot_low([a, S::Words::zeroed()], [b, S::Words::zeroed()])
    }
}

impl<S: Lanes64, const IS_GOLDILOCKS: bool> LaneArithmetic for Full<S, IS_GOLDILOCKS> {
    type Token = S;
    type Lane = u64;
    type Vector = S::Words;
    type Block = S::WordBlock;

    const BITS: u32 = 64;
    const HEADROOM: i32 = 2;
    const SUM_SHIFT: u32 = 64;
    const HAS_LONG_BUTTERFLIES: bool = true;

    /// Here `p` must be odd.
    fn new(simd: S, p: u64) -> Self {
        assert!(p % 2 == 1 && (!IS_GOLDILOCKS || p == GOLDILOCKS));
        Self { simd, p, p_inverse: inverse_mod_word(p), modulus: Modulus::new(p) }
    }

    #[inline(always)]
    fn token(&self) -> S {
        self.simd
    }

    fn modulus(&self) -> u64 {
        self.p
    }

    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        let scaled = self.modulus.reduce_pair(w, 0);
        [scaled, scaled.wrapping_mul(self.p_inverse)]
    }

    #[inline(always)]
    fn splat(&self, lane: u64) -> S::Words {
        self.simd.splat_word(lane)
    }

    #[inline(always)]
    fn add(&self, a: S::Words, b: S::Words) -> S::Words {
        self.sub(a, self.simd.sub_words(self.splat(self.p), b))
    }

    #[inline(always)]
    fn sub(&self, a: S::Words, b: S::Words) -> S::Words {
        self.simd.sub_mod(a, b, self.splat(self.p))
    }

    #[inline(always)]
    fn shift(&self, a: S::Words, _multiple: i32) -> S::Words {
        a
    }

    /// Montgomery's reduction: a·w and m·p have the same low word, and both high words are under p.
    #[inline(always)]
    fn mul(&self, a: S::Words, [w, w_over_p]: Twiddles<Self>, _centre: i32) -> S::Words {
        if IS_GOLDILOCKS {
            return self.mul_goldilocks(a, w);
        }
        let m = self.mul_low(a, w_over_p);
        self.sub(self.simd.mul_high(a, w), self.simd.mul_high(m, self.splat(self.p)))
    }

    #[inline(always)]
    fn reduce(&self, a: S::Words, _centre: i32) -> S::Words {
        a
    }

    #[inline(always)]
    fn canonical(&self, a: S::Words) -> S::Words {
        debug_assert!(self.within(a, 1, 1));
        a
    }

    #[inline(always)]
    fn within(&self, a: S::Words, _centre: i32, _radius: i32) -> bool {
        self.simd.all_at_most(a, self.splat(self.p - 1))
    }

    /// Here `b` may be any word.
    #[inline(always)]
    fn product(&self, a: S::Words, b: S::Words) -> S::Words {
        self.mul(b, [a, self.mul_low(a, self.splat(self.p_inverse))], 1)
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
