//! Laurent polynomials whose terms are evenly spaced, so that x^k/(1 − x^k) takes n/k of them.

use num_integer::Integer;

use super::ring::SeriesRing;
use super::values::{Element, Vector};
use super::variable::Order;
use crate::error::Result;

/// Σ terms\[i\]·x^(order + i·stride), whose first and last terms are not zero.
#[derive(Clone, Debug, Default)]
pub struct Expansion {
    pub order: Order,
    /// Zero for fewer than two terms, as suits a gcd.
    pub stride: Order,
    pub terms: Vector,
}

impl Expansion {
    pub fn new(order: Order, stride: Order, mut terms: Vector, ring: &dyn SeriesRing) -> Self {
        let support = ring.support(&terms);
        if support.is_empty() {
            return Self::default();
        }
        let order = order + support.start as Order * stride;
        terms.keep(support);
        Self { order, stride: if terms.len() == 1 { 0 } else { stride }, terms }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The exponent of the last term.
    pub fn top(&self) -> Order {
        self.order + (self.terms.len() as Order - 1) * self.stride
    }

    /// Times x^count.
    pub fn shifted(self, count: Order) -> Self {
        Self { order: self.order + count, ..self }
    }

    /// Which of the terms is that of x^exponent, if any.
    pub fn place(&self, exponent: Order) -> Option<usize> {
        let distance = exponent - self.order;
        let (index, rest) = if self.stride <= 1 { (distance, 0) } else { distance.div_rem(&self.stride) };
        usize::try_from(index).ok().filter(|&index| rest == 0 && index < self.terms.len())
    }

    pub fn coefficient(&self, exponent: Order, ring: &dyn SeriesRing) -> Element {
        self.place(exponent).map_or_else(|| ring.zero(), |index| self.terms.at(index))
    }

    /// Where the terms fall among those of x^start, x^(start + step), …, which must include them all.
    pub fn places(&self, start: Order, step: Order) -> (usize, usize) {
        let index = |distance: Order| {
            usize::try_from(if step <= 1 { distance } else { distance / step }).unwrap_or(usize::MAX)
        };
        (index(self.order - start), index(self.stride).max(1))
    }

    /// The coefficients of x^start, x^(start + step), … as far as the last term, but at most `len`.
    pub fn dense(mut self, start: Order, step: Order, len: usize) -> Result<Vector> {
        if self.is_zero() {
            return Ok(self.terms);
        }
        let (first, spacing) = self.places(start, step);
        if (first, spacing) == (0, 1) {
            self.terms.truncate(len);
            return Ok(self.terms);
        }
        let end = first.saturating_add((self.terms.len() - 1).saturating_mul(spacing)).saturating_add(1);
        self.terms.spread(first, spacing, end.min(len))
    }

    /// [`Self::dense`], from the first term on.
    pub fn spaced(self, step: Order, len: usize) -> Result<Vector> {
        let start = self.order;
        self.dense(start, step, len)
    }
}
