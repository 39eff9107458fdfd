//! A formula as an exponential generating function mod m, where the ordinary series would divide by a non-unit.

use std::cell::Cell;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

use super::hurwitz::{Hurwitz, Terms};
use super::task::{Task, Wanted};
use super::variable::Variable;
use crate::dynamic::Numbers;
use crate::expr::constant::Constants;
use crate::expr::error::{Error, Result, optional};
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers};
use crate::ring::AnyModulo;

/// Fewer terms are found exactly and reduced.
const FEWEST_TERMS: usize = 64;

/// The most terms that are found for the sake of the last one.
const MOST_TERMS_BEFORE_ONE: usize = 1 << 22;

/// About what a term takes in the tables and in a product.
const TERM_BYTES: f64 = 512.0;

/// The most bytes in the exact series that stands in for one part of the formula.
const PART_BYTES: u64 = 1 << 24;

/// Expands a task by its ordinary series. If it is told to, it lets the exact series stand in.
pub type Ordinary<'f> = dyn Fn(&Task, bool) -> Result<Numbers> + 'f;

struct Evaluator<'e> {
    task: Task<'e>,
    ordinary: &'e Ordinary<'e>,
    ring: &'e AnyModulo,
    hurwitz: Hurwitz<'e>,
    n: usize,
}

/// The wanted residues, if the task is scaled and its formula is made of parts that have scaled residues.
pub fn terms(task: &Task, ordinary: &Ordinary) -> Result<Option<Terms>> {
    let (n, skipped) = match task.wanted {
        Wanted::First(n) | Wanted::FromPole(n) => (n, 0),
        Wanted::At(index) => {
            index.to_usize().filter(|&k| k < MOST_TERMS_BEFORE_ONE).map_or((0, 0), |k| (k + 1, k))
        }
        Wanted::Zeros(_) => (0, 0),
    };
    let is_wanted = task.is_scaled && n >= FEWEST_TERMS && task.context.fits(n as f64 * TERM_BYTES);
    let Some(ring) = task.modulus.filter(|_| is_wanted) else { return Ok(None) };
    // A part that needs a root of x has no terms of its own, which is no reason for another attempt.
    let unheard = Cell::new(1);
    let task = Task { variable: Variable::new(task.variable.name, &[], &unheard), ..*task };
    // The exact series shows that each function has the constant term that it needs, which residues cannot.
    if optional(ordinary(&Task { modulus: None, wanted: Wanted::First(1), ..task }, false))?.is_none() {
        return Ok(None);
    }
    let evaluator = Evaluator { task, ordinary, ring, hurwitz: Hurwitz::new(ring, n)?, n };
    Ok(optional(evaluator.combined(task.tree))?.map(|mut terms| {
        terms.resize(n, BigInt::ZERO);
        terms.split_off(skipped)
    }))
}

fn unsuited() -> Error {
    Error::invalid("this has no scaled residues")
}

impl Evaluator<'_> {
    fn terms(&self, tree: &Expr) -> Result<Terms> {
        let by_ordinary = |context, may_be_exact| {
            let task = Task { tree, wanted: Wanted::First(self.n), context, ..self.task };
            let terms = (self.ordinary)(&task, may_be_exact)?.into_fractions();
            let mut terms = Vec::from_iter(terms.into_iter().map(|c| c.into_raw().0));
            while terms.pop_if(|last| *last == BigInt::ZERO).is_some() {}
            Ok(terms)
        };
        if let Some(terms) = optional(by_ordinary(self.task.context, false))? {
            return Ok(terms);
        }
        optional(self.combined(tree))?
            .map_or_else(|| by_ordinary(self.task.context.at_most(PART_BYTES), true), Ok)
    }

    /// From the terms of its operands.
    fn combined(&self, expr: &Expr) -> Result<Terms> {
        let Self { hurwitz, n, .. } = self;
        let constants = Constants::new(Some(self.ring), self.task.context);
        match &expr.kind {
            _ if expr.is_constant => Err(unsuited()),
            Kind::Negation(inner) => Ok(hurwitz.plus(&[], &(-1).into(), &self.terms(inner)?)),
            Kind::Sum(terms) => {
                let add = |sum: Terms, term| Ok(hurwitz.plus(&sum, &BigInt::one(), &self.terms(term)?));
                terms.iter().try_fold(Vec::new(), add)
            }
            Kind::Product(factors) => {
                let scale = constants.product(factors, &mut Scope::default())?;
                let mut product = vec![self.ring.div(scale.numer(), scale.denom())?];
                for (operator, factor) in factors.iter().filter(|(_, factor)| !factor.is_constant) {
                    let apply = if operator.divides() { Hurwitz::div } else { Hurwitz::mul };
                    product = apply(hurwitz, &product, &self.terms(factor)?, *n)?;
                }
                Ok(product)
            }
            Kind::Power(pair) if pair[1].is_constant => {
                self.power(&pair[0], &constants.exponent(&pair[1], &mut Scope::default())?)
            }
            Kind::Power(pair) => {
                let logarithm = hurwitz.log(&self.terms(&pair[0])?, *n)?;
                Ok(hurwitz.exp(&hurwitz.mul(&logarithm, &self.terms(&pair[1])?, *n)?, *n)?)
            }
            Kind::Call(Function::Numeric(OfNumbers::Bracket), inner) => self.terms(&inner[0]),
            Kind::Call(Function::Sqrt, inner) => self.power(&inner[0], &Fraction::new(1.into(), 2.into())),
            Kind::Call(Function::Series(function), inner) => {
                hurwitz.function(*function, &self.terms(&inner[0])?, *n)?.ok_or_else(unsuited)
            }
            _ => Err(unsuited()),
        }
    }

    fn power(&self, base: &Expr, exponent: &Fraction) -> Result<Terms> {
        let Self { hurwitz, n, .. } = self;
        let one = vec![BigInt::one()];
        let exact = Task { tree: base, modulus: None, wanted: Wanted::First(1), ..self.task };
        let Some(count) = exponent.numer().magnitude().to_u64().filter(|_| exponent.is_integer()) else {
            if !(self.ordinary)(&exact, false)?.into_fractions()[0].is_one() {
                return Err(unsuited());
            }
            let factor = self.ring.div(exponent.numer(), exponent.denom())?;
            let logarithm = hurwitz.log(&self.terms(base)?, *n)?;
            return Ok(hurwitz.exp(&hurwitz.plus(&[], &factor, &logarithm), *n)?);
        };
        let base = self.terms(base)?;
        let mut power = one.clone();
        for bit in (0..u64::BITS - count.leading_zeros()).rev() {
            power = hurwitz.mul(&power, &power, *n)?;
            if count >> bit & 1 == 1 {
                power = hurwitz.mul(&power, &base, *n)?;
            }
        }
        Ok(if exponent.is_negative() { hurwitz.div(&one, &power, *n)? } else { power })
    }
}
