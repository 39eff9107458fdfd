//! The general transform for a prime that fits a word.
//!
//! Write f = Σ x^r·f_r(x^d) for r < d. Mod x^d − c that is Σ x^r·f_r(c), so the leaves come from d
//! complete transforms, one of each f_r: the columns of a plan.

use num_bigint::BigInt;

use super::method::{Built, Direction, Method};
use crate::error::{Result, reserved, zeroed};
use crate::kernel::schoolbook;
use crate::kernel::schoolbook::tuning::WordCosts;
use crate::modular::{Modulus, Word};
use crate::multiprime;
use crate::ntt::Plan;
use crate::ntt::options::Options;

struct Words<W: Word> {
    plan: Plan<W>,
    modulus: Modulus,
    leaf_len: usize,
    /// The c of each leaf x^d − c along the last axis, unless d is 1.
    constants: Vec<u64>,
}

pub(super) fn build<W: Word>(options: &Options) -> Result<Built<W>> {
    let plan = Plan::<W>::with_columns(Options { leaf_len: 1, ..options.clone() }, options.leaf_len)?;
    let modulus = Modulus::new(options.word_prime());
    let roots: Vec<u64> = plan.roots().iter().map(|&root| root.into()).collect();

    let count = if options.leaf_len > 1 { options.shape[roots.len() - 1] } else { 0 };
    let root = roots[roots.len() - 1];
    let mut powers = reserved(count)?;
    let mut constants = reserved(count)?;
    let (first, ratio) = if options.negacyclic { (root, modulus.mul(root, root)) } else { (1, root) };
    powers.extend(std::iter::successors(Some(first), |&power| Some(modulus.mul(power, ratio))).take(count));
    constants.extend(options.leaf_order(count).map(|k| powers[k]));
    let method = Words { plan, modulus, leaf_len: options.leaf_len, constants };
    Ok((Box::new(method), roots.into_iter().map(BigInt::from).collect()))
}

impl<W: Word> Method<W> for Words<W> {
    fn apply(&self, data: &mut [W], direction: Direction) -> Result<()> {
        match direction {
            Direction::Forward => self.plan.forward(data),
            Direction::Inverse => self.plan.inverse(data),
        }
    }

    fn mul_leaves(&self, a: &mut [W], b: &[W]) -> Result<()> {
        let m = self.modulus;
        let d = self.leaf_len;
        if d == 1 {
            return self.plan.mul_pointwise(a, b);
        }
        let is_long = WordCosts::of(m.max()).favour_transforms(d, d, &(0..2 * d - 1));
        let mut product: Vec<W> = zeroed(2 * d)?;
        for ((a, b), &constant) in
            a.chunks_exact_mut(d).zip(b.chunks_exact(d)).zip(self.constants.iter().cycle())
        {
            if is_long {
                multiprime::mul_mod(&mut product[..2 * d - 1], a, b, m)?;
            } else {
                schoolbook::window(m, &mut product[..2 * d - 1], 0, a, b)?;
            }
            for (i, c) in a.iter_mut().enumerate() {
                *c = W::truncate(m.add(product[i].into(), m.mul(constant, product[d + i].into())));
            }
        }
        Ok(())
    }
}
