//! Exact gcds and cofactors, from their images mod primes.
//!
//! Euclid's algorithm over Q meets numbers far larger than its results. So it runs mod ever more primes,
//! until the images lift to a result that passes a proof. The work follows the size of that result.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::euclid::{self, Pair, Row};
use super::{Dense, div_rem, if_units};
use crate::error::{Result, collect};
use crate::int::{self, CrtBasis};
use crate::modular;
use crate::ring::{self, Integers, Modulo, Ring};
use crate::runtime::progress::checkpoint;

type Exact = Dense<'static, Integers>;

/// A lifted number must be this many bits shorter than a random one would be. A false one costs only a failed proof.
const MARGIN_BITS: u64 = 6;

/// Primes that the transforms serve without CRT, those with the most roots of unity first.
fn primes() -> impl Iterator<Item = u64> {
    const MOST_TWOS: u32 = 36;
    (1..=MOST_TWOS).rev().flat_map(|twos| {
        let is_new = move |prime: &u64| twos == MOST_TWOS || (prime - 1).trailing_zeros() == twos;
        modular::primes(1 << twos, 50).filter(is_new)
    })
}

/// The images of one list of numbers mod several primes.
struct Images {
    basis: CrtBasis,
    residues: Vec<Vec<u64>>,
}

impl Images {
    fn len(&self) -> usize {
        self.residues[0].len()
    }

    /// The integer nearest to zero that has the residues of entry `index`.
    fn nearest(&self, index: usize) -> Result<BigInt> {
        self.basis.nearest(self.residues.iter().map(|image| image[index]))
    }

    /// Integers with these images, if all are small enough to be likely.
    fn integers(&self) -> Result<Option<Vec<BigInt>>> {
        let most_bits = self.basis.modulus::<BigInt>().bits() - MARGIN_BITS;
        let likely = |index| Ok(Some(self.nearest(index)?).filter(|value| value.bits() <= most_bits));
        (0..self.len()).map(likely).collect()
    }

    /// Fractions with these images, if all are small enough to be likely.
    fn fractions(&self) -> Result<Option<Exact>> {
        let modulus: BigInt = self.basis.modulus();
        let ring = Modulo::new(modulus.clone())?;
        let most_bits = (modulus.bits() - MARGIN_BITS) / 2;
        let mut fractions = Dense::new(&Integers, Vec::new());
        let mut deferred = ring::DeferredDenominator::default();
        for index in 0..self.len() {
            // Once the common denominator is known, Euclid's algorithm ends within two steps.
            let scaled = ring.mul(&self.nearest(index)?, &fractions.denominator);
            let (numerator, growth) = short_fraction(scaled, &modulus, most_bits)?;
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

/// An a of at most `bits` bits and the least b > 0 with a ≡ b·`residue`, if that b is small too.
fn short_fraction(residue: BigInt, modulus: &BigInt, bits: u64) -> Result<(BigInt, BigInt)> {
    let mut before = (modulus.clone(), BigInt::ZERO);
    let mut row = (residue, BigInt::one());
    while row.0.bits() > bits {
        let (quotient, remainder) = int::div_rem(&before.0, &row.0)?;
        let next = (remainder, before.1 - Integers.mul(&quotient, &row.1));
        before = std::mem::replace(&mut row, next);
    }
    Ok((row.0 * row.1.signum(), row.1.abs()))
}

/// The first result that `prove` makes of the images mod more and more primes, none of which divides `lead`.
///
/// Finitely many primes are unlucky, and the length of a lucky one's image compares with theirs as `lucky`.
fn lift<T>(
    lead: &BigInt,
    lucky: Ordering,
    image: &dyn Fn(&Modulo<u64>) -> Result<Vec<u64>>,
    prove: &dyn Fn(&Images) -> Result<Option<T>>,
) -> Result<T> {
    let mut moduli = Vec::new();
    let mut residues: Vec<Vec<u64>> = Vec::new();
    let mut next_trial = 1;
    for prime in primes() {
        checkpoint();
        let ring = Modulo::new(prime)?;
        if ring.big_element(lead) == 0 {
            continue;
        }
        let image = image(&ring)?;
        match residues.first().map_or(lucky, |first| image.len().cmp(&first.len())) {
            Ordering::Equal => {}
            order if order == lucky => {
                moduli.clear();
                residues.clear();
                next_trial = 1;
            }
            _ => continue,
        }
        moduli.push(prime);
        residues.push(image);
        if moduli.len() == next_trial {
            let images = Images { basis: CrtBasis::of_primes(&moduli)?, residues };
            if let Some(result) = prove(&images)? {
                return Ok(result);
            }
            residues = images.residues;
            next_trial += next_trial.div_ceil(4);
        }
    }
    unreachable!("no memory holds an image for each of these primes")
}

fn image_of<'r>(f: &[BigInt], ring: &'r Modulo<u64>) -> Result<Dense<'r, Modulo<u64>>> {
    Ok(Dense::new(ring, collect(f.len(), f.iter().map(|c| ring.big_element(c)))?).trimmed())
}

/// Divides the terms, of which the last is not zero, by their content, and returns that. It has the last one's sign.
fn remove_content(terms: &mut [BigInt]) -> Result<BigInt> {
    let last = terms[terms.len() - 1].clone();
    let mut rest = last.abs();
    ring::cancel_content(terms, &mut rest)?;
    if last.is_negative() {
        terms.iter_mut().for_each(|c| *c = -std::mem::take(c));
    }
    Ok(ring::exact_quotient(&last, &rest))
}

/// The gcd in Z\[x\], with a positive leading coefficient, of polynomials that have no trailing zeros.
///
/// The gcd keeps its degree mod a prime that does not divide the leading coefficient of f, and divides
/// the gcd of the images. So a primitive common divisor of that degree is the greatest.
pub(super) fn gcd(mut f: Vec<BigInt>, mut g: Vec<BigInt>) -> Result<Vec<BigInt>> {
    if f.is_empty() || g.is_empty() {
        f.append(&mut g);
        let sign = f.last().map_or(BigInt::ZERO, Signed::signum);
        return Ok(Dense::new(&Integers, f).times_integer(&sign).terms);
    }
    let content = int::gcd(&remove_content(&mut f)?, &remove_content(&mut g)?);
    // The leading coefficient of the gcd divides this, so scaling the monic gcd by it leaves whole numbers.
    let lead = int::gcd(&f[f.len() - 1], &g[g.len() - 1]);
    let image = |ring: &Modulo<u64>| {
        Ok(euclid::gcd([image_of(&f, ring)?, image_of(&g, ring)?])?.times_integer(&lead).terms)
    };
    let divides = |divisor: &[BigInt], f: &[BigInt]| -> Result<bool> {
        Ok(if_units(div_rem(f, divisor, &Integers))?.is_some_and(|(_, rest)| rest.is_empty()))
    };
    let primitive = lift(&f[f.len() - 1], Ordering::Less, &image, &|images| {
        if images.len() == 1 {
            return Ok(Some(vec![BigInt::one()]));
        }
        let Some(mut divisor) = images.integers()? else { return Ok(None) };
        remove_content(&mut divisor)?;
        Ok((divides(&divisor, &f)? && divides(&divisor, &g)?).then_some(divisor))
    })?;
    Ok(Dense::new(&Integers, primitive).times_integer(&content).terms)
}

/// A multiple by a number of the row of the first remainder, from g on, that has at most `stop` terms.
///
/// For deg f ≥ deg g, every row with such a remainder and deg t ≤ deg f − `stop` is a multiple of that
/// one by a polynomial (von zur Gathen and Gerhard, lemma 5.15). This holds mod p too, so no image has a t
/// of higher degree than the true one. A row of an image's degree is therefore the true one, up to a number.
pub(super) fn row([f, g]: Pair<'static, Integers>, stop: usize) -> Result<Row<'static, Integers>> {
    if g.len() <= stop {
        return Ok([g, Dense::new(&Integers, Vec::new()), Dense::number(&Integers, 1)]);
    }
    if f.len() < g.len() {
        let [remainder, t, s] = row([g, f], stop)?;
        return Ok([remainder, s, t]);
    }
    let f_scale = Dense::new(&Integers, vec![f.denominator]);
    let g_scale = Dense::new(&Integers, vec![g.denominator]);
    let f = Dense::new(&Integers, f.terms);
    let g = Dense::new(&Integers, g.terms);
    let (lead, lower) = f.terms.split_last().expect("f is as long as g");
    // Where f is a single term, s is the high part of t·g, and need not be lifted.
    let lifts_s = !lower.iter().all(Zero::is_zero);
    let image = |ring: &Modulo<u64>| {
        let [_, s, t] = euclid::row([image_of(&f.terms, ring)?, image_of(&g.terms, ring)?], Some(stop))?;
        let normalizer = t.leading_normalizer()?;
        let len = t.len();
        let both = if lifts_s { t.plus_at(len, s.resized(len)?)? } else { t };
        Ok(both.times(&normalizer)?.terms)
    };
    let [remainder, s, t] = lift(lead, Ordering::Greater, &image, &|images| {
        let Some(Dense { terms: mut t, .. }) = images.fractions()? else { return Ok(None) };
        let mut s = Dense::new(&Integers, t.split_off(if lifts_s { t.len() / 2 } else { t.len() }));
        let t = Dense::new(&Integers, t).trimmed();
        let mut remainder = t.mul(&g, usize::MAX)?;
        if lifts_s {
            remainder = remainder.plus(s.mul(&f, usize::MAX)?)?;
        } else {
            s.terms = remainder.terms.split_off(lower.len().min(remainder.len()));
            s = s.times(&Dense::reciprocal(&Integers, &-lead)?)?;
        }
        let remainder = remainder.trimmed();
        Ok((remainder.len() <= stop && t.len() > 0).then_some([remainder, s.trimmed(), t]))
    })?;
    Ok([remainder, s.times(&f_scale)?, t.times(&g_scale)?])
}
