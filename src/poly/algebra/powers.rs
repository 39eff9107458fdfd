//! Powers, and products of many polynomials.

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive};

use super::tuning::{LEAF_DEGREE, SHORT_POWER_TERMS};
use super::{Algebra, Dense, Numerators, Recurrence, trimmed, valuation};
use crate::error::{Error, Result, reserved};
use crate::product_tree::{Grain, PARALLEL_TREE_TERMS, fold_runs};
use crate::ring::{Integers, Ring, zeros};
use crate::{int, poly};

/// Exact results are refused past 8 GiB, where a few more squarings would exhaust any memory.
const MAX_BITS: u128 = 1 << 36;

/// Refuses an exact result of about `bits` bits if that is hopeless.
pub(crate) fn check_bits(bits: f64) -> Result<()> {
    if bits > MAX_BITS as f64 {
        return Err(Error::TooLarge { what: "the number of bits", size: bits as u128, limit: MAX_BITS });
    }
    Ok(())
}

/// log₂ |value|, and 0 for zero.
fn log2(value: &BigInt) -> f64 {
    int::log2(value.iter_u64_digits()).max(0.0)
}

/// The number of terms in a power of a polynomial of this `degree`, if so many can be held.
pub(super) fn power_terms<E>(degree: usize, exponent: u64) -> Result<usize> {
    let size = degree as u128 * u128::from(exponent) + 1;
    let limit = isize::MAX as u128;
    if size > limit {
        return Err(Error::TooLarge { what: "the number of terms", size, limit });
    }
    if size > 1 << 10 {
        drop(reserved::<E>(size as usize)?);
    }
    Ok(size as usize)
}

/// Refuses an exact power that is hopeless.
pub(super) fn check_power<R: Numerators>(f: &Dense<R>, exponent: u64) -> Result<()> {
    let Some((first, _)) = f.support().next().filter(|_| R::EXACT) else { return Ok(()) };
    let norm: BigInt = f.terms.iter().map(|c| R::integer(c).abs()).sum();
    let step = f.support().fold(0, |step, (k, _)| num_integer::gcd(step, k - first)).max(1);
    let terms = ((f.len() - 1 - first) / step) as f64 * exponent as f64 + 1.0;
    check_bits((log2(&norm) + log2(&f.denominator)) * exponent as f64 * terms)
}

impl<R: Numerators> Dense<'_, R> {
    /// self^exponent mod x^n, by squaring.
    pub(crate) fn pow(&self, exponent: &BigUint, n: usize) -> Result<Self> {
        let Some(top) = exponent.bits().checked_sub(1) else { return Ok(Self::number(self.ring, 1)) };
        if R::EXACT {
            let first = self.part(0..1)?;
            let bits = log2(&R::integer(&first.term(0))) + log2(&first.denominator);
            check_bits(bits * exponent.to_f64().unwrap_or(f64::INFINITY))?;
        }
        (0..top).rev().try_fold(self.part(0..n)?, |power, bit| {
            let square = power.mul(&power, n)?.trimmed();
            if exponent.bit(bit) { square.mul(self, n) } else { Ok(square) }
        })
    }
}

/// (f₀ + f₁·x)^n, where n times the binomial coefficients fit a word.
fn binomial_power<R: Numerators>(ring: &R, f: &[R::Element], n: u64) -> Vec<R::Element> {
    let powers = |c| std::iter::successors(Some(ring.one()), move |power| Some(ring.mul(power, c)));
    let mut terms = Vec::from_iter(powers(&f[0]).take(n as usize + 1));
    terms.reverse();
    let mut ways = 1;
    for ((k, term), power) in (0..).zip(&mut terms).zip(powers(&f[1])) {
        *term = ring.mul(&ring.mul(term, &ring.element(ways.into())), &power);
        ways = ways * (n - k) / (k + 1);
    }
    terms
}

/// f^exponent, with `(f.len() − 1)·exponent + 1` terms. f^0 is 1; other powers of an empty f are empty.
///
/// O(M(n)) for a result of n terms.
///
/// # Errors
///
/// [`Error::TooLarge`] or [`Error::OutOfMemory`] for a result that cannot be held.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::pow(&[1, 1], 5, &Modulo::new(1000u32)?)?, [1, 5, 10, 10, 5, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow<R: Algebra>(f: &[R::Element], exponent: u64, ring: &R) -> Result<Vec<R::Element>> {
    if exponent == 0 {
        return Ok(vec![ring.one()]);
    }
    let Some(degree) = f.len().checked_sub(1) else { return Ok(Vec::new()) };
    let size = power_terms::<R::Element>(degree, exponent)?;
    if size <= SHORT_POWER_TERMS && degree > 0 {
        let f = ring.view(f)?;
        let is_binomial = R::Base::EXACT && degree == 1;
        let mut power = if is_binomial {
            binomial_power(ring.base(), &f.terms, exponent).into()
        } else {
            f.terms.clone()
        };
        for bit in (0..exponent.ilog2()).rev().filter(|_| !is_binomial) {
            power = poly::square(&power, ring.base())?.into();
            if exponent >> bit & 1 == 1 {
                power = poly::mul_in(&power, &f.terms, ring.base())?.into();
            }
        }
        let denominator = if R::Base::EXACT { int::pow(&f.denominator, exponent)? } else { f.denominator };
        return ring.export(Dense { ring: ring.base(), terms: power.into_owned(), denominator });
    }
    let Some(leading_zeros) = valuation(f, ring) else { return zeros(size) };
    let f = ring.import(trimmed(&f[leading_zeros..], ring))?;
    let scaled = |count: usize| (count as u64 * exponent) as usize;
    let n = scaled(f.len() - 1) + 1;
    check_power(&f, exponent)?;
    let power = if R::Base::EXACT && exponent > 2 && Recurrence::suits(&f, n, false) {
        let (first, unit) = (f.part(0..1)?.pow(&exponent.into(), 1)?, f.clone().times(&f.normalizer()?)?);
        Recurrence::power(&first, &unit, &Ratio::from_integer(exponent.into()), n, None)?
    } else {
        f.pow(&exponent.into(), n)?
    };
    ring.export(power.shifted(scaled(leading_zeros))?.resized(size)?)
}

/// The product of any number of polynomials: 1 for none, and empty if one is empty.
///
/// O(M(n) log k) for k factors and a result of n terms, however their lengths differ.
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::product(&[[1, 1], [2, 1], [3, 1]], &Modulo::new(1000u32)?)?, [6, 11, 6, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn product<'r, R: Algebra>(factors: &[impl AsRef<[R::Element]>], ring: &'r R) -> Result<Vec<R::Element>> {
    let factors = Vec::from_iter(factors.iter().map(AsRef::as_ref));
    if factors.is_empty() {
        return Ok(vec![ring.one()]);
    }
    if factors.iter().any(|f| f.is_empty()) {
        return Ok(Vec::new());
    }
    let grain = Grain {
        leaf: if R::Base::WORDS || R::Base::EXACT { LEAF_DEGREE } else { LEAF_DEGREE / 8 },
        parallel: PARALLEL_TREE_TERMS,
    };
    let join = |f: Dense<'r, R::Base>, g| f.mul(&g, usize::MAX);
    ring.export(fold_runs(&factors, grain, &|f| f.len() - 1, &|run| running_product(run, ring), &join)?)
}

/// The product of a few factors, one after another. None is empty.
fn running_product<'r, R: Algebra>(factors: &[&[R::Element]], ring: &'r R) -> Result<Dense<'r, R::Base>> {
    let base = ring.base();
    let mut product = ring.import(factors[0])?;
    let mut next = Vec::new();
    if factors.len() > 1 {
        let len = factors.iter().map(|f| f.len() - 1).sum::<usize>() + 1;
        product.terms.reserve(len - product.len());
        next.reserve(len);
    }
    for factor in &factors[1..] {
        let factor = ring.view(factor)?;
        next.resize(product.len() + factor.terms.len() - 1, base.zero());
        match &*factor.terms {
            [t, u] if R::Base::WORDS => base.combine(&mut next, &product.terms, [&base.zero(), t, u]),
            terms => poly::mul_into(&mut next, &product.terms, terms, base)?,
        }
        std::mem::swap(&mut product.terms, &mut next);
        if R::Base::EXACT {
            product.denominator = Integers.mul(&product.denominator, &factor.denominator);
        }
    }
    Ok(product)
}
