//! Literals, and the short form of a huge number.

use super::Integer;
use crate::error::{Result, invalid};
use crate::int;

/// A number of up to so many bits is shown whole: that is 100 digits.
const WHOLE_BITS: u64 = 332;
/// The digits that are shown at each end of a longer one.
const END_DIGITS: usize = 20;

impl Integer {
    /// Python's `int(text, base)` for ASCII digits: [`int::parse`], but spaces may stand around the number, and
    /// `0b`, `0o` or `0x` before digits of that base. With base 0 the prefix chooses, and else it is 10.
    ///
    /// # Errors
    ///
    /// Those of [`int::parse`], and [`InvalidArgument`](crate::Error::InvalidArgument) for a decimal number with
    /// leading zeros in base 0.
    ///
    /// ```
    /// use cyclotome::dynamic::Integer;
    ///
    /// assert_eq!(Integer::parse(" -0x_ff\n", 0)?, Integer::from(-255));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn parse(text: &str, base: u32) -> Result<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || ('\x1c'..='\x1f').contains(&c));
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let named = match unsigned.as_bytes() {
            [b'0', b'b' | b'B', ..] => Some(2),
            [b'0', b'o' | b'O', ..] => Some(8),
            [b'0', b'x' | b'X', ..] => Some(16),
            _ => None,
        };
        if let Some(named) = named.filter(|&named| base == 0 || base == named) {
            let digits = unsigned[2..].strip_prefix('_').unwrap_or(&unsigned[2..]);
            if !digits.starts_with(['+', '-']) {
                let magnitude: Self = int::parse(digits, named)?;
                return Ok(Self { negative: text.starts_with('-') && !magnitude.is_zero(), ..magnitude });
            }
        }
        let value: Self = int::parse(text, if base == 0 { 10 } else { base })?;
        if base == 0 && unsigned.starts_with('0') && !value.is_zero() {
            return invalid("the base", 0, "a decimal number then has no leading zeros");
        }
        Ok(value)
    }

    /// The decimal digits; or past 100 of them, the first and the last 20 and their number. O(M(n)).
    ///
    /// # Errors
    ///
    /// [`OutOfMemory`](crate::Error::OutOfMemory).
    ///
    /// ```
    /// use cyclotome::dynamic::Integer;
    ///
    /// let mersenne = Integer::ONE.shl(&521.into())?.sub(&Integer::ONE)?;
    /// assert_eq!(mersenne.abridged()?, "68647976601306097149...12574028291115057151 (157 digits)");
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn abridged(&self) -> Result<String> {
        if self.bits() <= WHOLE_BITS {
            return int::to_string(self, 10);
        }
        let ten = Self::from(10);
        // The count of digits is within one of this product, so the quotient keeps a few more than are shown.
        let hidden = (self.bits() as f64 * std::f64::consts::LOG10_2) as u64 - END_DIGITS as u64 - 2;
        let top = int::to_string(&int::div(self, &int::pow(&ten, hidden)?)?, 10)?;
        let bottom = int::div_rem(self, &int::pow(&ten, END_DIGITS as u64)?)?.1;
        let last = bottom.wide().expect("20 digits are under 2^128");
        let sign = usize::from(self.negative);
        let count = hidden + (top.len() - sign) as u64;
        Ok(format!("{}...{last:0END_DIGITS$} ({count} digits)", &top[..sign + END_DIGITS]))
    }
}
