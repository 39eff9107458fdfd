//! Products of many factors.

use super::big_integer::{BigInteger, from_limbs, to_limbs};
use super::multiply::mul_with;
use super::natural::{self, Natural};
use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::runtime::parallel;
use crate::tuning::int::{PARALLEL_LIMBS, PRODUCT_LEAF_LIMBS};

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
    let multiply = |product: &mut Natural, factor: &T| {
        match *to_limbs(factor) {
            [word] => natural::mul_add_word(product, word, 0),
            ref limbs if *product == [1] => *product = natural::copy(limbs)?,
            ref limbs => *product = natural::mul(product, limbs)?,
        }
        Ok(())
    };
    Ok(from_limbs(negative, &tree_product(factors, &T::limb_count, &multiply)?))
}

/// The product of words, none of them zero.
pub(super) fn word_product(words: &[u64]) -> Result<Natural> {
    tree_product(words, &|_| 1, &|product, &word| {
        natural::mul_add_word(product, word, 0);
        Ok(())
    })
}

/// The product of factors that `multiply` knows how to apply, and that have `limb_count` limbs each.
fn tree_product<F: Sync>(
    factors: &[F],
    limb_count: &(impl Fn(&F) -> usize + Sync),
    multiply: &(impl Fn(&mut Natural, &F) -> Result<()> + Sync),
) -> Result<Natural> {
    let total: usize = factors.iter().map(limb_count).sum();
    if total <= PRODUCT_LEAF_LIMBS || factors.len() == 1 {
        let mut product = Vec::with_capacity(PRODUCT_LEAF_LIMBS + 1);
        product.push(1);
        factors.iter().try_for_each(|factor| multiply(&mut product, factor))?;
        return Ok(product);
    }
    let (left, right) = factors.split_at(balance_point(factors.iter().map(limb_count), total));
    let half = |factors| tree_product(factors, limb_count, multiply);
    let (left, right) = parallel::join(total >= PARALLEL_LIMBS, || half(left), || half(right));
    natural::mul(&left?, &right?)
}

/// Where to cut two or more positive sizes that add up to `total`, so that the parts are nearest equal.
pub(super) fn balance_point(sizes: impl Iterator<Item = usize>, total: usize) -> usize {
    let mut before = 0;
    let starts_left = |size: &usize| {
        before += size;
        2 * before - size < total
    };
    sizes.take_while(starts_left).count()
}
