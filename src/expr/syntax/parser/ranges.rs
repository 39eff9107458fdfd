//! The rules for sums, products and continued fractions.

use super::{Parser, is_infinity};
use crate::expr::error::{Error, Result};
use crate::expr::syntax::functions::is_same_name;
use crate::expr::syntax::lexer::Token;
use crate::expr::syntax::tree::{Expr, Kind, Operator, Range};

/// What a range says of its index.
struct Limits<'a> {
    index: &'a str,
    first: Option<Expr>,
    last: Option<Expr>,
    over_divisors: bool,
}

impl Limits<'_> {
    fn around(self, offset: usize, is_product: bool, body: Expr) -> Expr {
        let Self { index, first, last, over_divisors } = self;
        Expr::new(
            offset,
            Kind::Range(
                Range {
                    is_product,
                    is_continued: false,
                    index: index.into(),
                    first,
                    last,
                    over_divisors,
                    is_oriented: false,
                    body,
                }
                .into(),
            ),
        )
    }
}

/// Whether a name is that of a product; `None` if it is that of no range.
pub fn range_name(name: &str) -> Option<bool> {
    ["sum", "prod", "product"].iter().position(|known| is_same_name(known, name)).map(|position| position > 0)
}

impl<'a> Parser<'a> {
    /// `k=1..n`, `k>=1`, `k>0`, `k in Z` or `d|n`.
    fn limits(&mut self) -> Result<Limits<'a>> {
        let (offset, Token::Name(index)) = (self.offset, self.token.clone()) else {
            return Err(self.expected("an index, as in sum(k=1..10, k^2)"));
        };
        self.advance()?;
        let one = || Expr::integer(offset, 1.into());
        let mut limits = Limits { index, first: None, last: None, over_divisors: false };
        if self.accept("=")? {
            limits.first = Some(self.shift()?)
                .filter(|end| !matches!(&end.kind, Kind::Negation(end) if is_infinity(end)));
            self.require("..", "'..', as in sum(k=1..10, k^2)")?;
            limits.last = Some(self.shift()?).filter(|end| !is_infinity(end));
        } else if self.accept(">=")? {
            limits.first = Some(self.shift()?);
        } else if self.accept(">")? {
            limits.first = Some(Expr::new(offset, Kind::Sum(vec![self.shift()?, one()])));
        } else if self.accept("|")? {
            (limits.first, limits.last, limits.over_divisors) = (Some(one()), Some(self.shift()?), true);
        } else if self.token == Token::Name("in") && self.ahead().next() == Some((0, Token::Name("Z"))) {
            self.advance()?;
            self.advance()?;
        } else {
            return Err(self.expected("limits, as in k=1..n, k>=1, k in Z or d|n"));
        }
        Ok(limits)
    }

    /// The inside of `sum(k=1..n, body)`, or of `sum(body, k=1..n)`.
    pub fn range(&mut self, offset: usize, is_product: bool) -> Result<Expr> {
        let is_relation =
            |token: &Token| matches!(token, Token::Symbol("=" | ">=" | ">" | "|") | Token::Name("in"));
        let starts_with_limits = self.ahead().next().is_some_and(|(_, token)| is_relation(&token));
        let Some(index) = (!starts_with_limits).then(|| self.index_after_comma()).flatten() else {
            let limits = self.limits()?;
            self.require(",", "',', as in sum(k=1..10, k^2)")?;
            let body = self.with_indices(&[limits.index], Self::shift)?;
            return Ok(limits.around(offset, is_product, body));
        };
        let body = self.with_indices(&[index], Self::shift)?;
        self.require(",", "',', as in sum(k^2, k=1..10)")?;
        Ok(self.limits()?.around(offset, is_product, body))
    }

    /// The inside of `cfrac(k=1..inf, numerator, denominator)`.
    pub fn continued_fraction(&mut self, offset: usize) -> Result<Expr> {
        let Limits { index, first, last, over_divisors: false } = self.limits()? else {
            return Err(Error::syntax(offset, "a continued fraction takes limits such as k=1..inf"));
        };
        let mut part = |operator| {
            self.require(",", "',', as in cfrac(k=1..inf, -k*x, 1)")?;
            Ok::<_, Error>((operator, self.with_indices(&[index], Self::shift)?))
        };
        let body = Expr::product(offset, vec![part(Operator::Times)?, part(Operator::Divide)?]);
        let range = Range {
            is_product: false,
            is_continued: true,
            index: index.into(),
            first,
            last,
            over_divisors: false,
            is_oriented: false,
            body,
        };
        Ok(Expr::new(offset, Kind::Range(range.into())))
    }

    fn index_after_comma(&self) -> Option<&'a str> {
        // Counted from before this token, which may itself open a bracket.
        let mut lexer = self.lexer.clone();
        let mut depth = 0usize;
        let mut token = self.token.clone();
        while depth > 0 || token != Token::Symbol(",") {
            match token {
                Token::Symbol("(" | "[" | "{") => depth += 1,
                Token::Symbol(")" | "]" | "}") => depth = depth.checked_sub(1)?,
                Token::End => return None,
                _ => {}
            }
            token = lexer.next_token().ok()?.1;
        }
        if let Token::Name(index) = lexer.next_token().ok()?.1 { Some(index) } else { None }
    }

    fn with_indices<T>(
        &mut self,
        indices: &[&'a str],
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.indices.extend(indices);
        let inner = rule(self);
        self.indices.truncate(self.indices.len() - indices.len());
        inner
    }

    /// What follows `Sum_` or `Product_`. The body reaches as far as its index does.
    pub fn subscripted_range(&mut self, offset: usize, is_product: bool) -> Result<Expr> {
        let is_divisor = self.is_divisor;
        let depth = self.depth;
        let outer = self.indices.len();
        let mut limits = self.bracketed(|parser| {
            let mut all = Vec::new();
            while all.is_empty() || parser.accept(",")? {
                let limits = parser.limits()?;
                parser.indices.push(limits.index);
                all.push(limits);
            }
            Ok(all)
        })?;
        limits.iter().try_for_each(|_| self.descend())?;
        let indices = self.indices[outer..].to_vec();
        let start = self.offset;
        let mut factors = self.factors()?;
        let is_inside = |(_, factor): &(Operator, Expr)| indices.iter().any(|index| factor.uses_index(index));
        let inside = factors.iter().rposition(is_inside).map_or(factors.len(), |last| last + 1);
        let mut outside = Vec::new();
        if let Some((_, next)) = factors.get(inside) {
            // No infinite product could converge with such a factor, and in a sum it makes no difference.
            let is_infinite = limits.iter().any(|limits| limits.last.is_none());
            if is_divisor || is_product && !is_infinite && !matches!(next.kind, Kind::Range(_)) {
                return Err(Error::syntax(
                    next.offset,
                    "this factor may or may not belong to the range before it; use brackets",
                ));
            }
            outside = factors.split_off(if is_product { inside } else { factors.len() });
        }
        let goes_on = |parser: &Self| outside.is_empty() && parser.next_term_uses(&indices);
        let mut body = self.more_terms(start, Expr::product(start, factors), &goes_on)?;
        self.indices.truncate(outer);
        self.depth = depth;
        while let Some(limits) = limits.pop() {
            body = limits.around(offset, is_product, body);
        }
        outside.insert(0, (Operator::Times, body));
        Ok(Expr::product(offset, outside))
    }

    /// Whether the term after this sign names one of `indices`, before any range of its own.
    fn next_term_uses(&self, indices: &[&str]) -> bool {
        let ends_term = |next: &(usize, Token)| match next {
            (_, Token::Name(name)) => range_name(name).is_some(),
            other => matches!(other, (0, Token::Symbol("+" | "-" | "," | "="))),
        };
        let mut term = self.ahead().take_while(|next| !ends_term(next));
        term.any(|(_, token)| matches!(token, Token::Name(name) if indices.contains(&name)))
    }
}
