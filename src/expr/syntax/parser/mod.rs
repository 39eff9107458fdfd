//! Recursive descent, one method for each rule of the grammar. Names are left for `resolve` to look up.

mod notation;
mod ranges;

use num_bigint::BigInt;

use self::ranges::range_name;
use super::functions::{Function, OfNumbers, OfSeries, is_elementary, is_known, is_of_nome};
use super::lexer::{Lexer, Token};
use super::tree::{Application, Expr, Kind, Operator};
use crate::expr::error::{Error, Result};

/// How deep brackets, calls and exponents may nest. Sums and products are flat, and of any length.
pub const MAX_DEPTH: usize = 500;

/// The name under which `[a, b, …]` is applied to its entries.
pub const LIST: &str = "[…]";

/// The names under which a condition is applied to its letter and its bound.
pub const AT_LEAST: &str = ">=";
pub const AT_MOST: &str = "<=";

/// The sides of an equation or a definition, or a formula alone, and then any conditions.
pub type Clause = Vec<Expr>;

/// The clauses of `text`. Short names are those of functions only if `is_function` says so.
/// The text `is_labelled` if it comes from a line that calls it a generating function.
pub fn parse(text: &str, is_function: &dyn Fn(&str) -> bool, is_labelled: bool) -> Result<Vec<Clause>> {
    let (indices, is_divisor, integrals) = Default::default();
    let mut parser = Parser {
        lexer: Lexer::new(text),
        token: Token::End,
        offset: 0,
        is_function,
        is_labelled,
        has_equations: text.contains('='),
        follows_bracket: false,
        follows_space: false,
        follows_name: false,
        exponent_end: None,
        depth: 0,
        indices,
        is_divisor,
        integrals,
    };
    parser.advance()?;
    let mut clauses = vec![Vec::new()];
    loop {
        let clause = clauses.last_mut().expect("a first clause");
        if !(parser.has_equations && clause.is_empty() && parser.is_at_condition(true)) {
            clause.push(parser.shift()?);
        }
        if parser.has_equations && parser.is_at_condition(clause.is_empty()) {
            clause.push(parser.condition()?);
            if parser.is_at("=") {
                return Err(parser.expected("a comma"));
            }
        }
        match parser.token {
            Token::End => return Ok(clauses),
            Token::Symbol("=") => {}
            Token::Symbol(",") if parser.has_equations => clauses.push(Vec::new()),
            Token::Symbol(")") => return Err(Error::syntax(parser.offset, "this bracket was never opened")),
            _ => return Err(parser.expected("an operator")),
        }
        parser.advance()?;
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    offset: usize,
    is_function: &'a dyn Fn(&str) -> bool,
    is_labelled: bool,
    has_equations: bool,
    follows_bracket: bool,
    follows_space: bool,
    follows_name: bool,
    /// The offset of the last token that touched an exponent with no brackets.
    exponent_end: Option<usize>,
    depth: usize,
    /// Those of the ranges around the token.
    indices: Vec<&'a str>,
    /// Whether the factor that starts at the token follows a `/`.
    is_divisor: bool,
    /// How many `Integral`s wait for their `dx`.
    integrals: usize,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>> {
        self.follows_space = self.lexer.rest().starts_with(char::is_whitespace);
        let (offset, mut next) = self.lexer.next_token()?;
        if let Token::Name(name) = next
            && self.is_product_of_letters(name)
        {
            self.lexer.unread(name.len() - 1);
            next = Token::Name(&name[..1]);
        }
        self.offset = offset;
        self.follows_name = matches!(self.token, Token::Name(_));
        self.follows_bracket = self.is_at(")");
        Ok(std::mem::replace(&mut self.token, next))
    }

    /// The tokens after this one, each with how deep in new brackets it lies, up to the bracket around this one.
    fn ahead(&self) -> impl Iterator<Item = (usize, Token<'a>)> + use<'a> {
        let mut lexer = self.lexer.clone();
        let mut depth = 0usize;
        std::iter::from_fn(move || {
            let token =
                lexer.next_token().ok().map(|(_, token)| token).filter(|token| *token != Token::End)?;
            match token {
                Token::Symbol("(" | "[" | "{") => depth += 1,
                Token::Symbol(")" | "]" | "}") => depth = depth.checked_sub(1)?,
                _ => {}
            }
            Some((depth, token))
        })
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
            Token::Number(_) | Token::Scientific(..) | Token::Decimal(..) => "a number".into(),
            Token::Superscript(_) => "an exponent".into(),
            Token::Name(_) => "a name".into(),
            Token::Symbol(symbol) => format!("'{symbol}'"),
            Token::End => "the end".into(),
        };
        Error::syntax(self.offset, format!("expected {what}, but found {found}"))
    }

    fn descend(&mut self) -> Result<()> {
        if self.depth == MAX_DEPTH {
            let message = format!("brackets and exponents are nested past the depth limit of {MAX_DEPTH}");
            return Err(Error::syntax(self.offset, message));
        }
        self.depth += 1;
        Ok(())
    }

    /// Skips a token, such as an opening bracket or a `^`, and reads `rule` one level down.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.descend()?;
        self.advance()?;
        let inner = rule(self);
        self.depth = depth;
        inner
    }

    fn bracketed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (opening, closing) = match self.token {
            Token::Symbol("[") => (self.offset, "]"),
            Token::Symbol("{") => (self.offset, "}"),
            _ => (self.offset, ")"),
        };
        let inner = self.nested(rule)?;
        if self.token == Token::End {
            return Err(Error::syntax(opening, "this bracket is never closed"));
        }
        if !self.accept(closing)? {
            return Err(self.expected(&format!("an operator or '{closing}'")));
        }
        Ok(inner)
    }

    fn shift(&mut self) -> Result<Expr> {
        let mut tree = self.sum()?;
        let depth = self.depth;
        while let Token::Symbol(symbol @ ("<<" | ">>")) = self.token {
            let function = if symbol == "<<" { OfNumbers::ShiftLeft } else { OfNumbers::ShiftRight };
            let offset = self.offset;
            let count = self.nested(Self::sum)?;
            tree = numeric_call(offset, function, vec![tree, count]);
            self.descend()?;
        }
        self.depth = depth;
        Ok(tree)
    }

    fn sum(&mut self) -> Result<Expr> {
        let offset = self.offset;
        let first = self.product()?;
        self.more_terms(offset, first, &|_| true)
    }

    /// `first`, and the terms after it for as long as `goes_on` at their sign.
    fn more_terms(&mut self, start: usize, first: Expr, goes_on: &dyn Fn(&Self) -> bool) -> Result<Expr> {
        let mut terms = vec![first];
        while let Token::Symbol(sign @ ("+" | "-")) = self.token
            && goes_on(self)
        {
            let offset = self.offset;
            self.advance()?;
            terms.push(with_sign(sign == "-", offset, self.product()?));
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Expr::new(start, Kind::Sum(terms)) })
    }

    fn product(&mut self) -> Result<Expr> {
        let offset = self.offset;
        self.factors().map(|factors| Expr::product(offset, factors))
    }

    fn factors(&mut self) -> Result<Vec<(Operator, Expr)>> {
        let mut factors = Vec::with_capacity(2);
        let mut next = Some(Operator::Times);
        while let Some(operator) = next {
            self.is_divisor = operator.divides();
            factors.push((operator, self.signed()?));
            if self.is_at("(")
                && let [.., (_, Expr { kind: Kind::Power(pair), .. })] = &factors[..]
                && matches!(&pair[0].kind, Kind::Variable(name) if (self.is_function)(name))
            {
                return Err(Error::syntax(
                    self.offset,
                    "this may be a factor or an argument; write A^2*(…) or A(…)^2",
                ));
            }
            next = self.operator(operator)?;
        }
        Ok(factors)
    }

    /// What joins the next factor to a product, if it goes on.
    fn operator(&mut self, previous: Operator) -> Result<Option<Operator>> {
        let operator = match self.token {
            Token::Symbol("*") => Operator::Times,
            Token::Symbol("/") => Operator::Divide,
            Token::Symbol("//") => Operator::FloorDivide,
            Token::Symbol("%") => Operator::Remainder,
            Token::Name("dx") if self.integrals > 0 => return Ok(None),
            Token::Name(_) if self.is_at_condition(false) => return Ok(None),
            Token::Name(_) | Token::Symbol("(") if self.exponent_end == Some(self.offset) => {
                Operator::BesideExponent
            }
            Token::Name(_) | Token::Symbol("(" | "[" | "{") => Operator::Beside,
            Token::Number(_) if self.follows_bracket => Operator::Beside,
            _ => return Ok(None),
        };
        if !matches!(operator, Operator::Beside | Operator::BesideExponent) {
            self.advance()?;
        } else if previous.divides() {
            let message = "this factor may or may not belong to the divisor: write a/(b c) or a/b*c";
            return Err(Error::syntax(self.offset, message));
        }
        Ok(Some(operator))
    }

    fn signed(&mut self) -> Result<Expr> {
        let offset = self.offset;
        let mut negative = false;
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
            Token::Symbol("^") => self.exponent(&base)?,
            Token::Superscript(exponent) => {
                let exponent = Expr::integer(offset, std::mem::take(exponent));
                self.advance()?;
                exponent
            }
            _ => return Ok(base),
        };
        Ok(Expr::new(offset, Kind::Power(Box::new([base, exponent]))))
    }

    /// What follows a `^`. It notes a name that touches its end, as in `x^2k`, or a bracket, as in `x^k(k+1)`.
    /// A bracket after a power of a number is a factor by custom, as in `(-1)^k(2k+1)`.
    fn exponent(&mut self, base: &Expr) -> Result<Expr> {
        let has_brackets = matches!(self.ahead().next(), Some((_, Token::Symbol("(" | "[" | "{"))));
        let exponent = self.nested(Self::signed)?;
        let may_go_on = match self.token {
            // Only the letters of one word touch each other.
            Token::Name(_) if self.follows_name && !self.follows_space => {
                let message = "this letter may belong to the exponent: write e^(x*y) or e^x*y";
                return Err(Error::syntax(self.offset, message));
            }
            Token::Name(_) => true,
            Token::Symbol("(") => !base.is_constant && !self.indices.is_empty(),
            _ => false,
        };
        self.exponent_end = (may_go_on && !has_brackets && !self.follows_space).then_some(self.offset);
        Ok(exponent)
    }

    fn atom(&mut self) -> Result<Expr> {
        let offset = self.offset;
        match self.token {
            Token::Symbol("(") => self.round_brackets(),
            Token::Symbol("{") => self.bracketed(Self::shift),
            Token::Symbol("[") => {
                self.bracketed(Self::arguments).map(|entries| applied(offset, LIST, 0, entries))
            }
            Token::Name(name) => self.named(name),
            _ => self.hypergeometric()?.map_or_else(|| self.number(), Ok),
        }
    }

    fn number(&mut self) -> Result<Expr> {
        let offset = self.offset;
        let integer = |value: &mut BigInt| Expr::integer(offset, std::mem::take(value));
        let ten_to =
            |count| Expr::new(offset, Kind::Power(Box::new([Expr::integer(offset, 10.into()), count])));
        let number = match &mut self.token {
            Token::Number(value) => integer(value),
            Token::Scientific(value, tens) => Expr::product(
                offset,
                vec![(Operator::Times, integer(value)), (Operator::Times, ten_to(integer(tens)))],
            ),
            Token::Decimal(value) => Expr::new(offset, Kind::Number(std::mem::take(value).into())),
            _ => return Err(self.expected("a number, a name or '('")),
        };
        self.advance()?;
        Ok(number)
    }

    /// A group, or the q-Pochhammer symbol `(a; q)_n`.
    fn round_brackets(&mut self) -> Result<Expr> {
        let offset = self.offset;
        let (inner, base) = self.bracketed(|parser| {
            let inner = parser.shift()?;
            Ok((inner, parser.accept(";")?.then(|| parser.shift()).transpose()?))
        })?;
        let Some(base) = base else { return Ok(inner) };
        if !self.is_at("_") {
            return Err(self.expected("a count, as in (a; q)_n or (a; q)_oo"));
        }
        let count = Some(self.nested(Self::atom)?).filter(|count| !is_infinity(count));
        Ok(applied(offset, "qpochhammer", 0, [inner, base].into_iter().chain(count).collect()))
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        let mut arguments = Vec::new();
        while !self.is_at("]") && (arguments.is_empty() || self.accept(",")?) {
            arguments.push(self.shift()?);
        }
        Ok(arguments)
    }

    fn named(&mut self, name: &'a str) -> Result<Expr> {
        let offset = self.offset;
        if name == "d" && self.ahead().take(2).eq([(0, Token::Symbol("/")), (0, Token::Name("dx"))]) {
            return self.derivative();
        }
        self.advance()?;
        let mut primes = 0;
        while self.accept("'")? {
            primes += 1;
        }
        let is_index = self.indices.contains(&name);
        match (range_name(name), &self.token) {
            (Some(is_product), Token::Symbol("(")) => {
                return self.bracketed(|parser| parser.range(offset, is_product));
            }
            (Some(is_product), Token::Symbol("{")) => return self.subscripted_range(offset, is_product),
            (_, Token::Symbol("(")) if name == "cfrac" => {
                return self.bracketed(|parser| parser.continued_fraction(offset));
            }
            (_, Token::Symbol("(")) if name == "O" => {
                return Ok(Expr::new(offset, Kind::Order(self.bracketed(Self::shift)?.into())));
            }
            _ if name == "Integral" && self.lexer.rest().contains("dx") => return self.integral(offset),
            _ => {}
        }
        if primes == 0
            && let Some(call) = self.subscripted_sigma(offset, name)?
        {
            return Ok(call);
        }
        if primes == 0
            && !is_index
            && !self.is_at("(")
            && let Some(call) = self.textbook_call(offset, name)?
        {
            return Ok(call);
        }
        let is_applied = match self.token {
            Token::Symbol("(") if name.chars().nth(1).is_some_and(char::is_alphabetic) || primes > 0 => true,
            Token::Symbol("(") if !is_index && (self.is_function)(name) => true,
            Token::Symbol("(") => {
                matches!(name, "C" | "f") && self.ahead().any(|next| next == (0, Token::Symbol(",")))
            }
            Token::Symbol("[") => is_known(name),
            _ => false,
        };
        if !is_applied && !is_index && self.is_at("(") && self.is_term_of_list(name) {
            let pair = vec![self.name(offset, name), self.bracketed(Self::shift)?];
            return Ok(Expr::new(offset, Kind::Call(Function::Term, pair)));
        }
        Ok(match (is_applied, primes) {
            (true, _) => applied(offset, name, primes, self.bracketed(Self::arguments)?),
            (false, 0) => self.name(offset, name),
            (false, _) => applied(offset, name, primes, Vec::new()),
        })
    }

    /// A name that stands alone.
    fn name(&self, offset: usize, name: &str) -> Expr {
        let is_index = self.indices.contains(&name);
        Expr::new(offset, if is_index { Kind::Index(name.into()) } else { Kind::Variable(name.into()) })
    }

    /// What follows the name in `sin 2x`, `sin^2 x` or `chi^3(q)`; `None` if it is nothing of the kind.
    fn textbook_call(&mut self, offset: usize, name: &str) -> Result<Option<Expr>> {
        if name.len() == 1 || !is_elementary(name) && !is_of_nome(name) {
            return Ok(None);
        }
        let (exponent, skipped) = match (&self.token, self.ahead().next()) {
            (Token::Symbol("^"), Some((_, Token::Number(exponent)))) => (Some(exponent), 2),
            (Token::Superscript(exponent), _) => (Some(exponent.clone()), 1),
            _ => (None, 0),
        };
        let mut rest = [(0, self.token.clone())].into_iter().chain(self.ahead()).skip(skipped);
        let is_call = match rest.next().map(|(_, token)| token) {
            Some(Token::Name(_) | Token::Number(_)) => is_elementary(name),
            // A Greek letter may be a variable, and phi^2(1 + x) a product.
            Some(Token::Symbol("(")) if exponent.is_some() => {
                let mut inside = rest.take_while(|&(depth, _)| depth > 0).skip(1);
                is_elementary(name) || !inside.any(|next| matches!(next, (1, Token::Symbol("+" | "-"))))
            }
            _ => false,
        };
        if !is_call {
            return Ok(None);
        }
        (0..skipped).try_for_each(|_| self.advance().map(drop))?;
        let arguments =
            if self.is_at("(") { self.bracketed(Self::arguments)? } else { vec![self.bare_argument(name)?] };
        let call = applied(offset, name, 0, arguments);
        Ok(Some(match exponent {
            Some(exponent) => {
                Expr::new(offset, Kind::Power(Box::new([call, Expr::integer(offset, exponent)])))
            }
            None => call,
        }))
    }

    /// A letter, perhaps after a number, where nothing that follows could belong to it.
    fn bare_argument(&mut self, function: &str) -> Result<Expr> {
        let offset = self.offset;
        let mut factors = Vec::new();
        if matches!(self.token, Token::Number(_)) {
            factors.push((Operator::Times, self.number()?));
        }
        let has_letter = matches!(self.token, Token::Name(letter) if letter.chars().count() == 1);
        if has_letter {
            factors.push((Operator::Times, self.atom()?));
        }
        let is_function = |token: &Token| matches!(token, Token::Name(name) if is_elementary(name));
        let has_ended = match &self.token {
            Token::End | Token::Symbol("+" | "-" | ")" | "]" | "}" | "," | "=") | Token::Name("dx") => true,
            Token::Symbol("*" | "/") => self.ahead().next().is_some_and(|(_, next)| is_function(&next)),
            other => is_function(other),
        };
        if !has_letter || !has_ended {
            return Err(Error::syntax(
                offset,
                format!("it is unclear how far this argument reaches; write {function}(…)"),
            ));
        }
        Ok(Expr::product(offset, factors))
    }

    /// `d/dx f`, where nothing may leave the end of f in doubt.
    fn derivative(&mut self) -> Result<Expr> {
        let offset = self.offset;
        self.advance()?;
        self.advance()?;
        let (has_bracket, factors) = self.nested(|parser| Ok((parser.is_at("("), parser.factors()?)))?;
        if self.is_at("+") || self.is_at("-") || has_bracket && factors.len() > 1 {
            return Err(Error::syntax(
                offset,
                "it is unclear how far this d/dx reaches; write derivative(…)",
            ));
        }
        Ok(Expr::new(
            offset,
            Kind::Call(Function::Series(OfSeries::Derivative), vec![Expr::product(offset, factors)]),
        ))
    }

    /// What follows `Integral`, up to its `dx`.
    fn integral(&mut self, offset: usize) -> Result<Expr> {
        self.descend()?;
        self.integrals += 1;
        let integrand = self.sum()?;
        (self.depth, self.integrals) = (self.depth - 1, self.integrals - 1);
        if self.token != Token::Name("dx") {
            return Err(self.expected("dx"));
        }
        self.advance()?;
        Ok(Expr::new(offset, Kind::Call(Function::Series(OfSeries::Integral), vec![integrand])))
    }
}

fn is_infinity(end: &Expr) -> bool {
    matches!(&end.kind, Kind::Variable(name) if matches!(&**name, "inf" | "infinity" | "Infinity" | "oo"))
}

fn numeric_call(offset: usize, function: OfNumbers, arguments: Vec<Expr>) -> Expr {
    Expr::new(offset, Kind::Call(Function::Numeric(function), arguments))
}

fn applied(offset: usize, name: &str, primes: usize, arguments: Vec<Expr>) -> Expr {
    Expr::new(offset, Kind::Apply(Application { name: name.into(), primes, arguments }.into()))
}

fn with_sign(negative: bool, offset: usize, inner: Expr) -> Expr {
    if negative { Expr::new(offset, Kind::Negation(inner.into())) } else { inner }
}
