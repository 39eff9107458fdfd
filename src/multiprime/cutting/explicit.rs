//! Joining in doubles, by the explicit Chinese remainder theorem (Bernstein and Sorenson, 2007).
//!
//! With P the product of the primes, M_k = P/p_k and y_k ≡ c/M_k mod p_k, a coefficient c is
//! Σ y_k·M_k − t·P, where t = ⌊Σ y_k/p_k⌋. Unlike Garner's digits, the y_k are independent and stay lazy.

use bytemuck::cast;

use super::portable::digit;
use super::{WIDEST, narrowest};
use crate::arch::{DoubleLanes, Lanes64, ROUNDER};
use crate::kernel::field::{Double, LaneArithmetic};
use crate::multiprime::garner::Run;
use crate::multiprime::primes::{COFACTORS, PRIME_BITS, PRIMES};
use crate::multiprime::schedule::GROUP;
use crate::multiprime::transforms::Carry;

/// A coefficient of a product spans at most this many digits.
const COLUMNS: usize = 6;
type Columns<S> = [<S as Lanes64>::Words; COLUMNS];

/// A group, and room for stores that run ahead into bytes that later ones rewrite.
type Bytes = [u8; 1024 + Places::SPAN];

/// Where the coefficients of a vector, which has at most eight and starts on a byte, lie in a number.
#[derive(Clone, Copy)]
pub(super) struct Places {
    coefficient_bits: usize,
}

impl Places {
    /// Reaches 16 bytes from the first of any coefficient.
    pub(super) const SPAN: usize = 7 * 2 * WIDEST as usize / 8 + 16;

    #[inline(always)]
    pub(super) fn new(digit_bits: u32) -> Self {
        Self { coefficient_bits: 2 * digit_bits as usize }
    }

    /// The first byte of a coefficient. The bound changes nothing, but spares the loops a check.
    #[inline(always)]
    pub(super) fn byte(self, lane: usize) -> usize {
        (lane * self.coefficient_bits / 8).min(Self::SPAN - 16)
    }

    /// Its first bit within that byte.
    #[inline(always)]
    pub(super) fn bit(self, lane: usize) -> u64 {
        (lane * self.coefficient_bits % 8) as u64
    }
}

/// The digits of M_k, each at most 2^(h − 1) in size, for the narrowest h.
const fn most_digits(primes: usize) -> usize {
    (PRIME_BITS * (primes as u32 - 1) + 1).div_ceil(narrowest(primes)) as usize
}

pub(super) fn join<S: DoubleLanes, const K: usize>(
    simd: S,
    out: &mut [u64],
    run: &Run<Double<S>>,
    bits: u32,
) -> Carry {
    const MOST_VECTORS: usize = GROUP / 4;
    let vector_bytes = bits as usize * S::DOUBLES / 4;
    let sums = Sums::<S, K>::new(simd, run, bits);
    simd.vectorize(
        #[inline(always)]
        || {
            let mut packer = Packer::new::<K>(simd, bits, sums.blank());
            let mut terms = [[simd.splat(0.0); K]; MOST_VECTORS];
            let mut columns = [sums.blank(); MOST_VECTORS];
            let mut bytes = [0; _];
            // One loop for all three stages would be a chain too long for the CPU to overlap.
            for (group, out) in out.chunks_mut(2 * bits as usize).enumerate() {
                let count = (8 * out.len()).div_ceil(vector_bytes).min(GROUP / S::DOUBLES);
                let residues: [&[S::WordBlock]; K] = std::array::from_fn(
                    #[inline(always)]
                    |k| &run.residues[k][group * (GROUP / S::DOUBLES)..][..count],
                );
                for (index, terms) in terms[..count].iter_mut().enumerate() {
                    sums.find_terms(terms, &residues, index);
                }
                sums.multiply(&mut columns[..count], &terms[..count]);
                for (index, columns) in columns[..count].iter().enumerate() {
                    packer.pack::<K>(&mut bytes, index * vector_bytes, columns);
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
struct Sums<S, const K: usize> {
    simd: S,
    fields: [Double<S>; K],
    /// From a residue to y_k.
    scales: [[u64; 2]; K],
    /// The digits of each M_k.
    weights: [[f64; K]; COLUMNS - 1],
    /// Whether the last of them are needed.
    is_long: bool,
    /// Adding this to a number under 2^(h + 51) in size rounds it to a multiple of 2^h.
    rounder: f64,
}

impl<S: DoubleLanes, const K: usize> Sums<S, K> {
    fn new(simd: S, run: &Run<Double<S>>, bits: u32) -> Self {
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

    /// The y_k, each at most 5p/8 in size as 4p < 2^51, but with t·p_0 taken from y_0, which stays under 3.5p.
    #[inline(always)]
    fn find_terms(&self, terms: &mut [S::Doubles; K], residues: &[&[S::WordBlock]; K], index: usize) {
        // The fraction c/P lies in [0, 1 − 2^−30], and the sum errs by under 2^−48.
        const TO_NEAREST: f64 = 1.0 / (1u64 << 31) as f64 - 0.5;
        let simd = self.simd;
        let mut fraction = simd.splat(TO_NEAREST);
        unrolled!(for k in 0..K => {
            let f = &self.fields[k];
            terms[k] = f.mul(f.load(&residues[k][index]), f.broadcast(self.scales[k]), 1);
            fraction = simd.mul_add(terms[k], simd.splat(1.0 / PRIMES[k] as f64), fraction);
        });
        terms[0] = self.fields[0].remove_multiple(terms[0], fraction, simd.splat(1.0));
    }

    /// Each column holds its value, under 2^54 in size, plus that of [`Self::blank`].
    ///
    /// The terms add up to under 6p in size, so a column's products stay under 2^(h + 51), and `next`
    /// and `high` are multiples of 2^h with an exact difference. Each loses at most 2^(h − 1).
    #[inline(always)]
    fn multiply(&self, columns: &mut [Columns<S>], terms: &[[S::Doubles; K]]) {
        let simd = self.simd;
        let rounders = [simd.splat(self.rounder), simd.splat(ROUNDER)];
        // A column at a time, so that its weights stay in registers.
        unrolled!(for column in 0..most_digits(K) => {
            let (weights, is_needed) = (self.weights[column], column + 1 < most_digits(K) || self.is_long);
            for (columns, terms) in columns.iter_mut().zip(terms) {
                let [high, low] = if is_needed { self.dot(rounders, terms, &weights) } else { rounders };
                columns[column] = if column == 0 { cast(low) } else { simd.add_words(columns[column], cast(low)) };
                columns[column + 1] = cast(high);
            }
        });
    }

    /// Adds the products to `high`, and what that rounds away to `low`.
    #[inline(always)]
    fn dot(
        &self,
        [mut high, mut low]: [S::Doubles; 2],
        terms: &[S::Doubles; K],
        weights: &[f64; K],
    ) -> [S::Doubles; 2] {
        let simd = self.simd;
        unrolled!(for k in 0..K => {
            let weight = simd.splat(weights[k]);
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
        [high, low]
    }

    /// The columns of zero: the bits of the rounders.
    #[inline(always)]
    fn blank(&self) -> Columns<S> {
        let mut columns = [self.simd.splat_word(0); COLUMNS];
        self.multiply(std::slice::from_mut(&mut columns), &[[self.simd.splat(0.0); K]]);
        columns
    }
}

/// Turns columns into bytes, a vector of coefficients at a time, and carries from each batch to the next.
///
/// Each lane is moved up to start on a byte, and then holds an even digit of h bits and an odd one
/// that reaches to the byte of the next lane.
struct Packer<S: DoubleLanes> {
    simd: S,
    places: Places,
    shifts: S::Words,
    widths: [S::Words; 2],
    masks: [S::Words; 2],
    /// The sums of blank columns.
    offsets: [S::Words; 2],
    earlier: Columns<S>,
    /// What each odd digit of the last batch carried; the top lane goes into the next.
    carried: S::Words,
}

impl<S: DoubleLanes> Packer<S> {
    #[inline(always)]
    fn new<const K: usize>(simd: S, bits: u32, blank: Columns<S>) -> Self {
        let (places, bits) = (Places::new(bits), u64::from(bits));
        let odd_width = |lane| (places.bit(lane) + 2 * bits) / 8 * 8 - bits;
        Self {
            simd,
            places,
            shifts: simd.words(|lane| places.bit(lane)),
            widths: [simd.splat_word(bits), simd.words(odd_width)],
            masks: [simd.splat_word((1 << bits) - 1), simd.words(|lane| (1 << odd_width(lane)) - 1)],
            offsets: overlay::<S, K>(simd, &blank, &blank),
            earlier: blank,
            carried: simd.splat_word(0),
        }
    }

    /// Keeps a signed digit to its width, and returns the rest too.
    #[inline(always)]
    fn split(&self, digit: S::Words, parity: usize) -> [S::Words; 2] {
        let (simd, sign, width) = (self.simd, self.simd.splat_word(1 << 63), self.widths[parity]);
        let rest = simd.sub_words(simd.shr64(simd.xor(digit, sign), width), simd.shr64(sign, width));
        [simd.and(digit, self.masks[parity]), rest]
    }

    /// Three columns moved up six bits stay under 2^62 in size.
    #[inline(always)]
    fn pack<const K: usize>(&mut self, bytes: &mut Bytes, start: usize, columns: &Columns<S>) {
        let simd = self.simd;
        let [even, odd] = overlay::<S, K>(simd, &self.earlier, columns);
        let mut even = simd.shl64(simd.sub_words(even, self.offsets[0]), self.shifts);
        let mut odd = simd.shl64(simd.sub_words(odd, self.offsets[1]), self.shifts);
        let (mut rest, mut carried);
        [even, rest] = self.split(even, 0);
        [odd, carried] = self.split(simd.add_words(odd, rest), 1);
        let mut incoming = moved_up(simd, [self.carried, carried], 1);
        // A further round is rare, and each moves what is left to carry up a lane.
        loop {
            [even, rest] = self.split(simd.add_words(even, incoming), 0);
            odd = simd.add_words(odd, rest);
            if simd.lies_within(odd, self.masks[1]) {
                break;
            }
            std::hint::cold_path();
            [odd, rest] = self.split(odd, 1);
            (incoming, carried) =
                (moved_up(simd, [simd.splat_word(0), rest], 1), simd.add_words(carried, rest));
        }
        (self.earlier, self.carried) = (*columns, carried);

        let low = simd.xor(even, simd.shl64(odd, self.widths[0]));
        let high = simd.shr64(odd, simd.sub_words(simd.splat_word(64), self.widths[0]));
        let pairs = simd.unpack64(low, high);
        unrolled!(for lane in 0..S::DOUBLES => {
            let pair = &bytemuck::bytes_of(&pairs[lane % 2])[lane / 2 * 16..][..16];
            bytes[start % 1024 + self.places.byte(lane)..][..16].copy_from_slice(pair);
        });
    }
}

/// The sums at the even and odd digits: each coefficient's first two columns, and the later ones of
/// the two coefficients before it.
#[inline(always)]
fn overlay<S: DoubleLanes, const K: usize>(
    simd: S,
    earlier: &Columns<S>,
    columns: &Columns<S>,
) -> [S::Words; 2] {
    let mut sums = [columns[0], columns[1]];
    unrolled!(for column in 0..most_digits(K) + 1 => {
        if column >= 2 {
            let moved = moved_up(simd, [earlier[column], columns[column]], column / 2);
            sums[column % 2] = simd.add_words(sums[column % 2], moved);
        }
    });
    sums
}

/// `high` moved up by a constant number of lanes, with the top lanes of `low` moving in below.
#[inline(always)]
fn moved_up<S: DoubleLanes>(simd: S, [low, high]: [S::Words; 2], lanes: usize) -> S::Words {
    simd.window32(low, high, 2 * (S::DOUBLES - lanes))
}
