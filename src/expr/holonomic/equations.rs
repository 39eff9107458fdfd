//! Generators for the solutions of polynomial equations, and of linear differential ones.

use super::element::{Element, exponent};
use super::tower::{Nature, Tower, unrecognised};
use crate::expr::error::Result;
use crate::holonomic::Polynomial;

impl Tower {
    /// Unknown generators for a series and its first `order` derivatives. Returns the number of the first.
    pub fn unknown(&mut self, order: usize) -> Result<usize> {
        let first = self.adjoin(Nature::Unknown)?;
        for _ in 0..order {
            let next = self.adjoin(Nature::Unknown)?;
            self.generators[next - 1].derivative = Some(Element::generator(next));
        }
        Ok(first)
    }

    /// The solution of row = 0, if that is linear in an [unknown](Self::unknown) and its derivatives.
    pub fn solve_linear(&mut self, row: &Element, first: usize, order: usize) -> Result<Option<Element>> {
        let chain = first..=first + order;
        let Some(top) = row.generators().filter(|number| chain.contains(number)).max() else {
            return Ok(None);
        };
        for monomial in row.terms.keys() {
            let nature = |&number: &usize| self.generators[number].nature;
            let factors = (0..monomial.len()).filter(|k| monomial[*k] != 0 && nature(k) != Nature::Algebraic);
            let is_linear = match Vec::from_iter(factors)[..] {
                [only] if chain.contains(&only) => exponent(monomial, only) == 1,
                ref factors => factors.iter().all(|number| nature(number) != Nature::Unknown),
            };
            if !is_linear {
                return Ok(None);
            }
        }
        let inverse = self.inverse(&row.coefficient(top, 1), false)?;
        let value = self.mul(&row.coefficient(top, 0).negated(), &inverse)?;
        if top == first {
            return Ok(Some(value));
        }
        self.generators[first..top].iter_mut().for_each(|generator| generator.nature = Nature::Linear);
        self.generators[top - 1].derivative = Some(value);
        Ok(Some(Element::generator(first)))
    }

    /// The unknown `wanted` of polynomial equations, as an algebraic element.
    ///
    /// Pseudo-remainders eliminate the other unknowns. Each is a sum of multiples of the rows, so what is left is zero
    /// at the solution, whatever factors it has gained.
    pub fn solve_algebraic(&mut self, mut rows: Vec<Element>, wanted: usize) -> Result<Element> {
        let is_other =
            |&number: &usize| number != wanted && self.generators[number].nature == Nature::Unknown;
        while let Some(other) = rows.iter().flat_map(Element::generators).filter(is_other).max() {
            self.eliminate(&mut rows, other)?;
        }
        let refusal = || unrecognised("equations that are neither algebraic nor linear");
        let mut equation = self.eliminate(&mut rows, wanted)?.ok_or_else(refusal)?;
        if equation.generators().all(|number| number == wanted) {
            // Over a field, the quotient by the gcd with the derivative has the same roots, each once.
            let mut pair = vec![equation.clone(), equation.partial(wanted)];
            if let Some(divisor) = self.eliminate(&mut pair, wanted)?.filter(|_| pair.is_empty()) {
                equation = self.pseudo_divide(equation, &divisor, wanted)?.0;
            }
        }
        let degree = equation.degree(wanted);
        let coefficients = Vec::from_iter((0..=degree).map(|power| equation.coefficient(wanted, power)));
        if !coefficients.iter().all(|c| self.is_algebraic(c)) {
            return Err(refusal());
        }
        let inverse = self.inverse(&coefficients[degree as usize], false)?;
        let monic = coefficients.iter().map(|c| self.mul(c, &inverse)).collect::<Result<Vec<_>>>()?;
        if degree == 1 {
            return Ok(monic[0].negated());
        }
        let number = self.adjoin(Nature::Algebraic)?;
        let root = Element::generator(number);
        let lower = self.evaluate(&monic[..degree as usize], &root)?;
        let by_root = self.add(&lower, &Element::integer(1).shifted(number, degree))?.partial(number);
        self.generators[number].relation = Some((degree, lower.negated()));
        // P(x, y) = 0 gives y′ = −P_x/P_y.
        let slopes = monic.iter().map(|c| self.derivative(c)).collect::<Result<Vec<_>>>()?;
        let inverse = self.inverse(&by_root, false)?;
        self.generators[number].derivative =
            Some(self.mul(&self.evaluate(&slopes, &root)?.negated(), &inverse)?);
        Ok(root)
    }

    /// Reduces the rows by each other until only one has the `unknown`, and takes that one out.
    fn eliminate(&self, rows: &mut Vec<Element>, unknown: usize) -> Result<Option<Element>> {
        loop {
            rows.retain(|row| !row.is_zero());
            let places = (0..rows.len()).filter(|&place| rows[place].degree(unknown) > 0);
            let Some(place) = places.min_by_key(|&place| rows[place].degree(unknown)) else {
                return Ok(None);
            };
            let pivot = rows.swap_remove(place);
            for row in rows.iter_mut() {
                *row = self.pseudo_divide(row.clone(), &pivot, unknown)?.1;
                row.denominator = Polynomial::constant(1);
                self.budget.cancel(row.terms.values_mut().collect())?;
            }
            rows.retain(|row| !row.is_zero());
            if rows.iter().all(|row| row.degree(unknown) == 0) {
                return Ok(Some(pivot));
            }
            rows.push(pivot);
        }
    }

    /// The quotient and remainder of `rest` times a power of the divisor's leading coefficient.
    fn pseudo_divide(
        &self,
        mut rest: Element,
        divisor: &Element,
        unknown: usize,
    ) -> Result<(Element, Element)> {
        let degree = divisor.degree(unknown);
        let lead = divisor.coefficient(unknown, degree);
        let mut quotient = Element::integer(0);
        while rest.degree(unknown) >= degree {
            let top = rest.degree(unknown);
            let digit = rest.part(unknown, |power| power == top).shifted(unknown, -degree);
            rest = self.sub(&self.mul(&rest, &lead)?, &self.mul(&digit, divisor)?)?;
            quotient = self.add(&self.mul(&quotient, &lead)?, &digit)?;
        }
        Ok((quotient, rest))
    }
}
