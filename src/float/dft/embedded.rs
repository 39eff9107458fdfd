//! A cosine or sine transform along one axis. Each line is laid into its period only while it is
//! transformed, so a grid takes no more memory than for a DFT.

use num_bigint::BigInt;

use super::arithmetic::Point;
use super::chirp::Convolution;
use super::kind::Embedding;
use super::line::{Factoring, Line, PRODUCT_ERROR};
use crate::error::Result;
use crate::float::Complex;
use crate::float::plan::{Engine, Plan, along_axis};
use crate::float::precision::Real;
use crate::int;
use crate::ring::zeros;

impl Embedding {
    /// The error of each output in units, given that of each input. An end term takes a product on
    /// either side of the DFT, and as an input it may be added to itself.
    pub(super) fn error(self, of_inputs: f64) -> f64 {
        Factoring::new(self.period).error(2.0 * (of_inputs + PRODUCT_ERROR)) + PRODUCT_ERROR
    }

    /// The most by which the whole DFT multiplies the square of a line's 2-norm.
    pub(super) fn gain(self) -> f64 {
        2.0 * self.period as f64
    }

    /// Transforms each line of `len` points, `stride` apart, by one of our floating FFTs.
    pub(super) fn run_fft<T: Real>(
        self,
        data: &mut [Complex<T>],
        [len, stride]: [usize; 2],
        is_orthogonal: bool,
        engine: Engine,
    ) -> Result<()> {
        let plan = Plan::<T>::grid_with(&[self.period], engine)?;
        let mut period: Vec<Complex<T>> = zeros(self.period)?;
        let weight = |is_end: bool, square: f64| T::nearest(if is_end { square.sqrt() } else { 1.0 });
        let end_square = if is_orthogonal { 0.5 } else { 0.25 };
        let mut transform = |row: &mut [Complex<T>]| {
            period.fill(Complex::default());
            for (index, x) in row.iter().enumerate() {
                let x = x.scale(weight(self.is_end_input(index), end_square));
                let [place, image] = self.places(index);
                period[place] = x;
                period[image] = if self.is_sine { period[image] - x } else { period[image] + x };
            }
            plan.forward(&mut period)?;
            for (index, x) in row.iter_mut().enumerate() {
                let bin =
                    period[self.bin(index)].scale(weight(is_orthogonal && self.is_end_output(index), 0.5));
                *x = if self.is_sine { Complex::new(-bin.im, bin.re) } else { bin };
            }
            Ok(())
        };
        along_axis(data, len, stride, |rows| rows.chunks_mut(len).try_for_each(&mut transform))
    }
}

/// The reference transform of the lines along one axis, of any kind.
pub(super) struct Lines<A: Convolution> {
    arithmetic: A,
    len: usize,
    factoring: Factoring,
    line: Line<A>,
    embedding: Option<Embedding>,
    is_orthogonal: bool,
}

impl<A: Convolution> Lines<A> {
    pub(super) fn new(
        len: usize,
        embedding: Option<Embedding>,
        is_orthogonal: bool,
        arithmetic: A,
    ) -> Result<Self> {
        let factoring = Factoring::new(embedding.map_or(len, |embedding| embedding.period));
        let line = Line::new(&factoring, arithmetic)?;
        Ok(Self { arithmetic, len, factoring, line, embedding, is_orthogonal })
    }

    /// Transforms each row. A DFT leaves its bins where [`Factoring::place`] says, and the others in order.
    pub(super) fn transform(&self, rows: &mut [Point<A>]) -> Result<()> {
        let Some(embedding) = self.embedding else { return self.line.transform(rows, self.len) };
        let arithmetic = self.arithmetic;
        let square_of_one = BigInt::from(1) << (2 * arithmetic.point());
        let end_weight =
            arithmetic.units(int::sqrt(&(square_of_one >> if self.is_orthogonal { 1u8 } else { 2 }))?);
        let weighted =
            |x: Point<A>, is_end: bool| if is_end { arithmetic.scaled(&x, &end_weight) } else { x };
        let mut period: Vec<Point<A>> = zeros(embedding.period)?;
        for row in rows.chunks_mut(self.len) {
            period.fill_with(Point::<A>::default);
            for (index, x) in row.iter_mut().enumerate() {
                let x = weighted(std::mem::take(x), embedding.is_end_input(index));
                let [place, image] = embedding.places(index);
                period[place] = x.clone();
                period[image] = match embedding.is_sine {
                    true => arithmetic.difference(&period[image], &x),
                    false => arithmetic.sum(&period[image], &x),
                };
            }
            self.line.transform(&mut period, embedding.period)?;
            for (index, x) in row.iter_mut().enumerate() {
                let bin = std::mem::take(&mut period[self.factoring.place(embedding.bin(index))]);
                let [re, im] = weighted(bin, self.is_orthogonal && embedding.is_end_output(index));
                *x = if embedding.is_sine { [arithmetic.neg(&im), re] } else { [re, im] };
            }
        }
        Ok(())
    }
}
