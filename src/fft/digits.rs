//! Between a natural number and its balanced digits. Eight digits of b bits fill exactly b bytes.
//!
//! With B = 2^b, a digit is its field of b bits read as a signed number, plus the top bit of the field below:
//! reading that bit as negative took B from the lower digit, which is 1 in this one. So digits lie in
//! [−B/2, B/2], and need no chain of carries. Only the last has none above it, and lies in [0, B].

use bytemuck::{cast, cast_slice, cast_slice_mut, pod_read_unaligned};

use super::complex::Points;
use super::transforms::{Planes, Run, Sink, Source, TILE};
use crate::arch::memory::for_broadcasts;
use crate::arch::{DoubleLanes, ROUNDER};

pub(super) const NARROWEST: u32 = 8;
pub(super) const WIDEST: u32 = 22;

/// Calls `$function` with the width as a constant, which makes every shift and offset one.
macro_rules! with_bits {
    ($bits:expr, $function:ident $arguments:tt) => {
        with_bits!($bits, $function $arguments, 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22)
    };
    ($bits:expr, $function:ident $arguments:tt, $($width:literal)*) => {
        match $bits {
            $($width => $function::<S, $width> $arguments,)*
            _ => unreachable!("digits have from {NARROWEST} to {WIDEST} bits"),
        }
    };
}

/// The digits of a number with so many limbs.
pub(super) fn count(limbs: usize, bits: u32) -> u64 {
    (limbs as u64 * 64).div_ceil(bits.into())
}

/// A natural number as a polynomial in B.
pub(super) struct Cut<'a> {
    pub(super) limbs: &'a [u64],
    pub(super) bits: u32,
}

impl<S: DoubleLanes> Source<S> for Cut<'_> {
    fn planes(&self) -> usize {
        1
    }

    fn coefficients(&self) -> u64 {
        count(self.limbs.len(), self.bits)
    }

    fn read(
        &self,
        simd: S,
        start: usize,
        planes: &mut [&mut [Points<S>]],
        part: usize,
        squares: &mut Planes<f64>,
    ) {
        squares[0] += with_bits!(self.bits, cut(simd, cast_slice(self.limbs), start, planes[0], part));
        // If the number fills its last field, a top bit was read as negative, and lent to a digit past the end.
        let end = self.limbs.len() as u64 * 64;
        let bits = u64::from(self.bits);
        if end <= ((start + planes[0].len()) * S::DOUBLES) as u64 * bits
            && end.is_multiple_of(bits)
            && self.limbs.last().is_some_and(|top| top >> 63 == 1)
        {
            let base = (1u64 << bits) as f64;
            let last = (end / bits) as usize - 1 - start * S::DOUBLES;
            for (index, change) in [(last, base), (last + 1, -1.0)] {
                if let Some(points) = planes[0].get_mut(index / S::DOUBLES) {
                    cast_slice_mut::<_, f64>(&mut points[part..])[index % S::DOUBLES] += change;
                }
            }
            squares[0] += base * base;
        }
    }
}

/// The bytes from which two vectors of digits are cut: the one before their first, and at most these in all.
const WINDOW: usize = 49;

/// Where in a window the bit below digit `index` lies.
const fn place(index: usize, bits: usize) -> usize {
    7 + index * bits
}

/// For sixteen digits, in parts of four: the four bytes of its part that hold each, and the shift that puts
/// its top bit at the top.
const fn layout(bits: usize) -> ([u8; 64], [u32; 16]) {
    let mut sources = [0; 64];
    let mut shifts = [0; 16];
    let mut byte = 0;
    while byte < 64 {
        let digit = byte / 4;
        sources[byte] = (place(digit, bits) / 8 - place(digit / 4 * 4, bits) / 8 + byte % 4) as u8;
        shifts[digit] = (31 - bits - place(digit, bits) % 8) as u32;
        byte += 1;
    }
    (sources, shifts)
}

/// The window that starts just before byte `at`, with zeros outside the number.
#[cold]
#[inline(never)]
fn padded(bytes: &[u8], at: usize) -> [u8; WINDOW] {
    let mut window = [0; WINDOW];
    let inside = bytes.get(at.saturating_sub(1)..).unwrap_or_default();
    let skipped = usize::from(at == 0);
    let len = inside.len().min(WINDOW - skipped);
    window[skipped..][..len].copy_from_slice(&inside[..len]);
    window
}

/// Writes the digits from vector `start` on, and returns the sum of their squares.
fn cut<S: DoubleLanes, const BITS: usize>(
    simd: S,
    bytes: &[u8],
    start: usize,
    out: &mut [Points<S>],
    part: usize,
) -> f64 {
    simd.vectorize(
        #[inline(always)]
        move || {
            let (sources, shifts) = const { &layout(BITS) };
            let sources: S::Words = pod_read_unaligned(&sources[..size_of::<S::Words>()]);
            let shifts: S::Words = pod_read_unaligned(cast_slice(&shifts[..2 * S::DOUBLES]));
            let step = BITS * S::DOUBLES / 4;
            let reach = place(2 * S::DOUBLES - 4, BITS) / 8 + 16;
            let mut squares = [simd.splat(0.0); 2];
            for (index, pair) in out.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let at = (start / 2 + index) * step;
                let edge;
                let window = match bytes.get(at.wrapping_sub(1)..at + reach - 1) {
                    Some(window) => window,
                    None => {
                        edge = padded(bytes, at);
                        &edge[..reach]
                    }
                };
                let parts = simd.load_parts(
                    #[inline(always)]
                    |part| window[place(4 * part, BITS) / 8..].first_chunk().expect("within reach"),
                );
                // This is twice the signed field, plus the bit below it.
                let on_top = simd.shl32(simd.shuffle_bytes(parts, sources), shifts);
                let doubled = simd.sar32(on_top, simd.splat32(31 - BITS as u32));
                let digits =
                    simd.signed_to_doubles(simd.sub32(doubled, simd.sar32(doubled, simd.splat32(1))));
                unrolled!(for half in 0..2 => {
                    pair[half][part & 1] = digits[half];
                    squares[half] = simd.mul_add(digits[half], digits[half], squares[half]);
                });
            }
            cast_slice::<_, f64>(&[simd.add(squares[0], squares[1])]).iter().sum()
        },
    )
}

/// Writes Σ c_j·B^j as bytes.
pub(super) struct Join {
    pub(super) bits: u32,
}

impl<S: DoubleLanes> Sink<S> for Join {
    fn bytes(&self, coefficients: usize) -> usize {
        coefficients / 8 * self.bits as usize
    }

    fn write(&self, simd: S, out: &mut [u8], run: Run<S>, carry: i64) -> i64 {
        debug_assert!(run.skipped.is_multiple_of(TILE * S::DOUBLES));
        let points = &run.planes[0][run.skipped / S::DOUBLES..];
        with_bits!(self.bits, join(simd, out, points, run.part, run.scale, carry))
    }

    fn absorb(&self, out: &mut [u8], mut carry: i64) -> i64 {
        let (words, last) = out.as_chunks_mut();
        for word in words {
            if carry == 0 {
                return 0;
            }
            let sum = i128::from(u64::from_le_bytes(*word)) + i128::from(carry);
            *word = (sum as u64).to_le_bytes();
            carry = (sum >> 64) as i64;
        }
        for byte in last {
            carry += i64::from(*byte);
            *byte = carry as u8;
            carry >>= 8;
        }
        carry
    }
}

/// Rounds the coefficients and carries them, eight in each lane; then carries from one lane to the next.
///
/// The bound keeps every coefficient c under 2^48 in size. Adding it to a double near `ROUNDER` rounds it, and
/// leaves the bits E + c, where E is those of that double. E is chosen as (B − 1)·H for some H. If every carry
/// is kept H too large, a digit receives B·H too much, which is just the excess of the next carry. So all
/// values are positive and under 2^63, and nothing has to be subtracted until the end.
fn join<S: DoubleLanes, const BITS: usize>(
    simd: S,
    out: &mut [u8],
    points: &[Points<S>],
    part: usize,
    scale: f64,
    carry: i64,
) -> i64 {
    /// A lane is stored as whole words, which may run so far past its bytes.
    const OVERRUN: usize = 8;
    simd.vectorize(
        #[inline(always)]
        move || {
    let mask = (1u64 << BITS) - 1;
    let excess = ROUNDER.to_bits() / mask;
    let tile_bytes = S::DOUBLES * BITS;
            let mut carry = excess.wrapping_add_signed(carry);
            let mut last = [0; 8 * WIDEST as usize + OVERRUN];
            for (index, tile) in points.as_chunks::<TILE>().0.iter().take(out.len().div_ceil(tile_bytes)).enumerate() {
                let mut words = [simd.splat_word(0); 4];
                let mut sum = simd.splat_word(0);
                let halves = TILE / S::DOUBLES;
                unrolled!(for half in 0..TILE / S::DOUBLES => {
                    let columns = simd.transposed(
                        #[inline(always)]
                        |lane| &tile[halves * lane + half][part & 1],
                    );
                    unrolled!(for column in 0..S::DOUBLES => {
                        let rounded = simd.mul_add(columns[column], simd.splat(scale), simd.splat(f64::from_bits(excess * mask)));
                        sum = simd.add_words(sum, cast(rounded));
                        let digit = simd.and(sum, simd.splat_word(mask));
                        sum = simd.shr64(sum, simd.splat_word(BITS as u64));
                        let bit = (half * S::DOUBLES + column) * BITS;
                        words[bit / 64] = simd.xor(words[bit / 64], simd.shl64(digit, simd.splat_word(bit as u64 % 64)));
                        if bit % 64 + BITS > 64 {
                            words[bit / 64 + 1] = simd.shr64(digit, simd.splat_word(64 - bit as u64 % 64));
                        }
                    });
                });
                // Ones above the digits pass a carry on to the top of the last word.
                words[BITS / 8] = simd.xor(words[BITS / 8], simd.splat_word(u64::MAX << (BITS % 8 * 8)));
                words[3] = sum;
                let words: &[u64] = cast_slice(for_broadcasts::<[_; 4]>(&words));

                let rest = &mut out[index * tile_bytes..];
                let is_last = rest.len() < tile_bytes + OVERRUN;
                let bytes = if is_last { &mut last[..tile_bytes + OVERRUN] } else { &mut rest[..tile_bytes + OVERRUN] };
                unrolled!(for lane in 0..S::DOUBLES => {
                    let mut overflowed = false;
                    unrolled!(for word in 0..BITS.div_ceil(8) => {
                        let value;
                        (value, overflowed) = words[word * S::DOUBLES + lane].carrying_add(if word == 0 { carry } else { 0 }, overflowed);
                        bytes[lane * BITS + 8 * word..][..8].copy_from_slice(&value.to_le_bytes());
                    });
                    carry = words[3 * S::DOUBLES + lane] + u64::from(overflowed);
                });
                if is_last {
                    let len = rest.len().min(tile_bytes);
                    rest[..len].copy_from_slice(&last[..len]);
                }
            }
            carry.wrapping_sub(excess) as i64
        },
    )
}
