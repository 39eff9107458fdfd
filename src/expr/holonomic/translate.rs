//! From a formula to an element of a tower.

use super::element::Element;
use super::tower::{Nature, Tower, unrecognised};
use crate::expr::constant::Constants;
use crate::expr::error::{ErrorKind, Result};
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, OfSeries, Operator, Range, System};
use crate::holonomic::Polynomial;
use crate::ring::over_common_denominator;
use crate::runtime::Context;

pub struct Translator<'c> {
    pub tower: Tower,
    pub constants: Constants<'c>,
    pub context: Context<'c>,
}

/// What the names stand for at some place in a formula.
pub struct Place<'a> {
    /// Inside a composition, the variable is the inner series.
    pub variable: Element,
    unknowns: Vec<Option<Element>>,
    /// The equations of the unknowns, once they are solved.
    system: Option<&'a System>,
}

impl Place<'_> {
    pub fn at(variable: Element) -> Self {
        Self { variable, unknowns: Vec::new(), system: None }
    }
}

impl Translator<'_> {
    /// The value of a constant, whose size is charged for.
    pub fn number<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<Fraction> {
        // A range may be long, and only those that are run here count against the budget.
        if has_range(expr) {
            return Err(unrecognised("a range in this place"));
        }
        let budget = &self.tower.budget;
        budget.charge(32)?;
        self.constants.exact(expr, scope, "this", &|bits| budget.charge(bits as u64))
    }

    pub fn element<'a>(
        &mut self,
        expr: &'a Expr,
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        if expr.is_constant && !has_range(expr) {
            match self.number(expr, scope) {
                // An irrational root is algebraic.
                Err(error) if error.kind() == ErrorKind::NoRoot => {}
                value => return Ok((&value?).into()),
            }
        }
        let element = match &expr.kind {
            Kind::Variable(_) => Ok(place.variable.clone()),
            Kind::Unknown(number) => {
                let value = place.unknowns.get(*number).cloned().flatten();
                value.ok_or_else(|| unrecognised("an unknown at another series"))
            }
            Kind::List(terms, None) => self.list(terms, place),
            Kind::Negation(inner) => self.element(inner, place, scope).map(|inner| inner.negated()),
            Kind::Sum(terms) => terms.iter().try_fold(Element::integer(0), |sum, term| {
                let term = self.element(term, place, scope)?;
                self.tower.add(&sum, &term)
            }),
            Kind::Product(factors) => self.product(factors, false, place, scope),
            Kind::Power(pair) => self.power(pair, place, scope),
            Kind::Call(function, arguments) => self.call(*function, arguments, place, scope),
            Kind::Range(range) => self.range(range, place, scope),
            Kind::Solution(system) => self.solution(system, &system.body, place.variable.clone(), scope),
            _ => Err(unrecognised("this")),
        };
        element.map_err(|error| error.at(expr.offset))
    }

    /// The product or its reciprocal. Each factor is inverted by itself, since 1/(f/g) needs no inverse of g.
    fn product<'a>(
        &mut self,
        factors: &'a [(Operator, Expr)],
        is_inverted: bool,
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        let mut product = Element::integer(1);
        for (operator, factor) in factors {
            let value = match &factor.kind {
                _ if operator.rounds() => return Err(unrecognised("this")),
                _ if operator.divides() == is_inverted => self.element(factor, place, scope)?,
                Kind::Product(inner) if !factor.is_constant => self.product(inner, true, place, scope)?,
                Kind::Call(Function::Agm, pair) if let Kind::Product(gauss) = &pair[1].kind => {
                    self.product(gauss, true, place, scope)?
                }
                _ => {
                    let divisor = self.element(factor, place, scope)?;
                    self.tower.inverse(&divisor, true).map_err(|error| error.at(factor.offset))?
                }
            };
            product = self.tower.mul(&product, &value)?;
        }
        Ok(product)
    }

    fn list(&self, terms: &[Fraction], place: &Place) -> Result<Element> {
        self.tower.budget.charge(8 * terms.len() as u64)?;
        if place.variable != Element::x() {
            return self.tower.evaluate(&Vec::from_iter(terms.iter().map(Element::from)), &place.variable);
        }
        let (numerators, denominator) = over_common_denominator(terms)?;
        Ok(Element { denominator: Polynomial::constant(denominator), ..Polynomial::new(numerators).into() })
    }

    fn power<'a>(
        &mut self,
        [base, exponent]: &'a [Expr; 2],
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        if exponent.is_constant {
            let exponent = self.number(exponent, scope)?;
            let base = self.element(base, place, scope)?;
            return self.tower.power(&base, &exponent, &place.variable);
        }
        let mut exponent = self.element(exponent, place, scope)?;
        if !matches!(&base.kind, Kind::Variable(name) if name == "e") {
            let base = self.element(base, place, scope)?;
            let logarithm = self.function(OfSeries::Log, &base, place)?;
            exponent = self.tower.mul(&exponent, &logarithm)?;
        }
        self.function(OfSeries::Exp, &exponent, place)
    }

    fn call<'a>(
        &mut self,
        function: Function,
        arguments: &'a [Expr],
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        match (function, arguments) {
            (Function::Numeric(OfNumbers::Bracket), [inner]) if !inner.is_constant => {
                self.element(inner, place, scope)
            }
            (Function::Sqrt, [inner]) => {
                let inner = self.element(inner, place, scope)?;
                self.tower.power(&inner, &Fraction::new_raw(1.into(), 2.into()), &place.variable)
            }
            (Function::Agm, [zero_test, gauss]) => match self.element(zero_test, place, scope)? {
                zero if zero.is_zero() => Ok(zero),
                _ => self.element(gauss, place, scope),
            },
            (Function::Compose, [outer, inner]) => match self.element(inner, place, scope)? {
                inner if inner == place.variable => self.element(outer, place, scope),
                inner if let Some(system) = place.system.filter(|_| outer.has_unknown()) => {
                    self.solution(system, outer, inner, scope)
                }
                inner => self.element(outer, &Place::at(inner), scope),
            },
            (Function::Series(OfSeries::Revert), [f]) if !self.tower.has_unknown(&place.variable) => {
                let outer = std::mem::take(&mut self.tower.equations);
                let unknown = self.tower.unknown(0)?;
                let value = self.element(f, &Place::at(Element::generator(unknown)), scope)?;
                let mut rows = std::mem::replace(&mut self.tower.equations, outer);
                rows.push(self.tower.sub(&value, &place.variable)?);
                self.tower.solve_algebraic(rows, unknown)
            }
            (Function::Series(function), [argument]) => {
                let argument = self.element(argument, place, scope)?;
                self.function(function, &argument, place)
            }
            _ => Err(unrecognised(function.name())),
        }
    }

    fn function(&mut self, function: OfSeries, u: &Element, place: &Place) -> Result<Element> {
        use OfSeries::*;
        let name = Function::Series(function).name();
        let one = Element::integer(1);
        let half = Fraction::new_raw(1.into(), 2.into());
        let tower = &mut self.tower;
        match function {
            Derivative => {
                let inverse = tower.inverse(&tower.derivative(&place.variable)?, false)?;
                tower.mul(&tower.derivative(u)?, &inverse)
            }
            Integral => tower.shared(name, &[u, &place.variable], &mut |tower| {
                tower.integral(&tower.mul(u, &tower.derivative(&place.variable)?)?)
            }),
            Exp => tower.shared(name, &[u], &mut |tower| {
                tower.exponential(&tower.derivative(u)?, Nature::Exponential)
            }),
            Log => tower.shared(name, &[u], &mut |tower| {
                let derivative = tower.logarithmic_derivative(u)?;
                tower.integral(&derivative)
            }),
            Sinh | Cosh => {
                let rising = self.function(Exp, u, place)?;
                let falling = self.tower.inverse(&rising, true)?;
                let sum =
                    self.tower.add(&rising, &if function == Sinh { falling.negated() } else { falling })?;
                self.tower.mul(&sum, &(&half).into())
            }
            Sin | Cos => {
                let sine = tower.shared("sin", &[u], &mut |tower| sine_and_cosine(tower, u))?;
                let number = sine.generators().next().expect("it is a generator");
                Ok(Element::generator(number + usize::from(function == Cos)))
            }
            Asin | Asinh | Atan | Atanh => tower.shared(name, &[u], &mut |tower| {
                let square = tower.mul(u, u)?;
                let base = tower
                    .add(&one, &if matches!(function, Asin | Atanh) { square.negated() } else { square })?;
                let exponent = if matches!(function, Asin | Asinh) {
                    -half.clone()
                } else {
                    Fraction::from_integer((-1).into())
                };
                let slope = tower.power(&base, &exponent, &place.variable)?;
                tower.integral(&tower.mul(&slope, &tower.derivative(u)?)?)
            }),
            _ => Err(unrecognised(name)),
        }
    }

    fn range<'a>(&mut self, range: &'a Range, place: &Place<'a>, scope: &mut Scope<'a>) -> Result<Element> {
        match (&range.first, &range.last) {
            _ if range.is_continued => Err(unrecognised("a continued fraction")),
            (Some(first), Some(last)) if !range.over_divisors && !has_range(first) && !has_range(last) => {
                let run = self.constants.run_of(range, [first, last], scope)?;
                let total = self.total(range, &run, place, scope)?;
                if run.is_reversed() { self.tower.inverse(&total, true) } else { Ok(total) }
            }
            (Some(first), None) if !range.is_product => self.infinite_sum(range, first, place, scope),
            _ => Err(unrecognised("this range")),
        }
    }

    /// The sum or product over some values of the index.
    pub fn total<'a>(
        &mut self,
        range: &'a Range,
        run: &Run,
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        self.tower.budget.charge(run.count().saturating_mul(32))?;
        let mut total = Element::integer(u8::from(range.is_product));
        scope.for_each(&range.index, run, &{ self.context }, &mut |scope| {
            let value = self.element(&range.body, place, scope)?;
            total = if range.is_product {
                self.tower.mul(&total, &value)
            } else {
                self.tower.add(&total, &value)
            }?;
            Ok(())
        })?;
        Ok(total)
    }

    /// A formula in the solutions of some equations, at the given value of the variable.
    fn solution<'a>(
        &mut self,
        system: &'a System,
        body: &'a Expr,
        variable: Element,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        if self.tower.has_unknown(&variable) {
            return Err(unrecognised("equations within equations"));
        }
        let is_derivative =
            |node: &Expr| matches!(node.kind, Kind::Call(Function::Series(OfSeries::Derivative), _));
        let order = system.rows.iter().flat_map(Expr::nodes).filter(|(_, node)| is_derivative(node)).count();
        let outer = std::mem::take(&mut self.tower.equations);
        let numbers = system.names.iter().map(|_| self.tower.unknown(order)).collect::<Result<Vec<_>>>()?;
        let unknowns = numbers.iter().map(|&number| Some(Element::generator(number))).collect();
        let mut place = Place { variable, unknowns, system: None };
        let mut rows =
            system.rows.iter().map(|row| self.element(row, &place, scope)).collect::<Result<Vec<_>>>()?;
        rows.extend(std::mem::replace(&mut self.tower.equations, outer));
        for (unknown, &number) in numbers.iter().enumerate() {
            let is_used =
                body.nodes().any(|(_, node)| matches!(node.kind, Kind::Unknown(own) if own == unknown));
            let linear =
                if let [row] = &rows[..] { self.tower.solve_linear(row, number, order)? } else { None };
            place.unknowns[unknown] = match linear {
                None if is_used => Some(self.tower.solve_algebraic(rows.clone(), number)?),
                value => value,
            };
        }
        self.element(body, &Place { system: Some(system), ..place }, scope)
    }
}

/// Whether it has a range, or a term of a sequence, which may hide one.
fn has_range(expr: &Expr) -> bool {
    let is_loop =
        |kind: &Kind| matches!(kind, Kind::Range(_) | Kind::Recurrence(_) | Kind::Call(Function::Term, _));
    expr.nodes().any(|(_, node)| is_loop(&node.kind))
}

/// Adjoins sin(u) and then cos(u), and returns the first.
fn sine_and_cosine(tower: &mut Tower, u: &Element) -> Result<Element> {
    let rate = tower.derivative(u)?;
    if !tower.is_algebraic(&rate) {
        return Err(unrecognised("this function of a series that is not algebraic"));
    }
    let sine = tower.adjoin(Nature::Linear)?;
    let cosine = tower.adjoin(Nature::Linear)?;
    let one = Element::integer(1);
    tower.generators[cosine].relation = Some((2, tower.sub(&one, &one.clone().shifted(sine, 2))?));
    tower.generators[cosine].derivative = Some(rate.negated().shifted(sine, 1));
    tower.generators[sine].derivative = Some(rate.shifted(cosine, 1));
    Ok(Element::generator(sine))
}
