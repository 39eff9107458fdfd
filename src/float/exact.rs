//! The exact convolution of floats: an array of them is an array of integers times a power of two.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::One;

use super::Complex;
use super::dyadic::Dyadic;
use super::fixed::{Fixed, product_memory, signs, span};
use super::flat::Flat;
use super::number::Number;
use super::samples::{Samples, Values, View, Viewed};
use super::tilt::{self, UNDECIDED};
use crate::error::{Error, Result, reserved};
use crate::int;
#[cfg(doc)]
use crate::poly;
use crate::poly::convolution::Arrangement;
use crate::poly::{Convolution, Product};
use crate::ring::{Grid, volume};
use crate::tuning::float::{ENCLOSE_BITS, ENCLOSE_WORK, TERM_BITS};

/// The convolution of a and b, computed exactly and rounded once to the nearest `f64`, ties to even.
///
/// It has `a.len() + b.len() - 1` entries, or none if either is empty. Subnormal inputs and results
/// are exact like any others. A sum that is exactly zero is +0, whatever the signs of the zeros in
/// it, and one too small for `f64` keeps its sign. Widen `f32` data with `f64::from`, which is exact.
///
/// It costs an integer product of n·w bits, where w counts the bits from the highest to the lowest
/// set in each operand: about 150 for ordinary data. Where that would be over 640, each entry is
/// first enclosed from some 300 bits, and only those whose rounding is then in doubt cost more.
///
/// # Errors
///
/// [`Error::NotFinite`] for the first NaN or infinity, [`Error::Overflow`] for the first entry that
/// would round to infinity, and [`Error::OutOfMemory`].
///
/// ```
/// let sums = cyclotome::float::convolve(&[1e100, 1.0, -1e100], &[1.0, 1.0, 1.0])?;
/// assert_eq!(sums, [1e100, 1e100, 1.0, -1e100, -1e100]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn convolve(a: &[f64], b: &[f64]) -> Result<Vec<f64>> {
    rounded(&a.to_view(), &b.to_view(), &Convolution::new(), |parts| parts[0]).map(Grid::into_data)
}

/// [`convolve`] for grids, with one [`Product`] an axis. Wrapped terms are added before the rounding.
///
/// # Errors
///
/// Those of [`convolve`], with row-major positions, and those of [`poly::mul_grid_with`].
///
/// ```
/// use cyclotome::{float, poly::Product, ring::Grid};
///
/// let (a, b) = (Grid::from(vec![0.5, 0.25]), Grid::from(vec![4.0, 1.0]));
/// assert_eq!(float::convolve_grid(&a, &b, &[Product::Cyclic(2)])?.data(), [2.25, 1.5]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn convolve_grid(a: &Grid<f64>, b: &Grid<f64>, products: &[Product]) -> Result<Grid<f64>> {
    rounded(&a.to_view(), &b.to_view(), &Convolution::new().products(products), |parts| parts[0])
}

/// A result in `f64`, which is complex if any of the data was.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the types say it all")]
pub enum Rounded {
    Real(Grid<f64>),
    Complex(Grid<Complex<f64>>),
}

/// [`convolve`] for any [`Samples`], real or complex, in any mode and along any axes. Each part of
/// each entry is rounded once.
///
/// # Errors
///
/// Those of [`convolve_grid`] and of [`Convolution::shape`].
///
/// ```
/// use cyclotome::float::{self, Complex, Rounded};
/// use cyclotome::{poly::Convolution, ring::Grid};
///
/// let z = [Complex::new(3.0, 4.0)];
/// let energy = float::convolve_samples(&z, &z, &Convolution::new().correlate(true))?;
/// assert_eq!(energy, Rounded::Complex(Grid::from(vec![Complex::from(25.0)])));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn convolve_samples(
    a: &(impl Samples + ?Sized),
    b: &(impl Samples + ?Sized),
    convolution: &Convolution,
) -> Result<Rounded> {
    of_views(&a.to_view(), &b.to_view(), convolution)
}

fn of_views(a: &View, b: &View, convolution: &Convolution) -> Result<Rounded> {
    match a.is_complex || b.is_complex {
        true => rounded(a, b, convolution, |parts| Complex::new(parts[0], parts[1])).map(Rounded::Complex),
        false => rounded(a, b, convolution, |parts| parts[0]).map(Rounded::Real),
    }
}

fn rounded<T: Clone + Default>(
    a: &View,
    b: &View,
    convolution: &Convolution,
    entry: fn(&[f64]) -> T,
) -> Result<Grid<T>> {
    a.require_finite("the first operand")?;
    b.require_finite("the second operand")?;
    let arrangement = convolution.arrange(&a.shape, &b.shape, None)?;
    let (products, width) = (&arrangement.products, a.width().max(b.width()));
    arrangement.gather(|member| {
        let a = a.select(&arrangement.result.slice(&a.shape, member), false);
        let b = b.select(&arrangement.result.slice(&b.shape, member), convolution.correlate);
        let shape = Vec::from_iter(
            (0..products.len()).map(|axis| products[axis].terms(a.shape[axis], b.shape[axis])),
        );
        let parts = rounded_parts(&a, &b, products, volume(&[volume(&shape)?, width])?)?;
        if let Some(index) = parts.iter().position(|x| x.is_infinite()) {
            return Err(Error::Overflow { index: index / width, target: "f64" });
        }
        Grid::new(parts.chunks(width).map(entry).collect(), &shape)
    })
}

/// The bits of the exact product, or none where there are fractions.
fn exact_bits(a: &View, b: &View) -> Option<u64> {
    Some(span(a)? + span(b)?)
}

/// Whether it pays to enclose the entries of a product before any is computed exactly.
fn is_wide(bits: Option<u64>, entries: u128) -> bool {
    bits.is_none_or(|bits| bits > ENCLOSE_BITS && entries.saturating_mul(bits.into()) > ENCLOSE_WORK)
}

/// The `len` parts of the product.
fn rounded_parts(a: &View, b: &View, products: &[Product], len: usize) -> Result<Vec<f64>> {
    let bits = exact_bits(a, b);
    let mut parts = reserved(len)?;
    parts.resize(len, UNDECIDED);
    let is_empty = len == 0 || a.len() == 0 || b.len() == 0;
    let is_wide =
        !is_empty && !products.is_empty() && is_wide(bits, working_entries(&a.shape, &b.shape, products));
    let flat = is_wide.then(|| Flat::new(a, b, products)).flatten();
    let mut is_few = false;
    if let Some(flat) = &flat {
        // Past the first try, more bits serve cancellation. They cannot follow a grid's fall along a second axis.
        let is_line = a.shape.iter().zip(&b.shape).filter(|&(m, n)| m + n > 2).count() <= 1;
        let (signs, bits) = (signs(a, b, products)?, bits.unwrap_or(8 * ENCLOSE_BITS));
        let mut width = tilt::first_width(flat);
        loop {
            tilt::decide(flat, a, b, &signs, width, &mut parts)?;
            let terms = flat.terms(|index| parts[index].is_nan());
            if terms == 0 && !parts.iter().any(|part| part.is_nan()) {
                return Ok(parts);
            }
            width *= 2;
            is_few = terms.saturating_mul(TERM_BITS) <= flat.len() as u128 * u128::from(bits.min(4 * width));
            if is_few || !is_line || 6 * width > bits {
                is_few |= terms.saturating_mul(TERM_BITS) <= flat.len() as u128 * u128::from(bits);
                break;
            }
        }
    }

    let ((a, a_divisor), (b, b_divisor)) = (without_fractions(a)?, without_fractions(b)?);
    let divisor = int::mul(&a_divisor, &b_divisor);
    let round =
        |sum: Dyadic| if divisor.is_one() { sum } else { sum.over(&divisor, u64::BITS.into()) }.to_f64(0);
    if let Some(flat) = flat.filter(|_| is_few) {
        for (index, sum) in flat.sums(&a, &b, |index| parts[index].is_nan()) {
            parts[index] = round(sum);
        }
    } else {
        let product = Fixed::product(&a, &b, products, None)?;
        parts.iter_mut().enumerate().for_each(|(index, part)| *part = round(product.part(index)));
    }
    Ok(parts)
}

/// The entries of the full product of the operands, once they are folded or cut.
fn working_entries(a: &[usize], b: &[usize], products: &[Product]) -> u128 {
    let along = |((&m, &n), product): ((&usize, &usize), &Product)| {
        let kept = if let Product::Middle { start, len } = *product {
            start.saturating_add(len)
        } else {
            product.terms(m, n)
        };
        Product::Full.terms(m.min(kept), n.min(kept)).max(product.terms(m, n)) as u128
    };
    a.iter().zip(b).zip(products).map(along).fold(1, u128::saturating_mul)
}

/// See [`memory::float_convolve`](crate::memory::float_convolve).
pub(crate) fn convolve_memory(a: &dyn Samples, b: &dyn Samples, convolution: &Convolution) -> Result<u128> {
    let (a, b) = (a.to_view(), b.to_view());
    let Arrangement { result, products } = convolution.arrange(&a.shape, &b.shape, None)?;
    let entries = working_entries(&result.inner(&a.shape), &result.inner(&b.shape), &products);
    let (bits, is_complex) = (exact_bits(&a, &b), a.is_complex || b.is_complex);
    let bits = if is_wide(bits, entries) { ENCLOSE_BITS / 2 } else { bits.unwrap_or(0) };
    let held = (a.len() + b.len() + volume(&result.shape)?) as u128 * if is_complex { 32 } else { 16 };
    Ok(product_memory(entries, is_complex, bits).saturating_add(held))
}

/// The samples times their least common divisor, which makes them dyadic, and that divisor.
fn without_fractions<'a>(view: &'a View) -> Result<(View<'a>, BigInt)> {
    let mut common = BigInt::one();
    let Values::Exact(parts) = &view.values else { return Ok((view.borrowed(), common)) };
    for divisor in parts.iter().filter_map(|part| part.as_quotient()?.1) {
        common = int::mul(&common, &int::div_rem(divisor, &int::gcd(&common, divisor))?.0);
    }
    let scale = |(dividend, divisor): (&Dyadic, Option<&BigInt>)| {
        let factor =
            divisor.map_or_else(|| Ok(common.clone()), |d| int::div_rem(&common, d).map(|(q, _)| q))?;
        Ok(Number::of(dividend.times(&Dyadic::new(&factor, 0))))
    };
    let parts = parts.iter().filter_map(Number::as_quotient).map(scale).collect::<Result<_>>()?;
    Ok((View { values: Values::Exact(Cow::Owned(parts)), ..view.borrowed() }, common))
}
