//! Newton's reciprocal, and division by it in blocks (Barrett).
//!
//! Every approximation carries a spare limb, so each error but the last rounding is under 2^−60.

use super::recursive;
use crate::error::{Result, zeroed};
use crate::int::natural::{self, Natural, Signed, crossovers, high};
use crate::int::wrapped::FixedFactor;
use crate::limbs;

/// The precision from which one Newton step reaches `precision`.
pub(in crate::int) fn coarser(precision: usize) -> usize {
    precision.div_ceil(2) + 1
}

/// B^(n + precision) / d for d of n limbs, to within 2. It lies between B^precision and B^(precision + 1).
pub(in crate::int) fn reciprocal(d: &[u64], precision: usize) -> Result<Natural> {
    if precision >= crossovers().newton_reciprocal {
        return refine(reciprocal(d, coarser(precision))?, d, precision);
    }
    let d = relevant(d, precision);
    let mut quotient = zeroed(precision + 2)?;
    recursive::divide(&mut quotient, &mut natural::power_of_base(d.len() + precision)?, d)?;
    Ok(natural::trimmed(quotient))
}

/// The limbs of d that move its reciprocal by more than 1/B.
fn relevant(d: &[u64], precision: usize) -> &[u64] {
    &d[d.len().saturating_sub(precision + 3)..]
}

/// One Newton step, x + x·(1 − d·x), from a reciprocal at the coarser precision that is within 2^30.
pub(in crate::int) fn refine(coarse: Natural, d: &[u64], precision: usize) -> Result<Natural> {
    let (d, known) = (relevant(d, precision), coarser(precision));
    let gained = precision - known;
    let mut refined = natural::shifted_left(&coarse, 64 * gained as u64)?;
    // The residual is under 2^30·d, and the correction has at most (known + 2) + (gained + 3) limbs.
    let coarse = FixedFactor::wrapping(coarse, d.len(), precision + 6)?;
    let residual = coarse.subtracted_from(&natural::power_of_base(d.len() + known)?, d)?;
    debug_assert!(limbs::bit_len(&residual.magnitude) <= 64 * d.len() as u64 + 31);
    let dropped = d.len().saturating_sub(gained + 2);
    let correction = coarse.times(high(&residual.magnitude, dropped))?;
    natural::add_signed(
        &mut refined,
        residual.negative,
        high(&correction, d.len() + known - gained - dropped),
    );
    Ok(refined)
}

/// A divisor of two or more limbs, ready to yield `block` limbs of a quotient for two products.
pub(super) struct Barrett {
    divisor: FixedFactor,
    /// At precision `block + 1`.
    reciprocal: FixedFactor,
    block: usize,
}

impl Barrett {
    pub(super) fn new(divisor: &[u64], block: usize) -> Result<Self> {
        Ok(Self {
            reciprocal: FixedFactor::new(reciprocal(divisor, block + 1)?, block + 2)?,
            divisor: FixedFactor::wrapping(natural::copy(divisor)?, block, divisor.len() + 1)?,
            block,
        })
    }

    pub(super) fn block(&self) -> usize {
        self.block
    }

    pub(super) fn divisor(&self) -> &[u64] {
        self.divisor.limbs()
    }

    /// As [`recursive::divide`].
    pub(super) fn divide(&self, quotient: &mut [u64], rest: &mut [u64]) -> Result<()> {
        for (index, digits) in quotient.chunks_mut(self.block).enumerate().rev() {
            let start = index * self.block;
            let end = rest.len().min(start + digits.len() + self.divisor().len());
            self.divide_block(digits, &mut rest[start..end])?;
        }
        Ok(())
    }

    /// As [`recursive::divide_roughly`], but the quotient may also be one too small.
    pub(super) fn divide_roughly(&self, quotient: &mut [u64], rest: &mut [u64]) -> Result<()> {
        let (lower, upper) = quotient.split_at_mut(self.block.min(quotient.len()));
        self.divide(upper, &mut rest[lower.len()..])?;
        match self.estimate(&rest[..lower.len() + self.divisor().len()])? {
            estimate if estimate.len() > lower.len() => lower.fill(u64::MAX),
            estimate => limbs::copy_padded(lower, &estimate),
        }
        Ok(())
    }

    /// Within 3/B of the true ratio before it is rounded down, so off by at most one.
    fn estimate(&self, window: &[u64]) -> Result<Natural> {
        let mut estimate = self.reciprocal.times(high(window, self.divisor().len() - 2))?;
        estimate.drain(..estimate.len().min(self.block + 3));
        Ok(estimate)
    }

    /// For a window under divisor·B^`digits.len()`.
    fn divide_block(&self, digits: &mut [u64], window: &mut [u64]) -> Result<()> {
        let divisor = self.divisor();
        let mut estimate = self.estimate(window)?;
        let mut rest = self.divisor.subtracted_from(window, &estimate)?;
        if rest.negative {
            natural::sub(&mut estimate, &[1]);
            rest = Signed::difference(rest.magnitude, divisor).negated();
        } else if limbs::compare(&rest.magnitude, divisor).is_ge() {
            natural::add(&mut estimate, &[1]);
            natural::sub(&mut rest.magnitude, divisor);
        }
        assert!(
            !rest.negative && limbs::compare(&rest.magnitude, divisor).is_lt(),
            "an estimate was far off"
        );
        limbs::copy_padded(digits, &estimate);
        limbs::copy_padded(window, &rest.magnitude);
        Ok(())
    }
}
