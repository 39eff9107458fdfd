//! The input of a transform, cut or padded, and read one grid at a time.

use std::ops::Range;

use super::arithmetic::{Arithmetic, Point};
use super::kind::Kind;
use super::transform::{Layout, offsets};
use crate::error::{Error, Result};
use crate::float::Complex;
use crate::float::dyadic::scaled;
use crate::float::number::Number;
use crate::float::plan::{Engine, Plan};
use crate::float::precision::Real;
use crate::float::samples::View;
use crate::float::tuning::PARALLEL_REFERENCE_POINTS;
use crate::poly::strides;
use crate::ring::zeros;
use crate::runtime::parallel;

/// The offset of a point that the input does not have.
const PADDING: usize = usize::MAX;

/// The points to transform, in the working order of a layout.
///
/// A real signal is the real part of the inverse transform of half its spectrum, with every bin
/// doubled whose mirror image lies in the other half.
pub(in crate::float) struct Signal<'a> {
    pub(in crate::float) layout: &'a Layout,
    pub(in crate::float) input: &'a View<'a>,
    /// For each point, its position in the input.
    sources: Vec<usize>,
}

/// The 2-norm of the spectrum of one grid is about `norm`·2^`exponent`, and at most 2^(`exponent` − 1).
#[derive(Clone, Copy, Default)]
pub(in crate::float) struct Scale {
    pub(in crate::float) norm: f64,
    pub(in crate::float) exponent: i64,
}

impl<'a> Signal<'a> {
    pub(in crate::float) fn new(input: &'a View<'a>, layout: &'a Layout) -> Result<Self> {
        input.require_finite("the input")?;
        if input.is_complex
            && layout.keeps_half()
            && let Some(index) = (0..input.len()).find(|&index| input.entry(index)[1].top().is_some())
        {
            let value = format!("complex at entry {index}");
            let requirement = "a real transform takes real data".into();
            return Err(Error::InvalidArgument { what: "the input", value, requirement });
        }
        Self::rearranged(input, layout, &|index, _| index)
    }

    /// With the point `source(j, n)` in the place j of each axis that is transformed.
    pub(in crate::float) fn rearranged(
        input: &'a View<'a>,
        layout: &'a Layout,
        source: &dyn Fn(usize, usize) -> usize,
    ) -> Result<Self> {
        let strides = strides(&layout.input);
        let sources = offsets(layout.working_order().into_iter().map(|axis| {
            let (len, stride, is_transformed) =
                (layout.whole[axis], strides[axis], layout.axes.contains(&axis));
            let used = if layout.gives_reals() && layout.halved == Some(axis) { len / 2 + 1 } else { len };
            let kept = layout.input[axis].min(used);
            let indices = (0..len).map(move |index| if is_transformed { source(index, len) } else { index });
            indices.map(move |index| if index < kept { index * stride } else { PADDING })
        }))?;
        Ok(Self { layout, input, sources })
    }

    /// Whether the result is real.
    pub(in crate::float) fn gives_reals(&self) -> bool {
        self.layout.gives_reals() || self.layout.kind != Kind::Dft && !self.input.is_complex
    }

    /// Calls `visit` with each of these points that the input has: its index among them, its parts,
    /// and the exponent of its weight.
    fn for_each(&self, points: Range<usize>, mut visit: impl FnMut(usize, [Number; 2], i64)) {
        let halved = self.layout.halved.filter(|_| self.layout.inverse).map(|axis| self.layout.whole[axis]);
        for (index, &source) in
            self.sources[points].iter().enumerate().filter(|&(_, &source)| source != PADDING)
        {
            let mut parts = self.input.entry(source);
            let is_own_image = halved.map(|len| (2 * index).is_multiple_of(len));
            // It does not reach the result, so it must not set the scale.
            if is_own_image == Some(true) && self.layout.axes.len() == 1 {
                parts[1] = Number::ZERO;
            }
            visit(index, parts, (is_own_image == Some(false)).into());
        }
    }

    /// The bits from the top of the input to its lowest, or to 64 below the top of its least entry.
    pub(super) fn span(&self) -> u64 {
        let tops = || self.input.parts().filter_map(|part| part.top());
        let lowest = tops().min().map(|top| (top - 64).min(self.input.unit().unwrap_or(top)));
        tops().max().zip(lowest).map_or(0, |(top, lowest)| top.abs_diff(lowest))
    }

    /// The `norm` is in (1/5, ½), or zero. The 1% to spare covers the rounding of its sum.
    fn scale(&self, points: Range<usize>) -> Scale {
        let (mut top, mut squares) = (None, 0.0);
        self.for_each(points, |_, [re, im], weight| {
            let Some(higher) = top.max(re.top()).max(im.top()) else { return };
            squares = scaled(squares, 2 * (top.unwrap_or(higher) - higher));
            squares += re.scaled(weight - higher).powi(2) + im.scaled(weight - higher).powi(2);
            top = Some(higher);
        });
        let Some(top) = top else { return Scale::default() };
        let norm = (squares * self.layout.gain()).sqrt();
        let shift = (2.02 * norm).log2().ceil() as i64;
        Scale { norm: scaled(norm, -shift), exponent: top + shift }
    }

    /// Fills `data` with each grid over 2^`exponent` of its scale. A part is off by under 2 units.
    pub(super) fn load<A: Arithmetic>(&self, data: &mut [Point<A>], arithmetic: A) -> Result<Vec<Scale>> {
        let (points, point) = (self.layout.points(), arithmetic.point());
        let (mut scales, grids) = (zeros(data.len() / points)?, PARALLEL_REFERENCE_POINTS.div_ceil(points));
        let is_large = scales.len() > grids;
        let runs = data.chunks_mut(grids * points).zip(scales.chunks_mut(grids)).enumerate();
        parallel::for_each(is_large, runs, |(run, (data, scales))| {
            for ((grid, scale), number) in data.chunks_mut(points).zip(scales).zip(run * grids..) {
                let range = number * points..(number + 1) * points;
                *scale = self.scale(range.clone());
                let shift = point as i64 - scale.exponent;
                self.for_each(range, |index, parts, weight| {
                    let fixed = |part: &Number| arithmetic.floor(&part.leading(point + 2), shift + weight);
                    grid[index] = [fixed(&parts[0]), fixed(&parts[1])];
                });
            }
        });
        Ok(scales)
    }

    /// The result by one of our floating FFTs, in row-major order.
    pub(in crate::float) fn run_fft<T: Real>(&self, engine: Engine) -> Result<Vec<Complex<T>>> {
        let (layout, points) = (self.layout, self.layout.points());
        let mut data: Vec<Complex<T>> = zeros(layout.total())?;
        self.for_each(0..data.len(), |index, [re, im], weight| {
            data[index] = Complex::new(T::nearest(re.scaled(weight)), T::nearest(im.scaled(weight)));
        });
        if layout.kind == Kind::Dft {
            let plan = Plan::<T>::grid_with(&Vec::from_iter(layout.lengths()), engine)?;
            let transform = if layout.inverse { Plan::inverse } else { Plan::forward };
            data.chunks_mut(points).try_for_each(|grid| transform(&plan, grid))?;
        }
        let mut stride = points;
        for (embedding, len) in layout.embeddings().zip(layout.lengths()) {
            stride /= len;
            embedding.run_fft(&mut data, [len, stride], layout.is_orthogonal(), engine)?;
        }
        let root_power = 2 * i32::from(layout.inverse) - layout.root_power as i32;
        let factor = T::nearest(layout.divisor_power(root_power));
        let entry = |place: usize| match data[place].scale(factor) {
            entry if self.gives_reals() => Complex::new(entry.re, T::zero()),
            entry => entry,
        };
        Ok(layout.places(|_| |bin| bin)?.into_iter().map(entry).collect())
    }
}
