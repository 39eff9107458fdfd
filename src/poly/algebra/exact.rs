//! Exact gcds, cofactors and interpolants, from their images mod primes.
//!
//! Euclid's algorithm over Q meets numbers far larger than its results. So it runs mod ever more primes,
//! until the images lift to a result that passes a proof. The work follows the size of that result.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::euclid::{self, Pair, Row};
use super::lifting::lift;
use super::tuning::{PRIMITIVE_EUCLID_BITS, PRIMITIVE_EUCLID_TERMS};
use super::{Dense, div_rem, evaluate_many, if_units};
use crate::error::{Error, Result};
use crate::int;
use crate::ring::{self, Integers, Modulo};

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
    if f.len().max(g.len()) <= PRIMITIVE_EUCLID_TERMS && lead.bits() > PRIMITIVE_EUCLID_BITS {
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
