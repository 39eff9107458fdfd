//! One real number as it was found, before it is fitted to a type.

use num_traits::Float;

use crate::{BigInt, BigUint, float, int};

pub enum Number<'a> {
    Word(i128),
    Integer(BigInt),
    /// The denominator is positive.
    Fraction(BigInt, BigInt),
    Decimal(Decimal<'a>),
    /// A float of a type that has `precision` significant bits.
    Binary {
        value: f64,
        precision: u32,
    },
    /// A long double that is no integer below 2^64.
    Extended(float::Number),
}

/// A number written with a point or an exponent.
pub struct Decimal<'a> {
    pub text: &'a str,
    pub whole: &'a str,
    fraction: &'a str,
    exponent: i32,
}

impl<'a> Decimal<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (whole, rest) = split_digits(unsigned(text));
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        let exponent = if rest.is_empty() { 0 } else { rest.strip_prefix(['e', 'E'])?.parse().ok()? };
        (whole.len() + fraction.len() > 0).then_some(Self { text, whole, fraction, exponent })
    }

    pub fn is_negative(&self) -> bool {
        self.text.starts_with('-')
    }

    pub fn digits(&self) -> impl DoubleEndedIterator<Item = u8> + Clone {
        self.whole.bytes().chain(self.fraction.bytes())
    }

    pub fn digit_count(&self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    /// The power of ten that the last digit stands for.
    pub fn scale(&self) -> i64 {
        i64::from(self.exponent) - self.fraction.len() as i64
    }

    /// The digits as an integer, with the sign.
    pub fn significand(&self) -> crate::Result<BigInt> {
        let magnitude: BigInt = int::parse(&String::from_iter(self.digits().map(char::from)), 10)?;
        Ok(if self.is_negative() { -magnitude } else { magnitude })
    }

    /// The `f64` that prints as this, if one does: the nearest, provided that it is less than one
    /// unit of the last digit away. `0.1` is such a print, and `98696043785340225.0` is not.
    #[inline]
    pub fn printed_float(&self) -> Option<f64> {
        let nearest = self.text.parse().ok().filter(|x: &f64| x.is_finite())?;
        let significant = self.digits().skip_while(|&digit| digit == b'0').count();
        if significant == 0 || significant <= f64::DIGITS as usize && nearest.is_normal() {
            return Some(nearest);
        }
        // No f64 has a digit outside these places.
        let scale = Some(self.scale()).filter(|scale| nearest != 0.0 && (-1100..=308).contains(scale))?;
        // In units of the last digit, the float is mantissa·2^twos/5^scale.
        let (mantissa, exponent, _) = nearest.integer_decode();
        let twos = i64::from(exponent) - scale;
        let is_near = if significant <= 38 && (-32..=0).contains(&scale) && (-127..=0).contains(&twos) {
            let written = self.digits().fold(0, |value: u128, digit| 10 * value + u128::from(digit - b'0'));
            let float = u128::from(mantissa) * 5u128.pow(scale.unsigned_abs() as u32);
            (float >> -twos..=float.div_ceil(1 << -twos)).contains(&written)
        } else {
            let factor = |twos: i64, fives: i64| BigUint::from(5u8).pow(fives.max(0) as u32) << twos.max(0);
            let (float, unit) = (factor(twos, -scale) * mantissa, factor(-twos, scale));
            let written = self.significand().ok()?.magnitude() * &unit;
            written < &float + &unit && float < written + unit
        };
        is_near.then_some(nearest)
    }
}

pub fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

pub fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}
