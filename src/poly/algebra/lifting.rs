//! Integers and fractions of unknown size, from their images mod ever more primes.

use std::cmp::Ordering;
use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::Dense;
use super::tuning::{NARROW_PRIME_TERMS, TREE_PRIMES};
use crate::error::{Error, Result, collect};
use crate::int::{self, CrtBasis, Divisor};
use crate::modular;
use crate::ring::{self, Integers, Modulo, Ring};
use crate::runtime::progress::checkpoint;

/// A lifted number must be this many bits shorter than a random one would be. A false one costs only a failed proof.
const MARGIN_BITS: u64 = 6;

/// Primes for polynomials of so many `terms`, those with the most roots of unity first.
fn primes(terms: usize) -> impl Iterator<Item = u64> {
    const KEPT: usize = 32;
    static FIRST: [[OnceLock<u64>; KEPT]; 2] = [const { [const { OnceLock::new() }; KEPT] }; 2];
    let is_narrow = terms >= NARROW_PRIME_TERMS;
    let [bits, most_twos] = if is_narrow { [30, 21] } else { [50, 36] };
    let all = move || {
        (1..=most_twos).rev().flat_map(move |twos| {
            let is_new = move |prime: &u64| twos == most_twos || (prime - 1).trailing_zeros() == twos;
            modular::primes(1 << twos, bits).filter(is_new)
        })
    };
    // To find a prime takes longer than a short gcd does.
    let kept = FIRST[usize::from(is_narrow)].iter().enumerate();
    let kept =
        kept.map(move |(index, prime)| *prime.get_or_init(|| all().nth(index).expect("millions of primes")));
    kept.chain(all().skip(KEPT))
}

/// The images of one list of numbers mod several primes.
pub(super) struct Images<'a> {
    pub(super) modulus: BigInt,
    /// One prime needs none.
    basis: Option<CrtBasis>,
    residues: &'a [Vec<u64>],
}

impl Images<'_> {
    pub(super) fn len(&self) -> usize {
        self.residues[0].len()
    }

    /// The integer nearest to zero that has the residues of entry `index`.
    fn nearest(&self, index: usize) -> Result<BigInt> {
        if let Some(basis) = &self.basis {
            return basis.nearest(self.residues.iter().map(|image| image[index]));
        }
        let prime = self.modulus.to_i64().expect("one prime");
        let residue = self.residues[0][index].cast_signed();
        Ok((if 2 * residue > prime { residue - prime } else { residue }).into())
    }

    /// Integers with these images, if all are small enough to be likely.
    pub(super) fn integers(&self) -> Result<Option<Vec<BigInt>>> {
        let most_bits = self.modulus.bits() - MARGIN_BITS;
        let likely = |index| Ok(Some(self.nearest(index)?).filter(|value| value.bits() <= most_bits));
        (0..self.len()).map(likely).collect()
    }

    /// Fractions with these images, if all are small enough to be likely.
    pub(super) fn fractions(&self) -> Result<Option<Dense<'static, Integers>>> {
        let modulus = &self.modulus;
        let most_bits = (modulus.bits() - MARGIN_BITS) / 2;
        let mut fractions = Dense::new(&Integers, Vec::new());
        let mut deferred = ring::DeferredDenominator::default();
        for index in 0..self.len() {
            let scaled = int::mul(&self.nearest(index)?, &fractions.denominator);
            let above = int::div_mod_floor(&scaled, modulus)?.1;
            // Once the common denominator is known, the numerator is one of these.
            let fraction = match [&above - modulus, above].into_iter().find(|c| c.bits() <= most_bits) {
                Some(numerator) => Some((numerator, BigInt::one())),
                None => int::rational_reconstruction(&scaled, modulus)?,
            };
            let Some((numerator, growth)) = fraction.filter(|(c, _)| c.bits() <= most_bits) else {
                return Ok(None);
            };
            if !growth.is_one() {
                fractions.denominator = int::mul(&fractions.denominator, &growth);
                if fractions.denominator.bits() > most_bits {
                    return Ok(None);
                }
                deferred.grow(index, growth);
            }
            fractions.terms.push(numerator);
        }
        deferred.apply(&Integers, &mut fractions.terms);
        Ok(Some(fractions))
    }
}

/// What a job makes of two lists of residues, or `None` to pass over their prime.
type Image<'a> = &'a (dyn Fn(&Modulo<u64>, [Vec<u64>; 2]) -> Result<Option<Vec<u64>>> + Sync);

/// Gives `keep` the image of the operands mod each prime. Long numbers go down a tree of remainders.
fn for_each_image(
    operands: [&[BigInt]; 2],
    primes: &[u64],
    image: Image,
    keep: &mut dyn FnMut(u64, Vec<u64>),
) -> Result<()> {
    let terms = || operands.into_iter().flatten();
    if primes.len() > TREE_PRIMES && terms().any(|c| c.bits() > 64 * TREE_PRIMES as u64) {
        for half in primes.chunks(primes.len().div_ceil(2)) {
            let divisor =
                Divisor::new(&int::product(&Vec::from_iter(half.iter().map(|&prime| BigInt::from(prime))))?)?;
            let [f, g] =
                operands.map(|f| f.iter().map(|c| Ok(divisor.div_rem(c)?.1)).collect::<Result<Vec<_>>>());
            for_each_image([&f?, &g?], half, image, keep)?;
        }
        return Ok(());
    }
    for &prime in primes {
        checkpoint();
        let ring = Modulo::new(prime)?;
        let [f, g] = operands.map(|f| collect(f.len(), f.iter().map(|c| ring.big_element(c))));
        image(&ring, [f?, g?])?.into_iter().for_each(|image| keep(prime, image));
    }
    Ok(())
}

/// The first result that `prove` makes of the images of the operands mod more and more primes.
///
/// Finitely many primes are unlucky, and the length of a lucky one's image compares with theirs as `lucky`.
/// Unless it has a single term, the result is known to need `least_bits`.
pub(super) fn lift<T>(
    operands: [&[BigInt]; 2],
    least_bits: u64,
    lucky: Ordering,
    image: Image,
    prove: &dyn Fn(&Images) -> Result<Option<T>>,
) -> Result<T> {
    let mut primes = primes(operands[0].len().min(operands[1].len()));
    let mut moduli = Vec::new();
    let mut residues: Vec<Vec<u64>> = Vec::new();
    loop {
        let batch = Vec::from_iter(primes.by_ref().take(moduli.len() / 4 + 1));
        if batch.is_empty() {
            let size = moduli.len() as u128;
            return Err(Error::TooLarge { what: "the number of primes", size: size + 1, limit: size });
        }
        for_each_image(operands, &batch, image, &mut |prime, image| {
            let order = residues.first().map_or(lucky, |first| image.len().cmp(&first.len()));
            if order == lucky {
                moduli.clear();
                residues.clear();
            }
            if order != lucky.reverse() {
                moduli.push(prime);
                residues.push(image);
            }
        })?;
        let Some(&first) = moduli.first() else { continue };
        if residues[0].len() == 1 || moduli.len() as u64 * u64::from(first.ilog2() + 1) >= least_bits {
            let basis = (moduli.len() > 1).then(|| CrtBasis::of_primes(&moduli)).transpose()?;
            let modulus = basis.as_ref().map_or(first.into(), CrtBasis::modulus);
            if let Some(result) = prove(&Images { modulus, basis, residues: &residues })? {
                return Ok(result);
            }
        }
    }
}
