//! A far term of a linear recurrence. With constant coefficients it takes O(log index) products.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::pass::Pass;
use super::terms::{Key, rule_for};
use super::value::Arithmetic;
use super::value::Value::{self, Exact, Residue};
use crate::expr::error::Result;
use crate::expr::syntax::{Expr, Fraction, Kind, Recurrence};
use crate::poly;
use crate::ring::{Rationals, Ring, Width};

/// Halving the index beats the recurrence where the index is this many times its order.
const FAR: i128 = 256;

/// Whether it is a sum of a constant and of constant multiples of earlier terms.
fn is_affine(expr: &Expr) -> bool {
    expr.is_affine(&Expr::is_same_for_all_terms, |kind| matches!(kind, Kind::Earlier(..)))
}

impl Pass<'_> {
    /// `None` unless the recurrence is linear with polynomial coefficients.
    pub fn holonomic_term(
        &mut self,
        recurrence: &Recurrence,
        index: i128,
        how: Arithmetic,
    ) -> Result<Option<Value>> {
        let first = i64::try_from(recurrence.firsts[0]).ok().filter(|_| !self.kept.only_estimates);
        let Some(linear) = first.and_then(|first| self.linear(recurrence, first, how)) else {
            return Ok(None);
        };
        let term = linear.far_term(&index.into(), how.modulus, None, how.context)?;
        Ok(term.map(|term| if how.modulus.is_some() { Residue(term.into_raw().0) } else { Exact(term) }))
    }

    /// `None` unless the term lies far past `reached`, and one such rule gives all terms from an early one on.
    pub fn far_term(
        &mut self,
        recurrence: &Recurrence,
        key @ (index, sequence): Key,
        reached: i128,
        how: Arithmetic,
    ) -> Result<Option<Value>> {
        let order = recurrence.reach.expect("the rules reach back by fixed steps");
        if recurrence.names.len() > 1 || self.kept.only_estimates || index - reached < FAR * (order + 1) {
            return Ok(None);
        }
        let (rule, _) = rule_for(recurrence, key)?;
        let others = recurrence.rules.iter().filter(|other| !std::ptr::eq(*other, rule));
        let ends = others.map(|other| other.indices.end().saturating_add(1));
        let start = ends.fold(recurrence.firsts[0].max(*rule.indices.start()), i128::max);
        if index.saturating_sub(start) < FAR * (order + 1) || !is_affine(&rule.body) {
            return Ok(None);
        }

        // The rule is c + Σ c_j·a(n − j). It gives c on zeros, and c + c_j where only a(n − j) is 1.
        let mut terms =
            BTreeMap::from_iter((1..=order).map(|lag| ((index - lag, 0), Value::from(BigInt::ZERO))));
        let mut values = Vec::new();
        for lag in 0..=order {
            let unit = (lag > 0).then(|| terms.insert((index - lag, 0), BigInt::one().into()));
            let (Exact(value), missing) = self.by_rule(&terms, recurrence, key, how.modulo(None))? else {
                return Ok(None);
            };
            if !missing.is_empty() {
                return Ok(None);
            }
            terms.extend(unit.flatten().map(|zero| ((index - lag, 0), zero)));
            values.push(value);
        }
        // The difference of two consecutive rules has no constant: its polynomial is (1 − x)·(1 − Σ c_j·x^j).
        let coefficient = |lag: usize| match values.get(lag) {
            _ if lag == 0 => -Fraction::one(),
            Some(value) => Rationals.sub(value, &values[0]),
            None => Fraction::zero(),
        };
        let steps =
            (1..=values.len()).map(|lag| Exact(Rationals.sub(&coefficient(lag), &coefficient(lag - 1))));
        let mut numbers = Vec::from_iter(steps);
        terms.clear();
        for early in start..=start + order {
            if self.solve(&mut terms, recurrence, (early, sequence), how).is_err() {
                return Ok(None);
            }
            numbers.push(terms[&(early, sequence)].clone());
        }

        let distance = (index - start).unsigned_abs().into();
        let Some(ring) = how.modulus else {
            let exact =
                |value| if let Exact(value) = value { value } else { unreachable!("there is no modulus") };
            let numbers = Vec::from_iter(numbers.into_iter().map(exact));
            let (steps, first) = numbers.split_at(values.len());
            return Ok(Some(Exact(poly::recurrence_term(steps, first, &distance, &Rationals)?)));
        };
        let residue = |value| Ok(how.residue(ring, value)?.expect("nothing is estimated"));
        let numbers = numbers.iter().map(residue).collect::<Result<Vec<_>>>()?;
        Ok(Some(Residue(match &ring.ring {
            Width::Word(ring) => {
                let numbers = Vec::from_iter(numbers.iter().map(|number| ring.big_element(number)));
                let (steps, first) = numbers.split_at(values.len());
                poly::recurrence_term(steps, first, &distance, ring)?.into()
            }
            Width::Big(ring) => {
                let (steps, first) = numbers.split_at(values.len());
                poly::recurrence_term(steps, first, &distance, ring)?
            }
        })))
    }
}
