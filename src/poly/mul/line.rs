//! Reduces every kind of product in one variable to a run of terms of the full product.

use std::borrow::Cow;
use std::ops::Range;

use super::request::{Product, Request};
use crate::algorithm::Algorithm;
use crate::error::{Result, out_of_memory, reserved};
use crate::ring::{Coefficients, Ring, zeros};
use crate::runtime::progress::{self, Task, Work};

/// A long schoolbook product reports its progress after each run of this many terms, or of about this
/// many pairs if that is more.
const REPORTED_TERMS: usize = 256;
const REPORTED_PAIRS: usize = 1 << 20;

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

/// One `product` of non-empty operands, some term of which reaches the result.
pub(super) fn line<R: Univariate>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    product: Product,
    request: &Request,
) -> Result<Vec<R::Element>> {
    let Some(period) = product.period() else {
        let (f_kept, g_kept, terms) = reach(f, g, product.window(f.len(), g.len()));
        return padded(window(ring, f_kept, g_kept, terms, request)?, product.terms(f.len(), g.len()));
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
    part(ring, window(ring, f, g, 0..full, request)?, product)
}

/// [`Univariate::window`], in runs where a schoolbook product is long enough to be followed and stopped.
#[inline]
pub(super) fn window<R: Univariate>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    terms: Range<usize>,
    request: &Request,
) -> Result<Vec<R::Element>> {
    let shorter = f.len().min(g.len());
    if request.algorithm != Algorithm::Schoolbook || shorter.saturating_mul(terms.len()) < 8 * REPORTED_PAIRS
    {
        return ring.window(f, g, terms, request);
    }
    let pairs =
        |terms: Range<usize>| terms.map(|k| shorter.min(k + 1).min(f.len() + g.len() - 1 - k) as u64).sum();
    let _task = Task::begin(true, Work::PolynomialSchoolbook, || pairs(terms.clone()));
    let (mut h, step) = (reserved(terms.len())?, REPORTED_TERMS.max(REPORTED_PAIRS / shorter));
    for run in terms.clone().step_by(step).map(|start| start..terms.end.min(start + step)) {
        let (f, g, within) = reach(f, g, run.clone());
        h.append(&mut ring.window(f, g, within, request)?);
        progress::advance(Work::PolynomialSchoolbook, pairs(run));
    }
    Ok(h)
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
        ring.accumulate(low, high, product.flips(1));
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
        ring.accumulate(&mut sum, part, product.flips(turns));
    }
    Ok(Cow::Owned(sum))
}
