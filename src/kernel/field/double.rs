//! Four lanes of integers held in doubles, with AVX2 and FMA. Primes are under 2^50, so a value
//! in [−4p, 4p] is under 2^52 in size and every sum and difference is exact.

use bytemuck::cast;

use super::{Field, LaneArithmetic, Twiddle, Twiddles, leaf_product};
use crate::arch::avx2::{Avx2, Doubles};
use crate::arch::{Lanes32, Lanes64};

/// Adding this to a number under 2^51 in size rounds it to an integer.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;
/// An integer under 2^52 added to this is the low bits of the double.
pub(crate) const MANTISSA: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub(crate) struct Double {
    simd: Avx2,
    p: f64,
    reciprocal: f64,
}

impl Double {
    /// a − p·round(x·y), exact if the result is under 2^53 in size. |x·y| must be under 2^51.
    #[inline(always)]
    fn remove_multiple(&self, a: Doubles, x: Doubles, y: Doubles) -> Doubles {
        let simd = self.simd;
        let q = simd.sub(simd.mul_add(x, y, simd.splat(ROUNDER)), simd.splat(ROUNDER));
        simd.neg_mul_add(q, simd.splat(self.p), a)
    }

    /// The residue nearest zero, give or take |a|/2^53.
    #[inline(always)]
    pub(crate) fn nearest(&self, a: Doubles) -> Doubles {
        self.remove_multiple(a, a, self.simd.splat(self.reciprocal))
    }
}

impl LaneArithmetic for Double {
    type Token = Avx2;
    type Lane = u64;
    type Vector = Doubles;
    type Block = [u64; 4];

    const BITS: u32 = 50;
    const HEADROOM: i32 = 4;
    const SUM_SHIFT: u32 = 0;

    fn new(simd: Avx2, p: u64) -> Self {
        assert!((2..1 << Self::BITS).contains(&p));
        Self { simd, p: p as f64, reciprocal: 1.0 / p as f64 }
    }

    #[inline(always)]
    fn token(&self) -> Avx2 {
        self.simd
    }

    fn modulus(&self) -> u64 {
        self.p as u64
    }

    /// The multiplier nearest zero, so the quotient is at most 1/2 and within 2^−55 of the truth.
    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        let w = w as i64 as f64;
        // A branch here would go each way at random.
        let w = w - self.p * f64::from(u8::from(2.0 * w > self.p));
        [w.to_bits(), (w / self.p).to_bits()]
    }

    #[inline(always)]
    fn splat(&self, lane: u64) -> Doubles {
        self.simd.splat(f64::from_bits(lane))
    }

    #[inline(always)]
    fn add(&self, a: Doubles, b: Doubles) -> Doubles {
        self.simd.add(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: Doubles, b: Doubles) -> Doubles {
        self.simd.sub(a, b)
    }

    #[inline(always)]
    fn shift(&self, a: Doubles, _multiple: i32) -> Doubles {
        a
    }

    /// For |a| < 2^52, q is within 1/2 + 2^52·2^−55 of a·w/p, so the result is at most 5p/8 in size.
    /// high + low is a·w exactly, with |low| ≤ 2^47, so high − q·p is exact too.
    #[inline(always)]
    fn mul(&self, a: Doubles, [w, w_quotient]: Twiddles<Self>, _centre: i32) -> Doubles {
        let simd = self.simd;
        let high = simd.mul(a, w);
        let low = simd.mul_sub(a, w, high);
        simd.add(self.remove_multiple(high, a, w_quotient), low)
    }

    /// At most (p + 1)/2 in size.
    #[inline(always)]
    fn reduce(&self, a: Doubles, _centre: i32) -> Doubles {
        debug_assert!(self.within(a, 4, 4));
        self.nearest(a)
    }

    #[inline(always)]
    fn canonical(&self, a: Doubles) -> Doubles {
        debug_assert!(self.simd.all_within(a, self.simd.splat(self.p - 1.0)));
        self.simd.add(a, self.simd.where_negative(a, self.simd.splat(self.p)))
    }

    #[inline(always)]
    fn within(&self, a: Doubles, _centre: i32, radius: i32) -> bool {
        self.simd.all_within(a, self.simd.splat(f64::from(radius) * self.p))
    }

    #[inline(always)]
    fn import(&self, integers: Doubles) -> Doubles {
        let (simd, mantissa) = (self.simd, self.simd.splat(MANTISSA));
        simd.sub(cast(simd.xor(cast(integers), cast(mantissa))), mantissa)
    }

    #[inline(always)]
    fn export(&self, a: Doubles) -> Doubles {
        let (simd, mantissa) = (self.simd, self.simd.splat(MANTISSA));
        cast(simd.xor(cast(simd.add(a, mantissa)), cast(mantissa)))
    }

    #[inline(always)]
    fn product(&self, a: Doubles, b: Doubles) -> Doubles {
        leaf_product(self, a, b)
    }

    #[inline(always)]
    fn zip(&self, a: Doubles, b: Doubles) -> [Doubles; 2] {
        cast(self.simd.zip_words(cast(a), cast(b)))
    }

    #[inline(always)]
    fn unzip(&self, a: Doubles, b: Doubles) -> [Doubles; 2] {
        cast(self.simd.unzip_words(cast(a), cast(b)))
    }
}

impl Field for Double {
    /// `ROUNDER`·p plus the products, rounded at each step, and what that rounding lost.
    type Sum = [Doubles; 2];

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        // Adding to −0 is the identity, so the compiler drops the first addition.
        [self.simd.splat(ROUNDER * self.p), self.simd.splat(-0.0)]
    }

    #[inline(always)]
    fn left_factor(&self, a: Doubles) -> Doubles {
        self.reduce(a, 1)
    }

    #[inline(always)]
    fn right_factor(&self, b: Doubles) -> Doubles {
        b
    }

    /// Four products of (p + 1)/2 by 5p/8 stay under 2^51·p, so `next` and `high` lie between 2^52·p
    /// and twice that. Their difference is exact, and each adds at most p to `low`, exactly.
    #[inline(always)]
    fn accumulate(&self, [high, low]: Self::Sum, a: Doubles, b: [Doubles; 2], turn: usize) -> Self::Sum {
        let simd = self.simd;
        let b = cast(simd.window32(cast(b[0]), cast(b[1]), 8 - 2 * turn));
        let next = simd.mul_add(a, b, high);
        [next, simd.add(low, simd.mul_add(a, b, simd.sub(high, next)))]
    }

    /// A double from 2^52 on is an integer, and this one is within 3/2 of high/p. With `low`, what
    /// that leaves is under 6p < 2^53 in size.
    #[inline(always)]
    fn finish(&self, [high, low]: Self::Sum) -> Doubles {
        let simd = self.simd;
        let q = simd.mul(high, simd.splat(self.reciprocal));
        self.nearest(simd.add(simd.neg_mul_add(q, simd.splat(self.p), high), low))
    }
}
