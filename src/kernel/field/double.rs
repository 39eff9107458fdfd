//! Integers held in doubles, with a fused multiply–add. Primes are under 2^50, so a value
//! in [−4p, 4p] is under 2^52 in size and every sum and difference is exact.

use bytemuck::cast;

use super::{Field, LaneArithmetic, Twiddle, Twiddles, leaf_product};
use crate::arch::{DoubleLanes, ROUNDER, StandardFloats};

/// An integer under 2^52 added to this is the low bits of the double.
pub(crate) const MANTISSA: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub(crate) struct Double<S> {
    simd: S,
    p: f64,
    reciprocal: f64,
}

impl<S: DoubleLanes> Double<S> {
    /// a − p·round(x·y), exact if the result is under 2^53 in size. |x·y| must be under 2^51.
    #[inline(always)]
    pub(crate) fn remove_multiple(&self, a: S::Doubles, x: S::Doubles, y: S::Doubles) -> S::Doubles {
        self.simd.neg_mul_add(self.simd.round_product(x, y), self.simd.splat(self.p), a)
    }

    /// The residue nearest zero, give or take |a|/2^52.
    #[inline(always)]
    pub(crate) fn nearest(&self, a: S::Doubles) -> S::Doubles {
        self.remove_multiple(a, a, self.simd.splat(self.reciprocal))
    }
}

impl<S: DoubleLanes> LaneArithmetic for Double<S> {
    type Token = S;
    type Lane = u64;
    type Vector = S::Doubles;
    type Block = S::WordBlock;

    const BITS: u32 = 50;
    const HEADROOM: i32 = 4;
    const SUM_SHIFT: u32 = 0;
    const HAS_SLOW_PRODUCTS: bool = true;

    fn new(simd: S, p: u64) -> Self {
        assert!((2..1 << Self::BITS).contains(&p));
        Self { simd, p: p as f64, reciprocal: 1.0 / p as f64 }
    }

    #[inline(always)]
    fn token(&self) -> S {
        self.simd
    }

    fn modulus(&self) -> u64 {
        self.p as u64
    }

    /// The multiplier nearest zero, so the quotient is at most 1/2 and within 2^−55 of the truth.
    #[inline(always)]
    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        let w = f64::from_bits(w | MANTISSA.to_bits()) - MANTISSA;
        // A branch here would go each way at random.
        let w = w - self.p * f64::from(u8::from(2.0 * w > self.p));
        [w.to_bits(), (w / self.p).to_bits()]
    }

    #[inline(always)]
    fn splat(&self, lane: u64) -> S::Doubles {
        debug_assert!(StandardFloats::are_in_force());
        self.simd.splat(f64::from_bits(lane))
    }

    #[inline(always)]
    fn add(&self, a: S::Doubles, b: S::Doubles) -> S::Doubles {
        self.simd.add(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: S::Doubles, b: S::Doubles) -> S::Doubles {
        self.simd.sub(a, b)
    }

    #[inline(always)]
    fn shift(&self, a: S::Doubles, _multiple: i32) -> S::Doubles {
        a
    }

    /// For |a| < 2^52 the stored quotient errs by at most 1/8 of a·w/p, and a rounding of the product by
    /// 1/8 more, so q is within 3/4 and the result at most 3p/4 in size; for |a| < 2^51, at most 5p/8.
    /// high − excess is a·w exactly, with |excess| ≤ 2^47, so high − q·p is exact too.
    #[inline(always)]
    fn mul(&self, a: S::Doubles, [w, w_quotient]: Twiddles<Self>, _centre: i32) -> S::Doubles {
        let simd = self.simd;
        let high = simd.mul(a, w);
        let excess = simd.neg_mul_add(a, w, high);
        simd.sub(self.remove_multiple(high, a, w_quotient), excess)
    }

    /// At most (p + 1)/2 in size.
    #[inline(always)]
    fn reduce(&self, a: S::Doubles, _centre: i32) -> S::Doubles {
        debug_assert!(self.within(a, 4, 4));
        self.nearest(a)
    }

    #[inline(always)]
    fn canonical(&self, a: S::Doubles) -> S::Doubles {
        debug_assert!(self.simd.all_within(a, self.simd.splat(self.p - 1.0)));
        self.simd.add(a, self.simd.where_negative(a, self.simd.splat(self.p)))
    }

    #[inline(always)]
    fn within(&self, a: S::Doubles, _centre: i32, radius: i32) -> bool {
        self.simd.all_within(a, self.simd.splat(f64::from(radius) * self.p))
    }

    #[inline(always)]
    fn import(&self, integers: S::Doubles) -> S::Doubles {
        let (simd, mantissa) = (self.simd, self.simd.splat(MANTISSA));
        simd.sub(cast(simd.xor(cast(integers), cast(mantissa))), mantissa)
    }

    #[inline(always)]
    fn export(&self, a: S::Doubles) -> S::Doubles {
        let (simd, mantissa) = (self.simd, self.simd.splat(MANTISSA));
        cast(simd.xor(cast(simd.add(a, mantissa)), cast(mantissa)))
    }

    #[inline(always)]
    fn product(&self, a: S::Doubles, b: S::Doubles) -> S::Doubles {
        leaf_product(self, a, b)
    }

    #[inline(always)]
    fn zip(&self, a: S::Doubles, b: S::Doubles) -> [S::Doubles; 2] {
        cast(self.simd.zip_words(cast(a), cast(b)))
    }

    #[inline(always)]
    fn unzip(&self, a: S::Doubles, b: S::Doubles) -> [S::Doubles; 2] {
        cast(self.simd.unzip_words(cast(a), cast(b)))
    }
}

impl<S: DoubleLanes> Field for Double<S> {
    /// `ROUNDER`·p plus the products, rounded at each step, and what that rounding lost.
    type Sum = [S::Doubles; 2];

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        // Adding to −0 is the identity, so the compiler drops the first addition.
        [self.simd.splat(ROUNDER * self.p), self.simd.splat(-0.0)]
    }

    #[inline(always)]
    fn left_factor(&self, a: S::Doubles) -> S::Doubles {
        self.reduce(a, 1)
    }

    /// At most 3p/4 in size, and (p + 1)/2 if a sum has eight terms.
    #[inline(always)]
    fn right_factor(&self, b: S::Doubles) -> S::Doubles {
        const { assert!(Self::LANES == 4 || Self::LANES == 8) };
        if Self::LANES == 4 { b } else { self.nearest(b) }
    }

    /// The products add up to at most 2(p + 1)², which for a prime under 2^50 is under (2^51 − 16)·p. So
    /// `next` and `high` lie between 2^52·p and twice that. Their difference is exact, and each adds at
    /// most p and at most 2^49 to `low`, exactly.
    #[inline(always)]
    fn accumulate(
        &self,
        [high, low]: Self::Sum,
        a: S::Doubles,
        b: [S::Doubles; 2],
        turn: usize,
    ) -> Self::Sum {
        let simd = self.simd;
        let b = cast(simd.window32(cast(b[0]), cast(b[1]), 2 * (Self::LANES - turn)));
        let next = simd.mul_add(a, b, high);
        [next, simd.add(low, simd.mul_add(a, b, simd.sub(high, next)))]
    }

    /// A double from 2^52 on is an integer, and this one is within 3/2 of high/p. With `low`, what
    /// that leaves is under 10p and under 2^53 in size.
    #[inline(always)]
    fn finish(&self, [high, low]: Self::Sum) -> S::Doubles {
        let simd = self.simd;
        let q = simd.mul(high, simd.splat(self.reciprocal));
        self.nearest(simd.add(simd.neg_mul_add(q, simd.splat(self.p), high), low))
    }
}
