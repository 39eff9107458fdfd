//! Products of natural numbers: polynomials in 2^b, evaluated.

use bytemuck::cast_slice_mut;

use super::bound::{self, Operands};
use super::digits::{self, Cut, Join, NARROWEST, WIDEST};
use super::length::Length;
use super::schedule::{Schedule, cheapest};
use super::transforms::{Second, Spectrum, Target, Transforms, as_planned};
use super::{lanes, with_lanes};
use crate::algorithm::Algorithm;
use crate::arch::{Cpu, DoubleLanes};
use crate::error::{Error, Result};

/// Whether sums of `summands` products of so many digits are proved exact for these operands.
#[inline]
fn holds(length: Length, bits: u32, [x, y]: [u64; 2], summands: usize, operands: Operands) -> bool {
    let norms = operands.norm(x, bits) * operands.norm(y, bits) * summands as f64;
    bound::is_exact(bound::error(length, summands, norms))
}

/// The cheapest length whose period holds `limbs` in digits that are narrow enough, with their width.
#[inline]
fn whole(
    lanes: usize,
    limbs: usize,
    factors: [usize; 2],
    summands: usize,
    operands: Operands,
) -> Option<(Length, u32)> {
    let total_bits = 64 * limbs as u64;
    // This only saves time: the bound would refuse all wider digits, unless one factor is very short.
    let widest = ((55 - total_bits.max(1).ilog2().min(39)) / 2).min(WIDEST);
    cheapest(Length::holding(total_bits.div_ceil(widest.into()), lanes), |length| {
        let bits = (total_bits.div_ceil(length.period()) as u32).max(NARROWEST);
        let counts = factors.map(|limbs| digits::count(limbs, bits).min(length.period()));
        holds(length, bits, counts, summands, operands).then_some(bits)
    })
}

/// Plans a product of `long` by `short` limbs: the schedule, and the width of a digit.
pub(super) fn schedule(
    lanes: usize,
    [long, short]: [usize; 2],
    operands: Operands,
) -> Option<(Schedule, u32)> {
    let total_bits = 64 * (long as u64 + short as u64);
    // Each count of digits is rounded up by less than one, so a period that holds the bits holds the terms.
    let at_once = whole(lanes, long + short, [long, short], 1, operands);
    let at_once = at_once.map(|(length, bits)| (Schedule::whole(length), bits));
    if long < 2 * short {
        return at_once;
    }
    let in_windows =
        Schedule::window_lengths(digits::count(short, WIDEST), digits::count(long, WIDEST), lanes)
            .filter_map(|length| {
                let is_proved = |&bits: &u32| {
                    holds(length, bits, [length.period(), digits::count(short, bits)], 1, operands)
                };
                let bits = (NARROWEST..=WIDEST).rev().find(is_proved)?;
                Some((
                    Schedule::in_windows(
                        length,
                        digits::count(short, bits),
                        total_bits.div_ceil(bits.into()),
                    )?,
                    bits,
                ))
            });
    at_once.into_iter().chain(in_windows).min_by_key(|(schedule, _)| schedule.cost)
}

/// Digits of [`NARROWEST`] bits are proved for a shorter factor of this length, whatever they are.
const MOST_LIMBS: usize = 1 << 26;

fn too_large(limbs: usize) -> Error {
    let what = "the limbs in the shorter factor of a product by the floating FFT";
    Error::TooLarge { what, size: limbs as u128, limit: MOST_LIMBS as u128 }
}

/// out = x·y. The same slice twice is squared.
pub(crate) fn mul_limbs(out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    mul_limbs_on(Cpu::current(), out, x, y)
}

pub(super) fn mul_limbs_on(cpu: Cpu, out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    let factors = if x.len() < y.len() { [y, x] } else { [x, y] };
    if factors[1].is_empty() {
        out.fill(0);
        return Ok(());
    }
    if cfg!(target_endian = "big") {
        return Err(Error::Unsupported {
            algorithm: Algorithm::Float,
            reason: "it needs a little-endian CPU".into(),
        });
    } else if factors[1].len() > MOST_LIMBS {
        return Err(too_large(factors[1].len()));
    }
    // Digits that are too large show in the norms, after a tenth of the work.
    for operands in [Operands::Typical, Operands::Any] {
        let plan =
            schedule(lanes(cpu), factors.map(<[u64]>::len), operands).ok_or_else(|| too_large(out.len()))?;
        if with_lanes!(cpu, |simd| mul_as_planned(simd, out, factors, plan))? {
            return Ok(());
        }
    }
    unreachable!("the second plan holds for any operands")
}

/// Whether the bound proved the product. If not, `out` holds anything.
pub(super) fn mul_as_planned<S: DoubleLanes>(
    simd: S,
    out: &mut [u64],
    factors: [&[u64]; 2],
    (schedule, bits): (Schedule, u32),
) -> Result<bool> {
    let [long, short] = factors.map(|limbs| Cut { limbs, bits });
    let is_square = std::ptr::eq(factors[0], factors[1]);
    schedule.multiply(simd, [&long, &short], is_square, &Join { bits }, cast_slice_mut(out))
}

/// Sums of products of natural numbers mod 2^(64·limbs) + 1, from reusable transforms.
#[derive(Clone)]
pub(crate) struct LimbPlan {
    cpu: Cpu,
    length: Length,
    bits: u32,
}

impl LimbPlan {
    /// For sums of up to `summands` products of at most `x_limbs` by `y_limbs` limbs, which wrap at
    /// `min_limbs` limbs or somewhat more.
    pub(crate) fn new(cpu: Cpu, min_limbs: usize, factors: [usize; 2], summands: usize) -> Result<Self> {
        let plan = whole(lanes(cpu), min_limbs, factors, summands, Operands::Any);
        plan.map(|(length, bits)| Self { cpu, length, bits }).ok_or_else(|| too_large(min_limbs))
    }

    /// Where the products wrap.
    pub(crate) fn limbs(&self) -> usize {
        (self.length.period() / 64) as usize * self.bits as usize
    }

    fn cut<'a>(&self, limbs: &'a [u64]) -> Cut<'a> {
        assert!(limbs.len() <= self.limbs());
        Cut { limbs, bits: self.bits }
    }

    /// `x` has at most `limbs()` limbs.
    pub(crate) fn transform(&self, x: &[u64]) -> Result<Spectrum> {
        with_lanes!(self.cpu, |simd| Transforms::new(simd, self.length)?.transform(&self.cut(x)))
    }

    /// Writes the first limbs of a number that is congruent to x·y. If `out` has all `limbs()`, returns the
    /// signed rest of that number, which is under 2^49 in size.
    pub(crate) fn mul(&self, out: &mut [u64], x: &[u64], y: &Spectrum) -> Result<i64> {
        let sink = &Join { bits: self.bits };
        let out = cast_slice_mut(out);
        with_lanes!(self.cpu, |simd| {
            let target = Target { sink, skipped: 0, out };
            Transforms::new(simd, self.length)?
                .multiply(&self.cut(x), 0, Second::Spectrum(y), target)
                .map(as_planned)
        })
    }

    /// The same for Σ x·y over one or more pairs.
    pub(crate) fn dot(&self, out: &mut [u64], pairs: &[[&Spectrum; 2]]) -> Result<i64> {
        let sink = &Join { bits: self.bits };
        let out = cast_slice_mut(out);
        with_lanes!(self.cpu, |simd| {
            Transforms::new(simd, self.length)?.dot(pairs, Target { sink, skipped: 0, out }).map(as_planned)
        })
    }
}
