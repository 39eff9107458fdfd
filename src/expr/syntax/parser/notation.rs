//! The rules for conditions on an index, terms of lists, and functions whose names hold numbers.

use super::{AT_LEAST, AT_MOST, LIST, Parser, applied};
use crate::expr::error::{Error, Result};
use crate::expr::syntax::lexer::Token;
use crate::expr::syntax::tree::{Expr, INDICES, Kind, VARIABLES, is_among};

fn is_comparison(token: &Token) -> bool {
    matches!(token, Token::Symbol(">" | ">=" | "<" | "<="))
}

impl<'a> Parser<'a> {
    /// Whether `for n > 1` or `if n < 2` starts here, or where it may be `bare`, `n > 1`.
    pub fn is_at_condition(&self, bare: bool) -> bool {
        let skipped = match self.token {
            Token::Name("for" | "if") => 1,
            Token::Name(letter) if bare && is_among(INDICES, letter) => 0,
            _ => return false,
        };
        self.ahead().nth(skipped).is_some_and(|(_, token)| is_comparison(&token))
    }

    /// A condition, as [`AT_LEAST`] or [`AT_MOST`] of its letter and its bound.
    pub fn condition(&mut self) -> Result<Expr> {
        let offset = self.offset;
        if matches!(self.token, Token::Name("for" | "if")) {
            self.advance()?;
        }
        let letter = self.atom()?;
        let (name, step) = match self.advance()? {
            Token::Symbol(">") => (AT_LEAST, 1),
            Token::Symbol(">=") => (AT_LEAST, 0),
            Token::Symbol("<") => (AT_MOST, -1),
            _ => (AT_MOST, 0),
        };
        let bound = Kind::Sum(vec![self.shift()?, Expr::integer(offset, step.into())]);
        Ok(applied(offset, name, 0, vec![letter, Expr::new(offset, bound)]))
    }

    /// Whether `name` and the bracket at the token are a term of a list, as `a(k)` and `a(3)` are.
    pub fn is_term_of_list(&self, name: &str) -> bool {
        if self.follows_space || is_among(INDICES, name) || is_among(VARIABLES, name) {
            return false;
        }
        let mut has_index = false;
        let mut numbers = 0;
        let mut tokens = 0;
        // An index is short, and so the look ahead takes constant time.
        for (_, token) in self.ahead().take(64) {
            tokens += 1;
            match token {
                Token::Name(own) if self.indices.contains(&own) => has_index = true,
                Token::Name(own) if is_among(VARIABLES, own) => return false,
                Token::Name(own) => has_index |= self.has_equations && is_among(INDICES, own),
                Token::Number(_) => numbers += 1,
                _ => {}
            }
        }
        has_index || (tokens, numbers) == (1, 1)
    }

    /// What follows the name in `sigma_k(n)` or `sigma_{k-1}(n)`; `None` if it is nothing of the kind.
    pub fn subscripted_sigma(&mut self, offset: usize, name: &str) -> Result<Option<Expr>> {
        let power = match (name.strip_prefix("sigma_"), &self.token) {
            (Some(""), Token::Symbol("{" | "(")) => self.bracketed(Self::shift)?,
            (Some(letter), Token::Symbol("(")) if is_among(INDICES, letter) => self.name(offset, letter),
            _ => return Ok(None),
        };
        if !self.is_at("(") {
            return Err(self.expected("an argument, as in sigma_{k-1}(n)"));
        }
        Ok(Some(applied(offset, "sigma", 0, vec![self.bracketed(Self::shift)?, power])))
    }

    /// `2F1(a, b; c; u)` or another pFq; `None` if none starts at the token.
    pub fn hypergeometric(&mut self) -> Result<Option<Expr>> {
        let offset = self.offset;
        let digit = |rest: &str| rest.get(1..2)?.parse::<usize>().ok();
        let rest = self.lexer.rest();
        let (Token::Number(above), Some(below)) = (&self.token, digit(rest)) else { return Ok(None) };
        let is_name = rest.starts_with('F') && rest[2..].trim_start().starts_with('(');
        let (Ok(above @ ..10), true) = (usize::try_from(above), is_name) else { return Ok(None) };
        self.advance()?;
        self.advance()?;
        let mut entries = Vec::new();
        // How many entries stand before each semicolon, and before each end of a list.
        let mut breaks = Vec::new();
        self.bracketed(|parser| {
            loop {
                if parser.is_at("[") {
                    breaks.push(entries.len());
                    entries.extend(parser.bracketed(Self::arguments)?);
                    breaks.push(entries.len());
                } else if !parser.is_at(";") {
                    entries.push(parser.shift()?);
                }
                if parser.accept(";")? {
                    breaks.push(entries.len());
                } else if !parser.accept(",")? {
                    return Ok(());
                }
            }
        })?;
        if entries.len() != above + below + 1
            || breaks.iter().any(|at| ![0, above, above + below].contains(at))
        {
            let message = format!("{above}F{below} takes {above} numbers, then {below}, and then a series");
            return Err(Error::syntax(offset, message));
        }
        let argument = entries.pop().expect("a last entry");
        let lower = applied(offset, LIST, 0, entries.split_off(above));
        Ok(Some(applied(offset, "hypergeom", 0, vec![applied(offset, LIST, 0, entries), lower, argument])))
    }

    /// Whether a name is a product of letters, as `xA` is before `(x)`, and `tz` in a labelled line.
    pub fn is_product_of_letters(&self, name: &str) -> bool {
        let last = name.trim_start_matches(|c| "xyztqu".contains(c));
        let is_call = last.len() == 1 && (self.is_function)(last);
        (2..=4).contains(&name.len())
            && (is_call || last.is_empty() && self.is_labelled)
            && !(self.is_function)(name)
    }
}
