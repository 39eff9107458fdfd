//! Sums, products, quotients and powers. Short operands take a path that is inlined in the caller.

use super::Integer;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, invalid, reserved};
use crate::int;
use crate::limbs;
use crate::modular::Modulus;

/// Each costs what its namesake in [`int`] does, and a sum O(n).
///
/// ```
/// use cyclotome::dynamic::Integer;
///
/// let [a, b] = [-7, 2].map(Integer::from);
/// assert_eq!(a.add(&b)?.mul(&b)?.sub(&a.neg()?)?, Integer::from(-17));
/// assert_eq!(a.div_mod_floor(&b)?, (a.div_floor(&b)?, Integer::ONE));
/// assert_eq!(a.pow(&b)?.mod_floor(&Integer::from(-10))?, a.pow_mod(&b, &Integer::from(-10))?);
/// assert_eq!((a.root(&Integer::from(3))?, a.magnitude_mod(5)), (Integer::from(-1), 2));
/// assert!(a.mul(&a)?.is_square()?);
/// assert_eq!(Integer::from(250).rounded(&b)?, Integer::from(200));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[allow(clippy::missing_errors_doc, reason = "most fail only for lack of memory, as the type says")]
impl Integer {
    /// −self.
    #[inline(always)]
    pub fn neg(&self) -> Result<Self> {
        self.with_sign(!self.negative)
    }

    /// |self|.
    #[inline(always)]
    pub fn abs(&self) -> Result<Self> {
        self.with_sign(false)
    }

    #[inline(always)]
    pub(super) fn with_sign(&self, negative: bool) -> Result<Self> {
        match self.wide() {
            Some(magnitude) => Ok(Self::short(negative, magnitude)),
            None => Self::copied(negative, self.limbs()),
        }
    }

    /// self + other.
    #[inline(always)]
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.add_signed(other.negative, other)
    }

    /// self − other.
    #[inline(always)]
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add_signed(!other.negative, other)
    }

    /// self ± |other|.
    #[inline(always)]
    fn add_signed(&self, negative: bool, other: &Self) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.wide(), other.wide()) {
            if self.negative != negative {
                return Ok(Self::short(self.negative == (a > b), a.abs_diff(b)));
            }
            if let Some(sum) = a.checked_add(b) {
                return Ok(Self::short(negative, sum));
            }
        }
        self.add_long(negative, other.limbs())
    }

    fn add_long(&self, negative: bool, y: &[u64]) -> Result<Self> {
        let x = self.limbs();
        let (sign, larger, smaller) =
            if limbs::compare(x, y).is_ge() { (self.negative, x, y) } else { (negative, y, x) };
        let mut sum = reserved(larger.len() + 1)?;
        sum.extend_from_slice(larger);
        if self.negative != negative {
            limbs::sub_assign(&mut sum, smaller);
        } else if limbs::add_assign(&mut sum, smaller) {
            sum.push(1);
        }
        Ok(Self::from_limbs(sign, sum))
    }

    /// self·other. The same reference twice is squared.
    #[inline(always)]
    pub fn mul(&self, other: &Self) -> Result<Self> {
        match self.wide().zip(other.wide()).and_then(|(a, b)| a.checked_mul(b)) {
            Some(product) => Ok(Self::short(self.negative != other.negative, product)),
            None => self.mul_long(other),
        }
    }

    fn mul_long(&self, other: &Self) -> Result<Self> {
        int::mul_with(self, other, Algorithm::Auto)
    }

    /// The quotient rounded down, and the remainder, which has the sign of the divisor.
    ///
    /// # Errors
    ///
    /// [`Error::DivisionByZero`].
    #[inline(always)]
    pub fn div_mod_floor(&self, divisor: &Self) -> Result<(Self, Self)> {
        let (Some(a), Some(b @ 1..)) = (self.wide(), divisor.wide()) else {
            return self.divide_long(divisor);
        };
        let negative = self.negative != divisor.negative;
        let quotient = a / b;
        let rest = a - quotient * b;
        // A remainder means that b ≥ 2, so the quotient has room for one more.
        let (quotient, rest) =
            if negative && rest != 0 { (quotient + 1, b - rest) } else { (quotient, rest) };
        Ok((Self::short(negative, quotient), Self::short(divisor.negative, rest)))
    }

    fn divide_long(&self, divisor: &Self) -> Result<(Self, Self)> {
        int::div_mod_floor(self, divisor)
    }

    /// The quotient of [`Self::div_mod_floor`].
    #[inline(always)]
    pub fn div_floor(&self, divisor: &Self) -> Result<Self> {
        if self.wide().is_none() && self.negative == divisor.negative {
            return self.quotient_long(divisor);
        }
        Ok(self.div_mod_floor(divisor)?.0)
    }

    fn quotient_long(&self, divisor: &Self) -> Result<Self> {
        int::div(self, divisor)
    }

    /// The remainder of [`Self::div_mod_floor`].
    #[inline(always)]
    pub fn mod_floor(&self, divisor: &Self) -> Result<Self> {
        if self.wide().is_none() && self.negative == divisor.negative {
            return self.remainder_long(divisor);
        }
        Ok(self.div_mod_floor(divisor)?.1)
    }

    fn remainder_long(&self, divisor: &Self) -> Result<Self> {
        match *divisor.limbs() {
            [word] => Ok(Self::from_word((self.negative, self.magnitude_mod(word)))),
            _ => self.with_division(divisor, |_, rest| Self::copied(self.negative, rest)),
        }
    }

    /// |self| mod a word. O(n).
    ///
    /// # Panics
    ///
    /// If the modulus is zero.
    #[inline(always)]
    pub fn magnitude_mod(&self, modulus: u64) -> u64 {
        match *self.limbs() {
            [] => 0,
            [word] => word % modulus,
            _ => Modulus::new(modulus).reduce_limbs(self.limbs()),
        }
    }

    /// self^exponent, with 0^0 = 1.
    ///
    /// # Errors
    ///
    /// For a negative exponent, [`Error::InvalidArgument`]; and those of [`int::pow`].
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        if exponent.negative {
            return invalid("the exponent", "negative", "without a modulus it must not be");
        }
        if exponent.to_u64().is_none() && self.bits() > 1 {
            let size = exponent.wide().unwrap_or(u128::MAX);
            return Err(Error::TooLarge { what: "the exponent", size, limit: u64::MAX.into() });
        }
        int::pow(self, exponent.clamped())
    }

    /// The magnitude, or the largest word of its parity.
    fn clamped(&self) -> u64 {
        match *self.limbs() {
            [] => 0,
            [word] => word,
            [low, ..] => low | !1,
        }
    }

    /// [`int::pow_mod`], but the modulus may be negative, and the result has its sign.
    pub fn pow_mod(&self, exponent: &Self, modulus: &Self) -> Result<Self> {
        if !modulus.negative {
            return int::pow_mod(self, exponent, modulus);
        }
        int::pow_mod(self, exponent, &modulus.abs()?)?.mod_floor(modulus)
    }

    /// [`int::nth_root`], for a degree of any size.
    ///
    /// # Errors
    ///
    /// Those of [`int::nth_root`], and [`Error::InvalidArgument`] for a negative degree.
    pub fn root(&self, degree: &Self) -> Result<Self> {
        if degree.negative {
            return invalid("the degree", "negative", "it must be at least 1");
        }
        int::nth_root(self, degree.clamped())
    }

    /// Whether it is the square of an integer.
    pub fn is_square(&self) -> Result<bool> {
        if self.negative {
            return Ok(false);
        }
        let root = int::sqrt(self)?;
        Ok(root.mul(&root)? == *self)
    }

    /// The nearest multiple of 10^|places|, and of two such the even one.
    pub fn rounded(&self, places: &Self) -> Result<Self> {
        // Past this the unit is more than twice the number.
        if places.clamped() > self.bits() {
            return Ok(Self::ZERO);
        }
        let unit = int::pow(&Self::from(10), places.clamped())?;
        let (quotient, rest) = self.div_mod_floor(&unit)?;
        let below = self.sub(&rest)?;
        let side = rest.add(&rest)?.cmp(&unit);
        if side.is_gt() || side.is_eq() && quotient.bit(0) { below.add(&unit) } else { Ok(below) }
    }
}
