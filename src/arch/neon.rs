//! NEON on 64-bit ARM.
//!
//! A vector is two registers of 128 bits. There are 32 of them and up to four pipes, so both halves
//! run side by side and share their constants, and the kernels see the same lanes as with AVX2.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::doubles::{DoubleLanes, transposed_by_parts};
use super::lanes32::Lanes32;
use super::lanes64::Lanes64;
use super::token::Token;

/// Four 64-bit lanes, or eight of 32 bits.
type Integers = [uint32x4_t; 2];
type Doubles = [float64x2_t; 2];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

/// The back end is detected only where the whole program is compiled for NEON.
impl Token for Neon {
    #[inline(never)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
}

/// Defines methods from what they do to one register of each argument, seen as any type of lane.
macro_rules! each_half {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident),*): $type:ty = $body:expr;)*) => {
        lane_operations! {$(
            $(#[$doc])*
            fn $name($($argument: $type),*) -> $type = [
                { $(let $argument = cast($argument[0]);)* cast($body) },
                { $(let $argument = cast($argument[1]);)* cast($body) },
            ];
        )*}
    };
}

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        Backend::Neon.is_detected().then_some(Self(()))
    }

    lane_operations! {
        fn is_zero(a: Integers) -> bool = vmaxvq_u32(vorrq_u32(a[0], a[1])) == 0;
        /// Zips within each register.
        pub(super) fn unpack32(a: Integers, b: Integers) -> [Integers; 2] =
            [[vzip1q_u32(a[0], b[0]), vzip1q_u32(a[1], b[1])], [vzip2q_u32(a[0], b[0]), vzip2q_u32(a[1], b[1])]];
        /// Four lanes of `low` then `high`, from lane `start` < 4 on.
        fn extract(low: uint32x4_t, high: uint32x4_t, start: usize) -> uint32x4_t = match start {
            0 => low,
            1 => vextq_u32::<1>(low, high),
            2 => vextq_u32::<2>(low, high),
            _ => vextq_u32::<3>(low, high),
        };
        fn widening_mul(a: uint32x4_t, b: uint32x4_t) -> Integers =
            cast([vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b)]);
    }

    // Comparisons give lanes of ones.
    each_half! {
        fn greater32(a, b): Integers = vcgtq_u32(a, b);
        fn greater64(a, b): Integers = vcgtq_u64(a, b);
        fn is_not_within(a, b): Doubles = vmvnq_u32(cast(vcaleq_f64(a, b)));
        fn and_not(a, b): Integers = vbicq_u32(a, b);
        fn even_words(a, b): Integers = vzip1q_u64(a, b);
        fn odd_words(a, b): Integers = vzip2q_u64(a, b);
        /// 2^32 times the two products of a low half by a high one.
        fn cross_products(a, b): Integers = vshlq_n_u64::<32>(vpaddlq_u32(vmulq_u32(a, vrev64q_u32(b))));
    }
}

/// The first registers of two vectors, then their second ones.
#[inline(always)]
fn swap_halves([a, b]: [Integers; 2]) -> [Integers; 2] {
    [[a[0], b[0]], [a[1], b[1]]]
}

impl Lanes64 for Neon {
    type Words = Integers;
    type WordBlock = [u64; 4];

    lane_operations! {
        fn splat_word(x: u64) -> Integers = cast([vdupq_n_u64(x); 2]);
    }

    each_half! {
        fn add_words(a, b): Integers = vaddq_u64(a, b);
        fn sub_words(a, b): Integers = vsubq_u64(a, b);
        fn sub_mod(a, b, m): Integers = vaddq_u64(vsubq_u64(a, b), vandq_u64(vcgtq_u64(b, a), m));
        fn low32(a): Integers = vandq_u64(a, vdupq_n_u64(0xffff_ffff));
        fn high32(a): Integers = vshrq_n_u64::<32>(a);
        fn mul_halves(a, b): Integers = vmull_u32(vmovn_u64(a), vmovn_u64(b));
    }

    #[inline(always)]
    fn all_at_most(self, a: Integers, b: Integers) -> bool {
        self.is_zero(self.greater64(a, b))
    }

    #[inline(always)]
    fn dot_low(self, a: [Integers; 2], b: [Integers; 2]) -> Integers {
        let cross = self.add_words(self.cross_products(a[0], b[0]), self.cross_products(a[1], b[1]));
        self.add_words(self.add_words(cross, self.mul_halves(a[0], b[0])), self.mul_halves(a[1], b[1]))
    }

    #[inline(always)]
    fn zip_words(self, a: Integers, b: Integers) -> [Integers; 2] {
        swap_halves(self.unpack64(a, b))
    }

    #[inline(always)]
    fn unzip_words(self, a: Integers, b: Integers) -> [Integers; 2] {
        let [even, odd] = swap_halves([a, b]);
        self.unpack64(even, odd)
    }
}

impl Lanes32 for Neon {
    type Block = [u32; 8];

    lane_operations! {
        fn splat32(x: u32) -> Integers = [vdupq_n_u32(x); 2];
        fn high_halves(wide: [Integers; 2]) -> Integers = [vuzp2q_u32(wide[0][0], wide[0][1]), vuzp2q_u32(wide[1][0], wide[1][1])];
        fn unzip32(a: Integers, b: Integers) -> [Integers; 2] =
            [[vuzp1q_u32(a[0], a[1]), vuzp1q_u32(b[0], b[1])], [vuzp2q_u32(a[0], a[1]), vuzp2q_u32(b[0], b[1])]];
    }

    each_half! {
        fn add32(a, b): Integers = vaddq_u32(a, b);
        fn sub32(a, b): Integers = vsubq_u32(a, b);
        fn min32(a, b): Integers = vminq_u32(a, b);
        fn mul32(a, b): Integers = vmulq_u32(a, b);
    }

    #[inline(always)]
    fn all_at_most32(self, a: Integers, b: Integers) -> bool {
        self.is_zero(self.greater32(a, b))
    }

    #[inline(always)]
    fn window32(self, low: Integers, high: Integers, start: usize) -> Integers {
        let [a, b, c] =
            [[low[0], low[1], high[0]], [low[1], high[0], high[1]], [high[0], high[1], high[1]]][start / 4];
        [self.extract(a, b, start % 4), self.extract(b, c, start % 4)]
    }

    #[inline(always)]
    fn zip32(self, a: Integers, b: Integers) -> [Integers; 2] {
        swap_halves(self.unpack32(a, b))
    }

    /// The products stay in order.
    #[inline(always)]
    fn mul_wide(self, a: Integers, b: Integers) -> [Integers; 2] {
        [self.widening_mul(a[0], b[0]), self.widening_mul(a[1], b[1])]
    }

    #[inline(always)]
    fn mul_low_then_high(self, wide: [Integers; 2], a: u32, b: u32) -> Integers {
        let [low, _] = self.unzip32(wide[0], wide[1]);
        self.high_halves(self.mul_wide(self.mul32(low, self.splat32(a)), self.splat32(b)))
    }

    #[inline(always)]
    fn mul_window(self, a: Integers, [low, high]: [Integers; 2], start: usize) -> [Integers; 2] {
        self.mul_wide(a, self.window32(low, high, start))
    }
}

impl DoubleLanes for Neon {
    type Doubles = Doubles;

    lane_operations! {
        fn splat(x: f64) -> Doubles = [vdupq_n_f64(x); 2];
        fn signed_to_doubles(a: Integers) -> [Doubles; 2] = [
            [vcvtq_f64_s64(vmovl_s32(vget_low_s32(cast(a[0])))), vcvtq_f64_s64(vmovl_high_s32(cast(a[0])))],
            [vcvtq_f64_s64(vmovl_s32(vget_low_s32(cast(a[1])))), vcvtq_f64_s64(vmovl_high_s32(cast(a[1])))],
        ];
    }

    #[inline(always)]
    fn transposed<'a>(self, row: impl Fn(usize) -> &'a Doubles) -> [Doubles; 8] {
        transposed_by_parts(self, row)
    }

    each_half! {
        fn add(a, b): Doubles = vaddq_f64(a, b);
        fn sub(a, b): Doubles = vsubq_f64(a, b);
        fn mul(a, b): Doubles = vmulq_f64(a, b);
        fn mul_add(a, b, c): Doubles = vfmaq_f64(c, a, b);
        fn neg_mul_add(a, b, c): Doubles = vfmsq_f64(c, a, b);
        fn where_negative(a, b): Doubles = vandq_u64(vcltzq_f64(a), b);
        /// A fused sum would overwrite the rounder, and so need a copy of it each time.
        fn round_product(a, b): Doubles = vrndnq_f64(vmulq_f64(a, b));

        fn and(a, b): Integers = vandq_u64(a, b);
        fn xor(a, b): Integers = veorq_u64(a, b);
        fn shl64(a, bits): Integers = vshlq_u64(a, bits);
        fn shr64(a, bits): Integers = vshlq_u64(a, vnegq_s64(bits));
        fn shuffle_bytes(a, index): Integers = vqtbl1q_u8(a, index);
        fn shl32(a, bits): Integers = vshlq_u32(a, bits);
        fn sar32(a, bits): Integers = vshlq_s32(a, vnegq_s32(bits));
    }

    #[inline(always)]
    fn all_within(self, a: Doubles, b: Doubles) -> bool {
        self.is_zero(cast(self.is_not_within(a, b)))
    }

    #[inline(always)]
    fn lies_within(self, a: Integers, mask: Integers) -> bool {
        self.is_zero(self.and_not(a, mask))
    }

    #[inline(always)]
    fn unpack64(self, a: Integers, b: Integers) -> [Integers; 2] {
        [self.even_words(a, b), self.odd_words(a, b)]
    }

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8; 16]) -> Integers {
        [cast(*part(0)), cast(*part(1))]
    }
}
