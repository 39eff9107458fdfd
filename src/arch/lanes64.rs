//! Vectors of 64-bit words. No instruction multiplies them in full, so products are made of halves.

use std::hint::select_unpredictable;

use super::token::{Portable, Token};

/// Vectors of unsigned 64-bit lanes. Arithmetic wraps.
pub(crate) trait Lanes64: Token {
    type Words: bytemuck::Pod + Send + Sync;
    /// A vector in memory, with no alignment.
    type WordBlock: bytemuck::Pod + Send + Sync + AsRef<[u64]> + AsMut<[u64]>;

    fn splat_word(self, x: u64) -> Self::Words;
    fn add_words(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn sub_words(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// a − b, plus `m` where that is negative.
    fn sub_mod(self, a: Self::Words, b: Self::Words, m: Self::Words) -> Self::Words;
    fn all_at_most(self, a: Self::Words, b: Self::Words) -> bool;
    fn low32(self, a: Self::Words) -> Self::Words;
    fn high32(self, a: Self::Words) -> Self::Words;
    /// The products of the low halves.
    fn mul_halves(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// a[0]·b[0] + a[1]·b[1] mod 2^64.
    fn dot_low(self, a: [Self::Words; 2], b: [Self::Words; 2]) -> Self::Words;
    /// The lanes of `a` and `b` in turn.
    fn zip_words(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
    /// Undoes [`Self::zip_words`].
    fn unzip_words(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];

    /// From [0, 2m) to [0, m), for m ≤ 2^63.
    #[inline(always)]
    fn fold_words(self, a: Self::Words, m: Self::Words) -> Self::Words {
        self.sub_mod(a, m, m)
    }

    /// ⌊a·b / 2^64⌋. A product of halves leaves room to add two halves, so no sum overflows.
    #[inline(always)]
    fn mul_high(self, a: Self::Words, b: Self::Words) -> Self::Words {
        let (a_high, b_high) = (self.high32(a), self.high32(b));
        let first = self.add_words(self.mul_halves(a_high, b), self.high32(self.mul_halves(a, b)));
        let second = self.add_words(self.mul_halves(a, b_high), self.low32(first));
        let carries = self.add_words(self.high32(first), self.high32(second));
        self.add_words(self.mul_halves(a_high, b_high), carries)
    }

    /// a·b / 2^64, short by less than 3.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn mul_high_roughly(self, a: Self::Words, b: Self::Words) -> Self::Words {
        high_by_three_products(self, a, b)
    }
}

/// [`Lanes64::mul_high_roughly`]: one product of halves is left out, and two are rounded down.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn high_by_three_products<S: Lanes64>(simd: S, a: S::Words, b: S::Words) -> S::Words {
    let (a_high, b_high) = (simd.high32(a), simd.high32(b));
    let (first, second) = (simd.mul_halves(a_high, b), simd.mul_halves(a, b_high));
    let middle = simd.add_words(simd.high32(first), simd.high32(second));
    simd.add_words(simd.mul_halves(a_high, b_high), middle)
}

/// Defines methods on two plain words, each from its value in lane `$i`.
macro_rules! each_lane {
    ($i:ident: $(fn $name:ident($($argument:ident: $type:ty),*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> Pair {
            let lane = |$i: usize| $body;
            [lane(0), lane(1)]
        }
    )*};
}

type Pair = [u64; 2];

impl Lanes64 for Portable {
    type Words = Pair;
    type WordBlock = Pair;

    each_lane! { i:
        fn add_words(a: Pair, b: Pair) = a[i].wrapping_add(b[i]);
        fn sub_words(a: Pair, b: Pair) = a[i].wrapping_sub(b[i]);
        fn sub_mod(a: Pair, b: Pair, m: Pair) = a[i].wrapping_sub(b[i]).wrapping_add(select_unpredictable(a[i] < b[i], m[i], 0));
        fn low32(a: Pair) = a[i] & 0xffff_ffff;
        fn high32(a: Pair) = a[i] >> 32;
        fn mul_halves(a: Pair, b: Pair) = (a[i] & 0xffff_ffff) * (b[i] & 0xffff_ffff);
        fn dot_low(a: [Pair; 2], b: [Pair; 2]) = a[0][i].wrapping_mul(b[0][i]).wrapping_add(a[1][i].wrapping_mul(b[1][i]));
        fn mul_high(a: Pair, b: Pair) = a[i].carrying_mul(b[i], 0).1;
    }

    #[inline(always)]
    fn splat_word(self, x: u64) -> Pair {
        [x; 2]
    }

    #[inline(always)]
    fn all_at_most(self, a: Pair, b: Pair) -> bool {
        a[0] <= b[0] && a[1] <= b[1]
    }

    #[inline(always)]
    fn zip_words(self, a: Pair, b: Pair) -> [Pair; 2] {
        [[a[0], b[0]], [a[1], b[1]]]
    }

    #[inline(always)]
    fn unzip_words(self, a: Pair, b: Pair) -> [Pair; 2] {
        self.zip_words(a, b)
    }
}
