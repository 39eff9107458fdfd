//! The reference DFT of a batch of grids: scaled into fixed point, transformed, and rounded to a
//! spacing that hides its error.
//!
//! [`line`](super::line) bounds the error of every bin by E units. Each part is then rounded to a
//! multiple of a power of two above 2E, the spacing. So it is off by less than the spacing, and it
//! is exact if the truth is such a multiple, as zero is.

use num_bigint::BigInt;

use super::arithmetic::{Narrow, Point, Wide};
use super::chirp::Convolution;
use super::embedded::Lines;
use super::kind::Kind;
use super::line::{Factoring, PRODUCT_ERROR};
use super::signal::{Scale, Signal};
use super::transform::Layout;
use crate::error::{Result, reserved};
use crate::float::dyadic::{Dyadic, scaled};
use crate::float::plan::{along_axis, room};
use crate::float::tuning::{CHEAP_REFERENCE_BITS, PARALLEL_REFERENCE_POINTS};
use crate::int;
use crate::runtime::parallel;

/// What is asked of a spectrum, in bits.
#[derive(Clone, Copy)]
pub(in crate::float) struct Accuracy {
    /// The spacing is at most 2^−depth of the 2-norm of each transform.
    pub(super) depth: u64,
    /// No part needs more significant bits than these.
    pub(super) significant: u64,
}

impl Accuracy {
    /// An error below 2^−100 of the 2-norm: 2n parts are each off by under one spacing, and a real
    /// transform keeps at least 1/√2 of the norm.
    pub(in crate::float) fn standard(layout: &Layout) -> Self {
        Self { depth: 102 + u64::from(layout.points().ilog2()).div_ceil(2), significant: 100 }
    }

    /// Deep enough that every rational part is exact, and can be [proved](super::rational) so. Twice
    /// such a part is a sum of inputs, over n at most.
    fn of_span(signal: &Signal) -> u64 {
        signal.span() + 2 * u64::from(signal.layout.points().ilog2()) + 12
    }

    /// Reaches the lowest bits of an input that is small enough for their range not to matter.
    pub(in crate::float) fn deepened_if_cheap(self, signal: &Signal) -> Self {
        let affordable = CHEAP_REFERENCE_BITS / signal.layout.total().max(signal.input.len()) as u64;
        let depth = Some(affordable).filter(|&bits| bits > self.depth).map(|_| Self::of_span(signal));
        Self {
            depth: depth.filter(|&bits| bits <= affordable).map_or(self.depth, |bits| bits.max(self.depth)),
            ..self
        }
    }

    /// Reaches the lowest bits of the input, and twice as deep as before.
    pub(in crate::float) fn sharpened(self, signal: &Signal) -> Self {
        Self { depth: Self::of_span(signal).max(2 * self.depth), significant: u64::MAX }
    }
}

/// The fixed point that gives an [`Accuracy`].
#[derive(Clone, Copy)]
struct Format {
    /// The spacing is 2^grid units.
    grid: u32,
    /// The 2-norm of a result is above 2^−headroom.
    headroom: u64,
    /// The fractional bits, unless [`Narrow`] has enough.
    wide: Option<u64>,
}

impl Format {
    fn new(layout: &Layout, accuracy: Accuracy) -> Self {
        // A part of the input is off by under 2 units, and the scaling adds one product.
        let along = |error, len| match layout.kind.embedding(len) {
            Some(embedding) => embedding.error(error),
            None => Factoring::new(len).error(error),
        };
        let error = layout.lengths().fold(3.0, along) + PRODUCT_ERROR;
        let grid = (2.001 * error).log2().ceil() as u32;
        // The 2-norm of a spectrum is above 1/5, and above 1/10 once it is divided by n or √n.
        // A DCT or DST keeps at least 1/4 of the norm that its gain allows for, along each axis.
        let headroom = 4 + 2 * layout.embeddings().count() as u64;
        let point = accuracy.depth + u64::from(grid) + headroom;
        let is_narrow = point <= Narrow::POINT && accuracy.significant <= Narrow::KEPT_BITS;
        Self { grid, headroom, wide: Some(point).filter(|_| !is_narrow) }
    }

    /// The spacing is 2^−this of the scale.
    fn places(self) -> u64 {
        self.wide.unwrap_or(Narrow::POINT) - u64::from(self.grid)
    }
}

/// The result of a [`Layout`], to a proved distance.
pub(in crate::float) struct Spectrum {
    bins: Box<dyn Bins>,
    /// For each entry of the result, its place in the working order.
    places: Vec<usize>,
    /// One for each transform of the batch.
    pub(in crate::float) scales: Vec<Scale>,
    points: usize,
    format: Format,
    is_real: bool,
}

/// Bins in either arithmetic.
trait Bins: Send + Sync {
    fn nearest(&self, position: usize, grid: u32, exponent: i64) -> [Dyadic; 2];
}

struct Points<A: Convolution>(A, Vec<Point<A>>);

impl<A: Convolution> Points<A> {
    /// In the order of the result. A loop that only copies has many cache misses in flight at once.
    fn gathered(mut self, places: &[usize]) -> Result<Box<dyn Bins>> {
        let mut ordered = room(places.len())?;
        ordered.extend(places.iter().map(|&place| std::mem::take(&mut self.1[place])));
        Ok(Box::new(Self(self.0, ordered)))
    }
}

impl<A: Convolution> Bins for Points<A> {
    fn nearest(&self, position: usize, grid: u32, exponent: i64) -> [Dyadic; 2] {
        let ([re, im], unit) = (&self.1[position], exponent - self.0.point() as i64);
        [self.0.nearest(re, grid, unit), self.0.nearest(im, grid, unit)]
    }
}

impl Spectrum {
    pub(in crate::float) fn new(signal: &Signal, accuracy: Accuracy) -> Result<Self> {
        let layout = signal.layout;
        let format = Format::new(layout, accuracy);
        if let Some(bits) = format.wide {
            // Big integers abort when memory runs out, so first try for the digits of one part of each point.
            reserved::<u8>(layout.total().saturating_mul(usize::try_from(bits / 8).unwrap_or(usize::MAX)))?;
        }
        // The inverse transform has at k what the forward one has at −k.
        let places = layout.places(|len| {
            let factoring = Factoring::new(len);
            move |bin| match layout.kind {
                Kind::Dft => factoring.place(if layout.inverse && bin > 0 { len - bin } else { bin }),
                _ => bin,
            }
        })?;
        let (bins, scales) =
            parallel::enter(layout.total() > PARALLEL_REFERENCE_POINTS, || match format.wide {
                None => {
                    transformed(signal, Narrow).map(|(points, scales)| (points.gathered(&places), scales))
                }
                Some(point) => transformed(signal, Wide(point))
                    .map(|(points, scales)| (points.gathered(&places), scales)),
            })?;
        let bins = bins?;
        Ok(Self { bins, places, scales, points: layout.points(), format, is_real: signal.gives_reals() })
    }

    pub(in crate::float) fn len(&self) -> usize {
        self.places.len()
    }

    /// An entry of the result, in row-major order.
    pub(in crate::float) fn entry(&self, position: usize) -> [Dyadic; 2] {
        let exponent = self.scales[self.member(position)].exponent;
        let [re, im] = self.bins.nearest(position, self.format.grid, exponent);
        [re, if self.is_real { Dyadic::ZERO } else { im }]
    }

    /// The transform of the batch that an entry belongs to.
    pub(in crate::float) fn member(&self, position: usize) -> usize {
        if self.scales.len() == 1 { 0 } else { self.places[position] / self.points }
    }

    /// The exponent of the spacing at an entry.
    pub(in crate::float) fn spacing(&self, position: usize) -> i64 {
        self.spacing_in(self.scales[self.member(position)])
    }

    pub(in crate::float) fn spacing_in(&self, scale: Scale) -> i64 {
        scale.exponent - self.format.places() as i64
    }

    /// The [`Accuracy::depth`] that it has, which may be more than was asked.
    pub(super) fn depth(&self) -> u64 {
        self.format.places() - self.format.headroom
    }

    /// Whether a part of so many significant bits has surely lost none.
    pub(super) fn keeps(&self, bits: i64) -> bool {
        self.format.wide.is_some() || bits < Narrow::KEPT_BITS as i64
    }
}

/// The forward transform of each grid, with its bins still out of order.
fn transformed<A: Convolution>(signal: &Signal, arithmetic: A) -> Result<(Points<A>, Vec<Scale>)> {
    let layout = signal.layout;
    let mut data = room(layout.total())?;
    data.resize_with(layout.total(), Point::<A>::default);
    let mut scales = signal.load(&mut data, arithmetic)?;
    let mut stride = layout.points();
    for len in layout.lengths().filter(|&len| len > 1 || layout.kind != Kind::Dft) {
        stride /= len;
        let lines = Lines::new(len, layout.kind.embedding(len), layout.is_orthogonal(), arithmetic)?;
        let transform = |rows: &mut [Point<A>]| in_runs(rows, len, &|rows| lines.transform(rows));
        in_runs(&mut data, len * stride, &|blocks| along_axis(blocks, len, stride, transform))?;
    }

    // The divisor is 2^shift over a factor in (½, 1].
    let square = layout.divisor().pow(layout.root_power);
    let shift = (square.bits() - 1) / 2;
    if square != BigInt::from(1) << (2 * shift) {
        let factor =
            arithmetic.units(int::sqrt(&((BigInt::from(1) << (2 * (arithmetic.point() + shift))) / square))?);
        in_runs(&mut data, 1, &|run| {
            run.iter_mut().for_each(|x| *x = arithmetic.scaled(x, &factor));
            Ok(())
        })?;
    }
    let kept = (layout.divisor_power(2) / layout.gain()).sqrt();
    let factor = scaled(kept * layout.factor(), shift as i64);
    scales.iter_mut().for_each(|scale| {
        *scale = Scale { norm: scale.norm * factor, exponent: scale.exponent - shift as i64 }
    });
    Ok((Points(arithmetic, data), scales))
}

/// Shares out `data` among the threads, in runs of whole blocks.
fn in_runs<T: Send>(
    data: &mut [T],
    block: usize,
    job: &(dyn Fn(&mut [T]) -> Result<()> + Sync),
) -> Result<()> {
    let run = PARALLEL_REFERENCE_POINTS.next_multiple_of(block);
    if data.len() <= run {
        return job(data);
    }
    parallel::map(true, data.chunks_mut(run), job).into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::float::samples::Viewed;
    use crate::float::{Norm, Transform};
    use crate::ring::Grid;
    use crate::testing::Random;

    /// The error that the spacing hides is below half of it, in either arithmetic.
    #[test]
    fn errors_are_within_their_bound() {
        let mut random = Random::new(3);
        let shapes = [&[512][..], &[3 * 5 * 89], &[97], &[2 * 3 * 101], &[12, 7, 4]];
        let embedded = [(&[98][..], Kind::Dct1), (&[12, 7], Kind::Dst2), (&[5, 4], Kind::Dct4)];
        for (shape, kind) in shapes.map(|shape| (shape, Kind::Dft)).into_iter().chain(embedded) {
            let norm = if kind == Kind::Dft { Norm::Backward } else { Norm::Ortho };
            let values = (0..shape.iter().product()).map(|_| random.word() as i64).collect();
            let input = Grid::new(values, shape).unwrap();
            let input = input.to_view();
            let layout = Layout::new(shape, &Transform::new().kind(kind).inverse(true).norm(norm)).unwrap();
            let signal = Signal::new(&input, &layout).unwrap();
            let format = Format::new(&layout, Accuracy::standard(&layout));
            assert!(format.wide.is_none());

            let truth = loaded_and_transformed(&signal, Wide(Narrow::POINT + 100));
            let narrow = loaded_and_transformed(&signal, Narrow).into_iter();
            let narrow =
                narrow.map(|limbs| limbs.iter().rfold(BigInt::ZERO, |high, limb| (high << 62) + limb));
            for found in [narrow.collect(), loaded_and_transformed(&signal, Wide(Narrow::POINT))] {
                let errors = found.iter().zip(&truth).map(|(found, truth)| (found - (truth >> 100u8)).bits());
                assert!((1..u64::from(format.grid)).contains(&errors.max().unwrap()), "{shape:?}");
            }
        }
    }

    fn loaded_and_transformed<A: Convolution>(signal: &Signal, arithmetic: A) -> Vec<A::Real> {
        transformed(signal, arithmetic).unwrap().0.1.into_flattened()
    }
}
