//! Products that reuse a transform, and products mod B^len − 1.
//!
//! Newton's method keeps asking for a − x·y where most of it cancels. A residue as long as that small
//! difference determines it, and costs about half the whole product.

use super::natural::{self, Natural, Signed, crossovers};
use crate::error::{Result, zeroed};
use crate::limbs;
use crate::multiprime::{LimbPlan, Spectrum};
use crate::tuning::int::UNEVEN_RATIO;

/// Whether factors of these lengths are long and even enough for one transform of the whole product.
pub(super) fn suits_transform(x_len: usize, y_len: usize) -> bool {
    x_len.min(y_len) >= crossovers().reused_transform.max(x_len.max(y_len) / UNEVEN_RATIO)
}

/// A number that multiplies several others, transformed once if it is long.
pub(super) struct FixedFactor {
    limbs: Natural,
    transformed: Option<(LimbPlan, Spectrum)>,
}

impl FixedFactor {
    /// For whole products with numbers of up to `other_len` limbs.
    pub(super) fn new(limbs: Natural, other_len: usize) -> Result<Self> {
        let is_long = suits_transform(limbs.len(), other_len);
        let plan = is_long.then(|| LimbPlan::linear(other_len, limbs.len(), 1)).transpose()?;
        Self::with_plan(limbs, plan)
    }

    /// For products with numbers of about `other_len` limbs, where each result is under B^`result_len` / 2.
    pub(super) fn wrapping(limbs: Natural, other_len: usize, result_len: usize) -> Result<Self> {
        let is_long = suits_transform(limbs.len(), other_len);
        let plan = is_long.then(|| LimbPlan::cyclic(result_len, 1)).transpose()?;
        Self::with_plan(limbs, plan)
    }

    fn with_plan(limbs: Natural, plan: Option<LimbPlan>) -> Result<Self> {
        let transformed =
            plan.map(|plan| plan.transform(&limbs).map(|spectrum| (plan, spectrum))).transpose()?;
        Ok(Self { limbs, transformed })
    }

    pub(super) fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    /// x·self.
    pub(super) fn times(&self, x: &[u64]) -> Result<Natural> {
        self.residue(x)?.map_or_else(|| natural::mul(x, &self.limbs), |product| Ok(natural::trimmed(product)))
    }

    /// a − x·self.
    pub(super) fn subtracted_from(&self, a: &[u64], x: &[u64]) -> Result<Signed> {
        Ok(match self.residue(x)? {
            Some(product) => wrapped_difference(a, product),
            None => Signed::difference(natural::mul(x, &self.limbs)?, a).negated(),
        })
    }

    /// x·self by the stored transform, unless x is so short that a plain product is quicker.
    fn residue(&self, x: &[u64]) -> Result<Option<Vec<u64>>> {
        let is_long = x.len() >= self.limbs.len().div_ceil(2 * UNEVEN_RATIO);
        let Some((plan, spectrum)) = self.transformed.as_ref().filter(|_| is_long) else { return Ok(None) };
        let mut product = zeroed(plan.limbs())?;
        if x.len() <= plan.limbs() {
            plan.mul(&mut product, x, spectrum)?;
        } else {
            let mut folded = zeroed(plan.limbs())?;
            add_wrapping(&mut folded, x);
            plan.mul(&mut product, &folded, spectrum)?;
        }
        Ok(Some(product))
    }
}

/// a − x², which must have no more than one limb more than x, with that limb's top bit clear.
pub(super) fn minus_square(a: &[u64], x: &[u64]) -> Result<Signed> {
    if !suits_transform(x.len(), x.len()) {
        return Ok(Signed::difference(natural::mul(x, x)?, a).negated());
    }
    let plan = LimbPlan::cyclic(x.len() + 1, 1)?;
    let spectrum = plan.transform(x)?;
    let mut square = zeroed(plan.limbs())?;
    plan.dot(&mut square, &[(&spectrum, &spectrum)])?;
    Ok(wrapped_difference(a, square))
}

/// The integer nearest zero that is a − `residue` mod B^len − 1.
fn wrapped_difference(a: &[u64], mut residue: Vec<u64>) -> Signed {
    negate_wrapping(&mut residue);
    add_wrapping(&mut residue, a);
    nearest_zero(residue)
}

/// The integer nearest zero that is `residue` mod B^len − 1.
pub(super) fn nearest_zero(mut residue: Vec<u64>) -> Signed {
    let is_high = residue.last().is_some_and(|top| top >> 63 == 1);
    if is_high {
        negate_wrapping(&mut residue);
    }
    let magnitude = natural::trimmed(residue);
    Signed { negative: is_high && !magnitude.is_empty(), magnitude }
}

/// x = −x mod B^len − 1.
pub(super) fn negate_wrapping(x: &mut [u64]) {
    x.iter_mut().for_each(|limb| *limb = !*limb);
}

/// x += y mod B^len − 1, for y of any length.
fn add_wrapping(x: &mut [u64], y: &[u64]) {
    for part in y.chunks(x.len()) {
        // A sum that carries leaves at most B^len − 2, so the carry cannot go round twice.
        let carry = limbs::add_assign(x, part);
        limbs::add_word(x, carry.into());
    }
}
