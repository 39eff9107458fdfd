//! AVX2 with FMA.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::avx512::Avx512;
use super::backend::Backend;
use super::doubles::{DoubleLanes, transposed_by_parts};
use super::lanes32::Lanes32;
use super::lanes64::Lanes64;
use super::token::Token;

/// Four 64-bit lanes, or eight of 32 bits.
type Integers = __m256i;
type Doubles = __m256d;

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

/// AVX-512 is only detected beside AVX2.
impl<const IFMA: bool> From<Avx512<IFMA>> for Avx2 {
    fn from(_: Avx512<IFMA>) -> Self {
        Self(())
    }
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        Backend::Avx2.is_detected().then_some(Self(()))
    }

    /// Hides where two vectors came from. The compiler would merge the steps of a zip into permutations
    /// and horizontal sums that take twice as long on Zen.
    #[inline(always)]
    fn opaque(self, [a, b]: [Integers; 2]) -> [Integers; 2] {
        #[inline]
        #[target_feature(enable = "avx")]
        fn through_register(mut a: Integers) -> Integers {
            // SAFETY: there is no instruction.
            unsafe {
                std::arch::asm!("/* {0} */", inout(ymm_reg) a, options(pure, nomem, nostack, preserves_flags))
            };
            a
        }
        // SAFETY: the token proves AVX.
        unsafe { [through_register(a), through_register(b)] }
    }
}

impl DoubleLanes for Avx2 {
    type Doubles = Doubles;

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8; 16]) -> Integers {
        let (low, high) = (part(0), part(1));
        // SAFETY: the token proves the instruction, which reads 16 unaligned bytes at each pointer.
        unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
    }

    #[inline(always)]
    fn transposed<'a>(self, row: impl Fn(usize) -> &'a Doubles) -> [Doubles; 8] {
        transposed_by_parts(self, row)
    }

    lane_operations! {
        fn splat(x: f64) -> Doubles = _mm256_set1_pd(x);
        fn add(a: Doubles, b: Doubles) -> Doubles = _mm256_add_pd(a, b);
        fn sub(a: Doubles, b: Doubles) -> Doubles = _mm256_sub_pd(a, b);
        fn mul(a: Doubles, b: Doubles) -> Doubles = _mm256_mul_pd(a, b);
        fn mul_add(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm256_fmadd_pd(a, b, c);
        fn neg_mul_add(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm256_fnmadd_pd(a, b, c);
        fn where_negative(a: Doubles, b: Doubles) -> Doubles =
            _mm256_and_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a, _mm256_setzero_pd()), b);
        fn all_within(a: Doubles, b: Doubles) -> bool =
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(_mm256_andnot_pd(_mm256_set1_pd(-0.0), a), b)) == 0b1111;

        fn and(a: Integers, b: Integers) -> Integers = _mm256_and_si256(a, b);
        fn lies_within(a: Integers, mask: Integers) -> bool = _mm256_testc_si256(mask, a) == 1;
        fn xor(a: Integers, b: Integers) -> Integers = _mm256_xor_si256(a, b);
        fn shl64(a: Integers, bits: Integers) -> Integers = _mm256_sllv_epi64(a, bits);
        fn shr64(a: Integers, bits: Integers) -> Integers = _mm256_srlv_epi64(a, bits);
        fn unpack64(a: Integers, b: Integers) -> [Integers; 2] = [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)];
        fn shuffle_bytes(a: Integers, index: Integers) -> Integers = _mm256_shuffle_epi8(a, index);
        fn shl32(a: Integers, bits: Integers) -> Integers = _mm256_sllv_epi32(a, bits);
        fn sar32(a: Integers, bits: Integers) -> Integers = _mm256_srav_epi32(a, bits);
        fn signed_to_doubles(a: Integers) -> [Doubles; 2] =
            [_mm256_cvtepi32_pd(_mm256_castsi256_si128(a)), _mm256_cvtepi32_pd(_mm256_extracti128_si256::<1>(a))];
    }
}

impl Lanes32 for Avx2 {
    type Block = [u32; 8];

    lane_operations! {
        fn splat32(x: u32) -> Integers = _mm256_set1_epi32(x as i32);
        fn add32(a: Integers, b: Integers) -> Integers = _mm256_add_epi32(a, b);
        fn sub32(a: Integers, b: Integers) -> Integers = _mm256_sub_epi32(a, b);
        fn min32(a: Integers, b: Integers) -> Integers = _mm256_min_epu32(a, b);
        fn mul32(a: Integers, b: Integers) -> Integers = _mm256_mullo_epi32(a, b);
        fn all_at_most32(a: Integers, b: Integers) -> bool = _mm256_movemask_epi8(_mm256_cmpeq_epi32(_mm256_min_epu32(a, b), a)) == -1;
        fn odd_lanes(a: Integers) -> Integers = _mm256_shuffle_epi32::<0b11_11_01_01>(a);
        fn high_halves(wide: [Integers; 2]) -> Integers =
            _mm256_blend_epi32::<0b1010_1010>(_mm256_shuffle_epi32::<0b11_11_01_01>(wide[0]), wide[1]);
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
        let [low, high] = self.opaque(self.unpack32(a, b));
        self.swap_halves(low, high)
    }

    #[inline(always)]
    fn unzip32(self, a: Integers, b: Integers) -> [Integers; 2] {
        let [low, high] = self.opaque(self.swap_halves(a, b));
        self.opaque(self.pack32(low, high))
    }
}

impl Avx2 {
    lane_operations! {
        /// The low halves of `a` and `b`, then their high halves.
        fn swap_halves(a: Integers, b: Integers) -> [Integers; 2] =
            [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)];
        /// Zips within each 128-bit half.
        pub(super) fn unpack32(a: Integers, b: Integers) -> [Integers; 2] = [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)];
        /// And unzips.
        fn pack32(a: Integers, b: Integers) -> [Integers; 2] = [
            cast(_mm256_shuffle_ps::<0b10_00_10_00>(cast(a), cast(b))),
            cast(_mm256_shuffle_ps::<0b11_01_11_01>(cast(a), cast(b))),
        ];
    }
}

impl Lanes64 for Avx2 {
    type Words = Integers;
    type WordBlock = [u64; 4];

    lane_operations! {
        fn splat_word(x: u64) -> Integers = _mm256_set1_epi64x(x as i64);
        fn add_words(a: Integers, b: Integers) -> Integers = _mm256_add_epi64(a, b);
        fn sub_words(a: Integers, b: Integers) -> Integers = _mm256_sub_epi64(a, b);
        fn low32(a: Integers) -> Integers = _mm256_blend_epi32::<0b1010_1010>(a, _mm256_setzero_si256());
        fn high32(a: Integers) -> Integers = _mm256_srli_epi64::<32>(a);
        fn mul_halves(a: Integers, b: Integers) -> Integers = _mm256_mul_epu32(a, b);
        /// The cross products count only mod 2^32, so one instruction takes two of them.
        fn dot_low(a: [Integers; 2], b: [Integers; 2]) -> Integers = {
            let cross = _mm256_add_epi32(
                _mm256_mullo_epi32(a[0], _mm256_shuffle_epi32::<0b10_11_00_01>(b[0])),
                _mm256_mullo_epi32(a[1], _mm256_shuffle_epi32::<0b10_11_00_01>(b[1])),
            );
            let cross = _mm256_slli_epi64::<32>(_mm256_add_epi32(cross, _mm256_shuffle_epi32::<0b11_11_01_01>(cross)));
            _mm256_add_epi64(_mm256_add_epi64(_mm256_mul_epu32(a[0], b[0]), _mm256_mul_epu32(a[1], b[1])), cross)
        };
        /// a − m lies in [−m, m), so its top bit is its sign.
        fn fold_words(a: Integers, m: Integers) -> Integers = {
            let less = cast(_mm256_sub_epi64(a, m));
            cast(_mm256_blendv_pd(less, cast(a), less))
        };
    }

    #[inline(always)]
    fn sub_mod(self, a: Integers, b: Integers, m: Integers) -> Integers {
        self.add_words(self.sub_words(a, b), self.and(self.greater(b, a), m))
    }

    #[inline(always)]
    fn all_at_most(self, a: Integers, b: Integers) -> bool {
        self.all_at_most32(self.greater(a, b), self.splat32(0))
    }

    #[inline(always)]
    fn zip_words(self, a: Integers, b: Integers) -> [Integers; 2] {
        let [even, odd] = self.opaque(self.unpack64(a, b));
        self.swap_halves(even, odd)
    }

    #[inline(always)]
    fn unzip_words(self, a: Integers, b: Integers) -> [Integers; 2] {
        let [even, odd] = self.opaque(self.swap_halves(a, b));
        self.opaque(self.unpack64(even, odd))
    }
}

impl Avx2 {
    lane_operations! {
        /// Ones in the 64-bit lanes where a > b, unsigned.
        fn greater(a: Integers, b: Integers) -> Integers = {
            let top = _mm256_set1_epi64x(i64::MIN);
            _mm256_cmpgt_epi64(_mm256_xor_si256(a, top), _mm256_xor_si256(b, top))
        };
    }
}
