//! Reduction modulo k·2^n ± c, for words k and c, in linear time.

use crate::error::Result;
use crate::int::divide::WordDivisor;
use crate::int::gcd::inverse;
use crate::int::natural::{self, Natural, Signed};
use crate::int::tuning::FOLDING_LIMBS;
use crate::limbs;

/// A modulus k·2^n ± c. There k·2^n ≡ ∓c, so the quotient by k·2^n folds back onto the remainder.
///
/// Dividing a product by k is slow. But k·(q·2^n + r) ≡ k·r ∓ c·q, so where k is a unit, x is held as x/k, and
/// the first fold of a product multiplies it by k (Longa and Naehrig, 2016).
pub(super) struct Folding {
    multiplier: u64,
    exponent: u64,
    offset: u64,
    /// Whether the sign is +.
    is_above: bool,
    /// 1/k, if k is a unit other than 1.
    scale: Option<Natural>,
}

impl Folding {
    /// None if the modulus has another form, or is too short to gain.
    pub(super) fn of(modulus: &[u64]) -> Result<Option<Self>> {
        if modulus.len() < FOLDING_LIMBS[0] || ![0, u64::MAX].contains(&modulus[1]) {
            return Ok(None);
        }
        let is_above = modulus[1] == 0;
        let offset = if is_above { modulus[0] } else { modulus[0].wrapping_neg() };
        let mut round = natural::copy(modulus)?;
        natural::add_signed(&mut round, is_above, &[offset]);
        let exponent = natural::twos(&round);
        let multiplier_bits = limbs::bit_len(&round) - exponent;
        if multiplier_bits > 64 || multiplier_bits > 1 && modulus.len() < FOLDING_LIMBS[1] {
            return Ok(None);
        }
        let multiplier = natural::wide_at(&round, exponent) as u64;
        let scale = if multiplier > 1 { inverse(vec![multiplier], modulus)? } else { None };
        Ok(Some(Self { multiplier, exponent, offset, is_above, scale }))
    }

    /// For a modulus 2^n ± 1: n, and whether the sign is −.
    pub(super) fn neighbouring_power(&self) -> Option<(u64, bool)> {
        (self.multiplier == 1 && self.offset == 1).then_some((self.exponent, !self.is_above))
    }

    /// A number that is congruent to the form in which x is held.
    pub(super) fn scaled(&self, x: &[u64]) -> Result<Natural> {
        self.scale.as_ref().map_or_else(|| natural::copy(x), |scale| natural::mul(x, scale))
    }

    /// x = x mod `modulus`, which is the one that this was made of.
    pub(super) fn reduce(&self, x: &mut Natural, quotient: &mut Natural, modulus: &[u64]) -> Result<()> {
        self.reduce_signed(x, false, quotient, modulus)
    }

    /// From the product of two numbers as they are held, to their product as it is held.
    pub(super) fn reduce_product(
        &self,
        x: &mut Natural,
        quotient: &mut Natural,
        modulus: &[u64],
    ) -> Result<()> {
        let mut is_negated = false;
        if self.scale.is_some() {
            self.split(x, quotient, 1)?;
            natural::mul_add_word(x, self.multiplier, 0);
            is_negated = self.fold(x, quotient);
        }
        self.reduce_signed(x, is_negated, quotient, modulus)
    }

    /// A fold replaces q·k·2^n + r by r ∓ c·q. That is smaller in size while q > 0, since c < k·2^n. For a product
    /// of two residues, the second q has two limbs at most.
    fn reduce_signed(
        &self,
        x: &mut Natural,
        mut is_negated: bool,
        quotient: &mut Natural,
        modulus: &[u64],
    ) -> Result<()> {
        loop {
            self.split(x, quotient, self.multiplier)?;
            if self.offset == 0 || quotient.is_empty() {
                break;
            }
            is_negated ^= self.fold(x, quotient);
        }
        if limbs::compare(x, modulus).is_ge() {
            natural::sub(x, modulus);
        }
        if is_negated && !x.is_empty() {
            x.resize(modulus.len(), 0);
            limbs::sub_from(x, modulus);
            natural::trim(x);
        }
        debug_assert!(limbs::compare(x, modulus).is_lt());
        Ok(())
    }

    /// x = |x ∓ c·quotient|. Returns whether the sign has changed.
    fn fold(&self, x: &mut Natural, quotient: &mut Natural) -> bool {
        if self.offset != 1 {
            natural::mul_add_word(quotient, self.offset, 0);
        }
        if !self.is_above {
            natural::add(x, quotient);
            return false;
        }
        let difference = Signed::difference(std::mem::take(x), quotient);
        *x = difference.magnitude;
        difference.negative
    }

    /// Divides x by multiplier·2^n, and leaves the remainder there.
    fn split(&self, x: &mut Natural, quotient: &mut Natural, multiplier: u64) -> Result<()> {
        let bits = limbs::bit_len(x).saturating_sub(self.exponent);
        let len = bits.div_ceil(64) as usize;
        natural::pad(quotient, len)?;
        quotient.truncate(len);
        if bits == 0 {
            return Ok(());
        }
        limbs::read_bits(quotient, x, self.exponent, bits);
        let [rest] = if multiplier > 1 { WordDivisor::new(multiplier).divide(quotient) } else { [0] };
        natural::trim(quotient);

        let place = (self.exponent / 64) as usize;
        let shift = self.exponent % 64;
        let top = u128::from(rest) << shift | u128::from(x[place] & ((1 << shift) - 1));
        x.truncate(place);
        x.extend([top as u64, (top >> 64) as u64]);
        natural::trim(x);
        Ok(())
    }
}
