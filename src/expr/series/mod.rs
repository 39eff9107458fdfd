//! A formula as a power series in one variable.
//!
//! The formula is first built into a tree of nodes, each with a proved lower bound on its
//! order in x. The tree is then expanded on demand: each node asks its operands for as many terms as
//! it needs itself, so a cancellation never costs a correct term. An infinite range is cut where
//! `tail` proves that the rest changes nothing.

mod interval;
mod workspace;

mod expansion;

mod node;

mod expand;

mod far;
mod operations;
mod tail;

mod build;

use std::collections::BTreeMap;

use num_bigint::BigInt;

use self::workspace::{Order, SeriesRing, Workspace, exact_work};
use super::error::{Error, ErrorKind, Remedy, Result, Sources, brief};
use super::numbers::Numbers;
use super::scope::Scope;
use super::syntax::{Expr, Fraction, Function, Kind, OfNumbers};
use crate::memory::SeriesOperation;
use crate::ring::{AnyModulo, Rationals, Width};
use crate::runtime::Context;
use crate::{int, series};

/// The most bytes in an exact series that stands in for one which cannot be computed modulo m.
const STAND_IN_BYTES: f64 = (1 << 28) as f64;

/// Letters that suggest a number or a forgotten definition, and so never become the variable.
const NOT_VARIABLES: &str = "efghiO";

/// The kind of generating function that a series is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scaling {
    /// Term n is the coefficient of x^n.
    #[default]
    Ordinary,
    /// Term n is n! times the coefficient of x^n.
    Exponential,
}

#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    First(usize),
    At(&'a BigInt),
}

/// The variable is x, or else the one letter that has no other meaning. Each definition may have its own.
pub(super) fn variable<'a>(tree: &'a Expr, sources: &Sources) -> Result<&'a str> {
    let may_be_variable =
        |name: &str, text: usize| name.chars().count() == 1 && (text > 0 || !NOT_VARIABLES.contains(name));
    let uses = || tree.variables().map(|(name, offset)| (name, offset, sources.holding(offset).start));
    let mut chosen = BTreeMap::new();
    for (name, _, text) in uses().filter(|&(name, _, text)| may_be_variable(name, text)) {
        chosen
            .entry(text)
            .and_modify(|known| *known = if name == "x" { name } else { *known })
            .or_insert(name);
    }
    let of = |text| chosen.get(&text).copied().unwrap_or("x");
    let Some((name, offset, text)) = uses().find(|&(name, _, text)| name != of(text)) else {
        return Ok(of(0));
    };
    let error = Error::invalid(format!("'{name}' has no value; the variable is {}", of(text))).at(offset);
    Err(match name {
        "e" => error.advise("for a power of e, write exp(…)"),
        _ if name.contains(of(text)) => error.advise("write * between names, and brackets after a function"),
        _ => error.suggest(Remedy::Definition(name.into()), "a series has one variable, so define it"),
    })
}

pub(super) struct Task<'a> {
    pub tree: &'a Expr,
    pub variable: &'a str,
    pub wanted: Wanted<'a>,
    pub scaling: Scaling,
    pub context: Context<'a>,
}

impl Task<'_> {
    pub fn run(&self, modulus: Option<&AnyModulo>) -> Result<Numbers> {
        match modulus.map(|modulus| (modulus, &modulus.ring)) {
            None => self.solve(&Rationals, None, self.context, &|_| Ok(())).map(Rationals::numbers),
            Some((modulus, Width::Word(ring))) => self.modular(ring, modulus),
            Some((modulus, Width::Big(ring))) => self.modular(ring, modulus),
        }
    }

    /// The wanted terms. Of the first ones, `inspect` sees every shorter list computed on the way.
    fn solve<R: SeriesRing>(
        &self,
        ring: &R,
        modulus: Option<&AnyModulo>,
        context: Context,
        inspect: &dyn Fn(&[R::Element]) -> Result<()>,
    ) -> Result<Vec<R::Element>> {
        let mut workspace = Workspace::new(ring, modulus, self.variable, context);
        if let Wanted::At(index) = self.wanted {
            // Only a range that is built whole can be seen to be a rational function.
            workspace.short_range =
                u32::try_from(index).unwrap_or(u32::MAX).clamp(workspace.short_range, 1 << 22);
        }
        let root = workspace.node(self.tree, &mut Scope::default())?;
        let root = workspace.without_pole(root, "the result")?;
        let is_scaled = self.scaling == Scaling::Exponential;
        let n = match self.wanted {
            Wanted::First(n) => n as Order,
            Wanted::At(index) => {
                let coefficient = workspace.coefficient(&root, index)?;
                if !is_scaled || ring.is_zero(&coefficient) {
                    return Ok(vec![coefficient]);
                }
                let call = Kind::Call(
                    Function::Numeric(OfNumbers::Factorial),
                    vec![Expr::integer(0, index.clone())],
                );
                let factorial = workspace.constants.coefficient(&Expr::new(0, call), &mut Scope::default());
                let factorial = factorial.map_err(|error| error.about("the factorial of the index"))?;
                return Ok(vec![ring.mul(&coefficient, &ring.fraction(&factorial)?)]);
            }
        };
        workspace.length(n, 1, SeriesOperation::Termwise)?;
        workspace.in_stages(&root, n, |expansion, n| {
            let mut terms = expansion.dense(0, 1, n as usize);
            if is_scaled {
                terms = series::laplace(&terms, terms.len(), ring)?;
                workspace.weigh(&terms);
            }
            inspect(&terms)?;
            terms.resize(n as usize, ring.zero());
            Ok(terms)
        })
    }

    /// Works modulo m throughout if it can. A division that is impossible there may yet cancel, as in
    /// the Bell numbers mod 10; then the exact series is reduced instead, unless it is huge.
    fn modular<R: SeriesRing>(&self, ring: &R, modulus: &AnyModulo) -> Result<Numbers> {
        let error = match self.solve(ring, Some(modulus), self.context, &|_| Ok(())) {
            Err(error) if matches!(error.kind(), ErrorKind::Undefined | ErrorKind::NoRoot) => error,
            outcome => return outcome.map(R::numbers),
        };
        let context = self.context.at_most(exact_work(STAND_IN_BYTES) as u64);
        match self.solve(&Rationals, None, context, &|terms| self.residues(terms, ring).map(drop)) {
            Ok(terms) => self.residues(&terms, ring).map(R::numbers),
            Err(exact) if exact.is_of_size() => Err(error.advise(
                "the exact series is too large to reduce instead; ask for fewer terms, or use a larger prime",
            )),
            Err(exact) if exact.kind() == ErrorKind::NoRoot => Err(error),
            Err(exact) => Err(exact),
        }
    }

    fn residues<R: SeriesRing>(&self, terms: &[Fraction], ring: &R) -> Result<Vec<R::Element>> {
        let residue = |(index, c): (usize, &Fraction)| {
            ring.fraction(c).map_err(|_| {
                let index = if let Wanted::At(index) = self.wanted { index.clone() } else { index.into() };
                let modulus = ring.characteristic();
                let [index, factor, modulus] = [index, int::gcd(c.denom(), &modulus), modulus].map(|n| brief(&n.into()));
                let message = format!(
                    "the coefficient of {}^{index} is {}, whose denominator shares the factor {factor} with the modulus {modulus}",
                    self.variable,
                    brief(c),
                );
                Error::new(ErrorKind::Undefined, message).advise("use a modulus with no such factor, or none")
            })
        };
        terms.iter().enumerate().map(residue).collect()
    }
}
