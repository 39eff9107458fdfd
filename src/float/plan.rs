//! The complex transform of any shape, by RustFFT, the textbook radix-2 algorithm or the FPT.

use std::fmt;
use std::sync::Arc;

use super::Complex;
use super::precision::Real;
use super::precision::sealed::Rows;
use super::tuning::PARALLEL_POINTS;
use super::twiddles::{Rotation, Twiddles};
use crate::arch::StandardFloats;
use crate::error::{Error, Result, reserved};
use crate::fpt::fourier;
use crate::fpt::fourier::COLUMNS_AT_ONCE;
use crate::kernel::radix2;
use crate::os::pages::prefer_huge_pages;
use crate::ring::{volume, zeros};
use crate::runtime::parallel;

/// An implementation of the complex transform.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// The RustFFT crate: any length, and fast. Its last bits depend on the CPU.
    RustFft,
    /// The textbook algorithm, for powers of two. Its results are the same everywhere, and
    /// [`error_bound`](super::error_bound) is proved for it.
    Radix2,
    /// Polynomial transforms along the last two axes, and radix 2 along any others; for powers of
    /// two. On a square grid it makes about half the [multiplications](Plan::multiplications) of
    /// `Radix2`. Its results are the same everywhere.
    Fpt,
}

/// The discrete Fourier transform X_k = Σ x_j·exp(−2πi·jk/n), along every axis of a row-major grid.
///
/// As in numpy, both sides are in natural order and the inverse carries the factor 1/n.
///
/// ```
/// use cyclotome::float::{Complex, Plan};
///
/// let plan = Plan::<f64>::new(4)?;
/// let mut data = [1.0, 2.0, 3.0, 4.0].map(Complex::from);
/// plan.forward(&mut data)?;
/// assert_eq!(data[..2], [Complex::new(10.0, 0.0), Complex::new(-2.0, 2.0)]);
/// plan.inverse(&mut data)?;
/// assert_eq!((data[3].re, plan.shape()), (4.0, &[4][..]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone)]
pub struct Plan<T: Real> {
    shape: Vec<usize>,
    /// The axes that are transformed one at a time: all but those of `plane`.
    axes: Vec<Axis<T>>,
    plane: Option<Plane<T>>,
}

/// The last two axes, which polynomial transforms take together.
#[derive(Clone)]
struct Plane<T> {
    rows: usize,
    columns: usize,
    twiddles: Arc<Twiddles<T>>,
}

#[derive(Clone)]
enum Axis<T: Real> {
    RustFft { forward: Rows<T>, inverse: Rows<T>, scratch_len: usize },
    Radix2(Arc<Twiddles<T>>),
}

/// The order of a radix-2 spectrum. A convolution can leave it bit-reversed.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Natural,
    Any,
}

impl<T: Real> Plan<T> {
    /// A plan for `len` points, on RustFFT. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`Self::grid_with`].
    pub fn new(len: usize) -> Result<Self> {
        Self::grid(&[len])
    }

    /// A plan for a grid with one length an axis, on RustFFT. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`Self::grid_with`].
    pub fn grid(shape: &[usize]) -> Result<Self> {
        Self::grid_with(shape, Engine::RustFft)
    }

    /// A plan on a named engine. O(n log n).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLength`] for a length of zero, or one that is no power of two with
    /// [`Engine::Radix2`] or [`Engine::Fpt`]; [`Error::TooLarge`] and [`Error::OutOfMemory`].
    ///
    /// ```
    /// use cyclotome::float::{Engine, Plan};
    ///
    /// assert!(Plan::<f32>::grid_with(&[8, 16], Engine::Radix2).is_ok());
    /// assert!(Plan::<f32>::grid_with(&[8, 12], Engine::Radix2).is_err());
    /// ```
    pub fn grid_with(shape: &[usize], engine: Engine) -> Result<Self> {
        let _floats = StandardFloats::enter();
        volume(shape)?;
        for &len in shape {
            let requirement = match engine {
                _ if len == 0 => "a transform has at least one point",
                Engine::Radix2 if !len.is_power_of_two() => "the radix-2 transform needs a power of two",
                Engine::Fpt if !len.is_power_of_two() => "the polynomial transform needs a power of two",
                _ => continue,
            };
            return Err(Error::InvalidLength { len, requirement: requirement.into() });
        }
        let axis = |&len: &usize| {
            if engine != Engine::RustFft {
                return Ok(Axis::Radix2(Arc::new(Twiddles::new(len)?)));
            }
            // RustFFT aborts when memory runs out, so first try for about what its tables take.
            reserved::<[Complex<T>; 4]>(len)?;
            let ([forward, inverse], scratch_len) = T::rustfft(len);
            Ok(Axis::RustFft { forward, inverse, scratch_len })
        };
        let (single, plane) = match (engine, shape) {
            (Engine::Fpt, [single @ .., rows, columns]) => (single, Some(Plane::new(*rows, *columns)?)),
            (Engine::Fpt, [columns]) => (&[][..], Some(Plane::new(1, *columns)?)),
            _ => (shape, None),
        };
        Ok(Self { shape: shape.to_vec(), axes: single.iter().map(axis).collect::<Result<_>>()?, plane })
    }

    /// How many complex products by roots other than ±1 and ±i one transform makes. `None` for
    /// RustFFT, which does not say. O(log n).
    ///
    /// ```
    /// use cyclotome::float::{Engine, Plan};
    ///
    /// let count = |engine| Plan::<f64>::grid_with(&[8, 8], engine).map(|plan| plan.multiplications());
    /// assert_eq!([count(Engine::Radix2)?, count(Engine::Fpt)?], [Some(32), Some(24)]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn multiplications(&self) -> Option<u64> {
        let total: usize = self.shape.iter().product();
        let along_axes = self.axes.iter().zip(&self.shape).map(|(axis, &len)| match axis {
            Axis::RustFft { .. } => None,
            // A block of 2^layer points has 2^(layer − 1) butterflies, of which two are free.
            Axis::Radix2(_) => {
                Some((2..=len.ilog2()).map(|layer| (total / 2 - 2 * (total >> layer)) as u64).sum::<u64>())
            }
        });
        let in_planes = self.plane.iter().map(|&Plane { rows, columns, .. }| {
            Some((total / (rows * columns)) as u64 * fourier::multiplications(rows, columns))
        });
        along_axes.chain(in_planes).sum()
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// Transforms `data` in place. O(n log n).
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] unless `data` fills the plan's shape, and [`Error::OutOfMemory`].
    pub fn forward(&self, data: &mut [Complex<T>]) -> Result<()> {
        let _floats = StandardFloats::enter();
        self.transform::<false>(data, Order::Natural)
    }

    /// Undoes [`Self::forward`], up to rounding. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`Self::forward`].
    pub fn inverse(&self, data: &mut [Complex<T>]) -> Result<()> {
        let _floats = StandardFloats::enter();
        self.transform::<true>(data, Order::Natural)
    }

    /// The cyclic convolution, by the three transforms that the error bound describes.
    pub(super) fn convolve(&self, mut a: Vec<Complex<T>>, mut b: Vec<Complex<T>>) -> Result<Vec<Complex<T>>> {
        let forward = |data: &mut [Complex<T>]| self.transform::<false>(data, Order::Any);
        let (first, second) =
            parallel::join(a.len() >= PARALLEL_POINTS, || forward(&mut a), || forward(&mut b));
        first.and(second)?;
        a.iter_mut().zip(b).for_each(|(x, y)| *x = *x * y);
        self.transform::<true>(&mut a, Order::Any)?;
        Ok(a)
    }

    fn transform<const INVERSE: bool>(&self, data: &mut [Complex<T>], order: Order) -> Result<()> {
        let total = volume(&self.shape)?;
        if data.len() != total {
            let (expected, actual) = (vec![total], vec![data.len()]);
            return Err(Error::ShapeMismatch { what: "the data of a transform", expected, actual });
        }
        let mut stride = total;
        for (axis, &len) in self.axes.iter().zip(&self.shape) {
            stride /= len;
            let mut scratch = zeros(axis.scratch_len())?;
            along_axis(data, len, stride, |rows| {
                axis.transform::<INVERSE>(rows, len, order, &mut scratch);
                Ok(())
            })?;
        }
        if let Some(Plane { rows, columns, twiddles }) = &self.plane {
            let (mut scratch, ring) = (room(2 * rows * columns)?, &mut Rotation::<T, INVERSE>(twiddles));
            scratch.resize(2 * rows * columns, Complex::default());
            data.chunks_mut(rows * columns).for_each(|grid| fourier::dft(grid, *columns, &mut scratch, ring));
        }
        if INVERSE {
            let divisor = T::nearest(total as f64);
            data.iter_mut().for_each(|x| *x = x.unscale(divisor));
        }
        Ok(())
    }
}

impl<T: Real> Plane<T> {
    fn new(rows: usize, columns: usize) -> Result<Self> {
        Ok(Self { rows, columns, twiddles: Arc::new(Twiddles::new(rows.max(columns))?) })
    }
}

impl<T: Real> Axis<T> {
    fn scratch_len(&self) -> usize {
        match self {
            Self::RustFft { scratch_len, .. } => *scratch_len,
            Self::Radix2(_) => 0,
        }
    }

    /// Transforms each run of `len` entries.
    fn transform<const INVERSE: bool>(
        &self,
        rows: &mut [Complex<T>],
        len: usize,
        order: Order,
        scratch: &mut [Complex<T>],
    ) {
        match self {
            Self::RustFft { inverse, .. } if INVERSE => inverse(rows, scratch),
            Self::RustFft { forward, .. } => forward(rows, scratch),
            Self::Radix2(twiddles) => rows.chunks_mut(len).for_each(|row| {
                let ring = &mut Rotation::<T, INVERSE>(twiddles);
                if INVERSE && order == Order::Any {
                    return radix2::dit(row, ring);
                }
                radix2::dif(row, ring);
                if order == Order::Natural {
                    radix2::bit_reverse(row);
                }
            }),
        }
    }
}

/// An empty vector with room for points that will be visited in strides of many pages.
pub(super) fn room<C>(len: usize) -> Result<Vec<C>> {
    let mut points = reserved(len)?;
    prefer_huge_pages(points.spare_capacity_mut());
    Ok(points)
}

/// Hands `transform` every line of `len` entries `stride` apart, laid out as rows.
pub(super) fn along_axis<C: Default>(
    data: &mut [C],
    len: usize,
    stride: usize,
    mut transform: impl FnMut(&mut [C]) -> Result<()>,
) -> Result<()> {
    if stride == 1 {
        return transform(data);
    }
    let mut buffer = zeros(len * stride.min(COLUMNS_AT_ONCE))?;
    for block in data.chunks_mut(len * stride) {
        for first in (0..stride).step_by(COLUMNS_AT_ONCE) {
            let columns = first..stride.min(first + COLUMNS_AT_ONCE);
            let rows = &mut buffer[..len * columns.len()];
            let mut exchange = |rows: &mut [C]| {
                for (i, line) in block.chunks_mut(stride).enumerate() {
                    let slots = rows[i..].iter_mut().step_by(len);
                    slots.zip(&mut line[columns.clone()]).for_each(|(slot, x)| std::mem::swap(slot, x));
                }
            };
            exchange(rows);
            transform(rows)?;
            exchange(rows);
        }
    }
    Ok(())
}

impl<T: Real> fmt::Debug for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("shape", &self.shape).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::radix2::RootOfUnity;

    /// Computes nothing, and counts the products by roots other than ±i.
    struct Counter {
        order: usize,
        products: u64,
    }

    impl RootOfUnity for Counter {
        type Element = i32;

        fn sum_and_difference(&mut self, _: &mut i32, _: &mut i32) {}

        fn twiddle(&mut self, _: &mut i32, exponent: usize) {
            self.products += u64::from(4 * exponent != self.order);
        }
    }

    #[test]
    fn the_multiplications_stated_are_those_made() {
        for [rows, columns] in [[1, 1], [1, 64], [2, 2], [4, 4], [8, 8], [64, 4], [16, 128], [128, 128]] {
            let stated = |engine| Plan::<f32>::grid_with(&[rows, columns], engine).unwrap().multiplications();
            let mut grid = vec![0; rows * columns];
            let mut counter = Counter { order: rows.max(columns), products: 0 };
            fourier::dft(&mut grid, columns, &mut vec![0; 2 * rows * columns], &mut counter);
            assert_eq!(stated(Engine::Fpt), Some(counter.products));

            counter.products = 0;
            for len in [rows, columns] {
                counter.order = len;
                grid.chunks_mut(len).for_each(|line| radix2::dif(line, &mut counter));
            }
            assert_eq!(stated(Engine::Radix2), Some(counter.products));
        }
    }
}
