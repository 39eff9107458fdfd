//! A ring of series that is closed under differentiation.
//!
//! Each generator stands for one series, and is known only by its derivative and perhaps by a polynomial equation.
//! Which solution of those it is never matters, since whatever follows from them holds for all solutions.

use num_traits::{One, Signed, ToPrimitive};

use super::element::{Budget, Element, Span, exponent};
use crate::expr::error::{Error, Result};
use crate::expr::syntax::Fraction;
use crate::holonomic::Polynomial;

/// A root of a higher degree is known by its derivative alone.
const MOST_ROOT_DEGREE: i32 = 12;

/// So is a higher power, unless it is one of x.
const MOST_POWER: u64 = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Nature {
    Algebraic,
    /// Its derivative is an algebraic multiple of it, and it may have negative exponents.
    Exponential,
    /// It belongs to a system of linear differential equations.
    Linear,
    /// It belongs to equations that are not yet solved.
    Unknown,
}

pub struct Generator {
    pub nature: Nature,
    pub derivative: Option<Element>,
    /// A power of it, and what that equals in lower powers and earlier generators.
    pub relation: Option<(i32, Element)>,
}

pub struct Tower {
    pub budget: Budget,
    pub generators: Vec<Generator>,
    /// What must be zero for the unknown generators that stand for roots and inverses.
    pub equations: Vec<Element>,
    /// The value of each function that has been applied, by its name and arguments.
    known: Vec<(&'static str, Vec<Element>, Element)>,
    /// The largest whole exponent that has a generator of its own, and how many of those there are.
    pub large_powers: (f64, usize),
}

pub fn unrecognised(what: &str) -> Error {
    Error::invalid(format!("no recurrence with polynomial coefficients is known for {what}"))
}

impl Tower {
    pub fn new(budget: Budget) -> Self {
        Self {
            budget,
            generators: Vec::new(),
            equations: Vec::new(),
            known: Vec::new(),
            large_powers: (0.0, 0),
        }
    }

    pub fn adjoin(&mut self, nature: Nature) -> Result<usize> {
        self.budget.charge(self.generators.len() as u64)?;
        self.generators.push(Generator { nature, derivative: None, relation: None });
        Ok(self.generators.len() - 1)
    }

    /// What `make` gives, or gave before for the same name and arguments.
    pub fn shared(
        &mut self,
        name: &'static str,
        arguments: &[&Element],
        make: &mut dyn FnMut(&mut Self) -> Result<Element>,
    ) -> Result<Element> {
        let mut known = self.known.iter();
        if let Some((.., value)) =
            known.find(|(own, at, _)| *own == name && at.iter().eq(arguments.iter().copied()))
        {
            return Ok(value.clone());
        }
        let value = make(self)?;
        self.known.push((name, arguments.iter().copied().cloned().collect(), value.clone()));
        Ok(value)
    }

    pub fn is_algebraic(&self, a: &Element) -> bool {
        a.generators().all(|number| self.generators[number].nature == Nature::Algebraic)
    }

    pub fn has_unknown(&self, a: &Element) -> bool {
        a.generators().any(|number| self.generators[number].nature == Nature::Unknown)
    }

    pub fn add(&self, a: &Element, b: &Element) -> Result<Element> {
        a.plus(b, &self.budget)
    }

    pub fn sub(&self, a: &Element, b: &Element) -> Result<Element> {
        self.add(a, &b.negated())
    }

    /// The product, with each generator in lower powers than its relation has.
    pub fn mul(&self, a: &Element, b: &Element) -> Result<Element> {
        let mut product = a.times(b, &self.budget)?;
        for (number, generator) in self.generators.iter().enumerate().rev() {
            let Some((degree, value)) = &generator.relation else { continue };
            while product.degree(number) >= *degree {
                let high = product.part(number, |power| power >= *degree).shifted(number, -degree);
                let low = product.part(number, |power| power < *degree);
                product = self.add(&low, &high.times(value, &self.budget)?)?;
            }
        }
        Ok(product)
    }

    pub fn natural_power(&self, a: &Element, count: u64) -> Result<Element> {
        if count <= 1 {
            return Ok(if count == 0 { Element::integer(1) } else { a.clone() });
        }
        let half = self.natural_power(a, count / 2)?;
        let square = self.mul(&half, &half)?;
        if count % 2 == 1 { self.mul(&square, a) } else { Ok(square) }
    }

    /// The polynomial with these coefficients, at `point`.
    pub fn evaluate(&self, coefficients: &[Element], point: &Element) -> Result<Element> {
        coefficients.iter().try_rfold(Element::integer(0), |value, c| self.add(&self.mul(&value, point)?, c))
    }

    pub fn derivative(&self, a: &Element) -> Result<Element> {
        let slope = |f: &Polynomial| {
            Polynomial::new(f.terms().iter().zip(0u64..).skip(1).map(|(c, k)| c * k).collect())
        };
        // (N/D)′ = N′/D − (N/D)·D′/D, and each generator adds its share by the chain rule.
        let logarithmic = Element { denominator: a.denominator.clone(), ..slope(&a.denominator).into() };
        let mut sum = self.sub(&a.mapped(|_, f| slope(f)), &self.mul(a, &logarithmic)?)?;
        for number in std::collections::BTreeSet::from_iter(a.generators()) {
            let Some(derivative) = &self.generators[number].derivative else {
                return Err(unrecognised("an equation that is neither algebraic nor linear"));
            };
            sum = self.add(&sum, &self.mul(&a.partial(number), derivative)?)?;
        }
        Ok(sum)
    }

    /// 1/a. A polynomial equation may have factors, and then `a` may be zero at some of its roots and not at others.
    /// Such an `a` is refused unless the caller knows that its series `is_not_zero`.
    pub fn inverse(&mut self, a: &Element, is_not_zero: bool) -> Result<Element> {
        let Some(monomial) = a.terms.keys().next() else { return Err(unrecognised("a division by zero")) };
        if let Some(numerator) = a.numerator() {
            return Element { denominator: numerator, ..a.denominator.clone().into() }
                .cancelled(&self.budget);
        }
        if self.has_unknown(a) && is_not_zero {
            return self.shared("inverse", &[a], &mut |tower| {
                let inverse = Element::generator(tower.adjoin(Nature::Unknown)?);
                tower.equations.push(tower.sub(&tower.mul(a, &inverse)?, &Element::integer(1))?);
                Ok(inverse)
            });
        }
        let exponentials =
            (0..monomial.len()).filter(|&number| self.generators[number].nature == Nature::Exponential);
        let unit = exponentials.fold(Element::integer(1), |unit, k| unit.shifted(k, -exponent(monomial, k)));
        let a = self.mul(a, &unit)?;
        if !self.is_algebraic(&a) {
            return Err(unrecognised("the reciprocal of this"));
        }
        let mut span = Span::default();
        let mut powers = vec![Element::integer(1)];
        let relation = loop {
            let last = &powers[powers.len() - 1];
            match span.insert(last, &self.budget)? {
                Some(relation) => break relation,
                None => powers.push(self.mul(last, &a)?),
            }
        };
        // Series have no zero divisors, so Σ c_k·a^k = 0 may be divided by a power of a. Then c₀ + a·(…) = 0.
        let zeros = relation.iter().take_while(|c| c.is_zero()).count();
        if zeros > 0 && !is_not_zero {
            return Err(unrecognised("an equation with a repeated factor"));
        }
        let mut sum = Element::integer(0);
        for (c, power) in relation[zeros + 1..].iter().zip(&powers) {
            let factor = Element { denominator: relation[zeros].clone(), ..c.negated().into() };
            sum = self.add(&sum, &self.mul(&factor, power)?)?;
        }
        self.mul(&sum, &unit)
    }

    /// a′/a.
    pub fn logarithmic_derivative(&mut self, a: &Element) -> Result<Element> {
        let inverse = self.inverse(a, true)?;
        self.mul(&self.derivative(a)?, &inverse)
    }

    /// A new generator whose derivative is `rate` times itself.
    pub fn exponential(&mut self, rate: &Element, nature: Nature) -> Result<Element> {
        if !self.is_algebraic(rate) {
            return Err(unrecognised("this function of a series that is not algebraic"));
        }
        let number = self.adjoin(nature)?;
        self.generators[number].derivative = Some(rate.clone().shifted(number, 1));
        Ok(Element::generator(number))
    }

    /// A new generator with this derivative.
    pub fn integral(&mut self, derivative: &Element) -> Result<Element> {
        if self.has_unknown(derivative) {
            return Err(unrecognised("an equation that is neither algebraic nor a linear differential one"));
        }
        let number = self.adjoin(Nature::Linear)?;
        self.generators[number].derivative = Some(derivative.clone());
        Ok(Element::generator(number))
    }

    /// a^exponent. The branch of a root depends on what stands for the `variable`: √(x²) is x, but at −x it is −x.
    pub fn power(&mut self, a: &Element, exponent: &Fraction, variable: &Element) -> Result<Element> {
        let is_monomial =
            a.numerator().is_some_and(|f| f.terms().iter().filter(|c| c.bits() > 0).count() <= 1);
        let may_be_long = is_monomial && a.denominator.degree() == 0 || !self.is_algebraic(a);
        let count = exponent.numer().magnitude().to_u64().filter(|&count| count <= MOST_POWER || may_be_long);
        let degree = exponent.denom().to_i32().filter(|&degree| degree <= MOST_ROOT_DEGREE);
        let base = match count.and(degree) {
            Some(1) => a.clone(),
            Some(degree) if self.is_algebraic(a) || self.has_unknown(a) => self.root(a, degree, variable)?,
            _ => {
                return self.shared("power", &[a, &exponent.into(), variable], &mut |tower| {
                    if exponent.is_integer() {
                        let (largest, count) = tower.large_powers;
                        let size = exponent.numer().magnitude().to_f64().unwrap_or(f64::MAX);
                        tower.large_powers = (largest.max(size), count + 1);
                    }
                    let rate = tower.logarithmic_derivative(a)?;
                    tower.exponential(&tower.mul(&rate, &exponent.into())?, Nature::Exponential)
                });
            }
        };
        let base = if exponent.is_negative() { self.inverse(&base, true)? } else { base };
        self.natural_power(&base, count.expect("it was matched"))
    }

    fn root(&mut self, a: &Element, degree: i32, variable: &Element) -> Result<Element> {
        self.shared("root", &[a, &Element::integer(degree), variable], &mut |tower| {
            if tower.has_unknown(a) {
                let number = tower.adjoin(Nature::Unknown)?;
                tower.equations.push(tower.sub(&Element::integer(1).shifted(number, degree), a)?);
                return Ok(Element::generator(number));
            }
            let rate = tower.logarithmic_derivative(a)?;
            let rate = tower.mul(&rate, &(&Fraction::new_raw(One::one(), degree.into())).into())?;
            let root = tower.exponential(&rate, Nature::Algebraic)?;
            tower.generators.last_mut().expect("it was just adjoined").relation = Some((degree, a.clone()));
            Ok(root)
        })
    }

    /// Polynomials q, p₀, p₁, … with q + p₀·f + p₁·f′ + … = 0, of which the last is not zero.
    pub fn differential_equation(&self, f: &Element) -> Result<Vec<Polynomial>> {
        let mut span = Span::default();
        span.insert(&Element::integer(1), &self.budget)?;
        let mut derivative = f.clone();
        loop {
            if let Some(equation) = span.insert(&derivative, &self.budget)? {
                return Ok(equation);
            }
            derivative = self.derivative(&derivative)?;
        }
    }
}
