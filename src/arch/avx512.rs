//! AVX-512 with IFMA and VBMI.

use std::arch::x86_64::*;

use super::backend::Backend;
use super::lanes64::Lanes64;
use super::token::{Lanes32, Token};

/// Eight 64-bit lanes, sixteen of 32 bits, or 64 bytes.
pub(crate) type Vector = __m512i;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

impl Token for Avx512 {
    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma,avx512vbmi")]
        fn enabled<R>(job: impl FnOnce() -> R) -> R {
            job()
        }
        // SAFETY: `detect` made this token only after finding all of these features.
        unsafe { enabled(job) }
    }
}

/// The mask of the first `len` bytes of a vector.
#[inline(always)]
fn first_bytes(len: usize) -> u64 {
    if len >= 64 { u64::MAX } else { (1 << len) - 1 }
}

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        Backend::Avx512.is_detected().then_some(Self(()))
    }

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
        /// The lanes of `a` and `b` in turn.
        pub(crate) fn zip(a: Vector, b: Vector) -> [Vector; 2] = [
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), b),
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), b),
        ];
        /// The even lanes, then the odd ones.
        pub(crate) fn unzip(a: Vector, b: Vector) -> [Vector; 2] = [
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), b),
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), b),
        ];
        /// The 32-bit lanes of `a` then `b` at `offset` plus `index`.
        fn permute32(a: Vector, b: Vector, index: [u32; 16], offset: usize) -> Vector =
            _mm512_permutex2var_epi32(a, _mm512_add_epi32(bytemuck::cast(index), _mm512_set1_epi32(offset as i32)), b);
    }
}

const IN_ORDER: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const IN_TURN: [u32; 16] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];

impl Lanes32 for Avx512 {
    type Vector = Vector;
    type Block = [u32; 16];

    lane_operations! {
        fn splat32(x: u32) -> Vector = _mm512_set1_epi32(x as i32);
        fn add32(a: Vector, b: Vector) -> Vector = _mm512_add_epi32(a, b);
        fn sub32(a: Vector, b: Vector) -> Vector = _mm512_sub_epi32(a, b);
        fn min32(a: Vector, b: Vector) -> Vector = _mm512_min_epu32(a, b);
        fn mul32(a: Vector, b: Vector) -> Vector = _mm512_mullo_epi32(a, b);
        fn all_at_most32(a: Vector, b: Vector) -> bool = _mm512_cmpgt_epu32_mask(a, b) == 0;
        fn mul_even(a: Vector, b: Vector) -> Vector = _mm512_mul_epu32(a, b);
        fn add64(a: Vector, b: Vector) -> Vector = _mm512_add_epi64(a, b);
        fn odd_lanes(a: Vector) -> Vector = _mm512_shuffle_epi32::<0b11_11_01_01>(a);
        fn high_halves(even: Vector, odd: Vector) -> Vector = _mm512_mask_shuffle_epi32::<0b11_11_01_01>(odd, 0x5555, even);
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

impl Lanes64 for Avx512 {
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
        /// With a = a1·2^52 + a0 and b·2^40 = b1·2^52 + b0, the product over 2^64 is
        /// a1·b1 + (a1·b0 + a0·b1)/2^52 + a0·b0/2^104. The last term is left out.
        fn mul_high_roughly(a: Vector, b: Vector) -> Vector = {
            let (a1, b1, b0) = (_mm512_srli_epi64::<52>(a), _mm512_srli_epi64::<12>(b), _mm512_slli_epi64::<40>(b));
            _mm512_madd52hi_epu64(_mm512_madd52hi_epu64(_mm512_mullo_epi64(a1, b1), a1, b0), a, b1)
        };
    }

    #[inline(always)]
    fn zip_words(self, a: Vector, b: Vector) -> [Vector; 2] {
        self.zip(a, b)
    }

    #[inline(always)]
    fn unzip_words(self, a: Vector, b: Vector) -> [Vector; 2] {
        self.unzip(a, b)
    }
}
