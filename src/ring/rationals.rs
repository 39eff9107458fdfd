//! The rational numbers, and the passage between lowest terms and a common denominator.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::integers::word;
use super::sealed::Sealed;
use super::{Coefficients, Integers, Ring};
use crate::error::{Error, Result, or_abort, reserved};
use crate::int::{self, word_gcd};
use crate::runtime::parallel;
use crate::runtime::progress::pace;

/// Fractions of this many bits in all are reduced by several threads.
const PARALLEL_FRACTION_BITS: u64 = 1 << 20;

/// Under a denominator of up to this many bits, a whole gcd for each term is the quickest way to lowest terms.
const PLAIN_GCD_BITS: u64 = 128;

/// The rational numbers, as `Ratio<BigInt>`s in lowest terms.
///
/// Polynomials and series are brought over a common denominator for the work, and reduced again
/// at the end. An operand built unreduced by `Ratio::new_raw` gives the right value, but may leave
/// the result of an operation on single elements unreduced.
///
/// ```
/// use cyclotome::ring::{Rationals, Ring};
///
/// let sixth = Rationals.div(&Rationals.one(), &Rationals.element(6))?;
/// assert_eq!(Rationals.add(&sixth, &sixth).to_string(), "1/3");
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rationals;

impl Sealed for Rationals {}

impl Coefficients for Rationals {
    type Element = Ratio<BigInt>;
}

// `Ratio`'s own operators take a quadratic gcd of their whole result, so none of them is used.
impl Ring for Rationals {
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }

    fn element(&self, value: i128) -> Ratio<BigInt> {
        Ratio::from_integer(value.into())
    }

    fn big_element(&self, value: &BigInt) -> Ratio<BigInt> {
        Ratio::from_integer(value.clone())
    }

    fn reduce(&self, a: &Ratio<BigInt>) -> Ratio<BigInt> {
        let (numerator, denominator) = coprime(a.numer(), a.denom());
        signed(numerator, denominator)
    }

    fn is_zero(&self, a: &Ratio<BigInt>) -> bool {
        a.numer().is_zero()
    }

    fn add(&self, a: &Ratio<BigInt>, b: &Ratio<BigInt>) -> Ratio<BigInt> {
        if a.denom().is_one() && b.denom().is_one() {
            return Ratio::from_integer(a.numer() + b.numer());
        }
        // Only what the denominators share can cancel from the sum.
        let shared = int::gcd(a.denom(), b.denom());
        let (a_rest, b_rest) = (exact_quotient(a.denom(), &shared), exact_quotient(b.denom(), &shared));
        let sum = int::mul(a.numer(), &b_rest) + int::mul(b.numer(), &a_rest);
        let (numerator, shared) = coprime(&sum, &shared);
        signed(numerator, int::mul(&int::mul(&a_rest, &b_rest), &shared))
    }

    fn sub(&self, a: &Ratio<BigInt>, b: &Ratio<BigInt>) -> Ratio<BigInt> {
        self.add(a, &self.neg(b))
    }

    fn neg(&self, a: &Ratio<BigInt>) -> Ratio<BigInt> {
        signed(-a.numer(), a.denom().clone())
    }

    fn mul(&self, a: &Ratio<BigInt>, b: &Ratio<BigInt>) -> Ratio<BigInt> {
        product(a, b.numer(), b.denom())
    }

    fn div(&self, a: &Ratio<BigInt>, b: &Ratio<BigInt>) -> Result<Ratio<BigInt>> {
        if self.is_zero(b) {
            return Err(Error::NotInvertible { value: BigInt::ZERO, modulus: None });
        }
        Ok(product(a, b.denom(), b.numer()))
    }

    fn coprime_fraction(&self, above: BigInt, below: BigInt) -> Result<Ratio<BigInt>> {
        Ok(Ratio::new_raw(above, below))
    }

    fn pow(&self, a: &Ratio<BigInt>, exponent: u64) -> Ratio<BigInt> {
        signed(Integers.pow(a.numer(), exponent), Integers.pow(a.denom(), exponent))
    }
}

fn product(a: &Ratio<BigInt>, numerator: &BigInt, denominator: &BigInt) -> Ratio<BigInt> {
    if a.denom().is_one() && denominator.is_one() {
        return Ratio::from_integer(int::mul(a.numer(), numerator));
    }
    let (a_above, b_below) = coprime(a.numer(), denominator);
    let (b_above, a_below) = coprime(numerator, a.denom());
    signed(int::mul(&a_above, &b_above), int::mul(&a_below, &b_below))
}

/// The fraction with a positive denominator, which for zero is 1.
fn signed(numerator: BigInt, denominator: BigInt) -> Ratio<BigInt> {
    if numerator.is_zero() {
        Ratio::zero()
    } else if denominator.is_negative() {
        Ratio::new_raw(-numerator, -denominator)
    } else {
        Ratio::new_raw(numerator, denominator)
    }
}

/// a/b, where b divides a and is not zero.
pub(crate) fn exact_quotient(a: &BigInt, b: &BigInt) -> BigInt {
    match word(a).zip(word(b)) {
        Some((a, b)) => BigInt::from(a / b),
        None if b.is_one() => a.clone(),
        None => or_abort(int::div_exact(a, b)),
    }
}

/// a and b, each over their gcd; b is not zero.
pub(crate) fn coprime(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    if let Some((a, b)) = word(a).zip(word(b)) {
        let shared = word_gcd(a.unsigned_abs(), b.unsigned_abs()).cast_signed();
        return (BigInt::from(a / shared), BigInt::from(b / shared));
    }
    let shared = if b.is_one() { BigInt::one() } else { int::gcd(a, b) };
    (exact_quotient(a, &shared), exact_quotient(b, &shared))
}

/// The factors by which a list's common denominator grew after its early terms were written.
/// Bringing those terms up to date once, at the end, takes one product a term.
#[derive(Default)]
pub(crate) struct DeferredDenominator(Vec<(usize, BigInt)>);

impl DeferredDenominator {
    /// Notes that the first `count` terms lack `factor`. Counts never decrease.
    pub(crate) fn grow(&mut self, count: usize, factor: BigInt) {
        self.0.push((count, factor));
    }

    /// Multiplies each term by all that it lacks.
    pub(crate) fn apply<R: Ring>(mut self, ring: &R, terms: &mut [R::Element]) {
        let mut lacking = ring.one();
        while let Some((count, factor)) = self.0.pop() {
            lacking = ring.mul(&lacking, &ring.big_element(&factor));
            let start = self.0.last().map_or(0, |&(earlier, _)| earlier);
            terms[start..count].iter_mut().for_each(|term| *term = ring.mul(term, &lacking));
        }
    }
}

/// The least common denominator of `f`, if it fits a word, and the denominators are positive.
fn word_denominator(f: &[Ratio<BigInt>]) -> Option<u64> {
    f.iter().filter(|c| !c.numer().is_zero()).try_fold(1u64, |common, c| match c.denom().to_u64()? {
        own if common.is_multiple_of(own) => Some(common),
        own => common.checked_mul(own / word_gcd(common, own)),
    })
}

/// The numerators of `f` over its least common denominator, and that denominator.
pub(crate) fn over_common_denominator(f: &[Ratio<BigInt>]) -> Result<(Vec<BigInt>, BigInt)> {
    if let Some(common) = word_denominator(f) {
        let numerator = |c: &Ratio<BigInt>| match c.denom().to_u64() {
            Some(own) if !c.numer().is_zero() => Integers.mul(c.numer(), &(common / own).into()),
            _ => BigInt::ZERO,
        };
        let mut terms = reserved(f.len())?;
        terms.extend(f.iter().map(numerator));
        return Ok((terms, common.into()));
    }
    let (mut terms, mut common, mut deferred) =
        (reserved(f.len())?, BigInt::one(), DeferredDenominator::default());
    // The last terms of a series tend to have the largest denominators.
    for c in f.iter().rev() {
        pace::<BigInt>();
        if c.numer().is_zero() || *c.denom() == common {
            terms.push(c.numer().clone());
            continue;
        }
        let (mut multiplier, rest) = int::div_rem(&common, c.denom())?;
        if !rest.is_zero() {
            let growth = coprime(&rest, c.denom()).1.abs();
            common = int::mul(&common, &growth);
            multiplier = exact_quotient(&common, c.denom());
            deferred.grow(terms.len(), growth);
        }
        terms.push(int::mul(c.numer(), &multiplier));
    }
    deferred.apply(&Integers, &mut terms);
    terms.reverse();
    Ok((terms, common))
}

/// Given a = quotient·divisor + rest, shrinks `divisor` to its gcd with a, and makes `quotient`
/// a over that. Returns the factor that the divisor lost.
fn shrink_to_fit(quotient: &mut BigInt, rest: &BigInt, divisor: &mut BigInt) -> BigInt {
    let shared = int::gcd(divisor, rest);
    let lost = exact_quotient(divisor, &shared);
    *quotient = int::mul(quotient, &lost) + exact_quotient(rest, &shared);
    *divisor = shared;
    lost
}

/// Divides the terms and their positive denominator by the greatest factor common to all.
pub(crate) fn cancel_content(terms: &mut [BigInt], denominator: &mut BigInt) -> Result<()> {
    if let Some(mut content) = denominator.to_u64() {
        for term in terms.iter().rev() {
            content = word_gcd(
                term.magnitude()
                    .to_u64()
                    .unwrap_or_else(|| (term.magnitude() % content).iter_u64_digits().sum()),
                content,
            );
            if content == 1 {
                return Ok(());
            }
        }
        let content = content.into();
        terms.iter_mut().chain([denominator]).for_each(|term| *term = exact_quotient(term, &content));
        return Ok(());
    }
    // The content divides this guess, which is seldom more than a small factor too large.
    let mut content =
        int::gcd(denominator, &terms.iter().rfind(|c| !c.is_zero()).cloned().unwrap_or_default());
    if !content.is_one() && terms.len() > 1 {
        let mut sum = BigInt::ZERO;
        terms.iter().for_each(|term| Integers.add_assign(&mut sum, term));
        content = int::gcd(&content, &sum);
    }
    if content.is_one() {
        return Ok(());
    }
    let (mut divisor, mut deferred) = (int::Divisor::new(&content)?, DeferredDenominator::default());
    terms.reverse();
    for (done, term) in terms.iter_mut().enumerate() {
        let (mut quotient, rest) = divisor.div_rem(term)?;
        if !rest.is_zero() {
            deferred.grow(done, shrink_to_fit(&mut quotient, &rest, &mut content));
            divisor = int::Divisor::new(&content)?;
        }
        *term = quotient;
    }
    deferred.apply(&Integers, terms);
    terms.reverse();
    *denominator = exact_quotient(denominator, &content);
    Ok(())
}

/// Each term over the positive `denominator`, in lowest terms.
///
/// A whole gcd for each term would cost more than most series do. So each is first brought over the
/// common denominator of the terms up to it, which takes one division. What can still cancel shows
/// against a much smaller number, the radical, which has the same prime factors as that denominator.
pub(crate) fn in_lowest_terms(terms: Vec<BigInt>, denominator: BigInt) -> Result<Vec<Ratio<BigInt>>> {
    if denominator.bits() <= PLAIN_GCD_BITS {
        let is_whole = denominator.is_one();
        let fraction = |term: BigInt| {
            let (above, below) =
                if is_whole || term.is_zero() { (term, BigInt::ONE) } else { coprime(&term, &denominator) };
            Ratio::new_raw(above, below)
        };
        let mut fractions = reserved(terms.len())?;
        fractions.extend(terms.into_iter().map(fraction));
        return Ok(fractions);
    }
    let large = (terms.len() as u64).saturating_mul(denominator.bits()) >= PARALLEL_FRACTION_BITS;
    let (mut unused, mut used, mut radical) = (denominator, BigInt::one(), BigInt::one());
    let mut fractions = reserved(terms.len())?;
    for term in terms {
        let (mut numerator, rest) = int::div_rem(&term, &unused)?;
        if !rest.is_zero() {
            let growth = shrink_to_fit(&mut numerator, &rest, &mut unused);
            used = int::mul(&used, &growth);
            radical = int::mul(&radical, &without_primes_of(growth, &radical));
        }
        fractions.push((!numerator.is_zero()).then(|| (numerator, used.clone(), radical.clone())));
    }
    Ok(parallel::map(large, fractions, |fraction| {
        fraction.map_or_else(Ratio::zero, |(above, below, radical)| cancel_primes_of(above, below, &radical))
    }))
}

/// The greatest divisor of `value` that is coprime to `other`.
pub(crate) fn without_primes_of(mut value: BigInt, other: &BigInt) -> BigInt {
    let mut shared = int::gcd(other, &value);
    while !shared.is_one() {
        value = exact_quotient(&value, &shared);
        shared = int::gcd(&value, &int::square(&shared));
    }
    value
}

/// The fraction in lowest terms, given that every prime common to its parts divides `radical`.
pub(crate) fn cancel_primes_of(
    mut numerator: BigInt,
    mut denominator: BigInt,
    radical: &BigInt,
) -> Ratio<BigInt> {
    let mut shared = int::gcd(&numerator, radical);
    loop {
        if !shared.is_one() {
            shared = int::gcd(&denominator, &shared);
        }
        if shared.is_one() {
            return Ratio::new_raw(numerator, denominator);
        }
        (numerator, denominator) =
            (exact_quotient(&numerator, &shared), exact_quotient(&denominator, &shared));
        // Squaring removes a high power of a prime in few rounds.
        shared = int::gcd(&numerator, &int::square(&shared));
    }
}
