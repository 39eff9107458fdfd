//! How to split a product: plain data, chosen by a cost model.

use super::tuning::{Costs, RECURSION_LIMBS};
use crate::limbs::tuning::transform_limbs;

/// The ring mod 2^(64·limbs) + 1, and how to multiply in it.
#[derive(Clone, Debug)]
pub(crate) struct RingPlan {
    pub(super) limbs: usize,
    /// `None` for a whole product, folded.
    pub(super) split: Option<Box<Split>>,
    /// Whether that whole product is by the NTT.
    pub(super) by_transform: bool,
    /// Estimated nanoseconds a product.
    cost: f64,
}

/// Operands cut into pieces of `piece` limbs, for a transform of length `len` over `ring`.
///
/// The ring has over 2·`piece` limbs, so it holds any signed sum of under 2^63 products of pieces.
#[derive(Clone, Debug)]
pub(super) struct Split {
    pub(super) len: usize,
    pub(super) piece: usize,
    pub(super) ring: RingPlan,
}

/// An integer product, whose longer operand is cut into blocks of `block` limbs.
#[derive(Clone, Debug)]
pub(super) struct ProductPlan {
    pub(super) block: usize,
    pub(super) split: Split,
    pub(super) cost: f64,
}

impl RingPlan {
    /// The cheapest ring of at least `min_limbs` limbs that has a root of unity of order `order`.
    pub(super) fn at_least(min_limbs: usize, order: usize, costs: &Costs) -> Self {
        // √2 has order 4N = 256·limbs.
        let limbs = min_limbs.next_multiple_of(order.div_ceil(256));
        let plain = Self { limbs, split: None, by_transform: false, cost: costs.product(limbs) };
        // Both steps are powers of two, so rounding to the second keeps the first.
        let splits = lengths(limbs).filter(|_| limbs >= RECURSION_LIMBS);
        let splits = splits.map(|len| Self::negacyclic(limbs.next_multiple_of(len), len, costs));
        splits.fold(plain, |best, plan| if plan.cost < best.cost { plan } else { best })
    }

    /// The cheapest negacyclic transform for exactly `limbs` limbs, if four divides them.
    pub(super) fn exactly(limbs: usize, costs: &Costs) -> Option<Self> {
        let lengths = lengths(limbs).filter(|&len| limbs.is_multiple_of(len));
        lengths.map(|len| Self::negacyclic(limbs, len, costs)).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The quickest product for exactly `limbs` limbs, by any algorithm.
    pub(crate) fn fastest(limbs: usize, costs: &Costs) -> Self {
        let is_long = limbs >= costs.transform_from;
        let by_transform = limbs >= costs.transform_from.max(transform_limbs()[0]);
        let whole = Self { limbs, split: None, by_transform, cost: costs.product(limbs) };
        Self::exactly(limbs, costs).filter(|_| is_long && !costs.ntt_wins).unwrap_or(whole)
    }

    fn negacyclic(limbs: usize, len: usize, costs: &Costs) -> Self {
        let piece = limbs / len;
        let ring = Self::at_least(2 * piece + 1, 2 * len, costs);
        let cost = len as f64 * (3.0 * costs.transform(len, ring.limbs) + ring.cost);
        Self { limbs, split: Some(Box::new(Split { len, piece, ring })), by_transform: false, cost }
    }

    pub(super) fn cost(&self) -> f64 {
        self.cost
    }
}

impl ProductPlan {
    /// For `long` × `short` limbs, neither of them zero.
    pub(super) fn new(long: usize, short: usize, costs: &Costs) -> Self {
        let blocks =
            std::iter::successors(Some(long), |&block| (block > 4 * short).then(|| block.div_ceil(2)));
        let plans = blocks.flat_map(|block| lengths(block + short).map(move |len| (block, len)));
        let plans = plans.map(|(block, len)| Self::with(long, short, block, len, costs));
        plans.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("one block and one length at least")
    }

    fn with(long: usize, short: usize, block: usize, len: usize, costs: &Costs) -> Self {
        // Pieces of ⌈(block + short)/len⌉ limbs or more give a product of at most `len` terms. A
        // wider ring costs little, as it takes fewer terms: round it to whole vectors.
        let ring =
            RingPlan::at_least((2 * (block + short).div_ceil(len) + 1).next_multiple_of(8), len, costs);
        let split = Split { len, piece: (ring.limbs - 1) / 2, ring };
        let (blocks, transform) = (long.div_ceil(block) as f64, costs.transform(len, split.ring.limbs));
        let cost =
            split.terms(block, short) as f64 * (transform + blocks * (2.0 * transform + split.ring.cost));
        Self { block, split, cost }
    }
}

impl Split {
    /// The number of terms in a product of operands of these lengths.
    pub(super) fn terms(&self, x_limbs: usize, y_limbs: usize) -> usize {
        x_limbs.div_ceil(self.piece) + y_limbs.div_ceil(self.piece) - 1
    }
}

/// The transform lengths worth a look for a result of `limbs` limbs: those near its square root.
fn lengths(limbs: usize) -> impl Iterator<Item = usize> {
    let root = limbs.ilog2() / 2;
    (root.max(2)..=(root + 5).min(limbs.ilog2()).max(2)).map(|log| 1 << log)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fermat::product::mul_residues;
    use crate::fermat::residue::normalize;
    use crate::testing::{Random, big};

    fn check(split: &Split, order: usize) {
        assert!(split.ring.limbs > 2 * split.piece && (256 * split.ring.limbs).is_multiple_of(order));
        if let Some(inner) = &split.ring.split {
            assert_eq!(inner.len * inner.piece, split.ring.limbs);
            check(inner, 2 * inner.len);
        }
    }

    #[test]
    fn plans_hold_their_products_at_any_size() {
        let sizes = || (0..usize::BITS.min(44) - 8).step_by(3).flat_map(|log| [1 << log, (3 << log) + 1]);
        for (long, short) in sizes().flat_map(|long| sizes().map(move |short| (long, short))) {
            if long >= short {
                let plan = ProductPlan::new(long, short, Costs::current());
                assert!(plan.split.terms(plan.block, short) <= plan.split.len);
                assert!(plan.split.len * plan.split.ring.limbs <= 10 * (long + short) + 64);
                check(&plan.split, plan.split.len);
            }
        }
    }

    #[test]
    fn nested_splits_with_odd_powers_of_root_two_and_the_fastest_plans_are_exact() {
        let split = |len: usize, piece: usize, ring| RingPlan {
            limbs: len * piece,
            split: Some(Box::new(Split { len, piece, ring })),
            by_transform: false,
            cost: 0.0,
        };
        // The weight for 128 pieces in a ring of 5 limbs is √2^5.
        let inner = split(128, 2, RingPlan { limbs: 5, split: None, by_transform: false, cost: 0.0 });
        for ring in [split(4, 127, inner.clone()), inner, RingPlan::fastest(512, Costs::current())] {
            let (n, mut random) = (ring.limbs, Random::new(8));
            let modulus = (big(&[1]) << (64 * n)) + 1u8;
            let operands = random.hard_limbs(n).into_iter().map(|x| [x, vec![0]].concat());
            let operands = Vec::from_iter(operands.chain([[vec![0; n], vec![1]].concat()]));
            for x in &operands {
                for mut y in operands.iter().cloned().map(Some).chain([None]) {
                    let (expected, mut product) =
                        (big(x) * big(y.as_ref().unwrap_or(x)) % &modulus, x.clone());
                    mul_residues(&mut product, y.as_deref_mut(), &ring, &mut vec![7; 2 * n]).unwrap();
                    normalize(&mut product);
                    assert_eq!(big(&product), expected);
                }
            }
        }
    }
}
