//! The Chinese remainder theorem for the caller's own moduli.
//!
//! With M the product of the moduli, the answer is Σ (rᵢ·wᵢ mod mᵢ)·M/mᵢ, where wᵢ inverts M/mᵢ mod mᵢ.
//! One tree of products gives the M/mᵢ mod mᵢ on the way down, and the sum on the way up.

use super::big_integer::{BigInteger, from_limbs, positive_modulus, to_big_int, to_limbs};
use super::divide::{WordDivisor, divide, residue};
use super::gcd::{gcd, inverse};
use super::natural::{self, Natural};
use super::product::{balance_point, word_product};
use crate::error::{Error, Result};
use crate::limbs;
use crate::modular::Modulus;
use crate::runtime::parallel;
use crate::tuning::int::{PARALLEL_LIMBS, PRODUCT_LEAF_LIMBS};

/// The x in [0, M) with x ≡ `residues[i]` mod `moduli[i]`, where M is the product of the moduli. O(M(n) log n).
///
/// Residues may be negative or unreduced. With no moduli, x is 0.
///
/// # Errors
///
/// [`Error::ShapeMismatch`] if the lengths differ, [`Error::InvalidModulus`] for a modulus under 1,
/// [`Error::NotCoprime`] with the indices of two moduli that share a factor, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let (residues, moduli) = ([2, 3, 2].map(BigInt::from), [3, 5, 7].map(BigInt::from));
/// assert_eq!(int::crt(&residues, &moduli)?, BigInt::from(23));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn crt<T: BigInteger>(residues: &[T], moduli: &[T]) -> Result<T> {
    if residues.len() != moduli.len() {
        let (expected, actual) = (vec![moduli.len()], vec![residues.len()]);
        return Err(Error::ShapeMismatch { what: "the list of residues", expected, actual });
    }
    Crt::new(moduli)?.combine(residues)
}

/// Coprime moduli, prepared for many lists of residues.
pub(crate) struct Crt {
    product: Natural,
    count: usize,
    below: Below,
}

enum Below {
    /// One long modulus, with its weight.
    Long(Natural),
    /// A few moduli of one limb.
    Words(Vec<WordModulus>),
    Halves(Box<[Crt; 2]>),
}

struct WordModulus {
    modulus: Modulus,
    weight: u64,
    /// The product of the others in its node, padded to the length of the product of all.
    cofactor: Vec<u64>,
}

impl Crt {
    pub(crate) fn new<T: BigInteger>(moduli: &[T]) -> Result<Self> {
        let mut tree = Self::multiply(moduli)?;
        match tree.set_weights(vec![1])? {
            None => Ok(tree),
            Some(first) => Err(shared_factor(moduli, first)),
        }
    }

    /// As [`crt`], for one residue to each modulus.
    pub(crate) fn combine<T: BigInteger>(&self, residues: &[T]) -> Result<T> {
        assert_eq!(residues.len(), self.count, "each modulus needs one residue");
        let mut sum = self.weighted_sum(residues)?;
        divide(&mut sum, &self.product)?;
        Ok(from_limbs(false, &sum))
    }

    fn multiply<T: BigInteger>(moduli: &[T]) -> Result<Self> {
        if moduli.len() <= PRODUCT_LEAF_LIMBS && moduli.iter().all(|modulus| T::limb_count(modulus) <= 1) {
            let words: Result<Vec<u64>> =
                moduli.iter().map(|modulus| Ok(positive_modulus(modulus)?[0])).collect();
            return Self::of_words(&words?);
        }
        if let [modulus] = moduli {
            let product = natural::copy(&positive_modulus(modulus)?)?;
            return Ok(Self { product, count: 1, below: Below::Long(Vec::new()) });
        }
        let sizes = moduli.iter().map(|modulus| T::limb_count(modulus).max(1));
        let total = sizes.clone().sum();
        let (left, right) = moduli.split_at(balance_point(sizes, total));
        let (left, right) =
            parallel::join(total >= PARALLEL_LIMBS, || Self::multiply(left), || Self::multiply(right));
        let (left, right) = (left?, right?);
        let product = natural::mul(&left.product, &right.product)?;
        Ok(Self { product, count: moduli.len(), below: Below::Halves([left, right].into()) })
    }

    fn of_words(words: &[u64]) -> Result<Self> {
        let product = word_product(words)?;
        let prepare = |&word| {
            let mut cofactor = product.clone();
            WordDivisor::new(word).divide::<1>(&mut cofactor);
            WordModulus { modulus: Modulus::new(word), weight: 0, cofactor }
        };
        Ok(Self { below: Below::Words(words.iter().map(prepare).collect()), count: words.len(), product })
    }

    /// Given the product of the moduli outside this node, up to a multiple of its own, sets the weights.
    /// Returns the index of the first modulus that has none.
    fn set_weights(&mut self, mut outside: Natural) -> Result<Option<usize>> {
        divide(&mut outside, &self.product)?;
        match &mut self.below {
            Below::Words(words) => {
                for (index, WordModulus { modulus, weight, cofactor }) in words.iter_mut().enumerate() {
                    let others = modulus.mul(modulus.reduce_limbs(&outside), modulus.reduce_limbs(cofactor));
                    let Some(inverse) = modulus.inverse(others) else { return Ok(Some(index)) };
                    *weight = inverse;
                }
                Ok(None)
            }
            Below::Long(weight) => {
                let Some(inverse) = inverse(outside, &self.product)? else { return Ok(Some(0)) };
                *weight = inverse;
                Ok(None)
            }
            Below::Halves(halves) => {
                let [left, right] = &mut **halves;
                let for_left = natural::mul(&outside, &right.product)?;
                let for_right = natural::mul(&outside, &left.product)?;
                let large = self.product.len() >= PARALLEL_LIMBS;
                let (in_left, in_right) =
                    parallel::join(large, || left.set_weights(for_left), || right.set_weights(for_right));
                Ok(in_left?.or(in_right?.map(|index| left.count + index)))
            }
        }
    }

    fn weighted_sum<T: BigInteger>(&self, residues: &[T]) -> Result<Natural> {
        match &self.below {
            Below::Words(words) => {
                let mut sum = vec![0; self.product.len() + 1];
                let (lower, top) = sum.split_at_mut(self.product.len());
                for (WordModulus { modulus, weight, cofactor }, value) in words.iter().zip(residues) {
                    let weight = if T::has_minus_sign(value) { modulus.neg(*weight) } else { *weight };
                    let multiple = modulus.mul(modulus.reduce_limbs(&to_limbs(value)), weight);
                    top[0] += limbs::add_mul_word(lower, cofactor, multiple);
                }
                Ok(natural::trimmed(sum))
            }
            Below::Long(weight) => {
                let mut term = natural::mul(&residue(&residues[0], &self.product)?, weight)?;
                divide(&mut term, &self.product)?;
                Ok(term)
            }
            Below::Halves(halves) => {
                let [left, right] = &**halves;
                let (lower, upper) = residues.split_at(left.count);
                let (sum, other) = parallel::join(
                    self.product.len() >= PARALLEL_LIMBS,
                    || natural::mul(&left.weighted_sum(lower)?, &right.product),
                    || natural::mul(&right.weighted_sum(upper)?, &left.product),
                );
                let mut sum = sum?;
                natural::add(&mut sum, &other?);
                Ok(sum)
            }
        }
    }
}

/// The error for the first modulus that is not coprime to the rest.
fn shared_factor<T: BigInteger>(moduli: &[T], first: usize) -> Error {
    let factors =
        (first + 1..moduli.len()).map(|second| (second, to_big_int(&gcd(&moduli[first], &moduli[second]))));
    let mut shared = factors.filter(|(_, factor)| factor.bits() > 1);
    let (second, factor) = shared.next().expect("a later modulus shares the factor");
    Error::NotCoprime { first, second, factor }
}
