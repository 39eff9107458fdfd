//! Products of narrow signed coefficients that lie side by side in two's complement.

use std::ops::Range;

use super::Request;
use super::prepared::transform_of;
use super::span::Span;
use super::tuning::signed_transform_terms;
use crate::algorithm::Algorithm;
use crate::arch::{Cpu, Token};
use crate::error::{Result, zeroed};
use crate::multiprime::{self, SignedPlan, SignedTerms, Spectrum};
use crate::ring::volume;
use crate::spectral;

struct Transformed {
    limbs: usize,
    span: Span,
    plan: SignedPlan,
    spectrum: Spectrum,
}

/// Fills `h` with the terms of f·g from `start` on, each mod 2^(64·width), by a plan for `span` if
/// there is one. There must be primes enough for the operands.
pub(super) fn window(
    h: &mut [u64],
    width: usize,
    start: usize,
    [f, g]: [SignedTerms; 2],
    span: Option<Span>,
    request: &Request,
) -> Result<()> {
    let mul_signed =
        if request.algorithm == Algorithm::Ntt { multiprime::mul_signed } else { spectral::mul_signed };
    let span = match span {
        Some(span) => span,
        None if start == 0 => return mul_signed(h, width, f, g),
        None => {
            let mut from_zero = zeroed(volume(&[start + h.len() / width, width])?)?;
            mul_signed(&mut from_zero, width, f, g)?;
            h.copy_from_slice(&from_zero[start * width..]);
            return Ok(());
        }
    };
    let primes = multiprime::signed_prime_count(f.bits, g.bits, f.len().min(g.len())).expect("primes enough");
    let plan = || match span {
        Span::Cyclic(period) | Span::Wrapping(period) => SignedPlan::new(period.next_power_of_two(), primes),
        Span::Linear { f_len } => SignedPlan::new(f_len + g.len() - 1, primes),
    };
    let memo = request.memo_for(f.len(), g.len());
    if memo.is_none() && std::ptr::eq(f.data, g.data) {
        return plan()?.mul(h, width, start, f, None);
    }
    // One spare prime costs less than changing plans back and forth.
    let serves = |kept: &Transformed| {
        (primes..=primes + 1).contains(&kept.plan.primes()) && kept.span.serves(span) && kept.limbs == g.limbs
    };
    let kept = transform_of(g.data, memo, serves, || {
        let plan = plan()?;
        Ok(Transformed { limbs: g.limbs, span, spectrum: plan.transform(g)?, plan })
    })?;
    kept.transform.plan.mul(h, width, start, f, Some(&kept.transform.spectrum))
}

/// Whether [`schoolbook`] is quickest for so many `terms` of a product, each in `width` limbs.
pub(super) fn is_short(f_len: usize, g_len: usize, terms: usize, width: usize) -> bool {
    f_len.min(g_len).min(terms) < signed_transform_terms(width)
}

/// The `terms` of f·g, each mod 2^(64·N).
pub(super) fn schoolbook<const N: usize>(
    f: &[[u64; N]],
    g: &[[u64; N]],
    terms: Range<usize>,
) -> Result<Vec<[u64; N]>> {
    /// Terms of the result that stay in the nearest cache while every row is added to them.
    const BLOCK: usize = 512;

    let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
    let mut h: Vec<[u64; N]> = zeroed(terms.len())?;
    Cpu::current().vectorize(
        #[inline(always)]
        || {
            for (start, block) in terms.step_by(BLOCK).zip(h.chunks_mut(BLOCK)) {
                let rows = short.iter().enumerate().take(start + block.len());
                for (j, b) in rows.skip(start.saturating_sub(long.len() - 1)) {
                    let first = start.max(j);
                    for (sum, a) in block[first - start..].iter_mut().zip(&long[first - j..]) {
                        add_product(sum, a, b);
                    }
                }
            }
        },
    );
    Ok(h)
}

#[inline(always)]
fn add_product<const N: usize>(sum: &mut [u64; N], a: &[u64; N], b: &[u64; N]) {
    for i in 0..N {
        let mut carry = 0;
        for j in 0..N - i {
            (sum[i + j], carry) = a[i].carrying_mul_add(b[j], sum[i + j], carry);
        }
    }
}
