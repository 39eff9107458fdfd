//! A formula in x and y with its two partial derivatives, as rational functions of x, y and some generators.
//!
//! Each exponential, logarithm or root is a generator, whose derivatives the chain rule gives. No relation among the
//! generators is used. So an identity that holds here holds for the series too, though some may be missed.

use std::collections::BTreeMap;

use num_traits::{One, ToPrimitive, Zero};

use crate::expr::constant::Constants;
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, OfSeries};

/// The exponents of x, of y and of each generator.
pub type Monomial = [u8; 8];

/// The attempt ends at a product of more pairs of terms, or at a number of more bits.
const MOST_PAIRS: usize = 1 << 10;
const MOST_BITS: u64 = 256;

/// A whole power up to this is multiplied out, and so is an exponential that is such a power of an earlier one.
const SMALL_POWER: i8 = 4;

/// The terms that are not zero.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sparse(pub BTreeMap<Monomial, Fraction>);

impl Sparse {
    pub fn term(monomial: Monomial, c: Fraction) -> Self {
        Self((!c.is_zero()).then_some((monomial, c)).into_iter().collect())
    }

    /// Adds c·monomial·other; `None` if an exponent overflows.
    pub fn add_multiple(&mut self, other: &Self, monomial: Monomial, c: &Fraction) -> Option<()> {
        for (own, value) in &other.0 {
            let mut key = monomial;
            for (sum, exponent) in key.iter_mut().zip(own) {
                *sum = sum.checked_add(*exponent)?;
            }
            let sum = self.0.remove(&key).unwrap_or_default() + value * c;
            self.0.extend((!sum.is_zero()).then_some((key, sum)));
        }
        Some(())
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let is_small = |c: &Fraction| c.numer().bits() + c.denom().bits() <= MOST_BITS;
        if self.0.len() * other.0.len() > MOST_PAIRS || !self.0.values().chain(other.0.values()).all(is_small)
        {
            return None;
        }
        let mut product = Self::default();
        self.0.iter().try_for_each(|(monomial, c)| product.add_multiple(other, *monomial, c))?;
        Some(product)
    }
}

/// Factors, each with its exponent. They stand in for a gcd, which would cost more than all the rest.
type Denominator = BTreeMap<Sparse, u8>;

#[derive(Clone, Default)]
struct Quotient {
    above: Sparse,
    below: Denominator,
}

impl Quotient {
    fn number(c: Fraction) -> Self {
        Self { above: Sparse::term(Monomial::default(), c), ..Self::default() }
    }

    fn generator(place: usize) -> Option<Self> {
        let mut monomial = Monomial::default();
        *monomial.get_mut(place)? = 1;
        Some(Self { above: Sparse::term(monomial, Fraction::one()), ..Self::default() })
    }

    /// The numerators of all over one denominator.
    fn joined<const N: usize>(all: [&Self; N]) -> Option<(Vec<Sparse>, Denominator)> {
        let mut common = Denominator::new();
        for (factor, &count) in all.iter().filter(|own| !own.above.0.is_empty()).flat_map(|own| &own.below) {
            let most = common.entry(factor.clone()).or_default();
            *most = count.max(*most);
        }
        let widened = |own: &&Self| {
            common.iter().try_fold(own.above.clone(), |above, (factor, &count)| {
                let present = own.below.get(factor).copied().unwrap_or(0);
                (present..count).try_fold(above, |above, _| above.times(factor))
            })
        };
        Some((all.iter().map(widened).collect::<Option<_>>()?, common))
    }

    /// self + c·other.
    fn plus(&self, c: i8, other: &Self) -> Option<Self> {
        let (mut pair, below) = Self::joined([self, other])?;
        let mut above = pair.remove(0);
        above.add_multiple(&pair[0], Monomial::default(), &Fraction::from_integer(c.into()))?;
        Some(Self { above, below })
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut below = self.below.clone();
        for (factor, &count) in &other.below {
            let sum = below.entry(factor.clone()).or_default();
            *sum = sum.checked_add(count)?;
        }
        Some(Self { above: self.above.times(&other.above)?, below })
    }

    fn inverse(&self) -> Option<Self> {
        let one = Self::number(Fraction::one());
        let above = Self::joined([&one, self])?.0.remove(0);
        (!self.above.0.is_empty()).then(|| Self { above, below: [(self.above.clone(), 1)].into() })
    }
}

/// A value, and its derivatives in x and y.
#[derive(Clone, Default)]
struct Jet([Quotient; 3]);

impl Jet {
    fn number(c: Fraction) -> Self {
        Self([Quotient::number(c), Quotient::default(), Quotient::default()])
    }

    fn plus(&self, c: i8, other: &Self) -> Option<Self> {
        let part = |place: usize| self.0[place].plus(c, &other.0[place]);
        Some(Self([part(0)?, part(1)?, part(2)?]))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let slope =
            |place: usize| self.0[place].times(&other.0[0])?.plus(1, &self.0[0].times(&other.0[place])?);
        Some(Self([self.0[0].times(&other.0[0])?, slope(1)?, slope(2)?]))
    }

    /// A function of this, given its value and its derivative here.
    fn chained(&self, value: Quotient, slope: &Quotient) -> Option<Self> {
        Some(Self([value, self.0[1].times(slope)?, self.0[2].times(slope)?]))
    }

    fn power(&self, exponent: i8) -> Option<Self> {
        if exponent >= 0 {
            return (0..exponent).try_fold(Self::number(Fraction::one()), |power, _| power.times(self));
        }
        let inverse = self.0[0].inverse()?;
        let slope = Quotient::default().plus(-1, &inverse.times(&inverse)?)?;
        self.chained(inverse, &slope)?.power(-exponent)
    }
}

struct Translator<'t> {
    variables: [&'t str; 2],
    constants: &'t Constants<'t>,
    /// Each is a function at an argument.
    generators: Vec<(OfSeries, Quotient)>,
}

impl Translator<'_> {
    fn jet(&mut self, expr: &Expr) -> Option<Jet> {
        match &expr.kind {
            _ if expr.is_constant => self.number(expr).map(Jet::number),
            Kind::Variable(name) => {
                let place = self.variables.iter().position(|own| own == name)?;
                let mut jet = Jet::default();
                jet.0[0] = Quotient::generator(place)?;
                jet.0[place + 1] = Quotient::number(Fraction::one());
                Some(jet)
            }
            Kind::Negation(inner) => Jet::default().plus(-1, &self.jet(inner)?),
            Kind::Sum(terms) => {
                terms.iter().try_fold(Jet::default(), |sum, term| sum.plus(1, &self.jet(term)?))
            }
            Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
                factors.iter().try_fold(Jet::number(Fraction::one()), |product, (operator, factor)| {
                    product.times(&self.jet(factor)?.power(if operator.divides() { -1 } else { 1 })?)
                })
            }
            Kind::Power(pair) => {
                let base = self.jet(&pair[0])?;
                let count = self
                    .number(&pair[1])
                    .filter(Fraction::is_integer)
                    .and_then(|count| count.numer().to_i8());
                match count.filter(|count| (-SMALL_POWER..=SMALL_POWER).contains(count)) {
                    Some(count) => base.power(count),
                    None => {
                        let exponent = self.jet(&pair[1])?;
                        self.power(&base, &exponent)
                    }
                }
            }
            Kind::Call(function, arguments) => {
                let argument = self.jet(arguments.first()?)?;
                match function {
                    Function::Numeric(OfNumbers::Bracket) => Some(argument),
                    Function::Sqrt => self.power(&argument, &Jet::number(Fraction::new(1.into(), 2.into()))),
                    Function::Series(function) => self.function(*function, &argument),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn number(&self, expr: &Expr) -> Option<Fraction> {
        self.constants.exact(expr, &mut Scope::default(), "a constant", &|_| Ok(())).ok()
    }

    /// It has the derivatives of exp(exponent·log(base)). Two roots may differ by a sign, so each is a new generator.
    fn power(&mut self, base: &Jet, exponent: &Jet) -> Option<Jet> {
        let logarithm = exponent.times(&self.function(OfSeries::Log, base)?)?;
        let value = Quotient::generator(2 + self.generators.len())?;
        self.generators.push((OfSeries::Revert, Quotient::default()));
        logarithm.chained(value.clone(), &value)
    }

    /// The place of the generator that is this function at 1/`multiple` of the argument.
    fn known(&self, function: OfSeries, argument: &Jet, multiple: i8) -> Option<usize> {
        self.generators.iter().position(|(own, at)| {
            *own == function && argument.0[0].plus(-multiple, at).is_some_and(|rest| rest.above.0.is_empty())
        })
    }

    fn generator(&mut self, function: OfSeries, argument: &Jet) -> Option<Quotient> {
        let place = self.known(function, argument, 1).unwrap_or_else(|| {
            self.generators.push((function, argument.0[0].clone()));
            self.generators.len() - 1
        });
        Quotient::generator(2 + place)
    }

    fn function(&mut self, function: OfSeries, argument: &Jet) -> Option<Jet> {
        let one = Quotient::number(Fraction::one());
        if function == OfSeries::Exp {
            let earlier = |multiple| Some((multiple, self.known(function, argument, multiple)?));
            let value = match (-SMALL_POWER..=SMALL_POWER).find_map(earlier) {
                Some((multiple, place)) => {
                    let base = Jet::default().chained(Quotient::generator(2 + place)?, &one)?;
                    base.power(multiple)?.0[0].clone()
                }
                None => self.generator(function, argument)?,
            };
            return argument.chained(value.clone(), &value);
        }
        let value = self.generator(function, argument)?;
        let square = |of: &Quotient| of.times(of);
        let slope = match function {
            OfSeries::Log => argument.0[0].inverse()?,
            OfSeries::Sin => self.generator(OfSeries::Cos, argument)?,
            OfSeries::Cos => Quotient::default().plus(-1, &self.generator(OfSeries::Sin, argument)?)?,
            OfSeries::Sinh => self.generator(OfSeries::Cosh, argument)?,
            OfSeries::Cosh => self.generator(OfSeries::Sinh, argument)?,
            OfSeries::Tan => one.plus(1, &square(&value)?)?,
            OfSeries::Tanh => one.plus(-1, &square(&value)?)?,
            OfSeries::Atan => one.plus(1, &square(&argument.0[0])?)?.inverse()?,
            OfSeries::Atanh => one.plus(-1, &square(&argument.0[0])?)?.inverse()?,
            _ => return None,
        };
        argument.chained(value, &slope)
    }
}

/// The numerators of 1, F, ∂F/∂x and ∂F/∂y over one denominator, if the formula F is short and elementary.
pub fn numerators(tree: &Expr, variables: [&str; 2], constants: &Constants) -> Option<Vec<Sparse>> {
    let Jet([value, by_x, by_y]) = Translator { variables, constants, generators: Vec::new() }.jet(tree)?;
    Some(Quotient::joined([&Quotient::number(Fraction::one()), &value, &by_x, &by_y])?.0)
}
