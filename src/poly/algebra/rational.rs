//! One far coefficient of a rational function (Bostan and Mori, 2021).

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::division::without_common_zeros;
use super::numerators::coefficient;
use super::tuning::SHORT_HALVING_TERMS;
use super::{Algebra, Dense, Numerators, Products, check_bits, import_terms};
use crate::error::{Error, Result};
use crate::poly::mul_truncated;

/// The coefficient of x^k in the series p/q, for k of any size.
///
/// This is term k of a linear recurrence. A power of x that divides q is cancelled first.
/// O(M(d) log k) for degrees up to d.
///
/// # Errors
///
/// [`Error::DivisionByZero`] if q = 0, and [`Error::Pole`] if p/q is not a power series.
/// [`Error::NotInvertible`] if the lowest term of q is not a unit mod m, or if over the integers
/// the coefficient is not whole. [`Error::TooLarge`] if exact numbers would outgrow any memory.
///
/// ```
/// use cyclotome::{BigUint, poly, ring::Modulo};
///
/// // The Fibonacci number F(10^18), from x/(1 − x − x²).
/// let (m, k) = (1_000_000_007u32, BigUint::from(10u32).pow(18));
/// assert_eq!(poly::rational_coefficient(&[0, 1], &[1, m - 1, m - 1], &k, &Modulo::new(m)?)?, 209_783_453);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn rational_coefficient<R: Algebra>(
    p: &[R::Element],
    q: &[R::Element],
    k: &BigUint,
    ring: &R,
) -> Result<R::Element> {
    if ring.is_zero(&ring.one()) {
        return Ok(ring.zero());
    }
    // After `steps` halvings of k, no term past it matters.
    let needed = |steps: u64| {
        let index = (k.bits() - steps <= 64).then(|| (k >> steps).to_usize()).flatten();
        index.map_or(usize::MAX, |index| index.saturating_add(1))
    };
    let [p, q] = without_common_zeros(p, q, ring)?;
    let (p, q) = (import_terms(p, needed(0), ring)?, import_terms(q, needed(0), ring)?);
    let normalizer = q.normalizer()?;
    let (mut p, mut q) = (p.times(&normalizer)?, q.times(&normalizer)?);
    let mut room = Default::default();
    for step in 0..k.bits() {
        if p.len() == 0 {
            break;
        }
        if R::Base::EXACT {
            check_growth(&q, k.bits() - step)?;
        }
        if !R::Base::EXACT && p.len().max(q.len()) <= SHORT_HALVING_TERMS {
            halve_in_place(q.ring, [&mut p.terms, &mut q.terms], k.bit(step), &mut room);
            continue;
        }
        (p, q) = halve(&p, &q, k.bit(step), needed(step + 1))?;
    }
    Ok(ring.export(p.resized(1)?)?.remove(0))
}

/// Term k of the sequence that starts with `first`, and goes on by a(n) = c₁·a(n − 1) + … + c_d·a(n − d),
/// where `coefficients` holds c₁ … c_d. O(M(d) log k).
///
/// There must be at least d first terms; the rule holds from the end of them on.
///
/// # Errors
///
/// [`Error::InvalidLength`] for fewer first terms, and [`Error::TooLarge`] if exact numbers would
/// outgrow any memory.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // The Lucas numbers 2, 1, 3, 4, 7, 11, …
/// assert_eq!(poly::recurrence_term(&[1, 1], &[2, 1], &10u8.into(), &Modulo::new(1000u32)?)?, 123);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn recurrence_term<R: Algebra>(
    coefficients: &[R::Element],
    first: &[R::Element],
    k: &BigUint,
    ring: &R,
) -> Result<R::Element> {
    if first.len() < coefficients.len() {
        let requirement = format!("a recurrence of order {0} needs {0} first terms", coefficients.len());
        return Err(Error::InvalidLength { len: first.len(), requirement });
    }
    let q = Vec::from_iter(std::iter::once(ring.one()).chain(coefficients.iter().map(|c| ring.neg(c))));
    rational_coefficient(&mul_truncated(first, &q, first.len(), ring)?, &q, k, ring)
}

/// With an index of `index_bits` bits still to halve, refuses numbers that must grow too large.
///
/// A coefficient of a polynomial of degree d is at most 2^d times its Mahler measure, and each step
/// squares the measure until the index falls below d.
fn check_growth<R: Numerators>(q: &Dense<R>, index_bits: u64) -> Result<()> {
    let measure_bits = q.bits().saturating_sub(q.len() as u64).max(q.denominator.bits() - 1);
    check_bits(measure_bits as f64 * (index_bits as f64).exp2().min(f64::MAX) / q.len() as f64)
}

/// The even or the odd terms of p/q, as a new fraction mod x^n.
///
/// p(x)/q(x) = p(x)·q(−x)/(q(x)·q(−x)), whose denominator is even. In the halves of each
/// polynomial, that denominator is q₀² − x·q₁², and the numerator is p₀q₀ − x·p₁q₁ or p₁q₀ − p₀q₁.
fn halve<'r, R: Numerators>(
    p: &Dense<'r, R>,
    q: &Dense<'r, R>,
    odd: bool,
    n: usize,
) -> Result<(Dense<'r, R>, Dense<'r, R>)> {
    let p_len = (p.len() + q.len()) / 2;
    let products = Products::new(q.ring, p_len.max(q.len()), 2)?;
    let (q_even, q_odd) = (products.prepare(&q.half(0))?, products.prepare(&q.half(1))?);
    let minus_x_odd = products.prepare(&q.half(1).negated().shifted(1)?)?;
    let (same, other) = (p.half(odd.into()), p.half((!odd).into()));
    let (other, partner) = if odd { (other.negated(), &q_odd) } else { (other, &minus_x_odd) };
    let (same, other) = (products.prepare(&same)?, products.prepare(&other)?);
    let p = products.dot(&[(&same, &q_even), (&other, partner)], 0..p_len.min(n))?;
    let q = products.dot(&[(&q_even, &q_even), (&q_odd, &minus_x_odd)], 0..q.len().min(n))?;
    Ok((p.trimmed(), q.trimmed()))
}

/// The same for short polynomials mod m, term by term, in `room` that the steps share.
fn halve_in_place<R: Numerators>(
    ring: &R,
    [p, q]: [&mut Vec<R::Element>; 2],
    odd: bool,
    [mirrored, next]: &mut [Vec<R::Element>; 2],
) {
    mirrored.clone_from(q);
    mirrored.iter_mut().skip(1).step_by(2).for_each(|c| ring.negate(c));
    for (f, parity) in [(p, usize::from(odd)), (q, 0)] {
        next.clear();
        let indices = (parity..f.len() + mirrored.len() - 1).step_by(2);
        next.extend(indices.map(|k| coefficient(ring, ring.zero(), f, mirrored, k)));
        std::mem::swap(f, next);
    }
}
