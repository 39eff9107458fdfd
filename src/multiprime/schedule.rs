//! Whether a product is one transform or many, and what it costs: plain data, made without allocating.

use super::primes::ROOT_BITS;
use super::tuning::cost;
use crate::error::{Error, Result};
use crate::kernel::TreeSize;

/// Results are written in groups of this many coefficients, which fill whole limbs at any width.
pub(super) const GROUP: usize = 64;

/// The coefficients in a vector.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lanes(pub(super) usize);

impl Lanes {
    /// The tree for `coefficients`, if the primes have roots enough for it and a `usize` counts its bytes.
    pub(super) fn tree(self, coefficients: u64) -> Result<TreeSize> {
        // At eight bytes a coefficient, a longer tree would fill the address space.
        let most = ((self.0 as u64) << ROOT_BITS).min(usize::MAX as u64 / 16 + 1);
        if coefficients > most {
            return Err(Error::TooLarge {
                what: "the transform length",
                size: coefficients.into(),
                limit: most.into(),
            });
        }
        Ok(TreeSize::new(self.vectors(coefficients)))
    }

    pub(super) fn vectors(self, coefficients: u64) -> usize {
        ((coefficients + self.0 as u64 - 1) >> self.0.ilog2()) as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub(super) tree: TreeSize,
    /// For an uneven product: the long operand passes through cyclic transforms in windows that
    /// overlap by this many vectors, where the short one wraps and the result is thrown away.
    pub(super) overlap: Option<usize>,
    /// In the units of [`cost`].
    pub(super) cost: u64,
}

/// What `transforms` transforms, a product and its recombination cost.
pub(super) fn price(tree: TreeSize, primes: usize, transforms: u64) -> u64 {
    let (size, used, primes) = (tree.size as u64, tree.used as u64, primes as u64);
    let each = transforms * cost::LAYER * u64::from(size.ilog2()) + cost::LEAF + cost::RECOMBINE * primes;
    primes * (cost::START + used * each + if used < size { size * cost::SPINE } else { 0 })
}

impl Schedule {
    /// The cheapest way to the first `wanted` coefficients of a product of `long` by `short`.
    pub(super) fn new(
        lanes: Lanes,
        primes: usize,
        [long, short]: [u64; 2],
        wanted: u64,
        square: bool,
    ) -> Result<Self> {
        let whole = lanes.tree(wanted.max(long + short - 1));
        let mut best =
            whole.map(|tree| Self { tree, overlap: None, cost: price(tree, primes, 3 - u64::from(square)) });
        if long < 2 * short {
            return best;
        }
        let overlap = short.next_multiple_of(GROUP as u64);
        let windows =
            (1..6).map(|doublings| overlap.next_power_of_two() << doublings).take_while(|&len| len < wanted);
        for (len, tree) in windows.filter_map(|len| Some((len, lanes.tree(len).ok()?))) {
            let cost = wanted.div_ceil(len - overlap) * price(tree, primes, 2) + price(tree, primes, 1) / 2;
            if !best.as_ref().is_ok_and(|best| best.cost <= cost) {
                best = Ok(Self { tree, overlap: Some(lanes.vectors(overlap)), cost });
            }
        }
        best
    }
}
