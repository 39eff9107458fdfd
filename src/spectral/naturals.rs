//! Products of natural numbers.

use super::tuning::{Reach, weighted_bits};
use super::{Pairs, Spectrum, float_pairs, ntt_pairs};
use crate::arch::Cpu;
use crate::error::{Result, zeroed};
use crate::{fft, multiprime};

/// out = x·y. The same slice twice is squared.
#[inline]
pub(crate) fn mul_limbs(out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    let reach = Reach::of(Cpu::current()).limbs as u128;
    if 2 * (x.len() as u128 * y.len() as u128) < reach * out.len() as u128 {
        fft::mul_limbs(out, x, y)
    } else {
        multiprime::mul_limbs(out, x, y)
    }
}

/// The integers mod 2^bits + 1, or if `is_below` mod 2^bits − 1, where a weighted transform beats a whole product.
pub(crate) fn weighted_ring(bits: u64, is_below: bool) -> Result<Option<fft::WeightedRing>> {
    let cpu = Cpu::current();
    let sizes = weighted_bits(cpu, is_below);
    if sizes.contains(&bits) { fft::WeightedRing::new(cpu, bits, is_below) } else { Ok(None) }
}

/// Sums of products of natural numbers from reusable transforms. B is 2^64.
#[derive(Clone)]
pub(crate) enum LimbPlan {
    /// Mod B^limbs + 1, if `limbs` is all that the plan has.
    Float { plan: fft::LimbPlan, limbs: usize },
    /// Mod B^limbs − 1.
    Ntt(multiprime::LimbPlan),
}

impl LimbPlan {
    fn is_float(result_limbs: usize) -> bool {
        result_limbs / 2 < Reach::of(Cpu::current()).limbs
    }

    /// For sums of up to `summands` products of at most so many limbs, which wrap at `min_limbs` limbs or
    /// somewhat more.
    pub(crate) fn wrapping(min_limbs: usize, factors: [usize; 2], summands: usize) -> Result<Self> {
        if !Self::is_float(min_limbs) {
            return multiprime::LimbPlan::cyclic(min_limbs, summands).map(Self::Ntt);
        }
        let plan = fft::LimbPlan::new(Cpu::current(), min_limbs, factors, summands)?;
        Ok(Self::Float { limbs: plan.limbs(), plan })
    }

    /// For products of at most `x_limbs` by `y_limbs` limbs, which never wrap.
    pub(crate) fn linear(x_limbs: usize, y_limbs: usize) -> Result<Self> {
        let limbs = x_limbs + y_limbs;
        if !Self::is_float(limbs) {
            return multiprime::LimbPlan::linear(x_limbs, y_limbs, 1).map(Self::Ntt);
        }
        Ok(Self::Float { plan: fft::LimbPlan::new(Cpu::current(), limbs, [x_limbs, y_limbs], 1)?, limbs })
    }

    /// The length of a whole result.
    pub(crate) fn limbs(&self) -> usize {
        match self {
            Self::Float { limbs, .. } => *limbs,
            Self::Ntt(plan) => plan.limbs(),
        }
    }

    /// What B^`limbs()` is worth where products wrap: 1 or −1.
    pub(crate) fn wrap_sign(&self) -> i64 {
        if matches!(self, Self::Ntt(_)) { 1 } else { -1 }
    }

    /// `x` has at most `limbs()` limbs.
    pub(crate) fn transform(&self, x: &[u64]) -> Result<Spectrum> {
        match self {
            Self::Float { plan, .. } => plan.transform(x).map(Spectrum::Float),
            Self::Ntt(plan) => plan.transform(x).map(Spectrum::Ntt),
        }
    }

    /// The transform of −x, for a plan that wraps.
    pub(crate) fn transform_negated(&self, x: &[u64]) -> Result<Spectrum> {
        match self {
            Self::Float { plan, .. } => Ok(Spectrum::Float(plan.transform(x)?.negated())),
            Self::Ntt(plan) => {
                let mut complement = zeroed(plan.limbs())?;
                complement[..x.len()].copy_from_slice(x);
                complement.iter_mut().for_each(|limb| *limb = !*limb);
                self.transform(&complement)
            }
        }
    }

    /// Writes x·y to `out`, which has `limbs()` limbs. Where products wrap, it is a number congruent to x·y,
    /// whose signed part above `out` is returned. That is under 2^49 in size.
    pub(crate) fn mul(&self, out: &mut [u64], x: &[u64], y: &Spectrum) -> Result<i64> {
        match self {
            Self::Float { plan, .. } => plan.mul(out, x, y.float()),
            Self::Ntt(plan) => plan.mul(out, x, y.ntt()).map(|()| 0),
        }
    }

    /// The same for Σ x·y over one or more pairs.
    pub(crate) fn dot(&self, out: &mut [u64], pairs: Pairs) -> Result<i64> {
        match self {
            Self::Float { plan, .. } => plan.dot(out, &float_pairs(pairs)),
            Self::Ntt(plan) => plan.dot(out, &ntt_pairs(pairs)).map(|()| 0),
        }
    }
}
