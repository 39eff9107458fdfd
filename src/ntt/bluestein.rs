//! Bluestein's transform: any length, as one polynomial product.
//!
//! With T(j) = j(j − 1)/2, jk = T(j + k) − T(j) − T(k), which needs no square root of w. So
//! X_k = w^(−T(k))·Σ_j a_j·w^(−T(j))·w^T(j + k): a correlation with a fixed chirp.
//!
//! That one transform gives all four. The negacyclic transform with root ψ is the cyclic one of a_j·ψ^j
//! with root ψ², and the cyclic one done twice gives n·a_(−j).

use crate::error::{Result, reserved};
use crate::kernel::complete::{Axis, Direction, Kernel};
use crate::modular::{Modulus, Word};
use crate::multiprime::{Spectrum, WordPlan};

pub(super) struct Bluestein<L> {
    plan: WordPlan,
    /// The transform of w^T(j) for j < 2n − 1.
    chirp: Spectrum,
    /// w^(−T(j)) for j < n.
    weights: Vec<L>,
    /// Those times ψ^j, which come before the forward product. If cyclic, ψ is 1.
    first_weights: Vec<L>,
    /// ψ^(−j)/n, which end the inverse.
    last_weights: Vec<L>,
}

impl<L: Word> Bluestein<L> {
    pub(super) fn new(modulus: Modulus, axis: Axis) -> Result<Self> {
        let len = axis.len;
        // Only the middle third of the product is wanted, so the last may wrap onto the first.
        let plan = match (2 * len - 1).next_power_of_two() {
            period if (64..3 * len).contains(&period) => WordPlan::cyclic(modulus, period, 1)?,
            _ => WordPlan::linear(modulus, len, 2 * len - 1, 1)?,
        };
        let invert = |unit| modulus.inverse(unit).expect("roots and lengths are units");
        let (root, twist) = (axis.cyclic_root(modulus), if axis.negacyclic { axis.root } else { 1 });
        Ok(Self {
            chirp: plan.transform(&chirp::<L>(modulus, [1, 1, root], 2 * len - 1)?)?,
            plan,
            weights: chirp(modulus, [1, 1, invert(root)], len)?,
            first_weights: chirp(modulus, [1, twist, invert(root)], len)?,
            last_weights: chirp(modulus, [invert(len as u64), invert(twist), 1], len)?,
        })
    }

    /// Transforms each line in `data`.
    pub(super) fn run(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L]) -> Result<()> {
        let (len, is_forward) = (self.weights.len(), direction == Direction::Forward);
        let mut reversed = reserved(len)?;
        for line in data.chunks_mut(len) {
            kernel.reduce(line);
            kernel.mul_pointwise(line, if is_forward { &self.first_weights } else { &self.weights });
            reversed.clear();
            reversed.extend(line.iter().rev());
            self.plan.mul(line, len - 1, &reversed, &self.chirp)?;
            kernel.mul_pointwise(line, &self.weights);
            if !is_forward {
                line[1..].reverse();
                kernel.mul_pointwise(line, &self.last_weights);
            }
        }
        Ok(())
    }
}

/// a·b^j·c^T(j) for j < `len`.
fn chirp<L: Word>(modulus: Modulus, [a, b, c]: [u64; 3], len: usize) -> Result<Vec<L>> {
    let next = |&(term, ratio): &(u64, u64)| Some((modulus.mul(term, ratio), modulus.mul(ratio, c)));
    let mut terms = reserved(len)?;
    terms.extend(std::iter::successors(Some((a, b)), next).take(len).map(|(term, _)| L::truncate(term)));
    Ok(terms)
}
