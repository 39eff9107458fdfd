//! Infinite sums of hypergeometric terms times powers of an algebraic series.
//!
//! The index is written k₀ + i, and rational functions of i are elements in which x stands for i. Each divisor among
//! them must be seen to have no root i ≥ 0, so that every ratio holds as an identity of numbers. Where that fails, the
//! first terms are taken singly and k₀ moves on.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::element::Element;
use super::tower::{Nature, Tower, unrecognised};
use super::translate::{Place, Translator};
use crate::expr::error::{Error, ErrorKind, Result};
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, Range};
use crate::holonomic::Polynomial;

/// How many terms may be taken singly.
const HEADS: [u64; 8] = [0, 1, 2, 4, 8, 16, 32, 64];

/// The largest slope of an argument, and exponent of a factor.
const MOST_FACTORS: i64 = 64;

/// The sequence that starts with `value`, and goes from i to i + 1 by the factor ratio(i)·base.
struct Term {
    value: Element,
    ratio: Element,
    base: Element,
}

/// An index, and its value as a function of i.
type Index<'i> = (&'i str, &'i Element);

fn refusal() -> Error {
    unrecognised("a sum whose terms are not hypergeometric")
}

impl Translator<'_> {
    pub fn infinite_sum<'a>(
        &mut self,
        range: &'a Range,
        first: &'a Expr,
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        let first =
            Some(self.number(first, scope)?).filter(Fraction::is_integer).ok_or_else(refusal)?.into_raw().0;
        for head in HEADS {
            let start = &first + head;
            let index = Element::from(Polynomial::linear(start.clone(), 1));
            let mut terms = Vec::new();
            let outcome = scope.for_each(
                &range.index,
                &Run::Up { first: start, count: 1 },
                &{ self.context },
                &mut |scope| {
                    terms = self.terms(&range.body, (&range.index, &index), place, scope)?;
                    Ok(())
                },
            );
            match outcome {
                Err(error) if error.is_of_size() || error.kind() == ErrorKind::Cancelled => {
                    return Err(error);
                }
                Err(_) => continue,
                Ok(()) => {}
            }
            let mut sum = self.total(range, &Run::Up { first, count: head }, place, scope)?;
            for Term { value, ratio, base } in terms.iter().filter(|term| !term.value.is_zero()) {
                let series = self
                    .tower
                    .shared("sum", &[ratio, base], &mut |tower| hypergeometric(tower, ratio, base))?;
                sum = self.tower.add(&sum, &self.tower.mul(value, &series)?)?;
            }
            return Ok(sum);
        }
        Err(refusal())
    }

    /// `expr` as a sum of terms. The scope has the index at k₀.
    fn terms<'a>(
        &mut self,
        expr: &'a Expr,
        index: Index,
        place: &Place<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Vec<Term>> {
        let one = || Element::integer(1);
        let mut base = one();
        let ratio = match &expr.kind {
            _ if !expr.uses_index(index.0) => one(),
            _ if let Ok(f) = self.rational(expr, index, scope) => {
                let next = self.rational(expr, (index.0, &self.tower.add(index.1, &one())?), scope)?;
                self.quotient(&next, &f)?
            }
            Kind::Negation(inner) => {
                let terms = self.terms(inner, index, place, scope)?;
                return Ok(terms
                    .into_iter()
                    .map(|term| Term { value: term.value.negated(), ..term })
                    .collect());
            }
            Kind::Sum(parts) => {
                let parts = parts.iter().map(|part| self.terms(part, index, place, scope));
                return Ok(parts.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
            }
            Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
                let mut product = vec![Term { value: one(), ratio: one(), base }];
                for (operator, factor) in factors {
                    let terms = self.terms(factor, index, place, scope)?;
                    product = self.times(&product, terms, if operator.divides() { -1 } else { 1 })?;
                }
                return Ok(product);
            }
            Kind::Power(pair) if !pair[1].uses_index(index.0) => {
                let exponent = small(&self.number(&pair[1], scope)?)?;
                let terms = self.terms(&pair[0], index, place, scope)?;
                return self.times(&[Term { value: one(), ratio: one(), base }], terms, exponent);
            }
            Kind::Power(pair) if !pair[0].uses_index(index.0) => {
                let (start, slope) = self.linear(&pair[1], index, scope)?;
                let root = self.element(&pair[0], place, scope)?;
                if root.is_zero() {
                    return if start.is_positive() && slope >= 0 { Ok(Vec::new()) } else { Err(refusal()) };
                }
                base = self.tower.power(&root, &BigInt::from(slope).into(), &place.variable)?;
                one()
            }
            Kind::Call(Function::Numeric(function), arguments) => {
                self.ratio_of_call(*function, arguments, index, scope)?
            }
            Kind::Range(range) => self.ratio_of_product(range, index, scope)?,
            _ => return Err(refusal()),
        };
        Ok(vec![Term { value: self.element(expr, place, scope)?, ratio, base }])
    }

    /// product·factor^exponent.
    fn times(&mut self, product: &[Term], mut factor: Vec<Term>, exponent: i64) -> Result<Vec<Term>> {
        if exponent < 0 {
            let [Term { value, ratio, base }] = &factor[..] else { return Err(refusal()) };
            let ratio = self.quotient(&Element::integer(1), ratio)?;
            factor = vec![Term {
                value: self.tower.inverse(value, true)?,
                ratio,
                base: self.tower.inverse(base, true)?,
            }];
        }
        let copy = |term: &Term| Term {
            value: term.value.clone(),
            ratio: term.ratio.clone(),
            base: term.base.clone(),
        };
        let mut all = Vec::from_iter(product.iter().map(copy));
        for _ in 0..exponent.abs() {
            let mut next = Vec::new();
            for (a, b) in all.iter().flat_map(|a| factor.iter().map(move |b| (a, b))) {
                let [value, ratio, base] = [(&a.value, &b.value), (&a.ratio, &b.ratio), (&a.base, &b.base)]
                    .map(|(a, b)| self.tower.mul(a, b));
                next.push(Term { value: value?, ratio: ratio?, base: base? });
            }
            all = next;
        }
        Ok(all)
    }

    fn ratio_of_call<'a>(
        &mut self,
        function: OfNumbers,
        arguments: &'a [Expr],
        index: Index,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        let lines = arguments
            .iter()
            .map(|argument| self.linear(argument, index, scope))
            .collect::<Result<Vec<_>>>()?;
        match (function, &lines[..]) {
            (OfNumbers::Factorial, [(start, slope @ 0..)]) => self.factorial_ratio(start, *slope, 1),
            (OfNumbers::DoubleFactorial, [(start, slope @ 0..)]) if slope % 2 == 0 => {
                self.factorial_ratio(start, *slope, 2)
            }
            // The three arguments keep their signs from here on. So the coefficient is always zero, or it is a
            // quotient of factorials, perhaps after the reflection C(n, k) = ±C(k − n − 1, k), which keeps the ratio.
            (OfNumbers::Binomial, [(n, n_slope), (k, k_slope)]) => {
                let above = self.factorial_ratio(n, *n_slope, 1)?;
                let chosen = self.factorial_ratio(k, *k_slope, 1)?;
                let others = self.factorial_ratio(&(n - k), n_slope - k_slope, 1)?;
                self.quotient(&above, &self.tower.mul(&chosen, &others)?)
            }
            _ => Err(refusal()),
        }
    }

    /// (L + slope)!/L! for L = start + slope·i, where the factors of a factorial are `spacing` apart.
    fn factorial_ratio(&mut self, start: &Fraction, slope: i64, spacing: usize) -> Result<Element> {
        let mut product = Element::integer(1);
        for offset in (slope.min(0) + 1..=slope.max(0)).rev().step_by(spacing) {
            let factor = self.tower.add(&start.into(), &Polynomial::linear(offset, slope).into())?;
            product = self.tower.mul(&product, &factor)?;
        }
        let inverse = self.quotient(&Element::integer(1), &product)?;
        Ok(if slope < 0 { inverse } else { product })
    }

    /// For a product of a rational function of its own index, of which only the end moves.
    fn ratio_of_product<'a>(
        &mut self,
        range: &'a Range,
        index: Index,
        scope: &mut Scope<'a>,
    ) -> Result<Element> {
        let (Some(first), Some(last)) = (&range.first, &range.last) else { return Err(refusal()) };
        let is_plain = range.is_product && !range.is_continued && !range.over_divisors;
        if !is_plain || first.uses_index(index.0) || range.body.uses_index(index.0) {
            return Err(refusal());
        }
        let (end, slope) = self.linear(last, index, scope)?;
        if slope < 0 || end < self.number(first, scope)? - BigInt::from(1) {
            return Err(refusal());
        }
        (1..=slope).try_fold(Element::integer(1), |product, offset| {
            let own = self.tower.add(&(&end).into(), &Polynomial::linear(offset, slope).into())?;
            let factor = self.rational(&range.body, (&range.index, &own), scope)?;
            self.tower.mul(&product, &factor)
        })
    }

    /// The value at i = 0 and the whole slope of a linear function.
    fn linear<'a>(&mut self, expr: &'a Expr, index: Index, scope: &mut Scope<'a>) -> Result<(Fraction, i64)> {
        let line = self.rational(expr, index, scope)?;
        let numerator = line.numerator().filter(|f| f.degree() <= 1 && line.denominator.degree() == 0);
        let numerator = numerator.ok_or_else(refusal)?;
        let [start, next] = [0, 1].map(|i| Fraction::new(numerator.at(i), line.denominator.at(0)));
        let slope = small(&(next - &start))?;
        Ok((start, slope))
    }

    fn rational<'a>(&mut self, expr: &'a Expr, index: Index, scope: &mut Scope<'a>) -> Result<Element> {
        match &expr.kind {
            _ if !expr.is_constant => Err(refusal()),
            _ if !expr.uses_index(index.0) => Ok((&self.number(expr, scope)?).into()),
            Kind::Index(_) => Ok(index.1.clone()),
            Kind::Negation(inner) => Ok(self.rational(inner, index, scope)?.negated()),
            Kind::Sum(terms) => terms.iter().try_fold(Element::integer(0), |sum, term| {
                let term = self.rational(term, index, scope)?;
                self.tower.add(&sum, &term)
            }),
            Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
                factors.iter().try_fold(Element::integer(1), |product, (operator, factor)| {
                    let factor = self.rational(factor, index, scope)?;
                    if operator.divides() {
                        self.quotient(&product, &factor)
                    } else {
                        self.tower.mul(&product, &factor)
                    }
                })
            }
            Kind::Power(pair) if !pair[1].uses_index(index.0) => {
                let exponent = small(&self.number(&pair[1], scope)?)?;
                let base = self.rational(&pair[0], index, scope)?;
                let power = self.tower.natural_power(&base, exponent.unsigned_abs())?;
                if exponent < 0 { self.quotient(&Element::integer(1), &power) } else { Ok(power) }
            }
            Kind::Call(Function::Numeric(OfNumbers::Abs), inner) => {
                let f = self.rational(&inner[0], index, scope)?;
                let numerator = f.numerator().filter(Polynomial::has_one_sign).ok_or_else(refusal)?;
                Ok(if numerator.is_negative() { f.negated() } else { f })
            }
            _ => Err(refusal()),
        }
    }

    /// a/b, for rational functions of i.
    fn quotient(&mut self, a: &Element, b: &Element) -> Result<Element> {
        b.numerator().filter(Polynomial::has_one_sign).ok_or_else(refusal)?;
        let inverse = self.tower.inverse(b, true)?;
        self.tower.mul(a, &inverse)
    }
}

fn small(value: &Fraction) -> Result<i64> {
    let is_small = |&whole: &i64| value.is_integer() && (-MOST_FACTORS..=MOST_FACTORS).contains(&whole);
    value.numer().to_i64().filter(is_small).ok_or_else(refusal)
}

/// H = Σ h(i)·u^i, where h(0) = 1 and h(i + 1)/h(i) is the ratio b(i)/a(i).
///
/// Let H_j = Σ i^j·h(i)·u^i, whose derivative is H_(j+1)·u′/u. Summing a(i − 1)·h(i)·u^i = u·b(i − 1)·h(i − 1)·u^(i−1)
/// over i ≥ 1 gives Σ e_j·H_j = a(−1), where e_j is the coefficient of i^j in a(i − 1) − u·b(i).
fn hypergeometric(tower: &mut Tower, ratio: &Element, u: &Element) -> Result<Element> {
    let b = ratio.numerator().filter(|_| tower.is_algebraic(u)).ok_or_else(refusal)?;
    let a = ratio.denominator.substituted(-1, 1);
    let order = a.degree().max(b.degree());
    let term = |f: &Polynomial, j: usize| Element::integer(f.terms().get(j).cloned().unwrap_or_default());
    let weight = |tower: &Tower, j| tower.sub(&term(&a, j), &tower.mul(u, &term(&b, j))?);
    let inverse = tower.inverse(&weight(tower, order)?, false)?;
    let rate = tower.logarithmic_derivative(u)?;
    let first = tower.generators.len();
    let mut rest = term(&a, 0);
    for j in 0..order {
        let number = tower.adjoin(Nature::Linear)?;
        rest = tower.sub(&rest, &weight(tower, j)?.shifted(number, 1))?;
    }
    let mut next = tower.mul(&rest, &inverse)?;
    for number in (first..first + order).rev() {
        tower.generators[number].derivative = Some(tower.mul(&rate, &next)?);
        next = Element::generator(number);
    }
    Ok(next)
}
