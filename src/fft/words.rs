//! Products of polynomials mod a word. Each coefficient is cut into a few digits, and each plane of digits has a
//! transform of its own: p planes by q take 2(p + q) − 1 transforms.

use bytemuck::cast_slice_mut;

use super::bound::{self, Operands};
use super::length::Length;
use super::planes::{Cut, Reduce, Split, Words};
use super::schedule::{Schedule, cheapest};
use super::transforms::{Second, Spectrum, Target, Transforms, as_planned};
use super::walk::MOST_PLANES;
use super::{lanes, with_lanes};
use crate::arch::Cpu;
use crate::error::Result;
use crate::modular::{Modulus, Word};

/// The bits, with a sign, of the residues nearest zero of any up to `largest`.
pub(crate) fn width(modulus: Modulus, largest: u64) -> u32 {
    let bits = |x: u64| (u64::BITS - x.leading_zeros()).max(1);
    (bits(largest) + 1).min(bits(modulus.max()))
}

/// What a plan must know of one factor.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    pub(crate) terms: usize,
    /// The bits of its residues nearest zero, with their signs.
    pub(crate) width: u32,
}

/// The fewest planes for which sums of so many products are proved exact. They are alike if `is_symmetric`.
fn splits(
    length: Length,
    shapes: [Shape; 2],
    summands: usize,
    operands: Operands,
    is_symmetric: bool,
) -> Option<[Split; 2]> {
    let widths = shapes.map(|shape| shape.width as usize);
    let unit_norms = shapes.map(|shape| operands.norm(length.period().min(shape.terms as u64), 1));
    (2..=2 * MOST_PLANES).step_by(1 + usize::from(is_symmetric)).find_map(|total| {
        let share = (2 * total * widths[0] / (widths[0] + widths[1])).div_ceil(2).clamp(1, total - 1);
        let planes = [share, total - share];
        // A lone plane has no weight, so its width is free.
        let bits =
            (0..2).filter(|&k| planes[k] > 1).map(|k| widths[k].div_ceil(planes[k])).max().unwrap_or(1);
        if (0..2).any(|k| planes[k] > MOST_PLANES || (planes[k] - 1) * bits >= widths[k]) {
            return None;
        }
        let [f, g] = [0, 1].map(|k| Split { width: shapes[k].width, planes: planes[k], bits: bits as u32 });
        let holds = |k: usize| {
            let pairs = (k + 1).saturating_sub(g.planes)..f.planes.min(k + 1);
            let sizes = pairs.clone().map(|i| (1u128 << (f.bits_in(i) + g.bits_in(k - i) - 2)) as f64);
            let norms = sizes.sum::<f64>() * unit_norms[0] * unit_norms[1] * summands as f64;
            bound::is_exact(bound::error(length, pairs.len() * summands, norms))
        };
        (0..total - 1).all(holds).then_some([f, g])
    })
}

/// What a product costs, for the choice between this transform and another.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Those of a product of two different factors.
    pub(crate) transforms: usize,
    /// The size of each.
    pub(crate) bytes: u64,
}

impl Effort {
    fn of(length: Length, [f, g]: [Split; 2]) -> Self {
        Self { transforms: 2 * (f.planes + g.planes) - 1, bytes: 16 * length.points() }
    }
}

/// The plan for one product of typical operands.
pub(crate) struct WordProduct {
    cpu: Cpu,
    schedule: Schedule,
    splits: [Split; 2],
    is_square: bool,
}

impl WordProduct {
    /// For the first `wanted` terms, with the longer factor first. `None` if no digits are narrow enough.
    pub(crate) fn new(cpu: Cpu, shapes: [Shape; 2], wanted: usize, is_square: bool) -> Option<Self> {
        let [long, short] = shapes.map(|shape| shape.terms as u64);
        let wanted = wanted as u64;
        let whole = cheapest(Length::holding(wanted.max(long + short - 1), lanes(cpu)), |_| Some(()));
        let windows = Schedule::window_lengths(short, long, lanes(cpu));
        let windows = windows.filter_map(|length| Schedule::in_windows(length, short, wanted));
        let schedules = whole.map(|(length, ())| Schedule::whole(length)).into_iter().chain(windows);
        let schedule = schedules.min_by_key(|schedule| schedule.cost)?;
        let splits = splits(schedule.length, shapes, 1, Operands::Typical, is_square)?;
        Some(Self { cpu, schedule, splits, is_square })
    }

    pub(crate) fn effort(&self) -> Effort {
        Effort::of(self.schedule.length, self.splits)
    }

    /// Fills `out`, and says whether the bound proved it. The factors are reduced, and have the planned shapes.
    pub(crate) fn run<W: Word>(&self, out: &mut [W], factors: [&[W]; 2], modulus: Modulus) -> Result<bool> {
        self.run_on_bytes(cast_slice_mut(out), size_of::<W>(), factors.map(Words::new), modulus)
    }

    fn run_on_bytes(
        &self,
        out: &mut [u8],
        size: usize,
        factors: [Words; 2],
        modulus: Modulus,
    ) -> Result<bool> {
        let [long, short] = [0, 1].map(|k| Cut { words: factors[k], modulus, split: self.splits[k] });
        with_lanes!(self.cpu, |simd| {
            let sink = Reduce::new(size, modulus, self.splits[0].bits);
            self.schedule.multiply(simd, [&long, &short], self.is_square, &sink, out)
        })
    }
}

/// Sums of products of polynomials mod m and mod x^p + 1, from reusable transforms.
#[derive(Clone)]
pub(crate) struct WordPlan {
    cpu: Cpu,
    modulus: Modulus,
    length: Length,
    split: Split,
}

impl WordPlan {
    /// For sums of up to `summands` products of so many `terms`, where p is at least `period`. `None` if no
    /// digits are narrow enough.
    pub(crate) fn new(
        cpu: Cpu,
        modulus: Modulus,
        period: usize,
        terms: [usize; 2],
        summands: usize,
    ) -> Option<Self> {
        let (length, ()) = cheapest(Length::holding(period as u64, lanes(cpu)), |_| Some(()))?;
        let shapes = terms.map(|terms| Shape { terms, width: width(modulus, modulus.max()) });
        let [split, _] = splits(length, shapes, summands, Operands::Any, true)?;
        Some(Self { cpu, modulus, length, split })
    }

    pub(crate) fn effort(&self) -> Effort {
        Effort::of(self.length, [self.split; 2])
    }

    fn cut<'a>(&self, words: Words<'a>) -> Cut<'a> {
        assert!(words.len() as u64 <= self.length.period());
        Cut { words, modulus: self.modulus, split: self.split }
    }

    /// `f` is reduced.
    pub(crate) fn transform(&self, f: Words) -> Result<Spectrum> {
        with_lanes!(self.cpu, |simd| Transforms::new(simd, self.length)?.transform(&self.cut(f)))
    }

    /// Writes the terms of f·g from `start` on, in words of the size of f's. `f` is reduced.
    pub(crate) fn mul(&self, out: &mut [u8], start: usize, f: Words, g: &Spectrum) -> Result<()> {
        with_lanes!(self.cpu, |simd| {
            let sink = &Reduce::new(f.size(), self.modulus, self.split.bits);
            let target = Target { sink, skipped: start, out };
            let transforms = Transforms::new(simd, self.length)?;
            as_planned(transforms.multiply(&self.cut(f), 0, Second::Spectrum(g), target)?)
        });
        Ok(())
    }

    /// The same for Σ f·g over one or more pairs, in words of `size` bytes.
    pub(crate) fn dot(
        &self,
        out: &mut [u8],
        size: usize,
        start: usize,
        pairs: &[[&Spectrum; 2]],
    ) -> Result<()> {
        with_lanes!(self.cpu, |simd| {
            let sink = &Reduce::new(size, self.modulus, self.split.bits);
            as_planned(Transforms::new(simd, self.length)?.dot(pairs, Target { sink, skipped: start, out })?)
        });
        Ok(())
    }
}
