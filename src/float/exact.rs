//! The exact convolution of floats: an array of them is an array of integers times a power of two.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::One;

use super::Complex;
use super::dyadic::Dyadic;
use super::fixed::{Fixed, signs, span};
use super::flat::Flat;
use super::number::Number;
use super::samples::{Samples, Values, View, Viewed};
use super::tilt::{self, UNDECIDED};
use super::tuning::{ENCLOSE_BITS, ENCLOSE_WORK, TERM_BITS};
use crate::arch::StandardFloats;
use crate::error::{Error, Result, announce, reserved};
use crate::int;
#[cfg(doc)]
use crate::poly;
use crate::poly::{Convolution, Product};
use crate::ring::{Grid, volume};
use crate::runtime::Context;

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
    let _floats = StandardFloats::enter();
    rounded(&a.to_view(), &b.to_view(), &Convolution::new(), |parts| parts[0]).map(Grid::into_data)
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
/// Those of [`convolve`], with row-major positions, of [`Convolution::shape`] and of [`poly::mul_grid_with`];
/// and those of [`Context::run`], under which it runs.
///
/// ```
/// use cyclotome::float::{self, Complex, Rounded};
/// use cyclotome::{Context, poly::Convolution, ring::Grid};
///
/// let z = [Complex::new(3.0, 4.0)];
/// let energy = float::convolve_samples(&z, &z, &Convolution::new().correlate(true), &Context::new())?;
/// assert_eq!(energy, Rounded::Complex(Grid::from(vec![Complex::from(25.0)])));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn convolve_samples(
    a: &(impl Samples + ?Sized),
    b: &(impl Samples + ?Sized),
    convolution: &Convolution,
    context: &Context,
) -> Result<Rounded> {
    context.run(|| of_views(&a.to_view(), &b.to_view(), convolution))?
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
    let products = &arrangement.products;
    let width = a.width().max(b.width());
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

/// The `len` parts of the product.
fn rounded_parts(a: &View, b: &View, products: &[Product], len: usize) -> Result<Vec<f64>> {
    // The bits of the exact product, or none where there are fractions.
    let bits = span(a).and_then(|a_bits| Some(a_bits + span(b)?));
    let entries = working_entries(&a.shape, &b.shape, products);
    let mut parts = reserved(len)?;
    parts.resize(len, UNDECIDED);

    let is_wide =
        bits.is_none_or(|bits| bits > ENCLOSE_BITS && entries.saturating_mul(bits.into()) > ENCLOSE_WORK);
    // Enclosing works on the full product, so it gains nothing where the operands are mostly cut or folded.
    let full = working_entries(&a.shape, &b.shape, &vec![Product::Full; products.len()]);
    let is_worthwhile =
        is_wide && !products.is_empty() && len.min(a.len()).min(b.len()) > 0 && full / 4 <= entries;
    let mut few = None;
    if let Some(flat) = is_worthwhile.then(|| Flat::new(a, b, products)).flatten() {
        // An entry stays undecided either because its terms cancel, or because it is far smaller than its
        // neighbours. More bits cure the first. The second arises in a grid, since a tilt evens out the sizes
        // along one axis only, so a grid gets no second try.
        let is_line = a.shape.iter().zip(&b.shape).filter(|&(m, n)| m + n > 2).count() <= 1;
        let bits = bits.unwrap_or(8 * ENCLOSE_BITS);
        let mut width = tilt::first_width(&flat);
        let signs = signs(a, b, products)?;
        few = loop {
            tilt::decide(&flat, a, b, &signs, width, &mut parts)?;
            if !parts.iter().any(|part| part.is_nan()) {
                return Ok(parts);
            }
            width *= 2;
            let goes_on = is_line && 6 * width <= bits;
            // The undecided entries are summed term by term if that costs less than the next product would.
            let rival = flat.len() as u128 * u128::from(if goes_on { 4 * width } else { bits });
            if flat.terms(|index| parts[index].is_nan()).saturating_mul(TERM_BITS) <= rival {
                break Some(flat);
            } else if !goes_on {
                break None;
            }
        };
    }

    let (a, a_divisor) = without_fractions(a)?;
    let (b, b_divisor) = without_fractions(b)?;
    let divisor = int::mul(&a_divisor, &b_divisor);
    let round =
        |sum: Dyadic| if divisor.is_one() { sum } else { sum.over(&divisor, u64::BITS.into()) }.to_f64(0);
    if let Some(flat) = few {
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

/// The samples times their least common denominator, which makes them dyadic, and that denominator.
fn without_fractions<'a>(view: &'a View) -> Result<(View<'a>, BigInt)> {
    let mut common = BigInt::one();
    let Values::Exact(parts) = &view.values else { return Ok((view.borrowed(), common)) };
    let nonzero = parts.iter().filter_map(Number::top).count() as u64;
    for divisor in parts.iter().filter_map(|part| part.as_quotient()?.1) {
        common = int::mul(&common, &int::div_rem(divisor, &int::gcd(&common, divisor))?.0);
        // Every part will be scaled by most of the common denominator, so stop once that cannot fit.
        announce::<u8>((common.bits() / 16).saturating_mul(nonzero) as usize);
    }
    let scale = |(dividend, divisor): (&Dyadic, Option<&BigInt>)| {
        let factor =
            divisor.map_or_else(|| Ok(common.clone()), |d| int::div_rem(&common, d).map(|(q, _)| q))?;
        Ok(Number::of(dividend.times(&Dyadic::new(&factor, 0))))
    };
    let parts = parts.iter().filter_map(Number::as_quotient).map(scale).collect::<Result<_>>()?;
    Ok((View { values: Values::Exact(Cow::Owned(parts)), ..view.borrowed() }, common))
}
