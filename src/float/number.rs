//! One real number, with every digit that it was given.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use super::dyadic::Dyadic;
use crate::arch::StandardFloats;
use crate::error::{Error, Result, or_abort};
use crate::int;

/// The bits to which a quotient is taken where it need not be exact: far more than any format has.
const QUOTIENT_BITS: u64 = 160;

/// An exact real number, or a NaN or infinity: a [sample](super::Samples) that no `f64` holds, such as
/// a `long double`, a long decimal or a fraction. It displays with up to 40 digits.
///
/// ```
/// use cyclotome::float::{self, Number, Options};
///
/// // 2^60 + 100.5 would round to 2^60 as an f64.
/// let result = [Number::binary(((1i64 << 61) + 201).into(), -1)];
/// assert!(!float::check(&[1 << 30], &[1 << 30], &result, &Options::new())?.ok);
/// assert_eq!(result[0].to_string(), "1152921504606847076.5");
/// assert_eq!(Number::fraction(1.into(), 10.into())?.to_f64(), 0.1);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Number(Form);

#[derive(Clone, Debug)]
enum Form {
    Dyadic(Dyadic),
    /// The divisor is odd and above 1, and does not divide the mantissa.
    Quotient(Box<(Dyadic, BigInt)>),
    NotFinite(f64),
}

impl Number {
    pub(super) const ZERO: Self = Self(Form::Dyadic(Dyadic::ZERO));

    /// mantissa·2^exponent.
    pub fn binary(mantissa: BigInt, exponent: i16) -> Self {
        Self::of(Dyadic::new(&mantissa, exponent.into()))
    }

    /// numerator/denominator, which need not be in lowest terms. It costs a division.
    ///
    /// # Errors
    ///
    /// [`Error::DivisionByZero`].
    pub fn fraction(numerator: BigInt, denominator: BigInt) -> Result<Self> {
        let twos = denominator.trailing_zeros().ok_or(Error::DivisionByZero)?;
        let numerator = if denominator.is_negative() { -numerator } else { numerator };
        let (odd, exponent) = (denominator.abs() >> twos, -(twos as i64));
        let (quotient, remainder) = int::div_rem(&numerator, &odd)?;
        Ok(match remainder.is_zero() {
            true => Self::of(Dyadic::new(&quotient, exponent)),
            false => Self(Form::Quotient(Box::new((Dyadic::new(&numerator, exponent), odd)))),
        })
    }

    /// The nearest `f64`, with ties to even.
    pub fn to_f64(&self) -> f64 {
        let _floats = StandardFloats::enter();
        self.scaled(0)
    }

    /// The value in lowest terms, if it is finite.
    pub fn to_ratio(&self) -> Option<Ratio<BigInt>> {
        let (dividend, divisor) = self.as_quotient()?;
        let unit = dividend.unit().unwrap_or(0).min(0);
        let (above, below) = (dividend.in_units(unit), divisor.cloned().unwrap_or_else(BigInt::one));
        let common = int::gcd(&above, &below);
        let reduced = |part| or_abort(int::div_rem(part, &common)).0;
        Some(Ratio::new_raw(reduced(&above), reduced(&below) << -unit))
    }

    #[inline]
    pub(super) fn of(value: Dyadic) -> Self {
        Self(Form::Dyadic(value))
    }

    /// A dividend, and its divisor unless that is 1; none if the number is not finite.
    #[inline]
    pub(super) fn as_quotient(&self) -> Option<(&Dyadic, Option<&BigInt>)> {
        match &self.0 {
            Form::Dyadic(value) => Some((value, None)),
            Form::Quotient(quotient) => Some((&quotient.0, Some(&quotient.1))),
            Form::NotFinite(_) => None,
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.as_quotient().is_some()
    }

    /// How a finite number compares with zero.
    pub(super) fn sign(&self) -> Ordering {
        self.as_quotient().map_or(Ordering::Equal, |(dividend, _)| dividend.sign())
    }

    /// The number itself if it is dyadic, and else at least `bits` bits of it; zero if it is not finite.
    #[inline]
    pub(super) fn leading(&self, bits: u64) -> Dyadic {
        match self.as_quotient() {
            Some((dividend, Some(divisor))) => dividend.over(divisor, bits),
            Some((value, None)) => value.clone(),
            None => Dyadic::ZERO,
        }
    }

    /// The least t with |self| < 2^t; none for zero.
    #[inline]
    pub(super) fn top(&self) -> Option<i64> {
        if let Form::Dyadic(value) = &self.0 { value.top() } else { self.leading(1).top() }
    }

    /// The `f64` nearest to self·2^shift.
    #[inline]
    pub(super) fn scaled(&self, shift: i64) -> f64 {
        match &self.0 {
            Form::Dyadic(value) => value.to_f64(shift),
            Form::Quotient(_) => self.leading(QUOTIENT_BITS).to_f64(shift),
            Form::NotFinite(value) => *value,
        }
    }

    /// self/2^unit, cut towards zero.
    pub(super) fn fixed(&self, unit: i64) -> BigInt {
        match self.as_quotient() {
            Some((dividend, Some(divisor))) => or_abort(int::div_rem(&dividend.in_units(unit), divisor)).0,
            Some((value, None)) => value.in_units(unit),
            None => BigInt::ZERO,
        }
    }

    /// self − other, if self is finite. For a quotient it is rounded, but only after the subtraction.
    #[inline]
    pub(super) fn minus(&self, other: &Dyadic) -> Option<Dyadic> {
        Some(match self.as_quotient()? {
            (value, None) => value.minus(other),
            (dividend, Some(divisor)) => {
                dividend.minus(&other.times(&Dyadic::new(divisor, 0))).over(divisor, QUOTIENT_BITS)
            }
        })
    }

    pub(super) fn negated(&self) -> Self {
        Self(match &self.0 {
            Form::Dyadic(value) => Form::Dyadic(value.negated()),
            Form::Quotient(quotient) => Form::Quotient(Box::new((quotient.0.negated(), quotient.1.clone()))),
            Form::NotFinite(value) => Form::NotFinite(-value),
        })
    }

    /// Whether it is exactly this float.
    pub(super) fn is(&self, float: f64) -> bool {
        float.is_finite() && self.minus(&Dyadic::of_float(float)).is_some_and(|rest| rest.top().is_none())
    }

    /// Up to `digits` significant digits, with an exponent only where it saves zeros.
    pub(super) fn decimal(&self, digits: usize) -> String {
        let text = self.leading(4 * digits as u64 + QUOTIENT_BITS).scientific(digits);
        let Some((mantissa, exponent)) = text.split_once('e') else { return format!("{:?}", self.to_f64()) };
        let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
        let (sign, kept) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
        let kept = kept.replace('.', "");
        match exponent.parse::<isize>() {
            Ok(power @ -4..0) => format!("{sign}0.{}{kept}", "0".repeat(power.unsigned_abs() - 1)),
            Ok(power @ 0..) if power.unsigned_abs() < digits => {
                let padded = format!("{kept:0<width$}", width = power.unsigned_abs() + 2);
                let (whole, fraction) = padded.split_at(power.unsigned_abs() + 1);
                format!("{sign}{whole}.{fraction}")
            }
            _ => format!("{mantissa}e{exponent}"),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(value: f64) -> Self {
        let _floats = StandardFloats::enter();
        if value.is_finite() { Self::of(Dyadic::of_float(value)) } else { Self(Form::NotFinite(value)) }
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Self {
        Self::of(Dyadic::Small(value.into(), 0))
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        Self::binary(value, 0)
    }
}

/// By value; as among floats, a NaN equals nothing.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Form::Dyadic(a), Form::Dyadic(b)) => a.minus(b).top().is_none(),
            (Form::NotFinite(a), Form::NotFinite(b)) => a == b,
            (Form::Quotient(_), Form::Quotient(_)) => self.to_ratio() == other.to_ratio(),
            _ => false,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _floats = StandardFloats::enter();
        f.pad(&self.decimal(40))
    }
}
