//! Sums of products of 52-bit digits, with IFMA.

use std::hint::black_box;

use bytemuck::cast;

use super::{Octet, Sums};
use crate::arch::Token;
use crate::arch::avx512::{Avx512, Vector};
use crate::modular::Modulus;

/// Reduces Σ digit·weight mod any m, for up to four weights under m and digits under 2^49.
#[derive(Clone, Copy)]
pub(crate) struct Fractions<const K: usize> {
    simd: Avx512,
    /// m mod 2^64.
    modulus: u64,
    weights: [u64; K],
    /// Each weight over m, cut to 52 bits.
    fractions: [u64; K],
}

impl<const K: usize> Fractions<K> {
    #[inline]
    pub(crate) fn new(simd: Avx512, modulus: Modulus, weights: [u64; K]) -> Self {
        let fractions = weights.map(|weight| modulus.fraction(weight) >> 12);
        Self { simd, modulus: modulus.get() as u64, weights, fractions }
    }

    /// The fractions fall short of the true quotient by under 1/2. With the estimate rounded to the
    /// nearest integer, the remainder lies in [0, m) if that rounded down, and in [−m/2, m/2) if it
    /// rounded up; either way its low 64 bits determine it.
    #[inline(always)]
    pub(crate) fn reduce(&self, digits: [Vector; K]) -> Vector {
        let simd = self.simd;
        let (m, half) = (simd.splat(self.modulus), simd.splat(1 << 51));
        let (mut sum, mut whole, mut fraction) = (simd.splat(0), simd.splat(0), half);
        unrolled!(for k in 0..K => {
            debug_assert_eq!(simd.greater(digits[k], simd.splat((1 << 49) - 1)), 0);
            sum = simd.add(sum, simd.mul(digits[k], simd.splat(self.weights[k])));
            whole = simd.add_high52(whole, digits[k], simd.splat(self.fractions[k]));
            fraction = simd.add_low52(fraction, digits[k], simd.splat(self.fractions[k]));
        });
        let remainder = simd.sub(sum, simd.mul(simd.add(whole, simd.shr(fraction, simd.splat(52))), m));
        let rounded_up = simd.equal(simd.and(fraction, half), simd.splat(0));
        simd.add_where(rounded_up & simd.greater(remainder, simd.splat(u64::MAX / 2)), remainder, m)
    }
}

/// For 2 ≤ m ≤ 2^52, or if `WIDE` for any m ≥ 2, whose residues then have a second digit of 12 bits.
#[derive(Clone, Copy)]
pub(super) struct Ifma<const WIDE: bool>(Fractions<3>);

impl<const WIDE: bool> Ifma<WIDE> {
    #[inline]
    pub(super) fn new(simd: Avx512, modulus: Modulus) -> Self {
        // Long division of 1 by m ≥ 2, in digits of 48 bits, leaves the weights as its remainders.
        let (m, mut weights, mut fractions) = (modulus.get() as u64, [1u64; 3], [0u64; 3]);
        for k in 0..3 {
            if k > 0 {
                weights[k] = (weights[k - 1] << 48).wrapping_sub(m.wrapping_mul(fractions[k - 1] >> 4));
            }
            fractions[k] = modulus.fraction(weights[k]) >> 12;
        }
        Self(Fractions { simd, modulus: m, weights, fractions })
    }

    /// The bits of `a` from `start` up to `end`, moved to begin at bit `to`.
    #[inline(always)]
    fn bits(&self, a: Vector, start: u64, end: u64, to: u64) -> Vector {
        let simd = self.0.simd;
        simd.shl(simd.shr(simd.and(a, simd.splat(u64::MAX >> (64 - end))), simd.splat(start)), simd.splat(to))
    }
}

impl<const WIDE: bool> Sums for Ifma<WIDE> {
    /// Sums of weight 1, 2^52 and 2^104, each in parts so that their chains overlap. A product adds
    /// at most three digits to each weight, which for 2^10 products is under 2^64 − 2^62.
    type Sum = [[Vector; 4]; 3];

    #[inline(always)]
    fn token(&self) -> impl Token {
        self.0.simd
    }

    #[inline(always)]
    fn start(&self, first: &Octet) -> Self::Sum {
        let mut sum = [[self.0.simd.splat(0); 4]; 3];
        sum[0][0] = cast(*first);
        if WIDE {
            (sum[0][0], sum[1][0]) = (self.bits(sum[0][0], 0, 52, 0), self.bits(sum[0][0], 52, 64, 0));
        }
        sum
    }

    #[inline(always)]
    fn add_tile(&self, [low, middle, high]: &mut Self::Sum, a: &Octet, b: &[Octet; 2]) {
        // A broadcast from memory is free, but the compiler would shuffle registers instead.
        let (simd, a) = (self.0.simd, black_box(a));
        unrolled!(for turn in 0..8 => {
            let (x, y) = (simd.splat(a[turn]), simd.window(cast(b[0]), cast(b[1]), 8 - turn));
            let part = if WIDE { 0 } else { turn % 4 };
            low[part] = simd.add_low52(low[part], x, y);
            middle[part] = simd.add_high52(middle[part], x, y);
            if WIDE {
                let (x_top, y_top) = (self.bits(x, 52, 64, 0), self.bits(y, 52, 64, 0));
                middle[1] = simd.add_low52(middle[1], x, y_top);
                middle[2] = simd.add_low52(middle[2], x_top, y);
                high[0] = simd.add_high52(high[0], x, y_top);
                high[1] = simd.add_high52(high[1], x_top, y);
                high[2] = simd.add_low52(high[2], x_top, y_top);
            }
        });
    }

    /// The sum is under 2^139, and is cut into digits of 48 bits.
    #[inline(always)]
    fn finish(&self, sum: Self::Sum) -> Octet {
        let (simd, mut carry) = (self.0.simd, self.0.simd.splat(0));
        let mut totals = [carry; 3];
        for k in 0..3 {
            let [a, b, c, d] = sum[k];
            totals[k] = simd.add(simd.add(simd.add(a, b), simd.add(c, d)), carry);
            carry = self.bits(totals[k], 52, 64, 0);
        }
        let [low, middle, high] = totals;
        cast(self.0.reduce([
            self.bits(low, 0, 48, 0),
            simd.or(self.bits(low, 48, 52, 0), self.bits(middle, 0, 44, 4)),
            simd.or(self.bits(middle, 44, 52, 0), self.bits(high, 0, 64, 8)),
        ]))
    }
}
