//! Products over the integers.
//!
//! A transform gives every coefficient the room of the widest. So [`split`] first sets aside any
//! coefficients that are cheaper to multiply one by one: a few huge ones, or all of a sparse or
//! short operand. The rest go through several primes if they are narrow, or else through one
//! integer product.

mod buffer;
mod kronecker;
mod multiprime;
mod multivariate;
mod split;
mod words;

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Zero;

use super::grid;
use super::line::Univariate;
use super::span::Span;
use super::tuning::{COLUMN_PAIRS, KARATSUBA_INTEGER_TERMS, PARALLEL_TASK_BITS};
use super::{Multiply, Product, Request, karatsuba, nussbaumer};
use crate::algorithm::Algorithm;
use crate::error::{Result, reserved};
use crate::kernel::schoolbook::tuning::pairs;
use crate::ring::{Integers, SHORT_LIMBS, Sum, assign, zeros};
use crate::runtime::parallel;
use crate::{fermat, int, limbs};

impl Multiply for Integers {
    const WRITES_PRODUCTS: bool = true;

    fn convolve(&self, f: &[BigInt], g: &[BigInt], request: &Request) -> Result<Vec<BigInt>> {
        match request.algorithm {
            Algorithm::Fpt => nussbaumer::convolve(self, f, g, request),
            _ => grid::convolve(self, f, g, request),
        }
    }

    fn write_product(&self, out: &mut [BigInt], f: &[BigInt], g: &[BigInt]) -> Result<()> {
        let (f_shape, g_shape, products) = ([f.len()], [g.len()], [Product::Truncated(out.len())]);
        write(out, 0, f, g, &Request::new(&f_shape, &g_shape, &products, Algorithm::Auto)?)
    }
}

impl Univariate for Integers {
    fn window(
        &self,
        f: &[BigInt],
        g: &[BigInt],
        terms: Range<usize>,
        request: &Request,
    ) -> Result<Vec<BigInt>> {
        match request.algorithm {
            Algorithm::Schoolbook => schoolbook(f, g, terms),
            Algorithm::Karatsuba => {
                let base = |f: &[BigInt], g: &[BigInt]| schoolbook(f, g, 0..f.len() + g.len() - 1);
                karatsuba::window(self, f, g, terms, KARATSUBA_INTEGER_TERMS, &base)
            }
            _ => {
                let mut h = zeros(terms.len())?;
                write(&mut h, terms.start, f, g, request)?;
                Ok(h)
            }
        }
    }

    fn wrapped(
        &self,
        f: &[BigInt],
        g: &[BigInt],
        product: Product,
        request: &Request,
    ) -> Result<Option<Vec<BigInt>>> {
        let (span @ Some(_), Algorithm::Auto | Algorithm::Ntt) =
            (Span::of_wrapped(product), request.algorithm)
        else {
            return Ok(None);
        };
        match split::cheapest(f, g, &(0..f.len() + g.len() - 1), false) {
            Some((f, g)) if !f.has_outliers && !g.has_outliers && multiprime::is_fastest(f, g) => {
                let mut h = zeros(product.terms(f.len(), g.len()))?;
                multiprime::write(&mut h, 0, f, g, span, request).map(|()| Some(h))
            }
            _ => Ok(None),
        }
    }
}

/// An operand in which every coefficient of more than `bits` bits counts as zero.
#[derive(Clone, Copy)]
struct Narrow<'a> {
    terms: &'a [BigInt],
    bits: u64,
    has_outliers: bool,
}

impl<'a> Narrow<'a> {
    fn len(self) -> usize {
        self.terms.len()
    }

    fn keeps(self, c: &BigInt) -> bool {
        !self.has_outliers || c.bits() <= self.bits
    }

    fn iter(self) -> impl DoubleEndedIterator<Item = &'a BigInt> {
        static ZERO: BigInt = BigInt::ZERO;
        self.terms.iter().map(move |c| if self.keeps(c) { c } else { &ZERO })
    }

    fn outliers(self) -> impl Iterator<Item = Term<'a>> {
        nonzero(if self.has_outliers { self.terms } else { &[] }).filter(move |(_, c)| !self.keeps(c))
    }

    fn is(self, other: Self) -> bool {
        std::ptr::eq(self.terms, other.terms) && self.bits == other.bits
    }

    fn to_slice(self) -> Cow<'a, [BigInt]> {
        if self.has_outliers { self.iter().cloned().collect() } else { self.terms.into() }
    }
}

/// The bits of a two's complement that holds every coefficient of a product.
fn product_bits(f_bits: u64, g_bits: u64, shorter: usize) -> u64 {
    limbs::product_bits(f_bits, g_bits, shorter as u128) + 1
}

/// Writes the terms of f·g from `start` on, by the quickest way or the transform that `request` names.
fn write(h: &mut [BigInt], start: usize, f: &[BigInt], g: &[BigInt], request: &Request) -> Result<()> {
    let must_transform = request.algorithm != Algorithm::Auto;
    if !must_transform && words::write(h, start, f, g)? {
        return Ok(());
    }
    if !must_transform && has_short_columns(f, g, &(start..start + h.len())) {
        by_columns(h, start, f, g, &Sum::write);
        return Ok(());
    }
    let Some((f, g)) = split::cheapest(f, g, &(start..start + h.len()), must_transform) else {
        h.iter_mut().for_each(BigInt::set_zero);
        return add_products(h, start, nonzero(f), nonzero(g));
    };
    write_dense(h, start, f, g, request)?;
    add_products(h, start, f.outliers(), nonzero(g.terms))?;
    add_products(h, start, g.outliers(), nonzero(f.terms).filter(|(_, c)| f.keeps(c)))
}

fn write_dense(h: &mut [BigInt], start: usize, f: Narrow, g: Narrow, request: &Request) -> Result<()> {
    let terms = start..start + h.len();
    if request.algorithm == Algorithm::Auto
        && let Some(done) = multiprime::write_short(h, start, f, g)
    {
        return done;
    }
    if request.algorithm == Algorithm::Fermat {
        // A ring with roots for n terms has n/4 bits, which narrow coefficients would not fill.
        let fills_ring = product_bits(f.bits, g.bits, f.len().min(g.len())) >= (f.len() + g.len()) as u64 / 2;
        if fills_ring {
            h.swap_with_slice(&mut fermat::convolve(&f.to_slice(), &g.to_slice(), terms.end)?[terms]);
            return Ok(());
        }
    } else if request.algorithm != Algorithm::Float && multiprime::is_fastest(f, g) {
        return multiprime::write(
            h,
            start,
            f,
            g,
            Span::of_window(f.len(), g.len(), &terms, request),
            request,
        );
    }
    kronecker::write(h, start, f, g, request)
}

/// Whether the `terms` of f·g are so few for each term of the operands that [`by_columns`] is quickest.
pub(super) fn has_short_columns(f: &[BigInt], g: &[BigInt], terms: &Range<usize>) -> bool {
    let is_short = |f: &[BigInt]| f.iter().all(|c| c.iter_u64_digits().len() <= SHORT_LIMBS);
    pairs(f.len(), g.len(), terms) <= COLUMN_PAIRS * (f.len() + g.len() + terms.len()) as f64
        && (is_short(f) || is_short(g))
}

/// Writes each term of f·g from `start` on, which lie within it, from one sum of products.
pub(super) fn by_columns(
    h: &mut [BigInt],
    start: usize,
    f: &[BigInt],
    g: &[BigInt],
    write: &dyn Fn(&mut Sum, &mut BigInt),
) {
    for (k, c) in (start..).zip(h) {
        let first = k.saturating_sub(g.len() - 1);
        let mut sum = Sum::default();
        f[first..].iter().zip(g[..=k - first].iter().rev()).for_each(|(a, b)| sum.add_product(a, b));
        write(&mut sum, c);
    }
}

/// An exponent and its coefficient.
type Term<'a> = (usize, &'a BigInt);

fn nonzero(f: &[BigInt]) -> impl Iterator<Item = Term<'_>> {
    f.iter().enumerate().filter(|(_, c)| !c.is_zero())
}

fn schoolbook(f: &[BigInt], g: &[BigInt], terms: Range<usize>) -> Result<Vec<BigInt>> {
    let mut h = zeros(terms.len())?;
    add_products(&mut h, terms.start, nonzero(f), nonzero(g))?;
    Ok(h)
}

/// Adds the product of two ascending lists of terms to `h`, which begins at the exponent `start`.
fn add_products<'a>(
    h: &mut [BigInt],
    start: usize,
    f: impl Iterator<Item = Term<'a>>,
    g: impl Iterator<Item = Term<'a>>,
) -> Result<()> {
    let mut f = f.peekable();
    let g: Vec<Term> = if f.peek().is_some() { g.collect() } else { Vec::new() };
    for (i, a) in f {
        for &(j, b) in &g[g.partition_point(|(j, _)| i + j < start)..] {
            let Some(sum) = h.get_mut(i + j - start) else { break };
            *sum = std::mem::take(sum) + int::mul_with(a, b, Algorithm::Auto)?;
        }
    }
    Ok(())
}

/// Calls `job` with runs of coefficients of about `bits` bits, each with its first index; on many
/// threads if the whole is large.
pub(super) fn update(
    terms: &mut [BigInt],
    bits: u64,
    job: impl Fn(usize, &mut [BigInt]) -> Result<()> + Sync,
) -> Result<()> {
    let run = (PARALLEL_TASK_BITS / bits.max(128)).max(1) as usize;
    if terms.len() <= 2 * run {
        return job(0, terms);
    }
    parallel::map(true, terms.chunks_mut(run).enumerate(), |(i, part)| job(i * run, part))
        .into_iter()
        .collect()
}

/// A product computed in another `ring`; `lower` also gets the index of each entry.
pub(super) fn by_way_of<T, R: Multiply>(
    ring: &R,
    f: &[T],
    g: &[T],
    request: &Request,
    lift: impl Fn(&T) -> R::Element,
    lower: impl Fn(usize, &R::Element) -> Result<T>,
) -> Result<Vec<T>> {
    let lifted = |terms: &[T]| {
        reserved(terms.len()).map(|mut all: Vec<_>| {
            all.extend(terms.iter().map(&lift));
            all
        })
    };
    let f_lifted = lifted(f)?;
    let g_lifted = if std::ptr::eq(f, g) { Cow::Borrowed(&f_lifted[..]) } else { lifted(g)?.into() };
    let product = ring.convolve(&f_lifted, &g_lifted, request)?;
    let mut h = reserved(product.len())?;
    for (index, c) in product.iter().enumerate() {
        h.push(lower(index, c)?);
    }
    Ok(h)
}
