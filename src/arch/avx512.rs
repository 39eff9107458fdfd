//! AVX-512 with IFMA and VBMI, or without.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::doubles::DoubleLanes;
use super::lanes32::Lanes32;
use super::lanes64::{Lanes64, high_by_three_products};
use super::token::Token;

/// Eight 64-bit lanes, sixteen of 32 bits, or 64 bytes.
pub(crate) type Vector = __m512i;
type Doubles = __m512d;

/// Proves AVX-512 F, BW, DQ and VL; and if `IFMA`, that and VBMI too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512<const IFMA: bool = true>(());
pub(crate) type Avx512F = Avx512<false>;

impl<const IFMA: bool> Token for Avx512<IFMA> {
    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma,avx512vbmi")]
        fn with_ifma<R>(job: impl FnOnce() -> R) -> R {
            job()
        }
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,avx512f,avx512bw,avx512dq,avx512vl")]
        fn without_ifma<R>(job: impl FnOnce() -> R) -> R {
            job()
        }
        // SAFETY: `detect` made this token only after finding all of these features.
        unsafe { if const { IFMA } { with_ifma(job) } else { without_ifma(job) } }
    }
}

impl From<Avx512> for Avx512F {
    fn from(_: Avx512) -> Self {
        Self(())
    }
}

/// The mask of the first `len` bytes of a vector.
#[inline(always)]
fn first_bytes(len: usize) -> u64 {
    if len >= 64 { u64::MAX } else { (1 << len) - 1 }
}

impl<const IFMA: bool> Avx512<IFMA> {
    pub(super) fn detect() -> Option<Self> {
        if IFMA { Backend::Avx512 } else { Backend::Avx512F }.is_detected().then_some(Self(()))
    }
}

impl Avx512 {
    /// The first 64 bytes, with zeros past the end of `bytes`.
    #[inline(always)]
    pub(crate) fn load_bytes(self, bytes: &[u8]) -> Vector {
        // SAFETY: the token proves the instruction, and the mask keeps it inside `bytes`.
        unsafe { _mm512_maskz_loadu_epi8(first_bytes(bytes.len()), bytes.as_ptr().cast()) }
    }

    /// Stores as many bytes of `a` as `bytes` holds.
    #[inline(always)]
    pub(crate) fn store_bytes(self, bytes: &mut [u8], a: Vector) {
        // SAFETY: the token proves the instruction, and the mask keeps it inside `bytes`.
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), first_bytes(bytes.len()), a) }
    }

    // Lanes are unsigned and 64 bits wide, and arithmetic wraps.
    lane_operations! {
        pub(crate) fn splat(x: u64) -> Vector = _mm512_set1_epi64(x as i64);
        pub(crate) fn add(a: Vector, b: Vector) -> Vector = _mm512_add_epi64(a, b);
        pub(crate) fn sub(a: Vector, b: Vector) -> Vector = _mm512_sub_epi64(a, b);
        pub(crate) fn mul(a: Vector, b: Vector) -> Vector = _mm512_mullo_epi64(a, b);
        pub(crate) fn min(a: Vector, b: Vector) -> Vector = _mm512_min_epu64(a, b);
        pub(crate) fn and(a: Vector, b: Vector) -> Vector = _mm512_and_si512(a, b);
        pub(crate) fn or(a: Vector, b: Vector) -> Vector = _mm512_or_si512(a, b);
        pub(crate) fn shl(a: Vector, bits: Vector) -> Vector = _mm512_sllv_epi64(a, bits);
        pub(crate) fn shr(a: Vector, bits: Vector) -> Vector = _mm512_srlv_epi64(a, bits);
        /// sum + (a·b mod 2^52), from the low 52 bits of `a` and `b`.
        pub(crate) fn add_low52(sum: Vector, a: Vector, b: Vector) -> Vector = _mm512_madd52lo_epu64(sum, a, b);
        /// sum + ⌊a·b / 2^52⌋, from the low 52 bits of `a` and `b`.
        pub(crate) fn add_high52(sum: Vector, a: Vector, b: Vector) -> Vector = _mm512_madd52hi_epu64(sum, a, b);
        /// One bit a lane.
        pub(crate) fn greater(a: Vector, b: Vector) -> u8 = _mm512_cmpgt_epu64_mask(a, b);
        pub(crate) fn equal(a: Vector, b: Vector) -> u8 = _mm512_cmpeq_epu64_mask(a, b);
        /// a + b in the lanes named in `lanes`, and `a` in the others.
        pub(crate) fn add_where(lanes: u8, a: Vector, b: Vector) -> Vector = _mm512_mask_add_epi64(a, lanes, a, b);
        /// Looks up the low four bits of each lane of `index`.
        pub(crate) fn lookup(table: [Vector; 2], index: Vector) -> Vector = _mm512_permutex2var_epi64(table[0], index, table[1]);
        /// Looks up the low seven bits of each byte of `index`.
        pub(crate) fn lookup_bytes(table: [Vector; 2], index: Vector) -> Vector = _mm512_permutex2var_epi8(table[0], index, table[1]);
        /// The bytes of `a` at `index` where `keep` has a bit, and zeros elsewhere.
        pub(crate) fn pick_bytes(a: Vector, index: Vector, keep: u64) -> Vector = _mm512_maskz_permutexvar_epi8(keep, index, a);
        /// Eight of the lanes of `low` then `high`, from lane `start` on; `start` is a constant.
        pub(crate) fn window(low: Vector, high: Vector, start: usize) -> Vector = {
            let index = _mm512_add_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), _mm512_set1_epi64(start as i64));
            _mm512_permutex2var_epi64(low, index, high)
        };
    }
}

const IN_ORDER: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const IN_TURN: [u32; 16] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];

impl Avx512F {
    lane_operations! {
        /// The 32-bit lanes of `a` then `b` at `offset` plus `index`.
        fn permute32(a: Vector, b: Vector, index: [u32; 16], offset: usize) -> Vector =
            _mm512_permutex2var_epi32(a, _mm512_add_epi32(cast(index), _mm512_set1_epi32(offset as i32)), b);
        fn concatenate(parts: [__m128i; 4]) -> Vector =
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(_mm256_setr_m128i(parts[0], parts[1])), _mm256_setr_m128i(parts[2], parts[3]));
    }
}

impl Lanes32 for Avx512F {
    type Block = [u32; 16];

    lane_operations! {
        fn splat32(x: u32) -> Vector = _mm512_set1_epi32(x as i32);
        fn add32(a: Vector, b: Vector) -> Vector = _mm512_add_epi32(a, b);
        fn sub32(a: Vector, b: Vector) -> Vector = _mm512_sub_epi32(a, b);
        fn min32(a: Vector, b: Vector) -> Vector = _mm512_min_epu32(a, b);
        fn mul32(a: Vector, b: Vector) -> Vector = _mm512_mullo_epi32(a, b);
        fn all_at_most32(a: Vector, b: Vector) -> bool = _mm512_cmpgt_epu32_mask(a, b) == 0;
        fn odd_lanes(a: Vector) -> Vector = _mm512_shuffle_epi32::<0b11_11_01_01>(a);
        fn high_halves(wide: [Vector; 2]) -> Vector = _mm512_mask_shuffle_epi32::<0b11_11_01_01>(wide[1], 0x5555, wide[0]);
    }

    #[inline(always)]
    fn window32(self, low: Vector, high: Vector, start: usize) -> Vector {
        self.permute32(low, high, IN_ORDER, start)
    }

    #[inline(always)]
    fn zip32(self, a: Vector, b: Vector) -> [Vector; 2] {
        [self.permute32(a, b, IN_TURN, 0), self.permute32(a, b, IN_TURN, 8)]
    }

    #[inline(always)]
    fn unzip32(self, a: Vector, b: Vector) -> [Vector; 2] {
        [self.permute32(a, b, EVEN, 0), self.permute32(a, b, EVEN, 1)]
    }
}

impl<const IFMA: bool> Lanes64 for Avx512<IFMA> {
    type Words = Vector;
    type WordBlock = [u64; 8];

    lane_operations! {
        fn splat_word(x: u64) -> Vector = _mm512_set1_epi64(x as i64);
        fn add_words(a: Vector, b: Vector) -> Vector = _mm512_add_epi64(a, b);
        fn sub_words(a: Vector, b: Vector) -> Vector = _mm512_sub_epi64(a, b);
        fn sub_mod(a: Vector, b: Vector, m: Vector) -> Vector = {
            let difference = _mm512_sub_epi64(a, b);
            _mm512_mask_add_epi64(difference, _mm512_cmpgt_epu64_mask(b, a), difference, m)
        };
        fn all_at_most(a: Vector, b: Vector) -> bool = _mm512_cmpgt_epu64_mask(a, b) == 0;
        /// Not a mask of 64-bit lanes: the compiler would recognise `mul_high`, and do it a lane at a time.
        fn low32(a: Vector) -> Vector = _mm512_maskz_mov_epi32(0x5555, a);
        fn high32(a: Vector) -> Vector = _mm512_srli_epi64::<32>(a);
        fn mul_halves(a: Vector, b: Vector) -> Vector = _mm512_mul_epu32(a, b);
        fn dot_low(a: [Vector; 2], b: [Vector; 2]) -> Vector = _mm512_add_epi64(_mm512_mullo_epi64(a[0], b[0]), _mm512_mullo_epi64(a[1], b[1]));
        fn fold_words(a: Vector, m: Vector) -> Vector = _mm512_min_epu64(a, _mm512_sub_epi64(a, m));
        fn zip_words(a: Vector, b: Vector) -> [Vector; 2] = [
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), b),
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), b),
        ];
        fn unzip_words(a: Vector, b: Vector) -> [Vector; 2] = [
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), b),
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), b),
        ];
    }

    /// With a = a1·2^52 + a0 and b·2^40 = b1·2^52 + b0, the product over 2^64 is
    /// a1·b1 + (a1·b0 + a0·b1)/2^52 + a0·b0/2^104. The last term is left out.
    #[inline(always)]
    fn mul_high_roughly(self, a: Vector, b: Vector) -> Vector {
        if const { !IFMA } {
            return high_by_three_products(self, a, b);
        }
        let simd = Avx512::<true>(());
        let (a1, b1) = (simd.shr(a, simd.splat(52)), simd.shr(b, simd.splat(12)));
        simd.add_high52(simd.add_high52(simd.mul(a1, b1), a1, simd.shl(b, simd.splat(40))), a, b1)
    }
}

impl DoubleLanes for Avx512F {
    type Doubles = Doubles;

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8; 16]) -> Vector {
        self.concatenate([cast(*part(0)), cast(*part(1)), cast(*part(2)), cast(*part(3))])
    }

    /// Three rounds of unzipping rotate the bits of the row into those of the lane.
    #[inline(always)]
    fn transposed<'a>(self, row: impl Fn(usize) -> &'a Doubles) -> [Doubles; 8] {
        let mut vectors = [self.splat_word(0); 8];
        unrolled!(for index in 0..8 => {
            vectors[index] = cast(*row(index));
        });
        unrolled!(for _round in 0..3 => {
            let before = vectors;
            unrolled!(for pair in 0..4 => {
                [vectors[pair], vectors[pair + 4]] = self.unzip_words(before[2 * pair], before[2 * pair + 1]);
            });
        });
        cast(vectors)
    }

    lane_operations! {
        fn splat(x: f64) -> Doubles = _mm512_set1_pd(x);
        fn add(a: Doubles, b: Doubles) -> Doubles = _mm512_add_pd(a, b);
        fn sub(a: Doubles, b: Doubles) -> Doubles = _mm512_sub_pd(a, b);
        fn mul(a: Doubles, b: Doubles) -> Doubles = _mm512_mul_pd(a, b);
        fn mul_add(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm512_fmadd_pd(a, b, c);
        fn neg_mul_add(a: Doubles, b: Doubles, c: Doubles) -> Doubles = _mm512_fnmadd_pd(a, b, c);
        fn where_negative(a: Doubles, b: Doubles) -> Doubles =
            _mm512_maskz_mov_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, _mm512_setzero_pd()), b);
        fn all_within(a: Doubles, b: Doubles) -> bool = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(_mm512_abs_pd(a), b) == u8::MAX;

        fn and(a: Vector, b: Vector) -> Vector = _mm512_and_si512(a, b);
        fn xor(a: Vector, b: Vector) -> Vector = _mm512_xor_si512(a, b);
        fn lies_within(a: Vector, mask: Vector) -> bool = _mm512_cmpneq_epu64_mask(_mm512_or_si512(a, mask), mask) == 0;
        fn shl64(a: Vector, bits: Vector) -> Vector = _mm512_sllv_epi64(a, bits);
        fn shr64(a: Vector, bits: Vector) -> Vector = _mm512_srlv_epi64(a, bits);
        fn unpack64(a: Vector, b: Vector) -> [Vector; 2] = [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)];
        fn shuffle_bytes(a: Vector, index: Vector) -> Vector = _mm512_shuffle_epi8(a, index);
        fn shl32(a: Vector, bits: Vector) -> Vector = _mm512_sllv_epi32(a, bits);
        fn sar32(a: Vector, bits: Vector) -> Vector = _mm512_srav_epi32(a, bits);
        fn signed_to_doubles(a: Vector) -> [Doubles; 2] =
            [_mm512_cvtepi32_pd(_mm512_castsi512_si256(a)), _mm512_cvtepi32_pd(_mm512_extracti64x4_epi64::<1>(a))];
    }
}
