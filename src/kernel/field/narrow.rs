//! 32-bit lanes for primes under 2^30, so that 4p < 2^32.
//!
//! With 31 bits only 2p < 2^32, and every value is a residue in [0, p), whatever its centre and radius.

use super::{Field, LaneArithmetic, Twiddle, Twiddles, inverse_mod_word, quotient};
use crate::arch::Lanes32;

#[derive(Clone, Copy)]
pub(crate) struct Narrow<S, const BITS: u32 = 30> {
    simd: S,
    p: u32,
    p_inverse: u32,
}

impl<S: Lanes32, const BITS: u32> Narrow<S, BITS> {
    const IS_LAZY: bool = BITS == 30;

    #[inline(always)]
    fn add_multiple(&self, a: S::Vector, multiple: i32) -> S::Vector {
        self.simd.add32(a, self.splat(self.p.wrapping_mul(multiple as u32)))
    }

    /// Subtracts `multiple`·p where that leaves a lane non-negative; elsewhere it wraps and loses.
    #[inline(always)]
    fn fold(&self, a: S::Vector, multiple: i32) -> S::Vector {
        self.simd.min32(a, self.add_multiple(a, -multiple))
    }

    /// Montgomery's reduction of the 64-bit values of the even and the odd lanes. Their high halves are
    /// under 4p, or under p if not lazy; reduced, and less a correction under p, they lie in (−p, 2p).
    #[inline(always)]
    fn montgomery(&self, [even, odd]: [S::Vector; 2]) -> S::Vector {
        let simd = self.simd;
        let (p, p_inverse) = (self.splat(self.p), self.splat(self.p_inverse));
        let even_correction = simd.mul_even(simd.mul_even(even, p_inverse), p);
        let odd_correction = simd.mul_even(simd.mul_even(odd, p_inverse), p);
        let high = self.reduce(simd.high_halves(even, odd), 1);
        self.fold(simd.sub32(high, simd.high_halves(even_correction, odd_correction)), -1)
    }
}

impl<S: Lanes32, const BITS: u32> LaneArithmetic for Narrow<S, BITS> {
    type Token = S;
    type Lane = u32;
    type Vector = S::Vector;
    type Block = S::Block;

    const BITS: u32 = BITS;
    const HEADROOM: i32 = 2;
    const SUM_SHIFT: u32 = 32;
    const HAS_LONG_BUTTERFLIES: bool = !Self::IS_LAZY;

    fn new(simd: S, p: u64) -> Self {
        assert!((2..1 << Self::BITS).contains(&p));
        Self { simd, p: p as u32, p_inverse: inverse_mod_word(p) as u32 }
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
    fn splat(&self, lane: u32) -> S::Vector {
        self.simd.splat32(lane)
    }

    #[inline(always)]
    fn add(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        let sum = self.simd.add32(a, b);
        if Self::IS_LAZY { sum } else { self.fold(sum, 1) }
    }

    #[inline(always)]
    fn sub(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        let difference = self.simd.sub32(a, b);
        if Self::IS_LAZY { difference } else { self.fold(difference, -1) }
    }

    #[inline(always)]
    fn shift(&self, a: S::Vector, multiple: i32) -> S::Vector {
        if Self::IS_LAZY { self.add_multiple(a, multiple) } else { a }
    }

    /// For any 32-bit a, q falls short of a·w/p by less than 2, so a·w − q·p lies in [0, 2p) (Shoup).
    #[inline(always)]
    fn mul(&self, a: S::Vector, [w, w_quotient]: Twiddles<Self>, centre: i32) -> S::Vector {
        let simd = self.simd;
        let odd = simd.mul_even(simd.odd_lanes(a), simd.odd_lanes(w_quotient));
        let q = simd.high_halves(simd.mul_even(a, w_quotient), odd);
        let product = simd.sub32(simd.mul32(a, w), simd.mul32(q, self.splat(self.p)));
        if Self::IS_LAZY { self.shift(product, centre - 1) } else { self.fold(product, 1) }
    }

    #[inline(always)]
    fn reduce(&self, a: S::Vector, centre: i32) -> S::Vector {
        debug_assert!(self.within(a, 2, 2));
        if Self::IS_LAZY { self.shift(self.fold(a, 2), centre - 1) } else { a }
    }

    #[inline(always)]
    fn canonical(&self, a: S::Vector) -> S::Vector {
        debug_assert!(self.within(a, 1, 1));
        if Self::IS_LAZY { self.fold(a, 1) } else { a }
    }

    /// The top of the range is excluded: `fold` would leave 4p at 2p, outside [0, 2p).
    #[inline(always)]
    fn within(&self, a: S::Vector, centre: i32, radius: i32) -> bool {
        let width = if Self::IS_LAZY { 2 * radius as u32 } else { 1 };
        self.simd.all_at_most32(self.shift(a, radius - centre), self.splat(width * self.p - 1))
    }

    #[inline(always)]
    fn product(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        let simd = self.simd;
        self.montgomery([simd.mul_even(a, b), simd.mul_even(simd.odd_lanes(a), simd.odd_lanes(b))])
    }

    #[inline(always)]
    fn zip(&self, a: S::Vector, b: S::Vector) -> [S::Vector; 2] {
        self.simd.zip32(a, b)
    }

    #[inline(always)]
    fn unzip(&self, a: S::Vector, b: S::Vector) -> [S::Vector; 2] {
        self.simd.unzip32(a, b)
    }
}

impl<S: Lanes32> Field for Narrow<S> {
    /// 64-bit sums for the even lanes and for the odd ones.
    type Sum = [S::Vector; 2];

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        [self.zero(0); 2]
    }

    #[inline(always)]
    fn left_factor(&self, a: S::Vector) -> S::Vector {
        self.canonical(self.reduce(a, 1))
    }

    #[inline(always)]
    fn right_factor(&self, b: S::Vector) -> S::Vector {
        self.canonical(b)
    }

    /// Sixteen products of residues are under 16p² < 2^64.
    #[inline(always)]
    fn accumulate(&self, [even, odd]: Self::Sum, a: S::Vector, b: [S::Vector; 2], turn: usize) -> Self::Sum {
        let simd = self.simd;
        let start = Self::LANES - turn;
        // The odd lanes of one turn are the even lanes of the turn before, so each window serves twice.
        let b_odd = if turn == 0 { simd.odd_lanes(b[1]) } else { simd.window32(b[0], b[1], start + 1) };
        [
            simd.add64(even, simd.mul_even(a, simd.window32(b[0], b[1], start))),
            simd.add64(odd, simd.mul_even(simd.odd_lanes(a), b_odd)),
        ]
    }

    /// The high halves are under 16p²/2^32 < 4p.
    #[inline(always)]
    fn finish(&self, sum: Self::Sum) -> S::Vector {
        self.montgomery(sum)
    }
}
