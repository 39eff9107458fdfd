//! Floats as C's `%a` and Python's `float.hex` print them, such as `-0x1.8p+1`.

use super::fault::{Result, fault, quoted};
use super::value::{Number, split_digits, unsigned};
use crate::{BigInt, float, int};

/// The digits before and after the point, and the power of two, if the token is such a float.
fn parts(token: &str) -> Option<(&str, &str, &str)> {
    let magnitude = unsigned(token);
    let rest = magnitude.strip_prefix("0x").or(magnitude.strip_prefix("0X"))?;
    let (digits, exponent) = rest.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let has_digits = whole.len() + fraction.len() > 0
        && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_hexdigit());
    let has_exponent = matches!(split_digits(unsigned(exponent)), (digits, "") if !digits.is_empty());
    (has_digits && has_exponent).then_some((whole, fraction, exponent))
}

pub fn is_one(token: &str) -> bool {
    parts(token).is_some()
}

/// Its exact value, if the token is one.
pub fn value(token: &str) -> Result<Option<Number<'static>>> {
    let Some((whole, fraction, exponent)) = parts(token) else { return Ok(None) };
    let scale = exponent.parse::<i32>().ok().map(|exponent| i64::from(exponent) - 4 * fraction.len() as i64);
    let scale = scale.and_then(|scale| i16::try_from(scale).ok());
    let scale = scale.ok_or_else(|| fault!("{} is out of range", quoted(token)))?;
    let magnitude: BigInt = int::parse(&[whole, fraction].concat(), 16)?;
    let exact = float::Number::binary(if token.starts_with('-') { -magnitude } else { magnitude }, scale);
    let nearest = exact.to_f64();
    Ok(Some(match exact == nearest.into() {
        true => Number::Binary { value: nearest, precision: f64::MANTISSA_DIGITS },
        false => Number::Extended(exact),
    }))
}

/// Where the unsigned float starts that ends the bytes, if one does.
pub fn start(bytes: &[u8]) -> Option<usize> {
    let without = |end: usize, is_dropped: fn(&u8) -> bool| {
        end - bytes[..end].iter().rev().take_while(|byte| is_dropped(byte)).count()
    };
    let exponent = without(bytes.len(), u8::is_ascii_digit);
    let ([digits @ .., b'p' | b'P', b'+' | b'-'] | [digits @ .., b'p' | b'P']) = &bytes[..exponent] else {
        return None;
    };
    let start = without(digits.len(), |&byte| byte.is_ascii_hexdigit() || byte == b'.').checked_sub(2)?;
    str::from_utf8(&bytes[start..]).is_ok_and(is_one).then_some(start)
}
