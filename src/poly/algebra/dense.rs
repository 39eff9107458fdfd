//! The working form of a polynomial or a truncated series.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::One;

use super::Numerators;
use crate::error::{Result, announce, collect, or_abort, out_of_memory, reserved};
use crate::ring::{coprime, exact_quotient, zeros};
use crate::{int, poly};

/// Reduced numerators over a positive common denominator. Missing terms are zero, so a result may
/// be shorter than the terms asked for. A number is a polynomial of one term.
#[derive(Debug)]
pub struct Dense<'r, R: Numerators> {
    pub(crate) ring: &'r R,
    pub(crate) terms: Vec<R::Element>,
    pub(crate) denominator: BigInt,
}

/// A copy may be a large share of a job's memory, so it meets checkpoints.
impl<R: Numerators> Clone for Dense<'_, R> {
    fn clone(&self) -> Self {
        self.with_terms(or_abort(collect(self.len(), self.terms.iter().cloned())))
    }
}

impl<'r, R: Numerators> Dense<'r, R> {
    pub(crate) fn new(ring: &'r R, terms: Vec<R::Element>) -> Self {
        Self { ring, terms, denominator: BigInt::one() }
    }

    pub(crate) fn number(ring: &'r R, value: i128) -> Self {
        Self::new(ring, vec![ring.element(value)])
    }

    /// The number 1/value.
    pub(crate) fn reciprocal(ring: &'r R, value: &BigInt) -> Result<Self> {
        let (numerator, denominator) = ring.reciprocal(&ring.big_element(value))?;
        Ok(Self { ring, terms: vec![numerator], denominator })
    }

    /// Other numerators over the same denominator.
    pub(crate) fn with_terms(&self, terms: Vec<R::Element>) -> Self {
        Self { ring: self.ring, terms, denominator: self.denominator.clone() }
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    /// The numerator of a term.
    pub(crate) fn term(&self, index: usize) -> R::Element {
        self.terms.get(index).cloned().unwrap_or_default()
    }

    /// The indices and numerators of the terms that are not zero.
    pub(crate) fn support(&self) -> impl Iterator<Item = (usize, &R::Element)> {
        self.terms.iter().enumerate().filter(|(_, c)| !self.ring.is_zero(c))
    }

    /// The size of the largest numerator, or of the denominator if that is larger.
    pub(crate) fn bits(&self) -> u64 {
        self.terms.iter().map(|c| R::integer(c).bits()).fold(self.denominator.bits(), u64::max)
    }

    /// The same polynomial over its least denominator.
    pub(crate) fn cancelled(mut self) -> Result<Self> {
        if !self.denominator.is_one() {
            R::cancel(&mut self.terms, &mut self.denominator)?;
        }
        Ok(self)
    }

    /// A run of terms, moved down to start at x^0.
    pub(crate) fn part(&self, range: Range<usize>) -> Result<Self> {
        let run = &self.terms[range.start.min(self.len())..range.end.min(self.len())];
        let part = self.with_terms(collect(run.len(), run.iter().cloned())?);
        if run.len() == self.len() { Ok(part) } else { part.cancelled() }
    }

    /// The first `n` terms, copied only if there are more.
    pub(crate) fn prefix(&self, n: usize) -> Result<Cow<'_, Self>> {
        Ok(if self.len() <= n { Cow::Borrowed(self) } else { Cow::Owned(self.part(0..n)?) })
    }

    /// Cut or padded to exactly `n` terms.
    pub(crate) fn resized(mut self, n: usize) -> Result<Self> {
        let missing = n.saturating_sub(self.len());
        announce::<R::Element>(missing.saturating_sub(self.terms.capacity() - self.len()));
        self.terms.try_reserve_exact(missing).map_err(|_| out_of_memory::<R::Element>(n))?;
        self.terms.resize(n, self.ring.zero());
        Ok(self)
    }

    /// Without trailing zeros.
    pub(crate) fn trimmed(mut self) -> Self {
        self.terms.truncate(super::trimmed(&self.terms, self.ring).len());
        self
    }

    pub(crate) fn reversed(mut self) -> Self {
        self.terms.reverse();
        self
    }

    /// Times x^count.
    pub(crate) fn shifted(self, count: usize) -> Result<Self> {
        let len = self.len().saturating_add(count);
        let mut shifted = self.resized(len)?;
        shifted.terms.rotate_right(count);
        Ok(shifted)
    }

    /// With x^step for x.
    pub(crate) fn spread(self, step: usize) -> Result<Self> {
        if step == 1 || self.len() <= 1 {
            return Ok(self);
        }
        let mut terms = zeros((self.len() - 1).saturating_mul(step).saturating_add(1))?;
        terms.iter_mut().step_by(step).zip(self.terms).for_each(|(slot, c)| *slot = c);
        Ok(Self { terms, ..self })
    }

    /// The terms of even index for parity 0, and of odd index for 1.
    pub(crate) fn half(&self, parity: usize) -> Self {
        self.with_terms(or_abort(collect(
            self.len().div_ceil(2),
            self.terms.iter().skip(parity).step_by(2).cloned(),
        )))
    }

    /// Changes each numerator, given its index.
    pub(crate) fn mapped(mut self, mut change: impl FnMut(usize, &R::Element) -> R::Element) -> Self {
        self.terms.iter_mut().enumerate().for_each(|(k, c)| *c = change(k, c));
        self
    }

    pub(crate) fn negated(mut self) -> Self {
        let ring = self.ring;
        let Some(calls) = R::TRANSFORMS else { return self.mapped(|_, c| ring.neg(c)) };
        (calls.negate)(calls.pointwise(ring), &mut self.terms);
        self
    }

    /// Each numerator times the matching one of reduced `factors`.
    pub(crate) fn times_each(mut self, factors: &[R::Element]) -> Self {
        let (ring, factors) = (self.ring, &factors[..self.len()]);
        let Some(calls) = R::TRANSFORMS else { return self.mapped(|k, c| ring.mul(c, &factors[k])) };
        (calls.mul_entries)(calls.pointwise(ring), &mut self.terms, factors);
        self
    }

    /// θf = x·f′: each term times its index.
    pub(crate) fn theta(mut self) -> Self {
        let ring = self.ring;
        match R::TRANSFORMS {
            Some(calls) if self.len() as u128 <= (calls.modulus)(ring).get() => {
                (calls.mul_indices)(calls.pointwise(ring), &mut self.terms);
                self
            }
            _ => self.mapped(|k, c| ring.mul(c, &ring.element(k as i128))),
        }
    }

    pub(crate) fn derivative(self) -> Self {
        let mut theta = self.theta();
        theta.terms.drain(..theta.len().min(1));
        theta
    }

    fn times_numerator(self, factor: &R::Element) -> Self {
        let (multiply_add, zero) = (self.ring.multiply_add(), self.ring.zero());
        if *factor == self.ring.one() { self } else { self.mapped(|_, c| multiply_add(c, factor, &zero)) }
    }

    pub(crate) fn times_integer(self, factor: &BigInt) -> Self {
        let factor = self.ring.big_element(factor);
        self.times_numerator(&factor)
    }

    /// The denominator of a product.
    fn denominator_with(&self, other: &Self) -> BigInt {
        if R::EXACT { int::mul(&self.denominator, &other.denominator) } else { BigInt::one() }
    }

    /// Times the constant term of `number`.
    pub(crate) fn times(self, number: &Self) -> Result<Self> {
        let mut product = self.times_numerator(&number.term(0));
        product.denominator = product.denominator_with(number);
        product.cancelled()
    }

    /// The number by which to multiply so that the constant term becomes 1.
    pub(crate) fn normalizer(&self) -> Result<Self> {
        let (numerator, denominator) = self.ring.reciprocal(&self.term(0))?;
        Self { ring: self.ring, terms: vec![numerator], denominator }
            .times_integer(&self.denominator)
            .cancelled()
    }

    /// The number by which to multiply so that the last term becomes 1.
    pub(crate) fn leading_normalizer(&self) -> Result<Self> {
        self.with_terms(Vec::from_iter(self.terms.last().cloned())).normalizer()
    }

    /// Scaled so that the last term, if there is any, is 1.
    pub(crate) fn monic(self) -> Result<Self> {
        if self.len() == 0 {
            return Ok(self);
        }
        let normalizer = self.leading_normalizer()?;
        self.times(&normalizer)
    }

    /// The same polynomial, with numerators and denominator multiplied by `factor`.
    fn expanded(mut self, factor: &BigInt) -> Self {
        self.denominator = int::mul(&self.denominator, factor);
        self.times_integer(factor)
    }

    /// Both polynomials over one denominator.
    pub(crate) fn aligned(self, other: Self) -> (Self, Self) {
        if !R::EXACT || self.denominator == other.denominator {
            return (self, other);
        }
        let (own, others) = coprime(&self.denominator, &other.denominator);
        (self.expanded(&others), other.expanded(&own))
    }

    /// self ± x^offset·other.
    fn accumulated(self, offset: usize, other: Self, subtract: bool) -> Result<Self> {
        let (ring, len) = (self.ring, self.len().max(offset + other.len()));
        let (sum, other) = self.aligned(other);
        let mut sum = sum.resized(len)?;
        let (a, b) = (&mut sum.terms[offset..], &other.terms);
        match R::TRANSFORMS {
            Some(calls) => (calls.accumulate)(calls.pointwise(ring), a, b, subtract),
            None if subtract => a.iter_mut().zip(b).for_each(|(a, b)| ring.sub_assign(a, b)),
            None => a.iter_mut().zip(b).for_each(|(a, b)| ring.add_assign(a, b)),
        }
        Ok(sum)
    }

    /// self + x^offset·other.
    pub(crate) fn plus_at(self, offset: usize, other: Self) -> Result<Self> {
        self.accumulated(offset, other, false)
    }

    pub(crate) fn plus(self, other: Self) -> Result<Self> {
        if self.len() < other.len() { other.plus_at(0, self) } else { self.plus_at(0, other) }
    }

    pub(crate) fn minus(self, other: Self) -> Result<Self> {
        self.accumulated(0, other, true)
    }

    /// The `n` terms made of `blocks`, one every `size` terms.
    pub(crate) fn joined(ring: &'r R, blocks: Vec<Self>, size: usize, n: usize) -> Result<Self> {
        if !R::EXACT {
            let mut terms = reserved(n)?;
            for block in blocks {
                terms.append(&mut block.resized(size.min(n - terms.len()))?.terms);
            }
            return Ok(Self::new(ring, terms));
        }
        let denominator = blocks
            .iter()
            .rfold(BigInt::one(), |common, block| int::mul(&common, &coprime(&common, &block.denominator).1));
        let mut terms = zeros(n)?;
        for (room, block) in terms.chunks_mut(size).zip(blocks) {
            let factor = exact_quotient(&denominator, &block.denominator);
            room.iter_mut().zip(block.times_integer(&factor).terms).for_each(|(slot, c)| *slot = c);
        }
        Ok(Self { ring, terms, denominator })
    }

    /// A run of terms of the product, with its denominator left as it comes.
    pub(crate) fn mul_uncancelled(&self, other: &Self, range: Range<usize>) -> Result<Self> {
        let full = poly::Product::Full.terms(self.len(), other.len());
        let range = range.start.min(full)..range.end.min(full);
        let terms = poly::mul_middle(&self.terms, &other.terms, range, self.ring)?;
        Ok(Self { ring: self.ring, terms, denominator: self.denominator_with(other) })
    }

    /// A run of terms of the product.
    pub(crate) fn mul_part(&self, other: &Self, range: Range<usize>) -> Result<Self> {
        self.mul_uncancelled(other, range)?.cancelled()
    }

    /// The product mod x^n.
    pub(crate) fn mul(&self, other: &Self, n: usize) -> Result<Self> {
        self.mul_part(other, 0..n)
    }
}
