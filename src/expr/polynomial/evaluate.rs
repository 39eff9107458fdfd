//! From a formula to its terms. Nothing is rounded: `/` makes a fraction.

use std::cell::Cell;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::error::make_room;
use crate::expr::constant::{Constants, exact_power};
use crate::expr::error::{Error, Remedy, Result, refuse};
use crate::expr::fold::ProductTree;
use crate::expr::scope::Scope;
use crate::expr::sparse::{Monomial, Space, Terms};
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, Operator, Range};
use crate::int;
use crate::ring::coprime;

/// The variable of coefficients that were given as a list.
pub const LIST_VARIABLE: &str = "x";

/// Terms over a positive denominator, which modulo m is 1.
pub struct Value<M> {
    pub terms: Terms<M>,
    pub denominator: BigInt,
    /// For each variable, the degree if nothing cancels or is truncated; it saturates.
    pub degrees: Vec<u128>,
    /// For each variable, the power of it that the terms are to be divided by; it saturates.
    pub poles: Vec<u128>,
}

/// Factors that wait for the others.
struct Factors<M> {
    terms: Vec<Terms<M>>,
    denominators: Vec<BigInt>,
    degrees: Vec<u128>,
    poles: Vec<u128>,
}

impl<M> Factors<M> {
    fn push(&mut self, factor: Value<M>) {
        let sums = self.degrees.iter_mut().chain(&mut self.poles);
        sums.zip(factor.degrees.iter().chain(&factor.poles))
            .for_each(|(sum, &own)| *sum = sum.saturating_add(own));
        self.denominators.extend(Some(factor.denominator).filter(|denominator| !denominator.is_one()));
        make_room(&mut self.terms, 1).push(factor.terms);
    }
}

pub struct Evaluator<'e, M> {
    pub space: Space<'e, M>,
    pub constants: Constants<'e>,
    pub variables: &'e [String],
    /// Whether a variable may be a divisor.
    pub takes_poles: bool,
    /// Set when an exponent outgrows the packing, so that a wider one is worth a try.
    pub has_overflowed: &'e Cell<bool>,
}

type Raise<'e, M> = fn(&Space<'e, M>, &Terms<M>, u64) -> crate::Result<Terms<M>>;

impl<'e, M: Monomial> Evaluator<'e, M> {
    pub fn value<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<Value<M>> {
        let value = match &expr.kind {
            _ if expr.is_constant => self.constants.coefficient(expr, scope).and_then(|c| self.constant(c)),
            Kind::Variable(name) if !name.is_empty() => self.variable_power(name, 1, Fraction::one()),
            Kind::List(terms, None) => self.list(terms),
            Kind::Negation(inner) => self.value(inner, scope).map(|value| self.negated(value)),
            Kind::Sum(terms) => self.sum(terms, scope),
            Kind::Product(factors) => self.product(factors, scope),
            Kind::Power(pair) => self.power(pair, false, Space::pow, scope),
            Kind::Range(range) => self.range(range, scope),
            Kind::Call(Function::Numeric(OfNumbers::Bracket), inner) => self.value(&inner[0], scope),
            Kind::Solution(_) => {
                Err(no_polynomial("an equation gives a series, and a polynomial is needed here"))
            }
            Kind::Call(function, _) => Err(no_polynomial(format!(
                "{} here makes no polynomial, or must have numbers for arguments",
                function.name()
            ))),
            _ => Err(no_polynomial("this belongs in a series, and a polynomial is needed here")),
        };
        value.map_err(|error| error.at(expr.offset))
    }

    /// [`Self::value`] of the whole formula, of which truncation wants only the term at its limits.
    pub fn result(&self, expr: &Expr) -> Result<Value<M>> {
        match &expr.kind {
            Kind::Power(pair) if self.space.is_truncated() && !expr.is_constant => self
                .power(pair, false, Space::pow_at_limits, &mut Scope::default())
                .map_err(|error| error.at(expr.offset)),
            _ => self.value(expr, &mut Scope::default()),
        }
    }

    /// Nothing is allocated where there can be no pole.
    fn no_poles(&self) -> Vec<u128> {
        vec![0; if self.takes_poles { self.variables.len() } else { 0 }]
    }

    fn constant(&self, value: Fraction) -> Result<Value<M>> {
        let (numerator, denominator) = match self.space.modulus {
            Some(ring) if !value.is_integer() => (ring.div(value.numer(), value.denom())?, BigInt::one()),
            _ => value.into_raw(),
        };
        Ok(Value {
            terms: self.space.term(M::default(), numerator),
            denominator,
            degrees: vec![0; self.variables.len()],
            poles: self.no_poles(),
        })
    }

    fn variable_power(&self, name: &str, exponent: u128, coefficient: Fraction) -> Result<Value<M>> {
        let variable =
            self.variables.iter().position(|known| known == name).expect("every variable is listed");
        let mut value = self.constant(coefficient)?;
        value.degrees[variable] = exponent;
        self.check_degrees(&value.degrees)?;
        value.terms.retain(|_| exponent <= self.space.limit(variable));
        value
            .terms
            .iter_mut()
            .for_each(|(monomial, _)| *monomial = self.space.packing.power(variable, exponent));
        Ok(value)
    }

    fn check_degrees(&self, degrees: &[u128]) -> Result<()> {
        if !self.space.is_truncated()
            && degrees.iter().any(|&degree| degree > self.space.packing.largest_exponent())
        {
            self.has_overflowed.set(true);
            refuse!(TooLarge, "the expansion is too large: a degree passes the limit of 2^127");
        }
        Ok(())
    }

    fn check_poles(poles: Vec<u128>) -> Result<Vec<u128>> {
        if poles.iter().any(|&pole| i128::try_from(pole).is_err()) {
            refuse!(TooLarge, "the expansion is too large: a negative exponent passes the limit of 2^127");
        }
        Ok(poles)
    }

    /// The same value, over powers of the variables that are at least as high as these.
    fn over_poles(&self, value: Value<M>, poles: &[u128]) -> Result<Value<M>> {
        let mut factors = self.no_factors();
        for ((name, own), other) in self.variables.iter().zip(&value.poles).zip(poles) {
            if other > own {
                factors.push(self.variable_power(name, other - own, Fraction::one())?);
            }
        }
        if factors.terms.is_empty() {
            return Ok(value);
        }
        factors.push(value);
        factors.poles.iter_mut().zip(poles).for_each(|(own, other)| *own = *other.max(own));
        self.multiplied(factors)
    }

    fn list(&self, terms: &[Fraction]) -> Result<Value<M>> {
        let mut tree = ProductTree::new();
        for (exponent, c) in (0..).zip(terms) {
            tree.push(self.variable_power(LIST_VARIABLE, exponent, c.clone())?, |f, g| self.add(f, g))?;
        }
        self.total(tree)
    }

    fn sum<'a>(&self, terms: &'a [Expr], scope: &mut Scope<'a>) -> Result<Value<M>> {
        let mut tree = ProductTree::new();
        let add = |f, g| self.add(f, g);
        tree.push(self.constant(self.constants.sum(terms, scope)?)?, add)?;
        for term in terms.iter().filter(|term| !term.is_constant) {
            tree.push(self.value(term, scope)?, add)?;
        }
        self.total(tree)
    }

    fn total(&self, tree: ProductTree<Value<M>>) -> Result<Value<M>> {
        tree.finish(|f, g| self.add(f, g))?.map_or_else(|| self.constant(Fraction::zero()), Ok)
    }

    fn add(&self, mut f: Value<M>, mut g: Value<M>) -> Result<Value<M>> {
        if f.poles != g.poles {
            f = self.over_poles(f, &g.poles)?;
            g = self.over_poles(g, &f.poles)?;
        }
        if f.denominator != g.denominator {
            let (f_only, g_only) = coprime(&f.denominator, &g.denominator);
            f.terms = self.space.scaled(f.terms, &M::default(), &g_only)?;
            g.terms = self.space.scaled(g.terms, &M::default(), &f_only)?;
            f.denominator = int::mul(&f.denominator, &g_only);
        }
        f.degrees.iter_mut().zip(g.degrees).for_each(|(own, other)| *own = other.max(*own));
        Ok(Value { terms: self.space.add(f.terms, g.terms)?, ..f })
    }

    fn no_factors(&self) -> Factors<M> {
        let degrees = vec![0; self.variables.len()];
        Factors { terms: Vec::new(), denominators: Vec::new(), degrees, poles: self.no_poles() }
    }

    fn product<'a>(&self, factors: &'a [(Operator, Expr)], scope: &mut Scope<'a>) -> Result<Value<M>> {
        let scale = self.constants.product(factors, scope)?;
        let mut waiting = self.no_factors();
        for (operator, factor) in factors.iter().filter(|(_, factor)| !factor.is_constant) {
            waiting.push(if operator.divides() {
                self.inverse(factor, scope)
            } else {
                self.value(factor, scope)
            }?);
        }
        if scale.is_zero() {
            return self.constant(scale);
        }
        if !scale.is_one() {
            waiting.push(self.constant(scale)?);
        }
        self.multiplied(waiting)
    }

    fn multiplied(&self, Factors { terms, denominators, degrees, poles }: Factors<M>) -> Result<Value<M>> {
        self.check_degrees(&degrees)?;
        let poles = Self::check_poles(poles)?;
        Ok(Value {
            terms: self.space.product(terms)?,
            denominator: int::product(&denominators)?,
            degrees,
            poles,
        })
    }

    /// The number that a formula with variables comes to, as x^0 does.
    fn number(value: Value<M>) -> Option<Fraction> {
        let numerator = value.terms.into_iter().next().map_or(BigInt::ZERO, |(_, c)| c);
        value.degrees.iter().chain(&value.poles).all(Zero::is_zero).then(|| {
            let (numerator, denominator) = coprime(&numerator, &value.denominator);
            Fraction::new_raw(numerator, denominator)
        })
    }

    /// 1/`expr`. It goes by the formula, since truncation may drop the one term of a divisor.
    fn inverse<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<Value<M>> {
        let value = match &expr.kind {
            _ if expr.is_constant || !self.takes_poles => self.reciprocal(self.value(expr, scope)?),
            Kind::Variable(name) if !name.is_empty() => {
                let poles = self.variables.iter().map(|own| (own == name).into()).collect();
                Ok(Value { poles, ..self.constant(Fraction::one())? })
            }
            Kind::Negation(inner) => self.inverse(inner, scope).map(|value| self.negated(value)),
            Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
                let mut waiting = self.no_factors();
                for (operator, factor) in factors {
                    waiting.push(match operator.divides() {
                        true => {
                            self.require_inverse(factor, scope).and_then(|()| self.value(factor, scope))?
                        }
                        false => self.inverse(factor, scope)?,
                    });
                }
                self.multiplied(waiting)
            }
            Kind::Power(pair) => self.power(pair, true, Space::pow, scope),
            _ => self.reciprocal(self.value(expr, scope)?),
        };
        value.map_err(|error| error.at(expr.offset))
    }

    /// Refuses a divisor within a divisor that has no inverse itself.
    fn require_inverse<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<()> {
        match &expr.kind {
            Kind::Negation(_) | Kind::Product(_) if !expr.is_constant => {
                expr.operands().into_iter().try_for_each(|part| self.require_inverse(part, scope))
            }
            Kind::Power(pair) if !expr.is_constant => self.require_inverse(&pair[0], scope),
            _ => self.inverse(expr, scope).map(drop),
        }
    }

    fn negated(&self, mut value: Value<M>) -> Value<M> {
        self.space.negate(&mut value.terms);
        value
    }

    fn reciprocal(&self, value: Value<M>) -> Result<Value<M>> {
        match Self::number(value) {
            // A residue of 0 is a non-unit like any other, for which the exact value may stand in.
            Some(number) if number.is_zero() && self.space.modulus.is_some() => {
                refuse!(Undefined, "this divisor is 0 for this modulus")
            }
            Some(number) if number.is_zero() => Err(crate::Error::DivisionByZero.into()),
            Some(number) => self.constant(number.recip()),
            None if self.takes_poles => Err(no_polynomial(
                "a Laurent polynomial has only single terms in a divisor or a negative power",
            )),
            None => Err(no_polynomial("a polynomial has no variable in a divisor or a negative power")),
        }
    }

    fn power<'a>(
        &self,
        [base, exponent]: &'a [Expr; 2],
        is_inverted: bool,
        raise: Raise<'e, M>,
        scope: &mut Scope<'a>,
    ) -> Result<Value<M>> {
        let count = exponent.is_constant.then(|| self.constants.exponent(exponent, scope)).transpose()?;
        let Some(count) = count.filter(Fraction::is_integer) else {
            return Err(no_polynomial("an exponent must be an integer in a polynomial").at(exponent.offset));
        };
        if is_inverted && count.is_negative() {
            self.require_inverse(base, scope)?;
        }
        let count = if is_inverted { -count } else { count };
        if let (Kind::Variable(name), Some(count)) = (&base.kind, count.numer().to_u128())
            && !name.is_empty()
        {
            return self.variable_power(name, count, Fraction::one());
        }
        let base = if count.is_negative() { self.inverse(base, scope) } else { self.value(base, scope) }?;
        let Some(n) = count.numer().magnitude().to_u64() else {
            if base.terms.is_empty() && base.poles.iter().all(Zero::is_zero) {
                return self.constant(Fraction::zero());
            }
            refuse!(TooLarge, "the expansion is too large: an exponent passes the limit of 2^64");
        };
        let degrees = Vec::from_iter(base.degrees.iter().map(|degree| degree.saturating_mul(n.into())));
        self.check_degrees(&degrees)?;
        let denominator =
            exact_power(&base.denominator.into(), &count.abs(), self.space.context)?.into_raw().0;
        let poles = Self::check_poles(base.poles.iter().map(|pole| pole.saturating_mul(n.into())).collect())?;
        Ok(Value { terms: raise(&self.space, &base.terms, n)?, denominator, degrees, poles })
    }

    fn range<'a>(&self, range: &'a Range, scope: &mut Scope<'a>) -> Result<Value<M>> {
        let (Some(first), Some(last), false) = (&range.first, &range.last, range.is_continued) else {
            return Err(no_polynomial("a polynomial needs a finite sum or product"));
        };
        let run = self.constants.run_of(range, [first, last], scope)?;
        let context = self.space.context;
        let mut tree = ProductTree::new();
        let mut factors = self.no_factors();
        if range.is_product {
            self.space.allow("this range", run.count() as f64 * size_of::<Terms<M>>() as f64)?;
        }
        scope.for_each(&range.index, &run, context, &mut |scope| {
            let term = self.value(&range.body, scope)?;
            if !range.is_product {
                return tree.push(term, |f, g| self.add(f, g));
            }
            factors.push(term);
            Ok(())
        })?;
        let value = if range.is_product { self.multiplied(factors) } else { self.total(tree) }?;
        if run.is_reversed() { self.reciprocal(value) } else { Ok(value) }
    }
}

fn no_polynomial(message: impl std::fmt::Display) -> Error {
    Error::invalid(message).suggest(Remedy::Series, "it may have a meaning as a series")
}
