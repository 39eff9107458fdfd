//! One attempt at a series, over one ring.

use num_bigint::BigInt;

use super::expand::Start;
use super::ring::SeriesRing;
use super::values::Vector;
use super::variable::{Order, Variable};
use super::workspace::Workspace;
use crate::expr::error::{Error, ErrorKind, Remedy, Result, brief};
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers};
use crate::int;
use crate::ring::AnyModulo;
use crate::runtime::Context;

/// The most bytes in an exact series that stands in for one which cannot be computed modulo m.
const STAND_IN_BYTES: u64 = 1 << 28;

/// Two sides are compared to at least so many terms, and as far as any power of x in them up to the second number.
const COMPARED_TERMS: [Order; 2] = [16, 1024];

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    First(usize),
    /// So many, from the pole on if there is one.
    FromPole(usize),
    At(&'a BigInt),
    /// No terms, but a refusal unless so many are zero, as far as they are known. It is the difference of two sides.
    Zeros(usize),
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub tree: &'a Expr,
    pub variable: Variable<'a>,
    pub wanted: Wanted<'a>,
    /// Whether term n is multiplied by n!.
    pub is_scaled: bool,
    pub modulus: Option<&'a AnyModulo>,
    pub context: Context<'a>,
}

/// Looks at some terms, given the exponent of the first.
type Inspect<'f> = dyn Fn(i64, &Vector) -> Result<()> + 'f;

impl Task<'_> {
    /// The exponent of the first wanted term, and the terms. `inspect` sees every shorter list on the way.
    pub fn solve(&self, ring: &dyn SeriesRing, inspect: &Inspect) -> Result<(i64, Vector)> {
        let mut workspace = Workspace::new(ring, self.modulus, self.variable, self.context);
        if let Wanted::At(index) = self.wanted {
            // Only a range that is built whole can be seen to be a rational function.
            workspace.short_range =
                u32::try_from(index).unwrap_or(u32::MAX).clamp(workspace.short_range, 1 << 22);
        }
        let root = workspace.node(self.tree, &mut Scope::default())?;
        let r = self.variable.ramification;
        if let Wanted::Zeros(n) = self.wanted {
            let [fewest, most] = COMPARED_TERMS;
            let until = (workspace.highest.get() / r + 1).clamp(fewest, most).max(n as Order);
            return match workspace.start(&root, Some(until * r)) {
                Ok(Start::At(order, _)) => {
                    let power = self.variable.power(order);
                    Err(Error::contradiction(
                        self.tree.offset,
                        format_args!(" in the coefficient of {power}"),
                    ))
                }
                Err(error) if error.kind() != ErrorKind::Precision => Err(error),
                _ => Ok((0, Vector::default())),
            };
        }
        let (first, root) = match workspace.start(&root, Some(0))? {
            Start::At(order, _) => match (self.wanted, i64::try_from(order.div_euclid(r))) {
                (Wanted::FromPole(_), Ok(first)) if !self.is_scaled => (first, root),
                _ => {
                    let laurent =
                        (!self.is_scaled).then_some((Remedy::Laurent, "ask for its Laurent series"));
                    return Err(workspace.pole(order, "the result", laurent));
                }
            },
            _ => (0, root.at_least(0)),
        };
        let n = match self.wanted {
            Wanted::First(n) | Wanted::FromPole(n) | Wanted::Zeros(n) => n as Order,
            Wanted::At(index) => {
                let coefficient = workspace.coefficient(&root, &(index * r))?;
                if !self.is_scaled || ring.is_zero(&coefficient) {
                    return Ok((0, coefficient.into()));
                }
                let call = Kind::Call(
                    Function::Numeric(OfNumbers::Factorial),
                    vec![Expr::integer(0, index.clone())],
                );
                let factorial = workspace.constants.coefficient(&Expr::new(0, call), &mut Scope::default());
                let factorial = factorial.map_err(|error| error.about("the factorial of the index"))?;
                return Ok((0, ring.mul(&coefficient, &ring.fraction(&factorial)?).into()));
            }
        };
        workspace.length(n, 1)?;
        workspace.in_stages(&root, (Order::from(first) + n) * r, &|expansion, need| {
            let n = (need.div_euclid(r) - Order::from(first)).max(0) as usize;
            let mut terms = workspace.in_whole_powers(expansion, "the result")?.dense(first.into(), 1, n)?;
            if self.is_scaled {
                terms = ring.laplace(&terms)?;
                workspace.weigh(&terms);
            }
            inspect(first, &terms)?;
            ring.resize(&mut terms, n)?;
            Ok((first, terms))
        })
    }

    /// What `exactly` makes of the same task with no modulus, after `error` with one. A division that is
    /// impossible modulo m may yet cancel, as in the Bell numbers mod 10; the exact series stands in unless it is huge.
    pub fn or_exactly<T>(&self, error: Error, exactly: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let may_cancel = matches!(error.kind(), ErrorKind::Undefined | ErrorKind::NoRoot);
        if self.modulus.is_none() || !may_cancel || self.variable.wants_more() {
            return Err(error);
        }
        match exactly(&Self { modulus: None, context: self.context.at_most(STAND_IN_BYTES), ..*self }) {
            Err(exact) if exact.is_of_size() => Err(error.advise(
                "the exact series is too large to reduce instead; ask for fewer terms, or use a larger prime",
            )),
            Err(exact) if exact.kind() == ErrorKind::NoRoot => Err(error),
            outcome => outcome,
        }
    }

    /// The residue of a coefficient in the term of that `place`, counted from the exponent `first`.
    pub fn residue(&self, first: i64, place: usize, c: &Fraction) -> Result<BigInt> {
        let ring = self.modulus.expect("a modulus");
        if c.is_integer() {
            return Ok(ring.reduce(c.numer()));
        }
        ring.div(c.numer(), c.denom()).map_err(|_| {
            let index = if let Wanted::At(index) = self.wanted { index.clone() } else { BigInt::from(place) + first };
            let shared = int::gcd(c.denom(), ring.modulus());
            let [index, factor, modulus] = [index, shared, ring.modulus().clone()].map(|n| brief(&n.into()));
            let message = format!(
                "the coefficient of {}^{index} is {}, whose denominator shares the factor {factor} with the modulus {modulus}",
                self.variable.name,
                brief(c),
            );
            Error::new(ErrorKind::Undefined, message).advise("use a modulus with no such factor, or none")
        })
    }
}
