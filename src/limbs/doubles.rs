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
    // Rounded in any direction, a low half is under 2^48, so half a run of them still fits.
    let _floats = (x.len().min(y.len()) > RUN / 2 * vector_limbs::<S>()).then(StandardFloats::enter);
    if std::ptr::eq(x, y) {
        mul_sized::<S, true>(simd, out, x, y)
    } else {
        mul_sized::<S, false>(simd, out, x, y)
    }
}

#[inline(always)]
fn mul_sized<S: DoubleLanes, const SQUARE: bool>(simd: S, out: &mut [u64], x: &[u64], y: &[u64]) {
    match (x.len() + y.len()) / vector_limbs::<S>() + 2 {
        ..25 => mul_in::<S, SQUARE>(simd, out, x, y, &mut [Zeroable::zeroed(); 24]),
        25..65 => mul_in::<S, SQUARE>(simd, out, x, y, &mut [Zeroable::zeroed(); 64]),
        len => mul_in::<S, SQUARE>(simd, out, x, y, or_abort(Scratch::new::<S::Doubles>(len)).as_mut_slice()),
    }
}

#[inline(always)]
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
                let mut run = {
                    #[inline(always)]
                    |sums: &mut _| {
                        let last = end.min(first + RUN);
                        if first < last {
                            accumulate(simd, sums, &x_digits[first..last], &y_digits[column + 1 - last..=column - first]);
                        }
                        first = last;
                        last < end
                    }
                };
                // The first run has a copy of its own, whose sums are known to be zero.
                let mut sums = [simd.splat_word(0); 9];
                if run(&mut sums) {
                    while run(&mut sums) {}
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::Cpu;
    use crate::testing::{Random, big};

    fn check<S: DoubleLanes>(simd: S) {
        let mut random = Random::new(6);
        let short = (1..=26).flat_map(|len| [[len, len], [len + 1, len], [1, len]]);
        let runs = [48, 49, 96, 97, 200].map(|len| [len; 2]);
        for [x_len, y_len] in short.chain(runs).chain([[25, 900], [MOST_LIMBS; 2]]) {
            let mut ys = random.hard_limbs(y_len);
            // With all-ones digits, these leave low halves that are as large as can be, and of one sign.
            ys.push((0..y_len).map(|limb| [1 << 47, 1 << 31, 1 << 15 | 1 << 63][limb % 3]).collect());
            for x in &random.hard_limbs(x_len)[..3] {
                for y in ys.iter().chain([x]) {
                    let mut out = vec![7; x.len() + y.len()];
                    mul(simd, &mut out, x, y);
                    assert!(big(&out) == big(x) * big(y), "{x_len} × {y_len}");
                }
            }
        }
    }

    #[test]
    fn products_are_exact_on_every_short_shape_and_at_the_limit() {
        for cpu in Cpu::available() {
            match cpu {
                Cpu::Avx2(simd) => check(simd),
                Cpu::Avx512F(simd) => check(simd),
                _ => {}
            }
        }
    }
}
