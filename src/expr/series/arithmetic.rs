//! Sums, products and quotients of expansions.

use num_integer::Integer;

use super::expansion::Expansion;
use super::values::{Element, Vector};
use super::variable::Order;
use super::workspace::Workspace;
use crate::expr::error::{Result, refuse};

/// The entries a, b, c and d of the map from f to (a·f + b)/(c·f + d).
pub type Matrix = [Expansion; 4];

/// The gcd of the strides. It is nearly always 1, and a gcd of 128 bits is slow beside a short product.
fn common_step(f: &Expansion, g: &Expansion) -> Order {
    if f.stride == 1 || g.stride == 1 { 1 } else { f.stride.gcd(&g.stride) }
}

impl Workspace<'_> {
    pub fn one(&self) -> Expansion {
        Expansion::new(0, 0, self.ring.one().into(), self.ring)
    }

    /// `f` with orders that count whole powers of x; `what` names it.
    pub fn in_whole_powers(&self, f: Expansion, what: &str) -> Result<Expansion> {
        let r = self.variable.ramification;
        if r == 1 || f.is_zero() {
            return Ok(f);
        }
        let mut orders = (0..f.terms.len()).map(|index| (f.order + index as Order * f.stride, index));
        if let Some((order, _)) =
            orders.find(|&(order, index)| order % r != 0 && !self.ring.is_zero(&f.terms.at(index)))
        {
            refuse!(
                Undefined,
                "{what} has a term in {}, so it is not a power series",
                self.variable.power(order)
            );
        }
        let spacing = r / r.gcd(&f.stride);
        let len = f.terms.len().div_ceil(spacing as usize);
        let terms = self.ring.gather(&f.terms, len, &|index| Some(index * spacing as usize))?;
        Ok(Expansion::new(f.order / r, f.stride * spacing / r, terms, self.ring))
    }

    /// [`Self::in_whole_powers`] of a series that something is substituted into.
    pub fn in_x_alone(&self, f: Expansion, what: &str) -> Result<Expansion> {
        if self.variable.is_graded && (0..f.terms.len()).any(|index| f.terms.at(index).parts().len() > 1) {
            refuse!(Undefined, "{what} must not hold other variables here");
        }
        self.in_whole_powers(f, what)
    }

    /// Undoes [`Self::in_whole_powers`].
    pub fn ramified(&self, f: Expansion) -> Expansion {
        let r = self.variable.ramification;
        Expansion { order: f.order * r, stride: f.stride * r, ..f }
    }

    pub fn scaled(&self, mut f: Expansion, factor: &Element) -> Expansion {
        if self.ring.equals(factor, 1) {
            return f;
        }
        self.ring.scale(&mut f.terms, factor);
        Expansion::new(f.order, f.stride, f.terms, self.ring)
    }

    pub fn add(&self, mut parts: Vec<Expansion>) -> Result<Expansion> {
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
        let mut sums = Vector::default();
        self.ring.resize(&mut sums, self.length(top - order + 1, step)?)?;
        for part in parts {
            let (first, spacing) = part.places(order, step);
            self.ring.add_spaced(&mut sums, first, spacing, &part.terms);
        }
        Ok(Expansion::new(order, step, sums, self.ring))
    }

    /// f·g mod x^need.
    pub fn mul(&self, f: Expansion, g: Expansion, need: Order) -> Result<Expansion> {
        let order = f.order + g.order;
        let step = common_step(&f, &g);
        if f.is_zero() || g.is_zero() || order >= need {
            return Ok(Expansion::default());
        }
        let len = self.length(need.min(f.top() + g.top() + 1) - order, step)?;
        let mut f = f.spaced(step, len)?;
        let mut g = g.spaced(step, len)?;
        if f.len() == 1 {
            std::mem::swap(&mut f, &mut g);
        }
        if g.len() == 1 {
            return Ok(self.scaled(Expansion::new(order, step, f, self.ring), &g.at(0)));
        }
        Ok(Expansion::new(order, step, self.ring.mul_truncated(&f, &g, len)?, self.ring))
    }

    /// The product mod x^need, which is the left map after the right one.
    pub fn mul_matrices(&self, [a, b, c, d]: Matrix, [e, f, g, h]: Matrix, need: Order) -> Result<Matrix> {
        let dot = |a: &Expansion, b: &Expansion, c: &Expansion, d: &Expansion| {
            self.add(vec![self.mul(a.clone(), b.clone(), need)?, self.mul(c.clone(), d.clone(), need)?])
        };
        Ok([dot(&a, &e, &b, &g)?, dot(&a, &f, &b, &h)?, dot(&c, &e, &d, &g)?, dot(&c, &f, &d, &h)?])
    }

    /// f/g mod x^need, where g is not zero.
    pub fn div(&self, f: Expansion, g: Expansion, need: Order) -> Result<Expansion> {
        let order = f.order - g.order;
        let step = common_step(&f, &g);
        if f.is_zero() || order >= need {
            return Ok(Expansion::default());
        }
        let first = g.terms.at(0);
        if self.divides_exactly(&first) {
            let len = self.length(need - order, step)?;
            let quotient = self.exact_quotient(f.spaced(step, len)?, &g.spaced(step, len)?, len)?;
            return Ok(Expansion::new(order, step, quotient, self.ring));
        }
        if g.terms.len() == 1 {
            let inverse = self.ring.inverse(&first)?.into();
            return self.mul(f, Expansion { order: -g.order, stride: 0, terms: inverse }, need);
        }
        let len = self.length(need - order, step)?;
        let quotient = self.ring.div(&f.spaced(step, len)?, &g.spaced(step, len)?, len)?;
        Ok(Expansion::new(order, step, quotient, self.ring))
    }
}
