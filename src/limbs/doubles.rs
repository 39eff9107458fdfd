//! The schoolbook product on 48-bit digits in doubles, for CPUs without IFMA.
//!
//! A product of digits is under 2^96. Added to a sum between 2^100 and 2^101, it is rounded to a multiple of
//! 2^48, which is its high half. The difference of the two sums is exact, so a second fused multiply–add
//! recovers the low half, which is at most 2^47 in size. Three limbs are four digits.

use bytemuck::{Zeroable, cast, cast_ref, cast_slice};

use crate::arch::memory::for_broadcasts;
use crate::arch::{DoubleLanes, ROUNDER, StandardFloats};
use crate::error::or_abort;
use crate::runtime::scratch::Scratch;

/// A shorter operand of up to this many limbs has at most 2^12 digits, so a column stays under 2^61.
pub(super) const MOST_LIMBS: usize = 3072;

const BITS: u32 = 48;
const MASK: u64 = (1 << BITS) - 1;
/// The first value of a sum of high halves. Its last place is worth 2^48.
const HIGH_START: f64 = (1u128 << 100) as f64;
/// So many products keep that sum under 2^101, and their low halves within 2^51 of `ROUNDER`. The bits of
/// both doubles then count in their last places.
const RUN: usize = 16;

/// The bytes of four digits among limbs 0 and 1, then limbs 1 and 2; and the same again for eight lanes.
const SOURCES: [[u8; 32]; 2] = [[
    0, 1, 2, 3, 4, 5, 0, 0, 6, 7, 8, 9, 10, 11, 0, 0, 4, 5, 6, 7, 8, 9, 0, 0, 10, 11, 12, 13, 14, 15, 0, 0,
]; 2];

const fn vector_limbs<S: DoubleLanes>() -> usize {
    S::DOUBLES / 4 * 3
}

/// out = x·y for non-empty operands, the shorter of at most [`MOST_LIMBS`] limbs.
#[inline]
pub(super) fn mul<S: DoubleLanes>(simd: S, out: &mut [u64], x: &[u64], y: &[u64]) {
    debug_assert!(x.len().min(y.len()) <= MOST_LIMBS);
    let _floats = StandardFloats::enter();
    let multiply = if std::ptr::eq(x, y) { mul_in::<S, true> } else { mul_in::<S, false> };
    match (x.len() + y.len()) / vector_limbs::<S>() + 2 {
        ..=24 => multiply(simd, out, x, y, &mut [Zeroable::zeroed(); 24]),
        ..=72 => multiply(simd, out, x, y, &mut [Zeroable::zeroed(); 72]),
        len => multiply(simd, out, x, y, or_abort(Scratch::new::<S::Doubles>(len)).as_mut_slice()),
    }
}

fn mul_in<S: DoubleLanes, const SQUARE: bool>(
    simd: S,
    out: &mut [u64],
    x: &[u64],
    y: &[u64],
    room: &mut [S::Doubles],
) {
    simd.vectorize(
        #[inline(always)]
        move || {
            let (x_digits, room) = cut(simd, room, x);
            let y_digits = if SQUARE { x_digits } else { cut(simd, room, y).0 };
            let mut earlier = [simd.splat_word(0); 9];
            let mut carry = 0;
            for (column, out) in out.chunks_mut(vector_limbs::<S>()).enumerate() {
                // A square takes each product of two different vectors once, and doubles it.
                let end = if SQUARE { column.div_ceil(2) } else { x_digits.len().min(column + 1) };
                let mut first = (column + 1).saturating_sub(y_digits.len());
                let mut sums = [simd.splat_word(0); 9];
                while first < end {
                    let last = end.min(first + RUN);
                    accumulate(simd, &mut sums, &x_digits[first..last], &y_digits[column + 1 - last..=column - first]);
                    first = last;
                }
                if SQUARE {
                    unrolled!(for lane in 0..S::DOUBLES + 1 => {
                        sums[lane] = simd.add_words(sums[lane], sums[lane]);
                    });
                    if column % 2 == 0 {
                        let middle = &x_digits[column / 2..][..1];
                        accumulate(simd, &mut sums, middle, middle);
                    }
                }
                let mut digits = simd.add_words(sums[0], earlier[S::DOUBLES]);
                unrolled!(for below in 0..S::DOUBLES - 1 => {
                    let moved = simd.window32(earlier[below + 1], sums[below + 1], 2 * (S::DOUBLES - 1 - below));
                    digits = simd.add_words(digits, moved);
                });
                earlier = sums;
                pack(out, cast_slice(std::slice::from_ref(for_broadcasts(&digits))), &mut carry);
            }
        },
    );
}

/// Writes the digits of `limbs` to the start of `room`, and returns them and the rest of it.
#[inline(always)]
fn cut<'a, S: DoubleLanes>(
    simd: S,
    room: &'a mut [S::Doubles],
    limbs: &[u64],
) -> (&'a [S::Doubles], &'a mut [S::Doubles]) {
    let mantissa = (1u64 << 52) as f64;
    let to_doubles = {
        #[inline(always)]
        |words| {
            let digits = simd.and(words, simd.splat_word(MASK));
            simd.sub(cast(simd.xor(digits, simd.splat_word(mantissa.to_bits()))), simd.splat(mantissa))
        }
    };
    let sources = bytemuck::pod_read_unaligned(&SOURCES.as_flattened()[..size_of::<S::Words>()]);
    let (digits, rest) = room.split_at_mut(limbs.len().div_ceil(vector_limbs::<S>()));
    let whole = limbs.chunks_exact(vector_limbs::<S>());
    let last = whole.remainder();
    for (digits, limbs) in digits.iter_mut().zip(whole) {
        let parts = simd.load_parts(
            #[inline(always)]
            |part| cast_ref::<[u64; 2], _>(limbs[part / 2 + part..].first_chunk().expect("two limbs")),
        );
        *digits = to_doubles(simd.shuffle_bytes(parts, sources));
    }
    if !last.is_empty() {
        let limb = |index: usize| u128::from(last.get(index).copied().unwrap_or(0));
        let digit = {
            #[inline(always)]
            |lane: usize| ((limb(lane * 3 / 4 + 1) << 64 | limb(lane * 3 / 4)) >> (lane * 48 % 64)) as u64
        };
        digits[digits.len() - 1] = to_doubles(simd.words(digit));
    }
    (digits, rest)
}

/// Adds the products of each vector of `x` by its opposite in `y`. Those by the digit in lane r belong r lanes
/// up, and their high halves one more. They are summed where they fall, in `sums[r]` and `sums[r + 1]`.
#[inline(always)]
fn accumulate<S: DoubleLanes>(simd: S, sums: &mut [S::Words; 9], x: &[S::Doubles], y: &[S::Doubles]) {
    debug_assert!(x.len() <= RUN);
    let mut highs = [simd.splat(HIGH_START); 8];
    let mut lows = [simd.splat(ROUNDER); 8];
    for (digits, &vector) in cast_slice::<_, f64>(x).chunks_exact(S::DOUBLES).zip(y.iter().rev()) {
        unrolled!(for lane in 0..S::DOUBLES => {
            let digit = simd.splat(digits[lane]);
            let high = simd.mul_add(digit, vector, highs[lane]);
            lows[lane] = simd.add(lows[lane], simd.mul_add(digit, vector, simd.sub(highs[lane], high)));
            highs[lane] = high;
        });
    }
    unrolled!(for lane in 0..S::DOUBLES => {
        let low = simd.sub_words(cast(lows[lane]), simd.splat_word(ROUNDER.to_bits()));
        let high = simd.sub_words(cast(highs[lane]), simd.splat_word(HIGH_START.to_bits()));
        sums[lane] = simd.add_words(sums[lane], low);
        sums[lane + 1] = simd.add_words(sums[lane + 1], high);
    });
}

/// Carries a vector of signed digits into as many limbs as `out` has. The scalar units are idle meanwhile.
#[inline(always)]
fn pack(out: &mut [u64], digits: &[i64], carry: &mut i64) {
    for (index, digits) in digits.as_chunks::<4>().0.iter().enumerate() {
        let mut carried = [0; 4];
        unrolled!(for lane in 0..4 => {
            let sum = digits[lane] + *carry;
            *carry = sum >> BITS;
            carried[lane] = sum as u64 & MASK;
        });
        unrolled!(for place in 0..3 => {
            if let Some(limb) = out.get_mut(3 * index + place) {
                *limb = carried[place] >> (16 * place) | carried[place + 1] << (48 - 16 * place);
            }
        });
    }
}
