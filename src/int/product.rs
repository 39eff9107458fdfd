//! Products of many factors.

use super::big_integer::{BigInteger, to_limbs, try_from_limbs};
use super::multiply::mul_with;
use super::natural::{self, Natural};
use super::tuning::{PARALLEL_LIMBS, PRODUCT_LEAF_LIMBS};
use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::product_tree::{Grain, fold_runs};

pub(super) const LIMB_GRAIN: Grain = Grain { leaf: PRODUCT_LEAF_LIMBS, parallel: PARALLEL_LIMBS };

/// The product of all the factors, or 1 if there are none, by a tree balanced by size. O(M(n) log n).
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::product(&[2, -3, 5, 7].map(BigInt::from))?, BigInt::from(-210));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn product<T: BigInteger>(factors: &[T]) -> Result<T> {
    if let [a, b] = factors {
        return mul_with(a, b, Algorithm::Auto);
    }
    if let Some(zero) = factors.iter().find(|factor| T::limb_count(factor) == 0) {
        return Ok(zero.clone());
    }
    let negative = factors.iter().filter(|factor| T::has_minus_sign(factor)).count() % 2 == 1;
    let leaf = |run: &[T]| {
        run.iter().try_fold(one(), |mut product, factor| match *to_limbs(factor) {
            [word] => {
                natural::mul_add_word(&mut product, word, 0);
                Ok(product)
            }
            ref limbs if product == [1] => natural::copy(limbs),
            ref limbs => natural::mul(&product, limbs),
        })
    };
    try_from_limbs(negative, &fold_runs(factors, LIMB_GRAIN, &T::limb_count, &leaf, &join)?)
}

/// The product of words, none of them zero.
pub(super) fn word_product(words: &[u64]) -> Result<Natural> {
    let leaf = |run: &[u64]| {
        let mut product = one();
        run.iter().for_each(|&word| natural::mul_add_word(&mut product, word, 0));
        Ok(product)
    };
    fold_runs(words, LIMB_GRAIN, &|_| 1, &leaf, &join)
}

/// 1, with room for a leaf.
fn one() -> Natural {
    let mut one = Vec::with_capacity(PRODUCT_LEAF_LIMBS + 1);
    one.push(1);
    one
}

pub(super) fn join(left: Natural, right: Natural) -> Result<Natural> {
    natural::mul(&left, &right)
}
