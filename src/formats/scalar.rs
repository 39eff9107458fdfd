//! The types that numbers are read into, and which numbers each accepts.

use num_rational::Ratio;
use num_traits::{ToPrimitive, Zero};

use super::fault::{Fault, Kind, Result, fault};
use super::value::{Decimal, Number};
use crate::error::announce;
use crate::float::{self, Complex};
use crate::{BigInt, int};

/// The largest power of ten that a decimal read as a fraction may carry; floats need 10^±4951 at most.
const MAX_SCALE: u64 = 10_000;

/// Why a number does not suit a type.
#[derive(Clone, Copy, Debug)]
pub enum Misfit {
    Wide,
    NotInteger,
    NotFinite,
    Rounded,
    OutOfRange,
    Complex,
}

impl Misfit {
    pub fn of(self, number: &str) -> Box<Fault> {
        match self {
            Self::Wide => return fault!("{number} does not fit in 64 bits").of(Kind::Wide),
            Self::Complex => {
                return fault!("{number} is complex")
                    .advise("save array.real, or write the real parts only")
                    .of(Kind::Complex);
            }
            Self::NotInteger => fault!("{number} is not an integer"),
            Self::NotFinite => fault!("{number} is not a finite number"),
            Self::Rounded => fault!("{number} is a float so large that it may have lost digits")
                .advise("save it as an integer or as text, with every digit; write a power of ten as 10^15"),
            Self::OutOfRange => fault!("{number} is out of range"),
        }
        .of(Kind::Misfit)
    }
}

type Fit<T> = std::result::Result<T, Misfit>;

pub trait Scalar: Clone + Default + PartialEq {
    const IS_COMPLEX: bool = false;

    #[inline]
    fn from_word(value: i64) -> Fit<Self> {
        Self::from_number(Number::Word(value.into()))
    }

    fn from_number(number: Number) -> Fit<Self>;

    /// re + im·i, from two real numbers.
    fn from_parts(_re: Self, _im: Self) -> Fit<Self> {
        Err(Misfit::Complex)
    }

    fn plus(&self, other: &Self) -> Fit<Self>;
}

/// The short integer that starts at the byte `offset`.
#[inline]
pub fn word<T: Scalar>(value: i64, offset: usize) -> Result<T> {
    T::from_word(value).map_err(|misfit| misfit.of(&value.to_string()).at(offset))
}

impl Scalar for i64 {
    #[inline]
    fn from_word(value: i64) -> Fit<Self> {
        Ok(value)
    }

    #[inline]
    fn from_number(number: Number) -> Fit<Self> {
        match number {
            Number::Word(word) => word.try_into().map_err(|_| Misfit::Wide),
            Number::Decimal(decimal) => whole_decimal(&decimal),
            Number::Binary { value, precision } => whole_float(value, precision),
            Number::Extended(value) if value.to_ratio().is_some_and(|value| value.is_integer()) => {
                Err(Misfit::Rounded)
            }
            Number::Extended(_) => Err(Misfit::NotInteger),
            wide => BigInt::from_number(wide)?.to_i64().ok_or(Misfit::Wide),
        }
    }

    fn plus(&self, other: &Self) -> Fit<Self> {
        self.checked_add(*other).ok_or(Misfit::Wide)
    }
}

#[inline]
fn whole_float(value: f64, precision: u32) -> Fit<i64> {
    match value as i64 {
        _ if !value.is_finite() => Err(Misfit::NotFinite),
        whole if whole.unsigned_abs() >> precision != 0 => Err(Misfit::Rounded),
        whole if whole as f64 == value => Ok(whole),
        _ => Err(Misfit::NotInteger),
    }
}

/// The integer that float notation stands for, unless digits may have been lost in computing or printing it.
fn whole_decimal(decimal: &Decimal) -> Fit<i64> {
    let trailing_zeros = decimal.digits().rev().take_while(|&digit| digit == b'0').count();
    if trailing_zeros == decimal.digit_count() {
        return Ok(0);
    }
    let scale = u64::try_from(decimal.scale() + trailing_zeros as i64).map_err(|_| Misfit::NotInteger)?;
    let push = |value: u64, digit: u8| value.saturating_mul(10).saturating_add((digit - b'0').into());
    let significant = decimal.digits().take(decimal.digit_count() - trailing_zeros).fold(0, push);
    let magnitude = significant.saturating_mul(10u64.saturating_pow(scale.min(20) as u32));
    // Digits that stop short of the units were cut off: by printf's %g from 10^6 up, and by spreadsheets
    // from 10^11 up. Between the two, a round number such as 2e+06 is taken at its word. Neither writes 2e12.
    let limit = match (decimal.scale(), significant) {
        (..=0, _) => 1 << f64::MANTISSA_DIGITS,
        _ if !decimal.text.contains(['.', '+']) => 1 << f64::MANTISSA_DIGITS,
        (_, ..100) => 100_000_000_000,
        _ => 1_000_000,
    };
    match magnitude as i64 {
        _ if magnitude >= limit => Err(Misfit::Rounded),
        whole => Ok(if decimal.is_negative() { -whole } else { whole }),
    }
}

impl Scalar for BigInt {
    #[inline]
    fn from_word(value: i64) -> Fit<Self> {
        Ok(value.into())
    }

    fn from_number(number: Number) -> Fit<Self> {
        match number {
            // The conversion from u64 stays off the heap.
            Number::Word(word) => Ok(u64::try_from(word).map_or_else(|_| word.into(), Self::from)),
            Number::Integer(value) => Ok(value),
            Number::Fraction(above, below) => match int::div_rem(&above, &below) {
                Ok((quotient, remainder)) if remainder.is_zero() => Ok(quotient),
                _ => Err(Misfit::NotInteger),
            },
            float => i64::from_number(float).map(Self::from),
        }
    }

    fn plus(&self, other: &Self) -> Fit<Self> {
        Ok(self + other)
    }
}

impl Scalar for Ratio<BigInt> {
    /// Floats are taken exactly, decimal or binary, unless they are integers that may have lost digits.
    fn from_number(number: Number) -> Fit<Self> {
        let (above, below) = match number {
            Number::Fraction(above, below) => (above, below),
            Number::Decimal(decimal) if matches!(whole_decimal(&decimal), Err(Misfit::NotInteger)) => {
                as_fraction(&decimal)?
            }
            Number::Extended(value) => {
                return value.to_ratio().filter(|value| !value.is_integer()).ok_or(Misfit::Rounded);
            }
            Number::Binary { value, .. } if value.is_finite() && value.fract() != 0.0 => {
                let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
                (BigInt::from(mantissa) * sign, BigInt::from(1) << exponent.unsigned_abs())
            }
            whole => return BigInt::from_number(whole).map(Self::from_integer),
        };
        let common = int::gcd(&above, &below);
        let reduced = |part| in_range(int::div_rem(part, &common)).map(|(quotient, _)| quotient);
        Ok(Self::new_raw(reduced(&above)?, reduced(&below)?))
    }

    fn plus(&self, other: &Self) -> Fit<Self> {
        Ok(self + other)
    }
}

fn in_range<T>(result: crate::Result<T>) -> Fit<T> {
    result.map_err(|_| Misfit::OutOfRange)
}

/// Every digit of a decimal, over a power of ten.
fn as_fraction(decimal: &Decimal) -> Fit<(BigInt, BigInt)> {
    let (digits, scale) = (in_range(decimal.significand())?, decimal.scale());
    if digits.is_zero() {
        return Ok((digits, 1.into()));
    } else if scale.unsigned_abs() > MAX_SCALE + decimal.digit_count() as u64 {
        return Err(Misfit::OutOfRange);
    }
    let power = in_range(int::pow(&BigInt::from(10), scale.unsigned_abs()))?;
    Ok(if scale < 0 { (digits, power) } else { (int::mul(&digits, &power), 1.into()) })
}

/// Only what is an `f64`, or the print of one. NaN and infinity pass.
impl Scalar for f64 {
    #[inline]
    fn from_number(number: Number) -> Fit<Self> {
        match number {
            Number::Binary { value, .. } => Ok(value),
            Number::Word(word) if word.unsigned_abs() <= 1 << Self::MANTISSA_DIGITS => Ok(word as f64),
            Number::Decimal(decimal) => decimal.printed_float().ok_or(Misfit::Wide),
            other => {
                let exact = float::Number::from_number(other)?;
                Some(exact.to_f64()).filter(|&nearest| exact == nearest.into()).ok_or(Misfit::Wide)
            }
        }
    }

    fn plus(&self, other: &Self) -> Fit<Self> {
        Self::from_number(Number::Extended(float::Number::from(*self).plus(&(*other).into())?))
    }
}

/// Every digit as it is written.
impl Scalar for float::Number {
    fn from_number(number: Number) -> Fit<Self> {
        let (above, below) = match number {
            Number::Word(word) => return Ok(BigInt::from(word).into()),
            Number::Integer(value) => return Ok(value.into()),
            Number::Binary { value, .. } => return Ok(value.into()),
            Number::Extended(value) => return Ok(value),
            Number::Fraction(above, below) => (above, below),
            Number::Decimal(decimal) => as_fraction(&decimal)?,
        };
        in_range(Self::fraction(above, below))
    }

    fn plus(&self, other: &Self) -> Fit<Self> {
        let sum = self.to_ratio().zip(other.to_ratio()).map(|(a, b)| a + b).ok_or(Misfit::NotFinite)?;
        let (above, below) = sum.into_raw();
        in_range(Self::fraction(above, below))
    }
}

impl<T: Scalar> Scalar for Complex<T> {
    const IS_COMPLEX: bool = true;

    #[inline]
    fn from_number(number: Number) -> Fit<Self> {
        Ok(Self::new(T::from_number(number)?, T::default()))
    }

    fn from_parts(re: Self, im: Self) -> Fit<Self> {
        Ok(Self::new(re.re, im.re))
    }

    fn plus(&self, other: &Self) -> Fit<Self> {
        Ok(Self::new(self.re.plus(&other.re)?, self.im.plus(&other.im)?))
    }
}

pub fn leading_zeros<T: Scalar>(entries: &[T]) -> usize {
    entries.iter().take_while(|&entry| *entry == T::default()).count()
}

/// Makes room for `len` entries in all, within `memory` bytes.
pub fn make_room<T>(entries: &mut Vec<T>, len: u128, memory: u64) -> Result<()> {
    if len <= entries.capacity() as u128 {
        return Ok(());
    }
    let most = memory.min(isize::MAX as u64) as usize / size_of::<T>();
    let shortage = || Fault::memory(len.saturating_mul(size_of::<T>() as u128));
    if len > most as u128 {
        return Err(shortage());
    }
    // Spare capacity counts against the limit, so a list doubles only while it is far below that.
    let capacity = (entries.capacity() + entries.capacity().min(most / 32)).clamp(len as usize, most);
    announce::<T>(capacity - entries.capacity());
    entries.try_reserve_exact(capacity - entries.len()).map_err(|_| shortage())
}

#[inline]
pub fn push<T>(entries: &mut Vec<T>, entry: T, memory: u64) -> Result<()> {
    if entries.len() == entries.capacity() {
        make_room(entries, entries.len() as u128 + 1, memory)?;
    }
    entries.push(entry);
    Ok(())
}

/// Pads with zeros to at least `len` entries.
pub fn pad<T: Scalar>(entries: &mut Vec<T>, len: u128, memory: u64) -> Result<()> {
    make_room(entries, len, memory)?;
    entries.resize(entries.len().max(len as usize), T::default());
    Ok(())
}
