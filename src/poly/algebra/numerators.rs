//! What the algorithms need from a ring of numerators, beyond its arithmetic.

#![allow(private_interfaces, reason = "no other crate can name this trait")]

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::products::WordCalls;
use crate::error::{Error, Result};
use crate::kernel::schoolbook;
use crate::modular::Word;
use crate::poly::Multiply;
use crate::poly::pointwise::Pointwise;
use crate::ring::{self, Integers, Modulo, Ring};
use crate::spectral::WordPlan;

/// The integers, standing for Z and Q alike, or the integers mod m.
pub trait Numerators: Ring + Multiply {
    /// Whether numbers grow, and division makes denominators.
    const EXACT: bool = false;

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
}

impl Numerators for Modulo<BigInt> {
    fn integer(a: &BigInt) -> BigInt {
        a.clone()
    }

    fn dot<'a>(&self, first: BigInt, pairs: impl Iterator<Item = [&'a BigInt; 2]>) -> BigInt {
        self.reduce(&Integers.dot(first, pairs))
    }
}

impl Numerators for Integers {
    const EXACT: bool = true;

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

    fn dot<'a>(&self, first: BigInt, pairs: impl Iterator<Item = [&'a BigInt; 2]>) -> BigInt {
        pairs.fold(first, |sum, [a, b]| match (a.magnitude().is_one(), a.is_negative()) {
            (true, false) => sum + b,
            (true, true) => sum - b,
            (false, _) => sum + self.mul(a, b),
        })
    }
}
