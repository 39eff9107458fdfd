//! The fast polynomial transform of Jiang and Zhao, and the exact products built on it.
//!
//! Take N polynomials A_n(z) mod z^L + 1, as the rows of a [`Grid`], constant term first. N is a
//! power of two, and L = M·N for M = ½, 1, 2, 4, …; indeed any multiple of N/2 will do. Then
//! w = z^(2M) has order N, and the transform is Ā_k = Σ A_n·w^(nk). A power of z only rotates a
//! row and changes signs, so the transform takes M·N²·log₂ N additions and no multiplication.
//!
//! | Call | For |
//! |---|---|
//! | [`forward`], [`inverse`] | the transform, exactly, over a [`Ring`] |
//! | [`forward_in_place`], [`backward_in_place`] | the same for any type with `+` and `-` |
//! | [`mul_negacyclic`] | Nussbaumer's product mod x^n + 1 |
//! | [`convolve_cyclic`] | cyclic convolution in two dimensions |
//!
//! The products save multiplications, and need no root of unity among the coefficients. For sheer
//! speed, use those in [`poly`](crate::poly). The paper's other use of the transform, the DFT of a
//! grid, is `float::Engine::Fpt`.
//!
//! ```
//! use cyclotome::fpt::{self, Order};
//! use cyclotome::ring::Grid;
//!
//! let mut rows = Grid::new(vec![1, 2, 3, 4, 5, 6, 7, 8], &[4, 2])?;
//! fpt::forward_in_place(&mut rows, Order::Natural)?;
//! assert_eq!(rows.data(), [16, 20, 0, -8, -4, -4, -8, 0]);
//! # Ok::<(), cyclotome::Error>(())
//! ```

mod exact;
#[cfg(feature = "float")]
pub(crate) mod fourier;
mod nussbaumer;
mod transform;
mod working;

use std::marker::PhantomData;
use std::ops::{Add, Sub};

use self::exact::Job;
use self::transform::{Additive, Decimation};
use crate::error::{Error, Result};
use crate::kernel::radix2;
use crate::ring::{Grid, Ring, volume};

pub use exact::Integral;

/// Where the rows of a transform lie. An inverse undoes the forward transform of the same order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Row n holds A_n, and then row k holds Ā_k.
    #[default]
    Natural,
    /// The A_n are in bit-reversed order: the paper's algorithm I, decimation in time.
    ReversedInput,
    /// The Ā_k are in bit-reversed order: the paper's algorithm II, decimation in frequency.
    ReversedOutput,
}

/// The transform of the rows of `grid` over `ring`. N·L·log₂ N additions.
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless `grid` has two axes, and [`Error::InvalidLength`] unless N is
/// a power of two and L a positive multiple of N/2.
///
/// ```
/// use cyclotome::fpt::{self, Order};
/// use cyclotome::ring::{Grid, Modulo};
///
/// let (rows, ring) = (Grid::new(vec![1u32, 2, 3, 4, 5, 6, 7, 8], &[4, 2])?, Modulo::new(9)?);
/// let values = fpt::forward(&rows, &ring, Order::Natural)?;
/// assert_eq!(values.data(), [7, 2, 0, 1, 5, 5, 1, 0]);
/// assert_eq!(fpt::inverse(&values, &ring, Order::Natural)?, rows);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn forward<R: Ring>(grid: &Grid<R::Element>, ring: &R, order: Order) -> Result<Grid<R::Element>> {
    let mut values = grid.map(|c| ring.reduce(c));
    run(&mut values, order, false, &Over(ring))?;
    Ok(values)
}

/// Undoes [`forward`]: A_n = Σ Ā_k·w^(−nk) / N. As many additions, and N·L divisions by N.
///
/// # Errors
///
/// Those of [`forward`]. [`Error::NotInvertible`] if N has no inverse mod m, and over the integers
/// [`Error::InvalidArgument`] if the result is not whole.
///
/// ```
/// use cyclotome::fpt::{self, Order};
/// use cyclotome::ring::{Grid, Modulo};
///
/// let values = Grid::new(vec![1u32, 0], &[2, 1])?;
/// assert_eq!(fpt::inverse(&values, &Modulo::new(9)?, Order::Natural)?.data(), [5, 5]);
/// assert!(fpt::inverse(&values, &Modulo::new(8)?, Order::Natural).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse<R: Ring>(values: &Grid<R::Element>, ring: &R, order: Order) -> Result<Grid<R::Element>> {
    let mut grid = values.map(|c| ring.reduce(c));
    run(&mut grid, order, true, &Over(ring))?;
    let (rows, columns) = (grid.shape()[0], grid.shape()[1]);
    let count = ring.element(rows as i128);
    match ring.div(&ring.one(), &count) {
        Ok(reciprocal) => grid.data_mut().iter_mut().for_each(|c| *c = ring.mul(c, &reciprocal)),
        Err(Error::NotInvertible { modulus: modulus @ Some(_), .. }) => {
            return Err(Error::NotInvertible { value: rows.into(), modulus });
        }
        Err(_) => {
            for (index, c) in grid.data_mut().iter_mut().enumerate() {
                *c = ring.div(c, &count).map_err(|_| Error::InvalidArgument {
                    what: "the inverse transform",
                    value: format!(
                        "a fraction in row {}, column {} (counted from 0)",
                        index / columns,
                        index % columns
                    ),
                    requirement: format!("over the integers every sum must be a multiple of {rows}"),
                })?;
            }
        }
    }
    Ok(grid)
}

/// [`forward`] for any type that adds and subtracts: machine integers, floats, complex numbers.
///
/// It makes exactly N·L·log₂ N calls of `+` and `-`, and no others but `clone`. Overflow and
/// rounding are the type's own: entries may grow by a factor N.
///
/// # Errors
///
/// Those of [`forward`]; `grid` is then unchanged.
///
/// ```
/// use cyclotome::fpt::{self, Order};
/// use cyclotome::ring::Grid;
///
/// let mut rows = Grid::new(vec![1.5, 2.0, 0.5, 1.0], &[2, 2])?;
/// fpt::forward_in_place(&mut rows, Order::ReversedOutput)?;
/// assert_eq!(rows.data(), [2.0, 3.0, 1.0, 1.0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn forward_in_place<T>(grid: &mut Grid<T>, order: Order) -> Result<()>
where
    T: Clone + Add<Output = T> + Sub<Output = T>,
{
    run(grid, order, false, &Operators(PhantomData))
}

/// Undoes [`forward_in_place`] but for a factor N, since the type need not divide. The same cost.
///
/// # Errors
///
/// Those of [`forward`]; `values` is then unchanged.
///
/// ```
/// use cyclotome::fpt::{self, Order};
/// use cyclotome::ring::Grid;
///
/// let mut rows = Grid::new(vec![16, 20, 0, -8, -4, -4, -8, 0], &[4, 2])?;
/// fpt::backward_in_place(&mut rows, Order::Natural)?;
/// assert_eq!(rows.map(|c| c / 4).data(), [1, 2, 3, 4, 5, 6, 7, 8]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn backward_in_place<T>(values: &mut Grid<T>, order: Order) -> Result<()>
where
    T: Clone + Add<Output = T> + Sub<Output = T>,
{
    run(values, order, true, &Operators(PhantomData))
}

/// f·g mod x^n + 1 by Nussbaumer's algorithm: exactly `n` terms, for any n ≥ 1 and any modulus.
///
/// Longer inputs are folded, and an `n` as long as the product gives the whole of it. It takes
/// O(n log n) multiplications and O(n log n log log n) additions; an `n` that is no power of two
/// costs as much as the whole product.
///
/// # Errors
///
/// [`Error::InvalidLength`] if `n` is zero, [`Error::TooLarge`], [`Error::OutOfMemory`], and with
/// [`Int64`](crate::ring::Int64), [`Error::Overflow`] for the first entry that does not fit.
///
/// ```
/// use cyclotome::{fpt, ring::Modulo};
///
/// // x³·(1 + x) = x³ − 1, with an even modulus.
/// assert_eq!(fpt::mul_negacyclic(&[0u32, 0, 0, 1], &[1, 1], 4, &Modulo::new(2048)?)?, [2047, 0, 0, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_negacyclic<R: Integral>(
    f: &[R::Element],
    g: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    if n == 0 {
        return Err(Error::InvalidLength { len: 0, requirement: "x^n + 1 needs n ≥ 1".into() });
    }
    let whole = (f.len().min(n) + g.len().min(n)).saturating_sub(1).next_power_of_two().max(2);
    let padded = if n.is_power_of_two() && n > 1 { whole.min(n) } else { whole };
    Job::Negacyclic { n, padded }.run(f, g, ring)
}

/// The cyclic convolution of two grids of one shape, for any modulus: entry (i, j) is
/// Σ f(a, b)·g(i − a, j − b), with indices wrapping around.
///
/// It takes O(n log n) multiplications and O(n log n log log n) additions for n entries. An axis
/// whose length is no power of two is padded to twice that length or more.
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless `f` has two axes, [`Error::ShapeMismatch`] unless `g` has the
/// same shape, and the errors of size and overflow of [`mul_negacyclic`].
///
/// ```
/// use cyclotome::fpt;
/// use cyclotome::ring::{Grid, Int64};
///
/// let image = Grid::new(vec![1, 2, 3, 4, 5, 6], &[2, 3])?;
/// let down_and_right = Grid::new(vec![0, 0, 0, 0, 1, 0], &[2, 3])?;
/// assert_eq!(fpt::convolve_cyclic(&image, &down_and_right, &Int64)?.data(), [6, 4, 5, 3, 1, 2]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn convolve_cyclic<R: Integral>(
    f: &Grid<R::Element>,
    g: &Grid<R::Element>,
    ring: &R,
) -> Result<Grid<R::Element>> {
    let shape = two_axes(f)?;
    if g.shape() != shape {
        let (expected, actual) = (shape.to_vec(), g.shape().to_vec());
        return Err(Error::ShapeMismatch { what: "the second grid", expected, actual });
    } else if f.data().is_empty() {
        return Ok(f.clone());
    }
    let padded = shape.map(|len| if len.is_power_of_two() { len } else { (2 * len - 1).next_power_of_two() });
    volume(&padded)?;
    Grid::new(Job::Cyclic { shape, padded }.run(f.data(), g.data(), ring)?, &shape)
}

fn two_axes<T>(grid: &Grid<T>) -> Result<[usize; 2]> {
    grid.shape().try_into().map_err(|_| Error::InvalidArgument {
        what: "the number of axes",
        value: grid.shape().len().to_string(),
        requirement: "the polynomial transform takes two: one polynomial a row".into(),
    })
}

fn run<A: Additive>(grid: &mut Grid<A::Value>, order: Order, inverted: bool, additive: &A) -> Result<()> {
    let [count, len] = two_axes(grid)?;
    if !count.is_power_of_two() {
        let requirement = "the number of polynomials (rows) must be a power of two".into();
        return Err(Error::InvalidLength { len: count, requirement });
    } else if len == 0 || !(2 * len).is_multiple_of(count) {
        let step = count.div_ceil(2);
        let requirement =
            format!("with {count} rows, the terms in each must be a positive multiple of {step}");
        return Err(Error::InvalidLength { len, requirement });
    }
    let decimation = match (order, inverted) {
        (Order::ReversedInput, false) | (Order::ReversedOutput, true) => Decimation::Time,
        _ => Decimation::Frequency,
    };
    transform::transform(grid.data_mut(), len, decimation, inverted, additive);
    if order == Order::Natural {
        for (row, partner) in (0..count).map(|row| (row, radix2::reversed_index(row, count))) {
            if row < partner {
                let (before, after) = grid.data_mut().split_at_mut(partner * len);
                before[row * len..][..len].swap_with_slice(&mut after[..len]);
            }
        }
    }
    Ok(())
}

struct Over<'a, R>(&'a R);

impl<R: Ring> Additive for Over<'_, R> {
    type Value = R::Element;

    fn add(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.0.add(a, b)
    }

    fn sub(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.0.sub(a, b)
    }
}

struct Operators<T>(PhantomData<T>);

impl<T: Clone + Add<Output = T> + Sub<Output = T>> Additive for Operators<T> {
    type Value = T;

    fn add(&self, a: &T, b: &T) -> T {
        a.clone() + b.clone()
    }

    fn sub(&self, a: &T, b: &T) -> T {
        a.clone() - b.clone()
    }
}
