//! Exact products of `i64`s, worked in just enough limbs that nothing is lost.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;

use super::grid::{self, Entries, Multivariate, Scheme};
use super::integers::by_way_of;
use super::line::{Additive, Univariate};
use super::signed::{is_short, schoolbook};
use super::span::Span;
use super::tuning::KARATSUBA_INT64_TERMS;
use super::{Multiply, Product, Request, karatsuba, signed};
use crate::algorithm::Algorithm;
use crate::arch::{Cpu, Token};
use crate::error::{Error, Result, reserved, zeroed};
use crate::multiprime::SignedTerms;
use crate::ring::sealed::Sealed;
use crate::ring::{Coefficients, Int64, Integers};

impl Multiply for Int64 {
    fn convolve(&self, f: &[i64], g: &[i64], request: &Request) -> Result<Vec<i64>> {
        if matches!(request.algorithm, Algorithm::Fermat | Algorithm::Fpt | Algorithm::Float) {
            let lower = |index, c: &BigInt| c.try_into().map_err(|_| overflow(index));
            return by_way_of(&Integers, f, g, request, |&c| c.into(), lower);
        }
        let bound = bound(f, g, request);
        if bound <= i64::MAX as u128 {
            let h =
                grid::convolve(&Wrapping::<1>, bytemuck::cast_slice(f), bytemuck::cast_slice(g), request)?;
            Ok(bytemuck::cast_vec(h))
        } else if bound <= i128::MAX as u128 {
            widened::<2>(f, g, request)
        } else {
            // Two lengths and two coefficients, each under 2^64.
            widened::<4>(f, g, request)
        }
    }
}

fn overflow(index: usize) -> Error {
    Error::Overflow { index, target: "i64" }
}

/// No entry of the result is larger than this, unless it has saturated.
fn bound(f: &[i64], g: &[i64], request: &Request) -> u128 {
    let largest = |terms: &[i64]| {
        Cpu::current().vectorize(
            #[inline(always)]
            || terms.iter().fold(0, |largest, c| c.unsigned_abs().max(largest)),
        )
    };
    let summands = request.axes().map(|(product, f_len, g_len)| {
        let (long, short) = (f_len.max(g_len) as u128, f_len.min(g_len) as u128);
        short * product.period().map_or(1, |period| long.div_ceil(period as u128))
    });
    summands.fold(u128::from(largest(f)) * u128::from(largest(g)), u128::saturating_mul)
}

/// The product in N limbs, which hold every entry.
fn widened<const N: usize>(f: &[i64], g: &[i64], request: &Request) -> Result<Vec<i64>>
where
    [u64; N]: Default,
{
    let extended = |c: i64| std::array::from_fn(|i| (if i == 0 { c } else { c >> 63 }) as u64);
    let widen = |terms: &[i64]| {
        reserved(terms.len()).map(|mut wide: Vec<[u64; N]>| {
            wide.extend(terms.iter().map(|&c| extended(c)));
            wide
        })
    };
    let f_wide = widen(f)?;
    let g_wide = if std::ptr::eq(f, g) { Cow::Borrowed(&f_wide[..]) } else { widen(g)?.into() };
    let product = grid::convolve(&Wrapping::<N>, &f_wide, &g_wide, request)?;
    if let Some(index) = product.iter().position(|c| *c != extended(c[0] as i64)) {
        return Err(overflow(index));
    }
    let mut h = reserved(product.len())?;
    h.extend(product.iter().map(|c| c[0] as i64));
    Ok(h)
}

/// The integers mod 2^(64·N), in two's complement.
#[derive(Clone, Copy, Debug)]
struct Wrapping<const N: usize>;

impl<const N: usize> Sealed for Wrapping<N> {}

impl<const N: usize> Coefficients for Wrapping<N>
where
    [u64; N]: Default,
{
    type Element = [u64; N];
}

impl<const N: usize> Additive for Wrapping<N>
where
    [u64; N]: Default,
{
    fn accumulate(&self, sum: &mut [[u64; N]], part: &[[u64; N]], subtract: bool) {
        let flip = if subtract { u64::MAX } else { 0 };
        for (sum, part) in sum[..part.len()].iter_mut().zip(part) {
            let mut carry = subtract;
            for (limb, &other) in sum.iter_mut().zip(part) {
                (*limb, carry) = limb.carrying_add(other ^ flip, carry);
            }
        }
    }
}

impl<const N: usize> Univariate for Wrapping<N>
where
    [u64; N]: Default,
{
    fn window(
        &self,
        f: &[[u64; N]],
        g: &[[u64; N]],
        terms: Range<usize>,
        request: &Request,
    ) -> Result<Vec<[u64; N]>> {
        match request.algorithm {
            Algorithm::Schoolbook => schoolbook(f, g, terms),
            Algorithm::Auto if is_short(f.len(), g.len(), terms.len(), N) => schoolbook(f, g, terms),
            Algorithm::Karatsuba => {
                let base = |f: &[[u64; N]], g: &[[u64; N]]| schoolbook(f, g, 0..f.len() + g.len() - 1);
                karatsuba::window(self, f, g, terms, KARATSUBA_INT64_TERMS / N, &base)
            }
            _ => by_primes(f, g, terms.clone(), Span::of_window(f.len(), g.len(), &terms, request), request),
        }
    }

    fn wrapped(
        &self,
        f: &[[u64; N]],
        g: &[[u64; N]],
        product: Product,
        request: &Request,
    ) -> Result<Option<Vec<[u64; N]>>> {
        let is_long = !is_short(f.len(), g.len(), usize::MAX, N);
        match (Span::of_wrapped(product), request.algorithm) {
            (span @ Some(_), Algorithm::Auto | Algorithm::Ntt) if is_long => {
                by_primes(f, g, 0..product.terms(f.len(), g.len()), span, request).map(Some)
            }
            _ => Ok(None),
        }
    }
}

impl<const N: usize> Multivariate for Wrapping<N>
where
    [u64; N]: Default,
{
    fn entries(&self, f: &[[u64; N]], g: &[[u64; N]]) -> Entries {
        Entries::Words([f, g].map(|terms| signed_terms(terms).bits.into()))
    }

    fn by_scheme(&self, f: &[[u64; N]], g: &[[u64; N]], scheme: &Scheme) -> Result<Vec<[u64; N]>> {
        scheme.embedded(self, f, g, |f, g| {
            let mut h: Vec<[u64; N]> = zeroed(f.len())?;
            grid::mul_signed(h.as_flattened_mut(), N, [f, g].map(signed_terms), scheme)?;
            Ok(h)
        })
    }
}

fn by_primes<const N: usize>(
    f: &[[u64; N]],
    g: &[[u64; N]],
    terms: Range<usize>,
    span: Option<Span>,
    request: &Request,
) -> Result<Vec<[u64; N]>> {
    let mut h: Vec<[u64; N]> = zeroed(terms.len())?;
    signed::window(h.as_flattened_mut(), N, terms.start, [f, g].map(signed_terms), span, request)?;
    Ok(h)
}

/// Even folded, a coefficient has under 128 bits, so there are always primes enough.
fn signed_terms<const N: usize>(f: &[[u64; N]]) -> SignedTerms<'_> {
    let merge = |all: [u64; N], c: &[u64; N]| {
        let sign = (c[N - 1] as i64 >> 63) as u64;
        std::array::from_fn(|i| all[i] | (c[i] ^ sign))
    };
    let bits = crate::limbs::bit_len(&f.iter().fold([0; N], merge)) as u32;
    SignedTerms { data: f.as_flattened(), limbs: N, bits }
}
