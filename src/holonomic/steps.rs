//! A recurrence as a run of steps 0, 1, 2, …, each of which multiplies a vector by a matrix.
//!
//! The vector holds the numerators of the last r terms, newest first, and then their common denominator. A step
//! finds the next numerator without dividing, and multiplies all the other entries by the leading coefficient.

use num_bigint::BigInt;
use num_rational::Ratio;

use super::polynomial::Polynomial;
use crate::error::{Result, invalid};
use crate::ring::over_common_denominator;

#[derive(Clone, Debug)]
pub(super) struct Steps {
    pub(super) lead: Polynomial,
    /// The factor of each entry of the vector in the next numerator. The last is the inhomogeneous part.
    pub(super) weights: Vec<Polynomial>,
    /// The vector before step 0.
    pub(super) start: Vec<BigInt>,
    /// Step i finds the term of index origin + stride·i.
    origin: i128,
    stride: usize,
}

impl Steps {
    /// Only every `stride`-th coefficient may be other than zero. `before(j)` is the term j strides before `origin`.
    pub(super) fn new(
        coefficients: &[Polynomial],
        forcing: &Polynomial,
        origin: i128,
        stride: usize,
        before: &dyn Fn(usize) -> Ratio<BigInt>,
    ) -> Result<Self> {
        let moved = |f: &Polynomial| f.substituted(origin, stride);
        let mut weights = Vec::from_iter(coefficients.iter().step_by(stride).skip(1).map(moved));
        let mut terms = Vec::from_iter((1..=weights.len()).map(before));
        if weights.is_empty() {
            // The vector needs a place for the term that is found.
            weights.push(Polynomial::default());
            terms.push(Ratio::default());
        }
        weights.push(moved(forcing));
        let (mut start, denominator) = over_common_denominator(&terms)?;
        start.push(denominator);
        Ok(Self { lead: moved(&coefficients[0]), weights, start, origin, stride })
    }

    pub(super) fn order(&self) -> usize {
        self.weights.len() - 1
    }

    pub(super) fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.weights.iter().chain([&self.lead])
    }

    pub(super) fn degree(&self) -> usize {
        self.polynomials().map(Polynomial::degree).max().unwrap_or(0)
    }

    /// An entry of the matrix, unless it is zero.
    pub(super) fn entry(&self, row: usize, column: usize) -> Option<&Polynomial> {
        match row {
            0 => Some(&self.weights[column]).filter(|weight| !weight.is_zero()),
            _ if row == self.order() => (column == row).then_some(&self.lead),
            _ => (column + 1 == row).then_some(&self.lead),
        }
    }

    /// The magnitudes in a row of any matrix before step `end` sum to under 2^bits. So do the partial results of
    /// Horner's rule for its entries.
    pub(super) fn bits(&self, end: u64) -> u64 {
        let bound =
            |f: &Polynomial| f.terms().iter().rfold(0u8.into(), |sum, c| sum * end.max(1) + c.magnitude());
        let sum: num_bigint::BigUint = self.weights.iter().map(bound).sum();
        sum.max(bound(&self.lead)).bits()
    }

    /// Whether all terms are zero from `step` on, given the vector before it.
    pub(super) fn has_ended(&self, vector: &[BigInt], step: u64) -> bool {
        vector.iter().zip(&self.weights).enumerate().all(|(place, (entry, weight))| {
            if place == self.order() { weight.is_zero() } else { *entry == BigInt::ZERO }
        }) && self.lead.substituted(step.into(), 1).has_one_sign()
    }

    /// The leading coefficient at a step. Where it is zero, the recurrence does not define the term.
    pub(super) fn lead_at(&self, step: u64) -> Result<BigInt> {
        let lead = self.lead.at(step.into());
        if lead == BigInt::ZERO {
            let index = self.origin + self.stride as i128 * i128::from(step);
            let requirement = "it must not vanish past the initial values";
            return invalid(
                "the leading coefficient of the recurrence",
                format!("0 at n = {index}"),
                requirement,
            );
        }
        Ok(lead)
    }
}
