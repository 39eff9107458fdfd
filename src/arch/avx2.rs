//! AVX2 with FMA.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::token::{Lanes32, Token};

/// Four 64-bit lanes, or eight of 32 bits.
pub(crate) type Integers = __m256i;
pub(crate) type Doubles = __m256d;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Token for Avx2 {
    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt")]
        fn enabled<R>(job: impl FnOnce() -> R) -> R {
            job()
        }
        // SAFETY: `detect` made this token only after finding all of these features.
        unsafe { enabled(job) }
    }
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        Backend::Avx2.is_detected().then_some(Self(()))
    }

    #[inline(always)]
    pub(crate) fn load_halves(self, low: &[u8; 16], high: &[u8; 16]) -> Integers {
        // SAFETY: the token proves the instruction, which reads 16 unaligned bytes at each pointer.
        unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
    }

    lane_operations! {
        pub(crate) fn splat(x: f64) -> Doubles = _mm256_set1_pd(x);
        pub(crate) fn add(a: Doubles, b: Doubles) -> Doubles = _mm256_add_pd(a, b);
        pub(crate) fn sub(a: Doubles, b: Doubles) -> Doubles = _mm256_sub_pd(a, b);
        pub(crate) fn mul(a: Doubles, b: Doubles) -> Doubles = _mm256_mul_pd(a, b);
        /// a·b + c, rounded once.
        pub(crate) fn mul_add(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm256_fmadd_pd(a, b, c);
        /// a·b − c, rounded once.
        pub(crate) fn mul_sub(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm256_fmsub_pd(a, b, c);
        /// c − a·b, rounded once.
        pub(crate) fn neg_mul_add(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm256_fnmadd_pd(a, b, c);
        /// `b` where a < 0, and zero elsewhere.
        pub(crate) fn where_negative(a: Doubles, b: Doubles) -> Doubles =
            _mm256_and_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a, _mm256_setzero_pd()), b);
        /// Whether |a| ≤ b in every lane.
        pub(crate) fn all_within(a: Doubles, b: Doubles) -> bool =
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(_mm256_andnot_pd(_mm256_set1_pd(-0.0), a), b)) == 0b1111;

        pub(crate) fn splat64(x: u64) -> Integers = _mm256_set1_epi64x(x as i64);
        pub(crate) fn and(a: Integers, b: Integers) -> Integers = _mm256_and_si256(a, b);
        pub(crate) fn xor(a: Integers, b: Integers) -> Integers = _mm256_xor_si256(a, b);
        pub(crate) fn shl64(a: Integers, bits: Integers) -> Integers = _mm256_sllv_epi64(a, bits);
        pub(crate) fn shr64(a: Integers, bits: Integers) -> Integers = _mm256_srlv_epi64(a, bits);
        /// [a0, b0, a2, b2] and [a1, b1, a3, b3].
        pub(crate) fn unpack64(a: Integers, b: Integers) -> [Integers; 2] = [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)];
        /// The low halves of `a` and `b`, then their high halves.
        pub(crate) fn swap_halves(a: Integers, b: Integers) -> [Integers; 2] =
            [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)];
    }
}

impl Lanes32 for Avx2 {
    type Vector = Integers;
    type Block = [u32; 8];

    lane_operations! {
        fn splat32(x: u32) -> Integers = _mm256_set1_epi32(x as i32);
        fn add32(a: Integers, b: Integers) -> Integers = _mm256_add_epi32(a, b);
        fn sub32(a: Integers, b: Integers) -> Integers = _mm256_sub_epi32(a, b);
        fn min32(a: Integers, b: Integers) -> Integers = _mm256_min_epu32(a, b);
        fn mul32(a: Integers, b: Integers) -> Integers = _mm256_mullo_epi32(a, b);
        fn all_at_most32(a: Integers, b: Integers) -> bool = _mm256_movemask_epi8(_mm256_cmpeq_epi32(_mm256_min_epu32(a, b), a)) == -1;
        fn mul_even(a: Integers, b: Integers) -> Integers = _mm256_mul_epu32(a, b);
        fn add64(a: Integers, b: Integers) -> Integers = _mm256_add_epi64(a, b);
        fn odd_lanes(a: Integers) -> Integers = _mm256_shuffle_epi32::<0b11_11_01_01>(a);
        fn high_halves(even: Integers, odd: Integers) -> Integers =
            _mm256_blend_epi32::<0b1010_1010>(_mm256_shuffle_epi32::<0b11_11_01_01>(even), odd);
        fn window32(low: Integers, high: Integers, start: usize) -> Integers = {
            let middle = _mm256_permute2x128_si256::<0x21>(low, high);
            let (low, high) = [(low, middle), (middle, high), (high, high)][start / 4];
            match start % 4 {
                0 => low,
                1 => _mm256_alignr_epi8::<4>(high, low),
                2 => _mm256_alignr_epi8::<8>(high, low),
                _ => _mm256_alignr_epi8::<12>(high, low),
            }
        };
    }

    #[inline(always)]
    fn zip32(self, a: Integers, b: Integers) -> [Integers; 2] {
        let [low, high] = self.unpack32(a, b);
        self.swap_halves(low, high)
    }

    #[inline(always)]
    fn unzip32(self, a: Integers, b: Integers) -> [Integers; 2] {
        let [low, high] = self.swap_halves(a, b);
        self.pack32(low, high)
    }
}

impl Avx2 {
    // Zip and unzip within each 128-bit half.
    lane_operations! {
        fn unpack32(a: Integers, b: Integers) -> [Integers; 2] = [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)];
        fn pack32(a: Integers, b: Integers) -> [Integers; 2] = [
            cast(_mm256_shuffle_ps::<0b10_00_10_00>(cast(a), cast(b))),
            cast(_mm256_shuffle_ps::<0b11_01_11_01>(cast(a), cast(b))),
        ];
    }
}
