//! Plain 64-bit arithmetic for primes under 2^60, two values at a time.

use std::hint::select_unpredictable;

use super::{Field, LaneArithmetic, Twiddle, Twiddles, inverse_mod_word, leaf_product, quotient};
use crate::arch::{Lanes64, Portable};

type Pair = [u64; 2];

#[derive(Clone, Copy)]
pub(crate) struct Scalar {
    p: u64,
    p_inverse: u64,
}

#[inline(always)]
fn each(lane: impl Fn(usize) -> u64) -> Pair {
    [lane(0), lane(1)]
}

#[inline(always)]
fn mul_high(a: u64, b: u64) -> u64 {
    a.carrying_mul(b, 0).1
}

/// Subtracts `step` where that leaves a lane non-negative.
#[inline(always)]
fn fold(a: Pair, step: u64) -> Pair {
    each(|i| select_unpredictable(a[i] < step, a[i], a[i].wrapping_sub(step)))
}

impl LaneArithmetic for Scalar {
    type Token = Portable;
    type Lane = u64;
    type Vector = Pair;
    type Block = Pair;

    const BITS: u32 = 60;
    const HEADROOM: i32 = 4;
    const SUM_SHIFT: u32 = 64;

    fn new(_: Portable, p: u64) -> Self {
        assert!((2..1 << Self::BITS).contains(&p));
        Self { p, p_inverse: inverse_mod_word(p) }
    }

    #[inline(always)]
    fn token(&self) -> Portable {
        Portable
    }

    fn modulus(&self) -> u64 {
        self.p
    }

    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        [w, quotient(w, 64, self.p)]
    }

    #[inline(always)]
    fn splat(&self, lane: u64) -> Pair {
        [lane; 2]
    }

    #[inline(always)]
    fn add(&self, a: Pair, b: Pair) -> Pair {
        Portable.add_words(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: Pair, b: Pair) -> Pair {
        Portable.sub_words(a, b)
    }

    #[inline(always)]
    fn shift(&self, a: Pair, multiple: i32) -> Pair {
        self.add(a, [self.p.wrapping_mul(multiple as u64); 2])
    }

    /// For any 64-bit a, q falls short of a·w/p by less than 2, so a·w − q·p lies in [0, 2p) (Shoup).
    #[inline(always)]
    fn mul(&self, a: Pair, [w, w_quotient]: Twiddles<Self>, centre: i32) -> Pair {
        let product = each(|i| {
            a[i].wrapping_mul(w[i]).wrapping_sub(mul_high(a[i], w_quotient[i]).wrapping_mul(self.p))
        });
        self.shift(product, centre - 1)
    }

    #[inline(always)]
    fn reduce(&self, a: Pair, centre: i32) -> Pair {
        debug_assert!(self.within(a, 4, 4));
        self.shift(fold(fold(a, 4 * self.p), 2 * self.p), centre - 1)
    }

    #[inline(always)]
    fn canonical(&self, a: Pair) -> Pair {
        debug_assert!(self.within(a, 1, 1));
        fold(a, self.p)
    }

    #[inline(always)]
    fn within(&self, a: Pair, centre: i32, radius: i32) -> bool {
        let [x, y] = self.shift(a, radius - centre);
        x.max(y) <= self.p.wrapping_mul(2 * radius as u64)
    }

    #[inline(always)]
    fn product(&self, a: Pair, b: Pair) -> Pair {
        leaf_product(self, a, b)
    }

    #[inline(always)]
    fn zip(&self, a: Pair, b: Pair) -> [Pair; 2] {
        Portable.zip_words(a, b)
    }

    #[inline(always)]
    fn unzip(&self, a: Pair, b: Pair) -> [Pair; 2] {
        Portable.unzip_words(a, b)
    }
}

impl Field for Scalar {
    type Sum = [u128; 2];

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        [0; 2]
    }

    #[inline(always)]
    fn left_factor(&self, a: Pair) -> Pair {
        a
    }

    #[inline(always)]
    fn right_factor(&self, b: Pair) -> Pair {
        b
    }

    #[inline(always)]
    fn accumulate(&self, sum: Self::Sum, a: Pair, b: [Pair; 2], turn: usize) -> Self::Sum {
        let b = if turn == 0 { b[1] } else { [b[0][1], b[1][0]] };
        [sum[0] + u128::from(a[0]) * u128::from(b[0]), sum[1] + u128::from(a[1]) * u128::from(b[1])]
    }

    /// Montgomery's reduction. Two products of 8p by 2p, over 2^64, are under 2p; less a correction
    /// under p, and plus p, that lies in (0, 3p).
    #[inline(always)]
    fn finish(&self, sum: Self::Sum) -> Pair {
        let correction = each(|i| mul_high((sum[i] as u64).wrapping_mul(self.p_inverse), self.p));
        fold(each(|i| (sum[i] >> 64) as u64 + self.p - correction[i]), self.p)
    }
}
