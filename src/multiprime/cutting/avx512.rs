//! Cutting and joining with byte permutations. Sixteen digits of h bits fill exactly 2h bytes.

use bytemuck::cast;

use super::portable::digit;
use super::{Cutting, REACH, WIDEST, narrowest};
use crate::arch::Token;
use crate::arch::avx512::{Avx512, Vector};
use crate::kernel::field::{Ifma, LaneArithmetic};
use crate::kernel::unrolled;
use crate::multiprime::engine::Carry;
use crate::multiprime::primes::{PRIME_BITS, PRODUCTS};

/// Where the eight low or the eight high digits of a vector of coefficients lie among its bytes.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Places {
    /// The eight bytes from the first of each digit, and where in them it starts.
    sources: [u8; 64],
    shifts: [u64; 8],
    /// The reverse: for each of 128 bytes, the byte of a shifted digit that it takes, if it takes one.
    targets: [[u8; 64]; 2],
    taken: [u64; 2],
}

const NARROWEST: usize = narrowest(3) as usize;

static PLACES: [[Places; 2]; WIDEST as usize - NARROWEST + 1] = {
    let empty = Places { sources: [0; 64], shifts: [0; 8], targets: [[0; 64]; 2], taken: [0; 2] };
    let mut table = [[empty; 2]; _];
    let mut entry = 0;
    while entry < table.len() * 16 * 8 {
        let (bits, digit, byte) = (NARROWEST + entry / 128, entry / 8 % 16, entry % 8);
        let (places, lane) = (&mut table[bits - NARROWEST][digit % 2], digit / 2);
        let (place, shift) = (digit * bits / 8 + byte, digit * bits % 8);
        places.sources[8 * lane + byte] = place as u8;
        places.shifts[lane] = shift as u64;
        if 8 * byte < shift + bits {
            places.targets[place / 64][place % 64] = (8 * lane + byte) as u8;
            places.taken[place / 64] |= 1 << (place % 64);
        }
        entry += 1;
    }
    table
};

/// The constants of one digit width.
#[derive(Clone, Copy)]
pub(in crate::multiprime) struct Digits {
    simd: Avx512,
    places: [Places; 2],
    bits: Vector,
    mask: Vector,
}

impl Digits {
    #[inline(always)]
    pub(in crate::multiprime) fn new(simd: Avx512, bits: u32) -> Self {
        Self {
            simd,
            places: PLACES[bits as usize - NARROWEST],
            bits: simd.splat(bits.into()),
            mask: simd.splat((1 << bits) - 1),
        }
    }

    /// The even or the odd digits in 128 bytes.
    #[inline(always)]
    fn cut(&self, bytes: [Vector; 2], parity: usize) -> Vector {
        let (simd, places) = (self.simd, &self.places[parity]);
        simd.and(simd.shr(simd.lookup_bytes(bytes, cast(places.sources)), cast(places.shifts)), self.mask)
    }

    /// Keeps `digit` to its width and adds the rest to `next`.
    #[inline(always)]
    fn carry(&self, digit: Vector, next: Vector) -> [Vector; 2] {
        [self.simd.and(digit, self.mask), self.simd.add(next, self.simd.shr(digit, self.bits))]
    }
}

/// Turns sums of digits into bytes, sixteen at a time, and carries from each batch to the next.
pub(in crate::multiprime) struct Packer {
    digits: Digits,
    /// What each odd digit of the last batch carried; the top lane is still owed.
    carried: Vector,
    /// One more that is owed, after a ripple.
    rippled: u32,
}

impl Packer {
    #[inline(always)]
    pub(in crate::multiprime) fn new(digits: Digits) -> Self {
        Self { digits, carried: digits.simd.splat(0), rippled: 0 }
    }

    /// Stores as much of the next batch as `out` holds. Sums are under 2^63 and under 2^(2h − 1), so
    /// after two rounds of carries a coefficient passes on at most one, and that almost never.
    #[inline(always)]
    pub(in crate::multiprime) fn pack(&mut self, out: &mut [u8], even: Vector, odd: Vector) {
        let (digits, simd) = (&self.digits, self.digits.simd);
        let [even, odd] = digits.carry(even, odd);
        let [odd, carried] = digits.carry(odd, simd.splat(0));
        let [mut even, mut odd] = digits.carry(simd.add(even, simd.window(self.carried, carried, 7)), odd);
        self.carried = carried;
        debug_assert_eq!(simd.greater(odd, simd.add(digits.mask, simd.splat(1))), 0);

        let overflowed = u32::from(simd.greater(odd, digits.mask));
        if overflowed | self.rippled != 0 {
            // One integer addition runs the carries through every lane that is all ones.
            let full = u32::from(simd.equal(simd.and(even, odd), digits.mask));
            let incoming = ((overflowed << 1 | self.rippled) + full) ^ full;
            [even, odd] = digits.carry(simd.add_where(incoming as u8, even, simd.splat(1)), odd);
            odd = simd.and(odd, digits.mask);
            self.rippled = incoming >> 8;
        }

        let [low, high] = &digits.places;
        let (even, odd) = (simd.shl(even, cast(low.shifts)), simd.shl(odd, cast(high.shifts)));
        let (first, second) = out.split_at_mut(out.len().min(64));
        for (half, out) in [first, second].into_iter().enumerate() {
            let even = simd.pick_bytes(even, cast(low.targets[half]), low.taken[half]);
            simd.store_bytes(
                out,
                simd.or(even, simd.pick_bytes(odd, cast(high.targets[half]), high.taken[half])),
            );
        }
    }
}

/// A coefficient of a product spans at most this many digits.
const COLUMNS: usize = 6;

impl Cutting for Ifma<49> {
    type Cutter = Digits;

    #[inline(always)]
    fn cutter(&self, digit_bits: u32) -> Digits {
        Digits::new(self.token(), digit_bits)
    }

    #[inline(always)]
    fn cut(&self, digits: &Digits, limbs: &[u64; REACH], bit: usize) -> [Vector; 2] {
        let bytes = &bytemuck::cast_slice::<u64, u8>(limbs)[bit % 64 / 8..];
        let bytes =
            [bytemuck::pod_read_unaligned(&bytes[..64]), bytemuck::pod_read_unaligned(&bytes[64..128])];
        [digits.cut(bytes, 0), digits.cut(bytes, 1)]
    }

    /// Forms Σ v_k·P_k digit by digit, with the digits of P_k moved to the top of their 52 bits, so
    /// that the multiplier splits each product at bit h. A sum has at most 2K terms under 2^h or
    /// 2^49 from each of three coefficients, which is within what [`Packer::pack`] takes.
    fn join<const K: usize>(simd: Avx512, out: &mut [u64], garner: &[&[u64]; K], digit_bits: u32) -> Carry {
        let (bits, slack) = (digit_bits as usize, 52 - digit_bits);
        let mut carry = [0u64; 16];
        simd.vectorize(
            #[inline(always)]
            || {
                let mut weights = [[0; COLUMNS - 1]; K];
                for k in 1..K {
                    for (column, weight) in weights[k].iter_mut().enumerate() {
                        *weight = digit(&PRODUCTS[k], column * bits, digit_bits) << slack;
                    }
                }
                let mut packer = Packer::new(Digits::new(simd, digit_bits));
                let zero = simd.splat(0);
                let mut earlier = [zero; COLUMNS];
                let batches = bytemuck::cast_slice_mut::<u64, u8>(out).chunks_mut(2 * bits);
                let count = batches.len();
                let garner: [&[[u64; 8]]; K] = std::array::from_fn(
                    #[inline(always)]
                    |k| &garner[k].as_chunks().0[..count],
                );
                for (index, out) in batches.enumerate() {
                    let (mut low, mut columns) = ([zero; COLUMNS], [zero; COLUMNS]);
                    columns[0] = cast(garner[0][index]);
                    unrolled!(for k in 0..K => {
                        let weight_digits = (PRIME_BITS * k as u32).div_ceil(narrowest(K)) as usize;
                        for column in 0..weight_digits {
                            let (v, weight) = (cast(garner[k][index]), simd.splat(weights[k][column]));
                            low[column] = simd.add_low52(low[column], v, weight);
                            columns[column + 1] = simd.add_high52(columns[column + 1], v, weight);
                        }
                    });
                    for column in 0..COLUMNS {
                        columns[column] =
                            simd.add(columns[column], simd.shr(low[column], simd.splat(slack.into())));
                    }
                    let [even, odd] = overlay(simd, &earlier, &columns);
                    packer.pack(out, even, odd);
                    earlier = columns;
                }
                let [even, odd] = overlay(simd, &earlier, &[zero; COLUMNS]);
                packer.pack(&mut bytemuck::cast_slice_mut(&mut carry)[..2 * bits], even, odd);
            },
        );
        [carry[0], carry[1], carry[2], carry[3]]
    }
}

/// The sums at the even and odd digits: each coefficient's first two columns, and the later ones of
/// the two coefficients before it.
#[inline(always)]
fn overlay(simd: Avx512, earlier: &[Vector; COLUMNS], columns: &[Vector; COLUMNS]) -> [Vector; 2] {
    let mut sums = [columns[0], columns[1]];
    for column in 2..COLUMNS {
        sums[column % 2] =
            simd.add(sums[column % 2], simd.window(earlier[column], columns[column], 8 - column / 2));
    }
    sums
}
