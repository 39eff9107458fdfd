//! Between limbs and vectors of digits, by byte permutations. Sixteen digits of h bits fill exactly 2h bytes.

use bytemuck::cast;

use crate::arch::avx512::{Avx512, Vector};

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

static PLACES: [[Places; 2]; Digits::WIDEST - Digits::NARROWEST + 1] = {
    let empty = Places { sources: [0; 64], shifts: [0; 8], targets: [[0; 64]; 2], taken: [0; 2] };
    let mut table = [[empty; 2]; _];
    let mut entry = 0;
    while entry < table.len() * 16 * 8 {
        let (bits, digit, byte) = (Digits::NARROWEST + entry / 128, entry / 8 % 16, entry % 8);
        let (places, lane) = (&mut table[bits - Digits::NARROWEST][digit % 2], digit / 2);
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
pub(crate) struct Digits {
    simd: Avx512,
    places: [Places; 2],
    bits: Vector,
    mask: Vector,
}

impl Digits {
    pub(crate) const NARROWEST: usize = 28;
    pub(crate) const WIDEST: usize = 52;

    #[inline(always)]
    pub(crate) fn new(simd: Avx512, bits: u32) -> Self {
        Self {
            simd,
            places: PLACES[bits as usize - Digits::NARROWEST],
            bits: simd.splat(bits.into()),
            mask: simd.splat((1 << bits) - 1),
        }
    }

    /// The even or the odd digits in 128 bytes.
    #[inline(always)]
    pub(crate) fn cut(&self, bytes: [Vector; 2], parity: usize) -> Vector {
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
pub(crate) struct Packer {
    digits: Digits,
    /// What each odd digit of the last batch carried; the top lane goes into the next.
    carried: Vector,
    /// One more for the next batch, after a ripple.
    rippled: u32,
}

impl Packer {
    #[inline(always)]
    pub(crate) fn new(digits: Digits) -> Self {
        Self { digits, carried: digits.simd.splat(0), rippled: 0 }
    }

    /// Stores as much of the next batch as `out` holds. Sums are under 2^63 and under 2^(2h − 1), so
    /// after two rounds of carries a coefficient passes on at most one, and that almost never.
    #[inline(always)]
    pub(crate) fn pack(&mut self, out: &mut [u8], even: Vector, odd: Vector) {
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
