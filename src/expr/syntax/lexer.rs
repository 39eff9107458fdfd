//! Cuts an expression into tokens.

use num_bigint::BigInt;

use super::tree::Fraction;
use crate::expr::error::{Error, Result};
use crate::int;
use crate::ring::{Rationals, Ring};

/// Each before those that it starts with.
const SYMBOLS: [&str; 29] = [
    "+", "-", "**", "*", "^", "(", ")", ",", "//", "/", "%", "!!", "!", "=", "..", "<<", ">>", ">=", ">",
    "<=", "<", "[", "]", "{", "}", "'", "|", ";", "_",
];

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Number(BigInt),
    /// `5e6`: a number and its power of ten, kept apart because the value may be vast.
    Scientific(BigInt, BigInt),
    Decimal(Fraction),
    Superscript(BigInt),
    Name(&'a str),
    /// An operator or a bracket in its ASCII form.
    Symbol(&'static str),
    End,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    /// The next token and its offset. The end lies just after the last token.
    pub fn next_token(&mut self) -> Result<(usize, Token<'a>)> {
        let previous_end = self.position;
        self.take_while(char::is_whitespace);
        let offset = self.position;
        let token = match self.rest().chars().next() {
            None => return Ok((previous_end, Token::End)),
            Some('0'..='9') => self.number()?,
            Some(c) if SUPERSCRIPTS.contains(&c) => self.superscript()?,
            Some(c) if c.is_alphabetic() => {
                Token::Name(self.take_while(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_'))
            }
            Some(c) => self.symbol(c)?,
        };
        Ok((offset, token))
    }

    /// Steps back so many bytes into the last token.
    pub fn unread(&mut self, len: usize) {
        self.position -= len;
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c| !accepts(c)).unwrap_or(rest.len());
        self.position += len;
        &rest[..len]
    }

    fn skip(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.position += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn symbol(&mut self, found: char) -> Result<Token<'a>> {
        let offset = self.position;
        if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| self.skip(symbol)) {
            return Ok(Token::Symbol(if symbol == "**" { "^" } else { symbol }));
        }
        self.position += found.len_utf8();
        Ok(Token::Symbol(match found {
            '.' => return Err(Error::syntax(offset, "a point must stand between digits")),
            '−' | '–' => "-",
            '×' | '·' | '⋅' => "*",
            '÷' => "/",
            '≤' => "<=",
            '≥' => ">=",
            '′' | '’' => "'",
            '∞' => return Ok(Token::Name("inf")),
            _ => return Err(Error::syntax(offset, format!("{found:?} has no meaning in an expression"))),
        }))
    }

    fn number(&mut self) -> Result<Token<'a>> {
        // A prefix needs a digit after it, because 0x^2 is a term of a polynomial.
        let base = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => 16,
            [b'0', b'o' | b'O', b'0'..=b'9', ..] => 8,
            [b'0', b'b' | b'B', b'0'..=b'9', ..] => 2,
            _ => 10,
        };
        self.position += if base == 10 { 0 } else { 2 };
        let number = self.digits(base)?;
        if base == 10 && matches!(self.rest().as_bytes(), [b'.', b'0'..=b'9', ..]) {
            return self.decimal(number);
        }
        if base == 10 && matches!(self.rest().as_bytes(), [b'e' | b'E', b'0'..=b'9', ..]) {
            self.position += 1;
            return Ok(Token::Scientific(number, self.digits(10)?));
        }
        if base == 10 && matches!(self.rest().as_bytes(), [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]) {
            let message = "this may be a power of ten or a variable: write 2*10^-3 or 2*e - 3";
            return Err(Error::syntax(self.position, message));
        }
        Ok(Token::Number(number))
    }

    fn decimal(&mut self, whole: BigInt) -> Result<Token<'a>> {
        let point = self.position;
        self.position += 1;
        let places = self.take_while(|c| c.is_ascii_digit());
        if self.rest().starts_with(['e', 'E']) && !self.rest()[1..].starts_with(char::is_alphabetic) {
            return Err(Error::syntax(
                point,
                "a float may have lost digits: write it as a fraction or a whole number",
            ));
        }
        let scale = int::pow(&BigInt::from(10), places.len() as u64)?;
        let digits = int::mul(&whole, &scale) + int::parse::<BigInt>(places, 10)?;
        Ok(Token::Decimal(Rationals.div(&digits.into(), &scale.into())?))
    }

    fn digits(&mut self, base: u32) -> Result<BigInt> {
        let offset = self.position;
        let digits = self.take_while(|c| c.is_digit(base.max(10)) || c == '_');
        int::parse(digits, base).map_err(|error| match error {
            crate::Error::InvalidDigit { found, offset: within, .. } => {
                Error::syntax(offset + within, format!("{found:?} is not a digit in base {base}"))
            }
            other => Error::syntax(offset, other),
        })
    }

    fn superscript(&mut self) -> Result<Token<'a>> {
        let offset = self.position;
        let raised = self.take_while(|c| SUPERSCRIPTS.contains(&c));
        let lower = |c| ('0'..='9').zip(SUPERSCRIPTS).find_map(|(digit, high)| (high == c).then_some(digit));
        let digits: String = raised.chars().filter_map(lower).collect();
        int::parse(&digits, 10).map(Token::Superscript).map_err(|error| Error::syntax(offset, error))
    }
}
