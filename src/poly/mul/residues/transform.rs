//! Products mod a word by transforms: which length to take, and when to keep a transform.

use std::ops::Range;

use crate::algorithm::Algorithm;
use crate::error::{Result, zeroed};
use crate::modular::{Modulus, Word};
use crate::multiprime;
use crate::ntt::Plan;
use crate::poly::mul::line::cut;
use crate::poly::mul::prepared::{Memo, transform_of};
use crate::poly::mul::span::{MIN_PERIOD, Span};
use crate::poly::mul::{Product, Request};
use crate::spectral::{self, Spectrum, WordPlan};

/// The widest prime that the kernel takes in vector lanes.
const KERNEL_PRIME_BITS: u32 = 50;

/// The `terms` of f·g.
pub(super) fn window<W: Word>(
    modulus: Modulus,
    f: &[W],
    g: &[W],
    terms: Range<usize>,
    request: &Request,
) -> Result<Vec<W>> {
    if let Some(span) = Span::of_window(f.len(), g.len(), &terms, request) {
        return planned(modulus, f, g, terms, span, request);
    }
    let mut h = zeroed(terms.end)?;
    let mul_mod = if request.algorithm == Algorithm::Ntt { multiprime::mul_mod } else { spectral::mul_mod };
    mul_mod(&mut h, f, g, modulus)?;
    Ok(cut(h, terms))
}

/// A cyclic or negacyclic product by transforms as long as its period, where there are such.
pub(super) fn wrapped<W: Word>(
    modulus: Modulus,
    f: &[W],
    g: &[W],
    product: Product,
    request: &Request,
) -> Result<Option<Vec<W>>> {
    let memo = request.memo_for(f.len(), g.len());
    if let Some(span) = Span::of_wrapped(product) {
        return planned(modulus, f, g, 0..product.terms(f.len(), g.len()), span, request).map(Some);
    }
    match (product, memo) {
        // A negacyclic plan costs more to build than it saves on one product.
        (Product::Negacyclic(n), Some(memo)) if has_negacyclic_kernel(modulus, n, memo) => {
            negacyclic(modulus, f, g, n, memo).map(Some)
        }
        _ => Ok(None),
    }
}

struct Transformed {
    span: Span,
    plan: WordPlan,
    spectrum: Spectrum,
}

fn planned<W: Word>(
    modulus: Modulus,
    f: &[W],
    g: &[W],
    terms: Range<usize>,
    span: Span,
    request: &Request,
) -> Result<Vec<W>> {
    let serves = |kept: &Transformed| kept.span.serves(span);
    let kept = transform_of(g, request.memo_for(f.len(), g.len()), serves, || {
        let plan = match span {
            Span::Wrapping(period) if request.algorithm != Algorithm::Ntt => {
                WordPlan::wrapping(modulus, period, 1)?
            }
            Span::Cyclic(period) | Span::Wrapping(period) => {
                WordPlan::Ntt(multiprime::WordPlan::cyclic(modulus, period.next_power_of_two(), 1)?)
            }
            Span::Linear { f_len } => WordPlan::linear(modulus, f_len, g.len())?,
        };
        Ok(Transformed { span, spectrum: plan.transform(g)?, plan })
    })?;
    let (Transformed { plan, spectrum, .. }, mut h) = (&kept.transform, zeroed(terms.len())?);
    if std::ptr::eq(f, g) {
        plan.dot(&mut h, terms.start, &[(spectrum, spectrum)])?;
    } else {
        plan.mul(&mut h, terms.start, f, spectrum)?;
    }
    Ok(h)
}

fn has_negacyclic_kernel(modulus: Modulus, n: usize, memo: &Memo) -> bool {
    let has_roots = n.is_power_of_two() && n >= MIN_PERIOD && modulus.max().is_multiple_of(2 * n as u64);
    has_roots && modulus.max() >> KERNEL_PRIME_BITS == 0 && memo.is_prime(modulus.max() + 1)
}

fn negacyclic<W: Word>(modulus: Modulus, f: &[W], g: &[W], n: usize, memo: &Memo) -> Result<Vec<W>> {
    let transform = |plan: &Plan<W>, terms: &[W]| -> Result<_> {
        let mut values = zeroed(n)?;
        values[..terms.len()].copy_from_slice(terms);
        plan.forward(&mut values)?;
        Ok(values)
    };
    let build = || {
        let plan = Plan::builder(&[n], W::truncate(modulus.max() + 1)).negacyclic().bit_reversed().build()?;
        Ok((transform(&plan, g)?, plan))
    };
    let kept = transform_of(g, Some(memo), |(values, _): &(Vec<W>, _)| values.len() == n, build)?;
    let (values, plan) = &kept.transform;
    let mut h = transform(plan, f)?;
    plan.mul_pointwise(&mut h, values)?;
    plan.inverse(&mut h)?;
    Ok(h)
}
