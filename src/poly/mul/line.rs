//! Reduces every shape of product to a run of terms of one product in one variable.

use std::borrow::Cow;
use std::ops::Range;

use super::request::{Product, Request};
use crate::error::{Result, out_of_memory};
use crate::ring::{Coefficients, Ring, volume, zeros};

/// Coefficients that add and subtract.
pub(crate) trait Additive: Coefficients {
    /// sum ± part, over the length of `part`.
    fn accumulate(&self, sum: &mut [Self::Element], part: &[Self::Element], subtract: bool);
}

impl<R: Ring> Additive for R {
    fn accumulate(&self, sum: &mut [R::Element], part: &[R::Element], subtract: bool) {
        let pairs = sum[..part.len()].iter_mut().zip(part);
        if subtract {
            pairs.for_each(|(a, b)| self.sub_assign(a, b));
        } else {
            pairs.for_each(|(a, b)| self.add_assign(a, b));
        }
    }
}

/// A ring's own ways to multiply in one variable, by the algorithm that `request` names.
pub(super) trait Univariate: Additive {
    /// The reduced `terms` of f·g: a non-empty range within the product of non-empty operands.
    fn window(
        &self,
        f: &[Self::Element],
        g: &[Self::Element],
        terms: Range<usize>,
        request: &Request,
    ) -> Result<Vec<Self::Element>>;

    /// A cyclic or negacyclic product that wraps, of operands no longer than its period, if the
    /// ring has a quicker way than folding the full product.
    fn wrapped(
        &self,
        _f: &[Self::Element],
        _g: &[Self::Element],
        _product: Product,
        _job: &Request,
    ) -> Result<Option<Vec<Self::Element>>> {
        Ok(None)
    }
}

/// The entries of the product that `request` describes.
#[inline]
pub(super) fn convolve<R: Univariate>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    request: &Request,
) -> Result<Vec<R::Element>> {
    match *request.products {
        [Product::Full] if request.len > 0 => ring.window(f, g, 0..request.len, request),
        [product] if !request.is_zero() => line(ring, f, g, product, request),
        _ => flattened(ring, f, g, request, |f, g, product| line(ring, f, g, product, request)),
    }
}

/// [`mul_grid_with`](super::mul_grid_with), with `multiply` for the full product in one variable.
#[cfg(feature = "float")]
pub(crate) fn mul_grid_by<R: Additive>(
    f: &crate::ring::Grid<R::Element>,
    g: &crate::ring::Grid<R::Element>,
    products: &[Product],
    ring: &R,
    multiply: impl FnOnce(&[R::Element], &[R::Element]) -> Result<Vec<R::Element>>,
) -> Result<crate::ring::Grid<R::Element>> {
    let request = Request::new(f.shape(), g.shape(), products, Default::default())?;
    let h =
        flattened(ring, f.data(), g.data(), &request, |f, g, product| part(ring, multiply(f, g)?, product))?;
    crate::ring::Grid::new(h, &request.shape())
}

fn line<R: Univariate>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    product: Product,
    request: &Request,
) -> Result<Vec<R::Element>> {
    let Some(period) = product.period() else {
        let (f_kept, g_kept, terms) = reach(f, g, product.window(f.len(), g.len()));
        return padded(ring.window(f_kept, g_kept, terms, request)?, product.terms(f.len(), g.len()));
    };
    let f_folded = folded(ring, f, product)?;
    let g_folded = if std::ptr::eq(f, g) { Cow::Borrowed(&*f_folded) } else { folded(ring, g, product)? };
    let (f, g) = (&*f_folded, &*g_folded);
    let full = f.len() + g.len() - 1;
    if full > period
        && let Some(h) = ring.wrapped(f, g, product, request)?
    {
        return Ok(h);
    }
    part(ring, ring.window(f, g, 0..full, request)?, product)
}

/// The parts of f and g that reach `terms`, and where those terms lie in their product.
fn reach<'a, T>(f: &'a [T], g: &'a [T], terms: Range<usize>) -> (&'a [T], &'a [T], Range<usize>) {
    let (f, g) = (&f[..f.len().min(terms.end)], &g[..g.len().min(terms.end)]);
    let (f_skip, g_skip) = (terms.start.saturating_sub(g.len() - 1), terms.start.saturating_sub(f.len() - 1));
    let skip = f_skip + g_skip;
    (&f[f_skip..], &g[g_skip..], terms.start - skip..terms.end - skip)
}

/// The `terms` of `h`, in its own allocation.
pub(super) fn cut<T>(mut h: Vec<T>, terms: Range<usize>) -> Vec<T> {
    h.truncate(terms.end);
    h.drain(..terms.start);
    h
}

/// `h` with zeros after it, up to `len` terms.
fn padded<T: Default>(mut h: Vec<T>, len: usize) -> Result<Vec<T>> {
    h.try_reserve_exact(len - h.len()).map_err(|_| out_of_memory::<T>(len))?;
    h.resize_with(len, T::default);
    Ok(h)
}

/// `product` from the full product `h`, whose operands were no longer than any period.
pub(super) fn part<R: Additive>(
    ring: &R,
    mut h: Vec<R::Element>,
    product: Product,
) -> Result<Vec<R::Element>> {
    let (terms, len) = (product.window(h.len(), 1), product.terms(h.len(), 1));
    if let Some((low, high)) = product.period().and_then(|period| h.split_at_mut_checked(period)) {
        ring.accumulate(low, high, flips(product, 1));
        return Ok(cut(h, 0..len));
    }
    padded(cut(h, terms), len)
}

/// An operand, no longer than the period of `product` if that has one.
pub(super) fn folded<'a, R: Additive>(
    ring: &R,
    f: &'a [R::Element],
    product: Product,
) -> Result<Cow<'a, [R::Element]>> {
    let Some(period) = product.period().filter(|&period| period < f.len()) else {
        return Ok(Cow::Borrowed(f));
    };
    let mut sum = zeros(period)?;
    for (turns, part) in f.chunks(period).enumerate() {
        ring.accumulate(&mut sum, part, flips(product, turns));
    }
    Ok(Cow::Owned(sum))
}

/// Whether a term changes sign when it wraps `turns` times.
fn flips(product: Product, turns: usize) -> bool {
    matches!(product, Product::Negacyclic(_)) && turns % 2 == 1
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
    // Operands are folded or cut first; a middle product can drop only their high terms.
    let cuts: Vec<Product> = request
        .axes()
        .map(|(product, f_len, g_len)| match product.period() {
            Some(_) => product,
            None => Product::Truncated(product.window(f_len, g_len).end),
        })
        .collect();
    let cut =
        |shape: &[usize]| Vec::from_iter(shape.iter().zip(&cuts).map(|(&n, cut)| n.min(cut.terms(0, 0))));
    let (f_cut, g_cut) = (cut(request.f_shape), cut(request.g_shape));
    let mut full: Vec<usize> = f_cut.iter().zip(&g_cut).map(|(m, n)| m + n - 1).collect();
    volume(&full)?;
    let steps = strides(&full);

    let flatten = |data: &[R::Element], shape: &[usize], cut: &[usize]| {
        rearranged(ring, data, shape, &cuts, &steps, extent(cut, &steps))
    };
    let f_flat = flatten(f, request.f_shape, &f_cut)?;
    let is_square = std::ptr::eq(f, g) && request.f_shape == request.g_shape;
    let g_flat =
        if is_square { Cow::Borrowed(&f_flat[..]) } else { flatten(g, request.g_shape, &g_cut)?.into() };

    // The outermost axis needs no padding, so its product passes to the flat one.
    let mut products = request.products.to_vec();
    let outer = match products[0] {
        Product::Cyclic(n) if n < full[0] => Product::Cyclic(n * steps[0]),
        Product::Negacyclic(n) if n < full[0] => Product::Negacyclic(n * steps[0]),
        other => {
            let rows = other.window(f_cut[0], g_cut[0]);
            Product::Middle { start: rows.start * steps[0], len: rows.len() * steps[0] }
        }
    };
    let mut flat = line(&f_flat, &g_flat, outer)?;
    (full[0], products[0]) = (flat.len() / steps[0], Product::Full);

    let shape = request.shape();
    if shape == full && products.iter().all(|product| !matches!(product, Product::Middle { .. })) {
        return Ok(flat);
    }
    if products.iter().any(|product| product.period().is_some()) {
        return rearranged(ring, &flat, &full, &products, &strides(&shape), request.len);
    }
    let mut h = zeros(request.len)?;
    for_each_run(&full, &products, &strides(&shape), |from, to, _| {
        h[to..][..from.len()].swap_with_slice(&mut flat[from]);
    });
    Ok(h)
}

/// The `len` entries of a grid that is cut or folded as [`for_each_run`] describes.
pub(super) fn rearranged<R: Additive>(
    ring: &R,
    data: &[R::Element],
    shape: &[usize],
    products: &[Product],
    steps: &[usize],
    len: usize,
) -> Result<Vec<R::Element>> {
    let mut moved = zeros(len)?;
    for_each_run(shape, products, steps, |from, to, negate| {
        ring.accumulate(&mut moved[to..], &data[from], negate)
    });
    Ok(moved)
}

/// How many entries a non-empty grid spans when laid out with strides `steps`.
pub(super) fn extent(shape: &[usize], steps: &[usize]) -> usize {
    1 + shape.iter().zip(steps).map(|(len, step)| (len - 1) * step).sum::<usize>()
}

/// How far apart neighbours lie along each axis.
pub(crate) fn strides(shape: &[usize]) -> Vec<usize> {
    let mut steps = vec![1; shape.len()];
    for axis in (1..shape.len()).rev() {
        steps[axis - 1] = steps[axis] * shape[axis];
    }
    steps
}

/// Cuts or folds a non-empty grid along each axis as `products` say, into one with strides `steps`.
/// Calls `visit` with each run of entries kept, the offset it moves to, and whether it changes sign.
pub(crate) fn for_each_run(
    shape: &[usize],
    products: &[Product],
    steps: &[usize],
    mut visit: impl FnMut(Range<usize>, usize, bool),
) {
    let (&width, outer) = shape.split_last().expect("a grid with an axis");
    let inner = products[outer.len()];
    let (columns, run) = (inner.window(width, 1), inner.period().unwrap_or(width));
    'rows: for row in 0..outer.iter().product() {
        let (mut rest, mut to, mut negate) = (row, 0, false);
        for (axis, &len) in outer.iter().enumerate().rev() {
            let (index, kept) = (rest % len, products[axis].window(len, 1));
            if !kept.contains(&index) {
                continue 'rows;
            }
            let period = products[axis].period().unwrap_or(len);
            to += (index - kept.start) % period * steps[axis];
            negate ^= flips(products[axis], index / period);
            rest /= len;
        }
        for (turns, start) in columns.clone().step_by(run).enumerate() {
            let end = start.saturating_add(run).min(columns.end);
            visit(row * width + start..row * width + end, to, negate ^ flips(inner, turns));
        }
    }
}
