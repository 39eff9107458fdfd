//! Rational functions as fractions: their sums, and one coefficient arbitrarily far out.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::expansion::Expansion;
use super::node::{Degrees, Form, Node};
use super::values::Element;
use super::variable::{FARTHEST, Order};
use super::workspace::Workspace;
use crate::expr::error::{Error, ErrorKind, Remedy, Result};
use crate::expr::fold::ProductTree;
use crate::holonomic::foresee_growth;

/// More than any degree that `Node::degrees` admits.
const WHOLE: Order = 4 * FARTHEST;

/// Halving the index beats expanding where the index is this many times the degrees.
const FAR: Order = 16;

impl<'a> Workspace<'_> {
    /// The coefficient of x^index in a series with no pole.
    pub fn coefficient(&self, node: &Node<'a>, index: &BigInt) -> Result<Element> {
        let is_far = |degrees: Degrees| {
            *index > (node.least + FAR * (degrees.top - node.least + degrees.denominator)).into()
        };
        let is_rational = node.degrees().is_some();
        if node.degrees().is_some_and(is_far) {
            return self.far_coefficient(node, index);
        }
        let advised = |error: Error| {
            match error.is_of_size() && !is_rational {
            true => error.advise("only for a rational function, or a series with a known recurrence, can the terms before this one be skipped"),
            false => error,
        }
        };
        let Some(index) = index.to_i128().filter(|&index| index < FARTHEST) else {
            return Err(advised(Error::new(ErrorKind::TooLarge, "the index is too large for this series")));
        };
        self.in_stages(node, index + 1, &|expansion, _| Ok(expansion.coefficient(index, self.ring)))
            .map_err(advised)
    }

    fn far_coefficient(&self, node: &Node<'a>, index: &BigInt) -> Result<Element> {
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
        let len = self.length((p.top() - p.order).max(q.top()) + 1, step)?;
        let p = p.spaced(step, len)?;
        let q = q.spaced(step, len)?;
        if self.ring.is_exact() {
            let bytes =
                |k: u64| self.ring.rational_coefficient(&p, &q, &k.into()).map(|c| c.digit_bytes() as f64);
            foresee_growth(&bytes, q.len(), index.magnitude(), &self.context)
                .map_err(|error| for_residues(error.into()))?;
        }
        self.ring.rational_coefficient(&p, &q, index.magnitude()).map_err(|error| for_residues(error.into()))
    }

    /// The sum mod x^need of one or more rational functions.
    pub fn sum_of_fractions(&self, parts: &[&Node<'a>], need: Order) -> Result<Expansion> {
        let mut tree = ProductTree::new();
        let reach = parts.iter().fold(need, |reach, part| reach.max(need - part.least));
        for part in parts {
            tree.push(self.fraction(part)?, |f, g| self.join_fractions(f, g, true, reach))?;
        }
        let (above, below) =
            tree.finish(|f, g| self.join_fractions(f, g, true, reach))?.expect("at least one part");
        self.div(above, below, need)
    }

    /// A numerator and a denominator within `Node::degrees`. The latter starts with a unit at x^0.
    fn fraction(&self, node: &Node<'a>) -> Result<(Expansion, Expansion)> {
        match &node.form {
            Form::Factored(scale, binomials) => {
                let above = self.factored(scale, &binomials.side(false), WHOLE)?.shifted(node.least);
                Ok((above, self.factored(&self.ring.one(), &binomials.side(true), WHOLE)?))
            }
            Form::Sum(parts) | Form::Product(parts) => {
                let mut tree = ProductTree::new();
                let is_sum = matches!(node.form, Form::Sum(_));
                for part in parts {
                    tree.push(self.fraction(part)?, |f, g| self.join_fractions(f, g, is_sum, WHOLE))?;
                }
                Ok(tree.finish(|f, g| self.join_fractions(f, g, is_sum, WHOLE))?.expect("at least one part"))
            }
            Form::Running(terms) => {
                terms.iter().try_rfold((Expansion::default(), self.one()), |later, [step, own]| {
                    let sum = self.join_fractions(self.fraction(own)?, later, true, WHOLE)?;
                    self.join_fractions(self.fraction(step)?, sum, false, WHOLE)
                })
            }
            Form::Quotient(pair) => {
                let f = self.fraction(&pair[0])?;
                let (above, below) = self.fraction(&pair[1])?;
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
                    let normalizer = self.ring.inverse(&part.coefficient(0, self.ring))?;
                    self.natural_power(self.scaled(part, &normalizer), &exponent.numer().abs(), WHOLE)
                });
                Ok((below?.shifted(node.least), above?))
            }
            _ => Ok((self.expand(node, WHOLE)?, self.one())),
        }
    }

    fn join_fractions(
        &self,
        (a, b): (Expansion, Expansion),
        (c, d): (Expansion, Expansion),
        is_sum: bool,
        need: Order,
    ) -> Result<(Expansion, Expansion)> {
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
