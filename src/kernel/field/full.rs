//! Eight 64-bit lanes with AVX-512, for primes that leave no room to be lazy: every value is a
//! residue in [0, p), whatever its centre and radius.

use super::{Field, LaneArithmetic, Twiddle, Twiddles, inverse_mod_word, leaf_product};
use crate::arch::Lanes32;
use crate::arch::avx512::{Avx512, Vector};
use crate::modular::Modulus;

#[derive(Clone, Copy)]
pub(crate) struct Full {
    simd: Avx512,
    p: u64,
    p_inverse: u64,
    modulus: Modulus,
}

impl Full {
    /// ⌊a·b / 2^64⌋ from four products of halves. Neither middle sum can overflow.
    #[inline(always)]
    fn mul_high(&self, a: Vector, b: Vector) -> Vector {
        let (simd, half) = (self.simd, self.splat(32));
        let (a_high, b_high) = (simd.shr(a, half), simd.shr(b, half));
        let first = simd.add(simd.mul_even(a_high, b), simd.shr(simd.mul_even(a, b), half));
        let second = simd.add(simd.mul_even(a, b_high), simd.and(first, self.splat(u32::MAX.into())));
        simd.add(simd.mul_even(a_high, b_high), simd.add(simd.shr(first, half), simd.shr(second, half)))
    }
}

impl LaneArithmetic for Full {
    type Token = Avx512;
    type Lane = u64;
    type Vector = Vector;
    type Block = [u64; 8];

    const BITS: u32 = 64;
    const HEADROOM: i32 = 2;
    const SUM_SHIFT: u32 = 64;

    /// Here `p` must be odd.
    fn new(simd: Avx512, p: u64) -> Self {
        assert!(p % 2 == 1);
        Self { simd, p, p_inverse: inverse_mod_word(p), modulus: Modulus::new(p) }
    }

    #[inline(always)]
    fn token(&self) -> Avx512 {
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
    fn splat(&self, lane: u64) -> Vector {
        self.simd.splat(lane)
    }

    #[inline(always)]
    fn add(&self, a: Vector, b: Vector) -> Vector {
        self.sub(a, self.simd.sub(self.splat(self.p), b))
    }

    #[inline(always)]
    fn sub(&self, a: Vector, b: Vector) -> Vector {
        self.simd.add_where(self.simd.greater(b, a), self.simd.sub(a, b), self.splat(self.p))
    }

    #[inline(always)]
    fn shift(&self, a: Vector, _multiple: i32) -> Vector {
        a
    }

    /// Montgomery's reduction: a·w and m·p have the same low word, and both high words are under p.
    #[inline(always)]
    fn mul(&self, a: Vector, [w, w_over_p]: Twiddles<Self>, _centre: i32) -> Vector {
        let m = self.simd.mul(a, w_over_p);
        self.sub(self.mul_high(a, w), self.mul_high(m, self.splat(self.p)))
    }

    #[inline(always)]
    fn reduce(&self, a: Vector, _centre: i32) -> Vector {
        a
    }

    #[inline(always)]
    fn canonical(&self, a: Vector) -> Vector {
        debug_assert!(self.within(a, 1, 1));
        a
    }

    #[inline(always)]
    fn within(&self, a: Vector, _centre: i32, _radius: i32) -> bool {
        self.simd.greater(a, self.splat(self.p - 1)) == 0
    }

    #[inline(always)]
    fn product(&self, a: Vector, b: Vector) -> Vector {
        leaf_product(self, a, b)
    }

    #[inline(always)]
    fn zip(&self, a: Vector, b: Vector) -> [Vector; 2] {
        self.simd.zip(a, b)
    }

    #[inline(always)]
    fn unzip(&self, a: Vector, b: Vector) -> [Vector; 2] {
        self.simd.unzip(a, b)
    }
}

impl Field for Full {
    type Sum = Vector;

    #[inline(always)]
    fn empty_sum(&self) -> Vector {
        self.splat(0)
    }

    #[inline(always)]
    fn left_factor(&self, a: Vector) -> Vector {
        a
    }

    #[inline(always)]
    fn right_factor(&self, b: Vector) -> Vector {
        b
    }

    #[inline(always)]
    fn accumulate(&self, sum: Vector, a: Vector, b: [Vector; 2], turn: usize) -> Vector {
        let b = self.simd.window(b[0], b[1], 8 - turn);
        self.add(sum, self.mul(a, [b, self.simd.mul(b, self.splat(self.p_inverse))], 1))
    }

    #[inline(always)]
    fn finish(&self, sum: Vector) -> Vector {
        sum
    }
}
