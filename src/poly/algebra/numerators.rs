//! What the algorithms need from a ring of numerators, beyond its arithmetic.

#![allow(private_interfaces, reason = "no other crate can name this trait")]

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::euclid::{Pair, Row};
use super::products::WordCalls;
use super::{exact, horner, remainder};
use crate::error::{Error, Result};
use crate::kernel::schoolbook;
use crate::modular::Word;
use crate::poly::Multiply;
use crate::poly::pointwise::Pointwise;
use crate::ring::{self, Integers, Modulo, Ring, Sum};
use crate::spectral::WordPlan;

/// The algorithms for the integers alone, for code that is generic over the ring.
#[allow(clippy::type_complexity, reason = "each field is the signature of the function that it names")]
pub(crate) struct IntegerCalls<R: Numerators> {
    pub(super) value: fn(&[R::Element], &R::Element, &BigInt) -> R::Element,
    pub(super) shift: fn(&mut [R::Element], &R::Element) -> Result<bool>,
    pub(super) interpolate: fn(&[R::Element], &[R::Element]) -> Result<Option<Vec<R::Element>>>,
    pub(super) short_division: fn(&[R::Element], &[R::Element]) -> Option<[Vec<R::Element>; 2]>,
    pub(super) gcd: fn(Vec<R::Element>, Vec<R::Element>) -> Result<Vec<R::Element>>,
    pub(super) row: for<'r> fn(Pair<'r, R>, usize) -> Result<Row<'r, R>>,
}

/// The integers, standing for Z and Q alike, or the integers mod m.
pub trait Numerators: Ring + Multiply {
    /// Whether numbers grow, and division makes denominators.
    const EXACT: bool = Self::INTEGERS.is_some();

    /// What serves the integers, if these are they.
    const INTEGERS: Option<IntegerCalls<Self>> = None;

    /// Whether [`Self::integer`] is all of an element, and not only its constant part.
    const SCALAR: bool = true;

    /// How products share transforms, if they can.
    const TRANSFORMS: Option<WordCalls<Self>> = None;

    /// Whether the elements are words.
    const WORDS: bool = Self::TRANSFORMS.is_some();

    /// The integer that stands for `a`.
    fn integer(a: &Self::Element) -> BigInt;

    /// 1/a, as a numerator and a positive denominator.
    fn reciprocal(&self, a: &Self::Element) -> Result<(Self::Element, BigInt)> {
        let one = self.one();
        Ok((if *a == one { one } else { self.div(&one, a)? }, BigInt::one()))
    }

    /// Removes the factor common to the terms and their denominator.
    fn cancel(_terms: &mut [Self::Element], _denominator: &mut BigInt) -> Result<()> {
        Ok(())
    }

    /// (a, b, c) ↦ a·b + c for reduced operands, with whatever a loop should work out only once.
    fn multiply_add(&self) -> impl Fn(&Self::Element, &Self::Element, &Self::Element) -> Self::Element {
        |a, b, c| {
            let mut sum = self.mul(a, b);
            self.add_assign(&mut sum, c);
            sum
        }
    }

    /// first + Σ a·b.
    fn dot<'a>(
        &self,
        first: Self::Element,
        pairs: impl Iterator<Item = [&'a Self::Element; 2]>,
    ) -> Self::Element
    where
        Self::Element: 'a;

    /// Σ a·b as far as the shorter goes, where only b need be reduced.
    fn dot_with_reduced(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        self.dot(self.zero(), a.iter().zip(b).map(Into::into))
    }

    /// a ← s·a + (t + u·x)·b, to as many terms as a has. All are reduced, and b has at most one term fewer.
    fn combine(&self, a: &mut [Self::Element], b: &[Self::Element], [s, t, u]: [&Self::Element; 3]) {
        let zero = self.zero();
        let term = |k: usize| b.get(k).unwrap_or(&zero);
        for (k, a) in a.iter_mut().enumerate() {
            *a = self.dot(self.zero(), [[s, a], [t, term(k)], [u, term(k.wrapping_sub(1))]].into_iter());
        }
    }

    /// Whether every term is reduced.
    fn are_reduced(&self, _terms: &[Self::Element]) -> bool {
        true
    }
}

/// `first` plus term k of a·b.
#[inline(always)]
pub(super) fn coefficient<R: Numerators>(
    ring: &R,
    first: R::Element,
    a: &[R::Element],
    b: &[R::Element],
    k: usize,
) -> R::Element {
    let reached = b.len().min(k + 1);
    let a = a.get(k + 1 - reached..).unwrap_or_default();
    ring.dot(first, a.iter().zip(b[..reached].iter().rev()).map(Into::into))
}

/// a ← a + factor·b, as far as the shorter goes.
pub(crate) fn add_multiple<R: Numerators>(
    ring: &R,
    a: &mut [R::Element],
    b: &[R::Element],
    factor: &R::Element,
) {
    if let Some(calls) = R::TRANSFORMS {
        return (calls.add_multiple)(calls.pointwise(ring), a, b, factor);
    }
    let multiply_add = ring.multiply_add();
    a.iter_mut().zip(b).for_each(|(a, b)| *a = multiply_add(factor, b, a));
}

impl<W: Word> Numerators for Modulo<W> {
    const TRANSFORMS: Option<WordCalls<Self>> = Some(WordCalls {
        modulus: Self::word_modulus,
        reduce: Pointwise::reduce,
        negate: Pointwise::negate,
        accumulate: Pointwise::accumulate,
        mul_indices: Pointwise::mul_indices,
        mul_entries: Pointwise::mul,
        add_multiple: |pointwise, a, b, &t| pointwise.add_multiple(a, b, t.into()),
        forward: WordPlan::transform,
        mul: WordPlan::mul,
        dot: WordPlan::dot,
        quotient: schoolbook::series::quotient,
        exponential: schoolbook::series::exponential,
        square_root: schoolbook::series::square_root,
        index_inverses: super::inverses::of_indices,
    });

    fn integer(a: &W) -> BigInt {
        Into::<u64>::into(*a).into()
    }

    #[inline]
    fn multiply_add(&self) -> impl Fn(&W, &W, &W) -> W {
        let modulus = self.word_modulus();
        let narrow = (modulus.max() <= u64::from(u32::MAX))
            .then(|| (modulus.max() + 1, u64::MAX / (modulus.max() + 1)));
        move |&a, &b, &c| {
            let [a, b, c]: [u64; 3] = [a.into(), b.into(), c.into()];
            debug_assert!(a.max(b).max(c) <= modulus.max());
            // The sum is under m², so its high word is under m.
            let Some((m, reciprocal)) = narrow else {
                let sum = u128::from(a) * u128::from(b) + u128::from(c);
                return W::truncate(modulus.reduce_pair((sum >> 64) as u64, sum as u64));
            };
            // The reciprocal is within 1 of 2^64/m, so the quotient is at most 1 short: rest < 2m.
            let sum = a * b + c;
            let rest = sum - ((u128::from(sum) * u128::from(reciprocal)) >> 64) as u64 * m;
            W::truncate(rest.min(rest.wrapping_sub(m)))
        }
    }

    #[inline]
    fn dot<'a>(&self, first: W, pairs: impl Iterator<Item = [&'a W; 2]>) -> W {
        W::truncate(self.word_modulus().dot(first.into(), pairs.map(|[&a, &b]| [a.into(), b.into()])))
    }

    #[inline]
    fn dot_with_reduced(&self, a: &[W], b: &[W]) -> W {
        W::truncate(Pointwise::new(self.word_modulus()).dot(a, b))
    }

    #[inline]
    fn combine(&self, a: &mut [W], b: &[W], factors: [&W; 3]) {
        Pointwise::new(self.word_modulus()).combine_shifted(a, b, factors.map(|&c| c.into()));
    }

    #[inline]
    fn are_reduced(&self, terms: &[W]) -> bool {
        terms.iter().all(|&c| c.into() <= self.word_modulus().max())
    }
}

impl Numerators for Modulo<BigInt> {
    fn integer(a: &BigInt) -> BigInt {
        a.clone()
    }

    fn multiply_add(&self) -> impl Fn(&BigInt, &BigInt, &BigInt) -> BigInt {
        |a, b, c| {
            let mut sum = Sum::of(c);
            let mut out = BigInt::ZERO;
            sum.add_product(a, b);
            self.write(&mut sum, &mut out);
            out
        }
    }

    fn dot<'a>(&self, mut first: BigInt, pairs: impl Iterator<Item = [&'a BigInt; 2]>) -> BigInt {
        let mut sum = Sum::of(&first);
        pairs.for_each(|[a, b]| sum.add_product(a, b));
        self.write(&mut sum, &mut first);
        first
    }

    fn combine(&self, a: &mut [BigInt], b: &[BigInt], [s, t, u]: [&BigInt; 3]) {
        for (k, a) in a.iter_mut().enumerate() {
            let mut sum = Sum::default();
            sum.add_product(s, a);
            b.get(k).into_iter().for_each(|b| sum.add_product(t, b));
            b.get(k.wrapping_sub(1)).into_iter().for_each(|b| sum.add_product(u, b));
            self.write(&mut sum, a);
        }
    }

    fn are_reduced(&self, terms: &[BigInt]) -> bool {
        terms.iter().all(|c| self.is_reduced(c))
    }
}

impl Numerators for Integers {
    const INTEGERS: Option<IntegerCalls<Self>> = Some(IntegerCalls {
        value: horner::exact_value,
        shift: horner::exact_shift,
        interpolate: exact::interpolate,
        short_division: remainder::divide_words,
        gcd: exact::gcd,
        row: exact::row,
    });

    fn integer(a: &BigInt) -> BigInt {
        a.clone()
    }

    fn reciprocal(&self, a: &BigInt) -> Result<(BigInt, BigInt)> {
        if a.is_zero() { Err(Error::DivisionByZero) } else { Ok((a.signum(), a.abs())) }
    }

    fn cancel(terms: &mut [BigInt], denominator: &mut BigInt) -> Result<()> {
        if let [term] = terms {
            (*term, *denominator) = ring::coprime(term, denominator);
            return Ok(());
        }
        ring::cancel_content(terms, denominator)
    }

    #[inline]
    fn dot<'a>(&self, first: BigInt, pairs: impl Iterator<Item = [&'a BigInt; 2]>) -> BigInt {
        ring::dot(first, pairs)
    }
}
