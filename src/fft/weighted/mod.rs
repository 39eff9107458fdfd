//! Products mod 2^n ± 1 for any n, by transforms of half the usual length (Crandall and Fagin, 1994).
//!
//! With L digits, digit j starts at bit ⌈nj/L⌉ and has the weight 2^(⌈nj/L⌉ − nj/L). The weighted digits are a
//! polynomial in 2^(n/L), whose L-th power is ∓1, so their negacyclic or cyclic convolution is the product.
//! Residues stay in digits from one product to the next. `docs/exactness.md` proves the bound.

mod carry;
mod convolution;
mod layout;

use std::sync::Arc;

use bytemuck::{cast, cast_slice, cast_slice_mut};
use convolution::{Convolution, Shape};
use layout::Layout;

use super::bound::{self, Operands};
use super::complex::Points;
use super::length::Length;
use super::roots::PowersOfTwo;
use super::tuning::{SHARED_BAND_VECTORS, THREADED_BYTES};
use super::walk::room_vectors;
use super::{lanes, with_lanes};
use crate::arch::{Cpu, DoubleLanes, StandardFloats};
use crate::error::Result;
use crate::runtime::parallel;
use crate::runtime::scratch::Scratch;

/// The widths of a digit. `carry.rs` rests on both.
const NARROWEST: u64 = 11;
const WIDEST: u64 = 23;

/// The ring of integers mod 2^n ± 1. A residue is a vector of the bits of doubles, each a whole number under 2^26.
pub(crate) struct WeightedRing {
    layout: Layout,
    kernel: Arc<dyn Kernel>,
}

/// The loops over vectors.
trait Kernel: Send + Sync {
    fn multiply(&self, x: &mut [u64], y: Option<&[u64]>) -> Result<bool>;
    fn combine(&self, x: &mut [u64], factor: f64, y: Option<&[u64]>);
}

impl WeightedRing {
    /// Factors for [`Self::combine`] are under this in size.
    pub(crate) const FACTOR_LIMIT: u64 = 1 << 20;

    /// For 2^bits + 1, or if `is_cyclic` for 2^bits − 1. None if no length suits it.
    pub(crate) fn new(cpu: Cpu, bits: u64, is_cyclic: bool) -> Result<Option<Self>> {
        let _floats = StandardFloats::enter();
        let lengths = Length::holding(bits / WIDEST + 1, lanes(cpu));
        let shapes = lengths.take_while(|length| bits / length.period() >= NARROWEST).filter_map(|length| {
            let shape = Shape::cheapest(length, is_cyclic)?;
            let layout = Layout::new(bits, length.period(), is_cyclic);
            let norm = Operands::Typical.norm(length.period(), 1) * layout.typical_scale();
            bound::is_exact(shape.error(norm * norm)).then_some((shape, layout))
        });
        let Some((shape, layout)) = shapes.take(3).min_by_key(|(shape, _)| shape.cost()) else {
            return Ok(None);
        };
        let kernel: Arc<dyn Kernel> = with_lanes!(cpu, |simd| Arc::new(Plan::new(simd, shape, layout)?));
        Ok(Some(Self { layout, kernel }))
    }

    /// The digits of a number under 2^(n + 1).
    pub(crate) fn digits(&self, x: &[u64]) -> Result<Vec<u64>> {
        let mut digits = self.layout.cut(x)?;
        self.combine(&mut digits, 1, None);
        Ok(digits)
    }

    /// The number that the digits stand for, in two's complement. It is not reduced.
    pub(crate) fn limbs(&self, digits: &[u64]) -> Result<Vec<u64>> {
        self.layout.join(digits)
    }

    /// x = x·y, or x² for no y. If the bound does not prove the product, this leaves x and returns false.
    pub(crate) fn multiply(&self, x: &mut [u64], y: Option<&[u64]>) -> Result<bool> {
        let _floats = StandardFloats::enter();
        self.kernel.multiply(x, y)
    }

    /// x = x·factor + y.
    pub(crate) fn combine(&self, x: &mut [u64], factor: i64, y: Option<&[u64]>) {
        assert!(factor.unsigned_abs() < Self::FACTOR_LIMIT);
        let _floats = StandardFloats::enter();
        self.kernel.combine(x, factor as f64, y);
    }

    /// x += word.
    pub(crate) fn add_word(&self, x: &mut [u64], word: i64) {
        self.layout.absorb(x, 0, word);
    }
}

struct Plan<S: DoubleLanes> {
    simd: S,
    layout: Layout,
    convolution: Convolution<S>,
    /// The weight of each digit. Then its reciprocal, times the scale of the transforms, and negated if the digit
    /// is one of the wider.
    weights: Scratch,
}

impl<S: DoubleLanes> Plan<S> {
    fn new(simd: S, shape: Shape, layout: Layout) -> Result<Self> {
        let count = layout.count();
        let powers = PowersOfTwo::new(count);
        let half_scale = shape.length.leaf_terms() as f64 / count as f64;
        let mut weights = Scratch::new::<f64>(2 * count as usize)?;
        let (forward, back) = weights.as_mut_slice::<f64>().split_at_mut(count as usize);
        for ((forward, back), digit) in forward.iter_mut().zip(back).zip(layout.digits_from(0)) {
            *forward = powers.get(digit.lead);
            *back = powers.get(count - digit.lead) * if digit.is_wider { -half_scale } else { half_scale };
        }
        Ok(Self { simd, layout, convolution: Convolution::new(simd, shape)?, weights })
    }

    fn vectors(&self) -> usize {
        self.convolution.shape.length.vectors()
    }

    fn is_large(&self) -> bool {
        self.vectors() * size_of::<Points<S>>() >= THREADED_BYTES
    }

    /// Writes the weighted digits, the lower half as real parts, and returns their norm.
    fn weigh(&self, points: &mut [Points<S>], digits: &[u64]) -> f64 {
        let simd = self.simd;
        let vectors = self.vectors();
        let digits: &[S::WordBlock] = cast_slice(digits);
        let weights: &[S::Doubles] = self.weights.as_slice();
        let bands = points[..vectors].chunks_mut(SHARED_BAND_VECTORS).enumerate();
        let squares = parallel::map(self.is_large(), bands, |(index, band)| {
            let start = index * SHARED_BAND_VECTORS;
            let half =
                |part: usize| digits[part * vectors + start..].iter().zip(&weights[part * vectors + start..]);
            simd.vectorize(
                #[inline(always)]
                || {
                    let mut squares = [simd.splat(0.0); 2];
                    for ((point, real), imaginary) in band.iter_mut().zip(half(0)).zip(half(1)) {
                        *point =
                            [simd.mul(cast(*real.0), *real.1), simd.mul(cast(*imaginary.0), *imaginary.1)];
                        let sum =
                            simd.mul_add(point[0], point[0], simd.mul_add(point[1], point[1], squares[0]));
                        // Two sums take turns, so that neither waits for the other.
                        squares = [squares[1], sum];
                    }
                    cast_slice::<_, f64>(&squares).iter().sum::<f64>()
                },
            )
        });
        squares.into_iter().sum::<f64>().sqrt()
    }

    /// Lends `job` each band of each half of the digits, with the index of its first vector and its reciprocal
    /// weights. What it returns is carried into the next band.
    fn in_bands(&self, digits: &mut [u64], job: &(dyn Fn(usize, carry::Band<S>) -> i64 + Sync)) {
        let vectors = self.vectors();
        let width = SHARED_BAND_VECTORS.min(vectors);
        let reciprocals: &[S::Doubles] = &self.weights.as_slice()[2 * vectors..];
        let (lower, upper) = cast_slice_mut::<_, S::WordBlock>(digits).split_at_mut(vectors);
        // Both halves of a band come from the same points, so they go together.
        let bands = lower.chunks_mut(width).zip(upper.chunks_mut(width)).enumerate();
        let carries = parallel::map(self.is_large(), bands, |(index, (lower, upper))| {
            [(index * width, lower), (vectors + index * width, upper)].map(|(start, digits)| {
                let end = start + digits.len();
                let band =
                    carry::Band { digits, reciprocals: &reciprocals[start..end], base: self.layout.base() };
                (end * S::DOUBLES, job(start, band))
            })
        });
        for &(place, carry) in carries.as_flattened() {
            self.layout.absorb(digits, place, carry);
        }
    }
}

impl<S: DoubleLanes> Kernel for Plan<S> {
    fn multiply(&self, x: &mut [u64], y: Option<&[u64]>) -> Result<bool> {
        let vectors = self.vectors();
        let len = self.convolution.shape.vectors();
        let operands = 1 + usize::from(y.is_some());
        let mut scratch = Scratch::new::<Points<S>>(operands * len + room_vectors(1))?;
        let (first, rest) = scratch.as_mut_slice().split_at_mut(len);
        let (second, room) = rest.split_at_mut((operands - 1) * len);
        parallel::enter(self.is_large(), || {
            let norm = self.weigh(first, x);
            let error = self.convolution.shape.error(norm * y.map_or(norm, |y| self.weigh(second, y)));
            if !bound::is_exact(error) {
                return Ok(false);
            }
            self.convolution.run(&mut [&mut *first, second][..operands], room)?;
            self.in_bands(x, &|start, band| {
                band.round(self.simd, &first[start % vectors..], start / vectors, error)
            });
            Ok(true)
        })
    }

    fn combine(&self, x: &mut [u64], factor: f64, y: Option<&[u64]>) {
        let addend = |start: usize| y.map(|y| cast_slice(&y[start * S::DOUBLES..]));
        self.in_bands(x, &|start, band| band.combine(self.simd, factor, addend(start)));
    }
}
