//! Reduction modulo k·2^n ± c, for words k and c, in linear time.

use super::divide::WordDivisor;
use super::natural::{self, Natural, Signed};
use super::tuning::FOLDING_LIMBS;
use crate::error::Result;
use crate::limbs;

/// A modulus k·2^n ± c. There k·2^n ≡ ∓c, so the quotient by k·2^n folds back onto the remainder.
pub(super) struct Folding {
    /// k, unless it is 1.
    multiplier: Option<WordDivisor>,
    exponent: u64,
    offset: u64,
    /// Whether the sign is +.
    is_above: bool,
    quotient: Natural,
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
        let multiplier = (multiplier > 1).then(|| WordDivisor::new(multiplier));
        Ok(Some(Self { multiplier, exponent, offset, is_above, quotient: round }))
    }

    /// x = x mod `modulus`, which is the one that this was made of.
    ///
    /// A fold replaces q·k·2^n + r by r ∓ c·q. That is smaller in size while q > 0, since c < k·2^n. For a product
    /// of two residues, the second q has two limbs at most.
    pub(super) fn reduce(&mut self, x: &mut Natural, modulus: &[u64]) {
        let mut is_negated = false;
        while self.split(x) {
            if self.offset != 1 {
                natural::mul_add_word(&mut self.quotient, self.offset, 0);
            }
            if self.is_above {
                let difference = Signed::difference(std::mem::take(x), &self.quotient);
                is_negated ^= difference.negative;
                *x = difference.magnitude;
            } else {
                natural::add(x, &self.quotient);
            }
        }
        if limbs::compare(x, modulus).is_ge() {
            natural::sub(x, modulus);
        }
        if is_negated && !x.is_empty() {
            *x = Signed::difference(std::mem::take(x), modulus).magnitude;
        }
        debug_assert!(limbs::compare(x, modulus).is_lt());
    }

    /// Divides x by k·2^n, and leaves the remainder there. Returns whether the quotient is to be folded in.
    fn split(&mut self, x: &mut Natural) -> bool {
        let bits = limbs::bit_len(x).saturating_sub(self.exponent);
        if bits == 0 {
            return false;
        }
        self.quotient.resize(bits.div_ceil(64) as usize, 0);
        limbs::read_bits(&mut self.quotient, x, self.exponent, bits);
        let [rest] = self.multiplier.map_or([0], |multiplier| multiplier.divide(&mut self.quotient));
        natural::trim(&mut self.quotient);

        let place = (self.exponent / 64) as usize;
        let shift = self.exponent % 64;
        let top = u128::from(rest) << shift | u128::from(x[place] & ((1 << shift) - 1));
        x.truncate(place);
        x.extend([top as u64, (top >> 64) as u64]);
        natural::trim(x);
        self.offset != 0 && !self.quotient.is_empty()
    }
}
