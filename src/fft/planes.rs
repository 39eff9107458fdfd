//! Between residues mod a word and planes of balanced digits. Signed words are the residues mod 2^64.

use bytemuck::{cast, cast_slice, pod_read_unaligned};

use super::complex::Points;
use super::transforms::{Planes, Run, Sink, Source};
use super::walk::MOST_PLANES;
use crate::arch::{DoubleLanes, ROUNDER};
use crate::modular::{Modulus, Word};

/// Words of either size, so that what follows is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl<'a> Words<'a> {
    pub(crate) fn new<W: Word>(words: &'a [W]) -> Self {
        Self { bytes: cast_slice(words), size: size_of::<W>() }
    }

    pub(super) fn size(self) -> usize {
        self.size
    }

    pub(super) fn len(self) -> usize {
        self.bytes.len() >> self.size.ilog2()
    }
}

/// How the residues nearest zero, which fit `width` bits with their sign, are cut into digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Split {
    pub(super) width: u32,
    pub(super) planes: usize,
    /// In each digit but the last, which has the rest.
    pub(super) bits: u32,
}

impl Split {
    pub(super) fn bits_in(self, plane: usize) -> u32 {
        if plane + 1 < self.planes { self.bits } else { self.width - plane as u32 * self.bits }
    }
}

/// Reduced residues, as polynomials in 2^bits.
pub(super) struct Cut<'a> {
    pub(super) words: Words<'a>,
    pub(super) modulus: Modulus,
    pub(super) split: Split,
}

impl<S: DoubleLanes> Source<S> for Cut<'_> {
    fn planes(&self) -> usize {
        self.split.planes
    }

    fn coefficients(&self) -> u64 {
        self.words.len() as u64
    }

    fn read(
        &self,
        simd: S,
        start: usize,
        planes: &mut [&mut [Points<S>]],
        part: usize,
        squares: &mut Planes<f64>,
    ) {
        let bytes = &self.words.bytes[start * S::DOUBLES * self.words.size..];
        // The centred residues wait in the last plane, which is cut last.
        let (last, lower) = planes.split_last_mut().expect("a plane");
        simd.vectorize(
            #[inline(always)]
            move || {
                let part = part & 1;
                match self.words.size {
                    4 => centre::<S, u32>(simd, last, part, cast_slice(bytes), self.modulus),
                    _ => centre::<S, u64>(simd, last, part, cast_slice(bytes), self.modulus),
                }
                for (plane, squares) in squares[..=lower.len()].iter_mut().enumerate() {
                    let cutter = Cutter::new(simd, plane as u32 * self.split.bits, self.split.bits_in(plane));
                    *squares += match lower.get_mut(plane) {
                        Some(out) => cutter
                            .cut(out.iter_mut().zip(&**last).map(|(out, of)| (of[part], &mut out[part]))),
                        None => cutter.cut(last.iter_mut().map(|points| (points[part], &mut points[part]))),
                    };
                }
            },
        );
    }
}

/// Writes the bits of the residues in [−m/2, m/2), with zeros past the end of `words`.
#[inline(always)]
fn centre<S: DoubleLanes, W: Word>(
    simd: S,
    out: &mut [Points<S>],
    part: usize,
    words: &[W],
    modulus: Modulus,
) {
    let first_negative = simd.splat_word(modulus.max() / 2 + 1);
    let m = simd.splat_word(modulus.max().wrapping_add(1));
    let least = simd.sub_words(first_negative, m);
    let centred = {
        #[inline(always)]
        |residues| cast(simd.add_words(simd.sub_mod(residues, first_negative, m), least))
    };
    let whole = out.len().min(words.len() / S::DOUBLES);
    for (out, words) in out.iter_mut().zip(words.chunks_exact(S::DOUBLES)) {
        out[part] = centred(simd.words(
            #[inline(always)]
            |lane| words[lane].into(),
        ));
    }
    for (index, out) in out.iter_mut().enumerate().skip(whole) {
        out[part] =
            centred(simd.words(|lane| words.get(index * S::DOUBLES + lane).map_or(0, |&word| word.into())));
    }
}

/// Takes one balanced digit from each signed word: a signed field plus the bit below it, as in `digits.rs`.
struct Cutter<S: DoubleLanes> {
    simd: S,
    /// The shifts that leave the field and that bit.
    left: S::Words,
    right: S::Words,
    /// Flips the sign bit, which adds 2^bits, and sets the bits of 2^52 one place higher.
    flip: S::Words,
    offset: S::Doubles,
}

impl<S: DoubleLanes> Cutter<S> {
    #[inline(always)]
    fn new(simd: S, first_bit: u32, bits: u32) -> Self {
        debug_assert!((1..=50).contains(&bits) && first_bit + bits <= 64);
        let mantissa = (1u64 << 52) as f64;
        Self {
            simd,
            left: simd.splat_word((64 - first_bit - bits).into()),
            right: simd.splat_word((63 - bits).into()),
            flip: simd.splat_word(mantissa.to_bits() << 1 | 1 << bits),
            offset: simd.splat(mantissa + (1u64 << (bits - 1)) as f64),
        }
    }

    /// Returns the sum of the squares of the digits.
    #[inline(always)]
    fn cut<'a>(&self, vectors: impl Iterator<Item = (S::Doubles, &'a mut S::Doubles)>) -> f64 {
        let Self { simd, left, right, flip, offset } = *self;
        let one = simd.splat_word(1);
        // Two sums take turns, so that neither waits for the other.
        let mut squares = [simd.splat(0.0); 2];
        for (words, digits) in vectors {
            let doubled = simd.xor(simd.shr64(simd.shl64(cast(words), left), right), flip);
            *digits = simd.sub(cast(simd.shr64(simd.add_words(doubled, one), one)), offset);
            squares = [squares[1], simd.mul_add(*digits, *digits, squares[0])];
        }
        cast_slice::<_, f64>(&[simd.add(squares[0], squares[1])]).iter().sum()
    }
}

const MOST_SUMS: usize = 2 * MOST_PLANES - 1;

/// Writes Σ c_k·2^(bits·k) mod m, for the coefficients c_k of the planes, in words of `size` bytes.
///
/// With w_k the residue nearest zero of 2^(bits·k), the quotient q of Σ c_k·w_k by m is estimated in doubles, and
/// the remainder r is computed exactly mod 2^64. The bound keeps each c_k under 2^47. There are at most seven
/// terms c_k·w_k/m, each under 2^46; their fractions w_k/m err by 3u and the k-th sum by k·2^46·u, in all by
/// (21 + 28)/128 < 0.39. So |r| < m, and the estimate of r/m errs by as little.
pub(super) struct Reduce {
    size: usize,
    modulus: u64,
    bits: u32,
    weights: [u64; MOST_SUMS],
    fractions: [f64; MOST_SUMS],
}

impl Reduce {
    pub(super) fn new(size: usize, modulus: Modulus, bits: u32) -> Self {
        const { assert!(MOST_SUMS <= 7) };
        let m = modulus.max().wrapping_add(1);
        let base = modulus.reduce(1 << bits);
        let mut power = modulus.reduce(1);
        let weights = [(); MOST_SUMS].map(|()| {
            let weight = if power > modulus.max() / 2 { power.wrapping_sub(m) } else { power };
            power = modulus.mul(power, base);
            weight
        });
        let fractions = weights.map(|weight| weight as i64 as f64 / m.max(1) as f64);
        Self { size, modulus: m, bits, weights, fractions }
    }

    /// Mod 2^64 there is no quotient. Planes that start past the word add nothing.
    #[inline(always)]
    fn wrapping<S: DoubleLanes>(&self, simd: S, rounded: impl Iterator<Item = S::Doubles>) -> S::Words {
        let mut sum = simd.splat_word(0);
        for (rounded, place) in rounded.zip((0..64).step_by(self.bits as usize)) {
            let term = simd.sub_words(cast(rounded), simd.splat_word(ROUNDER.to_bits()));
            sum = simd.add_words(sum, simd.shl64(term, simd.splat_word(place)));
        }
        sum
    }

    /// For m under 2^31, the low halves alone determine r. Those of `ROUNDER` are zero.
    #[inline(always)]
    fn narrow<S: DoubleLanes>(&self, simd: S, rounded: impl Iterator<Item = S::Doubles>) -> S::Words {
        let rounder = simd.splat(ROUNDER);
        let m = simd.splat_word(self.modulus);
        let mut ratio = simd.splat(0.0);
        let mut sum = simd.splat_word(0);
        for ((rounded, &weight), &fraction) in rounded.zip(&self.weights).zip(&self.fractions) {
            ratio = simd.mul_add(simd.sub(rounded, rounder), simd.splat(fraction), ratio);
            sum = simd.add_words(sum, simd.mul_halves(cast(rounded), simd.splat_word(weight)));
        }
        let rest = simd.sub32(sum, simd.mul_halves(cast(simd.add(ratio, rounder)), m));
        simd.low32(simd.min32(rest, simd.add32(rest, m)))
    }

    /// r may need 65 bits. The estimate of its upper half is within 2^31, so the 32 bits that are known settle it.
    #[inline(always)]
    fn wide<S: DoubleLanes>(&self, simd: S, rounded: impl Iterator<Item = S::Doubles>) -> S::Words {
        let rounder = simd.splat(ROUNDER);
        let m = simd.splat_word(self.modulus);
        let zero = simd.splat_word(0);
        let times = {
            #[inline(always)]
            |rounded, factor| {
                simd.dot_low([simd.sub_words(cast(rounded), cast(rounder)), zero], [factor, zero])
            }
        };
        let mut ratio = simd.splat(0.0);
        let mut sum = zero;
        for ((rounded, &weight), &fraction) in rounded.zip(&self.weights).zip(&self.fractions) {
            ratio = simd.mul_add(simd.sub(rounded, rounder), simd.splat(fraction), ratio);
            sum = simd.add_words(sum, times(rounded, simd.splat_word(weight)));
        }
        let quotient = simd.add(ratio, rounder);
        let rest = simd.sub_words(sum, times(quotient, m));

        let fraction = simd.sub(ratio, simd.sub(quotient, rounder));
        let estimate = simd.mul_add(fraction, simd.splat((self.modulus >> 32) as f64), rounder);
        let least = simd.sub_words(cast(estimate), simd.splat_word(1 << 31));
        let upper = simd.add_words(least, simd.low32(simd.sub_words(simd.high32(rest), least)));
        simd.add_words(rest, cast(simd.where_negative(simd.sub(cast(upper), rounder), cast(m))))
    }

    fn write_words<S: DoubleLanes, W: Word>(&self, simd: S, out: &mut [W], run: Run<S>) {
        simd.vectorize(
            #[inline(always)]
            move || {
                let mut out = out;
                let mut skipped = run.skipped % S::DOUBLES;
                for index in run.skipped / S::DOUBLES..(run.skipped + out.len()).div_ceil(S::DOUBLES) {
                    let rounded = run.planes.iter().map(
                        #[inline(always)]
                        |plane| {
                            simd.mul_add(
                                plane[index][run.part & 1],
                                simd.splat(run.scale),
                                simd.splat(ROUNDER),
                            )
                        },
                    );
                    let residues = match self.modulus {
                        0 => self.wrapping(simd, rounded),
                        1..0x8000_0000 => self.narrow(simd, rounded),
                        _ => self.wide(simd, rounded),
                    };
                    let residues: S::WordBlock = pod_read_unaligned(bytemuck::bytes_of(&residues));
                    let copy = {
                        #[inline(always)]
                        |to: &mut [W], from: &[u64]| {
                            to.iter_mut().zip(from).for_each(|(to, &from)| *to = W::truncate(from))
                        }
                    };
                    // A whole vector has a known length, and so becomes one store.
                    if skipped == 0 && out.len() >= S::DOUBLES {
                        copy(out.split_off_mut(..S::DOUBLES).expect("that many"), residues.as_ref());
                    } else {
                        let len = out.len().min(S::DOUBLES - skipped);
                        copy(out.split_off_mut(..len).expect("that many"), &residues.as_ref()[skipped..]);
                        skipped = 0;
                    }
                }
            },
        );
    }
}

impl<S: DoubleLanes> Sink<S> for Reduce {
    fn bytes(&self, coefficients: usize) -> usize {
        coefficients * self.size
    }

    fn write(&self, simd: S, out: &mut [u8], run: Run<S>, _carry: i64) -> i64 {
        match self.size {
            4 => self.write_words::<S, u32>(simd, bytemuck::cast_slice_mut(out), run),
            _ => self.write_words::<S, u64>(simd, bytemuck::cast_slice_mut(out), run),
        }
        0
    }
}
