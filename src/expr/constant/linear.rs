//! A typed recurrence that is linear with polynomial coefficients, as one that `holonomic` can run.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::FIRST_PASS_BITS;
use super::pass::Pass;
use super::value::Arithmetic;
use super::value::Value::Exact;
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Fraction, Kind, MOST_VALUES, Recurrence};
use crate::holonomic::{self, Polynomial};

/// The highest order, and the highest degree of a coefficient.
const MOST_ORDER: usize = 64;
const MOST_DEGREE: usize = 128;

/// The most memory for one initial value.
const INITIAL_BYTES: u64 = 1 << 20;

/// What a polynomial in n multiplies.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    One,
    /// The n-th power of this number.
    Power(Fraction),
    /// The term so many places before a(n).
    Lag(usize),
}

/// A sum of parts over a denominator, which is zero wherever any divisor in the formula is.
#[derive(Clone)]
struct Form {
    parts: BTreeMap<Part, Polynomial>,
    below: Polynomial,
}

impl Form {
    fn of(part: Part, c: &Fraction) -> Self {
        let above = Polynomial::constant(c.numer().clone());
        Self { parts: [(part, above)].into(), below: Polynomial::constant(c.denom().clone()) }
    }

    fn integer(value: i8) -> Self {
        Self::of(Part::One, &BigInt::from(value).into())
    }

    /// Its numerator, if it is a rational function of n alone.
    fn above(&self) -> Option<&Polynomial> {
        self.parts.get(&Part::One).filter(|_| self.parts.len() == 1)
    }

    /// The constant term and the slope, if it is linear in n with small integers.
    fn line(&self) -> Option<[i32; 2]> {
        let above = self.above().filter(|above| above.degree() == 1 && self.below.is_one())?;
        Some([above.terms()[0].to_i16()?.into(), above.terms()[1].to_i16()?.into()])
    }

    fn scaled(mut self, above: &Polynomial, below: &Polynomial) -> Option<Self> {
        self.parts.values_mut().for_each(|f| *f = f.times(above));
        self.below = self.below.times(below);
        let is_small = |f: &Polynomial| f.degree() <= MOST_DEGREE && f.bits() as f64 <= FIRST_PASS_BITS;
        (self.parts.values().all(is_small) && is_small(&self.below)).then_some(self)
    }

    fn plus(mut self, mut other: Self) -> Option<Self> {
        if self.below != other.below {
            let own = self.below.clone();
            self = self.scaled(&other.below, &other.below)?;
            other = other.scaled(&own, &own)?;
        }
        for (part, f) in other.parts {
            let sum = self.parts.entry(part).or_default();
            *sum = sum.plus(&f);
        }
        Some(self)
    }

    fn times(self, other: Self) -> Option<Self> {
        match other.above() {
            Some(above) => self.scaled(above, &other.below),
            None => other.scaled(self.above()?, &self.below),
        }
    }

    fn over(self, other: &Self) -> Option<Self> {
        self.scaled(&other.below, other.above().filter(|_| other.below.degree() == 0)?)
    }
}

impl Pass<'_> {
    fn fixed(&mut self, expr: &Expr, how: Arithmetic) -> Option<Fraction> {
        if !expr.is_same_for_all_terms() {
            return None;
        }
        let how = Arithmetic { exact_bits: FIRST_PASS_BITS, ..how };
        if let Ok(Exact(value)) = self.value(expr, &mut Scope::default(), how) { Some(value) } else { None }
    }

    /// The body of a rule for a(n), whose letter stands for n − `shift`.
    fn form(&mut self, expr: &Expr, shift: i128, how: Arithmetic) -> Option<Form> {
        if let Some(value) = self.fixed(expr, how) {
            return Some(Form::of(Part::One, &value));
        }
        match &expr.kind {
            Kind::Index(_) => {
                Form::integer(1).scaled(&Polynomial::linear(-shift, 1), &Polynomial::constant(1))
            }
            Kind::Earlier(_, at) => match self.form(at, shift, how)?.line()? {
                [lag @ ..0, 1] => {
                    Some(Form::of(Part::Lag(lag.unsigned_abs() as usize), &BigInt::from(1).into()))
                }
                _ => None,
            },
            Kind::Negation(inner) => self.form(inner, shift, how)?.times(Form::integer(-1)),
            Kind::Sum(terms) => {
                terms.iter().try_fold(Form::integer(0), |sum, term| sum.plus(self.form(term, shift, how)?))
            }
            Kind::Product(factors) => {
                factors.iter().try_fold(Form::integer(1), |product, (operator, factor)| {
                    let factor = self.form(factor, shift, how).filter(|_| !operator.rounds())?;
                    if operator.divides() { product.over(&factor) } else { product.times(factor) }
                })
            }
            Kind::Power(pair) => match self.fixed(&pair[1], how) {
                Some(count) => {
                    let base = self.form(&pair[0], shift, how)?;
                    let count =
                        count.is_integer().then(|| count.numer().to_u8())?.filter(|&count| count > 0)?;
                    (1..count).try_fold(base.clone(), |power, _| power.times(base.clone()))
                }
                None => {
                    let is_small =
                        |base: &Fraction| !base.is_zero() && base.numer().bits() + base.denom().bits() < 64;
                    let base = self.fixed(&pair[0], how).filter(is_small)?;
                    let [constant, slope] = self.form(&pair[1], shift, how)?.line()?;
                    Some(Form::of(Part::Power(base.pow(slope)), &base.pow(constant)))
                }
            },
            _ => None,
        }
    }

    /// The sequence from the index `first` on, if one such rule gives all its terms from an early one.
    pub fn linear(
        &mut self,
        recurrence: &Recurrence,
        first: i64,
        how: Arithmetic,
    ) -> Option<holonomic::Recurrence> {
        let context = &how.context.at_most(INITIAL_BYTES);
        let how = Arithmetic { context, exact_bits: f64::INFINITY, ..how.modulo(None) };
        let (endless, others): (Vec<_>, Vec<_>) =
            recurrence.rules.iter().partition(|rule| *rule.indices.end() == i128::MAX);
        let ([rule], [_], Some(_)) = (&endless[..], &recurrence.names[..], recurrence.reach) else {
            return None;
        };
        let form = self.form(&rule.body, rule.shift, how).filter(|_| rule.step == 1)?;
        let (coefficients, forcing, powers) = equation(form)?;

        // The leading coefficient must have no root past the initial values.
        let ends = others.iter().map(|other| other.indices.end() + 1);
        let start =
            ends.fold(recurrence.firsts[0].max(*rule.indices.start()), i128::max).saturating_add(powers);
        let mut end = start.max(i128::from(first) + coefficients.len().max(2) as i128 - 1);
        let latest = recurrence.firsts[0].min(first.into()) + MOST_VALUES as i128;
        while end <= latest && !coefficients[0].substituted(end, 1).has_one_sign() {
            end += 1 + (end - start) / 4;
        }
        if end > latest {
            return None;
        }
        let mut terms = BTreeMap::new();
        let term = |index| {
            self.solve(&mut terms, recurrence, (index, 0), how).ok()?;
            if let Exact(term) = &terms[&(index, 0)] { Some(term.clone()) } else { None }
        };
        let initial = (first.into()..end).map(term).collect::<Option<_>>()?;
        let coefficients = coefficients.iter().map(|f| f.terms().to_vec()).collect();
        holonomic::Recurrence::new(coefficients, forcing.terms().to_vec(), first, initial).ok()
    }
}

/// The p and q with p₀·a(n) = p₁·a(n − 1) + … + q, and how many powers were eliminated, which is at most one.
///
/// If the equation E(n) has the summand g(n)·cⁿ, then g(n − 1)·E(n) − c·g(n)·E(n − 1) has none.
fn equation(Form { parts, below }: Form) -> Option<(Vec<Polynomial>, Polynomial, i128)> {
    let mut coefficients = vec![below.negated()];
    let mut forcing = Polynomial::default();
    let mut powers = Vec::new();
    for (part, f) in parts {
        match part {
            Part::One => forcing = f,
            Part::Power(ratio) => powers.push((ratio, f)),
            Part::Lag(lag) if lag <= MOST_ORDER => {
                coefficients.resize(lag, Polynomial::default());
                coefficients.push(f);
            }
            Part::Lag(_) => return None,
        }
    }
    if let [(ratio, g)] = &powers[..] {
        let now = g.substituted(-1, 1).times(&Polynomial::constant(ratio.denom().clone()));
        let before = g.times(&Polynomial::constant(-ratio.numer()));
        let combined = |own: &Polynomial, earlier: &Polynomial| {
            own.times(&now).plus(&earlier.substituted(-1, 1).times(&before))
        };
        forcing = combined(&forcing, &forcing);
        let zero = [Polynomial::default()];
        let pairs = coefficients.iter().chain(&zero).zip(zero.iter().chain(&coefficients));
        coefficients = pairs.map(|(own, earlier)| combined(own, earlier)).collect();
    }
    coefficients[0] = coefficients[0].negated();
    (powers.len() <= 1).then_some((coefficients, forcing, powers.len() as i128))
}
