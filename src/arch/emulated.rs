//! The lanes of a 256-bit vector, in plain arithmetic. They let any CPU run an algorithm that was asked
//! for by name, though slowly.

use std::array::from_fn;

use bytemuck::cast;

use super::doubles::{DoubleLanes, transposed_by_parts};
use super::lanes32::Lanes32;
use super::lanes64::Lanes64;
use super::token::Token;

type Words = [u64; 4];
type Halves = [u32; 8];
type Doubles = [f64; 4];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Emulated;

impl Token for Emulated {
    #[inline(never)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
}

/// Defines methods from their value in lane `$i`, with the vectors seen as `$lanes`. They are calls,
/// since inlining every lane would take longer to compile than all the real back ends.
macro_rules! each_lane {
    ($i:ident of $type:ty as $lanes:ty: $(fn $name:ident($($argument:ident),*) = $body:expr;)*) => {$(
        #[inline(never)]
        fn $name(self, $($argument: $type),*) -> $type {
            $(let $argument: $lanes = cast($argument);)*
            cast::<$lanes, $type>(from_fn(|$i| $body))
        }
    )*};
}

/// The lanes of `a` then `b`, as `source` picks them for each lane of the result.
fn rearranged<T: bytemuck::Pod>(a: Words, b: Words, source: impl Fn(usize) -> usize) -> [Words; 2] {
    let given = [a, b];
    let mut result = given;
    for (index, lane) in bytemuck::cast_slice_mut::<_, T>(&mut result).iter_mut().enumerate() {
        *lane = bytemuck::cast_slice(&given)[source(index)];
    }
    result
}

impl Lanes64 for Emulated {
    type Words = Words;
    type WordBlock = Words;

    each_lane! { i of Words as Words:
        fn add_words(a, b) = a[i].wrapping_add(b[i]);
        fn sub_words(a, b) = a[i].wrapping_sub(b[i]);
        fn sub_mod(a, b, m) = a[i].wrapping_sub(b[i]).wrapping_add(if a[i] < b[i] { m[i] } else { 0 });
        fn low32(a) = a[i] & 0xffff_ffff;
        fn high32(a) = a[i] >> 32;
        fn mul_halves(a, b) = (a[i] & 0xffff_ffff) * (b[i] & 0xffff_ffff);
    }

    fn splat_word(self, x: u64) -> Words {
        [x; 4]
    }

    fn all_at_most(self, a: Words, b: Words) -> bool {
        (0..4).all(|i| a[i] <= b[i])
    }

    fn dot_low(self, a: [Words; 2], b: [Words; 2]) -> Words {
        from_fn(|i| a[0][i].wrapping_mul(b[0][i]).wrapping_add(a[1][i].wrapping_mul(b[1][i])))
    }

    fn zip_words(self, a: Words, b: Words) -> [Words; 2] {
        rearranged::<u64>(a, b, |i| i % 2 * 4 + i / 2)
    }

    fn unzip_words(self, a: Words, b: Words) -> [Words; 2] {
        rearranged::<u64>(a, b, |i| i % 4 * 2 + i / 4)
    }
}

impl Lanes32 for Emulated {
    type Block = Halves;

    each_lane! { i of Words as Halves:
        fn add32(a, b) = a[i].wrapping_add(b[i]);
        fn sub32(a, b) = a[i].wrapping_sub(b[i]);
        fn min32(a, b) = a[i].min(b[i]);
        fn mul32(a, b) = a[i].wrapping_mul(b[i]);
    }

    fn splat32(self, x: u32) -> Words {
        cast([x; 8])
    }

    fn all_at_most32(self, a: Words, b: Words) -> bool {
        self.min32(a, b) == a
    }

    fn high_halves(self, [even, odd]: [Words; 2]) -> Words {
        from_fn(|i| even[i] >> 32 | odd[i] >> 32 << 32)
    }

    fn window32(self, low: Words, high: Words, start: usize) -> Words {
        rearranged::<u32>(low, high, |i| start + i % 8)[0]
    }

    fn zip32(self, a: Words, b: Words) -> [Words; 2] {
        rearranged::<u32>(a, b, |i| i % 2 * 8 + i / 2)
    }

    fn unzip32(self, a: Words, b: Words) -> [Words; 2] {
        rearranged::<u32>(a, b, |i| i % 8 * 2 + i / 8)
    }
}

impl DoubleLanes for Emulated {
    type Doubles = Doubles;

    each_lane! { i of Doubles as Doubles:
        fn add(a, b) = a[i] + b[i];
        fn sub(a, b) = a[i] - b[i];
        fn mul(a, b) = a[i] * b[i];
        fn mul_add(a, b, c) = a[i].mul_add(b[i], c[i]);
        fn neg_mul_add(a, b, c) = (-a[i]).mul_add(b[i], c[i]);
        fn where_negative(a, b) = if a[i] < 0.0 { b[i] } else { 0.0 };
    }

    each_lane! { i of Words as Words:
        fn and(a, b) = a[i] & b[i];
        fn xor(a, b) = a[i] ^ b[i];
        fn shl64(a, bits) = a[i] << bits[i];
        fn shr64(a, bits) = a[i] >> bits[i];
    }

    each_lane! { i of Words as [i32; 8]:
        fn shl32(a, bits) = a[i] << bits[i];
        fn sar32(a, bits) = a[i] >> bits[i];
    }

    each_lane! { i of Words as [u8; 32]:
        fn shuffle_bytes(a, index) = a[i / 16 * 16 + usize::from(index[i])];
    }

    fn splat(self, x: f64) -> Doubles {
        [x; 4]
    }

    fn all_within(self, a: Doubles, b: Doubles) -> bool {
        (0..4).all(|i| a[i].abs() <= b[i])
    }

    fn lies_within(self, a: Words, mask: Words) -> bool {
        self.and(a, mask) == a
    }

    fn unpack64(self, a: Words, b: Words) -> [Words; 2] {
        [[a[0], b[0], a[2], b[2]], [a[1], b[1], a[3], b[3]]]
    }

    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8; 16]) -> Words {
        cast([*part(0), *part(1)])
    }

    fn signed_to_doubles(self, a: Words) -> [Doubles; 2] {
        cast(cast::<Words, [i32; 8]>(a).map(f64::from))
    }

    fn transposed<'a>(self, row: impl Fn(usize) -> &'a Doubles) -> [Doubles; 8] {
        transposed_by_parts(self, row)
    }
}
