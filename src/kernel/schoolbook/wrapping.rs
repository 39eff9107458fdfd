//! Sums of products mod 2^64.

use super::{Octet, Sums, lanes, vector_at};
use crate::arch::{Lanes64, Token};

#[derive(Clone, Copy)]
pub(super) struct Wrapping<S>(pub(super) S);

impl<S: Lanes64> Sums for Wrapping<S> {
    type Sum = Octet;

    #[inline(always)]
    fn token(&self) -> impl Token {
        self.0
    }

    #[inline(always)]
    fn start(&self, first: &Octet) -> Octet {
        *first
    }

    #[inline(always)]
    fn add_tile(&self, sum: &mut Octet, a: &Octet, b: &[Octet; 2]) {
        let (simd, b) = (self.0, b.as_flattened());
        unrolled!(for part in 0..8 / lanes::<S>() => {
            let start = part * lanes::<S>();
            let mut total = vector_at::<S>(sum, start);
            unrolled!(for pair in 0..4 => {
                let factors = [simd.splat_word(a[2 * pair]), simd.splat_word(a[2 * pair + 1])];
                let windows = [vector_at::<S>(b, start + 8 - 2 * pair), vector_at::<S>(b, start + 7 - 2 * pair)];
                total = simd.add_words(total, simd.dot_low(factors, windows));
            });
            sum[start..][..lanes::<S>()].copy_from_slice(bytemuck::cast_slice(&[total]));
        });
    }

    #[inline(always)]
    fn finish(&self, sum: Octet) -> Octet {
        sum
    }
}
