//! The transform itself, on rows of coefficients mod z^L + 1.

use std::marker::PhantomData;

use crate::kernel::radix2::{self, Butterflies};

/// Sums and differences: all that the transform asks of its coefficients.
pub(super) trait Additive {
    type Value;

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn sub(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
}

/// The paper's two algorithms.
#[derive(Clone, Copy)]
pub(super) enum Decimation {
    /// Algorithm I: bit-reversed rows in.
    Time,
    /// Algorithm II: bit-reversed rows out.
    Frequency,
}

/// Transforms N rows of L terms with the root z^(2L/N), or with its inverse. N/2 divides L.
pub(super) fn transform<A: Additive>(
    data: &mut [A::Value],
    row_len: usize,
    decimation: Decimation,
    inverted: bool,
    additive: &A,
) {
    let mut rows: Vec<_> = data.chunks_exact_mut(row_len).collect();
    let mut root = Rotations { additive, step: 2 * row_len / rows.len(), inverted, rows: PhantomData };
    match decimation {
        Decimation::Time => radix2::dit(&mut rows, &mut root),
        Decimation::Frequency => radix2::dif(&mut rows, &mut root),
    }
}

/// The root z^step, or its inverse.
///
/// A power of z rotates a row and negates the terms that wrap. Exchanging sum and difference for
/// those terms absorbs the sign, so a butterfly is exactly 2L additions and no negation.
struct Rotations<'r, A: Additive> {
    additive: &'r A,
    step: usize,
    inverted: bool,
    rows: PhantomData<&'r mut [A::Value]>,
}

impl<A: Additive> Rotations<'_, A> {
    /// How far w^exponent rotates a row of `len` terms to the right. As z^−k = −z^(len − k), it
    /// negates the terms that wrap, or if inverted those that do not.
    fn distance(&self, exponent: usize, len: usize) -> usize {
        if self.inverted { len - exponent * self.step } else { exponent * self.step }
    }

    /// (a, b) ← (a + b, a − b), or with `negated` (a − b, a + b).
    #[inline(always)]
    fn combine(&self, a: &mut [A::Value], b: &mut [A::Value], negated: bool) {
        let pairs = a.iter_mut().zip(b);
        if negated {
            pairs.for_each(|(a, b)| (*a, *b) = (self.additive.sub(a, b), self.additive.add(a, b)));
        } else {
            pairs.for_each(|(a, b)| (*a, *b) = (self.additive.add(a, b), self.additive.sub(a, b)));
        }
    }

    /// (a, b) ← (a + b, a − b), or with `negated` (a + b, b − a).
    #[inline(always)]
    fn separate(&self, a: &mut [A::Value], b: &mut [A::Value], negated: bool) {
        if !negated {
            return self.combine(a, b, false);
        }
        a.iter_mut().zip(b).for_each(|(a, b)| (*a, *b) = (self.additive.add(a, b), self.additive.sub(b, a)));
    }
}

impl<'r, A: Additive> Butterflies for Rotations<'r, A> {
    type Element = &'r mut [A::Value];

    fn plain_butterfly(&mut self, a: &mut Self::Element, b: &mut Self::Element) {
        self.combine(a, b, false);
    }

    fn dit_butterfly(&mut self, a: &mut Self::Element, b: &mut Self::Element, exponent: usize) {
        let wrapped = self.distance(exponent, b.len());
        b.rotate_right(wrapped);
        self.combine(&mut a[..wrapped], &mut b[..wrapped], !self.inverted);
        self.combine(&mut a[wrapped..], &mut b[wrapped..], self.inverted);
    }

    fn dif_butterfly(&mut self, a: &mut Self::Element, b: &mut Self::Element, exponent: usize) {
        let staying = b.len() - self.distance(exponent, b.len());
        self.separate(&mut a[..staying], &mut b[..staying], self.inverted);
        self.separate(&mut a[staying..], &mut b[staying..], !self.inverted);
        b.rotate_left(staying);
    }
}
