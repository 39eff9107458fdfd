//! The one evaluator of numbers: for formulas that stand for one, and for the constants of polynomials and series.
//!
//! A first pass computes only small numbers and estimates the rest. So `9^9^9^9` and `9^9^9/0` are
//! refused before any time goes into `9^9^9`. Where only a residue is wanted, large numbers are never built.

mod factorials;
mod size;

mod divisors;
mod forecast;
mod value;

mod calls;
mod total;
mod words;

// These are the cases of one recursion over the formula.
mod counts;
mod far;
mod linear;
mod pass;
mod product;
mod terms;

use std::cell::RefCell;

use num_bigint::BigInt;

pub use self::divisors::divisors;
use self::pass::{Kept, Pass};
pub use self::terms::require_index;
use self::value::{Arithmetic, EXPONENT_BITS, Value, vast_exponent};
pub use self::value::{exact_power, power_bits};
use super::error::{Error, ErrorKind, Remedy, Result};
use super::scope::{Run, Scope};
use super::syntax::{Expr, Fraction, Kind, Operator, Range, Sequence};
use crate::holonomic;
use crate::ring::AnyModulo;
use crate::runtime::Context;

/// The first pass computes numbers of up to this many bits.
const FIRST_PASS_BITS: f64 = 4096.0;

/// May refuse a large value by its bits, if they are known before the work.
pub type Approve<'a> = dyn Fn(f64) -> Result<()> + 'a;

type Walk<'w> = dyn FnMut(&mut Pass, Arithmetic) -> Result<Value> + 'w;

pub struct Constants<'c> {
    context: Context<'c>,
    pub modulus: Option<&'c AnyModulo>,
    kept: RefCell<Kept>,
}

impl<'c> Constants<'c> {
    pub fn new(modulus: Option<&'c AnyModulo>, context: Context<'c>) -> Self {
        Self {
            context,
            modulus,
            kept: RefCell::new(Kept {
                modulus: modulus.map(|ring| ring.modulus().clone()),
                ..Kept::default()
            }),
        }
    }

    /// The exact value, or its residue in [0, m).
    pub fn number(&self, expr: &Expr, approve: &Approve) -> Result<Fraction> {
        let walk: &mut Walk = &mut |pass, how| pass.value(expr, &mut Scope::default(), how);
        let Some(ring) = self.modulus else { return self.run(self.arithmetic(), approve, walk) };
        let residue = self.arithmetic().residue(ring, &Value::Exact(self.congruent(walk)?));
        Ok(residue.map_err(|error| error.at(expr.offset))?.expect("the value is exact").into())
    }

    /// The exact value, whatever the modulus; `what` names it.
    pub fn integer<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>, what: &str) -> Result<BigInt> {
        let value = Value::Exact(self.exact(expr, scope, what, &|_| Ok(()))?);
        value.require_integer(what).map_err(|error| error.at(expr.offset))?;
        Ok(value.integer().cloned().expect("just checked"))
    }

    /// The values of the index of a finite range.
    pub fn run_of<'a>(
        &self,
        range: &Range,
        [first, last]: [&'a Expr; 2],
        scope: &mut Scope<'a>,
    ) -> Result<Run> {
        let first = self.integer(first, scope, "the start of a range")?;
        divisors::run(range, first, self.integer(last, scope, "the end of a range")?)
    }

    /// The exact value, whatever the modulus.
    pub fn exponent<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<Fraction> {
        if let Some(value) = plain(expr, scope) {
            return Ok(value);
        }
        let approve = |bits| if bits > EXPONENT_BITS { Err(vast_exponent().at(expr.offset)) } else { Ok(()) };
        self.exact(expr, scope, "an exponent", &approve)
    }

    pub fn exact<'a>(
        &self,
        expr: &'a Expr,
        scope: &mut Scope<'a>,
        what: &str,
        approve: &Approve,
    ) -> Result<Fraction> {
        if !expr.is_constant {
            return Err(Error::invalid(format!("{what} must be a number, not a series")).at(expr.offset));
        }
        self.run(self.arithmetic().modulo(None), approve, &mut |pass, how| pass.value(expr, scope, how))
    }

    /// The exact value, or one congruent to it.
    pub fn coefficient<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<Fraction> {
        plain(expr, scope).map_or_else(|| self.congruent(&mut |pass, how| pass.value(expr, scope, how)), Ok)
    }

    /// The sequence as a linear recurrence with polynomial coefficients, if it is typed as one.
    pub fn linear(&self, sequence: &Sequence) -> Option<holonomic::Recurrence> {
        let Kind::Recurrence(recurrence) = &sequence.term.kind else { return None };
        let mut kept = Kept::default();
        matches!(recurrence.at.kind, Kind::Index(_))
            .then(|| Pass::new(&mut kept, None).linear(recurrence, sequence.first, self.arithmetic()))?
    }

    /// Refuses an exact value that estimates alone show to be too large. Other faults are left for the evaluation.
    pub fn foresee<'a>(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<()> {
        let mut kept = Kept { only_estimates: true, ..Kept::default() };
        match Pass::new(&mut kept, None).value(expr, scope, self.arithmetic().modulo(None)) {
            Err(error) if error.is_of_size() => Err(error),
            _ => Ok(()),
        }
    }

    /// [`Self::coefficient`] of the constant terms of a sum.
    pub fn sum<'a>(&self, terms: &'a [Expr], scope: &mut Scope<'a>) -> Result<Fraction> {
        self.congruent(&mut |pass, how| {
            pass.sum(&mut terms.iter().filter(|term| term.is_constant), scope, how)
        })
    }

    /// [`Self::coefficient`] of the constant factors of a product, which may cancel among themselves.
    pub fn product<'a>(&self, factors: &'a [(Operator, Expr)], scope: &mut Scope<'a>) -> Result<Fraction> {
        if let Some(last) = factors.iter().rposition(|(operator, _)| operator.rounds())
            && !factors[..=last].iter().all(|(_, factor)| factor.is_constant)
        {
            let error = Error::invalid("% and // take numbers only").at(factors[last].1.offset);
            return Err(error.suggest(Remedy::Modulus, "a modulus reduces the coefficients"));
        }
        let factors = Vec::from_iter(factors.iter().filter(|(_, factor)| factor.is_constant));
        self.congruent(&mut |pass, how| pass.product(&factors, scope, how))
    }

    /// A division that is impossible among residues may yet cancel exactly, as in 100!/99! modulo 7.
    fn congruent(&self, walk: &mut Walk) -> Result<Fraction> {
        let mut run = |how| self.run(how, &|_| Ok(()), walk);
        match run(self.arithmetic()) {
            Err::<_, Error>(error) if error.kind() == ErrorKind::Undefined && self.modulus.is_some() => {
                run(self.arithmetic().modulo(None))
                    .map_err(|exact: Error| if exact.is_of_size() { error } else { exact })
            }
            outcome => outcome,
        }
    }

    fn arithmetic(&self) -> Arithmetic<'_> {
        Arithmetic {
            context: &self.context,
            exact_bits: FIRST_PASS_BITS,
            is_whole: false,
            modulus: self.modulus,
        }
    }

    fn run(&self, how: Arithmetic, approve: &Approve, walk: &mut Walk) -> Result<Fraction> {
        let kept = &mut *self.kept.borrow_mut();
        for exact_bits in [FIRST_PASS_BITS, f64::INFINITY] {
            let mut pass = Pass::new(kept, None);
            match walk(&mut pass, Arithmetic { exact_bits, ..how })? {
                Value::Exact(value) => return Ok(value),
                Value::Residue(value) => return Ok(value.into()),
                Value::Large(size) if how.modulus.is_none() => approve(size.log2)?,
                Value::Large(_) | Value::Unknown => {}
            }
        }
        unreachable!("the second pass estimates nothing")
    }
}

/// The value of an index or of a short number. Most constants in the body of a range are such, and need no pass.
fn plain(expr: &Expr, scope: &Scope) -> Option<Fraction> {
    match &expr.kind {
        Kind::Index(index) => Some(scope.value(index).clone().into()),
        Kind::Number(value) if value.numer().bits() <= 64 => Some(Fraction::clone(value)),
        _ => None,
    }
}
