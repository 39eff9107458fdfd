//! A chain of factors and divisors, in which each divisor says how much of its dividend matters.
//!
//! For an integer a, `a % d` needs a only modulo d. Modulo m, `a // d` and `a / d` need it only modulo d·m.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::pass::Pass;
use super::total::Total;
use super::value::Arithmetic;
use super::value::Value::{self, Exact, Large, Residue, Unknown};
use crate::expr::error::{Error, ErrorKind, Result};
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Operator};
use crate::int;
use crate::ring::{AnyModulo, Rationals, Ring};

/// Modulo a number of more bits, a dividend is usually built sooner than its residue is found.
const DIVISOR_BITS: u64 = 1 << 14;

/// To build a dividend and divide it takes up to so many times its size. Its residue takes next to nothing.
const DIVISION_COPIES: u64 = 24;

type Factors<'f, 'a> = &'f [&'a (Operator, Expr)];

/// How much of a dividend matters, where that is not the same as for its quotient.
struct Need {
    /// `None` is its exact value.
    modulus: Option<AnyModulo>,
    is_whole: bool,
}

impl Need {
    fn innermost<'a>(needs: &'a [Self], how: Arithmetic<'a>) -> Arithmetic<'a> {
        needs.last().map_or(how, |need| Arithmetic {
            modulus: need.modulus.as_ref(),
            is_whole: need.is_whole,
            ..how
        })
    }
}

impl Pass<'_> {
    /// The factors applied from the left, starting from 1.
    ///
    /// A dividend that may be a fraction is built after all, and one that is too large to build is reduced
    /// however wide its divisor. Each product changes its way only once, so nesting costs no exponential time.
    pub fn product<'a>(
        &mut self,
        factors: Factors<'_, 'a>,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let place = factors.first().map_or(0, |&first| std::ptr::from_ref(first).addr());
        let chosen = self.widest_moduli.get(&place).copied();
        let mut is_wide = false;
        let error = match self.chain(factors, chosen.unwrap_or(DIVISOR_BITS), &mut is_wide, scope, how) {
            Err(error) if chosen.is_none() => error,
            outcome => return outcome,
        };
        let widest = match error.kind() {
            ErrorKind::Undefined if factors.iter().any(|(operator, _)| operator.rounds()) => 0,
            _ if error.is_of_size() && is_wide => u64::MAX,
            _ => return Err(error),
        };
        self.widest_moduli.insert(place, widest);
        self.product(factors, scope, how).map_err(|again| if again.is_of_size() { error } else { again })
    }

    /// Builds any dividend whose modulus would have over `widest` bits, and then sets `is_wide`.
    fn chain<'a>(
        &mut self,
        factors: Factors<'_, 'a>,
        widest: u64,
        is_wide: &mut bool,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let mut divisors = Vec::new();
        let mut needs = Vec::new();
        for (operator, factor) in factors.iter().rev().filter(|(operator, _)| operator.divides()) {
            let how = Need::innermost(&needs, how);
            let (divisor, has_need) = self.divisor(*operator, factor, scope, how)?;
            if has_need {
                let multiple = match (&divisor, operator, how.modulus) {
                    (Large(_) | Unknown, ..) => return Ok(Unknown),
                    (_, Operator::Remainder, _) | (.., None) => divisor.integer().map(BigInt::abs),
                    (.., Some(ring)) => divisor.integer().map(|d| int::mul(&d.abs(), ring.modulus())),
                };
                *is_wide |= multiple.as_ref().is_some_and(|multiple| multiple.bits() > widest);
                let modulus = multiple.filter(|multiple| multiple.bits() <= widest);
                let modulus = modulus.as_ref().map(AnyModulo::new).transpose()?;
                needs.push(Need { modulus, is_whole: how.is_whole || operator.rounds() });
            }
            divisors.push((divisor, has_need));
        }
        let modest = how.context.at_most(how.context.allowance() / DIVISION_COPIES);
        let how =
            if *is_wide && widest == DIVISOR_BITS { Arithmetic { context: &modest, ..how } } else { how };
        let mut total = Total::new(true);
        for (operator, factor) in factors {
            let before = Need::innermost(&needs, how);
            if !operator.divides() {
                total.push(self.value(factor, scope, before)?, before)?;
                continue;
            }
            let dividend = std::mem::replace(&mut total, Total::new(true)).finish(before)?;
            let (divisor, has_need) = divisors.pop().expect("every divisor is evaluated");
            needs.truncate(needs.len() - usize::from(has_need));
            let after = Need::innermost(&needs, how);
            let quotient = divide(*operator, dividend, divisor, has_need, after);
            total.push(quotient.map_err(|error| error.at(factor.offset))?, after)?;
        }
        total.finish(how)
    }

    /// The value of a divisor, which is not zero, and whether its dividend has a [`Need`] of its own.
    fn divisor<'a>(
        &mut self,
        operator: Operator,
        expr: &'a Expr,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<(Value, bool)> {
        let inverting = how.modulus.filter(|_| !operator.rounds() && !how.is_whole);
        let divisor = self.value(expr, scope, how.modulo(inverting))?;
        if divisor.is_zero() {
            return Err(Error::from(crate::Error::DivisionByZero).at(expr.offset));
        }
        let Some(ring) = inverting else {
            return Ok((divisor, operator == Operator::Remainder || how.modulus.is_some()));
        };
        let is_unit = |value: &BigInt| int::gcd(value, ring.modulus()).is_one();
        match &divisor {
            Exact(value) if !is_unit(value.numer()) => Ok((divisor, true)),
            Residue(value) if !is_unit(value) => {
                match self.divisor(operator, expr, scope, how.modulo(None)) {
                    Err(error) if error.is_of_size() => Ok((divisor, false)),
                    exact => Ok((exact?.0, true)),
                }
            }
            _ => Ok((divisor, false)),
        }
    }
}

fn divide(operator: Operator, a: Value, b: Value, has_need: bool, how: Arithmetic) -> Result<Value> {
    match (operator, &a, &b, how.modulus) {
        (Operator::Remainder, ..) => {
            [&a, &b].into_iter().try_for_each(|operand| operand.require_integer("an operand of %"))?;
            Ok(Arithmetic::div_mod_floor(&a, &b)?.1)
        }
        (Operator::FloorDivide, ..) => Ok(Arithmetic::div_mod_floor(&a, &b)?.0),
        // If a ≡ r modulo d·m, then a/d ≡ r/d modulo m.
        (_, Residue(r), Exact(d), Some(ring)) if has_need => {
            let quotient = Exact(Rationals.div(&r.clone().into(), d)?);
            Ok(how.residue(ring, &quotient)?.map_or(Unknown, Residue))
        }
        _ => how.div(a, b),
    }
}
