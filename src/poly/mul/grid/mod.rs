//! Products in any number of variables.
//!
//! Kronecker substitution pads every inner axis, which costs a factor of up to two for each. Where
//! that is dear, a [`Scheme`] does without: it works mod primes that have the roots of unity to
//! transform wrapping axes at their own length, and the points to grade truncated ones.

mod axis;
mod choice;
mod one_prime;
mod primes;
mod scheme;
pub(crate) mod tuning;

#[cfg(test)]
mod tests;

use super::line::{Additive, Univariate, line};
use super::request::{Product, Request};
use crate::error::Result;
use crate::ring::{volume, zeros};
use axis::{Axis, gather, scatter};

pub(super) use choice::Entries;
pub(super) use primes::{mul_residues, mul_signed};
pub(super) use scheme::Scheme;

/// A ring's way to multiply by a [`Scheme`].
pub(super) trait Multivariate: Univariate {
    /// What the choice of scheme must know of the operands.
    fn entries(&self, f: &[Self::Element], g: &[Self::Element]) -> Entries;

    fn by_scheme(
        &self,
        f: &[Self::Element],
        g: &[Self::Element],
        scheme: &Scheme,
    ) -> Result<Vec<Self::Element>>;
}

/// The entries of the product that `request` describes.
#[inline]
pub(super) fn convolve<R: Multivariate>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    request: &Request,
) -> Result<Vec<R::Element>> {
    if *request.products == [Product::Full] && request.len > 0 {
        return super::line::window(ring, f, g, 0..request.len, request);
    }
    // The usual middle product takes every term of both operands, as the full one does.
    if let [Product::Middle { start, len }] = *request.products
        && let [f_len, g_len] = [f.len(), g.len()]
        && len > 0
        && Some(start) == f_len.min(g_len).checked_sub(1)
        && len == f_len.max(g_len) - start
    {
        return super::line::window(ring, f, g, start..start + len, request);
    }
    if let Some(scheme) = choice::cheapest(request, &|| ring.entries(f, g)) {
        return ring.by_scheme(f, g, &scheme);
    }
    match *request.products {
        [product] if !request.is_zero() => line(ring, f, g, product, request),
        _ => flattened(ring, f, g, request, |f, g, product| line(ring, f, g, product, request)),
    }
}

/// Kronecker substitution: with every inner axis padded to its length in the full product, rows
/// cannot run into one another, and the grids multiply as polynomials in one variable.
pub(super) fn flattened<R: Additive>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    request: &Request,
    line: impl FnOnce(&[R::Element], &[R::Element], Product) -> Result<Vec<R::Element>>,
) -> Result<Vec<R::Element>> {
    if request.is_zero() {
        return zeros(request.len);
    }
    if request.products.is_empty() {
        return line(f, g, Product::Full);
    }
    let mut axes = Axis::all(request);
    let mut step = 1;
    for axis in axes.iter_mut().rev() {
        (axis.step, step) = (step, volume(&[step, axis.room()])?);
    }
    // The outermost axis needs no padding, so its product passes to the flat one.
    let outer = axes[0];
    let rows = outer.product.window(outer.kept[0], outer.kept[1]);
    let product =
        if outer.wraps() { outer.product } else { Product::Middle { start: rows.start, len: rows.len() } };
    let [f, g] = scatter(ring, [f, g], &axes, None)?;
    let flat = line(&f, if g.is_empty() { &f } else { &g }, product.scaled(outer.step))?;
    axes[0] = outer.finished(flat.len() / outer.step);
    gather(ring, flat, &axes)
}
