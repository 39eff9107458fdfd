//! Sums of products of 32-bit residues, in 64-bit lanes.

use super::{Octet, Sums, lanes, vector_at};
use crate::arch::{Lanes64, Token};
use crate::modular::Modulus;

/// For 2 ≤ m ≤ 2^32.
#[derive(Clone, Copy)]
pub(super) struct Halves<S> {
    simd: S,
    max: u64,
    /// 1, 2^32 and 2^64 mod m, each with that times 2^32 over m.
    weights: [[u64; 2]; 3],
}

impl<S: Lanes64> Halves<S> {
    #[inline]
    pub(super) fn new(simd: S, modulus: Modulus) -> Self {
        // Long division of 1 by m, in digits of 32 bits, leaves the weights as its remainders.
        let (m, digits) = (modulus.max() + 1, modulus.fraction(1));
        let (second, third) = ((1 << 32) - (digits >> 32) * m, digits.wrapping_mul(m).wrapping_neg());
        let weights =
            [[1, digits >> 32], [second, digits & 0xffff_ffff], [third, modulus.fraction(third) >> 32]];
        Self { simd, max: modulus.max(), weights }
    }

    /// `RUN` products must fit in a word.
    #[inline(always)]
    fn add_in_runs<const RUN: usize>(&self, sum: &mut [[S::Words; 2]; 4], a: &Octet, b: &[Octet; 2]) {
        let simd = self.simd;
        unrolled!(for part in 0..8 / lanes::<S>() => {
            let ([whole, highs], mut run) = (&mut sum[part], simd.splat_word(0));
            for (turn, &factor) in a.iter().enumerate() {
                let window = vector_at::<S>(b.as_flattened(), 8 - turn + part * lanes::<S>());
                run = simd.add_words(run, simd.mul_halves(simd.splat_word(factor), window));
                if turn % RUN == RUN - 1 {
                    (*whole, *highs) = (simd.add_words(*whole, run), simd.add_words(*highs, simd.high32(run)));
                    run = simd.splat_word(0);
                }
            }
        });
    }
}

impl<S: Lanes64> Sums for Halves<S> {
    /// For each vector of an octet, its sum S mod 2^64, and the sum H of the high halves of what was
    /// added. The low halves add up to under 2^64, so they are S − H·2^32 mod 2^64, and S is known.
    type Sum = [[S::Words; 2]; 4];

    #[inline(always)]
    fn token(&self) -> impl Token {
        self.simd
    }

    #[inline(always)]
    fn start(&self, first: &Octet) -> Self::Sum {
        let mut sum = [[self.simd.splat_word(0); 2]; 4];
        unrolled!(for part in 0..8 / lanes::<S>() => {
            sum[part][0] = vector_at::<S>(first, part * lanes::<S>());
        });
        sum
    }

    #[inline(always)]
    fn add_tile(&self, sum: &mut Self::Sum, a: &Octet, b: &[Octet; 2]) {
        match self.max >> 30 {
            0 => self.add_in_runs::<8>(sum, a, b),
            1 => self.add_in_runs::<4>(sum, a, b),
            _ => self.add_in_runs::<1>(sum, a, b),
        }
    }

    /// Shoup's product takes each 32-bit digit times its weight to [0, 2m).
    #[inline(always)]
    fn finish(&self, sum: Self::Sum) -> Octet {
        let (simd, mut out) = (self.simd, [0; 8]);
        unrolled!(for part in 0..8 / lanes::<S>() => {
            let [whole, highs] = sum[part];
            let top = simd.add_words(highs, simd.low32(simd.sub_words(simd.high32(whole), highs)));
            let mut rest = simd.splat_word(0);
            for (digit, [weight, fraction]) in [whole, top, simd.high32(top)].into_iter().zip(self.weights) {
                let quotient = simd.high32(simd.mul_halves(digit, simd.splat_word(fraction)));
                let multiple = simd.add_words(simd.mul_halves(quotient, simd.splat_word(self.max)), quotient);
                rest = simd.add_words(rest, simd.sub_words(simd.mul_halves(digit, simd.splat_word(weight)), multiple));
            }
            for multiple in [4, 2, 1] {
                rest = simd.fold_words(rest, simd.splat_word(multiple * (self.max + 1)));
            }
            out[part * lanes::<S>()..][..lanes::<S>()].copy_from_slice(bytemuck::cast_slice(&[rest]));
        });
        out
    }
}
