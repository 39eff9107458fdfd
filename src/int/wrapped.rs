//! Products that reuse a transform, and products mod B^len ± 1.
//!
//! Newton's method keeps asking for a − x·y where most of it cancels. A residue as long as that small
//! difference determines it, and costs about half the whole product.

use super::natural::{self, Natural, Signed, crossovers};
use super::tuning::UNEVEN_RATIO;
use crate::error::{Result, zeroed};
use crate::limbs;
use crate::spectral::{LimbPlan, Spectrum};

/// Whether factors of these lengths are long and even enough for one transform of the whole product.
pub(super) fn suits_transform(x_len: usize, y_len: usize) -> bool {
    x_len.min(y_len) >= crossovers().reused_transform.max(x_len.max(y_len) / UNEVEN_RATIO)
}

/// A number that multiplies several others, transformed once if it is long.
pub(super) struct FixedFactor {
    limbs: Natural,
    transformed: Option<(LimbPlan, Spectrum)>,
    wraps: bool,
}

impl FixedFactor {
    /// For whole products with numbers of up to `other_len` limbs.
    pub(super) fn new(limbs: Natural, other_len: usize) -> Result<Self> {
        let is_long = suits_transform(limbs.len(), other_len);
        let plan = is_long.then(|| LimbPlan::linear(other_len, limbs.len())).transpose()?;
        Self::with_plan(limbs, plan, false)
    }

    /// For products with numbers of about `other_len` limbs, where each result is under B^`result_len` / 4.
    pub(super) fn wrapping(limbs: Natural, other_len: usize, result_len: usize) -> Result<Self> {
        let is_long = suits_transform(limbs.len(), other_len);
        // A longer number is folded, and may then fill the plan.
        let factors = [limbs.len(), 2 * result_len];
        let plan = is_long.then(|| LimbPlan::wrapping(result_len, factors, 1)).transpose()?;
        Self::with_plan(limbs, plan, true)
    }

    fn with_plan(limbs: Natural, plan: Option<LimbPlan>, wraps: bool) -> Result<Self> {
        let transformed =
            plan.map(|plan| plan.transform(&limbs).map(|spectrum| (plan, spectrum))).transpose()?;
        Ok(Self { limbs, transformed, wraps })
    }

    pub(super) fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    /// x·self.
    pub(super) fn times(&self, x: &[u64]) -> Result<Natural> {
        Ok(match self.residue(x)? {
            Some(product) if self.wraps => product.nearest_zero().magnitude,
            Some(product) => natural::trimmed(product.limbs),
            None => natural::mul(x, &self.limbs)?,
        })
    }

    /// a − x·self, for a factor that wraps.
    pub(super) fn subtracted_from(&self, a: &[u64], x: &[u64]) -> Result<Signed> {
        debug_assert!(self.wraps);
        Ok(match self.residue(x)? {
            Some(product) => product.subtracted_from(a),
            None => Signed::difference(natural::mul(x, &self.limbs)?, a).negated(),
        })
    }

    /// x·self by the stored transform, unless x is so short that a plain product is quicker.
    fn residue(&self, x: &[u64]) -> Result<Option<Residue>> {
        let is_long = x.len() >= self.limbs.len().div_ceil(2 * UNEVEN_RATIO);
        let Some((plan, spectrum)) = self.transformed.as_ref().filter(|_| is_long) else { return Ok(None) };
        assert!(self.wraps || x.len() + self.limbs.len() <= plan.limbs());
        if x.len() <= plan.limbs() {
            return Residue::new(plan, |out| plan.mul(out, x, spectrum)).map(Some);
        }
        let mut folded = Residue::new(plan, |_| Ok(0))?;
        folded.add(x, 1);
        folded.wrap();
        folded.wrap();
        // Only −1 mod B^len + 1 needs one more bit.
        if folded.above != 0 {
            return Ok(None);
        }
        Residue::new(plan, |out| plan.mul(out, &folded.limbs, spectrum)).map(Some)
    }
}

/// a − x², which must have no more than one limb more than x, with that limb's top two bits clear.
pub(super) fn minus_square(a: &[u64], x: &[u64]) -> Result<Signed> {
    if !suits_transform(x.len(), x.len()) {
        return Ok(Signed::difference(natural::mul(x, x)?, a).negated());
    }
    let plan = LimbPlan::wrapping(x.len() + 1, [x.len(); 2], 1)?;
    let spectrum = plan.transform(x)?;
    Ok(Residue::new(&plan, |out| plan.dot(out, &[(&spectrum, &spectrum)]))?.subtracted_from(a))
}

/// `limbs` + `above`·B^len, in the ring where B^len is `wrap_sign`.
pub(super) struct Residue {
    limbs: Vec<u64>,
    above: i64,
    wrap_sign: i64,
}

impl Residue {
    /// What `write` leaves in the limbs of `plan`, and returns above them.
    pub(super) fn new(plan: &LimbPlan, write: impl FnOnce(&mut [u64]) -> Result<i64>) -> Result<Self> {
        let mut limbs = zeroed(plan.limbs())?;
        let above = write(&mut limbs)?;
        Ok(Self { limbs, above, wrap_sign: plan.wrap_sign() })
    }

    /// Adds `sign`·y, for y of any length.
    fn add(&mut self, y: &[u64], mut sign: i64) {
        for part in y.chunks(self.limbs.len()) {
            let carries = if sign > 0 { limbs::add_assign } else { limbs::sub_assign }(&mut self.limbs, part);
            self.above += sign * i64::from(carries);
            sign *= self.wrap_sign;
        }
    }

    /// Moves what lies above the limbs to their bottom. At most one is carried out again.
    fn wrap(&mut self) {
        let worth = std::mem::take(&mut self.above) * self.wrap_sign;
        self.add(&[worth.unsigned_abs()], worth.signum());
    }

    /// The integer under B^len / 4 in size that is a − self.
    fn subtracted_from(mut self, a: &[u64]) -> Signed {
        self.add(a, -1);
        self.nearest_zero().negated()
    }

    /// The integer under B^len / 4 in size that has this residue.
    pub(super) fn nearest_zero(mut self) -> Signed {
        let is_high = |limbs: &[u64]| limbs.last().is_some_and(|top| top >> 63 == 1);
        // Read in two's complement, the limbs lend their top bit to what lies above. They are then near the
        // integer, so adding that word cannot overflow.
        self.above += i64::from(is_high(&self.limbs));
        self.wrap();
        let negative = is_high(&self.limbs);
        if negative {
            limbs::negate(&mut self.limbs);
        }
        Signed { negative, magnitude: natural::trimmed(self.limbs) }
    }
}
