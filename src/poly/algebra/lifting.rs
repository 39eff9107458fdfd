//! Exact gcds, cofactors and interpolants, from their images mod primes.
//!
//! Euclid's algorithm over Q meets numbers far larger than its results. So it runs mod ever more primes,
//! until the images lift to a result that passes a proof. The work follows the size of that result.

use std::cmp::Ordering;
use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::euclid::{self, Pair, Row};
use super::tuning::{NARROW_PRIME_TERMS, PRIMITIVE_EUCLID_TERMS, TREE_PRIMES};
use super::{Dense, div_rem, evaluate_many, if_units};
use crate::error::{Error, Result, collect};
use crate::int::{self, CrtBasis, Divisor};
use crate::modular;
use crate::ring::{self, Integers, Modulo, Ring};
use crate::runtime::progress::checkpoint;

type Exact = Dense<'static, Integers>;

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
struct Images<'a> {
    modulus: BigInt,
    /// One prime needs none.
    basis: Option<CrtBasis>,
    residues: &'a [Vec<u64>],
}

impl Images<'_> {
    fn len(&self) -> usize {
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
    fn integers(&self) -> Result<Option<Vec<BigInt>>> {
        let most_bits = self.modulus.bits() - MARGIN_BITS;
        let likely = |index| Ok(Some(self.nearest(index)?).filter(|value| value.bits() <= most_bits));
        (0..self.len()).map(likely).collect()
    }

    /// Fractions with these images, if all are small enough to be likely.
    fn fractions(&self) -> Result<Option<Exact>> {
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
fn lift<T>(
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

/// The images as polynomials, unless the first has lost its degree.
fn as_pair(ring: &Modulo<u64>, images: [Vec<u64>; 2]) -> Option<Pair<'_, Modulo<u64>>> {
    (images[0].last() != Some(&0)).then(|| images.map(|terms| Dense::new(ring, terms).trimmed()))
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
    if f.len().max(g.len()) <= PRIMITIVE_EUCLID_TERMS && lead.bits() > 32 {
        // So few remainders cannot grow much, and cost less than the many primes would.
        let mut pair = [f, g].map(|terms| Dense::new(&Integers, terms));
        while pair[1].len() > 0 {
            let [_, Dense { mut terms, .. }] = pair[0].div_rem(&pair[1])?;
            if !terms.is_empty() {
                remove_content(&mut terms)?;
            }
            pair[0] = Dense::new(&Integers, terms);
            pair.swap(0, 1);
        }
        let [primitive, _] = pair;
        return Ok(primitive.times_integer(&content).terms);
    }
    let image = |ring: &Modulo<u64>, images| {
        let Some(pair) = as_pair(ring, images) else { return Ok(None) };
        Ok(Some(euclid::gcd(pair)?.times_integer(&lead).terms))
    };
    let divides = |divisor: &[BigInt], f: &[BigInt]| -> Result<bool> {
        Ok(if_units(div_rem(f, divisor, &Integers))?.is_some_and(|(_, rest)| rest.is_empty()))
    };
    let primitive = lift([&f, &g], lead.bits(), Ordering::Less, &image, &|images| {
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
pub(super) fn row([f, g]: Pair<Integers>, stop: usize) -> Result<Row<Integers>> {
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
    let image = |ring: &Modulo<u64>, images| {
        let Some(pair) = as_pair(ring, images) else { return Ok(None) };
        let [_, s, t] = euclid::row(pair, Some(stop), [lifts_s, true])?;
        let normalizer = t.leading_normalizer()?;
        let len = t.len();
        let both = if lifts_s { t.plus_at(len, s.resized(len)?)? } else { t };
        Ok(Some(both.times(&normalizer)?.terms))
    };
    let [remainder, s, t] = lift([&f.terms, &g.terms], 0, Ordering::Greater, &image, &|images| {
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

/// The whole polynomial with these values, if there is one whose coefficients are not much larger than they are.
pub(super) fn interpolate(points: &[BigInt], values: &[BigInt]) -> Result<Option<Vec<BigInt>>> {
    let most_bits = values.iter().map(BigInt::bits).max().unwrap_or(0) + 64;
    let mut sorted = Vec::from_iter(points);
    sorted.sort_unstable();
    if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
        return Ok(None);
    }
    let image = |ring: &Modulo<u64>, [points, values]: [Vec<u64>; 2]| match super::interpolate(
        &points, &values, ring,
    ) {
        Err(Error::InvalidArgument { .. }) => Ok(None),
        image => image.map(Some),
    };
    lift([points, values], 0, Ordering::Less, &image, &|images| match images.integers()? {
        Some(f) if evaluate_many(&f, points, &Integers)? == values => Ok(Some(Some(f))),
        _ => Ok((images.modulus.bits() > most_bits).then_some(None)),
    })
}
