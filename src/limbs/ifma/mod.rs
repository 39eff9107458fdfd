//! The schoolbook product on 52-bit digits, with IFMA.

mod digits;

use std::hint::black_box;

use bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut};

use crate::arch::avx512::{Avx512, Vector};
use crate::arch::{Lanes64, Token};
use crate::error::or_abort;
use crate::runtime::scratch::Scratch;
pub(crate) use digits::{Digits, Packer};

/// A shorter operand of up to this many limbs has at most 1,024 digits, so a column sums fewer than
/// 2^11 halves of products and stays under 2^63.
pub(super) const MOST_LIMBS: usize = 830;

/// The bytes of eight digits.
const VECTOR_BYTES: usize = 52;
const BATCH_BYTES: usize = 2 * VECTOR_BYTES;

/// For each digit, the eight bytes from its first; every other digit starts half a byte in.
const SOURCES: [u8; 64] = {
    let mut sources = [0; 64];
    let mut byte = 0;
    while byte < 64 {
        sources[byte] = (byte / 8 * 13 / 2 + byte % 8) as u8;
        byte += 1;
    }
    sources
};
const SHIFTS: [u64; 8] = [0, 4, 0, 4, 0, 4, 0, 4];

fn vectors(limbs: &[u64]) -> usize {
    (limbs.len() * 8).div_ceil(VECTOR_BYTES)
}

/// out = x·y for non-empty operands, the shorter of at most [`MOST_LIMBS`] limbs.
#[inline]
pub(super) fn mul(simd: Avx512, out: &mut [u64], x: &[u64], y: &[u64]) {
    debug_assert!(x.len().min(y.len()) <= MOST_LIMBS);
    if std::ptr::eq(x, y) { mul_sized::<true>(simd, out, x, y) } else { mul_sized::<false>(simd, out, x, y) }
}

#[inline]
fn mul_sized<const SQUARE: bool>(simd: Avx512, out: &mut [u64], x: &[u64], y: &[u64]) {
    match [vectors(x), vectors(y)] {
        [2, 2] => mul_unrolled::<SQUARE, 2>(simd, out, x, y),
        [3, 3] => mul_unrolled::<SQUARE, 3>(simd, out, x, y),
        [4, 4] => mul_unrolled::<SQUARE, 4>(simd, out, x, y),
        _ => mul_looped::<SQUARE>(simd, out, x, y),
    }
}

/// As much of x·y as `out` holds, for operands as in [`mul`].
pub(super) fn mul_low(simd: Avx512, out: &mut [u64], x: &[u64], y: &[u64]) {
    mul_looped::<false>(simd, out, x, y);
}

fn mul_looped<const SQUARE: bool>(simd: Avx512, out: &mut [u64], x: &[u64], y: &[u64]) {
    match [vectors(x), vectors(y)] {
        [m, n] if m + n <= 16 => mul_in::<SQUARE>(simd, out, x, y, &mut [Vector::zeroed(); 16]),
        [m, n] if m + n <= 48 => mul_in::<SQUARE>(simd, out, x, y, &mut [Vector::zeroed(); 48]),
        [m, n] => mul_in::<SQUARE>(simd, out, x, y, or_abort(Scratch::new::<Vector>(m + n)).as_mut_slice()),
    }
}

/// For N vectors each. Without loops, the sums that start from zero or stay zero cost nothing.
fn mul_unrolled<const SQUARE: bool, const N: usize>(simd: Avx512, out: &mut [u64], x: &[u64], y: &[u64]) {
    simd.vectorize(#[inline(always)] || {
        let (mut x_digits, mut y_digits) = ([simd.splat(0); N], [simd.splat(0); N]);
        let (x, y) = (cast_slice::<u64, u8>(x), cast_slice::<u64, u8>(y));
        unrolled!(for index in 0..N => {
            x_digits[index] = cut(simd, &x[index * VECTOR_BYTES..]);
            y_digits[index] = if SQUARE { x_digits[index] } else { cut(simd, &y[index * VECTOR_BYTES..]) };
        });
        // A broadcast from memory is free, but the compiler would shuffle registers instead.
        let (y_digits, out) = (black_box(&y_digits), cast_slice_mut::<u64, u8>(out));
        let mut columns = Columns::new(simd);
        unrolled!(for batch in 0..N => {
            let out = &mut out[batch * BATCH_BYTES..];
            let len = if batch + 1 < N { BATCH_BYTES } else { out.len() };
            columns.write::<SQUARE>(&mut out[..len], batch, &x_digits, y_digits);
        });
    });
}

fn mul_in<const SQUARE: bool>(simd: Avx512, out: &mut [u64], x: &[u64], y: &[u64], room: &mut [Vector]) {
    simd.vectorize(
        #[inline(always)]
        || {
            let (x_digits, y_digits) = room[..vectors(x) + vectors(y)].split_at_mut(vectors(x));
            for (digits, limbs) in [(&mut *x_digits, x), (&mut *y_digits, if SQUARE { &[] } else { y })] {
                for (digits, bytes) in
                    digits.iter_mut().zip(cast_slice::<u64, u8>(limbs).chunks(VECTOR_BYTES))
                {
                    *digits = cut(simd, bytes);
                }
            }
            let mut columns = Columns::new(simd);
            for (batch, out) in cast_slice_mut::<u64, u8>(out).chunks_mut(BATCH_BYTES).enumerate() {
                columns.write::<SQUARE>(out, batch, x_digits, if SQUARE { x_digits } else { y_digits });
            }
        },
    );
}

/// The first eight digits. The multiplier ignores what lies above the 52 bits of each.
#[inline(always)]
fn cut(simd: Avx512, bytes: &[u8]) -> Vector {
    simd.shr(simd.pick_bytes(simd.load_bytes(bytes), cast(SOURCES), !0), cast(SHIFTS))
}

/// Products of a vector by the digit in lane r of another belong r lanes up, and their high halves
/// one more. They are summed where they fall, in one accumulator for each distance, and moved once
/// for each vector of the result.
type Sums = [Vector; 9];

#[inline(always)]
fn accumulate(simd: Avx512, sums: &mut Sums, x: Vector, y: &Vector) {
    let y: &[u64; 8] = bytemuck::cast_ref(y);
    unrolled!(for lane in 0..8 => {
        sums[lane] = simd.add_low52(sums[lane], x, simd.splat(y[lane]));
    });
    unrolled!(for lane in 0..8 => {
        sums[lane + 1] = simd.add_high52(sums[lane + 1], x, simd.splat(y[lane]));
    });
}

/// The product, two vectors of digits at a time.
struct Columns {
    simd: Avx512,
    packer: Packer,
    earlier: Sums,
}

impl Columns {
    #[inline(always)]
    fn new(simd: Avx512) -> Self {
        Self { simd, packer: Packer::new(Digits::new(simd, 52)), earlier: [simd.splat(0); 9] }
    }

    #[inline(always)]
    fn write<const SQUARE: bool>(&mut self, out: &mut [u8], batch: usize, x: &[Vector], y: &[Vector]) {
        let simd = self.simd;
        let mut pair = [simd.splat(0); 2];
        unrolled!(for half in 0..2 => {
            let column = 2 * batch + half;
            let mut sums: Sums = [simd.splat(0); 9];
            // A square takes each product of two different vectors once, and doubles it.
            let end = if SQUARE { column.div_ceil(2) } else { x.len().min(column + 1) };
            for index in (column + 1).saturating_sub(y.len())..end {
                accumulate(simd, &mut sums, x[index], &y[column - index]);
            }
            if SQUARE {
                unrolled!(for lane in 0..9 => {
                    sums[lane] = simd.add(sums[lane], sums[lane]);
                });
                if half == 0 {
                    accumulate(simd, &mut sums, x[batch], &y[batch]);
                }
            }
            unrolled!(for lane in 0..9 => {
                pair[half] = simd.add(pair[half], simd.window(self.earlier[lane], sums[lane], 8 - lane));
            });
            self.earlier = sums;
        });
        let [even, odd] = simd.unzip_words(pair[0], pair[1]);
        self.packer.pack(out, even, odd);
    }
}
