//! Polynomials in one variable.
//!
//! A sum of monomials is read in one pass with no tree, however long it is, and may have fractions or floats
//! for coefficients. Anything else, such as `(1+x)^9`, goes through the expression parser and is multiplied out.

use cyclotome::ring::Integers;
use cyclotome::{BigInt, int, poly};
use num_traits::{ToPrimitive, Zero};

use super::fault::{Fault, Result, fault, quoted};
use super::number::{Custom, Number, Numerals, split_digits};
use super::options::Options;
use super::parsed::Parsed;
use super::scalar::{Scalar, pad};
use crate::expr::{self, Expr, Kind, Operator};

/// The peak memory of a product, over the size of its result.
const WORKING_SPACE: f64 = 12.0;

/// Reads the polynomial that starts at the byte `start`.
pub fn read<T: Scalar>(text: &str, start: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    let formula = formula(text, start)?;
    let (mut coefficients, order) = match sum_of_monomials(formula, start, options)? {
        Some(sum) => sum,
        None => multiplied_out(formula, start, options.memory)?,
    };
    let len =
        coefficients.iter().rposition(|coefficient| *coefficient != T::default()).map_or(0, |top| top + 1);
    if let Some(order) = order.filter(|&order| order < len) {
        return Err(fault!("the term of degree {} lies within the O(…) of order {order}", len - 1));
    }
    coefficients.resize(len.max(1), T::default());
    Ok(Parsed { order, ..Parsed::ascending(coefficients) })
}

/// The text from `start` on, if an operator joins each of its lines to the next. Otherwise it is a list.
pub fn formula(text: &str, start: usize) -> Result<&str> {
    let formula = text[start..].trim_end().trim_end_matches(';');
    let (mut offset, mut is_open) = (start, true);
    for line in formula.split_inclusive('\n') {
        let content = line.trim();
        if !content.is_empty() {
            if !is_open && !content.starts_with(['+', '-', '*', '^', '/', ')']) {
                let message = format!(
                    "this looks like a formula, but no operator joins {} to the line above",
                    quoted(content)
                );
                return Err(Fault::new(message).at(offset));
            }
            is_open = content.ends_with(['+', '-', '*', '^', '/', '(']);
        }
        offset += line.len();
    }
    Ok(formula)
}

/// The coefficients, and the order of a trailing O(…).
type Series<T> = (Vec<T>, Option<usize>);

/// `None` if the text is something else.
fn sum_of_monomials<T: Scalar>(text: &str, start: usize, options: &Options) -> Result<Option<Series<T>>> {
    let mut scanner = Scanner { rest: text, variable: None };
    let mut numerals = Numerals::new(Custom::Unknown, &Options { decimal: None, ..options.clone() });
    let (mut coefficients, mut coefficient) = (Vec::<T>::new(), String::new());
    while !scanner.rest.is_empty() {
        coefficient.clear();
        if scanner.skip("-") {
            coefficient.push('-');
        } else if !scanner.skip("+") && !coefficients.is_empty() {
            return Ok(None);
        } else if scanner.skip("-") {
            coefficient.push('-');
        }
        let offset = start + text.len() - scanner.rest.len();
        if scanner.skip("O(") {
            let order =
                if scanner.skip("1") { Some(0) } else { scanner.power().and_then(|order| order.to_usize()) };
            return Ok((order.is_some() && scanner.skip(")") && scanner.rest.is_empty())
                .then_some((coefficients, order)));
        }
        // Until the next sign shows that the term is whole, its exponent and coefficient mean nothing.
        let is_whole =
            |scanner: &Scanner| scanner.rest.is_empty() || scanner.rest.trim_start().starts_with(['+', '-']);
        let Some(exponent) = scanner.monomial(&mut coefficient).filter(|_| is_whole(&scanner)) else {
            return Ok(None);
        };
        let term: T = numerals.read(&coefficient, offset)?;
        pad(&mut coefficients, exponent.saturating_add(1), options.memory)?;
        let sum = &mut coefficients[exponent as usize];
        *sum =
            if *sum == T::default() { term } else { sum.plus(&term).map_err(|misfit| misfit.of("a sum"))? };
    }
    Ok(Some((coefficients, None)))
}

struct Scanner<'a> {
    rest: &'a str,
    variable: Option<char>,
}

impl<'a> Scanner<'a> {
    fn skip(&mut self, symbol: &str) -> bool {
        self.rest
            .trim_ascii_start()
            .strip_prefix(symbol)
            .map(|rest| self.rest = rest.trim_ascii_start())
            .is_some()
    }

    fn digits(&mut self) -> Option<&'a str> {
        let digits;
        (digits, self.rest) = split_digits(self.rest);
        (!digits.is_empty()).then_some(digits)
    }

    /// An unsigned integer or float.
    fn number(&mut self) -> Option<&'a str> {
        let start = self.rest;
        self.rest = start.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let mantissa = &start[..start.len() - self.rest.len()];
        if !mantissa.contains(|c| c != '.') {
            self.rest = start;
            return None;
        }
        // In 2e+1 the letter is a variable; in 2e-7*x and 2.5e+1 it is not.
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            let (digits, after) = split_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
            let has_other_variable =
                self.variable.is_some_and(|letter| !"eE".contains(letter)) || after.starts_with("*x");
            if !digits.is_empty()
                && (exponent.starts_with(digits)
                    || mantissa.contains('.')
                    || has_other_variable
                    || after.starts_with(' '))
            {
                self.rest = after;
            }
        }
        Some(&start[..start.len() - self.rest.len()])
    }

    /// The exponent in `x`, `x^9` or `x**9`.
    fn power(&mut self) -> Option<u128> {
        let mut letters = self.rest.trim_ascii_start().chars();
        let letter = letters.next().filter(|letter| letter.is_alphabetic())?;
        if *self.variable.get_or_insert(letter) != letter {
            return None;
        }
        self.rest = letters.as_str();
        if self.skip("^") || self.skip("**") { self.digits()?.parse().ok() } else { Some(1) }
    }

    /// Reads a term such as `3`, `3x`, `3/4*x^2` or `3*x**2/4`, appends its coefficient and returns its exponent.
    fn monomial(&mut self, coefficient: &mut String) -> Option<u128> {
        let numerator = self.number();
        coefficient.push_str(numerator.unwrap_or("1"));
        let has_denominator = numerator.is_some() && self.denominator(coefficient)?;
        let has_sign = numerator.is_some() && self.skip("*");
        if numerator.is_some()
            && !has_sign
            && (has_denominator || !self.rest.trim_ascii_start().starts_with(char::is_alphabetic))
        {
            return Some(0);
        }
        let exponent = self.power()?;
        if !has_denominator {
            self.denominator(coefficient)?;
        }
        Some(exponent)
    }

    /// Appends a denominator, and says whether there was one.
    fn denominator(&mut self, coefficient: &mut String) -> Option<bool> {
        let is_there = self.skip("/");
        if is_there {
            coefficient.extend(["/", self.digits()?]);
        }
        Some(is_there)
    }
}

fn multiplied_out<T: Scalar>(text: &str, start: usize, memory: u64) -> Result<Series<T>> {
    let tree = expr::parse(text).map_err(|error| Fault::in_expression(error, start))?;
    let mut expansion = Expansion { variable: None, start, memory };
    let terms = if let Kind::Sum(terms) = &tree.kind { &terms[..] } else { std::slice::from_ref(&tree) };
    let (terms, order) = match terms {
        [terms @ .., Expr { kind: Kind::Order(power), .. }] => {
            (terms, expansion.value(power)?.shift.to_usize())
        }
        _ => (terms, None),
    };
    let convert = |value| T::from_number(Number::Integer(value)).map_err(|misfit| misfit.of("a coefficient"));
    Ok((expansion.sum(terms)?.coefficients.into_iter().map(convert).collect::<Result<_>>()?, order))
}

/// A polynomial times x^shift, so that a monomial is small whatever its degree.
struct Shifted {
    shift: u128,
    coefficients: Vec<BigInt>,
}

impl Shifted {
    fn constant(value: BigInt) -> Self {
        Self { shift: 0, coefficients: vec![value] }
    }

    /// The logarithm of the sum of the magnitudes, which bounds the growth of products.
    fn bits(&self) -> f64 {
        let sum: BigInt = self.coefficients.iter().map(num_traits::Signed::abs).sum();
        sum.to_f64().filter(|sum| sum.is_finite()).map_or(sum.bits() as f64, |sum| sum.max(1.0).log2())
    }
}

struct Expansion<'a> {
    variable: Option<&'a str>,
    start: usize,
    memory: u64,
}

impl<'a> Expansion<'a> {
    fn refusal(&self, node: &Expr, message: impl std::fmt::Display) -> Box<Fault> {
        Fault::in_expression(node.error(message), self.start)
    }

    fn integer(&self, node: &Expr) -> Result<BigInt> {
        expr::evaluate(node, &[], self.memory).map_err(|error| Fault::in_expression(error, self.start))
    }

    fn afford(&self, terms: f64, bits: f64) -> Result<()> {
        let bytes = terms * (size_of::<BigInt>() as f64 + WORKING_SPACE * bits / 8.0);
        if bytes > self.memory as f64 { Err(Fault::memory(bytes as u128)) } else { Ok(()) }
    }

    fn value(&mut self, node: &'a Expr) -> Result<Shifted> {
        match &node.kind {
            Kind::Name(name) => {
                let variable = *self.variable.get_or_insert(name);
                if name != variable || name.chars().nth(1).is_some() {
                    let message = format!(
                        "an operand's variable is one letter, the same throughout, but here is {}",
                        quoted(name)
                    );
                    return Err(self.refusal(node, message));
                }
                Ok(Shifted { shift: 1, coefficients: vec![1.into()] })
            }
            Kind::Negation(inner) => {
                let Shifted { shift, coefficients } = self.value(inner)?;
                Ok(Shifted { shift, coefficients: coefficients.into_iter().map(|value| -value).collect() })
            }
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => {
                factors.iter().try_fold(Shifted::constant(1.into()), |product, (operator, factor)| {
                    match operator {
                        Operator::Times | Operator::Beside => self.product(product, factor),
                        Operator::Divide => self.quotient(product, factor),
                        Operator::Remainder => {
                            Err(self.refusal(factor, "a polynomial has no remainders; use --mod"))
                        }
                    }
                })
            }
            Kind::Power(base, exponent) => self.power(base, exponent),
            _ => self.integer(node).map(Shifted::constant),
        }
    }

    fn sum(&mut self, terms: &'a [Expr]) -> Result<Shifted> {
        let mut sum = vec![BigInt::ZERO];
        for term in terms {
            let Shifted { shift, coefficients } = self.value(term)?;
            pad(&mut sum, shift.saturating_add(coefficients.len() as u128), self.memory)?;
            sum[shift as usize..].iter_mut().zip(coefficients).for_each(|(sum, value)| *sum += value);
        }
        Ok(Shifted { shift: 0, coefficients: sum })
    }

    fn product(&mut self, f: Shifted, factor: &'a Expr) -> Result<Shifted> {
        let g = self.value(factor)?;
        self.afford((f.coefficients.len() + g.coefficients.len()) as f64, f.bits() + g.bits())?;
        Ok(Shifted {
            shift: f.shift.saturating_add(g.shift),
            coefficients: poly::mul_in(&f.coefficients, &g.coefficients, &Integers)?,
        })
    }

    fn quotient(&self, mut f: Shifted, node: &Expr) -> Result<Shifted> {
        let divisor = self.integer(node)?;
        for coefficient in &mut f.coefficients {
            let (quotient, remainder) =
                int::div_rem(coefficient, &divisor).map_err(|error| self.refusal(node, error))?;
            if !remainder.is_zero() {
                return Err(
                    self.refusal(node, "this division leaves a fraction; write the terms out one by one")
                );
            }
            *coefficient = quotient;
        }
        Ok(f)
    }

    fn power(&mut self, base: &'a Expr, node: &Expr) -> Result<Shifted> {
        let f = self.value(base)?;
        let exponent = self
            .integer(node)?
            .to_u64()
            .ok_or_else(|| self.refusal(node, "an exponent must be from 0 to 2^64 - 1"))?;
        self.afford((f.coefficients.len() - 1) as f64 * exponent as f64 + 1.0, f.bits() * exponent as f64)?;
        let coefficients = match &f.coefficients[..] {
            [only] => vec![int::pow(only, exponent)?],
            several => poly::pow(several, exponent, &Integers)?,
        };
        Ok(Shifted { shift: f.shift.saturating_mul(exponent.into()), coefficients })
    }
}
