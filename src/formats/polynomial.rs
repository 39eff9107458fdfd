//! Formulas: polynomials in one variable, integers and definitions.
//!
//! A sum of monomials is read in one pass with no tree, however long it is, and may have fractions or floats
//! for coefficients. Anything else, such as `(1+x)^9`, is left to the library.

use num_traits::ToPrimitive;

use super::fault::{Fault, IMAGINARY, Kind, Result, fault, quoted};
use super::number::{Custom, Number, Numerals, split_digits};
use super::options::Options;
use super::parsed::Parsed;
use super::scalar::{Scalar, pad};
use super::text::without_terminator;
use crate::dynamic::Span;
use crate::expr::{self, Context, Formula, Numbers};
use crate::{BigInt, Ratio};

/// Reads the polynomial that starts at the byte `start`.
pub fn read<T: Scalar>(text: &str, start: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    let formula = formula(text, start)?;
    if let Some(at) = formula.find(IMAGINARY) {
        return Err(fault!(
            "a complex number is its real part and then its imaginary part, and no other sum"
        )
        .at(start + at));
    }
    let mut series = trimmed(match sum_of_monomials(formula, start, options)? {
        Some(sum) => sum,
        None => multiplied_out(formula, start, options.memory)?,
    })?;
    refuse_constant(&series, formula)?;
    if series.span.known == Some(0) {
        return Err(fault!("no term of this series is known"));
    }
    pad(&mut series.data, series.span.known.unwrap_or(0) as u128, options.memory)?;
    Ok(Parsed { shape: vec![series.data.len()], ..series })
}

/// Refuses a polynomial in a letter that more likely belongs to a number.
fn refuse_constant<T>(series: &Series<T>, formula: &str) -> Result<()> {
    let has_power = formula.contains('^') || formula.contains("**");
    let (letter, meaning) = match series.variable.as_deref() {
        Some(letter @ "E") => (letter, "part of a float"),
        Some(letter @ ("I" | "i" | "j")) if letter == "I" || !has_power => (letter, "the imaginary unit"),
        _ => return Ok(()),
    };
    Err(fault!("{letter} may be a variable, or {meaning}")
        .advise("write a polynomial in x, or a number as in 1.5e-20 or 1+2j, for --float")
        .of(Kind::Misfit))
}

/// Reads the integer expression that starts at the byte `start`.
pub fn integer(text: &str, start: usize, options: &Options) -> Result<BigInt> {
    let evaluate = |formula: Formula| formula.integer(None, &Context::new().memory(options.memory));
    let integer = Formula::parse(formula(text, start)?).and_then(evaluate);
    integer.map_err(|error| Fault::in_expression(error, start))
}

/// Reads the formula that starts at the byte `start`, in one letter and the names that are `defined`.
pub fn definition(text: &str, start: usize, options: &Options, defined: &[&str]) -> Result<Formula> {
    let text = formula(text, start)?;
    if !text.split(|c: char| !c.is_alphabetic()).any(|word| defined.contains(&word))
        && let Some(sum) = sum_of_monomials(text, start, options)?.filter(|sum| sum.span.poles == 0)
    {
        refuse_constant(&sum, text)?;
        // A list of terms has no letter, and another letter than x may be a second variable.
        if sum.variable.as_deref().is_none_or(|letter| letter == "x") {
            let Parsed { data, span, .. } = trimmed(sum)?;
            return Ok(Formula::from_terms(data, span.known));
        }
    }
    in_one_letter(text, start, defined)
}

/// Other names are more likely those of files.
fn in_one_letter(text: &str, start: usize, defined: &[&str]) -> Result<Formula> {
    let formula = Formula::parse(text).map_err(|error| Fault::in_expression(error, start))?;
    let mut names = formula.variables();
    names.retain(|name| !defined.contains(&&**name));
    match names.iter().find(|name| name.chars().nth(1).is_some()).or(names.get(1)) {
        None => Ok(formula),
        Some(name) => Err(fault!(
            "an operand's variable is one letter, the same throughout, but here is {}",
            quoted(name)
        )
        .at(start + text.rfind(name).unwrap_or(0))),
    }
}

fn trimmed<T: Scalar>(mut series: Series<T>) -> Result<Series<T>> {
    let len =
        series.data.iter().rposition(|coefficient| *coefficient != T::default()).map_or(0, |top| top + 1);
    if let Some(known) = series.span.known.filter(|&known| known < len) {
        let [degree, order] = [len - 1, known].map(|index| index as i128 - i128::from(series.span.poles));
        return Err(fault!("the term of degree {degree} lies within the O(…) of order {order}"));
    }
    series.data.resize(len.max(1), T::default());
    Ok(series)
}

/// The text from `start` on, if an operator joins each of its lines to the next. Otherwise it is a list.
fn formula(text: &str, start: usize) -> Result<&str> {
    let formula = without_terminator(&text[start..]);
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

/// Coefficients, which may stop short of a trailing O(…).
type Series<T> = Parsed<Vec<T>>;

/// `None` if the text is something else.
fn sum_of_monomials<T: Scalar>(text: &str, start: usize, options: &Options) -> Result<Option<Series<T>>> {
    let mut scanner = Scanner { rest: text, variable: None };
    let mut numerals = Numerals::new(Custom::Unknown, &Options { decimal: None, ..options.clone() });
    // The coefficients of x^0, x^1, … and those of x^−1, x^−2, ….
    let mut coefficients = Vec::<T>::new();
    let mut polar = Vec::<T>::new();
    let mut coefficient = String::new();
    let mut order = None;
    while !scanner.rest.is_empty() {
        coefficient.clear();
        if scanner.skip("-") {
            coefficient.push('-');
        } else if !scanner.skip("+") && coefficients.len() + polar.len() > 0 {
            return Ok(None);
        } else if scanner.skip("-") {
            coefficient.push('-');
        }
        let offset = start + text.len() - scanner.rest.len();
        if scanner.skip("O(") {
            order = if scanner.skip("1") { Some(0) } else { scanner.power() };
            if order.is_none() || !scanner.skip(")") || !scanner.rest.is_empty() {
                return Ok(None);
            }
            break;
        }
        // Until the next sign shows that the term is whole, its exponent and coefficient mean nothing.
        let is_whole =
            |scanner: &Scanner| scanner.rest.is_empty() || scanner.rest.trim_start().starts_with(['+', '-']);
        let Some(exponent) = scanner.monomial(&mut coefficient).filter(|_| is_whole(&scanner)) else {
            return Ok(None);
        };
        let term: T = numerals.read(&coefficient, offset)?;
        let side = if exponent < 0 { &mut polar } else { &mut coefficients };
        let index = exponent.unsigned_abs() - u128::from(exponent < 0);
        pad(side, index + 1, options.memory)?;
        let sum = &mut side[index as usize];
        *sum =
            if *sum == T::default() { term } else { sum.plus(&term).map_err(|misfit| misfit.of("a sum"))? };
    }
    let poles = polar.len();
    let known = order.map(|order| order.saturating_add(poles as i128).to_usize());
    if known == Some(None) {
        return Ok(None);
    }
    coefficients.splice(..0, polar.into_iter().rev());
    let span = Span { poles: poles as u64, known: known.flatten(), ..Span::default() };
    Ok(Some(Parsed { span, variable: scanner.variable.map(String::from), ..Parsed::ascending(coefficients) }))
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

    /// The exponent in `x`, `x^9`, `x**9` or `x^-1`.
    fn power(&mut self) -> Option<i128> {
        let mut letters = self.rest.trim_ascii_start().chars();
        let letter = letters.next().filter(|letter| letter.is_alphabetic())?;
        if *self.variable.get_or_insert(letter) != letter {
            return None;
        }
        self.rest = letters.as_str();
        if !self.skip("^") && !self.skip("**") {
            return Some(1);
        }
        let sign = if self.skip("-") { -1 } else { 1 };
        self.digits()?.parse().ok().map(|size: i128| sign * size)
    }

    /// Reads a term such as `3`, `3x`, `3/4*x^2` or `3*x**2/4`, appends its coefficient and returns its exponent.
    fn monomial(&mut self, coefficient: &mut String) -> Option<i128> {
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
    let (whole, context) = (in_one_letter(text, start, &[])?, Context::new().memory(memory));
    let variable = whole.variables().pop();
    let expand = |from: usize, formula: expr::Result<Formula>| {
        formula
            .and_then(|formula| formula.polynomial(None, &context))
            .map_err(|error| Fault::in_expression(error, start + from))
    };
    let with_order = text.rsplit_once("O(").and_then(|(before, after)| {
        Some((before.trim_end().strip_suffix('+')?, before.len() + 1))
            .filter(|_| Formula::parse(&format!("({after}")).is_ok())
    });
    let (polynomial, order) = match with_order {
        None => (expand(0, Ok(whole))?, None),
        Some((terms, bracket)) => {
            let power = expand(bracket, text[bracket..].parse())?;
            let order =
                (power.coefficients().len() == 1).then(|| power.exponents(0).iter().sum::<u128>().to_usize());
            let order = order
                .flatten()
                .ok_or_else(|| fault!("O(…) takes a power of the variable").at(start + bracket))?;
            (expand(0, terms.parse())?, Some(order))
        }
    };
    let (_, coefficients) =
        polynomial.into_grid(&context).map_err(|error| Fault::in_expression(error, start))?;
    let whole = |value| T::from_number(Number::Integer(value)).map_err(|misfit| misfit.of("a coefficient"));
    let fraction = |value: Ratio<BigInt>| match value.is_integer() {
        true => whole(value.into_raw().0),
        false => T::from_number(Number::Fraction(value.numer().clone(), value.denom().clone()))
            .map_err(|misfit| misfit.of("a coefficient that is a fraction")),
    };
    let coefficients: Result<_> = match coefficients {
        Numbers::Integers(values) => values.into_iter().map(whole).collect(),
        other => other.into_fractions().into_iter().map(fraction).collect(),
    };
    let span = Span { known: order, ..Span::default() };
    Ok(Parsed { span, variable, ..Parsed::ascending(coefficients?) })
}
