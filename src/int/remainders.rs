//! One number modulo many, by a tree of remainders.

use super::big_integer::{BigInteger, from_limbs, positive_modulus, to_limbs};
use super::divide::divide;
use super::natural::{self, Natural, Signed};
use super::product::LIMB_GRAIN;
use super::tuning::PARALLEL_LIMBS;
use crate::error::{Result, reserved};
use crate::modular::Modulus;
use crate::product_tree::{Grain, fold_runs};
use crate::runtime::parallel;

/// a mod each of the `moduli`, in [0, modulus). They need not be coprime. O(M(n) log n) for n limbs in all.
///
/// # Errors
///
/// [`InvalidModulus`](crate::Error::InvalidModulus) for a modulus under 1, and
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let moduli = [3, 10, 15].map(BigInt::from);
/// assert_eq!(int::remainders(&BigInt::from(-38), &moduli)?, [1, 2, 7].map(BigInt::from));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn remainders<T: BigInteger>(a: &T, moduli: &[T]) -> Result<Vec<T>> {
    let mut copies = reserved(moduli.len())?;
    for modulus in moduli {
        copies.push(natural::copy(&positive_modulus(modulus)?)?);
    }
    let mut residues = reserved(moduli.len())?;
    for (rest, modulus) in remainders_of_limbs(&to_limbs(a), &copies)?.into_iter().zip(&copies) {
        residues.push(from_limbs(
            false,
            &Signed { negative: T::has_minus_sign(a), magnitude: rest }.lifted(modulus),
        ));
    }
    Ok(residues)
}

fn remainders_of_limbs(a: &[u64], moduli: &[Natural]) -> Result<Vec<Natural>> {
    // A product longer than `a` would reduce nothing, so the moduli go in runs of about half its length.
    let grain = Grain { leaf: a.len() / 2 + 1, ..LIMB_GRAIN };
    fold_runs(moduli, grain, &Vec::len, &|run| Tree::new(run)?.descend(a, run), &|left, right| {
        Ok(joined(left, right))
    })
}

fn joined(mut left: Vec<Natural>, right: Vec<Natural>) -> Vec<Natural> {
    left.extend(right);
    left
}

struct Tree {
    product: Natural,
    count: usize,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    fn new(moduli: &[Natural]) -> Result<Self> {
        let leaf = |run: &[Natural]| {
            let product = run.iter().try_fold(vec![1], |product, modulus| natural::mul(&product, modulus))?;
            Ok(Self { product, count: run.len(), halves: None })
        };
        fold_runs(moduli, Grain { leaf: 8, ..LIMB_GRAIN }, &Vec::len, &leaf, &|left: Self, right: Self| {
            let product = natural::mul(&left.product, &right.product)?;
            Ok(Self { product, count: left.count + right.count, halves: Some([left, right].into()) })
        })
    }

    fn descend(&self, a: &[u64], moduli: &[Natural]) -> Result<Vec<Natural>> {
        let rest = remainder(a, &self.product)?;
        let Some([left, right]) = self.halves.as_deref() else {
            return moduli.iter().map(|modulus| remainder(&rest, modulus)).collect();
        };
        let (lower, upper) = moduli.split_at(left.count);
        let is_large = self.product.len() >= PARALLEL_LIMBS;
        let (lower, upper) =
            parallel::join(is_large, || left.descend(&rest, lower), || right.descend(&rest, upper));
        Ok(joined(lower?, upper?))
    }
}

fn remainder(a: &[u64], modulus: &[u64]) -> Result<Natural> {
    if let [word] = *modulus {
        return Ok(natural::from_wide(Modulus::new(word).reduce_limbs(a).into()));
    }
    let mut rest = natural::copy(a)?;
    divide(&mut rest, modulus)?;
    rest.shrink_to_fit();
    Ok(rest)
}
