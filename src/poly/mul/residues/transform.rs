//! Products mod a word by transforms: which length to take, and when to keep a transform.

use std::ops::Range;

use crate::error::{Result, zeroed};
use crate::modular::{Modulus, Word};
use crate::multiprime::{self, Spectrum, WordPlan};
use crate::ntt::Plan;
use crate::poly::mul::layout::cut;
use crate::poly::mul::prepared::Memo;
use crate::poly::mul::span::{MIN_PERIOD, Span};
use crate::poly::mul::{Job, Product};

/// The widest prime that the kernel takes in vector lanes.
const KERNEL_PRIME_BITS: u32 = 50;

/// The `terms` of f·g.
pub(super) fn window<W: Word>(
    modulus: Modulus,
    f: &[W],
    g: &[W],
    terms: Range<usize>,
    job: &Job,
) -> Result<Vec<W>> {
    if let Some(span) = Span::of_window(f.len(), g.len(), &terms, job) {
        return planned(modulus, f, g, terms, span, job.memo_for(f.len(), g.len()));
    }
    let mut h = zeroed(terms.end)?;
    multiprime::mul_mod(&mut h, f, g, modulus)?;
    Ok(cut(h, terms))
}

/// A cyclic or negacyclic product by transforms as long as its period, where there are such.
pub(super) fn wrapped<W: Word>(
    modulus: Modulus,
    f: &[W],
    g: &[W],
    product: Product,
    job: &Job,
) -> Result<Option<Vec<W>>> {
    let memo = job.memo_for(f.len(), g.len());
    if let Some(span) = Span::of_wrapped(product) {
        return planned(modulus, f, g, 0..product.terms(f.len(), g.len()), span, memo).map(Some);
    }
    match (product, memo) {
        // A negacyclic plan costs more to build than it saves on one product.
        (Product::Negacyclic(n), Some(memo)) if has_negacyclic_kernel(modulus, n, memo) => {
            negacyclic(modulus, f, g, n, memo).map(Some)
        }
        _ => Ok(None),
    }
}

struct Transformed<W> {
    g: Vec<W>,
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
    memo: Option<&Memo>,
) -> Result<Vec<W>> {
    let transform = |span| -> Result<_> {
        let plan = match span {
            Span::Period(period) => WordPlan::cyclic(modulus, period, 1)?,
            Span::Partner(len) => WordPlan::linear(modulus, len, g.len(), 1)?,
        };
        Ok((plan.transform(g)?, plan))
    };
    let mut h = zeroed(terms.len())?;
    let Some(memo) = memo else {
        match transform(span)? {
            (spectrum, plan) if std::ptr::eq(f, g) => {
                plan.dot(&mut h, terms.start, &[(&spectrum, &spectrum)])?
            }
            (spectrum, plan) => plan.mul(&mut h, terms.start, f, &spectrum)?,
        }
        return Ok(h);
    };
    let fits = |kept: &Transformed<W>| kept.span.serves(span) && kept.g == g;
    let build =
        || transform(span).map(|(spectrum, plan)| Transformed { g: g.to_vec(), span, plan, spectrum });
    let kept = memo.get(fits, build)?;
    kept.plan.mul(&mut h, terms.start, f, &kept.spectrum)?;
    Ok(h)
}

struct Negacyclic<W: Word> {
    g: Vec<W>,
    plan: Plan<W>,
    values: Vec<W>,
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
        Ok(Negacyclic { g: g.to_vec(), values: transform(&plan, g)?, plan })
    };
    let kept = memo.get(|kept: &Negacyclic<W>| kept.values.len() == n && kept.g == g, build)?;
    let mut h = transform(&kept.plan, f)?;
    kept.plan.mul_pointwise(&mut h, &kept.values)?;
    kept.plan.inverse(&mut h)?;
    Ok(h)
}
