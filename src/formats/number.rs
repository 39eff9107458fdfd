//! One number, however it is spelt.

use num_traits::Zero;

use super::fault::{Fault, IMAGINARY, Kind, Result, fault, quoted};
use super::hex_float;
use super::options::{Mark, Options};
use super::scalar::{Scalar, word};
use super::text::is_error_cell;
use super::value::Decimal;
pub use super::value::{Number, split_digits, unsigned};
use crate::expr::{Context, Formula};
use crate::{BigInt, int};

/// The base that a prefix such as `0x` names, and what follows it.
fn split_prefix(text: &str) -> (u32, &str) {
    match text.as_bytes() {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (16, &text[2..]),
        [b'0', b'o' | b'O', b'0'..=b'9', ..] => (8, &text[2..]),
        [b'0', b'b' | b'B', b'0'..=b'9', ..] => (2, &text[2..]),
        _ => (10, text),
    }
}

/// The value and length of a leading minus sign and up to 18 digits.
#[inline]
pub fn leading_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    let start = usize::from(bytes.first() == Some(&b'-'));
    let digits = bytes[start..].iter().take(18).take_while(|byte| byte.is_ascii_digit());
    let (value, len) =
        digits.fold((0, start), |(value, len), byte| (10 * value + i64::from(byte - b'0'), len + 1));
    (len > start).then_some((if start == 1 { -value } else { value }, len))
}

/// The usual token, which is all such an integer.
#[inline]
pub fn short_integer(token: &str) -> Option<i64> {
    leading_integer(token.as_bytes()).and_then(|(value, len)| (len == token.len()).then_some(value))
}

/// The base and the digits, without a sign or the `L` that R and Python 2 put after an integer.
pub fn digits_of(token: &str) -> (u32, &str) {
    split_prefix(unsigned(token.strip_suffix('L').unwrap_or(token)))
}

fn is_integer(token: &str) -> bool {
    let (base, digits) = digits_of(token);
    digits
        .split('_')
        .all(|group| !group.is_empty() && group.bytes().all(|byte| char::from(byte).is_digit(base)))
}

fn integer(token: &str) -> Result<BigInt> {
    let (base, digits) = digits_of(token);
    let magnitude: BigInt = int::parse(digits, base)?;
    Ok(if token.starts_with('-') { -magnitude } else { magnitude })
}

fn named(token: &str) -> Option<Number<'static>> {
    let is = |name: &str| unsigned(token).eq_ignore_ascii_case(name);
    match token {
        "true" | "True" | "TRUE" | "np.True_" => Some(Number::Word(1)),
        "false" | "False" | "FALSE" | "np.False_" => Some(Number::Word(0)),
        _ if is("nan") || is("inf") || is("infinity") => {
            token.parse().ok().map(|value| Number::Binary { value, precision: f64::MANTISSA_DIGITS })
        }
        _ => None,
    }
}

fn fraction(token: &str) -> Option<(&str, &str)> {
    token
        .split_once('/')
        .filter(|&(above, below)| is_integer(above) && is_integer(below) && below == unsigned(below))
}

/// Whether the token is a number with no marks between thousands.
pub fn is_number(token: &str) -> bool {
    is_integer(token)
        || Decimal::parse(token).is_some()
        || hex_float::is_one(token)
        || fraction(token).is_some()
        || named(token).is_some()
        || complex_parts(token).is_some_and(|(re, im)| {
            [re, im].iter().all(|part| !part.contains(IMAGINARY))
                && (re.is_empty() || is_number(re))
                && is_number(im)
        })
}

/// The real part of a complex number, which may be empty, and the imaginary.
fn complex_parts(token: &str) -> Option<(&str, &str)> {
    let both = token.strip_suffix(IMAGINARY)?;
    let starts_part = |&(at, _): &(usize, &str)| !both[..at].ends_with(['e', 'E', 'p', 'P']);
    let (re, im) = both.split_at(both.rmatch_indices(['+', '-']).find(starts_part).map_or(0, |(at, _)| at));
    // numpy.savetxt once wrote 1+-2j.
    let re = re.strip_suffix('+').unwrap_or(re);
    Some(match im {
        "" | "+" => (re, "1"),
        "-" => (re, "-1"),
        _ => (re, im),
    })
}

/// Whether two entries look like one number cut at its thousands, as in 1,000.
pub fn continues_thousands(previous: &str, entry: &str) -> bool {
    let is_group = entry.len() == 3 && entry.starts_with('0') && split_digits(entry).1.is_empty();
    is_group && !previous.starts_with('0') && previous.trim_start_matches('-').len() <= 3
}

/// Whether the text holds more decimal or hexadecimal digits in a row than a title would.
pub fn has_long_digits(text: &str) -> bool {
    text.as_bytes().windows(20).any(|run| run.iter().all(u8::is_ascii_hexdigit))
}

/// Whether the token stands where entries were left out: NumPy's, pandas's, Mathematica's or PARI/GP's way.
pub fn is_ellipsis(token: &str) -> bool {
    token.starts_with("..") || token.ends_with("...") || token.starts_with("<<") || token.contains("+++")
}

/// What a comma means in a number such as 1,234, by the separator of the entries.
#[derive(Clone, Copy, PartialEq)]
pub enum Custom {
    /// Commas separate the entries, so this one is quoted, and marks thousands.
    Thousands,
    /// Semicolons or tabs separate the entries, as spreadsheets write them in any country. So a comma
    /// and a point are alike in doubt, unless some number of the file shows its decimal mark.
    Regional(Option<Mark>),
    Unknown,
}

/// Reads the numbers of one file, which must agree on their decimal mark.
pub struct Numerals {
    custom: Custom,
    stated: Option<Mark>,
    seen: Option<Mark>,
    memory: u64,
    scratch: String,
}

const CHOOSE_MARK: &str = "say which is the decimal mark: --decimal point or --decimal comma";

impl Numerals {
    pub fn new(custom: Custom, options: &Options) -> Self {
        let seen = match custom {
            Custom::Regional(shown) if options.decimal.is_none() => shown,
            _ => None,
        };
        Self { custom, stated: options.decimal, seen, memory: options.memory, scratch: String::new() }
    }

    /// Reads the token that starts at the byte `offset`.
    #[inline]
    pub fn read<T: Scalar>(&mut self, token: &str, offset: usize) -> Result<T> {
        match short_integer(token) {
            Some(value) => word(value, offset),
            None => self.read_other(token).map_err(|fault| fault.at(offset)),
        }
    }

    #[inline(never)]
    fn read_other<T: Scalar>(&mut self, token: &str) -> Result<T> {
        let Some((re, im)) = complex_parts(token).filter(|(re, _)| !re.ends_with(['i', 'j'])) else {
            return self.read_real(token);
        };
        let re = if re.is_empty() { T::default() } else { self.read_real(re)? };
        T::from_parts(re, self.read_real(im)?).map_err(|misfit| misfit.of(&quoted(token)))
    }

    fn read_real<T: Scalar>(&mut self, token: &str) -> Result<T> {
        if let Some(number) = hex_float::value(token)? {
            return T::from_number(number).map_err(|misfit| misfit.of(&quoted(token)));
        }
        let memory = self.memory;
        let plain = self.without_marks(token)?;
        let number = match Decimal::parse(plain) {
            Some(decimal) if decimal.whole != unsigned(plain) => Number::Decimal(decimal),
            _ if is_integer(plain) => match plain.parse() {
                Ok(word) => Number::Word(word),
                Err(_) => Number::Integer(integer(plain)?),
            },
            _ => rare_number(token, memory)?,
        };
        T::from_number(number).map_err(|misfit| misfit.of(&quoted(token)))
    }

    /// The token with nothing between its thousands, and a point for its decimal mark.
    fn without_marks<'a>(&'a mut self, token: &'a str) -> Result<&'a str> {
        let points_may_group = self.stated == Some(Mark::Comma)
            || matches!(self.custom, Custom::Regional(None | Some(Mark::Comma)));
        let is_mark = |byte| matches!(byte, b',' | b' ' | b'\'' | b'_') || byte == b'.' && points_may_group;
        if !token.bytes().any(is_mark) {
            return Ok(token);
        }
        let fits = |mark| is_grouped(token, mark) && self.stated.is_none_or(|stated| stated == mark);
        let mark = match (fits(Mark::Point), fits(Mark::Comma)) {
            (false, false) if is_number(token) && token.contains('.') => {
                return Err(fault!("{} has a decimal point, but a comma was expected", quoted(token)));
            }
            (false, false) => return Ok(token),
            (true, false) => Mark::Point,
            (false, true) => Mark::Comma,
            (true, true) => self.customary_mark(token)?,
        };
        if token.contains([',', '.']) && self.seen.replace(mark).is_some_and(|seen| seen != mark) {
            let message = "does not use commas and points as the numbers before it do";
            return Err(fault!("{} {message}", quoted(token)).advise(CHOOSE_MARK));
        }
        self.scratch.clear();
        self.scratch.extend(token.chars().filter_map(|c| match c {
            _ if c == mark.symbol() => Some('.'),
            ',' | '.' | ' ' | '\'' | '_' => None,
            _ => Some(c),
        }));
        Ok(&self.scratch)
    }

    /// The decimal mark of a token that can be read with either.
    fn customary_mark(&self, token: &str) -> Result<Mark> {
        match self.custom {
            _ if !token.contains([',', '.']) => Ok(Mark::Point),
            Custom::Regional(Some(mark)) => Ok(mark),
            Custom::Thousands => Ok(Mark::Point),
            Custom::Unknown if !token.contains(',') => Ok(Mark::Point),
            _ => Err(two_marks(token)),
        }
    }
}

/// The decimal mark of a number that can have only one, such as `0.125`, `2,5` or `1.234.567`.
pub fn shown_mark(token: &str) -> Option<Mark> {
    let is_digit = |c: char| c.is_ascii_digit();
    if !token.contains([',', '.']) || !unsigned(token).starts_with(is_digit) || !token.ends_with(is_digit) {
        return None;
    }
    let is_point = is_grouped(token, Mark::Point);
    (is_point != is_grouped(token, Mark::Comma)).then_some(if is_point { Mark::Point } else { Mark::Comma })
}

pub fn two_marks(token: &str) -> Box<Fault> {
    fault!("{} may have a decimal mark or a mark between thousands", quoted(token)).advise(CHOOSE_MARK)
}

/// Whether the token is a number with this decimal mark, and any other marks between its thousands.
fn is_grouped(token: &str, decimal: Mark) -> bool {
    let token = unsigned(token);
    let (whole, rest) = token.split_at(token.find([decimal.symbol(), 'e', 'E']).unwrap_or(token.len()));
    let is_digits = |group: &str| split_digits(group).1.is_empty();
    let mut groups = whole.split([',', '.', ' ', '\'', '_']);
    let first = groups.next().unwrap_or_default();
    // Before an exponent there are no thousands.
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && !rest.starts_with(['e', 'E']);
    is_digits(first)
        && groups.all(|group| leads && group.len() == 3 && is_digits(group))
        && !rest.strip_prefix(decimal.symbol()).unwrap_or(rest).contains([',', '.', ' ', '\'', '_'])
}

fn rare_number(token: &str, memory: u64) -> Result<Number<'static>> {
    if let Some((above, below)) = fraction(token) {
        let denominator = integer(below)?;
        if denominator.is_zero() {
            return Err(fault!("{} divides by zero", quoted(token)));
        }
        return Ok(Number::Fraction(integer(above)?, denominator));
    }
    // A power such as 2^64-1, with no division to round.
    let is_arithmetic = token.bytes().all(|byte| byte.is_ascii_digit() || b"+-*^".contains(&byte));
    if is_arithmetic && (token.contains('^') || token.contains("**")) {
        let integer =
            Formula::parse(token).and_then(|formula| formula.integer(None, &Context::new().memory(memory)));
        return integer.map(Number::Integer).map_err(|error| Fault::new(error.message()));
    }
    named(token).ok_or_else(|| not_a_number(token))
}

fn not_a_number(token: &str) -> Box<Fault> {
    let shown = quoted(token);
    if is_ellipsis(token) {
        fault!("{shown} marks a shortened print, which has lost entries")
            .advise("write the whole list, as with numpy.save or numpy.savetxt")
    } else if is_error_cell(token.as_bytes()) {
        fault!("{shown} is a spreadsheet's error value, not a number")
    } else if token
        .trim_end_matches(')')
        .strip_suffix(['i', 'j'])
        .is_some_and(|rest| rest.ends_with(char::is_numeric))
    {
        fault!("{shown} is a complex number").advise("write the real parts only").of(Kind::Complex)
    } else if token.contains(char::is_numeric) && token.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        fault!("{shown} is not a number").advise("for bare hexadecimal digits, pass --input-base 16")
    } else {
        fault!("{shown} is not a number")
    }
}
