//! Numbers that are known exactly, modulo something or roughly, and the operators on them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::size::{Size, allow_bits};
use crate::expr::error::{Error, ErrorKind, Result, brief, refuse};
use crate::expr::syntax::Fraction;
use crate::ring::{AnyModulo, Rationals, Ring};
use crate::runtime::Context;
use crate::runtime::progress::meter;
use crate::{int, series};

/// Where a residue serves, a number is still kept exact up to this many bits, so that small factors cancel.
const RESIDUE_BITS: f64 = 256.0;

/// A longer exponent would take too many squarings, even modulo a word.
pub const EXPONENT_BITS: f64 = (1 << 24) as f64;

#[derive(Clone)]
pub enum Value {
    Exact(Fraction),
    /// Known only modulo the modulus in force.
    Residue(BigInt),
    /// An integer far from zero, left for the second pass.
    Large(Size),
    /// Left for the second pass.
    Unknown,
}

use Value::{Exact, Large, Residue, Unknown};

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Self {
        Exact(value.into())
    }
}

impl Value {
    /// `None` unless this is an integer of known size.
    pub fn size(&self) -> Option<Size> {
        match self {
            Large(size) => Some(*size),
            _ => self.integer().map(Size::of),
        }
    }

    pub fn integer(&self) -> Option<&BigInt> {
        match self {
            Exact(value) if value.is_integer() => Some(value.numer()),
            _ => None,
        }
    }

    /// Refuses a fraction; `what` names this value.
    pub fn require_integer(&self, what: impl std::fmt::Display) -> Result<()> {
        match self {
            Exact(value) if !value.is_integer() => {
                refuse!(Invalid, "{what} must be an integer, but is {}", brief(value))
            }
            _ => Ok(()),
        }
    }

    /// An estimate is kept only where its sign is beyond doubt.
    pub fn about(size: Size) -> Self {
        if size.dwarfs(Size::positive(0.0)) { Large(size) } else { Unknown }
    }

    pub fn negated(self) -> Self {
        match self {
            Exact(value) => Exact(-value),
            Residue(value) => Residue(-value),
            Large(size) => Large(Size { negative: !size.negative, ..size }),
            Unknown => Unknown,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.integer().is_some_and(Zero::is_zero)
    }
}

fn bits(value: &Fraction) -> f64 {
    (value.numer().bits() + value.denom().bits()) as f64
}

/// About how many bits base^exponent has.
pub fn power_bits(base: &Fraction, exponent: &Fraction) -> f64 {
    let log2 = |value: &BigInt| Size::of(value).log2;
    let count = (log2(exponent.numer()) - log2(exponent.denom())).exp2().min(f64::MAX);
    (log2(base.numer()).max(0.0) + log2(base.denom())) * count
}

/// base^exponent, which must be rational.
pub fn exact_power(base: &Fraction, exponent: &Fraction, context: &Context) -> Result<Fraction> {
    allow_bits(power_bits(base, exponent), 1.0, context)?;
    Ok(match exponent.numer().to_u64().filter(|_| exponent.is_integer()) {
        Some(count) => Fraction::new_raw(int::pow(base.numer(), count)?, int::pow(base.denom(), count)?),
        None => series::pow_rational(std::slice::from_ref(base), exponent, 1, &Rationals)?.remove(0),
    })
}

/// How values combine at one place in a formula.
#[derive(Clone, Copy)]
pub struct Arithmetic<'a> {
    pub context: &'a Context<'a>,
    /// Larger results are only estimated.
    pub exact_bits: f64,
    /// Only the value modulo this matters.
    pub modulus: Option<&'a AnyModulo>,
    /// Whether the value must be an integer, as an exponent or the left of `%` must. A residue then proves it one.
    pub is_whole: bool,
}

impl<'a> Arithmetic<'a> {
    pub fn modulo(self, modulus: Option<&'a AnyModulo>) -> Self {
        Self { modulus, is_whole: self.is_whole && modulus.is_some(), ..self }
    }

    /// The modulus, if a result of so many bits is better found as a residue.
    pub fn reducing(self, bits: f64) -> Option<&'a AnyModulo> {
        self.modulus.filter(|_| bits > RESIDUE_BITS)
    }

    /// `None` of an estimate. A fraction whose denominator is no unit has none either, and is refused.
    pub fn residue(self, ring: &AnyModulo, value: &Value) -> Result<Option<BigInt>> {
        Ok(match value {
            Exact(value) if value.is_integer() => Some(ring.reduce(value.numer())),
            Exact(value) => Some(self.div_residues(ring, value.numer(), value.denom())?),
            Residue(value) => Some(value.clone()),
            Large(_) | Unknown => None,
        })
    }

    fn div_residues(self, ring: &AnyModulo, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        if self.is_whole {
            refuse!(
                Undefined,
                "this may be a fraction where an integer is needed, and is too large to build"
            );
        }
        ring.div(a, b).map_err(|error| match error {
            crate::Error::NotInvertible { .. } => {
                let [divisor, modulus] = [b, ring.modulus()].map(|value| brief(&value.clone().into()));
                Error::new(
                    ErrorKind::Undefined,
                    format!("the divisor {divisor} has no inverse mod {modulus}"),
                )
            }
            other => other.into(),
        })
    }

    /// Joins two values as residues, if one is such already or they are large.
    fn join_residues(
        self,
        a: &Value,
        b: &Value,
        join: impl FnOnce(&AnyModulo, &BigInt, &BigInt) -> Result<BigInt>,
    ) -> Option<Result<Value>> {
        let exact_bits = if let (Exact(a), Exact(b)) = (a, b) { Some(bits(a) + bits(b)) } else { None };
        let ring = self.reducing(exact_bits.unwrap_or(f64::INFINITY))?;
        let joined = || match (self.residue(ring, a)?, self.residue(ring, b)?) {
            (Some(a), Some(b)) => Ok(Residue(join(ring, &a, &b)?)),
            _ => Ok(Unknown),
        };
        Some(joined()).filter(|joined| joined.is_ok() || exact_bits.is_none())
    }

    /// An integer of about `size`: refused, computed or estimated. `compute` gives `None` for an inexact operand.
    pub fn sized(self, size: Size, compute: impl FnOnce() -> Option<crate::Result<BigInt>>) -> Result<Value> {
        if !self.computes(size.log2)? {
            return Ok(Value::about(size));
        }
        Ok(compute().transpose()?.map_or(Value::about(size), Value::from))
    }

    /// Whether this pass computes a number of so many bits. One that no pass could is refused.
    pub fn computes(self, bits: f64) -> Result<bool> {
        if bits > RESIDUE_BITS {
            allow_bits(bits, 1.0, self.context)?;
            if bits <= self.exact_bits {
                meter(bits as usize / 64);
            }
        }
        Ok(bits <= self.exact_bits)
    }

    pub fn add(self, a: Value, b: Value) -> Result<Value> {
        if let Some(sum) = self.join_residues(&a, &b, |ring, a, b| Ok(ring.reduce(&(a + b)))) {
            return sum;
        }
        Ok(match (a, b) {
            (Exact(a), Exact(b)) if a.is_integer() && b.is_integer() => {
                (a.into_raw().0 + b.into_raw().0).into()
            }
            (Exact(a), Exact(b)) if self.computes(bits(&a) + bits(&b))? => Exact(Rationals.add(&a, &b)),
            (a, b) => match (a.size(), b.size()) {
                (Some(a), Some(b)) if a.dwarfs(b) => Value::about(a),
                (Some(a), Some(b)) if b.dwarfs(a) => Value::about(b),
                _ => Unknown,
            },
        })
    }

    pub fn mul(self, a: Value, b: Value) -> Result<Value> {
        if let Some(product) = self.join_residues(&a, &b, |ring, a, b| Ok(ring.mul(a, b))) {
            return product;
        }
        if let (Exact(a), Exact(b)) = (&a, &b)
            && self.computes(bits(a) + bits(b))?
        {
            return Ok(Exact(Rationals.mul(a, b)));
        }
        let Some((a, b)) = a.size().zip(b.size()) else { return Ok(Unknown) };
        self.sized(Size { negative: a.negative != b.negative, log2: a.log2 + b.log2 }, || None)
    }

    /// a/b, exactly.
    pub fn div(self, a: Value, b: Value) -> Result<Value> {
        if b.is_zero() {
            return Err(crate::Error::DivisionByZero.into());
        }
        if let Some(quotient) = self.join_residues(&a, &b, |ring, a, b| self.div_residues(ring, a, b)) {
            return quotient;
        }
        // Most quotients of integers are integers, which one division shows.
        if let Some((a, b)) = a.integer().zip(b.integer())
            && let (quotient, remainder) = int::div_mod_floor(a, b)?
            && remainder.is_zero()
        {
            return Ok(quotient.into());
        }
        Ok(match (&a, &b) {
            (Exact(a), Exact(b)) => Exact(Rationals.div(a, b)?),
            _ if self.is_whole => Self::div_mod_floor(&a, &b)?.0,
            _ => Unknown,
        })
    }

    /// ⌊a/b⌋ and, of integers, the remainder. A dividend that is a residue must be one modulo b·m, for the
    /// quotient to be known modulo m.
    pub fn div_mod_floor(a: &Value, b: &Value) -> Result<(Value, Value)> {
        Ok(match (a, b) {
            _ if b.is_zero() => return Err(crate::Error::DivisionByZero.into()),
            (Exact(a), Exact(b)) => {
                let above = int::mul(a.numer(), b.denom());
                let below = int::mul(a.denom(), b.numer());
                let (quotient, remainder) = int::div_mod_floor(&above, &below)?;
                (quotient.into(), remainder.into())
            }
            (Residue(a), Exact(b)) => {
                let (quotient, remainder) = int::div_mod_floor(a, b.numer())?;
                (Residue(quotient), remainder.into())
            }
            _ => match (a.size(), b.size()) {
                (Some(a), Some(b)) if a.dwarfs(b) => (
                    Value::about(Size { negative: a.negative != b.negative, log2: a.log2 - b.log2 }),
                    Unknown,
                ),
                _ => (Unknown, Unknown),
            },
        })
    }

    /// The exponent is no residue, nor is the base unless the exponent is an integer.
    pub fn power(self, base: &Value, exponent: &Value) -> Result<Value> {
        let is_negative = exponent.size().is_some_and(|size| size.negative);
        let is_odd = exponent.integer().map(Integer::is_odd);
        match base.integer().and_then(BigInt::to_i8).filter(|_| exponent.size().is_some()) {
            _ if exponent.is_zero() => return Ok(BigInt::one().into()),
            Some(0) if is_negative => return Err(crate::Error::DivisionByZero.into()),
            Some(fixed @ (0 | 1)) => return Ok(BigInt::from(fixed).into()),
            Some(-1) => return Ok(is_odd.map_or(Unknown, |odd| BigInt::from(1 - 2 * i8::from(odd)).into())),
            _ => {}
        }
        let Exact(exact_exponent) = exponent else { return self.estimate_power(base, exponent) };
        let bits = if let Exact(base) = base { power_bits(base, exact_exponent) } else { f64::INFINITY };
        if let Some((ring, count)) = self.reducing(bits).zip(exponent.integer()) {
            let Some(base) = self.residue(ring, base)? else { return Ok(Unknown) };
            let base = if is_negative { self.div_residues(ring, &BigInt::one(), &base)? } else { base };
            return Ok(Residue(ring.pow(&base, &count.abs())?));
        }
        match base {
            Exact(base) if self.computes(bits)? => exact_power(base, exact_exponent, self.context).map(Exact),
            _ => self.estimate_power(base, exponent),
        }
    }

    fn estimate_power(self, base: &Value, exponent: &Value) -> Result<Value> {
        match (base.size(), exponent.size()) {
            (Some(base), Some(count)) if self.modulus.is_none() => {
                let negative = base.negative && exponent.integer().is_some_and(Integer::is_odd);
                let power = self.sized(Size { negative, log2: base.log2 * count.magnitude() }, || None)?;
                let has_sign = !base.negative || exponent.integer().is_some();
                Ok(if has_sign && !count.negative { power } else { Unknown })
            }
            (_, Some(count)) if self.modulus.is_some() && count.log2 > EXPONENT_BITS => Err(vast_exponent()),
            (None, Some(count)) if let (Exact(base), None) = (base, self.modulus) => {
                self.computes(power_bits(base, &Fraction::one()) * count.magnitude()).map(|_| Unknown)
            }
            _ => Ok(Unknown),
        }
    }
}

pub fn vast_exponent() -> Error {
    Error::new(ErrorKind::TooLarge, "this exponent is too large: it has millions of digits or more")
}

/// |value|, or the largest word, which the library refuses as too large wherever we pass it.
pub fn saturated(value: &BigInt) -> u64 {
    value.abs().to_u64().unwrap_or(u64::MAX)
}
