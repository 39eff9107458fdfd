//! The complex transform of any shape, by RustFFT or by the textbook radix-2 algorithm.

use std::fmt;
use std::sync::Arc;

use super::Complex;
use super::precision::Real;
use super::precision::sealed::Rows;
use super::twiddles::{Rotation, Twiddles};
use crate::error::{Error, Result, reserved};
use crate::kernel::radix2;
use crate::ring::{volume, zeros};
use crate::runtime::parallel;
use crate::tuning::float::{COLUMNS_AT_ONCE, PARALLEL_POINTS};

/// An implementation of the complex transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The RustFFT crate: any length, and fast. Its last bits depend on the CPU.
    RustFft,
    /// The textbook algorithm, for powers of two. Its results are the same everywhere, and
    /// [`error_bound`](super::error_bound) is proved for it.
    Radix2,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::RustFft => "rustfft",
            Self::Radix2 => "radix2",
        })
    }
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
    axes: Vec<Axis<T>>,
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
    /// [`Engine::Radix2`]; [`Error::TooLarge`] and [`Error::OutOfMemory`].
    ///
    /// ```
    /// use cyclotome::float::{Engine, Plan};
    ///
    /// assert!(Plan::<f32>::grid_with(&[8, 16], Engine::Radix2).is_ok());
    /// assert!(Plan::<f32>::grid_with(&[8, 12], Engine::Radix2).is_err());
    /// ```
    pub fn grid_with(shape: &[usize], engine: Engine) -> Result<Self> {
        volume(shape)?;
        let axis = |&len: &usize| {
            let refuse =
                |requirement: &str| Err(Error::InvalidLength { len, requirement: requirement.into() });
            match engine {
                _ if len == 0 => refuse("a transform has at least one point"),
                Engine::Radix2 if !len.is_power_of_two() => {
                    refuse("the radix-2 transform needs a power of two")
                }
                Engine::Radix2 => Ok(Axis::Radix2(Arc::new(Twiddles::new(len)?))),
                Engine::RustFft => {
                    // RustFFT aborts when memory runs out, so first try for about what its tables take.
                    reserved::<[Complex<T>; 4]>(len)?;
                    let ([forward, inverse], scratch_len) = T::rustfft(len);
                    Ok(Axis::RustFft { forward, inverse, scratch_len })
                }
            }
        };
        Ok(Self { shape: shape.to_vec(), axes: shape.iter().map(axis).collect::<Result<_>>()? })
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
        self.transform::<false>(data, Order::Natural)
    }

    /// Undoes [`Self::forward`], up to rounding. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`Self::forward`].
    pub fn inverse(&self, data: &mut [Complex<T>]) -> Result<()> {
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
            along_axis(data, len, stride, |rows| axis.transform::<INVERSE>(rows, len, order, &mut scratch))?;
        }
        if INVERSE {
            let divisor = T::nearest(total as f64);
            data.iter_mut().for_each(|x| *x = x.unscale(divisor));
        }
        Ok(())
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

/// Hands `transform` every line of `len` entries `stride` apart, laid out as rows.
fn along_axis<C: Copy + Default>(
    data: &mut [C],
    len: usize,
    stride: usize,
    mut transform: impl FnMut(&mut [C]),
) -> Result<()> {
    if stride == 1 {
        transform(data);
        return Ok(());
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
            transform(rows);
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
