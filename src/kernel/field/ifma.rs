//! Eight 52-bit lanes with AVX-512 IFMA.
//!
//! The multiplier reads only the low 52 bits of a lane, so a value *is* its low 52 bits. Whatever
//! collects above them is ignored, which saves a mask after every product.

use super::{Field, LaneArithmetic, Twiddle, Twiddles, inverse_mod_word, leaf_product};
use crate::arch::Lanes64;
use crate::arch::avx512::{Avx512, Vector};

const LOW_52: u64 = (1 << 52) - 1;

/// Primes under 2^`BITS`: 49 leaves room for two layers between reductions, 50 for one.
#[derive(Clone, Copy)]
pub(crate) struct Ifma<const BITS: u32> {
    simd: Avx512,
    p: u64,
    p_inverse: u64,
    /// A value in [0, 2H·p], shifted right this far, is under 16 and names its bucket.
    bucket_shift: u64,
    /// For each bucket, the multiple of p whose removal brings it nearest to centre 1 and to centre H.
    excess: [[Vector; 2]; 2],
}

impl<const BITS: u32> Ifma<BITS> {
    /// [0, 2p) to [0, p), with nothing above the low 52 bits.
    #[inline(always)]
    fn least(&self, a: Vector) -> Vector {
        let simd = self.simd;
        let a = simd.and(a, simd.splat(LOW_52));
        simd.min(a, simd.sub(a, simd.splat(self.p)))
    }
}

impl<const BITS: u32> LaneArithmetic for Ifma<BITS> {
    type Token = Avx512;
    type Lane = u64;
    type Vector = Vector;
    type Block = [u64; 8];

    const BITS: u32 = BITS;
    const HEADROOM: i32 = 1 << (51 - BITS);
    const SUM_SHIFT: u32 = 52;
    const HAS_FREE_CENTRES: bool = true;

    fn new(simd: Avx512, p: u64) -> Self {
        assert!((2..1 << BITS).contains(&p));
        // 2H·p < 16·2^shift, and a bucket is at most p wide. So a value is at most p/2 from the middle
        // of its bucket, and that is at most p/2 from a multiple of p: together radius 1.
        let bucket_shift = u64::from(p.ilog2()) - u64::from(Self::HEADROOM == 2);
        let mut nearest = [0u64; 16];
        let mut multiple = 0;
        for (bucket, slot) in (0u64..).zip(&mut nearest) {
            let twice_middle = ((2 * bucket + 1) << bucket_shift) - 1;
            while 2 * multiple + p <= twice_middle {
                multiple += p;
            }
            *slot = multiple;
        }
        let excess = [1, Self::HEADROOM as u64]
            .map(|centre| bytemuck::cast(nearest.map(|m| m.wrapping_sub(centre * p))));
        Self { simd, p, p_inverse: inverse_mod_word(p), bucket_shift, excess }
    }

    #[inline(always)]
    fn token(&self) -> Avx512 {
        self.simd
    }

    fn modulus(&self) -> u64 {
        self.p
    }

    /// The quotient in doubles errs by under 2, and its rounding to an integer by 1 more. From 3 below that,
    /// the remainder is under 7p, and three steps of long division finish. Unlike a division, this has vector forms.
    #[inline(always)]
    fn twiddle(&self, w: u64) -> Twiddle<Self> {
        const MANTISSA: f64 = (1u64 << 52) as f64;
        let estimate = w as i64 as f64 * (MANTISSA / self.p as f64) + MANTISSA;
        let mut quotient = estimate.to_bits().wrapping_sub(MANTISSA.to_bits() + 3);
        let mut rest = (w << 52).wrapping_sub(quotient.wrapping_mul(self.p));
        for multiple in [4, 2, 1] {
            let fits = u64::from(rest >= multiple * self.p).wrapping_neg();
            rest -= (multiple * self.p) & fits;
            quotient = quotient.wrapping_add(multiple & fits);
        }
        debug_assert_eq!(quotient, super::quotient(w, 52, self.p));
        [w, quotient]
    }

    #[inline(always)]
    fn splat(&self, lane: u64) -> Vector {
        self.simd.splat(lane)
    }

    #[inline(always)]
    fn add(&self, a: Vector, b: Vector) -> Vector {
        self.simd.add(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: Vector, b: Vector) -> Vector {
        self.simd.sub(a, b)
    }

    #[inline(always)]
    fn shift(&self, a: Vector, multiple: i32) -> Vector {
        self.simd.add(a, self.splat(self.p.wrapping_mul(multiple as u64)))
    }

    /// For any a < 2^52, q falls short of a·w/p by less than 2, so a·w − q·p lies in [0, 2p) and
    /// its low 52 bits determine it (Shoup). The centre rides in the accumulator for free.
    #[inline(always)]
    fn mul(&self, a: Vector, [w, w_quotient]: Twiddles<Self>, centre: i32) -> Vector {
        let simd = self.simd;
        let q = simd.add_high52(simd.splat(0), a, w_quotient);
        simd.add_low52(simd.add_low52(self.zero(centre - 1), a, w), q, simd.splat(self.p.wrapping_neg()))
    }

    #[inline(always)]
    fn reduce(&self, a: Vector, centre: i32) -> Vector {
        debug_assert!(
            self.within(a, Self::HEADROOM, Self::HEADROOM) && (centre == 1 || centre == Self::HEADROOM)
        );
        let simd = self.simd;
        let bucket = simd.shr(a, simd.splat(self.bucket_shift));
        simd.sub(a, simd.lookup(self.excess[usize::from(centre != 1)], bucket))
    }

    #[inline(always)]
    fn canonical(&self, a: Vector) -> Vector {
        debug_assert!(self.within(a, 1, 1));
        self.least(a)
    }

    #[inline(always)]
    fn within(&self, a: Vector, centre: i32, radius: i32) -> bool {
        let simd = self.simd;
        let above_floor = simd.and(self.shift(a, radius - centre), simd.splat(LOW_52));
        simd.greater(above_floor, self.zero(2 * radius)) == 0
    }

    #[inline(always)]
    fn product(&self, a: Vector, b: Vector) -> Vector {
        leaf_product(self, a, b)
    }

    #[inline(always)]
    fn zip(&self, a: Vector, b: Vector) -> [Vector; 2] {
        self.simd.zip_words(a, b)
    }

    #[inline(always)]
    fn unzip(&self, a: Vector, b: Vector) -> [Vector; 2] {
        self.simd.unzip_words(a, b)
    }
}

impl<const BITS: u32> Field for Ifma<BITS> {
    /// The low and the high halves of the products.
    type Sum = [Vector; 2];

    #[inline(always)]
    fn empty_sum(&self) -> Self::Sum {
        [self.zero(0), self.zero(1)]
    }

    /// At most 7p < 2^52 with 49 bits, and under p with 50.
    #[inline(always)]
    fn left_factor(&self, a: Vector) -> Vector {
        if Self::HEADROOM == 4 { a } else { self.least(self.reduce(a, 1)) }
    }

    #[inline(always)]
    fn right_factor(&self, b: Vector) -> Vector {
        self.canonical(b)
    }

    #[inline(always)]
    fn accumulate(&self, [low, high]: Self::Sum, a: Vector, b: [Vector; 2], turn: usize) -> Self::Sum {
        let b = self.simd.window(b[0], b[1], 8 - turn);
        [self.simd.add_low52(low, a, b), self.simd.add_high52(high, a, b)]
    }

    /// Montgomery's reduction. Eight products over 2^52 are under 8·7p/8 with 49 bits and under
    /// 8·p/4 with 50. The sum began at p and loses less than p, so the result lies in [0, 2H·p].
    #[inline(always)]
    fn finish(&self, [low, high]: Self::Sum) -> Vector {
        let simd = self.simd;
        let m = simd.add_low52(simd.splat(0), low, simd.splat(self.p_inverse));
        let high = simd.add(high, simd.shr(low, simd.splat(52)));
        self.reduce(simd.sub(high, simd.add_high52(simd.splat(0), m, simd.splat(self.p))), 1)
    }
}
