//! A series not yet expanded, and the rules by which simple ones combine.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::binomials::Binomials;
use super::expansion::Expansion;
use super::ring::SeriesRing;
use super::values::{Element, Vector};
use super::variable::{FARTHEST, Order};
use crate::error::make_room;
use crate::expr::error::{Result, refuse};
use crate::expr::syntax::{Fraction, OfSeries};

pub struct Node<'a> {
    /// The byte of the formula that its errors point at.
    pub offset: usize,
    /// No term is of lower order. It is the node's valuation if the term of this order is a unit.
    pub least: Order,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    /// A number times x^least times the binomials.
    Factored(Element, Binomials),
    /// The terms of a list from x^least on, and the order of x.
    Given(&'a [Fraction], Order),
    /// The terms of an unknown from x^0 on. Nothing may rely on its being a polynomial.
    Trial(Rc<Vector>),
    Polynomial(Expansion),
    /// O(x^least).
    Unknown,
    Sum(Vec<Node<'a>>),
    Product(Vec<Node<'a>>),
    /// The divisor is of known valuation.
    Quotient(Box<[Node<'a>; 2]>),
    /// The exponent is positive.
    Power(Box<Node<'a>>, BigInt),
    /// Any power of a base of known valuation, scaled to start with 1.
    UnitPower(Box<Node<'a>>, Fraction),
    /// A function of a series with the constant term that it needs.
    Function(OfSeries, Box<Node<'a>>),
    /// An outer series with no pole, and an inner one that starts after x^0.
    Composition(Box<[Node<'a>; 2]>),
    /// A sum whose terms share a growing product: each has the next factors of that, and its own factor.
    Running(Vec<[Node<'a>; 2]>),
    /// The end of a long range: builds the terms that matter mod x^order.
    Deferred(Box<dyn Fn(Order) -> Result<Node<'a>> + 'a>),
}

/// Bounds on a rational function: its numerator ends by x^top, over a denominator that starts at x^0.
#[derive(Clone, Copy)]
pub struct Degrees {
    pub top: Order,
    pub denominator: Order,
}

impl Degrees {
    pub fn polynomial(top: Order) -> Self {
        Self { top, denominator: 0 }
    }

    fn new(top: Order, denominator: Order) -> Option<Self> {
        (top.abs().max(denominator) <= FARTHEST).then_some(Self { top, denominator })
    }

    fn plus(self, other: Self) -> Option<Self> {
        let top = (self.top + other.denominator).max(other.top + self.denominator);
        Self::new(top, self.denominator + other.denominator)
    }

    fn times(self, other: Self) -> Option<Self> {
        Self::new(self.top + other.top, self.denominator + other.denominator)
    }

    /// Those of the power, where the numerator starts exactly at x^least if the exponent is negative.
    fn power(self, least: Order, exponent: &BigInt) -> Option<Self> {
        let (top, denominator) = match exponent.is_negative() {
            true => (self.denominator - least, self.top - least),
            false => (self.top, self.denominator),
        };
        let count = exponent.magnitude().to_i128()?;
        Self::new(top.checked_mul(count)?, denominator.checked_mul(count)?)
    }

    pub fn of_binomials(order: Order, factors: &Binomials) -> Option<Self> {
        factors.shapes().try_fold(Self::polynomial(order), |total, (degree, exponent)| {
            let exponent = exponent.is_integer().then_some(exponent.numer())?;
            total.times(Self::polynomial(degree as Order).power(0, exponent)?)
        })
    }
}

impl<'a> Node<'a> {
    /// A node whose order is within bounds. What starts too late to matter is left unknown.
    pub fn new(offset: usize, least: Order, form: Form<'a>) -> Result<Self> {
        if least < -FARTHEST {
            refuse!(
                TooLarge,
                "the exponent is too large: the order of this pole is over 2^{}",
                FARTHEST.ilog2()
            );
        }
        Ok(if least > FARTHEST {
            Self { offset, least: FARTHEST, form: Form::Unknown }
        } else {
            Self { offset, least, form }
        })
    }

    pub fn monomial(offset: usize, coefficient: Element, order: Order) -> Self {
        Self { offset, least: order, form: Form::Factored(coefficient, Binomials::NONE) }
    }

    /// The same series, known to have no term below x^order.
    pub fn at_least(self, order: Order) -> Self {
        // Most forms rely on their own bound, but a sum does not.
        if self.least >= order {
            self
        } else {
            Self { offset: self.offset, least: order, form: Form::Sum(vec![self]) }
        }
    }

    pub fn as_monomial(&self) -> Option<&Element> {
        match &self.form {
            Form::Factored(coefficient, factors) if factors.is_empty() => Some(coefficient),
            _ => None,
        }
    }

    /// `None` unless this is plainly a rational function.
    pub fn degrees(&self) -> Option<Degrees> {
        match &self.form {
            Form::Factored(_, factors) => Degrees::of_binomials(self.least, factors),
            Form::Given(terms, step) => {
                Some(Degrees::polynomial(self.least + (terms.len() as Order - 1) * step))
            }
            Form::Polynomial(f) => Some(Degrees::polynomial(f.top())),
            Form::Sum(parts) => {
                parts.iter().try_fold(Degrees::polynomial(self.least), |sum, part| sum.plus(part.degrees()?))
            }
            Form::Product(parts) => {
                parts.iter().try_fold(Degrees::polynomial(0), |all, part| all.times(part.degrees()?))
            }
            Form::Running(terms) => {
                let mut inwards = terms.iter().rev();
                let [step, own] = inwards.next()?;
                inwards.try_fold(step.degrees()?.times(own.degrees()?)?, |later, [step, own]| {
                    step.degrees()?.times(own.degrees()?.plus(later)?)
                })
            }
            Form::Quotient(pair) => {
                pair[0].degrees()?.times(pair[1].degrees()?.power(pair[1].least, &(-1).into())?)
            }
            Form::Power(base, exponent) => base.degrees()?.power(base.least, exponent),
            Form::UnitPower(base, exponent) if exponent.is_integer() => {
                base.degrees()?.power(base.least, exponent.numer())
            }
            _ => None,
        }
    }
}

/// A product, gathered factor by factor.
pub struct Factors<'a> {
    scale: Element,
    order: Order,
    binomials: Binomials,
    others: Vec<Node<'a>>,
}

impl<'a> Factors<'a> {
    pub fn new(ring: &dyn SeriesRing) -> Self {
        Self { scale: ring.one(), order: 0, binomials: Binomials::NONE, others: Vec::new() }
    }

    pub fn push(&mut self, factor: Node<'a>, ring: &dyn SeriesRing) {
        let Form::Factored(scale, binomials) = factor.form else {
            return make_room(&mut self.others, 1).push(factor);
        };
        self.scale = ring.mul(&self.scale, &scale);
        self.order += factor.least;
        self.binomials.append(binomials);
    }

    pub fn finish(mut self, offset: usize, ring: &dyn SeriesRing) -> Result<Node<'a>> {
        let is_one = self.order == 0 && self.binomials.is_empty() && ring.equals(&self.scale, 1);
        if !is_one || self.others.is_empty() {
            let factored = Node::new(offset, self.order, Form::Factored(self.scale, self.binomials))?;
            if self.others.is_empty() {
                return Ok(factored);
            }
            self.others.push(factored);
        }
        match self.others.len() {
            1 => Ok(self.others.remove(0)),
            _ => Node::new(
                offset,
                self.others.iter().map(|factor| factor.least).sum(),
                Form::Product(self.others),
            ),
        }
    }
}

impl<'a> Node<'a> {
    pub fn product(
        offset: usize,
        parts: impl IntoIterator<Item = Self>,
        ring: &dyn SeriesRing,
    ) -> Result<Self> {
        let mut factors = Factors::new(ring);
        parts.into_iter().for_each(|part| factors.push(part, ring));
        factors.finish(offset, ring)
    }

    /// The divisors are of known valuation.
    pub fn quotient(offset: usize, above: Self, below: Vec<Self>, ring: &dyn SeriesRing) -> Result<Self> {
        if below.is_empty() {
            return Ok(above);
        }
        let below = Self::product(offset, below, ring)?;
        if [&above, &below].iter().any(|part| part.least == FARTHEST) {
            refuse!(TooLarge, "the exponents in this quotient are too large");
        }
        Self::new(offset, above.least - below.least, Form::Quotient(Box::new([above, below])))
    }

    /// The sum. Two single terms make a binomial, which products and powers then keep in factored form.
    pub fn sum(offset: usize, mut parts: Vec<Self>, ring: &dyn SeriesRing) -> Self {
        if let [a, b] = &parts[..]
            && let (low, high) = if a.least <= b.least { (a, b) } else { (b, a) }
            && let (Some(first), Some(second)) = (low.as_monomial(), high.as_monomial())
            && let Ok(degree) = usize::try_from(high.least - low.least)
        {
            if degree == 0 {
                return Node::monomial(offset, ring.add(first, second), low.least);
            }
            if ring.equals(first, 1) || ring.equals(first, -1) {
                let binomial = Binomials::one_plus(ring.mul(first, second), degree);
                return Node { offset, least: low.least, form: Form::Factored(first.clone(), binomial) };
            }
        }
        match parts.iter().map(|part| part.least).min() {
            None => Node::monomial(offset, ring.zero(), 0),
            Some(_) if parts.len() == 1 => parts.remove(0),
            Some(least) => Node { offset, least, form: Form::Sum(parts) },
        }
    }

    pub fn negated(mut self, offset: usize, ring: &dyn SeriesRing) -> Result<Self> {
        if let Form::Factored(scale, _) = &mut self.form {
            *scale = ring.neg(scale);
            return Ok(self);
        }
        Self::product(offset, [Self::monomial(offset, ring.element(-1), 0), self], ring)
    }
}
