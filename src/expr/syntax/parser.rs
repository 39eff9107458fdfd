//! Recursive descent, one method for each rule of the grammar.

use num_bigint::BigInt;

use super::functions::{Function, OfNumbers};
use super::lexer::{Lexer, Token};
use super::tree::{Expr, Kind, Operator, Range};
use crate::expr::error::{Error, Result};

/// How deep brackets, calls and exponents may nest. Sums and products are flat, and of any length.
pub const MAX_DEPTH: usize = 500;

/// The tree of `text`.
pub fn parse(text: &str) -> Result<Expr> {
    let mut lexer = Lexer::new(text);
    let (offset, token) = lexer.next_token()?;
    let mut parser = Parser { lexer, token, offset, follows_bracket: false, depth: 0, indices: Vec::new() };
    let tree = parser.shift()?;
    match parser.token {
        Token::End => Ok(tree),
        Token::Symbol(")") => Err(Error::syntax(parser.offset, "this bracket was never opened")),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    offset: usize,
    follows_bracket: bool,
    depth: usize,
    /// Those of the ranges around the token.
    indices: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>> {
        let (offset, next) = self.lexer.next_token()?;
        self.offset = offset;
        self.follows_bracket = self.is_at(")");
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn is_at(&self, symbol: &'static str) -> bool {
        self.token == Token::Symbol(symbol)
    }

    fn accept(&mut self, symbol: &'static str) -> Result<bool> {
        Ok(self.is_at(symbol) && self.advance().map(|_| true)?)
    }

    fn require(&mut self, symbol: &'static str, what: &str) -> Result<()> {
        if self.accept(symbol)? { Ok(()) } else { Err(self.expected(what)) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.token {
            Token::Number(_) | Token::Scientific(..) => "a number".into(),
            Token::Superscript(_) => "an exponent".into(),
            Token::Name(_) => "a name".into(),
            Token::Symbol(symbol) => format!("'{symbol}'"),
            Token::End => "the end".into(),
        };
        Error::syntax(self.offset, format!("expected {what}, but found {found}"))
    }

    /// Skips an opening bracket or a `^`, and reads `rule` one level down. All recursion passes here.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            let message = format!("brackets and exponents are nested past the depth limit of {MAX_DEPTH}");
            return Err(Error::syntax(self.offset, message));
        }
        self.advance()?;
        self.depth += 1;
        let inner = rule(self);
        self.depth -= 1;
        inner
    }

    fn bracketed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let opening = self.offset;
        let inner = self.nested(rule)?;
        if self.token == Token::End {
            return Err(Error::syntax(opening, "this bracket is never closed"));
        }
        self.require(")", "an operator or ')'")?;
        Ok(inner)
    }

    fn shift(&mut self) -> Result<Expr> {
        let (mut tree, depth) = (self.sum()?, self.depth);
        while let Token::Symbol(symbol @ ("<<" | ">>")) = self.token {
            let function = if symbol == "<<" { OfNumbers::ShiftLeft } else { OfNumbers::ShiftRight };
            let (offset, count) = (self.offset, self.nested(Self::sum)?);
            tree = numeric_call(offset, function, vec![tree, count]);
            self.depth += 1;
        }
        self.depth = depth;
        Ok(tree)
    }

    fn sum(&mut self) -> Result<Expr> {
        let (start, first) = (self.offset, self.product()?);
        if !self.is_at("+") && !self.is_at("-") {
            return Ok(first);
        }
        let mut terms = vec![first];
        while let Token::Symbol(sign @ ("+" | "-")) = self.token {
            let offset = self.offset;
            self.advance()?;
            terms.push(with_sign(sign == "-", offset, self.product()?));
        }
        Ok(Expr::new(start, Kind::Sum(terms)))
    }

    fn product(&mut self) -> Result<Expr> {
        let (offset, first) = (self.offset, self.signed()?);
        let mut next = self.operator(Operator::Times)?;
        if next.is_none() {
            return Ok(first);
        }
        let mut factors = Vec::with_capacity(2);
        factors.push((Operator::Times, first));
        while let Some(operator) = next {
            factors.push((operator, self.signed()?));
            next = self.operator(operator)?;
        }
        Ok(Expr::new(offset, Kind::Product(factors)))
    }

    /// What joins the next factor to a product, if it goes on.
    fn operator(&mut self, previous: Operator) -> Result<Option<Operator>> {
        let operator = match self.token {
            Token::Symbol("*") => Operator::Times,
            Token::Symbol("/") => Operator::Divide,
            Token::Symbol("//") => Operator::FloorDivide,
            Token::Symbol("%") => Operator::Remainder,
            Token::Name(_) | Token::Symbol("(") => Operator::Beside,
            Token::Number(_) if self.follows_bracket => Operator::Beside,
            _ => return Ok(None),
        };
        if operator != Operator::Beside {
            self.advance()?;
        } else if previous.divides() {
            let message = "this factor may or may not belong to the divisor: write a/(b c) or a/b*c";
            return Err(Error::syntax(self.offset, message));
        }
        Ok(Some(operator))
    }

    fn signed(&mut self) -> Result<Expr> {
        let (offset, mut negative) = (self.offset, false);
        while let Token::Symbol(sign @ ("+" | "-")) = self.token {
            negative ^= sign == "-";
            self.advance()?;
        }
        Ok(with_sign(negative, offset, self.power()?))
    }

    fn power(&mut self) -> Result<Expr> {
        let mut base = self.atom()?;
        let offset = self.offset;
        if let Token::Symbol(marks @ ("!" | "!!")) = self.token {
            self.advance()?;
            if self.is_at("!") || self.is_at("!!") {
                return Err(Error::syntax(offset, "this has several readings; use brackets, as in (n!!)!"));
            }
            let function = if marks == "!" { OfNumbers::Factorial } else { OfNumbers::DoubleFactorial };
            base = numeric_call(offset, function, vec![base]);
        }
        let offset = self.offset;
        let exponent = match &mut self.token {
            Token::Symbol("^") => self.nested(Self::signed)?,
            Token::Superscript(exponent) => {
                let exponent = Expr::integer(offset, std::mem::take(exponent));
                self.advance()?;
                exponent
            }
            _ => return Ok(base),
        };
        Ok(Expr::new(offset, Kind::Power(Box::new([base, exponent]))))
    }

    fn atom(&mut self) -> Result<Expr> {
        let offset = self.offset;
        let kind = match &mut self.token {
            Token::Symbol("(") => return self.bracketed(Self::shift),
            &mut Token::Name(name) => return Ok(Expr::new(offset, self.named(name)?)),
            Token::Number(value) => Kind::Number(std::mem::take(value).into()),
            Token::Scientific(value, tens) => scientific(offset, std::mem::take(value), std::mem::take(tens)),
            _ => return Err(self.expected("a number, a name or '('")),
        };
        self.advance()?;
        Ok(Expr::new(offset, kind))
    }

    fn named(&mut self, name: &str) -> Result<Kind> {
        let offset = self.offset;
        self.advance()?;
        let is_function = name == "O" || name.chars().nth(1).is_some_and(char::is_alphabetic);
        if !is_function || !self.is_at("(") {
            let is_index = self.indices.contains(&name);
            return Ok(if is_index { Kind::Index(name.into()) } else { Kind::Variable(name.into()) });
        }
        self.bracketed(|parser| match name {
            "O" => Ok(Kind::Order(parser.shift()?.into())),
            "sum" | "prod" => parser.range(name == "prod"),
            _ => parser.call(name, offset),
        })
    }

    fn call(&mut self, name: &str, offset: usize) -> Result<Kind> {
        let Some((function, (arity, usage))) = Function::named(name) else {
            let advice = format!(
                "write a product as {name}*(…); the functions are {}, sum and prod",
                Function::list()
            );
            return Err(Error::syntax(offset, format!("unknown function '{name}'")).advise(advice));
        };
        let mut arguments = vec![self.shift()?];
        while self.accept(",")? {
            arguments.push(self.shift()?);
        }
        if self.is_at(")") && !arity.contains(&arguments.len()) {
            return Err(Error::syntax(offset, format!("{name} takes {usage}")));
        }
        Ok(Kind::Call(function, arguments))
    }

    fn range(&mut self, is_product: bool) -> Result<Kind> {
        let Token::Name(index) = self.token else {
            return Err(self.expected("an index, as in sum(k=1..10, k^2)"));
        };
        self.advance()?;
        self.require("=", "'=', as in sum(k=1..10, k^2)")?;
        let first =
            Some(self.shift()?).filter(|end| !matches!(&end.kind, Kind::Negation(end) if is_infinity(end)));
        self.require("..", "'..', as in sum(k=1..10, k^2)")?;
        let last = Some(self.shift()?).filter(|end| !is_infinity(end));
        self.require(",", "',', as in sum(k=1..10, k^2)")?;
        self.indices.push(index);
        let body = self.shift()?;
        self.indices.pop();
        Ok(Kind::Range(Range { is_product, index: index.into(), first, last, body }.into()))
    }
}

fn is_infinity(end: &Expr) -> bool {
    matches!(&end.kind, Kind::Variable(name) if matches!(&**name, "inf" | "infinity" | "Infinity" | "oo"))
}

fn numeric_call(offset: usize, function: OfNumbers, arguments: Vec<Expr>) -> Expr {
    Expr::new(offset, Kind::Call(Function::Numeric(function), arguments))
}

fn scientific(offset: usize, value: BigInt, tens: BigInt) -> Kind {
    let [value, ten, tens] = [value, 10.into(), tens].map(|number| Expr::integer(offset, number));
    let power = Expr::new(offset, Kind::Power(Box::new([ten, tens])));
    Kind::Product(vec![(Operator::Times, value), (Operator::Times, power)])
}

fn with_sign(negative: bool, offset: usize, inner: Expr) -> Expr {
    if negative { Expr::new(offset, Kind::Negation(inner.into())) } else { inner }
}
