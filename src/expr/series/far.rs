//! Rational functions as fractions: their sums, and one coefficient arbitrarily far out.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::expansion::Terms;
use super::node::{Degrees, Form, NodeIn};
use super::ring::SeriesRing;
use super::variable::{FARTHEST, Order};
use super::workspace::Workspace;
use crate::expr::error::{Error, ErrorKind, Remedy, Result};
use crate::expr::fold::ProductTree;
use crate::memory::SeriesOperation;
use crate::poly;
use crate::series::Binomial;

/// More than any degree that `Node::degrees` admits.
const WHOLE: Order = 4 * FARTHEST;

/// Halving the index beats expanding where the index is this many times the degrees.
const FAR: Order = 16;

impl<'a, R: SeriesRing> Workspace<'_, R> {
    /// The coefficient of x^index in a series with no pole.
    pub fn coefficient(&self, node: &NodeIn<'a, R>, index: &BigInt) -> Result<R::Element> {
        let is_far = |degrees: Degrees| {
            *index > (node.least + FAR * (degrees.top - node.least + degrees.denominator)).into()
        };
        let is_rational = node.degrees().is_some();
        if node.degrees().is_some_and(is_far) {
            return self.far_coefficient(node, index);
        }
        let advised = |error: Error| match error.is_of_size() && !is_rational {
            true => error.advise("only for a rational function can the terms before this one be skipped"),
            false => error,
        };
        let Some(index) = index.to_i128().filter(|&index| index < FARTHEST) else {
            return Err(advised(Error::new(ErrorKind::TooLarge, "the index is too large for this series")));
        };
        self.in_stages(node, index + 1, |expansion, _| Ok(expansion.coefficient(index))).map_err(advised)
    }

    fn far_coefficient(&self, node: &NodeIn<'a, R>, index: &BigInt) -> Result<R::Element> {
        let Degrees { top, denominator } = node.degrees().expect("a rational function");
        if denominator == 0 && *index > top.into() {
            return Ok(self.ring.zero());
        }
        let (p, q) = self.fraction(node)?;
        let step = p.stride.gcd(&q.stride).max(1);
        let (index, rest) = (index - p.order).div_rem(&step.into());
        if p.is_zero() || index.is_negative() || !rest.is_zero() {
            return Ok(self.ring.zero());
        }
        let len = self.length((p.top() - p.order).max(q.top()) + 1, step, SeriesOperation::Function)?;
        let (p, q) = (p.spaced(step, len), q.spaced(step, len));
        if R::EXACT {
            self.check_growth(&p, &q, index.magnitude())?;
        }
        poly::rational_coefficient(&p, &q, index.magnitude(), self.ring)
            .map_err(|error| for_residues(error.into()))
    }

    /// Refuses coefficients that grow exponentially past the memory, going by two early ones.
    fn check_growth(&self, p: &[R::Element], q: &[R::Element], index: &BigUint) -> Result<()> {
        let early = 840 * q.len() as u64;
        if *index < BigUint::from(early) << 10 {
            return Ok(());
        }
        let bytes =
            |k: u64| poly::rational_coefficient(p, q, &k.into(), self.ring).map(|c| R::bytes(&c) as f64);
        let (base, first, second) = (R::bytes(&self.ring.zero()) as f64, bytes(early)?, bytes(2 * early)?);
        if second - base < 1.5 * (first - base) + 16.0 {
            return Ok(());
        }
        let expected = (second - first) * index.to_f64().unwrap_or(f64::MAX) / early as f64;
        self.allow("the exact coefficient", 2.0 * expected).map_err(for_residues)
    }

    /// The sum mod x^need of one or more rational functions.
    pub fn sum_of_fractions(&self, parts: &[&NodeIn<'a, R>], need: Order) -> Result<Terms<R>> {
        let (mut tree, reach) =
            (ProductTree::new(), parts.iter().fold(need, |reach, part| reach.max(need - part.least)));
        for part in parts {
            tree.push(self.fraction(part)?, |f, g| self.join_fractions(f, g, true, reach))?;
        }
        let (above, below) =
            tree.finish(|f, g| self.join_fractions(f, g, true, reach))?.expect("at least one part");
        self.div(above, below, need)
    }

    /// A numerator and a denominator within `Node::degrees`. The latter starts with a unit at x^0.
    fn fraction(&self, node: &NodeIn<'a, R>) -> Result<(Terms<R>, Terms<R>)> {
        match &node.form {
            Form::Factored(scale, binomials) => {
                let side = |below: bool| {
                    let side = binomials.iter().filter(|binomial| binomial.exponent.is_negative() == below);
                    Vec::from_iter(
                        side.map(|binomial| Binomial {
                            exponent: binomial.exponent.abs(),
                            ..binomial.clone()
                        }),
                    )
                };
                let above = self.factored(scale, &side(false), WHOLE)?.shifted(node.least);
                Ok((above, self.factored(&self.ring.one(), &side(true), WHOLE)?))
            }
            Form::Sum(parts) | Form::Product(parts) => {
                let (mut tree, is_sum) = (ProductTree::new(), matches!(node.form, Form::Sum(_)));
                for part in parts {
                    tree.push(self.fraction(part)?, |f, g| self.join_fractions(f, g, is_sum, WHOLE))?;
                }
                Ok(tree.finish(|f, g| self.join_fractions(f, g, is_sum, WHOLE))?.expect("at least one part"))
            }
            Form::Quotient(pair) => {
                let (f, (above, below)) = (self.fraction(&pair[0])?, self.fraction(&pair[1])?);
                self.join_fractions(
                    f,
                    (below.shifted(-pair[1].least), above.shifted(-pair[1].least)),
                    false,
                    WHOLE,
                )
            }
            Form::Power(base, exponent) => {
                let (above, below) = self.fraction(base)?;
                Ok((self.natural_power(above, exponent, WHOLE)?, self.natural_power(below, exponent, WHOLE)?))
            }
            Form::UnitPower(base, exponent) => {
                let (above, below) = self.fraction(base)?;
                let [above, below] = [above.shifted(-base.least), below].map(|part| {
                    let normalizer = self.ring.div(&self.ring.one(), &part.coefficient(0))?;
                    self.natural_power(self.scaled(part, &normalizer), &exponent.numer().abs(), WHOLE)
                });
                Ok((below?.shifted(node.least), above?))
            }
            _ => Ok((self.expand(node, WHOLE)?, self.one())),
        }
    }

    fn join_fractions(
        &self,
        (a, b): (Terms<R>, Terms<R>),
        (c, d): (Terms<R>, Terms<R>),
        is_sum: bool,
        need: Order,
    ) -> Result<(Terms<R>, Terms<R>)> {
        let above = if is_sum {
            let parts = vec![self.mul(a, d.clone(), need)?, self.mul(c, b.clone(), need)?];
            self.add(parts)?
        } else {
            self.mul(a, c, need)?
        };
        Ok((above, self.mul(b, d, need)?))
    }
}

fn for_residues(error: Error) -> Error {
    if error.is_of_size() { error.suggest(Remedy::Modulus, "ask for its residue") } else { error }
}
