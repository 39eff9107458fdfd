//! Joining with AVX2, by the explicit Chinese remainder theorem (Bernstein and Sorenson, 2007).
//!
//! With P the product of the primes, M_k = P/p_k and y_k ≡ c/M_k mod p_k, a coefficient c is
//! Σ y_k·M_k − t·P, where t = ⌊Σ y_k/p_k⌋. Unlike Garner's digits, the y_k are independent and stay lazy.

use bytemuck::cast;

use super::narrowest;
use super::portable::digit;
use crate::arch::avx2::{Avx2, Doubles, Integers};
use crate::arch::{Lanes32, Lanes64, Token};
use crate::kernel::field::{Double, LaneArithmetic, ROUNDER};
use crate::multiprime::garner::Run;
use crate::multiprime::primes::{COFACTORS, PRIME_BITS, PRIMES};
use crate::multiprime::schedule::GROUP;
use crate::multiprime::transforms::Carry;

/// A coefficient of a product spans at most this many digits.
const COLUMNS: usize = 6;
type Columns = [Integers; COLUMNS];

/// The digits of M_k, each at most 2^(h − 1) in size, for the narrowest h.
const fn most_digits(primes: usize) -> usize {
    (PRIME_BITS * (primes as u32 - 1) + 1).div_ceil(narrowest(primes)) as usize
}

pub(super) fn join<const K: usize>(simd: Avx2, out: &mut [u64], run: &Run<Double>, bits: u32) -> Carry {
    const VECTORS: usize = GROUP / 4;
    let sums = Sums::<K>::new(simd, run, bits);
    simd.vectorize(
        #[inline(always)]
        || {
            let mut packer = Packer::new::<K>(simd, bits, sums.blank());
            let mut terms = [[simd.splat(0.0); K]; VECTORS];
            let mut columns = [sums.blank(); VECTORS];
            let mut bytes = [0; Packer::ROOM];
            // One loop for all three stages would be a chain too long for the CPU to overlap.
            for (group, out) in out.chunks_mut(2 * bits as usize).enumerate() {
                let count = (8 * out.len()).div_ceil(bits as usize).min(VECTORS);
                let residues: [&[[u64; 4]]; K] = std::array::from_fn(
                    #[inline(always)]
                    |k| &run.residues[k][group * VECTORS..][..count],
                );
                for (index, terms) in terms[..count].iter_mut().enumerate() {
                    sums.find_terms(terms, &residues, index);
                }
                for (columns, terms) in columns.iter_mut().zip(&terms[..count]) {
                    sums.multiply(columns, terms);
                }
                for (index, columns) in columns[..count].iter().enumerate() {
                    packer.pack::<K>(&mut bytes, index * bits as usize, columns);
                }
                let out = bytemuck::cast_slice_mut(out);
                out.copy_from_slice(&bytes[..out.len()]);
            }
            packer.pack::<K>(&mut bytes, 0, &sums.blank());
            bytemuck::pod_read_unaligned(&bytes[..size_of::<Carry>()])
        },
    )
}

/// Forms each coefficient as a sum of columns, h bits apart.
struct Sums<const K: usize> {
    simd: Avx2,
    fields: [Double; K],
    /// From a residue to y_k.
    scales: [[u64; 2]; K],
    /// The digits of each M_k.
    weights: [[f64; K]; COLUMNS - 1],
    /// Whether the last of them are needed.
    is_long: bool,
    /// Adding this to a number under 2^(h + 51) in size rounds it to a multiple of 2^h.
    rounder: f64,
}

impl<const K: usize> Sums<K> {
    fn new(simd: Avx2, run: &Run<Double>, bits: u32) -> Self {
        let cofactors = &COFACTORS[K];
        // A digit with its top bit set borrows from the next.
        let weight = |column: usize, k: usize| {
            let (limbs, start) = (&cofactors[k].limbs, column * bits as usize);
            let lent = start.checked_sub(1).map_or(0, |below| digit(limbs, below, 1));
            let own = digit(limbs, start, bits);
            ((own + lent) as i64 - (own >> (bits - 1) << bits) as i64) as f64
        };
        Self {
            simd,
            fields: std::array::from_fn(|k| *run.step(k).field),
            scales: std::array::from_fn(|k| run.step(k).multiplier(cofactors[k].inverse)),
            weights: std::array::from_fn(|column| std::array::from_fn(|k| weight(column, k))),
            is_long: (most_digits(K) as u32 - 1) * bits <= PRIME_BITS * (K as u32 - 1),
            rounder: ROUNDER * (1u64 << bits) as f64,
        }
    }

    /// The y_k, each at most 5p/8 in size, but with t·p_0 taken from y_0, which stays under 3.5p.
    #[inline(always)]
    fn find_terms(&self, terms: &mut [Doubles; K], residues: &[&[[u64; 4]]; K], index: usize) {
        // The fraction c/P lies in [0, 1 − 2^−30], and the sum errs by under 2^−48.
        const TO_NEAREST: f64 = 1.0 / (1u64 << 31) as f64 - 0.5;
        let simd = self.simd;
        let mut fraction = simd.splat(TO_NEAREST);
        unrolled!(for k in 0..K => {
            let f = &self.fields[k];
            terms[k] = f.mul(f.load(&residues[k][index]), f.broadcast(self.scales[k]), 1);
            fraction = simd.mul_add(terms[k], simd.splat(1.0 / PRIMES[k] as f64), fraction);
        });
        let whole = simd.sub(simd.add(fraction, simd.splat(ROUNDER)), simd.splat(ROUNDER));
        terms[0] = simd.neg_mul_add(whole, simd.splat(PRIMES[0] as f64), terms[0]);
    }

    /// Each column holds its value, under 2^54 in size, plus that of [`Self::blank`].
    ///
    /// The terms add up to under 6p in size, so a column's products stay under 2^(h + 51), and `next`
    /// and `high` are multiples of 2^h with an exact difference. Each loses at most 2^(h − 1).
    #[inline(always)]
    fn multiply(&self, columns: &mut Columns, terms: &[Doubles; K]) {
        let simd = self.simd;
        let (rounder, mut carried) = (simd.splat(self.rounder), simd.splat64(0));
        unrolled!(for column in 0..most_digits(K) => {
            let (mut high, mut low) = (rounder, simd.splat(ROUNDER));
            if column + 1 < most_digits(K) || self.is_long {
                unrolled!(for k in 0..K => {
                    let weight = simd.splat(self.weights[column][k]);
                    let next = simd.mul_add(terms[k], weight, high);
                    let lost = simd.mul_add(terms[k], weight, simd.sub(high, next));
                    high = next;
                    // Up to four primes h is under 49. With five, only integers hold the sum of the losses.
                    low = if K <= 4 {
                        simd.add(low, lost)
                    } else {
                        let rounded = cast(simd.add(lost, simd.splat(ROUNDER)));
                        cast(simd.add_words(cast(low), simd.sub_words(rounded, cast(simd.splat(ROUNDER)))))
                    };
                });
            }
            columns[column] = simd.add_words(carried, cast(low));
            carried = cast(high);
        });
        columns[most_digits(K)] = carried;
    }

    /// The columns of zero: the bits of the rounders.
    #[inline(always)]
    fn blank(&self) -> Columns {
        let mut columns = [self.simd.splat64(0); COLUMNS];
        self.multiply(&mut columns, &[self.simd.splat(0.0); K]);
        columns
    }
}

/// Turns columns into bytes, four coefficients or h bytes at a time, and carries from each batch to the next.
///
/// Each lane is moved up to start on a byte, and then holds an even digit of h bits and an odd one
/// that reaches to the byte of the next lane.
struct Packer {
    simd: Avx2,
    bytes: [u8; 4],
    shifts: Integers,
    widths: [Integers; 2],
    masks: [Integers; 2],
    /// The sums of blank columns.
    offsets: [Integers; 2],
    earlier: Columns,
    /// What each odd digit of the last batch carried; the top lane goes into the next.
    carried: Integers,
}

impl Packer {
    /// A group, and room for stores that run ahead into bytes that later ones rewrite.
    const ROOM: usize = 1024 + 64 + 16;

    #[inline(always)]
    fn new<const K: usize>(simd: Avx2, bits: u32, blank: Columns) -> Self {
        let bits = u64::from(bits);
        let starts = [0, 2 * bits, 4 * bits, 6 * bits];
        let widths = [[bits; 4], starts.map(|start| (start + 2 * bits) / 8 * 8 - start / 8 * 8 - bits)];
        Self {
            simd,
            bytes: starts.map(|start| (start / 8) as u8),
            shifts: cast(starts.map(|start| start % 8)),
            widths: cast(widths),
            masks: cast(widths.map(|widths| widths.map(|width| (1u64 << width) - 1))),
            offsets: overlay::<K>(simd, &blank, &blank),
            earlier: blank,
            carried: simd.splat64(0),
        }
    }

    /// Keeps a signed digit to its width, and returns the rest too.
    #[inline(always)]
    fn split(&self, digit: Integers, parity: usize) -> [Integers; 2] {
        let (simd, sign, width) = (self.simd, self.simd.splat64(1 << 63), self.widths[parity]);
        let rest = simd.sub_words(simd.shr64(simd.xor(digit, sign), width), simd.shr64(sign, width));
        [simd.and(digit, self.masks[parity]), rest]
    }

    /// Three columns moved up six bits stay under 2^62 in size.
    #[inline(always)]
    fn pack<const K: usize>(&mut self, bytes: &mut [u8; Self::ROOM], start: usize, columns: &Columns) {
        let simd = self.simd;
        let [even, odd] = overlay::<K>(simd, &self.earlier, columns);
        let mut even = simd.shl64(simd.sub_words(even, self.offsets[0]), self.shifts);
        let mut odd = simd.shl64(simd.sub_words(odd, self.offsets[1]), self.shifts);
        let (mut rest, mut carried);
        [even, rest] = self.split(even, 0);
        [odd, carried] = self.split(simd.add_words(odd, rest), 1);
        let mut incoming = simd.window32(self.carried, carried, 6);
        // A further round is rare, and each moves what is left to carry up a lane.
        loop {
            [even, rest] = self.split(simd.add_words(even, incoming), 0);
            odd = simd.add_words(odd, rest);
            if simd.lies_within(odd, self.masks[1]) {
                break;
            }
            std::hint::cold_path();
            [odd, rest] = self.split(odd, 1);
            (incoming, carried) = (simd.window32(simd.splat64(0), rest, 6), simd.add_words(carried, rest));
        }
        (self.earlier, self.carried) = (*columns, carried);

        let low = simd.xor(even, simd.shl64(odd, self.widths[0]));
        let high = simd.shr64(odd, simd.sub_words(simd.splat64(64), self.widths[0]));
        let pairs: [[[u8; 16]; 2]; 2] = cast(simd.unpack64(low, high));
        unrolled!(for lane in 0..4 => {
            bytes[start % 1024 + usize::from(self.bytes[lane] % 64)..][..16].copy_from_slice(&pairs[lane % 2][lane / 2]);
        });
    }
}

/// The sums at the even and odd digits: each coefficient's first two columns, and the later ones of
/// the two coefficients before it.
#[inline(always)]
fn overlay<const K: usize>(simd: Avx2, earlier: &Columns, columns: &Columns) -> [Integers; 2] {
    let mut sums = [columns[0], columns[1]];
    unrolled!(for column in 0..most_digits(K) + 1 => {
        if column >= 2 {
            let moved = simd.window32(earlier[column], columns[column], 8 - column / 2 * 2);
            sums[column % 2] = simd.add_words(sums[column % 2], moved);
        }
    });
    sums
}
