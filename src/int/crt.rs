//! The Chinese remainder theorem for the caller's own moduli.
//!
//! With M the product of the moduli, the answer is Σ (rᵢ·wᵢ mod mᵢ)·M/mᵢ, where wᵢ inverts M/mᵢ mod mᵢ.
//! One tree of products gives the M/mᵢ mod mᵢ on the way down, and the sum on the way up.

use std::fmt;

use num_bigint::BigInt;

use super::big_integer::{BigInteger, convert, from_limbs, positive_modulus, to_limbs, try_from_limbs};
use super::divide::{WordDivisor, divide, residue};
use super::gcd::{gcd, inverse};
use super::natural::{self, Natural, Signed};
use super::product::{LIMB_GRAIN, word_product};
use super::tuning::PARALLEL_LIMBS;
use crate::error::{Error, Result};
use crate::limbs;
use crate::modular::Modulus;
use crate::product_tree::fold_runs;
use crate::runtime::parallel;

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
    check_count(residues.len(), moduli.len())?;
    CrtBasis::new(moduli)?.combine(residues)
}

fn check_count(residues: usize, moduli: usize) -> Result<()> {
    let mismatch = || Error::ShapeMismatch {
        what: "the list of residues",
        expected: vec![moduli],
        actual: vec![residues],
    };
    if residues == moduli { Ok(()) } else { Err(mismatch()) }
}

/// Coprime moduli, prepared once for many calls of [`crt`].
///
/// ```
/// use cyclotome::{BigInt, int::CrtBasis};
///
/// let basis = CrtBasis::new(&[3, 5, 7].map(BigInt::from))?;
/// assert_eq!(basis.combine(&[2, 3, 2].map(BigInt::from))?, BigInt::from(23));
/// assert_eq!(basis.modulus::<BigInt>(), BigInt::from(105));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone)]
pub struct CrtBasis {
    product: Natural,
    count: usize,
    below: Below,
}

#[derive(Clone)]
enum Below {
    /// One long modulus, with its weight.
    Long(Natural),
    /// A few moduli of one limb.
    Words(Vec<WordModulus>),
    Halves(Box<[CrtBasis; 2]>),
}

#[derive(Clone)]
struct WordModulus {
    modulus: Modulus,
    weight: u64,
    /// The product of the others in its node, padded to the length of the product of all.
    cofactor: Vec<u64>,
}

impl CrtBasis {
    /// Prepares the moduli. O(M(n) log n) for a product of n limbs.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidModulus`], [`Error::NotCoprime`] and [`Error::OutOfMemory`], as for [`crt`].
    pub fn new<T: BigInteger>(moduli: &[T]) -> Result<Self> {
        let mut tree = Self::multiply(moduli)?;
        match tree.set_weights(vec![1])? {
            None => Ok(tree),
            Some(first) => Err(shared_factor(moduli, first)),
        }
    }

    /// The product of the moduli. O(n).
    #[must_use]
    pub fn modulus<T: BigInteger>(&self) -> T {
        from_limbs(false, &self.product)
    }

    /// As [`crt`], for one residue to each modulus. O(M(n) log n), with no inverses to find.
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] for any other number of residues, and [`Error::OutOfMemory`].
    pub fn combine<T: BigInteger>(&self, residues: &[T]) -> Result<T> {
        try_from_limbs(false, &self.solve(residues)?)
    }

    pub(crate) fn of_primes(primes: &[u64]) -> Result<Self> {
        Self::new(&Vec::from_iter(primes.iter().map(|&prime| BigInt::from(prime))))
    }

    /// The integer nearest to zero that has these residues.
    pub(crate) fn nearest(&self, residues: impl Iterator<Item = u64>) -> Result<BigInt> {
        let value = self.solve(&Vec::from_iter(residues.map(BigInt::from)))?;
        let below = Signed::difference(natural::copy(&self.product)?, &value).magnitude;
        let negative = limbs::compare(&below, &value).is_lt();
        try_from_limbs(negative, if negative { &below } else { &value })
    }

    fn solve<T: BigInteger>(&self, residues: &[T]) -> Result<Natural> {
        check_count(residues.len(), self.count)?;
        let mut sum = self.weighted_sum(residues)?;
        divide(&mut sum, &self.product)?;
        Ok(sum)
    }

    fn multiply<T: BigInteger>(moduli: &[T]) -> Result<Self> {
        // A long modulus weighs enough to have a leaf of its own.
        let size = |modulus: &T| match T::limb_count(modulus) {
            0 | 1 => 1,
            limbs => limbs.max(LIMB_GRAIN.leaf),
        };
        let leaf = |run: &[T]| match run {
            [long] if T::limb_count(long) > 1 => {
                let product = natural::copy(&positive_modulus(long)?)?;
                Ok(Self { product, count: 1, below: Below::Long(Vec::new()) })
            }
            _ => Self::of_words(
                &run.iter().map(|word| Ok(positive_modulus(word)?[0])).collect::<Result<Vec<_>>>()?,
            ),
        };
        fold_runs(moduli, LIMB_GRAIN, &size, &leaf, &|left: Self, right: Self| {
            let (product, count) = (natural::mul(&left.product, &right.product)?, left.count + right.count);
            Ok(Self { product, count, below: Below::Halves([left, right].into()) })
        })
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

impl fmt::Debug for CrtBasis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CrtBasis({} moduli)", self.count)
    }
}

/// The error for the first modulus that is not coprime to the rest.
fn shared_factor<T: BigInteger>(moduli: &[T], first: usize) -> Error {
    let factors = (first + 1..moduli.len())
        .map(|second| (second, convert::<T, BigInt>(&gcd(&moduli[first], &moduli[second]))));
    let mut shared = factors.filter(|(_, factor)| factor.bits() > 1);
    let (second, factor) = shared.next().expect("a later modulus shares the factor");
    Error::NotCoprime { first, second, factor }
}
