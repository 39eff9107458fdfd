//! Bluestein's transform: any length, as one polynomial product.
//!
//! With T(j) = j(j − 1)/2, jk = T(j + k) − T(j) − T(k), which needs no square root of w. So
//! X_k = w^(−T(k))·Σ_j a_j·w^(−T(j))·w^T(j + k): a correlation with a fixed chirp.

use crate::error::{Result, reserved};
use crate::modular::{Modulus, Word};
use crate::multiprime::{Spectrum, WordPlan};

pub(super) struct Bluestein<W> {
    modulus: Modulus,
    plan: WordPlan,
    /// The transform of w^T(j) for j < 2n − 1.
    chirp: Spectrum,
    /// w^(−T(j)) for j < n.
    weights: Vec<W>,
}

impl<W: Word> Bluestein<W> {
    pub(super) fn new(modulus: Modulus, len: usize, root: u64) -> Result<Self> {
        // Only the middle third of the product is wanted, so the last may wrap onto the first.
        let plan = match (2 * len - 1).next_power_of_two() {
            period if (64..3 * len).contains(&period) => WordPlan::cyclic(modulus, period, 1)?,
            _ => WordPlan::linear(modulus, len, 2 * len - 1, 1)?,
        };
        let weights = chirp(modulus, modulus.pow(root, len as u64 - 1), len)?;
        Ok(Self { modulus, chirp: plan.transform(&chirp::<W>(modulus, root, 2 * len - 1)?)?, plan, weights })
    }

    /// The forward cyclic transform, in natural order.
    pub(super) fn transform(&self, data: &mut [W]) -> Result<()> {
        let weigh = |a: W, weight: W| W::truncate(self.modulus.mul(weight.into(), a.into()));
        let mut reversed = reserved(data.len())?;
        reversed.extend(data.iter().zip(&self.weights).rev().map(|(&a, &weight)| weigh(a, weight)));
        self.plan.mul(data, reversed.len() - 1, &reversed, &self.chirp)?;
        data.iter_mut().zip(&self.weights).for_each(|(a, &weight)| *a = weigh(*a, weight));
        Ok(())
    }
}

/// root^T(j) for j < `len`.
fn chirp<W: Word>(modulus: Modulus, root: u64, len: usize) -> Result<Vec<W>> {
    let next = |&(term, ratio): &(u64, u64)| Some((modulus.mul(term, ratio), modulus.mul(ratio, root)));
    let mut terms = reserved(len)?;
    terms.extend(std::iter::successors(Some((1, 1)), next).take(len).map(|(term, _)| W::truncate(term)));
    Ok(terms)
}
