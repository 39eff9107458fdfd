//! Powers modulo a polynomial.

use num_bigint::BigUint;

use super::tuning::{MOST_WINDOW_BITS, PREPARED_QUOTIENT_TERMS};
use super::{Algebra, Dense, Numerators, check_bits};
use crate::error::{Error, Result};
use crate::poly::{Prepared, Product};
use crate::runtime::progress::{self, Task, Work};

/// Products mod one polynomial of degree d ≥ 1, by Barrett's reduction.
struct QuotientRing<'r, R: Numerators> {
    modulus: Dense<'r, R>,
    /// The first d − 1 terms of 1 over the reversed modulus, and the modulus itself, unless d is small.
    factors: Option<[Prepared<R>; 2]>,
    /// Products by the modulus are taken mod x^period − 1, if that is quicker than to truncate them.
    period: Option<usize>,
}

impl<'r, R: Numerators> QuotientRing<'r, R> {
    fn new(modulus: Dense<'r, R>) -> Result<Self> {
        let degree = modulus.len() - 1;
        // An exact inverse may be far larger than any quotient.
        if R::EXACT || degree <= PREPARED_QUOTIENT_TERMS {
            return Ok(Self { modulus, factors: None, period: None });
        }
        let period = Some(degree.next_power_of_two()).filter(|period| 2 * period <= 3 * degree + 2);
        let inverse = modulus.clone().reversed().trimmed().inverse(degree - 1)?;
        let factors = [
            Prepared::new(inverse.terms, Product::Truncated(degree - 1), modulus.ring),
            Prepared::new(
                modulus.clone().terms,
                period.map_or(Product::Truncated(degree), Product::Cyclic),
                modulus.ring,
            ),
        ];
        Ok(Self { modulus, factors: Some(factors), period })
    }

    /// The product of two remainders.
    fn mul(&self, f: &Dense<'r, R>, g: &Dense<'r, R>) -> Result<Dense<'r, R>> {
        let degree = self.modulus.len() - 1;
        let mut low = f.mul(g, usize::MAX)?.trimmed();
        let quotient_len = low.len().saturating_sub(degree);
        let Some([inverse, modulus]) =
            self.factors.as_ref().filter(|_| quotient_len > PREPARED_QUOTIENT_TERMS)
        else {
            return Ok(low.div_rem(&self.modulus)?.1);
        };
        let top = low.part(degree..low.len())?.reversed();
        let quotient = top.with_terms(inverse.mul(&top.terms)?).resized(quotient_len)?.reversed();
        // The remainder is shorter than the period, so it is not changed by wrapping both terms around.
        if let Some(period) = self.period.filter(|&period| period < low.len()) {
            let high = Dense::new(low.ring, low.terms.split_off(period));
            low = low.plus(high)?;
        }
        Ok(low
            .resized(degree)?
            .minus(top.with_terms(modulus.mul(&quotient.terms)?).resized(degree)?)?
            .trimmed())
    }

    /// base^exponent for a remainder `base`, by sliding windows.
    fn pow(&self, base: Dense<'r, R>, exponent: &BigUint) -> Result<Dense<'r, R>> {
        let bits = exponent.bits();
        let _task =
            Task::begin(bits.saturating_mul(self.modulus.len() as u64) >= 1 << 16, Work::Power, || bits);
        // A product by a short base is nearly free, and its higher powers would not be.
        let widest = if R::EXACT || 8 * base.len() <= self.modulus.len() { 1 } else { MOST_WINDOW_BITS };
        let width = (1..=widest).min_by_key(|width| (1 << (width - 1)) + bits / (width + 1)).unwrap_or(1);
        let tame_bits = self.tame_bits(&base, bits);
        let mut odd_powers = vec![base];
        if width > 1 {
            let square = self.mul(&odd_powers[0], &odd_powers[0])?;
            for previous in 0..(1 << (width - 1)) - 1 {
                odd_powers.push(self.mul(&odd_powers[previous], &square)?);
            }
        }
        let mut power = Dense::number(self.modulus.ring, 1);
        let mut unread = bits;
        while unread > 0 && power.len() > 0 {
            if R::EXACT && power.bits() > tame_bits {
                check_bits((power.bits() - tame_bits) as f64 * (unread as f64).exp2())?;
            }
            // A window is one zero, or else starts and ends with a one.
            let mut window = unread.saturating_sub(width)..unread;
            let end = window.find(|&bit| exponent.bit(unread - 1) && exponent.bit(bit)).unwrap_or(unread - 1);
            let mut value = 0;
            for bit in (end..unread).rev() {
                power = self.mul(&power, &power)?;
                value = 2 * value + usize::from(exponent.bit(bit));
            }
            if value > 0 {
                power = self.mul(&power, &odd_powers[value / 2])?;
            }
            progress::advance(Work::Power, unread - end);
            unread = end;
        }
        Ok(power)
    }

    /// A generous size for the exact powers of a base whose values at the roots are zero or roots of unity.
    /// The powers of any other base double in size with each squaring.
    fn tame_bits(&self, base: &Dense<'r, R>, exponent_bits: u64) -> u64 {
        if !R::EXACT {
            return 0;
        }
        let len = self.modulus.len() as u64;
        (8 * len).saturating_mul(self.modulus.bits() + u64::from(len.ilog2()) + exponent_bits) + base.bits()
    }
}

/// f^exponent mod `modulus`, with 0^0 = 1: the remainder, which has no trailing zeros.
///
/// O(M(d) log exponent) for a modulus of degree d, whose inverse is found once and kept with its transform.
/// For a negative power, raise the [`inverse_mod`](super::inverse_mod).
///
/// # Errors
///
/// [`Error::DivisionByZero`] if `modulus` is zero. [`Error::NotInvertible`] if its leading coefficient is not a
/// unit mod m, or if over the integers the result is not whole. [`Error::TooLarge`] if exact numbers would
/// outgrow any memory.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // Frobenius' map takes i to −i mod 7.
/// assert_eq!(poly::pow_mod(&[2, 1], &7u8.into(), &[1, 0, 1], &Modulo::new(7u32)?)?, [2, 6]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow_mod<R: Algebra>(
    f: &[R::Element],
    exponent: &BigUint,
    modulus: &[R::Element],
    ring: &R,
) -> Result<Vec<R::Element>> {
    if ring.is_zero(&ring.one()) {
        return Ok(Vec::new());
    }
    let modulus = ring.import(modulus)?.trimmed().monic()?;
    match modulus.len() {
        0 => Err(Error::DivisionByZero),
        1 => Ok(Vec::new()),
        _ => {
            let (_, base) = ring.import(f)?.trimmed().div_rem(&modulus)?;
            ring.export(QuotientRing::new(modulus)?.pow(base, exponent)?)
        }
    }
}
