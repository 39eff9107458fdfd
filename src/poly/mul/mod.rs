//! The shapes of product, and the choice of algorithm for each ring.

pub(super) mod grid;
mod int64;
mod integers;
mod karatsuba;
mod line;
mod nussbaumer;
mod prepared;
mod request;
mod residues;
mod runs;
mod signed;
mod span;
mod tuning;
mod verify;

use std::ops::Range;

use num_bigint::BigInt;

use self::tuning::UNPLANNED_TERMS;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, or_abort, reserved};
use crate::modular::Word;
use crate::ring::{Coefficients, Grid, GridView, Integers, Modulo, zeros};

pub use prepared::Prepared;
pub use request::Product;
pub(crate) use request::Request;
#[cfg(feature = "float")]
pub(crate) use runs::for_each_run;
pub(crate) use runs::strides;
#[cfg(feature = "expr")]
pub(super) use verify::Check;
#[cfg(feature = "dynamic")]
pub(crate) use verify::verify_views;
pub use verify::{verify_mul, verify_mul_grid};

/// Coefficients whose polynomials can be multiplied: every kind in [`ring`](crate::ring). Sealed.
pub trait Multiply: Coefficients + verify::Check {
    /// Whether [`Self::write_product`] has a way of its own.
    #[doc(hidden)]
    const WRITES_PRODUCTS: bool = false;

    /// The entries of the product that `request` describes.
    #[doc(hidden)]
    fn convolve(
        &self,
        f: &[Self::Element],
        g: &[Self::Element],
        request: &Request,
    ) -> Result<Vec<Self::Element>>;

    /// Fills `out`, which is not empty, with the first terms of f·g. It is no longer than the
    /// product, and no shorter than an operand.
    #[doc(hidden)]
    fn write_product(
        &self,
        out: &mut [Self::Element],
        f: &[Self::Element],
        g: &[Self::Element],
    ) -> Result<()> {
        out.swap_with_slice(&mut mul_truncated(f, g, out.len(), self)?);
        Ok(())
    }
}

/// f·g over the integers: `f.len() + g.len() - 1` terms, or none if either is empty. M(n).
///
/// Coefficients may have any signs and sizes; a few huge ones among small ones are multiplied
/// apart. [`mul_in`] with [`Integers`] reports a lack of memory, where this call ends as `Vec` does.
///
/// ```
/// use cyclotome::{BigInt, poly};
///
/// let (f, g) = ([1, 2].map(BigInt::from), [3, -4].map(BigInt::from));
/// assert_eq!(poly::mul(&f, &g), [3, 2, -8].map(BigInt::from));
/// ```
pub fn mul(f: &[BigInt], g: &[BigInt]) -> Vec<BigInt> {
    or_abort(mul_in(f, g, &Integers))
}

/// f·g mod any `modulus` ≥ 1: `f.len() + g.len() - 1` terms, or none if either is empty. O(n log n).
///
/// Inputs may be unreduced. For 2^64, pass [`Modulo::wrapping`] to [`mul_in`].
///
/// # Errors
///
/// [`Error::InvalidModulus`] for a modulus of zero, and those of [`mul_in`].
///
/// ```
/// let h = cyclotome::poly::mul_mod(&[1u32, 1_000_000_006], &[1, 1], 1_000_000_007)?;
/// assert_eq!(h, [1, 0, 1_000_000_006]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_mod<W: Word>(f: &[W], g: &[W], modulus: W) -> Result<Vec<W>> {
    mul_in(f, g, &Modulo::new(modulus)?)
}

/// f·g in `ring`: `f.len() + g.len() - 1` terms, or none if either is empty. M(n).
///
/// # Errors
///
/// [`Error::TooLarge`] or [`Error::OutOfMemory`] for a result that cannot be held, and with
/// [`Int64`](crate::ring::Int64), [`Error::Overflow`] for the first entry that does not fit.
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::mul_in(&[1, 2], &[3, -4], &Int64)?, [3, 2, -8]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_in<R: Multiply>(f: &[R::Element], g: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    mul_with(f, g, Product::Full, ring, Algorithm::Auto)
}

/// Writes f·g mod x^n over the n entries of `out`, with zeros past the end of the product. M(n).
///
/// This suits many short products. Mod a word it allocates no result, and over the integers short
/// products reuse the room of the numbers in `out`.
///
/// # Errors
///
/// Those of [`mul_in`]; the entries of `out` are then unspecified.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// let mut h = [9; 4];
/// poly::mul_into(&mut h, &[1, 2], &[3, 4], &Modulo::new(7u32)?)?;
/// assert_eq!(h, [3, 3, 1, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_into<R: Multiply>(
    out: &mut [R::Element],
    f: &[R::Element],
    g: &[R::Element],
    ring: &R,
) -> Result<()> {
    let len = Product::Full.terms(f.len(), g.len()).min(out.len());
    let (out, beyond) = out.split_at_mut(len);
    beyond.fill_with(Default::default);
    if len == 0 { Ok(()) } else { ring.write_product(out, &f[..f.len().min(len)], &g[..g.len().min(len)]) }
}

/// f², in about two thirds of M(n). Every product saves as much when given the same slice twice.
///
/// # Errors
///
/// Those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::square(&[1, 2, 1], &Int64)?, [1, 4, 6, 4, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn square<R: Multiply>(f: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    mul_in(f, f, ring)
}

/// f·g mod x^n: exactly `n` terms, with zeros past the end of the product. M(n).
///
/// # Errors
///
/// Those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::mul_truncated(&[1, 2, 3], &[4, 5], 2, &Int64)?, [4, 13]);
/// assert_eq!(poly::mul_truncated(&[2], &[3], 3, &Int64)?, [6, 0, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_truncated<R: Multiply>(
    f: &[R::Element],
    g: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    mul_with(f, g, Product::Truncated(n), ring, Algorithm::Auto)
}

/// The terms of f·g whose exponents lie in `terms`, with zeros past the end of the product.
///
/// At most M(n). The terms to which all of the shorter operand contributes, numpy's `valid` mode,
/// can come from a transform as long as the longer operand alone.
///
/// # Errors
///
/// Those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::mul_middle(&[1, 2, 3], &[4, 5], 1..3, &Int64)?, [13, 22]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_middle<R: Multiply>(
    f: &[R::Element],
    g: &[R::Element],
    terms: Range<usize>,
    ring: &R,
) -> Result<Vec<R::Element>> {
    mul_with(f, g, Product::Middle { start: terms.start, len: terms.len() }, ring, Algorithm::Auto)
}

/// f·g mod x^n − 1: exactly `n` terms, for any n ≥ 1. Longer inputs are folded. M(n).
///
/// # Errors
///
/// [`Error::InvalidLength`] if `n` is zero, and those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::mul_cyclic(&[1, 2, 3], &[4, 5], 3, &Int64)?, [19, 13, 22]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_cyclic<R: Multiply>(
    f: &[R::Element],
    g: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    mul_with(f, g, Product::Cyclic(n), ring, Algorithm::Auto)
}

/// f·g mod x^n + 1: exactly `n` terms, for any n ≥ 1. Longer inputs are folded. M(n).
///
/// # Errors
///
/// [`Error::InvalidLength`] if `n` is zero, and those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// // (1 + 2i)(3 + 4i) = −5 + 10i
/// assert_eq!(poly::mul_negacyclic(&[1, 2], &[3, 4], 2, &Int64)?, [-5, 10]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_negacyclic<R: Multiply>(
    f: &[R::Element],
    g: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    mul_with(f, g, Product::Negacyclic(n), ring, Algorithm::Auto)
}

/// The product of f with g reversed: entry k is Σ f\[j + k − (`g.len()` − 1)\]·g\[j\]. M(n).
///
/// This is numpy's `correlate` in its `full` mode.
///
/// # Errors
///
/// Those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::correlate(&[1, 2, 3], &[1, 10], &Int64)?, [10, 21, 32, 3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn correlate<R: Multiply>(f: &[R::Element], g: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    let mut reversed = reserved(g.len())?;
    reversed.extend(g.iter().rev().cloned());
    mul_in(f, &reversed, ring)
}

/// Any [`Product`] of f and g, by a named algorithm and at that algorithm's cost.
///
/// # Errors
///
/// [`Error::Unsupported`] if `algorithm` cannot compute this product, [`Error::InvalidLength`] for
/// a period of zero, and those of [`mul_in`].
///
/// ```
/// use cyclotome::poly::{self, Product};
/// use cyclotome::{Algorithm, ring::Int64};
///
/// let h = poly::mul_with(&[1, 2, 3], &[4, 5], Product::Cyclic(3), &Int64, Algorithm::Karatsuba)?;
/// assert_eq!(h, [19, 13, 22]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_with<R: Multiply>(
    f: &[R::Element],
    g: &[R::Element],
    product: Product,
    ring: &R,
    algorithm: Algorithm,
) -> Result<Vec<R::Element>> {
    let len = product.terms(f.len(), g.len());
    let is_start =
        matches!(product, Product::Full | Product::Truncated(_) | Product::Middle { start: 0, .. });
    if R::WRITES_PRODUCTS && is_start && algorithm == Algorithm::Auto && len <= UNPLANNED_TERMS {
        let mut h = zeros(len)?;
        return mul_into(&mut h, f, g, ring).map(|()| h);
    }
    ring.convolve(f, g, &Request::new(&[f.len()], &[g.len()], &[product], algorithm)?)
}

/// f·g in any number of variables: the n-dimensional convolution. M(n) for a result of n entries.
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless the grids have equally many axes, and those of [`mul_in`].
///
/// ```
/// use cyclotome::poly;
/// use cyclotome::ring::{Grid, Int64};
///
/// let f = Grid::new(vec![0, 1, 1, 0], &[2, 2])?; // x + y
/// assert_eq!(poly::mul_grid(&f, &f, &Int64)?.data(), [0, 0, 1, 0, 2, 0, 1, 0, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_grid<R: Multiply>(
    f: &Grid<R::Element>,
    g: &Grid<R::Element>,
    ring: &R,
) -> Result<Grid<R::Element>> {
    mul_grid_with(f, g, &vec![Product::Full; f.shape().len()], ring, Algorithm::Auto)
}

/// [`mul_grid`] with a [`Product`] for each axis, by a named algorithm.
///
/// With N entries in each operand and in the result, [`Algorithm::Auto`] and [`Algorithm::Ntt`]
/// take the cheapest of these for each axis, in every ring:
///
/// | Axes | Method | Cost |
/// |---|---|---|
/// | Cyclic or negacyclic | Transformed at their own length | M(N), for any number of axes |
/// | k truncated ones | One grading variable marks the terms to drop | k·M(N) time, O(N) space |
/// | Any | Padded to their length in the full product | M(P), for P entries so padded |
///
/// The other algorithms always pad, which for k axes of length n makes P about n·(2n − 1)^(k − 1).
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless both grids have an axis for each product, and those of
/// [`mul_with`].
///
/// ```
/// use cyclotome::poly::{self, Product};
/// use cyclotome::ring::{Grid, Int64};
///
/// let f = Grid::new(vec![0, 1, 1, 0], &[2, 2])?; // x + y, where x² = 1 and y² = −1
/// let axes = [Product::Cyclic(2), Product::Negacyclic(2)];
/// assert_eq!(poly::mul_grid_with(&f, &f, &axes, &Int64, Default::default())?.data(), [0, 0, 0, 2]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_grid_with<R: Multiply>(
    f: &Grid<R::Element>,
    g: &Grid<R::Element>,
    products: &[Product],
    ring: &R,
    algorithm: Algorithm,
) -> Result<Grid<R::Element>> {
    mul_views(&f.view(), &g.view(), products, ring, algorithm)
}

/// [`mul_grid_with`] on borrowed entries.
pub(crate) fn mul_views<R: Multiply>(
    f: &GridView<R::Element>,
    g: &GridView<R::Element>,
    products: &[Product],
    ring: &R,
    algorithm: Algorithm,
) -> Result<Grid<R::Element>> {
    let request = Request::new(f.shape(), g.shape(), products, algorithm)?;
    Grid::new(ring.convolve(f.data(), g.data(), &request)?, &request.shape())
}

/// The cyclic convolution of two grids: f·g mod x^n − 1 along each axis, for the n in `periods`.
///
/// The result has the shape `periods`, and longer inputs are folded. M(N) for N entries, however
/// many axes there are. With every period 2 this is the XOR convolution.
///
/// # Errors
///
/// Those of [`mul_grid_with`].
///
/// ```
/// use cyclotome::poly;
/// use cyclotome::ring::{Grid, Int64};
///
/// let f = Grid::new(vec![0, 1, 1, 0], &[2, 2])?; // x + y, where x² = y² = 1
/// assert_eq!(poly::mul_grid_cyclic(&f, &f, &[2, 2], &Int64)?.data(), [2, 0, 0, 2]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_grid_cyclic<R: Multiply>(
    f: &Grid<R::Element>,
    g: &Grid<R::Element>,
    periods: &[usize],
    ring: &R,
) -> Result<Grid<R::Element>> {
    let products = Vec::from_iter(periods.iter().copied().map(Product::Cyclic));
    mul_grid_with(f, g, &products, ring, Algorithm::Auto)
}

/// The subset convolution: h\[S\] = Σ f\[T\]·g\[S ∖ T\] over the subsets T of S.
///
/// The bits of an index name the members of its set. This is the product in k variables whose
/// squares are zero, and takes k·M(2^k) time and O(2^k) space.
///
/// # Errors
///
/// [`Error::InvalidLength`] unless `f` has 2^k entries, [`Error::ShapeMismatch`] unless `g` has as
/// many, and those of [`mul_in`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert_eq!(poly::mul_subset(&[1, 2, 3, 4], &[5, 6, 7, 8], &Int64)?, [5, 16, 22, 60]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn mul_subset<R: Multiply>(f: &[R::Element], g: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    if !f.len().is_power_of_two() {
        let requirement = "a set of k members has 2^k subsets".into();
        return Err(Error::InvalidLength { len: f.len(), requirement });
    }
    if g.len() != f.len() {
        let (expected, actual) = (vec![f.len()], vec![g.len()]);
        return Err(Error::ShapeMismatch { what: "the second operand", expected, actual });
    }
    let members = f.len().ilog2() as usize;
    let (shape, products) = (vec![2; members], vec![Product::Truncated(2); members]);
    ring.convolve(f, g, &Request::new(&shape, &shape, &products, Algorithm::Auto)?)
}
