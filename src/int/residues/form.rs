//! The forms in which residues are held, and the arithmetic of each.

use super::folding::Folding;
use crate::algorithm::Algorithm;
use crate::error::{Result, zeroed};
use crate::fft::WeightedRing;
use crate::int::divide::{Divisor, divide, divide_once};
use crate::int::natural::{self, Natural, Signed, crossovers};
use crate::int::select::mul_limbs_with;
use crate::int::tuning::WEIGHTED_PRODUCTS;
use crate::limbs::{self, Montgomery};
use crate::modular::inverse_mod_word;
use crate::runtime::progress::meter;
use crate::spectral;

/// A modulus of n limbs. A residue is held in n limbs and below the modulus, or else as weighted digits.
pub(super) struct Ring {
    pub(super) modulus: Natural,
    form: Form,
}

enum Form {
    /// For a power of two.
    Truncated,
    Folded(Folding),
    /// For 2^n ± 1, where folding serves the products that the bound does not prove.
    Weighted(WeightedRing, Folding),
    /// x is held as x·B^n, which suits short odd moduli.
    Montgomery(Montgomery),
    Divided(Divisor),
}

/// Buffers that a chain of operations allocates once.
#[derive(Default)]
pub(super) struct Room {
    product: Natural,
    spare: Natural,
}

/// They hold nothing between operations.
impl Clone for Room {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Ring {
    pub(super) fn new(modulus: &[u64], products: u64) -> Result<Self> {
        let n = modulus.len();
        let form = if natural::twos(modulus) + 1 == limbs::bit_len(modulus) {
            Form::Truncated
        } else if let Some(folding) = Folding::of(modulus)? {
            let neighbour = folding.neighbouring_power().filter(|_| products >= WEIGHTED_PRODUCTS);
            match neighbour
                .map(|(bits, is_below)| spectral::weighted_ring(bits, is_below))
                .transpose()?
                .flatten()
            {
                Some(ring) => Form::Weighted(ring, folding),
                None => Form::Folded(folding),
            }
        } else if n < crossovers().montgomery && modulus[0] % 2 == 1 {
            Form::Montgomery(Montgomery::new(modulus, inverse_mod_word(modulus[0]).wrapping_neg()))
        } else {
            Form::Divided(Divisor::for_quotients(modulus, n + 1, products.try_into().unwrap_or(usize::MAX))?)
        };
        Ok(Self { modulus: natural::copy(modulus)?, form })
    }

    /// The form in which a number is held.
    pub(super) fn import(&self, x: &[u64]) -> Result<Vec<u64>> {
        let n = self.modulus.len();
        let mut held = match &self.form {
            Form::Montgomery(_) => natural::shifted_left(x, 64 * n as u64)?,
            Form::Folded(folding) => folding.scaled(x)?,
            _ => natural::copy(x)?,
        };
        match &self.form {
            Form::Folded(folding) => folding.reduce(&mut held, &mut Vec::new(), &self.modulus)?,
            _ => drop(divide(&mut held, &self.modulus)?),
        }
        if let Form::Weighted(ring, _) = &self.form {
            return ring.digits(&held);
        }
        natural::pad(&mut held, n)?;
        Ok(held)
    }

    /// The least natural number in the class.
    pub(super) fn export(&self, held: &[u64]) -> Result<Natural> {
        if let Form::Weighted(ring, folding) = &self.form {
            let mut magnitude = ring.limbs(held)?;
            let negative =
                magnitude.last().is_some_and(|top| top >> 63 == 1) && limbs::negate(&mut magnitude);
            natural::trim(&mut magnitude);
            folding.reduce(&mut magnitude, &mut Vec::new(), &self.modulus)?;
            return Ok(Signed { negative, magnitude }.lifted(&self.modulus));
        }
        // A product by a plain 1 undoes any scale.
        let mut value = zeroed(held.len())?;
        value[0] = 1;
        self.multiply(&mut value, Some(held), &mut Room::default())?;
        Ok(natural::trimmed(value))
    }

    pub(super) fn are_equal(&self, x: &[u64], y: &[u64]) -> Result<bool> {
        Ok(if matches!(self.form, Form::Weighted(..)) { self.export(x)? == self.export(y)? } else { x == y })
    }

    pub(super) fn is_zero(&self, x: &[u64]) -> Result<bool> {
        Ok(if matches!(self.form, Form::Weighted(..)) {
            self.export(x)?.is_empty()
        } else {
            limbs::trimmed(x).is_empty()
        })
    }

    /// x = x·y, or x² for no y.
    #[inline]
    pub(super) fn multiply(&self, x: &mut [u64], y: Option<&[u64]>, room: &mut Room) -> Result<()> {
        match &self.form {
            Form::Montgomery(montgomery) if montgomery.multiply_short(x, y, &self.modulus) => Ok(()),
            Form::Truncated if x.len() <= limbs::LOW_PRODUCT_LIMBS => {
                // A top limb of 1 in the modulus leaves none in a residue.
                let len = x.len() - usize::from(self.modulus[x.len() - 1] == 1);
                limbs::mul_low_short(&mut x[..len], y);
                self.truncate(x);
                Ok(())
            }
            _ => self.multiply_long(x, y, room),
        }
    }

    fn multiply_long(&self, x: &mut [u64], y: Option<&[u64]>, room: &mut Room) -> Result<()> {
        let n = self.modulus.len();
        let Room { product, spare } = room;
        meter(n);
        if let Form::Weighted(ring, folding) = &self.form {
            if !ring.multiply(x, y)? {
                let first = self.export(x)?;
                let second = y.map(|y| self.export(y)).transpose()?;
                let mut plain = natural::mul(&first, second.as_ref().unwrap_or(&first))?;
                folding.reduce(&mut plain, spare, &self.modulus)?;
                x.copy_from_slice(&ring.digits(&plain)?);
            }
            return Ok(());
        }
        natural::pad(product, 2 * n)?;
        mul_limbs_with(&mut product[..2 * n], x, y.unwrap_or(x), Algorithm::Auto)?;
        match &self.form {
            Form::Montgomery(montgomery) => {
                x.copy_from_slice(montgomery.reduce(&mut product[..2 * n], &self.modulus, spare));
            }
            Form::Folded(folding) => {
                natural::trim(product);
                folding.reduce_product(product, spare, &self.modulus)?;
                limbs::copy_padded(x, product);
            }
            Form::Divided(divisor) => {
                let len = limbs::trimmed(product).len().max(n);
                natural::pad(spare, n + 1)?;
                divisor.divide(&mut spare[..=len - n], &mut product[..len])?;
                x.copy_from_slice(&product[..n]);
            }
            _ => {
                x.copy_from_slice(&product[..n]);
                self.truncate(x);
            }
        }
        Ok(())
    }

    /// For a modulus that is a power of two.
    fn truncate(&self, x: &mut [u64]) {
        x[x.len() - 1] &= self.modulus[x.len() - 1] - 1;
    }

    /// Whether [`Self::multiply_word`] takes much less than a product.
    pub(super) fn scales_cheaply(&self, word: u64) -> bool {
        match self.form {
            Form::Weighted(..) => word < WeightedRing::FACTOR_LIMIT,
            _ => word == 2 || self.modulus.len() >= 8,
        }
    }

    /// x = x·word, which does not disturb a scale.
    pub(super) fn multiply_word(&self, x: &mut [u64], word: u64, room: &mut Room) -> Result<()> {
        let n = self.modulus.len();
        match &self.form {
            Form::Weighted(ring, _) if self.scales_cheaply(word) => ring.combine(x, word as i64, None),
            Form::Weighted(..) => self.multiply(x, Some(&self.import(&[word])?), room)?,
            _ if word == 2 => {
                let is_carried = limbs::mul_word(x, 2, 0) != 0;
                self.lower(x, is_carried);
            }
            _ => {
                natural::pad(&mut room.product, 2 * n)?;
                let product = &mut room.product[..=n];
                product[n] = limbs::mul_word(x, word, 0);
                product[..n].copy_from_slice(x);
                divide_once(&mut [0; 2], product, &self.modulus)?;
                x.copy_from_slice(&product[..n]);
            }
        }
        Ok(())
    }

    /// Reduces a number under twice the modulus, whose top bit may have been carried out.
    fn lower(&self, x: &mut [u64], is_carried: bool) {
        if is_carried || limbs::compare(x, &self.modulus).is_ge() {
            limbs::sub_assign(x, &self.modulus);
        }
    }

    pub(super) fn add(&self, x: &mut [u64], y: &[u64]) {
        if let Form::Weighted(ring, _) = &self.form {
            return ring.combine(x, 1, Some(y));
        }
        let is_carried = limbs::add_assign(x, y);
        self.lower(x, is_carried);
    }

    pub(super) fn subtract(&self, x: &mut [u64], y: &[u64]) {
        if let Form::Weighted(ring, _) = &self.form {
            ring.combine(x, -1, Some(y));
            self.negate(x);
        } else if limbs::sub_assign(x, y) {
            limbs::add_assign(x, &self.modulus);
        }
    }

    pub(super) fn negate(&self, x: &mut [u64]) {
        if let Form::Weighted(ring, _) = &self.form {
            ring.combine(x, -1, None);
        } else if limbs::negate(x) {
            limbs::add_assign(x, &self.modulus);
        }
    }

    pub(super) fn add_word(&self, x: &mut [u64], word: i64) -> Result<()> {
        match &self.form {
            Form::Weighted(ring, _) => ring.add_word(x, word),
            _ if word < 0 => self.subtract(x, &self.import(&[word.unsigned_abs()])?),
            _ => self.add(x, &self.import(&[word.unsigned_abs()])?),
        }
        Ok(())
    }
}
