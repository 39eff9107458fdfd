//! From coefficients to balanced digits, in two rounds of carries with no chain.
//!
//! A coefficient is under 2^47, and a base lies between 2^11 and 2^23. The first round leaves under 2^36 + 2^22
//! in each place, and the second under 2^25 + 2^23. So digits stay under 2^26, and every operation is exact.

use bytemuck::cast;

use crate::arch::DoubleLanes;
use crate::fft::complex::Points;

/// Consecutive digits.
pub(super) struct Band<'a, S: DoubleLanes> {
    pub(super) digits: &'a mut [S::WordBlock],
    /// The reciprocals of their weights, scaled, which are negative for the wider digits.
    pub(super) reciprocals: &'a [S::Doubles],
    /// That of the narrower digits.
    pub(super) base: f64,
}

impl<S: DoubleLanes> Band<'_, S> {
    /// Takes the weights off one `part` of the points, and rounds. Returns the carry out.
    pub(super) fn round(self, simd: S, points: &[Points<S>], part: usize, error: f64) -> i64 {
        let points = &points[..self.digits.len()];
        self.carry(
            simd,
            #[inline(always)]
            move |index, _, reciprocal| {
                let factor = cast(simd.and(cast(reciprocal), simd.splat_word(u64::MAX >> 1)));
                let value = points[index][part & 1];
                let rounded = simd.round_product(value, factor);
                debug_assert!(simd.all_within(simd.neg_mul_add(value, factor, rounded), simd.splat(error)));
                rounded
            },
        )
    }

    /// Multiplies the digits by a factor under 2^20, and adds others. Returns the carry out.
    pub(super) fn combine(self, simd: S, factor: f64, addend: Option<&[S::WordBlock]>) -> i64 {
        self.carry(
            simd,
            #[inline(always)]
            move |index, digits, _| {
                let addend = addend.map_or(simd.splat(0.0), |addend| cast(addend[index]));
                simd.mul_add(digits, simd.splat(factor), addend)
            },
        )
    }

    /// `coefficients` is given the index of a vector, its digits and their reciprocals.
    #[inline(always)]
    fn carry(self, simd: S, coefficients: impl Fn(usize, S::Doubles, S::Doubles) -> S::Doubles) -> i64 {
        simd.vectorize(
            #[inline(always)]
            move || {
                let narrow = simd.splat(self.base);
                // Subtracting the bits of a power of two from twice those of 1 negates its exponent.
                let twice_one = simd.splat_word(2 * 1f64.to_bits());
                let mut carries = [simd.splat(0.0); 2];
                for (index, (digits, &reciprocal)) in self.digits.iter_mut().zip(self.reciprocals).enumerate()
                {
                    let base = simd.add(narrow, simd.where_negative(reciprocal, narrow));
                    let inverse = cast(simd.sub_words(twice_one, cast(base)));
                    let mut values = coefficients(index, cast(*digits), reciprocal);
                    unrolled!(for round in 0..2 => {
                        let quotients = simd.round_product(values, inverse);
                        let arriving = moved_up(simd, carries[round], quotients);
                        values = simd.add(simd.neg_mul_add(quotients, base, values), arriving);
                        carries[round] = quotients;
                    });
                    *digits = cast(values);
                }
                let sums: S::WordBlock = cast(simd.add(carries[0], carries[1]));
                f64::from_bits(sums.as_ref()[S::DOUBLES - 1]) as i64
            },
        )
    }
}

/// The last lane of `below`, and then all but the last of `lanes`.
#[inline(always)]
fn moved_up<S: DoubleLanes>(simd: S, below: S::Doubles, lanes: S::Doubles) -> S::Doubles {
    let below: S::WordBlock = cast(below);
    let lanes: S::WordBlock = cast(lanes);
    cast(simd.words(
        #[inline(always)]
        |lane| if lane == 0 { below.as_ref()[S::DOUBLES - 1] } else { lanes.as_ref()[lane - 1] },
    ))
}
