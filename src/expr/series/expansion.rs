//! Laurent polynomials whose terms are evenly spaced, so that x^k/(1 − x^k) takes n/k of them.

use num_integer::Integer;

use super::ring::SeriesRing;
use super::variable::Order;
use super::workspace::Workspace;
use crate::expr::error::{Result, refuse};
use crate::memory::SeriesOperation;
use crate::ring::Coefficients;
use crate::{poly, series};

/// Σ terms\[i\]·x^(order + i·stride), whose first and last terms are not zero.
#[derive(Clone, Debug, Default)]
pub struct Expansion<E> {
    pub order: Order,
    /// Zero for fewer than two terms, as suits a gcd.
    pub stride: Order,
    pub terms: Vec<E>,
}

impl<E: Clone + Default> Expansion<E> {
    pub fn new<R: SeriesRing<Element = E>>(order: Order, stride: Order, mut terms: Vec<E>, ring: &R) -> Self {
        let Some(last) = terms.iter().rposition(|c| !ring.is_zero(c)) else { return Self::default() };
        terms.truncate(last + 1);
        let first = terms.iter().position(|c| !ring.is_zero(c)).unwrap_or(last);
        terms.drain(..first);
        Self { order: order + first as Order * stride, stride: if first == last { 0 } else { stride }, terms }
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

    pub fn coefficient(&self, exponent: Order) -> E {
        let (index, rest) = (exponent - self.order).div_rem(&self.stride.max(1));
        usize::try_from(index)
            .ok()
            .filter(|_| rest == 0)
            .and_then(|i| self.terms.get(i))
            .cloned()
            .unwrap_or_default()
    }

    /// Where the terms fall among those of x^start, x^(start + step), …, which must include them all.
    fn places(&self, start: Order, step: Order) -> (usize, usize) {
        let index = |distance: Order| usize::try_from(distance / step.max(1)).unwrap_or(usize::MAX);
        (index(self.order - start), index(self.stride).max(1))
    }

    /// The coefficients of x^start, x^(start + step), … as far as the last term, but at most `len`.
    pub fn dense(mut self, start: Order, step: Order, len: usize) -> Vec<E> {
        if self.is_zero() {
            return Vec::new();
        }
        let (first, spacing) = self.places(start, step);
        if (first, spacing) == (0, 1) {
            self.terms.truncate(len);
            return self.terms;
        }
        let end = first.saturating_add((self.terms.len() - 1).saturating_mul(spacing)).saturating_add(1);
        let mut dense = vec![E::default(); end.min(len)];
        dense.iter_mut().skip(first).step_by(spacing).zip(self.terms).for_each(|(slot, c)| *slot = c);
        dense
    }

    /// [`Self::dense`], from the first term on.
    pub fn spaced(self, step: Order, len: usize) -> Vec<E> {
        let start = self.order;
        self.dense(start, step, len)
    }
}

pub type Terms<R> = Expansion<<R as Coefficients>::Element>;

impl<R: SeriesRing> Workspace<'_, R> {
    pub fn one(&self) -> Terms<R> {
        Expansion::new(0, 0, vec![self.ring.one()], self.ring)
    }

    /// `f` with orders that count whole powers of x; `what` names it.
    pub fn in_whole_powers(&self, f: Terms<R>, what: &str) -> Result<Terms<R>> {
        let r = self.variable.ramification;
        if r == 1 || f.is_zero() {
            return Ok(f);
        }
        let orders = (0..).map(|i| f.order + i * f.stride);
        if let Some((order, _)) =
            orders.zip(&f.terms).find(|(order, c)| order % r != 0 && !self.ring.is_zero(c))
        {
            refuse!(
                Undefined,
                "{what} has a term in {}, so it is not a power series",
                self.variable.power(order)
            );
        }
        let spacing = r / r.gcd(&f.stride);
        let terms = f.terms.into_iter().step_by(spacing as usize).collect();
        Ok(Expansion::new(f.order / r, f.stride * spacing / r, terms, self.ring))
    }

    /// [`Self::in_whole_powers`] of a series that something is substituted into.
    pub fn in_x_alone(&self, f: Terms<R>, what: &str) -> Result<Terms<R>> {
        if self.variable.is_graded && f.terms.iter().any(|c| R::parts(c).len() > 1) {
            refuse!(Undefined, "{what} must not hold other variables here");
        }
        self.in_whole_powers(f, what)
    }

    /// Undoes [`Self::in_whole_powers`].
    pub fn ramified(&self, f: Terms<R>) -> Terms<R> {
        let r = self.variable.ramification;
        Expansion { order: f.order * r, stride: f.stride * r, ..f }
    }

    pub fn scaled(&self, f: Terms<R>, factor: &R::Element) -> Terms<R> {
        if self.ring.equals(factor, 1) {
            return f;
        }
        let terms = f.terms.iter().map(|c| self.ring.mul(c, factor)).collect();
        Expansion::new(f.order, f.stride, terms, self.ring)
    }

    pub fn add(&self, mut parts: Vec<Terms<R>>) -> Result<Terms<R>> {
        parts.retain(|part| !part.is_zero());
        if parts.len() <= 1 {
            return Ok(parts.pop().unwrap_or_default());
        }
        let (order, top) = parts
            .iter()
            .fold((Order::MAX, Order::MIN), |(low, high), part| (low.min(part.order), high.max(part.top())));
        let step = parts.iter().fold(0, |step: Order, part| match step {
            1 => 1,
            _ => step.gcd(&part.stride).gcd(&(part.order - order)),
        });
        let mut sums = vec![self.ring.zero(); self.length(top - order + 1, step, SeriesOperation::Termwise)?];
        for part in parts {
            let (first, spacing) = part.places(order, step);
            for (sum, c) in sums[first..].iter_mut().step_by(spacing).zip(&part.terms) {
                *sum = self.ring.add(sum, c);
            }
        }
        Ok(Expansion::new(order, step, sums, self.ring))
    }

    /// f·g mod x^need.
    pub fn mul(&self, f: Terms<R>, g: Terms<R>, need: Order) -> Result<Terms<R>> {
        let (order, step) = (f.order + g.order, f.stride.gcd(&g.stride));
        if f.is_zero() || g.is_zero() || order >= need {
            return Ok(Expansion::default());
        }
        let len = self.length(need.min(f.top() + g.top() + 1) - order, step, SeriesOperation::Product)?;
        let (mut f, mut g) = (f.spaced(step, len), g.spaced(step, len));
        if f.len() == 1 {
            std::mem::swap(&mut f, &mut g);
        }
        if let [factor] = &g[..] {
            return Ok(self.scaled(Expansion::new(order, step, f, self.ring), factor));
        }
        Ok(Expansion::new(order, step, poly::mul_truncated(&f, &g, len, self.ring)?, self.ring))
    }

    /// f/g mod x^need, where g is not zero.
    pub fn div(&self, f: Terms<R>, g: Terms<R>, need: Order) -> Result<Terms<R>> {
        let (order, step) = (f.order - g.order, f.stride.gcd(&g.stride));
        if f.is_zero() || order >= need {
            return Ok(Expansion::default());
        }
        if self.divides_exactly(&g.terms[0]) {
            let len = self.length(need - order, step, SeriesOperation::Function)?;
            let quotient = self.exact_quotient(f.spaced(step, len), &g.spaced(step, len), len)?;
            return Ok(Expansion::new(order, step, quotient, self.ring));
        }
        if let [divisor] = &g.terms[..] {
            let inverse = vec![self.ring.div(&self.ring.one(), divisor)?];
            return self.mul(f, Expansion { order: -g.order, stride: 0, terms: inverse }, need);
        }
        let len = self.length(need - order, step, SeriesOperation::Function)?;
        let quotient = series::div(&f.spaced(step, len), &g.spaced(step, len), len, self.ring)?;
        Ok(Expansion::new(order, step, quotient, self.ring))
    }
}
